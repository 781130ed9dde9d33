//! Rows from a PDF's text layer.

mod charts;
mod content;
mod glyphs;

use std::ops::RangeInclusive;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Once, mpsc};
use std::thread;
use std::time::Duration;

use pdf_extract::{Document, LoadOptions};

use super::text::Row;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::commas;

const THREAD: &str = "tieout-pdf";
const STACK_BYTES: usize = 64 << 20;
/// How long opening the file, or any one sheet, may take.
const PATIENCE: Duration = Duration::from_secs(60);

enum Progress {
    Locked,
    Damaged,
    Sheet(u32, Sheet),
    Done { sheets: usize },
}

enum Sheet {
    Text(Vec<Row>),
    /// It shows a picture, and has no text to speak of.
    Picture(Vec<Row>),
    Unreadable,
}

/// The libraries panic at much that they do not expect, so they run on a thread of their own, whose
/// panics are caught and not printed.
pub(super) fn rows(
    name: &str,
    bytes: Vec<u8>,
    pages: RangeInclusive<u32>,
) -> Result<(Vec<Row>, Vec<Diagnostic>), Diagnostic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD) {
                usual(panic);
            }
        }));
    });
    let damaged = || {
        Diagnostic::error(format!("{name} is damaged, or is a kind of PDF that cannot be read")).help(
            "download it again, print it to a new PDF, or read the text that `pdftotext -layout` makes of it",
        )
    };
    let (sender, progress) = mpsc::channel();
    let (first, reader) =
        (*pages.start(), thread::Builder::new().name(THREAD.into()).stack_size(STACK_BYTES));
    reader.spawn(move || _ = sender.send(extract(&bytes, &pages, &sender))).map_err(|_| damaged())?;

    let (mut rows, mut pictures, mut unreadable, mut has_text) = (Vec::new(), Vec::new(), Vec::new(), false);
    loop {
        match progress.recv_timeout(PATIENCE).unwrap_or(Progress::Damaged) {
            Progress::Locked => {
                return Err(Diagnostic::error(format!("{name} is locked with a password"))
                    .help("open it with the password, and save or print a copy without one"));
            }
            Progress::Damaged => return Err(damaged()),
            Progress::Sheet(_, Sheet::Text(more)) => {
                has_text |= !more.is_empty();
                rows.extend(more);
            }
            Progress::Sheet(page, Sheet::Picture(more)) => {
                pictures.push(page);
                rows.extend(more);
            }
            Progress::Sheet(page, Sheet::Unreadable) => unreadable.push(page),
            Progress::Done { sheets } if sheets < first as usize => {
                return Err(Diagnostic::error(format!("{name} has no page {first}: its last is {sheets}")));
            }
            Progress::Done { .. } => break,
        }
    }
    let ocr = "run it through OCR first, and read the PDF or text that this gives";
    if !has_text && !unreadable.is_empty() {
        return Err(damaged());
    }
    if !has_text && !pictures.is_empty() {
        return Err(
            Diagnostic::error(format!("{name} is a scan: its pages are pictures, with no text")).help(ocr)
        );
    }
    let warning = |pages: &[u32], fault: &str| {
        let pages = (!pages.is_empty()).then(|| page_runs(pages))?;
        Some(
            Diagnostic::warning(format!("in {name}, {fault}: {pages}"))
                .help(format!("if figures stand there, {ocr}")),
        )
    };
    let warnings = [
        warning(&pictures, "these pages are pictures, with no text"),
        warning(&unreadable, "the text of these pages cannot be read"),
    ];
    Ok((rows, warnings.into_iter().flatten().collect()))
}

/// Pages as `3, 7 to 9`.
pub(crate) fn page_runs(pages: &[u32]) -> String {
    commas(pages.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    }))
}

fn extract(bytes: &[u8], pages: &RangeInclusive<u32>, sender: &mpsc::Sender<Progress>) -> Progress {
    let mut document =
        match Document::load_mem_with_options(bytes, LoadOptions::with_filter(content::bounded)) {
            Ok(document) if !document.is_encrypted() => document,
            Ok(_) => return Progress::Locked,
            Err(_) if bytes.windows(8).any(|name| name == b"/Encrypt") => return Progress::Locked,
            Err(_) => return Progress::Damaged,
        };
    let sheets = document.get_pages();
    if sheets.is_empty() {
        return Progress::Damaged;
    }
    content::spell_out_widths(&mut document);
    for (&page, &id) in sheets.iter().filter(|(page, _)| pages.contains(page)) {
        let read = AssertUnwindSafe(|| {
            let has_picture = content::keep_only_text(&mut document, id)?;
            let mut glyphs = glyphs::Glyphs::default();
            pdf_extract::output_doc_page(&document, &mut glyphs, page).ok()?;
            let rows = glyphs.rows(page)?;
            // A scan may carry a stamp or a page number as text.
            let is_scan = has_picture
                && rows.len() <= 2
                && !rows.iter().flat_map(|row| &row.tokens).any(|token| token.is_amount());
            Some(if is_scan { Sheet::Picture(rows) } else { Sheet::Text(rows) })
        });
        let sheet = panic::catch_unwind(read).ok().flatten().unwrap_or(Sheet::Unreadable);
        if sender.send(Progress::Sheet(page, sheet)).is_err() {
            break;
        }
    }
    Progress::Done { sheets: sheets.len() }
}

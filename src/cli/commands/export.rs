//! `export`.

use super::{filed_figures, guard_sources, typed};
use crate::cli::args::Export;
use crate::cli::console::{Console, Outcome};
use crate::diagnostic::Diagnostic;
use crate::disk::{self, Existing};
use crate::eval::Missing;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Page,
    Pdf,
    Workbook,
}

pub(in crate::cli) fn export(args: &Export, console: &mut Console) -> Outcome {
    let kind = match args.output.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref()
    {
        Some("html" | "htm") => Kind::Page,
        Some("pdf") => Kind::Pdf,
        Some("xlsx") => Kind::Workbook,
        _ => {
            let error =
                Diagnostic::error(format!("{} must end in .pdf, .html or .xlsx", args.output.display()));
            return Err(error.help("for CSV, use `run --format csv`").into());
        }
    };
    guard_sources(&args.output, &args.source, args.filed.as_ref())?;
    let loaded = args.source.layers.load(&args.source.path)?;
    let exhibit = loaded.exhibit.clone();
    let results = loaded.evaluate(Missing::Refuse)?.printing(args.printing.formulas());
    let filed = filed_figures(&exhibit, args.filed.as_deref())?.filter(|filed| filed.has_results());
    let bytes = match kind {
        Kind::Page => results.to_html(filed.as_ref())?.into_bytes(),
        Kind::Pdf if args.record => results.to_pdf_with_record(filed.as_ref())?,
        Kind::Pdf => results.to_pdf()?,
        Kind::Workbook => {
            results.to_xlsx(filed.as_ref()).inspect(|workbook| console.report(&workbook.warnings))?.bytes
        }
    };
    disk::write(&args.output, &bytes, Existing::Replace)?;
    console.print(&format!("Wrote {}\n", typed(&args.output)));
    if filed.map(|filed| results.check(&filed)).transpose()?.is_some_and(|check| !check.passed) {
        let is_said = kind != Kind::Pdf || args.record;
        let message =
            format!("the exhibit does not tie out{}", if is_said { ", and the export says so" } else { "" });
        console.report(&[Diagnostic::warning(message).help("`tieout check` says where")]);
    }
    Ok(console.keep(results))
}

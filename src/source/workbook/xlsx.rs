//! The looks of an xlsx workbook.

use super::Refusal;
use super::archive::Archive;
use super::looks::{At, Book, Looks, RichText, Shared};
use super::xml::{self, Step};
use crate::source::grid::Area;

pub(super) fn looks(archive: &mut Archive<'_>, main: &str) -> Result<Book, Refusal> {
    let links = archive.links(main);
    let (mut book, mut sheets, mut shared) = (Book::default(), Vec::new(), Shared::default());
    xml::walk(&archive.part(main), |step| match step {
        Step::Open("sheet", tag) => {
            sheets.extend(
                tag.get("name").zip(tag.get("id")).map(|(name, id)| (name.into_owned(), id.into_owned())),
            );
        }
        Step::Open("calcPr", tag) => {
            book.awaits_calculation = tag.flag("fullCalcOnLoad") == Some(true);
            book.is_saved_uncalculated = tag.get("calcMode").is_some_and(|mode| mode == "manual")
                && tag.flag("calcOnSave") == Some(false);
        }
        _ => {}
    })?;

    let mut section = "";
    xml::walk(&archive.linked(&links, |link| link.kind == "styles"), |step| match step {
        Step::Open("numFmts", _) => section = "numFmts",
        Step::Open("cellXfs", _) => section = "cellXfs",
        Step::Close(name) if name == section => section = "",
        Step::Open("numFmt", tag) if section == "numFmts" => {
            shared.codes.extend(tag.number("numFmtId").zip(tag.get("formatCode").map(Into::into)));
        }
        Step::Open("xf", tag) if section == "cellXfs" => {
            shared.add_style(tag.number("numFmtId").unwrap_or(0))
        }
        _ => {}
    })?;

    let mut runs = Runs::default();
    xml::walk(&archive.linked(&links, |link| link.kind == "sharedStrings"), |step| match step {
        Step::Close("si") => shared.raised.push(runs.rich.finish()),
        step => runs.follow(step),
    })?;

    for (name, id) in sheets {
        book.sheets.insert(name, sheet(&archive.linked(&links, |link| link.id == id), &shared)?);
    }
    Ok(book)
}

/// Follows the runs of a string, each of which has its own font.
#[derive(Default)]
struct Runs {
    rich: RichText,
    is_in_text: bool,
}

impl Runs {
    fn follow(&mut self, step: Step<'_>) {
        match step {
            Step::Close("r") => self.rich.is_raising = false,
            Step::Open("vertAlign", tag) => {
                self.rich.is_raising = tag.get("val").is_some_and(|place| place == "superscript");
            }
            Step::Open("t", _) => self.is_in_text = true,
            Step::Close("t") => self.is_in_text = false,
            Step::Text(text) if self.is_in_text => self.rich.push(text),
            _ => {}
        }
    }
}

fn sheet(part: &[u8], shared: &Shared) -> Result<Looks, Refusal> {
    let (mut looks, mut runs) = (Looks::default(), Runs::default());
    // A row or a cell that gives no address follows the one before.
    let (mut at, mut is_shared, mut is_in_index): (At, _, _) = ((0, 0), false, false);
    xml::walk(part, |step| match step {
        Step::Open("col", tag) if tag.flag("hidden") == Some(true) => {
            let columns = tag.number("min").zip(tag.number("max"));
            looks.layout.hidden_columns.extend(columns.map(|(first, last)| first.saturating_sub(1)..last));
        }
        Step::Open("row", tag) => {
            at = (tag.number("r").map_or(at.0, |number| number.saturating_sub(1)), 0);
            if tag.flag("hidden") == Some(true) {
                looks.layout.hidden_rows.push(at.0..at.0.saturating_add(1));
            }
        }
        Step::Close("row") => at.0 = at.0.saturating_add(1),
        Step::Open("c", tag) => {
            at = tag.get("r").and_then(|name| address(&name)).unwrap_or(at);
            is_shared = tag.get("t").is_some_and(|kind| kind == "s");
            shared.note_style(&mut looks, at, tag.number("s").unwrap_or(0));
        }
        Step::Close("c") => at.1 = at.1.saturating_add(1),
        Step::Open("v", _) => is_in_index = is_shared,
        Step::Close("v") => is_in_index = false,
        Step::Text(index) if is_in_index => {
            shared.note_string(&mut looks, at, index.trim().parse().unwrap_or(0))
        }
        Step::Close("is") => looks.raised.extend(runs.rich.finish().map(|text| (at, text))),
        Step::Open("mergeCell", tag) => looks.layout.merged.extend(tag.get("ref").and_then(|range| {
            let (first, last) = range.split_once(':')?;
            Some(Area { first: address(first)?, last: address(last)? })
        })),
        step => runs.follow(step),
    })?;
    Ok(looks)
}

/// `C5` as a row and a column.
fn address(name: &str) -> Option<At> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).filter(|&at| at <= 3)?);
    let column =
        letters.chars().try_fold(0, |column, letter| Some(column * 26 + letter.to_digit(36)? - 9))?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

//! The looks of an OpenDocument spreadsheet. Its number styles are put into Excel's codes.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::Refusal;
use super::archive::Archive;
use super::looks::{At, Book, Looks, RichText};
use super::number_format::NumberFormat;
use super::xml::{self, Step, Tag};
use crate::limits;
use crate::source::grid::Area;

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn looks(archive: &mut Archive<'_>) -> Result<Book, Refusal> {
    let (mut styles, mut sheets) = (Styles::default(), Sheets { room: limits::CELLS, ..Sheets::default() });
    xml::walk(&archive.part("styles.xml"), |step| styles.follow(step))?;
    xml::walk(&archive.part(CONTENT), |step| {
        styles.follow(step);
        sheets.follow(step, &mut styles);
    })?;
    if sheets.room == 0 { Err(Refusal::TooManyCells) } else { Ok(sheets.book) }
}

/// `of:=[$Inputs.C5]*[.D5]` as `Inputs!C5*D5`.
pub(super) fn as_in_excel(formula: &str) -> String {
    let corner = |corner: &str| match corner.rsplit_once('.') {
        Some(("", cell)) => cell.to_owned(),
        Some((sheet, cell)) => format!("{}!{cell}", sheet.trim_start_matches('$')),
        None => corner.to_owned(),
    };
    let piece = |piece: &str| match piece.split_once(']') {
        Some((range, rest)) => range.split(':').map(corner).collect::<Vec<_>>().join(":") + rest,
        None => piece.to_owned(),
    };
    formula.strip_prefix("of:=").unwrap_or(formula).split('[').map(piece).collect()
}

#[derive(Default)]
struct Styles {
    /// The style that is being read, and its code so far.
    name: String,
    code: String,
    is_percent: bool,
    is_in_text: bool,
    codes: HashMap<String, String>,
    /// The style that each leaves its numbers to: its number style, its parent, or its first case.
    deferred: HashMap<String, String>,
    raised: HashSet<String>,
    formats: HashMap<String, Option<Rc<NumberFormat>>>,
}

impl Styles {
    fn follow(&mut self, step: Step<'_>) {
        let is_long = |tag: &Tag<'_>| tag.get("style").is_some_and(|style| style == "long");
        match step {
            Step::Open(kind, tag) if kind == "style" || kind.ends_with("-style") => {
                (self.name, self.is_percent) =
                    (tag.get("name").unwrap_or_default().into(), kind == "percentage-style");
                self.code.clear();
                let other = tag.get("data-style-name").or_else(|| tag.get("parent-style-name"));
                self.deferred.extend(other.map(|other| (self.name.clone(), other.into())));
            }
            Step::Close(kind) if kind.ends_with("-style") => {
                self.codes.insert(self.name.clone(), std::mem::take(&mut self.code));
            }
            Step::Open("map", tag)
                if tag.get("condition").is_some_and(|test| test.starts_with("value()>")) =>
            {
                let case = tag.get("apply-style-name").unwrap_or_default();
                self.deferred.entry(self.name.clone()).or_insert_with(|| case.into());
            }
            Step::Open("text-properties", tag) => {
                let position = tag.get("text-position").unwrap_or_default();
                if position.starts_with(|c: char| matches!(c, '1'..='9')) || position.starts_with("super") {
                    self.raised.insert(self.name.clone());
                }
            }
            Step::Open("number", tag) => self.code.push_str(&digits(tag)),
            Step::Open("scientific-number" | "fraction", _) => self.code.push_str("General"),
            Step::Open("year", tag) => self.code.push_str(if is_long(tag) { "yyyy" } else { "yy" }),
            Step::Open("month", tag) => {
                let length =
                    1 + usize::from(is_long(tag)) + 2 * usize::from(tag.flag("textual") == Some(true));
                self.code.push_str(&"m".repeat(length));
            }
            Step::Open("day", _) => self.code.push('d'),
            Step::Open("text" | "currency-symbol", _) => self.is_in_text = true,
            Step::Close(_) => self.is_in_text = false,
            Step::Text(text) if self.is_in_text => {
                for character in text.chars() {
                    self.code.extend((character != '%' || !self.is_percent).then_some('\\'));
                    self.code.push(character);
                }
            }
            _ => {}
        }
    }

    fn format(&mut self, style: &str) -> Option<Rc<NumberFormat>> {
        if let Some(known) = self.formats.get(style) {
            return known.clone();
        }
        let chain = std::iter::successors(Some(style), |&name| self.deferred.get(name).map(String::as_str));
        let code = chain.take(limits::NESTING).filter_map(|name| self.codes.get(name)).last();
        let format = code.map(|code| Rc::new(NumberFormat::parse(code)));
        self.formats.insert(style.to_owned(), format.clone());
        format
    }
}

fn digits(tag: &Tag<'_>) -> String {
    let Some(places) = tag.number("decimal-places").map(|places| places.min(20)) else {
        return "General".to_owned();
    };
    let shown = tag.number("min-decimal-places").map_or(places, |least| least.min(places));
    let repeated = |text: &str, times: u32| text.repeat(times as usize);
    [
        repeated("#,##", u32::from(tag.flag("grouping") == Some(true))),
        repeated("0", tag.number("min-integer-digits").unwrap_or(1).clamp(1, 20)),
        repeated(".", places.min(1)),
        repeated("0", shown),
        repeated("#", places - shown),
        repeated(",", tag.number("display-factor").and_then(|factor| factor.checked_ilog(1000)).unwrap_or(0)),
    ]
    .concat()
}

#[derive(Default)]
struct Sheets {
    book: Book,
    name: String,
    looks: Looks,
    /// Where each run of columns ends, and the style of its cells.
    columns: Vec<(u32, String)>,
    at: At,
    /// The rows and columns that the open row and cell stand for.
    repeats: (u32, u32),
    format: Option<Rc<NumberFormat>>,
    is_filled: bool,
    rich: RichText,
    is_in_paragraph: bool,
    has_paragraph: bool,
    has_formula: bool,
    is_in_comment: bool,
    /// How many more cells may be filled.
    room: usize,
}

impl Sheets {
    fn follow(&mut self, step: Step<'_>, styles: &mut Styles) {
        let is_hidden = |tag: &Tag<'_>| tag.get("visibility").is_some_and(|state| state != "visible");
        let count = |tag: &Tag<'_>, name: &str| tag.number(name).unwrap_or(1).max(1);
        let (row, column) = self.at;
        match step {
            Step::Open("annotation", _) => self.is_in_comment = true,
            Step::Close("annotation") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Step::Open("table", tag) => {
                (self.name, self.at) = (tag.get("name").unwrap_or_default().into(), (0, 0));
                self.columns.clear();
            }
            Step::Close("table") => {
                _ = self.book.sheets.insert(self.name.clone(), std::mem::take(&mut self.looks))
            }
            Step::Open("table-column", tag) => {
                let start = self.columns.last().map_or(0, |(end, _)| *end);
                let end = start.saturating_add(count(tag, "number-columns-repeated"));
                self.columns.push((end, tag.get("default-cell-style-name").unwrap_or_default().into()));
                self.looks.layout.hidden_columns.extend(is_hidden(tag).then_some(start..end));
            }
            Step::Open("table-row", tag) => {
                self.repeats.0 = count(tag, "number-rows-repeated");
                self.looks
                    .layout
                    .hidden_rows
                    .extend(is_hidden(tag).then_some(row..row.saturating_add(self.repeats.0)));
            }
            Step::Close("table-row") => self.at = (row.saturating_add(self.repeats.0), 0),
            Step::Open("table-cell" | "covered-table-cell", tag) => {
                self.repeats.1 = count(tag, "number-columns-repeated");
                let of_column = self.columns.get(self.columns.partition_point(|(end, _)| *end <= column));
                let style = tag.get("style-name").or(of_column.map(|(_, style)| style.into()));
                self.format = style.and_then(|style| styles.format(&style));
                (self.has_formula, self.has_paragraph) = (tag.get("formula").is_some(), false);
                self.is_filled =
                    self.has_formula || ["value-type", "value"].iter().any(|name| tag.get(name).is_some());
                let last = (
                    row.saturating_add(count(tag, "number-rows-spanned") - 1),
                    column.saturating_add(count(tag, "number-columns-spanned") - 1),
                );
                self.looks.layout.merged.extend((last != self.at).then_some(Area { first: self.at, last }));
            }
            Step::Close("table-cell" | "covered-table-cell") => self.close_cell(),
            Step::Open("p", _) => (self.is_in_paragraph, self.has_paragraph) = (true, true),
            Step::Open("span", tag) => {
                self.rich.is_raising =
                    tag.get("style-name").is_some_and(|style| styles.raised.contains(&*style));
            }
            Step::Close("span") => self.rich.is_raising = false,
            Step::Open("s", _) => self.rich.push(" "),
            Step::Close("p") => {
                self.rich.push(" ");
                self.is_in_paragraph = false;
            }
            Step::Text(text) if self.is_in_paragraph => self.rich.push(text),
            _ => {}
        }
    }

    fn close_cell(&mut self) {
        let ((row, column), raised) = (self.at, self.rich.finish());
        self.at.1 = column.saturating_add(self.repeats.1);
        if !self.is_filled {
            return;
        }
        let columns = column..self.at.1;
        let cells = (row..row.saturating_add(self.repeats.0))
            .flat_map(|row| columns.clone().map(move |column| (row, column)));
        for at in cells.take(if columns.is_empty() { 0 } else { self.room }) {
            self.room -= 1;
            self.looks.reach(at);
            // A result is shown in a paragraph, though it be empty.
            self.looks.empty_results.extend((self.has_formula && self.has_paragraph).then_some(at));
            self.looks.formats.extend(self.format.clone().map(|format| (at, format)));
            self.looks.raised.extend(raised.clone().map(|text| (at, text)));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_formula_is_respelled_as_in_excel() {
        let formula = "of:=SUM([$'Page 1.a'.C5:.C9])*[.$D$5]+[$cpi.A1]*0.5";
        assert_eq!(super::as_in_excel(formula), "SUM('Page 1.a'!C5:C9)*$D$5+cpi!A1*0.5");
    }
}

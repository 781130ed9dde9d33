//! Writes files of figures that read back as they were: inputs to edit, and frozen results.

use std::fmt::Write;

use rust_xlsxwriter::{Format as CellFormat, Workbook, XlsxError};

use super::{csv, xlsx};
use crate::diagnostic::words::printable;
use crate::diagnostic::{Diagnostic, Place};
use crate::eval::{Results, Status};
use crate::figures::{CARRIED, FileKind, LAST_YEAR, Remarks};
#[cfg(feature = "cli")]
use crate::filing::{self, How, Reason};
use crate::model::{CellId, Role};
use crate::value::spelling::Typed;

/// One figure of such a file.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) cell: CellId,
    /// None leaves it blank.
    pub(crate) figure: Option<Typed>,
    pub(crate) is_carried: bool,
    pub(crate) remarks: Remarks,
    pub(crate) comment: Option<String>,
}

impl Entry {
    fn text(&self) -> String {
        let figure = self.figure.map(Typed::spelled).unwrap_or_default();
        if self.is_carried { format!("{CARRIED} {figure}") } else { figure }
    }

    fn yaml(&self) -> String {
        let remarks = [
            ("source", &self.remarks.source),
            ("note", &self.remarks.note),
            ("reason", &self.remarks.reason),
        ];
        let remarks: String = remarks
            .into_iter()
            .filter_map(|(field, text)| Some(format!(", {field}: {}", quoted(text.as_ref()?))))
            .collect();
        let figure = if remarks.is_empty() {
            self.text()
        } else {
            format!("{{value: {}{remarks}}}", quoted(&self.text()))
        };
        let comment =
            self.comment.as_deref().map_or(String::new(), |comment| format!("  # {}", printable(comment)));
        format!("{}{figure}{comment}", if figure.is_empty() && comment.is_empty() { "" } else { " " })
    }
}

/// Entries in the order of the exhibit, each line under a comment with its label.
pub(crate) fn yaml(results: &Results, preamble: &str, entries: &[Entry]) -> String {
    let model = results.model();
    let mut text = preamble.to_owned();
    let mut open: Vec<&str> = Vec::new();
    for entry in entries {
        let line = model[entry.cell].line;
        let page = model.page_name(line);
        let path: Vec<&str> =
            page.into_iter().chain([model[line].id.as_str()]).chain(model.key_names(entry.cell)).collect();
        let shared = open.iter().zip(&path).take_while(|(a, b)| a == b).count();
        for (depth, name) in path.iter().enumerate().skip(shared) {
            let indent = "  ".repeat(depth);
            text.push_str(if depth == 0 { "\n" } else { "" });
            if let Some(label) = results.label(line).filter(|_| depth == usize::from(page.is_some())) {
                let _ =
                    writeln!(text, "{indent}# {}", printable(&label).replace(['\u{2028}', '\u{2029}'], " "));
            }
            let _ = writeln!(
                text,
                "{indent}{}:{}",
                quoted(name),
                if depth + 1 == path.len() { entry.yaml() } else { String::new() }
            );
        }
        open = path;
    }
    text
}

/// A long table's header, and its rows with the value left out.
fn table(results: &Results, entries: &[Entry]) -> (Vec<String>, Vec<Vec<String>>, usize) {
    let model = results.model();
    let has_pages = model.pages[0].name.is_some();
    let keys =
        entries.iter().map(|entry| model.line_of(entry.cell).shape.axes().len()).max().unwrap_or(0).max(1);
    let key_headings =
        (1..=keys).map(|number| if number == 1 { "key".to_owned() } else { format!("key {number}") });
    let mut header: Vec<_> = has_pages
        .then_some("page")
        .into_iter()
        .chain(["line", "label"])
        .map(str::to_owned)
        .chain(key_headings)
        .chain(["value", "source", "note"].map(str::to_owned))
        .collect();
    let value_column = header.len() - 3;
    let has_reasons = entries.iter().any(|entry| model.is_selectable(entry.cell));
    header.extend(has_reasons.then(|| "reason".to_owned()));
    header.extend(entries.iter().any(|entry| entry.comment.is_some()).then(|| LAST_YEAR.to_owned()));
    let row = |entry: &Entry| {
        let line = model[entry.cell].line;
        let mut row: Vec<_> =
            has_pages.then(|| model.page_name(line).unwrap_or_default().to_owned()).into_iter().collect();
        row.extend([model[line].id.to_string(), results.label(line).unwrap_or_default()]);
        row.extend(model.key_names(entry.cell).into_iter().map(str::to_owned));
        row.resize(value_column + 1, String::new());
        row.extend([&entry.remarks.source, &entry.remarks.note].map(|text| text.clone().unwrap_or_default()));
        row.extend(has_reasons.then(|| entry.remarks.reason.clone().unwrap_or_default()));
        row.extend(entry.comment.as_ref().map(|comment| {
            comment.trim_start_matches(LAST_YEAR).trim_start_matches(": ").replacen("'s", "its", 1)
        }));
        row
    };
    let rows = entries.iter().map(row).collect();
    (header, rows, value_column)
}

fn workbook(results: &Results, entries: &[Entry]) -> Result<Vec<u8>, XlsxError> {
    let (header, rows, value_column) = table(results, entries);
    let mut book = xlsx::new_workbook()?;
    let sheet = book.add_worksheet().set_name("Tieout inputs")?;
    sheet.write_row_with_format(0, 0, header, &CellFormat::new().set_bold())?.set_freeze_panes(1, 0)?;
    for ((row, texts), entry) in (1..).zip(rows).zip(entries) {
        sheet.write_row(row, 0, texts)?;
        let style = CellFormat::new().set_font_color(xlsx::INPUT_BLUE);
        match entry
            .figure
            .filter(|_| !entry.is_carried)
            .and_then(|typed| Some((xlsx::exact_number(typed.value)?, typed)))
        {
            Some((number, typed)) => sheet.write_number_with_format(
                row,
                value_column as u16,
                number,
                &style.set_num_format(typed.format.with_places(typed.value.places()).excel_code()),
            )?,
            None => sheet.write_string_with_format(row, value_column as u16, entry.text(), &style)?,
        };
    }
    sheet.autofit().set_column_width(value_column as u16, 16)?;
    Workbook::save_to_buffer(&mut book)
}

/// The comment in which `new` gave last year's value beside a figure.
fn last_year(place: &Place) -> Option<String> {
    let Place::Text(span) = place else { return None };
    let comment = span.file.text[span.range().end..].lines().next()?.trim_start().strip_prefix("# ")?;
    comment.contains(LAST_YEAR).then(|| comment.to_owned())
}

/// The inputs as they stand, with a blank for each that is missing.
pub(crate) fn inputs(results: &Results, kind: FileKind) -> Result<Vec<u8>, Diagnostic> {
    let (model, inputs) = (results.model(), &results.inputs);
    if let Some(&cell) = inputs.given.keys().find(|&&cell| results.status(cell) == Status::Overridden) {
        let error = Diagnostic::error(format!(
            "{} is computed, so a file of inputs cannot hold it",
            model.reference(cell)
        ));
        return Err(error.at(results.place_of(cell)).help("leave this --set out"));
    }
    let moved_params = model
        .param_lines()
        .filter(|&line| model.param(line).map(|param| param.value) != results.at(model[line].first_cell));
    let cells = moved_params.map(|line| model[line].first_cell).chain(
        model.cell_ids().filter(|&cell| model.role(cell) == Role::Input || inputs.reason(cell).is_some()),
    );
    let entry = |cell: CellId| {
        let given = inputs.given.get(&cell);
        let remarks = given.and_then(|given| given.remarks.as_deref()).cloned().unwrap_or_default();
        Entry {
            cell,
            figure: inputs.typed(cell),
            is_carried: given.is_some_and(|given| given.is_carried),
            remarks,
            comment: given.and_then(|given| last_year(&given.place)),
        }
    };
    let entries: Vec<_> = cells.map(entry).collect();
    let delimited = |separator: u8| {
        let (header, rows, value_column) = table(results, &entries);
        let row = |(row, entry): (Vec<String>, &Entry)| {
            row.into_iter()
                .enumerate()
                .map(|(column, text)| if column == value_column { entry.text() } else { csv::text(text) })
                .collect()
        };
        let text =
            csv::table(separator, std::iter::once(header).chain(rows.into_iter().zip(&entries).map(row)));
        // Without the mark, Excel would read other letters than ASCII in its own code page.
        if text.is_ascii() { text } else { format!("\u{feff}{text}") }
    };
    match kind {
        FileKind::Yaml => Ok(yaml(results, "format: 1\n", &entries).into_bytes()),
        FileKind::Csv => Ok(delimited(b',').into_bytes()),
        FileKind::Tsv => Ok(delimited(b'\t').into_bytes()),
        FileKind::Workbook => workbook(results, &entries).map_err(xlsx::unwritable),
    }
}

/// Whether an input that a filing does not print has a `value` in the exhibit file, which then stands.
#[cfg(feature = "cli")]
pub(crate) fn is_kept(bare: &Results, figure: &filing::Figure) -> bool {
    let is_absent =
        matches!(figure.reason, Some(Reason::NoLine | Reason::Hidden | Reason::NoPage | Reason::Implied));
    figure.input && is_absent && bare.model().line_of(figure.cell).details().value.is_some()
}

/// The inputs and the filed figures that were read from a filing, each with its place there.
#[cfg(feature = "cli")]
pub(crate) fn read(bare: &Results, reading: &filing::Reading) -> [String; 2] {
    let entry = |figure: &filing::Figure| {
        let from = figure.from.as_deref().unwrap_or_default();
        let mut remarks = Remarks {
            source: figure.place().map(|place| format!("{}, {place}", reading.filing)),
            ..Remarks::default()
        };
        match figure.how {
            Some(How::Implied) => remarks.note = Some(format!("Implied: worked out from the printed {from}")),
            Some(How::Copied) => remarks.note = Some(format!("Printed as {from}")),
            Some(How::Selected) => remarks.reason = Some("Selected in the filing".to_owned()),
            _ => {}
        }
        let nearest =
            figure.nearest.as_ref().map(|spot| format!("; see {}", spot.place())).unwrap_or_default();
        let comment = figure.reason.map(|reason| format!("{}{nearest}", reason.words()));
        Entry { cell: figure.cell, figure: figure.typed, remarks, comment, ..Entry::default() }
    };
    let name = printable(&reading.filing).replace(['\u{2028}', '\u{2029}'], " ");
    [(true, "inputs", ""), (false, "results", "origin: printed\n")].map(|(are_inputs, holds, origin)| {
        let is_own = |figure: &&filing::Figure| match are_inputs {
            true => figure.input && !is_kept(bare, figure) || figure.how == Some(How::Selected),
            false => !figure.input && figure.how != Some(How::Selected),
        };
        let entries: Vec<_> = reading.figures.iter().filter(is_own).map(entry).collect();
        yaml(
            bare,
            &format!("# The {holds} that `tieout read` found in {name}.\nformat: 1\n{origin}"),
            &entries,
        )
    })
}

/// `text` as a YAML scalar that reads back as the same text.
fn quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " ()._-+%$/".contains(c);
    let is_safe = text.chars().all(is_plain)
        && text.trim() == text
        && !text.starts_with(['%'])
        && !text.starts_with("- ")
        && !["", "-", "null", "Null", "NULL"].contains(&text);
    if is_safe { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}

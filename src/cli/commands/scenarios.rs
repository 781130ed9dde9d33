//! Where a sweep's scenarios come from: a grid, or a CSV file of any length, read as a stream.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use super::steps::Steps;
use crate::diagnostic::words::{count, folded};
use crate::diagnostic::{Diagnostic, Messages, SourceFile};
use crate::disk;
use crate::figures::convention::{Witnesses, unreadable};
use crate::figures::{cell_spelled, split_assignment};
use crate::plan::Plan;
use crate::source::decode::{lenient, utf16};
use crate::source::grid::Row;
use crate::source::{Text, delimited, workbook};
use crate::value::Value;
use crate::value::spelling::{self, Convention};

/// How much of a file is searched for its header.
const HEAD_BYTES: u64 = 1 << 20;
/// Headings of columns that name a scenario, and are copied to its row.
const NAMING: [&str; 9] =
    ["scenario", "name", "id", "case", "label", "description", "note", "comment", "remark"];

pub(super) struct Scenario {
    /// What its row repeats: its names, and its values in plain spelling.
    pub(super) fields: Vec<String>,
    pub(super) values: Result<Vec<Value>, String>,
}

pub(super) struct Scenarios {
    pub(super) headings: Vec<String>,
    pub(super) varied: Vec<Text>,
    pub(super) total: u64,
    pub(super) rows: Box<dyn Iterator<Item = Scenario> + Send>,
}

impl Scenarios {
    pub(super) fn from_grid(vary: &[String], messages: &mut Messages) -> Option<Self> {
        let parse = |text: &String| {
            split_assignment(&Text::argument("--vary", text))
                .and_then(|(reference, range)| Ok((reference, Steps::parse(&range)?)))
        };
        let parsed: Vec<_> = vary.iter().map(|text| messages.keep(parse(text))).collect();
        let (varied, axes): (Vec<_>, Vec<_>) = parsed.into_iter().collect::<Option<_>>()?;
        let total = axes.iter().try_fold(1_u64, |total, axis| total.checked_mul(axis.count));
        let total = messages.keep(total.ok_or_else(|| {
            Diagnostic::error("this grid has too many scenarios to count").help("take larger steps")
        }))?;
        let scenario = move |index: u64| {
            let mut stride = total;
            let value = |axis: &Steps| {
                stride /= axis.count;
                axis.nth(index / stride % axis.count)
            };
            let values: Vec<_> = axes.iter().map(value).collect();
            Scenario { fields: values.iter().map(Value::to_string).collect(), values: Ok(values) }
        };
        Some(Self {
            headings: varied.iter().map(|text| text.as_str().trim().to_owned()).collect(),
            varied,
            total,
            rows: Box::new((0..total).map(scenario)),
        })
    }

    pub(super) fn from_file(path: &Path, plan: &Plan, messages: &mut Messages) -> Option<Self> {
        let failed = |error: io::Error| disk::failure("read", path, &error);
        let file = messages.keep(rereadable(path).map_err(failed))?;
        let mut head = Vec::new();
        messages.keep(
            decoded(&file).and_then(|text| text.take(HEAD_BYTES).read_to_end(&mut head)).map_err(failed),
        )?;
        let table = Table::recognise(&path.display().to_string(), &head, plan, messages)?;

        // A first pass settles how the file writes its numbers, since one row may not show it.
        let (mut witnesses, mut total) = (Witnesses::default(), 0);
        for record in messages.keep(table.records(&file).map_err(failed))? {
            total += 1;
            let line = record.position().map_or(1, |position| position.line() as usize);
            for field in table.figures(&record) {
                let place = || {
                    SourceFile::new(path.display().to_string(), "\n".repeat(line - 1) + &field)
                        .span(line - 1..usize::MAX)
                        .into()
                };
                witnesses.note(spelling::evidence(&field), &field, place);
            }
        }
        let convention = witnesses.settle(messages)?;
        messages.extend(witnesses.doubts(convention, table.separator == b';'));
        messages.extend(
            (total == 0).then(|| {
                Diagnostic::warning(format!("{} has no scenarios under its header", path.display()))
            }),
        );
        let records = messages.keep(table.records(&file).map_err(failed))?;
        let (headings, varied) = (
            table.columns.iter().map(|column| column.heading.clone()).collect(),
            table.columns.iter().filter_map(|column| column.varies.clone()).collect(),
        );
        Some(Self {
            headings,
            varied,
            total,
            rows: Box::new(records.map(move |record| table.scenario(&record, convention))),
        })
    }
}

/// The file, or a copy of it if it is a pipe, which can be read only once.
fn rereadable(path: &Path) -> io::Result<File> {
    let mut stream: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if path.is_file() => return File::open(path),
        _ => Box::new(File::open(path)?),
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut stream, &mut copy).map(|_| copy)
}

/// The file from its start, without a byte-order mark, and as UTF-8 if it was UTF-16.
fn decoded(file: &File) -> io::Result<impl Read + Send + use<>> {
    let (mut file, mut start) = (file.try_clone()?, Vec::new());
    file.rewind()?;
    (&file).take(4).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(utf16(&start))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(file))
}

struct Column {
    index: usize,
    heading: String,
    /// The figure that it gives. None for a column of names.
    varies: Option<Text>,
}

struct Table {
    separator: u8,
    /// The records down to and including the header.
    skipped: usize,
    columns: Vec<Column>,
}

impl Table {
    fn recognise(name: &str, head: &[u8], plan: &Plan, messages: &mut Messages) -> Option<Self> {
        let text = lenient(head).replace("\r\n", "\n").replace('\r', "\n");
        let file = SourceFile::new(name, text.split_inclusive('\n').take(50).collect::<String>());
        if workbook::is_workbook(head) {
            messages.push(
                Diagnostic::error(format!("{name} is a workbook, and scenarios are read from CSV"))
                    .help("save the sheet as CSV"),
            );
            return None;
        }
        let grid = messages.keep(delimited::parse(&file))?;
        let names_figure =
            |row: &&Row| row.filled().any(|cell| cell_spelled(&plan.model, &cell.content.text()).is_ok());
        let header = grid
            .rows
            .iter()
            .find(names_figure)
            .or_else(|| grid.rows.iter().find(|row| row.filled().next().is_some()));
        let empty = || {
            Diagnostic::error("this file has no header")
                .at(file.span(0..0))
                .help("head each column with the figure that it gives, such as (4a)")
        };
        let header = messages.keep(header.ok_or_else(empty))?;
        let column = |cell: &crate::source::grid::GridCell| {
            let heading = cell.content.text().into_owned();
            let crate::diagnostic::Place::Text(span) = &cell.place else { return None };
            let varies = match cell_spelled(&plan.model, &heading) {
                Err(_) if NAMING.contains(&folded(&heading).trim_end_matches('s')) => None,
                found => Some(Text::standing_for(
                    span.clone(),
                    &plan.model.reference(messages.keep(found.map_err(|error| error.at(span)))?),
                )),
            };
            Some(Column { index: cell.column as usize, heading, varies })
        };
        let columns: Vec<_> = header.filled().map(column).collect();
        let skipped =
            header.number as usize + 1 + usize::from(delimited::declared_separator(&file.text).is_some());
        // With one column there is no separator, and a comma belongs to its figure.
        let separator = if header.cells.len() == 1 && header.cells[0].column == 0 {
            b'\t'
        } else {
            delimited::separator(&file.text)
        };
        Some(Self { separator, skipped, columns: columns.into_iter().collect::<Option<_>>()? })
    }

    fn records(&self, file: &File) -> io::Result<impl Iterator<Item = csv::ByteRecord> + Send + use<>> {
        let records = delimited::reader(self.separator)
            .from_reader(decoded(file)?)
            .into_byte_records()
            .map_while(Result::ok);
        Ok(records.skip(self.skipped).filter(|record| !record.as_slice().trim_ascii().is_empty()))
    }

    fn figures(&self, record: &csv::ByteRecord) -> impl Iterator<Item = String> {
        self.columns.iter().filter(|column| column.varies.is_some()).map(|column| field(record, column.index))
    }

    fn scenario(&self, record: &csv::ByteRecord, convention: Convention) -> Scenario {
        let (mut fields, mut values, mut problem) = (Vec::new(), Vec::new(), None);
        for column in &self.columns {
            let text = field(record, column.index);
            let value =
                column.varies.as_ref().map(|_| spelling::read(&text, convention).map(|typed| typed.value));
            if let Some(None) = value {
                problem.get_or_insert_with(|| format!("{}: {}", column.heading, unreadable(&text).message()));
            }
            values.extend(value.flatten());
            fields.push(value.flatten().map_or(text, |value| value.to_string()));
        }
        let is_stray = |index: &usize| {
            !record[*index].trim_ascii().is_empty()
                && self.columns.binary_search_by_key(index, |column| column.index).is_err()
        };
        if (0..record.len()).any(|index| is_stray(&index)) {
            problem = Some(format!(
                "this row has more than the {} of the header; a number with commas needs quotes",
                count(self.columns.len(), "column")
            ));
        }
        Scenario { fields, values: problem.map_or(Ok(values), Err) }
    }
}

fn field(record: &csv::ByteRecord, index: usize) -> String {
    lenient(record.get(index).unwrap_or_default()).trim().to_owned()
}

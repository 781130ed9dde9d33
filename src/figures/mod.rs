//! Files of figures: inputs and filed results, from YAML, CSV or Excel, matched to an exhibit's cells.

mod account;
mod collect;
pub(crate) mod convention;
mod data;
pub(crate) mod exported;
mod filed;
mod inputs;
mod names;
mod table;
mod totals;
mod tree;
pub(crate) mod units;

use std::path::Path;
use std::sync::Arc;

pub(crate) use account::Namings;
pub use account::{Account, AccountCell, PassedOver, ReadAs};
pub use filed::{Filed, Provenance};
pub use inputs::Inputs;
pub(crate) use inputs::{Layer, split_assignment};
pub(crate) use names::cell_spelled;

use crate::diagnostic::{Diagnostic, Messages, Place, SourceFile};
use crate::source::{decode, delimited, workbook, yaml};
use crate::value::spelling::Typed;
use collect::Collector;

/// The word before a figure that was carried from the last filing and is not yet confirmed.
pub(crate) const CARRIED: &str = "carried";
/// The words of a comment that gives an earlier filing's value, and the heading of their column.
pub(crate) const LAST_YEAR: &str = "last year";
/// What stands for a file's name in the place of a figure that was set for one run.
pub(crate) const SET: &str = "--set";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Yaml,
    Csv,
    Tsv,
    Workbook,
}

impl FileKind {
    pub(crate) fn of(path: &Path) -> Result<Self, Diagnostic> {
        match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
            Some("yaml" | "yml") => Ok(Self::Yaml),
            Some("csv") => Ok(Self::Csv),
            Some("tsv" | "txt") => Ok(Self::Tsv),
            Some("xlsx" | "xlsm" | "xls" | "xlsb" | "ods" | "xltx" | "xltm" | "xlam" | "xla") => {
                Ok(Self::Workbook)
            }
            _ => {
                Err(Diagnostic::error(format!("{} is not a kind of file that holds figures", path.display()))
                    .help("use a .yaml, .csv or .tsv file, or a workbook: .xlsx, .xlsm, .xlsb, .xls or .ods"))
            }
        }
    }
}

/// A file of figures that has been read from disk, but not yet understood.
#[derive(Debug)]
pub(crate) struct FigureFile {
    pub(crate) name: String,
    pub(crate) kind: FileKind,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Inputs,
    Filed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Figure(Typed),
    Blank,
    /// Something unreadable, which has been reported.
    Refused,
}

/// What a file, or `--set`, says of one cell.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(crate) reading: Reading,
    pub(crate) place: Place,
    pub(crate) is_carried: bool,
    pub(crate) remarks: Option<Box<Remarks>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Remarks {
    pub(crate) source: Option<String>,
    pub(crate) note: Option<String>,
    pub(crate) erratum: Option<String>,
    /// Why a figure is selected in place of its formula's.
    pub(crate) reason: Option<String>,
}

impl Given {
    /// Whether it was set for this run, and stands in no file.
    pub(crate) fn is_set(&self) -> bool {
        self.place.file().name == SET
    }

    /// Whether the two give the same value, however each is spelled.
    fn agrees_with(&self, other: &Self) -> bool {
        self.reading == other.reading
            || self.typed().zip(other.typed()).is_some_and(|(a, b)| a.value == b.value)
    }

    pub(crate) fn reason(&self) -> Option<&str> {
        self.remarks.as_ref()?.reason.as_deref()
    }

    pub(crate) fn typed(&self) -> Option<Typed> {
        match self.reading {
            Reading::Figure(typed) => Some(typed),
            Reading::Blank | Reading::Refused => None,
        }
    }
}

impl Collector<'_> {
    fn read_file(&mut self, FigureFile { name, kind, bytes }: FigureFile) -> Arc<SourceFile> {
        let mut own = Messages::default();
        let kind = if workbook::is_workbook(&bytes) { FileKind::Workbook } else { kind };
        let file = if kind == FileKind::Workbook {
            SourceFile::decoded(name, "", Some(bytes))
        } else {
            decode::decode(&name, bytes, &mut own)
        };
        let is_read = match kind {
            FileKind::Workbook => workbook::parse(&file, exported::INDEX_SHEET, &mut own).map(|grids| {
                self.read_workbook(&file, &grids);
                self.ledger.iter_mut().for_each(|ledger| ledger.close_workbook(&grids));
            }),
            FileKind::Yaml => {
                yaml::parse(&file, &mut own).filter(|_| !own.has_errors()).map(|tree| self.read_tree(&tree))
            }
            _ => own.keep(delimited::parse(&file)).map(|grid| self.read_grids(&file, &[grid])),
        };
        self.is_unsure |= is_read.is_none();
        self.messages.append(own);
        file
    }
}

//! What an export says of itself: the tie-out, what was set by hand, and the files it was made from.

use sha2::{Digest, Sha256};

use crate::audit::{Check, Tally};
use crate::diagnostic::base_name;
use crate::eval::{Results, Status};
use crate::figures::{Filed, Provenance};
use crate::model::CellId;

pub(super) const VERSION: &str = concat!("Tieout ", env!("CARGO_PKG_VERSION"));

/// Each source file's name, without its folder, and its SHA-256.
pub(super) fn digests(results: &Results, filed: Option<&Filed>) -> Vec<(String, String)> {
    let files = std::iter::once(&results.plan().file)
        .chain(&results.inputs.files)
        .chain(filed.map(|filed| &filed.file));
    files
        .map(|file| {
            (base_name(&file.name).to_owned(), crate::diagnostic::words::hex(&Sha256::digest(file.bytes())))
        })
        .collect()
}

/// The figures that a reader should know were not taken as the files have them, or not confirmed.
pub(super) fn departures(results: &Results) -> Vec<(CellId, &'static str)> {
    let departure = |(&cell, given): (&CellId, &crate::figures::Given)| match results.status(cell) {
        Status::Overridden => Some((cell, "overridden: set in place of its formula")),
        Status::Carried => Some((cell, "carried from the last filing, and not yet confirmed")),
        _ => given.is_set().then_some((cell, "set on the command line")),
    };
    let mut departures: Vec<_> = results.inputs.given.iter().filter_map(departure).collect();
    departures.sort_unstable();
    departures
}

pub(super) fn outcome(check: &Check) -> String {
    let against = match check.origin {
        Provenance::Printed => "the printed figures",
        Provenance::Frozen => "frozen figures, which are Tieout's own earlier results",
    };
    format!("{} against {against}", if check.passed { "Ties out" } else { "Does not tie out" })
}

/// The counts worth showing, each with its name and meaning.
pub(super) fn tally_rows(tally: &Tally) -> Vec<(usize, &'static str, &'static str)> {
    let rows = [
        (tally.exact, "exact", "computed from the inputs, it shows as filed"),
        (tally.rounding, "rounding", "off only by what the printed digits hide"),
        (tally.differs, "differs", "outside its range: an error starts here"),
        (tally.inherited, "inherited", "off because a figure before it differs or is a misprint"),
        (tally.errata, "erratum", "a declared misprint"),
        (tally.overridden, "overridden", "set by hand, and not computed"),
        (tally.not_independent, "not independently verified", "only gives back an implied or repeated input"),
    ];
    rows.into_iter()
        .enumerate()
        .filter(|(index, (count, ..))| *index < 3 || *count > 0)
        .map(|(_, row)| row)
        .collect()
}

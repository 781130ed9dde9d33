//! What an export says of itself: the tie-out, what was set by hand, and the files it was made from.

use sha2::{Digest, Sha256};

use crate::audit::{Check, Doubt, Proof, Tally};
use crate::diagnostic::base_name;
use crate::diagnostic::words::{count, list};
use crate::eval::{Results, Status};
use crate::figures::{Filed, Provenance};
use crate::model::CellId;

pub(super) const VERSION: &str = concat!("Tieout ", env!("CARGO_PKG_VERSION"));

/// Each source file's name, without its folder, and its SHA-256.
pub(super) fn digests(results: &Results, filed: Option<&Filed>) -> Vec<(String, String)> {
    let files = std::iter::once(&results.plan().file)
        .chain(&results.inputs.files)
        .chain(filed.into_iter().flat_map(|filed| std::iter::once(&filed.file).chain(&filed.used_files)));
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

/// The closing line, without its full stop.
pub(super) fn outcome(check: &Check) -> String {
    let against = match check.origin {
        Provenance::Printed => "the printed figures",
        Provenance::Frozen => "frozen figures, which are Tieout's own earlier results",
    };
    match check.proof {
        Proof::Proved => format!("Ties out against {against}: proved"),
        Proof::NotProved => format!("Not proved against {against}"),
        Proof::Impossible => format!("Does not tie out against {against}"),
    }
}

/// What the outcome rests on, in sentences.
pub(super) fn grounds(check: &Check) -> Vec<String> {
    let (inputs, misprints): (Vec<_>, Vec<_>) = check.digits.iter().partition(|digits| digits.input);
    let but = if check.summary.errata > 0 { " but the declared misprints" } else { "" };
    let main = match (&check.conflict, check.doubt) {
        (Some(conflict), _) if conflict.figures.len() == 1 => format!("{}.", conflict.reason),
        (Some(conflict), _) => {
            let all = if conflict.figures.len() == 2 { "both" } else { "all" };
            format!("{} filed figures cannot {all} be true: {}.", conflict.figures.len(), conflict.reason)
        }
        (_, Some(Doubt::ShortInputs)) => format!(
            "It ties only if digits are hidden in {}, though a figure typed so short is almost surely exact. \
             To settle it, give {} `exact: true` or `exact: false`.",
            list(&check.doubtful, "and"),
            if check.doubtful.len() == 1 { "its line" } else { "their lines" },
        ),
        (_, Some(Doubt::Undecided)) => {
            "The search neither found hidden digits that give every figure nor ruled \
            them out. More filed figures, or `exact: true` on inputs that hide nothing, would narrow it."
                .to_owned()
        }
        (_, Some(Doubt::MissingInputs)) => {
            "Some filed figures rest on inputs that are missing. The others tie.".to_owned()
        }
        (None, None) if inputs.is_empty() => {
            format!("Every filed figure{but} comes out exactly from the inputs as typed.")
        }
        (None, None) => format!(
            "Every filed figure{but} comes out exactly with one possible set of hidden digits, in {}.",
            count(inputs.len(), "input")
        ),
    };
    let followed = (!misprints.is_empty()).then(|| {
        format!(
            "Later figures follow the misprint of {}.",
            list(misprints.iter().map(|digits| &digits.reference), "and")
        )
    });
    let furthest = check.furthest.iter().zip(["Furthest off", "Furthest off for its size"]).filter_map(
        |(reference, how)| {
            let tie = check.figures.iter().find(|tie| tie.reference == *reference)?;
            Some(format!(
                "{how}: {reference}, filed {}, computed {}.",
                tie.show(tie.filed),
                tie.show(tie.computed)
            ))
        },
    );
    furthest.chain([main]).chain(followed).collect()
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

//! A tie-out as text: what is wrong first, then what is merely off, the counts, the suspects and the outcome.

use super::columns::{Align, columns};
use super::{BAD, BOLD, CAUTION, FAINT, GOOD, PLAIN, paint, paragraph};
use crate::audit::{Check, Proof, Suspect, Tie, Verdict};
use crate::diagnostic::Location;
use crate::diagnostic::words::{commas, count};
use crate::eval::Status;
use crate::render::record;

/// Which figures are listed, besides those where an error starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    None,
    NotExact,
    All,
}

impl Tie {
    /// What a reader should know beyond the verdict.
    pub(crate) fn remark(&self) -> Option<String> {
        let inherited = self.inherited_from.as_ref().map(|origin| format!("from {origin}"));
        let apart = (!self.independent).then(|| "not independently verified".to_owned());
        self.reason.clone().or(inherited).or(apart)
    }
}

/// Where a figure is typed, and where that came from.
fn whereabouts(location: &Location, source: Option<&str>) -> String {
    paint(FAINT, location.citation() + &source.map(|source| format!(" ({source})")).unwrap_or_default())
}

fn difference(tie: &Tie) -> String {
    let is_set = if tie.status == Status::Overridden { ", overridden" } else { "" };
    let mut rows = vec![
        vec![
            "filed".to_owned(),
            format!("{}  {}", tie.show(tie.filed), whereabouts(&tie.location, tie.source.as_deref())),
        ],
        vec!["computed".to_owned(), format!("{}{is_set}", tie.show(tie.computed))],
        vec!["range".to_owned(), format!("{}, from the filed figures just before it", tie.range_text())],
    ];
    rows.extend(tie.formula.as_ref().map(|formula| {
        vec![
            "formula".to_owned(),
            format!("{}  {}", paint(PLAIN, formula), paint(FAINT, tie.formula_location.citation())),
        ]
    }));
    rows.extend(
        tie.substituted.as_ref().map(|values| vec![String::new(), paint(PLAIN, format!("= {values}"))]),
    );
    let heading = format!(
        "{} {}  {}",
        paint(BAD, "differs"),
        paint(BOLD, &tie.reference),
        paint(PLAIN, tie.label.as_deref().unwrap_or_default())
    );
    format!("  {}\n{}", heading.trim_end(), columns("    ", &[Align::Left], &rows))
}

fn suspects(check: &Check) -> String {
    if check.suspects.is_empty() {
        let words = "No single input or filed figure was found whose correction would make everything tie. \
                     There may be several slips, or a formula may not be the filer's.";
        return paragraph(PLAIN, "  ", words);
    }
    let row = |suspect: &Suspect| {
        vec![
            paint(BOLD, &suspect.reference),
            if suspect.input { "input" } else { "filed" }.to_owned(),
            suspect.show(suspect.typed),
            suspect.show(suspect.value),
            whereabouts(&suspect.location, suspect.source.as_deref()),
            suspect.slip.map_or("", |slip| slip.words()).to_owned(),
        ]
    };
    let heading = ["figure", "", "typed", "would tie", "where"].map(|heading| paint(FAINT, heading)).to_vec();
    let rows: Vec<_> = std::iter::once(heading).chain(check.suspects.iter().map(row)).collect();
    let table = columns("    ", &[Align::Left, Align::Left, Align::Right, Align::Right, Align::Left], &rows);
    format!(
        "  {}, likeliest first. Correcting any one makes everything tie.\n{table}",
        paint(BAD, "Suspects")
    )
}

pub(crate) fn check(check: &Check, listing: Listing) -> String {
    let status = check.status.as_ref().map(|status| format!("(status: {status})"));
    let about: Vec<_> = check.title.iter().cloned().chain(status).collect();
    let mut parts = vec![format!(
        "{}\n{}",
        paint(BOLD, &check.exhibit),
        about.iter().take(1).map(|_| paragraph(PLAIN, "", &about.join(" "))).collect::<String>()
    )];
    parts.extend(check.figures.iter().filter(|tie| tie.verdict == Verdict::Differs).map(difference));

    let is_listed = |tie: &&Tie| match (listing, tie.verdict) {
        (Listing::None, _) | (_, Verdict::Differs) => false,
        (Listing::NotExact, Verdict::Exact) => !tie.independent,
        _ => true,
    };
    let row = |tie: &Tie| {
        let style = if matches!(tie.verdict, Verdict::Exact | Verdict::Rounding) { PLAIN } else { CAUTION };
        vec![
            paint(style, tie.verdict.word()),
            paint(PLAIN, &tie.reference),
            tie.show(tie.filed),
            tie.show(tie.computed),
            tie.range_text(),
            paint(PLAIN, tie.remark().unwrap_or_default()),
        ]
    };
    let mut rows: Vec<_> = check.figures.iter().filter(is_listed).map(row).collect();
    if !rows.is_empty() {
        rows.insert(
            0,
            ["verdict", "figure", "filed", "computed", "range"].map(|heading| paint(FAINT, heading)).to_vec(),
        );
        parts.push(columns(
            "  ",
            &[Align::Left, Align::Left, Align::Right, Align::Right, Align::Left],
            &rows,
        ));
    }

    let counts = record::tally_rows(&check.summary)
        .into_iter()
        .map(|(count, name, meaning)| vec![count.to_string(), name.to_owned(), paint(FAINT, meaning)]);
    let mut summary = columns("  ", &[Align::Right, Align::Left], &counts.collect::<Vec<_>>());
    summary += &format!(
        "  {} in all; {} with no filed value.\n",
        count(check.summary.filed, "filed figure"),
        count(check.summary.unfiled, "computed figure")
    );
    for (name, references) in [
        ("Overridden, and so not computed", &check.overrides),
        ("Carried, and not yet confirmed", &check.carried),
    ] {
        summary.extend((!references.is_empty()).then(|| {
            paragraph(
                CAUTION,
                "  ",
                &format!("{name}: {}", references.chunks(20).map(commas).collect::<Vec<_>>().join(", ")),
            )
        }));
    }
    parts.push(summary);
    parts.extend((!check.passed).then(|| suspects(check)));

    let style = match check.proof {
        Proof::Proved => GOOD,
        Proof::NotProved => CAUTION,
        Proof::Impossible => BAD,
    };
    let grounds: String = record::grounds(check).iter().map(|words| paragraph(PLAIN, "  ", words)).collect();
    parts.push(format!("{grounds}  {}.\n", paint(style, record::outcome(check))));
    parts.join("\n")
}

//! What a tie-out reports of each filed figure.

use rust_decimal::Decimal;
use serde::Serialize;

use super::Range;
use crate::diagnostic::Location;
use crate::eval::Status;
use crate::model::CellId;
use crate::value::spelling::Typed;
use crate::value::{Operator, Value};

/// What the tie-out makes of a filed figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It is declared a misprint.
    Erratum,
    /// Computed from the inputs, it shows as printed.
    Exact,
    /// It lies outside its range: an error starts here.
    Differs,
    /// It is off because something before it differs.
    Inherited,
    /// It is off only by what the printed digits hide.
    Rounding,
    /// It shows as printed, but was set and not computed.
    Overridden,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Erratum => "erratum",
            Self::Exact => "exact",
            Self::Differs => "differs",
            Self::Inherited => "inherited",
            Self::Rounding => "rounding",
            Self::Overridden => "overridden",
        }
    }
}

/// One filed figure, tied out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tie {
    /// The figure's reference.
    #[serde(rename = "ref")]
    pub reference: String,
    /// Its line's label.
    pub label: Option<String>,
    /// The first verdict that fits.
    pub verdict: Verdict,
    /// False if it only gives back an input, implied or repeated.
    pub independent: bool,
    /// The filed value, with its printed digits.
    pub filed: Value,
    /// The value computed from the inputs.
    pub computed: Value,
    /// How the computed value came about.
    pub status: Status,
    /// What the printed figures just before it allow, at its own printed places. None if that has no bound.
    pub range: Option<Range>,
    /// Its formula as written.
    pub formula: Option<String>,
    /// For a figure that differs, the formula's right side with the computed values put in.
    pub substituted: Option<String>,
    /// For an inherited difference, the figure that differs.
    pub inherited_from: Option<String>,
    /// For an erratum, the reason given.
    pub reason: Option<String>,
    /// Where the filed value is written.
    pub location: Location,
    /// The filed figure's `source`, such as its page in the filing.
    pub source: Option<String>,
    /// Where the formula is written.
    pub formula_location: Location,
    #[serde(skip)]
    pub(crate) cell: CellId,
    #[serde(skip)]
    pub(crate) printed: Typed,
}

impl Tie {
    /// A value in the style and places of the filed figure.
    pub(crate) fn show(&self, value: Value) -> String {
        self.printed.format.show(value)
    }

    pub(crate) fn range_text(&self) -> String {
        self.range.map_or("no bound".to_owned(), |range| range.words(|value| self.show(value)))
    }

    /// How far the computed value, as printed, is from the filed one, as a multiple of `size`.
    fn off_by(&self, size: Value) -> Option<Decimal> {
        let shown = self.computed.rounded(self.printed.printed_places()).ok()?;
        let gap =
            Operator::Subtract.apply(shown, self.filed).and_then(|gap| Operator::Divide.apply(gap, size));
        Some(gap.ok()?.as_number()?.abs())
    }
}

/// How many filed figures have each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// All the filed figures: the sum of the next seven.
    pub filed: usize,
    /// Those that are exact.
    pub exact: usize,
    /// Those off by hidden digits.
    pub rounding: usize,
    /// Those off because of another.
    pub inherited: usize,
    /// Those where an error starts.
    pub differs: usize,
    /// Those declared misprints.
    pub errata: usize,
    /// Those set and not computed.
    pub overridden: usize,
    /// Those that agree, but only give back an input.
    pub not_independent: usize,
    /// Computed figures that have no filed value.
    pub unfiled: usize,
}

impl Tally {
    pub(super) fn of(ties: &[Tie], unfiled: usize) -> Self {
        let mut tally = Self { filed: ties.len(), unfiled, ..Self::default() };
        for tie in ties {
            *match tie.verdict {
                Verdict::Exact | Verdict::Rounding if !tie.independent => &mut tally.not_independent,
                Verdict::Erratum => &mut tally.errata,
                Verdict::Exact => &mut tally.exact,
                Verdict::Differs => &mut tally.differs,
                Verdict::Inherited => &mut tally.inherited,
                Verdict::Rounding => &mut tally.rounding,
                Verdict::Overridden => &mut tally.overridden,
            } += 1;
        }
        tally
    }
}

/// The figure that is the most units of its last digit off, and the one that is furthest off for its size.
/// Declared misprints do not count.
pub(super) fn furthest(ties: &[Tie]) -> Vec<String> {
    let is_off =
        |tie: &&Tie| matches!(tie.verdict, Verdict::Rounding | Verdict::Inherited | Verdict::Differs);
    let by =
        |size: fn(&Tie) -> Value| ties.iter().filter(is_off).rev().max_by_key(|tie| tie.off_by(size(tie)));
    let both = [by(|tie| Range::unit(tie.printed.printed_places()).into()), by(|tie| tie.filed)];
    let mut references: Vec<_> = both.into_iter().flatten().map(|tie| tie.reference.clone()).collect();
    references.dedup();
    references
}

/// Once digits are found that give every figure, none is off by more than they hide, whatever its range seemed to be.
pub(super) fn excuse(ties: &mut [Tie]) {
    let differing: foldhash::HashSet<_> =
        ties.iter().filter(|tie| tie.verdict == Verdict::Differs).map(|tie| tie.reference.clone()).collect();
    for tie in ties {
        if tie.verdict == Verdict::Differs
            || tie.inherited_from.as_ref().is_some_and(|origin| differing.contains(origin))
        {
            (tie.verdict, tie.inherited_from, tie.substituted) = (Verdict::Rounding, None, None);
        }
    }
}

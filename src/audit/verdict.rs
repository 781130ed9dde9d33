//! What a tie-out reports.

use serde::Serialize;

use super::Range;
use crate::diagnostic::{Diagnostic, Location};
use crate::eval::Status;
use crate::figures::Provenance;
use crate::model::CellId;
use crate::value::Value;
use crate::value::spelling::Typed;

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
    /// For an inherited difference, the figure that differs.
    pub inherited_from: Option<String>,
    /// For an erratum, the reason given.
    pub reason: Option<String>,
    /// Where the filed value is written.
    pub location: Location,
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

/// The tie-out of one exhibit. It displays as `tieout check` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The exhibit file.
    pub exhibit: String,
    /// The exhibit's title.
    pub title: Option<String>,
    /// The exhibit's status.
    pub status: Option<String>,
    /// Whether the filed figures are printed or frozen.
    pub origin: Provenance,
    /// Whether no figure differs.
    pub passed: bool,
    /// The counts.
    pub summary: Tally,
    /// The figures that were set in place of their formulas.
    pub overrides: Vec<String>,
    /// The inputs that are carried from the last filing and not yet confirmed.
    pub carried: Vec<String>,
    /// Every filed figure, in the order of the exhibit.
    pub figures: Vec<Tie>,
    /// Errata that in fact tie, and figures that are checked only loosely for want of digits.
    pub warnings: Vec<Diagnostic>,
}

//! What a column holds, going by its heading. The exhibit's own words win over the built-in ones,
//! unless the cells beneath show that they are not meant.

use std::borrow::Cow;

use super::sheet::{Spot, Strip};
use super::words::plain_heading;
use crate::diagnostic::words::folded;
use crate::figures::LAST_YEAR;
use crate::figures::names::Names;
use crate::model::{AxisId, PageId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Page,
    /// The names of lines, or in a table with keys both down and across, the keys.
    Line,
    Key,
    Value,
    Source,
    Note,
    Erratum,
    Reason,
    Label,
    Unit,
    RowNumber,
    /// Anything else that is there only for the reader.
    Aside,
    /// Figures of the key that heads it.
    OfKey,
    /// Figures of the line that heads it.
    OfLine,
    /// Totals of the figures beside them.
    Total,
    Unknown,
}

impl Kind {
    pub(super) fn holds_figures(self) -> bool {
        matches!(self, Self::Value | Self::OfKey | Self::OfLine | Self::Total)
    }

    pub(super) fn names_rows(self) -> bool {
        matches!(self, Self::Line | Self::Key)
    }
}

/// The headings that mark the column of lines, the surest first.
pub(super) const LINE_HEADINGS: [&str; 11] =
    ["line", "lines", "line number", "line no", "line #", "ref", "reference", "id", "name", "input", "item"];
/// Those that do where there is none of the others.
pub(super) const LABEL_HEADINGS: [&str; 2] = ["label", "description"];
/// What people, pandas, R and SAS call a column that only counts the rows.
pub(super) const COUNT_HEADINGS: [&str; 10] =
    ["#", "no", "nr", "row", "index", "obs", "x", "unnamed: 0", "...1", "level_0"];

/// The rows about a header, and what its words may name.
#[derive(Clone, Copy)]
pub(super) struct Around<'a, 'g> {
    pub(super) names: &'a Names<'a>,
    pub(super) page: Option<PageId>,
    /// The rows of titles and headings since the last figures, the nearest last.
    pub(super) above: &'a [Strip<'g>],
    pub(super) below: &'a [Strip<'g>],
}

impl<'g> Around<'_, 'g> {
    /// The first cell under a heading, not counting the heading itself where it is merged down.
    pub(super) fn beneath(self, heading: Spot<'g>) -> Option<Spot<'g>> {
        let cells = self.below.iter().take(20).filter_map(|strip| strip.get(heading.column()));
        cells.into_iter().find(|spot| !spot.is(heading) && !spot.is_unit())
    }

    pub(super) fn is_line(self, spot: Spot<'_>) -> bool {
        self.names.line_in(self.page, spot).or_else(|| self.names.line_in(None, spot)).is_some()
    }
}

#[derive(Clone)]
pub(super) struct Column<'g> {
    pub(super) index: u32,
    pub(super) kind: Kind,
    pub(super) heading: Option<Spot<'g>>,
    /// The heading as the exhibit spells it, or folded if it is not the exhibit's.
    pub(super) name: Cow<'g, str>,
    /// Whether the heading is the exhibit's own word.
    pub(super) is_own: bool,
    /// The axis that the heading names.
    pub(super) axis: Option<AxisId>,
    /// What stands above the heading, the nearest first. It may give the column's line or more keys.
    pub(super) over: Vec<Spot<'g>>,
    /// Cells that may state the unit of its figures.
    pub(super) units: Vec<Spot<'g>>,
}

fn built_in(heading: &str) -> Kind {
    match heading {
        "page" | "sheet" => Kind::Page,
        "value" | "values" | "figure" | "amount" | "filed" => Kind::Value,
        "key" | "keys" | "key 1" | "key 2" | "key 3" | "key 4" | "key1" | "key2" | "key3" | "key4" => {
            Kind::Key
        }
        "source" => Kind::Source,
        "note" | "notes" | "comment" | "comments" | "remark" | "remarks" => Kind::Note,
        "erratum" => Kind::Erratum,
        "reason" => Kind::Reason,
        "label" | "description" | "title" => Kind::Label,
        "unit" | "units" => Kind::Unit,
        "formula" | "shown" | "status" | LAST_YEAR => Kind::Aside,
        _ if LINE_HEADINGS.contains(&heading) => Kind::Aside,
        _ => Kind::Unknown,
    }
}

impl<'g> Column<'g> {
    pub(super) fn unheaded(index: u32, kind: Kind) -> Self {
        let (over, units) = Default::default();
        Self { index, kind, heading: None, name: "".into(), is_own: false, axis: None, over, units }
    }

    fn headed(spot: Spot<'g>, around: Around<'_, 'g>) -> Self {
        let (names, whole) = (around.names, folded(&spot.text()));
        // `Amount (%)` may be the exhibit's, and is the built-in heading only if it is not.
        let is_own = || names.axis_in(spot).is_some() || names.key_in(spot).is_some() || around.is_line(spot);
        let name = if built_in(&whole) != Kind::Unknown || is_own() { whole } else { plain_heading(spot) };
        let mut column = Self { heading: Some(spot), ..Self::unheaded(spot.column(), built_in(&name)) };
        column.name = name.into();
        // A heading may be wrapped over two rows.
        let upper =
            around.above.last().and_then(|strip| strip.get(spot.column())).filter(|upper| !upper.is(spot));
        let wrapped = upper.map(|upper| format!("{} {}", upper.text(), spot.text()));
        let is_wrapped = |text: &String| names.axis(text).is_some() || !names.labelled(text).is_empty();
        if let Some(text) = wrapped.filter(is_wrapped) {
            upper.into_iter().for_each(|upper| column.over.push(upper));
            column.axis = names.axis(&text);
            column.kind = if column.axis.is_some() { Kind::Key } else { Kind::Unknown };
            (column.name, column.is_own) = (text.into(), true);
        } else if let Some(axis) = names.axis_in(spot) {
            let has_its_keys = || around.beneath(spot).is_some_and(|first| names.is_key_on(axis, first));
            if matches!(column.kind, Kind::Unknown | Kind::Key) || has_its_keys() {
                (column.kind, column.axis, column.is_own) = (Kind::Key, Some(axis), true);
            }
        }
        column
    }

    /// Whether its heading is the built-in `word`.
    pub(super) fn is_headed(&self, word: &str) -> bool {
        !self.is_own && self.name == word
    }

    fn is_built_in(&self) -> bool {
        !self.is_own && self.kind != Kind::Unknown
    }

    /// The line that its heading names.
    pub(super) fn line(&self, around: Around<'_, 'g>) -> Option<Cow<'g, str>> {
        let is_wrapped = !self.over.is_empty() && around.names.is_line(around.page, &self.name);
        is_wrapped.then(|| self.name.clone()).or_else(|| around.names.line_in(around.page, self.heading?))
    }
}

/// The columns of a row of headings, with each of the exhibit's lines and keys still `Unknown`.
pub(super) fn by_heading<'g>(spots: &[Spot<'g>], around: Around<'_, 'g>) -> Vec<Column<'g>> {
    let names = around.names;
    let mut columns: Vec<_> = spots.iter().map(|&spot| Column::headed(spot, around)).collect();
    let lists_lines = |column: &Column<'g>| {
        let first = column.heading.and_then(|heading| around.beneath(heading));
        first.is_some_and(|first| {
            around.is_line(first) && (column.index == spots[0].column() || first.count().is_none())
        })
    };
    let may_list_lines =
        |column: &Column<'_>| LINE_HEADINGS.iter().chain(&LABEL_HEADINGS).any(|word| column.is_headed(word));
    // Keys 1, 2 and 3 of an axis called Line look like the lines (1), (2) and (3).
    if columns.iter().any(|column| column.kind == Kind::Value && column.line(around).is_none())
        && !columns.iter().any(may_list_lines)
        && let Some(column) =
            columns.iter_mut().find(|column| LINE_HEADINGS.contains(&&*column.name) && lists_lines(column))
    {
        (column.kind, column.axis, column.is_own) = (Kind::Aside, None, false);
    }
    let has_lines_down = columns.iter().any(|column| {
        let is_corner = column.index == spots[0].column() && column.kind == Kind::Unknown;
        column.is_headed("line") && column.line(around).is_none()
            || (may_list_lines(column) || is_corner && column.line(around).is_none()) && lists_lines(column)
    });
    let has_keys = columns.iter().any(|column| column.kind == Kind::Key);
    let is_unheaded_corner = !has_keys && spots[0].column() > 0 && {
        let stub = around.below.first().and_then(|strip| strip.get(spots[0].column() - 1));
        stub.is_some_and(|stub| around.is_line(stub) && names.key_in(stub).is_none())
    };
    let has_key_heading = columns.iter().any(|column| column.is_built_in() && column.kind == Kind::Key);
    let keyed_axes: Vec<_> = columns.iter().filter_map(|column| column.axis).collect();
    for column in columns.iter_mut().filter(|column| column.is_built_in()) {
        let Some(heading) = column.heading else { continue };
        let has_figures = || around.beneath(heading).is_none_or(Spot::resembles_figure);
        let is_line = !has_lines_down && !is_unheaded_corner && column.line(around).is_some();
        let is_key = || {
            let axes = names.axes_with(&heading.text()).into_iter().filter(|axis| !keyed_axes.contains(axis));
            let has_fellow =
                |axis| spots.iter().any(|&other| !other.is(heading) && names.is_key_on(axis, other));
            !has_key_heading && axes.into_iter().any(has_fellow)
        };
        if (is_line || is_key()) && (column.kind == Kind::Value || has_figures() && !lists_lines(column)) {
            (column.kind, column.is_own) = (Kind::Unknown, true);
        }
    }
    columns
}

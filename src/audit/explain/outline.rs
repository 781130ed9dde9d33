//! An explanation as the rows that the terminal and the web page both show.

use rust_decimal::Decimal;

use super::{Cause, CauseKind, Explanation, Scope};
use crate::audit::FigureChange;
use crate::diagnostic::words::{count, list};
use crate::eval::Figure;
use crate::model::Map;
use crate::value::arithmetic::{add, divide};
use crate::value::{Format, Operator, Value};

/// A memo goes so many levels down, in about so many rows, and leaves closed what is so small a part.
const MEMO_LEVELS: usize = 4;
const MEMO_ROWS: usize = 40;
const MEMO_SHARE: Decimal = Decimal::from_parts(2, 0, 0, false, 2);
/// So many figures are listed one by one, and so many are worth an average.
const FEW_FIGURES: usize = 5;
const AVERAGED_FIGURES: usize = 12;

/// How far the tree is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Memo,
    Levels(usize),
    All,
}

#[derive(Debug, Default)]
pub(crate) struct Row<'e> {
    /// None for rounding.
    pub(crate) cause: Option<&'e Cause>,
    /// The figure or line.
    pub(crate) reference: String,
    /// What it is, such as "new formula".
    pub(crate) remark: Option<String>,
    /// Its line's label, unless the row above has said it.
    pub(crate) label: Option<&'e str>,
    /// Its keys, the old ones first if they differ.
    pub(crate) keys: Vec<&'e str>,
    /// Its old value and its new.
    pub(crate) values: [String; 2],
    /// The values are averages over its keys.
    pub(crate) is_averaged: bool,
    /// As shown. The rows of one level add up as shown.
    pub(crate) effect: Decimal,
    pub(crate) is_restated: bool,
    pub(crate) is_open: bool,
    pub(crate) rows: Vec<Row<'e>>,
}

pub(crate) struct Outline<'e> {
    pub(crate) rows: Vec<Row<'e>>,
    /// How effects are shown.
    pub(crate) format: Format,
    /// By line, the figures that were restated.
    pub(crate) restated: Vec<Vec<&'e FigureChange>>,
}

impl<'e> Outline<'e> {
    pub(crate) fn of(explanation: &'e Explanation) -> Self {
        let opening = explanation.opening;
        let format = explanation.format.with_places((explanation.format.places() + 1).min(12));
        let places = format.places() as i32;
        let mut rows = rows(&explanation.causes, None, shown(explanation.change, places), places);
        let gross = gross(&rows);
        let (mut level, mut listed): (Vec<_>, _) = (rows.iter_mut().collect(), explanation.causes.len());
        for depth in 1.. {
            let is_large = |row: &Row<'_>| self::gross(&row.rows) >= gross * MEMO_SHARE;
            let is_wanted = |row: &Row<'_>| match (opening, row.rows.first().and_then(|row| row.cause)) {
                (Opening::Memo, Some(first)) if first.scope == Scope::Figures => {
                    depth == 1 && row.rows.len() <= FEW_FIGURES + 1
                }
                (Opening::Memo, _) => depth < MEMO_LEVELS && is_large(row),
                (Opening::Levels(levels), _) => depth < levels,
                (Opening::All, _) => true,
            };
            level.retain(|row| !row.rows.is_empty() && is_wanted(row));
            level.sort_by_key(|row| std::cmp::Reverse(self::gross(&row.rows)));
            for row in &mut level {
                let more = row.rows.iter().filter(|row| row.cause.is_some()).count();
                row.is_open = opening != Opening::Memo || listed + more <= MEMO_ROWS;
                listed += if row.is_open { more } else { 0 };
            }
            level = level.into_iter().filter(|row| row.is_open).flat_map(|row| &mut row.rows).collect();
            if level.is_empty() {
                break;
            }
        }
        let mut restated = Map::<_, Vec<_>>::default();
        for change in &explanation.restated {
            restated.entry(change.new.as_ref().map(Figure::line_reference)).or_default().push(change);
        }
        Self { rows, format, restated: restated.into_values().collect() }
    }
}

fn shown(effect: Value, places: i32) -> Decimal {
    effect.rounded(places).unwrap_or(effect).as_number().unwrap_or_default()
}

fn gross(rows: &[Row<'_>]) -> Decimal {
    rows.iter().fold(Decimal::ZERO, |gross, row| gross.saturating_add(row.effect.abs()))
}

/// What is shown must add up too, so a last row of rounding takes what the shown effects leave.
fn rows<'e>(causes: &'e [Cause], parent: Option<&Cause>, whole: Decimal, places: i32) -> Vec<Row<'e>> {
    let causes = causes.iter().filter(|cause| cause.kind != CauseKind::Rounding || cause.figure_count > 0);
    let mut rows: Vec<_> = causes.map(|cause| Row::of(cause, parent, places)).collect();
    let rest = rows.iter().try_fold(whole, |rest, row| add(rest, -row.effect)).unwrap_or_default();
    if parent.is_none_or(|parent| !parent.causes.is_empty() && !rest.is_zero()) {
        rows.push(Row { reference: "rounding".to_owned(), effect: rest, ..Row::default() });
    }
    rows
}

impl<'e> Row<'e> {
    fn of(cause: &'e Cause, parent: Option<&Cause>, places: i32) -> Self {
        let effect = shown(cause.effect, places);
        let (own, others) = cause.figures.split_at(cause.own_figures.min(cause.figures.len()));
        let is_formula =
            matches!(cause.kind, CauseKind::Method | CauseKind::Keys) && cause.scope == Scope::Formula;
        let mut keys: Vec<_> =
            cause.keys.iter().map(String::as_str).filter(|keys| !keys.is_empty()).collect();
        keys.dedup();
        let is_same_line = parent.is_some_and(|parent| parent.cause == cause.cause);
        let mut row = Self {
            cause: Some(cause),
            reference: cause.cause.clone(),
            remark: remark(cause, parent.is_none(), others),
            label: cause.label.as_deref().filter(|_| cause.scope != Scope::Figures && !is_same_line),
            keys,
            effect,
            is_restated: cause.restated && cause.scope != Scope::Figures,
            rows: rows(&cause.causes, Some(cause), effect, places),
            ..Self::default()
        };
        match own {
            _ if is_formula => row.keys.retain(|_| cause.kind == CauseKind::Keys && others.is_empty()),
            [only] => {
                row.values = only.shown();
                if cause.keys[0] == cause.keys[1] || row.keys.len() == 1 {
                    row.reference = only.either().map_or(row.reference, |figure| figure.reference.clone());
                    row.keys.clear();
                }
            }
            // An average says something of years, and nothing of parts or of weights.
            [_, _, ..] if own.len() <= AVERAGED_FIGURES && own.iter().all(FigureChange::is_of_a_period) => {
                row.values = [average(own, |change| &change.old), average(own, |change| &change.new)];
                row.is_averaged = row.values.iter().any(|value| !value.is_empty());
            }
            _ => {}
        }
        row
    }

    /// The figures to list beneath it, where neither it nor its causes give their values.
    pub(crate) fn members(&self) -> &'e [FigureChange] {
        let is_listed = |cause: &&Cause| {
            cause.scope == Scope::Line
                && (2..=FEW_FIGURES).contains(&cause.figure_count)
                && self.values.iter().all(String::is_empty)
                && !(self.is_open && cause.causes.iter().any(|cause| cause.scope == Scope::Figures))
        };
        self.cause.filter(is_listed).map_or(&[], |cause| &cause.figures)
    }

    /// Its old formula and its new, if it is the change from one to the other.
    pub(crate) fn formulas(&self) -> Option<[&'e str; 2]> {
        let is_change =
            |cause: &&Cause| matches!(cause.kind, CauseKind::Method | CauseKind::Added | CauseKind::Removed);
        let cause = self.cause.filter(is_change).filter(|cause| cause.old_formula != cause.new_formula)?;
        Some([&cause.old_formula, &cause.new_formula].map(|formula| formula.as_deref().unwrap_or("an input")))
    }
}

fn remark(cause: &Cause, is_first: bool, others: &[FigureChange]) -> Option<String> {
    let words = match (cause.kind, cause.scope) {
        (CauseKind::Method, Scope::Formula) => "new formula",
        (CauseKind::Method, _) if cause.causes.is_empty() => "new formula",
        (CauseKind::Keys, _) => "other keys",
        (CauseKind::Added, _) => "added",
        (CauseKind::Removed, _) => "removed",
        (CauseKind::Selection, _) => "selected",
        (CauseKind::Rounding, _) => "rounding",
        (CauseKind::Input, Scope::Formula) => "inputs",
        (CauseKind::Override, Scope::Formula) => "overridden",
        (CauseKind::Mixed, _) if cause.causes.is_empty() && !is_first => "not split",
        _ => return None,
    };
    let unpaired = cause.figure_count - cause.own_figures;
    if cause.kind == CauseKind::Keys && unpaired > 0 && !is_first {
        let lone = |change: &FigureChange| {
            Some(format!(
                "{} {}",
                change.either()?.reference,
                if change.new.is_some() { "added" } else { "dropped" }
            ))
        };
        return Some(match others.len() {
            1..=2 if others.len() == unpaired => list(others.iter().filter_map(lone), "and"),
            _ => format!("{} added or dropped", count(unpaired, "figure")),
        });
    }
    let mut lines: Vec<_> =
        others.iter().filter_map(FigureChange::either).map(Figure::line_reference).collect();
    lines.dedup();
    match (lines.len(), cause.kind) {
        (0, _) | (_, CauseKind::Selection | CauseKind::Mixed) => Some(words.to_owned()),
        _ if cause.own_figures == 0 => Some(words.to_owned()),
        (1..=2, _) => Some(format!("{words}, with {}", list(lines, "and"))),
        (many, _) => Some(format!("{words}, with {}", count(many, "line"))),
    }
}

fn average(changes: &[FigureChange], side: fn(&FigureChange) -> &Option<Figure>) -> String {
    let mut values = changes.iter().map(|change| side(change).as_ref()?.value);
    let total = values.try_fold(Value::from(0), |total, value| Operator::Add.apply(total, value?).ok());
    let mean = total.and_then(Value::as_number).filter(|&total| total != Decimal::ONE);
    let format =
        changes.iter().map(|change| change.format).max_by_key(|format| format.places()).unwrap_or_default();
    mean.and_then(|total| divide(total, changes.len().into()).ok())
        .map_or(String::new(), |mean| format.show(mean.into()))
}

impl FigureChange {
    fn is_of_a_period(&self) -> bool {
        let is_period =
            |key: &String| key.parse().is_ok_and(|year: i64| super::keys::period(year.into()).is_some());
        self.either().is_some_and(|figure| matches!(&figure.keys[..], [key] if is_period(key)))
    }
}

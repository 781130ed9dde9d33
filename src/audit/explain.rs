//! Splits the change in a figure among its causes.

use rust_decimal::Decimal;
use serde::Serialize;

use super::leaves::{Leaf, leaves};
use super::matching::Matching;
use super::{FigureChange, shapley};
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Figure, Precision, Rerun, Results};
use crate::model::Map;
use crate::value::Value;
use crate::value::arithmetic::add;

/// Every subset of the causes is evaluated, so they must be few: fewer still in a very large exhibit.
const MOST_CAUSES: u32 = 12;
const MOST_STEPS: usize = 50_000_000;
/// The places to which each part is stated.
const PLACES: i32 = 12;

/// What kind of thing a cause is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseKind {
    /// Inputs or params with other values.
    Input,
    /// A line that is worked out in another way, and so is not followed further.
    Method,
    /// A line whose formula is the same but uses keys that moved on, as a trend period uses the policy year.
    Keys,
    /// A figure that was set in place of its formula.
    Override,
    /// A figure that the actuary selected in place of its formula.
    Selection,
    /// A group with several of these kinds.
    Mixed,
}

/// How causes were put together, because there were too many to take one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Grouping {
    /// They were not.
    None,
    /// One cause for each line.
    Line,
    /// One cause for each page.
    Page,
    /// The lines with the largest effects on their own, and the rest as one.
    Largest,
}

/// One part of a change.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// The figure, line or page, as the new exhibit names it.
    pub cause: String,
    /// Its line's `name`.
    pub name: Option<String>,
    /// Its label.
    pub label: Option<String>,
    /// What kind of cause it is.
    pub kind: CauseKind,
    /// Its line's formula in the old exhibit.
    pub old_formula: Option<String>,
    /// Its line's formula in the new exhibit.
    pub new_formula: Option<String>,
    /// Its share of the change.
    pub effect: Value,
    /// The figures that it stands for.
    pub figures: Vec<FigureChange>,
}

/// Why a figure moved. The effects and the rounding add up to the change exactly.
/// It displays as `tieout diff --explain` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The figure in the old exhibit.
    pub old: Figure,
    /// The figure in the new exhibit.
    pub new: Figure,
    /// New less old.
    pub change: Value,
    /// The causes, largest first.
    pub causes: Vec<Cause>,
    /// The part that comes from rounding along the way.
    pub rounding: Value,
    /// How the causes were grouped.
    pub grouping: Grouping,
    #[serde(skip)]
    pub(crate) format: crate::value::Format,
}

/// Causes by name, each the positions of its leaves.
type Groups = Map<String, Vec<usize>>;

impl Explanation {
    /// Explains the change in one figure, named as the new exhibit names it.
    pub fn of(old: &Results, new: &Results, reference: &str) -> Result<Self, Error> {
        let matching = Matching::of(old, new);
        let end = new.cell_named(reference)?;
        let unmatched = || {
            Diagnostic::error(format!(
                "the old exhibit has no figure that matches {}",
                new.model().reference(end)
            ))
            .help("give the line the same `name` in both exhibits")
            .help_if(matching.old_line(new.model()[end].line).map(|line| {
                format!("its line there has {}", old.model().describe_shape(&old.model()[line].shape))
            }))
        };
        let start = matching.old_cell(end).ok_or_else(unmatched)?;
        let not_numbers = || {
            Diagnostic::error(format!(
                "{reference} is not a number in both exhibits, so its change cannot be split"
            ))
        };
        let whole = FigureChange::of(old, Some(start), new, Some(end));
        let change = whole
            .change
            .and_then(Value::as_number)
            .filter(|_| new.at(end).and_then(Value::as_number).is_some())
            .ok_or_else(not_numbers)?;

        let mut leaves = leaves(&matching, start, end)
            .ok_or_else(|| Diagnostic::error("a change cannot be explained while inputs are missing"))?;
        let mut inputs = new.inputs.clone();
        leaves.iter().for_each(|leaf| inputs.fix(leaf.new, Some(leaf.values[1])));
        leaves.retain(|leaf| leaf.values[0] != leaf.values[1]);
        let rerun = Rerun::new(
            inputs,
            leaves.iter().map(|leaf| leaf.new).collect(),
            Precision::Unrounded,
            &mut Messages::default(),
        )
        .only_for(end);
        let mut space = rerun.workspace();
        // The figure with these leaves at their new values, and the others at their old.
        let mut outcome = |changed: Vec<usize>| {
            let mut settings: Vec<_> = leaves.iter().map(|leaf| leaf.values[0]).collect();
            changed.into_iter().for_each(|leaf| settings[leaf] = leaves[leaf].values[1]);
            rerun.run(&mut space, settings)?.at(end)?.as_number()
        };
        let most =
            (MOST_STEPS / (rerun.size() + leaves.len()).max(1)).max(8).ilog2().min(MOST_CAUSES) as usize;

        let (grouping, groups) = group(new, &leaves, most, &mut outcome);
        let outcomes = (0..1_usize << groups.len()).map(|set| {
            outcome(
                groups
                    .values()
                    .enumerate()
                    .filter(|(index, _)| set >> index & 1 == 1)
                    .flat_map(|(_, group)| group.clone())
                    .collect(),
            )
        });
        let effects = outcomes.collect::<Option<Vec<_>>>().and_then(|outcomes| shapley::shares(&outcomes)).ok_or_else(|| {
            Diagnostic::error(format!("the change in {reference} cannot be split: some mix of the old and new figures has no value")).help("change fewer figures at a time, with --set")
        })?;

        let mut causes: Vec<_> = groups
            .into_iter()
            .zip(effects)
            .map(|((name, members), effect)| {
                matching.cause(name, members.iter().map(|&index| leaves[index]).collect(), effect)
            })
            .collect();
        causes.sort_by_key(|cause| std::cmp::Reverse(cause.effect.as_number().map(|effect| effect.abs())));
        let rounding = causes
            .iter()
            .try_fold(change, |rest, cause| add(rest, -cause.effect.number()?))
            .map_err(|_| not_numbers())?;
        Ok(Self {
            old: old.figure_of(start),
            new: new.figure_of(end),
            change: change.into(),
            causes,
            rounding: rounding.normalize().into(),
            grouping,
            format: whole.format,
        })
    }
}

/// Puts the leaves into at most `most` causes, as finely as that allows.
fn group(
    new: &Results,
    leaves: &[Leaf],
    most: usize,
    outcome: &mut impl FnMut(Vec<usize>) -> Option<Decimal>,
) -> (Grouping, Groups) {
    let model = new.model();
    let by = |name: &dyn Fn(&Leaf) -> String| {
        let mut groups = Groups::default();
        leaves.iter().enumerate().for_each(|(index, leaf)| groups.entry(name(leaf)).or_default().push(index));
        groups.sort_unstable_keys();
        groups
    };
    let line = |leaf: &Leaf| model.line_reference(model[leaf.new].line);
    let figures = by(&|leaf| {
        if matches!(leaf.kind, CauseKind::Method | CauseKind::Keys) {
            line(leaf)
        } else {
            model.reference(leaf.new)
        }
    });
    let (mut lines, pages) =
        (by(&line), by(&|leaf| model.page_name(model[leaf.new].line).unwrap_or("params").to_owned()));
    if figures.len() <= most {
        return (Grouping::None, figures);
    } else if lines.len() <= most {
        return (Grouping::Line, lines);
    } else if (2..=most).contains(&pages.len()) && model.pages.len() > 1 {
        return (Grouping::Page, pages);
    }
    let base = outcome(Vec::new());
    lines.sort_by_cached_key(|_, members| {
        std::cmp::Reverse(
            outcome(members.clone())
                .zip(base)
                .and_then(|(alone, base)| add(alone, -base).ok())
                .map(|effect| effect.abs()),
        )
    });
    let rest = lines.split_off(most - 1);
    lines.insert(format!("{} other lines", rest.len()), rest.into_values().flatten().collect());
    (Grouping::Largest, lines)
}

impl Matching<'_> {
    fn cause(&self, name: String, leaves: Vec<Leaf>, effect: Decimal) -> Cause {
        let line = |leaf: &Leaf| self.new.model()[leaf.new].line;
        let effect =
            Value::from(effect).rounded(PLACES).and_then(Value::number).unwrap_or(effect).normalize();
        let only_line = Some(line(&leaves[0])).filter(|&first| leaves.iter().all(|leaf| line(leaf) == first));
        Cause {
            cause: name,
            name: only_line
                .and_then(|line| self.new.model()[line].details().name.as_ref().map(ToString::to_string)),
            label: only_line.and_then(|line| self.new.label(line)),
            kind: if leaves.iter().all(|leaf| leaf.kind == leaves[0].kind) {
                leaves[0].kind
            } else {
                CauseKind::Mixed
            },
            old_formula: only_line.and_then(|_| self.old.equation(leaves[0].old)),
            new_formula: only_line.and_then(|_| self.new.equation(leaves[0].new)),
            effect: effect.into(),
            figures: leaves
                .iter()
                .map(|leaf| FigureChange::of(self.old, Some(leaf.old), self.new, Some(leaf.new)))
                .collect(),
        }
    }
}

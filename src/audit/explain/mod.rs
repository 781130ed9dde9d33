//! Splits the change in a figure among its causes.
//!
//! The first level is the Shapley values of the `leaves`, where the two exhibits' formulas stop agreeing.
//! Below it, each figure's own change is `split` between its formula and its operands, and the `tree`
//! hands each effect down in those proportions.

mod formula;
mod ground;
mod groups;
mod keys;
mod leaves;
mod outline;
mod restated;
mod shapley;
mod slopes;
mod split;
mod tree;

use serde::Serialize;

use self::leaves::leaves;
pub(crate) use self::outline::{Opening, Outline, Row};
use self::tree::Tree;
use super::FigureChange;
use super::matching::Matching;
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Figure, Precision, Rerun, Results};
use crate::model::CellId;
use crate::value::arithmetic::add;
use crate::value::{Reckoned, Value};

/// Every subset of the causes is evaluated, so they must be few: fewer still in a very large exhibit.
const MOST_CAUSES: u32 = 12;
const MOST_STEPS: usize = 50_000_000;
/// The places to which each part is stated.
const PLACES: i32 = 12;

/// A figure in the old exhibit, and the one that stands for it in the new.
type Pair = [CellId; 2];

/// The same, where one exhibit may lack the figure.
type Either = [Option<CellId>; 2];

fn alone(side: usize, cell: CellId) -> Either {
    [OLD, NEW].map(|own| (own == side).then_some(cell))
}

/// Where each exhibit stands in a [`Pair`], and in whatever else comes in twos.
const OLD: usize = 0;
const NEW: usize = 1;

/// What kind of thing a cause is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseKind {
    /// Inputs or params with other values.
    Input,
    /// A line that is worked out in another way. Among its own causes, the new formula alone.
    Method,
    /// A line whose formula is the same but uses keys that moved on, as a trend period uses the policy year.
    Keys,
    /// A figure that was set in place of its formula.
    Override,
    /// A figure that the actuary selected in place of its formula.
    Selection,
    /// A group with several of these kinds.
    Mixed,
    /// A line that moved for causes of its own.
    Computed,
    /// A line that only the new formula uses.
    Added,
    /// A line that only the old formula uses.
    Removed,
    /// What rounding along the way adds to the other causes.
    Rounding,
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

impl Grouping {
    pub(crate) fn note(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Line => Some("There are too many causes to take one by one, so they are grouped by line."),
            Self::Page => Some("There are too many causes to take one by one, so they are grouped by page."),
            Self::Largest => Some(
                "There are too many causes to take one by one, so they are grouped by line, and the smallest lines together.",
            ),
        }
    }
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
    /// The figures that it stands for. Below the first level, at most the 40 with the largest effects.
    pub figures: Vec<FigureChange>,
    /// How many figures it stands for.
    pub figure_count: usize,
    /// Whether its line has figures among the explanation's `restated`.
    pub restated: bool,
    /// Its own causes, largest first and rounding last. Their effects add up to its own exactly.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<Cause>,
    /// How many of its figures, from the first, are of its own line. The others go with a change of formula.
    #[serde(skip)]
    own_figures: usize,
    /// The keys of its figures in the old exhibit and the new, in words.
    #[serde(skip)]
    keys: [String; 2],
    #[serde(skip)]
    scope: Scope,
}

/// How much of its line a cause stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    /// Figures of the line, or of several lines.
    Line,
    /// Some of the figures of the cause above it.
    Figures,
    /// The line's formula, apart from its operands.
    Formula,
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
    /// Inputs for a year or date that both exhibits have, and to which they give different values.
    pub restated: Vec<FigureChange>,
    #[serde(skip)]
    pub(crate) format: crate::value::Format,
    #[serde(skip)]
    pub(crate) opening: Opening,
}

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
        let unmoved: Vec<_> = leaves.extract_if(.., |leaf| leaf.values[OLD] == leaf.values[NEW]).collect();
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

        let (grouping, groups) = groups::group(new, &leaves, most, &mut outcome);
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

        // How the figure responds to each leaf, which shares a group's effect among its members.
        let ends = [OLD, NEW].map(|side| {
            let space = rerun.run(&mut space, leaves.iter().map(|leaf| leaf.values[side]));
            let value = |cell| space.as_ref()?.at(CellId::new(cell)).map(Reckoned::presumed);
            (0..new.values.len()).map(value).collect::<Vec<_>>()
        });
        let is_followed = |cell: &CellId| !rerun.base.inputs.given.contains_key(cell);
        let slopes = ends.map(|values| {
            (
                NEW,
                slopes::through(
                    new,
                    new.plan().order.iter().rev().copied().filter(is_followed),
                    end,
                    &values,
                ),
            )
        });

        let restated = restated::Restated::under(&matching, [start, end]);
        let mut tree = Tree::new(&matching, &restated, &unmoved);
        for ((name, members), effect) in groups.into_iter().zip(effects) {
            let effect = Value::from(effect).rounded(PLACES).and_then(Value::number).unwrap_or(effect);
            let members: Vec<_> = members.into_iter().map(|index| leaves[index]).collect();
            tree.plant(name, &members, effect.normalize(), &slopes);
        }
        let mut causes = tree.grow();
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
            restated: restated.figures(&matching),
            format: whole.format,
            opening: Opening::Memo,
        })
    }

    /// The figure whose change this explains.
    pub(crate) fn whole(&self) -> FigureChange {
        let (old, new) = (Some(self.old.clone()), Some(self.new.clone()));
        FigureChange { old, new, change: Some(self.change), format: self.format }
    }

    /// Leaves out the causes that lie more than `levels` deep.
    pub(crate) fn prune(&mut self, levels: usize) {
        fn prune(causes: &mut Vec<Cause>, levels: usize) {
            match levels {
                0 => causes.clear(),
                _ => causes.iter_mut().for_each(|cause| prune(&mut cause.causes, levels - 1)),
            }
        }
        prune(&mut self.causes, levels);
    }
}

//! Splits the change in a figure among its causes.

use rust_decimal::Decimal;
use serde::Serialize;

use super::matching::Matching;
use super::{FigureChange, shapley};
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Figure, Precision, Rerun, Results, Status};
use crate::model::{CellId, Map};
use crate::plan::{Term, TermKind};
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
    /// A figure that was set in place of its formula.
    Override,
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
    pub name: String,
    /// Its label.
    pub label: Option<String>,
    /// What kind of cause it is.
    pub kind: CauseKind,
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

/// A figure at which the two exhibits' formulas are followed no further.
#[derive(Clone, Copy)]
struct Leaf {
    old: CellId,
    new: CellId,
    values: [Value; 2],
    kind: CauseKind,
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

        let mut leaves = matching
            .leaves(start, end)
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
        let mut outcome = |is_new: &[bool]| {
            let settings = leaves.iter().zip(is_new).map(|(leaf, &is_new)| leaf.values[usize::from(is_new)]);
            rerun.run(&mut space, settings)?[end.index()]?.as_number()
        };
        let most =
            (MOST_STEPS / (rerun.size() + leaves.len()).max(1)).max(8).ilog2().min(MOST_CAUSES) as usize;
        let mut with = |groups: &mut dyn Iterator<Item = &Vec<usize>>| {
            let mut is_new = vec![false; leaves.len()];
            groups.flatten().for_each(|&leaf| is_new[leaf] = true);
            outcome(&is_new)
        };
        let (grouping, groups) = group(new, &leaves, most, &mut with);
        let outcomes = (0..1_usize << groups.len()).map(|set| {
            with(
                &mut groups
                    .values()
                    .enumerate()
                    .filter(|(index, _)| set >> index & 1 == 1)
                    .map(|(_, group)| group),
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
    outcome: &mut dyn FnMut(&mut dyn Iterator<Item = &Vec<usize>>) -> Option<Decimal>,
) -> (Grouping, Groups) {
    let model = new.model();
    let by = |name: &dyn Fn(&Leaf) -> String| {
        let mut groups = Groups::default();
        leaves.iter().enumerate().for_each(|(index, leaf)| groups.entry(name(leaf)).or_default().push(index));
        groups.sort_unstable_keys();
        groups
    };
    let line = |leaf: &Leaf| model.line_reference(model[leaf.new].line);
    let figures =
        by(&|leaf| if leaf.kind == CauseKind::Method { line(leaf) } else { model.reference(leaf.new) });
    let (mut lines, pages) =
        (by(&line), by(&|leaf| model.page_name(model[leaf.new].line).unwrap_or("params").to_owned()));
    if figures.len() <= most {
        return (Grouping::None, figures);
    } else if lines.len() <= most {
        return (Grouping::Line, lines);
    } else if (2..=most).contains(&pages.len()) && model.pages.len() > 1 {
        return (Grouping::Page, pages);
    }
    let base = outcome(&mut std::iter::empty());
    lines.sort_by_cached_key(|_, members| {
        std::cmp::Reverse(
            outcome(&mut std::iter::once(members))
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
    /// Follows both exhibits' formulas back from a figure for as long as they agree.
    fn leaves(&self, old: CellId, new: CellId) -> Option<Vec<Leaf>> {
        let mut paired: Map<CellId, CellId> = [(new, old)].into_iter().collect();
        let (mut leaves, mut done) = (Vec::new(), 0);
        while let Some((&new, &old)) = paired.get_index(done) {
            done += 1;
            let (before, terms) = (paired.len(), self.old.live_formula(old).zip(self.new.live_formula(new)));
            if terms.is_some_and(|(old, new)| self.agree(old, new, &mut paired)) {
                continue;
            }
            paired.truncate(before);
            let statuses = [self.old.status(old), self.new.status(new)];
            let kind = match () {
                () if statuses.contains(&Status::Overridden) => CauseKind::Override,
                () if self.old.live_formula(old).is_none() && self.new.live_formula(new).is_none() => {
                    CauseKind::Input
                }
                () => CauseKind::Method,
            };
            leaves.push(Leaf { old, new, values: [self.old.at(old)?, self.new.at(new)?], kind });
        }
        leaves.sort_by_key(|leaf| leaf.new);
        Some(leaves)
    }

    /// Whether two terms do the same to matching figures, which it pairs. Policy years may have moved on.
    fn agree(&self, old: &Term, new: &Term, paired: &mut Map<CellId, CellId>) -> bool {
        let mut all = |old: &mut dyn Iterator<Item = &Term>, new: &mut dyn Iterator<Item = &Term>| loop {
            match (old.next(), new.next()) {
                (Some(old), Some(new)) if self.agree(old, new, paired) => {}
                (old, new) => return old.is_none() && new.is_none(),
            }
        };
        match (&old.kind, &new.kind) {
            (TermKind::Literal(a) | TermKind::Key(a), TermKind::Literal(b) | TermKind::Key(b)) => a == b,
            (TermKind::Negate(a), TermKind::Negate(b)) => self.agree(a, b, paired),
            (TermKind::Chain(a), TermKind::Chain(b)) => {
                a.operators().eq(b.operators()) && all(&mut a.operands(), &mut b.operands())
            }
            (TermKind::Call(a), TermKind::Call(b)) => {
                a.function.name == b.function.name && all(&mut a.arguments.iter(), &mut b.arguments.iter())
            }
            (TermKind::Series(a), TermKind::Series(b)) => {
                a.drops_extremes == b.drops_extremes && all(&mut a.points.iter(), &mut b.points.iter())
            }
            (&TermKind::Cell(a), &TermKind::Cell(b)) => {
                let words = |results: &Results, cell| {
                    let keys = results.model().position(cell);
                    let is_word =
                        |&(axis, key): &(_, u32)| results.model().frame[axis].key_value(key).is_none();
                    keys.iter()
                        .filter(is_word)
                        .map(|(axis, key)| results.model().frame[axis].key_name(key).to_owned())
                        .collect::<Vec<_>>()
                };
                let is_match = self.old_line(self.new.model()[b].line) == Some(self.old.model()[a].line)
                    && words(self.old, a) == words(self.new, b);
                is_match && *paired.entry(b).or_insert(a) == a
            }
            _ => false,
        }
    }

    fn cause(&self, name: String, leaves: Vec<Leaf>, effect: Decimal) -> Cause {
        let line = |leaf: &Leaf| self.new.model()[leaf.new].line;
        let effect =
            Value::from(effect).rounded(PLACES).and_then(Value::number).unwrap_or(effect).normalize();
        Cause {
            name,
            label: self
                .new
                .label(line(&leaves[0]))
                .filter(|_| leaves.iter().all(|leaf| line(leaf) == line(&leaves[0]))),
            kind: if leaves.iter().all(|leaf| leaf.kind == leaves[0].kind) {
                leaves[0].kind
            } else {
                CauseKind::Mixed
            },
            effect: effect.into(),
            figures: leaves
                .iter()
                .map(|leaf| FigureChange::of(self.old, Some(leaf.old), self.new, Some(leaf.new)))
                .collect(),
        }
    }
}

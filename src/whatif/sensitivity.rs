//! Ranks the inputs by their effect on one figure.

use std::ops::Range;

use rayon::prelude::*;
use rust_decimal::Decimal;
use serde::Serialize;

use crate::diagnostic::words::count;
use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Figure, Precision, Rerun, Results, Workspace};
use crate::model::{CellId, Role};
use crate::value::arithmetic::{add, multiply};
use crate::value::{Format, Value};

/// The places to which an effect is stated.
const PLACES: i32 = 12;

/// What is moved at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moving {
    Figures,
    Lines,
}

/// What moving one input does to the figure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Effect {
    /// The input.
    #[serde(flatten)]
    pub input: Figure,
    /// The change in the figure when the input is lowered by the step. None if it then has no value.
    pub down: Option<Value>,
    /// The change when the input is raised by the step.
    pub up: Option<Value>,
}

impl Effect {
    pub(crate) fn size(&self) -> Decimal {
        [self.down, self.up]
            .into_iter()
            .flatten()
            .filter_map(Value::as_number)
            .map(|change| change.abs())
            .max()
            .unwrap_or_default()
    }
}

/// The inputs that a figure rests on, ranked. It displays as `tieout sensitivity` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The figure, as filed.
    pub figure: Figure,
    /// The figure with all rounding off, from which the effects are measured.
    pub unrounded: Value,
    /// The share of its own size by which each input was moved.
    pub step: Value,
    /// The effects, largest first.
    pub effects: Vec<Effect>,
    #[serde(skip)]
    pub(crate) format: Format,
}

impl Results {
    /// Moves each input that a figure rests on down and up by `step` of its size, such as 0.01.
    ///
    /// All rounding is off meanwhile, so that no step of it hides or exaggerates an effect.
    /// Requirements are not applied, since one weight cannot move alone and still satisfy them.
    pub fn sensitivity(&self, reference: &str, step: Decimal) -> Result<Sensitivity, Error> {
        self.ranked(reference, step, Moving::Figures, &|_| {})
    }

    /// The same, moving all the inputs of a line together. A line with keys then has an effect
    /// whose `input` has the line's reference, and no keys or value.
    pub fn sensitivity_by_line(&self, reference: &str, step: Decimal) -> Result<Sensitivity, Error> {
        self.ranked(reference, step, Moving::Lines, &|_| {})
    }

    /// `progress` is told, as each move is done, how many there are in all.
    pub(crate) fn ranked(
        &self,
        reference: &str,
        step: Decimal,
        moving: Moving,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Sensitivity, Error> {
        if step <= Decimal::ZERO || step > Decimal::ONE {
            return Err(Diagnostic::error("the step must be above 0% and at most 100%")
                .help("write it like 1% or 0.01")
                .into());
        }
        let end = self.cell_named(reference)?;
        let is_needed = self.plan().feeding(&[end], |cell| self.inputs.given.contains_key(&cell));
        let number = |cell: CellId| Some((cell, self.inputs.typed(cell)?.value.as_number()?));
        let mut moved: Vec<_> = self
            .inputs
            .given
            .keys()
            .filter(|&&cell| is_needed[cell.index()] && self.model().role(cell) != Role::Param)
            .filter_map(|&cell| number(cell))
            .collect();
        moved.sort_unstable();
        let rerun = Rerun::new(
            self.inputs.clone(),
            moved.iter().map(|(cell, _)| *cell).collect(),
            Precision::Unrounded,
            &mut Messages::default(),
        )
        .only_for(end);
        let outcome = |space: &mut Workspace, changed: Range<usize>, step: Decimal| {
            let setting = |(index, &(_, value)): (usize, &(CellId, Decimal))| {
                let value = if changed.contains(&index) {
                    add(value, multiply(value.abs(), step).ok()?).ok()?
                } else {
                    value
                };
                Some(Value::from(value))
            };
            let settings = moved.iter().enumerate().map(setting).collect::<Option<Vec<_>>>()?;
            rerun.run(space, settings)?.at(end)?.as_number()
        };
        let unrounded = outcome(&mut rerun.workspace(), 0..0, Decimal::ZERO).ok_or_else(|| {
            Diagnostic::error(format!(
                "{reference} is not a number once rounding is off, so its inputs cannot be ranked"
            ))
        })?;
        let model = self.model();
        let together = moved.chunk_by(|a, b| moving == Moving::Lines && model[a.0].line == model[b.0].line);
        let groups: Vec<_> = together
            .scan(0, |start, group| Some(std::mem::replace(start, *start + group.len())..*start))
            .collect();
        let effect = |space: &mut Workspace, group: &Range<usize>| {
            let [down, up] = [-step, step].map(|step| {
                let change = add(outcome(space, group.clone(), step)?, -unrounded).ok()?;
                Some(Value::from(change).rounded(PLACES).ok()?.as_number()?.normalize().into())
            });
            progress(groups.len());
            let (cell, mut input) = (moved[group.start].0, self.figure_of(moved[group.start].0));
            if moving == Moving::Lines && !input.keys.is_empty() {
                let (reference, shown) =
                    (model.line_reference(model[cell].line), count(group.len(), "figure"));
                input = Figure { reference, keys: Vec::new(), value: None, shown, ..input };
            }
            Effect { input, down, up }
        };
        let mut effects: Vec<_> = groups.par_iter().map_init(|| rerun.workspace(), effect).collect();
        effects.sort_by_key(|effect| std::cmp::Reverse(effect.size()));
        Ok(Sensitivity {
            figure: self.figure_of(end),
            unrounded: unrounded.into(),
            step: step.into(),
            effects,
            format: self.format(end),
        })
    }
}

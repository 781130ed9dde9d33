//! Ranks the inputs by their effect on one figure.

use rayon::prelude::*;
use rust_decimal::Decimal;
use serde::Serialize;

use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::eval::{Figure, Precision, Rerun, Results, Workspace};
use crate::model::{CellId, Role};
use crate::value::arithmetic::{add, multiply};
use crate::value::{Format, Value};

/// The places to which an effect is stated.
const PLACES: i32 = 12;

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
        let outcome = |space: &mut Workspace, change: Option<(CellId, Decimal)>| {
            let settings = moved.iter().map(|&(cell, value)| {
                change.filter(|(changed, _)| *changed == cell).map_or(value, |(_, value)| value).into()
            });
            rerun.run(space, settings)?.at(end)?.as_number()
        };
        let unrounded = outcome(&mut rerun.workspace(), None).ok_or_else(|| {
            Diagnostic::error(format!(
                "{reference} is not a number once rounding is off, so its inputs cannot be ranked"
            ))
        })?;
        let effect = |space: &mut Workspace, &(cell, value): &(CellId, Decimal)| {
            let [down, up] = [-step, step].map(|step| {
                let outcome =
                    outcome(space, Some((cell, add(value, multiply(value.abs(), step).ok()?).ok()?)))?;
                Some(
                    Value::from(add(outcome, -unrounded).ok()?)
                        .rounded(PLACES)
                        .ok()?
                        .as_number()?
                        .normalize()
                        .into(),
                )
            });
            Effect { input: self.figure_of(cell), down, up }
        };
        let mut effects: Vec<_> = moved.par_iter().map_init(|| rerun.workspace(), effect).collect();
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

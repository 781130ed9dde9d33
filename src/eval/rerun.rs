//! Evaluates an exhibit again and again with a few cells changed, doing only the work that they affect.

use super::{Machine, Precision, Results};
use crate::diagnostic::Messages;
use crate::figures::{Given, Inputs, Reading};
use crate::model::CellId;
use crate::plan::Term;
use crate::value::{Reckoned, Value};

#[derive(Debug)]
pub(crate) struct Rerun {
    /// All that does not depend on the varied cells.
    pub(crate) base: Results,
    pub(crate) varied: Vec<CellId>,
    /// By cell, whether it depends on a varied one.
    pub(crate) is_affected: Vec<bool>,
    steps: Vec<CellId>,
    precision: Precision,
}

/// One thread's values and scratch space.
#[derive(Debug)]
pub(crate) struct Workspace {
    machine: Machine,
    values: Vec<Option<Reckoned>>,
}

impl Workspace {
    pub(crate) fn at(&self, cell: CellId) -> Option<Value> {
        self.values[cell.index()].map(Reckoned::value)
    }

    pub(crate) fn term(&mut self, term: &Term) -> Option<Value> {
        self.machine.cautions.clear();
        self.machine.term(term, &self.values)
    }
}

impl Inputs {
    /// Gives a cell a value of the program's own making, or none.
    pub(crate) fn fix(&mut self, cell: CellId, value: Option<Value>) {
        let place = self
            .given
            .get(&cell)
            .map_or_else(|| (&self.plan.model.definition_of(cell).text).into(), |given| given.place.clone());
        let reading = value
            .map_or(Reading::Refused, |value| Reading::Figure(crate::value::spelling::Typed::plain(value)));
        self.given.insert(cell, Given { reading, place, is_carried: false, remarks: None });
    }
}

impl Rerun {
    /// `messages` gets the failures that no value of the varied cells can mend.
    pub(crate) fn new(
        mut inputs: Inputs,
        varied: Vec<CellId>,
        precision: Precision,
        messages: &mut Messages,
    ) -> Self {
        varied.iter().for_each(|&cell| inputs.fix(cell, None));
        let is_given = |cell: CellId| inputs.given.contains_key(&cell);
        let is_affected = inputs.plan.reached_from(&varied, is_given);
        let steps = inputs
            .plan
            .order
            .iter()
            .copied()
            .filter(|&cell| is_affected[cell.index()] && !is_given(cell))
            .collect();
        Self { base: inputs.compute(precision, messages), varied, is_affected, steps, precision }
    }

    /// Leaves out the work that `end` does not need.
    pub(crate) fn only_for(mut self, end: CellId) -> Self {
        let is_needed = self.base.plan().feeding(&[end], |cell| self.base.inputs.given.contains_key(&cell));
        self.steps.retain(|cell| is_needed[cell.index()]);
        self
    }

    pub(crate) fn size(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace { machine: Machine::new(self.precision), values: self.base.values.clone() }
    }

    /// Every value, given one for each varied cell; or nothing if some cell then fails.
    pub(crate) fn run<'w>(
        &self,
        space: &'w mut Workspace,
        settings: impl IntoIterator<Item = Value>,
    ) -> Option<&'w mut Workspace> {
        let plan = self.base.plan();
        for (&cell, value) in self.varied.iter().zip(settings) {
            space.values[cell.index()] = Some(space.machine.given(plan, cell, value));
        }
        for &cell in &self.steps {
            let value = space.machine.cell(plan, cell, &space.values);
            // A working may stand in a branch that is not taken, so only its readers can fail.
            space.values[cell.index()] =
                if value.is_none() && plan.model.is_working(cell) { None } else { Some(value?) };
        }
        Some(space)
    }
}

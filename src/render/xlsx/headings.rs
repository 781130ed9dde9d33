//! The headings that hold a key, so that formulas can read it from there.

use foldhash::{HashMap, HashSet};

use super::addresses::{Address, Way};
use crate::eval::joined;
use crate::model::{Axis, AxisId, CellId, Model};
use crate::render::layout::Heading;
use crate::value::Value;

pub(super) const LABEL_COLUMN: u16 = 1;
/// A row that is headed by a key has no formula to print, so its group stands there.
pub(super) const GROUP_COLUMN: u16 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) axis: AxisId,
    pub(super) key: u32,
    pub(super) at: Address,
    /// The way in which the axis' keys run from there.
    pub(super) way: Way,
}

/// The number or date that a key's heading holds. One that would print otherwise, such as 0005, stays text.
pub(super) fn as_number(axis: &Axis, key: u32) -> Option<Value> {
    let prints_alike = |value: &Value| {
        let plain = value.as_number().map_or(*value, |number| number.normalize().into());
        plain.to_string() == axis.key_label(key) && axis.key_label(key).len() < 15
    };
    axis.key_value(key).filter(prints_alike)
}

#[derive(Default)]
pub(super) struct Headings {
    keys: HashMap<Address, Key>,
    /// For a sheet's row of figures, the row of its columns' headings.
    tops: HashMap<(usize, u32), u32>,
    down_the_side: HashSet<AxisId>,
}

impl Headings {
    /// Notes which of a figure's keys the headings of its row and its column are.
    pub(super) fn enter(
        &mut self,
        model: &Model,
        cell: CellId,
        at: Address,
        side: &Heading<'_>,
        top: Option<(u32, &Heading<'_>)>,
    ) {
        self.tops.extend(top.map(|(row, _)| ((at.sheet, at.row), row)));
        let side = (Address { column: LABEL_COLUMN, ..at }, side, Way::Down);
        let top = top.map(|(row, heading)| (Address { row, ..at }, heading, Way::Across));
        let mut taken = None;
        for (at, heading, way) in [side].into_iter().chain(top) {
            if let Some(known) = self.keys.get(&at) {
                taken = Some(known.axis);
                continue;
            }
            let (label, position) = (joined(&heading.marked_label()), model.position(cell));
            let is_named = |&(axis, key): &(AxisId, u32)| {
                Some(axis) != taken && model.frame[axis].key_label(key) == label
            };
            let Some((axis, key)) = position.iter().find(is_named).filter(|_| heading.formula.is_empty())
            else {
                continue;
            };
            taken = Some(axis);
            self.keys.insert(at, Key { axis, key, at, way });
            if way == Way::Down {
                self.down_the_side.insert(axis);
                let at = Address { column: GROUP_COLUMN, ..at };
                let group = grouping(model, axis)
                    .and_then(|axis| Some(Key { axis, key: group_of(model, axis, key)?, at, way }));
                self.keys.extend(group.map(|group| (at, group)));
            }
        }
    }

    /// The key that a cell holds.
    pub(super) fn at(&self, at: Address) -> Option<Key> {
        self.keys.get(&at).copied()
    }

    /// The keys that head a figure: its column's, its row's, and its row's group.
    pub(super) fn of(&self, figure: Address) -> impl Iterator<Item = Key> + use<> {
        let top = self.tops.get(&(figure.sheet, figure.row)).map(|&row| Address { row, ..figure });
        let [side, group] = [LABEL_COLUMN, GROUP_COLUMN].map(|column| Some(Address { column, ..figure }));
        [top, side, group].map(|at| self.at(at?)).into_iter().flatten()
    }

    pub(super) fn runs_down(&self, axis: AxisId) -> bool {
        self.down_the_side.contains(&axis)
    }
}

/// The first axis that groups another's keys.
fn grouping(model: &Model, members: AxisId) -> Option<AxisId> {
    let groups = |axis: &Axis| axis.groups.as_ref().is_some_and(|groups| groups.axis == members);
    model.frame.axes.iter().position(groups).map(AxisId::new)
}

fn group_of(model: &Model, groups: AxisId, member: u32) -> Option<u32> {
    model.frame[groups].groups.as_ref()?.of_member.get(member as usize).copied()
}

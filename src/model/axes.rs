//! An axis: the keys that lines can have, in order.

use std::ops::{Index, Range};

use super::data::{Named, key_text, key_value};
use super::{Frame, Map, id};
use crate::diagnostic::words::{abridged, commas, did_you_mean, folded};
use crate::diagnostic::{Built, Diagnostic, Place};
use crate::source::grid::GridCell;
use crate::syntax::Name;
use crate::value::Value;

id!(AxisId: Frame.axes -> Axis);

/// How the keys of one axis group those of another.
#[derive(Clone, Debug)]
pub(crate) struct Groups {
    pub(crate) axis: AxisId,
    /// By member.
    pub(crate) of_member: Vec<u32>,
    /// By group.
    pub(crate) members: Vec<Vec<u32>>,
}

impl Groups {
    pub(super) fn new(axis: AxisId, of_member: Vec<u32>, groups: usize) -> Self {
        let mut members = vec![Vec::new(); groups];
        (0..).zip(&of_member).for_each(|(member, &group)| members[group as usize].push(member));
        Self { axis, of_member, members }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub(crate) name: Name,
    pub(crate) title: Option<String>,
    /// Each key as typed, with its value if it is a number or a date.
    keys: Map<Name, Option<Value>>,
    /// How the keys print, if not as typed.
    pub(super) labels: Vec<String>,
    /// The heading of its column in a data file, if the exhibit names one.
    pub(super) column: Option<String>,
    /// The data file that the axis itself names.
    pub(super) file: Option<Named>,
    pub(crate) groups: Option<Groups>,
    /// In a used exhibit, the first axis with the same name. Their keys are matched by name.
    pub(super) same_as: Option<AxisId>,
    has_total: bool,
    by_value: std::sync::OnceLock<foldhash::HashMap<Value, u32>>,
    by_folded_name: std::sync::OnceLock<foldhash::HashMap<String, u32>>,
}

impl Axis {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a key, unless the axis has it already.
    pub(super) fn push(&mut self, name: Name, value: Option<Value>) -> bool {
        self.keys.insert(name, value).is_none()
    }

    pub(super) fn reserve(&mut self, keys: usize) {
        self.keys.reserve(keys);
    }

    /// The key with this name, however its letters and spaces are typed, which is added if there is none.
    pub(super) fn add_unless_alike(&mut self, name: Name) -> u32 {
        let alike = || self.key_names().take(1000).position(|own| folded(own) == folded(&name));
        let known = self.keys.get_index_of(&name).or_else(alike);
        known.unwrap_or_else(|| self.keys.insert_full(name.clone(), key_value(&name)).0) as u32
    }

    /// The same keys and labels, as a new axis.
    pub(super) fn without_total(&self) -> Self {
        let keys = self.keys.iter().take(self.plain_keys().len()).map(|(name, value)| (name.clone(), *value));
        Self {
            keys: keys.collect(),
            labels: self.labels.clone(),
            title: self.title.clone(),
            ..Self::new(&self.name)
        }
    }

    /// What its column in a data file may be headed.
    pub(super) fn headings(&self) -> Vec<&str> {
        self.column.as_deref().map_or_else(|| vec![&self.name, self.heading()], |column| vec![column])
    }

    pub(super) fn key_in_file(&self, cell: &GridCell) -> Built<u32> {
        self.key_given(&key_text(cell), &cell.place)
    }

    /// The key that a data file gives.
    pub(super) fn key_given(&self, text: &str, place: &Place) -> Built<u32> {
        self.key_spelled(text).ok_or_else(|| {
            let near = did_you_mean(text, self.key_names()).filter(|_| key_value(text).is_none());
            let error = Diagnostic::error(format!("the axis `{}` has no key {}", self.name, abridged(text)));
            error.at(place).help(format!("its keys are {}", self.describe_all())).help_if(near)
        })
    }

    pub(super) fn push_total(&mut self, name: Name) -> bool {
        self.has_total = true;
        self.push(name, None)
    }

    /// The keys without the total.
    pub(crate) fn plain_keys(&self) -> Range<u32> {
        0..self.keys.len() as u32 - u32::from(self.has_total)
    }

    pub(crate) fn total(&self) -> Option<u32> {
        self.has_total.then(|| self.keys.len() as u32 - 1)
    }

    pub(crate) fn key_names(&self) -> impl Iterator<Item = &str> {
        self.keys.keys().map(Name::as_str)
    }

    pub(crate) fn key_name(&self, key: u32) -> &str {
        self.keys.get_index(key as usize).map_or("", |(name, _)| name)
    }

    pub(crate) fn key_label(&self, key: u32) -> &str {
        self.labels.get(key as usize).map_or_else(|| self.key_name(key), String::as_str)
    }

    pub(crate) fn key_value(&self, key: u32) -> Option<Value> {
        self.keys.get_index(key as usize).and_then(|(_, value)| *value)
    }

    pub(crate) fn key_named(&self, name: &str) -> Option<u32> {
        self.keys.get_index_of(name).map(|index| index as u32)
    }

    pub(crate) fn key_valued(&self, value: Value) -> Option<u32> {
        let index = || self.plain_keys().rev().filter_map(|key| Some((self.key_value(key)?, key))).collect();
        self.by_value.get_or_init(index).get(&value).copied()
    }

    /// A key as a file of figures may spell it: in another letter case, as it prints, or as the
    /// number or date that Excel has made of it.
    pub(crate) fn key_spelled(&self, text: &str) -> Option<u32> {
        let index = || {
            let keys = (0..self.keys.len() as u32).rev();
            let labels = keys.clone().map(|key| (folded(self.key_label(key)), key));
            labels.chain(keys.map(|key| (folded(self.key_name(key)), key))).collect()
        };
        self.key_named(text)
            .or_else(|| self.by_folded_name.get_or_init(index).get(&folded(text)).copied())
            .or_else(|| self.key_valued(crate::value::spelling::read(text, Default::default())?.value))
    }

    pub(crate) fn heading(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.name)
    }

    /// Keys in a few words: "2007 - 2008, 2011 - 2015" when `dash` is " - ".
    pub(crate) fn describe(&self, keys: &[u32], dash: &str) -> String {
        let number = |key: u32| self.key_value(key).and_then(Value::as_integer);
        let follows =
            |a: &u32, b: &u32| number(*a).zip(number(*b)).is_some_and(|(a, b)| a.checked_add(1) == Some(b));
        let runs = keys.chunk_by(follows).map(|run| match run {
            [first, .., last] => format!("{}{dash}{}", self.key_name(*first), self.key_name(*last)),
            _ => self.key_name(run[0]).to_owned(),
        });
        commas(runs)
    }

    pub(crate) fn describe_all(&self) -> String {
        self.describe(&(0..self.keys.len() as u32).collect::<Vec<_>>(), " to ")
    }
}

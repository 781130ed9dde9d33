//! Which keys a line has.

use std::sync::Arc;

use smallvec::SmallVec;

use super::AxisId;
use crate::limits;

/// One key on each of some axes. A key is its place on its axis.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position(SmallVec<[(AxisId, u32); 2]>);

impl Position {
    pub(crate) fn get(&self, axis: AxisId) -> Option<u32> {
        self.iter().find(|(own, _)| *own == axis).map(|(_, key)| key)
    }

    pub(crate) fn set(&mut self, axis: AxisId, key: u32) {
        match self.0.iter_mut().find(|(own, _)| *own == axis) {
            Some(entry) => entry.1 = key,
            None => self.0.push((axis, key)),
        }
    }

    pub(crate) fn with(&self, axis: AxisId, key: u32) -> Self {
        let mut moved = Self(SmallVec::from_slice(&self.0));
        moved.set(axis, key);
        moved
    }

    /// Its own keys, and those of `context` on any other axes.
    pub(crate) fn within(mut self, context: &Self) -> Self {
        for (axis, key) in context.iter() {
            self.set(axis, self.get(axis).unwrap_or(key));
        }
        self
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (AxisId, u32)> {
        self.0.iter().copied()
    }
}

impl FromIterator<(AxisId, u32)> for Position {
    fn from_iter<I: IntoIterator<Item = (AxisId, u32)>>(keys: I) -> Self {
        Self(keys.into_iter().collect())
    }
}

type Keys = [u32; limits::LINE_AXES];

/// A set of positions over the same axes, in the axes' order. Without axes it is a single figure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape(Option<Arc<Keyed>>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Keyed {
    axes: Vec<AxisId>,
    keys: Vec<Keys>,
}

impl Keyed {
    #[inline]
    fn position(&self, keys: Keys) -> Position {
        match self.axes[..] {
            [axis] => Position(SmallVec::from_buf_and_len([(axis, keys[0]); 2], 1)),
            _ => self.axes.iter().copied().zip(keys).collect(),
        }
    }
}

#[inline]
fn keys_on(axes: &[AxisId], position: &Position) -> Option<Keys> {
    let mut keys = Keys::default();
    for (key, &axis) in keys.iter_mut().zip(axes) {
        *key = position.get(axis)?;
    }
    Some(keys)
}

impl Shape {
    /// The positions as seen on `axes` alone.
    pub(crate) fn new(axes: &[AxisId], positions: impl Iterator<Item = Position>) -> Self {
        if axes.is_empty() {
            return Self(None);
        }
        let mut keys: Vec<Keys> = positions.filter_map(|position| keys_on(axes, &position)).collect();
        keys.sort_unstable();
        keys.dedup();
        Self(Some(Arc::new(Keyed { axes: axes.to_vec(), keys })))
    }

    pub(crate) fn along(axis: AxisId, keys: impl IntoIterator<Item = u32>) -> Self {
        Self::new(&[axis], keys.into_iter().map(|key| Position::default().with(axis, key)))
    }

    pub(crate) fn axes(&self) -> &[AxisId] {
        self.0.as_ref().map_or(&[], |keyed| &keyed.axes)
    }

    pub(crate) fn is_single(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(1, |keyed| keyed.keys.len())
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        self.0.as_ref().map_or_else(Position::default, |keyed| keyed.position(keyed.keys[offset]))
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        (0..self.len()).map(|offset| self.position(offset))
    }

    /// The offset of the cell at `position`, which may have further axes.
    pub(crate) fn find(&self, position: &Position) -> Option<usize> {
        let Some(keyed) = &self.0 else { return Some(0) };
        let keys = keys_on(&keyed.axes, position)?;
        // Along one axis with no gaps, a key says where it is.
        let guess = keys[0].wrapping_sub(keyed.keys.first()?[0]) as usize;
        if keyed.keys.get(guess) == Some(&keys) { Some(guess) } else { keyed.keys.binary_search(&keys).ok() }
    }

    /// The keys that it has on `axis`, where its other axes are at `position`.
    pub(crate) fn keys_along(&self, axis: AxisId, position: &Position) -> Vec<u32> {
        let Some(keyed) = &self.0 else { return Vec::new() };
        let (Some(index), Some(wanted)) =
            (keyed.axes.iter().position(|&own| own == axis), keys_on(&keyed.axes, &position.with(axis, 0)))
        else {
            return Vec::new();
        };
        let start = keyed.keys.partition_point(|keys| keys[..index] < wanted[..index]);
        let block = keyed.keys[start..].iter().take_while(|keys| keys[..index] == wanted[..index]);
        block.filter(|keys| keys[index + 1..] == wanted[index + 1..]).map(|keys| keys[index]).collect()
    }

    pub(crate) fn filtered(&self, mut keep: impl FnMut(&Position) -> bool) -> Self {
        Self(self.0.as_ref().map(|own| {
            let mut keys = own.keys.clone();
            keys.retain(|&keys| keep(&own.position(keys)));
            // Lines that have the same keys hold them once.
            if keys.len() == own.keys.len() {
                Arc::clone(own)
            } else {
                Arc::new(Keyed { axes: own.axes.clone(), keys })
            }
        }))
    }

    /// Whether its keys along its last axis have no gaps.
    pub(crate) fn is_unbroken(&self) -> bool {
        let Some(keyed) = &self.0 else { return true };
        let last = keyed.axes.len() - 1;
        keyed
            .keys
            .windows(2)
            .all(|pair| pair[0][..last] != pair[1][..last] || pair[0][last] + 1 == pair[1][last])
    }
}

//! A call's evaluated arguments, and the points that are dropped from them.

use std::cmp::Ordering;

use crate::value::{Fault, Number, Reckoned, Value};

/// A call's evaluated arguments, end to end. A point that was dropped from a series is `None`.
pub(crate) struct Arguments<'a, V = Value> {
    pub(crate) values: &'a [Option<V>],
    /// Where each argument ends in `values`.
    pub(crate) ends: &'a [u32],
}

/// Arguments with their noise, as a function's rule is given them.
pub(crate) type Operands<'a> = Arguments<'a, Reckoned>;

impl Operands<'_> {
    pub(crate) fn series(&self, index: usize) -> &[Option<Reckoned>] {
        let start =
            index.checked_sub(1).and_then(|before| self.ends.get(before)).map_or(0, |&end| end as usize);
        self.ends.get(index).map_or(&[], |&end| &self.values[start..end as usize])
    }

    pub(super) fn optional(&self, index: usize) -> Option<Reckoned> {
        self.series(index).first().copied().flatten()
    }

    pub(super) fn value(&self, index: usize) -> Result<Reckoned, Fault> {
        self.optional(index).ok_or(Fault::NoValues)
    }

    pub(super) fn number(&self, index: usize) -> Result<Number, Fault> {
        self.value(index)?.number()
    }

    pub(super) fn pooled(&self) -> impl Iterator<Item = Reckoned> {
        self.values.iter().flatten().copied()
    }

    /// Lends out the arguments from the one at `index` on.
    pub(super) fn from<T>(&self, index: usize, read: impl FnOnce(&Operands<'_>) -> T) -> T {
        let (before, ends) = self.ends.split_at(index.min(self.ends.len()));
        let start = before.last().copied().unwrap_or(0);
        let ends: smallvec::SmallVec<[_; 4]> = ends.iter().map(|end| end - start).collect();
        read(&Operands { values: &self.values[start as usize..], ends: &ends })
    }

    /// The (x, y) points of a fit, without those dropped from either series.
    pub(super) fn points(&self) -> impl Iterator<Item = (Reckoned, Reckoned)> {
        self.series(1).iter().zip(self.series(0)).filter_map(|(x, y)| x.zip(*y))
    }
}

/// The positions of the highest and lowest values. Of equal values, the earliest goes.
pub(crate) fn high_and_low<V: Copy + Into<Reckoned>>(values: &[Option<V>]) -> Option<[usize; 2]> {
    let order = |a: usize, b: usize| {
        let [a, b]: [Option<Reckoned>; 2] = [a, b].map(|index| values[index].map(V::into));
        a.zip(b)
            .and_then(|(a, b)| a.compare(b).ok())
            .unwrap_or_else(|| a.map(Reckoned::value).cmp(&b.map(Reckoned::value)))
    };
    let furthest = |way: Ordering, without: Option<usize>| {
        (0..values.len())
            .filter(|&index| Some(index) != without)
            .reduce(|best, index| if order(index, best) == way { index } else { best })
    };
    let high = furthest(Ordering::Greater, None)?;
    Some([high, furthest(Ordering::Less, Some(high))?])
}

pub(crate) fn drop_extremes<V: Copy + Into<Reckoned>>(values: &mut [Option<V>]) {
    high_and_low(values).into_iter().flatten().for_each(|index| values[index] = None);
}

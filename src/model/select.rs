//! Works out which keys, of which axis, a pair of square brackets picks.

use super::{AxisId, Frame, Position, Shape, Symbol};
use crate::diagnostic::words::{did_you_mean, list, thousands};
use crate::diagnostic::{Built, Diagnostic};
use crate::limits;
use crate::source::Text;
use crate::syntax::{Expr, Key, KeyRange, Reference, Selector};

impl Frame {
    pub(crate) fn key(&self, text: &Text, key: &Key, axis: AxisId, at: &Position) -> Built<u32> {
        let own = &self[axis];
        let missing = |name: &str| {
            let suggestion = did_you_mean(name, own.key_names()).filter(|_| own.key_value(0).is_none());
            let keys = format!("its keys are {}", own.describe_all());
            text.error(key.extent, format!("the axis `{}` has no key {name}", own.name))
                .help(keys)
                .help_if(suggestion)
        };
        if let Some(found) = own.key_named(&key.words) {
            return Ok(found);
        }
        let name = key.expr.as_ref().and_then(Expr::bare_name);
        if let Some((other, current)) = name.and_then(|name| self.current_key(name, at)) {
            return self.same_key(other, current, axis).ok_or_else(|| missing(self[other].key_name(current)));
        }
        let is_mere_word = name.is_some_and(|name| !self.symbols.contains_key(name));
        match &key.expr {
            Some(expr) if !is_mere_word || own.key_value(0).is_some() && own.total().is_none() => {
                let value = self.constant(text, expr, at)?;
                own.key_valued(value)
                    .ok_or_else(|| missing(&value.to_string()).help_if(self.hint_for_key(key, axis, at)))
            }
            _ => Err(missing(&key.words)),
        }
    }

    /// How a key that was worked out may have come to miss its axis.
    fn hint_for_key(&self, key: &Key, axis: AxisId, at: &Position) -> Option<String> {
        let is_key = |words: &str| self[axis].key_named(words.trim()).is_some();
        match key.words.split_once('-').filter(|(first, last)| is_key(first) && is_key(last)) {
            Some((first, last)) => {
                Some(format!("for a run of keys, write {} .. {}", first.trim(), last.trim()))
            }
            None => at.get(axis).map(|_| {
                format!("its keys are {}; narrow the keys on the left side", self[axis].describe_all())
            }),
        }
    }

    /// The part that a key's place is taken by, as in `weight[experience]`.
    fn part_in(&self, range: &KeyRange) -> Option<(AxisId, &[u32])> {
        match self
            .symbols
            .get(range.from.words.as_str())
            .filter(|_| range.to.is_none() && range.from.expr.is_some())?
        {
            Symbol::Part(axis, keys) => Some((*axis, keys)),
            _ => None,
        }
    }

    pub(super) fn run_of_keys(
        &self,
        text: &Text,
        range: &KeyRange,
        axis: AxisId,
        at: &Position,
    ) -> Built<Vec<u32>> {
        if let Some((other, keys)) = self.part_in(range) {
            let key = |&key: &u32| self.key(text, &range.from, axis, &Position::default().with(other, key));
            return if other == axis { Ok(keys.to_vec()) } else { keys.iter().map(key).collect() };
        }
        let first = self.key(text, &range.from, axis, at)?;
        let Some(to) = &range.to else { return Ok(vec![first]) };
        let last = self.key(text, to, axis, at)?;
        if last < first {
            let message = format!(
                "this run goes backward, from {} to {}",
                self[axis].key_name(first),
                self[axis].key_name(last)
            );
            return Err(text
                .error(range.from.extent.to(to.extent), message)
                .help("write the keys in the order of their axis"));
        }
        Ok((first..=last).collect())
    }

    /// The axis of groups by which a selector picks members of `axis`, as in `premium[industry]` or `premium[Office]`.
    pub(crate) fn grouping(&self, selector: &Selector, axis: AxisId) -> Option<AxisId> {
        let key = selector
            .single()
            .filter(|key| self[axis].key_named(&key.words).is_none() || selector.axis.is_some())?;
        let named = self.axis_named(selector.axis.as_ref().unwrap_or(&key.words));
        let fits = |&id: &AxisId| {
            self[id].groups.as_ref().is_some_and(|groups| groups.axis == axis)
                && named.map_or_else(
                    || self[id].key_named(&key.words).is_some(),
                    |named| named == self.namesake(id),
                )
        };
        (0..self.axes.len()).map(AxisId::new).find(fits)
    }

    /// The keys that `selector` picks, in the order written.
    pub(crate) fn pick(
        &self,
        text: &Text,
        selector: &Selector,
        axis: AxisId,
        at: &Position,
    ) -> Built<Vec<u32>> {
        if let Some((id, groups)) =
            self.grouping(selector, axis).and_then(|id| Some((id, self[id].groups.as_ref()?)))
        {
            let members = groups.members.get(self.key(text, &selector.keys[0].from, id, at)? as usize);
            return Ok(members.cloned().unwrap_or_else(|| self[axis].plain_keys().collect()));
        }
        let mut keys = Vec::new();
        for range in &selector.keys {
            keys.extend(self.run_of_keys(text, range, axis, at)?);
            if keys.len() > limits::AXIS_KEYS {
                break;
            }
        }
        let mut sorted = keys.clone();
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(text
                .error(selector.extent, format!("the key {} is picked twice", self[axis].key_name(pair[0])))),
            None => Ok(keys),
        }
    }

    /// Whether `selector` gives a series, even one of a single point, and not one cell.
    pub(crate) fn picks_several(&self, selector: &Selector, axis: AxisId) -> bool {
        selector.single().is_none()
            || self.part_in(&selector.keys[0]).is_some()
            || self.grouping(selector, axis).is_some()
    }

    /// The axes whose names appear in `selector`.
    pub(super) fn axes_named_in(&self, selector: &Selector) -> Vec<AxisId> {
        let mut axes = Vec::new();
        for expr in selector.expressions() {
            expr.references(&mut |reference| {
                axes.extend(reference.bare().and_then(|name| self.axis_named(name)))
            });
        }
        axes
    }

    fn stated_axis(&self, text: &Text, selector: &Selector) -> Built<Option<AxisId>> {
        let stated = |name| {
            self.axis_named(name)
                .ok_or_else(|| text.error(selector.extent, format!("there is no axis `{name}`")))
        };
        selector.axis.as_deref().map(stated).transpose()
    }

    /// Which of a line's `axes` each of a reference's selectors is about.
    pub(crate) fn match_selectors(
        &self,
        text: &Text,
        selectors: &[Selector],
        axes: &[AxisId],
    ) -> Built<Vec<AxisId>> {
        let (mut left, mut matched) = (axes.to_vec(), Vec::new());
        // The first of `axes` that a selector names: itself, as another exhibit has it, or through its groups.
        let named_among = |selector: &Selector, axes: &[AxisId]| {
            let names = selector.axis.as_ref().map_or_else(
                || self.axes_named_in(selector),
                |stated| self.axis_named(stated).into_iter().collect(),
            );
            let own = names
                .into_iter()
                .find_map(|named| axes.iter().copied().find(|&axis| self.namesake(axis) == named));
            own.or_else(|| axes.iter().copied().find(|&axis| self.grouping(selector, axis).is_some()))
        };
        let named = |selector: &Selector| named_among(selector, axes);
        for (index, selector) in selectors.iter().enumerate() {
            let has_keys = |axis: &AxisId| self.pick(text, selector, *axis, &Position::default()).is_ok();
            let is_contested = || {
                named(selector)
                    .is_some_and(|own| selectors[index + 1..].iter().any(|later| named(later) == Some(own)))
            };
            let axis = match &selector.axis {
                Some(stated) => match left.iter().copied().find(|&axis| self[axis].name == *stated) {
                    None => self.stated_axis(text, selector).map(|_| named_among(selector, &left))?,
                    found => found,
                },
                None if left.len() == 1 => left.first().copied(),
                // Where two pairs of brackets name one axis, as in paid[year - 1][year], their order decides.
                None if is_contested() => {
                    let is_stated = |axis: &AxisId| {
                        selectors.iter().any(|other| other.axis.is_some() && named(other) == Some(*axis))
                    };
                    left.iter().copied().find(|axis| !is_stated(axis))
                }
                None => named_among(selector, &left)
                    .or_else(|| left.iter().copied().find(has_keys))
                    .or(left.first().copied()),
            };
            let axis = axis.ok_or_else(|| match axes {
                [] => text
                    .error(selector.extent, "this line is a single figure, with no keys")
                    .help("remove the square brackets"),
                _ => text
                    .error(selector.extent, "this line has no further axis to pick from")
                    .help(format!("it runs over {}", self.axis_names(axes))),
            })?;
            left.retain(|&other| other != axis);
            matched.push(axis);
        }
        Ok(matched)
    }

    pub(crate) fn axis_names(&self, axes: &[AxisId]) -> String {
        list(axes.iter().map(|&axis| format!("`{}`", self[axis].name)), "and")
    }

    /// The axis and keys of one selector of a target, where an axis's name means all its keys.
    /// If several axes have the keys, one of `preferred` is meant.
    pub(super) fn declared_keys(
        &self,
        text: &Text,
        selector: &Selector,
        preferred: &[AxisId],
    ) -> Built<(AxisId, Vec<u32>)> {
        let keys_on = |axis: AxisId| {
            let mut keys = Vec::new();
            for range in &selector.keys {
                match self.symbols.get(range.from.words.as_str()) {
                    Some(Symbol::Axis(named)) if *named == axis && range.to.is_none() => {
                        keys.extend(self[axis].plain_keys())
                    }
                    _ => keys.extend(self.run_of_keys(text, range, axis, &Position::default())?),
                }
                keys.sort_unstable();
                keys.dedup();
            }
            Ok((axis, keys))
        };
        if let Some(axis) =
            self.stated_axis(text, selector)?.or(self.axes_named_in(selector).first().copied())
        {
            return keys_on(axis);
        }
        if let Some(found) = preferred.iter().find_map(|&axis| keys_on(axis).ok()) {
            return Ok(found);
        }
        let all = (0..self.axes.len()).map(AxisId::new);
        let mut fitting: Vec<_> = all.clone().filter_map(|axis| keys_on(axis).ok()).collect();
        let written = text.at(selector.extent).trim_matches(['[', ']']);
        match fitting.len() {
            1 => Ok(fitting.swap_remove(0)),
            0 if preferred.len() == 1 => keys_on(preferred[0]),
            0 if self.axes.len() == 1 => keys_on(AxisId::new(0)),
            0 => {
                let names = self
                    .axes
                    .iter()
                    .flat_map(|axis| axis.key_names())
                    .chain(self.symbols.keys().map(|name| name.as_str()));
                let hint = did_you_mean(written, names)
                    .unwrap_or("declare them under `axes:`, as in `part: [Indemnity, Medical]`".into());
                Err(text.error(selector.extent, format!("no axis has the keys {written}")).help(hint))
            }
            _ => {
                let axes: Vec<_> = fitting.iter().map(|(axis, _)| *axis).collect();
                Err(text
                    .error(
                        selector.extent,
                        format!("these keys could be of {}", self.axis_names(&axes).replace(" and ", " or ")),
                    )
                    .help(format!("say which: [{} = {written}]", self[axes[0]].name)))
            }
        }
    }

    /// The cells that a target with keys declares.
    pub(super) fn declared_shape(
        &self,
        text: &Text,
        target: &Reference,
        preferred: &[AxisId],
    ) -> Built<Shape> {
        let (mut axes, mut picks) = (Vec::new(), Vec::new());
        for selector in &target.selectors {
            let preferred: Vec<_> = preferred.iter().copied().filter(|axis| !axes.contains(axis)).collect();
            let (axis, keys) = self.declared_keys(text, selector, &preferred)?;
            if axes.contains(&axis) {
                return Err(text
                    .error(selector.extent, format!("the axis `{}` is used twice", self[axis].name))
                    .help("put its keys in one pair of brackets, with commas"));
            }
            if axes.len() == limits::LINE_AXES {
                return Err(text.error(
                    selector.extent,
                    format!("this line has too many axes: the limit is {}", limits::LINE_AXES),
                ));
            }
            axes.push(axis);
            picks.push(keys);
        }
        let size = picks.iter().fold(1_usize, |size, keys| size.saturating_mul(keys.len()));
        if size > limits::CELLS {
            return Err(too_many_cells().at(text.span_of(target.extent)));
        }
        let position = |mut offset: usize| -> Position {
            let key = |(&axis, keys): (&AxisId, &Vec<u32>)| {
                let key = keys[offset % keys.len()];
                offset /= keys.len();
                (axis, key)
            };
            axes.iter().zip(&picks).rev().map(key).collect()
        };
        Ok(Shape::new(&axes, (0..size).map(position)))
    }
}

pub(super) fn too_many_cells() -> Diagnostic {
    Diagnostic::error(format!("the exhibit has too many cells: the limit is {}", thousands(limits::CELLS)))
}

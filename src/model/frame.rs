//! The params and axes that fix an exhibit's layout.

use std::sync::atomic::{AtomicBool, Ordering};

use super::keys::{KeyFinder, axis_file};
use super::{Axis, AxisId, Map, Position};
use crate::diagnostic::words::{did_you_mean, thousands};
use crate::diagnostic::{Built, Diagnostic};
use crate::limits;
use crate::source::Text;
use crate::source::spec::{AxisEntry, AxisSpec, KeysSpec};
use crate::syntax::{self, Key, KeyRange, Name};
use crate::value::{Value, spelling};

#[derive(Debug, Default)]
pub(crate) struct Frame {
    pub(crate) params: Vec<Param>,
    /// Its own, and then those of the exhibits that it uses.
    pub(crate) axes: Vec<Axis>,
    pub(super) own_axes: usize,
    pub(crate) symbols: Map<Name, Symbol>,
}

#[derive(Debug)]
pub(crate) struct Param {
    pub(crate) name: Text,
    pub(crate) text: Text,
    pub(crate) value: Value,
    /// Set by whichever thread first works a key or a count out from it.
    fixes_layout: AtomicBool,
}

impl Clone for Param {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: self.text.clone(),
            fixes_layout: self.fixes_layout().into(),
            ..*self
        }
    }
}

impl Param {
    /// Whether keys depend on it, so that no run can give it another value.
    pub(crate) fn fixes_layout(&self) -> bool {
        self.fixes_layout.load(Ordering::Relaxed)
    }

    /// Its value, on which the layout depends from now on.
    pub(super) fn use_in_layout(&self) -> Value {
        self.fixes_layout.store(true, Ordering::Relaxed);
        self.value
    }
}

#[derive(Debug)]
pub(crate) enum Symbol {
    Param(usize),
    Axis(AxisId),
    /// Some of an axis's keys, under a name.
    Part(AxisId, Vec<u32>),
}

impl Frame {
    /// Gives nothing if there is a mistake, since every line may depend on it.
    pub(super) fn build(
        params: Vec<(Text, Text)>,
        mut axes: Vec<(Text, AxisEntry)>,
        mut finder: KeyFinder<'_, '_>,
    ) -> Option<Self> {
        let mut frame = Self::default();
        let mut is_sound = true;
        for (name, text) in params {
            is_sound &= finder.messages.keep(frame.add_param(name, text)).is_some();
        }
        // Groups rest on whole axes, and parts on both.
        let stage = |(_, AxisEntry(spec)): &(Text, AxisEntry)| (spec.of.is_some(), spec.groups.is_some());
        axes.sort_by_key(stage);
        for stage in axes.chunk_by(|a, b| stage(a) == stage(b)) {
            for (name, AxisEntry(spec)) in if is_sound { stage } else { &[] } {
                finder.messages.extend(total_among_keys(spec));
                is_sound &= frame.add_axis(name, spec, &mut finder).is_some();
            }
        }
        frame.own_axes = frame.axes.len();
        is_sound.then_some(frame)
    }

    /// Adds an axis of a used exhibit.
    pub(super) fn add_copy(&mut self, axis: &Axis, moved: impl Fn(AxisId) -> AxisId) {
        let mut copy = axis.clone();
        copy.same_as = self.axes.iter().position(|own| own.name == axis.name).map(AxisId::new);
        copy.groups.iter_mut().for_each(|groups| groups.axis = moved(groups.axis));
        self.axes.push(copy);
    }

    /// The first axis with this one's name, whichever exhibit it is from.
    pub(crate) fn namesake(&self, axis: AxisId) -> AxisId {
        self[axis].same_as.unwrap_or(axis)
    }

    /// The key of `to` that is spelled as this key of `from` is, or is the total as it is.
    pub(crate) fn same_key(&self, from: AxisId, key: u32, to: AxisId) -> Option<u32> {
        let by_value = || self[to].key_valued(self[from].key_value(key)?);
        let as_total = || self[to].total().filter(|_| self[from].total() == Some(key));
        if from == to {
            Some(key)
        } else {
            self[to].key_named(self[from].key_name(key)).or_else(by_value).or_else(as_total)
        }
    }

    /// The position with the group of each key that is in one. A total is in the total.
    pub(crate) fn with_groups(&self, mut at: Position) -> Position {
        for (index, axis) in self.axes[..self.own_axes].iter().enumerate() {
            let Some((groups, member)) =
                axis.groups.as_ref().and_then(|groups| Some((groups, at.get(groups.axis)?)))
            else {
                continue;
            };
            if let Some(group) = groups.of_member.get(member as usize).copied().or(axis.total()) {
                at.set(AxisId::new(index), at.get(AxisId::new(index)).unwrap_or(group));
            }
        }
        at
    }

    /// Refuses a word that formulas could not use, or that has a meaning already.
    pub(super) fn check_name(&self, name: &Text) -> Built<()> {
        if !syntax::is_name(name.as_str()) {
            let hint = "a name starts with a letter and holds only letters, digits and _; `and`, `or`, `true` and `false` are taken";
            return Err(Diagnostic::error(format!("`{name}` cannot be a name")).at(name).help(hint));
        }
        self.check_unused(name.as_str()).map_err(|error| error.at(name))
    }

    pub(super) fn check_unused(&self, name: &str) -> Built<()> {
        let Some(symbol) = self.symbols.get(name) else { return Ok(()) };
        let kind = if matches!(symbol, Symbol::Param(_)) { "a param" } else { "an axis" };
        Err(Diagnostic::error(format!("`{name}` is already the name of {kind}")).help("choose another name"))
    }

    fn add_param(&mut self, name: Text, text: Text) -> Built<()> {
        self.check_name(&name)?;
        let expr = syntax::expression(&text).map_err(|error| match spelling::read_alone(text.as_str()) {
            Some(typed) if typed.value.as_number().is_none() => {
                Diagnostic::error("in an exhibit file, a date is written year-month-day")
                    .at(&text)
                    .help(format!("write it like {}", typed.value))
            }
            _ => error,
        })?;
        let value = self.constant(&text, &expr, &Position::default())?;
        if value.as_number().is_some() && value.as_integer().is_none() {
            let hint = "a figure with decimals belongs in a line, as an `input`";
            return Err(Diagnostic::error("a param is a whole number or a date").at(&text).help(hint));
        }
        self.symbols.insert(name.as_str().into(), Symbol::Param(self.params.len()));
        self.params.push(Param { name, text, value, fixes_layout: AtomicBool::new(false) });
        Ok(())
    }

    /// Nothing, once its mistake is reported.
    fn add_axis(&mut self, name: &Text, spec: &AxisSpec, finder: &mut KeyFinder<'_, '_>) -> Option<()> {
        finder.messages.keep(self.check_name(name).and_then(|()| check_fields(name, spec)))?;
        if let Some(whole) = &spec.of {
            let part = finder.messages.keep(self.part(name, whole, spec))?;
            self.symbols.insert(name.as_str().into(), part);
            return Some(());
        }
        let typed =
            finder.messages.keep(spec.keys.as_ref().map(|keys| self.keys_of(name, keys)).transpose())?;
        let axis = match (&spec.groups, typed) {
            (Some(members), typed) => finder.groups(self, name, spec, members, typed)?,
            (None, Some(typed)) => typed,
            (None, None) => finder.keys(name, spec)?,
        };
        finder.messages.keep(self.enter_axis(name, spec, axis))
    }

    fn enter_axis(&mut self, name: &Text, spec: &AxisSpec, mut axis: Axis) -> Built<()> {
        let id = AxisId::new(self.axes.len());
        if let Some(total) = spec.total.as_ref().filter(|total| !axis.push_total(total.as_str().into())) {
            return Err(Diagnostic::error("the total has the name of one of the keys")
                .at(total)
                .help("leave it out of `keys`"));
        }
        if let Some(title) = &spec.title {
            axis.title = Some(self.fill(&title.0, [Position::default()].into_iter())?.concat());
        }
        (axis.column, axis.file) = (spec.column.as_ref().map(ToString::to_string), axis_file(spec));
        let positions = axis.plain_keys().map(|key| Position::default().with(id, key));
        self.axes.push(axis);
        self.symbols.insert(name.as_str().into(), Symbol::Axis(id));
        if let Some(label) = &spec.label {
            self.axes[id.index()].labels = self.fill(&label.0, positions)?;
        }
        Ok(())
    }

    fn keys_of(&self, name: &Text, spec: &KeysSpec) -> Built<Axis> {
        let mut axis = Axis::new(name.as_str());
        let mut room =
            limits::AXIS_KEYS.saturating_sub(self.axes.iter().map(|axis| axis.plain_keys().len()).sum());
        for (text, range) in ranges(spec)? {
            let extent = range.from.extent.to(range.to.as_ref().unwrap_or(&range.from).extent);
            let is_year = |word: &str| word.trim().parse::<u32>().is_ok();
            let mut runs =
                ["-", "–", " to "].into_iter().filter_map(|joint| range.from.words.split_once(joint));
            if let Some((first, last)) = runs.find(|(first, last)| {
                matches!(spec, KeysSpec::Computed(_)) && range.to.is_none() && is_year(first) && is_year(last)
            }) {
                return Err(text.error(extent, "a run of keys is written with two dots").help(format!(
                    "write {} .. {}",
                    first.trim(),
                    last.trim()
                )));
            }
            let Some(first) = range.from.expr.as_ref().map(|_| self.whole_key(text, &range.from)) else {
                let value = spelling::read(&range.from.words, Default::default()).map(|typed| typed.value);
                if range.to.is_some() || !axis.push(range.from.words.clone(), value) {
                    return Err(text
                        .error(extent, "a key is given once, and only whole numbers form a run")
                        .help("list each key once: [Indemnity, Medical]"));
                }
                continue;
            };
            let first = first?;
            let last = range.to.as_ref().map_or(Ok(first), |to| self.whole_key(text, to))?;
            if last < first {
                return Err(text
                    .error(extent, format!("this run goes backward, from {first} to {last}"))
                    .help("put the lower key first"));
            }
            let limit = || {
                text.error(
                    extent,
                    format!(
                        "there are too many keys: the limit is {} on all axes together",
                        thousands(limits::AXIS_KEYS)
                    ),
                )
            };
            room = usize::try_from(last.abs_diff(first))
                .ok()
                .and_then(|more| room.checked_sub(more)?.checked_sub(1))
                .ok_or_else(limit)?;
            if let Some(repeated) = (first..=last)
                .find(|&key| !axis.push(compact_str::format_compact!("{key}"), Some(key.into())))
            {
                return Err(text.error(extent, format!("the key {repeated} is given twice")));
            }
        }
        if axis.plain_keys().is_empty() {
            Err(Diagnostic::error("this axis has no keys").at(name))
        } else {
            Ok(axis)
        }
    }

    fn whole_key(&self, text: &Text, key: &Key) -> Built<i64> {
        let hint = "write keys in words as a list: [Indemnity, Medical]";
        let value = key.expr.as_ref().map(|expr| self.constant(text, expr, &Position::default())).transpose();
        let value =
            value.map_err(|error| if error.suggestions().is_empty() { error.help(hint) } else { error })?;
        value
            .and_then(Value::as_integer)
            .ok_or_else(|| text.error(key.extent, "this is not a whole number").help(hint))
    }

    fn part(&self, name: &Text, whole: &Text, spec: &AxisSpec) -> Built<Symbol> {
        let (axis, mut keys) = self.keys_named(whole)?;
        let here = Position::default();
        if let Some(spec) = &spec.keys {
            let picked = ranges(spec)?
                .iter()
                .map(|(text, range)| self.run_of_keys(text, range, axis, &here))
                .collect::<Built<Vec<_>>>()?;
            keys = picked.concat();
            keys.sort_unstable();
            keys.dedup();
        }
        for (text, range) in spec.except.as_ref().map(ranges).transpose()?.unwrap_or_default() {
            // Left-out years may have rolled off the axis, so they are compared and not looked up.
            if range.from.expr.is_some() && self[axis].key_named(&range.from.words).is_none()
                || range.to.is_some()
            {
                let run = self.whole_key(text, &range.from)?
                    ..=self.whole_key(text, range.to.as_ref().unwrap_or(&range.from))?;
                keys.retain(|&key| {
                    !self[axis]
                        .key_value(key)
                        .and_then(Value::as_integer)
                        .is_some_and(|key| run.contains(&key))
                });
            } else {
                let left_out = self.run_of_keys(text, &range, axis, &here)?;
                keys.retain(|key| !left_out.contains(key));
            }
        }
        if let Some(last) = &spec.last {
            let wanted = self.count(last, &syntax::expression(last)?, &here, Some(keys.len()))?;
            keys.drain(..keys.len() - wanted);
        }
        if keys.is_empty() {
            Err(Diagnostic::error("this part has no keys").at(name))
        } else {
            Ok(Symbol::Part(axis, keys))
        }
    }

    /// The axis and keys that the name of an axis or a part stands for.
    pub(crate) fn keys_named(&self, name: &Text) -> Built<(AxisId, Vec<u32>)> {
        match self.symbols.get(name.as_str()) {
            Some(Symbol::Axis(axis)) => Ok((*axis, self[*axis].plain_keys().collect())),
            Some(Symbol::Part(axis, keys)) => Ok((*axis, keys.clone())),
            _ => {
                let axes = self.symbols.iter().filter(|(_, symbol)| !matches!(symbol, Symbol::Param(_)));
                let hint = did_you_mean(name.as_str(), axes.map(|(name, _)| name.as_str()));
                Err(Diagnostic::error(format!("there is no axis `{name}`"))
                    .at(name)
                    .help("declare it under `axes:`")
                    .help_if(hint))
            }
        }
    }
}

fn check_fields(name: &Text, spec: &AxisSpec) -> Built<()> {
    let has_file = [&spec.file, &spec.sheet, &spec.labels].iter().any(|field| field.is_some());
    let message = match &spec.of {
        Some(_) if spec.total.is_some() || spec.title.is_some() || spec.label.is_some() => {
            "a part takes its `total`, `title` and `label` from its axis"
        }
        Some(_) if has_file || spec.groups.is_some() || spec.column.is_some() => {
            "a part takes its keys from its axis, and from no file"
        }
        None if spec.except.is_some() || spec.last.is_some() => {
            "`except` and `last` belong to a part, which has `of`"
        }
        None if has_file && spec.keys.is_some() && spec.groups.is_none() => {
            "an axis has either `keys` or a file that gives them"
        }
        _ => return Ok(()),
    };
    let hint = "write an axis as {keys: ...} or {file: ...}, and a part of one as {of: axis, last: 4}";
    Err(Diagnostic::error(message).at(name).help(hint))
}

fn total_among_keys(spec: &AxisSpec) -> Option<Diagnostic> {
    let (Some(KeysSpec::Listed(keys)), None, None) = (&spec.keys, &spec.total, &spec.of) else { return None };
    let total = keys.iter().find(|key| key.as_str().eq_ignore_ascii_case("total"))?;
    let warning =
        Diagnostic::warning(format!("`{total}` is an ordinary key here, so sums and averages count it"))
            .at(total);
    Some(warning.help(format!("write the axis as {{keys: [...], total: {total}}}")))
}

/// The runs of keys that a field gives. An item of a list is a key as typed, unless it holds `..`.
fn ranges(spec: &KeysSpec) -> Built<Vec<(&Text, KeyRange)>> {
    let mut ranges = Vec::new();
    let (texts, is_listed) = match spec {
        KeysSpec::Computed(text) => (std::slice::from_ref(text), false),
        KeysSpec::Listed(texts) => (&texts[..], true),
    };
    for text in texts {
        if is_listed && !text.as_str().contains("..") {
            let extent = crate::source::Extent::new(0, text.as_str().len());
            ranges.push((
                text,
                KeyRange { from: Key { words: text.as_str().trim().into(), expr: None, extent }, to: None },
            ));
        } else {
            ranges.extend(syntax::keys(text)?.into_iter().map(|range| (text, range)));
        }
    }
    Ok(ranges)
}

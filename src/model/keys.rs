//! Axes whose keys are not typed in the exhibit: they come from a data file, or from an exhibit that it uses.

use super::axes::{Axis, Groups};
use super::data::{Named, Records, Sheet, Shelf, Stretch, Taken, key_text, key_value};
use super::triangle::{Keyed, Triangle};
use super::{Frame, Used};
use crate::diagnostic::words::{abridged, thousands};
use crate::diagnostic::{Built, Diagnostic, Messages};
use crate::limits;
use crate::source::spec::{AxisEntry, AxisSpec, LineEntry, LineSpec, TableSpec};
use crate::source::{Prose, Text};
use crate::syntax::{self, Name, Reference};
use crate::value::Value;
use crate::value::spelling::{self, DateOrder, Evidence};

/// The headings under which a key's label is looked for, unless the axis names one.
const LABELS: [&str; 3] = ["name", "label", "description"];

/// The first input that reads a file over an axis.
#[derive(Clone)]
pub(super) struct FirstUse {
    named: Named,
    axes: Vec<Name>,
    headings: Vec<String>,
}

/// The file that an input reads: its own, or its table's.
pub(super) fn file_of(line: &LineSpec, table: Option<&Named>, input: &Reference) -> Option<Named> {
    let own = line.file.clone().map(|file| Named { file, sheet: None });
    let named =
        own.or_else(|| table.filter(|_| line.value.is_none() && !input.selectors.is_empty()).cloned())?;
    Some(Named { sheet: line.sheet.clone().or(named.sheet), ..named })
}

pub(super) fn table_file(table: &TableSpec) -> Option<Named> {
    table.file.clone().map(|file| Named { file, sheet: table.sheet.clone() })
}

pub(super) fn axis_file(spec: &AxisSpec) -> Option<Named> {
    spec.file.clone().map(|file| Named { file, sheet: spec.sheet.clone() })
}

/// The headings that a line's column may have.
pub(super) fn headings_of(line: &LineSpec, id: &str) -> Vec<String> {
    let others = [line.name.as_ref(), line.label.as_ref().map(|label| &label.0)]
        .into_iter()
        .flatten()
        .map(ToString::to_string);
    line.column.as_ref().map_or_else(
        || std::iter::once(id.to_owned()).chain(others).collect(),
        |column| vec![column.to_string()],
    )
}

pub(super) fn first_uses<'t>(tables: impl Iterator<Item = &'t TableSpec>) -> Vec<FirstUse> {
    let of_table = |table: &'t TableSpec| {
        let default = table_file(table);
        table.lines.iter().flat_map(|lines| &lines.0).filter_map(move |entry| {
            let LineEntry::Fields(fields) = entry else { return None };
            let input = fields.1.input.as_ref().filter(|_| default.is_some() || fields.1.file.is_some())?;
            let target = syntax::target(input).ok()?;
            let named = file_of(&fields.1, default.as_ref(), &target)?;
            let axes = target
                .selectors
                .iter()
                .map(|selector| Some(selector.single()?.words.clone()))
                .collect::<Option<_>>()?;
            Some(FirstUse { named, axes, headings: headings_of(&fields.1, &target.line) })
        })
    };
    tables.flat_map(of_table).collect()
}

/// Finds keys for the axes that have none of their own.
pub(super) struct KeyFinder<'a, 'f> {
    pub(super) shelf: &'a mut Shelf<'f>,
    pub(super) uses: &'a [FirstUse],
    pub(super) used: &'a [Used<'a>],
    /// Every axis as it is declared, with its name and title but no keys.
    pub(super) declared: Vec<Axis>,
    pub(super) messages: &'a mut Messages,
}

/// An axis as far as a file needs to know it.
pub(super) fn outline((name, AxisEntry(spec)): &(Text, AxisEntry)) -> Axis {
    let mut axis = Axis::new(name.as_str());
    axis.title = spec.title.as_ref().map(|Prose(title)| title.to_string());
    axis.column = spec.column.as_ref().map(ToString::to_string);
    spec.total.iter().for_each(|total| _ = axis.push_total(total.as_str().into()));
    axis
}

/// Keys that are dates are read month first, so those that look otherwise would be misread.
fn refuse_day_first<'k>(keys: impl Iterator<Item = Keyed<'k>>) -> Built<()> {
    let dates: Vec<_> = keys.filter(|key| key.key.len() >= 6 && key.key.contains(['/', '.', '-'])).collect();
    let with = |wanted: Evidence| dates.iter().find(|date| spelling::evidence(&date.key) == wanted);
    let is_in_january =
        |date: &Keyed<'_>| matches!(key_value(&date.key), Some(Value::Date(date)) if date.month() == 1);
    let is_all_january =
        || with(Evidence::Order(DateOrder::MonthFirst)).is_none() && dates.iter().all(is_in_january);
    let doubted = with(Evidence::Order(DateOrder::DayFirst))
        .or_else(|| with(Evidence::EitherOrder).filter(|_| is_all_january()));
    doubted.map_or(Ok(()), |date| {
        Err(Diagnostic::error(format!("the key {} seems to have its day before its month", date.key))
            .at(date.place)
            .help("write dates as year-month-day, as in 2026-12-01"))
    })
}

fn with_keys<'k>(name: &Text, keys: impl ExactSizeIterator<Item = Keyed<'k>> + Clone) -> Built<Axis> {
    let mut axis = Axis::new(name.as_str());
    if keys.len() > limits::AXIS_KEYS {
        return Err(Diagnostic::error(format!(
            "there are too many keys: the limit is {}",
            thousands(limits::AXIS_KEYS)
        ))
        .at(name));
    }
    refuse_day_first(keys.clone())?;
    axis.reserve(keys.len());
    for Keyed { key, place } in keys.clone() {
        let value = key_value(&key);
        if !axis.push(key.clone(), value) {
            let first = keys.clone().find(|first| first.key == key).map_or(place, |first| first.place);
            let error = Diagnostic::error(format!("the key {} is given twice", abridged(&key))).at(place);
            return Err(error.also(first, "it is first given here").help(format!("each {name} has one row")));
        }
    }
    Ok(axis)
}

impl KeyFinder<'_, '_> {
    fn declared(&self, name: &str) -> Option<&Axis> {
        self.declared.iter().find(|axis| axis.name == name)
    }

    /// The table in which an axis has a row for each key.
    fn table_of(&mut self, name: &str, spec: Option<&AxisSpec>) -> Option<Option<Sheet>> {
        let own = spec.and_then(axis_file);
        let named = own
            .or_else(|| self.uses.iter().find(|first| first.axes == [name]).map(|first| first.named.clone()));
        named.map(|named| self.shelf.sheet(&named, self.messages))
    }

    /// Nothing, if the mistake has been reported.
    pub(super) fn keys(&mut self, name: &Text, spec: &AxisSpec) -> Option<Axis> {
        let grid = self
            .uses
            .iter()
            .find(|first| first.axes.contains(&name.as_str().into()))
            .filter(|first| first.axes.len() == 2 && spec.file.is_none());
        if let Some(first) = grid {
            let sheet = self.shelf.sheet(&first.named, self.messages)?;
            let unknown = || {
                Diagnostic::error("a file gives keys to whole axes, named as under `axes:`")
                    .at(&first.named.file)
            };
            let axes = self.declared(&first.axes[0]).zip(self.declared(&first.axes[1])).ok_or_else(unknown);
            let (headings, mut own): (Vec<_>, _) =
                (first.headings.iter().map(String::as_str).collect(), Messages::default());
            let axis = axes
                .and_then(|(a, b)| Triangle::read(&sheet, [a, b], &headings, &first.named.file, &mut own))
                .and_then(|triangle| {
                    with_keys(
                        name,
                        triangle.keys[usize::from(first.axes[0] != name.as_str())].iter().cloned(),
                    )
                });
            return self.messages.keep(axis);
        }
        if let Some(sheet) = self.table_of(name.as_str(), Some(spec)) {
            let axis = self.keys_in(&sheet?, name, spec);
            return self.messages.keep(axis);
        }
        let mut axes = self.used.iter().flat_map(|used| &used.model.frame.axes[..used.model.frame.own_axes]);
        let hint = "give it `keys:`, or a `file:` to read them from, here or on an input";
        let same = axes.find(|axis| axis.name == name.as_str()).map(Axis::without_total);
        self.messages.keep(same.ok_or_else(|| Diagnostic::error("this axis has no keys").at(name).help(hint)))
    }

    fn records<'s>(&mut self, sheet: &'s Sheet, name: &str) -> Built<Records<'s>> {
        let outline = self.declared(name).cloned().unwrap_or_default();
        let records = sheet.records(&outline.headings(), &outline)?;
        self.shelf.note(sheet, Stretch::Row(records.header.number), Taken::Heading);
        self.shelf.note(sheet, records.stretch(records.key_column), Taken::Key);
        Ok(records)
    }

    fn keys_in(&mut self, sheet: &Sheet, name: &Text, spec: &AxisSpec) -> Built<Axis> {
        let mut records = self.records(sheet, name.as_str())?;
        if let Some(column) = spec.column.as_ref().filter(|column| sheet.headed(&[column.as_str()]).is_none())
        {
            records.column(&[column.as_str()], column)?;
        }
        // Years that run backward are turned round, so that the latest is the last.
        let value = |(key, _): &(&_, _)| key_value(&key_text(key));
        if records.rows.len() > 1
            && records
                .rows
                .windows(2)
                .all(|pair| value(&pair[1]).is_some() && value(&pair[1]) < value(&pair[0]))
        {
            records.rows.reverse();
        }
        let mut axis = with_keys(
            name,
            records.rows.iter().map(|(key, _)| Keyed { key: key_text(key), place: &key.place }),
        )?;
        let labels =
            spec.labels.as_ref().map(|labels| records.column(&[labels.as_str()], labels)).transpose()?;
        if let Some(labels) = labels.or_else(|| records.find(&LABELS)) {
            self.shelf.note(sheet, records.stretch(labels.column), Taken::Words);
            let label = |(key, (_, row)): (&str, &(_, &crate::source::grid::Row))| {
                row.get(labels.column).map_or(key.to_owned(), |label| {
                    format!("{key} {}", label.content.text()).trim_end().to_owned()
                })
            };
            axis.labels = axis.key_names().zip(&records.rows).map(label).collect();
        }
        Ok(axis)
    }

    /// An axis of groups, and the group of each of its members. `listed` has its keys, if they are typed.
    pub(super) fn groups(
        &mut self,
        frame: &Frame,
        name: &Text,
        spec: &AxisSpec,
        members: &Text,
        listed: Option<Axis>,
    ) -> Option<Axis> {
        let (id, _) = self.messages.keep(frame.keys_named(members))?;
        let own = axis_file(spec).or_else(|| frame[id].file.clone());
        let sheet = own
            .map(|named| self.shelf.sheet(&named, self.messages))
            .or_else(|| self.table_of(&frame[id].name, None));
        let no_file = || {
            Diagnostic::error(format!("no file says which {name} each {members} is in"))
                .at(members)
                .help("name one with `file:`")
        };
        let sheet = self.messages.keep(sheet.ok_or_else(no_file))??;
        let read = || {
            let records = self.records(&sheet, &frame[id].name)?;
            let outline = self.declared(name.as_str()).cloned().unwrap_or_default();
            let column = records.column(&outline.headings(), spec.column.as_ref().unwrap_or(name))?.column;
            self.shelf.note(&sheet, records.stretch(column), Taken::Words);
            let (is_listed, mut axis) =
                (listed.is_some(), listed.unwrap_or_else(|| Axis::new(name.as_str())));
            let mut of_member = vec![None; frame[id].plain_keys().len()];
            for &(key, row) in &records.rows {
                let member = frame[id].key_in_file(key)?;
                let blank =
                    || Diagnostic::error(format!("{members} {} has no {name}", key_text(key))).at(&key.place);
                let group = row.get(column).filter(|cell| !cell.content.is_blank()).ok_or_else(blank)?;
                of_member[member as usize] = Some(if is_listed {
                    axis.key_in_file(group)?
                } else {
                    axis.add_unless_alike(key_text(group))
                });
            }
            let lacking = |(member, group): (u32, Option<u32>)| {
                group.ok_or_else(|| {
                    Diagnostic::error(format!(
                        "{} has no row for {members} {}",
                        sheet.named,
                        frame[id].key_name(member)
                    ))
                    .at(name)
                })
            };
            let of_member = (0..).zip(of_member).map(lacking).collect::<Built<_>>()?;
            axis.groups = Some(Groups::new(id, of_member, axis.plain_keys().len()));
            Ok(axis)
        };
        let axis: Built<Axis> = { read }();
        self.messages.keep(axis)
    }
}

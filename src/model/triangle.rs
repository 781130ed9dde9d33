//! Reads a line with two axes from a data file: a triangle, a band or a full grid, or the same as a list.

use super::axes::Axis;
use super::data::{Records, Sheet, Stretch, Taken, is_headed, key_text, key_value};
use crate::diagnostic::words::abridged;
use crate::diagnostic::{Built, Diagnostic, Messages, Place};
use crate::source::grid::{GridCell, Row};
use crate::source::{Text, marks};
use crate::syntax::Name;
use crate::value::{Operator, Value};

/// A key as a file has it.
#[derive(Clone)]
pub(super) struct Keyed<'s> {
    pub(super) key: Name,
    pub(super) place: &'s Place,
}

fn keyed(cell: &GridCell) -> Keyed<'_> {
    Keyed { key: key_text(cell), place: &cell.place }
}

pub(super) struct Triangle<'s> {
    /// For each of the line's axes, its keys in order.
    pub(super) keys: [Vec<Keyed<'s>>; 2],
    /// Each figure, with the places of its keys in those lists.
    pub(super) figures: Vec<([usize; 2], &'s GridCell)>,
    pub(super) headings: Vec<GridCell>,
    pub(super) taken: Vec<(Stretch, Taken)>,
}

fn is_figure(cell: &&GridCell) -> bool {
    !cell.content.is_blank()
        && !matches!(&cell.content, crate::source::grid::Content::Text(text) if marks::is_filler(text))
}

/// `12`, from `12-24`, `12 to 24` or `12 months`.
fn starting_age(heading: &str) -> Option<&str> {
    let (age, rest) = heading.split_at(heading.find(|c: char| !c.is_ascii_digit())?);
    let rest = rest.trim().to_lowercase();
    let to = ["-", "–", "to", ":"].iter().find_map(|joint| rest.strip_prefix(joint)).map(str::trim);
    let is_later = |to: &str| to.starts_with("ult") || to.parse::<u32>().ok() > age.parse().ok();
    let is_unit = ["m", "mo", "mos", "mths", "month", "months"].contains(&rest.trim_end_matches('.'));
    (!age.is_empty() && (is_unit || to.is_some_and(is_later))).then_some(age)
}

impl<'s> Triangle<'s> {
    /// `names` are the headings that a list's column of figures may have.
    pub(super) fn read(
        sheet: &'s Sheet,
        axes: [&Axis; 2],
        names: &[&str],
        named: &Text,
        messages: &mut Messages,
    ) -> Built<Self> {
        let headings = axes.map(Axis::headings);
        let [first, second] = [0, 1].map(|index| sheet.headed(&headings[index]));
        let mut triangle = match (first, second) {
            (Some((a, _)), Some((b, column))) if a.number == b.number && a.filled().count() > 2 => {
                Self::from_list(&sheet.records(&headings[0], axes[0])?, column, names, named)?
            }
            (None, Some((row, column)))
                if row.filled().next().is_some_and(|corner| corner.column == column)
                    && row.filled().count() > 1 =>
            {
                let mut turned = Self::from_grid(&sheet.records(&headings[1], axes[1])?, messages);
                turned.keys.reverse();
                turned.figures.iter_mut().for_each(|(at, _)| at.reverse());
                turned
            }
            _ => Self::from_grid(&sheet.records(&headings[0], axes[0])?, messages),
        };
        [0, 1].into_iter().try_for_each(|axis| triangle.sort(axis))?;
        if triangle.figures.is_empty() {
            return Err(Diagnostic::error(format!(
                "{} gives no figures by {} and {}",
                sheet.named, axes[0].name, axes[1].name
            ))
            .at(named));
        }
        triangle.check(axes, messages).map(|()| triangle)
    }

    fn from_grid(records: &Records<'s>, messages: &mut Messages) -> Self {
        let mut columns: Vec<_> = records
            .header
            .filled()
            .filter(|cell| cell.column > records.key_column)
            .map(|cell| (cell.column, keyed(cell)))
            .collect();
        for (_, heading) in &mut columns {
            heading.key = starting_age(&heading.key)
                .filter(|_| key_value(&heading.key).is_none())
                .map_or(heading.key.clone(), Name::from);
        }
        // Beside ages and years, words head something else: a premium, an ultimate, a row of averages.
        let mut rows: Vec<_> = records.rows.iter().map(|&(key, row)| (row, keyed(key))).collect();
        let is_number = |key: &Keyed<'_>| key_value(&key.key).is_some();
        let are_most = |count: usize, all: usize| count * 2 > all;
        if are_most(columns.iter().filter(|(_, key)| is_number(key)).count(), columns.len()) {
            columns.retain(|(_, key)| is_number(key));
        }
        columns.retain(|(column, key)| {
            !marks::is_total(&key.key)
                && rows.iter().any(|(row, _)| row.get(*column).is_some_and(|cell| is_figure(&cell)))
        });
        if are_most(rows.iter().filter(|(_, key)| is_number(key)).count(), rows.len()) {
            let last = rows
                .iter()
                .rposition(|(_, key)| {
                    is_number(key) || marks::resembles_figure(&key.key) && !key.key.contains(' ')
                })
                .unwrap_or(0);
            for (_, key) in rows.drain(last + 1..).filter(|(row, _)| row.filled().nth(1).is_some()) {
                let warning = Diagnostic::warning(format!(
                    "the row `{}` is no part of the triangle, and is not read",
                    abridged(&key.key)
                ));
                messages.push(
                    warning.at(key.place).help("remove it from the file, and work it out in the exhibit"),
                );
            }
        }
        let cells = |(down, &(row, _)): (usize, &(&'s Row, _))| {
            let across = columns.iter().enumerate();
            across.filter_map(move |(across, (column, _))| {
                Some(([down, across], row.get(*column).filter(is_figure)?))
            })
        };
        let figures = rows.iter().enumerate().flat_map(cells).collect();
        let mut taken = vec![
            (Stretch::Row(records.header.number), Taken::Heading),
            (records.stretch(records.key_column), Taken::Key),
        ];
        taken.extend(columns.iter().map(|(column, _)| (records.stretch(*column), Taken::Figures)));
        for cell in rows
            .iter()
            .flat_map(|(row, _)| row.filled())
            .filter(|cell| cell.column > records.key_column && is_figure(cell))
        {
            let error = Diagnostic::error("this figure is in a column with no heading").at(&cell.place);
            let is_stray = records.header.get(cell.column).is_none_or(|heading| heading.content.is_blank())
                && marks::resembles_figure(&cell.content.text());
            messages.extend(is_stray.then(|| {
                error.help("head the column, or remove the figure; a number with commas needs quotes")
            }));
        }
        let keys = [
            rows.into_iter().map(|(_, key)| key).collect(),
            columns.into_iter().map(|(_, key)| key).collect(),
        ];
        Self { keys, figures, headings: records.headings(None), taken }
    }

    fn from_list(records: &Records<'s>, second: u32, names: &[&str], named: &Text) -> Built<Self> {
        let mut others =
            records.header.filled().filter(|cell| ![records.key_column, second].contains(&cell.column));
        let only = others.next().filter(|_| others.next().is_none());
        let value = records.column(names, named).or_else(|error| {
            records.header.filled().find(|cell| is_headed(cell, &["value"])).or(only).ok_or(error)
        })?;
        let (mut keys, mut figures) = (<[indexmap::IndexMap<Name, &Place>; 2]>::default(), Vec::new());
        for &(first, row) in &records.rows {
            let Some(figure) = row.get(value.column).filter(is_figure) else { continue };
            let no_key = || Diagnostic::error("this figure's row lacks one of its keys").at(&figure.place);
            let pair = [first, row.get(second).filter(|key| !key.content.is_blank()).ok_or_else(no_key)?];
            let index = |axis: usize| {
                let entry = keys[axis].entry(key_text(pair[axis]));
                let index = entry.index();
                entry.or_insert(&pair[axis].place);
                index
            };
            figures.push(([0, 1].map(index), figure));
        }
        let taken = [records.key_column, second].map(|column| (records.stretch(column), Taken::Key));
        Ok(Self {
            keys: keys.map(|keys| keys.into_iter().map(|(key, place)| Keyed { key, place }).collect()),
            figures,
            headings: records.headings(Some(value)),
            taken: taken
                .into_iter()
                .chain([
                    (Stretch::Row(records.header.number), Taken::Heading),
                    (records.stretch(value.column), Taken::Figures),
                ])
                .collect(),
        })
    }

    /// Numbers and dates go in order, so that the latest is the last however the file has them.
    fn sort(&mut self, axis: usize) -> Built<()> {
        let keys = &mut self.keys[axis];
        let values: Option<Vec<_>> = keys.iter().map(|key| key_value(&key.key)).collect();
        let mut order: Vec<_> = (0..keys.len()).collect();
        order.sort_by_key(|&index| (values.as_ref().map(|values| values[index]), keys[index].key.clone()));
        if let Some(pair) = order.windows(2).find(|pair| keys[pair[0]].key == keys[pair[1]].key) {
            let error = Diagnostic::error(format!("the key {} is given twice", keys[pair[1]].key))
                .at(keys[pair[1]].place);
            return Err(error
                .also(keys[pair[0]].place, "it is first given here")
                .help("keep one triangle in a file or a sheet"));
        } else if values.is_none() {
            return Ok(());
        }
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
        *keys = order.iter().map(|&index| keys[index].clone()).collect();
        self.figures.iter_mut().for_each(|(at, _)| at[axis] = places[at[axis]]);
        Ok(())
    }

    /// Refuses what would silently take a figure out of an average, or an older one for the latest.
    fn check(&mut self, axes: [&Axis; 2], messages: &mut Messages) -> Built<()> {
        let hole = |at: [usize; 2], place: &Place| {
            let [a, b] = [0, 1].map(|axis| format!("{} {}", axes[axis].name, self.keys[axis][at[axis]].key));
            Diagnostic::error(format!("there is a hole in this triangle: {a} has no figure at {b}"))
                .at(place)
                .help("a blank is never taken for zero: fill it in, with 0 if that is what it is")
        };
        for along in [0, 1] {
            self.figures.sort_by_key(|(at, _)| (at[1 - along], at[along]));
            let is_gap = |pair: &&[([usize; 2], &GridCell)]| {
                pair[0].0[1 - along] == pair[1].0[1 - along] && pair[1].0[along] > pair[0].0[along] + 1
            };
            if let Some([(mut at, before), _]) =
                self.figures.windows(2).find(is_gap).map(|pair| [pair[0], pair[1]])
            {
                at[along] += 1;
                return Err(hole(at, &before.place));
            }
        }
        let rows: Vec<_> = self.figures.chunk_by(|a, b| a.0[0] == b.0[0]).collect();
        if let Some(empty) =
            (0..self.keys[0].len()).find(|&row| rows.get(row).is_none_or(|cells| cells[0].0[0] != row))
        {
            return Err(hole(
                [empty, rows.get(empty).map_or(0, |cells| cells[0].0[1])],
                self.keys[0][empty].place,
            ));
        }
        let ends: Vec<_> = rows.iter().map(|cells| cells[cells.len() - 1]).collect();
        let last = self.keys[1].len() - 1;
        let steps: Vec<_> = ends.windows(2).map(|pair| pair[0].0[1] as i64 - pair[1].0[1] as i64).collect();
        let is_word = key_value(&self.keys[0][0].key).is_none();
        if is_word
            && steps.iter().all(|&step| step <= 0)
            && steps.iter().any(|&step| step < 0)
            && rows.iter().all(|cells| cells[0].0[1] == 0)
        {
            let error = Diagnostic::error(format!(
                "the newest {} comes first here, so the latest figures would be the oldest",
                axes[0].name
            ));
            return Err(error.at(self.keys[0][0].place).help("put the oldest row first"));
        }
        // Where the ages step evenly, so does the latest diagonal. A row that falls short of it has lost its last figure.
        let is_even = |axis: usize| {
            let values: Option<Vec<Value>> = self.keys[axis].iter().map(|key| key_value(&key.key)).collect();
            let gap = |pair: &[Value]| Operator::Subtract.apply(pair[1], pair[0]).ok();
            values.map(|values| {
                values[0].as_number().is_none()
                    || values.windows(2).all(|pair| gap(pair) == gap(&values[..2]))
            })
        };
        let is_short = |index: &usize| steps[*index] >= steps[*index + 1] + 2 && ends[*index + 1].0[1] < last;
        if let Some(short) = (0..steps.len().saturating_sub(1))
            .find(is_short)
            .filter(|_| is_even(1) == Some(true) && is_even(0) != Some(false))
        {
            let (at, cell) = ends[short + 1];
            return Err(hole([at[0], at[1] + 1], &cell.place));
        }
        let is_ragged = self.figures.len() < self.keys[0].len() * self.keys[1].len();
        let years = self.keys[0]
            .iter()
            .map(|key| key.key.parse::<i32>().ok().filter(|year| (1900..2200).contains(year)));
        let years: Vec<_> = years.collect::<Option<_>>().unwrap_or_default();
        if let Some(gap) = years
            .windows(2)
            .position(|pair| pair[1] - pair[0] > 1)
            .filter(|_| is_ragged && is_even(0) == Some(false))
        {
            let warning = Diagnostic::warning(format!("this triangle has no row for {}", years[gap] + 1));
            messages.push(
                warning
                    .at(self.keys[0][gap + 1].place)
                    .help("averages of the latest years will reach further back"),
            );
        }
        let is_zero = |(_, cell): &([usize; 2], &GridCell)| key_value(&cell.content.text()) == Some(0.into());
        let zeros: Vec<_> =
            rows.iter().map(|cells| cells.iter().rev().take_while(|cell| is_zero(cell)).count()).collect();
        if !is_ragged
            && zeros.len() > 2
            && zeros[0] == 0
            && zeros.is_sorted()
            && zeros[zeros.len() - 2] > 0
            && zeros[zeros.len() - 1] > zeros[zeros.len() - 2]
        {
            let warning = Diagnostic::warning(
                "the corner of this triangle is filled with zeros, which count as figures",
            );
            messages.push(
                warning
                    .at(&ends[ends.len() - 1].1.place)
                    .help("leave the cells that lie in the future blank"),
            );
        }
        Ok(())
    }
}

//! Makes strips of a keyed table or a grid once it ends, and joins the parts of one that is split.

use foldhash::HashSet;

use super::cutter::{Cutter, Open};
use super::header::{Header, trust_only_the_sequence};
use super::labels::wordings;
use super::rows::{self, Keyed};
use super::{Form, Heading, Run, Slot, Strip, columns, text_of};
use crate::figures::units;
use crate::filing::layout::{Key, Words};
use crate::filing::text::{Span, Token};

impl Cutter<'_> {
    /// Adds a strip, or goes on with an earlier one that has this heading and none of these keys.
    pub(super) fn add(
        &mut self,
        form: Form,
        heading: Heading,
        rows: std::ops::Range<usize>,
        keys: Vec<Vec<Key>>,
        figures: Vec<Token>,
    ) -> usize {
        let words = heading.wordings.first().cloned().unwrap_or_default();
        let name = (form, heading.number.clone(), Words { unknown: Vec::new(), ..words });
        let is_nameless = name.1.is_none() && name.2.is_empty();
        let earlier = match form {
            Form::Grid if is_nameless => self.last_grid,
            _ => self.named.get(&name).copied().filter(|_| !is_nameless && heading.shared.is_none()),
        };
        let goes_on = |&earlier: &usize| {
            let (own, theirs): (HashSet<_>, _) = (keys.iter().collect(), &self.cut.strips[earlier].keys);
            let axes = |keys: &[Vec<Key>]| {
                let last: Vec<_> = keys.iter().take(50).filter_map(|keys| keys.last()).collect();
                self.layout
                    .keys
                    .axes()
                    .filter(|&axis| last.iter().any(|key| self.layout.keys.on(axis, key).is_some()))
                    .collect::<Vec<_>>()
            };
            let is_single = form == Form::Row && figures.len() + self.cut.strips[earlier].figures.len() <= 2;
            !is_single
                && !theirs.iter().any(|keys| own.contains(keys))
                && axes(&keys).iter().any(|axis| axes(theirs).contains(axis))
        };
        if let Some(earlier) = earlier.filter(goes_on) {
            let strip = &mut self.cut.strips[earlier];
            strip.keys.extend(keys);
            strip.figures.extend(figures);
            strip.rows.end = rows.end;
            return earlier;
        }
        let index = self.cut.strips.len();
        self.named.insert(name, index);
        self.cut.strips.push(Strip {
            form,
            heading,
            rows,
            keys,
            figures,
            is_weak: form == Form::Row,
            table: index..index + 1,
        });
        index
    }

    pub(super) fn close(&mut self) {
        let Some(Open { above, is_grid, mut bodies }) = self.open.take() else { return };
        for body in &mut bodies {
            trust_only_the_sequence(
                body.iter_mut()
                    .filter_map(|row| row.keys.first_mut().filter(|_| !row.stub.is_empty()))
                    .collect(),
            );
            body.iter_mut().filter(|row| row.stub.is_empty()).for_each(|row| row.keys.clear());
            carry_keys_down(body);
            match self.header.clone().filter(|header| is_grid && !is_one_of_two_levels(header, body)) {
                Some(header) => self.grid(&header, &above, body),
                None => self.table(&above, body),
            }
        }
    }

    fn grid(&mut self, header: &Header, above: &[usize], body: &mut [Keyed]) {
        let near: Vec<_> =
            above.iter().rev().take(6).map(|&row| rows::labelled(self.layout, &self.rows[row])).collect();
        let mut all: Vec<_> = near.iter().flat_map(|row| wordings(self.layout, &row.stub)).collect();
        all.extend(
            near.windows(2)
                .map(|pair| self.layout.words(&pair[0].stub).and(&self.layout.words(&pair[1].stub))),
        );
        // It goes by the label that it is most like, so that its parts are known again.
        let fits = all
            .iter()
            .flat_map(|words| self.layout.lines_with(words).into_iter().map(move |line| (line, words)));
        let fits = fits
            .filter(|(line, _)| self.layout.axes(*line).len() > 1)
            .map(|(line, words)| (self.layout.overlap(line, words).likeness(), line));
        let best = fits.filter(|(likeness, _)| *likeness >= 0.7).reduce(|a, b| if b.0 > a.0 { b } else { a });
        all.insert(0, best.map(|(_, line)| self.layout[line].label.clone()).unwrap_or_default());
        let text = near.iter().take(3).rev().map(|row| text_of(&row.stub)).collect::<Vec<_>>().join(" / ");
        let number = near.iter().take(2).find_map(|row| row.number.clone());
        let heading = Heading {
            number,
            wordings: all,
            shared: None,
            unit: units::stated(&text),
            text,
            levels: Vec::new(),
        };

        let keys_of = |row: &Keyed| {
            header.column_keys().map(|keys| [&row.keys[..], &keys].concat()).collect::<Vec<_>>()
        };
        body.iter_mut().for_each(|row| drop_footnote(row, header.keys.len()));
        let (keys, figures) = (
            body.iter().flat_map(keys_of).collect(),
            body.iter().flat_map(|row| row.figures.clone()).collect(),
        );
        let strip = self.add(Form::Grid, heading, body[0].row..body[body.len() - 1].row + 1, keys, figures);
        self.last_grid = Some(strip);
        self.under_header.insert((Form::Grid, None, Words::default()));
        for row in body.iter().filter(|row| !row.figures.is_empty()) {
            let slots = keys_of(row).into_iter().map(|keys| Slot { strip, keys }).collect();
            let places = header.columns.places(&self.rows[row.row], &row.figures);
            self.cut.runs.push(Run { figures: row.figures.clone(), slots, places });
        }
    }

    fn table(&mut self, above: &[usize], body: &mut [Keyed]) {
        let columns = columns::columns(self.rows, body, above);
        if columns.spans.is_empty() {
            return;
        }
        body.iter_mut().for_each(|row| drop_footnote(row, columns.spans.len()));
        let places: Vec<_> =
            body.iter().map(|row| columns.places(&self.rows[row.row], &row.figures)).collect();
        let (first, is_keyless) = (self.cut.strips.len(), body.iter().all(|row| row.keys.is_empty()));
        let mut strips = Vec::new();
        for (column, heading) in
            columns::headings(self.layout, self.rows, body, above, &columns).into_iter().enumerate()
        {
            let (mut keys, mut figures) = (Vec::new(), Vec::new());
            for (row, places) in body.iter().zip(&places) {
                let own =
                    places.as_ref().map(|places| places.iter().position(|&place| place == Some(column)));
                keys.extend((own != Some(None)).then(|| row.keys.clone()));
                figures.extend(own.flatten().map(|at| row.figures[at].clone()));
            }
            let strip = self.add(
                Form::Column,
                heading,
                body[0].row..body[body.len() - 1].row + 1,
                keys,
                figures.clone(),
            );
            self.cut.runs.extend(is_keyless.then(|| Run {
                figures,
                slots: vec![Slot { strip, keys: Vec::new() }],
                places: None,
            }));
            strips.push(strip);
        }
        let table = first..self.cut.strips.len();
        self.cut.strips[first..].iter_mut().for_each(|strip| strip.table = table.clone());
        for (row, places) in body.iter().zip(places).filter(|(row, _)| !is_keyless && !row.figures.is_empty())
        {
            let keys = if row.keys.is_empty() { vec![Key::default().doubted()] } else { row.keys.clone() };
            let slots = strips.iter().map(|&strip| Slot { strip, keys: keys.clone() }).collect();
            self.cut.runs.push(Run { figures: row.figures.clone(), slots, places });
        }
    }
}

/// Whether the header's keys come again under each line's label, or each stand over several lines.
fn is_one_of_two_levels(header: &Header, body: &[Keyed]) -> bool {
    let (groups, keys) = (header.groups(), header.keys.len());
    let is_wider = 2 * body.iter().filter(|row| row.figures.len() >= 2 * keys).count() > body.len();
    header.outer.is_empty()
        && (groups.len() > 1 && groups.iter().all(|&keys| keys > 1) || keys > 1 && is_wider)
}

/// Where there are two columns of keys, the first may be printed only on the first row of its group.
fn carry_keys_down(body: &mut [Keyed]) {
    let Some([_, first]) = body.first().map(|row| &row.keys[..]) else { return };
    if body.iter().any(|row| row.keys.len() == 2 && row.keys[1] != *first) {
        return;
    }
    let (mut outer, mut inner, mut seen) = (Key::default(), Span::default(), HashSet::default());
    for row in body {
        match &row.keys[..] {
            [own, key] => {
                inner = Span::of(row.stub.chunk_by(|a, b| a.cell == b.cell).last().unwrap_or_default());
                (outer, seen) = (own.clone(), [key.clone()].into_iter().collect());
            }
            [key] if Span::of(&row.stub).gap(inner) < 0.0 && seen.insert(key.clone()) => {
                row.keys.insert(0, outer.clone());
            }
            _ => outer = outer.doubted(),
        }
    }
}

/// A lone digit after the key is a footnote's, if the row is then as long as the others.
fn drop_footnote(row: &mut Keyed, columns: usize) {
    let is_digit = |figure: &Token| figure.whole().is_some_and(|digit| digit < 10);
    if row.figures.len() == columns + 1
        && is_digit(&row.figures[0])
        && !row.figures[1..].iter().any(|figure| figure.whole().is_some())
    {
        row.figures.remove(0);
    }
}

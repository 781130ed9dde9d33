//! Goes down the filing, and tells headers, labelled rows and the rows of keyed tables apart.

use foldhash::{HashMap, HashSet};

use super::header::{Header, one_to_a_field};
use super::labels::{self, wordings};
use super::rows::{self, Keyed, Labelled, unmarked};
use super::{Form, Heading, Run, Slot, Strips, Title, levels, stacks, text_of};
use crate::filing::layout::{Key, Layout, Words};
use crate::filing::text::{Kind, Row, Token, YEARS};
use crate::value::Format;

/// The rows of a keyed table that is not yet at its end.
pub(super) struct Open {
    pub(super) above: Vec<usize>,
    pub(super) is_grid: bool,
    /// Those of each table, where several stand side by side.
    pub(super) bodies: Vec<Vec<Keyed>>,
}

type Name = (Form, Option<String>, Words);

pub(super) struct Cutter<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) rows: &'a [Row],
    pub(super) cut: Strips,
    pub(super) header: Option<Header>,
    /// The headings of the rows under the header so far.
    pub(super) under_header: HashSet<Name>,
    /// The rows of words since the last row of figures.
    above: Vec<usize>,
    /// What may head the section that the labelled rows are in.
    sections: Vec<Vec<Token>>,
    pub(super) open: Option<Open>,
    /// The pages that the last title was of.
    titled: Vec<usize>,
    /// The latest strip with each heading, which a table that is split or continued goes on with.
    pub(super) named: HashMap<Name, usize>,
    pub(super) last_grid: Option<usize>,
}

pub(super) fn cut(layout: &Layout<'_>, rows: &[Row], titles: Vec<Title>) -> Strips {
    let (under_header, above, sections, titled, named) = Default::default();
    let mut cutter = Cutter {
        layout,
        rows,
        cut: Strips::default(),
        header: None,
        under_header,
        above,
        sections,
        open: None,
        titled,
        named,
        last_grid: None,
    };
    let (mut index, mut next_titles) = (0, titles.iter().peekable());
    while index < rows.len() {
        while let Some(title) = next_titles.next_if(|title| title.rows.start <= index) {
            cutter.title(title);
        }
        index += cutter.row(index);
    }
    cutter.close();
    Strips { titles, ..cutter.cut }
}

impl Cutter<'_> {
    fn title(&mut self, title: &Title) {
        let words = self.layout.words(&self.rows[title.rows.start].tokens);
        if self.header.is_some() && self.layout.likeness(&words, |_| true) >= 0.9
            || title.pages == self.titled
            || title.likeness < 0.72
        {
            return;
        }
        self.close();
        (self.header, self.last_grid, self.titled) = (None, None, title.pages.clone());
        self.named.clear();
    }

    /// Gives the number of rows that it took.
    fn row(&mut self, index: usize) -> usize {
        let row = &self.rows[index];
        if let Some(stack) = stacks::parted(self.layout, row) {
            self.stack(index, &stack);
        } else if let Some(mut header) = Header::find(self.layout, &self.rows[index..], self.header.as_ref())
            .filter(|_| !self.goes_on(row))
        {
            let (height, is_unused) = (header.height, self.under_header.is_empty() && self.open.is_none());
            self.header.iter().filter(|_| is_unused).for_each(|upper| header.stand_under(upper));
            self.start(header);
            self.above.extend(index..index + height);
            return height;
        } else if !self.figures(index, row, false) {
            self.above.push(index);
        }
        1
    }

    /// Whether a row of whole numbers is one more of the open table.
    fn goes_on(&self, row: &Row) -> bool {
        let last = self
            .open
            .as_ref()
            .filter(|_| self.above.is_empty() && !row.follows_gap)
            .and_then(|open| open.bodies[0].last());
        last.is_some_and(|last| {
            rows::keyed(self.layout, row).first().is_some_and(|own| {
                own.stub.len() == last.stub.len()
                    && own.figures.len() == last.figures.len()
                    && own.stub[0].whole().is_some()
            })
        })
    }

    fn start(&mut self, header: Header) {
        self.close();
        self.header = Some(header);
        self.under_header.clear();
    }

    fn stack(&mut self, index: usize, stack: &stacks::Stack) {
        if let Some(header) = Header::of(self.layout, &stack.header, self.rows[index].spacing) {
            self.start(header);
        }
        let mut strips = Vec::new();
        for row in &stack.rows {
            let count = self.cut.strips.len();
            self.figures(index, row, true);
            strips.extend(
                (self.open.is_none() && self.cut.strips.len() > count).then(|| self.cut.strips.len() - 1),
            );
        }
        for figures in stack.ragged.iter().filter(|_| strips.len() == stack.rows.len()) {
            let key = self.header.as_ref().and_then(|header| {
                let column = header.columns.places(&self.rows[index], &figures[..1])?[0]?;
                Some(header.keys[column].clone())
            });
            let keys: Vec<_> = key.into_iter().collect();
            for &strip in &strips {
                self.cut.strips[strip].keys.push(keys.clone());
                self.cut.strips[strip].is_weak = false;
            }
            let slots = strips.iter().map(|&strip| Slot { strip, keys: keys.clone() }).collect();
            self.cut.runs.push(Run { figures: figures.clone(), slots, places: None });
        }
    }

    /// Takes the row, if it is one of figures.
    fn figures(&mut self, index: usize, row: &Row, is_stacked: bool) -> bool {
        let (labelled, mut keyed) = (rows::labelled(self.layout, row), rows::keyed(self.layout, row));
        if keyed.is_empty()
            || labelled.number.is_some() && !labelled.stub.is_empty() && row.tokens[0].kind == Kind::Number
        {
            keyed = self.unkeyed(index, &labelled).into_iter().collect();
        }
        for part in &mut keyed {
            part.figures = one_to_a_field(row, std::mem::take(&mut part.figures));
        }
        if !keyed.is_empty() && self.keyed(keyed) {
            return true;
        }
        let may_hold_it = |line: usize| {
            let format = self.layout.bare.declared_format(self.layout.model[self.layout[line].id].first_cell);
            // In `Premium at 1/1/2025`, the date is a figure only if the line is known to be a date.
            let ends_label = labelled.stub.last().is_some_and(|last| {
                last.cell == labelled.figures[0].cell && last.text.starts_with(char::is_lowercase)
            });
            !labelled.figures[0].is_date()
                || format.map_or(!ends_label, |it| !matches!(it, Format::Number(_)))
        };
        let is_label = || {
            wordings(self.layout, &labelled.stub)
                .iter()
                .any(|words| self.layout.likeness(words, may_hold_it) >= 0.85)
        };
        let counts_up = |pair: &[Token]| {
            pair[0]
                .typed()
                .zip(pair[1].typed())
                .is_some_and(|(a, b)| a.value.as_integer() == b.value.as_integer().map(|b| b + 1))
        };
        let is_heading = labelled.figures.len() > 1
            && labelled.figures.iter().all(|figure| figure.kind == Kind::Number)
            && labelled.figures.windows(2).all(counts_up);
        let next_is_keyed = || {
            labelled.number.is_none()
                && self.rows.get(index + 1).is_some_and(|next| !rows::keyed(self.layout, next).is_empty())
        };
        let ends_formula = || {
            let is_open = |cell: &[Token]| cell.len() > 1 && cell[cell.len() - 1].is_arithmetic_sign();
            labelled.stub.is_empty()
                && self.above.last().is_some_and(|&above| self.rows[above].cells().any(is_open))
        };
        if ends_formula() && next_is_keyed() {
            return false;
        }
        if !is_stacked
            && labelled.is_weak
            && (labelled.figures.is_empty() || is_heading || !is_label() || next_is_keyed())
        {
            return false;
        }
        self.close();
        self.labelled(index, row, labelled);
        self.above.clear();
        true
    }

    /// A row of a keyed table whose key the exhibit does not have, or that has no key at all.
    fn unkeyed(&self, index: usize, row: &Labelled) -> Option<Keyed> {
        let next = self.rows.get(index + 1);
        let open = self.open.as_ref().filter(|_| self.above.is_empty());
        let last = open.and_then(|open| open.bodies[0].last());
        let is_as_long = last.is_some_and(|last| last.figures.len() == row.figures.len());
        let fits = if row.number.is_some() || row.is_weak {
            false
        } else if !row.stub.is_empty() {
            let is_label = self.layout.likeness(&self.layout.words(&row.stub), |_| true) >= 0.5;
            let is_followed = next.is_some_and(|next| !rows::keyed(self.layout, next).is_empty());
            let is_total = crate::source::marks::is_total(&text_of(&row.stub));
            open.is_some() && (is_total || !is_label && (is_followed || is_as_long && row.figures.len() > 1))
        } else if let Some(last) = last {
            is_as_long && (last.keys.is_empty() || row.figures.len() > 1)
        } else {
            let next = next.map(|next| rows::labelled(self.layout, next));
            let is_repeated = next.is_some_and(|next| {
                next.stub.is_empty() && next.number.is_none() && next.figures.len() == row.figures.len()
            });
            let is_under_header =
                self.header.as_ref().is_some_and(|header| header.keys.len() == row.figures.len());
            let is_headed = self.above.last().is_some_and(|&above| {
                is_repeated || row.figures.len() > 1 && self.rows[above].cells().count() >= row.figures.len()
            });
            is_headed && !is_under_header
        };
        let keys = if row.stub.is_empty() { Vec::new() } else { vec![Key::new(&row.stub)] };
        fits.then(|| Keyed { row: index, keys, stub: row.stub.clone(), figures: row.figures.clone() })
    }

    /// Whether a line of the exhibit has both the header's keys and this row's.
    fn may_be_grid(&self, row: &Keyed) -> bool {
        let (Some(header), Some(key)) = (&self.header, row.keys.first()) else { return false };
        let keys = &self.layout.keys;
        let has = |axis, key: &Key| {
            let first = || self.layout.model.frame[axis].key_value(0).and_then(|first| first.as_integer());
            keys.on(axis, key).is_some() || key.is_year() && first().is_some_and(|year| YEARS.contains(&year))
        };
        (0..self.layout.lines.len()).map(|line| self.layout.axes(line)).any(|axes| {
            let is_across =
                |across| header.keys.iter().filter(|key| has(across, key)).count() * 2 >= header.keys.len();
            axes.len() == row.keys.len() + 1
                && axes.iter().any(|&down| {
                    has(down, key) && axes.iter().any(|&across| across != down && is_across(across))
                })
        })
    }

    /// Adds the row to the open table, or starts one with it, unless it is rather a line's row.
    fn keyed(&mut self, mut parts: Vec<Keyed>) -> bool {
        let (layout, row) = (self.layout, &parts[0]);
        let is_label = !row.stub.is_empty() && layout.likeness(&layout.words(&row.stub), |_| true) >= 0.95;
        let is_total = row.keys.first().is_some_and(|key| layout.keys.is_total(key));
        // A table goes on past a sheet's footer and header, or one stray row of words.
        let is_sheet_break = self.open.as_ref().filter(|_| !self.above.is_empty()).is_some_and(|open| {
            let last = &open.bodies[0][open.bodies[0].len() - 1];
            let is_plain = |&above: &usize| {
                layout.likeness(&layout.words(&self.rows[above].tokens), |_| true) < 0.5
                    && self.rows[above].cells().count() <= 3
            };
            let is_new = !open.bodies[0].iter().any(|own| own.keys == row.keys);
            self.rows[last.row].page != self.rows[row.row].page && is_new && self.above.iter().all(is_plain)
                || self.above.len() == 1
                    && is_new
                    && self.rows[self.above[0]].cells().count() == 1
                    && is_plain(&self.above[0])
                    && last.figures.len() == row.figures.len()
        });
        if let Some(open) = self.open.as_mut().filter(|_| self.above.is_empty() || is_sheet_break) {
            if is_label && (open.is_grid || !is_total && row.keys[0].whole().is_none())
                || row.figures.is_empty() && row.keys.iter().all(|key| key.whole().is_none())
            {
                return false;
            }
            open.bodies.resize_with(open.bodies.len().max(parts.len()), Vec::new);
            parts.drain(..).zip(&mut open.bodies).for_each(|(part, body)| body.push(part));
            self.above.clear();
            return true;
        }
        let is_named = |&above: &usize| {
            let is_grid = |line: usize| layout.axes(line).len() > 1;
            wordings(layout, &unmarked(&self.rows[above]))
                .iter()
                .any(|words| layout.likeness(words, is_grid) >= 0.75)
        };
        let is_narrow = |above: &&usize| {
            self.rows[**above].cells().count() <= 3
                && self.rows[**above].cells().count() < row.figures.len().max(3)
        };
        let is_fresh = self.under_header.is_empty() && self.open.is_none();
        let is_grid = self.may_be_grid(row)
            && (is_fresh
                || self.above.is_empty()
                || self.above.iter().rev().take(4).take_while(is_narrow).any(is_named));
        let fills_header =
            self.header.as_ref().is_some_and(|header| header.keys.len() == row.figures.len() + 1);
        let is_own_row = row.keys.is_empty()
            || row.keys[0].is_year()
            || !self.above.is_empty() && !(is_label && (self.header.is_some() || row.figures.len() == 1));
        let leads_its_keys = || {
            let next =
                self.rows.get(row.row + 1).and_then(|next| rows::keyed(layout, next).into_iter().next());
            self.open.is_none() && next.is_some_and(|next| next.figures.len() == row.figures.len())
        };
        if is_total && !leads_its_keys()
            || row.figures.is_empty() && !(is_grid && row.keys[0].whole().is_some())
            || !is_grid && (!is_own_row || fills_header && self.above.is_empty())
        {
            return false;
        }
        let above = [self.headings_in_force(row), std::mem::take(&mut self.above)].concat();
        self.close();
        self.sections.clear();
        if !is_grid {
            self.header = None;
        }
        self.open = Some(Open { above, is_grid, bodies: parts.into_iter().map(|part| vec![part]).collect() });
        true
    }

    /// The rows over the open table, if this row starts its keys again under nothing but a new section's heading.
    fn headings_in_force(&self, row: &Keyed) -> Vec<usize> {
        let is_alone = |above: usize| self.rows[above].cells().count() == 1;
        let (Some(open), &[section]) = (&self.open, &self.above[..]) else { return Vec::new() };
        let first = &open.bodies[0][0];
        match open.above.split_last() {
            Some((&last, headings))
                if !open.is_grid
                    && is_alone(last)
                    && is_alone(section)
                    && (self.rows[last].tokens[0].span.from - self.rows[section].tokens[0].span.from)
                        .abs()
                        < 1.0
                    && (&first.keys, first.figures.len()) == (&row.keys, row.figures.len()) =>
            {
                headings.to_vec()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the heading was last met in another section, under which the same header holds.
    fn is_in_new_section(&self, heading: &Heading) -> bool {
        let section =
            |heading: &Heading| heading.levels.get(1).map(|tokens| (text_of(tokens), tokens[0].span.from));
        let last =
            self.cut.strips.iter().rfind(|last| last.heading.wordings.first() == heading.wordings.first());
        let sections = last.and_then(|last| section(&last.heading)).zip(section(heading));
        sections.is_some_and(|(last, own)| last.0 != own.0 && (last.1 - own.1).abs() < 1.0)
    }

    fn labelled(&mut self, index: usize, row: &Row, own: Labelled) {
        // Words that start with a number are the first row of a label.
        let starts_section =
            self.above.last().is_some_and(|&above| rows::leading_number(&self.rows[above].tokens).is_none());
        if let Some(first) = own.figures.first().filter(|_| starts_section) {
            self.sections = levels::sections(self.rows, &self.above, first);
        }
        let heading = labels::heading(self.layout, self.rows, index, &self.above, &self.sections, &own);
        let name = (Form::Row, heading.number.clone(), heading.wordings[0].clone());
        let figures = one_to_a_field(row, own.figures);
        if !self.under_header.insert(name.clone())
            && figures.len() > 1
            && self.layout.likeness(&name.2, |_| true) >= 0.6
            && !self.is_in_new_section(&heading)
            && self.cut.strips.last().is_some_and(|last| last.heading.wordings.first() != Some(&name.2))
        {
            self.header = None;
        }
        let (keys, places) = match &self.header {
            Some(header) => (header.column_keys().collect(), header.columns.places(row, &figures)),
            None => (vec![Vec::new()], None),
        };
        let own_keys = match &places {
            Some(places) => places.iter().flatten().map(|&column: &usize| keys[column].clone()).collect(),
            None => keys.clone(),
        };
        let form = if keys[0].len() > 1 { Form::Grid } else { Form::Row };
        let strip = self.add(form, heading, index..index + 1, own_keys, figures.clone());
        self.cut.strips[strip].is_weak &= own.is_weak;
        self.cut.runs.push(Run {
            figures,
            slots: keys.into_iter().map(|keys| Slot { strip, keys }).collect(),
            places,
        });
    }
}

//! Recognises a table's header, which may take up several rows.

use super::columns::{Around, COUNT_HEADINGS, Column, Kind, LABEL_HEADINGS, LINE_HEADINGS, by_heading};
use super::sheet::{Spot, Strip};
use crate::figures::units;

/// A merged heading heads no more columns than this.
const WIDEST_HEADING: u32 = 256;

#[derive(Clone)]
pub(super) struct Header<'g> {
    /// From left to right.
    pub(super) columns: Vec<Column<'g>>,
    /// It names its first column, so it is no title or stray row that merely looks like a header.
    pub(super) is_explicit: bool,
}

impl<'g> Header<'g> {
    pub(super) fn recognise(spots: &[Spot<'g>], around: Around<'_, 'g>) -> Option<Self> {
        spots.first()?;
        let mut header = Self { columns: by_heading(spots, around), is_explicit: true };
        let line_column = header.headed(&LINE_HEADINGS);
        header.find_row_numbers(line_column.is_some());
        let has_keys = header.has(Kind::Key);
        let has_lines = header.unknown().any(|(column, spot)| {
            // After an axis, a bare 12 that is both a key and a line is the key.
            let is_key = || {
                spot.count().is_some()
                    && around.names.key_in(spot).is_some()
                    && around.names.labelled(&spot.text()).is_empty()
                    && header.has_keys_across(around)
            };
            let is_total = || {
                spot.is_total()
                    && (header.has_keys_across(around)
                        || !around.names.is_wanted_line(around.page, &spot.text()))
            };
            column.line(around).is_some()
                && (has_keys || !spot.is_figure())
                && !is_key()
                && !is_total()
                && !header.is_named_corner(column, around)
        });
        let header = match line_column {
            Some(_) => header.lines_down(line_column, around),
            None if has_lines => header.lines_across(around),
            // An axis and then words is a header of lines, though none of them is known.
            None if has_keys
                && header.has(Kind::Unknown)
                && !header.has(Kind::Value)
                && !spots.iter().any(|&spot| spot.is_figure() || around.names.key_in(spot).is_some()) =>
            {
                Some(header)
            }
            None => {
                let labels = header.headed(&LABEL_HEADINGS);
                header.lines_down(labels, around)
            }
        };
        header.map(|header| header.completed(around))
    }

    /// This header with a further row of headings under it, whose blanks leave the headings above standing.
    pub(super) fn continued_by(&self, strip: Strip<'g>, around: Around<'_, 'g>) -> Option<Self> {
        // Words under `note` are a note on the headings, and no heading.
        let is_note = |spot: &Spot<'g>| {
            matches!(self.kind(spot.column()), Some(Kind::Note | Kind::Reason | Kind::Source))
                && around.names.key_in(*spot).is_none()
        };
        let lower: Vec<_> = strip.iter().filter(|spot| !is_note(spot)).collect();
        lower.first()?;
        let kept = self.columns.iter().filter_map(|column| column.heading).filter(|upper| {
            let next = lower.partition_point(|spot| spot.last < upper.column());
            lower.get(next).is_none_or(|spot| spot.column() > upper.last)
        });
        let mut spots: Vec<_> = kept.chain(lower.iter().copied()).collect();
        spots.sort_by_key(|spot| spot.column());
        spots.dedup_by_key(|spot| spot.column());
        let header = Self::recognise(&spots, around)?;
        let is_heading =
            |spot: Spot<'g>| match header.column(spot.column()).map(|column| (column.kind, column)) {
                None | Some((Kind::Unknown, _)) => false,
                Some((Kind::Line, column)) => column.is_own || LINE_HEADINGS.contains(&&*column.name),
                // A bare number is a figure that has lost its key, and not a line.
                Some((Kind::OfLine, _)) => {
                    spot.count().is_none()
                        || spot.bracketed_number().is_some()
                        || !around.names.labelled(&spot.text()).is_empty()
                }
                _ => true,
            };
        // Stray words such as `note` change nothing of what a column is for.
        let may_replace = |spot: Spot<'g>| {
            let upper =
                self.column(spot.column()).filter(|upper| upper.heading.is_some_and(|own| !own.is(spot)));
            upper.zip(header.column(spot.column())).is_none_or(|(upper, lower)| match upper.kind {
                Kind::Unknown => lower.is_own || lower.kind.holds_figures(),
                kind if kind.holds_figures() => lower.kind.holds_figures() && lower.kind != Kind::Value,
                _ => lower.axis.is_some() && !LINE_HEADINGS.iter().any(|word| upper.is_headed(word)),
            })
        };
        lower.into_iter().all(|spot| is_heading(spot) && may_replace(spot)).then_some(header)
    }

    /// The first column with one of these built-in headings.
    fn headed(&self, words: &[&str]) -> Option<u32> {
        words
            .iter()
            .find_map(|word| self.columns.iter().find(|column| column.is_headed(word)))
            .map(|column| column.index)
    }

    fn unknown(&self) -> impl Iterator<Item = (&Column<'g>, Spot<'g>)> {
        self.all(Kind::Unknown).filter_map(|column| Some((column, column.heading?)))
    }

    /// Whether all its unknown headings are keys, and some are not also lines.
    fn has_keys_across(&self, around: Around<'_, 'g>) -> bool {
        self.unknown().all(|(_, spot)| around.names.key_in(spot).is_some() || spot.is_total())
            && self.unknown().any(|(column, spot)| column.line(around).is_none() && !spot.is_total())
    }

    /// Whether it is a line's name in the corner of that line's own table, with keys down and across.
    fn is_named_corner(&self, column: &Column<'g>, around: Around<'_, 'g>) -> bool {
        let is_key = |spot: Spot<'g>| around.names.key_in(spot).is_some();
        column.index == self.columns[0].index
            && self.unknown().nth(1).is_some_and(|(next, spot)| is_key(spot) && next.line(around).is_none())
            && self.unknown().skip(1).all(|(_, spot)| is_key(spot) || spot.is_total())
            && column.heading.and_then(|heading| around.beneath(heading)).is_some_and(is_key)
    }

    fn find_row_numbers(&mut self, has_lines: bool) {
        let has_other_stub = has_lines
            || self.headed(&LABEL_HEADINGS).is_some()
            || self.has(Kind::Key) && !self.has(Kind::Value);
        let first = &mut self.columns[0];
        if has_other_stub && first.kind == Kind::Unknown && COUNT_HEADINGS.contains(&&*first.name) {
            first.kind = Kind::RowNumber;
        }
    }

    /// The first column that is not for row numbers.
    fn first(&self) -> Option<&Column<'g>> {
        self.columns.iter().find(|column| column.kind != Kind::RowNumber)
    }

    fn set_stub(&mut self, index: u32, kind: Kind) {
        match self.columns.binary_search_by_key(&index, |column| column.index) {
            Ok(at) => self.columns[at].kind = kind,
            Err(at) => self.columns.insert(at, Column::unheaded(index, kind)),
        }
    }

    fn lines_down(mut self, line_column: Option<u32>, around: Around<'_, 'g>) -> Option<Self> {
        for column in self.columns.iter_mut().filter(|column| column.kind == Kind::Unknown) {
            if let Some(key) = column.heading.and_then(|heading| around.names.key_in(heading)) {
                (column.kind, column.name) = (Kind::OfKey, key);
            }
        }
        // Without the word `line`, a figure that is no key makes this a row of data.
        if line_column.is_none()
            && self.unknown().any(|(_, spot)| spot.is_figure() && spot.text().contains(['.', ',', '%']))
        {
            return None;
        }
        // Above the names of the lines, the corner may be blank, or name an axis.
        let first = self.first()?;
        let corner = match first.kind {
            Kind::Unknown | Kind::Key if !first.heading?.is_figure() => Some(first.index),
            _ => first.index.checked_sub(1),
        };
        self.is_explicit = line_column.is_some() || first.axis.is_some() && self.has(Kind::OfKey);
        self.set_stub(line_column.or(corner)?, Kind::Line);
        let has_figures = self.has(Kind::Value) || self.has(Kind::OfKey);
        // With its lines named, a header whose keys are all misspelt is still a header, and is told so.
        (has_figures
            || line_column.is_some() && self.has(Kind::Unknown) && self.first()?.kind != Kind::Unknown)
            .then_some(self)
    }

    fn lines_across(mut self, around: Around<'_, 'g>) -> Option<Self> {
        for column in self
            .columns
            .iter_mut()
            .filter(|column| matches!(column.kind, Kind::Unknown | Kind::Value | Kind::RowNumber))
        {
            let is_under_line = |strip: &Strip<'g>| {
                strip
                    .reaching(column.index)
                    .is_some_and(|upper| around.names.line_in(around.page, upper).is_some())
            };
            let key = column
                .heading
                .filter(|_| column.kind == Kind::Unknown && around.above.iter().any(is_under_line));
            match column.line(around) {
                None if let Some(key) = key.and_then(|heading| around.names.key_in(heading)) => {
                    (column.kind, column.name) = (Kind::OfKey, key)
                }
                Some(line) => (column.kind, column.name) = (Kind::OfLine, line),
                // A figure beside a line's name makes this a row of data.
                None if column.kind == Kind::Unknown && column.heading?.is_figure() => return None,
                None => {}
            }
        }
        self.is_explicit = self.has(Kind::Key);
        if !self.is_explicit {
            let first = self.first()?;
            let corner =
                if first.kind == Kind::Unknown { Some(first.index) } else { first.index.checked_sub(1) };
            corner.into_iter().for_each(|corner| self.set_stub(corner, Kind::Key));
        }
        let has_figure = self.columns.iter().filter_map(|column| column.heading).any(Spot::is_figure);
        (self.is_explicit || !has_figure).then_some(self)
    }

    /// With a column for each that a merged heading covers, and with what stands above each.
    fn completed(mut self, around: Around<'_, 'g>) -> Self {
        let names = around.names;
        let (has_values, has_lines_down) = (self.has(Kind::Value), self.has(Kind::Line));
        let corner = self.all(Kind::Line).next().and_then(|column| {
            column.heading.filter(|_| column.axis.is_none() && self.headed(&LINE_HEADINGS).is_none())
        });
        let mut columns = Vec::new();
        for (position, column) in self.columns.iter().enumerate() {
            let next = self.columns.get(position + 1).map_or(u32::MAX, |next| next.index);
            let last = column.heading.map_or(column.index, |heading| heading.last);
            for index in column.index..=last.min(column.index.saturating_add(WIDEST_HEADING)).min(next - 1) {
                let mut column = Column { index, ..column.clone() };
                let upper = around.above.last().and_then(|strip| strip.get(index));
                match (column.kind, column.heading) {
                    (Kind::Line, Some(heading)) if index > heading.column() => column.kind = Kind::Label,
                    (Kind::Unknown | Kind::OfLine, Some(heading))
                        if heading.is_total()
                            && !has_values
                            && !names.is_wanted_line(around.page, &heading.text()) =>
                    {
                        column.kind = Kind::Total;
                    }
                    // A line's number may stand above words that are not quite its label.
                    (Kind::Unknown, _) if !has_lines_down => {
                        let number = upper.filter(|upper| upper.bracketed_number().is_some());
                        if let Some(line) = number.and_then(|number| names.line_in(around.page, number)) {
                            (column.kind, column.name) = (Kind::OfLine, line);
                        }
                    }
                    _ => {}
                }
                if column.kind.holds_figures() {
                    // Words reach over the blanks to their right, since CSV cannot merge cells.
                    let over = around.above.iter().rev().filter_map(|strip| {
                        strip.reaching(index).filter(|spot| {
                            index <= spot.last || spot.last == spot.column() || strip.only().is_some()
                        })
                    });
                    column.over.extend(corner.into_iter().chain(over));
                    let headings = around
                        .above
                        .iter()
                        .filter(|strip| strip.only().is_none_or(|spot| spot.column() == index));
                    column.units =
                        headings.filter_map(|strip| strip.reaching(index)).chain(column.heading).collect();
                    column.units.retain(|spot| spot.words().and_then(units::stated).is_some());
                }
                columns.push(column);
            }
        }
        self.columns = columns;
        self
    }

    /// Whether its corner is blank, and all else in it is known.
    pub(super) fn is_bare(&self) -> bool {
        self.columns[0].heading.is_none() && !self.has(Kind::Unknown)
    }

    /// Whether a blank column or a second heading of lines divides it.
    pub(super) fn is_divided(&self) -> bool {
        let line = self.all(Kind::Line).next().map(|column| &column.name);
        self.columns.windows(2).any(|pair| pair[1].index > pair[0].index + 1)
            || self.all(Kind::Aside).any(|column| Some(&column.name) == line)
    }

    pub(super) fn has_figures(&self) -> bool {
        self.columns.iter().any(|column| column.kind.holds_figures() && column.kind != Kind::Total)
    }

    /// The row's cells under headings of figures.
    pub(super) fn figures(&self, strip: Strip<'g>) -> impl Iterator<Item = Spot<'g>> {
        strip.iter().filter(|spot| self.kind(spot.column()).is_some_and(Kind::holds_figures))
    }

    pub(super) fn column(&self, index: u32) -> Option<&Column<'g>> {
        self.columns.binary_search_by_key(&index, |column| column.index).ok().map(|at| &self.columns[at])
    }

    pub(super) fn kind(&self, index: u32) -> Option<Kind> {
        self.column(index).map(|column| column.kind)
    }

    pub(super) fn has(&self, wanted: Kind) -> bool {
        self.all(wanted).next().is_some()
    }

    pub(super) fn all(&self, wanted: Kind) -> impl Iterator<Item = &Column<'g>> {
        self.columns.iter().filter(move |column| column.kind == wanted)
    }

    /// The row's cell in the first column of a kind.
    pub(super) fn filled(&self, strip: Strip<'g>, wanted: Kind) -> Option<Spot<'g>> {
        strip.get(self.all(wanted).next()?.index)
    }
}

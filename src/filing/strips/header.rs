//! Recognises keys that run across a table, and finds which of them a row's figures stand under.

use super::rows::unmarked;
use crate::filing::layout::{Key, Layout, Words};
use crate::filing::text::{Kind, Row, Spacing, Span, Token};
use crate::model::AxisId;

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) keys: Vec<Key>,
    /// If they come again under each key of another axis, that key for each column.
    pub(super) outer: Vec<Key>,
    pub(super) columns: Columns,
    /// None if the keys are years of which the exhibit has too few.
    pub(super) axis: Option<AxisId>,
    pub(super) stub: Words,
    /// The rows that it takes.
    pub(super) height: usize,
    spelled: usize,
}

/// Where a table's columns stand.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub(super) spans: Vec<Span>,
    /// None if the text has lost its spacing, so that the spans say nothing.
    pub(super) spacing: Option<Spacing>,
}

impl Columns {
    /// The column of each figure, if their places leave no doubt.
    pub(super) fn places(&self, row: &Row, figures: &[Token]) -> Option<Vec<Option<usize>>> {
        if figures.len() == self.spans.len() {
            return Some((0..figures.len()).map(Some).collect());
        }
        // With a field fewer than the header, it is not known which field went missing.
        let is_placed = match (self.spacing?, row.spacing) {
            (Spacing::Fields(header), Spacing::Fields(own)) => {
                own == header || own > header && figures.len() > self.spans.len()
            }
            (header, own) => header == own && (row.cells().count() > 1 || row.tokens[0].span.from > 1.0),
        };
        let place = |figure: &Token| {
            let mut gaps: Vec<_> = self.spans.iter().map(|span| span.gap(figure.span)).zip(0..).collect();
            gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (nearest, next) = (gaps.first()?, gaps.get(1).map_or(f64::MAX, |next| next.0));
            let is_clear = if nearest.0 < 0.0 {
                next >= 0.0
            } else {
                !row.has_fields() && nearest.0 <= 3.0 && next > 2.0 * nearest.0 + 1.0
            };
            let is_stray = nearest.0 > 3.0 && figures.len() > self.spans.len();
            (is_clear || is_stray).then_some(is_clear.then_some(nearest.1))
        };
        let places: Vec<_> = figures.iter().map(place).collect::<Option<_>>().filter(|_| is_placed)?;
        let filled = places.iter().flatten();
        let is_whole = filled.clone().count() == figures.len().min(self.spans.len());
        (is_whole && filled.is_sorted_by(|a, b| a < b)).then_some(places)
    }
}

/// A field holds one figure, so two in one field are one that OCR has broken.
pub(super) fn one_to_a_field(row: &Row, figures: Vec<Token>) -> Vec<Token> {
    let fields: Vec<_> = figures.chunk_by(|a, b| a.cell == b.cell).collect();
    let broken = fields.iter().filter(|field| field.len() > 1).count();
    if !row.has_fields() || broken == 0 || 2 * broken > fields.len() {
        return figures;
    }
    let whole = |field: &[Token]| match field {
        [only] => only.clone(),
        _ => Token { text: super::text_of(field), kind: Kind::Garbled, ..field[0].clone() },
    };
    fields.into_iter().map(whole).collect()
}

/// The stretches of a header that may each be a key. With `is_loose`, a key may have words about it.
fn stretches<'t>(
    layout: &Layout<'_>,
    cell: &'t [Token],
    is_spread: bool,
    is_loose: bool,
) -> Vec<&'t [Token]> {
    let (mut stretches, mut rest) = (Vec::new(), cell);
    while !rest.is_empty() {
        let ends_word = |length: &usize| rest.get(*length).is_none_or(|next| !next.is_glued);
        let word = (1..=rest.len()).find(ends_word).unwrap_or(rest.len());
        let is_key = |length: &usize| {
            let (tokens, key) = (&rest[..*length], Key::new(&rest[..*length]));
            let is_two = tokens.windows(2).any(|pair| pair.iter().all(|token| token.typed().is_some()));
            !is_two && (layout.keys.is_spelled(&key) || is_loose && layout.keys.is_known(&key))
        };
        let length = (word + 1..=rest.len().min(12)).rev().filter(ends_word).find(is_key).unwrap_or(word);
        stretches.push(&rest[..length]);
        rest = &rest[length..];
    }
    let is_key = |tokens: &&[Token]| tokens[0].is_year() || layout.keys.is_known(&Key::new(tokens));
    let starts_with_stub =
        stretches.iter().skip_while(|tokens| !is_key(tokens)).all(is_key) && cell[0].at.1 == 0;
    if is_spread && !stretches.iter().all(is_key) && !starts_with_stub { vec![cell] } else { stretches }
}

impl Header {
    fn parse(
        layout: &Layout<'_>,
        tokens: &[Token],
        spacing: Spacing,
        is_loose: bool,
    ) -> Option<(Self, usize)> {
        let cells: Vec<_> = tokens.chunk_by(|a, b| a.cell == b.cell).collect();
        let is_spread =
            cells.len() > 2 || cells.len() == 2 && cells[1].len() <= 4 || spacing != Spacing::Spaces;
        let parts: Vec<_> =
            cells.iter().flat_map(|cell| stretches(layout, cell, is_spread, is_loose)).collect();
        let keys: Vec<_> = parts.iter().map(|part| Key::new(part)).collect();
        let on = |axis: AxisId| keys.iter().filter(|key| layout.keys.on(axis, key).is_some()).count();
        let years = keys.iter().filter(|key| key.is_year()).count();
        let axis = layout.keys.axes().map(|axis| (on(axis), std::cmp::Reverse(axis))).max();
        let axis = axis.filter(|(count, _)| *count > 1 || *count == 1 && years < 2).map(|(_, axis)| axis.0);
        let is_key = |key: &Key| {
            axis.is_some_and(|axis| layout.keys.on(axis, key).is_some()) || years > 1 && key.is_year()
        };
        let first = keys.iter().position(is_key)?;
        let (stub, parts, keys) = (parts[..first].concat(), &parts[first..], &keys[first..]);

        let others: Vec<_> =
            parts.iter().zip(keys).filter(|(_, key)| !is_key(key)).map(|(part, _)| *part).collect();
        let is_prose = |part: &&[Token]| {
            part[0].kind != Kind::Word && !part[0].is_wordlike() && part[0].kind != Kind::Garbled
                || part[0].text.starts_with(char::is_lowercase)
        };
        let is_figure = |token: &Token| {
            token.is_amount() || token.kind == Kind::Number || token.is_sign("=") || token.whole() > Some(9)
        };
        let is_listed = parts
            .iter()
            .any(|part| part[part.len() - 1].is_sign(",;)") && !part.iter().any(|token| token.is_sign("(")));
        let counts_on = stub.last().is_some_and(|last| last.whole().is_some())
            && keys[0].whole().is_some()
            && !keys[0].is_year();
        let is_cut =
            parts.iter().any(|part| part[part.len() - 1].text == "to" || part[part.len() - 1].is_sign("-"));
        if is_cut
            || counts_on
            || 2 * others.len() > keys.len()
            || keys.len() == 2 && !others.is_empty()
            || others.iter().any(is_prose)
            || stub.iter().any(is_figure)
            || stub.len() > 12
            || is_listed
        {
            return None;
        }
        let is_bare = |key: &Key| is_key(key) && !key.as_str().contains(char::is_alphabetic);
        let spelled = keys.iter().filter(|key| layout.keys.is_spelled(key) || is_bare(key)).count();
        let columns = Columns {
            spans: parts.iter().map(|part| Span::of(part)).collect(),
            spacing: (is_spread || cells.len() == 1 && keys.len() == 1).then_some(spacing),
        };
        Some((
            Self {
                keys: keys.to_vec(),
                outer: Vec::new(),
                columns,
                axis,
                stub: layout.words(&stub),
                height: 1,
                spelled,
            },
            others.len(),
        ))
    }

    pub(super) fn of(layout: &Layout<'_>, tokens: &[Token], spacing: Spacing) -> Option<Self> {
        let parsed =
            [false, true].into_iter().filter_map(|is_loose| Self::parse(layout, tokens, spacing, is_loose));
        parsed.min_by_key(|(_, others)| *others).map(|(header, _)| header)
    }

    /// The header that starts at the first of these rows. `last` is the one before, if it is still in force.
    pub(super) fn find(layout: &Layout<'_>, rows: &[Row], last: Option<&Self>) -> Option<Self> {
        let of = |row: &Row| Self::of(layout, &unmarked(row), row.spacing);
        let amounts = |row: &Row| {
            row.tokens.iter().any(|token| {
                token.is_amount() && !layout.keys.is_spelled(&Key::new(std::slice::from_ref(token)))
            })
        };
        if amounts(&rows[0]) {
            return None;
        }
        let mut best = of(&rows[0]);
        for height in 2..=rows.len().min(3) {
            let (lowest, upper) = (&rows[height - 1], &rows[..height - 1]);
            if lowest.follows_gap && lowest.cells().count() > 1
                || amounts(lowest)
                || lowest.page != rows[0].page
            {
                break;
            }
            let joined =
                upper.iter().rev().fold(unmarked(lowest), |lower, row| joined(&unmarked(row), &lower));
            let alone =
                best.iter().cloned().chain(of(lowest)).map(|header| header.spelled).max().unwrap_or(0);
            let is_wrapped = |header: &Self| {
                let is_new = of(lowest).is_none_or(|own| own.keys != header.keys)
                    && best.as_ref().is_none_or(|own| own.keys != header.keys);
                let is_clean =
                    |key: &Key| layout.keys.is_spelled(key) || !key.as_str().contains(char::is_alphabetic);
                let columns = best
                    .iter()
                    .cloned()
                    .chain(of(lowest))
                    .map(|own| own.keys.len())
                    .fold(lowest.cells().count(), usize::max);
                header.spelled >= alone.max(1)
                    && is_new
                    && header.keys.len() <= columns
                    && header.is_likely(layout, last)
                    && header.keys.iter().all(is_clean)
            };
            if let Some(header) = Self::of(layout, &joined, lowest.spacing).filter(is_wrapped) {
                best = Some(Self { height, ..header });
            }
        }
        // The ends of ranges must not pass for keys, if what stands over them cannot be joined to them.
        let starts = rows[0]
            .tokens
            .windows(2)
            .filter(|pair| pair[0].whole().is_some() && (pair[1].text == "to" || pair[1].is_sign("-")));
        let is_cut = rows[0].tokens.last().is_some_and(|last| last.text == "to" || last.is_sign("-"));
        if let Some(mut lower) =
            rows.get(1).filter(|_| best.is_none() && is_cut && starts.count() > 1).and_then(of)
        {
            lower.keys.iter_mut().for_each(|key| *key = key.doubted());
            return Some(Self { height: 2, ..lower });
        }
        best.filter(|header| header.is_likely(layout, last)).map(|mut header| {
            trust_only_the_sequence(header.keys.iter_mut().collect());
            // Ages that start one late and end one late are the ends of their intervals.
            let own = |key: &Key| layout.keys.on(header.axis?, key);
            let (first, last) = (&header.keys[0], &header.keys[header.keys.len() - 1]);
            if !first.is_year() && last.whole().is_some() && own(first) == Some(1) && own(last).is_none() {
                header.keys.iter_mut().for_each(|key| *key = key.doubted());
            }
            header
        })
    }

    pub(super) fn column_keys(&self) -> impl Iterator<Item = Vec<Key>> {
        let keys = self.keys.iter().enumerate();
        keys.map(|(column, key)| self.outer.get(column).into_iter().chain([key]).cloned().collect())
    }

    /// How many columns there are each time before the first key comes again.
    pub(super) fn groups(&self) -> Vec<usize> {
        self.keys.chunk_by(|_, next| *next != self.keys[0]).map(<[Key]>::len).collect()
    }

    /// Takes the keys of the header just over it, if that has one for each group of its own.
    pub(super) fn stand_under(&mut self, upper: &Self) {
        let groups = self.groups();
        if groups.len() > 1 && groups.len() == upper.keys.len() && upper.axis != self.axis {
            self.outer =
                upper.keys.iter().zip(groups).flat_map(|(key, count)| vec![key.clone(); count]).collect();
        }
    }

    /// Whether it is no row of whole numbers, and no sentence that mentions two keys.
    fn is_likely(&self, layout: &Layout<'_>, last: Option<&Self>) -> bool {
        let is_corner =
            !self.stub.known.is_empty() && self.stub.known.iter().all(|&word| layout.corners.has(word));
        let continues = last.is_some_and(|last| {
            last.axis == self.axis
                && last.stub == self.stub
                && !self.keys.iter().any(|key| last.keys.contains(key))
        });
        if self.keys.len() == 1 {
            return continues
                && self.columns.spacing.is_some()
                && (is_corner || self.columns.spans[0].from > 8.0);
        }
        let numbers: Vec<_> = self.keys.iter().filter_map(Key::whole).collect();
        if 2 * numbers.len() <= self.keys.len() || is_corner {
            return is_corner
                || self.keys.len() > 2
                || self.stub.is_empty()
                || self.columns.spacing.is_some();
        }
        let steps = numbers.windows(2).map(|pair| pair[1].cmp(&pair[0]) as isize).sum::<isize>();
        let is_ordered = steps.unsigned_abs() + 1 + numbers.len() / 5 * 2 >= numbers.len();
        let is_label = layout.likeness(&self.stub, |_| true) >= 0.8;
        let is_under_last =
            last.is_some_and(|last| last.keys.len() == self.keys.len()) && self.stub.is_empty();
        let places: Vec<_> = self.keys.iter().map(|key| layout.keys.on(self.axis?, key)).collect();
        let neighbours =
            places.windows(2).filter(|pair| pair[0].zip(pair[1]).is_some_and(|(a, b)| a.abs_diff(b) == 1));
        let is_known =
            self.keys[0].is_year() || neighbours.count() * 10 >= (self.keys.len() - 1) * 7 && !is_under_last;
        is_ordered
            && !is_label
            && (is_known || continues && self.keys.iter().all(|key| layout.keys.is_spelled(key)))
            && (self.keys.len() > 2 || self.stub.is_empty())
    }
}

/// Two rows as one, each cell of the lower with what stands over it.
fn joined(upper: &[Token], lower: &[Token]) -> Vec<Token> {
    let is_digits = |token: &Token| token.whole().is_some();
    let start = |tokens: &[Token]| tokens.iter().position(is_digits).unwrap_or(tokens.len());
    let ((upper_stub, tops), (lower_stub, bottoms)) =
        (upper.split_at(start(upper)), lower.split_at(start(lower)));
    let under = |top: &[Token], bottom: &[Token], cell: usize| {
        top.iter().chain(bottom).map(|token| Token { cell, ..token.clone() }).collect::<Vec<_>>()
    };
    // `12 to` over `24`: such headings crowd together, so they are counted off.
    if !bottoms.is_empty()
        && bottoms.iter().all(is_digits)
        && tops.len() == 2 * bottoms.len()
        && tops.chunks(2).all(|top| !is_digits(&top[1]))
    {
        let keys = tops
            .chunks(2)
            .zip(bottoms.chunks(1))
            .zip(1..)
            .flat_map(|((top, bottom), cell)| under(top, bottom, cell));
        return under(upper_stub, lower_stub, 0).into_iter().chain(keys).collect();
    }
    let bottoms: Vec<_> = lower.chunk_by(|a, b| a.cell == b.cell).collect();
    let mut cells: Vec<Vec<Token>> = bottoms.iter().map(|bottom| bottom.to_vec()).collect();
    for top in upper.chunk_by(|a, b| a.cell == b.cell) {
        match bottoms.iter().position(|bottom| Span::of(bottom).gap(Span::of(top)) < 0.0) {
            Some(index) => _ = cells[index].splice(..0, top.iter().cloned()),
            None => cells.push(top.to_vec()),
        }
    }
    cells.sort_by(|a, b| Span::of(a).from.total_cmp(&Span::of(b).from));
    cells.iter().zip(0..).flat_map(|(tokens, cell)| under(tokens, &[], cell)).collect()
}

/// Where numbers run evenly from the first to the last, blanks any between that is out of step, as a misread year is.
pub(super) fn trust_only_the_sequence(mut keys: Vec<&mut Key>) {
    keys.retain(|key| key.whole().is_some());
    let numbers: Vec<_> = keys.iter().filter_map(|key| key.whole()).collect();
    let [first, .., last] = numbers[..] else { return };
    let (reach, steps) = (last.saturating_sub(first), numbers.len() as i64 - 1);
    let expected: Vec<_> = (0..=steps).map(|index| first.saturating_add(reach / steps * index)).collect();
    let in_step = numbers.iter().zip(&expected).filter(|(own, expected)| own == expected).count();
    let is_even = reach % steps == 0
        && (reach.checked_abs() == Some(steps)
            || in_step * 4 >= numbers.len() * 3 && reach != 0 && numbers.len() > 6 && !numbers.is_sorted());
    let present: foldhash::HashSet<_> = numbers.iter().copied().collect();
    if is_even && !expected.iter().all(|number| present.contains(number)) {
        for ((key, own), expected) in keys.into_iter().zip(numbers).zip(expected) {
            if own != expected {
                *key = key.doubted();
            }
        }
    }
}

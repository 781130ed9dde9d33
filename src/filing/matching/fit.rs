//! How well one strip fits one line, by its number, its label, its keys and the look of its figures.
//! The figures' values play no part.

use crate::filing::layout::{Key, Layout};
use crate::filing::strips::{Form, Strip};
use crate::filing::text::{YEARS, tokens_of};
use crate::value::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filing) enum Agreement {
    Same,
    Differs,
    Unknown,
}

impl Agreement {
    fn of<T: PartialEq>(a: Option<T>, b: Option<T>) -> Self {
        a.zip(b).map_or(Self::Unknown, |(a, b)| if a == b { Self::Same } else { Self::Differs })
    }

    fn worth(self, same: f64, differs: f64) -> f64 {
        match self {
            Self::Same => same,
            Self::Differs => -differs,
            Self::Unknown => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::filing) struct Fit {
    pub(in crate::filing) strip: usize,
    pub(in crate::filing) line: usize,
    /// The likeness of the labels, from 0 to 1.
    pub(in crate::filing) label: f64,
    pub(in crate::filing) number: Agreement,
    /// Whether both are percentages, or neither.
    pub(super) look: Agreement,
    /// The share of the two's keys that they have in common.
    pub(super) keys: f64,
    pub(super) score: f64,
}

pub(in crate::filing) fn label_likeness(layout: &Layout<'_>, strip: &Strip, line: usize) -> f64 {
    let likeness = |(index, words)| match layout.overlap(line, words) {
        overlap if strip.heading.shared.is_some() => 0.9 * overlap.presence(),
        overlap => overlap.likeness() * if index == 0 { 1.0 } else { 0.97 },
    };
    strip.heading.wordings.iter().enumerate().map(likeness).fold(0.0, f64::max)
}

/// Whether the line is for one key, such as one year, and the strip's label names another.
fn is_for_another_key(layout: &Layout<'_>, strip: &Strip, line: usize) -> bool {
    let Some((axis, own)) = layout[line].key else { return false };
    let tokens = tokens_of(&strip.heading.text);
    let is_years = layout.model.frame[axis].key_name(0).parse().is_ok_and(|year: i64| YEARS.contains(&year));
    let is_key =
        |token| is_years && Key::new(token).is_year() || layout.keys.on(axis, &Key::new(token)).is_some();
    !layout.words(&tokens).has(own) && tokens.chunks(1).any(is_key)
}

impl Fit {
    /// There is none if the strip has not the line's shape.
    pub(super) fn new(layout: &Layout<'_>, strips: &[Strip], index: usize, line: usize) -> Option<Self> {
        let (strip, own) = (&strips[index], &layout.model[layout[line].id]);
        let (label, figures) = (label_likeness(layout, strip, line), strip.figures.len());
        // Where the words cannot tell columns apart, their numbers count only if all are those of one table.
        let is_beside = |other: &Strip| {
            let lines = other.heading.number.iter().flat_map(|number| layout.lines_numbered(number));
            other.heading.number.is_none()
                || lines.into_iter().any(|&other| layout.model[layout[other].id].table == own.table)
        };
        let is_trusted = strip.heading.shared.is_none() || strips[strip.table.clone()].iter().all(is_beside);
        let number =
            Agreement::of(strip.heading.number.as_ref().filter(|_| is_trusted), layout[line].number.as_ref());
        let hits = || strip.keys.iter().filter(|keys| layout.cell(line, keys).is_some()).count();
        let keys = match (own.shape.axes().len(), strip.form) {
            (0, Form::Row) if figures <= 1 => 1.0,
            (0, Form::Column) if figures == 1 && strip.keys[0].is_empty() => 1.0,
            (0, Form::Row)
                if strip.keys.iter().any(|keys| !keys.is_empty() && layout.cell(line, keys).is_some()) =>
            {
                0.0
            }
            (0, _) | (1, Form::Grid) | (2.., Form::Row) => return None,
            (1, Form::Row)
                if figures == 1 && own.shape.len() > 2 && number != Agreement::Same && label < 0.95 =>
            {
                return None;
            }
            (axes, _) if axes > 1 && strip.keys.first()?.len() != axes => return None,
            _ => {
                let hits = hits().min(if strip.form == Form::Row { figures.max(1) } else { usize::MAX });
                hits as f64 / own.shape.len().max(figures).max(hits) as f64
            }
        };
        let style = |format: Format| if let Format::Number(style) = format { Some(style) } else { None };
        let declared = layout.bare.declared_format(own.first_cell).and_then(style);
        let printed = strip.figures.iter().find_map(|figure| figure.style());
        let look = Agreement::of(declared.map(|style| style.percent), printed.map(|style| style.percent));
        let label = match number {
            Agreement::Same if layout[line].label.is_empty() => 0.8,
            Agreement::Same => label,
            // A figure of another kind is believed only under the line's very words.
            _ if look == Agreement::Differs && strip.heading.shared.is_none() => {
                layout.overlap(line, &strip.heading.wordings[0]).likeness()
            }
            _ => label,
        };
        let score = label + number.worth(0.5, 0.15) + 0.3 * keys + look.worth(0.02, 0.25);
        // A label with no figure must not take the percentage that stands under it.
        let is_under_it =
            strip.form == Form::Row && strip.heading.wordings[0].is_empty() && look == Agreement::Differs;
        (!is_under_it && !is_for_another_key(layout, strip, line)).then_some(Self {
            strip: index,
            line,
            label,
            number,
            look,
            keys,
            score,
        })
    }

    /// Whether it would do as it is, were there no better.
    pub(super) fn is_good(&self, strips: &[Strip]) -> bool {
        let strip = &strips[self.strip];
        let enough = match self.number {
            _ if strip.is_weak => 0.85,
            Agreement::Same => 0.45,
            // The two axes of a grid say much by themselves, and its label may be anywhere.
            Agreement::Unknown
                if strip.form == Form::Grid && self.keys >= 0.5 && strip.heading.wordings[0].is_empty() =>
            {
                0.0
            }
            Agreement::Unknown if self.look == Agreement::Differs => 0.8,
            Agreement::Unknown => 0.62,
            Agreement::Differs => 0.75,
        };
        self.label >= enough
    }
}

/// For each strip, its fits to the lines that have something in common with it, in the layout's order.
pub(super) fn fits(layout: &Layout<'_>, strips: &[Strip]) -> Vec<Vec<Fit>> {
    let grids: Vec<_> = (0..layout.lines.len()).filter(|&line| layout.axes(line).len() > 1).collect();
    let of_strip = |(index, strip): (usize, &Strip)| {
        let words =
            strip.heading.wordings.iter().cloned().reduce(|all, words| all.and(&words)).unwrap_or_default();
        let mut lines = layout.lines_with(&words);
        lines.retain(|&line| label_likeness(layout, strip, line) >= 0.3);
        lines.extend(strip.heading.number.iter().flat_map(|number| layout.lines_numbered(number)));
        lines.extend(grids.iter().filter(|_| strip.form == Form::Grid));
        lines.sort_unstable();
        lines.dedup();
        lines.into_iter().filter_map(|line| Fit::new(layout, strips, index, line)).collect()
    };
    strips.iter().enumerate().map(of_strip).collect()
}

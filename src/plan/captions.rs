//! Resolves the words of an exhibit: titles, labels, notes, headers and footers, with their placeholders.

use super::bind::Binder;
use super::charts::Chart;
use super::{Term, TermKind};
use crate::diagnostic::Messages;
use crate::model::{Home, LineId, Map, Model, Position, Reach, Symbol};
use crate::source::Text;
use crate::source::spec::MarginSpec;
use crate::syntax::{self, Expr, Part};
use crate::value::Format;

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Words(String),
    Figure { term: Term, text: Text, format: Option<Format> },
}

pub(crate) type Caption = Vec<Piece>;

#[derive(Debug, Default)]
pub(crate) struct Captions {
    pub(crate) title: Caption,
    pub(crate) status: Caption,
    pub(crate) notes: Vec<Caption>,
    /// The header, and the footer.
    pub(crate) margins: [Margin; 2],
    /// By table.
    pub(crate) tables: Vec<TableCaptions>,
    pub(crate) labels: Map<LineId, Caption>,
    pub(crate) line_notes: Map<LineId, Caption>,
    /// The words that lines print in place of their formulas.
    pub(crate) prints: Map<LineId, Caption>,
}

#[derive(Debug)]
pub(crate) struct TableCaptions {
    pub(crate) title: Caption,
    pub(crate) subtitle: Caption,
    pub(crate) notes: Vec<Caption>,
    pub(crate) charts: Vec<Chart>,
    pub(crate) margins: [Margin; 2],
}

/// A stretch of a header or footer.
#[derive(Clone, Debug)]
pub(crate) enum Stamp {
    Caption(Caption),
    /// The number of the sheet of paper, and how many there are.
    Page,
    Pages,
    /// The number of the exhibit's page, and how many there are.
    Sheet,
    Sheets,
    Title,
    Status,
}

/// The rows on the left, in the middle and on the right, where they are given.
pub(crate) type Margin = [Option<Vec<Vec<Stamp>>>; 3];

pub(super) struct Writer<'a> {
    pub(super) model: &'a Model,
    pub(super) home: Home,
    pub(super) at: Position,
    pub(super) messages: &'a mut Messages,
}

impl Writer<'_> {
    pub(super) fn caption(&mut self, text: Option<&Text>) -> Caption {
        let mut caption = Caption::new();
        for part in text.and_then(|text| self.messages.keep(syntax::template(text))).unwrap_or_default() {
            match part {
                Part::Words(words) => caption.extend((!words.is_empty()).then_some(Piece::Words(words))),
                Part::Placeholder { text, expr, format } => {
                    caption.extend(self.placeholder(&text, &expr, format))
                }
            }
        }
        caption
    }

    fn captions(&mut self, texts: &[Text]) -> Vec<Caption> {
        texts.iter().map(|text| self.caption(Some(text))).collect()
    }

    fn placeholder(&mut self, text: &Text, expr: &Expr, format: Option<Format>) -> Caption {
        let frame = &self.model.frame;
        if let Some(name) = expr.bare_name().filter(|_| format.is_none()) {
            let words = match (frame.current_key(name, &self.at), frame.symbols.get(name)) {
                (Some((axis, key)), _) => Some(frame[axis].key_name(key).to_owned()),
                (_, Some(Symbol::Part(axis, keys))) => Some(frame[*axis].describe(keys, " - ")),
                (_, Some(Symbol::Axis(axis))) => {
                    Some(frame[*axis].describe(&frame[*axis].plain_keys().collect::<Vec<_>>(), " - "))
                }
                _ => None,
            };
            if let Some(words) = words {
                return vec![Piece::Words(words)];
            }
        }
        let binder = Binder::new(self.model, self.home, text, self.at.clone());
        let figure = |term: Term| Piece::Figure { term, text: text.clone(), format };
        let whole = binder.bind(expr, Reach::Current).or_else(|_| binder.bind(expr, Reach::Whole)).ok();
        match whole.map(|term| term.kind) {
            // A line with keys is listed: "2020 - 10%; 2021 - 40%".
            Some(TermKind::Series(series)) if !series.drops_extremes => {
                let series = std::sync::Arc::unwrap_or_clone(series);
                let pieces = |(index, (key, point)): (usize, (u32, Term))| {
                    let key =
                        series.axis.map_or(String::new(), |axis| format!("{} - ", frame[axis].key_name(key)));
                    [Piece::Words(format!("{}{key}", if index == 0 { "" } else { "; " })), figure(point)]
                };
                series
                    .keys
                    .iter()
                    .copied()
                    .zip(series.points.iter().cloned())
                    .enumerate()
                    .flat_map(pieces)
                    .collect()
            }
            _ => binder.formula(expr, self.messages).map(figure).into_iter().collect(),
        }
    }

    fn stamps(&mut self, text: &Text) -> Vec<Stamp> {
        let parts = self.messages.keep(syntax::template(text)).unwrap_or_default();
        let stamp = |part: Part| match part {
            Part::Words(words) => Stamp::Caption(vec![Piece::Words(words)]),
            Part::Placeholder { text, expr, format } => match expr.bare_name() {
                Some("page") => Stamp::Page,
                Some("pages") => Stamp::Pages,
                Some("sheet") => Stamp::Sheet,
                Some("sheets") => Stamp::Sheets,
                Some("title") => Stamp::Title,
                Some("status") => Stamp::Status,
                _ => Stamp::Caption(self.placeholder(&text, &expr, format)),
            },
        };
        parts.into_iter().map(stamp).collect()
    }

    fn margins(&mut self, specs: &[Option<MarginSpec>; 2]) -> [Margin; 2] {
        specs.each_ref().map(|spec| {
            let parts = spec.as_ref().map_or([&None; 3], |spec| [&spec.left, &spec.center, &spec.right]);
            parts.map(|rows| Some(rows.as_ref()?.0.iter().map(|row| self.stamps(&row.0)).collect()))
        })
    }
}

impl Captions {
    pub(super) fn bind(model: &Model, formulas: &[Option<Term>], messages: &mut Messages) -> Self {
        let mut writer = Writer { model, home: Home::Outside, at: Position::default(), messages };
        let (title, status, notes) = (
            writer.caption(model.title.as_ref()),
            writer.caption(model.status.as_ref()),
            writer.captions(&model.notes),
        );
        let mut captions =
            Self { title, status, notes, margins: writer.margins(&model.margins), ..Self::default() };
        for table in model.page_ids().flat_map(|page| &model[page].tables).map(|&table| &model[table]) {
            (writer.home, writer.at) = (Home::Page(table.page), Position::default());
            captions.tables.push(TableCaptions {
                title: writer.caption(table.title.as_ref()),
                subtitle: writer.caption(table.subtitle.as_ref()),
                notes: writer.captions(&table.notes),
                charts: table.charts.iter().filter_map(|spec| writer.chart(spec, table, formulas)).collect(),
                margins: writer.margins(&table.margins),
            });
            for line in table.lines().filter(|&line| !model[line].is_broken) {
                let details = model[line].details();
                for (text, bound) in [
                    (&details.label, &mut captions.labels),
                    (&details.note, &mut captions.line_notes),
                    (&details.prints, &mut captions.prints),
                ] {
                    if text.is_some() && !writer.messages.is_full() {
                        writer.at = details.context.clone();
                        bound.insert(line, writer.caption(text.as_ref()));
                    }
                }
            }
        }
        captions
    }

    /// Every placeholder that is a figure, with its text.
    pub(crate) fn figures(&self) -> impl Iterator<Item = (&Term, &Text)> {
        let of_tables = self.tables.iter().flat_map(|table| {
            let of_charts = table.charts.iter().flat_map(|chart| [&chart.title, &chart.x, &chart.y]);
            [&table.title, &table.subtitle].into_iter().chain(&table.notes).chain(of_charts)
        });
        let all = [&self.title, &self.status].into_iter().chain(&self.notes).chain(of_tables);
        let margins = self.tables.iter().flat_map(|table| &table.margins).chain(&self.margins);
        let stamps = margins.flatten().flatten().flatten().flatten();
        let of_margins =
            stamps.filter_map(|stamp| if let Stamp::Caption(own) = stamp { Some(own) } else { None });
        let of_lines = [&self.labels, &self.line_notes, &self.prints].into_iter().flat_map(Map::values);
        all.chain(of_lines).chain(of_margins).flatten().filter_map(|piece| match piece {
            Piece::Figure { term, text, .. } => Some((term, text)),
            Piece::Words(_) => None,
        })
    }
}

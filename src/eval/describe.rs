//! Figures in words: how each is labelled and displayed, and its formula with the values put in.

use serde::Serialize;

use super::Results;
use crate::diagnostic::words::commas;
use crate::model::{CellId, LineId, Role};
use crate::plan::{Caption, Piece, Term, TermKind};
use crate::source::{Extent, Text};
use crate::value::{Format, Value};

/// How a figure came by its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// From its formula.
    Computed,
    /// It is an input.
    Input,
    /// It is an input that was carried from the last filing and is not yet confirmed.
    Carried,
    /// It is a param.
    Param,
    /// A value was set in place of its formula.
    Overridden,
    /// The actuary selected it in place of its formula, and gave a reason.
    Selected,
    /// It prints as N/A, and formulas use its neutral value.
    NotApplicable,
    /// It has no value, for an input is missing.
    Missing,
}

/// One cell of an evaluated exhibit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// Its full reference, such as `summary.(5a)[Total]`, which is accepted wherever one is needed.
    #[serde(rename = "ref")]
    pub reference: String,
    /// Its page, if the exhibit has pages.
    pub page: Option<String>,
    /// Its line's number or word.
    pub line: String,
    /// Its keys, one for each axis of its line.
    pub keys: Vec<String>,
    /// Its line's `name`.
    pub name: Option<String>,
    /// Its line's label, with the placeholders filled.
    pub label: Option<String>,
    /// The exact value. Only a partial evaluation leaves it out.
    pub value: Option<Value>,
    /// The value as displayed.
    pub shown: String,
    /// Whether the exhibit declares it as an input.
    pub input: bool,
    /// How it came by its value.
    pub status: Status,
}

/// A stretch of a label or formula: words, or a figure as it is shown there.
#[derive(Clone, Debug)]
pub(crate) struct Phrase<'r> {
    pub(crate) text: String,
    pub(crate) figure: Option<(&'r Term, Format)>,
}

pub(crate) fn joined(phrases: &[Phrase<'_>]) -> String {
    phrases.iter().map(|phrase| phrase.text.as_str()).collect()
}

impl Results {
    pub(crate) fn status(&self, cell: CellId) -> Status {
        match self.model().role(cell) {
            _ if !self.has_value(cell) => Status::Missing,
            Role::Param => Status::Param,
            _ if self.inputs.given.get(&cell).is_some_and(|given| given.is_carried) => Status::Carried,
            Role::Input => Status::Input,
            _ if self.inputs.reason(cell).is_some() => Status::Selected,
            _ if self.inputs.is_overridden(cell) => Status::Overridden,
            Role::NotApplicable => Status::NotApplicable,
            Role::Formula | Role::Total => Status::Computed,
        }
    }

    /// What a selected figure's formula gives.
    pub(crate) fn replaced(&self, cell: CellId) -> Option<Value> {
        let value = self.term(self.plan().formula(cell).filter(|_| self.inputs.reason(cell).is_some())?)?;
        self.plan().places(cell).map_or(Some(value), |places| value.rounded(places).ok())
    }

    /// "selected in place of 1.792: The latest years are distorted."
    pub(crate) fn selection(&self, cell: CellId) -> Option<String> {
        let (reason, replaced) =
            (self.inputs.reason(cell)?, self.replaced(cell).map(|value| self.format(cell).show(value)));
        Some(format!("selected in place of {}: {reason}", replaced.as_deref().unwrap_or("its formula")))
    }

    /// The format that the exhibit file gives the cell, through `show` or `round`.
    pub(crate) fn declared_format(&self, cell: CellId) -> Option<Format> {
        let plan = self.plan();
        let source = plan.displayed_as(cell);
        // A line that keeps all its digits is shown at the places of the lines around it.
        let around = || {
            self.model()[self.model().line_of(source).table?]
                .rounding
                .places()
                .filter(|_| plan.formula(source).is_some())
        };
        plan.stated_format(source).or_else(|| {
            plan.places(source).or_else(around).map(|places| Format::fixed(places.max(0).unsigned_abs()))
        })
    }

    /// The format that the cell is shown in.
    pub(crate) fn format(&self, cell: CellId) -> Format {
        let source = if self.inputs.is_overridden(cell) { cell } else { self.plan().displayed_as(cell) };
        let format = match (self.declared_format(cell), self.inputs.typed(source).map(|typed| typed.format)) {
            // What is set in place of a formula is never shown shorter than it is.
            (Some(own), Some(typed)) if self.inputs.is_overridden(source) => {
                own.with_places(own.places().max(typed.places()))
            }
            (own, typed) => own.or(typed).unwrap_or_default(),
        };
        self.at(cell).map_or(format, |value| format.fitted(value))
    }

    pub(crate) fn shown(&self, cell: CellId) -> String {
        match (self.status(cell), self.at(cell)) {
            (Status::NotApplicable, _) => "N/A".to_owned(),
            (_, Some(value)) => self.format(cell).show(value),
            (_, None) => "?".to_owned(),
        }
    }

    pub(crate) fn figure_phrase<'r>(&self, term: &'r Term, format: Option<Format>) -> Phrase<'r> {
        let value = self.term(term);
        let format = format.or(term.as_cell().map(|cell| self.format(cell))).unwrap_or_default();
        let format = value.map_or(format, |value| format.fitted(value));
        Phrase {
            text: value.map_or("?".to_owned(), |value| format.show(value)),
            figure: Some((term, format)),
        }
    }

    pub(crate) fn phrases<'r>(&self, caption: &'r Caption) -> Vec<Phrase<'r>> {
        let phrase = |piece: &'r Piece| match piece {
            Piece::Words(words) => Phrase { text: words.clone(), figure: None },
            Piece::Figure { term, format, .. } => self.figure_phrase(term, *format),
        };
        caption.iter().map(phrase).collect()
    }

    /// A caption's text, unless it has none.
    pub(crate) fn words(&self, caption: &Caption) -> Option<String> {
        Some(joined(&self.phrases(caption))).filter(|words| !words.is_empty())
    }

    pub(crate) fn label(&self, line: LineId) -> Option<String> {
        self.words(self.plan().captions.labels.get(&line)?)
    }

    pub(crate) fn figure_of(&self, cell: CellId) -> Figure {
        let (model, id) = (self.model(), self.model()[cell].line);
        Figure {
            reference: model.reference(cell),
            page: model.page_name(id).map(str::to_owned),
            line: model[id].id.to_string(),
            keys: model.key_names(cell).into_iter().map(str::to_owned).collect(),
            name: model[id].details().name.as_ref().map(ToString::to_string),
            label: self.label(id),
            value: self.at(cell),
            shown: self.shown(cell),
            input: model.role(cell) == Role::Input,
            status: self.status(cell),
        }
    }

    /// The cell's equation as written, on one line.
    pub(crate) fn equation(&self, cell: CellId) -> Option<String> {
        self.plan().formula(cell)?;
        Some(self.model().definition_of(cell).text.as_str().split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// An operand's value: as shown if that is exact, and otherwise to ten places.
    pub(crate) fn operand(&self, term: &Term) -> String {
        let Some(value) = self.term(term) else { return "?".to_owned() };
        let shown = term
            .as_cell()
            .map(|cell| self.format(cell).plain())
            .filter(|format| matches!(format, Format::Number(style) if !style.thousands && style.scale == 0));
        match shown.filter(|format| value.rounded(format.places() as i32) == Ok(value)) {
            Some(format) => format.show(value),
            None => in_full(value),
        }
    }

    /// A formula's text with the values of its operands put in.
    pub(crate) fn substituted(&self, text: &Text, extent: Extent, term: &Term) -> String {
        let replace = |term: &Term| {
            let text = match &term.kind {
                TermKind::Cell(_) | TermKind::Key(_) => Some(self.operand(term))
                    .map(|text| if text.starts_with('-') { format!("({text})") } else { text }),
                TermKind::Series(series) => {
                    Some(format!("{{{}}}", commas(series.points.iter().map(|point| self.operand(point)))))
                }
                _ => None,
            };
            text.map(|text| Phrase { text, figure: None })
        };
        joined(&splice(text, extent, term, &replace))
    }
}

/// A value to ten places, with dots if it has more.
pub(crate) fn in_full(value: Value) -> String {
    let format = Format::General.fitted(value);
    match value {
        Value::Number(number)
            if format.places() < number.scale() && number.trunc_with_scale(format.places()) != number =>
        {
            format!("{}...", number.trunc_with_scale(format.places()))
        }
        Value::Number(_) => format.show(value),
        Value::Date(_) => value.to_string(),
    }
}

/// A stretch of a formula's text, with the outermost terms that `replace` takes replaced.
pub(crate) fn splice<'t>(
    text: &Text,
    extent: Extent,
    term: &'t Term,
    replace: &dyn Fn(&'t Term) -> Option<Phrase<'t>>,
) -> Vec<Phrase<'t>> {
    let (mut phrases, mut done) = (Vec::new(), extent.start);
    let words = |start: u32, end: u32| Phrase {
        text: text.at(Extent { start, end }).replace('\n', " "),
        figure: None,
    };
    term.walk(&mut |part| {
        if let Some(phrase) =
            (part.extent.start >= done && part.extent.end > done).then(|| replace(part)).flatten()
        {
            phrases.extend([words(done, part.extent.start), phrase]);
            done = part.extent.end;
        }
    });
    phrases.push(words(done, extent.end));
    phrases
}

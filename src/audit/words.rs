//! Changes in words, as the terminal and the web page both show them.

use super::FigureChange;
use crate::eval::{Figure, Status};
use crate::value::{Format, NumberStyle, Value};

/// A change with its sign, in the style of the figure that changed.
pub(crate) fn signed(format: Format, change: Value) -> String {
    match format.fitted(change) {
        Format::Number(style) => Format::Number(NumberStyle { plus_sign: true, ..style }).show(change),
        other => other.show(change),
    }
}

impl Figure {
    /// `summary.(5a)`
    pub(crate) fn line_reference(&self) -> String {
        self.page.as_ref().map_or_else(|| self.line.clone(), |page| format!("{page}.{}", self.line))
    }
}

impl FigureChange {
    /// The figure in the new exhibit, or else in the old.
    pub(crate) fn either(&self) -> Option<&Figure> {
        self.new.as_ref().or(self.old.as_ref())
    }

    /// Its old value and its new, as displayed.
    pub(crate) fn shown(&self) -> [String; 2] {
        [&self.old, &self.new].map(|figure| match figure {
            Some(figure) if figure.status == Status::Overridden => format!("{} (overridden)", figure.shown),
            Some(figure) => figure.shown.clone(),
            None => String::new(),
        })
    }

    /// Its keys, the old ones first if they differ.
    pub(crate) fn keys(&self) -> Vec<String> {
        let mut keys: Vec<_> =
            self.old.iter().chain(&self.new).map(|figure| figure.keys.join(", ")).collect();
        keys.dedup();
        keys
    }

    /// How far a figure moved, in words.
    pub(crate) fn amount(&self) -> String {
        let [old, new] = self.shown();
        match (self.change, self.either().and_then(|figure| figure.value)) {
            (None, _) if self.old.is_none() => "added".to_owned(),
            (None, _) if self.new.is_none() => "removed".to_owned(),
            (None, _) => String::new(),
            (Some(days), Some(Value::Date(_))) => format!("{} days", signed(Format::fixed(0), days)),
            _ if old == new => "hidden digits".to_owned(),
            (Some(amount), _) => signed(self.format, amount),
        }
    }
}

//! Enters a line's `require` and `between` as conditions.

use super::declare::Draft;
use super::{Condition, LineId, Position};
use crate::diagnostic::{Diagnostic, Messages};
use crate::source::spec::LineSpec;
use crate::source::{List, Text};
use crate::syntax;

impl Draft {
    pub(super) fn add_conditions(
        &mut self,
        spec: LineSpec,
        contexts: &[Position],
        lines: &[LineId],
        messages: &mut Messages,
    ) {
        let message = spec.message.map(|message| message.0);
        if let (Some(message), None, None) = (&message, &spec.require, &spec.between) {
            messages.push(
                Diagnostic::error("`message` belongs with `require` or `between`")
                    .at(message)
                    .help("for a footnote, write `note`"),
            );
        }
        for (&line, written) in lines.iter().filter_map(|line| Some((line, spec.between.as_ref()?))) {
            let own = &self.model[line];
            let Some(between) = own.details().between else { continue };
            let tests = [
                between.low.map(|low| format!("{} <= {}", low.value, own.id)),
                between.high.map(|high| format!("{} <= {}", own.id, high.value)),
            ];
            let text = Text::standing_for(
                written.span.clone(),
                &tests.into_iter().flatten().collect::<Vec<_>>().join(" and "),
            );
            let Some(expr) = messages.keep(syntax::expression(&text)) else { continue };
            // A message that stands beside a `require` is that one's.
            let (message, context) =
                (message.clone().filter(|_| spec.require.is_none()), own.details().context.clone());
            self.formulas.conditions.push(Condition {
                page: self.page_id(),
                text,
                expr,
                message,
                context,
                range_of: Some(line),
                shape: None,
            });
        }
        for text in List::items(spec.require) {
            let Some(expr) = messages.keep(syntax::expression(&text)) else { continue };
            for context in contexts {
                let (page, text, expr, message, context) =
                    (self.page_id(), text.clone(), expr.clone(), message.clone(), context.clone());
                self.formulas.conditions.push(Condition {
                    page,
                    text,
                    expr,
                    message,
                    context,
                    range_of: None,
                    shape: None,
                });
            }
        }
    }
}

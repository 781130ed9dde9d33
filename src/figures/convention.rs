//! Settles whether a file writes 1,250 and 3/4/2025 the US way or the other way.

use crate::diagnostic::words::abridged;
use crate::diagnostic::{Diagnostic, Messages, Place};
use crate::source::marks;
use crate::value::spelling::{self, Convention, DateOrder, DecimalMark, Evidence};

/// The first figure seen of each kind of evidence.
#[derive(Default)]
pub(crate) struct Witnesses(Vec<(Evidence, String, Place)>);

impl Witnesses {
    pub(crate) fn note(&mut self, evidence: Evidence, text: &str, place: impl FnOnce() -> Place) {
        if evidence != Evidence::None && self.first(evidence).is_none() {
            self.0.push((evidence, text.to_owned(), place()));
        }
    }

    fn first(&self, wanted: Evidence) -> Option<usize> {
        self.0.iter().position(|(evidence, ..)| *evidence == wanted)
    }

    /// The convention that the figures show. A file that shows both is refused.
    pub(crate) fn settle(&self, messages: &mut Messages) -> Option<Convention> {
        let mut choose =
            |us: Evidence, other: Evidence, what: &str, hint: &str| match (self.first(us), self.first(other))
            {
                (Some(a), Some(b)) => {
                    let ((_, first, first_place), (_, second, place)) =
                        (&self.0[a.min(b)], &self.0[a.max(b)]);
                    let error = Diagnostic::error(format!(
                        "this file mixes two ways of writing {what}: `{first}` and `{second}`"
                    ))
                    .at(place);
                    messages.push(error.also(first_place, "the other way is here").help(hint));
                    None
                }
                (_, other) => Some(other.is_some()),
            };
        let (point, comma) = (Evidence::Mark(DecimalMark::Point), Evidence::Mark(DecimalMark::Comma));
        let has_commas = choose(
            point,
            comma,
            "numbers",
            "use the decimal point throughout, or the decimal comma throughout",
        );
        let (month, day) = (Evidence::Order(DateOrder::MonthFirst), Evidence::Order(DateOrder::DayFirst));
        let is_day_first = choose(month, day, "dates", "write dates as year-month-day, as in 2026-12-01");
        Some(Convention {
            mark: if has_commas? { DecimalMark::Comma } else { DecimalMark::Point },
            order: if is_day_first? { DateOrder::DayFirst } else { DateOrder::MonthFirst },
        })
    }

    /// Warnings about figures that are read the US way, or as thousands, in a file that looks European.
    pub(crate) fn doubts(&self, convention: Convention, has_semicolons: bool) -> Vec<Diagnostic> {
        let has_commas = convention.mark == DecimalMark::Comma;
        let looks_european =
            has_commas || has_semicolons && self.first(Evidence::Mark(DecimalMark::Point)).is_none();
        let order_is_shown = [DateOrder::MonthFirst, DateOrder::DayFirst]
            .into_iter()
            .any(|order| self.first(Evidence::Order(order)).is_some());
        let doubt = |(evidence, text, place): &(Evidence, String, Place)| {
            let hint = match evidence {
                Evidence::EitherMark if !has_commas || text.contains('.') => {
                    "write thousands with no separator, and decimals with a fourth place"
                }
                Evidence::EitherOrder if !order_is_shown => "write dates as year-month-day, as in 2026-12-01",
                _ => return None,
            };
            Some(
                Diagnostic::warning(format!(
                    "`{text}` is read as {}",
                    spelling::read(text, convention)?.value
                ))
                .at(place)
                .help(hint),
            )
        };
        self.0.iter().filter(|_| looks_european).filter_map(doubt).collect()
    }
}

/// The hint for text that a word processor has put in quotes.
pub(super) fn curly_quotes(text: &str) -> Option<String> {
    text.starts_with(['“', '”', '„', '‘', '’'])
        .then(|| "curly quotes are not quotes here: delete them, or type straight ones".to_owned())
}

/// Says why `text` is not a figure.
pub(crate) fn unreadable(text: &str) -> Diagnostic {
    let shown = abridged(text);
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    match text.to_uppercase().as_str() {
        "" => Diagnostic::error("a figure is needed here").help("a blank is never taken for zero"),
        "N/A" | "NA" | "#N/A" | "-" | "–" | "—" | "$ -" | "$-" | "NONE" | "NULL" | "~" | "TBD" | "NAN" => {
            Diagnostic::error(format!("a figure is needed here, not `{shown}`")).help("if it is zero, type 0; keys that do not apply are marked in the exhibit, with `not_applicable`")
        }
        _ if text.starts_with('#') => Diagnostic::error(format!("a figure is needed here, but the spreadsheet has {shown}")).help("mend the cell in Excel, and save the file again"),
        _ if text.starts_with('=') => Diagnostic::error(format!("a figure is needed here, not the formula `{shown}`")).help("type its result, or make it a formula of the exhibit"),
        _ if let Some(figure) = marks::unmarked(text).filter(|figure| spelling::read_alone(figure).is_some()) => {
            Diagnostic::error(format!("`{shown}` is not a number or a date: it has a footnote mark")).help(format!("write {figure} alone, and put the footnote under `note`"))
        }
        _ if digits > 28 => Diagnostic::error(format!("`{shown}` cannot be held exactly: the limit is 28 digits")),
        _ => Diagnostic::error(format!("`{shown}` is not a number or a date")).help("write it like 0.0876, 8.76%, $2,221,303, (0.05) or 2026-12-01").help_if(curly_quotes(text)),
    }
}

//! Reports for the terminal. They are written with colours, which are stripped wherever they are not wanted.

mod account;
mod check;
mod columns;
pub(crate) mod diff;
mod exhibit;
#[cfg(feature = "cli")]
pub(crate) mod filing;
mod functions;
mod trace;
mod whatif;

use std::fmt;

use anstyle::{AnsiColor, Style};

pub(crate) use account::account;
pub(crate) use check::{Listing, check};
pub(crate) use diff::{diff, explanation, moved};
pub(crate) use exhibit::exhibit;
pub(crate) use functions::{function, functions, functions_page};
pub(crate) use trace::{fit_rows, rounding_note, trace};
pub(crate) use whatif::{sensitivity, solution};

use crate::diagnostic::words::printable;

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();
const INPUT: Style = AnsiColor::BrightBlue.on_default();
const GOOD: Style = AnsiColor::Green.on_default();
const CAUTION: Style = AnsiColor::Yellow.on_default();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// The width that prose is wrapped to.
const WIDTH: usize = 100;

/// All users' text reaches a report through this, which disarms it.
fn paint(style: Style, text: impl AsRef<str>) -> String {
    match text.as_ref() {
        "" => String::new(),
        text => format!("{style}{}{style:#}", printable(text)),
    }
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    textwrap::wrap(&printable(text), textwrap::Options::new(width).break_words(false))
        .into_iter()
        .map(Into::into)
        .collect()
}

/// A paragraph whose later rows hang under the end of `lead`.
fn paragraph(style: Style, lead: &str, text: &str) -> String {
    let rows = wrapped(text, WIDTH - lead.len().min(WIDTH / 2)).into_iter().enumerate();
    rows.map(|(index, row)| {
        format!("{:1$}{2}\n", if index == 0 { lead } else { "" }, lead.len(), paint(style, row))
    })
    .collect()
}

macro_rules! display_as {
    ($($report:ty => |$it:ident| $text:expr;)*) => {$(
        impl fmt::Display for $report {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $it = self;
                write!(f, "{}", anstream::adapter::strip_str(&$text))
            }
        }
    )*};
}

display_as! {
    crate::eval::Results => |it| exhibit(it, &it.model().page_ids().collect::<Vec<_>>());
    crate::figures::Account => |it| account(it);
    crate::audit::Trace => |it| trace(it);
    crate::audit::Check => |it| check(it, Listing::NotExact);
    crate::audit::Diff => |it| diff(it);
    crate::audit::Explanation => |it| explanation(it);
    crate::whatif::Solution => |it| solution(it);
    crate::whatif::Sensitivity => |it| sensitivity(it);
}

//! One synthetic exhibit of any length, written both as YAML and as a workbook.
//!
//! It repeats a rate indication of ten lines. Each repeat reads the single input and the result of
//! the repeat before it, so a new input changes every figure.

use std::fmt::Write;
use std::path::Path;

use rust_xlsxwriter::{Workbook, XlsxError};

pub const INPUT: f64 = 0.4145;

/// The formula of line `number`, which is 2 or more. Line 1 is the input.
fn formula(number: usize, name: fn(usize) -> String) -> String {
    let step = (number - 2) % 10;
    let own = |step_of_repeat: usize| name(number - step + step_of_repeat);
    let unrounded = match step {
        0 => format!("{} * (1.0 + {} / 50)", name(1), name(number - 1)),
        1 => format!("0.9989 ^ (2.9167 + {})", own(0)),
        2 => format!("0.9380 ^ (2.9167 + {})", own(0)),
        3 => format!("{} * {}", own(1), own(2)),
        4 => format!("{} * {}", own(0), own(3)),
        5 => format!("({} + {}) / 2.0", own(4), own(0)),
        6 => format!("{} / (1.0 - 0.0876)", own(5)),
        7 => return format!("{} - {}", own(6), own(5)),
        8 => format!("({} + {}) / 0.7313", own(5), own(7)),
        _ => format!("{} * 1.0106", own(8)),
    };
    format!("round({unrounded}, 4)")
}

#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Plain,
    /// Each formula is spaced differently from those near it, so that no two share a parse.
    Unique,
}

pub fn yaml(formulas: usize, spacing: Spacing) -> String {
    let mut text = format!("lines:\n  - input: (1)\n    value: {INPUT}\n");
    for number in 2..formulas + 2 {
        let mut equation = format!("({number}) = {}", formula(number, |line| format!("({line})")));
        if spacing == Spacing::Unique {
            let gap = |index: u32| " ".repeat(number / 10 / 5_usize.pow(index) % 5);
            equation =
                (0..).zip(equation.split(' ')).map(|(index, word)| format!("{word}{}", gap(index))).collect();
        }
        let _ = writeln!(text, "  - {}", equation.trim_end());
    }
    text
}

pub fn workbook(formulas: usize, path: &Path) -> Result<(), XlsxError> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_number(0, 0, INPUT)?;
    for number in 2..formulas + 2 {
        sheet.write_formula(
            number as u32 - 1,
            0,
            formula(number, |line| format!("A{line}")).to_uppercase().as_str(),
        )?;
    }
    book.save(path)
}

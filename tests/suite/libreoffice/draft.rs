//! A generated case: a few inputs and lines, and the dice that draw them.

use std::fmt::Write;

use tieout::{Date, Decimal, Exhibit, Results};

/// SplitMix64, so that the cases are the same with every version of every crate.
#[derive(Clone)]
pub(super) struct Dice(pub(super) u64);

impl Dice {
    pub(super) fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit.cast_unsigned()).cast_signed()
    }

    pub(super) fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below(most - least + 1)
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as i64) as usize]
    }

    /// A figure of the sort that filings hold.
    pub(super) fn figure(&mut self, sort: Sort) -> Decimal {
        let (least, most, places) = match sort {
            Sort::Count => (1, 400, 0),
            Sort::Rate => (-300, 900, 3),
            Sort::Ratio => (1000, 19_999, 4),
            Sort::Dollars => (1000, 9_999_999, 0),
            Sort::Billions => (300_000_000, 90_000_000_000, 0),
            Sort::Cents => (10_000_000, 900_000_000_000, 2),
        };
        let digits = self.between(least, most);
        // Round figures are common, and make results that come out even.
        let unit = if most > 1000 && self.below(3) == 0 { 10_i64.pow(digits.ilog10() - 1) } else { 1 };
        Decimal::new(digits / unit * unit, places)
    }

    /// Often at the end of a month, where day counts have their special cases.
    pub(super) fn date(&mut self) -> Date {
        let first = Date::new(self.between(2015, 2030) as i16, self.between(1, 12) as i8, 1).unwrap();
        let day = self.pick(&[1, 1, 15, 28, 29, 30, 31]).min(first.days_in_month());
        first.with().day(day).build().unwrap()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Count,
    Rate,
    Ratio,
    Dollars,
    Billions,
    Cents,
}

pub(super) const SORTS: [Sort; 6] =
    [Sort::Count, Sort::Rate, Sort::Ratio, Sort::Dollars, Sort::Billions, Sort::Cents];
pub(super) const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];
pub(super) const ROUNDINGS: [&str; 4] = ["round", "round", "roundup", "rounddown"];

/// What a draft's names end in if a decision gives their value, which must then agree to the last digit.
pub(super) const DECIDED: &str = "_decided";

/// The formulas come from one set of dice and the figures from another, so that the same formulas can
/// be drawn again with other figures.
pub(super) struct Draft {
    pub(super) form: Dice,
    pub(super) figures: Dice,
    /// Its figures are typed over those that were exported.
    pub(super) is_retyped: bool,
    /// What all its names start with.
    pub(super) prefix: String,
    pub(super) lines: String,
    count: usize,
}

pub(super) fn exhibit(lines: &str) -> Result<Results, tieout::Error> {
    Exhibit::from_yaml("generated.yaml", &format!("axes: {{k: 1 .. 9}}\nlines:\n{lines}"))?.evaluate()
}

impl Draft {
    pub(super) fn new(seed: u64, is_retyped: bool) -> Self {
        let (prefix, figures) = (format!("c{seed}_"), Dice(!seed << 8 ^ u64::from(is_retyped)));
        Self { form: Dice(seed), figures, is_retyped, prefix, lines: String::new(), count: 0 }
    }

    fn add(&mut self, suffix: &str, item: impl Fn(&str) -> String) -> String {
        self.count += 1;
        let name = format!("{}{}{suffix}", self.prefix, self.count);
        writeln!(self.lines, "  - {}", item(&name)).unwrap();
        name
    }

    pub(super) fn input(&mut self, value: impl std::fmt::Display) -> String {
        self.add("", |name| format!("{{input: {name}, value: {value}}}"))
    }

    /// An input that the exhibit rounds, typed with one place more.
    pub(super) fn rounded_input(&mut self, value: Decimal, places: u32) -> String {
        let typed = value + Decimal::new(self.figures.pick(&[0, 4, 5, 5, 7]), places + 1);
        self.add("", |name| format!("{{input: {name}, value: {typed}, round: {places}}}"))
    }

    pub(super) fn series(&mut self, values: &[impl std::fmt::Display]) -> String {
        let points: Vec<_> = (1..).zip(values).map(|(key, value)| format!("{key}: {value}")).collect();
        self.add("", |name| {
            format!("{{input: '{name}[1 .. {}]', value: {{{}}}}}", points.len(), points.join(", "))
        })
    }

    pub(super) fn line(&mut self, formula: &str) -> String {
        self.add("", |name| format!("formula: {name} = {formula}"))
    }

    pub(super) fn decided(&mut self, formula: &str) -> String {
        self.add(DECIDED, |name| format!("formula: {name} = {formula}"))
    }

    pub(super) fn rounded_line(&mut self, formula: &str, places: i64) -> String {
        self.add(DECIDED, |name| format!("formula: {name} = {formula}\n    round: {places}"))
    }

    /// The formula in brackets, or sometimes as a line of its own.
    pub(super) fn part(&mut self, formula: &str) -> String {
        if self.form.below(3) == 0 { self.line(formula) } else { format!("({formula})") }
    }

    /// Something that comes to `value`, often by way of noise.
    pub(super) fn operand(&mut self, value: Decimal) -> String {
        match self.form.below(8) {
            0 => {
                let by = self.figures.figure(Sort::Count);
                let (value, by) = (self.input(value), self.input(by));
                self.part(&format!("{value} / {by} * {by}"))
            }
            1 => {
                let other = self.figures.figure(Sort::Ratio);
                let (sum, other) = (self.input(value + other), self.input(other));
                self.part(&format!("{sum} - {other}"))
            }
            _ => self.input(value),
        }
    }

    /// Rounds a formula, compares it with `boundary`, and tests their difference.
    pub(super) fn decide(&mut self, formula: &str, places: i64, boundary: Decimal) {
        let figure = self.part(formula);
        self.rounded_line(&format!("{figure} * 1"), places);
        for (function, places) in [("round", places), ("roundup", places + 1), ("rounddown", places + 1)] {
            self.decided(&format!("{function}({figure}, {places})"));
        }
        let (boundary, operator) = (self.input(boundary), self.form.pick(&COMPARISONS));
        self.decided(&format!("{figure} {operator} {boundary}"));
        self.decided(&format!("if({figure} - {boundary}, 1, 2)"));
    }
}

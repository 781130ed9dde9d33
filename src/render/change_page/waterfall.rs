//! The waterfall: a row for each cause, whose bar starts where the last one ended.

use maud::{Markup, html};
use rust_decimal::Decimal;

use crate::audit::{Explanation, Outline, Row, signed};
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Format, Value};

/// About how many marks the scale has.
const TICKS: f64 = 5.0;

struct Chart {
    low: f64,
    high: f64,
    ticks: Vec<(f64, String)>,
    format: Format,
}

fn float(value: Option<Value>) -> f64 {
    value.and_then(Value::as_number).map_or(0.0, to_float)
}

/// Each row with the level at which its bar starts and ends.
fn bars<'r, 'e>(rows: &'r [Row<'e>], start: f64) -> impl Iterator<Item = (&'r Row<'e>, [f64; 2])> {
    rows.iter().scan(start, |level, row| {
        let end = *level + to_float(row.effect);
        Some((row, [std::mem::replace(level, end), end]))
    })
}

/// The levels that bars reach: those of the open rows, and of the rows that one more click shows.
fn levels(rows: &[Row<'_>], start: f64, is_shown: bool, found: &mut Vec<f64>) {
    for (row, [from, to]) in bars(rows, start) {
        found.push(to);
        if is_shown {
            levels(&row.rows, from, row.is_open, found);
        }
    }
}

impl Chart {
    fn new(explanation: &Explanation, outline: &Outline<'_>) -> Self {
        let start = float(explanation.old.value);
        let mut found = vec![start];
        levels(&outline.rows, start, true, &mut found);
        let (low, high) = found.iter().fold((start, start), |(low, high), &at| (low.min(at), high.max(at)));
        let least = libm::pow(10.0, -f64::from(explanation.format.places()));
        let span = (high - low).max(least * TICKS).max(start.abs() * 1e-9);
        let power = libm::log10(span / TICKS).floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|lead| lead * libm::pow(10.0, power));
        let step = steps.into_iter().find(|step| span / step <= TICKS).unwrap_or(span);
        let (low, high) = ((low + high) / 2.0 - span * 0.55, (low + high) / 2.0 + span * 0.55);
        let format =
            explanation.format.with_places((-libm::log10(step * 1.01).floor()).clamp(0.0, 12.0) as u32);
        let tick = |number: i64| {
            let at = number as f64 * step;
            (at, format.show(from_float(at).unwrap_or_default().into()))
        };
        let mut ticks: Vec<_> =
            ((low / step).ceil() as i64..=(high / step).floor() as i64).map(tick).collect();
        if ticks.iter().any(|(_, words)| words.len() > 8) {
            ticks = ticks.into_iter().step_by(2).collect();
        }
        Self { low, high, ticks, format: outline.format }
    }

    /// How far across a level is, in percent.
    fn across(&self, level: f64) -> f64 {
        ((level - self.low) / (self.high - self.low) * 100.0).clamp(0.0, 100.0)
    }

    fn left(&self, level: f64) -> String {
        format!("left:{:.2}%", self.across(level))
    }

    /// The background that draws the scale's marks in every row.
    fn grid(&self) -> String {
        let mark =
            |(at, _): &(f64, String)| format!("var(--mark) {:.2}% 0/1px 100% no-repeat", self.across(*at));
        self.ticks.iter().map(mark).chain(["transparent".to_owned()]).collect::<Vec<_>>().join(",")
    }

    /// The widths that the columns of figures need.
    fn widths(&self, rows: &[Row<'_>], least: usize) -> String {
        let (mut pending, mut value, mut effect) = (rows.iter().collect::<Vec<_>>(), least, least + 3);
        while let Some(row) = pending.pop() {
            value = row
                .values
                .iter()
                .map(|value| value.len() + 3 * usize::from(row.is_averaged))
                .fold(value, usize::max);
            effect = effect.max(signed(self.format, row.effect.into()).len());
            pending.extend(&row.rows);
        }
        format!(
            "--value:{:.1}em;--effect:{:.1}em;",
            value.min(16) as f64 * 0.6 + 1.2,
            effect as f64 * 0.7 + 3.2
        )
    }

    fn end(&self, name: &str, reference: &str, level: f64, [old, new]: [&str; 2], effect: &str) -> Markup {
        html! {
            div.row.end {
                span.what { (name) " " small { code { (reference) } } }
                span.value { (old) } span.value { (new) } span.effect { (effect) }
                span.track aria-hidden="true" { span.level style=(self.left(level)) {} }
            }
        }
    }

    fn cells(&self, row: &Row<'_>, [from, to]: [f64; 2]) -> Markup {
        let (left, right) = (self.across(from.min(to)), self.across(from.max(to)));
        let is_cut = from.min(to) < self.low || from.max(to) > self.high;
        let way = if row.effect < Decimal::ZERO { "down" } else { "up" };
        let mean =
            |value: &str| html! { @if row.is_averaged && !value.is_empty() { small { "avg " } } (value) };
        html! {
            span.what {
                @if row.cause.is_none() { "Rounding" } @else {
                    @match (row.label, &row.remark) {
                        (Some(label), remark) => { (label) @if let Some(remark) = remark { " " span.tag { (remark) } } }
                        (None, Some(remark)) => { code { (row.reference) } " " span.tag { (remark) } }
                        (None, None) => code { (row.reference) }
                    }
                    @if row.is_restated { " " span.tag.restated { "restated" } }
                    " "
                    small {
                        @if row.label.is_some() { code { (row.reference) } " " }
                        @if row.members().is_empty() { span.keys { (row.keys.join(" → ")) } }
                    }
                }
                @for member in row.members() {
                    @let name = member.either().filter(|figure| figure.line_reference() != row.reference);
                    small.member {
                        (name.map_or_else(|| member.keys().join(" → "), |figure| figure.reference.clone())) ": "
                        (member.shown().into_iter().filter(|value| !value.is_empty()).collect::<Vec<_>>().join(" → "))
                    }
                }
            }
            span.value { (mean(&row.values[0])) } span.value { (mean(&row.values[1])) }
            span.effect { (signed(self.format, row.effect.into())) }
            span.track aria-hidden="true" {
                span.link.before style=(self.left(from)) {}
                span.link.after style=(self.left(to)) {}
                span class={ "bar " (way) @if is_cut { " cut" } } style=(format!("left:{left:.2}%;width:{:.2}%", right - left)) {}
            }
        }
    }

    /// `quoted` is the change of formula that a row above has shown.
    fn rows(&self, rows: &[Row<'_>], start: f64, depth: usize, quoted: Option<[&str; 2]>) -> Markup {
        html! {
            @for (row, ends) in bars(rows, start) {
                @let formulas = row.formulas().filter(|&formulas| Some(formulas) != quoted);
                @if row.rows.is_empty() && formulas.is_none() {
                    div.row.rounding[row.cause.is_none()] { (self.cells(row, ends)) }
                } @else {
                    details open[row.is_open] {
                        summary.row { (self.cells(row, ends)) }
                        div.causes style={ "--depth:" (depth + 1) } {
                            @if let Some([old, new]) = formulas {
                                @let [old, new] = super::lines::marked(old, new);
                                div.row.formulas { span.what { code { (old) } code { (new) } } span.track { span.link.through style=(self.left(ends[usize::from(row.rows.is_empty())])) {} } }
                            }
                            (self.rows(&row.rows, ends[0], depth + 1, row.formulas()))
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn section(explanation: &Explanation, outline: &Outline<'_>) -> Markup {
    let (chart, Explanation { old, new, .. }) = (Chart::new(explanation, outline), explanation);
    let ([was, is], start) = (explanation.whole().shown(), float(old.value));
    html! {
        section #causes {
            h2 { "Why it moved" }
            p.hint { "Select a row with a triangle to open it into its causes. The page prints as it is opened." }
            div.waterfall style={ (chart.widths(&outline.rows, was.len().max(is.len()))) "--grid:" (chart.grid()) } {
                div.row.headings {
                    span.what { "Cause" } span.value { "Old" } span.value { "New" } span.effect { "Effect" }
                    span.scale aria-hidden="true" { @for (at, words) in &chart.ticks { span style=(chart.left(*at)) { (words) } } }
                }
                (chart.end("Old figure", &old.reference, start, [&was, ""], ""))
                (chart.rows(&outline.rows, start, 0, None))
                (chart.end("New figure", &new.reference, float(new.value), ["", &is], &signed(outline.format, explanation.change)))
            }
            p.note {
                "Each effect is a Shapley value: the average over every order of the causes, with rounding off. "
                "Indented effects share out the one above them, and add up to it. "
                (explanation.grouping.note().unwrap_or_default())
            }
        }
    }
}

//! Solutions and sensitivities as text.

use rust_decimal::Decimal;

use super::columns::{Align, columns, width};
use super::diff::signed;
use super::{BOLD, CAUTION, FAINT, INPUT, PLAIN, paint, paragraph};
use crate::eval::{Status, in_full};
use crate::value::{Format, Value};
use crate::whatif::{Effect, Reach, Sensitivity, Solution};

/// The effects that fit a screen.
const LISTED: usize = 30;
/// The length of the longest bar.
const BAR: u32 = 20;

fn range(reach: &Reach) -> String {
    match (reach.low, reach.high) {
        (Some(low), Some(high)) if low == high => "No other value near it does.".to_owned(),
        (Some(low), Some(high)) => format!("So does any value from {low} to {high}."),
        (Some(low), None) => format!("So does any value from {low} up, as far as was searched."),
        (None, Some(high)) => format!("So does any value from {high} down, as far as was searched."),
        (None, None) => "So does every value that was tried.".to_owned(),
    }
}

pub(crate) fn solution(solution: &Solution) -> String {
    let Solution { vary, target, wanted, .. } = solution;
    let vary = if solution.overridden { format!("{vary} (overridden)") } else { vary.clone() };
    let gives = |reach: &Reach| format!("{vary} = {} gives {target} = {}.", reach.value, reach.result);
    let rows = match &solution.solution {
        Some(reach) => vec![paint(BOLD, reach.value.to_string()), paint(PLAIN, gives(reach)), range(reach)],
        None => {
            let lead = if solution.nearest.is_empty() {
                "The exhibit refuses every value that was tried."
            } else {
                "The nearest that can be reached:"
            };
            let nearest = solution
                .nearest
                .iter()
                .map(|reach| paint(PLAIN, format!("  {} {}", gives(reach), range(reach))));
            [paint(CAUTION, format!("No value of {vary} gives {target} = {wanted}.")), lead.to_owned()]
                .into_iter()
                .chain(nearest)
                .collect()
        }
    };
    let current = solution.current.zip(solution.solution.as_ref()).map(|(current, reach)| {
        let is_inside =
            reach.low.is_none_or(|low| low <= current) && reach.high.is_none_or(|high| current <= high);
        format!("It is now {}{}.", in_full(current), if is_inside { ", which already does" } else { "" })
    });
    rows.into_iter().chain(current).map(|row| row + "\n").collect()
}

/// A bar to the left of the axis if raising the input lowers the figure, and to the right if it raises it.
fn bar(effect: &Effect, largest: Decimal) -> [String; 2] {
    let length = effect
        .size()
        .checked_div(largest)
        .and_then(|share| usize::try_from((share * Decimal::from(BAR)).round().mantissa()).ok())
        .unwrap_or(0);
    let falls = effect.up.map_or(effect.down > Some(Value::from(0)), |up| up < Value::from(0));
    let (left, right) = if falls { (length, 0) } else { (0, length) };
    [paint(CAUTION, "█".repeat(left)), paint(INPUT, "█".repeat(right))]
}

pub(crate) fn sensitivity(sensitivity: &Sensitivity) -> String {
    let Sensitivity { figure, effects, step, .. } = sensitivity;
    let format = sensitivity.format.with_places((sensitivity.format.places() + 2).clamp(4, 12));
    let step = format!(
        "{}%",
        Format::General
            .show(step.as_number().map_or(*step, |step| (step * Decimal::ONE_HUNDRED).normalize().into()))
    );
    let (effects, rest) = effects.split_at(effects.len().min(LISTED));
    let largest = effects.first().map(Effect::size).unwrap_or_default();
    let bars: Vec<_> = effects.iter().map(|effect| bar(effect, largest)).collect();
    let left_width = bars.iter().map(|[left, _]| width(left)).max().unwrap_or(0);
    let row = |(effect, [left, right]): (&Effect, &[String; 2])| {
        let input = &effect.input;
        let mark = if input.status == Status::Overridden { " (overridden)" } else { "" };
        let [down, up] = [effect.down, effect.up]
            .map(|change| change.map_or("no value".to_owned(), |change| signed(format, change)));
        let bar = format!("{}{left}│{right}", " ".repeat(left_width - width(left)));
        vec![
            paint(PLAIN, format!("{}{mark}", input.reference)),
            input.shown.clone(),
            down,
            up,
            bar,
            paint(FAINT, input.label.as_deref().unwrap_or_default()),
        ]
    };
    let mut rows = vec![
        ["input".to_owned(), "value".to_owned(), format!("down {step}"), format!("up {step}")]
            .map(|heading| paint(FAINT, heading))
            .to_vec(),
    ];
    rows.extend(effects.iter().zip(&bars).map(row));
    let rest = rest.first().map_or(String::new(), |next| {
        format!(
            "  and {} more, none above {}; --format csv lists them all\n",
            rest.len(),
            format.show(next.size().into())
        )
    });
    let heading = format!(
        "{}  {}",
        paint(BOLD, format!("{} = {}", figure.reference, figure.shown)),
        paint(PLAIN, figure.label.as_deref().unwrap_or_default())
    );
    let mut note = format!(
        "Each input is moved by {step} of its size. All rounding is off, so that no step of it hides or exaggerates an effect; the figure is then {}. A bar to the right means that it rises with the input.",
        format.show(sensitivity.unrounded)
    );
    if effects.iter().any(|effect| effect.input.value == Some(Value::from(0))) {
        note += " An input of zero does not move.";
    }
    format!(
        "{}\n\n{}{rest}\n{}",
        heading.trim_end(),
        columns("  ", &[Align::Left, Align::Right, Align::Right, Align::Right, Align::Left], &rows),
        paragraph(PLAIN, "", &note)
    )
}

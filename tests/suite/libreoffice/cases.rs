//! The kinds of formula that binary arithmetic gets wrong, and formulas drawn at random.

use tieout::Decimal;

use super::draft::{COMPARISONS, Draft, ROUNDINGS, SORTS, Sort};

pub(super) type Kind = (&'static str, fn(&mut Draft));

pub(super) const KINDS: [Kind; 9] = [
    ("ratios", ratio),
    ("products", product),
    ("differences", difference),
    ("sums", sum),
    ("round trips", round_trip),
    ("dates", dates),
    ("ties", ties),
    ("rounded inputs", rounded_inputs),
    ("any operators", any_operators),
];

/// A figure below 2 that is a half at `places`.
fn half(draft: &mut Draft, places: i64) -> Decimal {
    Decimal::new(draft.figures.below(2 * 10_i64.pow(places as u32)) * 10 + 5, places as u32 + 1)
}

/// Nothing as often as not, or else a unit in that place either way.
fn miss(draft: &mut Draft, places: u32) -> Decimal {
    Decimal::new(draft.figures.pick(&[-1, 0, 0, 1]), places)
}

fn ratio(draft: &mut Draft) {
    let (places, sort) =
        (draft.form.between(0, 5), draft.form.pick(&[Sort::Dollars, Sort::Billions, Sort::Cents]));
    let (half, bottom) = (half(draft, places), draft.figures.figure(sort));
    let mut top = (half * bottom).round_dp(2) + miss(draft, 2);
    // Only the export can make room for a miss in the 12th digit or later, so none is typed afterwards.
    if draft.is_retyped && top != half * bottom {
        top = ((half + Decimal::new(draft.figures.pick(&[-1, 1]), 9)) * bottom).round_dp(4);
    }
    let (top, bottom) = (draft.input(top), draft.input(bottom));
    match draft.form.below(3) {
        0 => draft.decide(&format!("{top} / {bottom} - 1"), places, half - Decimal::ONE),
        _ => draft.decide(&format!("{top} / {bottom}"), places, half),
    }
}

fn product(draft: &mut Draft) {
    let sort = draft.form.pick(&[Sort::Count, Sort::Dollars, Sort::Billions]);
    let (mut value, mut places) = (draft.figures.figure(sort) * Decimal::TWO + Decimal::ONE, 0);
    let mut formula = draft.input(value);
    for _ in 0..if sort == Sort::Billions { 1 } else { draft.form.between(1, 3) } {
        let own = draft.form.between(0, if sort == Sort::Count { 2 } else { 1 });
        let factor = half(draft, own);
        (value, places) = (value * factor, places + own + 1);
        formula += &match draft.form.below(3) {
            0 => format!(" * (1 + {})", draft.input(factor - Decimal::ONE)),
            1 => format!(" * (1 - {})", draft.input(Decimal::ONE - factor)),
            _ => format!(" * {}", draft.input(factor)),
        };
    }
    draft.decide(&formula, places - 1, value);
}

fn difference(draft: &mut Draft) {
    let (places, sort) = (draft.form.between(0, 2), draft.figures.pick(&SORTS));
    let (gap, other) = (half(draft, places), draft.figures.figure(sort));
    let larger = other + gap + miss(draft, 4);
    let (a, b) = (draft.input(larger), draft.input(other));
    match draft.form.below(3) {
        0 => {
            let (gap_of, by) = (draft.part(&format!("{a} - {b}")), draft.input(3));
            draft.decide(&format!("{gap_of} * {by}"), places, gap * Decimal::from(3));
        }
        _ => draft.decide(&format!("{a} - {b}"), places, gap),
    }
}

fn sum(draft: &mut Draft) {
    let (places, sort, count) = (draft.form.between(0, 3), draft.form.pick(&SORTS), draft.form.between(2, 9));
    let mut points: Vec<_> = (1..count).map(|_| draft.figures.figure(sort)).collect();
    let others: Decimal = points.iter().sum();
    // The last point brings the total to a half, and either cancels the others or does not.
    let total = half(draft, places) + if draft.form.below(2) == 0 { others.ceil() } else { Decimal::ZERO };
    points.push(total - others);
    let series = draft.series(&points);
    let written_out: Vec<_> = (1..=count).map(|key| format!("{series}[{key}]")).collect();
    let formulas =
        [format!("sum({series})"), format!("average({series}) * {count}"), written_out.join(" + ")];
    let formula = &formulas[draft.form.below(3) as usize];
    draft.decide(formula, places, total);
}

fn round_trip(draft: &mut Draft) {
    let (places, sort) =
        (draft.form.between(0, 4), draft.form.pick(&[Sort::Count, Sort::Ratio, Sort::Billions]));
    let (half, by) = (half(draft, places), draft.figures.figure(sort) + Decimal::TWO);
    let (a, b) = (draft.input(half), draft.input(by));
    let way = draft.form.pick(&[
        "A / B * B",
        "sqrt(A) ^ 2",
        "exp(ln(A))",
        "ln(B ^ A) / ln(B)",
        "1 / (1 / A)",
        "(A ^ 3) ^ (1 / 3)",
        "-(-A / B) * B",
    ]);
    draft.decide(&way.replace('A', &a).replace('B', &b), places, half);
}

fn dates(draft: &mut Draft) {
    let (start, end, parts) = (draft.figures.date(), draft.figures.date(), draft.figures.between(1, 4));
    let (start, end, parts) = (draft.input(start), draft.input(end), draft.input(parts));
    let days = Decimal::new(draft.figures.between(-40, 40) * 5, 1);
    let days = draft.operand(days);
    let way = draft.form.pick(&[
        "S + (E - S) / N",
        "E - (E - S) / N",
        "S + D",
        "S - D",
        "D + S",
        "S + D + D",
        "S + (E - S) / 3 * 3",
        "edate(S, D)",
    ]);
    let day =
        draft.decided(&way.replace('S', &start).replace('E', &end).replace('N', &parts).replace('D', &days));
    let operator = draft.form.pick(&COMPARISONS);
    draft.decided(&format!("({end} - {day}) + ({day} {operator} {end})"));
    draft.rounded_line(&format!("1.08 ^ years({start}, {day})"), 4);
}

fn ties(draft: &mut Draft) {
    let (count, sort) =
        (draft.form.between(4, 9), draft.form.pick(&[Sort::Rate, Sort::Ratio, Sort::Dollars]));
    let operator = draft.form.pick(&["+", "-", "/"]);
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let (point, other) = (Decimal::new(draft.figures.pick(&[1, 3, 7]), 1), draft.figures.figure(sort));
        left.push(match operator {
            "+" => point - other,
            "-" => point + other,
            _ => point * other,
        });
        right.push(other);
    }
    let (left, right) = (draft.series(&left), draft.series(&right));
    let y = draft.part(&format!("{left} {operator} {right}"));
    draft.line(&format!("sumproduct(exclude_high_low({y}), keys({left}))"));
    draft.rounded_line(&format!("slope(exclude_high_low({y}), keys({left}))"), 4);
    draft.decided(&format!("sum({y} = max({y} * 1))"));
}

fn rounded_inputs(draft: &mut Draft) {
    let (sort, places) =
        draft.form.pick(&[(Sort::Ratio, 4), (Sort::Ratio, 2), (Sort::Cents, 2), (Sort::Dollars, 0)]);
    let [a, b] = [0, 1].map(|_| {
        let figure = draft.figures.figure(sort).round_dp(places);
        draft.rounded_input(figure, places)
    });
    draft.line(&format!("{a} * 100"));
    draft.line(&format!("sum({{{a}, {b}}})"));
    draft.rounded_line(&format!("({a} + {b}) / 2"), places.into());
}

fn expression(draft: &mut Draft, depth: i64) -> String {
    if depth == 0 {
        let sort = draft.form.pick(&SORTS);
        let (typed, literal) = (draft.figures.figure(sort), draft.form.figure(sort));
        return if draft.form.below(4) == 0 { format!("{:.4}", literal.abs()) } else { draft.operand(typed) };
    }
    let [a, b] = [depth - 1, draft.form.below(depth)].map(|depth| expression(draft, depth));
    let formula = match draft.form.below(12) {
        0 => format!("{a} ^ {}", draft.form.pick(&["2", "0.5", "-1", "2.9167"])),
        1 => format!("-{a}"),
        2 => format!("{a} {} {b}", draft.form.pick(&COMPARISONS)),
        3 => format!("{a} > {b} {} {b} > 1", draft.form.pick(&["and", "or"])),
        4 => format!("{}({a}, {})", draft.form.pick(&ROUNDINGS), draft.form.between(-3, 4)),
        _ => format!("{a} {} {b}", draft.form.pick(&["+", "-", "*", "/", "/"])),
    };
    draft.part(&formula)
}

fn any_operators(draft: &mut Draft) {
    let depth = draft.form.between(1, 3);
    let formula = expression(draft, depth);
    draft.line(&formula);
}

//! Figures that a filing prints in thousands or per cent, or with letters after them.

use rust_decimal::Decimal;

use super::text::{Kind, Row, Token, tokens_of};
use crate::eval::Results;
use crate::figures::units::Unit;
use crate::value::spelling::Typed;
use crate::value::{Format, NumberStyle, Value};

/// The figure times a thousand to the power `scale`, known only to the places that it was printed at.
fn scaled(typed: Typed, scale: u8) -> Option<Typed> {
    let (Value::Number(number), Format::Number(style)) = (typed.value, typed.format) else { return None };
    let number = number.checked_mul(Decimal::from(1000_i64.pow(scale.into())))?.normalize();
    (!style.percent && style.scale == 0)
        .then_some(Typed { value: number.into(), format: Format::Number(NumberStyle { scale, ..style }) })
}

/// What a figure stands for, if the exhibit shows its line in a unit that the figure does not carry: in
/// thousands, or in per cent under a heading that says so. No other unit is applied.
pub(super) fn as_shown(typed: Typed, stated: Option<Unit>, declared: Option<Format>) -> Option<Typed> {
    let (Format::Number(style), Format::Number(declared)) = (typed.format, declared?) else { return None };
    match (stated, declared.scale) {
        _ if style.percent => None,
        (None, 1..) | (Some(Unit::Thousands), 1) | (Some(Unit::Millions), 2) | (Some(Unit::Billions), 3) => {
            scaled(typed, declared.scale)
        }
        (Some(Unit::Percent), _) if declared.percent => {
            let mut number = typed.value.as_number()?;
            number.set_scale(number.scale() + 2).ok()?;
            Some(Typed {
                value: number.into(),
                format: Format::Number(NumberStyle { percent: true, ..style }),
            })
        }
        _ => None,
    }
}

/// The letters that a format prints after a figure, such as `K` or `pts`.
fn letters(format: Format) -> String {
    let Format::Number(_) = format else { return String::new() };
    let sample = format.show(Value::from(1_000_000_000_i64));
    let after = &sample[sample.rfind(|c: char| c.is_ascii_digit()).map_or(0, |at| at + 1)..];
    after.chars().filter(|c| c.is_alphabetic()).collect()
}

/// Whether the figure has no letters after it, or those of this format. `M` may mean a thousand or a million.
pub(super) fn suits(token: &Token, format: Option<Format>) -> bool {
    let own: String = token.text.chars().filter(|c| c.is_alphabetic()).collect();
    own.is_empty() || format.is_some_and(|format| letters(format).eq_ignore_ascii_case(&own))
}

/// Joins to each figure any letters after it that one of the exhibit's formats prints.
pub(super) fn join_letters(bare: &Results, rows: &mut [Row]) {
    let formats =
        bare.model().all_lines().filter_map(|line| bare.declared_format(bare.model()[line].first_cell));
    let mut endings: Vec<_> = formats.map(letters).filter(|letters| !letters.is_empty()).collect();
    endings.sort_unstable();
    endings.dedup();
    let spelled = |tokens: &[Token]| {
        let text: String = tokens.iter().map(|token| token.text.as_str()).collect();
        let bare = endings.iter().find_map(|ending| {
            text.rsplit_once(ending.as_str()).filter(|(_, after)| ["", ")"].contains(after))
        })?;
        match &tokens_of(&[bare.0, bare.1].concat())[..] {
            [figure] => Some(Token { kind: Kind::Figure(figure.typed()?), text, ..tokens[0].clone() }),
            _ => None,
        }
    };
    for row in rows.iter_mut().filter(|_| !endings.is_empty()) {
        let (mut joined, mut rest) = (Vec::new(), &row.tokens[..]);
        while !rest.is_empty() {
            let is_word = |length: &usize| {
                rest.get(*length).is_none_or(|next| !next.is_glued || next.is_sign(",;."))
                    && rest[1..*length]
                        .iter()
                        .all(|next| next.cell == rest[0].cell && (next.is_glued || next.kind == Kind::Word))
            };
            let found = (1..=rest.len().min(4))
                .filter(is_word)
                .find_map(|length| Some((spelled(&rest[..length])?, length)));
            let (token, length) = found.unwrap_or_else(|| (rest[0].clone(), 1));
            joined.push(token);
            rest = &rest[length..];
        }
        row.tokens = joined;
    }
}

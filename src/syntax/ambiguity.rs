//! Refuses what Excel, mathematics and a typist would not all read the same way.

use super::build::{Builder, Operand};
use super::tokens::Nodes;
use crate::diagnostic::Built;
use crate::diagnostic::words::abridged;
use crate::source::Extent;
use crate::value::{Operator, Precedence, Value, spelling};

impl Builder<'_> {
    pub(super) fn refuse_ambiguity(&self, operands: &[Operand]) -> Built<()> {
        let written = |operand: &Operand| abridged(self.text.at(operand.extent));
        let is = |operand: &Operand, precedence| {
            operand.operator.is_some_and(|operator| operator.precedence() == precedence)
        };
        for pair in operands.windows(2) {
            if let [base, exponent] = pair
                && base.minus_signs > 0
                && is(exponent, Precedence::Power)
            {
                let (signed, power) = (written(base), written(exponent));
                let size = signed.chars().skip(1).collect::<String>();
                let hint = format!(
                    "write ({signed})^{power} for Excel's reading, or -({size}^{power}) for the other"
                );
                let message = "Excel and mathematics read a minus sign before a power differently";
                return Err(self.text.error(base.extent.to(exponent.extent), message).help(hint));
            }
        }
        for run in operands.windows(3) {
            let [a, b, c] = run else { continue };
            let extent = a.extent.to(c.extent);
            if is(b, Precedence::Power) && is(c, Precedence::Power) {
                let (a, b, c) = (written(a), written(b), written(c));
                let hint = format!("write ({a}^{b})^{c} for Excel's reading, or {a}^({b}^{c}) for the other");
                return Err(self
                    .text
                    .error(extent, "Excel and mathematics read a power of a power differently")
                    .help(hint));
            }
            if let Some(operator @ (Operator::Divide | Operator::Subtract)) =
                b.operator.filter(|&operator| c.operator == Some(operator))
            {
                let text = self.text.at(a.expr.extent.to(c.extent));
                if let Some(Value::Date(date)) = spelling::read_alone(text).map(|typed| typed.value) {
                    let spaced = text.replace(operator.symbol(), &format!(" {} ", operator.symbol()));
                    let hint = format!("write {date} for the date, or {spaced} for the calculation");
                    return Err(self
                        .text
                        .error(extent, format!("{text} could be a date or a calculation"))
                        .help(hint));
                }
            }
        }
        Ok(())
    }

    /// In `max(0, 1,250)` a comma splits a number in two. Items with no space after any comma are
    /// taken as Excel takes them, unless one starts with a zero.
    pub(super) fn refuse_thousands(&self, items: Nodes<'_>) -> Built<()> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        for (left, right) in items.zip(items.skip(1)).filter(|(_, right)| digits(self.written(*right)) == 3) {
            let ends_in_digits = self.written(left).bytes().rev().take_while(u8::is_ascii_digit).count();
            let is_whole = (1..=3).contains(&ends_in_digits)
                && !self
                    .written(left)
                    .trim_end_matches(|c: char| c.is_ascii_digit())
                    .ends_with(|c: char| c == '.' || c.is_alphabetic());
            let is_spaced = items.skip(1).any(|item| self.written(item).starts_with(' '));
            if is_whole && (is_spaced || self.written(right).starts_with('0')) {
                let extent =
                    Extent::new(left.extent.range().end - ends_in_digits, right.extent.range().start + 3);
                let hint = "write one number without its commas, or two with a space after the comma";
                return Err(self.text.error(extent, "this could be one number or two").help(hint));
            }
        }
        Ok(())
    }
}

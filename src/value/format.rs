//! Display formats, written as in Excel. They never change a value.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::Value;
use super::format_code::{self, Sections};
use crate::diagnostic::words::thousands;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Format {
    /// Up to ten places, and no more than the value has.
    #[default]
    General,
    Number(NumberStyle),
    Date(DateStyle),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NumberStyle {
    /// Places as displayed: 2 for 8.76%.
    pub(crate) places: u8,
    pub(crate) percent: bool,
    pub(crate) thousands: bool,
    pub(crate) dollars: bool,
    pub(crate) plus_sign: bool,
    /// 1 if it is shown in thousands, 2 in millions and 3 in billions, each with its letter.
    pub(crate) scale: u8,
    /// These replace the signs, the dollar and the letter.
    pub(crate) sections: Option<Sections>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DateStyle {
    Us,
    UsShort,
    Iso,
    MonthYear,
    Long,
}

impl DateStyle {
    const ALL: [Self; 5] = [Self::Us, Self::UsShort, Self::Iso, Self::MonthYear, Self::Long];

    /// Excel's code for it, and the `strftime` pattern.
    fn patterns(self) -> (&'static str, &'static str) {
        match self {
            Self::Us => ("m/d/yyyy", "%-m/%-d/%Y"),
            Self::UsShort => ("m/d/yy", "%-m/%-d/%y"),
            Self::Iso => ("yyyy-mm-dd", "%Y-%m-%d"),
            Self::MonthYear => ("mmm yyyy", "%b %Y"),
            Self::Long => ("mmmm d, yyyy", "%B %-d, %Y"),
        }
    }
}

impl Format {
    pub(crate) const EXAMPLES: &str = "0.0000, 0.0%, +0.0%, #,##0, $#,##0, #,##0;(#,##0);-, 0.0,,\"M\", m/d/yyyy, m/d/yy, yyyy-mm-dd, mmm yyyy or mmmm d, yyyy";
    const GENERAL_PLACES: u32 = 10;

    pub(crate) fn fixed(places: u32) -> Self {
        Self::Number(NumberStyle { places: places.min(28) as u8, ..NumberStyle::default() })
    }

    pub(crate) fn parse(code: &str) -> Option<Self> {
        Self::parse_plain(code).or_else(|| format_code::parse(code.trim()).map(Self::Number))
    }

    fn parse_plain(code: &str) -> Option<Self> {
        let code = code.trim().to_lowercase();
        if code == "general" {
            return Some(Self::General);
        }
        if let Some(style) = DateStyle::ALL.into_iter().find(|style| style.patterns().0 == code) {
            return Some(Self::Date(style));
        }
        let mut rest = code.as_str();
        let mut take = |prefix: &str| rest.strip_prefix(prefix).map(|after| rest = after).is_some();
        let (plus_sign, dollars, thousands) = (take("+"), take("$"), take("#,##"));
        let (digits, percent) = rest.strip_suffix('%').map_or((rest, false), |digits| (digits, true));
        let zeros =
            if digits == "0" { "" } else { digits.strip_prefix("0.").filter(|zeros| !zeros.is_empty())? };
        let style = NumberStyle {
            places: zeros.len() as u8,
            percent,
            thousands,
            dollars,
            plus_sign,
            ..NumberStyle::default()
        };
        (zeros.len() <= 26 && zeros.bytes().all(|byte| byte == b'0')).then_some(Self::Number(style))
    }

    /// The format that `value` is in fact shown in: never `General`, and of the value's own kind.
    pub(crate) fn fitted(self, value: Value) -> Self {
        match (self, value) {
            (Self::Number(_), Value::Number(_)) | (Self::Date(_), Value::Date(_)) => self,
            (_, Value::Date(_)) => Self::Date(DateStyle::Us),
            (_, Value::Number(number)) => {
                let digits = number.mantissa().unsigned_abs().checked_ilog10().map_or(0, |log| log + 1);
                let leading_zeros = number.scale().saturating_sub(digits);
                Self::fixed(number.scale().min(Self::GENERAL_PLACES.max(leading_zeros + 4)))
            }
        }
    }

    /// The decimal places of the value that it shows: 4 for 0.00%.
    pub(crate) fn places(self) -> u32 {
        self.signed_places().max(0).unsigned_abs()
    }

    /// The same, but negative where it stops short of the units: -3 for thousands.
    pub(crate) fn signed_places(self) -> i32 {
        match self {
            Self::Number(style) => {
                i32::from(style.places) + 2 * i32::from(style.percent) - 3 * i32::from(style.scale)
            }
            Self::General => Self::GENERAL_PLACES as i32,
            Self::Date(_) => 0,
        }
    }

    /// Without the sections, whose words and dashes could not be read back as a figure.
    pub(crate) fn plain(self) -> Self {
        if let Self::Number(style) = self {
            Self::Number(NumberStyle { sections: None, ..style })
        } else {
            self
        }
    }

    /// The same style, showing `places` of the value and so all of its whole part.
    pub(crate) fn with_places(self, places: u32) -> Self {
        match self {
            Self::Number(style) if !style.percent || places >= 2 => Self::Number(NumberStyle {
                places: places as u8 - if style.percent { 2 } else { 0 },
                scale: 0,
                sections: style.sections.filter(|_| style.scale == 0),
                ..style
            }),
            Self::Date(_) => self,
            _ => Self::fixed(places),
        }
    }

    pub(crate) fn show(self, value: Value) -> String {
        match (self.fitted(value), value) {
            (Self::Date(style), Value::Date(date)) => date.strftime(style.patterns().1).to_string(),
            (Self::Number(style), Value::Number(number)) => style.show(number),
            _ => value.to_string(),
        }
    }

    pub(crate) fn excel_code(self) -> String {
        match self {
            Self::General => "General".to_owned(),
            Self::Date(style) => style.patterns().0.to_owned(),
            Self::Number(style) => style.excel_code(),
        }
    }
}

impl NumberStyle {
    pub(crate) const SCALES: [&str; 3] = ["K", "M", "B"];

    fn letter(self) -> Option<&'static str> {
        Self::SCALES.get(usize::from(self.scale).checked_sub(1)?).copied()
    }

    /// Excel's code for the digits alone, with at least so many before the point.
    pub(super) fn digit_code(self, least: u8) -> String {
        let whole = "0".repeat(least.into());
        let whole = if self.thousands { thousands(format!("{whole:#>4}")) } else { whole };
        let (point, zeros) = (if self.places > 0 { "." } else { "" }, "0".repeat(self.places.into()));
        format!("{whole}{point}{zeros}{}", ",".repeat(self.scale.into()))
    }

    fn excel_code(self) -> String {
        if let Some(sections) = self.sections.map(Sections::get) {
            // The others leave room for a negative's closing bracket.
            let room =
                if sections.get(1).is_some_and(|negative| negative.after.ends_with(')')) { "_)" } else { "" };
            let code = |(index, section): (usize, &format_code::Section)| {
                section.excel_code(self) + if index == 1 { "" } else { room }
            };
            return sections.iter().enumerate().map(code).collect::<Vec<_>>().join(";");
        }
        let part = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let letter = self.letter().map(|letter| format!("\"{letter}\"")).unwrap_or_default();
        let code =
            format!("{}{}{letter}{}", part(self.dollars, "$"), self.digit_code(1), part(self.percent, "%"));
        if self.plus_sign { format!("+{code};-{code};{code}") } else { code }
    }

    /// The digits of a number that is rounded already, without its sign.
    pub(super) fn digits(self, rounded: Decimal, least: u8) -> String {
        // Working on the digits as text cannot overflow, whatever the size.
        let (places, plain) = (Format::Number(self).signed_places(), rounded.abs().to_string());
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let (dropped, places) =
            (places.min(0).unsigned_abs() as usize, places.max(0).unsigned_abs() as usize);
        let mut digits = format!("{}{whole}{fraction:0<places$}", "0".repeat(3 * usize::from(self.scale)));
        digits.truncate(digits.len() - dropped);
        let (whole, fraction) = digits.split_at(digits.len() - usize::from(self.places));
        let whole = format!("{:0>1$}", whole.trim_start_matches('0'), least.into());
        let whole = if self.thousands { thousands(whole) } else { whole };
        format!("{whole}{}{fraction}", if self.places > 0 { "." } else { "" })
    }

    fn show(self, number: Decimal) -> String {
        let places = Format::Number(self).signed_places();
        let rounded = Value::Number(number).rounded(places).and_then(Value::number).unwrap_or(number);
        let sign = match rounded.cmp(&Decimal::ZERO) {
            Ordering::Less => "-",
            Ordering::Greater if self.plus_sign => "+",
            _ => "",
        };
        if let Some(sections) = self.sections.map(Sections::get) {
            // As in Excel, it is the value that picks the section: only zero itself is a dash.
            let own = match number.cmp(&Decimal::ZERO) {
                Ordering::Greater => None,
                Ordering::Less => sections.get(1),
                Ordering::Equal => sections.get(2),
            };
            let section = own.unwrap_or(&sections[0]);
            let digits = section.least_digits.map(|least| self.digits(rounded, least)).unwrap_or_default();
            let sign = if own.is_some() || section.before.starts_with(sign) { "" } else { sign };
            return format!("{sign}{}", section.dress(&digits));
        }
        let part = |wanted: bool, text: &'static str| if wanted { text } else { "" };
        let (digits, letter) = (self.digits(rounded, 1), self.letter().unwrap_or_default());
        format!("{sign}{}{digits}{letter}{}", part(self.dollars, "$"), part(self.percent, "%"))
    }
}

//! Reads figures as people type them: `$2,221,303`, `8.76%`, `(0.05)`, `0,5`, `12/1/2026`.

use std::borrow::Cow;

use jiff::civil::Date;
use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;

use super::{DateStyle, Format, NumberStyle, Value, calendar};

pub(crate) const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    #[default]
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DateOrder {
    #[default]
    MonthFirst,
    DayFirst,
}

/// How a file writes figures that could be read two ways. The default is the US way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Convention {
    pub(crate) mark: DecimalMark,
    pub(crate) order: DateOrder,
}

/// What one figure's spelling shows of its file's convention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Mark(DecimalMark),
    Order(DateOrder),
    /// A number such as 1,250, which the two marks read differently.
    EitherMark,
    /// A date such as 3/4/2025, which the two orders read differently.
    EitherOrder,
    None,
}

/// A figure, with the format that shows it as it was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Typed {
    pub(crate) value: Value,
    pub(crate) format: Format,
}

impl Typed {
    pub(crate) fn plain(value: Value) -> Self {
        Self { value, format: Format::fixed(value.places()).fitted(value) }
    }

    /// The decimal places that it was printed at: -3 if in thousands.
    pub(crate) fn printed_places(self) -> i32 {
        match self.format {
            Format::Number(style) if style.scale > 0 => self.format.signed_places(),
            _ => self.value.places() as i32,
        }
    }

    /// A spelling that reads back to the same digits wherever the file is opened.
    pub(crate) fn spelled(self) -> String {
        match (self.value, self.format.plain()) {
            (Value::Date(date), _) => date.to_string(),
            (_, Format::Number(style @ NumberStyle { scale: 1.., .. }))
                if self.value.rounded(self.printed_places()) == Ok(self.value) =>
            {
                let mut digits = Format::Number(style).show(self.value);
                digits.pop();
                format!("{digits} {}", SCALE_WORDS[usize::from(style.scale) - 1])
            }
            _ => self.format.plain().with_places(self.value.places()).show(self.value),
        }
    }
}

fn cleaned(text: &str) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '\u{2019}' => '\'',
        c => c,
    };
    // Compatibility forms would turn a footnote mark or a fraction into digits.
    let is_safe = |c: char| !c.is_numeric() || c.is_ascii_digit() || ('\u{ff10}'..='\u{ff19}').contains(&c);
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    if text.is_ascii() || !text.chars().all(is_safe) { text.into() } else { text.nfkc().map(plain).collect() }
}

pub(crate) fn read(text: &str, convention: Convention) -> Option<Typed> {
    // Bare digits mean the same in every convention.
    if let Some(whole) = text.parse::<u64>().ok().filter(|_| !text.starts_with('+')) {
        return Some(Typed { value: Value::Number(whole.into()), format: Format::fixed(0) });
    }
    let text = cleaned(text);
    let as_date = || {
        date(&text, convention.order)
            .map(|date| Typed { value: Value::Date(date), format: Format::Date(DateStyle::Us) })
    };
    number(&text, convention.mark).or_else(as_date)
}

/// Reads a figure that stands alone, so that its own spelling settles the convention.
pub(crate) fn read_alone(text: &str) -> Option<Typed> {
    let other = Convention { mark: DecimalMark::Comma, order: DateOrder::DayFirst };
    read(text, Convention::default()).or_else(|| read(text, other))
}

pub(crate) fn evidence(text: &str) -> Evidence {
    // Most figures are bare digits, or have a point that three digits do not follow.
    let is_digits =
        |text: &str| (1..14).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    match text.split_once(['.']) {
        None if is_digits(text) => return Evidence::None,
        Some((whole, fraction)) if fraction.len() != 3 && is_digits(whole) && is_digits(fraction) => {
            return Evidence::Mark(DecimalMark::Point);
        }
        _ => {}
    }
    let text = cleaned(text);
    match (number(&text, DecimalMark::Point), number(&text, DecimalMark::Comma)) {
        (Some(_), None) => Evidence::Mark(DecimalMark::Point),
        (None, Some(_)) => Evidence::Mark(DecimalMark::Comma),
        // Nobody writes dollars to three decimals.
        (Some(us), Some(other)) if us.value != other.value && text.contains('$') => {
            Evidence::Mark(DecimalMark::Point)
        }
        (Some(us), Some(other)) if us.value != other.value => Evidence::EitherMark,
        (Some(_), Some(_)) => Evidence::None,
        (None, None) => match (date(&text, DateOrder::MonthFirst), date(&text, DateOrder::DayFirst)) {
            (Some(_), None) => Evidence::Order(DateOrder::MonthFirst),
            (None, Some(_)) => Evidence::Order(DateOrder::DayFirst),
            (us, other) if us != other => Evidence::EitherOrder,
            _ => Evidence::None,
        },
    }
}

/// What is written around a number's digits.
#[derive(Default)]
struct Dress {
    is_negative: bool,
    style: NumberStyle,
}

/// The digits, and what was around them. A currency may stand inside or outside the sign.
fn undressed(text: &str) -> (&str, Dress) {
    if text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(|c: char| c.is_ascii_digit()) {
        return (text, Dress::default());
    }
    let mut rest = text;
    let mut take = |prefix: &str, suffix: &str| {
        let inner = rest.strip_prefix(prefix).and_then(|inner| inner.strip_suffix(suffix));
        inner.map(|inner| rest = inner.trim()).is_some()
    };
    let currency = |take: &mut dyn FnMut(&str, &str) -> bool| {
        CURRENCIES.into_iter().find(|sign| {
            let mut bytes = [0; 4];
            let sign = sign.encode_utf8(&mut bytes);
            take(sign, "") || take("", sign)
        })
    };
    let outer = currency(&mut take);
    let percent = take("", "%");
    let is_negative = take("(", ")") || take("-", "") || take("", "-");
    let plus_sign = !is_negative && take("+", "");
    let dollars = outer.or_else(|| currency(&mut take)) == Some('$');
    let percent = percent || take("", "%");
    (
        rest,
        Dress { is_negative, style: NumberStyle { percent, dollars, plus_sign, ..NumberStyle::default() } },
    )
}

/// A scale is spelled out, since an M is a thousand to some and a million to others.
const SCALE_WORDS: [&str; 3] = ["thousand", "million", "billion"];

fn number(text: &str, mark: DecimalMark) -> Option<Typed> {
    let scaled = (1..)
        .zip(SCALE_WORDS)
        .find_map(|(scale, word)| Some((scale, text.strip_suffix(word)?.strip_suffix(' ')?)));
    let Some((scale, digits)) = scaled else { return unscaled(text, mark) };
    let Typed { value, format: Format::Number(style @ NumberStyle { percent: false, .. }) } =
        unscaled(digits, mark)?
    else {
        return None;
    };
    let number = value.as_number()?.checked_mul(1000_u32.pow(scale.into()).into())?;
    Some(Typed {
        value: Value::Number(number.normalize()),
        format: Format::Number(NumberStyle { scale, ..style }),
    })
}

fn unscaled(text: &str, mark: DecimalMark) -> Option<Typed> {
    let (rest, Dress { is_negative, style }) = undressed(text);
    // `($000)` says that figures are in thousands, and is no zero.
    if rest == "000" && text != rest {
        return None;
    }
    let (digits, exponent) = match rest.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i16>().ok()?),
        None => (rest, 0),
    };
    let (point, separator) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = digits.split_once([point]).unwrap_or((digits, ""));
    let separators = [separator, ' ', '\''];
    let (thousands, whole) = match whole.split_once(separators) {
        None => (false, Cow::Borrowed(whole)),
        Some((first, others)) => {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            let is_grouped = leads && others.split(separators).all(|group| group.len() == 3);
            (true, is_grouped.then(|| whole.replace(separators, ""))?.into())
        }
    };
    let number = decimal(&whole, fraction, i32::from(exponent) - if style.percent { 2 } else { 0 })?;
    let value = Value::Number(if is_negative && !number.is_zero() { -number } else { number });
    Some(Typed {
        value,
        format: Format::Number(NumberStyle { thousands, ..style }).with_places(number.scale()),
    })
}

/// `whole.fraction` times ten to the `exponent`, if a decimal holds it exactly.
pub(crate) fn decimal(whole: &str, fraction: &str, exponent: i32) -> Option<Decimal> {
    let mut digits: i128 = 0;
    for byte in whole.bytes().chain(fraction.bytes()) {
        let digit = byte.is_ascii_digit().then(|| i128::from(byte - b'0'))?;
        digits = digits.checked_mul(10)?.checked_add(digit)?;
    }
    let places = i32::try_from(fraction.len()).ok()?.checked_sub(exponent)?;
    if places < 0 {
        digits = digits.checked_mul(10_i128.checked_pow(places.unsigned_abs())?)?;
    }
    let has_digits = !(whole.is_empty() && fraction.is_empty());
    Decimal::try_from_i128_with_scale(digits, places.max(0).unsigned_abs()).ok().filter(|_| has_digits)
}

fn month_named(word: &str) -> Option<i64> {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let word = word.to_lowercase();
    (1..)
        .zip(MONTHS.split(' '))
        .find(|(_, name)| word.len() >= 3 && name.starts_with(&word))
        .map(|(number, _)| number)
}

fn date(text: &str, order: DateOrder) -> Option<Date> {
    let midnights = ["T00:00:00Z", "T00:00:00", " 00:00:00", " 12:00:00 AM", " 00:00", " 0:00"];
    let text = midnights.iter().find_map(|time| text.strip_suffix(time)).unwrap_or(text);
    let parts: Vec<&str> = text.split(['/', '-', '.', ' ', ',']).filter(|part| !part.is_empty()).collect();
    let [a, b, c] = parts[..] else { return None };
    let digits = |part: &str| {
        part.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse::<i64>().ok()).flatten()
    };
    // Excel's rule for two-digit years.
    let year = || match (c.len(), digits(c)?) {
        (2, year @ ..30) => Some(2000 + year),
        (2, year) => Some(1900 + year),
        (4, year) => Some(year),
        _ => None,
    };
    let joined_by = |separator: char| text.split(separator).eq([a, b, c]);
    let (year, month, day) = match (month_named(a), month_named(b)) {
        (Some(month), _) => (year()?, month, digits(b)?),
        (_, Some(month)) if a.len() == 4 => (digits(a)?, month, digits(c)?),
        (_, Some(month)) => (year()?, month, digits(a)?),
        _ if !['/', '-', '.'].into_iter().any(joined_by) => return None,
        _ if a.len() == 4 => (digits(a)?, digits(b)?, digits(c)?),
        // Only day-first countries write dots, and 1.2.25 is more likely a mistyped number.
        _ if joined_by('.') && (c.len() != 4 || order == DateOrder::MonthFirst) => return None,
        _ if order == DateOrder::MonthFirst => (year()?, digits(a)?, digits(b)?),
        _ => (year()?, digits(b)?, digits(a)?),
    };
    calendar::valid_date(year, month, day)
}

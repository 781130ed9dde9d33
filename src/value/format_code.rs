//! Excel's codes for numbers, with their sections: `#,##0_);(#,##0);"-"`.

use std::num::NonZeroU16;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use indexmap::IndexSet;

use super::NumberStyle;

/// The most characters that Excel allows in a format code.
pub(crate) const LONGEST_CODE: usize = 255;

/// What stands around the digits of a positive number, a negative one, or zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Section {
    pub(super) before: String,
    pub(super) after: String,
    /// The zeros before the point: 0 for `.000`, and 4 for `0000`. None if it shows only words, such as a dash.
    pub(super) least_digits: Option<u8>,
    pub(super) has_percent: bool,
}

/// The sections of a code that says more than a [`NumberStyle`] does. Each distinct code is kept once and
/// for good, so that the format which every figure carries stays small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sections(NonZeroU16);

static KEPT: LazyLock<Mutex<IndexSet<Arc<[Section]>>>> = LazyLock::new(Mutex::default);

impl Sections {
    fn keep(sections: Arc<[Section]>) -> Option<Self> {
        let (index, _) = KEPT.lock().unwrap_or_else(PoisonError::into_inner).insert_full(sections);
        NonZeroU16::new(u16::try_from(index + 1).ok()?).map(Self)
    }

    pub(super) fn get(self) -> Arc<[Section]> {
        Arc::clone(&KEPT.lock().unwrap_or_else(PoisonError::into_inner)[usize::from(self.0.get()) - 1])
    }
}

/// The digits of one section, such as `#,##0.0,,`.
fn digits(pattern: &str, percent: bool) -> Option<(NumberStyle, u8)> {
    let bare = pattern.trim_end_matches(',');
    let (whole, zeros) = bare.split_once('.').map_or((bare, None), |(whole, zeros)| (whole, Some(zeros)));
    let least = whole.trim_start_matches(['#', ',']).replace(',', "");
    let is_zeros = |text: &str| text.len() <= 26 && text.bytes().all(|byte| byte == b'0');
    let scale = pattern.len() - bare.len();
    let is_sound = is_zeros(&least)
        && zeros.is_none_or(|zeros| !zeros.is_empty() && is_zeros(zeros))
        && (scale == 0 || scale <= NumberStyle::SCALES.len() && !percent);
    let style = NumberStyle {
        places: zeros.map_or(0, str::len) as u8,
        percent,
        thousands: whole.contains(','),
        scale: scale as u8,
        ..NumberStyle::default()
    };
    // With no places either, zero would show as nothing at all.
    is_sound.then(|| (style, least.len().max(usize::from(zeros.is_none())) as u8))
}

/// Reads up to the next semicolon. The style is None for a section without digits.
fn section(code: &mut std::str::Chars<'_>) -> Option<(Section, Option<NumberStyle>)> {
    let (mut section, mut pattern, mut is_past_digits) = (Section::default(), String::new(), false);
    while let Some(next) = code.next().filter(|&next| next != ';') {
        let literal = match next {
            '0' | '#' | '.' | ',' if !is_past_digits => {
                pattern.push(next);
                continue;
            }
            '%' if !section.has_percent && !pattern.is_empty() && section.after.is_empty() => {
                (section.has_percent, is_past_digits) = (true, true);
                continue;
            }
            '"' => {
                let (words, rest) = code.as_str().split_once('"')?;
                *code = rest.chars();
                words.to_owned()
            }
            '\\' => code.next()?.to_string(),
            // Padding and colours: the columns line up by themselves, and a filing is printed in black.
            '_' | '*' => code.next().map(|_| String::new())?,
            '?' if pattern.is_empty() => String::new(),
            '[' => {
                let (word, rest) = code.as_str().split_once(']')?;
                *code = rest.chars();
                ["red", "black", "blue", "green"].contains(&word.to_lowercase().as_str()).then(String::new)?
            }
            '$' | '€' | '£' | '¥' | '(' | ')' | '+' | '-' | '–' | '—' | ' ' | 'K' | 'M' | 'B' | 'x' => {
                next.to_string()
            }
            _ => return None,
        };
        is_past_digits = !pattern.is_empty();
        if is_past_digits { &mut section.after } else { &mut section.before }.push_str(&literal);
    }
    if pattern.is_empty() {
        return Some((section, None));
    }
    let (style, least) = digits(&pattern, section.has_percent)?;
    section.least_digits = Some(least);
    Some((section, Some(style)))
}

/// Refuses a code that would mislead: one whose negatives look positive, or that shows some numbers to other places.
pub(super) fn parse(code: &str) -> Option<NumberStyle> {
    let (mut rest, mut read) = (Some(code).filter(|code| code.len() <= LONGEST_CODE)?.chars(), Vec::new());
    // A fourth section is for text, which no figure is.
    while !rest.as_str().is_empty() && read.len() < 3 {
        read.push(section(&mut rest)?);
    }
    let (positive, style) = read.first().and_then(|(first, style)| Some((first, (*style)?)))?;
    let shows_sign = |(negative, own): &(Section, Option<NumberStyle>)| {
        *own == Some(style) && (&negative.before, &negative.after) != (&positive.before, &positive.after)
    };
    let shows_zero =
        |(zero, own): &mut (Section, Option<NumberStyle>)| own.is_some() || !zero.before.is_empty();
    let (is_plain, signs) = (positive.before.contains(['-', '(']), read.get(1).is_none_or(shows_sign));
    if is_plain || !signs || !read.get_mut(2).is_none_or(shows_zero) {
        return None;
    }
    let dollars = read[0].0.before.contains('$');
    let sections = read.into_iter().enumerate().map(|(index, (section, own))| match own {
        // Zero to other places is the same every time, so it is kept as words.
        Some(own) if index == 2 && own != style => {
            let zero = own.digits(0.into(), section.least_digits.unwrap_or(1));
            Section { before: section.dress(&zero), ..Section::default() }
        }
        _ => section,
    });
    Some(NumberStyle { dollars, sections: Some(Sections::keep(sections.collect())?), ..style })
}

impl Section {
    pub(super) fn dress(&self, digits: &str) -> String {
        format!("{}{digits}{}{}", self.before, if self.has_percent { "%" } else { "" }, self.after)
    }

    pub(super) fn excel_code(&self, style: NumberStyle) -> String {
        let quoted = |words: &str| match words {
            _ if words.chars().all(|sign| "$()+- ".contains(sign)) => words.to_owned(),
            _ => format!("\"{}\"", words.replace('"', "\"\\\"\"")),
        };
        let digits = self.least_digits.map(|least| style.digit_code(least)).unwrap_or_default();
        Self { before: quoted(&self.before), after: quoted(&self.after), ..*self }.dress(&digits)
    }
}

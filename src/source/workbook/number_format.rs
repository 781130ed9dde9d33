//! What an Excel number format shows of a positive number or a date.

use crate::source::grid::{Content, Shown};
use crate::value::spelling::{CURRENCIES, Typed};
use crate::value::{Format, LONGEST_CODE, NumberStyle, Value};

/// The code of a format that a workbook gives only by its number.
pub(super) fn built_in(id: u32) -> Option<&'static str> {
    Some(match id {
        1 => "0",
        2 => "0.00",
        3 | 37 | 38 | 41 => "#,##0",
        4 | 39 | 40 | 43 => "#,##0.00",
        5 | 6 | 42 => "$#,##0",
        7 | 8 | 44 => "$#,##0.00",
        9 => "0%",
        10 => "0.00%",
        17 => "mmm-yy",
        _ => return None,
    })
}

#[derive(Debug, Default)]
pub(super) struct NumberFormat {
    format: Format,
    /// The text that it puts before and after a number, other than a currency.
    around: [String; 2],
    /// The digits to which it pads a whole number with zeros.
    width: usize,
    /// The `strftime` pattern of a date format that shows no day.
    period: Option<String>,
}

enum Piece {
    Code(char),
    Text(char),
}

/// The first section of a code, without its colours, conditions and padding.
fn pieces(code: &str) -> Vec<Piece> {
    let (mut pieces, mut characters) = (Vec::new(), code.chars().take(LONGEST_CODE));
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => pieces.extend(characters.by_ref().take_while(|&c| c != '"').map(Piece::Text)),
            '[' => {
                let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                pieces.extend(inside.starts_with("$$").then_some(Piece::Text('$')));
            }
            '\\' => pieces.extend(characters.next().map(Piece::Text)),
            '_' | '*' => drop(characters.next()),
            '0' | '#' | '?' | '.' | ',' | '%' | '/' | '@' => pieces.push(Piece::Code(character)),
            _ if "generalymdhs".contains(character.to_ascii_lowercase()) => {
                pieces.push(Piece::Code(character.to_ascii_lowercase()));
            }
            _ => pieces.push(Piece::Text(character)),
        }
    }
    pieces
}

fn period(pieces: &[Piece]) -> Option<String> {
    let runs = pieces.chunk_by(|a, b| matches!((a, b), (Piece::Code(a), Piece::Code(b)) if a == b));
    let part = |run: &[Piece]| match (&run[0], run.len()) {
        (Piece::Code('y'), length) => Some(if length > 2 { "%Y" } else { "%y" }.to_owned()),
        (Piece::Code('m'), length) => Some(["%-m", "%m", "%b", "%B"][length.min(4) - 1].to_owned()),
        (Piece::Code(c @ ('/' | '.' | ',')) | Piece::Text(c), _) => Some(c.to_string().replace('%', "%%")),
        _ => None,
    };
    runs.map(part).collect::<Option<String>>().filter(|pattern| pattern.contains('%'))
}

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        let pieces = pieces(code);
        let (mut bare, mut around) = (String::new(), <[String; 2]>::default());
        for piece in &pieces {
            match piece {
                Piece::Code(character) => bare.push(*character),
                Piece::Text(character) => around[usize::from(!bare.is_empty())].push(*character),
            }
        }
        let digits = bare.trim_end_matches(['%', ',']);
        let scale = bare[digits.len()..].matches(',').count();
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let is_fixed = bare.contains(['0', '#'])
            && !bare.contains(|c: char| c.is_alphabetic() || c == '/')
            && !fraction.contains(['#', '?'])
            && scale <= NumberStyle::SCALES.len();
        let style = NumberStyle {
            places: fraction.matches('0').count().min(20) as u8,
            percent: bare.contains('%'),
            thousands: whole.contains(','),
            dollars: around.iter().any(|text| text.contains('$')),
            plus_sign: around[0].starts_with('+'),
            scale: scale as u8,
            sections: None,
        };
        // Beside a scale, a K or an M says only what the scale has done.
        let adds_nothing = scale > 0 || bare.contains("e0") || style.percent && around[1].trim() == "%";
        let is_plain = |c: char| c.is_whitespace() || c == '+' || CURRENCIES.contains(&c);
        Self {
            format: if is_fixed { Format::Number(style) } else { Format::General },
            around: around.map(|text| match adds_nothing || text.chars().all(is_plain) {
                true => String::new(),
                false => text,
            }),
            width: if bare.bytes().all(|byte| byte == b'0') { bare.len() } else { 0 },
            period: period(&pieces),
        }
    }

    /// A cell that holds `value` in this format.
    pub(super) fn content(&self, value: Value) -> Content {
        let stored = match value {
            Value::Number(_) => Typed { value, format: self.format },
            Value::Date(_) => Typed::plain(value),
        };
        let [before, after] = &self.around;
        let text = match (value, &self.period) {
            (Value::Date(date), Some(period)) => date.strftime(period).to_string(),
            (Value::Number(number), _)
                if (self.width > 1 || !before.is_empty() || !after.is_empty())
                    && number.is_sign_positive() =>
            {
                format!("{before}{:0>width$}{after}", self.digits(value), width = self.width)
            }
            (Value::Number(_), _) if !after.is_empty() && !after.contains(')') => {
                format!("{}{after}", self.digits(value))
            }
            _ => return Content::Stored(stored),
        };
        Content::Shown(Box::new(Shown { stored, text: text.trim().into() }))
    }

    fn digits(&self, value: Value) -> String {
        self.format.show(value).replace('$', "")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::spelling::read_alone;

    #[test]
    fn a_code_gives_its_places_and_what_it_adds() {
        for (code, typed, shown, added) in [
            ("General", "1234.5", "1234.5", None),
            ("#,##0.00_);[Red](#,##0.00)", "1234.5", "1,234.50", None),
            ("_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\)", "1234.5", "$1,235", None),
            ("[$€-407] 0.0", "2", "2.0", None),
            ("0.0%", "0.0876", "8.8%", None),
            ("0.00E+00", "1234.5", "1234.5", None),
            ("#,##0,", "1234567", "1,235K", None),
            ("$0.0,,\" million\"", "1234567", "$1.2M", None),
            ("0.00\"%\"", "8.76", "8.76", Some("8.76%")),
            ("0.0\\%", "-8.76", "-8.8", Some("-8.8%")),
            ("0000", "5", "5", Some("0005")),
            ("\\(0\\)", "5", "5", Some("(5)")),
            ("\"AY \"yyyy", "2022-07-01", "7/1/2022", Some("AY 2022")),
            ("mmm\\-yy", "2022-07-01", "7/1/2022", Some("Jul-22")),
            ("m/d/yyyy", "2022-07-01", "7/1/2022", None),
        ] {
            let content = NumberFormat::parse(code).content(read_alone(typed).unwrap().value);
            let stored = content.stored().unwrap();
            assert_eq!(
                (stored.format.show(stored.value).as_str(), content.shown()),
                (shown, added),
                "{code}"
            );
        }
    }
}

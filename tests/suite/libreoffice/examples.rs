//! Calls of any function, made from the example in its entry of the function table.
//!
//! Each number, date and series of the example gives way to a drawn one of its kind, so a new function
//! needs no code here.

use tieout::{Date, Decimal};

use super::draft::{Draft, ROUNDINGS, SORTS, Sort, exhibit};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Literal {
    Number(Decimal),
    Date(Date),
}

impl Literal {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let percent = text.strip_suffix('%').and_then(|digits| digits.parse::<Decimal>().ok());
        let number = percent.map(|percent| percent / Decimal::ONE_HUNDRED).or_else(|| text.parse().ok());
        number.map(Self::Number).or_else(|| text.parse().ok().map(Self::Date))
    }
}

impl std::fmt::Display for Literal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}

enum Piece<'e> {
    Words(&'e str),
    One(Literal, &'e str),
    Series(Vec<Literal>),
}

fn pieces(mut example: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(first) = example.chars().next() {
        let run = |is_part: fn(char) -> bool| example.find(|c| !is_part(c)).unwrap_or(example.len());
        let (length, piece) = if first == '{' {
            let end = example.find('}').unwrap();
            (
                end + 1,
                example[1..end].split(',').map(Literal::parse).collect::<Option<_>>().map(Piece::Series),
            )
        } else if first.is_ascii_digit() {
            let end = run(|c| c.is_ascii_digit() || ".-%".contains(c));
            (end, Literal::parse(&example[..end]).map(|literal| Piece::One(literal, &example[..end])))
        } else {
            (run(|c| c.is_alphanumeric() || c == '_').max(first.len_utf8()), None)
        };
        pieces.push(piece.unwrap_or(Piece::Words(&example[..length])));
        example = &example[length..];
    }
    pieces
}

/// Another of its kind: of the call's `sort` if it has one, or else near the example's own.
fn another(draft: &mut Draft, literal: Literal, sort: Option<Sort>) -> Literal {
    match (literal, sort) {
        (Literal::Date(_), Some(_)) => Literal::Date(draft.figures.date()),
        (Literal::Date(date), None) => Literal::Date(
            date + std::time::Duration::from_secs(86_400 * draft.figures.pick(&[0, 0, 1, 29, 31, 365])),
        ),
        (Literal::Number(_), Some(sort)) => Literal::Number(draft.figures.figure(sort)),
        (Literal::Number(number), None) => {
            Literal::Number(number + Decimal::new(draft.figures.between(-2, 3), number.scale()))
        }
    }
}

fn series(draft: &mut Draft, example: &[Literal], length: usize, sort: Option<Sort>) -> Vec<Literal> {
    let mut points: Vec<_> =
        example.iter().cycle().take(length).map(|&point| another(draft, point, sort)).collect();
    // Keys and dates that the example has in order may have to be.
    if example.is_sorted() && draft.form.below(4) > 0 {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    points
}

fn operand(draft: &mut Draft, literal: Literal) -> String {
    match literal {
        Literal::Number(number) => draft.operand(number),
        Literal::Date(date) => draft.input(date),
    }
}

/// Adds a call like the example, and lines that round and compare its result.
pub(super) fn call_like(draft: &mut Draft, example: &str) {
    // An example that goes by key is a line's formula, over the line `x`.
    if example.contains("(x)") {
        let (sort, length) = (draft.form.pick(&SORTS), draft.form.between(3, 6));
        let points: Vec<_> = (0..length).map(|_| draft.figures.figure(sort)).collect();
        let x = draft.series(&points);
        let words = example.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
        let named = |word: &str| {
            if word.trim_end_matches([')', ' ']) == "x" { word.replacen('x', &x, 1) } else { word.to_owned() }
        };
        let (formula, places) = (words.map(named).collect::<String>(), draft.form.between(0, 4));
        draft.line(&formula);
        draft.rounded_line(&formula, places);
        return;
    }
    let pieces = pieces(example);
    let sort = (draft.form.below(3) > 0).then(|| draft.form.pick(&SORTS));
    let more = if sort.is_some() { draft.form.below(5) as usize } else { 0 };
    let mut drawn = Vec::new();
    for piece in &pieces {
        let Piece::Series(points) = piece else { continue };
        drawn.push(series(draft, points, points.len() + more, sort));
    }
    let (points, mut drawn) = (drawn.concat(), drawn.into_iter());
    let mut call = String::new();
    for piece in &pieces {
        call += &match *piece {
            Piece::Words(words) => words.to_owned(),
            Piece::Series(_) if draft.form.below(2) == 0 => draft.series(&drawn.next().unwrap()),
            Piece::Series(_) => {
                let operands: Vec<_> =
                    drawn.next().unwrap().into_iter().map(|point| operand(draft, point)).collect();
                format!("{{{}}}", operands.join(", "))
            }
            Piece::One(literal, text) => match draft.form.below(5) {
                0 => text.to_owned(),
                // Level with a point, which is where a function that looks one up turns.
                1 if !points.is_empty() => {
                    let point = draft.figures.pick(&points);
                    operand(draft, point)
                }
                _ => {
                    // A whole number is likely a count of places, months or the like.
                    let is_count = matches!(literal, Literal::Number(number) if number.scale() == 0);
                    let another = another(draft, literal, sort.filter(|_| !is_count));
                    operand(draft, another)
                }
            },
        };
    }
    let result = draft.line(&call);
    let value = exhibit(&draft.lines).ok().and_then(|results| results.value(&result).ok()?.as_number());
    let (function, places) = (draft.form.pick(&ROUNDINGS), draft.form.between(0, 4));
    if let Some(value) = value {
        draft.decided(&format!("{function}({call}, {places})"));
        let level = draft.input(value.round_sf(7).unwrap_or(value).normalize());
        draft.decided(&format!("{result} >= {level}"));
    }
}

//! Parts the rows that OCR has run into one, so that each field holds those of them all: `(16) (17)`, two labels, two figures.

use crate::filing::layout::{Key, Layout};
use crate::filing::text::{Kind, Row, Token};

/// Longer labels than this are not searched for where one ends and the next begins.
const LABEL_TOKENS: usize = 160;

#[derive(Debug, Default)]
pub(super) struct Stack {
    /// The headings that were run in with the figures.
    pub(super) header: Vec<Token>,
    pub(super) rows: Vec<Row>,
    /// The fields with too few figures or too many to give one to each row.
    pub(super) ragged: Vec<Vec<Token>>,
}

fn is_value(token: &Token) -> bool {
    matches!(token.kind, Kind::Figure(_) | Kind::Garbled | Kind::Filler) && !token.is_glued
}

/// The labels of these lines, cut where they are most like the exhibit's. One may be missing.
fn labels<'t>(layout: &Layout<'_>, numbers: &[Token], words: &'t [Token]) -> Vec<&'t [Token]> {
    let starts = |at: &usize| {
        !words[*at].is_glued
            && !words[*at].text.starts_with(char::is_lowercase)
            && matches!(words[*at].kind, Kind::Word | Kind::Figure(_))
    };
    let cuts: Vec<_> =
        std::iter::once(0).chain((1..words.len()).filter(starts)).chain([words.len()]).collect();
    let likeness: Vec<Vec<Vec<(usize, f64)>>> = (0..cuts.len())
        .map(|from| {
            let fits = |to: usize| {
                let found = layout.words(&words[cuts[from]..cuts[to]]);
                let lines = if to - from > 24 { Vec::new() } else { layout.lines_with(&found) };
                let fits = lines.into_iter().map(|line| (line, layout.overlap(line, &found).likeness()));
                fits.filter(|(_, likeness)| *likeness > 0.4).collect()
            };
            (from..cuts.len()).map(fits).collect()
        })
        .collect();
    // For each cut, the best score of the labels so far that end there, and where each began.
    let mut best: Vec<Option<(f64, Vec<usize>)>> = vec![None; cuts.len()];
    best[0] = Some((0.0, vec![0]));
    for number in numbers {
        let own = layout.lines_numbered(&number.text);
        let ending_at = |to: usize| {
            let from = |from: usize| {
                let (score, ends) = best[from].as_ref()?;
                let fits = likeness[from][to - from].iter();
                let gain = fits.map(|(line, likeness)| {
                    likeness * likeness + if own.contains(line) { 0.05 } else { 0.0 }
                });
                let gain = gain.fold(0.0, f64::max) - if own.is_empty() && to > from { 0.2 } else { 0.0 };
                Some((score + gain, [&ends[..], &[to]].concat()))
            };
            (0..=to).filter_map(from).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        best = (0..cuts.len()).map(ending_at).collect();
    }
    let ends = best.pop().flatten().map(|(_, ends)| ends).unwrap_or_default();
    ends.windows(2).map(|pair| &words[cuts[pair[0]]..cuts[pair[1]]]).collect()
}

pub(super) fn parted(layout: &Layout<'_>, row: &Row) -> Option<Stack> {
    let tokens = super::rows::unmarked(row);
    let cells: Vec<_> = tokens.chunk_by(|a, b| a.cell == b.cell).collect();
    let cells = &cells[cells.iter().position(|cell| cell[0].kind != Kind::Dash)?..];
    let (heads, rest) =
        cells.split_first().filter(|(heads, _)| row.has_fields() && (2..=60).contains(&heads.len()))?;
    let is_numbered = heads.iter().all(|token| token.kind == Kind::Number);
    let (words, rest) =
        if is_numbered { rest.split_first().map(|(words, rest)| (*words, rest))? } else { (&[][..], rest) };

    let mut stack = Stack::default();
    let mut fields = Vec::new();
    for cell in rest {
        let (heading, figures) =
            cell.split_at(cell.iter().rposition(|token| !is_value(token)).map_or(0, |at| at + 1));
        stack.header.extend_from_slice(heading);
        fields.extend((!figures.is_empty()).then_some(figures));
    }
    let full = fields.iter().filter(|field| field.len() == heads.len()).count();
    let is_key =
        |token: &Token| token.is_year() || layout.keys.is_spelled(&Key::new(std::slice::from_ref(token)));
    let is_stack = match is_numbered {
        true => {
            !fields.is_empty()
                && words.len() <= LABEL_TOKENS
                && words.iter().any(|token| token.kind == Kind::Word)
        }
        false if heads.iter().all(is_key) => full > 0 && stack.header.is_empty(),
        false => {
            full > 1
                && 2 * full > fields.len()
                && heads.iter().all(|token| token.kind == Kind::Word)
                && stack.header.is_empty()
        }
    };
    if !is_stack {
        return None;
    }

    let labels = if is_numbered { labels(layout, heads, words) } else { Vec::new() };
    let start = |(index, head): (usize, &Token)| {
        [std::slice::from_ref(head), labels.get(index).copied().unwrap_or_default()].concat()
    };
    let mut rows: Vec<Vec<Vec<Token>>> = heads.iter().enumerate().map(|head| vec![start(head)]).collect();
    for field in &fields {
        // A factor may have its percentage under it, in a row with no label.
        let is_own = |figure: &&Token| field.len() <= heads.len() || figure.is_like(&field[0]);
        if field.iter().filter(is_own).count() != heads.len() {
            stack.ragged.push(field.to_vec());
            continue;
        }
        let mut next = 0;
        for figure in field.iter() {
            if is_own(&figure) {
                rows[next][0].push(figure.clone());
                next += 1;
            } else {
                rows[next.max(1) - 1].push(vec![figure.clone()]);
            }
        }
    }
    let as_row =
        |tokens: Vec<Token>| Row { text: super::text_of(&tokens), tokens, follows_gap: true, ..*row };
    stack.rows = rows.into_iter().flatten().map(as_row).collect();
    Some(stack)
}

//! Finds the figures that stand inside a title, a label, a note or a formula, by the words around them.

use std::ops::Range;

use foldhash::HashMap;

use super::layout::{Layout, WordId, spelling};
use super::matching::{Matching, Printing};
use super::place::Placed;
use super::strips::Strip;
use super::text::{Kind, Row, Token, tokens_of};
use super::units;
use crate::eval::{Phrase, Results, splice};
use crate::model::{CellId, Role};
use crate::plan::{Term, TermKind};
use crate::value::Format;

/// What must agree around a figure: a word counts 1, and a sign a half.
const IN_ITS_ROW: f64 = 1.5;
const ELSEWHERE: f64 = 3.0;

/// A token, as far as it is compared.
#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Known(WordId),
    Other(String),
    Sign(char),
    /// Any line's number, since the lines may have been renumbered.
    Number,
    Figure(String),
    /// Where the exhibit puts a figure.
    Hole(Option<(CellId, Format)>),
}

impl Piece {
    fn of(layout: &Layout<'_>, token: &Token) -> Option<Self> {
        Some(match (token.kind, token.text.as_str()) {
            (Kind::Mark, _) => return None,
            (Kind::Number, _) => Self::Number,
            (Kind::Figure(typed), _) => Self::Figure(
                typed
                    .value
                    .as_number()
                    .map_or(typed.value.to_string(), |number| number.normalize().to_string()),
            ),
            (Kind::Garbled, text) => Self::Figure(text.to_owned()),
            (Kind::Word, text) => {
                let word = spelling(token)?;
                layout.vocabulary.id(&word).map_or(Self::Other(text.to_lowercase()), Self::Known)
            }
            (_, "[" | "{") => Self::Sign('('),
            (_, "]" | "}") => Self::Sign(')'),
            (_, "×" | "·") => Self::Sign('*'),
            (_, "÷") => Self::Sign('/'),
            (_, ";") => Self::Sign(','),
            (_, text) => Self::Sign(text.chars().next()?),
        })
    }

    fn is_word(&self) -> bool {
        matches!(self, Self::Known(_) | Self::Other(_))
    }

    /// What it is worth that the filing has `found` in this one's place.
    fn worth(&self, found: &Self) -> Option<f64> {
        match (self, found) {
            (Self::Hole(_), Self::Figure(_)) => Some(0.5),
            (Self::Sign(_) | Self::Number, _) => (self == found).then_some(0.5),
            _ => (self == found).then_some(1.0),
        }
    }
}

/// Words of the exhibit with figures among them, and where they are due.
struct Template {
    pieces: Vec<Piece>,
    rows: Range<usize>,
    /// It is a label or formula, and `rows` are those of its line.
    is_in_row: bool,
    /// A formula must be there whole, but may have words among its signs.
    is_formula: bool,
}

struct Claim<'t> {
    cell: CellId,
    format: Format,
    token: &'t Token,
    score: f64,
}

fn pieces(layout: &Layout<'_>, phrases: &[Phrase<'_>]) -> Vec<Piece> {
    let (mut pieces, mut words) = (Vec::new(), String::new());
    let spell = |words: &mut String| {
        tokens_of(&std::mem::take(words))
            .iter()
            .filter_map(|token| Piece::of(layout, token))
            .collect::<Vec<_>>()
    };
    for phrase in phrases {
        let cell = phrase
            .figure
            .and_then(|(term, format)| Some((term.as_cell()?, format)))
            .filter(|&(cell, _)| layout.model.role(cell) != Role::Param);
        if cell.is_some() || phrase.figure.is_some() && phrase.text == "?" {
            pieces.extend(spell(&mut words));
            pieces.push(Piece::Hole(cell));
        } else {
            words.push_str(&phrase.text);
        }
    }
    pieces.extend(spell(&mut words));
    pieces
}

/// The cell's formula as a filing prints it: with no rounding around it, and with figures for its params and inline lines.
fn formula(bare: &Results, cell: CellId) -> Vec<Phrase<'_>> {
    let (model, definition) = (bare.model(), bare.model().definition_of(cell));
    let Some(whole) = bare.plan().formula(cell) else { return Vec::new() };
    let (term, extent) = match &whole.kind {
        TermKind::Call(call) if call.function.name == "round" => {
            (&call.arguments[0], call.arguments[0].extent)
        }
        _ => (whole, definition.right_side()),
    };
    let is_figure = |term: &Term| {
        let is_inline =
            |cell| model.line_of(cell).details().is_inline && model.line_of(cell).shape.is_single();
        term.as_cell().is_some_and(|cell| is_inline(cell) || model.role(cell) == Role::Param)
    };
    splice(&definition.text, extent, term, &|term| is_figure(term).then(|| bare.figure_phrase(term, None)))
}

fn templates(
    layout: &Layout<'_>,
    strips: &[Strip],
    matching: &Matching,
    printing: &Printing,
) -> Vec<Template> {
    let (bare, page, pairs) = (layout.bare, &layout.pages[printing.page], matching.pairs_in(printing));
    let whole = printing.rows[0].start..printing.rows[printing.rows.len() - 1].end;
    let mut templates = Vec::new();
    let mut add = |phrases: &[Phrase<'_>], rows: Option<Range<usize>>, is_in_row: bool, is_formula: bool| {
        let mut pieces = pieces(layout, phrases);
        pieces.retain(|piece| !is_formula || !piece.is_word());
        if pieces.iter().any(|piece| matches!(piece, Piece::Hole(Some(_)))) {
            templates.push(Template {
                pieces,
                is_in_row: is_in_row && rows.is_some(),
                rows: rows.unwrap_or(whole.clone()),
                is_formula,
            });
        }
    };
    for &table in &layout.model[page.id].tables {
        let row_of = |is_wanted: &dyn Fn(_) -> bool| {
            let wanted = pairs.clone().filter(|fit| {
                !layout[fit.line].is_inline && layout.model[layout[fit.line].id].table.is_some_and(is_wanted)
            });
            wanted.map(|fit| strips[fit.strip].rows.start).collect::<Vec<_>>()
        };
        let start = row_of(&|other| other < table).into_iter().max().unwrap_or(whole.start);
        let end = row_of(&|other| other > table).into_iter().min().unwrap_or(whole.end);
        let captions = &bare.plan().captions.tables[table.index()];
        for caption in [&captions.title, &captions.subtitle].into_iter().chain(&captions.notes) {
            add(&bare.phrases(caption), Some(start..end), false, false);
        }
    }
    for line in page.lines.clone() {
        let (id, captions) = (layout[line].id, &bare.plan().captions);
        let rows = pairs.clone().find(|fit| fit.line == line).map(|fit| strips[fit.strip].rows.start);
        let rows = rows.map(|row| row.saturating_sub(1)..row + 2);
        captions
            .labels
            .get(&id)
            .into_iter()
            .for_each(|label| add(&bare.phrases(label), rows.clone(), true, false));
        captions
            .line_notes
            .get(&id)
            .into_iter()
            .for_each(|note| add(&bare.phrases(note), None, false, false));
        for prints in captions.prints.get(&id).into_iter().map(|prints| bare.phrases(prints)) {
            add(&prints, rows.clone(), true, false);
            add(&prints, None, false, false);
        }
        for cell in layout.model.defining_cells(id) {
            add(&formula(bare, cell), rows.clone(), true, true);
        }
    }
    templates
}

impl Template {
    /// How well the figure at `at` in the filing fills the hole at `hole`.
    fn score(&self, hole: usize, text: &[(Piece, &Token)], at: usize) -> Option<f64> {
        let worth = |(own, (found, _)): (&Piece, &(Piece, &Token))| own.worth(found);
        let before: Vec<_> =
            self.pieces[..hole].iter().rev().zip(text[..at].iter().rev()).map_while(worth).collect();
        let after: Vec<_> = self.pieces[hole + 1..].iter().zip(&text[at + 1..]).map_while(worth).collect();
        let (left, right): (f64, f64) = (before.iter().sum(), after.iter().sum());
        let is_due = self.rows.contains(&text[at].1.at.0);
        let is_whole = before.len() + after.len() + 1 == self.pieces.len();
        // One side may be reworded if the other is plain, but a sum that goes on is another figure.
        let goes_on = |beside: Option<&(Piece, &Token)>| {
            beside.is_some_and(|(_, token)| {
                token.at.0 == text[at].1.at.0
                    && (token.is_sign("+*/^") && token.at.1 > 0 || token.is_glued && token.kind == Kind::Word)
            })
        };
        let is_firm = |piece: &Piece| matches!(piece, Piece::Sign('=' | '*' | '/' | '^' | '+' | '-'));
        let is_wrapped = at > 0 && text[at - 1].1.at.0 != text[at].1.at.0;
        let is_open = before.is_empty()
            && (hole > 0 && (right < 3.0 || is_firm(&self.pieces[hole - 1]))
                || goes_on(at.checked_sub(1).map(|at| &text[at])))
            || after.is_empty()
                && (self.pieces.get(hole + 1).is_some_and(|next| left < 2.0 || is_firm(next) || is_wrapped)
                    || goes_on(text.get(at + 1)));
        let is_enough = match (self.is_formula, self.is_in_row) {
            (true, _) => is_whole && self.pieces.len() >= if is_due && self.is_in_row { 3 } else { 6 },
            (false, true) => !is_open && is_due && left + right >= IN_ITS_ROW,
            (false, false) => {
                !is_open && (left + right >= ELSEWHERE || is_whole && left + right >= IN_ITS_ROW)
            }
        };
        is_enough.then_some(left + right + if is_due { 2.0 } else { 0.0 })
    }
}

pub(super) fn find(
    layout: &Layout<'_>,
    rows: &[Row],
    strips: &[Strip],
    matching: &Matching,
    placed: &mut Placed,
) {
    for printing in &matching.printings {
        let mut own: Vec<_> = printing.rows.iter().cloned().flatten().collect();
        own.sort_unstable();
        own.dedup();
        let tokens =
            own.iter().flat_map(|&row| &rows[row].tokens).filter(|token| !placed.used.contains(&token.at));
        let text: Vec<_> = tokens.filter_map(|token| Some((Piece::of(layout, token)?, token))).collect();
        let signs: Vec<_> = text.iter().filter(|(piece, _)| !piece.is_word()).cloned().collect();
        let mut claims: Vec<Claim<'_>> = Vec::new();
        for template in templates(layout, strips, matching, printing) {
            let text = if template.is_formula { &signs } else { &text };
            for (hole, piece) in template.pieces.iter().enumerate() {
                let &Piece::Hole(Some((cell, format))) = piece else { continue };
                let figures = (0..text.len()).filter(|&at| matches!(text[at].0, Piece::Figure(_)));
                let own: Vec<_> = figures
                    .filter_map(|at| {
                        Some(Claim {
                            cell,
                            format,
                            token: text[at].1,
                            score: template.score(hole, text, at)?,
                        })
                    })
                    .collect();
                let best = own.iter().map(|claim| claim.score).fold(0.0, f64::max);
                claims.extend(own.into_iter().filter(|claim| claim.score >= best));
            }
        }
        let mut by_token: HashMap<_, Vec<&Claim<'_>>> = HashMap::default();
        claims.iter().for_each(|claim| by_token.entry(claim.token.at).or_default().push(claim));
        for claim in &claims {
            let is_beaten = by_token[&claim.token.at]
                .iter()
                .any(|other| other.cell != claim.cell && other.score >= claim.score);
            if let Some(typed) = claim.token.typed().filter(|_| {
                !is_beaten
                    && units::suits(claim.token, Some(claim.format))
                    && !placed.used.contains(&claim.token.at)
            }) {
                placed.sight(
                    claim.cell,
                    claim.token,
                    units::as_shown(typed, None, Some(claim.format)).unwrap_or(typed),
                );
            }
        }
    }
}

//! What is under the pointer: a line with its figures, a function, an axis or a field.

use lsp_types::{
    Documentation, Hover, HoverContents, ParameterInformation, ParameterLabel, Position, SignatureHelp,
    SignatureInformation,
};
use unicode_width::UnicodeWidthStr;

use super::cursor::{Cursor, word_at};
use super::hints::{UNTIED, is_untied};
use super::markdown::{block, content, help, plain};
use super::view::View;
use crate::diagnostic::words::{abridged_to, count};
use crate::eval::Status;
use crate::functions::Function;
use crate::model::{CellId, LineId, Role, Symbol};
use crate::renumber::{Slot, Survey};
use crate::source::Text;

/// The figures of one line that are listed.
const ROWS: usize = 24;

/// A cell's formula with its figures put in, or else where its figure is from; and what was filed.
fn working(view: View<'_>, survey: &Survey, cell: CellId) -> String {
    let (results, definition) = (&survey.results, survey.model().definition_of(cell));
    let origin = match (results.status(cell), survey.plan().formula(cell)) {
        (Status::Selected, _) => results.selection(cell).unwrap_or_default(),
        (Status::Carried, _) => "carried from the last filing".to_owned(),
        (Status::Missing, _) if definition.role == Role::Input => "missing".to_owned(),
        (Status::Computed | Status::Missing, Some(term)) => {
            format!(
                "= {}",
                abridged_to(&results.substituted(&definition.text, definition.right_side(), term), 120)
            )
        }
        _ => String::new(),
    };
    let filed = view.analysis.ties.get(&cell).map(|tie| {
        let mark = if is_untied(view, tie) { UNTIED } else { "" };
        format!("  {mark}(filed {})", tie.show(tie.filed))
    });
    origin + &filed.unwrap_or_default()
}

/// The line's number and label, and each of its formulas with its figures.
pub(super) fn line(view: View<'_>, survey: &Survey, line: LineId) -> String {
    let (model, results) = (survey.model(), &survey.results);
    let label = results.label(line).or_else(|| model[line].details().label.as_ref().map(ToString::to_string));
    let name = model[line].details().name.as_ref().map(|name| format!(" · `{name}`")).unwrap_or_default();
    let heading =
        format!("**{}** {}{name}", plain(&model.line_reference(line)), plain(&label.unwrap_or_default()));
    let mut cells: Vec<_> = model[line].cells().take(ROWS).collect();
    cells.sort_by_key(|&cell| model[cell].definition);
    let keys = |cell: CellId| model.key_names(cell).join(" ");
    let width =
        |text: &dyn Fn(CellId) -> String| cells.iter().map(|&cell| text(cell).width()).max().unwrap_or(0);
    let (keys_width, shown_width) = (width(&keys), width(&|cell| results.shown(cell)));
    let has_figures = !model[line].is_broken && view.analysis.trusts(survey, line);
    let mut rows = Vec::new();
    for cells in cells.chunk_by(|&a, &b| model[a].definition == model[b].definition) {
        let definition = model.definition_of(cells[0]);
        let text = definition.text.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
        rows.push(match definition.role {
            Role::Input => format!("input: {}", model[line].id),
            Role::Param => format!("param: {text}"),
            _ => abridged_to(&text, 400).into_owned(),
        });
        let row = |&cell: &CellId| {
            let gap = if keys_width > 0 { "  " } else { "" };
            format!(
                "  {:keys_width$}{gap}{:>shown_width$} {}",
                keys(cell),
                results.shown(cell),
                working(view, survey, cell)
            )
        };
        rows.extend(cells.iter().filter(|_| has_figures).map(row));
    }
    rows.extend(
        model[line]
            .shape
            .len()
            .checked_sub(ROWS + 1)
            .map(|more| format!("  and {}", count(more + 1, "more figure"))),
    );
    let note = survey.plan().captions.line_notes.get(&line).and_then(|note| results.words(note));
    [heading, block(&rows)].into_iter().chain(note.map(|note| plain(&note))).collect::<Vec<_>>().join("\n\n")
}

fn axis(survey: &Survey, word: &str) -> Option<String> {
    let frame = &survey.model().frame;
    let (axis, keys) = frame.keys_named(&Text::argument("", word)).ok()?;
    let whole = match frame.symbols.get(word)? {
        Symbol::Part(..) => format!("a part of `{}`", frame[axis].name),
        _ => "an axis".to_owned(),
    };
    Some(format!(
        "**{}**, {whole}, with {}: {}",
        plain(word),
        count(keys.len(), "key"),
        plain(&frame[axis].describe(&keys, " to "))
    ))
}

pub(super) fn hover(view: View<'_>, position: Position) -> Option<Hover> {
    let shown = |text: String, range| {
        Some(Hover { contents: HoverContents::Markup(content(text)), range: Some(view.range(range)) })
    };
    let mentions = view.mentions_at(position);
    if let Some((first, survey)) = mentions.first().zip(view.survey()) {
        let lines: Vec<_> = mentions.iter().take(4).map(|mention| line(view, survey, mention.line)).collect();
        return shown(lines.join("\n\n---\n\n"), first.span().range());
    }
    let text = &view.document.file.text;
    let range = word_at(text, view.offset(position)).filter(|_| view.document.holds().is_none())?;
    let (word, after, cursor) = (&text[range.clone()], &text[range.end..], Cursor::at(text, range.end)?);
    if cursor.is_at_key && after.starts_with(':') {
        let field = Slot::at(&cursor.path).fields().into_iter().find(|(name, _)| *name == word);
        let about = field.map(|(name, about)| format!("**{}**: {about}", plain(name)));
        return shown(about.or_else(|| axis(view.analysis.any_survey()?, word))?, range);
    }
    if Slot::at(&cursor.path).is_prose() && cursor.formula().is_none() {
        return None;
    }
    if let Some(function) = Function::find(word).filter(|_| after.trim_start_matches(' ').starts_with('(')) {
        return shown(format!("{}\n\n{}", block(&[function.signature()]), help(function)), range);
    }
    // In a formula that does not parse, nothing is known but the word itself.
    let survey = view.analysis.any_survey()?;
    let in_formula =
        || cursor.line_before(survey.model(), cursor.formula()?).map(|found| line(view, survey, found));
    shown(axis(survey, word).or_else(in_formula)?, range)
}

pub(super) fn signature(view: View<'_>, position: Position) -> Option<SignatureHelp> {
    let formula = Cursor::at(&view.document.file.text, view.offset(position))?.formula()?;
    // For each bracket that is open, the function before it and the commas since.
    let mut open = Vec::new();
    for (at, c) in formula.char_indices() {
        match c {
            '(' | '[' | '{' => {
                let name = formula[..at].rsplit(|c: char| !c.is_alphanumeric() && c != '_').next();
                open.push((name.filter(|_| c == '(').and_then(Function::find), 0));
            }
            ')' | ']' | '}' => _ = open.pop(),
            ',' => open.last_mut().into_iter().for_each(|(_, commas)| *commas += 1),
            _ => {}
        }
    }
    let (function, commas) =
        open.into_iter().rev().find_map(|(function, commas)| Some((function?, commas)))?;
    let label = function.signature();
    let names = label[function.name.len() + 1..label.len() - 1].split(", ").take(function.parameters.len());
    let parameters: Vec<_> = names
        .scan(function.name.len() as u32 + 1, |start, name| {
            let label = ParameterLabel::LabelOffsets([*start, *start + name.len() as u32]);
            *start += name.len() as u32 + 2;
            Some(ParameterInformation { label, documentation: None })
        })
        .collect();
    let active_parameter = Some((commas as usize).min(parameters.len().saturating_sub(1)) as u32);
    let documentation = Some(Documentation::MarkupContent(content(help(function))));
    let signature =
        SignatureInformation { label, documentation, parameters: Some(parameters), active_parameter };
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
}

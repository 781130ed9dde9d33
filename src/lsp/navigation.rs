//! Where a line is defined and used, and the outline.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentSymbol, Location, Position, Range, SymbolKind,
};

use super::cursor::{Cursor, word_at};
use super::document::range;
use super::view::View;
use crate::diagnostic::{Place, Span};
use crate::model::{LineId, Map};
use crate::renumber::{Survey, Use};
use crate::source::Node;

/// Where each line is first defined. The lines inside a run are defined by the whole of it.
fn definitions(survey: &Survey) -> Map<LineId, Span> {
    let mut places = Map::default();
    for mention in survey.mentions.lines.iter().filter(|mention| mention.role == Use::Defines) {
        places.entry(mention.line).or_insert_with(|| mention.span());
    }
    for run in survey.mentions.runs.iter().filter(|run| run.role == Use::Defines) {
        run.lines
            .iter()
            .for_each(|&line| _ = places.entry(line).or_insert_with(|| run.text.span_of(run.extent)));
    }
    places
}

fn without_repeats<T: PartialEq>(mut items: Vec<T>, place: impl Fn(&T) -> (&str, Position)) -> Vec<T> {
    items.sort_by(|a, b| place(a).cmp(&place(b)));
    items.dedup();
    items
}

fn locations(view: View<'_>, places: impl Iterator<Item = Place>) -> Vec<Location> {
    without_repeats(places.filter_map(|place| view.desk.location(&place)).collect(), |at| {
        (at.uri.as_str(), at.range.start)
    })
}

pub(super) fn definition(view: View<'_>, position: Position) -> Option<Vec<Location>> {
    let (survey, text) = (view.survey()?, &view.document.file.text);
    let mut lines: Vec<_> = view.mentions_at(position).iter().map(|mention| mention.line).collect();
    if lines.is_empty() {
        let word = word_at(text, view.offset(position))?;
        let (cursor, tree) = (Cursor::at(text, word.end)?, Node::of_exhibit(&survey.plan().file)?);
        let named = ["axes", "templates", "pages", "uses"]
            .iter()
            .filter_map(|field| tree.get(field))
            .flat_map(Node::entries);
        if let Some((name, _)) = named.into_iter().find(|(name, _)| name.as_str() == &text[word.clone()]) {
            return Some(locations(view, [name.into()].into_iter()));
        }
        lines.push(cursor.line_before(survey.model(), cursor.formula()?)?);
    }
    let own = definitions(survey);
    Some(locations(
        view,
        lines.iter().map(|line| own.get(line).unwrap_or(survey.model().place_of(*line)).into()),
    ))
}

/// Each mention of the lines at a position, and each run that takes one of them in.
fn uses(view: View<'_>, position: Position) -> Option<Vec<(Place, Use)>> {
    let (mentions, lines) = (&view.survey()?.mentions, view.mentions_at(position));
    let is_meant = |line: &LineId| lines.iter().any(|mention| mention.line == *line);
    let named = mentions
        .lines
        .iter()
        .filter(|mention| is_meant(&mention.line))
        .map(|mention| (mention.place(), mention.role));
    let runs = mentions
        .runs
        .iter()
        .filter(|run| run.lines.len() > 2 && run.lines[1..run.lines.len() - 1].iter().any(is_meant));
    Some(named.chain(runs.map(|run| (run.text.span_of(run.extent).into(), run.role))).collect())
}

pub(super) fn references(
    view: View<'_>,
    position: Position,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let wanted = uses(view, position)?
        .into_iter()
        .filter(|(_, role)| with_definitions || matches!(role, Use::Reads | Use::Gives));
    Some(locations(view, wanted.map(|(place, _)| place)))
}

pub(super) fn highlights(view: View<'_>, position: Position) -> Option<Vec<DocumentHighlight>> {
    let highlight = |(place, role)| {
        let kind =
            Some(if role == Use::Reads { DocumentHighlightKind::READ } else { DocumentHighlightKind::WRITE });
        let Place::Text(span) = place else { return None };
        view.holds(&span).then(|| DocumentHighlight { range: range(&span), kind })
    };
    Some(without_repeats(uses(view, position)?.into_iter().filter_map(highlight).collect(), |it| {
        ("", it.range.start)
    }))
}

fn symbol(
    name: String,
    detail: Option<String>,
    kind: SymbolKind,
    at: Range,
    children: Vec<DocumentSymbol>,
) -> DocumentSymbol {
    let children = Some(children).filter(|children| !children.is_empty());
    #[expect(deprecated, reason = "the protocol's type still has the field")]
    DocumentSymbol {
        name,
        detail,
        kind,
        tags: None,
        deprecated: None,
        range: at,
        selection_range: at,
        children,
    }
}

pub(super) fn outline(view: View<'_>) -> Option<Vec<DocumentSymbol>> {
    let survey = view.survey()?;
    let model = survey.model();
    let line_symbol = |line: LineId, span: &Span| {
        let kind = if model.param(line).is_some() { SymbolKind::CONSTANT } else { SymbolKind::VARIABLE };
        // The label is in the name, so that searching the outline finds it.
        let name = survey
            .results
            .label(line)
            .map_or(model[line].id.to_string(), |label| format!("{} {label}", model[line].id));
        symbol(
            name,
            model[line].details().name.as_ref().map(ToString::to_string),
            kind,
            range(span),
            Vec::new(),
        )
    };
    if view.document.holds().is_some() {
        return Some(view.mentions().map(|mention| line_symbol(mention.line, &mention.span())).collect());
    }
    let places = definitions(survey);
    let of_lines = |lines: &mut dyn Iterator<Item = LineId>| -> Vec<_> {
        lines.filter_map(|line| Some(line_symbol(line, places.get(&line)?))).collect()
    };
    let mut symbols = of_lines(&mut model.param_lines());
    if survey.mentions.pages.is_empty() {
        symbols.extend(of_lines(&mut model.line_ids()));
    }
    for (page, name, end) in &survey.mentions.pages {
        let title = model[*page]
            .tables
            .first()
            .and_then(|table| survey.results.words(&survey.plan().captions.tables.get(table.index())?.title));
        let lines = of_lines(&mut model[*page].lines.values().copied());
        let page = symbol(
            model[*page].name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or("page").to_owned(),
            title,
            SymbolKind::MODULE,
            range(name),
            lines,
        );
        symbols.push(DocumentSymbol {
            range: view.range(name.range().start..name.range().end.max(*end)),
            ..page
        });
    }
    Some(symbols)
}

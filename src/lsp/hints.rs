//! Each line's figures, beside its formula.

use lsp_types::{InlayHint, InlayHintLabel, Range};

use super::document::position;
use super::view::View;
use crate::audit::{Tie, Verdict};
use crate::diagnostic::words::{count, printable};
use crate::diagnostic::{Place, Span};
use crate::disk::Holds;
use crate::model::{CellId, Map, Role};
use crate::renumber::Survey;

/// Of more figures than this, only the first and last are shown.
const MOST: usize = 6;
pub(super) const UNTIED: &str = "✗";

fn hint(view: View<'_>, after: &Span, label: &str) -> InlayHint {
    let (file, end) = (&view.document.file, after.range().end);
    let quote = file.text.get(end..).is_some_and(|rest| rest.starts_with(['"', '\'']));
    InlayHint {
        position: position(file, end + usize::from(quote)),
        label: InlayHintLabel::String(printable(label).into_owned()),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    }
}

pub(super) fn is_untied(view: View<'_>, tie: &Tie) -> bool {
    let conflict = view.analysis.check.as_ref().and_then(|check| check.conflict.as_ref());
    let is_unexplained = || !view.analysis.ties.values().any(|tie| tie.verdict == Verdict::Differs);
    matches!(tie.verdict, Verdict::Differs | Verdict::Inherited)
        || conflict.is_some_and(|conflict| conflict.figures.contains(&tie.reference) && is_unexplained())
}

/// "✗ filed 0.9430", if one of the cells does not tie. Nothing says that they do: only `check` can.
fn mark(view: View<'_>, survey: &Survey, cells: &[CellId]) -> String {
    let ties: Vec<_> = cells
        .iter()
        .filter_map(|cell| view.analysis.ties.get(cell))
        .filter(|tie| is_untied(view, tie))
        .collect();
    let Some(tie) = ties.iter().min_by_key(|tie| tie.verdict != Verdict::Differs) else {
        return String::new();
    };
    let keys = if cells.len() > 1 { survey.model().local_reference(tie.cell) + " " } else { String::new() };
    let cause = match (&tie.inherited_from, tie.verdict) {
        (Some(origin), _) => format!(", because of {origin}"),
        (None, Verdict::Differs) => String::new(),
        (None, _) => ", in conflict with other figures".to_owned(),
    };
    let more =
        if ties.len() > 1 { format!(" (and {})", count(ties.len() - 1, "other")) } else { String::new() };
    format!("  {UNTIED} {keys}filed {}{cause}{more}", tie.show(tie.filed))
}

fn figures(survey: &Survey, cells: &[CellId], most: usize) -> String {
    let shown = |cells: &[CellId]| {
        cells.iter().map(|&cell| survey.results.shown(cell)).collect::<Vec<_>>().join("  ")
    };
    if cells.len() <= most {
        shown(cells)
    } else {
        format!("{} … {}", shown(&cells[..most / 3]), shown(&cells[cells.len() - most / 3..]))
    }
}

pub(super) fn hints(view: View<'_>, range: Range) -> Option<Vec<InlayHint>> {
    let survey = view.survey()?;
    let (model, within) = (survey.model(), view.offset(range.start)..=view.offset(range.end));
    let is_shown = |span: &Span| within.contains(&span.range().end) && view.holds(span);
    if view.document.holds() == Some(Holds::Filed) {
        let computed = |tie: &Tie| match &survey.filed.as_ref()?.figures.get(&tie.cell)?.place {
            Place::Text(span) if is_shown(span) => {
                Some(hint(view, span, &format!("{UNTIED} computed {}", tie.show(tie.computed))))
            }
            _ => None,
        };
        return Some(
            view.analysis.ties.values().filter(|tie| is_untied(view, tie)).filter_map(computed).collect(),
        );
    }
    let mut beside = Map::<usize, Vec<CellId>>::default();
    for line in model.line_ids().chain(model.param_lines()).filter(|&line| view.analysis.trusts(survey, line))
    {
        for cell in model[line].cells() {
            let text = &model.definition_of(cell).text;
            let is_plain = model.role(cell) == Role::Param
                && survey.results.at(cell).is_some_and(|value| value.to_string() == text.as_str());
            if is_shown(&text.span) && !is_plain {
                beside.entry(text.span.range().end).or_default().push(cell);
            }
        }
    }
    beside.retain(|_, cells| cells.iter().any(|&cell| survey.results.at(cell).is_some()));
    beside.sort_keys();
    let label = |cells: &[CellId]| {
        // A template's formula has figures on each page that uses it.
        let pages: Vec<_> =
            cells.chunk_by(|&a, &b| model.page_of(model[a].line) == model.page_of(model[b].line)).collect();
        let of_page = |own: &&[CellId]| match model.page_name(model[own[0]].line).filter(|_| pages.len() > 1)
        {
            Some(page) => format!("{page} {}", figures(survey, own, 4)),
            None => figures(survey, own, MOST),
        };
        let listed: Vec<_> =
            pages.iter().take(3).map(of_page).chain((pages.len() > 3).then(|| "…".to_owned())).collect();
        format!("= {}{}", listed.join("; "), mark(view, survey, cells))
    };
    Some(
        beside
            .values()
            .map(|cells| hint(view, &model.definition_of(cells[0]).text.span, &label(cells)))
            .collect(),
    )
}

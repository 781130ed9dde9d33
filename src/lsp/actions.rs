//! What changes the text: quick fixes, rename, and making room. All but the first are `renumber`'s work.

use std::collections::HashMap;

use lsp_types::{
    CodeAction, CodeActionKind, Command, Position, PrepareRenameResponse, Range, TextEdit, Uri, WorkspaceEdit,
};
use serde::{Deserialize, Serialize};

use super::document::range;
use super::messages::{self, in_words};
use super::view::View;
use crate::diagnostic::words::folded;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Place, Span, base_name};
use crate::renumber::{Number, Renumbering, Request, Step, Use};
use crate::source::Text;

/// The command by which the editor asks for a renumbering that it has been offered.
pub(super) const RENUMBER: &str = "tieout.renumber";

/// That command's argument. With no number to make room at, it closes the gaps.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Offer {
    pub(super) uri: Uri,
    page: Vec<String>,
    make_room: Option<String>,
}

/// An edit, with what it leaves for the user to do.
pub(super) type Renumbered = Result<(WorkspaceEdit, Vec<String>), String>;

fn edit_of(files: impl IntoIterator<Item = (Uri, Vec<TextEdit>)>) -> WorkspaceEdit {
    WorkspaceEdit::new(HashMap::from_iter(files))
}

fn cited(message: &Diagnostic) -> String {
    let at = message
        .location()
        .filter(|at| !at.file.is_empty())
        .map(|at| format!("{}:{}: ", base_name(&at.file), at.line));
    at.unwrap_or_default() + &in_words(message).replace('\n', "; ")
}

fn renumber(view: View<'_>, request: &Request) -> Renumbered {
    let renumbering = Renumbering::plan(&view.desk.files, view.exhibit, request).map_err(|error| {
        error.diagnostics().iter().find(|it| it.is_error()).map(cited).unwrap_or_default()
    })?;
    let mut files = Vec::new();
    for change in &renumbering.changes {
        let edits = change.edits.iter().map(|edit| match &edit.place {
            Place::Text(span) => Some(TextEdit::new(range(span), edit.new.clone())),
            Place::Cell(_) => None,
        });
        let file = view.desk.uri(&change.file.name).zip(edits.collect::<Option<Vec<_>>>());
        files.push(file.ok_or_else(|| {
            format!(
                "{} has to change too, which an editor cannot do: save, and use `tieout renumber`",
                base_name(&change.file.name)
            )
        })?);
    }
    Ok((edit_of(files), renumbering.left.iter().map(cited).collect()))
}

pub(super) fn offered(view: View<'_>, offer: &Offer) -> Renumbered {
    let step = offer.make_room.as_ref().map_or(Step::CloseGaps, |at| Step::MakeRoom(Text::argument("", at)));
    let pages = offer.page.iter().map(|page| Text::argument("", page)).collect();
    renumber(view, &Request { pages, steps: vec![step], ..Request::default() })
}

pub(super) fn prepare_rename(view: View<'_>, position: Position) -> Option<PrepareRenameResponse> {
    let mention = *view.mentions_at(position).first()?;
    Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: range(&mention.span()),
        placeholder: mention.written().to_owned(),
    })
}

pub(super) fn rename(view: View<'_>, position: Position, new: &str) -> Renumbered {
    let mentions = view.mentions_at(position);
    let survey =
        view.survey().filter(|_| !mentions.is_empty()).ok_or("there is no line's number or name here")?;
    let (model, mut lines) = (survey.model(), Vec::new());
    for mention in mentions {
        let own = &model[mention.line];
        match own.details().name.as_ref().filter(|name| folded(name) == folded(mention.written())) {
            _ if mention.role == Use::Names => lines.push((mention.line, mention.written().to_owned())),
            Some(name) => lines.push((mention.line, name.to_string())),
            None => {
                // The lines that one row of a template defines can only move together.
                let definitions = || survey.mentions.lines.iter().filter(|it| it.role == Use::Defines);
                let place = definitions().find(|it| it.line == mention.line).map(|it| it.span().range());
                let twins = definitions()
                    .filter(|it| Some(it.span().range()) == place && model[it.line].id == own.id);
                lines.extend(
                    twins.map(|twin| twin.line).chain([mention.line]).map(|line| (line, own.id.to_string())),
                );
            }
        }
    }
    renumber(
        view,
        &Request { steps: vec![Step::Respell(lines, Text::argument("", new))], ..Request::default() },
    )
}

fn fixes(view: View<'_>, message: &Diagnostic) -> Vec<CodeAction> {
    let fix = |title: String, edit: WorkspaceEdit, is_only: bool| CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: messages::shown(view.desk, view.exhibit, message).map(|(_, shown)| vec![shown]),
        edit: Some(edit),
        is_preferred: Some(is_only),
        ..CodeAction::default()
    };
    if message.kind() == DiagnosticKind::RunLength {
        let fitted = renumber(view, &Request { steps: vec![Step::FitRuns], ..Request::default() }).ok();
        let title = |left: &[String]| match left.len() {
            0 => "Make room, and fit every run to its axis".to_owned(),
            places => format!(
                "Make room, and fit every run to its axis ({places} to check by hand: see `tieout renumber --fit-runs --dry-run`)"
            ),
        };
        return fitted.map(|(edit, left)| fix(title(&left), edit, true)).into_iter().collect();
    }
    let replaced = |name: &String| {
        let edit = edit_of([(
            view.document.uri.clone(),
            vec![TextEdit::new(range(&message.mistyped()?), name.clone())],
        )]);
        Some(fix(format!("Change to {name}"), edit, message.suggestions().len() == 1))
    };
    message.suggestions().iter().filter_map(replaced).collect()
}

/// At a line's number where it is defined: to make room there, and to close its page's gaps.
fn renumberings(view: View<'_>, position: Position) -> Option<[CodeAction; 2]> {
    let (model, mut mentions) = (view.survey()?.model(), view.mentions_at(position));
    mentions.retain(|mention| mention.role == Use::Defines);
    let number = Number::read(&model[mentions.first()?.line].id)?;
    let page: Vec<_> =
        mentions.iter().filter_map(|mention| model.page_name(mention.line)).map(str::to_owned).collect();
    let action = |title: String, make_room: Option<String>| {
        let offer = Offer { uri: view.document.uri.clone(), page: page.clone(), make_room };
        let command = Command::new(title.clone(), RENUMBER.to_owned(), Some(vec![serde_json::json!(offer)]));
        CodeAction {
            title,
            kind: Some(CodeActionKind::REFACTOR),
            command: Some(command),
            ..CodeAction::default()
        }
    };
    Some([
        action(format!("Make room at {number}"), Some(number.to_string())),
        action("Close the gaps in this page's numbers".to_owned(), None),
    ])
}

pub(super) fn actions(view: View<'_>, at: Range, only: Option<&[CodeActionKind]>) -> Vec<CodeAction> {
    let (start, end) = (view.offset(at.start), view.offset(at.end));
    let touches = |span: &Span| view.holds(span) && span.range().start <= end && start <= span.range().end;
    let here = view
        .analysis
        .messages
        .iter()
        .filter(|message| matches!(message.place(), Some(Place::Text(span)) if touches(span)));
    let mut actions: Vec<_> = here.flat_map(|message| fixes(view, message)).collect();
    actions.dedup_by(|a, b| a.edit == b.edit);
    actions.extend(renumberings(view, at.start).into_iter().flatten());
    actions.retain(|action| {
        only.is_none_or(|kinds| action.kind.as_ref().is_some_and(|kind| kinds.contains(kind)))
    });
    actions
}

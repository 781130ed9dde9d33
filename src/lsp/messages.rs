//! Messages as the editor shows them.

use std::path::Path;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range};

use super::analysis::Analysis;
use super::view::Desk;
use crate::audit::Verdict;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Place};

/// A warning at each filed figure where an error starts; or if none does, at what the proof suspects.
fn untied(analysis: &Analysis) -> Option<Vec<Diagnostic>> {
    let survey = analysis.survey.as_ref()?;
    let (model, filed) = (survey.model(), survey.filed.as_ref()?);
    let differing =
        analysis.ties.values().filter(|tie| tie.verdict == Verdict::Differs).take(crate::limits::MESSAGES);
    let mut warnings: Vec<_> = differing
        .filter_map(|tie| {
            let message = format!(
                "{} does not tie: it is filed as {}, and computed as {}",
                tie.reference,
                tie.show(tie.filed),
                tie.show(tie.computed)
            );
            let warning = Diagnostic::warning(message).at(&filed.figures.get(&tie.cell)?.place);
            Some(warning.also(&model.definition_of(tie.cell).text, "this is its formula"))
        })
        .collect();
    if let Some((check, conflict)) = analysis
        .check
        .as_ref()
        .and_then(|check| Some((check, check.conflict.as_ref()?)))
        .filter(|_| warnings.is_empty())
    {
        let figures = analysis.ties.values().filter(|tie| conflict.figures.contains(&tie.reference));
        let places: Vec<_> =
            figures.filter_map(|tie| filed.figures.get(&tie.cell)).map(|given| given.place.clone()).collect();
        let warning = Diagnostic::warning(format!("the filing does not tie out: {}", conflict.reason))
            .at(places.last().cloned().unwrap_or_else(|| filed.file.span(0..0).into()))
            .help_if(
                check
                    .suspects
                    .first()
                    .map(|suspect| format!("the likeliest suspect is {}", suspect.reference)),
            );
        warnings.push(
            places
                .iter()
                .rev()
                .skip(1)
                .take(20)
                .fold(warning, |warning, place| warning.also(place, "this figure is in the conflict too")),
        );
    }
    Some(warnings.into_iter().map(|warning| warning.of_kind(DiagnosticKind::TieOut)).collect())
}

pub(super) fn of(desk: &Desk, exhibit: &Path, analysis: &Analysis) -> Vec<(Location, lsp_types::Diagnostic)> {
    let untied = untied(analysis).unwrap_or_default();
    analysis.messages.iter().chain(&untied).filter_map(|message| shown(desk, exhibit, message)).collect()
}

/// One that is in a workbook, or nowhere, goes to the top of the exhibit.
pub(super) fn shown(
    desk: &Desk,
    exhibit: &Path,
    message: &Diagnostic,
) -> Option<(Location, lsp_types::Diagnostic)> {
    let (location, cited) = match message.place() {
        Some(place @ Place::Text(_)) => (desk.location(place)?, String::new()),
        place => {
            let top = Location::new(desk.uri(&exhibit.display().to_string())?, Range::default());
            (top, place.map_or(String::new(), |cell| cell.location().citation() + ": "))
        }
    };
    let related = |(place, label): &(Place, String)| {
        Some(DiagnosticRelatedInformation { location: desk.location(place)?, message: label.clone() })
    };
    let shown = lsp_types::Diagnostic {
        range: location.range,
        severity: Some(if message.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: serde_json::json!(message.kind()).as_str().map(|kind| NumberOrString::String(kind.to_owned())),
        source: Some("tieout".to_owned()),
        message: cited + &in_words(message),
        related_information: Some(message.related().iter().filter_map(related).collect::<Vec<_>>())
            .filter(|all| !all.is_empty()),
        ..Default::default()
    };
    Some((location, shown))
}

pub(super) fn in_words(message: &Diagnostic) -> String {
    let hint = message.hint().map(|hint| format!("hint: {hint}"));
    std::iter::once(message.message().to_owned())
        .chain(message.details().iter().cloned())
        .chain(hint)
        .collect::<Vec<_>>()
        .join("\n")
}

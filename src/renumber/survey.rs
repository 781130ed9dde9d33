//! All that can be made of an exhibit and its files, mistakes or no.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::mentions::{Mention, Mentions, Use};
use crate::diagnostic::words::folded;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Error, Messages, Place, SheetCell, SourceFile};
use crate::disk::{Exhibit, Holds, Unsaved};
use crate::eval::{Missing, Results};
use crate::figures::{Filed, Namings, Purpose};
use crate::model::{LineId, Model, bracketed};
use crate::plan::Plan;
use crate::source::grid::Grid;
use crate::source::{Extent, Text, table_file};

pub(crate) struct Survey {
    /// The exhibit's file.
    pub(crate) path: PathBuf,
    pub(crate) results: Results,
    pub(crate) filed: Option<Filed>,
    pub(crate) messages: Vec<Diagnostic>,
    pub(crate) mentions: Mentions,
    /// Its inputs, its filed figures, and any other files that it was asked to read.
    pub(crate) figure_files: Vec<(Purpose, Namings)>,
}

impl Survey {
    /// It is an error only if the exhibit has no lines to speak of.
    pub(crate) fn take(files: &Unsaved, path: &Path, others: &[PathBuf]) -> Result<Self, Error> {
        let mut messages = Messages::default();
        let Some(exhibit) = Exhibit::load_from(files, path, &mut messages) else {
            return Err(messages.into_error());
        };
        let results = exhibit.own_inputs(others, &mut messages).report_on(Missing::Refuse, &mut messages);
        let filed = exhibit.filed().map_err(|error| messages.extend(error.diagnostics().iter().cloned()));
        let mut survey = Self {
            path: PathBuf::from(&exhibit.plan.file.name),
            mentions: Mentions::of(&exhibit.plan),
            results,
            filed: filed.ok().flatten(),
            messages: Vec::new(),
            figure_files: Vec::new(),
        };
        let own = [(Holds::Inputs, Purpose::Inputs), (Holds::Filed, Purpose::Filed)]
            .map(|(holds, purpose)| Some((exhibit.own_file(holds).ok()??, purpose)));
        // Filed figures may be of any line, so that is how to read a file whose purpose is not known.
        for (path, purpose) in
            own.into_iter().flatten().chain(others.iter().map(|path| (path.clone(), Purpose::Filed)))
        {
            let namings = messages.keep(survey.namings(files, &path, purpose));
            survey
                .mentions
                .lines
                .extend(namings.iter().flat_map(|namings| given_in(&exhibit.plan.model, namings)));
            survey.figure_files.extend(namings.map(|namings| (purpose, namings)));
        }
        survey.mentions.lines.extend(headings(&exhibit.plan.model, &survey.mentions.with_column));
        survey.messages = messages.into_error().diagnostics().to_vec();
        Ok(survey)
    }

    pub(super) fn namings(
        &self,
        files: &Unsaved,
        path: &Path,
        purpose: Purpose,
    ) -> Result<Namings, Diagnostic> {
        Ok(Namings::of(self.model(), files.figures(path)?, purpose, &mut Messages::default()))
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.results.plan()
    }

    pub(crate) fn model(&self) -> &Model {
        self.results.model()
    }

    /// The exhibit's file, its files of figures and its data files.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Arc<SourceFile>> {
        let figures = self.figure_files.iter().map(|(_, namings)| &namings.file);
        std::iter::once(&self.plan().file)
            .chain(figures)
            .chain(self.model().data.iter().map(|data| &data.file))
    }

    /// The mistakes that could hide a mention of a line. Blank or wrong figures cannot, nor can a run that is too short.
    pub(super) fn obstacles(&self) -> impl Iterator<Item = &Diagnostic> {
        use DiagnosticKind::{Calculation, Loop, MissingInput, Requirement, RunLength};
        let is_harmless = |kind| [Calculation, Loop, MissingInput, Requirement, RunLength].contains(&kind);
        self.messages.iter().filter(move |message| message.is_error() && !is_harmless(message.kind()))
    }
}

/// Where a cell or a key such as `summary.(3a)[Total]` or `(3a) Excess Factor` has the line's id or name.
fn id_in(model: &Model, line: LineId, text: &str) -> Option<Extent> {
    let starts = std::iter::once(0).chain(text.match_indices('.').map(|(dot, _)| dot + 1));
    starts.filter(|&start| !text[..start].contains('[')).find_map(|start| {
        let rest = text[start..].trim_start_matches([' ', '"']);
        let end = if rest.starts_with('(') { rest.find(')').map(|at| at + 1) } else { rest.find(['[', '"']) };
        let word = rest[..end.unwrap_or(rest.len())].trim_end_matches([' ', '.', ':']);
        let spelled = bracketed(word.trim_start_matches('-')).unwrap_or_else(|| folded(word));
        let id = model[line].id.rsplit('.').next();
        let is_own =
            id.into_iter().chain(model[line].details().name.as_deref()).any(|own| folded(own) == spelled);
        is_own.then(|| Extent::new(text.len() - rest.len(), text.len() - rest.len() + word.len()))
    })
}

fn mention_at(
    model: &Model,
    line: LineId,
    place: &Place,
    words: impl FnOnce(&SheetCell) -> Option<String>,
) -> Option<Mention> {
    let (text, cell) = match place {
        Place::Text(span) => (Text::verbatim(span.clone()), None),
        Place::Cell(cell) => (Text::argument("", &words(cell)?), Some(cell.clone())),
    };
    Some(Mention { cell, ..Mention::new(&text, id_in(model, line, text.as_str())?, line, Use::Gives) })
}

pub(super) fn given_in(model: &Model, namings: &Namings) -> Vec<Mention> {
    let (file, is_workbook) = (&namings.file, matches!(namings.lines.first(), Some((Place::Cell(_), _))));
    let read = is_workbook
        .then(|| table_file(&file.name, file.bytes().to_vec(), &mut Messages::default()))
        .flatten();
    let grids: Vec<Grid> = read.map(|(_, grids)| grids).unwrap_or_default();
    // An exported workbook names its lines in a hidden index, and gives the figure's cell as the place.
    let figures: foldhash::HashSet<_> =
        namings.figures.values().filter(|_| is_workbook).map(|given| given.place.location()).collect();
    let words = |cell: &SheetCell| {
        let rows = &grids.iter().find(|grid| grid.name.as_deref() == Some(&cell.sheet))?.rows;
        let row = &rows[rows.binary_search_by_key(&cell.row, |row| row.number).ok()?];
        Some(row.get(cell.column)?.content.text().into_owned())
    };
    let names =
        namings.lines.iter().filter(|(place, _)| !is_workbook || !figures.contains(&place.location()));
    names.filter_map(|(place, line)| mention_at(model, *line, place, words)).collect()
}

/// The headings of data files that are a line's id or name, and which no `column` names.
fn headings(model: &Model, with_column: &[LineId]) -> Vec<Mention> {
    let columns =
        model.data.iter().flat_map(|data| &data.columns).filter(|column| !with_column.contains(&column.line));
    let cells = columns.flat_map(|column| column.headings.iter().map(|cell| (column.line, cell)));
    cells
        .filter_map(|(line, cell)| {
            mention_at(model, line, &cell.place, |_| Some(cell.content.text().into_owned()))
        })
        .collect()
}

//! What is known of one exhibit, as its files now stand in the editor.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::guarded;
use crate::audit::{Check, Tie};
use crate::diagnostic::{Diagnostic, Messages};
use crate::disk::Unsaved;
use crate::model::{CellId, LineId, Map};
use crate::renumber::Survey;
use crate::source::Files;
use crate::source::decode::decode;

/// How many rows are left out, one after another, in the hope that the rest can be read.
const REPAIRS: usize = 3;

#[derive(Default)]
pub(super) struct Analysis {
    /// Of the text as it is; or, if `is_repaired`, of the same with its broken rows blanked out.
    pub(super) survey: Option<Rc<Survey>>,
    pub(super) is_repaired: bool,
    /// The latest survey that needed no repair. Its places may be out of date.
    pub(super) last_whole: Option<Rc<Survey>>,
    pub(super) messages: Vec<Diagnostic>,
    /// Quick verdicts at first, and the proof's once it is done.
    pub(super) ties: Map<CellId, Tie>,
    pub(super) check: Option<Check>,
    /// Counts up, so that the proof of an earlier text is not taken for this one's.
    pub(super) generation: u64,
    pub(super) is_stale: bool,
}

impl Analysis {
    pub(super) fn refresh(
        &mut self,
        files: &Unsaved,
        path: &Path,
        edited_row: Option<usize>,
        generation: u64,
    ) {
        *self = Self { last_whole: self.last_whole.take(), generation, ..Self::default() };
        if guarded(|| self.take(files, path, edited_row)).is_none() {
            self.messages.push(Diagnostic::error(
                "Tieout failed on this text, which is its own fault and not the exhibit's",
            ));
        }
    }

    fn take(&mut self, files: &Unsaved, path: &Path, edited_row: Option<usize>) {
        match Survey::take(files, path, &[]).map(Rc::new) {
            Ok(survey) => {
                self.messages.clone_from(&survey.messages);
                (self.survey, self.last_whole) = (Some(Rc::clone(&survey)), Some(Rc::clone(&survey)));
                let (ties, warnings) =
                    survey.filed.as_ref().map(|filed| survey.results.ties(filed)).unwrap_or_default();
                self.ties = ties.into_iter().map(|tie| (tie.cell, tie)).collect();
                self.messages.extend(warnings);
            }
            Err(error) => {
                self.messages = error.diagnostics().to_vec();
                self.survey = repaired(files, path, edited_row, &self.messages).map(Rc::new);
                self.is_repaired = true;
            }
        }
    }

    pub(super) fn take_proof(&mut self, check: Check) {
        self.ties = check.figures.iter().map(|tie| (tie.cell, tie.clone())).collect();
        self.check = Some(check);
    }

    /// For names alone, any survey will do.
    pub(super) fn any_survey(&self) -> Option<&Survey> {
        self.survey.as_deref().or(self.last_whole.as_deref())
    }

    /// Whether a line's figures can be shown. A row that is left out may have been its `round`, so after a repair
    /// they must be what they last were.
    pub(super) fn trusts(&self, survey: &Survey, line: LineId) -> bool {
        let as_before = |old: &Survey| {
            let (model, own) = (old.model(), &survey.model()[line]);
            let page = survey
                .model()
                .page_name(line)
                .map_or(Some(Default::default()), |name| model.page_named(name))?;
            let was = model[*model[page].lines.get(&own.id)?].cells().map(|cell| old.results.at(cell));
            Some(was.eq(own.cells().map(|cell| survey.results.at(cell))))
        };
        !self.is_repaired || self.last_whole.as_deref().and_then(as_before) == Some(true)
    }

    /// Whether a change to the file may change it.
    pub(super) fn rests_on(&self, exhibit: &Path, changed: &Path) -> bool {
        let stands_alone =
            |survey: &Rc<Survey>| survey.plan().uses.is_empty() && survey.model().data.is_empty();
        exhibit.parent() == changed.parent()
            || self.is_repaired
            || !self.survey.as_ref().is_some_and(stands_alone)
    }
}

/// The row's text as spaces, but for a list's dashes, so that every other place stays where it is.
fn blank_out(text: &mut String, row: usize) -> Option<()> {
    let start: usize = text.split_inclusive('\n').take(row).map(str::len).sum();
    let own = text[start..].split('\n').next()?;
    let mut rest = own.trim_start_matches(' ');
    while let Some(item) = rest.strip_prefix("- ") {
        rest = item.trim_start_matches(' ');
    }
    let (range, spaces) = (start + own.len() - rest.len()..start + own.len(), " ".repeat(rest.len()));
    (!spaces.is_empty()).then(|| text.replace_range(range, &spaces))
}

fn repaired(
    files: &Unsaved,
    path: &Path,
    edited_row: Option<usize>,
    mistakes: &[Diagnostic],
) -> Option<Survey> {
    let original = decode("", files.read(path).ok()?, &mut Messages::default());
    let first_row = |mistakes: &[Diagnostic]| {
        let at = mistakes.iter().find(|mistake| mistake.is_error())?.location()?;
        (PathBuf::from(at.file) == path).then(|| at.line - 1)
    };
    let without = |text: &mut String, row: usize| {
        let mut files = files.clone();
        blank_out(text, row)?;
        files.set(path, text.as_bytes());
        Some(Survey::take(&files, path, &[]))
    };
    let mut row = first_row(mistakes)?;
    if let Some(Ok(survey)) =
        edited_row.filter(|&own| own != row).and_then(|row| without(&mut original.text.clone(), row))
    {
        return Some(survey);
    }
    let mut text = original.text.clone();
    for _ in 0..REPAIRS {
        match without(&mut text, row)? {
            Ok(survey) => return Some(survey),
            Err(error) => row = first_row(error.diagnostics())?,
        }
    }
    None
}

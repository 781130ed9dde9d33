//! Moves and renames lines: finds every mention of each, rewrites it, and checks that no figure has changed.

mod change;
mod mentions;
mod moves;
mod neighbours;
mod number;
mod prose;
mod rewrite;
mod schema;
mod survey;
mod verify;

use std::path::{Path, PathBuf};

pub(crate) use change::Change;
pub(crate) use mentions::{Mention, Use};
pub(crate) use moves::{Moves, Step};
pub(crate) use neighbours::is_exhibit_text;
pub(crate) use number::Number;
pub(crate) use schema::{Slot, may_hold_formula};
pub(crate) use survey::Survey;

use crate::diagnostic::{Diagnostic, Error, Messages};
use crate::disk::{self, Unsaved};
use crate::source::{Files, Text};
use rewrite::Edit;

#[derive(Debug, Default)]
pub(crate) struct Request {
    /// By name or number. None means the first.
    pub(crate) pages: Vec<Text>,
    /// Taken in order, and written as one change.
    pub(crate) steps: Vec<Step>,
    /// Other files of figures, and exhibits that use this one from further off.
    pub(crate) also: Vec<PathBuf>,
}

/// A change that has been tried, and is ready to write.
pub(crate) struct Renumbering {
    pub(crate) before: Survey,
    pub(crate) moves: Moves,
    pub(crate) changes: Vec<Change>,
    /// Warnings of what is left for the user to do.
    pub(crate) left: Vec<Diagnostic>,
}

fn readable(files: &Unsaved, path: &Path, others: &[PathBuf]) -> Result<Survey, Error> {
    let survey = Survey::take(files, path, others)?;
    let mut obstacles = Messages::default();
    obstacles.extend(survey.obstacles().cloned());
    obstacles.finish().map(|_| survey)
}

/// The files as they would be.
fn tried(files: &Unsaved, edits: Vec<Edit>) -> Result<(Vec<Change>, Unsaved), Error> {
    let (changes, mut files) = (Change::all(files, edits)?, files.clone());
    changes.iter().for_each(|change| files.set(change.path(), &change.bytes));
    Ok((changes, files))
}

fn taken_again(files: &Unsaved, before: &Survey, others: &[PathBuf]) -> Result<Survey, Error> {
    Survey::take(files, &before.path, others).map_err(|error| {
        match error.diagnostics().iter().find(|it| it.is_error()) {
            Some(first) => verify::refusal(first).into(),
            None => error,
        }
    })
}

impl Renumbering {
    pub(crate) fn plan(files: &Unsaved, path: &Path, request: &Request) -> Result<Self, Error> {
        let (mut exhibits, mut others) = (Vec::new(), Vec::new());
        for path in &request.also {
            match neighbours::as_exhibit(files, path) {
                Some(exhibit) => exhibits.push(exhibit),
                None => others.push(path.clone()),
            }
        }
        let before = readable(files, path, &others)?;
        let page =
            |name: &Text| moves::own_page(before.model(), name.as_str()).map_err(|error| error.at(name));
        let mut pages = request.pages.iter().map(page).collect::<Result<Vec<_>, _>>()?;
        pages.sort_unstable();
        pages.dedup();
        let moves = Moves::of(&before, &pages, &request.steps)?;
        if moves.is_empty() {
            return Ok(Self { before, moves, changes: Vec::new(), left: Vec::new() });
        }

        // Stretching a run changes figures, so the moves are first tried without it.
        let unstretched = Moves { stretches: Vec::new(), ..moves.clone() };
        let (mut edits, mut left) = rewrite::rewrite(&before, &unstretched)?;
        check_shared_data(files, &before, &edits)?;
        let (mut users, mut unread) = (Vec::new(), Vec::new());
        for path in neighbours::users(files, &before.path, &exhibits) {
            let Ok(user) = readable(files, &path, &[]) else {
                unread.extend(neighbours::unread_user(files, &path, &before, &moves));
                continue;
            };
            let (theirs, doubts) =
                rewrite::rewrite(&user, &neighbours::as_seen_by(&user, files, &before.path, &moves))?;
            edits.extend(theirs);
            left.extend(doubts);
            users.push(user);
        }
        let (mut changes, changed) = tried(files, edits)?;
        let after = taken_again(&changed, &before, &others)?;
        verify::same(&before, &after, &unstretched)?;
        for user in &users {
            verify::same(user, &taken_again(&changed, user, &[])?, &Moves::default())?;
        }
        unread.extend(neighbours::scenarios(files, &before, &after));

        // A run that does not fit keeps every user from being read, so none has edits to keep here.
        if !moves.stretches.is_empty() {
            let (edits, changed);
            (edits, left) = rewrite::rewrite(&before, &moves)?;
            (changes, changed) = tried(files, edits)?;
            verify::still_reads(&taken_again(&changed, &before, &others)?)?;
        }
        let mut warnings = Messages::default();
        warnings.extend(left.into_iter().chain(unread));
        Ok(Self { before, moves, changes, left: warnings.finish()? })
    }

    /// Writes all the files, or none.
    pub(crate) fn write(&self) -> Result<(), Diagnostic> {
        let files: Vec<_> = self
            .changes
            .iter()
            .map(|change| (change.path(), change.file.bytes(), &change.bytes[..]))
            .collect();
        disk::write_all(&files)
    }
}

/// A data file in another folder may be another exhibit's too.
fn check_shared_data(files: &Unsaved, survey: &Survey, edits: &[Edit]) -> Result<(), Diagnostic> {
    let exhibit = files.identity(&survey.path);
    let is_outside = |name: &str| {
        !exhibit.parent().is_some_and(|folder| files.identity(Path::new(name)).starts_with(folder))
    };
    let shared: Vec<_> =
        survey.model().data.iter().map(|data| &data.file.name).filter(|name| is_outside(name)).collect();
    match edits.iter().find(|edit| shared.contains(&&edit.place.file().name)) {
        Some(edit) => Err(Diagnostic::error(
            "nothing was changed, because this heading would have to be, and other exhibits may read it",
        )
        .at(&edit.place)
        .help(format!("give its line `column: {}`, which stays when the line moves", edit.old))),
        None => Ok(()),
    }
}

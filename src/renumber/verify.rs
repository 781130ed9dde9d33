//! Holds an exhibit after its moves against the same exhibit before them.

use super::mentions::Use;
use super::moves::Moves;
use super::survey::Survey;
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind};
use crate::figures::Namings;
use crate::model::{CellId, LineId, Model};

fn differs(what: String) -> Diagnostic {
    Diagnostic::error(format!("nothing was changed, because {what}"))
}

/// The first mistake that the moves would make.
pub(super) fn refusal(mistake: &Diagnostic) -> Diagnostic {
    let error = differs(format!("the exhibit would then have a mistake: {}", mistake.message()));
    mistake.place().into_iter().fold(error.detail("the text shown is as it would be"), Diagnostic::at)
}

/// A run of another length gives other figures, so all that can be asked is that every name still means a line.
pub(super) fn still_reads(after: &Survey) -> Built<()> {
    let is_misread = |mistake: &&Diagnostic| mistake.kind() != DiagnosticKind::Layout;
    after.obstacles().find(is_misread).map_or(Ok(()), |mistake| Err(refusal(mistake)))
}

/// The lines that the exhibit's file names, in its order.
fn named(survey: &Survey) -> impl Iterator<Item = LineId> {
    let singles = survey.mentions.lines.iter().filter(|it| it.run.is_none() && it.role != Use::Gives);
    singles
        .map(|mention| mention.line)
        .chain(survey.mentions.runs.iter().flat_map(|run| run.lines.iter().copied()))
}

/// Whether a file gives the same figures to the same lines.
pub(super) fn reads_alike(old: &Namings, new: &Namings) -> bool {
    let figures =
        |file: &Namings| file.figures.iter().map(|(&cell, given)| (cell, given.reading)).collect::<Vec<_>>();
    old.lines.iter().map(|(_, line)| line).eq(new.lines.iter().map(|(_, line)| line))
        && figures(old) == figures(new)
}

/// Each line keeps its place, so lines and cells are compared by their indices. Comparing what each formula
/// reads, and not only its value, makes this as sure for a draft with blank inputs.
pub(super) fn same(before: &Survey, after: &Survey, moves: &Moves) -> Built<()> {
    let (old, new): (&Model, &Model) = (before.model(), after.model());
    // A mistake in the exhibit file is the cause of any in the others.
    let is_own = |mistake: &&Diagnostic| {
        mistake.place().is_some_and(|place| place.file().name == after.plan().file.name)
    };
    after.obstacles().find(is_own).map_or(Ok(()), |mistake| Err(refusal(mistake)))?;
    for ((_, was), (_, is)) in before.figure_files.iter().zip(&after.figure_files) {
        if !reads_alike(was, is) {
            let hint =
                "name each line there in a cell of its own, as `tieout inputs` does, and then try again";
            return Err(
                differs(format!("{} would then give its figures to other lines", was.file.name)).help(hint)
            );
        }
    }
    after.obstacles().next().map_or(Ok(()), |mistake| Err(refusal(mistake)))?;
    let is_as_asked = |&line: &LineId| {
        new.lines.get(line.index()).is_some_and(|own| {
            own.id == moves.id(old, line)
                && (own.is_broken || own.details().name.as_deref() == moves.name(old, line))
                && own.shape.len() == old[line].shape.len()
        })
    };
    if let Some(line) = old.line_ids().chain(old.param_lines()).find(|line| !is_as_asked(line)) {
        let error = differs(format!("{} would not come out as asked", old.line_reference(line)));
        return Err(error
            .at(old.place_of(line))
            .help("if a template writes it, move the lines of all its uses alike"));
    }
    let is_changed = |&cell: &CellId| {
        cell.index() >= new.cells.len()
            || before.results.at(cell) != after.results.at(cell)
            || before.plan().precedents(cell) != after.plan().precedents(cell)
    };
    if let Some(cell) = (0..old.cells.len()).map(CellId::new).find(is_changed) {
        let error = differs(format!("{} would no longer be the same figure", old.reference(cell)));
        return Err(error
            .at(&old.definition_of(cell).text)
            .help("the new name hides another line here; choose another"));
    }
    let [mut was, mut is] = [before, after].map(|survey| named(survey).collect::<Vec<_>>());
    // A run that is split may leave a word on its own.
    was.sort_unstable();
    is.sort_unstable();
    if was != is {
        return Err(differs("a label or a condition would then read another line".to_owned())
            .help("choose another name"));
    }
    Ok(())
}

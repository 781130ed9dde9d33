//! Starts the next filing from an earlier one.

use std::path::{Path, PathBuf};

use super::{Files, exhibit_folder, layout, named_files, with_schema_comment};
use crate::diagnostic::{Error, Messages};
use crate::disk::Exhibit;
use crate::eval::{Precision, Results, Status};
use crate::figures::{CARRIED, LAST_YEAR};
use crate::model::{CellId, LineId, Role};
use crate::render::figure_file::{self, Entry};
use crate::source::Text;
use crate::value::spelling::Typed;

/// What becomes of last year's inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carry {
    /// They are shown beside the blanks, as comments.
    AsComments,
    /// Those whose keys still exist are filled in, and marked.
    Marked,
}

pub(crate) struct Rolled {
    pub(crate) files: Files,
    pub(crate) blank: usize,
    pub(crate) carried: usize,
    /// Filled in through `rolls_from`.
    pub(crate) rolled: usize,
    /// Of the carried figures, those that were selected in place of a formula.
    pub(crate) selections: usize,
    /// The data files that are copied, and those that are not.
    pub(crate) data: Vec<PathBuf>,
    pub(crate) workbooks: Vec<PathBuf>,
    /// How many exhibits it uses.
    pub(crate) uses: usize,
    /// The params that kept their values, as `name=value`.
    pub(crate) unmoved: Vec<String>,
}

pub(crate) fn roll_forward(
    old: &Results,
    directory: &Path,
    params: &[(Text, Text)],
    carry: Carry,
) -> Result<Rolled, Error> {
    let plan = old.plan();
    let layout = layout::next_layout(plan, params, named_files::repointed(plan, directory))?;
    // The files that it names are not in their new place yet, so it is tried where the old one stands.
    let is_alone = plan.uses.is_empty() && plan.model.data.is_empty();
    let name =
        if is_alone { directory.join("exhibit.yaml").display().to_string() } else { plan.file.name.clone() };
    let inputs =
        Exhibit::from_yaml(&name, &with_schema_comment(&layout::next_layout(plan, params, Vec::new())?))?
            .inputs()?;
    let new = inputs.compute(Precision::AsFiled, &mut Messages::default());
    let model = new.model();
    let entries: Vec<_> = model
        .cell_ids()
        .filter_map(|cell| match model.role(cell) {
            Role::Input if !new.inputs.given.contains_key(&cell) => Some(entry(old, &new, cell, carry)),
            _ => selection(old, &new, cell),
        })
        .collect();
    let marks = format!(
        "# A figure after the word `{CARRIED}` is the last filing's. Check it, then delete the word.\n"
    );
    let preamble = format!(
        "# Type each figure after its colon and a space, as it is printed: 0.0876, 8.76%, $2,221,303.\n{}format: 1\n",
        if entries.iter().any(|entry| entry.is_carried) { &marks } else { "" }
    );
    let unmoved =
        model.frame.params.iter().zip(&old.model().frame.params).filter(|(new, old)| new.value == old.value);
    let (copies, workbooks) = named_files::copies(plan);
    Ok(Rolled {
        data: copies.iter().map(|(path, _)| path.clone()).collect(),
        workbooks,
        uses: plan.uses.len(),
        selections: entries.iter().filter(|entry| entry.remarks.reason.is_some()).count(),
        files: [exhibit_folder(&layout, figure_file::yaml(&new, &preamble, &entries)), copies].concat(),
        blank: entries.iter().filter(|entry| entry.figure.is_none()).count(),
        carried: entries.iter().filter(|entry| entry.is_carried).count(),
        rolled: entries.iter().filter(|entry| entry.figure.is_some() && !entry.is_carried).count(),
        unmoved: unmoved.map(|(param, _)| format!("{}={}", param.name, param.value)).collect(),
    })
}

/// Last year's judgment is neither dropped nor kept without a look.
fn selection(old: &Results, new: &Results, cell: CellId) -> Option<Entry> {
    let model = new.model();
    let from = model
        .is_selectable(cell)
        .then(|| old.model().cell_keyed(model[cell].line, &model.key_names(cell)))??;
    let given = old.inputs.given.get(&from).filter(|given| given.reason().is_some())?;
    let replaced = old
        .replaced(from)
        .map(|value| format!(" in place of {}", old.format(from).show(value)))
        .unwrap_or_default();
    Some(Entry {
        cell,
        figure: given.typed(),
        is_carried: true,
        remarks: given.remarks.as_deref().cloned()?,
        comment: Some(format!("{LAST_YEAR}: selected{replaced}; review it")),
    })
}

/// The two exhibits have the same lines in the same order: only their keys differ.
fn entry(old: &Results, new: &Results, cell: CellId, carry: Carry) -> Entry {
    let line = new.model()[cell].line;
    let figure = |cell: CellId| {
        old.inputs.typed(cell).or_else(|| Some(Typed { value: old.at(cell)?, format: old.format(cell) }))
    };
    let earlier = |line: LineId| old.model().cell_keyed(line, &new.model().key_names(cell));
    let own = earlier(line).and_then(|cell| Some((cell, figure(cell)?)));
    let comment = match (own, old.model()[line].cells().rfind(|&cell| old.model().role(cell) == Role::Input))
    {
        (Some((_, own)), _) => Some(format!("{LAST_YEAR}: {}", own.spelled())),
        (None, last) => last.and_then(|last| {
            Some(format!(
                "new; {LAST_YEAR} had {} for {}",
                figure(last)?.spelled(),
                old.model().key_names(last).join(" ")
            ))
        }),
    };
    let blank = Entry { cell, comment, ..Entry::default() };
    if let Some(&source) = new.plan().rolls_from.get(&line) {
        let Some((from, figure)) = earlier(source).and_then(|from| Some((from, figure(from)?))) else {
            return blank;
        };
        let comment = Some(format!("{LAST_YEAR}'s {}", old.model().local_reference(from)));
        return Entry {
            figure: Some(figure),
            is_carried: old.status(from) == Status::Carried,
            comment,
            ..blank
        };
    }
    match own.filter(|_| carry == Carry::Marked) {
        Some((from, figure)) => {
            let remarks = old
                .inputs
                .given
                .get(&from)
                .and_then(|given| given.remarks.as_deref())
                .cloned()
                .unwrap_or_default();
            Entry { figure: Some(figure), is_carried: true, remarks, ..blank }
        }
        None => blank,
    }
}

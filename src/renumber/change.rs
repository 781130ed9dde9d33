//! A file as it is, and as it will be.

use std::path::Path;
use std::sync::Arc;

use super::rewrite::Edit;
use crate::diagnostic::words::printable;
use crate::diagnostic::{Built, Diagnostic, Messages, Place, SourceFile};
use crate::disk::Unsaved;
use crate::model::Map;
use crate::source::decode::{decode, spliced};
use crate::source::{Files, workbook};

pub(crate) struct Change {
    pub(crate) file: Arc<SourceFile>,
    /// In the order of the file.
    pub(crate) edits: Vec<Edit>,
    pub(super) bytes: Vec<u8>,
}

impl Change {
    /// One for each file that the edits touch.
    pub(super) fn all(files: &Unsaved, edits: Vec<Edit>) -> Built<Vec<Self>> {
        let mut by_name = Map::<_, Vec<_>>::default();
        edits
            .into_iter()
            .for_each(|edit| by_name.entry(edit.place.file().name.clone()).or_default().push(edit));
        let mut by_file = Map::<_, Vec<_>>::default();
        by_name.into_iter().for_each(|(name, edits)| {
            by_file.entry(files.identity(Path::new(&name))).or_default().extend(edits)
        });
        by_file.into_values().map(Self::of).collect()
    }

    fn of(mut edits: Vec<Edit>) -> Built<Self> {
        let position = |edit: &Edit| {
            let at = edit.place.location();
            (at.sheet, at.line, at.column)
        };
        edits.sort_by_cached_key(position);
        edits.dedup_by_key(|edit| position(edit));
        let file = Arc::clone(edits[0].place.file());
        let (mut spans, mut cells) = (Vec::new(), Vec::new());
        for Edit { place, old, new } in &edits {
            match place {
                Place::Text(span) => spans.push((span.range(), new.as_str())),
                Place::Cell(cell) => cells.push((cell, old.as_str(), new.as_str())),
            }
        }
        let bytes = if cells.is_empty() {
            Some(spliced(&file, &spans))
        } else {
            workbook::retyped(file.bytes(), &cells)
        };
        let Some(bytes) = bytes else {
            let error = Diagnostic::error(
                "nothing was changed, because these cells of the workbook would have to be, and cannot be",
            );
            let hint = "save it as .xlsx, with plain text in these cells and outside the header of an Excel table; or type each line's `name` there, which does not move";
            return Err(edits
                .iter()
                .map(Edit::in_words)
                .fold(error.at(&edits[0].place), Diagnostic::detail)
                .help(hint));
        };
        Ok(Self { file, edits, bytes })
    }

    pub(crate) fn path(&self) -> &Path {
        Path::new(&self.file.name)
    }

    /// As a unified difference; for a workbook, cell by cell.
    pub(crate) fn difference(&self) -> String {
        let name = printable(&self.file.name);
        let rows = if self.file.text.is_empty() {
            self.edits.iter().map(|edit| edit.in_words() + "\n").collect()
        } else {
            let new = decode("", self.bytes.clone(), &mut Messages::default());
            similar::TextDiff::from_lines(&self.file.text, &new.text)
                .unified_diff()
                .context_radius(1)
                .to_string()
        };
        let rows: String = rows
            .lines()
            .map(|row| row.split('\t').map(printable).collect::<Vec<_>>().join("\t") + "\n")
            .collect();
        format!("--- {name}\n+++ {name}\n{rows}")
    }
}

impl Edit {
    fn in_words(&self) -> String {
        let at = self.place.location();
        format!(
            "{}!{}: {} -> {}",
            at.sheet.unwrap_or_default(),
            at.cell.unwrap_or_default(),
            self.old,
            self.new
        )
    }
}

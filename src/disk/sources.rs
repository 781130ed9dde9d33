//! Every file that an exhibit is read from, whether or not it compiles.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::{Disk, Folder};
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind, Messages};
use crate::plan::Plan;
use crate::source::Files;
use crate::source::decode::decode;

/// The disk, with a note of what is asked of it.
#[derive(Default)]
struct Noted(RefCell<Vec<PathBuf>>);

impl Files for Noted {
    fn read(&self, path: &Path) -> Built<Vec<u8>> {
        self.0.borrow_mut().push(path.to_owned());
        Disk.read(path)
    }

    fn exhibit(&self, path: &Path) -> Built<PathBuf> {
        let folder = Folder::locate(path)?;
        self.0.borrow_mut().extend(folder.sources());
        Ok(folder.exhibit)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

/// The data files that an exhibit names, and the files of the exhibits that it uses.
pub(crate) fn named_files(folder: &Folder) -> Vec<PathBuf> {
    let (noted, mut messages) = (Noted::default(), Messages::default());
    let file = Disk
        .read(&folder.exhibit)
        .map(|bytes| decode(&folder.exhibit.display().to_string(), bytes, &mut messages));
    if let Some(file) =
        file.ok().filter(|file| ["uses", "file"].iter().any(|field| file.text.contains(field)))
    {
        Plan::compile(file, &noted, &mut messages);
    }
    noted.0.into_inner()
}

/// Whether writing to `output` would replace one of the exhibit's files, or of `others`.
pub(crate) fn is_source(folder: &Folder, others: impl Iterator<Item = PathBuf>, output: &Path) -> bool {
    output.exists()
        && folder
            .sources()
            .into_iter()
            .chain(others)
            .chain(named_files(folder))
            .any(|source| super::is_same_file(&source, output))
}

/// Refuses to write over one of an exhibit's files, or one of `others`.
pub(crate) fn guard(
    folder: Option<&Folder>,
    mut others: impl Iterator<Item = PathBuf>,
    output: &Path,
) -> Built<()> {
    let is_read = match folder {
        Some(folder) => is_source(folder, others, output),
        None => others.any(|other| super::is_same_file(&other, output)),
    };
    if !is_read {
        return Ok(());
    }
    let message =
        format!("{} is one of the exhibit's sources, which are never overwritten", output.display());
    Err(Diagnostic::error(message).of_kind(DiagnosticKind::File).help("write to another name"))
}

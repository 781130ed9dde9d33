//! The files as they would be if some were saved: an editor's text, or a change that is being tried.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Disk;
use crate::diagnostic::{Built, DiagnosticKind};
use crate::figures::{FigureFile, FileKind};
use crate::source::Files;

/// The disk, with other contents laid over some of its files. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unsaved(BTreeMap<PathBuf, Arc<[u8]>>);

impl Unsaved {
    pub(crate) fn set(&mut self, path: &Path, bytes: &[u8]) {
        self.0.insert(self.identity(path), bytes.into());
    }

    pub(crate) fn forget(&mut self, path: &Path) {
        self.0.remove(&self.identity(path));
    }

    fn get(&self, path: &Path) -> Option<&[u8]> {
        (!self.0.is_empty()).then(|| self.0.get(&self.identity(path)).map(|bytes| &**bytes))?
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.get(path).is_some()
    }

    pub(crate) fn figures(&self, path: &Path) -> Built<FigureFile> {
        let bytes = self.read(path)?;
        let kind = FileKind::of(path).map_err(|error| error.of_kind(DiagnosticKind::File))?;
        Ok(FigureFile { name: path.display().to_string(), kind, bytes })
    }
}

impl Files for Unsaved {
    fn read(&self, path: &Path) -> Built<Vec<u8>> {
        self.get(path).map_or_else(|| Disk.read(path), |bytes| Ok(bytes.to_vec()))
    }

    fn exhibit(&self, path: &Path) -> Built<PathBuf> {
        Disk.exhibit(path)
    }

    /// A file keeps its identity when it is first saved.
    fn identity(&self, path: &Path) -> PathBuf {
        let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
    }
}

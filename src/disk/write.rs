//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::diagnostic::Diagnostic;

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    Replace,
    Refuse,
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

pub(crate) fn write(path: &Path, bytes: &[u8], existing: Existing) -> Result<(), Diagnostic> {
    let attempt = || -> io::Result<()> {
        // Through a link, it is the file that is replaced and not the link.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only, or not an ordinary file"));
        }
        let directory =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
        let mut draft = tempfile::Builder::new()
            .prefix(".tieout-")
            .make_in(directory, |draft| File::create_new(draft))?;
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        old.iter().try_for_each(|old| draft.as_file().set_permissions(old.permissions()))?;
        if existing == Existing::Replace { draft.persist(&path) } else { draft.persist_noclobber(&path) }
            .map(drop)
            .map_err(|failed| failed.error)
    };
    attempt().map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Diagnostic::error(format!("{} exists already", path.display()))
            .help("choose another name, or add --force to replace it"),
        _ => super::failure("write", path, &error),
    })
}

//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::diagnostic::words::list;
use crate::diagnostic::{Diagnostic, DiagnosticKind};

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    Replace,
    Refuse,
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// The new contents of a file, beside it and ready to take its place.
struct Draft {
    file: NamedTempFile,
    /// Through a link, it is the file that is replaced and not the link.
    target: PathBuf,
}

impl Draft {
    fn new(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only, or not an ordinary file"));
        }
        let directory =
            target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
        let mut file = tempfile::Builder::new()
            .prefix(".tieout-")
            .make_in(directory, |draft| File::create_new(draft))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        old.iter().try_for_each(|old| file.as_file().set_permissions(old.permissions()))?;
        Ok(Self { file, target })
    }

    fn place(self, existing: Existing) -> io::Result<()> {
        let Self { file, target } = self;
        if existing == Existing::Replace { file.persist(target) } else { file.persist_noclobber(target) }
            .map(drop)
            .map_err(|failed| failed.error)
    }
}

pub(crate) fn write(path: &Path, bytes: &[u8], existing: Existing) -> Result<(), Diagnostic> {
    Draft::new(path, bytes).and_then(|draft| draft.place(existing)).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Diagnostic::error(format!("{} exists already", path.display()))
            .of_kind(DiagnosticKind::File)
            .help("choose another name, or add --force to replace it"),
        _ => super::failure("write", path, &error),
    })
}

/// Replaces all of some files or none. Each comes with what it must still hold, and what it is to hold.
pub(crate) fn write_all(files: &[(&Path, &[u8], &[u8])]) -> Result<(), Diagnostic> {
    let draft = |&(path, old, new): &(&Path, &[u8], &[u8])| {
        if super::read(path)? != old {
            let error = Diagnostic::error(format!("{} has just changed", path.display()));
            return Err(error.of_kind(DiagnosticKind::File).help("try again"));
        }
        Draft::new(path, new).map_err(|error| super::failure("write", path, &error))
    };
    let untouched = |error: Diagnostic| error.detail("no file was changed");
    let drafts = files.iter().map(draft).collect::<Result<Vec<_>, _>>().map_err(untouched)?;
    for (done, draft) in drafts.into_iter().enumerate() {
        // Windows refuses this last step for a file that Excel has open.
        let Err(error) = draft.place(Existing::Replace) else { continue };
        let error = super::failure("write", files[done].0, &error);
        let stuck: Vec<_> = files[..done]
            .iter()
            .filter(|(path, old, _)| write(path, old, Existing::Replace).is_err())
            .collect();
        return Err(match stuck.is_empty() {
            true => untouched(error),
            false => error.detail(format!(
                "{} changed, and could not be put back",
                list(stuck.iter().map(|file| file.0.display()), "and")
            )),
        });
    }
    Ok(())
}

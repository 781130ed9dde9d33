//! The library's only contact with the file system: finding, reading and safely writing files.

mod exhibit;
mod folder;
mod sources;
mod unsaved;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use exhibit::Exhibit;
pub(crate) use folder::{Folder, Holds, exhibit_of, files, is_second_choice};
pub(crate) use sources::{guard, is_source, named_files};
pub(crate) use unsaved::Unsaved;
pub(crate) use write::{Existing, is_same_file, write, write_all};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::figures::FigureFile;
use crate::limits;
use crate::source::Files;

/// The files as they are saved.
pub(crate) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        read(path)
    }

    fn exhibit(&self, path: &Path) -> Result<PathBuf, Diagnostic> {
        Folder::locate(path).map(|folder| folder.exhibit)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Why a file could not be used, in words that are the same on every system.
pub(crate) fn failure(action: &str, path: &Path, error: &io::Error) -> Diagnostic {
    use io::ErrorKind::{InvalidFilename, NotFound, PermissionDenied};
    /// Windows' codes for a file that is in use, and for a part of one that is locked.
    const IN_USE: [Option<i32>; 2] = [Some(32), Some(33)];
    let name = path.to_string_lossy();
    let name = name.trim_start_matches(r"\\?\");
    let (cause, hint) = match error.kind() {
        _ if path.is_dir() => ("it is a folder".to_owned(), "name a file"),
        NotFound | InvalidFilename if cfg!(windows) && name.contains(['*', '?']) => (
            "there is no such file or folder".to_owned(),
            "only `check` takes wildcards, and they must match something",
        ),
        NotFound | InvalidFilename if cfg!(windows) && name.contains('"') => (
            "a name cannot hold a quote".to_owned(),
            "leave out the `\\` before the closing quote, which makes Windows keep that quote",
        ),
        InvalidFilename => (
            "a file cannot have this name".to_owned(),
            "it is too long, or has a character that Windows forbids: < > : | ? *",
        ),
        NotFound => (
            "there is no such file or folder".to_owned(),
            "check the spelling, and put a path with spaces in quotes",
        ),
        _ if cfg!(windows) && IN_USE.contains(&error.raw_os_error()) => (
            "another program has it open".to_owned(),
            "close it in Excel, or wherever it is open, and try again",
        ),
        // Windows says no more than this when a file that is open cannot be replaced.
        PermissionDenied if cfg!(windows) && action == "write" && path.exists() => (
            "another program has it open, or it is protected".to_owned(),
            "it is unchanged; close it in Excel, or wherever it is open, and try again",
        ),
        PermissionDenied => {
            ("permission is denied".to_owned(), "ask its owner for access, or use another folder")
        }
        _ => (error.to_string(), "if the file is open in Excel, close it there first"),
    };
    Diagnostic::error(format!("cannot {action} {}: {cause}", path.display()))
        .of_kind(DiagnosticKind::File)
        .help(hint)
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let failed = |error: io::Error| failure("read", path, &error);
    let too_large = || {
        Diagnostic::error(format!(
            "{} is too large: the limit is {} MB",
            path.display(),
            limits::FILE_BYTES >> 20
        ))
        .of_kind(DiagnosticKind::File)
    };
    let file = File::open(path).map_err(failed)?;
    let size = Some(file.metadata().map_err(failed)?.len())
        .filter(|&size| size <= limits::FILE_BYTES)
        .ok_or_else(too_large)?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    // A pipe has no size to ask for.
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_figures(path: &Path) -> Result<FigureFile, Diagnostic> {
    Unsaved::default().figures(path)
}

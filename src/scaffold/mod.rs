//! Makes the files that a user starts from: the examples, a starter, next year's exhibit, and frozen results.

mod freeze;
mod layout;
mod named_files;
mod roll;

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

pub(crate) use freeze::frozen;
pub(crate) use roll::{Carry, roll_forward};

use crate::diagnostic::Diagnostic;
use crate::disk::{self, Existing};
use crate::source::spec::ExhibitSpec;

static EXHIBITS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/exhibits");

const SCHEMA_FILE: &str = "exhibit.schema.json";
/// The comment by which editors with a YAML language server find the schema.
const SCHEMA_COMMENT: &str = "# yaml-language-server: $schema=";

/// Files by their paths inside a folder.
pub(crate) type Files = Vec<(PathBuf, Vec<u8>)>;

pub(crate) fn examples() -> Files {
    let (mut files, mut folders) = (Files::new(), vec![&EXHIBITS]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().map(|file| (file.path().to_owned(), file.contents().to_vec())));
    }
    files.sort();
    files
}

pub(crate) fn starter() -> Files {
    exhibit_folder(include_str!("starter/exhibit.yaml"), include_str!("starter/inputs.yaml").to_owned())
}

fn with_schema_comment(exhibit: &str) -> String {
    let own: String =
        exhibit.split_inclusive('\n').filter(|line| !line.starts_with(SCHEMA_COMMENT)).collect();
    format!("{SCHEMA_COMMENT}{SCHEMA_FILE}\n{own}")
}

fn exhibit_folder(exhibit: &str, inputs: String) -> Files {
    let files = [
        ("exhibit.yaml", with_schema_comment(exhibit)),
        ("inputs.yaml", inputs),
        (SCHEMA_FILE, ExhibitSpec::schema()),
    ];
    files.into_iter().map(|(name, text)| (name.into(), text.into_bytes())).collect()
}

/// Writes all the files, or none if any is in the way.
pub(crate) fn create(directory: &Path, files: &Files) -> Result<(), Diagnostic> {
    let paths: Vec<_> = files.iter().map(|(name, _)| directory.join(name)).collect();
    // Another year's inputs.csv or filed.yaml would be read as this exhibit's.
    let neighbours =
        paths.iter().filter_map(|path| path.parent()).flat_map(|folder| disk::Folder::at(folder).sources());
    if let Some(taken) = paths.iter().cloned().chain(neighbours).find(|path| path.symlink_metadata().is_ok())
    {
        return Err(Diagnostic::error(format!("{} exists already, so nothing was written", taken.display()))
            .help("name a new or empty folder"));
    }
    for (done, (path, (_, bytes))) in paths.iter().zip(files).enumerate() {
        let folder = path.parent().unwrap_or(directory);
        let written =
            std::fs::create_dir_all(folder).map_err(|error| disk::failure("make the folder", folder, &error));
        written
            .and_then(|()| disk::write(path, bytes, Existing::Refuse))
            .inspect_err(|_| paths[..done].iter().for_each(|path| _ = std::fs::remove_file(path)))?;
    }
    Ok(())
}

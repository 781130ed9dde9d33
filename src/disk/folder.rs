//! Which files make up an exhibit.

use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::list;
use crate::figures::FileKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Inputs,
    Filed,
}

/// An exhibit file and the place of the files that go with it.
#[derive(Clone, Debug)]
pub(crate) struct Folder {
    pub(crate) exhibit: PathBuf,
    /// What their names start with: nothing beside `exhibit.yaml`, and `small.` beside `small.yaml`.
    prefix: String,
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The files in `directory` with this name before their extension, in any letter case.
fn named(directory: &Path, wanted: &str, is_kind: impl Fn(FileKind) -> bool) -> Vec<PathBuf> {
    let entries = if directory.as_os_str().is_empty() { Path::new(".") } else { directory }
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let paths = entries.map(|entry| directory.join(entry.file_name()));
    let mut found: Vec<_> = paths
        .filter(|path| stem(path).eq_ignore_ascii_case(wanted) && FileKind::of(path).is_ok_and(&is_kind))
        .collect();
    found.sort();
    found
}

fn only(mut found: Vec<PathBuf>, what: &str) -> Result<Option<PathBuf>, Diagnostic> {
    if found.len() > 1 {
        let message = format!(
            "{} both give the {what}, so it is unclear which to use",
            list(found.iter().map(|path| path.display()), "and")
        );
        return Err(Diagnostic::error(message).help("keep one, and rename or move the other"));
    }
    Ok(found.pop())
}

impl Folder {
    /// `path` is a folder with an `exhibit.yaml`, or a single YAML file.
    pub(crate) fn locate(path: &Path) -> Result<Self, Diagnostic> {
        if !path.is_dir() {
            if FileKind::of(path).is_ok_and(|kind| kind != FileKind::Yaml)
                || ["inputs", "filed"].contains(&stem(path).as_str())
                    && Self::locate_in(path.parent().unwrap_or(path)).is_ok()
            {
                return Err(Diagnostic::error(format!("{} holds figures, not an exhibit", path.display()))
                    .help("name the exhibit's folder, and give figures with --inputs"));
            }
            let prefix = Some(stem(path))
                .filter(|stem| !stem.eq_ignore_ascii_case("exhibit"))
                .map_or(String::new(), |stem| stem + ".");
            return Ok(Self { exhibit: path.to_owned(), prefix });
        }
        Self::locate_in(path)
    }

    fn locate_in(directory: &Path) -> Result<Self, Diagnostic> {
        let missing = || {
            Diagnostic::error(format!("the folder {} has no exhibit.yaml", directory.display()))
                .help("name the folder of one exhibit; `tieout new` and `tieout examples` make some")
        };
        let exhibit = only(named(directory, "exhibit", |kind| kind == FileKind::Yaml), "exhibit")?
            .ok_or_else(missing)?;
        Ok(Self { exhibit, prefix: String::new() })
    }

    pub(crate) fn at(directory: &Path) -> Self {
        Self { exhibit: directory.join("exhibit.yaml"), prefix: String::new() }
    }

    pub(crate) fn directory(&self) -> &Path {
        self.exhibit.parent().unwrap_or(Path::new(""))
    }

    fn stem_of(&self, holds: Holds) -> String {
        format!("{}{}", self.prefix, if holds == Holds::Inputs { "inputs" } else { "filed" })
    }

    /// Where a new file of this kind goes.
    pub(crate) fn yaml(&self, holds: Holds) -> PathBuf {
        self.directory().join(self.stem_of(holds) + ".yaml")
    }

    pub(crate) fn all(&self, holds: Holds) -> Vec<PathBuf> {
        let mut found = named(self.directory(), &self.stem_of(holds), |_| true);
        found.retain(|path| !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")));
        found
    }

    pub(crate) fn find(&self, holds: Holds) -> Result<Option<PathBuf>, Diagnostic> {
        only(self.all(holds), if holds == Holds::Inputs { "inputs" } else { "filed figures" })
    }

    /// Every file that the exhibit is read from.
    pub(crate) fn sources(&self) -> Vec<PathBuf> {
        [vec![self.exhibit.clone()], self.all(Holds::Inputs), self.all(Holds::Filed)].concat()
    }
}

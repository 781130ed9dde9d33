//! Which files make up an exhibit.

use std::path::{Path, PathBuf};

use super::{Existing, Unsaved, is_same_file, write};
use crate::diagnostic::words::list;
use crate::diagnostic::{Diagnostic, DiagnosticKind, SourceFile};
use crate::figures::FileKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Inputs,
    Filed,
}

impl Holds {
    /// The name of its file.
    fn word(self) -> &'static str {
        if self == Self::Inputs { "inputs" } else { "filed" }
    }

    pub(crate) fn words(self) -> &'static str {
        if self == Self::Inputs { "inputs" } else { "filed figures" }
    }
}

/// The endings of backups, documents and scripts, which nobody expects to be read for figures.
const NO_FIGURES: [&str; 15] =
    ["bak", "old", "orig", "tmp", "swp", "md", "pdf", "html", "doc", "docx", "png", "py", "r", "sas", "log"];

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

/// What `directory` holds, in order.
pub(crate) fn files(directory: &Path) -> Vec<PathBuf> {
    let entries = if directory.as_os_str().is_empty() { Path::new(".") } else { directory }.read_dir();
    let mut paths: Vec<_> =
        entries.into_iter().flatten().flatten().map(|entry| directory.join(entry.file_name())).collect();
    paths.sort();
    paths
}

/// The files in `directory` with this name before their extension, in any letter case.
fn named(directory: &Path, wanted: &str, is_kind: impl Fn(FileKind) -> bool) -> Vec<PathBuf> {
    let mut found = files(directory);
    found.retain(|path| stem(path).eq_ignore_ascii_case(wanted) && FileKind::of(path).is_ok_and(&is_kind));
    found
}

/// Whether it is a kind of workbook that is often kept beside the xlsx or CSV file made from it.
pub(crate) fn is_second_choice(path: &Path) -> bool {
    let is_current =
        |ending: &std::ffi::OsStr| ["xlsx", "xlsm"].iter().any(|own| ending.eq_ignore_ascii_case(own));
    FileKind::of(path).is_ok_and(|kind| kind == FileKind::Workbook)
        && !path.extension().is_some_and(is_current)
}

fn only(mut found: Vec<PathBuf>, what: &str) -> Result<Option<PathBuf>, Diagnostic> {
    if found.len() > 1 {
        let message = format!(
            "{} both give the {what}, so it is unclear which to use",
            list(found.iter().map(|path| path.display()), "and")
        );
        return Err(Diagnostic::error(message)
            .of_kind(DiagnosticKind::File)
            .help("keep one, and rename or move the other"));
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
                    .of_kind(DiagnosticKind::File)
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
                .of_kind(DiagnosticKind::File)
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
        format!("{}{}", self.prefix, holds.word())
    }

    /// Where a new file of this kind goes.
    pub(crate) fn yaml(&self, holds: Holds) -> PathBuf {
        self.directory().join(self.stem_of(holds) + ".yaml")
    }

    /// The files that could be read as this kind.
    pub(crate) fn all(&self, holds: Holds) -> Vec<PathBuf> {
        let mut found = named(self.directory(), &self.stem_of(holds), |_| true);
        found.retain(|path| !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")));
        found
    }

    pub(crate) fn find(&self, holds: Holds) -> Result<Option<PathBuf>, Diagnostic> {
        let mut found = self.all(holds);
        if found.iter().any(|path| !is_second_choice(path)) {
            found.retain(|path| !is_second_choice(path));
        }
        only(found, holds.words())
    }

    /// A warning for each file that looks as if it held this kind, and is not read. `also` are read besides.
    pub(crate) fn look_alikes(&self, holds: Holds, also: &[PathBuf]) -> Vec<Diagnostic> {
        let Ok(chosen) = self.find(holds) else { return Vec::new() };
        let (prefix, files) = (self.prefix.to_lowercase(), files(self.directory()));
        // Beside one `small.yaml`, a plain `inputs.csv` can be meant for nothing else.
        let is_alone = || !files.iter().any(|path| stem(path).eq_ignore_ascii_case("exhibit"));
        let is_alike = |path: &&PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let name = name.strip_prefix("copy of ").unwrap_or(&name);
            let own = name.strip_prefix(if prefix.is_empty() { "exhibit." } else { &prefix });
            let is_bare = prefix.is_empty() || chosen.is_none() && also.is_empty() && is_alone();
            let rest = own
                .or(is_bare.then_some(name))
                .and_then(|name| name.strip_prefix(holds.word().trim_end_matches('s')));
            let Some(rest) = rest.map(|rest| rest.strip_prefix('s').unwrap_or(rest)) else { return false };
            let (suffix, endings) = rest.split_once('.').unwrap_or((rest, ""));
            let is_copy = suffix
                .split([' ', '-', '_', '(', ')'])
                .all(|word| word.is_empty() || word == "copy" || word.len() == 1 && suffix.contains('('));
            let is_backup =
                name.ends_with('~') || NO_FIGURES.contains(&endings.rsplit('.').next().unwrap_or_default());
            // Beside a file that is read, `inputs-high.csv` is a scenario.
            let is_variant = (prefix.is_empty() || own.is_some())
                && chosen.is_none()
                && also.is_empty()
                && !suffix.starts_with(char::is_alphabetic)
                && FileKind::of(path).is_ok();
            !is_backup && (is_copy || is_variant)
        };
        let is_read = |path: &&PathBuf| {
            chosen.iter().chain(also).chain([&self.exhibit]).any(|read| is_same_file(read, path))
        };
        let warning = |path: &PathBuf| {
            let hint = match &chosen {
                Some(chosen) => {
                    format!("{} is read instead; rename or move one of the two", chosen.display())
                }
                None => format!(
                    "to have it read, name it {}.yaml, .csv, .tsv or .xlsx, as its contents are",
                    self.stem_of(holds)
                ),
            };
            Diagnostic::warning(format!(
                "this file looks like the exhibit's {}, but is not read",
                holds.words()
            ))
            .at(SourceFile::new(path.display().to_string(), "").whole())
            .of_kind(DiagnosticKind::File)
            .help(hint)
        };
        files.iter().filter(is_alike).filter(|path| path.is_file() && !is_read(path)).map(warning).collect()
    }

    /// Writes a new inputs file, and gives the names under which the old ones are kept.
    pub(crate) fn replace_inputs(&self, path: &Path, bytes: &[u8]) -> Result<Vec<PathBuf>, Diagnostic> {
        let old = self.all(Holds::Inputs);
        let beside = |path: &Path| Path::new(".").join(path).parent().map(Path::to_owned).unwrap_or_default();
        let is_text = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("txt"));
        if is_text
            || !stem(path).eq_ignore_ascii_case(&self.stem_of(Holds::Inputs))
            || !is_same_file(&beside(path), &beside(&self.exhibit))
        {
            let hint = format!(
                "name it like {}, or leave --replace out",
                self.yaml(Holds::Inputs).with_extension("xlsx").display()
            );
            return Err(Diagnostic::error(format!(
                "{} would not be read as the exhibit's inputs",
                path.display()
            ))
            .help(hint));
        }
        write(path, bytes, Existing::Refuse)?;
        let set_aside = |old: &PathBuf| {
            let mut kept = old.with_added_extension("bak");
            while kept.symlink_metadata().is_ok() {
                kept.add_extension("bak");
            }
            std::fs::rename(old, &kept).map(|()| kept).map_err(|error| super::failure("rename", old, &error))
        };
        old.iter().map(set_aside).collect::<Result<_, _>>().inspect_err(|_| {
            if old.iter().all(|old| old.exists()) {
                _ = std::fs::remove_file(path);
            }
        })
    }

    /// Every file that the exhibit is read from.
    pub(crate) fn sources(&self) -> Vec<PathBuf> {
        [vec![self.exhibit.clone()], self.all(Holds::Inputs), self.all(Holds::Filed)].concat()
    }
}

/// The exhibit whose own inputs or filed figures a file would be, going by its name.
pub(crate) fn exhibit_of(path: &Path, files: &Unsaved) -> Option<(PathBuf, Holds)> {
    let stem = stem(path);
    let (name, word) = stem.rsplit_once('.').unwrap_or(("exhibit", &stem));
    let holds =
        [Holds::Inputs, Holds::Filed].into_iter().find(|holds| word.eq_ignore_ascii_case(holds.word()))?;
    let saved = named(path.parent()?, name, |kind| kind == FileKind::Yaml).pop();
    let unsaved = || Some(path.with_file_name(format!("{name}.yaml"))).filter(|path| files.has(path));
    Some((saved.or_else(unsaved)?, holds))
}

//! Files that are held in memory, and read as if they were saved.

use std::path::{Path, PathBuf};

use crate::diagnostic::words::list;
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind, Error, Messages};
use crate::disk::{Exhibit, Folder, Holds, Unsaved};
use crate::figures::{FigureFile, FileKind, Filed, Inputs, Layer};
use crate::limits;
use crate::source::{Files, Text, beside};

fn within_limit<'b>(name: &str, bytes: &'b [u8]) -> Built<&'b [u8]> {
    let message = || format!("{name} is too large: the limit is {} MB", limits::FILE_BYTES >> 20);
    (bytes.len() as u64 <= limits::FILE_BYTES)
        .then_some(bytes)
        .ok_or_else(|| Diagnostic::error(message()).of_kind(DiagnosticKind::File))
}

fn figure_file(name: &str, bytes: &[u8]) -> Built<FigureFile> {
    let kind = FileKind::of(Path::new(name)).map_err(|error| error.of_kind(DiagnosticKind::File))?;
    Ok(FigureFile { name: name.to_owned(), kind, bytes: within_limit(name, bytes)?.to_vec() })
}

impl Exhibit {
    /// As [`open`](Self::open), with other contents for some of its files. Each goes by the name that the
    /// exhibit has for it, such as `triangle.csv`, and need not exist. One that is never read is an error.
    pub fn open_with(path: impl AsRef<Path>, files: &[(&str, &[u8])]) -> Result<Self, Error> {
        let name = Folder::locate(path.as_ref())?.exhibit.display().to_string();
        Self::with_files(&name, files, |unsaved, messages| Self::load_from(unsaved, path.as_ref(), messages))
    }

    /// As [`from_yaml`](Self::from_yaml), with the contents of data files that it names.
    pub fn from_yaml_with(name: &str, yaml: &str, files: &[(&str, &[u8])]) -> Result<Self, Error> {
        let bytes = within_limit(name, yaml.as_bytes())?.to_vec();
        Self::with_files(name, files, |unsaved, messages| Self::compile_from(unsaved, name, bytes, messages))
    }

    fn with_files(
        exhibit: &str,
        files: &[(&str, &[u8])],
        load: impl FnOnce(&Unsaved, &mut Messages) -> Option<Self>,
    ) -> Result<Self, Error> {
        let (mut unsaved, path) = (Unsaved::default(), |name| beside(&Text::argument(exhibit, name)));
        for &(name, bytes) in files {
            unsaved.set(&path(name), within_limit(name, bytes)?);
        }
        let loaded = Self::strictly(|messages| load(&unsaved, messages))?;
        // A misspelt name would otherwise give the saved file's figures, and look right.
        let read = loaded.files_read();
        let is_read = |name| read.iter().any(|file| unsaved.identity(file) == unsaved.identity(&path(name)));
        let Some((unread, _)) = files.iter().find(|(name, _)| !is_read(name)) else { return Ok(loaded) };
        let folder = Path::new(exhibit).parent().unwrap_or(Path::new(""));
        let names = read.iter().map(|file| file.strip_prefix(folder).unwrap_or(file).display());
        Err(Diagnostic::error(format!("the exhibit reads no file called {unread}"))
            .of_kind(DiagnosticKind::File)
            .help_if((!read.is_empty()).then(|| format!("it reads {}", list(names, "and"))))
            .into())
    }

    /// Its data files, inputs and filed figures, and all the files of the exhibits that it uses.
    fn files_read(&self) -> Vec<PathBuf> {
        let own = |exhibit: &Self| {
            let data = exhibit.plan.model.data.iter().map(|data| PathBuf::from(&data.file.name));
            let figures = [Holds::Inputs, Holds::Filed].map(|holds| exhibit.own_file(holds).ok().flatten());
            data.chain(figures.into_iter().flatten()).collect::<Vec<_>>()
        };
        let used = self.used().flat_map(|(_, used)| [vec![used.plan.file.name.clone().into()], own(&used)]);
        own(self).into_iter().chain(used.flatten()).collect()
    }

    /// As [`read_filed`](Self::read_filed), from a file's contents. The ending of `name` gives their kind.
    pub fn read_filed_bytes(&self, name: &str, bytes: &[u8]) -> Result<Filed, Error> {
        let (file, mut messages) = (figure_file(name, bytes)?, Messages::default());
        let filed =
            messages.within(DiagnosticKind::Figures, |messages| Filed::read(&self.plan, file, messages));
        Ok(Filed { warnings: messages.finish()?, ..filed })
    }
}

impl Inputs {
    /// As [`read`](Self::read), from a file's contents. The ending of `name` gives their kind.
    pub fn read_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<&mut Self, Error> {
        let file = figure_file(name, bytes)?;
        self.attempt(|inputs, messages| {
            messages.within(DiagnosticKind::Figures, |messages| inputs.add_file(file, Layer::Over, messages));
        })
    }
}

//! A compiled exhibit, and the way to the files beside it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Folder, Holds, Unsaved, is_same_file, read_figures};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Error, Location, Messages};
use crate::eval::Results;
use crate::figures::{Account, Filed, Inputs, Layer, Provenance, Purpose};
use crate::plan::{Linked, Plan};
use crate::source::Files;
use crate::source::decode::decode;

/// An exhibit's layout and formulas, compiled once. It is cheap to clone, and to share among threads.
#[derive(Clone, Debug)]
pub struct Exhibit {
    pub(crate) plan: Arc<Plan>,
    pub(crate) folder: Option<Folder>,
    warnings: Vec<Diagnostic>,
    /// Through which it reads the files beside it.
    files: Unsaved,
}

impl Exhibit {
    /// Opens a folder that holds `exhibit.yaml`, or a single YAML file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::strictly(|messages| Self::load(path.as_ref(), messages))
    }

    /// Compiles an exhibit from YAML text. `name` stands for its file: in messages, and as the place
    /// from which any files that it names are found.
    pub fn from_yaml(name: &str, yaml: &str) -> Result<Self, Error> {
        if yaml.len() as u64 > crate::limits::FILE_BYTES {
            return Err(Diagnostic::error(format!(
                "{name} is too large: the limit is {} MB",
                crate::limits::FILE_BYTES >> 20
            ))
            .into());
        }
        Self::strictly(|messages| Self::compile(name, yaml.into(), messages))
    }

    pub(crate) fn strictly(load: impl FnOnce(&mut Messages) -> Option<Self>) -> Result<Self, Error> {
        let mut messages = Messages::default();
        match load(&mut messages) {
            Some(exhibit) => Ok(Self { warnings: messages.finish()?, ..exhibit }),
            None => Err(messages.into_error()),
        }
    }

    /// Loads what it can past mistakes, so that those in the inputs are found in the same run.
    pub(crate) fn load(path: &Path, messages: &mut Messages) -> Option<Self> {
        Self::load_from(&Unsaved::default(), path, messages)
    }

    pub(crate) fn load_from(files: &Unsaved, path: &Path, messages: &mut Messages) -> Option<Self> {
        let folder = messages.keep(Folder::locate(path))?;
        let bytes = messages.keep(files.read(&folder.exhibit))?;
        let exhibit = Self::compile_from(files, &folder.exhibit.display().to_string(), bytes, messages)?;
        Some(Self { folder: Some(folder), ..exhibit })
    }

    pub(crate) fn compile(name: &str, bytes: Vec<u8>, messages: &mut Messages) -> Option<Self> {
        Self::compile_from(&Unsaved::default(), name, bytes, messages)
    }

    pub(crate) fn compile_from(
        files: &Unsaved,
        name: &str,
        bytes: Vec<u8>,
        messages: &mut Messages,
    ) -> Option<Self> {
        let file = decode(name, bytes, messages);
        let plan =
            messages.within(DiagnosticKind::Layout, |messages| Plan::compile(file, files, messages))?;
        Some(Self { plan: Arc::new(plan), folder: None, warnings: Vec::new(), files: files.clone() })
    }

    /// `laid_over` are the files that will be read next.
    pub(crate) fn own_inputs(&self, laid_over: &[PathBuf], messages: &mut Messages) -> Inputs {
        messages.within(DiagnosticKind::Figures, |messages| {
            let mut inputs = Inputs::of_exhibit(&self.plan, messages);
            for (linked, used) in self.used() {
                inputs.add_used(
                    linked,
                    used.add_own_file(Inputs::of_exhibit(&used.plan, messages), &[], messages),
                );
            }
            self.add_own_file(inputs, laid_over, messages)
        })
    }

    /// The exhibits that it uses, directly or through others.
    pub(crate) fn used(&self) -> impl Iterator<Item = (&Linked, Self)> {
        self.plan.linked.iter().map(|linked| {
            let folder = Folder::locate(Path::new(&linked.plan.file.name)).ok();
            (
                linked,
                Self {
                    plan: Arc::clone(&linked.plan),
                    folder,
                    warnings: Vec::new(),
                    files: self.files.clone(),
                },
            )
        })
    }

    fn add_own_file(&self, mut inputs: Inputs, laid_over: &[PathBuf], messages: &mut Messages) -> Inputs {
        let data = self.plan.model.data.iter().map(|data| PathBuf::from(&data.file.name));
        messages.extend(self.look_alikes(Holds::Inputs, &data.chain(laid_over.to_vec()).collect::<Vec<_>>()));
        match messages.keep(self.own_file(Holds::Inputs)) {
            Some(Some(path)) => inputs.add_from(&self.files, &path, Layer::Own, messages),
            Some(None) => {}
            None => inputs.is_unsure = true,
        }
        inputs
    }

    pub(crate) fn look_alikes(&self, holds: Holds, also: &[PathBuf]) -> Vec<Diagnostic> {
        self.folder.as_ref().map(|folder| folder.look_alikes(holds, also)).unwrap_or_default()
    }

    /// The file of this kind beside the exhibit.
    pub(crate) fn own_file(&self, holds: Holds) -> Result<Option<PathBuf>, Diagnostic> {
        let Some(folder) = &self.folder else { return Ok(None) };
        Ok(folder.find(holds)?.or_else(|| Some(folder.yaml(holds)).filter(|path| self.files.has(path))))
    }

    /// The exhibit's own inputs: the `value`s in its file, and the inputs file beside it.
    pub fn inputs(&self) -> Result<Inputs, Error> {
        let mut messages = Messages::default();
        messages.extend(self.warnings.iter().cloned());
        let inputs = self.own_inputs(&[], &mut messages);
        Ok(Inputs { warnings: messages.finish()?, ..inputs })
    }

    /// Evaluates the exhibit with its own inputs.
    pub fn evaluate(&self) -> Result<Results, Error> {
        self.inputs()?.into_results(crate::eval::Missing::Refuse, Messages::default())
    }

    /// The filed figures beside the exhibit, if it has any. Printed ones include those of the exhibits that it uses.
    pub fn filed(&self) -> Result<Option<Filed>, Error> {
        let mut filed = self.own_file(Holds::Filed)?.map(|path| self.read_filed(path)).transpose()?;
        filed.iter_mut().for_each(|filed| filed.warnings.extend(self.look_alikes(Holds::Filed, &[])));
        // Frozen figures say whether anything has changed, which is another question than the print's.
        for filed in filed.iter_mut().filter(|filed| filed.provenance == Provenance::Printed) {
            for (linked, used) in self.used() {
                let theirs = used.own_file(Holds::Filed)?.map(|path| used.read_filed(path)).transpose()?;
                theirs
                    .into_iter()
                    .filter(|theirs| theirs.provenance == Provenance::Printed)
                    .for_each(|theirs| filed.add_used(linked, theirs));
            }
        }
        Ok(filed)
    }

    /// Reads filed figures from a YAML, CSV or TSV file, or a workbook.
    pub fn read_filed(&self, path: impl AsRef<Path>) -> Result<Filed, Error> {
        let mut messages = Messages::default();
        let file = self.files.figures(path.as_ref())?;
        let filed =
            messages.within(DiagnosticKind::Figures, |messages| Filed::read(&self.plan, file, messages));
        Ok(Filed { warnings: messages.finish()?, ..filed })
    }

    /// Reads a file as inputs, and says what became of each of its cells. Mistakes inside the file
    /// are no error here: they are in [`Account::diagnostics`].
    pub fn account_for_inputs(&self, path: impl AsRef<Path>) -> Result<Account, Error> {
        let mut data = self.plan.model.data.iter();
        Ok(match data.find(|data| is_same_file(Path::new(&data.file.name), path.as_ref())) {
            Some(data) => Account::of_data(&self.plan.model, data),
            None => Account::of(&self.plan.model, read_figures(path.as_ref())?, Purpose::Inputs),
        })
    }

    /// The same for a file of filed figures.
    pub fn account_for_filed(&self, path: impl AsRef<Path>) -> Result<Account, Error> {
        Ok(Account::of(&self.plan.model, read_figures(path.as_ref())?, Purpose::Filed))
    }
}

impl Inputs {
    /// Lays the figures of a YAML, CSV or TSV file, or a workbook, over these, as `--inputs` does.
    pub fn read(&mut self, path: impl AsRef<Path>) -> Result<&mut Self, Error> {
        self.attempt(|inputs, messages| {
            // What was said of this file so far, such as that it is not read, no longer holds.
            let is_about_it = |at: Location| is_same_file(Path::new(&at.file), path.as_ref());
            inputs.warnings.retain(|warning| !warning.location().is_some_and(is_about_it));
            inputs.add_path(path.as_ref(), Layer::Over, messages);
        })
    }

    pub(crate) fn add_path(&mut self, path: &Path, layer: Layer, messages: &mut Messages) {
        self.add_from(&Unsaved::default(), path, layer, messages);
    }

    fn add_from(&mut self, files: &Unsaved, path: &Path, layer: Layer, messages: &mut Messages) {
        match messages.keep(files.figures(path)) {
            Some(file) => {
                messages.within(DiagnosticKind::Figures, |messages| self.add_file(file, layer, messages))
            }
            None => self.is_unsure = true,
        }
    }
}

//! Writes an exhibit to a file whose ending gives the kind.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Error};
use crate::disk::{self, Existing, Folder};
use crate::eval::Results;
use crate::figures::Filed;

/// Whether a PDF ends with the record: the tie-out, the params and each source file's hash.
/// A web page and a workbook always have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record {
    /// Only the pages to file.
    #[default]
    Omitted,
    /// The pages, and then the record.
    Included,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Page,
    Pdf,
    Workbook,
}

impl Kind {
    fn of(path: &Path) -> Result<Self, Diagnostic> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("html" | "htm") => Ok(Self::Page),
            Some("pdf") => Ok(Self::Pdf),
            Some("xlsx") => Ok(Self::Workbook),
            _ => Err(Diagnostic::error(format!("{} must end in .pdf, .html or .xlsx", path.display()))
                .of_kind(DiagnosticKind::File)
                .help("for CSV, use `run --format csv`")),
        }
    }
}

impl Results {
    /// Writes a `.pdf`, `.html` or `.xlsx` file, as `tieout export` does: whole or not at all, and never
    /// over a file that the exhibit is read from. It gives the warnings, such as that it does not tie out.
    pub fn export(
        &self,
        path: impl AsRef<Path>,
        filed: Option<&Filed>,
        record: Record,
    ) -> Result<Vec<Diagnostic>, Error> {
        let (path, kind) = (path.as_ref(), Kind::of(path.as_ref())?);
        let read = self.inputs.files.iter().chain(filed.map(|filed| &filed.file));
        let folder = Folder::locate(Path::new(&self.plan().file.name)).ok();
        disk::guard(folder.as_ref(), read.map(|file| PathBuf::from(&file.name)), path)?;
        let filed = filed.filter(|filed| filed.has_results());
        let (bytes, mut warnings) = match kind {
            Kind::Page => (self.to_html(filed)?.into_bytes(), Vec::new()),
            Kind::Pdf if record == Record::Included => (self.to_pdf_with_record(filed)?, Vec::new()),
            Kind::Pdf => (self.to_pdf()?, Vec::new()),
            Kind::Workbook => self.to_xlsx(filed).map(|workbook| (workbook.bytes, workbook.warnings))?,
        };
        if filed.map(|filed| self.check(filed)).transpose()?.is_some_and(|check| !check.passed) {
            let is_said = kind != Kind::Pdf || record == Record::Included;
            let message = format!(
                "the exhibit does not tie out{}",
                if is_said { ", and the export says so" } else { "" }
            );
            warnings.push(
                Diagnostic::warning(message)
                    .of_kind(DiagnosticKind::TieOut)
                    .help("`tieout check` says where"),
            );
        }
        disk::write(path, &bytes, Existing::Replace)?;
        Ok(warnings)
    }
}

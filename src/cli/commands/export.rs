//! `export`.

use super::{filed_figures, guard_sources, typed};
use crate::cli::args::Export;
use crate::cli::console::{Console, Outcome};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::count;
use crate::disk::{self, Existing};
use crate::eval::Missing;

pub(in crate::cli) fn export(args: &Export, console: &mut Console) -> Outcome {
    enum Kind {
        Page,
        Workbook,
    }
    let kind = match args.output.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref()
    {
        Some("html" | "htm") => Kind::Page,
        Some("xlsx") => Kind::Workbook,
        _ => {
            let hint = "for a PDF, print the .html file from a browser; for CSV, use `run --format csv`";
            return Err(Diagnostic::error(format!("{} must end in .html or .xlsx", args.output.display()))
                .help(hint)
                .into());
        }
    };
    guard_sources(&args.output, &args.source, args.filed.as_ref())?;
    let loaded = args.source.layers.load(&args.source.path)?;
    let exhibit = loaded.exhibit.clone();
    let results = loaded.evaluate(Missing::Refuse)?;
    let filed = filed_figures(&exhibit, args.filed.as_deref())?.filter(|filed| filed.has_results());
    let bytes = match kind {
        Kind::Page => results.to_html(filed.as_ref())?.into_bytes(),
        Kind::Workbook => {
            results.to_xlsx(filed.as_ref()).inspect(|workbook| console.report(&workbook.warnings))?.bytes
        }
    };
    disk::write(&args.output, &bytes, Existing::Replace)?;
    console.print(&format!("Wrote {}\n", typed(&args.output)));
    if let Some(check) = filed.map(|filed| results.check(&filed)).transpose()?.filter(|check| !check.passed) {
        let message = format!(
            "the exhibit does not tie out, and the export says so: an error starts at {}",
            count(check.summary.differs, "figure")
        );
        console.report(&[Diagnostic::warning(message).help("`tieout check` lists them")]);
    }
    Ok(console.keep(results))
}

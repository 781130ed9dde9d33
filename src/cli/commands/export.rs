//! `export`.

use super::{filed_figures, guard_sources, typed};
use crate::cli::args::Export;
use crate::cli::console::{Console, Outcome};
use crate::eval::Missing;
use crate::library::Record;

pub(in crate::cli) fn export(args: &Export, console: &mut Console) -> Outcome {
    guard_sources(&args.output, &args.source, args.filed.as_ref())?;
    let loaded = args.source.layers.load(&args.source.path)?;
    let exhibit = loaded.exhibit.clone();
    let results = loaded.evaluate(Missing::Refuse)?.printing(args.printing.formulas());
    let filed = filed_figures(&exhibit, args.filed.as_deref())?;
    let record = if args.record { Record::Included } else { Record::Omitted };
    console.report(&results.export(&args.output, filed.as_ref(), record)?);
    console.print(&format!("Wrote {}\n", typed(&args.output)));
    Ok(console.keep(results))
}

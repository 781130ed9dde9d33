//! `sweep`: runs scenarios on all cores, a batch at a time, and prints their rows in order.

use rayon::prelude::*;

use super::scenarios::{Scenario, Scenarios};
use crate::cli::args::{self, SweepFormat};
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::Loaded;
use crate::diagnostic::words::{count, thousands};
use crate::diagnostic::{Diagnostic, Error};
use crate::render::csv;
use crate::source::Text;
use crate::value::Value;
use crate::whatif::{Runner, Sweep};

/// Scenarios that one thread takes at a time, and how many such shares each thread gets in a batch.
const SHARE: usize = 64;
const SHARES: usize = 32;

struct Printer<'a> {
    format: SweepFormat,
    headings: &'a [String],
    shown: &'a [String],
}

/// A scenario's row: its own fields, and its shown values or why it has none.
type Row<'s> = (&'s [String], Result<Vec<Value>, String>);

impl Printer<'_> {
    fn opening(&self) -> String {
        match self.format {
            SweepFormat::Csv => csv::table(
                b',',
                [self
                    .headings
                    .iter()
                    .map(String::as_str)
                    .chain(["error"])
                    .chain(self.shown.iter().map(String::as_str))
                    .map(csv::text)],
            ),
            SweepFormat::Json => "{\"scenarios\": [".to_owned(),
        }
    }

    /// In JSON each row starts with a comma, which the very first must lose.
    fn rows(&self, rows: &[Row<'_>]) -> String {
        let csv_row = |(fields, outcome): &Row<'_>| {
            let own = fields.iter().map(|field| {
                if field.parse::<rust_decimal::Decimal>().is_ok() { field.clone() } else { csv::text(field) }
            });
            let shown = (0..self.shown.len())
                .map(|index| outcome.as_ref().map_or(String::new(), |values| values[index].to_string()));
            own.chain([outcome.as_ref().err().map(csv::text).unwrap_or_default()])
                .chain(shown)
                .collect::<Vec<_>>()
        };
        let json_row = |(fields, outcome): &Row<'_>| {
            let given: indexmap::IndexMap<_, _> = self.headings.iter().zip(*fields).collect();
            let shown = outcome
                .as_ref()
                .ok()
                .map(|values| self.shown.iter().zip(values).collect::<indexmap::IndexMap<_, _>>());
            format!(
                ",\n  {}",
                serde_json::json!({ "given": given, "shown": shown, "error": outcome.as_ref().err() })
            )
        };
        match self.format {
            SweepFormat::Csv => csv::table(b',', rows.iter().map(csv_row)),
            SweepFormat::Json => rows.iter().map(json_row).collect(),
        }
    }
}

fn one_line(error: &Error) -> String {
    let errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
    let describe = |error: &Diagnostic| {
        if error.details().is_empty() {
            error.message().to_owned()
        } else {
            format!("{} ({})", error.message(), error.details().join("; "))
        }
    };
    errors.map(describe).collect::<Vec<_>>().join("; ")
}

pub(in crate::cli) fn sweep(args: &args::Sweep, console: &mut Console) -> Outcome {
    let Loaded { inputs, mut messages, .. } = args.source.layers.load(&args.source.path)?;
    let scenarios = match &args.scenarios {
        Some(path) => Scenarios::from_file(path, &inputs.plan, &mut messages),
        None => Scenarios::from_grid(&args.vary, &mut messages),
    };
    let Some(Scenarios { headings, varied, total, mut rows }) = scenarios else {
        return Err(messages.into_error());
    };
    let sweep = Sweep::new(
        inputs,
        &varied,
        args.show.iter().map(|text| Text::argument("--show", text)).collect(),
        messages,
    )?;
    console.report(sweep.warnings());

    let printer = Printer { format: args.format, headings: &headings, shown: &args.show };
    let run_share = |runner: &mut Runner<'_>, share: &[Scenario]| {
        let outcome = |scenario: &Scenario| {
            runner
                .run(scenario.values.as_ref().map_err(String::clone)?)
                .map(<[Value]>::to_vec)
                .map_err(|error| one_line(&error))
        };
        let rows: Vec<_> =
            share.iter().map(|scenario| &scenario.fields[..]).zip(share.iter().map(outcome)).collect();
        (printer.rows(&rows), rows.iter().filter(|(_, outcome)| outcome.is_err()).count())
    };
    let progress = super::progress_bar(total, "scenarios");
    let mut next_batch =
        || rows.by_ref().take(SHARE * SHARES * rayon::current_num_threads()).collect::<Vec<_>>();
    let (mut batch, mut done, mut failed) = (next_batch(), 0, 0);
    console.print_data(&printer.opening());
    while !batch.is_empty() && !console.is_closed {
        let run_batch = || batch.par_chunks(SHARE).map_init(|| sweep.runner(), run_share).collect::<Vec<_>>();
        let (next, shares) = rayon::join(&mut next_batch, run_batch);
        let text: String = shares.iter().map(|(text, _)| text.as_str()).collect();
        progress.suspend(|| {
            console.print_data(&text[usize::from(done == 0 && args.format == SweepFormat::Json)..])
        });
        progress.inc(batch.len() as u64);
        (done, failed) =
            (done + batch.len(), failed + shares.iter().map(|(_, failed)| failed).sum::<usize>());
        batch = next;
    }
    progress.finish_and_clear();
    console.print_data(if args.format == SweepFormat::Json { "\n]}\n" } else { "" });
    match failed {
        _ if console.is_closed => Ok(Exit::Fine),
        _ if (done as u64) < total => {
            Err(Diagnostic::error(format!("only {done} of the {total} scenarios could be read")).into())
        }
        0 => Ok(Exit::Fine),
        _ => Err(Diagnostic::error(format!(
            "{} of {} failed; the `error` column says why",
            thousands(failed),
            count(done, "scenario")
        ))
        .into()),
    }
}

//! `run` and `eval`.

use crate::cli::args::{Eval, Format, Run};
use crate::cli::console::{Console, Outcome};
use crate::diagnostic::words::folded;
use crate::diagnostic::{Diagnostic, Messages};
use crate::disk::Exhibit;
use crate::eval::Missing;
use crate::model::{Model, PageId};
use crate::render::{csv, json, text};
use crate::source::Text;

fn page(model: &Model, written: &str) -> Result<PageId, Diagnostic> {
    let is_meant = |page: &PageId| {
        (page.index() + 1).to_string() == written
            || model[*page].name.as_deref().is_some_and(|name| folded(name) == folded(written))
    };
    model
        .page_named(written)
        .or_else(|| model.all_pages().find(is_meant))
        .ok_or_else(|| model.unknown_page(written).at(&Text::argument("--page", written)))
}

pub(in crate::cli) fn run(args: &Run, console: &mut Console) -> Outcome {
    let results = args.source.layers.load(&args.source.path)?.evaluate(if args.partial {
        Missing::Allow
    } else {
        Missing::Refuse
    })?;
    let results = results.printing(args.printing.formulas());
    let chosen =
        args.page.iter().map(|written| page(results.model(), written)).collect::<Result<Vec<_>, _>>()?;
    let pages: Vec<_> = if chosen.is_empty() {
        results.model().page_ids().collect()
    } else {
        results.model().all_pages().filter(|page| chosen.contains(page)).collect()
    };
    match args.format {
        Format::Text => console.print(&text::exhibit(&results, &pages)),
        Format::Json => console.print_data(&json::pretty(&json::Exhibit::of(&results, &pages))),
        Format::Csv => console.print_data(&csv::exhibit(&results, &pages)),
    }
    Ok(console.keep(results))
}

pub(in crate::cli) fn eval(args: &Eval, console: &mut Console) -> Outcome {
    let loaded = match args.path.to_str() {
        Some("-") => args.layers.lay_over(Exhibit::from_yaml("-", "lines: []")?, Messages::default()),
        _ => args.layers.load(&args.path)?,
    };
    let results = loaded.evaluate(Missing::Refuse)?;
    let mut messages = Messages::default();
    let expressions = args.expressions.iter().map(|expression| expression.trim());
    let values: Vec<_> = expressions
        .filter_map(|expression| {
            Some((
                expression,
                results.expression(&Text::argument("<expression>", expression), &mut messages)?,
            ))
        })
        .collect();
    console.report(&messages.finish()?);
    console.print_data(&match args.format {
        Format::Text => values.iter().map(|(_, value)| format!("{value}\n")).collect(),
        Format::Json => {
            let values: Vec<_> = values
                .iter()
                .map(|(expression, value)| serde_json::json!({ "expression": expression, "value": value }))
                .collect();
            json::pretty(&serde_json::json!({ "values": values }))
        }
        Format::Csv => csv::headed(
            ["expression", "value"],
            values.iter().map(|(expression, value)| [csv::text(expression), value.to_string()]),
        ),
    });
    Ok(console.keep(results))
}

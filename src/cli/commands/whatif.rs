//! `solve` and `sensitivity`.

use super::{number, progress_bar};
use crate::cli::args::{Format, PlainFormat, Sensitivity, Solve};
use crate::cli::console::{Console, Exit, Outcome};
use crate::figures::split_assignment;
use crate::render::{csv, json, text};
use crate::source::Text;
use crate::whatif::{Goal, Moving};

pub(in crate::cli) fn solve(args: &Solve, console: &mut Console) -> Outcome {
    let (target, wanted) = split_assignment(&Text::argument("--target", &args.target))?;
    let mut goal = Goal::new(&args.vary, target.as_str(), number(&wanted)?);
    if let Some(low) = &args.min {
        goal = goal.at_least(number(&Text::argument("--min", low))?);
    }
    if let Some(high) = &args.max {
        goal = goal.at_most(number(&Text::argument("--max", high))?);
    }
    let solution = args.source.layers.load(&args.source.path)?.sound_inputs()?.solve(&goal)?;
    match args.format {
        PlainFormat::Text => console.print(&text::solution(&solution)),
        PlainFormat::Json => console.print_data(&json::pretty(&solution)),
    }
    console.report(&solution.warnings);
    Ok(if solution.solution.is_some() { Exit::Fine } else { Exit::Unmet })
}

pub(in crate::cli) fn sensitivity(args: &Sensitivity, console: &mut Console) -> Outcome {
    let results = args.source.evaluate()?;
    let (step, bar) = (number(&Text::argument("--step", &args.step))?, progress_bar(0, "moves"));
    let progress = |all: usize| {
        bar.set_length(all as u64);
        bar.inc(1);
    };
    let sensitivity = results.ranked(
        &args.reference,
        step,
        if args.by_line { Moving::Lines } else { Moving::Figures },
        &progress,
    );
    bar.finish_and_clear();
    let sensitivity = sensitivity?;
    match args.format {
        Format::Text => console.print(&text::sensitivity(&sensitivity)),
        Format::Json => console.print_data(&json::pretty(&sensitivity)),
        Format::Csv => console.print_data(&csv::sensitivity(&sensitivity)),
    }
    Ok(console.keep(results))
}

//! `renumber`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};
use unicode_width::UnicodeWidthStr;

use super::typed;
use crate::cli::console::{Console, Exit, Outcome};
use crate::diagnostic::words::{count, list, printable};
use crate::disk::Unsaved;
use crate::model::LineId;
use crate::renumber::{Renumbering, Request, Step};
use crate::source::Text;

const USAGE: &str = "tieout renumber <PATH> [OPTIONS] <OLD=NEW...|--make-room <REF>|--close-gaps|--fit-runs>";
const EXAMPLES: &str = "\
Examples:
  tieout renumber 2026 --make-room \"(3)\"
  tieout renumber 2026 --page medical \"(5)=(6)\" \"(6)=(5)\" --dry-run
  tieout renumber 2026 loss_limit=excess_point";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE, group = ArgGroup::new("what").required(true))]
pub(in crate::cli) struct Renumber {
    /// A folder that holds exhibit.yaml, or a single YAML file
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,
    /// A line's number, word or name, and its new one; all are moved at once
    #[arg(value_name = "OLD=NEW", group = "what")]
    moves: Vec<String>,
    /// The page, if not the first; repeat it for pages that share a template
    #[arg(long)]
    page: Vec<String>,
    /// Free a number: at (5) or (3a), it and all later ones go up by one; at (2c), the later letters of 2 do
    #[arg(long, value_name = "REF", group = "what")]
    make_room: Vec<String>,
    /// Number the lines so that no number or letter is skipped
    #[arg(long, group = "what")]
    close_gaps: bool,
    /// Give each run such as (1a)..(1d) one line for each key of its axis, making room for them
    #[arg(long, group = "what")]
    fit_runs: bool,
    /// Another file of figures to rewrite, or an exhibit elsewhere that uses this one; can be repeated
    #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    also: Vec<PathBuf>,
    /// Show the difference, and write nothing
    #[arg(long)]
    dry_run: bool,
}

impl Renumber {
    fn request(&self) -> Request {
        let moves = Step::Move(self.moves.iter().map(|pair| Text::argument("<move>", pair)).collect());
        let rooms = self.make_room.iter().map(|at| Step::MakeRoom(Text::argument("--make-room", at)));
        let whole = [self.close_gaps.then_some(Step::CloseGaps), self.fit_runs.then_some(Step::FitRuns)];
        Request {
            pages: self.page.iter().map(|page| Text::argument("--page", page)).collect(),
            steps: std::iter::once(moves).chain(rooms).chain(whole.into_iter().flatten()).collect(),
            also: self.also.clone(),
        }
    }
}

/// A row for each line that moves: what it was, what it is, and its label.
fn listing(Renumbering { before, moves, .. }: &Renumbering) -> String {
    let model = before.model();
    let label = |line: LineId| before.results.label(line).unwrap_or_default();
    let runs = moves.stretches.iter().filter_map(|run| {
        let (first, last) = (run.lines[0], run.lines[run.lines.len() - 1]);
        let new = format!("{}..{}", moves.id(model, first), moves.end_of(model, run)?);
        Some((first, [format!("{}..{}", model.line_reference(first), model[last].id), new, String::new()]))
    });
    let ids =
        moves.ids.iter().map(|(&line, id)| (line, [model.line_reference(line), id.to_string(), label(line)]));
    let names = moves.names.iter().filter_map(|(&line, name)| {
        Some((line, [model[line].details().name.as_ref()?.to_string(), name.to_string(), label(line)]))
    });
    let mut rows: Vec<_> = runs.chain(ids).chain(names).collect();
    rows.sort_by_key(|(line, _)| *line);
    let widths = [0, 1].map(|column| rows.iter().map(|(_, row)| row[column].width()).max().unwrap_or(0));
    let row = |(_, [old, new, label]): &(LineId, [String; 3])| {
        format!("  {old:0$}  ->  {new:1$}  {label}", widths[0], widths[1], label = printable(label))
    };
    rows.iter().map(|it| row(it).trim_end().to_owned() + "\n").collect()
}

pub(in crate::cli) fn renumber(args: &Renumber, console: &mut Console) -> Outcome {
    let renumbering = Renumbering::plan(&Unsaved::default(), &args.path, &args.request())?;
    if renumbering.moves.is_empty() {
        console.print("No line has to move, so nothing was changed.\n");
        return Ok(Exit::Fine);
    }
    if args.dry_run {
        renumbering.changes.iter().for_each(|change| console.print_data(&change.difference()));
    } else {
        renumbering.write()?;
        console.print(&listing(&renumbering));
    }
    let places = renumbering
        .changes
        .iter()
        .map(|change| format!("{} in {}", count(change.edits.len(), "place"), typed(change.path())));
    let (places, is_same) = (list(places, "and"), renumbering.moves.stretches.is_empty());
    console.print(&match (args.dry_run, is_same) {
        (true, _) => format!("Nothing was written. Without --dry-run, this changes {places}.\n"),
        (false, true) => format!("Changed {places}.\nEvery figure is the same.\n"),
        (false, false) => format!("Changed {places}.\nEach run now has a line for each key.\n"),
    });
    console.report(&renumbering.left);
    Ok(Exit::Fine)
}

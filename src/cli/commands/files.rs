//! The commands that write files: `inputs`, `new`, `freeze` and `examples`.

use std::path::Path;

use super::{existing, guard_sources, typed};
use crate::cli::args::{Freeze, Inputs, New};
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::Layers;
use crate::diagnostic::words::{commas, count, list};
use crate::diagnostic::{Diagnostic, Messages};
use crate::disk::{self, Folder, Holds};
use crate::eval::{Missing, Precision};
use crate::figures::{FileKind, split_assignment};
use crate::render::figure_file;
use crate::scaffold::{self, Carry};
use crate::source::Text;

pub(in crate::cli) fn inputs(args: &Inputs, console: &mut Console) -> Outcome {
    let inputs = args.source.layers.load(&args.source.path)?.sound_inputs()?;
    console.report(&inputs.warnings);
    // Blank or wrong figures are no reason to withhold the file in which to mend them.
    let results = inputs.compute(Precision::AsFiled, &mut Messages::default());
    let Some(output) = &args.output else {
        console.print_data(&String::from_utf8_lossy(&figure_file::inputs(&results, FileKind::Yaml)?));
        return Ok(Exit::Fine);
    };
    guard_sources(output, &args.source, None)?;
    let kind = FileKind::of(output)?;
    if disk::is_second_choice(output) {
        let error = Diagnostic::error(format!(
            "{} is a kind of workbook that is read, but not written",
            output.display()
        ));
        return Err(error.help("end its name in .xlsx").into());
    }
    let bytes = figure_file::inputs(&results, kind)?;
    if args.replace {
        let kept = Folder::locate(&args.source.path)?.replace_inputs(output, &bytes)?;
        let kept: String =
            kept.iter().map(|path| format!(" The old one is kept as {}.", typed(path))).collect();
        console.print(&format!("Wrote {}\nIt is now the exhibit's inputs file.{kept}\n", typed(output)));
        return Ok(Exit::Fine);
    }
    disk::write(output, &bytes, existing(args.force))?;
    let own = Folder::locate(&args.source.path)?.all(Holds::Inputs);
    let (written, others): (Vec<_>, Vec<_>) = own.iter().partition(|path| disk::is_same_file(path, output));
    let next = match (written.is_empty(), others.first()) {
        (true, _) => {
            format!("Edit it, then: tieout run {} --inputs {}", typed(&args.source.path), typed(output))
        }
        (false, Some(other)) => {
            format!("An exhibit has one inputs file, so now delete or rename {}.", typed(other))
        }
        (false, None) => "It is now the exhibit's inputs file.".to_owned(),
    };
    console.print(&format!("Wrote {}\n{next}\n", typed(output)));
    Ok(Exit::Fine)
}

pub(in crate::cli) fn new(args: &New, console: &mut Console) -> Outcome {
    let folder = Folder::at(&args.directory);
    let (directory, exhibit, inputs) =
        (typed(&args.directory), typed(&folder.exhibit), typed(&folder.yaml(Holds::Inputs)));
    let Some(from) = &args.from else {
        scaffold::create(&args.directory, &scaffold::starter())?;
        console.print(&format!("Wrote a starter with made-up figures to {directory}\n\nNext:\n  1. See it: tieout run {directory}\n  2. Edit {exhibit} and {inputs}, with feedback: tieout run {directory} --watch\n"));
        return Ok(Exit::Fine);
    };
    let params = args
        .param
        .iter()
        .map(|text| {
            split_assignment(&Text::argument("--param", text))
                .map_err(|error| error.help("write it like latest=2024"))
        })
        .collect::<Result<Vec<_>, _>>()?;
    let old = Layers::default().load(from)?.evaluate(Missing::Allow)?;
    let rolled = scaffold::roll_forward(
        &old,
        &args.directory,
        &params,
        if args.keep_inputs { Carry::Marked } else { Carry::AsComments },
    )?;
    scaffold::create(&args.directory, &rolled.files)?;

    let kinds = [
        (rolled.blank, "blank"),
        (rolled.carried, "carried"),
        (rolled.rolled, "rolled from last year's other lines"),
    ];
    let counts = list(
        kinds.into_iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!("{count} {kind}")),
        "and",
    );
    let steps = [
        Some(format!("Review {exhibit}: its methods, notes and selections are last year's.")),
        (!rolled.unmoved.is_empty())
            .then(|| format!("Check the params that did not move: {}.", commas(&rolled.unmoved))),
        (rolled.blank > 0).then(|| {
            format!(
                "Fill in {inputs}. To do it in Excel: tieout inputs {directory} -o {} --replace",
                typed(&args.directory.join("inputs.xlsx"))
            )
        }),
        (!rolled.data.is_empty()).then(|| {
            format!(
                "Put this year's figures in {}: last year's are there, marked `carried`.",
                list(rolled.data.iter().map(|path| typed(&args.directory.join(path))), "and")
            )
        }),
        (!rolled.workbooks.is_empty()).then(|| {
            format!(
                "Save this year's data as {}.",
                list(rolled.workbooks.iter().map(|path| typed(&args.directory.join(path))), "and")
            )
        }),
        (rolled.uses > 0).then(|| {
            format!(
                "Point `uses` at this year's exhibits: it still leads to {}.",
                count(rolled.uses, "earlier one")
            )
        }),
        (rolled.selections > 0).then(|| {
            format!(
                "Review {} in {inputs}: keep each with its reason, or delete it.",
                count(rolled.selections, "selection")
            )
        }),
        (rolled.carried > 0)
            .then(|| "Check each carried figure, and delete the word `carried` before it.".to_owned()),
        Some(format!("See how far you are: tieout run {directory} --partial")),
        Some(format!("When it is final: tieout freeze {directory}")),
    ];
    let steps: String = (1..)
        .zip(steps.into_iter().flatten())
        .map(|(number, step)| format!("  {number}. {step}\n"))
        .collect();
    console.print(&format!(
        "Wrote {directory} from {}.\nInputs: {}.\n\nNext:\n{steps}",
        typed(from),
        if counts.is_empty() { "none" } else { &counts }
    ));
    Ok(Exit::Fine)
}

pub(in crate::cli) fn freeze(args: &Freeze, console: &mut Console) -> Outcome {
    let folder = Folder::locate(&args.source.path)?;
    let path = folder.find(Holds::Filed)?.unwrap_or_else(|| folder.yaml(Holds::Filed));
    if FileKind::of(&path)? != FileKind::Yaml {
        return Err(Diagnostic::error(format!("{} holds the filed figures already", path.display()))
            .help("move it away to freeze the results in its place")
            .into());
    }
    let results = args.source.evaluate()?;
    let (text, figures) = scaffold::frozen(&results)?;
    disk::write(&path, text.as_bytes(), existing(args.force)).map_err(|error| {
        if path.exists() && !args.force { error.help("add --force to replace it") } else { error }
    })?;
    console.print(&format!(
        "Froze {} in {}\nFrom now on this says if any has changed: tieout check {}\n",
        count(figures, "figure"),
        typed(&path),
        typed(&args.source.path)
    ));
    if !args.source.layers.0.is_empty() {
        console.report(&[Diagnostic::warning(
            "these results rest on --inputs or --set, so `check` will need the same",
        )]);
    }
    Ok(console.keep(results))
}

pub(in crate::cli) fn examples(directory: &Path, console: &mut Console) -> Outcome {
    let files = scaffold::examples();
    scaffold::create(directory, &files)?;
    let mut years: Vec<_> = files.iter().filter_map(|(path, _)| path.iter().next()).map(Path::new).collect();
    years.dedup();
    let is_year = |name: &&&Path| name.to_str().is_some_and(|name| name.parse::<u32>().is_ok());
    let latest =
        years.iter().rfind(is_year).map_or_else(|| directory.to_owned(), |year| directory.join(year));
    console.print(&format!(
        "Wrote {} to {}\nTry: tieout run {}\n",
        list(years.iter().map(|year| year.display()), "and"),
        typed(directory),
        typed(&latest)
    ));
    Ok(Exit::Fine)
}

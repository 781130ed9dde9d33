//! The commands that write files: `export`, `inputs`, `new`, `freeze` and `examples`.

use std::path::{Path, PathBuf};

use super::filed_figures;
use crate::cli::args::{Export, Freeze, Inputs, New, Source};
use crate::cli::console::{Console, Exit, Outcome};
use crate::cli::layers::Layers;
use crate::diagnostic::words::{commas, count, list, printable};
use crate::diagnostic::{Diagnostic, Messages};
use crate::disk::{self, Existing, Folder, Holds};
use crate::eval::{Missing, Precision};
use crate::figures::{FileKind, split_assignment};
use crate::render::figure_file;
use crate::scaffold::{self, Carry};
use crate::source::Text;

/// A path as it would be typed in a command.
fn typed(path: &Path) -> String {
    let path = printable(&path.display().to_string()).into_owned();
    if path.contains([' ', '(', ')', '&']) { format!("\"{path}\"") } else { path }
}

fn existing(force: bool) -> Existing {
    if force { Existing::Replace } else { Existing::Refuse }
}

/// Refuses to write over a file that the command reads.
fn guard_sources(output: &Path, source: &Source, also: Option<&PathBuf>) -> Result<(), Diagnostic> {
    let mut sources =
        Folder::locate(&source.path)?.sources().into_iter().chain(source.layers.files()).chain(also.cloned());
    if sources.any(|source| disk::is_same_file(&source, output)) {
        return Err(Diagnostic::error(format!(
            "{} is one of the exhibit's sources, which are never overwritten",
            output.display()
        ))
        .help("write to another name"));
    }
    Ok(())
}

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
    disk::write(output, &figure_file::inputs(&results, kind)?, existing(args.force))?;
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
                "Fill in {inputs}. To do it in Excel: tieout inputs {directory} -o {}",
                typed(&args.directory.join("inputs.xlsx"))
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
    let mut years: Vec<_> = files.iter().filter_map(|(path, _)| path.parent()).collect();
    years.dedup();
    let latest = years.last().map_or_else(|| directory.to_owned(), |year| directory.join(year));
    console.print(&format!(
        "Wrote {} to {}\nTry: tieout run {}\n",
        list(years.iter().map(|year| year.display()), "and"),
        typed(directory),
        typed(&latest)
    ));
    Ok(Exit::Fine)
}

//! `read`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::{existing, typed};
use crate::cli::args::PlainFormat;
use crate::cli::console::{Console, Exit, Outcome};
use crate::diagnostic::words::list;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages};
use crate::disk::{self, Exhibit, Folder, Holds};
use crate::eval::Results;
use crate::figures::Inputs;
use crate::filing::{self, Filing, Reading};
use crate::render::text::filing::{self as text, Listing};
use crate::render::{figure_file, json};

#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  tieout read filings/2025 exhibit-12.pdf\n  tieout read filings/2026 filing.pdf --pages 41-46 -o filings/2026 --force"
)]
pub(in crate::cli) struct Read {
    /// The exhibit whose lines to look for
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,
    /// A PDF with a text layer, or its text
    #[arg(value_hint = ValueHint::FilePath)]
    filing: PathBuf,
    /// Write inputs.yaml and filed.yaml into this folder
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Replace those files if they exist
    #[arg(long, requires = "output")]
    force: bool,
    /// Look only at these pages of the filing, such as 41-46
    #[arg(long, value_name = "FIRST-LAST", value_parser = pages)]
    pages: Option<RangeInclusive<u32>>,
    /// Also list every figure that was found, with its place
    #[arg(long)]
    all: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

fn pages(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let pages = first.trim().parse().ok().zip(last.trim().parse().ok()).map(|(first, last)| first..=last);
    pages
        .filter(|pages| *pages.start() > 0 && !pages.is_empty())
        .ok_or("give one page, or the first and the last as in 41-46")
}

/// The files to write. Neither is written unless both can be.
fn outputs(args: &Read, directory: &Path) -> Result<[PathBuf; 2], Diagnostic> {
    let folder = Folder::at(directory);
    let paths = [Holds::Inputs, Holds::Filed].map(|holds| folder.yaml(holds));
    if let Some(path) =
        paths.iter().find(|path| [&args.path, &args.filing].iter().any(|own| disk::is_same_file(own, path)))
    {
        return Err(Diagnostic::error(format!("{} is being read, so it cannot be written", path.display())));
    }
    if let Some(path) = paths.iter().find(|path| path.is_dir()) {
        return Err(Diagnostic::error(format!("cannot write {}: it is a folder", path.display())));
    }
    let present: Vec<_> =
        paths.iter().filter(|path| path.exists() && !args.force).map(|path| path.display()).collect();
    if !present.is_empty() {
        let (verb, them) = if present.len() == 1 { ("exists", "it") } else { ("exist", "them") };
        return Err(Diagnostic::error(format!("{} {verb} already", list(present, "and")))
            .help(format!("choose another folder, or add --force to replace {them}")));
    }
    Ok(paths)
}

/// Gives the command that ties the files out.
fn write(
    args: &Read,
    paths: &[PathBuf; 2],
    bare: &Results,
    reading: &Reading,
    console: &mut Console,
) -> Result<String, Diagnostic> {
    let directory = paths[0].parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(directory)
        .map_err(|error| disk::failure("make the folder", directory, &error))?;
    for (path, text) in paths.iter().zip(figure_file::read(bare, reading)) {
        disk::write(path, text.as_bytes(), existing(args.force))?;
    }
    let (own, mut command) = (Folder::locate(&args.path)?, format!("tieout check {}", typed(&args.path)));
    for ((holds, option), path) in
        [(Holds::Inputs, "--inputs"), (Holds::Filed, "--filed")].into_iter().zip(paths)
    {
        let files = own.all(holds);
        if !files.iter().any(|own| disk::is_same_file(own, path)) {
            command += &format!(" {option} {}", typed(path));
        } else if let Err(twice) = own.find(holds) {
            console.report(&[Diagnostic::warning(twice.message()).help("rename or move the older one")]);
        }
    }
    let has_blanks = reading
        .figures
        .iter()
        .any(|figure| figure.input && figure.value.is_none() && !figure_file::is_kept(bare, figure));
    Ok(command + if has_blanks { " --partial" } else { "" })
}

pub(in crate::cli) fn read(args: &Read, console: &mut Console) -> Outcome {
    let exhibit = Exhibit::open(&args.path)?;
    let of_file = |error: Diagnostic| error.of_kind(DiagnosticKind::File);
    let paths =
        args.output.as_deref().map(|directory| outputs(args, directory)).transpose().map_err(of_file)?;
    let name = args.filing.file_name().unwrap_or(args.filing.as_os_str()).to_string_lossy();
    let filing = Filing::new(&name, disk::read(&args.filing)?, args.pages.clone().unwrap_or(1..=u32::MAX))
        .map_err(of_file)?;

    let of = |exhibit: &Exhibit| Inputs::of_exhibit(&exhibit.plan, &mut Messages::default());
    let mut inputs = of(&exhibit);
    exhibit.used().for_each(|(linked, used)| inputs.add_used(linked, of(&used)));
    let bare = filing::bare(inputs);
    let reading = filing.read(&bare);
    console.report(&reading.warnings);

    let is_found = reading.figures.iter().any(|figure| figure.value.is_some());
    let next = match &paths {
        _ if !is_found => "Nothing is written. Is this the filing of this exhibit?\n".to_owned(),
        Some(paths) => {
            let command = write(args, paths, &bare, &reading, console)?;
            format!("Wrote {} and {}\nNext: {command}\n", typed(&paths[0]), typed(&paths[1]))
        }
        None => "To write them as inputs.yaml and filed.yaml, add -o DIR.\n".to_owned(),
    };
    match args.format {
        PlainFormat::Json => console.print_data(&json::pretty(&reading)),
        PlainFormat::Text => {
            console.print(
                &(text::reading(&bare, &reading, if args.all { Listing::All } else { Listing::Exceptions })
                    + &next),
            );
        }
    }
    Ok(if is_found { Exit::Fine } else { Exit::Unmet })
}

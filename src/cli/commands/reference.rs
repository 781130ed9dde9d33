//! `functions`, `schema` and `completions`.

use clap::CommandFactory;

use crate::cli::args::{Cli, FunctionsFormat};
use crate::cli::console::{Console, Exit, Outcome};
use crate::functions::Function;
use crate::render::{json, text};
use crate::source::spec::ExhibitSpec;

pub(in crate::cli) fn functions(
    name: Option<&str>,
    format: FunctionsFormat,
    console: &mut Console,
) -> Outcome {
    let chosen = name.map(Function::named).transpose()?;
    let listed = chosen.map_or(Function::all(), std::slice::from_ref);
    console.print(&match format {
        FunctionsFormat::Text => chosen.map_or_else(text::functions, text::function),
        FunctionsFormat::Json => json::pretty(&serde_json::json!({ "functions": listed })),
        FunctionsFormat::Markdown => text::functions_page(listed),
    });
    Ok(Exit::Fine)
}

pub(in crate::cli) fn schema(console: &mut Console) -> Exit {
    console.print_data(&ExhibitSpec::schema());
    Exit::Fine
}

pub(in crate::cli) fn completions(shell: clap_complete::Shell, console: &mut Console) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tieout", &mut script);
    console.print_data(&String::from_utf8_lossy(&script));
    Exit::Fine
}

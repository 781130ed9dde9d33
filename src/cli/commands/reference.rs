//! `functions`, `schema` and `completions`.

use clap_complete::Shell;

use crate::cli::args::FunctionsFormat;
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

pub(in crate::cli) fn completions(shell: Shell, console: &mut Console) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut crate::cli::definition(), "tieout", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    console.print_data(&if shell == Shell::PowerShell { without_using(&script) } else { script });
    Exit::Fine
}

/// PowerShell takes `using` only at the top of a file, and this script goes at the end of a profile.
fn without_using(script: &str) -> String {
    let types = [
        "System.Management.Automation.CompletionResult",
        "System.Management.Automation.CompletionResultType",
        "System.Management.Automation.Language.StringConstantExpressionAst",
        "System.Management.Automation.Language.StringConstantType",
    ];
    let rows = script.split_inclusive('\n').filter(|row| !row.starts_with("using namespace "));
    types.iter().fold(rows.collect(), |script: String, full| {
        script.replace(&format!("[{}]", full.rsplit('.').next().unwrap_or(full)), &format!("[{full}]"))
    })
}

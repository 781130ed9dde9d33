//! The command line, as clap reads it. Doc comments here are the `--help` text.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::commands::diff::Diff;
#[cfg(feature = "lsp")]
use super::commands::lsp::Lsp;
use super::commands::read::Read;
use super::commands::renumber::Renumber;
use super::layers::Layers;
use crate::eval::Formulas;

const EXAMPLES: &str = "\
Examples:
  tieout examples filings                 Write out the bundled exhibits
  tieout run filings/2025                 Print one
  tieout trace filings/2025 \"(8)\"         Show where a figure comes from
  tieout check filings/2025               Tie it to the printed filing
  tieout export filings/2025 -o 2025.html

PATH is a folder that holds exhibit.yaml, or a single YAML file.
REF is a figure: \"(5a)[Total]\", \"medical.(7)[2023]\" or a line's name.
Exit status: 0 fine; 1 a filing does not tie, or there is no solution; 2 bad input or usage.";

/// Evaluates, traces and ties out insurance rate filing exhibits written as YAML
#[derive(Debug, Parser)]
#[command(name = "tieout", bin_name = "tieout", version, after_help = EXAMPLES, max_term_width = 100)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Print an exhibit, laid out as filed
    #[command(
        after_help = "Examples:\n  tieout run filings/2025 --page summary\n  tieout run filings/2025 --set \"(3a)=9%\" --inputs revised.xlsx --format csv"
    )]
    Run(Run),
    /// Print the value of each formula, one a line
    #[command(
        after_help = "Examples:\n  tieout eval filings/2025 residual_change \"(4a)[Total] / (5)\"\n  tieout eval - \"round(8.575, 2)\""
    )]
    Eval(Eval),
    /// Find an exhibit's inputs and printed results in a filing's PDF
    Read(Read),
    /// Prove that the results tie to the filed figures, or name the suspects
    #[command(
        after_help = "Examples:\n  tieout check filings/2025\n  tieout check filings/2017 filings/2021 --brief --strict\n  tieout check filings/2025 --digits digits.yaml"
    )]
    Check(Check),
    /// Show how a figure was derived, or what it feeds
    #[command(
        after_help = "Examples:\n  tieout trace filings/2025 \"(8)\" --depth 2\n  tieout trace filings/2025 \"frequency.claims[2023]\" --dependents"
    )]
    Trace(Trace),
    /// Compare two exhibits, or split a figure's change among its causes
    Diff(Diff),
    /// Write an exhibit as pages to file (.pdf), a web page (.html) or a live workbook (.xlsx)
    #[command(
        after_help = "Examples:\n  tieout export filings/2025 -o 2025.pdf\n  tieout export filings/2025 -o 2025.html --formulas\n  tieout export filings/2025 -o 2025.xlsx"
    )]
    Export(Export),
    /// Write an exhibit's inputs as a file to edit (.yaml, .csv, .tsv or .xlsx)
    #[command(after_help = "Example:\n  tieout inputs filings/2025 -o revised.xlsx")]
    Inputs(Inputs),
    /// Show which cell of a file gave which figure, and what was passed over
    #[command(
        after_help = "Examples:\n  tieout account filings/2025 revised.xlsx\n  tieout account filings/2025 --filed"
    )]
    Account(Account),
    /// Start the next filing from an earlier one, or from a small starter
    #[command(
        after_help = "Examples:\n  tieout new 2026 --from filings/2025 --param latest=2024 --param trend_to=2027-12-01\n  tieout new practice"
    )]
    New(New),
    /// Move or rename lines, and rewrite every reference to them
    Renumber(Renumber),
    /// Record a final exhibit's results as its filed figures
    #[command(after_help = "Example:\n  tieout freeze 2026")]
    Freeze(Freeze),
    /// Find the value of one figure that gives a target
    #[command(after_help = "Example:\n  tieout solve filings/2021 --vary \"(8a)\" --target \"(8b)=0.7999\"")]
    Solve(Solve),
    /// Rank the inputs by their effect on a figure
    #[command(after_help = "Example:\n  tieout sensitivity filings/2025 residual_change --step 5%")]
    Sensitivity(Sensitivity),
    /// Run many scenarios, from a CSV file or a grid
    #[command(
        after_help = "Examples:\n  tieout sweep filings/2025 scenarios.csv --show residual_change voluntary_change\n  tieout sweep filings/2025 --vary \"(5)=0.70..0.76:0.01\" --show residual_change"
    )]
    Sweep(Sweep),
    /// Write out the bundled exhibits
    #[command(after_help = "Example:\n  tieout examples filings")]
    Examples {
        /// The folder to write them into
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        directory: PathBuf,
    },
    /// List the functions that formulas can use
    #[command(after_help = "Example:\n  tieout functions logest")]
    Functions {
        /// One function to describe
        name: Option<String>,
        /// How to print them
        #[arg(long, value_enum, default_value_t)]
        format: FunctionsFormat,
    },
    /// Print the JSON Schema of exhibit.yaml, for editors
    #[command(after_help = "Example:\n  tieout schema > exhibit.schema.json")]
    Schema,
    /// Serve an editor, as a language server on standard input and output
    #[cfg(feature = "lsp")]
    Lsp(Lsp),
    /// Print a script that completes commands in a shell
    #[command(
        after_help = "Examples:\n  tieout completions powershell | Out-String | Invoke-Expression\n  tieout completions bash >> ~/.bashrc\n\nTo keep them in PowerShell, put that first row in the file that `notepad $PROFILE` opens."
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum TraceFormat {
    #[default]
    Text,
    Json,
    Csv,
    Dot,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum PlainFormat {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum SweepFormat {
    #[default]
    Csv,
    Json,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum FunctionsFormat {
    #[default]
    Text,
    Json,
    Markdown,
}

#[derive(Debug, Args)]
pub(super) struct Source {
    /// The exhibit's folder, or its YAML file
    pub(super) path: PathBuf,
    #[command(flatten)]
    pub(super) layers: Layers,
}

#[derive(Debug, Args)]
pub(super) struct Printing {
    /// Print every formula as it is written, and the hidden lines, for a reviewer
    #[arg(long)]
    formulas: bool,
}

impl Printing {
    pub(super) fn formulas(&self) -> Formulas {
        if self.formulas { Formulas::All } else { Formulas::AsFiled }
    }
}

#[derive(Debug, Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub(super) source: Source,
    /// Print only this page, by name or number; can be repeated
    #[arg(long)]
    pub(super) page: Vec<String>,
    /// Print what can be computed although inputs are missing
    #[arg(long)]
    pub(super) partial: bool,
    #[command(flatten)]
    pub(super) printing: Printing,
    /// Repeat on each save, and show which figures moved
    #[arg(long)]
    pub(super) watch: bool,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct Eval {
    /// The exhibit's folder or its YAML file; or - for no exhibit
    pub(super) path: PathBuf,
    /// Figures or formulas
    #[arg(value_name = "EXPR", required = true)]
    pub(super) expressions: Vec<String>,
    #[command(flatten)]
    pub(super) layers: Layers,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct Check {
    /// The exhibits' folders, or their YAML files
    #[arg(value_name = "PATH", required = true)]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) layers: Layers,
    /// Take the filed figures from this file, not from the exhibit's folder
    #[arg(long, value_name = "FILE")]
    pub(super) filed: Option<PathBuf>,
    /// Exit with status 1 unless the tie-out is proved
    #[arg(long)]
    pub(super) strict: bool,
    /// Tie out what can be computed although inputs are missing
    #[arg(long)]
    pub(super) partial: bool,
    /// Write one possible set of hidden digits that proves it, as a file of inputs
    #[arg(long, value_name = "FILE")]
    pub(super) digits: Option<PathBuf>,
    /// List only the figures that differ
    #[arg(long, conflicts_with = "all")]
    pub(super) brief: bool,
    /// List the exact figures too
    #[arg(long)]
    pub(super) all: bool,
    /// Repeat on each save, and show which figures moved
    #[arg(long)]
    pub(super) watch: bool,
    /// How to print the tie-out
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct Trace {
    #[command(flatten)]
    pub(super) source: Source,
    /// The figure, or a line for all its figures
    #[arg(value_name = "REF")]
    pub(super) reference: String,
    /// Go so many steps; text otherwise stops at a screen or two
    #[arg(long, value_name = "N", conflicts_with = "all")]
    pub(super) depth: Option<usize>,
    /// Go to the end
    #[arg(long)]
    pub(super) all: bool,
    /// Show what the figure feeds
    #[arg(long)]
    pub(super) dependents: bool,
    /// List only the inputs that the figure rests on
    #[arg(long, conflicts_with_all = ["dependents", "depth"])]
    pub(super) inputs_only: bool,
    /// How to print the trace; dot is a graph for Graphviz
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: TraceFormat,
}

#[derive(Debug, Args)]
pub(super) struct Account {
    /// The exhibit's folder, or a single YAML file
    #[arg(value_hint = ValueHint::AnyPath)]
    pub(super) path: PathBuf,
    /// The file of figures; otherwise the one beside the exhibit
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// Read it as filed figures, and not as inputs
    #[arg(long)]
    pub(super) filed: bool,
    /// How to print the account
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub(super) source: Source,
    /// The file to write; its ending, .pdf, .html or .xlsx, gives the kind
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: PathBuf,
    #[command(flatten)]
    pub(super) printing: Printing,
    /// End a PDF with the record: the tie-out, the params and each source file's hash
    #[arg(long)]
    pub(super) record: bool,
    /// Take the filed figures from this file, not from the exhibit's folder
    #[arg(long, value_name = "FILE")]
    pub(super) filed: Option<PathBuf>,
    /// Repeat on each save, and show which figures moved
    #[arg(long)]
    pub(super) watch: bool,
}

#[derive(Debug, Args)]
pub(super) struct Inputs {
    #[command(flatten)]
    pub(super) source: Source,
    /// The file to write; without it, YAML is printed
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    pub(super) force: bool,
    /// Make it the exhibit's own inputs file, and keep the old one with .bak after its name
    #[arg(long, requires = "output")]
    pub(super) replace: bool,
}

#[derive(Debug, Args)]
pub(super) struct New {
    /// The folder to make
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(super) directory: PathBuf,
    /// The exhibit to start from
    #[arg(long, value_name = "PATH")]
    pub(super) from: Option<PathBuf>,
    /// Give a param its new value; can be repeated
    #[arg(long, value_name = "NAME=VALUE", requires = "from")]
    pub(super) param: Vec<String>,
    /// Carry the inputs whose keys still exist, each marked until you confirm it
    #[arg(long, requires = "from")]
    pub(super) keep_inputs: bool,
}

#[derive(Debug, Args)]
pub(super) struct Freeze {
    #[command(flatten)]
    pub(super) source: Source,
    /// Replace filed.yaml if it exists
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Debug, Args)]
pub(super) struct Solve {
    #[command(flatten)]
    pub(super) source: Source,
    /// The input to vary, or a computed figure to override
    #[arg(long, value_name = "REF")]
    pub(super) vary: String,
    /// The figure to aim at, and the value wanted
    #[arg(long, value_name = "REF=VALUE")]
    pub(super) target: String,
    /// Try nothing below this
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub(super) min: Option<String>,
    /// Try nothing above this
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub(super) max: Option<String>,
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: PlainFormat,
}

#[derive(Debug, Args)]
pub(super) struct Sensitivity {
    #[command(flatten)]
    pub(super) source: Source,
    /// The figure
    #[arg(value_name = "REF")]
    pub(super) reference: String,
    /// The share of its own size by which each input is moved
    #[arg(long, value_name = "SHARE", default_value = "1%")]
    pub(super) step: String,
    /// Move all the inputs of a line together, and not one at a time
    #[arg(long)]
    pub(super) by_line: bool,
    /// How to print the ranking
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: Format,
}

#[derive(Debug, Args)]
pub(super) struct Sweep {
    #[command(flatten)]
    pub(super) source: Source,
    /// A CSV file with a scenario in each row, under a header of REFs; or - for standard input
    #[arg(required_unless_present = "vary", conflicts_with = "vary")]
    pub(super) scenarios: Option<PathBuf>,
    /// Run a figure through a range; repeat it for a grid, in which the last changes fastest
    #[arg(long, value_name = "REF=FROM..TO:STEP")]
    pub(super) vary: Vec<String>,
    /// The figures or formulas to show for each scenario
    #[arg(long, value_name = "REF", num_args = 1.., required = true)]
    pub(super) show: Vec<String>,
    /// How to print the rows
    #[arg(long, value_enum, default_value_t)]
    pub(super) format: SweepFormat,
}

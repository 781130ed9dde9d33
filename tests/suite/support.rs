//! Runs the program, and makes folders for it to work in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use tieout::{Decimal, Exhibit, Results, Value};

pub(crate) const SMALLEST: &str = "lines:\n  - input: (3b)\n    value: 0.6194\n  - input: (4a)\n    value: 0.0817\n  - (5a) = (3b)/(1.0-(4a))\n";

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A folder's entries, in order.
pub(crate) fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().to_owned()
}

/// The names of the folders in `exhibits/`, so that a new year needs no new test code.
pub(crate) fn years() -> Vec<String> {
    bundled().into_iter().filter(|name| name.parse::<u32>().is_ok()).collect()
}

/// The five years, and the examples of other kinds of filing.
pub(crate) fn bundled() -> Vec<String> {
    entries("exhibits").iter().map(|path| stem(path)).collect()
}

pub(crate) fn filing_path(year: &str) -> String {
    root().join("exhibits").join(year).display().to_string()
}

pub(crate) fn filing(year: &str) -> Exhibit {
    Exhibit::open(filing_path(year)).unwrap()
}

pub(crate) fn evaluated(yaml: &str) -> Results {
    Exhibit::from_yaml("test.yaml", yaml)
        .and_then(|exhibit| exhibit.evaluate())
        .unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn value(results: &Results, expression: &str) -> String {
    results.value(expression).unwrap_or_else(|error| panic!("{error}")).to_string()
}

pub(crate) fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

pub(crate) fn float(value: Value) -> f64 {
    value.to_string().parse().unwrap()
}

pub(crate) fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// Property tests run the same cases every time.
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(12);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        // The expected texts are written with the forward slashes of Unix.
        let text = |bytes| {
            Some(String::from_utf8(bytes).unwrap())
                .map(|text| if cfg!(windows) { text.replace("\\\\", "/").replace('\\', "/") } else { text })
                .unwrap()
        };
        let status = output.status.code().expect("the program was killed");
        Self { status, out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Output {
    /// Standard output, of a command that must succeed.
    #[track_caller]
    pub(crate) fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub(crate) fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Asserts exit status 2, no figures, and these words in the message.
    #[track_caller]
    pub(crate) fn refused(self, words: &str) -> String {
        assert_eq!((self.status, self.out.as_str()), (2, ""), "{}", self.err);
        assert!(self.err.contains(words), "no `{words}` in:\n{}", self.err);
        self.err
    }
}

pub(crate) fn program(directory: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tieout"));
    command.current_dir(directory).env_remove("CLICOLOR_FORCE");
    command
}

pub(crate) fn run_in(directory: &Path, arguments: &[impl AsRef<std::ffi::OsStr>]) -> Output {
    program(directory).args(arguments).output().unwrap().into()
}

/// Runs the program in the checkout.
pub(crate) fn tieout(arguments: &[&str]) -> Output {
    run_in(root(), arguments)
}

/// An empty folder to work in.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the bundled exhibits in `filings`.
    pub(crate) fn with_filings() -> Self {
        let desk = Self::new();
        desk.run(&["examples", "filings"]).ok();
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn url(&self, name: &str) -> String {
        format!(
            "file:///{}",
            self.path(name).display().to_string().replace('\\', "/").trim_start_matches('/')
        )
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no `{old}`");
        self.write(name, text.replacen(old, new, 1))
    }

    pub(crate) fn run(&self, arguments: &[impl AsRef<std::ffi::OsStr>]) -> Output {
        run_in(self.0.path(), arguments)
    }

    /// Runs a command line, split as a shell would split it.
    pub(crate) fn type_in(&self, line: &str) -> Output {
        self.run(&shlex::split(line).unwrap())
    }
}

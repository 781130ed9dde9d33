//! `check filings\*`. The shells of Windows leave wildcards to the program.
//!
//! Only paths are expanded. PowerShell drops the quotes from `"2*3"`, so if every argument were, that
//! formula would become the name of a folder called 2023.

use std::path::PathBuf;

use glob::{MatchOptions, glob_with};

/// A path that matches nothing stays, so that the message names it.
pub(super) fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let matching = |path: &PathBuf| {
        let pattern = path.to_str().filter(|text| text.trim_start_matches(r"\\?\").contains(['*', '?']))?;
        // A bracket is part of a name here.
        let found: Vec<_> = glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten().collect();
        (!found.is_empty()).then_some(found)
    };
    paths.iter().flat_map(|path| matching(path).unwrap_or_else(|| vec![path.clone()])).collect()
}

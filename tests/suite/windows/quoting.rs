//! Each command in the manual and the help means the same to PowerShell, the command prompt and bash.

use std::fs;

use crate::commands::command_names;
use crate::support::{entries, root, tieout};

/// What one of the shells would do to a command, other than split it at spaces and drop double quotes.
fn hazard(command: &str) -> Option<String> {
    let stretches: Vec<_> = command.split('"').collect();
    if stretches.len() % 2 == 0 {
        return Some("a quote is not closed".into());
    }
    if command.matches('%').count() > 1 {
        return Some("the command prompt takes what is between two % for a variable".into());
    }
    for (index, stretch) in stretches.iter().enumerate() {
        if index % 2 == 1 {
            let is_apart =
                stretches[index - 1].ends_with(' ') && !stretches[index + 1].starts_with(|c| c != ' ');
            if stretch.is_empty()
                || stretch.contains(['$', '`', '!', '\\'])
                || !stretch.is_ascii()
                || !is_apart
            {
                return Some(format!("quotes do not protect {stretch}"));
            }
            continue;
        }
        for word in stretch.split_whitespace() {
            // Every shell redirects so, and `check` expands a wildcard where the shell does not.
            let is_meant = word == ">" || command.starts_with("tieout check ") && word.ends_with("/*");
            let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "_./:=-%".contains(c));
            // PowerShell splits `-a.b` at the point.
            let is_split = word.starts_with('-') && !word.starts_with("--") && word.contains(['.', ':']);
            if !is_meant && (!is_plain || is_split) {
                return Some(format!("{word} needs double quotes"));
            }
        }
    }
    None
}

/// The commands of a page: rows that start with the program's name, and code within a sentence.
/// A synopsis, with its optional parts in brackets, is never typed.
fn commands(text: &str) -> Vec<&str> {
    let names = command_names();
    let rows = text.lines().map(|row| row.trim_start().trim_start_matches("$ "));
    // In the help, two spaces set a description apart.
    let rows = rows.filter_map(|row| row.split("  ").next());
    let spans = text.lines().flat_map(|row| row.split('`').skip(1).step_by(2));
    let is_command = |it: &&str| {
        let name = it.strip_prefix("tieout ").and_then(|rest| rest.split(' ').next());
        // A command for one shell may be written in that shell's own way.
        name.is_some_and(|name| name != "completions" && names.iter().any(|own| own == name))
    };
    rows.chain(spans).filter(is_command).filter(|command| !command.contains(" [FILE]")).collect()
}

#[test]
fn the_hazards_are_seen() {
    for command in [
        r#"tieout run x --set "loss_limit=$1979451""#,
        r#"tieout run x --set "(3a)=9%" --set "(5)=70%""#,
        r#"tieout run x --set (5)="1""#,
        r#"tieout eval x "(8)"#,
        r#"tieout eval x """#,
        "tieout trace x (8)",
        "tieout trace x '(8)'",
        "tieout trace x claims[2023]",
        "tieout eval - 2*3",
        "tieout eval - -1.5",
        "tieout run x --set limit=1,000",
        r"tieout run filings\2025",
    ] {
        assert!(hazard(command).is_some(), "{command}");
    }
    assert_eq!(hazard(r#"tieout eval filings/2025 "(4a)[Total] * 2" --set "(3a)=9%" > out.txt"#), None);
}

/// Every command of the manual and the help.
pub(super) fn documented() -> Vec<String> {
    let pages = entries("docs").into_iter().filter(|path| path.extension().is_some_and(|it| it == "md"));
    let pages = pages.chain([root().join("README.md")]).map(|path| fs::read_to_string(path).unwrap());
    let help = command_names().into_iter().map(|name| tieout(&[&name, "--help"]).ok());
    let text = pages.chain(help).chain([tieout(&["--help"]).ok()]).collect::<Vec<_>>().join("\n");
    let commands = commands(&text);
    assert!(commands.len() > 100, "{}", commands.len());
    commands.into_iter().map(str::to_owned).collect()
}

#[test]
fn no_shell_would_change_a_command_of_the_manual_or_the_help() {
    let found: Vec<_> = documented().iter().filter_map(|it| Some(format!("{it}: {}", hazard(it)?))).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

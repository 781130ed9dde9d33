//! The list of commands in `--help`, grouped by who uses them.

use std::fmt::Write;

/// The first group takes every command that the others do not name.
const GROUPS: [(&str, &[&str]); 3] = [
    ("To write an exhibit", &[]),
    ("To review a filing", &["read", "check", "trace", "diff", "account", "sensitivity"]),
    ("For programs and editors", &["eval", "sweep", "schema", "lsp", "completions"]),
];

pub(super) fn grouped(program: clap::Command) -> clap::Command {
    let styles = program.get_styles();
    let (heading, name) = (styles.get_header(), styles.get_literal());
    let group_of = |name: &str| GROUPS.iter().position(|(_, names)| names.contains(&name)).unwrap_or(0);
    let mut commands = String::new();
    for (index, (title, _)) in GROUPS.iter().enumerate() {
        let _ = writeln!(commands, "{heading}{title}:{heading:#}");
        for command in program.get_subcommands().filter(|command| group_of(command.get_name()) == index) {
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(commands, "  {name}{:<11}{name:#}  {about}", command.get_name());
        }
        commands.push('\n');
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{commands}{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    );
    program.help_template(template)
}

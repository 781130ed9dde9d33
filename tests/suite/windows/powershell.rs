//! The program for Linux, in PowerShell itself. `.ci/windows` installs it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use super::quoting::documented;
use crate::support::{Desk, Output};

/// Runs a script, in which `tieout` is the program of that name in `folder`.
fn powershell_with(folder: &Path, desk: &Desk, script: &str) -> Output {
    desk.write("typed.ps1", format!("$ErrorActionPreference = 'Stop'\n{script}\nexit $LASTEXITCODE\n"));
    let mut shell = Command::new("pwsh");
    shell.args(["-NoProfile", "-NonInteractive", "-File", "typed.ps1"]).current_dir(desk.path(""));
    shell.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    shell.env("POWERSHELL_TELEMETRY_OPTOUT", "1").env("POWERSHELL_UPDATECHECK", "Off");
    shell.stdin(Stdio::null()).output().expect("run .ci/windows").into()
}

fn powershell(desk: &Desk, script: &str) -> Output {
    powershell_with(Path::new(env!("CARGO_BIN_EXE_tieout")).parent().unwrap(), desk, script)
}

#[test]
#[ignore = "needs PowerShell"]
fn each_command_of_the_manual_and_the_help_arrives_as_from_bash() {
    let desk = Desk::new();
    desk.write("echo/tieout", "#!/bin/sh\nprintf '%s\\t' tieout \"$@\" >> arguments\necho >> arguments\n");
    fs::set_permissions(desk.path("echo/tieout"), fs::Permissions::from_mode(0o755)).unwrap();
    let commands = documented();
    let is_redirected = |command: &&String| command.rsplit('"').next().unwrap().contains(" > ");
    let commands: Vec<_> = commands.iter().filter(|it| !is_redirected(it)).map(String::as_str).collect();
    // `Legacy` is how Windows PowerShell 5 passes arguments.
    for way in ["Standard", "Legacy"] {
        let script = format!("$PSNativeCommandArgumentPassing = '{way}'\n{}", commands.join("\n"));
        desk.write("arguments", "");
        powershell_with(&desk.path("echo"), &desk, &script).ok();
        let arrived = desk.read("arguments");
        assert_eq!(arrived.lines().count(), commands.len());
        for (row, command) in arrived.lines().zip(&commands) {
            assert_eq!(row.split_terminator('\t').collect::<Vec<_>>(), shlex::split(command).unwrap());
        }
    }
}

#[test]
#[ignore = "needs PowerShell"]
fn the_completions_work_from_the_end_of_a_profile() {
    for setting_up in [
        "'tieout completions powershell | Out-String | Invoke-Expression' >> profile.ps1",
        "tieout completions powershell >> profile.ps1",
    ] {
        let desk = Desk::new();
        desk.write("profile.ps1", "Set-Alias list Get-ChildItem\n");
        let completing = "'tieout renu', 'tieout check --stri' | ForEach-Object {
            (TabExpansion2 $_ $_.Length).CompletionMatches.CompletionText }";
        let offered = powershell(&desk, &format!("{setting_up}\n. ./profile.ps1\n{completing}")).ok();
        assert_eq!(offered, "renumber\n--strict\n");
    }
}

#[test]
#[ignore = "needs PowerShell"]
fn a_dollar_sign_is_safe_in_single_quotes_and_refused_once_eaten() {
    let desk = Desk::with_filings();
    let set = |quoted| powershell(&desk, &format!("tieout eval filings/2025 loss_limit --set {quoted}"));
    assert_eq!(set("'loss_limit=$2000000'").ok(), "2000000\n");
    set(r#""loss_limit=$2000000""#).refused("takes `$` for a variable");
}

#[test]
#[ignore = "needs PowerShell"]
fn json_and_csv_become_objects() {
    let desk = Desk::new();
    desk.write(
        "x.yaml",
        "lines:\n  - {label: 'Montréal, \"Est\"', input: (1), value: 0.50}\n  - (2) = (1)\n",
    );
    let script = "(tieout run x.yaml --format json | ConvertFrom-Json).cells[0].label
        (tieout run x.yaml --format csv | ConvertFrom-Csv)[0].label
        tieout run x.yaml -o x.csv | Out-Null
        (Import-Csv x.csv)[0].ref";
    assert_eq!(powershell(&desk, script).ok(), "Montréal, \"Est\"\nMontréal, \"Est\"\n(1)\n");
}

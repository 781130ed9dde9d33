//! `--watch` sees every way in which a file of figures comes to hold something else.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::support::{Desk, program};

const EXHIBIT: &str = "lines:\n  - input: (1)\n  - (2) = (1) * 2\n";

struct Watching(Child, Receiver<String>);

impl Watching {
    fn start(desk: &Desk, folder: &str, path: &str) -> Self {
        let mut command = program(&desk.path(folder));
        command
            .args(["run", path, "--watch", "--format", "csv"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let (mut child, (sender, rows)) = (command.spawn().unwrap(), mpsc::channel());
        let output = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|row| sender.send(row)));
        Self(child, rows)
    }

    /// Waits for (2) to be printed as `value`, doing something `meanwhile`.
    #[track_caller]
    fn expect(&self, value: &str, meanwhile: impl Fn(usize)) {
        for round in 0..3000 {
            match self.1.recv_timeout(Duration::from_millis(20)) {
                Ok(row) if row.starts_with("(2)") && row.contains(&format!(",{value},")) => return,
                Err(RecvTimeoutError::Disconnected) => break,
                _ => meanwhile(round),
            }
        }
        panic!("{value} was never printed");
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn a_save_is_seen_while_a_neighbour_keeps_changing() {
    let desk = Desk::new();
    let watching =
        Watching::start(desk.write("x/exhibit.yaml", EXHIBIT).write("x/inputs.yaml", "(1): 11"), "", "x");
    watching.expect("22", drop);
    desk.write("x/log", "").write("x/inputs.yaml", "(1): 12");
    watching.expect("24", |round| _ = desk.write("x/log", round.to_string()));
}

#[cfg(unix)]
#[test]
fn a_linked_file_is_followed_and_a_replaced_folder_found_again() {
    for (folder, path) in [("", "x"), ("x", ".")] {
        let desk = Desk::new();
        desk.write("x/exhibit.yaml", EXHIBIT).write("shared/figures.yaml", "(1): 11");
        std::os::unix::fs::symlink(desk.path("shared/figures.yaml"), desk.path("x/inputs.yaml")).unwrap();
        let watching = Watching::start(&desk, folder, path);
        watching.expect("22", drop);
        desk.write("shared/figures.yaml", "(1): 12");
        watching.expect("24", drop);
        std::fs::remove_dir_all(desk.path("x")).unwrap();
        desk.write("x/exhibit.yaml", EXHIBIT).write("x/inputs.yaml", "(1): 13");
        watching.expect("26", drop);
        desk.write("x/inputs.yaml", "(1): 14");
        watching.expect("28", drop);
    }
}

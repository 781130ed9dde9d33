//! `--watch`: repeats a command whenever one of its files is saved.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{RecursiveMode, Watcher};
use sha2::{Digest, Sha256};

use super::console::{Console, Exit, Outcome};
use crate::audit::Diff;
use crate::diagnostic::Diagnostic;
use crate::disk::{self, Folder};
use crate::eval::Results;
use crate::render::text;

/// An editor's save is several steps, so they are given time to end.
const QUIET: Duration = Duration::from_millis(120);
const LONGEST_WAIT: usize = 1000;

pub(super) struct Watched {
    pub(super) exhibits: Vec<PathBuf>,
    pub(super) files: Vec<PathBuf>,
}

impl Watched {
    /// Folders are watched, not files, since many editors save by renaming a new file over the old.
    fn folders(&self) -> impl Iterator<Item = &Path> {
        self.exhibits.iter().chain(&self.files).map(|path| match path.parent() {
            _ if path.is_dir() => path,
            Some(parent) if !parent.as_os_str().is_empty() => parent,
            _ => Path::new("."),
        })
    }

    /// What the files hold now. It tells a save from other goings-on, such as an export beside them.
    fn contents(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let sources = self
            .exhibits
            .iter()
            .filter_map(|path| Folder::locate(path).ok())
            .flat_map(|folder| folder.sources());
        let digest = |path: PathBuf| {
            (path.clone(), disk::read(&path).ok().map(|bytes| Sha256::digest(bytes).to_vec()))
        };
        sources.chain(self.files.iter().cloned()).map(digest).collect()
    }
}

pub(super) fn repeat(
    watched: &Watched,
    console: &mut Console,
    command: impl Fn(&mut Console) -> Outcome,
) -> Outcome {
    let (sender, events) = mpsc::channel();
    let forward = move |event: notify::Result<notify::Event>| {
        _ = (!event.is_ok_and(|event| event.kind.is_access())).then(|| sender.send(()))
    };
    let mut watcher = notify::recommended_watcher(forward)
        .map_err(|error| Diagnostic::error(format!("cannot watch for changes: {error}")))?;
    for folder in watched.folders() {
        watcher
            .watch(folder, RecursiveMode::NonRecursive)
            .map_err(|error| Diagnostic::error(format!("cannot watch {}: {error}", folder.display())))?;
    }
    let mut last_good: Vec<Results> = Vec::new();
    loop {
        let contents = watched.contents();
        let outcome = command(console);
        console.finish(outcome);
        for results in std::mem::take(&mut console.evaluated) {
            if let Some(index) =
                last_good.iter().position(|old| old.plan().file.name == results.plan().file.name)
            {
                console.say(&format!(
                    "\n{}",
                    text::moved(&Diff::between(&last_good.swap_remove(index), &results))
                ));
            }
            last_good.push(results);
        }
        if console.is_closed {
            return Ok(Exit::Fine);
        }
        console.say("\nWatching for changes. Press Ctrl+C to stop.\n");
        while watched.contents() == contents {
            events.recv().map_err(|_| Diagnostic::error("changes are not being reported any more"))?;
            std::iter::from_fn(|| events.recv_timeout(QUIET).ok()).take(LONGEST_WAIT).for_each(drop);
        }
        console.say(&format!("\n{:=<100}\n\n", "== Saved "));
    }
}

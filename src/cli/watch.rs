//! `--watch`: repeats a command whenever one of its files is saved.
//!
//! The files are looked up by name several times a second. Unlike the system's notices of change,
//! that follows links, survives a folder being replaced, and works on network drives.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};
use std::{env, fs, thread};

use sha2::{Digest, Sha256};

use super::console::{Console, Exit, Outcome};
use crate::audit::Diff;
use crate::disk::{self, Folder};
use crate::eval::Results;
use crate::render::text;

const PAUSE: Duration = Duration::from_millis(120);
/// Some drives keep times too coarse to show a save, so after this many looks the files are read anyway.
const LOOKS_BETWEEN_READS: usize = 16;

pub(super) struct Watched {
    pub(super) exhibits: Vec<PathBuf>,
    pub(super) files: Vec<PathBuf>,
}

impl Watched {
    /// With the files that the exhibits name just now.
    fn with_named_files(&self) -> Self {
        let folders = self.exhibits.iter().filter_map(|path| Folder::locate(path).ok());
        let files =
            self.files.iter().cloned().chain(folders.flat_map(|folder| disk::named_files(&folder))).collect();
        Self { exhibits: self.exhibits.clone(), files }
    }

    /// Something about each of the files, as they are now.
    fn each<T>(&self, look: impl Fn(&PathBuf) -> Option<T>) -> Vec<(Option<T>, PathBuf)> {
        let folders = self.exhibits.iter().filter_map(|path| Folder::locate(path).ok());
        let paths = folders.flat_map(|folder| folder.sources()).chain(self.files.iter().cloned());
        paths.map(|path| (look(&path), path)).collect()
    }

    fn stamps(&self) -> Vec<(Option<(u64, SystemTime)>, PathBuf)> {
        self.each(|path| fs::metadata(path).and_then(|file| Ok((file.len(), file.modified()?))).ok())
    }

    fn contents(&self) -> Contents {
        self.each(|path| disk::read(path).ok().map(|bytes| Sha256::digest(bytes).to_vec()))
    }

    /// Returns once the files hold something else than `contents`.
    fn wait(&self, contents: &Contents, home: Option<&PathBuf>) {
        let look = || {
            thread::sleep(PAUSE);
            // The working folder may itself have been replaced.
            home.into_iter().for_each(|home| _ = env::set_current_dir(home));
            self.stamps()
        };
        let mut last = self.stamps();
        while self.contents() == *contents {
            let mut has_changed = false;
            for _ in 0..LOOKS_BETWEEN_READS {
                let before = std::mem::replace(&mut last, look());
                // An editor's save is several steps, so they are given time to end.
                if has_changed && before == last {
                    break;
                }
                has_changed = before != last;
            }
        }
    }
}

type Contents = Vec<(Option<Vec<u8>>, PathBuf)>;

pub(super) fn repeat(
    watched: &Watched,
    console: &mut Console,
    command: impl Fn(&mut Console) -> Outcome,
) -> Outcome {
    // A name that is wrong from the start is a slip, and no save will mend it.
    for path in watched.exhibits.iter().chain(&watched.files) {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        folder.map(fs::metadata).transpose().map_err(|error| disk::failure("watch", path, &error))?;
    }
    let home = env::current_dir().ok();
    let mut last_good: Vec<Results> = Vec::new();
    loop {
        let watched = watched.with_named_files();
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
        watched.wait(&contents, home.as_ref());
        console.say(&format!("\n{:=<100}\n\n", "== Saved "));
    }
}

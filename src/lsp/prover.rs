//! Proves the tie-out on a thread of its own once the typing pauses, for that can take longer than a keystroke.

use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use super::{Event, guarded};
use crate::audit::Check;
use crate::eval::Results;
use crate::figures::Filed;
use crate::model::Map;

const PAUSE: Duration = Duration::from_millis(400);

pub(super) struct Proved {
    pub(super) exhibit: PathBuf,
    pub(super) generation: u64,
    pub(super) check: Check,
}

type Job = (PathBuf, (u64, Results, Filed));

pub(super) struct Prover(Sender<Job>);

impl Prover {
    pub(super) fn start(events: Sender<Event>) -> Self {
        let (sender, jobs) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            while let Ok(first) = jobs.recv() {
                // Of each exhibit, only the latest.
                let latest: Map<_, _> = std::iter::once(first)
                    .chain(std::iter::from_fn(|| jobs.recv_timeout(PAUSE).ok()))
                    .collect();
                for (exhibit, (generation, results, filed)) in latest {
                    if let Some(Ok(check)) = guarded(|| results.check(&filed)) {
                        _ = events.send(Event::Proved(Box::new(Proved { exhibit, generation, check })));
                    }
                }
            }
        });
        Self(sender)
    }

    pub(super) fn ask(&self, exhibit: PathBuf, generation: u64, results: &Results, filed: &Filed) {
        _ = self.0.send((exhibit, (generation, results.clone(), filed.clone())));
    }
}

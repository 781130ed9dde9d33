//! The language server. No text may end it: whatever cannot be answered is answered with nothing, or with an error.

mod actions;
mod analysis;
mod completion;
mod cursor;
mod document;
mod hints;
mod hover;
mod markdown;
mod messages;
mod navigation;
mod prover;
mod server;
mod view;
mod wire;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use lsp_server::Message;

use prover::{Proved, Prover};
use server::Server;

enum Event {
    Message(Message),
    /// Something that is no message of the protocol, and why.
    Garbled(String),
    Proved(Box<Proved>),
    Closed,
}

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The client asked it to shut down first.
    Orderly,
    Abrupt,
}

/// Serves one client until it leaves.
pub(crate) fn serve(mut input: impl BufRead + Send + 'static, mut output: impl Write) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(Prover::start(sender.clone()));
    std::thread::spawn(move || {
        while let Some(event) = wire::read(&mut input) {
            _ = sender.send(event);
        }
        _ = sender.send(Event::Closed);
    });
    loop {
        // Keystrokes that are already waiting are taken in before any of them is worked on.
        let event = match events.try_recv() {
            Ok(event) => event,
            Err(_) => {
                server.catch_up();
                wire::write_all(&mut output, server.outgoing.drain(..))?;
                events.recv().unwrap_or(Event::Closed)
            }
        };
        match event {
            Event::Message(Message::Request(request)) => server.request(request),
            Event::Message(Message::Notification(notice)) if notice.method == "exit" => break,
            Event::Message(Message::Notification(notice)) => server.notification(notice),
            Event::Message(Message::Response(_)) => {}
            Event::Garbled(why) => wire::write_refusal(&mut output, &why)?,
            Event::Proved(proved) => server.proved(*proved),
            Event::Closed => {
                server.catch_up();
                break;
            }
        }
        wire::write_all(&mut output, server.outgoing.drain(..))?;
    }
    wire::write_all(&mut output, server.outgoing.drain(..))?;
    Ok(if server.is_shut_down() { Ending::Orderly } else { Ending::Abrupt })
}

/// Nothing, if the work panics. That is a fault of ours, but the user's session goes on.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}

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

use std::collections::VecDeque;
use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use lsp_server::{ErrorCode, Message, Request, Response};

use prover::{Proved, Prover};
use server::Server;

enum Event {
    Message(Message),
    /// Something that is no message of the protocol, and why.
    Garbled(String),
    Proved(Box<Proved>),
    Closed,
}

impl Event {
    fn cancels(&self, request: &Request) -> bool {
        let Self::Message(Message::Notification(notice)) = self else { return false };
        notice.method == "$/cancelRequest" && notice.params["id"] == serde_json::json!(request.id)
    }
}

/// How the client left.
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
    let mut waiting = VecDeque::new();
    loop {
        // Keystrokes that are already waiting are taken in before any of them is worked on.
        waiting.extend(events.try_iter());
        let Some(event) = waiting.pop_front() else {
            server.catch_up();
            wire::write_all(&mut output, server.outgoing.drain(..))?;
            waiting.push_back(events.recv().unwrap_or(Event::Closed));
            continue;
        };
        match event {
            Event::Message(Message::Request(request))
                if waiting.iter().any(|later| later.cancels(&request)) =>
            {
                let code = ErrorCode::RequestCanceled as i32;
                server
                    .outgoing
                    .push(Response::new_err(request.id, code, "it was cancelled".to_owned()).into());
            }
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

/// Nothing, if the work panics. That is a fault of ours, but the server goes on.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}

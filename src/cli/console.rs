//! Standard output and standard error: colour only on a terminal, and no noise when a pipe closes.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::portable;
use crate::diagnostic::words::{count, printable};
use crate::diagnostic::{Diagnostic, Error};
use crate::disk::{self, Existing};
use crate::eval::Results;
use crate::limits;
use crate::render::json;

/// The exit statuses, mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Fine = 0,
    /// A filing does not tie, or there is no solution.
    Unmet = 1,
    BadInput = 2,
}

pub(super) type Outcome = Result<Exit, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MessageFormat {
    Text,
    Json,
}

/// Where a command's result goes.
enum Sink {
    /// To standard output, as it comes.
    Stream,
    /// To the file of `--output`, whole, when the command ends.
    File(PathBuf),
    /// CSV for a file that Windows has opened as standard output. Its first bytes depend on all the rest.
    Redirected,
}

pub(super) struct Console {
    pub(super) format: MessageFormat,
    sink: Sink,
    is_csv: bool,
    /// What has been printed, unless it is streamed.
    held: String,
    /// Held until the command ends, so that they are the last thing on the screen, and one JSON document.
    messages: Vec<Diagnostic>,
    /// Nobody is reading any more.
    pub(super) is_closed: bool,
    /// What the command evaluated, for `--watch` to compare with the next time.
    pub(super) evaluated: Vec<Results>,
}

/// The text, made portable if Windows is to pass it on to something other than a terminal.
fn for_reader<'t>(
    stream: &impl IsTerminal,
    text: &'t str,
    portable: fn(&str) -> Cow<'_, str>,
) -> Cow<'t, str> {
    if cfg!(windows) && !stream.is_terminal() { portable(text) } else { text.into() }
}

impl Console {
    /// `format` is as `--format` spells it.
    pub(super) fn new(format: &str, file: Option<PathBuf>) -> Self {
        let is_csv = format == "csv";
        let standard = if is_csv && portable::starts_a_file() { Sink::Redirected } else { Sink::Stream };
        Self {
            format: if format == "json" { MessageFormat::Json } else { MessageFormat::Text },
            sink: file.map_or(standard, Sink::File),
            is_csv,
            held: String::new(),
            messages: Vec::new(),
            is_closed: false,
            evaluated: Vec::new(),
        }
    }

    /// Prints text that may hold colours.
    pub(super) fn print(&mut self, text: &str) {
        if !matches!(self.sink, Sink::Stream) {
            return self.held.extend(anstream::adapter::strip_str(text));
        }
        self.show(text);
    }

    fn show(&mut self, text: &str) {
        let text = &*for_reader(&io::stdout(), text, portable::drawn_in_ascii);
        let mut out = anstream::stdout().lock();
        // Stripping colours as it writes would make a system call of every stretch between two.
        let result = match out.current_choice() {
            anstream::ColorChoice::Never if text.contains('\x1b') => {
                out.write_all(anstream::adapter::strip_str(text).to_string().as_bytes())
            }
            _ => out.write_all(text.as_bytes()),
        };
        self.note_failure(result.and_then(|()| out.flush()));
    }

    /// Prints data, which holds no colours and must arrive byte for byte.
    pub(super) fn print_data(&mut self, text: &str) {
        match (&self.sink, self.format) {
            (Sink::Stream, MessageFormat::Text) => self.send(text),
            (Sink::Stream, MessageFormat::Json) => {
                self.send(&for_reader(&io::stdout(), text, portable::escaped_json))
            }
            _ => self.held.push_str(text),
        }
    }

    /// Writes out what was held back. A command that printed nothing leaves the file as it was.
    fn release(&mut self) {
        let held = std::mem::take(&mut self.held);
        let text = if self.is_csv { portable::marked_csv(&held) } else { held.as_str().into() };
        match &self.sink {
            _ if held.is_empty() => {}
            Sink::File(path) => match disk::write(path, text.as_bytes(), Existing::Replace) {
                Ok(()) => self.show(&format!("Wrote {}\n", printable(&path.display().to_string()))),
                Err(error) => self.messages.push(error),
            },
            _ => {
                self.sink = Sink::Stream;
                self.send(&text);
            }
        }
    }

    fn send(&mut self, text: &str) {
        let mut out = io::stdout().lock();
        self.note_failure(out.write_all(text.as_bytes()).and_then(|()| out.flush()));
    }

    fn note_failure(&mut self, result: io::Result<()>) {
        let Err(error) = result else { return };
        if !std::mem::replace(&mut self.is_closed, true) && error.kind() != io::ErrorKind::BrokenPipe {
            self.messages.push(Diagnostic::error(format!("cannot write the output: {error}")));
        }
    }

    /// Says something that is no part of the command's result.
    pub(super) fn say(&self, text: &str) {
        if self.format == MessageFormat::Text {
            let text = for_reader(&io::stderr(), text, portable::drawn_in_ascii);
            let _ = anstream::stderr().write_all(text.as_bytes());
        }
    }

    pub(super) fn report(&mut self, diagnostics: &[Diagnostic]) {
        let is_new = |new: &&Diagnostic| !self.messages.iter().any(|known| known.is_same(new));
        let new: Vec<_> = diagnostics.iter().filter(is_new).cloned().collect();
        self.messages.extend(new);
    }

    /// Reports the results' warnings, and keeps the results.
    pub(super) fn keep(&mut self, results: Results) -> Exit {
        self.report(results.warnings());
        self.evaluated.push(results);
        Exit::Fine
    }

    /// Writes the messages out, and gives the exit status.
    pub(super) fn finish(&mut self, outcome: Outcome) -> Exit {
        // What a command printed before it was stopped is no whole file.
        if outcome.is_err() && matches!(self.sink, Sink::File(_)) {
            self.held.clear();
        }
        self.release();
        let exit = outcome.unwrap_or_else(|error| {
            self.report(error.diagnostics());
            Exit::BadInput
        });
        let messages = std::mem::take(&mut self.messages);
        let errors = messages.iter().filter(|message| message.is_error()).count();
        match self.format {
            _ if messages.is_empty() => {}
            MessageFormat::Json => {
                let text = json::pretty(&serde_json::json!({ "diagnostics": messages }));
                _ = io::stderr()
                    .write_all(for_reader(&io::stderr(), &text, portable::escaped_json).as_bytes());
            }
            MessageFormat::Text => {
                let mut parts: Vec<_> = messages.iter().map(Diagnostic::styled).collect();
                let more = if errors >= limits::MESSAGES { "; there may be more" } else { "" };
                parts.extend((errors > 1).then(|| format!("{}{more}\n", count(errors, "error"))));
                let gap = if errors == 0 && io::stdout().is_terminal() { "\n" } else { "" };
                self.say(&format!("{gap}{}", parts.join("\n")));
            }
        }
        if errors > 0 { Exit::BadInput } else { exit }
    }
}

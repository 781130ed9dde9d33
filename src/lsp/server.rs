//! The server's state, and which request goes where.

use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{self as lsp, MessageType, TextDocumentPositionParams, Uri};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::{self, Offer, RENUMBER, Renumbered};
use super::analysis::Analysis;
use super::document::Document;
use super::prover::{Proved, Prover};
use super::view::{Desk, View};
use super::{completion, guarded, hints, hover, messages, navigation};
use crate::model::Map;

/// Our own request, for the exhibit as a web page.
const PAGE: &str = "tieout/page";

type Answer = Result<Value, (ErrorCode, String)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(super) struct Server {
    pub(super) outgoing: Vec<Message>,
    phase: Phase,
    /// What the client says it can do.
    client: Value,
    desk: Desk,
    /// By exhibit file.
    analyses: Map<PathBuf, Analysis>,
    /// What the client was last told of each file.
    published: Map<String, (Uri, Option<i32>, Vec<lsp::Diagnostic>)>,
    has_news: bool,
    /// Hints may have changed in a file that was not typed in, for which the client does not ask again by itself.
    has_other_hints: bool,
    prover: Prover,
    /// Numbers both the analyses and our own requests.
    counter: u64,
}

fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::INCREMENTAL, "save": true },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["(", "[", ".", "{"] },
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "inlayHintProvider": true,
        "renameProvider": { "prepareProvider": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix", "refactor"] },
        "executeCommandProvider": { "commands": [RENUMBER] },
    })
}

fn parsed<P: DeserializeOwned>(params: &Value) -> Result<P, (ErrorCode, String)> {
    P::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

impl Server {
    pub(super) fn new(prover: Prover) -> Self {
        let (outgoing, client, desk, analyses, published) = Default::default();
        Self {
            outgoing,
            phase: Phase::Starting,
            client,
            desk,
            analyses,
            published,
            has_news: false,
            has_other_hints: false,
            prover,
            counter: 0,
        }
    }

    pub(super) fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    fn notify(&mut self, method: &str, params: impl Serialize) {
        self.outgoing.push(Notification::new(method.to_owned(), params).into());
    }

    /// Asks something of the client, whose answer is not needed.
    fn ask(&mut self, method: &str, params: impl Serialize) {
        self.counter += 1;
        self.outgoing
            .push(Request::new(format!("tieout-{}", self.counter).into(), method.to_owned(), params).into());
    }

    fn client_can(&self, capability: &str) -> bool {
        self.client.pointer(capability) == Some(&Value::Bool(true))
    }

    pub(super) fn request(&mut self, Request { id, method, params }: Request) {
        self.catch_up();
        let fault = || {
            Err((
                ErrorCode::InternalError,
                "Tieout failed, which is its own fault and not the exhibit's".to_owned(),
            ))
        };
        let response = match guarded(|| self.answer(&method, &params)).unwrap_or_else(fault) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        };
        self.outgoing.push(response.into());
    }

    fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let document = self.desk.documents.get(uri.as_str())?;
        let (exhibit, analysis) = self.analyses.get_key_value(&document.owner.as_ref()?.0)?;
        Some(View { desk: &self.desk, document, exhibit, analysis })
    }

    fn about<T: Serialize>(&self, params: &Value, answer: impl FnOnce(View<'_>) -> Option<T>) -> Answer {
        Ok(json!(self.view(&parsed(&params["textDocument"]["uri"])?).and_then(answer)))
    }

    fn at<T: Serialize>(
        &self,
        params: &Value,
        answer: impl FnOnce(View<'_>, lsp::Position) -> Option<T>,
    ) -> Answer {
        let TextDocumentPositionParams { position, .. } = parsed(params)?;
        self.about(params, |view| answer(view, position))
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, params["capabilities"].clone());
                Ok(
                    json!({ "capabilities": capabilities(), "serverInfo": { "name": "tieout", "version": env!("CARGO_PKG_VERSION") } }),
                )
            }
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/hover") => self.at(params, hover::hover),
            (_, "textDocument/signatureHelp") => self.at(params, hover::signature),
            (_, "textDocument/completion") => self.at(params, completion::complete),
            (_, "textDocument/definition") => self.at(params, navigation::definition),
            (_, "textDocument/documentHighlight") => self.at(params, navigation::highlights),
            (_, "textDocument/documentSymbol") => self.about(params, navigation::outline),
            (_, "textDocument/prepareRename") => self.at(params, actions::prepare_rename),
            (_, "textDocument/references") => {
                let with_definitions = params["context"]["includeDeclaration"] != false;
                self.at(params, |view, position| navigation::references(view, position, with_definitions))
            }
            (_, "textDocument/inlayHint") => {
                let range = parsed(&params["range"])?;
                self.about(params, |view| Some(hints::hints(view, range).unwrap_or_default()))
            }
            (_, "textDocument/codeAction") => {
                let (range, only): (_, Option<Vec<_>>) =
                    (parsed(&params["range"])?, parsed(&params["context"]["only"])?);
                self.about(params, |view| Some(actions::actions(view, range, only.as_deref())))
            }
            (_, "textDocument/rename") => {
                let lsp::RenameParams { text_document_position: at, new_name, .. } = parsed(params)?;
                let renamed = self
                    .view(&at.text_document.uri)
                    .map(|view| actions::rename(view, at.position, &new_name));
                self.edit_of(renamed).map(|edit| json!(edit))
            }
            (_, "workspace/executeCommand") if params["command"] == RENUMBER => {
                let offer: Offer = parsed(&params["arguments"][0])?;
                let edit = self.edit_of(self.view(&offer.uri).map(|view| actions::offered(view, &offer)))?;
                let Some(edit) = edit else { return Ok(Value::Null) };
                // Saving the exhibit alone would leave the inputs under their old numbers.
                if let Some(files @ 2..) = edit.changes.as_ref().map(|changes| changes.len()) {
                    let message =
                        format!("This changes {files} files. Save them all, so that they stay in step.");
                    self.notify(
                        "window/showMessage",
                        lsp::ShowMessageParams { typ: MessageType::INFO, message },
                    );
                }
                self.ask("workspace/applyEdit", json!({ "label": "Renumber", "edit": edit }));
                Ok(Value::Null)
            }
            (_, PAGE) => self.about(params, |view| Some(page(view))),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// Tells the user what a renumbering leaves to do.
    fn edit_of(
        &mut self,
        renumbered: Option<Renumbered>,
    ) -> Result<Option<lsp::WorkspaceEdit>, (ErrorCode, String)> {
        let Some((edit, left)) = renumbered.transpose().map_err(|why| (ErrorCode::RequestFailed, why))?
        else {
            return Ok(None);
        };
        if !left.is_empty() {
            self.notify(
                "window/showMessage",
                lsp::ShowMessageParams { typ: MessageType::WARNING, message: left.join("\n") },
            );
        }
        Ok(Some(edit))
    }

    pub(super) fn notification(&mut self, Notification { method, params }: Notification) {
        if self.phase == Phase::Serving {
            // Nobody waits for an answer, so one that is malformed can only be passed over.
            _ = guarded(|| self.take_notice(&method, &params));
        }
    }

    fn take_notice(&mut self, method: &str, params: &Value) -> Option<()> {
        let changed = match method {
            "initialized" if self.client_can("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let options = json!({ "watchers": [{ "globPattern": "**/*.{yaml,yml,csv,tsv,xlsx,xlsm,xlsb,xls,ods}" }] });
                let watch = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                self.ask("client/registerCapability", json!({ "registrations": [watch] }));
                return None;
            }
            "textDocument/didOpen" => {
                let document = Document::open(parsed(&params["textDocument"]).ok()?, &self.desk.files);
                self.desk.files.set(&document.path, document.text.as_bytes());
                self.published.shift_remove(document.uri.as_str());
                let path = document.path.clone();
                self.desk.documents.insert(document.uri.as_str().to_owned(), document);
                Some(path)
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document: item, content_changes } =
                    parsed(params).ok()?;
                let document = self.desk.documents.get_mut(item.uri.as_str())?;
                document.change(item.version, content_changes);
                self.desk.files.set(&document.path, document.text.as_bytes());
                Some(document.path.clone())
            }
            "textDocument/didClose" => {
                let document = self.desk.documents.shift_remove(params["textDocument"]["uri"].as_str()?)?;
                self.desk.files.forget(&document.path);
                Some(document.path)
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => None,
            _ => return None,
        };
        for (exhibit, analysis) in &mut self.analyses {
            analysis.is_stale |= changed.as_ref().is_none_or(|changed| analysis.rests_on(exhibit, changed));
        }
        self.has_news = true;
        self.has_other_hints |= method != "textDocument/didChange" || self.desk.documents.len() > 1;
        Some(())
    }

    pub(super) fn proved(&mut self, Proved { exhibit, generation, check }: Proved) {
        if let Some(analysis) =
            self.analyses.get_mut(&exhibit).filter(|analysis| analysis.generation == generation)
        {
            let verdicts = analysis.ties.values().map(|tie| tie.verdict);
            if !check.passed || !verdicts.eq(check.figures.iter().map(|tie| tie.verdict)) {
                (self.has_news, self.has_other_hints) = (true, true);
            }
            analysis.take_proof(check);
        }
    }

    /// Works through what has changed, and tells the client.
    pub(super) fn catch_up(&mut self) {
        if !std::mem::take(&mut self.has_news) || self.phase != Phase::Serving {
            return;
        }
        let open: Vec<&Path> = self
            .desk
            .documents
            .values()
            .filter_map(|document| Some(document.owner.as_ref()?.0.as_path()))
            .collect();
        self.analyses.retain(|exhibit, _| open.contains(&exhibit.as_path()));
        for exhibit in open {
            let analysis = self
                .analyses
                .entry(exhibit.to_owned())
                .or_insert_with(|| Analysis { is_stale: true, ..Analysis::default() });
            if analysis.is_stale {
                self.counter += 1;
                let edited_row =
                    self.desk.documents.values().find(|it| it.path == exhibit).and_then(|it| it.edited_row);
                analysis.refresh(&self.desk.files, exhibit, edited_row, self.counter);
                let sound =
                    analysis.survey.as_ref().filter(|_| !analysis.messages.iter().any(|it| it.is_error()));
                if let Some((survey, filed)) = sound.and_then(|survey| Some((survey, survey.filed.as_ref()?)))
                {
                    self.prover.ask(exhibit.to_owned(), self.counter, &survey.results, filed);
                }
            }
        }
        _ = guarded(|| self.publish());
        if std::mem::take(&mut self.has_other_hints)
            && self.client_can("/workspace/inlayHint/refreshSupport")
            && !self.analyses.is_empty()
        {
            self.ask("workspace/inlayHint/refresh", ());
        }
    }

    fn publish(&mut self) {
        let entry = |uri: &Uri, version| (uri.as_str().to_owned(), (uri.clone(), version, Vec::new()));
        let mut now: Map<_, _> = self
            .desk
            .documents
            .values()
            .map(|document| entry(&document.uri, Some(document.version)))
            .collect();
        for (exhibit, analysis) in &self.analyses {
            for (location, message) in messages::of(&self.desk, exhibit, analysis) {
                let (key, fresh) = entry(&location.uri, None);
                let (_, _, messages) = now.entry(key).or_insert(fresh);
                // Two exhibits may both report a mistake in one that they use.
                if !messages.contains(&message) {
                    messages.push(message);
                }
            }
        }
        let old = std::mem::replace(&mut self.published, now.clone());
        let cleared = old
            .iter()
            .filter(|(key, _)| !now.contains_key(*key))
            .map(|(_, (uri, ..))| (uri.clone(), None, Vec::new()));
        let changed = now.iter().filter(|(key, new)| old.get(*key) != Some(new)).map(|(_, new)| new.clone());
        for (uri, version, diagnostics) in cleared.chain(changed) {
            self.notify(
                "textDocument/publishDiagnostics",
                lsp::PublishDiagnosticsParams { uri, diagnostics, version },
            );
        }
    }
}

/// The page as `export` writes it, without the tie-out. Blank inputs show as `?`, and any other mistake withholds it.
fn page(view: View<'_>) -> Value {
    let is_fatal =
        |it: &&crate::Diagnostic| it.is_error() && it.kind() != crate::DiagnosticKind::MissingInput;
    match (view.analysis.messages.iter().find(is_fatal), view.survey()) {
        (None, Some(survey)) => json!({ "html": survey.results.to_html(None).ok(), "mistake": null }),
        (mistake, _) => json!({ "html": null, "mistake": mistake.map(|it| it.message()) }),
    }
}

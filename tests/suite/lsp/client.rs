//! A client that speaks the protocol to the real program.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Desk, program};

pub(super) struct Editor {
    pub(super) desk: Desk,
    server: Child,
    incoming: Receiver<Value>,
    /// Each open file's text.
    texts: HashMap<String, String>,
    /// The latest messages for each address.
    published: HashMap<String, Value>,
    /// Whatever else the server has sent of its own accord.
    pub(super) others: Vec<Value>,
    count: i32,
}

fn read_message(from: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    from.read_line(&mut header).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse::<usize>().ok()? + 2];
    from.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub(super) fn position(text: &str, offset: usize) -> Value {
    let rows: Vec<_> = text[..offset].split('\n').collect();
    json!({ "line": rows.len() - 1, "character": rows[rows.len() - 1].encode_utf16().count() })
}

fn offset(text: &str, position: &Value) -> usize {
    let row: usize =
        text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<_> =
        text[row..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    row + String::from_utf16(&units).unwrap().len()
}

impl Editor {
    pub(super) fn uninitialized(desk: Desk) -> Self {
        let mut command = program(&desk.path(""));
        let mut server = command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let ((sender, incoming), mut output) =
            (mpsc::channel(), BufReader::new(server.stdout.take().unwrap()));
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self {
            desk,
            server,
            incoming,
            texts: HashMap::new(),
            published: HashMap::new(),
            others: Vec::new(),
            count: 0,
        }
    }

    pub(super) fn start(desk: Desk) -> Self {
        let mut editor = Self::uninitialized(desk);
        editor.request("initialize", json!({ "capabilities": {} }));
        editor.notify("initialized", json!({}));
        editor
    }

    pub(super) fn uri(&self, name: &str) -> String {
        self.desk.url(name).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub(super) fn send(&mut self, body: &[u8]) {
        let input = self.server.stdin.as_mut().unwrap();
        input
            .write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat())
            .unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes());
    }

    /// Takes in the next thing that the server sends.
    pub(super) fn receive(&mut self) -> Value {
        let message =
            self.incoming.recv_timeout(Duration::from_secs(120)).expect("the server has gone quiet");
        match message["method"].as_str() {
            Some("textDocument/publishDiagnostics") => {
                self.published.insert(
                    message["params"]["uri"].as_str().unwrap().replace("%3A", ":"),
                    message["params"]["diagnostics"].clone(),
                );
            }
            Some(_) => self.others.push(message.clone()),
            None => {}
        }
        message
    }

    pub(super) fn response(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string().as_bytes(),
        );
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == id).unwrap()
    }

    #[track_caller]
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.response(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub(super) fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| self.desk.read(name))
    }

    /// Opens the file if need be, and gives it this text without saving.
    pub(super) fn put(&mut self, name: &str, text: &str) -> &mut Self {
        let item =
            json!({ "uri": self.uri(name), "languageId": "yaml", "version": self.count, "text": text });
        match self.texts.insert(name.to_owned(), text.to_owned()) {
            None => self.notify("textDocument/didOpen", json!({ "textDocument": item })),
            Some(_) => self.notify(
                "textDocument/didChange",
                json!({ "textDocument": item, "contentChanges": [{ "text": text }] }),
            ),
        }
        self
    }

    pub(super) fn open(&mut self, name: &str) -> &mut Self {
        self.put(name, &self.desk.read(name))
    }

    pub(super) fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Replaces the first `old`, and sends only that change.
    #[track_caller]
    pub(super) fn edit(&mut self, name: &str, old: &str, new: &str) -> &mut Self {
        let text = self.text(name);
        let start = text.find(old).expect(old);
        let change = json!({ "range": { "start": position(&text, start), "end": position(&text, start + old.len()) }, "text": new });
        self.texts.insert(name.to_owned(), text.replacen(old, new, 1));
        self.count += 1;
        let item = json!({ "uri": self.uri(name), "version": self.count });
        self.notify("textDocument/didChange", json!({ "textDocument": item, "contentChanges": [change] }));
        self
    }

    /// The parameters of any request at the `|` in some of the file's text.
    #[track_caller]
    pub(super) fn place(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let at =
            position(&text, text.find(&marked.replace('|', "")).expect(marked) + marked.find('|').unwrap());
        let context = json!({ "includeDeclaration": true, "diagnostics": [] });
        json!({ "textDocument": { "uri": self.uri(name) }, "position": at, "range": { "start": at, "end": at }, "context": context })
    }

    #[track_caller]
    pub(super) fn ask(&mut self, what: &str, name: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{what}"), self.place(name, marked))
    }

    pub(super) fn within(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// Each message of a file, as the text that it underlines, its kind and its first row.
    pub(super) fn messages(&mut self, name: &str) -> Vec<String> {
        // The server publishes what it has before it answers anything.
        self.response("nothing", json!({}));
        let all = self.published.get(&self.uri(name)).and_then(Value::as_array).into_iter().flatten();
        let described = |it: &Value| {
            let words = it["message"].as_str().unwrap().lines().next().unwrap();
            format!("[{}] {}: {words}", self.within(name, &it["range"]), it["code"].as_str().unwrap())
        };
        all.map(described).collect()
    }

    /// The file's text with these edits made.
    pub(super) fn edited(&self, name: &str, edits: &Value) -> String {
        let mut text = self.text(name);
        let at = |edit: &Value, end: &str| offset(&self.text(name), &edit["range"][end]);
        let mut edits: Vec<_> = edits.as_array().into_iter().flatten().collect();
        edits.sort_by_key(|edit| std::cmp::Reverse(at(edit, "start")));
        edits.iter().for_each(|edit| {
            text.replace_range(at(edit, "start")..at(edit, "end"), edit["newText"].as_str().unwrap())
        });
        text
    }

    pub(super) fn changed(&self, name: &str, edit: &Value) -> String {
        let mut changes = edit["changes"].as_object().unwrap().iter();
        self.edited(
            name,
            changes
                .find(|(uri, _)| uri.replace("%3A", ":") == self.uri(name))
                .map_or(&Value::Null, |it| it.1),
        )
    }

    /// The rows that have hints, with each in `«»`.
    pub(super) fn hinted(&mut self, name: &str) -> String {
        let range = json!({ "start": position("", 0), "end": { "line": 100_000, "character": 0 } });
        let hints = self.request(
            "textDocument/inlayHint",
            json!({ "textDocument": { "uri": self.uri(name) }, "range": range }),
        );
        let edit = |hint: &Value| json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": format!("«{}»", hint["label"].as_str().unwrap()) });
        let text = self.edited(name, &hints.as_array().into_iter().flatten().map(edit).collect());
        text.lines().filter(|row| row.contains('«')).map(|row| row.trim().to_owned() + "\n").collect()
    }

    /// Says `exit`, and gives the status and all that was written to standard error.
    pub(super) fn exit(&mut self) -> (Option<i32>, String) {
        self.notify("exit", Value::Null);
        let mut errors = String::new();
        self.server.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        (self.server.wait().unwrap().code(), errors)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

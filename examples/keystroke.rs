//! Measures how long the language server takes to answer, from outside and through its pipes.
//!
//! ```text
//! cargo build --release
//! cargo run --release --example keystroke -- target/release/tieout exhibits/2025/exhibit.yaml
//! ```
//!
//! It types a formula into the file one character at a time, so most of the texts are broken. Each time runs from
//! sending the keystroke to the answer, and so includes reading and evaluating the whole exhibit again.

use std::error::Error;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

const TYPED: &str = "- {label: \"Typed\", formula: \"typed = round((5) * (6), 2) + 1\"}";
const ROUNDS: usize = 3;

struct Server {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn send(&mut self, message: &Value) -> Outcome<()> {
        let body = message.to_string();
        Ok(self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Outcome<Value> {
        loop {
            let mut header = String::new();
            self.output.read_line(&mut header)?;
            let mut body = vec![0; header.trim_start_matches("Content-Length:").trim().parse::<usize>()? + 2];
            self.output.read_exact(&mut body)?;
            let message = serde_json::from_slice(&body)?;
            if is_wanted(&message) {
                return Ok(message);
            }
        }
    }

    fn ask(&mut self, method: &str, params: &Value) -> Outcome<Value> {
        self.send(&json!({ "id": 1, "method": method, "params": params }))?;
        self.until(|message| message["id"] == 1)
    }
}

fn main() -> Outcome<()> {
    let [_, program, exhibit] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give the tieout program and an exhibit's file".into());
    };
    let text = std::fs::read_to_string(exhibit)?;
    let path = std::path::absolute(exhibit)?.display().to_string().replace('\\', "/").replace(' ', "%20");
    let uri = format!("file:///{}", path.trim_start_matches('/'));
    // The new line goes before the one that reads (6), and the questions are about that reference.
    let rows: Vec<_> = text.lines().collect();
    let (row, column) = rows
        .iter()
        .enumerate()
        .find_map(|(row, own)| Some((row, own.find("= (6)")? + 3)))
        .ok_or("nothing reads (6)")?;
    let item =
        (0..=row).rfind(|&row| rows[row].trim_start().starts_with("- ")).ok_or("that is in no list")?;
    let indent = &rows[item][..rows[item].len() - rows[item].trim_start().len()];

    let mut child = Command::new(program).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let mut server = Server { input, output: BufReader::new(output) };
    server.ask("initialize", &json!({ "capabilities": {} }))?;
    let opened = Instant::now();
    server.send(&json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": uri, "languageId": "tieout", "version": 0, "text": text } } }))?;
    server.until(|message| message["params"]["version"] == 0)?;
    println!(
        "opening: {:.1} ms\n\n| After a keystroke | Times | Median, ms | Slowest, ms |\n|---|---|---|---|",
        opened.elapsed().as_secs_f64() * 1e3
    );

    let mut version = 0;
    for what in [
        "messages",
        "inlayHint",
        "hover",
        "completion",
        "definition",
        "references",
        "documentSymbol",
        "rename",
        "page",
    ] {
        let mut times = Vec::new();
        // Renaming needs a whole text.
        for length in (0..ROUNDS)
            .flat_map(|_| 1..=TYPED.len())
            .map(|length| if what == "rename" { TYPED.len() } else { length })
        {
            let typed = format!("{indent}{}", &TYPED[..length]);
            let text = [&rows[..item], &[typed.as_str()], &rows[item..]].concat().join("\n");
            let position = if what == "completion" { (item, typed.len()) } else { (row + 1, column) };
            let params = json!({
                "textDocument": { "uri": uri }, "position": { "line": position.0, "character": position.1 }, "newName": "(99)",
                "range": { "start": { "line": 0, "character": 0 }, "end": { "line": rows.len() + 1, "character": 0 } },
            });
            version += 1;
            let start = Instant::now();
            let change = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [{ "text": text }] });
            server.send(&json!({ "method": "textDocument/didChange", "params": change }))?;
            let answer = match what {
                "messages" => server.until(|message| message["params"]["version"] == version)?,
                "page" => server.ask("tieout/page", &params)?,
                _ => server.ask(&format!("textDocument/{what}"), &params)?,
            };
            times.push(start.elapsed().as_secs_f64() * 1e3);
            if let Some(error) = answer.get("error") {
                return Err(format!("{what}: {error}").into());
            }
        }
        times.sort_by(f64::total_cmp);
        println!(
            "| {what} | {} | {:.1} | {:.1} |",
            times.len(),
            times[times.len() / 2],
            times[times.len() - 1]
        );
    }
    server.ask("shutdown", &Value::Null)?;
    server.send(&json!({ "method": "exit" }))?;
    child.wait()?;
    Ok(())
}

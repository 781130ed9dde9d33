//! The web pages in real Chromium, driven through its DevTools protocol.

mod change;
mod page;
mod pdf;

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use tungstenite::WebSocket;

use crate::support::Desk;

struct Browser {
    process: Child,
    socket: WebSocket<TcpStream>,
    session: Value,
    last_id: u64,
    /// Errors and alerts from the page.
    complaints: Vec<Value>,
    desk: Desk,
}

/// Chromium will not start its sandbox as root.
#[cfg(unix)]
fn is_root(desk: &Desk) -> bool {
    std::os::unix::fs::MetadataExt::uid(&desk.path("").metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Desk) -> bool {
    false
}

impl Browser {
    fn start() -> Self {
        let desk = Desk::with_filings();
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --remote-debugging-port=0 --window-size=1300,900";
        let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        chromium
            .args(flags.split(' '))
            .args(is_root(&desk).then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", desk.path("profile").display()));
        let mut process = chromium
            .arg("about:blank")
            .stderr(Stdio::piped())
            .spawn()
            .expect("`chromium` must be on the PATH, or named by CHROMIUM");
        let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let address =
            log.find_map(|line| line.strip_prefix("DevTools listening on ").map(str::to_owned)).unwrap();
        std::thread::spawn(move || log.count());
        let stream = TcpStream::connect(address.split('/').nth(2).unwrap()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        let socket = tungstenite::client(address, stream).unwrap().0;
        let mut browser =
            Self { process, socket, session: Value::Null, last_id: 0, complaints: Vec::new(), desk };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].clone();
        browser.session = browser
            .call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }))["sessionId"]
            .clone();
        for domain in ["Page", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let mut request = json!({ "id": self.last_id, "method": method, "params": params });
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        self.socket.send(request.to_string().into()).unwrap();
        loop {
            let message: Value =
                serde_json::from_str(self.socket.read().unwrap().to_text().unwrap()).unwrap();
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{message}");
                return message["result"].clone();
            }
            assert_ne!(message["method"], "Page.javascriptDialogOpening");
            if ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"]
                .iter()
                .any(|event| message["method"] == *event)
            {
                self.complaints.push(message);
            }
        }
    }

    fn ask(&mut self, expression: &str) -> Value {
        self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }))["result"]["value"].clone()
    }

    #[track_caller]
    fn wait_for(&mut self, condition: &str) {
        let holds = (0..600).any(|_| {
            self.ask(&format!("Boolean({condition})")) == true
                || (std::thread::sleep(Duration::from_millis(50)), false).1
        });
        assert!(holds, "never true: {condition}");
    }

    fn open(&mut self, exhibit: &str, fragment: &str) {
        let name = format!("{}.html", self.last_id);
        self.desk.run(&["export", exhibit, "-o", &name]).ok();
        self.call("Page.navigate", json!({ "url": self.desk.url(&name) + fragment }));
        self.wait_for(&format!("location.pathname.endsWith('/{name}') && document.readyState == 'complete'"));
    }

    /// Clicks with the mouse, so that the element must really be where a person can reach it.
    fn click(&mut self, selector: &str) {
        let script = "e.scrollIntoView({block: 'center'}); const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2]";
        let at = self.ask(&format!("(e => {{ {script} }})(document.querySelector({}))", json!(selector)));
        for kind in ["mousePressed", "mouseReleased"] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({ "type": kind, "x": at[0], "y": at[1], "button": "left", "clickCount": 1 }),
            );
        }
    }

    fn press(&mut self, key: &str, code: u32) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": if key == "Enter" { "\r" } else { "" } }));
        }
    }

    #[track_caller]
    fn expect_panel(&mut self, words: &str) {
        self.wait_for(&format!("!panel.hidden && panel.textContent.includes({})", json!(words)));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
        assert!(std::thread::panicking() || self.complaints.is_empty(), "{:?}", self.complaints);
    }
}

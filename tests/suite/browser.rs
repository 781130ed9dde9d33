//! The exported page in real Chromium, driven through its DevTools protocol.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use tungstenite::WebSocket;

use crate::export::HOSTILE;
use crate::support::{Desk, years};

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

const SELECTED_IS_IN_VIEW: &str = "(r => r.top >= 0 && r.bottom <= innerHeight)(document.querySelector('.selected').getBoundingClientRect())";

#[test]
#[ignore = "needs Chromium"]
fn click_a_figure_follow_a_precedent_to_another_page_and_go_back() {
    let mut browser = Browser::start();
    browser.open("filings/2025", "");
    browser.click("[id='summary.2d.Medical']");
    for words in
        ["summary.(2d)[Medical] = 0.3023", "= medical.(7)", "exhibit.yaml:", "exact: filed as 0.3023"]
    {
        browser.expect_panel(words);
    }
    let lit = browser
        .ask("[...document.querySelectorAll('main .precedent, main .dependent')].map(figure => figure.id)");
    assert_eq!(lit, json!(["summary.2d.Total", "summary.2e.Medical", "medical.7.2023"]));

    browser.click("#panel .precedent a");
    browser.expect_panel("0.3375 * 0.8956");
    browser.expect_panel("0.302265, rounded to 4 places is 0.3023");
    assert_eq!(
        browser.ask("location.hash + ' ' + document.querySelector('.selected').closest('section').id"),
        "#medical.7.2023 page-3"
    );
    browser.wait_for(SELECTED_IS_IN_VIEW);

    browser.ask("history.back()");
    browser.expect_panel("summary.(2d)[Medical] = 0.3023");
    browser.wait_for(SELECTED_IS_IN_VIEW);
    browser.ask("history.back()");
    browser.wait_for("panel.hidden && !document.querySelector('.selected')");
}

#[test]
#[ignore = "needs Chromium"]
fn an_address_opens_its_figure_and_the_keyboard_does_the_rest() {
    let mut browser = Browser::start();
    browser.open("filings/2025", "#summary.6");
    browser.expect_panel("summary.(6) = 0.9330");
    browser.press("Tab", 9);
    browser.press("Enter", 13);
    browser.expect_panel("summary.(7) = 1.0106");
    browser.press("Enter", 13);
    browser.press("Enter", 13);
    browser.expect_panel("summary.(8) = 0.9429");
    browser.press("Escape", 27);
    browser.wait_for("panel.hidden");
}

#[test]
#[ignore = "needs Chromium"]
fn each_exhibit_page_prints_on_a_sheet_of_its_own_and_fits_it() {
    let mut browser = Browser::start();
    for year in years() {
        browser.open(&format!("filings/{year}"), "#summary.1e.Total");
        let pdf = browser.call("Page.printToPDF", json!({ "preferCSSPageSize": true }))["data"].clone();
        let sheets = browser.ask(&format!("atob({pdf}).match(/\\/Type\\s*\\/Page\\b/g).length"));
        assert_eq!(sheets, browser.ask("document.querySelectorAll('section').length"), "{year}");

        // The width of a letter sheet inside its margins.
        browser.call(
            "Emulation.setDeviceMetricsOverride",
            json!({ "width": 691, "height": 950, "deviceScaleFactor": 1, "mobile": false }),
        );
        browser.call("Emulation.setEmulatedMedia", json!({ "media": "print" }));
        assert_eq!(browser.ask("[...document.querySelectorAll('table')].filter(table => table.getBoundingClientRect().right > 692).length"), 0, "{year}");
        assert_eq!(browser.ask("[...document.querySelectorAll('nav, #panel, button, .hint')].filter(control => control.checkVisibility()).length"), 0);
        browser.call("Emulation.setEmulatedMedia", json!({ "media": "" }));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn it_reads_on_a_narrow_screen_without_javascript() {
    let mut browser = Browser::start();
    browser.call(
        "Emulation.setDeviceMetricsOverride",
        json!({ "width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": true }),
    );
    browser.call("Emulation.setScriptExecutionDisabled", json!({ "value": true }));
    browser.open("filings/2025", "#summary.8");
    assert_eq!(browser.ask("[document.documentElement.scrollWidth, panel.hidden, document.getElementById('summary.8').innerText]"), json!([375, true, "0.9429"]));
}

#[test]
#[ignore = "needs Chromium"]
fn markup_in_a_label_is_shown_and_not_obeyed() {
    let mut browser = Browser::start();
    browser.desk.write("hostile.yaml", HOSTILE);
    browser.open("hostile.yaml", "#line.1");
    browser.expect_panel("</script><img src=x onerror=alert(2)>");
    assert_eq!(
        browser.ask("[document.title, document.images.length]"),
        json!(["</title><script>alert(1)</script>", 0])
    );
}

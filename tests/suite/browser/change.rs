//! The page of a comparison.

use serde_json::json;

use super::Browser;

/// The rows of the waterfall that can be seen.
const ROWS: &str = "[...document.querySelectorAll('.row:has(.bar)')].filter(row => row.checkVisibility())";

impl Browser {
    fn compare(&mut self, arguments: &str) {
        let name = format!("{}.html", self.last_id);
        self.desk.type_in(&format!("diff {arguments} -o {name}")).ok();
        self.call("Page.navigate", json!({ "url": self.desk.url(&name) }));
        self.wait_for(&format!("location.pathname.endsWith('/{name}') && document.readyState == 'complete'"));
    }

    fn resize(&mut self, width: u32) {
        let metrics = json!({ "width": width, "height": 950, "deviceScaleFactor": 1, "mobile": true });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// The most pixels by which a bar that is not open misses the end of the one before it.
    fn largest_gap(&mut self) -> f64 {
        let script = format!(
            "{{ const [start, end] = [...document.querySelectorAll('.level')].map(e => e.getBoundingClientRect().left + 1.5);
               let [at, gap] = [start, 0];
               for (const row of {ROWS}.filter(row => !row.matches('[open]:has(.causes .bar) > summary'))) {{
                 const bar = row.querySelector('.bar'), {{ left, right }} = bar.getBoundingClientRect();
                 const [from, to] = bar.matches('.up') ? [left, right] : [right, left];
                 [at, gap] = [to, Math.max(gap, Math.abs(from - at))];
               }}
               Math.max(gap, Math.abs(end - at)) }}"
        );
        self.ask(&script).as_f64().unwrap()
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_bars_run_from_the_old_figure_to_the_new_and_open_into_their_causes() {
    let mut browser = Browser::start();
    browser.call("Emulation.setScriptExecutionDisabled", json!({ "value": true }));
    browser.compare("filings/2017 filings/2021 --explain residual_change --depth 1");
    let shows_the_law = format!("{ROWS}.some(row => row.innerText.includes('House Bill 373'))");
    assert_eq!(browser.ask(&format!("[{ROWS}.length, {shows_the_law}]")), json!([5, false]));
    assert!(browser.largest_gap() < 2.5);

    browser.click(".waterfall > details > summary .bar");
    browser.wait_for(&shows_the_law);
    assert!(browser.largest_gap() < 2.5);
    browser.press("Enter", 13);
    browser.wait_for(&format!("!{shows_the_law}"));

    for years in ["filings/2021 filings/2025", "filings/2025 filings/2010"] {
        browser.compare(&format!("{years} --explain residual_change"));
        assert!(browser.largest_gap() < 2.5, "{years}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_waterfall_prints_on_the_first_sheet_and_the_page_fits_a_narrow_screen() {
    let mut browser = Browser::start();
    for years in ["filings/2017 filings/2021", "filings/2021 filings/2025"] {
        browser.compare(&format!("{years} --explain residual_change"));
        // The size of a letter sheet inside its margins.
        browser.resize(700);
        browser.call("Emulation.setEmulatedMedia", json!({ "media": "print" }));
        let overflowing = "[...document.querySelectorAll('main, .value, .effect')].filter(e => e.scrollWidth > e.clientWidth + 1).length";
        assert_eq!(
            browser.ask(&format!("[causes.getBoundingClientRect().bottom < 960, {overflowing}]")),
            json!([true, 0])
        );
        assert_eq!(browser.ask("document.querySelector('.hint').checkVisibility()"), false);
        browser.call("Emulation.setEmulatedMedia", json!({ "media": "" }));
        browser.resize(375);
        assert_eq!(browser.ask("document.documentElement.scrollWidth"), 375, "{years}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn markup_in_a_changed_line_is_shown_and_not_obeyed() {
    let mut browser = Browser::start();
    let label = "</title><img src=x onerror=alert(1)>";
    for (name, formula) in [("old.yaml", "x = 1 + 1"), ("new.yaml", "x = 2 * 3")] {
        browser
            .desk
            .write(name, format!("title: '{label}'\nlines:\n  - {{label: '{label}', formula: {formula}}}\n"));
    }
    browser.compare("old.yaml new.yaml --explain x");
    assert_eq!(browser.ask("[document.title, document.images.length]"), json!([label, 0]));
    assert_eq!(browser.ask(&format!("{ROWS}[0].innerText.includes({})", json!(label))), true);
}

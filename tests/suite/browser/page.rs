//! The exhibit's page.

use serde_json::json;

use super::Browser;
use crate::export::HOSTILE;
use crate::support::years;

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
        assert_eq!(sheets, browser.ask("document.querySelectorAll('section:not(#record)').length"), "{year}");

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
fn a_hidden_line_unfolds_when_a_trace_leads_to_it() {
    let mut browser = Browser::start();
    browser.open("filings/2025", "#summary.9");
    browser.click("#panel a[href='#summary.proposed_lcm']");
    browser.expect_panel("summary.proposed_lcm = 1.2958");
    browser.wait_for("document.querySelector('.selected').checkVisibility()");
}

#[test]
#[ignore = "needs Chromium"]
fn no_two_labels_of_a_chart_collide_or_leave_it() {
    let mut browser = Browser::start();
    let crowded = r##"
axes:
  n: 1 .. 300
  kind: [Manufacturing and Mining, Contracting, Office and Clerical, Goods and Services, Miscellaneous, Maritime]
pages:
  a:
    - chart: [{lines: [big, small]}, {bars: words, lines: [flat, ratio]}]
      lines:
        - {label: A label that is much too long to stand beside any axis at all, formula: "big[n] = n ^ 5", show: "$#,##0"}
        - {label: Another label of more than the usual length, formula: "small[n] = 1 / n", show: 0.000%}
        - words[kind] = position(kind) - 3
        - flat[kind] = 0
        - {formula: "ratio[kind] = 0.5", show: 0%}
"##;
    browser.desk.write("crowded.yaml", crowded);
    let clashes = "[...document.querySelectorAll('svg')].flatMap(chart => {
        const frame = chart.getBoundingClientRect(), labels = [...chart.querySelectorAll('text')];
        const box = label => label.getBoundingClientRect();
        const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
        const leaves = a => a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
        return labels.filter(a => leaves(box(a)) || labels.some(b => a != b && meet(box(a), box(b)))).map(a => a.textContent);
    })";
    for exhibit in
        ["crowded.yaml", "filings/2025", "filings/class-rates", "filings/reserves", "filings/development"]
    {
        browser.open(exhibit, "");
        assert_ne!(browser.ask("document.querySelectorAll('svg text').length"), 0);
        assert_eq!(browser.ask(clashes), json!([]), "{exhibit}");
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

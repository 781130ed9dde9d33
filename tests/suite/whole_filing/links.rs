use crate::support::{Desk, filing, value};

const BOOK: &str = "filings/workers-comp";

#[test]
fn the_published_examples_tie_to_their_books() {
    for (name, filed, formulas, printed) in [
        ("workers-comp", 503, ["industry_change", "company_change"], ["0.108", "0.075"]),
        (
            "reserves",
            452,
            ["round(bf_paid[Total], 0)", "round(cape_cod_reported[Total], 0)"],
            ["570568198", "570800677"],
        ),
    ] {
        let exhibit = filing(name);
        let results = exhibit.evaluate().unwrap();
        assert_eq!(formulas.map(|formula| value(&results, formula)), printed);
        let tally = results.check(&exhibit.filed().unwrap().unwrap()).unwrap().summary;
        assert_eq!((tally.filed, tally.exact), (filed, filed), "{name}");
    }
}

#[test]
fn each_command_crosses_the_links() {
    let (desk, tail) = (Desk::with_filings(), "losses.development.medical.tail");
    let inputs = desk.run(&["trace", BOOK, "company_change", "--inputs-only"]).ok();
    assert!(inputs.contains(tail) && inputs.contains("medical.csv:"), "{inputs}");
    let set = format!("{tail}=1.105");
    assert_ne!(desk.run(&["eval", BOOK, "company_change", "--set", &set]).ok(), "0.075\n");
    assert!(desk.run(&["diff", BOOK, BOOK, "--set", &set]).ok().contains("medical.tail"));
    assert!(
        desk.run(&["diff", BOOK, BOOK, "--set", &set, "--explain", "company_change"])
            .ok()
            .contains("medical.tail")
    );
    assert!(desk.run(&["run", BOOK, "--page", "losses.ulae"]).ok().contains("ULAE RATIO"));
    desk.run(&["export", BOOK, "-o", "book.html"]).ok();
    assert!(desk.read("book.html").contains("$4,665,972,903"));
}

#[test]
fn a_slip_in_a_used_exhibit_is_named() {
    let desk = Desk::with_filings();
    desk.edit("filings/workers-comp/premium/inputs.yaml", "0.985", "0.958");
    let check = desk.run(&["check", BOOK, "--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(&check.out).unwrap();
    assert_eq!(
        (check.status, &json["exhibits"][0]["suspects"][0]["ref"]),
        (1, &"losses.premium.projection.(6)[2013]".into())
    );
}

fn pair() -> Desk {
    let desk = Desk::new();
    desk.write("a/exhibit.yaml", "lines:\n  - {input: x, value: 1.004}\n  - y = x * 2\n");
    desk.write("b/exhibit.yaml", "uses: {a: ../a}\nlines:\n  - z = round(a.y, 1)\n");
    desk
}

#[test]
fn a_frozen_exhibit_notices_a_change_that_its_own_figures_do_not_show() {
    let desk = pair();
    desk.type_in("freeze b").ok();
    desk.type_in("check b --strict").ok();
    let check = desk.edit("a/exhibit.yaml", "1.004", "1.014").type_in("check b");
    assert!(check.status == 1 && check.out.contains("differs a.y"), "{}", check.out);
}

#[test]
fn loops_and_broken_links_are_refused() {
    pair()
        .edit("a/exhibit.yaml", "lines:", "uses: {b: ../b}\nlines:")
        .type_in("run b")
        .refused("use each other in a loop");
    pair().edit("b/exhibit.yaml", "../a", ".").type_in("run b").refused("use each other in a loop");
    pair().edit("b/exhibit.yaml", "../a", "../c").type_in("run b").refused("exhibit.yaml:1:11: error");
    pair().edit("b/exhibit.yaml", "a.y", "a.yy").type_in("run b").refused("yy");
    pair().edit("a/exhibit.yaml", ", value: 1.004", "").type_in("run b").refused("the input a.x is missing");
    pair().type_in("inputs b -o a/exhibit.yaml --force").refused("never overwritten");
}

#[test]
fn a_line_called_uses_or_lookup_is_still_a_line() {
    let desk = Desk::new();
    desk.write(
        "x.yaml",
        "lines:\n  - uses = 2\n  - lookup = 3\n  - next = uses * lookup\n  - page = next + 1\n",
    );
    assert_eq!(desk.type_in("eval x.yaml page").ok(), "7\n");
}

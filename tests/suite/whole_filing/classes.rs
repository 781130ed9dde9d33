use super::rounded;
use crate::support::Desk;

const RATES: &str = "filings/class-rates";

#[test]
fn keys_keep_their_zeros_and_their_labels() {
    let desk = Desk::with_filings();
    assert!(desk.run(&["run", RATES]).ok().contains("0005 Bakery"));
    let step = desk.run(&["trace", RATES, "premium[0005]", "--format", "json"]).json();
    assert_eq!(step["steps"][0]["ref"], "experience.(3)[0005]");
}

/// The same method, written again over the same file.
#[test]
fn the_made_up_rates_follow_from_their_data() {
    let desk = Desk::with_filings();
    let text = desk.read("filings/class-rates/classes.csv");
    let rows: Vec<Vec<_>> = text.lines().skip(1).map(|row| row.split(',').collect()).collect();
    let number = |row: &[&str], column: usize| row[column].parse::<f64>().unwrap();
    let premium = |row: &[&str]| number(row, 3) * number(row, 6) / 100.0;
    let ratio = |is_in: &dyn Fn(&[&str]) -> bool| {
        let own = || rows.iter().filter(|row| is_in(row));
        own().map(|row| number(row, 5)).sum::<f64>() / own().map(|row| premium(row)).sum::<f64>()
    };
    let capped = |row: &[&str]| {
        let bands = [(600.0, 1.0), (300.0, 0.75), (150.0, 0.55), (75.0, 0.4), (25.0, 0.25), (0.0, 0.1)];
        let z = bands.iter().find(|(least, _)| number(row, 4) >= *least).unwrap().1;
        let weighted =
            z * ratio(&|other| other[0] == row[0]) + (1.0 - z) * ratio(&|other| other[2] == row[2]);
        (weighted / ratio(&|_| true)).clamp(0.85, 1.15)
    };
    let balance = rows.iter().map(|row| capped(row) * premium(row)).sum::<f64>()
        / rows.iter().map(|row| premium(row)).sum::<f64>();
    let expected: Vec<_> =
        rows.iter().map(|row| format!("{:.2}", number(row, 6) * capped(row) / balance * 1.023)).collect();
    let cells: Vec<_> = rows.iter().map(|row| format!("proposed_rate[{}]", row[0])).collect();
    assert_eq!(
        rounded(&desk, RATES, &cells.iter().map(String::as_str).collect::<Vec<_>>(), 2),
        expected.join(" ")
    );
    // In 2022, an eighth of the premium was written before +4%, and an eighth after -2.5%.
    assert_eq!(rounded(&desk, RATES, &["level.(2)[2022]"], 5), "1.03175");
}

#[test]
fn mistakes_in_a_table_of_classes_are_located() {
    for (old, new, words) in [
        ("0378,", "0005,", "classes.csv:3:1: error"),
        (",166909000,", ",,", "experience.(1)[0005] is missing"),
        (",166909000,", ",166,909,000,", "a number with commas needs quotes"),
        ("Payroll", "Payrol", "classes.csv has no column"),
        ("Bakery,Manufacturing", "Bakery,", "classes.csv:2:"),
        (",3.37\n", ",337\n", "must be between 0.01 and 100"),
    ] {
        let desk = Desk::with_filings();
        desk.edit("filings/class-rates/classes.csv", old, new).run(&["run", RATES]).refused(words);
    }
}

#[test]
fn a_group_typed_another_way_is_the_same_group() {
    let (desk, total) = (Desk::with_filings(), ["rates.(5)[Total]"]);
    let before = rounded(&desk, RATES, &total, 0);
    desk.edit("filings/class-rates/classes.csv", "Brewery,Manufacturing", "Brewery,ｍanufacturing.");
    assert_eq!(rounded(&desk, RATES, &total, 0), before);
}

#[test]
fn dates_that_are_keys_are_never_read_the_wrong_way_round() {
    let desk = Desk::with_filings();
    let write = |dates: [&str; 2]| {
        desk.write(
            "filings/class-rates/rate-changes.csv",
            format!("effective,Rate Change\n{},4%\n{},2%\n", dates[0], dates[1]),
        )
    };
    for dates in [["01/07/2021", "01/04/2025"], ["31/07/2021", "01/04/2025"], ["01.07.2021", "01.04.2025"]] {
        write(dates).run(&["run", RATES]).refused("its day before its month");
    }
    assert_eq!(rounded(write(["7/1/2021", "4/1/2025"]), RATES, &["level.(2)[2022]"], 3), "1.035");
}

fn with_classes(count: usize, lines: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "x.csv",
        (1..=count).fold("class,x\n".to_owned(), |text, class| text + &format!("{class:05},{class}\n")),
    );
    desk.write(
        "x.yaml",
        format!("axes: {{class: {{}}}}\nlines:\n  - {{input: \"x[class]\", file: x.csv}}\n{lines}"),
    );
    desk
}

/// Spelled out, these would pass the limit on operands many times over.
#[test]
fn shares_and_running_sums_of_30_000_classes() {
    let desk = with_classes(
        30_000,
        "  - share = x / sum(x)\n  - up = sum(so_far(x))\n  - down = sum(onward(share))\n",
    );
    let formulas = ["share[30000] * 15000.5", "up[00100]", "up[30000]", "down[00001]"];
    assert_eq!(rounded(&desk, "x.yaml", &formulas, 3), "1.000 5050.000 450015000.000 1.000");
}

#[test]
fn a_shared_part_is_traced_but_is_no_figure_of_the_exhibit() {
    let desk = with_classes(200, "  - share = x / sum(x)\n");
    assert!(desk.type_in("trace x.yaml share[00001] --depth 1").ok().contains("working_1 = 20100"));
    for command in ["run x.yaml", "run x.yaml --format csv", "diff x.yaml x.yaml --set x[00001]=2"] {
        assert!(!desk.type_in(command).ok().contains("working"), "{command}");
    }
    desk.type_in("freeze x.yaml").ok();
    assert_eq!(
        desk.type_in("check x.yaml --strict --format json").json()["exhibits"][0]["summary"]["filed"],
        200
    );
}

#[test]
fn sensitivity_can_move_a_line_as_a_whole() {
    let desk = with_classes(300, "  - {input: load, value: 2}\n  - total = sum(x) + load\n");
    let ranked = desk.type_in("sensitivity x.yaml total --by-line --format csv").ok();
    // One percent of 45,150.
    assert!(
        ranked.lines().count() == 3 && ranked.lines().nth(1).unwrap().contains(",-451.5,451.5"),
        "{ranked}"
    );
}

#[test]
fn next_year_starts_with_the_data_marked_as_carried() {
    let desk = Desk::with_filings();
    assert!(desk.type_in("new next --from filings/development --keep-inputs").ok().contains("triangle.csv"));
    assert!(desk.type_in("run next").ok().contains("5,012~"));
    desk.type_in("freeze next").refused("carried");
}

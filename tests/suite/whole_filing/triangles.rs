use proptest::prelude::*;

use super::rounded;
use crate::support::{Desk, float, seeded};

const DEVELOPMENT: &str = "filings/development";
const TRIANGLE: &str = "filings/development/triangle.csv";

/// The figures are those that the chainladder package gives.
#[test]
fn the_raa_triangle_has_its_known_averages_and_ultimates() {
    let desk = Desk::with_filings();
    for (line, expected) in [
        ("simple_all", "8.206099 1.043328 1.009217"),
        ("volume_all", "2.999359 1.041935 1.009217"),
        ("volume_3", "3.245785 1.023945 1.009217"),
        ("exhilo_5", "5.539700 1.033471 1.009217"),
        ("geometric_all", "4.562606 1.042435 1.009217"),
    ] {
        let cells = [12, 72, 108].map(|age| format!("{line}[{age}]"));
        assert_eq!(rounded(&desk, DEVELOPMENT, &cells.each_ref().map(String::as_str), 6), expected, "{line}");
    }
    let ultimates = ["ultimate[1981]", "ultimate[1990]", "ultimate[Total]"];
    assert_eq!(rounded(&desk, DEVELOPMENT, &ultimates, 2), "19775.70 19322.56 223778.34");
}

#[test]
fn a_triangle_is_read_however_it_is_kept() {
    let desk = Desk::with_filings();
    for layout in [
        "year,12,24,36\n2022,100,150,165\n2023,120,192,\n2024,110,,\n",
        "year,12,24,36\n2024,110\n2023,120,192\n2022,100,150,165\n",
        "age,2022,2023,2024\n12,100,120,110\n24,150,192,\n36,165,,\n",
        "year,age,claims\n2022,12,100\n2022,24,150\n2022,36,165\n2023,12,120\n2023,24,192\n2024,12,110\n",
        "Paid Claims\n\nAccident Year,12 months,24 months,36 months\n2022,$100,$150,$165\n2023,$120,$192,-\n2024,$110,-,-\n",
        "\u{feff}year;12;24;36\r\n2022;100;150;165\r\n2023;120;192;\r\n2024;110;;\r\n",
    ] {
        desk.write(TRIANGLE, layout);
        // 110 * (342 / 220) * 1.1 * 1.05
        assert_eq!(rounded(&desk, DEVELOPMENT, &["ultimate[2024]"], 3), "197.505", "{layout}");
    }
}

#[test]
fn a_triangle_in_a_workbook() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Made up").unwrap();
    let sheet = book.add_worksheet().set_name("Paid").unwrap();
    sheet.write(2, 1, "year").unwrap().write_row(2, 2, [12, 24]).unwrap();
    sheet.write_row(3, 1, [2023, 100, 150]).unwrap().write_row(4, 1, [2024, 120]).unwrap();
    let desk = Desk::with_filings();
    desk.write("filings/development/data.xlsx", book.save_to_buffer().unwrap());
    desk.edit("filings/development/exhibit.yaml", "file: triangle.csv", "file: data.xlsx");
    desk.run(&["run", DEVELOPMENT]).refused("say which with `sheet:` Notes or Paid");
    desk.edit("filings/development/exhibit.yaml", "file: data.xlsx", "file: data.xlsx, sheet: Paid");
    assert_eq!(rounded(&desk, DEVELOPMENT, &["ultimate[2024]"], 0), "189");
}

#[test]
fn what_would_change_an_average_unseen_is_refused_or_warned_of() {
    let desk = Desk::with_filings();
    for (triangle, words) in [
        ("year,12,24,36\n2022,100,,165\n2023,120,192\n2024,110\n", "year 2022 has no figure at age 24"),
        ("year,12,24,36,48\n2021,1,2,3,4\n2022,1,2\n2023,1,2\n2024,1\n", "year 2022 has no figure at age 36"),
        ("year,12,24\n2023,100,150\n2023,120\n", "the key 2023 is given twice"),
        ("year,12,24\n2023,1,000,1,500\n2024,1,200\n", "a number with commas needs quotes"),
        ("year,12,24\n2023,100,15O\n2024,120\n", "15O"),
    ] {
        desk.write(TRIANGLE, triangle).run(&["run", DEVELOPMENT]).refused(words);
    }
    desk.write(TRIANGLE, "year,12,24,36\n2022,100,150,165\n2023,120,192,0\n2024,110,0,0\n");
    assert!(desk.run(&["run", DEVELOPMENT]).err.contains("filled with zeros"));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_triangle_develops_as_the_chain_ladder_says(
        rows in prop::collection::vec(prop::collection::vec(1..5000_u32, 14), 2..14),
        ages in 2..14_usize,
        step in prop::sample::select(vec![1, 3, 6, 12]),
    ) {
        let ages = ages.min(rows.len());
        let cumulative = |(index, row): (usize, &Vec<u32>)| {
            let sums = row.iter().scan(0.0, |sum, &paid| { *sum += f64::from(paid); Some(*sum) });
            sums.take(ages.min(rows.len() - index)).collect::<Vec<_>>()
        };
        let rows: Vec<_> = rows.iter().enumerate().map(cumulative).collect();
        let mut csv = (1..=ages).fold("year".to_owned(), |head, age| format!("{head},{}", age * step));
        for (year, row) in (2000..).zip(&rows) {
            csv += &row.iter().fold(format!("\n{year}"), |text, paid| format!("{text},{paid}"));
        }
        let factor = |age: usize| {
            let known = || rows.iter().filter(|row| row.len() > age + 1);
            known().map(|row| row[age + 1]).sum::<f64>() / known().map(|row| row[age]).sum::<f64>()
        };
        let ultimate = |row: &Vec<f64>| row[row.len() - 1] * (row.len() - 1..ages - 1).map(factor).product::<f64>() * 1.05;
        let desk = Desk::with_filings();
        let results = tieout::Exhibit::open(desk.write(TRIANGLE, csv).path(DEVELOPMENT)).unwrap().evaluate().unwrap();
        for (year, row) in (2000..).zip(&rows) {
            let computed = float(results.value(&format!("ultimate[{year}]")).unwrap());
            prop_assert!((computed / ultimate(row) - 1.0).abs() < 1e-12);
        }
    }
}

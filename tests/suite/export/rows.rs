//! A workbook whose rows were sorted, inserted or deleted reads back rightly, or is refused.

use proptest::prelude::*;
use tieout::{Error, Exhibit, Results};

use crate::support::{Desk, root, seeded, tieout};
use crate::workbooks::{cells, rezipped};

const EXHIBIT: &str = "
axes: {year: {keys: 2021 .. 2024, total: Total}, ay: 2021 .. 2023, cy: 2021 .. 2023}
pages:
  p:
    - rows: year
      lines:
        - {input: 'loss[year]', value: {2021: 1, 2022: 2, 2023: 3, 2024: 4}, total: sum}
        - {input: 'premium[year]', value: {2021: 5, 2022: 6, 2023: 7, 2024: 8}, total: sum}
        - ratio = loss / premium
    - rows: year
      lines:
        - {input: 'claims[year]', value: {2021: 9, 2022: 10, 2023: 11, 2024: 12}}
    - lines:
        - {input: (1), label: Expense, value: 13, source: A survey}
        - {input: (2), label: Expense, value: 14}
        - {input: tax, value: 15}
        - {input: fee, label: 'Fee of {tax} states', value: 16}
        - {input: levy, label: Levy, value: 17, note: Estimated}
    - rows: ay
      columns: cy
      lines:
        - input: paid[ay][cy]
          value: {2021: {2021: 18, 2022: 19, 2023: 20}, 2022: {2021: 21, 2022: 22, 2023: 23}, 2023: {2021: 24, 2022: 25, 2023: 26}}
        - input: held[ay][cy]
          value: {2021: {2021: 27, 2022: 28, 2023: 29}, 2022: {2021: 30, 2022: 31, 2023: 32}, 2023: {2021: 33, 2022: 34, 2023: 35}}
    - lines:
        - all = sum(claims) + (1) + (2) + tax + fee + levy + paid[2021][2021] + held[2021][2021]
";

fn results() -> Results {
    crate::support::evaluated(EXHIBIT)
}

fn exported() -> Vec<u8> {
    results().to_xlsx(None).unwrap().bytes
}

fn row_of(workbook: &[u8], reference: &str) -> u32 {
    cells(workbook)[&format!("p.{reference}")].address[1..].parse().unwrap()
}

/// The text with each row number that follows `mark` and a column's letter passed through `to`.
fn renumbered(text: &str, mark: &str, to: &impl Fn(u32) -> Option<u32>) -> String {
    let renumber = |(index, piece): (usize, &str)| {
        let Some((column, rest)) = piece.split_at_checked(1).filter(|_| index > 0) else {
            return piece.to_owned();
        };
        let (row, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap());
        to(row.parse().unwrap()).map_or(format!("#REF!{rest}"), |row| format!("{column}{row}{rest}"))
    };
    text.split(mark).enumerate().map(renumber).collect::<Vec<_>>().join(mark)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Links {
    /// As when Excel inserts or deletes.
    Follow,
    /// As when Excel sorts, or a script inserts or deletes.
    Stay,
}

/// The workbook with each row of its first sheet moved, or deleted.
fn moved(workbook: &[u8], links: Links, to: impl Fn(u32) -> Option<u32>) -> Vec<u8> {
    rezipped(workbook, |part, xml| {
        if part != "xl/worksheets/sheet1.xml" {
            return if links == Links::Follow { renumbered(&xml, "<f>'p'!", &to) } else { xml };
        }
        let (start, end) = (xml.find("<row ").unwrap(), xml.find("</sheetData>").unwrap());
        let row = |row: &str| {
            let (number, rest) = row.split_once('"')?;
            let number = to(number.parse().unwrap())?;
            Some((number, format!("<row r=\"{number}\"{}", renumbered(rest, "<c r=\"", &to))))
        };
        let rows: std::collections::BTreeMap<_, _> =
            xml[start..end].split("<row r=\"").filter_map(row).collect();
        format!("{}{}{}", &xml[..start], rows.into_values().collect::<String>(), &xml[end..])
    })
}

fn swapped(workbook: &[u8], pairs: &[(u32, u32)]) -> Vec<u8> {
    let other = |row: u32| pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|pair| pair.0 == row);
    moved(workbook, Links::Stay, |row| Some(other(row).map_or(row, |pair| pair.1)))
}

/// What reading it back warns of. Every figure must be the one that was exported.
fn read_back(workbook: &[u8]) -> Result<Vec<String>, Error> {
    let desk = Desk::new();
    let mut inputs = Exhibit::from_yaml("test.yaml", EXHIBIT)?.inputs()?;
    let read = inputs.read(desk.write("edited.xlsx", workbook).path("edited.xlsx"))?.evaluate()?;
    let values = |results: &Results| results.figures().map(|figure| figure.value).collect::<Vec<_>>();
    assert_eq!(values(&read), values(&results()));
    Ok(read.warnings().iter().map(|warning| warning.message().to_owned()).collect())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_rows_of_a_table_may_be_sorted_any_way(
        (table, order) in prop::sample::select(vec![("loss[2021]", 4), ("claims[2021]", 4), ("(1)", 5), ("held[2021][2021]", 3)])
            .prop_flat_map(|(table, rows)| (Just(table), Just((0..rows).collect::<Vec<u32>>()).prop_shuffle()))
    ) {
        let workbook = exported();
        let first = row_of(&workbook, table);
        let to = |row: u32| Some(row.checked_sub(first).and_then(|nth| order.get(nth as usize)).map_or(row, |nth| first + nth));
        let warnings = read_back(&moved(&workbook, Links::Stay, to)).unwrap();
        prop_assert_eq!(warnings.len(), usize::from(!order.is_sorted()), "{:?}", warnings);
        prop_assert!(warnings.iter().all(|warning| warning.contains("have been sorted")));
    }
}

#[test]
fn a_row_inserted_or_deleted_anywhere_is_survived_or_refused() {
    let workbook = exported();
    let inputs =
        results().figures().filter(|figure| figure.status == tieout::Status::Input).collect::<Vec<_>>();
    let cells = cells(&workbook);
    let has_input =
        |row: u32| inputs.iter().any(|input| cells[&input.reference].address[1..] == row.to_string());
    for at in 3..=row_of(&workbook, "all") {
        let inserted = |row: u32| Some(row + u32::from(row >= at));
        let deleted = |row: u32| (row != at).then(|| row - u32::from(row > at));
        read_back(&moved(&workbook, Links::Follow, inserted)).unwrap();
        assert_eq!(read_back(&moved(&workbook, Links::Follow, deleted)).is_err(), has_input(at), "row {at}");
        let is_above_an_input = at <= row_of(&workbook, "held[2023][2021]");
        assert_eq!(
            read_back(&moved(&workbook, Links::Stay, inserted)).is_err(),
            is_above_an_input,
            "row {at}"
        );
        assert_eq!(
            read_back(&moved(&workbook, Links::Stay, deleted)).is_err(),
            is_above_an_input,
            "row {at}"
        );
    }
}

#[test]
fn what_cannot_be_undone_for_certain_is_refused() {
    let workbook = exported();
    let refusal = |edited: Vec<u8>| read_back(&edited).unwrap_err().to_string();
    // The rows of two lines, which have the same headings, sorted together.
    let (paid, held) = (row_of(&workbook, "paid[2023][2021]"), row_of(&workbook, "held[2021][2021]"));
    assert!(
        refusal(swapped(&workbook, &[(held - 1, held + 2), (paid, held)]))
            .contains("the row that was exported for p.")
    );
    let columns = rezipped(&workbook, |part, xml| match part {
        "xl/worksheets/sheet1.xml" => xml
            .replace("<c r=\"D", "<c r=\"Z")
            .replace("<c r=\"E", "<c r=\"D")
            .replace("<c r=\"Z", "<c r=\"E"),
        _ => xml,
    });
    assert!(
        refusal(columns).contains("the column that was exported for p.loss[2021] is now headed `premium`")
    );
}

#[test]
fn a_figure_in_an_added_row_is_not_passed_over_quietly() {
    let workbook = exported();
    let at = row_of(&workbook, "claims[2024]") + 1;
    let added =
        rezipped(&moved(&workbook, Links::Follow, |row| Some(row + u32::from(row >= at))), |part, xml| {
            match part {
                "xl/worksheets/sheet1.xml" => xml.replace(
                    "</sheetData>",
                    &format!("<row r=\"{at}\"><c r=\"D{at}\"><v>99</v></c></row></sheetData>"),
                ),
                _ => xml,
            }
        });
    assert!(
        read_back(&added)
            .unwrap()
            .iter()
            .any(|warning| warning.starts_with("this figure under p.claims[2024] was added"))
    );
}

/// Release 0.1.0 exported both workbooks.
#[test]
fn a_workbook_of_the_first_release_reads_back_even_when_sorted() {
    let sorted =
        tieout(&["eval", "tests/workbook/sort.yaml", "trend", "--inputs", "tests/workbook/sorted.xlsx"]);
    assert!(sorted.err.contains("these rows have been sorted"), "{}", sorted.err);
    assert_eq!(sorted.ok(), "1.1\n");
    let exhibit = Exhibit::open(root().join("tests/workbook/guard.yaml")).unwrap();
    let read = exhibit
        .inputs()
        .unwrap()
        .read(root().join("tests/workbook/released.xlsx"))
        .unwrap()
        .evaluate()
        .unwrap();
    assert_eq!((read.value("ratio").unwrap().to_string().as_str(), read.warnings().len()), ("0.2500", 0));
}

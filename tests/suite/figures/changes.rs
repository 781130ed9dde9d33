//! The law of the table reader: change any one cell of a readable table, and either the figures
//! follow or there is a message.

use std::collections::BTreeMap;

use proptest::prelude::*;
use tieout::{Exhibit, ReadAs};

use super::layouts::EXHIBIT;
use crate::support::{Desk, seeded};

/// In these, `=REF` stands for a figure, so what each must give is known without the reader.
const TABLES: [&str; 11] = [
    "line,key,value,note / (1),,=(1),checked / premium,2022,=(3)[2022], / premium,2023,=(3)[2023],",
    "Inputs,, / Policy Year,premium,Losses / 2022,=(3)[2022],=(4)[2022] / 2023,=(3)[2023],=(4)[2023] / Made up,,",
    "line,2022,2023, / premium,=(3)[2022],=(3)[2023], / losses,=(4)[2022],=(4)[2023],",
    ",2022,2023 / premium,=(3)[2022],=(3)[2023] / ,, / line,value, / Loss Limit,=(2),",
    "line,,value, / (1),,=(1), / (2),,=(2),",
    "Expense Ratio,=(1) / Loss Limit,=(2)",
    "year,12,24 / 2022,=paid[2022][12],=paid[2022][24] / 2023,=paid[2023][12],",
    "year,Loss Ratio, / ,Indemnity,Medical / 2022,=ratio[2022][Indemnity],=ratio[2022][Medical] / 2023,=ratio[2023][Indemnity],=ratio[2023][Medical]",
    "year,premium,,year,losses / 2022,=(3)[2022],,2023,=(4)[2023] / 2023,=(3)[2023],,2022,=(4)[2022]",
    "line,value,,line,value / (1),=(1),,(2),=(2)",
    ",year,premium / 0,2022,=(3)[2022] / 1,2023,=(3)[2023]",
];

/// What a slip or an annotation makes of a cell, with `@` for what it held. None is another name of the exhibit's.
const CHANGES: [&str; 26] = [
    "",
    "@*",
    "@²",
    "@ (a)",
    "@x",
    "x@",
    "@ est",
    "~@",
    "@ 5",
    "@;5",
    "-",
    "%",
    "(",
    "k",
    "($000)",
    "N/A",
    "#REF!",
    "tbd",
    "see below",
    "777.25",
    "2032",
    "1.2.3",
    "12O",
    "note",
    "Total",
    "?",
];

/// Checks one change. With a figure's cell changed to another number, that is the figure expected.
fn check(exhibit: &Exhibit, desk: &Desk, table: &str, at: usize, change: &str) -> Result<(), String> {
    let (mut expected, mut text, mut index) = (BTreeMap::new(), String::new(), 0);
    let (mut filled, mut added) = (0, None);
    for row in table.split(" / ") {
        let mut cells = Vec::new();
        for cell in row.split(',') {
            let old = cell.strip_prefix('=').map_or(cell.to_owned(), |_| format!("{}.5", 300 + index));
            let new = if index == at { change.replace('@', &old) } else { old.clone() };
            match cell.strip_prefix('=') {
                Some(reference) if !new.trim().is_empty() => {
                    _ = expected.insert(reference.to_owned(), new.clone())
                }
                None if old.is_empty() && new.parse::<f64>().is_ok() => added = Some(new.clone()),
                _ => {}
            }
            filled += usize::from(!new.trim().is_empty());
            cells.push(new);
            index += 1;
        }
        text += &(cells.join(",") + "\n");
    }
    let account = exhibit.account_for_inputs(desk.write("a.csv", &text).path("a.csv")).unwrap();
    if !account.diagnostics.is_empty() {
        return if at < index {
            Ok(())
        } else {
            Err(format!("{text}is not readable: {}", account.diagnostics[0]))
        };
    }
    let read: BTreeMap<_, _> = account
        .cells
        .iter()
        .filter_map(|cell| Some((cell.reference.clone()?, cell.value?.to_string())))
        .collect();
    let is_kept = |text: &String| {
        let is_year = text.len() == 4 && text.starts_with("20");
        account.cells.iter().any(|cell| cell.text == *text && (cell.read_as != ReadAs::PassedOver || is_year))
    };
    let is_whole =
        account.cells.len() == filled && account.cells.iter().all(|cell| cell.read_as != ReadAs::Refused);
    match read == expected && is_whole && added.iter().all(is_kept) {
        true => Ok(()),
        false => Err(format!("{text}silently gave {read:?}\n")),
    }
}

#[test]
fn every_slip_in_every_cell_is_followed_or_reported() {
    let (exhibit, desk) = (Exhibit::from_yaml("x.yaml", EXHIBIT).unwrap(), Desk::new());
    let mut wrong = Vec::new();
    for table in TABLES {
        check(&exhibit, &desk, table, usize::MAX, "").unwrap();
        for at in 0..table.split([',', '/']).count() {
            wrong.extend(CHANGES.iter().filter_map(|change| check(&exhibit, &desk, table, at, change).err()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_words_in_any_cell_are_followed_or_reported(
        table in prop::sample::select(&TABLES[..]),
        at in any::<prop::sample::Index>(),
        change in "[ -!#-+./:-?A-~¹†–]{0,2}@?[a-z*)\\]#&]{1,3}|[1-9][0-9]{2}\\.[0-9][1-9]",
    ) {
        thread_local!(static READER: (Exhibit, Desk) = (Exhibit::from_yaml("x.yaml", EXHIBIT).unwrap(), Desk::new()));
        let at = at.index(table.split([',', '/']).count());
        prop_assert_eq!(READER.with(|(exhibit, desk)| check(exhibit, desk, table, at, &change)), Ok(()));
    }
}

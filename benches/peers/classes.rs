//! A table of classes, each with a loss ratio, a relativity to the overall ratio and a cap.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use rust_xlsxwriter::Workbook;

use crate::measure::Outcome;

/// The column of the capped relativities in the workbook, from 1.
pub const CAPPED: i32 = 6;

/// Made-up premium and losses.
fn amounts(class: usize) -> [f64; 2] {
    [100_000 + class * 7919 % 900_000, 40_000 + class * 104_729 % 600_000].map(|amount| amount as f64)
}

/// It is written the natural way, with the overall ratio inside each class's formula.
pub fn exhibit(classes: usize, folder: &Path) -> Outcome<PathBuf> {
    let mut csv = "class,premium,losses\n".to_owned();
    for class in 1..=classes {
        let [premium, losses] = amounts(class);
        writeln!(csv, "{class:06},{premium},{losses}")?;
    }
    fs::write(folder.join(format!("classes-{classes}.csv")), csv)?;
    let path = folder.join(format!("classes-{classes}.yaml"));
    let yaml = format!(
        "axes: {{class: {{file: classes-{classes}.csv}}}}
lines:
  - {{input: \"premium[class]\", file: classes-{classes}.csv}}
  - {{input: \"losses[class]\", file: classes-{classes}.csv}}
  - loss_ratio = losses / premium
  - relativity = loss_ratio / (sum(losses) / sum(premium))
  - capped = min(max(relativity, 0.75), 1.25)
"
    );
    Ok(fs::write(&path, yaml).map(|()| path)?)
}

/// The overall ratio has a cell of its own, as it would in any workbook.
pub fn workbook(classes: usize, folder: &Path) -> Outcome<PathBuf> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_formula(0, 7, format!("SUM(C1:C{classes})/SUM(B1:B{classes})").as_str())?;
    for (row, class) in (0..).zip(1..=classes) {
        sheet.write_string(row, 0, format!("{class:06}"))?.write_row(row, 1, amounts(class))?;
        let formulas =
            [format!("C{class}/B{class}"), format!("D{class}/$H$1"), format!("MIN(MAX(E{class},0.75),1.25)")];
        for (column, formula) in (3..).zip(formulas) {
            sheet.write_formula(row, column, formula.as_str())?;
        }
    }
    let path = folder.join("classes.xlsx");
    Ok(book.save(&path).map(|()| path)?)
}

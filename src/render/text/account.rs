//! The account of a file of figures, cell by cell.

use super::columns::{Align, columns};
use super::{BAD, BOLD, FAINT, INPUT, PLAIN, paint};
use crate::diagnostic::words::{abridged_to, count, list};
use crate::figures::{Account, AccountCell, ReadAs};

const TEXT_WIDTH: usize = 40;

fn row(cell: &AccountCell) -> Vec<String> {
    let address = cell
        .location
        .cell
        .clone()
        .unwrap_or_else(|| format!("{}:{}", cell.location.line, cell.location.column));
    let fate = match (cell.read_as, cell.reference.as_ref().zip(cell.value), cell.reason) {
        (_, Some((reference, value)), _) => paint(INPUT, format!("{reference} = {value}")),
        (.., Some(reason)) => paint(FAINT, format!("passed over: {reason}")),
        (ReadAs::Heading, ..) => "heading".to_owned(),
        (ReadAs::Key, ..) => "names its row".to_owned(),
        (ReadAs::Note, ..) => "note".to_owned(),
        _ => paint(BAD, "refused"),
    };
    vec![address, paint(PLAIN, abridged_to(&cell.text, TEXT_WIDTH)), fate]
}

pub(crate) fn account(account: &Account) -> String {
    let mut text = String::new();
    for sheet in account.cells.chunk_by(|a, b| a.location.sheet == b.location.sheet) {
        let name = sheet[0].location.sheet.as_ref().map_or(String::new(), |name| format!(", sheet {name}"));
        text += &format!("{}\n", paint(BOLD, format!("{}{name}", account.file)));
        text += &columns("  ", &[Align::Left], &sheet.iter().map(row).collect::<Vec<_>>());
        text.push('\n');
    }
    let tally = |wanted: ReadAs| account.cells.iter().filter(|cell| cell.read_as == wanted).count();
    let others = [(tally(ReadAs::PassedOver), "passed over"), (tally(ReadAs::Refused), "refused")];
    let others = others
        .into_iter()
        .filter(|(cells, _)| *cells > 0)
        .map(|(cells, fate)| format!("{} {fate}", count(cells, "cell")));
    let parts = std::iter::once(format!("{} read", count(tally(ReadAs::Figure), "figure"))).chain(others);
    text + &list(parts, "and") + ".\n"
}

//! Reads the tables in a grid, and accounts for every cell.
//!
//! Each cell starts with no fate. Reading a header or a row gives one to the cells that it
//! understands, and `strays` and `leftovers` look at all the rest, so that nothing can be skipped by oversight.

mod body;
mod columns;
mod doubts;
mod filing;
mod header;
mod leftovers;
mod panels;
mod rows;
mod sheet;
mod strays;
mod words;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::account::{Fate, PassedOver};
use super::collect::{Collector, Dialect};
use super::names::Names;
use super::units::Unit;
use crate::diagnostic::words::{folded, thousands};
use crate::diagnostic::{Diagnostic, Place, SourceFile};
use crate::limits;
use crate::model::{LineId, PageId};
use crate::source::grid::{Grid, GridCell};
use body::Table;
use columns::{Around, Kind};
use header::Header;
use panels::{Panel, TITLE_ROWS};
use sheet::{Fates, Spot, Strip};

const SHAPES: &str = "head the columns `line`, `key` and `value`; or `line` and then the keys; or an axis's name and then the lines";

/// Where a reader going down a panel is.
enum State<'g> {
    /// Among titles, or in a table that has no header.
    Top,
    Under(Box<Table<'g>>),
    /// Past words that ended a table. The figures that follow may mean anything.
    Lost(Spot<'g>),
}

/// Reads one grid.
struct Reader<'c, 'm, 'g> {
    collector: &'c mut Collector<'m>,
    names: &'c Names<'m>,
    grid: &'g Grid,
    page: Option<PageId>,
    /// The lines that have been given figures, and whether any was written as a percentage.
    lines: HashSet<LineId>,
    has_percent: bool,
    /// The figures that were read from hidden rows and columns.
    hidden: Vec<Spot<'g>>,
    /// The unit that each cell states, and whether some figure of the sheet is in each unit.
    stated: HashMap<*const GridCell, Option<Unit>>,
    met: HashMap<Unit, bool>,
    /// The unknown headings that a lower row of the last header took the place of.
    displaced: Vec<Spot<'g>>,
    /// Rows of words in a table, each as its first cell and one where a figure belongs.
    suspects: Vec<(Spot<'g>, Spot<'g>)>,
    /// By page and number of axes, the lines that a table which names none could be for.
    shaped: HashMap<(Option<PageId>, usize), Vec<LineId>>,
}

impl<'m> Collector<'m> {
    pub(super) fn read_grids(&mut self, file: &Arc<SourceFile>, grids: &[Grid]) {
        self.dialect = Dialect::of_table(file);
        let (names, fates) = (Rc::clone(&self.names), grids.iter().map(Fates::of).collect::<Vec<_>>());
        let sheets = || grids.iter().zip(&fates);
        let unread: Vec<_> =
            sheets().filter(|(grid, fates)| grid.is_hidden || !self.read_grid(&names, grid, fates)).collect();
        let is_all_unread = unread.len() == grids.len();
        for (grid, fates) in unread {
            self.leave_out(grid, fates, is_all_unread);
        }
        if let Some(ledger) = &mut self.ledger {
            for spot in fates.iter().flat_map(Fates::cells) {
                ledger.note_cell(spot.cell, spot.fate().unwrap_or(Fate::Refused));
            }
        }
    }

    /// Whether the grid holds a table.
    fn read_grid(&mut self, names: &Names<'m>, grid: &Grid, fates: &Fates<'_>) -> bool {
        let Some(rows) = fates.rows() else {
            let message = format!(
                "this sheet's merged cells cover too much: the limit is {} cells",
                thousands(limits::CELLS)
            );
            self.messages
                .extend(fates.cells().next().map(|first| Diagnostic::error(message).at(first.place())));
            self.is_unsure = true;
            return true;
        };
        let strips = rows.iter().map(|(row, spots)| Strip { row, spots }).collect();
        let page = grid.name.as_deref().and_then(|name| names.page(name));
        let (lines, hidden, stated, met, displaced, suspects, shaped) = Default::default();
        let mut reader = Reader {
            collector: self,
            names,
            grid,
            page,
            lines,
            has_percent: false,
            hidden,
            stated,
            met,
            displaced,
            suspects,
            shaped,
        };
        let mut has_table = false;
        for panel in panels::separated(Panel { strips, page }, names) {
            reader.page = page.or(panel.page);
            has_table |= reader.read_panel(&panel.strips, page.is_some());
        }
        if has_table {
            reader.sweep(fates);
        }
        has_table
    }
}

impl<'g> Reader<'_, '_, 'g> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.collector.messages.push(diagnostic);
    }

    /// Whether the panel holds a table.
    fn read_panel(&mut self, strips: &[Strip<'g>], is_page_fixed: bool) -> bool {
        // The rows under no header, and the first row since the last figures.
        let (mut state, mut top, mut since) = (State::Top, Vec::new(), 0);
        // A row that looks like a header but says so nowhere is none until it has figures under it.
        let mut has_header = false;
        for (index, &strip) in strips.iter().enumerate() {
            if self.collector.messages.is_full() {
                break;
            }
            let above = &strips[since.max(index.saturating_sub(TITLE_ROWS))..index];
            let around = Around { names: self.names, page: self.page, above, below: &strips[index + 1..] };
            if let Some((origin, place)) = matches!(state, State::Top).then(|| stated_origin(strip)).flatten()
            {
                self.collector.read_origin(&origin, place);
                strip.iter().for_each(|spot| spot.settle(Fate::Heading));
                continue;
            }
            if numbers_columns(strip, &state, around) {
                strip.iter().for_each(|spot| spot.claim(Fate::Passed(PassedOver::Numbering)));
                continue;
            }
            let is_data = matches!(&state, State::Under(table) if self.is_data(table, strip));
            if let Some(header) = (!is_data).then(|| next_header(&state, strip, around)).flatten() {
                has_header |= header.is_explicit;
                top.extend((!has_header).then_some((strip, self.page)));
                self.displaced = match &state {
                    State::Under(table) if !table.has_data => table
                        .header
                        .all(Kind::Unknown)
                        .filter_map(|column| column.heading)
                        .filter(|&spot| self.names.axis_in(spot).is_none())
                        .collect(),
                    _ => Vec::new(),
                };
                self.close(std::mem::replace(&mut state, State::Under(Box::new(Table::new(header)))));
                continue;
            }
            let has_figures = is_data || strip.iter().any(Spot::is_figure);
            match &mut state {
                State::Under(table) if !is_data && table.is_units(strip) => table.take_units(strip),
                State::Under(table) if has_figures || table.has_near_figures(strip) => {
                    // A line's name alone may also be the title of the table that follows.
                    since = index + usize::from(strip.only().is_none());
                    has_header = true;
                    self.read_row(table, strip);
                }
                State::Lost(words) if has_figures => {
                    self.collector.is_unsure = true;
                    let message = format!(
                        "`{}` is no heading that Tieout knows, so the figures under it cannot be read",
                        words.text()
                    );
                    self.report(Diagnostic::error(message).at(words.place()).help(SHAPES));
                    strip.iter().chain([*words]).for_each(|spot| spot.settle(Fate::Refused));
                }
                _ => {
                    let title = strip.only().filter(|_| !is_page_fixed && !has_figures);
                    if let Some((title, page)) =
                        title.and_then(|title| Some((title, self.names.page(&title.text())?)))
                    {
                        title.settle(Fate::Heading);
                        self.page = Some(page);
                    }
                    top.extend((!has_header).then_some((strip, self.page)));
                    // A row with a figure of its own is no title of what follows.
                    if strip.only().is_none()
                        && strip.iter().any(|spot| spot.is_figure() && self.names.key_in(spot).is_none())
                    {
                        since = index + 1;
                    }
                    match &mut state {
                        State::Under(table) => {
                            self.pass_words(table, strip);
                            if let Some(words) = table.ended_by(strip) {
                                self.close(std::mem::replace(&mut state, State::Lost(words)));
                            }
                        }
                        State::Top | State::Lost(_) => {}
                    }
                }
            }
        }
        let is_headed = !matches!(state, State::Top);
        self.close(state);
        self.read_top(&top, has_header) || is_headed
    }

    /// A header with no rows under it is a header only if it says so. Otherwise its cells are left over.
    fn close(&mut self, state: State<'g>) {
        if let State::Under(table) = state
            && table.header.is_explicit
            && table.header.has_figures()
        {
            table.claim_headings();
        }
    }

    /// Reads the rows that stand under no header, and says whether the panel holds a table.
    fn read_top(&mut self, rows: &[(Strip<'g>, Option<PageId>)], has_header: bool) -> bool {
        let starts_with_line = |strip: Strip<'g>, page| {
            let is_line = |(index, spot): (usize, Spot<'g>)| {
                (!spot.is_figure() || index == 0 && spot.text().starts_with(['(', '-']))
                    && self.names.line_in(page, spot).is_some()
            };
            strip.iter().take(2).enumerate().any(is_line)
        };
        let has_figure = |strip: Strip<'g>| {
            strip.iter().any(Spot::is_figure) || strip.iter().skip(1).any(Spot::resembles_figure)
        };
        let named: Vec<_> = rows.iter().map(|&(strip, page)| starts_with_line(strip, page)).collect();
        // With no header at all, one row that starts with a line makes them all data.
        let is_headless = !has_header
            && rows.iter().zip(&named).any(|((strip, _), &is_named)| is_named && has_figure(*strip));
        for (&(strip, page), is_named) in rows.iter().zip(named) {
            let is_data = match is_headless {
                true => {
                    has_figure(strip)
                        || is_named && strip.only().is_none() && strip.iter().any(leftovers::is_filler)
                }
                false => is_named && has_figure(strip),
            };
            if is_data && strip.iter().all(|spot| spot.fate().is_none()) {
                self.read_headless(strip, page);
                continue;
            }
            if is_named && (is_headless || strip.iter().any(leftovers::is_filler)) {
                self.pass_named_row(strip, page);
            }
            if has_header {
                self.pass_titles(strip);
            }
        }
        is_headless || has_header
    }

    fn is_data(&self, table: &Table<'g>, strip: Strip<'g>) -> bool {
        let (header, names) = (&table.header, self.names);
        let is_key =
            |spot: Spot<'g>| names.key_in(spot).is_some() || spot.is_total() && strip.only().is_none();
        match header.filled(strip, Kind::Line) {
            Some(stub) if table.knows(self.page, stub) => true,
            // A heading that is merged down, or repeated, may also be a line's name.
            Some(stub)
                if header.all(Kind::Line).any(|column| column.heading.is_some_and(|own| own.is(stub))) =>
            {
                false
            }
            Some(stub) => {
                let is_line =
                    || names.line_in(self.page, stub).or_else(|| names.line_in(None, stub)).is_some();
                is_key(stub) && strip.only().is_none() && table.has_keys_down() || is_line()
            }
            None => {
                header.filled(strip, Kind::Key).is_some_and(is_key)
                    && (table.has_line() || !header.has(Kind::Line))
            }
        }
    }
}

/// The header that `strip` is. One that does not name its first column may follow another only
/// if it leaves that column blank and has nothing but keys or lines.
fn next_header<'g>(state: &State<'g>, strip: Strip<'g>, around: Around<'_, 'g>) -> Option<Header<'g>> {
    let alone = Header::recognise(strip.spots, around);
    match state {
        State::Under(table) if table.has_data => alone.filter(|new| new.is_explicit || new.is_bare()),
        State::Under(table) => alone
            .filter(|new| new.is_explicit || !table.header.is_explicit)
            .or_else(|| table.header.continued_by(strip, around)),
        State::Top | State::Lost(_) => alone,
    }
}

/// Whether the row is (1), (2), (3) over or under a header, as filings number their columns.
fn numbers_columns<'g>(strip: Strip<'g>, state: &State<'g>, around: Around<'_, 'g>) -> bool {
    let Some(numbers) = strip.iter().map(Spot::bracketed_number).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let is_counting =
        numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    let is_under = matches!(state, State::Under(table) if !table.has_data
        && table.header.filled(strip, Kind::Key).is_some_and(|stub| around.names.key_in(stub).is_none()));
    let is_over = || {
        let [next, below @ ..] = around.below else { return false };
        let are_lines = || strip.iter().all(|spot| around.names.line_in(around.page, spot).is_some());
        // `(1), (2)` may as well be the last row of the table above: line (1) is -2.
        let is_clear = match state {
            State::Under(table) => {
                table.header.filled(strip, Kind::Line).is_none()
                    && table.header.filled(strip, Kind::Key).is_none()
                    || numbers.len() > 2
            }
            _ => true,
        };
        is_clear
            && (is_counting || strip.spots[0].column() > next.spots[0].column() && are_lines())
            && Header::recognise(next.spots, Around { below, ..around })
                .is_some_and(|header| header.is_explicit)
    };
    is_counting && is_under || is_over()
}

/// `origin, frozen` or `origin: frozen`, above the table.
fn stated_origin(strip: Strip<'_>) -> Option<(String, Place)> {
    let words = folded(&strip.iter().map(Spot::text).collect::<Vec<_>>().join(" ")).replace(':', "");
    let origin = words.strip_prefix("origin ").filter(|origin| ["printed", "frozen"].contains(origin))?;
    Some((origin.to_owned(), strip.spots.last()?.place().clone()))
}

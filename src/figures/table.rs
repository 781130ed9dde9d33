//! Finds the tables in a grid: which rows are headers, which are figures, and which are only words.

use std::sync::Arc;

use super::collect::{Collector, Dialect};
use super::columns::{Column, Header, is_figure};
use super::rows::{Context, SHAPES};
use crate::diagnostic::words::folded;
use crate::diagnostic::{Diagnostic, Place, SourceFile};
use crate::model::PageId;
use crate::source::delimited;
use crate::source::grid::{Grid, GridCell, Row};
use crate::value::spelling;

/// Where a reader going down a grid is.
enum State<'g> {
    /// Among titles, or in a table that has no header.
    Top,
    Under {
        header: Header<'g>,
        has_data: bool,
    },
    /// Past words that ended a table. The figures that follow may mean anything.
    Lost(&'g GridCell),
}

impl Collector<'_> {
    pub(super) fn read_grids(&mut self, file: &Arc<SourceFile>, grids: &[Grid]) {
        let has_semicolons = !file.text.is_empty() && delimited::separator(&file.text) == b';';
        self.dialect = if has_semicolons { Dialect::Semicolons } else { Dialect::Table };
        let unread: Vec<_> = grids.iter().filter(|grid| grid.is_hidden || !self.read_grid(grid)).collect();
        let is_all_unread = unread.len() == grids.len();
        for grid in unread {
            let Some(figure) = grid.rows.iter().flat_map(Row::filled).find(|cell| is_figure(cell)) else {
                continue;
            };
            let message = "these figures are in no table that Tieout can read";
            let is_page = grid.name.as_deref().and_then(|name| self.names.page(name)).is_some();
            let diagnostic = match () {
                () if grid.is_hidden => Diagnostic::warning("this sheet is hidden, so it is left out")
                    .help("to have it read, unhide it"),
                () if is_all_unread || is_page => Diagnostic::error(message).help(SHAPES),
                () => Diagnostic::warning(format!("{message}, so this sheet is left out")).help(SHAPES),
            };
            self.is_unsure |= diagnostic.is_error();
            self.messages.push(diagnostic.at(&figure.place));
        }
    }

    /// Whether the grid holds a table.
    fn read_grid(&mut self, grid: &Grid) -> bool {
        let sheet_page = grid.name.as_deref().and_then(|name| self.names.page(name));
        let (mut state, mut context, mut top) =
            (State::Top, Context { page: sheet_page, line: None }, Vec::new());
        for row in grid.rows.iter().filter(|row| row.filled().next().is_some()) {
            if self.messages.is_full() {
                break;
            }
            if let Some((origin, place)) = stated_origin(row).filter(|_| matches!(state, State::Top)) {
                self.read_origin(&origin, place);
                continue;
            }
            let is_data =
                matches!(&state, State::Under { header, .. } if self.is_data(header, row, &context));
            if let Some(header) = (!is_data).then(|| self.next_header(&state, row, context.page)).flatten() {
                (state, context.line) = (State::Under { header, has_data: false }, None);
                continue;
            }
            let has_figures = is_data || row.filled().any(is_figure);
            match &mut state {
                State::Under { header, has_data } if has_figures => {
                    *has_data = true;
                    self.read_row(header, row, &mut context);
                }
                State::Top if has_figures => top.push((row, context.page)),
                State::Lost(words) if has_figures => {
                    self.is_unsure = true;
                    let error = Diagnostic::error(format!(
                        "`{}` is no heading that Tieout knows, so the figures under it cannot be read",
                        words.content.text()
                    ));
                    self.messages.push(error.at(&words.place).help(SHAPES));
                }
                _ => {
                    context.page = self.page_title(row).filter(|_| sheet_page.is_none()).or(context.page);
                    if let State::Under { header, .. } = &state {
                        state = header.ended_by(row).map_or(state, State::Lost);
                    }
                }
            }
        }
        self.read_top(&top, !matches!(state, State::Top))
    }

    /// The header that `row` is. One that does not name its first column may follow another only
    /// if it leaves that column blank and has nothing but keys or lines.
    fn next_header<'g>(&self, state: &State<'g>, row: &'g Row, page: Option<PageId>) -> Option<Header<'g>> {
        let new = Header::recognise(row, page, &self.names);
        match state {
            State::Under { header, has_data: false }
                if header.has(Column::Key) && !header.has(Column::Line) =>
            {
                new.filter(|new| new.is_explicit || !header.is_explicit)
                    .or_else(|| header.continued_by(row, page, &self.names))
            }
            State::Under { header, has_data } if *has_data || header.is_explicit => {
                new.filter(|new| new.is_explicit || *has_data && new.is_bare())
            }
            _ => new,
        }
    }

    /// Reads the rows of figures that stand under no header, and says whether the grid holds a table.
    fn read_top(&mut self, rows: &[(&Row, Option<PageId>)], has_header: bool) -> bool {
        let starts_with_line = |&(row, page): &(&Row, Option<PageId>)| {
            let is_line = |(index, cell): (usize, &GridCell)| {
                (!is_figure(cell) || index == 0 && cell.content.text().starts_with(['(', '-']))
                    && self.is_line(page, cell)
            };
            row.filled().take(2).enumerate().any(is_line)
        };
        let is_data: Vec<_> = rows.iter().map(starts_with_line).collect();
        // With no header at all, one row that starts with a line makes them all data.
        let is_headless = !has_header && is_data.contains(&true);
        for (&(row, page), is_data) in rows.iter().zip(is_data) {
            if is_headless || is_data {
                self.read_headless(row, page);
            } else if let Some(figure) =
                row.filled().find(|cell| has_header && is_figure(cell) && !is_year_or_date(cell))
            {
                let warning = Diagnostic::warning(
                    "this figure stands above the header and beside no line, so it is not read",
                );
                self.messages.push(warning.at(&figure.place).help(SHAPES));
            }
        }
        is_headless || has_header
    }

    /// The page that a row holding only its name introduces.
    fn page_title(&self, row: &Row) -> Option<PageId> {
        let mut cells = row.filled();
        self.names.page(&cells.next().filter(|_| cells.next().is_none())?.content.text())
    }

    fn is_data(&self, header: &Header<'_>, row: &Row, context: &Context<'_>) -> bool {
        let has_key =
            header.filled(row, Column::Key).is_some_and(|key| self.names.is_key(&key.content.text()));
        match header.filled(row, Column::Line) {
            Some(line) => self.is_line(context.page, line) || self.is_line(None, line),
            None => has_key && (context.line.is_some() || !header.has(Column::Line)),
        }
    }
}

/// What a title says of when a file was made.
fn is_year_or_date(cell: &GridCell) -> bool {
    let value = spelling::read_alone(&cell.content.text()).map(|typed| typed.value);
    value.is_some_and(|value| {
        value.as_number().is_none() || value.as_integer().is_some_and(|year| (1900..2200).contains(&year))
    })
}

/// `origin, frozen` or `origin: frozen`, above the table.
fn stated_origin(row: &Row) -> Option<(String, Place)> {
    let cells: Vec<_> = row.filled().collect();
    let words =
        folded(&cells.iter().map(|cell| cell.content.text()).collect::<Vec<_>>().join(" ")).replace(':', "");
    let origin = words.strip_prefix("origin ").filter(|origin| ["printed", "frozen"].contains(origin))?;
    Some((origin.to_owned(), cells.last()?.place.clone()))
}

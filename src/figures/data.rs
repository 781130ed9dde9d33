//! Reads the figures of the data files that the layout has already laid out.

use super::account::{Fate, Ledger, PassedOver};
use super::collect::{Collector, Dialect, Raw};
use super::totals::Total;
use super::{Account, Purpose, Remarks, units};
use crate::diagnostic::Messages;
use crate::model::{DataFile, Model, Position, Role, Stretch, Taken};
use crate::source::{marks, table_file};

impl Collector<'_> {
    pub(super) fn read_data(&mut self, data: &DataFile) {
        self.dialect = Dialect::of_table(&data.file);
        let model = self.names.model;
        self.reserve(data.columns.iter().map(|column| column.figures.len()).sum());
        for column in data.columns.iter().filter(|column| !model[column.line].is_broken) {
            let line = &model[column.line];
            let is_percentage = column.figures.iter().any(|datum| datum.content.text().ends_with('%'));
            for heading in &column.headings {
                let text = heading.content.text();
                let unit = units::stated(&text).filter(|&unit| {
                    !(unit == units::Unit::Percent && is_percentage || self.is_in(unit, column.line))
                });
                self.messages.extend(unit.map(|unit| unit.not_applied(&text).at(&heading.place)));
            }
            for datum in column.figures.iter().chain(&column.totals) {
                let (content, place) = (datum.content.clone(), datum.place.clone());
                match line.cell_at(&datum.at(&column.axes)).filter(|&cell| model.role(cell) == Role::Input) {
                    Some(cell) => {
                        _ = self.file_cell(cell, Raw { content, place, remarks: Remarks::default() })
                    }
                    None if column.totals.iter().any(|total| std::ptr::eq(total, datum)) => {
                        let parts = self.cells_at(column.line, &Position::default());
                        self.add_total(Total { content, place, parts });
                    }
                    None => {}
                }
            }
        }
    }
}

impl Account {
    pub(crate) fn of_data(model: &Model, data: &DataFile) -> Self {
        let (mut messages, mut ledger) = (Messages::default(), Ledger::default());
        let grids = table_file(&data.file.name, data.file.bytes().to_vec(), &mut messages)
            .map(|(_, grids)| grids)
            .unwrap_or_default();
        for column in &data.columns {
            column.figures.iter().for_each(|datum| {
                ledger.note(&datum.place, Some(datum.column), &datum.content, Fate::Figure)
            });
            column.totals.iter().for_each(|datum| {
                ledger.note(&datum.place, Some(datum.column), &datum.content, Fate::Passed(PassedOver::Total))
            });
        }
        for (sheet, grid) in grids.iter().enumerate() {
            for (row, cell) in grid.rows.iter().flat_map(|row| row.filled().map(|cell| (row.number, cell))) {
                let is_here = |(own, stretch, _): &&(usize, Stretch, Taken)| {
                    *own == sheet && stretch.holds(row, cell.column)
                };
                let text = cell.content.text();
                ledger.note_cell(
                    cell,
                    match data.taken.iter().find(is_here).map(|(.., taken)| taken) {
                        Some(Taken::Heading) => Fate::Heading,
                        Some(Taken::Key) => Fate::Key,
                        Some(Taken::Words) => Fate::Note,
                        Some(Taken::Figures) if marks::is_filler(&text) => Fate::Passed(PassedOver::Filler),
                        Some(Taken::Figures) => Fate::Passed(PassedOver::OutsideTable),
                        None if marks::resembles_figure(&text) => Fate::Passed(PassedOver::UnknownColumn),
                        None => Fate::Passed(PassedOver::Words),
                    },
                );
            }
        }
        ledger.close_workbook(&grids);
        let mut collector = Collector::new(model, Purpose::Inputs, &mut messages);
        collector.read_data(data);
        let cells = ledger.into_cells(model, collector.finish().iter());
        Self {
            file: data.file.name.clone(),
            cells,
            diagnostics: messages.into_error().diagnostics().to_vec(),
        }
    }
}

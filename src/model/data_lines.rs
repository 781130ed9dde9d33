//! Gives an input the cells and figures of its data file.

use super::data::{Column, Datum, Named, Sheet, Shelf, Stretch, Taken};
use super::triangle::Triangle;
use super::{AxisId, Frame, LineId, Shape};
use crate::diagnostic::{Built, Diagnostic, Messages};
use crate::source::grid::{Content, GridCell};

fn datum(keys: [u32; 2], cell: &GridCell) -> Datum {
    Datum { keys, column: cell.column, content: cell.content.clone(), place: cell.place.clone() }
}

/// An input that names a file.
pub(super) struct Reader<'a> {
    pub(super) frame: &'a Frame,
    pub(super) line: LineId,
    /// The cells that it declares.
    pub(super) shape: &'a Shape,
    pub(super) named: &'a Named,
    pub(super) headings: &'a [String],
}

impl Reader<'_> {
    /// The cells that the line has: with two axes, only those that the file fills.
    pub(super) fn read(&self, shelf: &mut Shelf<'_>, messages: &mut Messages) -> Option<Shape> {
        let sheet = shelf.sheet(self.named, messages)?;
        let headings: Vec<_> = self.headings.iter().map(String::as_str).collect();
        let column = match *self.shape.axes() {
            [axis] => self.column(&sheet, axis, &headings, shelf),
            [a, b] => self.triangle(&sheet, [a, b], &headings, shelf, messages),
            _ => Err(Diagnostic::error("only a line with one or two axes can be read from its own file")
                .at(&self.named.file)
                .help(
                    "write its keys, as in `input: claims[year][age]`; other figures go in the inputs file",
                )),
        };
        let mut column = messages.keep(column)?;
        column.figures.retain(|datum| self.shape.find(&datum.at(self.shape.axes())).is_some());
        let filled =
            || Shape::new(self.shape.axes(), column.figures.iter().map(|datum| datum.at(self.shape.axes())));
        let shape = if self.shape.axes().len() == 2 { filled() } else { self.shape.clone() };
        let none = || {
            Diagnostic::error(format!("{} has no figures at this line's keys", self.named.file))
                .at(&self.named.file)
        };
        shelf.keep(&sheet, column);
        messages.keep(Some(shape).filter(|shape| shape.len() > 0).ok_or_else(none))
    }

    fn column(&self, sheet: &Sheet, id: AxisId, headings: &[&str], shelf: &mut Shelf<'_>) -> Built<Column> {
        let axis = &self.frame[id];
        let records = sheet.records(&axis.headings(), axis)?;
        let heading = records.column(headings, &self.named.file)?;
        shelf.note(sheet, Stretch::Row(records.header.number), Taken::Heading);
        shelf.note(sheet, records.stretch(records.key_column), Taken::Key);
        shelf.note(sheet, records.stretch(heading.column), Taken::Figures);
        let mut figures = Vec::with_capacity(records.rows.len());
        let last = records.header.filled().last().map_or(0, |last| last.column);
        for (index, &(key, row)) in (0..).zip(&records.rows) {
            // The file that gave the axis its keys has them in order.
            let is_in_order = matches!(&key.content, Content::Text(text) if text == axis.key_name(index));
            let keys = [if is_in_order { index } else { axis.key_in_file(key)? }, 0];
            figures.extend(row.cell(heading.column).map(|GridCell { column, content, place, .. }| Datum {
                keys,
                column,
                content,
                place,
            }));
            // A number that was split at its comma pushes the rest of its row along.
            if let Some(stray) = row
                .cells
                .iter()
                .rev()
                .take_while(|cell| cell.column > last)
                .find(|cell| !cell.content.is_blank())
            {
                let error = Diagnostic::error("this is in a column with no heading").at(&stray.place);
                return Err(error.help("head the column, or remove it; a number with commas needs quotes"));
            }
        }
        let total =
            records.total.and_then(|row| row.get(heading.column)).filter(|cell| !cell.content.is_blank());
        let totals = total.map(|cell| datum([axis.total().unwrap_or(u32::MAX), 0], cell));
        Ok(Column {
            line: self.line,
            axes: vec![id],
            figures,
            totals: totals.into_iter().collect(),
            headings: records.headings(Some(heading)),
        })
    }

    fn triangle(
        &self,
        sheet: &Sheet,
        axes: [AxisId; 2],
        headings: &[&str],
        shelf: &mut Shelf<'_>,
        messages: &mut Messages,
    ) -> Built<Column> {
        let triangle =
            Triangle::read(sheet, axes.map(|axis| &self.frame[axis]), headings, &self.named.file, messages)?;
        triangle.taken.iter().for_each(|&(stretch, taken)| shelf.note(sheet, stretch, taken));
        let keys = |index: usize| {
            triangle.keys[index]
                .iter()
                .map(|key| self.frame[axes[index]].key_given(&key.key, key.place))
                .collect::<Built<Vec<_>>>()
        };
        let keys = [keys(0)?, keys(1)?];
        let figure =
            |&(at, cell): &([usize; 2], &GridCell)| datum([0, 1].map(|index| keys[index][at[index]]), cell);
        let figures = triangle.figures.iter().map(figure).collect();
        Ok(Column {
            line: self.line,
            axes: axes.into(),
            figures,
            totals: Vec::new(),
            headings: triangle.headings,
        })
    }
}

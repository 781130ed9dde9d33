//! Lists an exhibit's pages, lines and axes, which are known before any figure is.

use serde::Serialize;

use crate::diagnostic::{Error, Location, Place};
use crate::disk::Exhibit;
use crate::eval::{Figure, Results};
use crate::model::{CellId, LineId, Model, PageId, Role};
use crate::source::Text;

/// A page of an exhibit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Page {
    /// None in an exhibit that has only `lines`.
    pub name: Option<String>,
    /// Its first title, as written.
    pub title: Option<String>,
    /// Its lines, in the order of the file.
    pub lines: Vec<Line>,
}

/// A line of an exhibit: one figure, or one for each of some keys.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Its full reference, such as `summary.(5a)`.
    #[serde(rename = "ref")]
    pub reference: String,
    /// Its page, if the exhibit has pages.
    pub page: Option<String>,
    /// Its number or word.
    pub line: String,
    /// Its `name`.
    pub name: Option<String>,
    /// Its label as written, with any placeholders.
    pub label: Option<String>,
    /// The names of its axes, in the order of a figure's keys.
    pub axes: Vec<String>,
    /// Its formulas, as written.
    pub formulas: Vec<String>,
    /// Whether any of its figures is an input.
    pub input: bool,
    /// Whether its figures may be selected in place of their formulas.
    pub selectable: bool,
    /// Where it is written.
    pub location: Location,
}

/// The keys that lines can have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Axis {
    /// Its name.
    pub name: String,
    /// Its title.
    pub title: Option<String>,
    /// Its keys in order, without the total.
    pub keys: Vec<String>,
    /// The key of its total, if it has one.
    pub total: Option<String>,
}

impl Line {
    fn of(model: &Model, id: LineId) -> Self {
        let (line, cells) = (&model[id], model.defining_cells(id));
        let written = |&cell: &CellId| {
            let text = &model.definition_of(cell).text;
            matches!(model.role(cell), Role::Formula | Role::Total)
                .then(|| text.as_str().split_whitespace().collect::<Vec<_>>().join(" "))
        };
        Self {
            reference: model.line_reference(id),
            page: model.page_name(id).map(str::to_owned),
            line: line.id.to_string(),
            name: line.details().name.as_ref().map(ToString::to_string),
            label: line.details().label.as_ref().map(ToString::to_string),
            axes: line.shape.axes().iter().map(|&axis| model.frame[axis].name.to_string()).collect(),
            formulas: cells.iter().filter_map(written).collect(),
            input: cells.iter().any(|&cell| model.role(cell) == Role::Input),
            selectable: line.details().is_selectable,
            location: Place::from(model.place_of(id).clone()).location(),
        }
    }
}

impl Exhibit {
    /// Its own pages, in order. Those of the exhibits that it uses are left out.
    pub fn pages(&self) -> Vec<Page> {
        let model = &self.plan.model;
        let page = |id: PageId| {
            let tables = || model[id].tables.iter().map(|&table| &model[table]);
            Page {
                name: model[id].name.as_ref().map(ToString::to_string),
                title: tables().find_map(|table| table.title.as_ref()).map(ToString::to_string),
                lines: tables().flat_map(|table| table.lines()).map(|line| Line::of(model, line)).collect(),
            }
        };
        model.page_ids().map(page).collect()
    }

    /// The lines of all its own pages, in order.
    pub fn lines(&self) -> Vec<Line> {
        self.plan.model.line_ids().map(|line| Line::of(&self.plan.model, line)).collect()
    }

    /// The line that a reference names or lies in. It may be a param, or in an exhibit that this one uses.
    pub fn line(&self, reference: &str) -> Result<Line, Error> {
        let text = Text::argument("<reference>", reference);
        Ok(Line::of(&self.plan.model, super::settings::line_named(&self.plan, &text)?.0))
    }

    /// Its axes, with the keys that any data files gave them; then those of the exhibits that it uses.
    pub fn axes(&self) -> Vec<Axis> {
        let axis = |axis: &crate::model::Axis| Axis {
            name: axis.name.to_string(),
            title: axis.title.clone(),
            keys: axis.plain_keys().map(|key| axis.key_name(key).to_owned()).collect(),
            total: axis.total().map(|key| axis.key_name(key).to_owned()),
        };
        self.plan.model.frame.axes.iter().map(axis).collect()
    }
}

impl Results {
    /// The figures of a line, or those of them that a reference picks: `link`, `link[2023]`.
    pub fn figures_of(&self, reference: &str) -> Result<Vec<Figure>, Error> {
        let cells = self.plan().cells_named(&Text::argument("<reference>", reference))?;
        Ok(cells.into_iter().map(|cell| self.figure_of(cell)).collect())
    }
}

//! Figures that a program gives: typed or spelled, missing, or selected with a reason.

use std::str::FromStr;

use jiff::civil::Date;

use crate::diagnostic::words::{abridged, count};
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind, Error};
use crate::figures::convention::unreadable;
use crate::figures::{Given, Inputs, Reading, Remarks, SET};
use crate::model::{AxisId, CellId, LineId, Position, Role};
use crate::plan::Plan;
use crate::source::{Extent, Text};
use crate::value::{Value, spelling};

/// One figure for [`Inputs::apply`].
#[derive(Clone, Debug)]
pub struct Setting {
    reference: String,
    keys: Vec<String>,
    /// None if it is missing.
    spelled: Option<String>,
    reason: Option<String>,
}

impl Setting {
    /// A number with exactly its digits, or a date.
    pub fn new(reference: &str, value: impl Into<Value>) -> Self {
        Self::spelled(reference, &value.into().to_string())
    }

    /// A figure as a file may spell it: `8.76%`, `$2,221,303`, `2026-12-01`.
    pub fn spelled(reference: &str, value: &str) -> Self {
        Self { spelled: Some(value.to_owned()), ..Self::missing(reference) }
    }

    /// What a blank is in a file: an input is then missing, and a selection gives way to its formula.
    pub fn missing(reference: &str) -> Self {
        Self { reference: reference.to_owned(), keys: Vec::new(), spelled: None, reason: None }
    }

    /// Takes the reference for a line, and picks its figure by one key for each axis, in order. Keys need no
    /// quotes. A missing figure may lie where the line has none, as in the empty corner of a triangle.
    #[must_use]
    pub fn at(mut self, keys: &[&str]) -> Self {
        self.keys = keys.iter().map(|&key| key.to_owned()).collect();
        self
    }

    /// Makes it a selection, and not an override. Its line must be `selectable`.
    #[must_use]
    pub fn because(mut self, reason: &str) -> Self {
        self.reason = Some(reason.trim().to_owned());
        self
    }

    /// Its reference, its keys and its value, as parts of one text for messages to quote.
    fn texts(&self) -> [Text; 3] {
        let keys: String = self.keys.iter().map(|key| format!("[{key}]")).collect();
        let whole = format!("{}{keys}={}", self.reference, self.spelled.as_deref().unwrap_or_default());
        let (text, start, end) =
            (Text::argument(SET, &whole), self.reference.len(), self.reference.len() + keys.len());
        [(0, start), (start, end), (end + 1, whole.len())].map(|(from, to)| text.slice(Extent::new(from, to)))
    }

    /// None for a missing figure that has no cell.
    fn cell(&self, plan: &Plan, reference: &Text, keys: &Text) -> Built<Option<CellId>> {
        if self.keys.is_empty() {
            return plan.cell_named(reference).map(Some);
        }
        let (model, (line, figures)) = (&plan.model, line_named(plan, reference)?);
        let (axes, name) = (model[line].shape.axes(), model.line_reference(line));
        let shape = || format!("it has {}", model.describe_shape(&model[line].shape));
        if figures != model[line].shape.len() {
            return Err(
                Diagnostic::error("the keys are given apart, so name the line without any").at(reference)
            );
        }
        if axes.len() != self.keys.len() {
            let message = format!("{name} takes {}, not {}", count(axes.len(), "key"), self.keys.len());
            return Err(Diagnostic::error(message).at(keys).help(shape()));
        }
        let key = |(&id, key): (&AxisId, &String)| {
            let axis = &model.frame[id];
            axis.key_spelled(key).map(|key| (id, key)).ok_or_else(|| {
                let error =
                    Diagnostic::error(format!("the axis `{}` has no key {}", axis.name, abridged(key)));
                error.at(keys).help(format!("its keys are {}", axis.describe_all()))
            })
        };
        match model[line].cell_at(&axes.iter().zip(&self.keys).map(key).collect::<Built<Position>>()?) {
            None if self.spelled.is_some() => {
                Err(Diagnostic::error(format!("{name} has no such figure")).at(keys).help(shape()))
            }
            cell => Ok(cell),
        }
    }
}

/// The one line that a reference lies in, and how many of its figures the reference picks.
pub(super) fn line_named(plan: &Plan, reference: &Text) -> Built<(LineId, usize)> {
    let cells = plan.cells_named(reference)?;
    let mut lines = cells.iter().map(|&cell| plan.model[cell].line);
    let line = lines.next().filter(|first| lines.all(|line| line == *first));
    line.map(|line| (line, cells.len()))
        .ok_or_else(|| Diagnostic::error("one line is needed here").at(reference))
}

impl Inputs {
    /// As [`set`](Self::set), with a typed value: a [`Decimal`](crate::Decimal), an `i64` or a [`Date`].
    pub fn set_value(&mut self, reference: &str, value: impl Into<Value>) -> Result<&mut Self, Error> {
        self.apply([Setting::new(reference, value)])
    }

    /// Gives many figures at once, of which the later wins. If any has a mistake, none is given.
    pub fn apply(&mut self, settings: impl IntoIterator<Item = Setting>) -> Result<&mut Self, Error> {
        self.attempt(|inputs, messages| {
            inputs.own.get_or_insert_with(|| inputs.given.clone());
            messages.within(DiagnosticKind::Figures, |messages| {
                settings.into_iter().for_each(|setting| _ = messages.keep(inputs.take(&setting)));
            });
        })
    }

    fn take(&mut self, setting: &Setting) -> Built<()> {
        let [reference, keys, value] = setting.texts();
        let Some(cell) = setting.cell(&self.plan, &reference, &keys)? else { return Ok(()) };
        let model = &self.plan.model;
        let refusal =
            |why: &str| Diagnostic::error(format!("{} {why}", model.reference(cell))).at(&reference);
        match setting.reason.as_deref() {
            Some(_) if !model.is_selectable(cell) => {
                return Err(refusal("cannot be selected").help("give a formula's line `selectable: true`"));
            }
            Some("") => return Err(refusal("is selected, but gives no reason")),
            _ => {}
        }
        let reading = match model.role(cell) {
            _ if setting.spelled.is_some() => {
                let typed = read(&value)?;
                self.check_kind(cell, typed.value).map_err(|error| error.at(&value))?;
                Reading::Figure(typed)
            }
            Role::Input => Reading::Blank,
            _ if model.is_selectable(cell) => {
                self.given.shift_remove(&cell);
                return Ok(());
            }
            _ => return Err(refusal("is no input, so it cannot be missing").help("leave it out")),
        };
        let remarks = setting
            .reason
            .clone()
            .map(|reason| Box::new(Remarks { reason: Some(reason), ..Remarks::default() }));
        self.given.insert(cell, Given { reading, place: (&value).into(), is_carried: false, remarks });
        Ok(())
    }
}

fn read(text: &Text) -> Built<spelling::Typed> {
    spelling::read_alone(text.as_str()).ok_or_else(|| unreadable(text.as_str().trim()).at(text))
}

impl From<Date> for Value {
    fn from(date: Date) -> Self {
        Self::Date(date)
    }
}

/// Reads a figure as a file may spell it: `8.76%`, `$2,221,303`, `2026-12-01`.
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refusal = || unreadable(text.trim()).of_kind(DiagnosticKind::Figures).into();
        spelling::read_alone(text).map(|typed| typed.value).ok_or_else(refusal)
    }
}

//! The given figures of one evaluation, built up in layers of which the later wins.

use std::sync::Arc;

use super::convention::unreadable;
use super::{Collector, FigureFile, Given, Purpose, Reading, SET};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Error, Messages, SourceFile};
use crate::model::{CellId, LineId, Map, Role};
use crate::plan::{Linked, Plan};
use crate::source::{Extent, Text};
use crate::value::spelling::{self, Typed};
use crate::value::{Format, Value};

/// The figures given to an exhibit. Start from [`Exhibit::inputs`](crate::Exhibit::inputs), change
/// what you like, and [`evaluate`](Self::evaluate).
#[derive(Clone, Debug)]
pub struct Inputs {
    pub(crate) plan: Arc<Plan>,
    pub(crate) given: Map<CellId, Given>,
    /// The exhibit's own figures, kept once something is laid over them.
    pub(crate) own: Option<Map<CellId, Given>>,
    pub(crate) files: Vec<Arc<SourceFile>>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Lines that a reported mistake may have been meant for.
    pub(crate) meant: Vec<LineId>,
    /// A reported mistake leaves it unknown which inputs are missing.
    pub(crate) is_unsure: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    /// The inputs file in the exhibit's folder.
    Own,
    /// A file given for this run.
    Over,
}

/// `REF=VALUE` as its two sides.
pub(crate) fn split_assignment(text: &Text) -> Result<(Text, Text), Diagnostic> {
    let whole = text.as_str();
    let missing = || {
        Diagnostic::error("a reference, `=` and a value are needed here")
            .at(text)
            .help("write it in quotes, like \"(4a)=0.0817\"")
    };
    let equals = whole.rfind('=').ok_or_else(missing)?;
    Ok((text.slice(Extent::new(0, equals)), text.slice(Extent::new(equals + 1, whole.len()))))
}

impl Inputs {
    /// The params, the `value`s written in the exhibit file, and the figures of its data files.
    pub(crate) fn of_exhibit(plan: &Arc<Plan>, messages: &mut Messages) -> Self {
        let model = &plan.model;
        let mut collector = Collector::new(model, Purpose::Inputs, messages);
        for line in model.line_ids().filter(|&line| !model[line].is_broken) {
            model[line].details().value.iter().for_each(|value| collector.read_keys(line, &[], value));
        }
        let (figures, meant) = (collector.finish(), collector.meant);
        let param = |line| {
            let param = model.param(line)?;
            Some((
                model[line].first_cell,
                Given {
                    reading: Reading::Figure(Typed::plain(param.value)),
                    place: (&param.text).into(),
                    is_carried: false,
                    remarks: None,
                },
            ))
        };
        let given = model.param_lines().filter_map(param).collect();
        let mut inputs = Self {
            plan: Arc::clone(plan),
            given,
            own: None,
            files: Vec::new(),
            warnings: Vec::new(),
            meant,
            is_unsure: false,
        };
        figures.into_iter().for_each(|(cell, given)| inputs.give(cell, given, messages));
        for data in &model.data {
            let mut collector = Collector::new(model, Purpose::Inputs, messages);
            collector.read_data(data);
            let mut figures = collector.finish();
            figures.iter_mut().for_each(|(&cell, given)| inputs.refuse_wrong_kind(cell, given, messages));
            // Nothing else gives these inputs, so the smaller set can go into the larger.
            if figures.len() > inputs.given.len() {
                std::mem::swap(&mut figures, &mut inputs.given);
            }
            inputs.given.extend(figures);
            inputs.files.push(Arc::clone(&data.file));
        }
        inputs
    }

    /// Takes in the inputs of an exhibit that this one uses.
    pub(crate) fn add_used(&mut self, linked: &Linked, used: Self) {
        let model = &self.plan.model;
        self.meant.extend(
            used.meant.iter().map(|&line| model[linked.cell(model, used.plan.model[line].first_cell)].line),
        );
        self.given.extend(used.given.into_iter().map(|(cell, given)| (linked.cell(model, cell), given)));
        self.files.extend([Arc::clone(&used.plan.file)].into_iter().chain(used.files));
        self.is_unsure |= used.is_unsure;
    }

    pub(crate) fn add_file(&mut self, file: FigureFile, layer: Layer, messages: &mut Messages) {
        let plan = Arc::clone(&self.plan);
        let mut found = Messages::default();
        let mut collector = Collector::new(&plan.model, Purpose::Inputs, &mut found);
        let file = collector.read_file(file);
        let figures = collector.finish();
        self.is_unsure |= collector.is_unsure;
        self.meant.extend(collector.meant);
        if layer == Layer::Over {
            self.keep_own();
            if figures.is_empty() && !found.has_errors() {
                found.push(
                    Diagnostic::error("this file gives no figures")
                        .at(file.span(0..0))
                        .help("`tieout inputs` writes a file to fill in"),
                );
            }
        }
        messages.append(found);
        self.given.reserve(figures.len());
        for (cell, mut given) in figures {
            if plan.model.is_selectable(cell) && given.reading == Reading::Blank {
                self.given.shift_remove(&cell);
                continue;
            }
            messages.keep(self.settle_reason(cell, &mut given));
            // Excel shows a date as a count of days once its cell has lost its format.
            let kinds = self.typed(cell).zip(given.typed()).map(|(old, new)| (old.value, new.value));
            if let Some((old @ Value::Date(_), new @ Value::Number(_))) = kinds
                && self.check_kind(cell, new).is_ok()
            {
                let message = format!("{new} is a number, but takes the place of the date {old}");
                messages
                    .push(Diagnostic::warning(message).at(&given.place).help("write a date like 2026-12-01"));
            }
            if let Some(first) =
                self.given.get(&cell).filter(|first| layer == Layer::Own && !first.agrees_with(&given))
            {
                let warning = Diagnostic::warning(format!(
                    "{} has another value elsewhere; this one is used",
                    plan.model.reference(cell)
                ));
                messages.push(
                    warning
                        .at(&given.place)
                        .also(&first.place, "this one is not used")
                        .help("keep one of the two"),
                );
            }
            self.give(cell, given, messages);
        }
        self.files.push(file);
    }

    /// A selection is a judgment, so it has a reason: its own, its note, or that of the selection it replaces.
    /// Any other figure's reason is a note.
    fn settle_reason(&self, cell: CellId, given: &mut Given) -> Result<(), Diagnostic> {
        if !self.plan.model.is_selectable(cell) {
            if let Some(remarks) = &mut given.remarks {
                remarks.note = [remarks.note.take(), remarks.reason.take()]
                    .into_iter()
                    .flatten()
                    .reduce(|a, b| format!("{a}; {b}"));
            }
            return Ok(());
        }
        let remarks = given.remarks.get_or_insert_default();
        let earlier = || Some(self.given.get(&cell)?.reason()?.to_owned());
        remarks.reason = remarks.reason.take().or_else(|| remarks.note.take()).or_else(earlier);
        if remarks.reason.is_some() || given.reading == Reading::Refused {
            return Ok(());
        }
        given.reading = Reading::Refused;
        let message = format!(
            "this selects {} in place of its formula, but gives no reason",
            self.plan.model.reference(cell)
        );
        Err(Diagnostic::error(message)
            .at(&given.place)
            .help("write it as {value: 1.050, reason: ...}, or add a `reason` column"))
    }

    pub(crate) fn assign(&mut self, reference: &Text, value: &Text, messages: &mut Messages) {
        messages.within(DiagnosticKind::Figures, |messages| self.take_assignment(reference, value, messages));
    }

    fn take_assignment(&mut self, reference: &Text, value: &Text, messages: &mut Messages) {
        let typed =
            spelling::read_alone(value.as_str()).ok_or_else(|| unreadable(value.as_str().trim()).at(value));
        let (cell, typed) = (messages.keep(self.plan.cell_named(reference)), messages.keep(typed));
        self.keep_own();
        self.is_unsure |= cell.is_none();
        if let Some(cell) = cell {
            let reading = typed.map_or(Reading::Refused, Reading::Figure);
            self.give(
                cell,
                Given { reading, place: value.into(), is_carried: false, remarks: None },
                messages,
            );
        }
    }

    fn keep_own(&mut self) {
        self.own.get_or_insert_with(|| self.given.clone());
    }

    fn give(&mut self, cell: CellId, mut given: Given, messages: &mut Messages) {
        self.refuse_wrong_kind(cell, &mut given, messages);
        self.given.insert(cell, given);
    }

    fn refuse_wrong_kind(&self, cell: CellId, given: &mut Given, messages: &mut Messages) {
        if let Some(Err(error)) = given.typed().map(|typed| self.check_kind(cell, typed.value)) {
            messages.push(error.at(&given.place));
            given.reading = Reading::Refused;
        }
    }

    /// Refuses a param that keys depend on.
    pub(crate) fn check_variable(&self, cell: CellId) -> Result<(), Diagnostic> {
        let Some(param) =
            self.plan.model.param(self.plan.model[cell].line).filter(|param| param.fixes_layout())
        else {
            return Ok(());
        };
        let hint = "change it in the exhibit file, or start the next filing with `tieout new --param`";
        Err(Diagnostic::error(format!(
            "the param `{}` fixes the layout, so it cannot be given another value for one run",
            param.name
        ))
        .help(hint))
    }

    /// Refuses a value that the cell cannot take, whatever the formulas make of it.
    pub(crate) fn check_kind(&self, cell: CellId, value: Value) -> Result<(), Diagnostic> {
        let model = &self.plan.model;
        let param = model.param(model[cell].line);
        if param.is_some_and(|param| param.value != value) {
            self.check_variable(cell)?;
        }
        let wanted =
            param.map(|param| Format::General.fitted(param.value)).or(model.line_of(cell).details().show);
        match (wanted, value) {
            (Some(Format::Date(_)), Value::Number(_)) => Err(Diagnostic::error(format!(
                "{} is a date, but {value} is a number",
                model.reference(cell)
            ))
            .help("write it like 2026-12-01")),
            (Some(Format::Number(_)), Value::Date(_)) => Err(Diagnostic::error(format!(
                "{} is a number, but this is the date {value}",
                model.reference(cell)
            ))),
            _ => Ok(()),
        }
    }

    pub(crate) fn typed(&self, cell: CellId) -> Option<Typed> {
        self.given.get(&cell)?.typed()
    }

    /// Why the cell's figure is selected, if it is.
    pub(crate) fn reason(&self, cell: CellId) -> Option<&str> {
        self.given.get(&cell)?.reason()
    }

    /// Whether a figure stands in place of the cell's formula, be it set or selected.
    pub(crate) fn is_overridden(&self, cell: CellId) -> bool {
        !matches!(self.plan.model.role(cell), Role::Input | Role::Param) && self.given.contains_key(&cell)
    }

    /// Applies a change unless it has a mistake, and keeps its warnings for the results.
    pub(crate) fn attempt(
        &mut self,
        change: impl FnOnce(&mut Self, &mut Messages),
    ) -> Result<&mut Self, Error> {
        let (mut changed, mut messages) = (self.clone(), Messages::default());
        change(&mut changed, &mut messages);
        changed.warnings.extend(messages.finish()?);
        *self = changed;
        Ok(self)
    }

    /// Gives an input another value, or overrides a computed figure, as `--set` does. The value may
    /// be spelled as in a file: `8.76%`, `$2,221,303`, `2026-12-01`.
    pub fn set(&mut self, reference: &str, value: &str) -> Result<&mut Self, Error> {
        let text = Text::argument(SET, &format!("{reference}={value}"));
        let (reference, value) =
            (Extent::new(0, reference.len()), Extent::new(reference.len() + 1, text.as_str().len()));
        self.attempt(|inputs, messages| inputs.assign(&text.slice(reference), &text.slice(value), messages))
    }
}

//! Resolves names, keys and shapes once, and orders the cells. Evaluating then needs none of that.

mod bind;
mod calls;
mod captions;
mod cautions;
mod charts;
mod formulas;
mod graph;
mod links;
mod references;
mod shaping;
mod shared;
mod term;

use std::sync::Arc;

pub(crate) use captions::{Caption, Captions, Margin, Piece, Stamp};
pub(crate) use charts::{Chart, Charted, Subject};
pub(crate) use formulas::Requirement;
pub(crate) use links::Linked;
pub(crate) use term::{Applied, Series, Term, TermKind};

use crate::diagnostic::{Diagnostic, Messages, SourceFile};
use crate::model::{CellId, Home, LineId, Map, Model, Rounding};
use crate::source::Files;
use crate::source::spec::ExhibitSpec;
use crate::syntax;
use crate::value::Format;
use graph::Graph;
use links::Linker;

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) model: Model,
    pub(crate) captions: Captions,
    /// Its own, and then those of the exhibits that it uses.
    pub(crate) requirements: Vec<Requirement>,
    own_requirements: usize,
    /// By link.
    pub(crate) linked: Vec<Linked>,
    /// The paths under `uses`, as written.
    pub(crate) uses: Vec<crate::source::Text>,
    /// For an input, the line whose figures become its own in the next filing.
    pub(crate) rolls_from: Map<LineId, LineId>,
    /// Every cell, after those that it reads.
    pub(crate) order: Vec<CellId>,
    graph: Graph,
    /// By cell. Inputs have none, nor has a cell with a mistake.
    formulas: Vec<Option<Term>>,
    /// By cell.
    roundings: Vec<Rounding>,
    /// By cell: itself, or for a bare copy the cell whose display it takes.
    displayed_as: Vec<CellId>,
}

impl Plan {
    /// Compiles what it can past mistakes, so that those of later stages are found in the same run.
    pub(crate) fn compile(file: Arc<SourceFile>, files: &dyn Files, messages: &mut Messages) -> Option<Self> {
        Self::compile_with(Arc::clone(&file), &mut Linker::new(files, &file.name), messages)
    }

    fn compile_with(file: Arc<SourceFile>, linker: &mut Linker<'_>, messages: &mut Messages) -> Option<Self> {
        let mut spec = ExhibitSpec::parse(&file, messages)?;
        let uses = spec.uses.take().map_or_else(Vec::new, |named| named.0);
        let paths = uses.iter().map(|(_, path)| path.clone()).collect();
        let reached = linker.reach(uses, messages)?;
        let (mut model, mut parsed, mappings) =
            Model::build(spec, linker.files, (&reached.uses, &reached.used()), messages)?;
        let linked = reached.linked(mappings);
        let workings = shared::share(&mut model, &mut parsed.right_sides);
        let mut formulas = formulas::bind_cells(&model, parsed.right_sides, &workings, messages)?;
        linked.iter().for_each(|linked| linked.copy_formulas(&model, &mut formulas));
        let mut requirements = formulas::bind_conditions(&model, &parsed.conditions, messages);
        let (own_requirements, mut captions) =
            (requirements.len(), Captions::bind(&model, &formulas, messages));
        for linked in &linked {
            requirements.extend(linked.requirements(&model));
            linked.copy_captions(&model, &mut captions);
        }
        let (graph, order) = Graph::ordered(&model, &mut formulas, messages);
        let rolls_from = model
            .line_ids()
            .filter_map(|line| Some((line, messages.keep(rolled_from(&model, line))??)))
            .collect();
        let (roundings, displayed_as) = (Vec::new(), Vec::new());
        let mut plan = Self {
            file,
            model,
            captions,
            requirements,
            own_requirements,
            linked,
            uses: paths,
            rolls_from,
            order,
            graph,
            formulas,
            roundings,
            displayed_as,
        };
        plan.settle_rounding_and_display();
        if !messages.has_errors() {
            // A used exhibit's input may be there for the one that uses it.
            let unused = if linker.is_inside_link() { Vec::new() } else { plan.unused_inputs() };
            messages.extend(unused.into_iter().chain(plan.bent_totals()));
        }
        Some(plan)
    }

    fn settle_rounding_and_display(&mut self) {
        self.roundings = vec![Rounding::None; self.formulas.len()];
        self.displayed_as = (0..self.formulas.len()).map(CellId::new).collect();
        for &cell in &self.order {
            let line = self.model.line_of(cell);
            let (own, term) = (line.details().rounding, self.formulas[cell.index()].as_ref());
            // Inputs and bare copies keep their digits, unless their own line says otherwise.
            let is_computed = term.is_some_and(|term| term.as_cell().is_none());
            let default = line.table.filter(|_| is_computed).map(|table| self.model[table].rounding);
            self.roundings[cell.index()] = own.or(default).unwrap_or_default();
            if let Some(source) = term
                .and_then(Term::as_cell)
                .filter(|_| own.and_then(Rounding::places).is_none() && self.stated_format(cell).is_none())
            {
                self.displayed_as[cell.index()] = self.displayed_as[source.index()];
            }
        }
    }

    #[inline]
    pub(crate) fn formula(&self, cell: CellId) -> Option<&Term> {
        self.formulas[cell.index()].as_ref()
    }

    /// The places that the cell keeps, if it is rounded.
    #[inline]
    pub(crate) fn places(&self, cell: CellId) -> Option<i32> {
        self.roundings[cell.index()].places()
    }

    pub(crate) fn displayed_as(&self, cell: CellId) -> CellId {
        self.displayed_as[cell.index()]
    }

    /// The `show` of the cell's line or table.
    pub(crate) fn stated_format(&self, cell: CellId) -> Option<Format> {
        let line = self.model.line_of(cell);
        line.details().show.or_else(|| self.model[line.table?].show)
    }

    /// The cells that its formula reads, in the order written.
    pub(crate) fn precedents(&self, cell: CellId) -> Vec<CellId> {
        self.formula(cell).map_or_else(Vec::new, Term::cells)
    }

    /// The cells whose formulas read it, in the order of the exhibit.
    pub(crate) fn dependents(&self, cell: CellId) -> Vec<CellId> {
        let mut cells: Vec<_> = self.graph.dependents(cell).collect();
        cells.sort_unstable();
        cells
    }

    /// By cell, whether it is one of `starts` or reads one, however indirectly. Nothing reaches
    /// a cell that `is_fixed`.
    pub(crate) fn reached_from(&self, starts: &[CellId], is_fixed: impl Fn(CellId) -> bool) -> Vec<bool> {
        self.spread(starts, |cell| self.graph.dependents(cell).filter(|&next| !is_fixed(next)).collect())
    }

    /// By cell, whether it is one of `ends` or is read by one, however indirectly. A cell that
    /// `is_fixed` reads nothing.
    pub(crate) fn feeding(&self, ends: &[CellId], is_fixed: impl Fn(CellId) -> bool) -> Vec<bool> {
        self.spread(ends, |cell| if is_fixed(cell) { Vec::new() } else { self.precedents(cell) })
    }

    fn spread(&self, starts: &[CellId], next: impl Fn(CellId) -> Vec<CellId>) -> Vec<bool> {
        let mut is_reached = vec![false; self.formulas.len()];
        let mut pending = starts.to_vec();
        while let Some(cell) = pending.pop() {
            if !std::mem::replace(&mut is_reached[cell.index()], true) {
                pending.extend(next(cell));
            }
        }
        is_reached
    }
}

fn rolled_from(model: &Model, line: LineId) -> Result<Option<LineId>, Diagnostic> {
    let (Some(text), Some(page)) = (&model[line].details().rolls_from, model.page_of(line)) else {
        return Ok(None);
    };
    let reference = syntax::target(text)?;
    match model.find(Home::Page(page), text, &reference)?.lines() {
        &[source]
            if reference.selectors.is_empty()
                && (model[source].shape.axes() == model[line].shape.axes()
                    || model[source].is_broken
                    || model[line].is_broken) =>
        {
            Ok(Some(source))
        }
        _ => Err(Diagnostic::error(
            "`rolls_from` names one whole line, which runs over the same axes as this one",
        )
        .at(text)),
    }
}

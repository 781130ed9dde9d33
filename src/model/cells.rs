//! Gives each line its shape and its cells, and each cell exactly one definition.

use super::declare::{Clause, Draft};
use super::entry::TotalRule;
use super::infer::{Inference, Inferred};
use super::{Cell, CellId, DefinitionId, Home, LineId, Position, Role, Shape, select};
use crate::diagnostic::{Diagnostic, Messages};
use crate::limits;
use crate::source::Text;
use crate::syntax::{self, Expr, ExprKind};

/// Lines that refer to each other have their keys worked out again, at most this often.
const PASSES: usize = 6;

pub(super) fn give_cells(draft: &mut Draft, linked: Vec<Cell>, messages: &mut Messages) -> Option<()> {
    let has_axes = !draft.model.frame.axes.is_empty();
    let (order, has_loops) = if has_axes { draft.shaping_order() } else { (Vec::new(), false) };
    let passes = if has_loops { PASSES } else { 1 };
    for pass in 1..=passes {
        let mut size = 0;
        for &line in &order {
            match draft.shape_of(line) {
                Ok(shape) => draft.model.lines[line.index()].shape = shape,
                Err(Some(_)) if pass < passes => {}
                Err(mistake) => {
                    messages.extend(mistake);
                    draft.model.lines[line.index()].is_broken = true;
                }
            }
            size += draft.model[line].shape.len();
            if size > limits::CELLS {
                messages.push(select::too_many_cells().at(draft.model.place_of(line)));
                return None;
            }
        }
    }
    for line in (0..draft.lines.len()).map(LineId::new) {
        let definitions = draft.definitions_of(line);
        let first_cell = CellId::new(draft.model.cells.len());
        let (cells, own) = (&mut draft.model.cells, &mut draft.model.lines[line.index()]);
        own.first_cell = first_cell;
        match messages.keep(definitions).filter(|_| !own.is_broken) {
            Some(definitions) => {
                cells.extend(definitions.into_iter().map(|definition| Cell { line, definition }))
            }
            None => {
                (own.is_broken, own.shape) = (true, Shape::default());
                cells.push(Cell { line, definition: own.first_definition });
            }
        }
        if cells.len() > limits::CELLS {
            messages.push(select::too_many_cells().at(draft.model.place_of(line)));
            return None;
        }
    }
    let model = &mut draft.model;
    model.own_cells = model.cells.len() - model.frame.params.len();
    for line in &mut model.lines[model.linked.clone()] {
        line.first_cell = CellId::new(line.first_cell.index() + model.cells.len());
    }
    model.cells.extend(linked);
    for condition in &mut draft.formulas.conditions {
        if let Some(line) = condition.range_of {
            // A range is meant for each key, and not for their sum.
            let (model, own) = (&draft.model, &draft.model[line]);
            let is_ranged = |cell: CellId| {
                model.role(cell) == Role::Input || model.role(cell) == Role::Formula && !model.is_total(cell)
            };
            condition.shape =
                (!own.is_broken).then(|| own.shape.filtered(|at| own.cell_at(at).is_some_and(is_ranged)));
            continue;
        }
        let inference = Inference {
            model: &draft.model,
            home: Home::Page(condition.page),
            text: &condition.text,
            context: &condition.context,
        };
        match inference.shape(&condition.expr, &|_| true) {
            Inferred::Shape(shape) => condition.shape = Some(shape),
            Inferred::Unknown => {}
            Inferred::Conflict(mistake) => {
                messages.push(mistake.help("pick the keys of each operand, or state one condition for each"))
            }
        }
    }
    Some(())
}

impl Draft {
    fn inference(&self, line: LineId, clause: &Clause) -> Inference<'_> {
        let home = self.model.page_of(line).map_or(Home::Outside, Home::Page);
        Inference {
            model: &self.model,
            home,
            text: &self.model[clause.definition].text,
            context: &self.model[line].details().context,
        }
    }

    /// The lines, each after those it takes its keys from, and whether some refer to each other.
    fn shaping_order(&self) -> (Vec<LineId>, bool) {
        let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(self.lines.len(), self.lines.len());
        let nodes: Vec<_> = self.lines.iter().map(|_| graph.add_node(())).collect();
        let mut used = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            for clause in line.clauses.iter().filter(|clause| clause.is_inferred) {
                let value = &self.formulas.right_sides[clause.definition.index()];
                value.iter().for_each(|value| {
                    self.inference(LineId::new(index), clause).lines_used(value, &mut used)
                });
            }
            used.retain(|line| line.index() < nodes.len());
            used.sort_unstable();
            used.dedup();
            graph.extend_with_edges(used.drain(..).map(|other| (nodes[index], nodes[other.index()])));
        }
        let groups = petgraph::algo::kosaraju_scc(&graph);
        let has_loops = groups.iter().any(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
        (groups.into_iter().flatten().map(|node| LineId::new(node.index())).collect(), has_loops)
    }

    /// The line's shape. It fails without a message if the mistake is reported elsewhere.
    fn shape_of(&mut self, line: LineId) -> Result<Shape, Option<Diagnostic>> {
        if self.model[line].is_broken {
            return Err(None);
        }
        let has_total = self.lines[line.index()].total.is_some();
        for index in 0..self.lines[line.index()].clauses.len() {
            let clause = &self.lines[line.index()].clauses[index];
            let Some(value) =
                self.formulas.right_sides[clause.definition.index()].as_ref().filter(|_| clause.is_inferred)
            else {
                continue;
            };
            let is_total = |position: &Position| {
                position.iter().last().is_some_and(|(axis, key)| self.model.frame[axis].total() == Some(key))
            };
            match self.inference(line, clause).shape(value, &|position| !(has_total && is_total(position))) {
                Inferred::Shape(shape) => self.lines[line.index()].clauses[index].shape = shape,
                Inferred::Unknown => return Err(None),
                Inferred::Conflict(mistake) => return Err(Some(mistake)),
            }
        }
        let draft = &self.lines[line.index()];
        let Some(first) = draft
            .clauses
            .iter()
            .max_by_key(|clause| (clause.shape.axes().len(), std::cmp::Reverse(clause.definition)))
        else {
            return Err(None);
        };
        let axes = first.shape.axes();
        let differs = |clause: &&Clause| {
            clause.shape.axes().len() != axes.len()
                || !clause.shape.axes().iter().all(|axis| axes.contains(axis))
        };
        // A line's own keyless formula may need its other clauses' keys before it has any.
        if self.model[line].shape.is_single() {
            self.model.lines[line.index()].shape = first.shape.clone();
        }
        if let Some(other) = draft.clauses.iter().find(differs) {
            let (id, keys) =
                (&self.model[line].id, |clause: &Clause| self.model.describe_shape(&clause.shape));
            let error = Diagnostic::error(format!(
                "the definitions of {id} do not run over the same axes: this one has {}",
                keys(other)
            ));
            let error =
                error.at(&self.model[other.definition].text).help("write the keys on the left side of each");
            return Err(Some(
                error.also(&self.model[first.definition].text, format!("this one has {}", keys(first))),
            ));
        }
        if draft.clauses.len() == 1 && draft.total.is_none() {
            return Ok(first.shape.clone());
        }
        let positions = || draft.clauses.iter().flat_map(|clause| clause.shape.positions());
        let total = draft.total.as_ref().map(|total| self.total_key(axes, &total.0)).transpose()?;
        let totals = total
            .into_iter()
            .flat_map(|(axis, key)| positions().map(move |position| position.with(axis, key)));
        Ok(Shape::new(axes, positions().chain(totals)))
    }

    fn total_key(&self, axes: &[super::AxisId], text: &Text) -> Result<(super::AxisId, u32), Diagnostic> {
        let no_keys = || {
            Diagnostic::error("this line has no keys to total")
                .at(text)
                .help("give it keys, or remove `total`")
        };
        let &axis = axes.last().ok_or_else(no_keys)?;
        let name = &self.model.frame[axis].name;
        let no_total = || {
            Diagnostic::error(format!("the axis `{name}` has no total"))
                .at(text)
                .help(format!("declare it as `{name}: {{keys: ..., total: Total}}`"))
        };
        Ok((axis, self.model.frame[axis].total().ok_or_else(no_total)?))
    }

    /// The definition of each of the line's cells, in order.
    fn definitions_of(&mut self, line: LineId) -> Result<smallvec::SmallVec<[DefinitionId; 4]>, Diagnostic> {
        if self.model[line].is_broken {
            return Ok(smallvec::SmallVec::new());
        }
        let total =
            self.lines[line.index()].total.take().map(|total| self.define_total(line, *total)).transpose()?;
        let (shape, clauses) = (&self.model[line].shape, &self.lines[line.index()].clauses);
        if let ([only], None) = (&clauses[..], &total) {
            return Ok(smallvec::smallvec![only.definition; shape.len()]);
        }
        let mut definitions: smallvec::SmallVec<[_; 4]> = smallvec::smallvec![None; shape.len()];
        let role = |definition: DefinitionId| self.model[definition].role;
        // Totals and N/A cells go first, and the line's other definitions leave them out.
        let is_exception = |definition: DefinitionId| {
            role(definition) == Role::NotApplicable
                || total.as_ref().is_some_and(|total| total.definition == definition)
        };
        let all = || total.iter().chain(clauses);
        for clause in all()
            .filter(|clause| is_exception(clause.definition))
            .chain(all().filter(|clause| !is_exception(clause.definition)))
        {
            for position in clause.shape.positions() {
                let Some(offset) = shape.find(&position) else { continue };
                match definitions[offset] {
                    None => definitions[offset] = Some(clause.definition),
                    Some(first)
                        if is_exception(first)
                            && !is_exception(clause.definition)
                            && clause.shape.len() > 1 => {}
                    Some(first) => {
                        let cell = format!(
                            "{}{}",
                            self.model[line].id,
                            self.model.selectors(&shape.position(offset))
                        );
                        let error = Diagnostic::error(format!("{cell} is defined twice"))
                            .at(&self.model[clause.definition].text);
                        return Err(error
                            .also(&self.model[first].text, "it is also defined here")
                            .help("each cell has one formula, or is an input"));
                    }
                }
            }
        }
        Ok(definitions.into_iter().flatten().collect())
    }

    /// Spells `total: sum` out as the equation that it stands for.
    fn define_total(&mut self, line: LineId, (text, rule): (Text, TotalRule)) -> Result<Clause, Diagnostic> {
        let own = &self.model[line];
        let (axis, key) = self.total_key(own.shape.axes(), &text)?;
        let is_zero = |clause: &Clause| matches!(self.formulas.right_sides[clause.definition.index()], Some(Expr { kind: ExprKind::Literal(value), .. }) if value == 0.into());
        let spoils_total = |clause: &&Clause| {
            self.model[clause.definition].role == Role::NotApplicable
                && !(rule == TotalRule::Function("sum") && is_zero(clause))
        };
        if let Some(clause) =
            self.lines[line.index()].clauses.iter().find(spoils_total).filter(|_| rule != TotalRule::Input)
        {
            let hint = format!(
                "write the total as a formula over the keys that apply: {}[{}] = ...",
                own.id,
                self.model.frame[axis].key_name(key)
            );
            let error = Diagnostic::error("this total would count the value that stands in for N/A")
                .at(&text)
                .help(hint);
            return Err(error.also(&self.model[clause.definition].text, "that value is given here"));
        }
        let shape = own.shape.filtered(|position| position.get(axis) == Some(key));
        let definition = match rule {
            TotalRule::Input => self.define(text, Role::Input, None),
            TotalRule::Function(function) => {
                let selector = self.model.selectors(&Position::default().with(axis, key));
                let text =
                    Text::standing_for(text.span, &format!("{}{selector} = {function}({})", own.id, own.id));
                let value = syntax::equation(&text)?.value;
                self.define(text, Role::Total, Some(value))
            }
        };
        Ok(Clause { definition, shape, is_inferred: false })
    }
}

//! The graph of which cell reads which, and the order that it gives.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

use super::Term;
use crate::diagnostic::{Diagnostic, Messages};
use crate::model::{CellId, Model};

/// An edge runs from a cell to each cell that reads it.
#[derive(Debug)]
pub(super) struct Graph(DiGraph<(), ()>);

fn node(cell: CellId) -> NodeIndex {
    NodeIndex::new(cell.index())
}

fn cell(node: NodeIndex) -> CellId {
    CellId::new(node.index())
}

impl Graph {
    fn of(formulas: &[Option<Term>]) -> Self {
        let mut graph = DiGraph::with_capacity(formulas.len(), 2 * formulas.len());
        formulas.iter().for_each(|_| _ = graph.add_node(()));
        let mut read = Vec::new();
        for (index, term) in formulas.iter().enumerate() {
            term.iter().for_each(|term| term.walk(&mut |part| read.extend(part.as_cell())));
            // A long sum is in order already, which this sort makes use of.
            read.sort();
            read.dedup();
            read.drain(..)
                .for_each(|precedent| _ = graph.add_edge(node(precedent), NodeIndex::new(index), ()));
        }
        Self(graph)
    }

    /// The graph, and an order in which each cell follows those it reads. Cells on a loop are
    /// reported and lose their formulas, so that the rest can still be looked at.
    pub(super) fn ordered(
        model: &Model,
        formulas: &mut [Option<Term>],
        messages: &mut Messages,
    ) -> (Self, Vec<CellId>) {
        loop {
            let graph = Self::of(formulas);
            if let Ok(order) = toposort(&graph.0, None) {
                return (graph, order.into_iter().map(cell).collect());
            }
            let mut knots = kosaraju_scc(&graph.0);
            knots.retain(|knot| knot.len() > 1 || graph.0.contains_edge(knot[0], knot[0]));
            knots.sort_by_key(|knot| knot.iter().min().copied());
            // One loop through a row of keys is one mistake, not one for each key.
            let mut reported = HashSet::default();
            for knot in knots {
                let path = graph.shortest_loop(&knot);
                if reported.insert(model[path[0]].definition) && !messages.is_full() {
                    messages.push(describe_loop(model, formulas, &path));
                }
                knot.into_iter().for_each(|node| formulas[node.index()] = None);
            }
        }
    }

    /// A loop through the knot's first cell, in which each cell reads the next.
    fn shortest_loop(&self, knot: &[NodeIndex]) -> Vec<CellId> {
        let members: HashSet<_> = knot.iter().copied().collect();
        let start = knot.iter().copied().min().unwrap_or_default();
        let mut reads: HashMap<NodeIndex, NodeIndex> = HashMap::default();
        let mut queue = VecDeque::from([start]);
        while let Some(current) = queue.pop_front().filter(|_| !reads.contains_key(&start)) {
            for reader in self.0.neighbors(current).filter(|reader| members.contains(reader)) {
                reads.entry(reader).or_insert_with(|| {
                    queue.push_back(reader);
                    current
                });
            }
        }
        std::iter::successors(Some(start), |current| {
            reads.get(current).copied().filter(|&next| next != start)
        })
        .map(cell)
        .collect()
    }

    pub(super) fn dependents(&self, of: CellId) -> impl Iterator<Item = CellId> {
        self.0.neighbors(node(of)).map(cell)
    }
}

fn describe_loop(model: &Model, formulas: &[Option<Term>], path: &[CellId]) -> Diagnostic {
    let is_on_one_page =
        path.iter().all(|&cell| model.page_of(model[cell].line) == model.page_of(model[path[0]].line));
    let name =
        |&cell: &CellId| if is_on_one_page { model.local_reference(cell) } else { model.reference(cell) };
    let mut names: Vec<_> = path.iter().take(20).map(name).collect();
    names.extend((path.len() > 20).then(|| format!("{} more", path.len() - 20)));
    names.push(name(&path[0]));
    let mut extent = None;
    formulas[path[0].index()].iter().for_each(|term| {
        term.walk(&mut |part| {
            extent = extent.or((part.as_cell() == Some(path[1 % path.len()])).then_some(part.extent))
        });
    });
    let message = format!("these figures depend on each other in a loop: {}", names.join(", "));
    model
        .definition_of(path[0])
        .text
        .error(extent.unwrap_or_default(), message)
        .of_kind(crate::diagnostic::DiagnosticKind::Loop)
        .help("each reads the next; make one of them an input, or change its formula")
}

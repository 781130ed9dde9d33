//! A trace as a Graphviz graph.

use std::collections::HashMap;
use std::fmt::Write;

use crate::audit::{Direction, Trace};
use crate::diagnostic::words::printable;
use crate::eval::Status;

impl Trace {
    /// The trace in Graphviz's dot language. Arrows run from each figure to those computed from it.
    pub fn to_dot(&self) -> String {
        let escaped = |text: &str| printable(text).replace('\\', "\\\\").replace('"', "\\\"");
        let index: HashMap<_, _> = self
            .steps
            .iter()
            .enumerate()
            .map(|(index, step)| (step.figure.reference.as_str(), index))
            .collect();
        let mut dot =
            String::from("digraph trace {\n  rankdir=LR;\n  node [shape=box, fontname=\"Helvetica\"];\n");
        for (number, step) in self.steps.iter().enumerate() {
            let figure = &step.figure;
            let (mark, style) = match figure.status {
                Status::Selected => (" (selected)", ", shape=octagon"),
                Status::Overridden => (" (overridden)", ", shape=octagon"),
                Status::Carried => (" (carried)", ", shape=ellipse"),
                Status::Input | Status::Param => ("", ", shape=ellipse"),
                _ => ("", ""),
            };
            let label =
                figure.label.as_deref().map_or(String::new(), |label| format!("\\n{}", escaped(label)));
            let _ = writeln!(
                dot,
                "  n{number} [label=\"{} = {}{mark}{label}\"{style}];",
                escaped(&figure.reference),
                figure.shown
            );
        }
        for (number, step) in self.steps.iter().enumerate().filter(|_| self.direction != Direction::Inputs) {
            for precedent in step.precedents.iter().filter_map(|reference| index.get(reference.as_str())) {
                let _ = writeln!(dot, "  n{precedent} -> n{number};");
            }
        }
        dot + "}\n"
    }
}

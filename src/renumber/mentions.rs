//! Every place at which an exhibit file names a line.

use super::prose::{self, Citation};
use super::schema::{Slot, may_hold_formula};
use crate::diagnostic::{Place, SheetCell, Span};
use crate::model::{Found, Home, LineId, Model, PageId};
use crate::plan::Plan;
use crate::source::{Extent, Node, Text};
use crate::syntax::{self, Expr, ExprKind, Part, Reference, Selector};

/// What a mention does with its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Defines,
    /// It is the line's `name` field.
    Names,
    Reads,
    /// It is in a file of figures, or heads a column of a data file.
    Gives,
}

/// A line's number, word or name, without its page and keys.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub(crate) text: Text,
    pub(crate) extent: Extent,
    pub(crate) line: LineId,
    pub(crate) role: Use,
    /// The run that it is an end of, by its index.
    pub(crate) run: Option<usize>,
    /// The cell of a workbook that holds the text.
    pub(super) cell: Option<SheetCell>,
}

impl Mention {
    pub(super) fn new(text: &Text, extent: Extent, line: LineId, role: Use) -> Self {
        Self { text: text.clone(), extent, line, role, run: None, cell: None }
    }

    pub(crate) fn written(&self) -> &str {
        self.text.at(self.extent)
    }

    pub(crate) fn span(&self) -> Span {
        self.text.span_of(self.extent)
    }

    pub(crate) fn place(&self) -> Place {
        self.cell.clone().map_or_else(|| self.span().into(), Place::Cell)
    }
}

/// `medical.(1a)..(1d)[Total]`
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) text: Text,
    pub(crate) extent: Extent,
    pub(super) ends: [Extent; 2],
    pub(crate) lines: Vec<LineId>,
    pub(crate) role: Use,
    /// Where it is defined, how many keys its `each` has.
    pub(super) keys: Option<usize>,
    /// The list in braces that it is an item of.
    pub(super) list: Option<Extent>,
}

#[derive(Debug, Default)]
pub(crate) struct Mentions {
    /// In the order of the file, with its templates written out.
    pub(crate) lines: Vec<Mention>,
    pub(crate) runs: Vec<Run>,
    /// Numbers among words, which may or may not be lines'.
    pub(super) citations: Vec<Citation>,
    /// The lines whose `column` says which heading of a data file is theirs.
    pub(super) with_column: Vec<LineId>,
    /// Each page's name where it is written, and its tree's end.
    pub(crate) pages: Vec<(PageId, Span, usize)>,
}

/// Where a reference's ids stand: its only one twice, or the two ends of its run.
fn id_extents(text: &Text, reference: &Reference) -> [Extent; 2] {
    let start = reference.extent.range().start;
    let end = reference.selectors.first().map_or(reference.extent.end, |keys| keys.extent.start) as usize;
    let written = text.at(Extent::new(start, end));
    let last =
        if written.ends_with(')') { written.rfind('(') } else { written.rfind('.').map(|dot| dot + 1) };
    let last = Extent::new(start + last.unwrap_or(0), end);
    let first = written.find('(').zip(written.find(')')).filter(|_| reference.through.is_some());
    [first.map_or(last, |(open, close)| Extent::new(start + open, start + close + 1)), last]
}

struct Walker<'m> {
    model: &'m Model,
    home: Home,
    /// Only params can be meant here, as in keys.
    is_layout: bool,
    found: Mentions,
}

impl Mentions {
    pub(super) fn of(plan: &Plan) -> Self {
        let model = &plan.model;
        let mut walker = Walker { model, home: Home::Outside, is_layout: true, found: Self::default() };
        for line in model.param_lines() {
            let names = model.param(line).map(|param| &param.name);
            walker.found.lines.extend(names.map(|name| Mention::new(name, name.whole(), line, Use::Defines)));
        }
        let tree = Node::of_exhibit(&plan.file);
        for (key, node) in tree.iter().flat_map(Node::entries) {
            let slot = Slot::top().field(key.as_str());
            (walker.home, walker.is_layout) = (Home::Outside, ["params", "axes"].contains(&key.as_str()));
            match key.as_str() {
                "templates" | "uses" => {}
                "pages" => {
                    for (name, tables) in node.entries() {
                        let Some(page) = model.page_named(name.as_str()) else { continue };
                        walker.home = Home::Page(page);
                        walker.found.pages.push((page, name.span.clone(), tables.end()));
                        walker.node(tables, &slot.field(name.as_str()), "");
                    }
                }
                field => {
                    walker.home =
                        if field == "lines" { Home::Page(PageId::default()) } else { Home::Outside };
                    walker.node(node, &slot, field);
                }
            }
        }
        walker.found
    }
}

impl Walker<'_> {
    fn node(&mut self, node: &Node, slot: &Slot, field: &str) {
        match node {
            Node::List(list) => list.1.iter().for_each(|item| self.node(item, slot, field)),
            Node::Map(map) => {
                let (mentions, runs) = (self.found.lines.len(), self.found.runs.len());
                let citations = self.found.citations.len();
                let is_named = slot.fields().is_empty();
                for (key, value) in map.1.iter().filter(|(key, _)| is_named || key.as_str() != "value") {
                    self.node(value, &slot.field(key.as_str()), if is_named { "" } else { key.as_str() });
                }
                self.line_fields(node, mentions, runs);
                for citation in
                    self.found.citations[citations..].iter_mut().filter(|_| node.get("formula").is_some())
                {
                    citation.settle(
                        self.model,
                        self.home,
                        self.found.lines[mentions..].iter().map(|it| it.line),
                    );
                }
            }
            Node::Scalar(text) if slot.is_prose() => self.prose(text, field),
            Node::Scalar(text) if may_hold_formula(field) && slot.choices().is_empty() => {
                self.formula(text, field)
            }
            Node::Scalar(_) => {}
        }
    }

    /// Takes `name`, `each` and `column` to be about the line that was defined since these indices.
    fn line_fields(&mut self, node: &Node, mentions: usize, runs: usize) {
        if let Some(Node::Scalar(each)) = node.get("each") {
            let keys = self.model.frame.keys_named(each).ok().map(|(_, keys)| keys.len());
            self.found.runs[runs..]
                .iter_mut()
                .filter(|run| run.role == Use::Defines)
                .for_each(|run| run.keys = keys);
        }
        let defined = self.found.lines[mentions..].iter().find(|mention| mention.role == Use::Defines);
        let Some(&Mention { line, run, .. }) = defined else { return };
        self.found.with_column.extend(node.get("column").map(|_| line));
        if let Some(Node::Scalar(name)) = node.get("name") {
            self.found.lines.push(Mention { run, ..Mention::new(name, name.whole(), line, Use::Names) });
        }
    }

    fn prose(&mut self, text: &Text, field: &str) {
        for part in syntax::template(text).unwrap_or_default() {
            if let Part::Placeholder { text, expr, .. } = part {
                self.expression(&text, &expr, None);
            }
        }
        self.found.citations.extend(prose::citations(self.model, self.home, text, field));
    }

    fn formula(&mut self, text: &Text, field: &str) {
        if self.is_layout {
            let ranges = syntax::keys(text).unwrap_or_default();
            let ends = ranges.iter().flat_map(|range| std::iter::once(&range.from).chain(&range.to));
            return ends.filter_map(|key| key.expr.as_ref()).for_each(|key| self.expression(text, key, None));
        }
        let is_definition = ["lines", "formula", "input", "not_applicable"].contains(&field);
        let defines = |line: &LineId| self.model.page_of(*line).map(Home::Page) == Some(self.home);
        match syntax::equation(text).ok().filter(|_| is_definition) {
            Some(equation) => {
                self.reference(text, &equation.target, Use::Defines, None);
                self.expression(text, &equation.value, None);
            }
            // What is left of a broken equation still says which line it is.
            None if field == "input"
                || is_definition && text.as_str().contains('=') && syntax::target(text).is_err() =>
            {
                let is_own = |target: &Reference| {
                    self.model.find(self.home, text, target).is_ok_and(|it| it.lines().iter().all(defines))
                };
                if let Some(target) =
                    syntax::target(text).ok().or_else(|| syntax::leading_target(text)).filter(is_own)
                {
                    self.reference(text, &target, Use::Defines, None);
                }
            }
            None => syntax::expression(text).iter().for_each(|expr| self.expression(text, expr, None)),
        }
    }

    fn expression(&mut self, text: &Text, expr: &Expr, list: Option<Extent>) {
        match &expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Reference(reference) => self.reference(text, reference, Use::Reads, list),
            ExprKind::Negate(operand) => self.expression(text, operand, None),
            ExprKind::Chain(chain) => {
                chain.operands().for_each(|operand| self.expression(text, operand, None))
            }
            ExprKind::Call(call) => {
                call.arguments.iter().for_each(|argument| self.expression(text, argument, None))
            }
            ExprKind::Series(items) => {
                items.iter().for_each(|item| self.expression(text, item, Some(expr.extent)))
            }
        }
    }

    fn reference(&mut self, text: &Text, reference: &Reference, role: Use, list: Option<Extent>) {
        let ends = id_extents(text, reference);
        match self.model.find(self.home, text, reference) {
            Ok(Found::Line(line)) if !self.is_layout || self.model.param(line).is_some() => {
                self.found.lines.push(Mention::new(text, ends[1], line, role));
            }
            Ok(Found::Run(lines)) if !self.is_layout => {
                let run = Some(self.found.runs.len());
                let mention = |(extent, line)| Mention { run, ..Mention::new(text, extent, line, role) };
                self.found
                    .lines
                    .extend(ends.into_iter().zip([lines[0], lines[lines.len() - 1]]).map(mention));
                let (text, extent, lines) = (text.clone(), reference.extent, lines.to_vec());
                self.found.runs.push(Run { text, extent, ends, lines, role, keys: None, list });
            }
            _ => {}
        }
        let outer = std::mem::replace(&mut self.is_layout, true);
        reference
            .selectors
            .iter()
            .flat_map(Selector::expressions)
            .for_each(|key| self.expression(text, key, None));
        self.is_layout = outer;
    }
}

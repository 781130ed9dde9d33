//! Compiles the exhibits that one uses, each once, and carries their resolved formulas over.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::captions::TableCaptions;
use super::{Caption, Chart, Margin, Piece, Plan, Requirement, Stamp, Subject, Term, TermKind};
use crate::diagnostic::{Diagnostic, Messages};
use crate::limits;
use crate::model::{CellId, LinkId, Map, Mapping, Model, Used};
use crate::source::decode::decode;
use crate::source::{Files, Text, beside};
use crate::syntax::Name;

/// A used exhibit, as it was compiled on its own.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(crate) plan: Arc<Plan>,
    mapping: Mapping,
}

impl Linked {
    /// Where one of its cells is in the exhibit that uses it.
    pub(crate) fn cell(&self, host: &Model, cell: CellId) -> CellId {
        self.mapping.cell(&self.plan.model, host, cell)
    }

    fn term(&self, host: &Model, term: &Term) -> Term {
        let mut copy = term.clone();
        copy.edit(&mut |part| match &mut part.kind {
            TermKind::Cell(cell) => *cell = self.cell(host, *cell),
            TermKind::Series(series) => {
                Arc::make_mut(series).axis = series.axis.map(|axis| self.mapping.axis(axis))
            }
            _ => {}
        });
        copy
    }

    fn caption(&self, host: &Model, caption: &Caption) -> Caption {
        let piece = |piece: &Piece| match piece {
            Piece::Figure { term, text, format } => {
                Piece::Figure { term: self.term(host, term), text: text.clone(), format: *format }
            }
            Piece::Words(_) => piece.clone(),
        };
        caption.iter().map(piece).collect()
    }

    fn margin(&self, host: &Model, mut margin: Margin) -> Margin {
        for stamp in margin.iter_mut().flatten().flatten().flatten() {
            if let Stamp::Caption(caption) = stamp {
                *caption = self.caption(host, caption);
            }
        }
        margin
    }

    fn subject(&self, host: &Model, subject: &Subject) -> Subject {
        match subject.clone() {
            Subject::Fit(cell) => Subject::Fit(self.cell(host, cell)),
            Subject::Lines(axis, mut lines) => {
                lines
                    .iter_mut()
                    .flat_map(|line| &mut line.cells)
                    .for_each(|(_, cell)| *cell = self.cell(host, *cell));
                Subject::Lines(self.mapping.axis(axis), lines)
            }
        }
    }

    pub(super) fn copy_formulas(&self, host: &Model, formulas: &mut [Option<Term>]) {
        for cell in self.plan.model.own_lines().flat_map(|line| self.plan.model[line].cells()) {
            formulas[self.cell(host, cell).index()] =
                self.plan.formula(cell).map(|term| self.term(host, term));
        }
    }

    pub(super) fn requirements(&self, host: &Model) -> impl Iterator<Item = Requirement> {
        self.plan.requirements[..self.plan.own_requirements].iter().map(|own| Requirement {
            term: self.term(host, &own.term),
            message: self.caption(host, &own.message),
            text: own.text.clone(),
            between: own.between,
        })
    }

    pub(super) fn copy_captions(&self, host: &Model, captions: &mut super::Captions) {
        let (from, model) = (&self.plan.captions, &self.plan.model);
        let caption = |caption: &Caption| self.caption(host, caption);
        let tables =
            model.page_ids().flat_map(|page| &model[page].tables).map(|table| &from.tables[table.index()]);
        captions.tables.extend(tables.map(|own| {
            TableCaptions {
                title: caption(&own.title),
                subtitle: caption(&own.subtitle),
                notes: own.notes.iter().map(caption).collect(),
                charts: own
                    .charts
                    .iter()
                    .map(|chart| Chart {
                        subject: self.subject(host, &chart.subject),
                        title: caption(&chart.title),
                        x: caption(&chart.x),
                        y: caption(&chart.y),
                    })
                    .collect(),
                margins: own.margins.clone().map(|margin| self.margin(host, margin)),
            }
        }));
        for (own, all) in [
            (&from.labels, &mut captions.labels),
            (&from.line_notes, &mut captions.line_notes),
            (&from.prints, &mut captions.prints),
        ] {
            let own = own.iter().filter(|(line, _)| model.link_of(**line).is_none());
            all.extend(own.map(|(&line, words)| (self.mapping.line(line), caption(words))));
        }
    }
}

/// Every exhibit that one reaches, those that it names first.
#[derive(Default)]
pub(super) struct Reached {
    plans: Vec<(Name, Arc<Plan>)>,
    pub(super) uses: Vec<(Text, LinkId)>,
}

impl Reached {
    fn find(&self, plan: &Arc<Plan>) -> Option<LinkId> {
        self.plans.iter().position(|(_, own)| Arc::ptr_eq(own, plan)).map(LinkId::new)
    }

    fn add(&mut self, name: Name, plan: &Arc<Plan>) -> LinkId {
        self.find(plan).unwrap_or_else(|| {
            self.plans.push((name, Arc::clone(plan)));
            LinkId::new(self.plans.len() - 1)
        })
    }

    pub(super) fn used(&self) -> Vec<Used<'_>> {
        let links = |plan: &Plan| plan.linked.iter().filter_map(|linked| self.find(&linked.plan)).collect();
        self.plans
            .iter()
            .map(|(name, plan)| Used { name: name.clone(), model: &plan.model, links: links(plan) })
            .collect()
    }

    pub(super) fn linked(self, mappings: Vec<Mapping>) -> Vec<Linked> {
        self.plans.into_iter().zip(mappings).map(|((_, plan), mapping)| Linked { plan, mapping }).collect()
    }
}

pub(super) struct Linker<'f> {
    pub(super) files: &'f dyn Files,
    /// The exhibits being compiled, outermost first, each with its name in messages.
    open: Vec<(PathBuf, String)>,
    /// None for one whose mistakes have been reported.
    done: Map<PathBuf, Option<Arc<Plan>>>,
}

impl<'f> Linker<'f> {
    pub(super) fn new(files: &'f dyn Files, name: &str) -> Self {
        Self { files, open: vec![(files.identity(Path::new(name)), name.to_owned())], done: Map::default() }
    }

    pub(super) fn is_inside_link(&self) -> bool {
        self.open.len() > 1
    }

    /// Nothing, if one of them has a mistake.
    pub(super) fn reach(&mut self, uses: Vec<(Text, Text)>, messages: &mut Messages) -> Option<Reached> {
        let plans: Vec<_> = uses.iter().map(|(_, path)| self.compile(path, messages)).collect();
        let mut reached = Reached::default();
        for ((name, _), plan) in uses.into_iter().zip(plans) {
            let link = reached.add(name.as_str().into(), &plan?);
            reached.uses.push((name, link));
        }
        for (name, plan) in reached.plans.clone() {
            for (link, linked) in plan.model.links.iter().zip(&plan.linked) {
                reached.add(format!("{name}.{}", link.name).into(), &linked.plan);
            }
        }
        Some(reached)
    }

    fn compile(&mut self, written: &Text, messages: &mut Messages) -> Option<Arc<Plan>> {
        let located = |error: Diagnostic| error.at(written);
        let path = messages.keep(self.files.exhibit(&beside(written)).map_err(located))?;
        let (identity, name) = (self.files.identity(&path), path.display().to_string());
        if let Some(done) = self.done.get(&identity) {
            return done.clone();
        }
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let names: Vec<_> = self.open[start..]
                .iter()
                .map(|(_, name)| name.as_str())
                .chain([self.open[start].1.as_str()])
                .collect();
            let error =
                Diagnostic::error(format!("these exhibits use each other in a loop: {}", names.join(", ")));
            messages.push(
                located(error).help("move what they share into an exhibit of its own, which uses neither"),
            );
            return None;
        } else if self.open.len() + self.done.len() > limits::LINKS {
            let message = format!("too many exhibits are linked: the limit is {}", limits::LINKS);
            messages.push(located(Diagnostic::error(message)));
            return None;
        }
        let mut own = Messages::default();
        self.open.push((identity.clone(), name.clone()));
        let bytes = own.keep(self.files.read(&path).map_err(located));
        let plan = bytes.and_then(|bytes| Plan::compile_with(decode(&name, bytes, &mut own), self, &mut own));
        self.open.pop();
        let plan = plan.filter(|_| !own.has_errors()).map(Arc::new);
        messages.append(own);
        self.done.insert(identity, plan.clone());
        plan
    }
}

//! Finds what a name in a formula stands for.

use smallvec::{SmallVec, smallvec};

use super::{AxisId, LineId, Model, PageId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{did_you_mean, list, thousands};
use crate::limits;
use crate::source::Text;
use crate::syntax::{Name, Reference};

/// Where a formula stands, which decides what its bare names mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    Page(PageId),
    /// On the command line, a number is the first page's, and a word may be on any one page.
    Outside,
}

#[derive(Debug)]
pub(crate) enum Found<'m> {
    Line(LineId),
    Run(SmallVec<[LineId; 4]>),
    Axis(AxisId),
    Part(AxisId, &'m [u32]),
}

impl Found<'_> {
    pub(crate) fn lines(&self) -> &[LineId] {
        match self {
            Self::Line(line) => std::slice::from_ref(line),
            Self::Run(lines) => lines,
            _ => &[],
        }
    }
}

/// The number and letters of an id such as `(5a)`.
fn number_parts(id: &str) -> Option<(usize, &str)> {
    let inner = id.strip_prefix('(')?.strip_suffix(')')?;
    let digits = inner.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    Some((digits.parse().ok()?, &inner[digits.len()..]))
}

/// `5a` or `(5A)` as the id `(5a)`.
pub(crate) fn bracketed(text: &str) -> Option<String> {
    let id = format!("({})", text.trim_matches(['(', ')', ' ']).to_lowercase());
    number_parts(&id).filter(|_| id.as_bytes()[1].is_ascii_digit())?;
    Some(id)
}

/// The ids that a reference or a target names. A run goes by number, so that the order of the
/// file never changes a value.
pub(super) fn ids_of(text: &Text, reference: &Reference) -> Result<SmallVec<[Name; 1]>, Diagnostic> {
    let Some(last) = &reference.through else { return Ok(smallvec![reference.line.clone()]) };
    match number_parts(&reference.line).zip(number_parts(last)) {
        Some(((first, ""), (last, ""))) if first <= last && last - first >= limits::AXIS_KEYS => {
            Err(text.error(reference.extent, format!("this run is too long: the limit is {} lines", thousands(limits::AXIS_KEYS))))
        }
        Some(((first, ""), (last, ""))) if first <= last => Ok((first..=last).map(|number| format!("({number})").into()).collect()),
        Some(((number, first), (same, last))) if number == same && first.len() == 1 && last.len() == 1 && first <= last => {
            Ok((first.as_bytes()[0]..=last.as_bytes()[0]).map(|letter| format!("({number}{})", letter as char).into()).collect())
        }
        _ => Err(text
            .error(reference.extent, "these two lines do not mark out a run")
            .help("a run goes up by letter, (1a)..(1d), or by number, (1)..(4); list other lines in braces: {(1a), (2a)}")),
    }
}

impl Model {
    pub(crate) fn page_named(&self, name: &str) -> Option<PageId> {
        self.page_names.get(name).copied()
    }

    pub(crate) fn unknown_page(&self, name: &str) -> Diagnostic {
        let names = || self.pages.iter().filter_map(|page| page.name.as_deref());
        let all = if names().next().is_some() {
            format!("the pages are {}", list(names(), "and"))
        } else {
            "this exhibit has no named pages".to_owned()
        };
        Diagnostic::error(format!("there is no page `{name}`")).help(all).help_if(did_you_mean(name, names()))
    }

    /// The lines with this id, one for each page that has it.
    fn lines_with_id<'m>(&'m self, id: &'m str) -> impl Iterator<Item = LineId> + 'm {
        self.pages.iter().filter_map(move |page| page.lines.get(id).copied())
    }

    fn line_named(&self, home: Home, id: &str) -> Option<LineId> {
        let page = match home {
            Home::Page(page) => page,
            Home::Outside => PageId::new(0),
        };
        let anywhere = || {
            let mut lines = self.lines_with_id(id).filter(|_| home == Home::Outside && !id.starts_with('('));
            lines.next().filter(|_| lines.next().is_none())
        };
        self[page].lines.get(id).or_else(|| self.names.get(id)).copied().or_else(anywhere)
    }

    pub(crate) fn has_line(&self, home: Home, id: &str) -> bool {
        self.line_named(home, id).is_some()
    }

    /// As [`Self::find`], without the cost of explaining a failure.
    pub(super) fn try_find(&self, home: Home, text: &Text, reference: &Reference) -> Option<Found<'_>> {
        self.search(home, text, reference, &|_, _| Diagnostic::error("")).ok()
    }

    pub(crate) fn find(
        &self,
        home: Home,
        text: &Text,
        reference: &Reference,
    ) -> Result<Found<'_>, Diagnostic> {
        self.search(home, text, reference, &|home, id| self.unknown_line(home, id, reference))
            .map_err(|error| error.or_at(text.span_of(reference.extent)))
    }

    fn search(
        &self,
        home: Home,
        text: &Text,
        reference: &Reference,
        unknown: &dyn Fn(Home, &str) -> Diagnostic,
    ) -> Result<Found<'_>, Diagnostic> {
        let page = reference
            .page
            .as_deref()
            .map(|name| self.page_named(name).ok_or_else(|| self.unknown_page(name)))
            .transpose()?;
        let home = page.map_or(home, Home::Page);
        let line = |id: &str| {
            let line = self.line_named(home, id).filter(|&line| page.is_none() || self.page_of(line) == page);
            line.ok_or_else(|| unknown(home, id))
        };
        if reference.through.is_some() {
            let ids = ids_of(text, reference)?;
            let between = ids[..ids.len() - 1].iter().map(|id| id.replace(')', "a)"));
            if let Some(skipped) = between.into_iter().find(|id| self.line_named(home, id).is_some()) {
                let hint = "list the lines that you mean in braces: {(1), (2), (3)}";
                return Err(Diagnostic::error(format!("it is unclear whether this run takes in {skipped}"))
                    .help(hint));
            }
            return ids.iter().map(|id| line(id)).collect::<Result<_, _>>().map(Found::Run);
        }
        match self.frame.symbols.get(&reference.line).filter(|_| page.is_none()) {
            Some(Symbol::Param(index)) => Ok(Found::Line(LineId::new(self.first_param + index))),
            Some(Symbol::Axis(axis)) if reference.selectors.is_empty() => Ok(Found::Axis(*axis)),
            Some(Symbol::Part(axis, keys)) if reference.selectors.is_empty() => Ok(Found::Part(*axis, keys)),
            Some(_) => {
                Err(Diagnostic::error(format!("`{}` is an axis, and only lines take keys", reference.line)))
            }
            None => line(&reference.line).map(Found::Line),
        }
    }

    fn unknown_line(&self, home: Home, id: &str, reference: &Reference) -> Diagnostic {
        let page = &self[if let Home::Page(page) = home { page } else { PageId::new(0) }];
        // A number on a page that was named is a slip in the number: every page has its own (1), (2), (3).
        let may_be_elsewhere = reference.page.is_none() || !id.starts_with('(');
        let elsewhere: Vec<_> = self
            .lines_with_id(id)
            .filter(|_| may_be_elsewhere)
            .map(|line| format!("`{}`", self.line_reference(line)))
            .collect();
        let known = page.lines.keys().chain(self.names.keys()).chain(self.frame.symbols.keys());
        let near = did_you_mean(id, known.map(Name::as_str));
        let hint = match number_parts(id) {
            _ if !elsewhere.is_empty() => Some(format!("name its page: {}", list(&elsewhere, "or"))),
            Some((number, "")) if near.is_none() => {
                Some(format!("{id} is always a line; for the number, write {number} without brackets"))
            }
            _ if near.is_none() && crate::functions::Function::find(id).is_some() => {
                Some(format!("a function takes brackets: {id}(...)"))
            }
            _ if near.is_none() && self.frame.axes.iter().any(|axis| axis.key_named(id).is_some()) => {
                Some(format!("a key goes in square brackets after its line: line[{id}]"))
            }
            _ => near,
        };
        let place = page
            .name
            .as_ref()
            .filter(|_| home != Home::Outside || id.starts_with('('))
            .map_or(String::new(), |name| format!(" on the page `{name}`"));
        let message = match elsewhere.len() {
            2.. if place.is_empty() => format!("`{id}` is on more than one page"),
            _ if id.starts_with('(') => format!("there is no line {id}{place}"),
            _ => format!("there is no line `{id}`{place}"),
        };
        Diagnostic::error(message).help("define it with a formula, or declare it with `input:`").help_if(hint)
    }
}

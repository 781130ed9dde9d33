//! Finds what a name in a formula stands for.

use smallvec::{SmallVec, smallvec};

use super::{AxisId, LineId, LinkId, Model, Page, PageId, Symbol};
use crate::diagnostic::words::{did_you_mean, list, thousands};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Hint};
use crate::limits;
use crate::source::Text;
use crate::syntax::{Name, Reference};

/// Where a formula stands, which decides what its bare names mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    Page(PageId),
    /// On the command line, a number is the first page's, and a word may be on any one page.
    Outside,
    /// The same, after the name of a used exhibit.
    Linked(LinkId),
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
    /// The exhibit in which a formula stands. None is this one.
    fn link_at(&self, home: Home) -> Option<LinkId> {
        match home {
            Home::Page(page) => self.link_of_page(page),
            Home::Outside => None,
            Home::Linked(link) => Some(link),
        }
    }

    /// Where `premium.summary` leads: through any used exhibits, to a page or to the last of them.
    fn follow(&self, from: Option<LinkId>, path: &str) -> Option<Home> {
        let scope = self.scope(from);
        match path.split_once('.') {
            Some((first, rest)) => self.follow(Some(*scope.uses.get(first)?), rest),
            None => scope
                .pages
                .get(path)
                .copied()
                .map(Home::Page)
                .or_else(|| scope.uses.get(path).copied().map(Home::Linked)),
        }
    }

    /// A page by its full name. A used exhibit without named pages has its own name for its only one.
    pub(crate) fn page_named(&self, name: &str) -> Option<PageId> {
        match self.follow(None, name)? {
            Home::Page(page) => Some(page),
            home => self
                .pages_of(self.link_at(home))
                .next()
                .filter(|_| self.scope(self.link_at(home)).pages.is_empty()),
        }
    }

    pub(crate) fn unknown_page(&self, name: &str) -> Diagnostic {
        let links =
            self.links.iter().map(|link| link.name.as_str()).filter(|link| self.page_named(link).is_none());
        let names = || self.pages.iter().filter_map(|page| page.name.as_deref()).chain(links.clone());
        let all = if names().next().is_some() {
            format!("the pages are {}", list(names(), "and"))
        } else {
            "this exhibit has no named pages".to_owned()
        };
        Diagnostic::error(format!("there is no page `{name}`"))
            .of_kind(DiagnosticKind::UnknownName)
            .help(all)
            .help_if(did_you_mean(name, names()))
    }

    /// One exhibit's lines with this id, one for each page that has it.
    fn lines_with_id<'m>(&'m self, link: Option<LinkId>, id: &'m str) -> impl Iterator<Item = LineId> + 'm {
        self.pages_of(link).filter_map(move |page| self[page].lines.get(id).copied())
    }

    /// The page on which a line's number is looked for.
    fn first_page(&self, home: Home) -> &Page {
        &self[if let Home::Page(page) = home {
            page
        } else {
            self.pages_of(self.link_at(home)).next().unwrap_or_default()
        }]
    }

    fn line_named(&self, home: Home, id: &str) -> Option<LineId> {
        let named = || self.scope(self.link_at(home)).names.get(id).copied();
        let anywhere = || {
            let mut lines = self
                .lines_with_id(self.link_at(home), id)
                .filter(|_| !matches!(home, Home::Page(_)) && !id.starts_with('('));
            lines.next().filter(|_| lines.next().is_none())
        };
        self.first_page(home).lines.get(id).copied().or_else(named).or_else(anywhere)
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
        let follow = |path| self.follow(self.link_at(home), path).ok_or_else(|| self.unknown_page(path));
        let stated = reference.page.as_deref().map(follow).transpose()?;
        let home = stated.unwrap_or(home);
        let line = |id: &str| {
            let is_there = |line: &LineId| !matches!(stated, Some(Home::Page(page)) if self.page_of(*line) != Some(page));
            self.line_named(home, id).filter(is_there).ok_or_else(|| unknown(home, id))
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
        match self
            .frame
            .symbols
            .get(&reference.line)
            .filter(|_| stated.is_none() && self.link_at(home).is_none())
        {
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
        let (page, link) = (self.first_page(home), self.link_at(home));
        // A number on a page that was named is a slip in the number: every page has its own (1), (2), (3).
        let may_be_elsewhere = reference.page.is_none() || !id.starts_with('(');
        let elsewhere: Vec<_> = self
            .lines_with_id(link, id)
            .chain(
                self.scope(link)
                    .uses
                    .values()
                    .flat_map(|&used| self.lines_with_id(Some(used), id))
                    .filter(|_| !id.starts_with('(')),
            )
            .filter(|_| may_be_elsewhere)
            .map(|line| self.line_reference(line))
            .collect();
        let known = page.lines.keys().chain(self.scope(link).names.keys()).chain(self.frame.symbols.keys());
        let near = did_you_mean(id, known.map(Name::as_str));
        let hint = match number_parts(id) {
            _ if !elsewhere.is_empty() => {
                let typed = reference.page.as_ref().map_or(id.to_owned(), |page| format!("{page}.{id}"));
                Some(Hint::offering("name its page:", &typed, elsewhere.clone(), ""))
            }
            Some((number, "")) if near.is_none() => {
                Some(format!("{id} is always a line; for the number, write {number} without brackets").into())
            }
            _ if near.is_none() && crate::functions::Function::find(id).is_some() => {
                Some(format!("a function takes brackets: {id}(...)").into())
            }
            _ if near.is_none() && self.frame.axes.iter().any(|axis| axis.key_named(id).is_some()) => {
                Some(format!("a key goes in square brackets after its line: line[{id}]").into())
            }
            _ => near,
        };
        let place = page
            .name
            .as_ref()
            .filter(|_| matches!(home, Home::Page(_)) || id.starts_with('('))
            .map(|name| format!(" on the page `{name}`"))
            .or_else(|| link.map(|link| format!(" in `{}`", self[link].name)))
            .unwrap_or_default();
        let message = match elsewhere.len() {
            2.. if !matches!(home, Home::Page(_)) && !id.starts_with('(') => {
                format!("`{id}` is on more than one page")
            }
            _ if id.starts_with('(') => format!("there is no line {id}{place}"),
            _ => format!("there is no line `{id}`{place}"),
        };
        Diagnostic::error(message)
            .of_kind(DiagnosticKind::UnknownName)
            .help("define it with a formula, or declare it with `input:`")
            .help_if(hint)
    }
}

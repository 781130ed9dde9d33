//! Finds pages, lines and keys by the names that files of figures give them.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::Purpose;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{abridged, did_you_mean, folded, list, nearest};
use crate::model::{CellId, LineId, Model, PageId, Position, Role, bracketed};

pub(super) struct Names<'m> {
    pub(super) model: &'m Model,
    purpose: Purpose,
    /// Lines by their folded ids and names, and then by their labels.
    index: OnceCell<[HashMap<String, Vec<LineId>>; 2]>,
}

/// `summary.(3a)[Medical]` as the line and its keys.
pub(super) fn split_keys(text: &str) -> (&str, Vec<&str>) {
    match text.strip_suffix(']').and_then(|open| open.split_once('[')) {
        Some((line, keys)) if !line.trim().is_empty() && !line.ends_with(' ') => {
            (line, keys.split("][").map(|key| key.trim().trim_matches('"')).collect())
        }
        _ => (text, Vec::new()),
    }
}

/// The cell that a column's heading names, in any spelling that a file of inputs may use.
pub(crate) fn cell_spelled(model: &Model, heading: &str) -> Result<CellId, Diagnostic> {
    let (names, (line, keys)) = (Names::new(model, Purpose::Inputs), split_keys(heading));
    names.cell(names.line(None, line).map_err(|(error, _)| error)?, &keys).map_err(|(error, _)| error)
}

impl<'m> Names<'m> {
    pub(super) fn new(model: &'m Model, purpose: Purpose) -> Self {
        Self { model, purpose, index: OnceCell::new() }
    }

    pub(super) fn page(&self, text: &str) -> Option<PageId> {
        let loosely = || {
            self.model.page_ids().find(|&page| {
                self.model[page].name.as_deref().is_some_and(|name| folded(name) == folded(text))
            })
        };
        self.model.page_named(text).or_else(loosely)
    }

    /// Whether this kind of file gives the cell.
    pub(super) fn wants(&self, cell: CellId) -> bool {
        self.purpose == Purpose::Filed || matches!(self.model.role(cell), Role::Input | Role::Param)
    }

    fn index(&self) -> &[HashMap<String, Vec<LineId>>; 2] {
        self.index.get_or_init(|| {
            let [mut ids, mut labels] = <[HashMap<_, Vec<_>>; 2]>::default();
            for id in self.model.line_ids().chain(self.model.param_lines()) {
                let (line, details) = (&self.model[id], self.model[id].details());
                for name in
                    std::iter::once(&line.id).chain(details.name.iter().filter(|&name| *name != line.id))
                {
                    ids.entry(folded(name)).or_default().push(id);
                }
                details
                    .label
                    .iter()
                    .for_each(|label| labels.entry(folded(label.as_str())).or_default().push(id));
            }
            [ids, labels]
        })
    }

    /// The lines that `text` could mean: by number, word, name or label, with or without a page.
    pub(super) fn candidates(&self, page: Option<PageId>, text: &str) -> Vec<LineId> {
        let model = self.model;
        let (page, text) = text
            .split_once('.')
            .and_then(|(first, rest)| Some((Some(self.page(first)?), rest)))
            .unwrap_or((page, text));
        let only_page = (model.pages.len() == 1).then(PageId::default);
        if let Some(&line) = page.or(only_page).and_then(|page| model[page].lines.get(text)) {
            return vec![line];
        }
        // Excel stores (6) as -6.
        let plain = folded(text);
        // A heading may give a line's number and then its label.
        let plain = plain
            .split_once(") ")
            .filter(|_| plain.starts_with('('))
            .map_or(plain.clone(), |(number, _)| format!("{number})"));
        let name = bracketed(plain.strip_prefix('-').unwrap_or(&plain)).unwrap_or(plain);
        let on_page = |lines: &Vec<LineId>| {
            lines
                .iter()
                .copied()
                .filter(|&line| page.is_none() || model.page_of(line).is_none_or(|own| Some(own) == page))
                .collect::<Vec<_>>()
        };
        let mut lines = self
            .index()
            .iter()
            .filter_map(|index| index.get(&name))
            .map(on_page)
            .find(|lines| !lines.is_empty())
            .unwrap_or_default();
        let is_wanted = |line: &LineId| model[*line].cells().any(|cell| self.wants(cell));
        if lines.iter().any(is_wanted) {
            lines.retain(is_wanted);
        }
        // As on the command line, a bare number is the first page's.
        match lines.first() {
            Some(&first) if name.starts_with('(') && model.page_of(first) == Some(PageId::default()) => {
                vec![first]
            }
            _ => lines,
        }
    }

    pub(super) fn labelled(&self, label: &str) -> Vec<LineId> {
        self.index()[1].get(&folded(label)).cloned().unwrap_or_default()
    }

    /// The line, if there is just one, that has a figure to be given at these keys.
    pub(super) fn only_line_with(&self, page: Option<PageId>, keys: &[&str]) -> Option<LineId> {
        let has_keys = |&line: &LineId| {
            let is_candidate = self.model[line].shape.axes().len() == keys.len()
                && page.is_none_or(|page| self.model.page_of(line) == Some(page));
            is_candidate && self.cell(line, keys).is_ok_and(|cell| self.wants(cell))
        };
        let mut lines = self.model.line_ids().filter(has_keys);
        keys.iter().all(|key| self.is_key(key)).then(|| lines.next().filter(|_| lines.next().is_none()))?
    }

    /// The one line that `text` means. The error comes with the lines that may have been meant.
    pub(super) fn line(&self, page: Option<PageId>, text: &str) -> Result<LineId, (Diagnostic, Vec<LineId>)> {
        let model = self.model;
        let lines = self.candidates(page, text);
        if let [line] = lines[..] {
            return Ok(line);
        }
        let references = |lines: &[LineId]| {
            list(lines.iter().map(|&line| format!("`{}`", model.line_reference(line))), "or")
        };
        if !lines.is_empty() {
            let hint = format!(
                "write {}; or add a `page` column, or name the sheet after the page",
                references(&lines)
            );
            return Err((
                Diagnostic::error(format!("`{text}` could be more than one line")).help(hint),
                lines,
            ));
        }
        let mut meant = self.candidates(None, text);
        if meant.is_empty() {
            let wanted = || {
                model.line_ids().filter(|&line| {
                    page.is_none_or(|page| model.page_of(line) == Some(page))
                        && model[line].cells().any(|cell| self.wants(cell))
                })
            };
            let spellings = |line: LineId| {
                [
                    Some(model[line].id.as_str()),
                    model[line].details().label.as_ref().map(|label| label.as_str()),
                ]
                .into_iter()
                .flatten()
            };
            let near = nearest(text.rsplit('.').next().unwrap_or(text), wanted().flat_map(spellings));
            meant =
                wanted().filter(|&line| spellings(line).any(|name| near.contains(&name))).take(4).collect();
        }
        let place = page
            .and_then(|page| model[page].name.as_ref())
            .map_or("the exhibit".to_owned(), |name| format!("the page `{name}`"));
        let pages = model.pages.iter().filter_map(|page| page.name.as_deref()).filter(|_| page.is_none());
        let hint = did_you_mean(text, pages)
            .or((!meant.is_empty()).then(|| format!("did you mean {}?", references(&meant))));
        let error = Diagnostic::error(format!("{place} has no line `{}`", abridged(text)))
            .help("`tieout inputs` writes a file with every input's name");
        Err((error.help_if(hint), meant))
    }

    /// The cell of a line at keys given in any order. The error says which key, if any, is at fault.
    pub(super) fn cell(&self, id: LineId, keys: &[&str]) -> Result<CellId, (Diagnostic, Option<usize>)> {
        let (model, line) = (self.model, &self.model[id]);
        let has = || format!("it has {}", model.describe_shape(&line.shape));
        let mut position = Position::default();
        for (index, key) in keys.iter().enumerate() {
            let key = key.strip_prefix('\'').unwrap_or(key);
            let mut free = line.shape.axes().iter().filter(|&&axis| position.get(axis).is_none());
            match free.find_map(|&axis| Some((axis, model.frame[axis].key_spelled(key)?))) {
                Some((axis, key)) => position.set(axis, key),
                None if line.shape.is_single() && self.is_own_column(id, key) => {}
                None => {
                    let names = line.shape.axes().iter().flat_map(|&axis| model.frame[axis].key_names());
                    let near = did_you_mean(key, names).filter(|_| key.parse::<f64>().is_err());
                    let hint = key
                        .contains(':')
                        .then(|| "put a space after the colon".to_owned())
                        .or(near)
                        .unwrap_or_else(has);
                    return Err((
                        Diagnostic::error(format!("{} has no key `{}`", line.id, abridged(key))).help(hint),
                        Some(index),
                    ));
                }
            }
        }
        line.cell_at(&position).ok_or_else(|| match keys.len() < line.shape.axes().len() {
            true => (
                Diagnostic::error(format!(
                    "{} has a figure for each key, so this one needs its key",
                    line.id
                ))
                .help(has()),
                None,
            ),
            false => (
                Diagnostic::error(format!("{} has no figure for {}", line.id, keys.join(", "))).help(has()),
                keys.len().checked_sub(1),
            ),
        })
    }

    /// Whether a single figure may stand under `key` in a wide table: its own column, or a total.
    fn is_own_column(&self, line: LineId, key: &str) -> bool {
        let frame = &self.model.frame;
        match self.model[line].details().under {
            Some((axis, own)) => frame[axis].key_spelled(key) == Some(own),
            None => {
                frame.axes.iter().any(|axis| axis.total().is_some() && axis.key_spelled(key) == axis.total())
            }
        }
    }

    pub(super) fn is_key(&self, text: &str) -> bool {
        self.model.frame.axes.iter().any(|axis| axis.key_spelled(text).is_some())
    }

    pub(super) fn is_axis(&self, folded_text: &str) -> bool {
        let frame = &self.model.frame;
        let by_name =
            frame.symbols.keys().any(|name| folded(name) == folded_text && frame.axis_named(name).is_some());
        by_name || frame.axes.iter().any(|axis| folded(axis.heading()) == folded_text)
    }
}

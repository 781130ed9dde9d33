//! Finds pages, lines and keys by the names that files of figures give them.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Purpose;
use super::convention::curly_quotes;
use crate::diagnostic::words::{abridged, commas, did_you_mean, folded, list, nearest};
use crate::diagnostic::{Diagnostic, Hint, Place};
use crate::model::{AxisId, CellId, LineId, Model, PageId, Position, Role, bracketed};
use crate::source::Text;

pub(super) struct Names<'m> {
    pub(super) model: &'m Model,
    purpose: Purpose,
    /// Lines by their folded ids and names, and then by their labels.
    index: OnceCell<[HashMap<String, Vec<LineId>>; 2]>,
    /// Axes by their folded names and titles.
    axes: OnceCell<HashMap<String, AxisId>>,
    /// Whether this kind of file gives any cell of a line.
    wanted: RefCell<HashMap<LineId, bool>>,
}

/// A key as a file gives it, with the axis that its column is headed by.
#[derive(Clone)]
pub(super) struct Key<'t> {
    pub(super) text: Cow<'t, str>,
    pub(super) place: &'t Place,
    pub(super) axis: Option<AxisId>,
}

/// Why a line has no cell at some keys.
#[derive(Clone, Copy)]
pub(super) enum Miss {
    /// The key at this index is on none of its axes.
    Key(usize),
    Cell,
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
    let (line, place) =
        (names.line(None, line).map_err(|(error, _)| error)?, Place::from(&Text::argument("", heading)));
    let keys: Vec<_> =
        keys.into_iter().map(|key| Key { text: key.into(), place: &place, axis: None }).collect();
    names.cell(line, &keys).map_err(|miss| names.explain(line, &keys, miss).0)
}

impl<'m> Names<'m> {
    pub(super) fn new(model: &'m Model, purpose: Purpose) -> Self {
        Self { model, purpose, index: OnceCell::new(), axes: OnceCell::new(), wanted: RefCell::default() }
    }

    pub(super) fn page(&self, text: &str) -> Option<PageId> {
        let loosely = || {
            self.model.all_pages().find(|&page| {
                self.model[page].name.as_deref().is_some_and(|name| folded(name) == folded(text))
            })
        };
        self.model.page_named(text).or_else(loosely)
    }

    /// Whether this kind of file gives the cell.
    pub(super) fn wants(&self, cell: CellId) -> bool {
        self.purpose == Purpose::Filed
            || matches!(self.model.role(cell), Role::Input | Role::Param)
            || self.model.is_selectable(cell)
    }

    pub(super) fn wants_line(&self, line: LineId) -> bool {
        *self
            .wanted
            .borrow_mut()
            .entry(line)
            .or_insert_with(|| self.model[line].cells().any(|cell| self.wants(cell)))
    }

    pub(super) fn is_wanted_line(&self, page: Option<PageId>, text: &str) -> bool {
        self.candidates(page, text).into_iter().any(|line| self.wants_line(line))
    }

    fn index(&self) -> &[HashMap<String, Vec<LineId>>; 2] {
        self.index.get_or_init(|| {
            let [mut ids, mut labels] = <[HashMap<_, Vec<_>>; 2]>::default();
            for id in self.model.all_lines().chain(self.model.all_params()) {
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
        if let Some(param) =
            model.all_params().skip(model.frame.params.len()).find(|&line| model[line].id == text)
        {
            return vec![param];
        }
        let mut splits = text.rmatch_indices('.').map(|(dot, _)| (&text[..dot], &text[dot + 1..]));
        let (page, text) =
            splits.find_map(|(first, rest)| Some((Some(self.page(first)?), rest))).unwrap_or((page, text));
        let only_page = (model.page_ids().count() == 1).then(PageId::default);
        if let Some(&line) = page.or(only_page).and_then(|page| model[page].lines.get(text)) {
            return vec![line];
        }
        // Excel stores (6) as -6.
        let whole = folded(text);
        // A heading may give a line's number and then its label.
        let plain = whole
            .split_once(") ")
            .filter(|_| whole.starts_with('('))
            .map_or(whole.clone(), |(number, _)| format!("{number})"));
        let name = bracketed(plain.strip_prefix('-').unwrap_or(&plain)).unwrap_or(plain);
        let on_page = |lines: &Vec<LineId>| {
            lines
                .iter()
                .copied()
                .filter(|&line| match model.link_of(line) {
                    // A used exhibit's lines go by their pages.
                    Some(_) => page.is_some() && model.page_of(line) == page,
                    None => page.is_none() || model.page_of(line).is_none_or(|own| Some(own) == page),
                })
                .collect::<Vec<_>>()
        };
        let [ids, labels] = self.index();
        let found = |index: &HashMap<_, _>, name: &String| index.get(name).map(on_page).unwrap_or_default();
        let (mut lines, labelled) = (found(ids, &name), found(labels, &whole));
        // A bare 12 may be the number of one line and the label of another.
        let is_labelled =
            !labelled.is_empty() && (lines.is_empty() || name != whole && !whole.starts_with('('));
        if is_labelled {
            lines.retain(|line| !labelled.contains(line));
            lines.extend(labelled);
        } else if lines.is_empty() {
            lines = found(labels, &name);
        }
        if lines.iter().any(|&line| self.wants_line(line)) {
            lines.retain(|&line| self.wants_line(line));
        }
        // As on the command line, a bare number is the first page's.
        match lines.first() {
            Some(&first)
                if !is_labelled
                    && name.starts_with('(')
                    && model.page_of(first) == Some(PageId::default()) =>
            {
                vec![first]
            }
            _ => lines,
        }
    }

    pub(super) fn labelled(&self, label: &str) -> Vec<LineId> {
        self.index()[1].get(&folded(label)).cloned().unwrap_or_default()
    }

    /// Whether `text` may be a slip for a page, whose lines would then all be missing.
    pub(super) fn is_near_page(&self, page: Option<PageId>, text: &str) -> bool {
        page.is_none()
            && !nearest(text, self.model.pages.iter().filter_map(|page| page.name.as_deref())).is_empty()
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
                    page.is_none_or(|page| model.page_of(line) == Some(page)) && self.wants_line(line)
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
        // Under its page, a line goes by its id alone.
        let spelled = |&line: &LineId| match page.is_some() && model.page_of(line) == page {
            true => model[line].id.to_string(),
            false => model.line_reference(line),
        };
        let hint = curly_quotes(text)
            .map(Hint::from)
            .or_else(|| did_you_mean(text, pages))
            .or_else(|| Hint::meant(text, meant.iter().map(spelled)));
        let error = Diagnostic::error(format!("{place} has no line `{}`", abridged(text)))
            .help("`tieout inputs` writes a file with every input's name");
        Err((error.help_if(hint), meant))
    }

    /// Where keys that are given in any order lie on a line's axes. One whose column is headed by
    /// an axis goes there first, since another axis may have the same keys.
    pub(super) fn position(&self, id: LineId, keys: &[Key<'_>]) -> Result<Position, Miss> {
        let (frame, shape) = (&self.model.frame, &self.model[id].shape);
        let on = |axis: AxisId, key: &Key<'_>| {
            Some((axis, frame[axis].key_spelled(key.text.strip_prefix('\'').unwrap_or(&key.text))?))
        };
        let (mut position, mut loose) = (Position::default(), SmallVec::<[usize; 4]>::new());
        for (index, key) in keys.iter().enumerate() {
            let own = key.axis.filter(|&axis| shape.axes().contains(&axis) && position.get(axis).is_none());
            match own.and_then(|axis| on(axis, key)) {
                Some((axis, key)) => position.set(axis, key),
                None => loose.push(index),
            }
        }
        for index in loose {
            let mut free = shape.axes().iter().filter(|&&axis| position.get(axis).is_none());
            match free.find_map(|&axis| on(axis, &keys[index])) {
                Some((axis, key)) => position.set(axis, key),
                None if shape.is_single()
                    && self.is_own_column(id, keys[index].text.trim_start_matches('\'')) => {}
                None => return Err(Miss::Key(index)),
            }
        }
        Ok(position)
    }

    pub(super) fn cell(&self, id: LineId, keys: &[Key<'_>]) -> Result<CellId, Miss> {
        self.model[id].cell_at(&self.position(id, keys)?).ok_or(Miss::Cell)
    }

    /// The error, and the place of the key at fault if one is.
    pub(super) fn explain<'k>(
        &self,
        id: LineId,
        keys: &[Key<'k>],
        miss: Miss,
    ) -> (Diagnostic, Option<&'k Place>) {
        let (model, line) = (self.model, &self.model[id]);
        let error = |message: String| {
            Diagnostic::error(message).help(format!("it has {}", model.describe_shape(&line.shape)))
        };
        match miss {
            Miss::Key(index) => {
                let key = &keys[index].text;
                let names = line.shape.axes().iter().flat_map(|&axis| model.frame[axis].key_names());
                let near = || key.parse::<f64>().is_err().then(|| did_you_mean(key, names)).flatten();
                let hint = key
                    .contains(':')
                    .then(|| "put a space after the colon".to_owned())
                    .or_else(|| curly_quotes(key))
                    .map(Hint::from)
                    .or_else(near);
                (
                    error(format!("{} has no key `{}`", line.id, abridged(key))).help_if(hint),
                    Some(keys[index].place),
                )
            }
            Miss::Cell if keys.len() < line.shape.axes().len() => {
                (error(format!("{} has a figure for each key, so this one needs its key", line.id)), None)
            }
            Miss::Cell => {
                let names = commas(keys.iter().map(|key| &key.text));
                (error(format!("{} has no figure for {names}", line.id)), keys.last().map(|key| key.place))
            }
        }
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

    pub(super) fn axes_with(&self, key: &str) -> Vec<AxisId> {
        let axes = &self.model.frame.axes;
        (0..axes.len()).filter(|&axis| axes[axis].key_spelled(key).is_some()).map(AxisId::new).collect()
    }

    /// The axis with this name or title.
    pub(super) fn axis(&self, text: &str) -> Option<AxisId> {
        let frame = &self.model.frame;
        let index = || {
            let titles = frame
                .axes
                .iter()
                .enumerate()
                .rev()
                .map(|(index, axis)| (folded(axis.heading()), AxisId::new(index)));
            let names = frame.symbols.keys().filter_map(|name| Some((folded(name), frame.axis_named(name)?)));
            titles.chain(names).collect()
        };
        self.axes.get_or_init(index).get(&folded(text)).copied()
    }
}

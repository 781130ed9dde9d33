//! What to look for in a filing: the exhibit's titles, lines and keys, and never its figures.

mod keys;
mod words;

use std::ops::Index;

use foldhash::{HashMap, HashSet};

pub(super) use keys::{Key, Keys};
pub(super) use words::{Vocabulary, Weights, WordId, Words, spelling};

use super::text::{Token, tokens_of};
use crate::eval::Results;
use crate::model::{AxisId, CellId, LineId, Model, PageId, Position};

#[derive(Debug)]
pub(super) struct Line {
    pub(super) id: LineId,
    /// Its page's place in the layout.
    pub(super) page: usize,
    pub(super) number: Option<String>,
    pub(super) label: Words,
    /// What may be printed beside the label: its word, and those of its formulas.
    pub(super) optional: Words,
    /// For one line of a run such as (1a) to (1d), its key, if the label gives it.
    pub(super) key: Option<(AxisId, WordId)>,
    /// It is quoted in other lines, and so has no place of its own among them.
    pub(super) is_inline: bool,
    /// The exhibit keeps it off the page, so a filing need not print it.
    pub(super) is_hidden: bool,
}

#[derive(Debug)]
pub(super) struct Page {
    pub(super) id: PageId,
    pub(super) titles: Vec<Words>,
    /// Places in the layout's lines.
    pub(super) lines: std::ops::Range<usize>,
    pub(super) weights: Weights,
}

#[derive(Debug)]
pub(super) struct Layout<'r> {
    /// The exhibit evaluated with its params alone, which give the dates and years in its labels.
    pub(super) bare: &'r Results,
    pub(super) model: &'r Model,
    pub(super) pages: Vec<Page>,
    pub(super) lines: Vec<Line>,
    pub(super) keys: Keys<'r>,
    pub(super) vocabulary: Vocabulary,
    pub(super) title_weights: Weights,
    /// The titles and names of the axes.
    pub(super) corners: Words,
    /// The figures that its titles, labels and notes quote, and that may have no row of their own.
    pub(super) quoted: HashSet<CellId>,
    lines_with: HashMap<WordId, Vec<usize>>,
    lines_numbered: HashMap<String, Vec<usize>>,
}

impl Index<usize> for Layout<'_> {
    type Output = Line;

    fn index(&self, line: usize) -> &Line {
        &self.lines[line]
    }
}

fn learn(vocabulary: &mut Vocabulary, text: &str) -> Words {
    vocabulary.learn(&tokens_of(text))
}

impl Line {
    fn new(bare: &Results, id: LineId, page: usize, vocabulary: &mut Vocabulary) -> Self {
        let (model, line) = (bare.model(), &bare.model()[id]);
        let word = if line.number().is_some() { "" } else { line.id.as_str() };
        let label = learn(vocabulary, &bare.label(id).unwrap_or_else(|| word.to_owned()));
        let formulas = model.defining_cells(id).into_iter().filter_map(|cell| bare.equation(cell));
        let formulas =
            formulas.chain(bare.plan().captions.prints.get(&id).and_then(|prints| bare.words(prints)));
        let optional =
            learn(vocabulary, &formulas.fold(word.to_owned(), |all, formula| all + " " + &formula));
        let key = line.details().context.iter().find_map(|(axis, key)| {
            let [word] = vocabulary.words(&tokens_of(model.frame[axis].key_name(key))).known[..] else {
                return None;
            };
            (label.has(word) && line.details().under.is_none_or(|(under, _)| under != axis))
                .then_some((axis, word))
        });
        let number = line.number().map(|number| number.to_lowercase());
        let is_hidden = line.details().is_hidden || line.table.is_some_and(|table| model[table].is_hidden);
        Self { id, page, number, label, optional, key, is_inline: line.details().is_inline, is_hidden }
    }
}

impl<'r> Layout<'r> {
    pub(super) fn new(bare: &'r Results) -> Self {
        let (model, mut vocabulary) = (bare.model(), Vocabulary::default());
        let (mut pages, mut lines) = (Vec::new(), Vec::<Line>::new());
        for id in model.all_pages() {
            let (first, tables) = (lines.len(), &model[id].tables);
            for line in tables.iter().flat_map(|&table| model[table].lines()) {
                lines.push(Line::new(bare, line, pages.len(), &mut vocabulary));
            }
            let captions = || tables.iter().map(|table| &bare.plan().captions.tables[table.index()]);
            let mut titles: Vec<_> = captions().filter_map(|captions| bare.words(&captions.title)).collect();
            let name = model[id].name.as_deref().and_then(|name| name.rsplit('.').next()).unwrap_or_default();
            titles.push(format!("{} {name}", titles.first().map_or("", String::as_str)));
            let with_subtitle = captions()
                .filter_map(|own| Some(bare.words(&own.title)? + " " + &bare.words(&own.subtitle)?));
            titles.extend(with_subtitle);
            let titles = titles.iter().map(|title| learn(&mut vocabulary, title));
            let titles = titles.filter(|title| !title.is_empty()).collect();
            let weights = Weights::new(lines[first..].iter().map(|line| &line.label));
            pages.push(Page { id, titles, lines: first..lines.len(), weights });
        }
        let keys = Keys::new(model);
        let corners =
            keys.axes().map(|axis| format!("{} {} ", model.frame[axis].name, model.frame[axis].heading()));
        let corners = learn(&mut vocabulary, &corners.collect::<String>());
        let (mut lines_with, mut lines_numbered) =
            (HashMap::<_, Vec<_>>::default(), HashMap::<_, Vec<_>>::default());
        for (index, line) in lines.iter().enumerate() {
            line.label.known.iter().for_each(|&word| lines_with.entry(word).or_default().push(index));
            line.number
                .iter()
                .for_each(|number| lines_numbered.entry(number.clone()).or_default().push(index));
        }
        let title_weights = Weights::new(pages.iter().filter_map(|page| page.titles.first()));
        let quoted = bare.plan().captions.figures().filter_map(|(term, _)| term.as_cell()).collect();
        Self {
            quoted,
            bare,
            model,
            pages,
            lines,
            keys,
            vocabulary,
            title_weights,
            corners,
            lines_with,
            lines_numbered,
        }
    }

    pub(super) fn words(&self, tokens: &[Token]) -> Words {
        self.vocabulary.words(tokens)
    }

    /// The lines whose labels have any of these words.
    pub(super) fn lines_with(&self, words: &Words) -> Vec<usize> {
        let mut lines: Vec<_> =
            words.known.iter().filter_map(|word| self.lines_with.get(word)).flatten().copied().collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    pub(super) fn lines_numbered(&self, number: &str) -> &[usize] {
        self.lines_numbered.get(number).map_or(&[], Vec::as_slice)
    }

    pub(super) fn overlap(&self, line: usize, found: &Words) -> words::Overlap {
        self.pages[self[line].page].weights.overlap(&self[line].label, &self[line].optional, found)
    }

    /// The greatest likeness of these words to the label of a line that `is_wanted`.
    pub(super) fn likeness(&self, found: &Words, is_wanted: impl Fn(usize) -> bool) -> f64 {
        let lines = self.lines_with(found).into_iter().filter(|&line| is_wanted(line));
        lines.map(|line| self.overlap(line, found).likeness()).fold(0.0, f64::max)
    }

    pub(super) fn axes(&self, line: usize) -> &[AxisId] {
        self.model[self[line].id].shape.axes()
    }

    /// The line's cell at these keys: first that of its row, if it has one, and then that of its column.
    pub(super) fn cell(&self, line: usize, keys: &[Key]) -> Option<CellId> {
        let (id, own) = (self[line].id, &self.model[self[line].id]);
        let at = |axes: &[AxisId]| {
            let keys = axes.iter().zip(keys).map(|(&axis, key)| Some((axis, self.keys.on(axis, key)?)));
            own.cell_at(&keys.collect::<Option<Position>>()?)
        };
        match (own.shape.axes(), keys) {
            ([], []) => Some(own.first_cell),
            ([], [key]) => {
                let (axis, column) = self.model.own_column(id)?;
                (self.keys.on(axis, key) == Some(column)).then_some(own.first_cell)
            }
            (axes, _) if axes.len() != keys.len() => None,
            ([_], _) => at(own.shape.axes()),
            (axes, _) => {
                // The table's own direction comes first, for two axes may have the same keys.
                let across = self.model[own.table?].columns;
                let last = axes.iter().position(|&axis| Some(axis) == across).unwrap_or(axes.len() - 1);
                let turned = |last: usize| [&axes[..last], &axes[last + 1..], &axes[last..=last]].concat();
                let fits = |axes: &Vec<AxisId>| {
                    axes.iter().zip(keys).all(|(&axis, key)| self.keys.on(axis, key).is_some())
                };
                at(&std::iter::once(last).chain(0..axes.len()).map(turned).find(fits)?)
            }
        }
    }
}

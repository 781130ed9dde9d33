//! Finds where each of the exhibit's pages stands in the filing, in whatever order they come.
//!
//! The best path down the filing is found as by Viterbi: it gains by each title and strip that fits
//! the page that it is on, and pays for each strip that it passes and each change of page.

use std::ops::Range;

use super::chain::{self, Best};
use super::{Fit, Matcher};
use crate::filing::strips::Title;

const TITLE: f64 = 4.0;
const PASS: f64 = 0.15;
/// What a change to the next page costs, and a change to any other; at a title, and elsewhere.
const AT_TITLE: [f64; 2] = [0.2, 0.5];
const ELSEWHERE: [f64; 2] = [0.8, 1.6];
/// Strips this far beyond the last that fits may still be the page's.
const REACH: usize = 8;

/// One printing of a page.
#[derive(Clone, Debug)]
pub(in crate::filing) struct Printing {
    pub(in crate::filing) page: usize,
    pub(in crate::filing) strips: Vec<usize>,
    pub(in crate::filing) rows: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
enum Step {
    Title(usize),
    Fit(Fit),
}

struct Node {
    page: usize,
    step: Step,
    before: Option<usize>,
    is_first: bool,
}

/// A stretch of the path that stays on one page.
#[derive(Clone, Debug)]
struct Stretch {
    page: usize,
    fits: Vec<Fit>,
    rows: Range<usize>,
}

struct Paths {
    nodes: Vec<Node>,
    /// By page, the best paths that are on it, by the place of their last line; less its `drift`.
    on: Vec<Best<usize>>,
    drift: Vec<f64>,
    /// By page, the best path that was last on it.
    left: Vec<Option<(f64, usize)>>,
    best: Option<(f64, usize)>,
}

impl Paths {
    /// The best way on to a page from outside.
    fn entry(&self, page: usize, [next, other]: [f64; 2]) -> (f64, Option<usize>) {
        let start = (-if page == 0 { AT_TITLE[0] } else { next }, None);
        let previous = page
            .checked_sub(1)
            .and_then(|page| self.left[page])
            .map(|(score, node)| (score - next, Some(node)));
        let any = self.best.map(|(score, node)| (score - other, Some(node)));
        previous.into_iter().chain(any).fold(start, |a, b| if b.0 > a.0 { b } else { a })
    }

    fn add(&mut self, node: Node, score: f64, place: Option<usize>) {
        let (page, index) = (node.page, self.nodes.len());
        self.nodes.push(node);
        place.into_iter().for_each(|place| self.on[page].raise(place, score - self.drift[page], index));
        for known in [&mut self.left[page], &mut self.best] {
            if known.is_none_or(|(own, _)| score > own) {
                *known = Some((score, index));
            }
        }
    }

    fn title(&mut self, index: usize, title: &Title) {
        let gain = TITLE * title.likeness;
        let entries: Vec<_> = title.pages.iter().map(|&page| (page, self.entry(page, AT_TITLE))).collect();
        for (page, (score, before)) in entries {
            self.drift[page] += gain;
            if let Some((score, last)) = self.on[page].before(usize::MAX) {
                let node = Node { page, step: Step::Title(index), before: Some(last), is_first: false };
                self.add(node, score + self.drift[page] - AT_TITLE[1], None);
            }
            self.add(Node { page, step: Step::Title(index), before, is_first: true }, score + gain, Some(0));
        }
    }
}

impl Matcher<'_> {
    fn good_fits(&self, strip: usize) -> impl Iterator<Item = Fit> {
        let is_good =
            |fit: &Fit| fit.is_good(self.strips) || fit.number == super::Agreement::Same && fit.label > 0.15;
        self.fits[strip].iter().copied().filter(is_good)
    }

    fn path(&self) -> Vec<Stretch> {
        let pages = &self.layout.pages;
        let on = pages.iter().map(|page| Best::new(page.lines.len() + 1)).collect();
        let mut paths = Paths {
            nodes: Vec::new(),
            on,
            drift: vec![0.0; pages.len()],
            left: vec![None; pages.len()],
            best: None,
        };
        let mut titles = self.titles.iter().enumerate().peekable();
        for (index, strip) in self.strips.iter().enumerate() {
            while let Some((index, title)) = titles.next_if(|(_, title)| title.rows.start < strip.rows.start)
            {
                paths.title(index, title);
            }
            let step = |fit: Fit| {
                let (line, page) = (&self.layout[fit.line], self.layout[fit.line].page);
                let place =
                    if line.is_inline { pages[page].lines.len() } else { fit.line - pages[page].lines.start }
                        + 1;
                let (entered, before) = paths.entry(page, ELSEWHERE);
                let stayed = paths.on[page]
                    .before(place + usize::from(line.is_inline))
                    .map(|(score, node)| (score + paths.drift[page], node));
                let stayed = stayed.filter(|(score, _)| *score >= entered);
                let node = Node {
                    page,
                    step: Step::Fit(fit),
                    before: stayed.map(|(_, node)| node).or(before),
                    is_first: stayed.is_none(),
                };
                (
                    node,
                    stayed.map_or(entered, |(score, _)| score) + (fit.score - 0.3).max(2.0 * PASS),
                    place.min(pages[page].lines.len()),
                )
            };
            let steps: Vec<_> = self.good_fits(index).map(step).collect();
            paths.drift.iter_mut().for_each(|drift| *drift -= PASS);
            steps.into_iter().for_each(|(node, score, place)| paths.add(node, score, Some(place)));
        }
        titles.for_each(|(index, title)| paths.title(index, title));

        let last = paths.best.map(|(_, node)| &paths.nodes[node]);
        let nodes: Vec<_> = std::iter::successors(last, |node| Some(&paths.nodes[node.before?])).collect();
        let mut stretches: Vec<Stretch> = Vec::new();
        for node in nodes.into_iter().rev() {
            let (rows, fit) = match node.step {
                Step::Title(title) => (self.titles[title].rows.clone(), None),
                Step::Fit(fit) => (self.strips[fit.strip].rows.clone(), Some(fit)),
            };
            match stretches.last_mut().filter(|_| !node.is_first) {
                Some(stretch) => {
                    stretch.fits.extend(fit);
                    stretch.rows.end = stretch.rows.end.max(rows.end);
                }
                None => stretches.push(Stretch { page: node.page, fits: fit.into_iter().collect(), rows }),
            }
        }
        stretches
    }

    fn strips_in(&self, rows: &Range<usize>) -> Range<usize> {
        let at = |row: usize| self.strips.partition_point(|strip| strip.rows.start < row);
        at(rows.start)..at(rows.end)
    }

    fn titles_of(&self, stretch: &Stretch) -> impl Iterator<Item = &Title> {
        self.titles
            .iter()
            .filter(|title| stretch.rows.contains(&title.rows.start) && title.pages.contains(&stretch.page))
    }

    fn title_likeness(&self, stretch: &Stretch) -> f64 {
        self.titles_of(stretch).map(|title| title.likeness).fold(0.0, f64::max)
    }

    /// What the strips in these rows would score as this page.
    fn score_as(&self, page: usize, rows: &Range<usize>) -> f64 {
        let fits = self.strips_in(rows).flat_map(|strip| self.good_fits(strip));
        chain::score(&fits.filter(|fit| self.layout[fit.line].page == page).collect::<Vec<_>>())
    }

    /// Pages may be built alike, so a stretch with no title goes to the titled page before it, if that can use it.
    fn under_their_titles(&self, stretches: Vec<Stretch>) -> Vec<Stretch> {
        let mut joined: Vec<Stretch> = Vec::new();
        for stretch in stretches {
            let takes = |last: &&mut Stretch| {
                let gain = self.score_as(last.page, &(last.rows.start..stretch.rows.end))
                    - self.score_as(last.page, &last.rows);
                let is_near = self.rows[last.rows.end - 1].page == self.rows[stretch.rows.start].page;
                self.title_likeness(last) > 0.0
                    && self.title_likeness(&stretch) == 0.0
                    && is_near
                    && gain >= 0.4 * self.score_as(stretch.page, &stretch.rows)
            };
            match joined.last_mut().filter(takes) {
                Some(last) => {
                    let own = self.strips_in(&stretch.rows).flat_map(|strip| self.good_fits(strip));
                    last.fits.extend(own.filter(|fit| self.layout[fit.line].page == last.page));
                    last.rows.end = stretch.rows.end;
                }
                None => joined.push(stretch),
            }
        }
        joined.retain(|stretch| !stretch.fits.is_empty());
        joined
    }

    /// Whether another page fits as well, and neither a title nor the order of the two says which this is.
    fn has_twin(&self, stretch: &Stretch, all: &[Stretch]) -> bool {
        let own = self.score_as(stretch.page, &stretch.rows);
        let is_twin = |other: usize| {
            let is_told = self.titles_of(stretch).any(|title| !title.pages.contains(&other));
            let is_in_order = |theirs: &Stretch| {
                theirs.page == other && (other < stretch.page) == (theirs.rows.start < stretch.rows.start)
            };
            !is_told
                && !all.iter().any(is_in_order)
                && self.score_as(other, &stretch.rows) > own - (0.15 * own).min(1.5)
        };
        (0..self.layout.pages.len()).any(|other| other != stretch.page && is_twin(other))
    }

    /// The stretch with the rows around it that belong to no other.
    fn widened(&self, stretch: &Stretch, all: &[Stretch]) -> Range<usize> {
        let (rows, strips) = (&stretch.rows, self.strips_in(&stretch.rows));
        let others = all.iter().map(|other| &other.rows).filter(|other| *other != rows);
        let titles =
            self.titles.iter().filter(|title| !title.pages.contains(&stretch.page)).map(|title| &title.rows);
        let walls: Vec<_> = others.chain(titles).collect();
        let sheet = |row: usize| self.rows[row].page;
        let starts_at_title = self.titles_of(stretch).any(|title| title.rows.start == rows.start);
        let starts = walls.iter().map(|wall| wall.end).filter(|&end| end <= rows.start).chain([
            self.rows.partition_point(|row| row.page < sheet(rows.start)),
            strips.start.checked_sub(REACH).map_or(0, |strip| self.strips[strip].rows.start),
            if starts_at_title { rows.start } else { 0 },
        ]);
        let ends = walls.iter().map(|wall| wall.start).filter(|&start| start >= rows.end).chain([
            self.rows.partition_point(|row| row.page <= sheet(rows.end - 1) + 1),
            self.strips.get(strips.end + REACH).map_or(self.rows.len(), |strip| strip.rows.start),
        ]);
        starts.max().unwrap_or(0).min(rows.start)..ends.min().unwrap_or(0).max(rows.end)
    }

    pub(super) fn printings(&self) -> Vec<Printing> {
        let all = self.under_their_titles(self.path());
        let worth = |stretch: &Stretch| {
            ((self.title_likeness(stretch) * 10.0).round(), self.score_as(stretch.page, &stretch.rows))
        };
        let mut ranked: Vec<_> = all
            .iter()
            .filter(|stretch| !self.has_twin(stretch, &all))
            .map(|stretch| (worth(stretch), stretch))
            .collect();
        ranked.sort_by(|a, b| (b.0.0 + b.0.1).total_cmp(&(a.0.0 + a.0.1)));
        let mut kept: Vec<((f64, f64), Vec<&Stretch>)> = Vec::new();
        for ((title, score), stretch) in ranked {
            let lines = self.layout.pages[stretch.page].lines.len();
            let Some(((best_title, best_score), parts)) =
                kept.iter_mut().find(|(_, parts)| parts[0].page == stretch.page)
            else {
                let is_enough = title > 0.0 || score >= 4.0 || 3 * stretch.fits.len() >= lines;
                kept.extend(is_enough.then(|| ((title, score), vec![stretch])));
                continue;
            };
            let earlier =
                |fit: &Fit| parts.iter().flat_map(|part| &part.fits).find(|own| own.line == fit.line);
            let repeats: Vec<_> =
                stretch.fits.iter().filter_map(|fit| Some((fit.strip, earlier(fit)?.strip))).collect();
            let has_same_keys = |&(a, b): &(usize, usize)| {
                self.strips[a].keys.first().is_some_and(|keys| self.strips[b].keys.contains(keys))
            };
            let is_beside = parts.iter().any(|part| {
                let between = part.rows.end.min(stretch.rows.end)..part.rows.start.max(stretch.rows.start);
                self.strips_in(&between).len() <= REACH
                    && all.iter().all(|other| other.page == part.page || !between.contains(&other.rows.start))
            });
            let sheet = |row: usize| self.rows[row].page;
            let is_on_its_sheet =
                parts.iter().any(|part| sheet(part.rows.end - 1) == sheet(stretch.rows.start));
            let belongs = is_beside || title > 0.0 || score >= 4.0;
            if belongs
                && (2 * repeats.len() <= stretch.fits.len()
                    || is_beside && title == 0.0 && (score < 0.5 * *best_score || is_on_its_sheet))
            {
                parts.push(stretch);
            } else if belongs && !repeats.iter().any(has_same_keys)
                || title >= *best_title && score >= 0.6 * *best_score
            {
                kept.push(((title, score), vec![stretch]));
            }
        }
        let printing = |(_, mut parts): (_, Vec<&Stretch>)| {
            parts.sort_by_key(|part| part.rows.start);
            let rows: Vec<_> = parts.iter().map(|part| self.widened(part, &all)).collect();
            let mut strips: Vec<_> = rows.iter().flat_map(|rows| self.strips_in(rows)).collect();
            strips.sort_unstable();
            strips.dedup();
            Printing { page: parts[0].page, strips, rows }
        };
        let mut printings: Vec<_> = kept.into_iter().map(printing).collect();
        printings.sort_by_key(|printing| printing.rows[0].start);
        printings
    }
}

//! Pairs the strips of one page with its lines, surest first. Where two pairings are about as good, it makes neither.

use foldhash::HashSet;

use super::{Agreement, Fit, Matcher, Printing, chain};
use crate::filing::layout::WordId;
use crate::filing::strips::{Form, Strip};
use crate::model::Role;

/// By how much a pairing must beat any other.
const MARGIN: f64 = 0.1;

struct Pairing<'a> {
    matcher: &'a Matcher<'a>,
    page: usize,
    strips: Vec<usize>,
    /// Every fit of these strips to the page's lines.
    fits: Vec<Fit>,
    /// The pairs that keep the order of both, and so bound the others.
    anchors: Vec<Fit>,
    pairs: Vec<Fit>,
    taken_strips: HashSet<usize>,
    taken_lines: HashSet<usize>,
}

/// Whether the two have the same heading, so that they may be one line printed twice.
fn is_repeat(a: &Strip, b: &Strip) -> bool {
    let (own, other) = (&a.heading, &b.heading);
    let is_named = own.number.is_some() || !own.wordings[0].is_empty();
    a.form == b.form
        && own.number == other.number
        && own.wordings[0] == other.wordings[0]
        && own.shared.is_none()
        && is_named
}

/// Whether OCR has cut the start off its label.
fn is_cut(strip: &Strip) -> bool {
    strip.form == Form::Row
        && strip.heading.text.starts_with(char::is_lowercase)
        && !strip.heading.wordings[0].unknown.is_empty()
}

pub(super) fn pairs(matcher: &Matcher<'_>, printing: &Printing, is_free: impl Fn(usize) -> bool) -> Vec<Fit> {
    let strips: Vec<_> = printing.strips.iter().copied().filter(|&strip| is_free(strip)).collect();
    let fits = strips.iter().flat_map(|&strip| &matcher.fits[strip]).copied();
    let fits = fits.filter(|fit| matcher.layout[fit.line].page == printing.page).collect();
    let (anchors, pairs, taken_strips, taken_lines) = Default::default();
    let mut pairing =
        Pairing { matcher, page: printing.page, strips, fits, anchors, pairs, taken_strips, taken_lines };
    pairing.in_order(Pairing::is_plain);
    pairing.out_of_order();
    for _ in 0..3 {
        pairing.in_order(|pairing, fit| {
            pairing.is_in_gap(fit) && (pairing.is_plain(fit) || pairing.is_backed(fit))
        });
        pairing.by_place();
        pairing.in_order(|pairing, fit| {
            is_cut(pairing.strip(fit))
                && pairing.is_due(fit.line)
                && pairing.is_in_gap(fit)
                && pairing.of_strip(fit.strip).len() == 1
                && pairing.suits_place(fit)
        });
    }
    pairing.repeats();
    pairing.pairs.iter().copied().filter(|fit| pairing.is_under_its_heading(fit)).collect()
}

impl Pairing<'_> {
    fn strip(&self, fit: &Fit) -> &Strip {
        &self.matcher.strips[fit.strip]
    }

    fn is_open(&self, fit: &Fit) -> bool {
        !self.taken_strips.contains(&fit.strip) && !self.taken_lines.contains(&fit.line)
    }

    fn take(&mut self, fit: Fit, is_anchor: bool) {
        self.taken_strips.insert(fit.strip);
        self.taken_lines.insert(fit.line);
        self.pairs.push(fit);
        if is_anchor {
            self.anchors.insert(self.anchors.partition_point(|anchor| anchor.strip < fit.strip), fit);
        }
    }

    fn of_strip(&self, strip: usize) -> &[Fit] {
        &self.fits[self.fits.partition_point(|fit| fit.strip < strip)
            ..self.fits.partition_point(|fit| fit.strip <= strip)]
    }

    /// The fits of its strip to lines whose labels it is more like.
    fn betters(&self, fit: &Fit) -> impl Iterator<Item = &Fit> {
        let is_own = self.strip(fit).heading.shared.is_none();
        self.of_strip(fit.strip)
            .iter()
            .filter(move |other| is_own && other.label > fit.label + MARGIN && other.label >= 0.6)
    }

    fn is_plain(&self, fit: &Fit) -> bool {
        fit.is_good(self.matcher.strips) && self.betters(fit).next().is_none() && !self.is_outdone(fit)
    }

    /// Whether another strip is much more like its line, and is like no other.
    fn is_outdone(&self, fit: &Fit) -> bool {
        let is_better =
            |other: &&Fit| other.line == fit.line && other.label >= 0.75 && other.label > fit.label + 0.15;
        let has_no_other = |other: &Fit| {
            self.of_strip(other.strip)
                .iter()
                .all(|own| own.line == fit.line || own.label < other.label - 0.05)
        };
        fit.label < 0.85
            && self
                .fits
                .iter()
                .filter(is_better)
                .filter(|other| self.strip(other).heading.shared.is_none())
                .any(has_no_other)
    }

    fn around(&self, strip: usize) -> (&[Fit], &[Fit]) {
        self.anchors.split_at(self.anchors.partition_point(|anchor| anchor.strip < strip))
    }

    fn is_in_gap(&self, fit: &Fit) -> bool {
        let (before, after) = self.around(fit.strip);
        before.last().is_none_or(|anchor| anchor.line < fit.line)
            && after.first().is_none_or(|anchor| fit.line < anchor.line)
    }

    /// Whether its number can be believed against its label: the lines around it have kept theirs.
    fn is_backed(&self, fit: &Fit) -> bool {
        let (before, after) = self.around(fit.strip);
        let is_numbered = |anchor: &&Fit| anchor.number != Agreement::Unknown;
        let sides = [before.iter().rfind(is_numbered), after.iter().find(is_numbered)];
        let is_in_step = sides.iter().flatten().all(|anchor| anchor.number == Agreement::Same);
        let is_spare =
            self.betters(fit).all(|better| self.taken_lines.contains(&better.line) && fit.label >= 0.3);
        // With no word in common it may be a new line in an old one's place, unless all else about it agrees.
        let is_whole =
            fit.look != Agreement::Differs && fit.keys >= 0.99 && !self.strip(fit).figures.is_empty();
        let is_vouched_for =
            sides.iter().any(Option::is_some) && (fit.label >= 0.3 || is_whole && self.is_intact());
        fit.number == Agreement::Same
            && !self.strip(fit).is_weak
            && is_in_step
            && is_spare
            && is_vouched_for
            && !self.is_outdone(fit)
    }

    /// Whether the page has all its lines, under their own numbers.
    fn is_intact(&self) -> bool {
        let is_there = |line: usize| {
            self.fits.iter().any(|fit| fit.line == line && fit.number == Agreement::Same && self.is_open(fit))
        };
        let is_follower = |line: usize| {
            self.matcher.layout[line].number.is_none()
                && line > 0
                && self.is_due(line - 1)
                && is_there(line - 1)
        };
        let mut lines = self.matcher.layout.pages[self.page].lines.clone();
        self.pairs.iter().all(|pair| pair.number != Agreement::Differs)
            && lines.all(|line| !self.is_due(line) || is_there(line) || is_follower(line))
    }

    fn in_order(&mut self, is_wanted: impl Fn(&Self, &Fit) -> bool) {
        let is_wanted =
            |fit: &Fit| self.is_open(fit) && !self.matcher.layout[fit.line].is_inline && is_wanted(self, fit);
        let fits: Vec<_> = self.fits.iter().copied().filter(is_wanted).collect();
        let near: Vec<_> =
            fits.iter().copied().zip(chain::shortfalls(&fits)).filter(|(_, short)| *short < MARGIN).collect();
        for (fit, _) in near.iter().filter(|(_, short)| *short < 1e-6) {
            let is_rival = |(other, _): &(Fit, f64)| match (other.strip == fit.strip, other.line == fit.line)
            {
                (false, true) => !is_repeat(self.strip(fit), self.strip(other)),
                (same_strip, same_line) => same_strip && !same_line,
            };
            if self.is_open(fit) && !near.iter().any(is_rival) {
                let is_anchor = self.is_in_gap(fit);
                self.take(*fit, is_anchor);
            }
        }
    }

    /// Lines that have moved, where nothing else could be meant.
    fn out_of_order(&mut self) {
        let open: Vec<_> =
            self.fits.iter().copied().filter(|fit| self.is_open(fit) && self.is_plain(fit)).collect();
        for fit in &open {
            let is_rival = |other: &Fit| {
                (other.strip == fit.strip) != (other.line == fit.line) && other.score > fit.score - MARGIN
            };
            let is_sure = fit.label >= 0.85 || fit.number == Agreement::Same && fit.label >= 0.6;
            // A second printing of a line that is placed must not pass for its namesake.
            let is_second = || {
                self.pairs
                    .iter()
                    .any(|pair| is_repeat(self.strip(pair), self.strip(fit)) && pair.score >= fit.score)
            };
            if is_sure && !open.iter().any(is_rival) && !is_second() {
                self.take(*fit, false);
            }
        }
    }

    /// Whether a strip whose label says little may be this line, given that it stands in the line's place.
    fn suits_place(&self, fit: &Fit) -> bool {
        let (layout, strip) = (self.matcher.layout, self.strip(fit));
        let is_whole = fit.keys >= 0.8 && fit.look != Agreement::Differs && fit.number != Agreement::Differs;
        let is_like = if strip.heading.wordings[0].is_empty() {
            // It follows from the line above, as a percentage does from its factor.
            let (own, above) =
                (layout.model[layout[fit.line].id].first_cell, layout[fit.line.saturating_sub(1)].id);
            let declared = layout.bare.declared_format(own).map(|format| format.places());
            let follows =
                layout.bare.plan().precedents(own).iter().any(|&cell| layout.model[cell].line == above);
            (follows || strip.figures.len() > 2 && layout.model.role(own) != Role::Input)
                && strip
                    .figures
                    .iter()
                    .all(|figure| figure.typed().map(|typed| typed.value.places()) == declared)
        } else {
            fit.label >= 0.3 || is_cut(strip) && fit.label > 0.0
        };
        is_whole
            && is_like
            && self.betters(fit).all(|better| better.label < 0.9 && self.taken_lines.contains(&better.line))
    }

    /// Whether the line is not yet paired, and should have a row or a column of its own.
    fn is_due(&self, line: usize) -> bool {
        let layout = self.matcher.layout;
        let cell = layout.model[layout[line].id].first_cell;
        let is_quoted = layout.quoted.contains(&cell) && layout.model.role(cell) != Role::Input;
        !self.taken_lines.contains(&line) && !layout[line].is_inline && !layout[line].is_hidden && !is_quoted
    }

    /// Between two pairs, as many strips as lines are taken one for one, if each suits its place.
    fn by_place(&mut self) {
        let (layout, strips, page) =
            (self.matcher.layout, self.matcher.strips, &self.matcher.layout.pages[self.page]);
        let mut found = Vec::new();
        for index in (0..=self.anchors.len()).filter(|_| !self.anchors.is_empty()) {
            let (last, next) =
                (index.checked_sub(1).map(|index| &self.anchors[index]), self.anchors.get(index));
            let lines = last.map_or(page.lines.start, |last| last.line + 1)
                ..next.map_or(page.lines.end, |next| next.line);
            let is_between = |strip: &usize| {
                last.is_none_or(|last| last.strip < *strip) && next.is_none_or(|next| *strip < next.strip)
            };
            let between = self
                .strips
                .iter()
                .copied()
                .filter(is_between)
                .filter(|strip| !self.taken_strips.contains(strip) && !strips[*strip].is_weak);
            let (mut lines, mut between): (Vec<_>, Vec<_>) =
                (lines.filter(|&line| self.is_due(line)).collect(), between.collect());
            let fits = |between: &[usize], lines: &[usize]| {
                let fit = |(&strip, &line)| {
                    Fit::new(layout, strips, strip, line).filter(|fit| self.suits_place(fit))
                };
                between.iter().zip(lines).map_while(fit).collect::<Vec<_>>()
            };
            let all = fits(&between, &lines);
            if last.is_some() && next.is_some() && all.len() == lines.len() && all.len() == between.len() {
                found.extend(all);
                continue;
            }
            let is_next = |fit: &&Fit| {
                last.is_some_and(|last| (fit.strip, fit.line) == (last.strip + 1, last.line + 1))
            };
            if let Some(fit) =
                all.first().filter(is_next).filter(|fit| self.strip(fit).heading.wordings[0].is_empty())
            {
                found.push(*fit);
                continue;
            }
            // Stray single figures are common, and do not put the lines with keys in doubt.
            between.retain(|&strip| strips[strip].figures.len() > 1);
            lines.retain(|&line| !layout.axes(line).is_empty());
            let keyed = fits(&between, &lines);
            found.extend(keyed.iter().filter(|_| keyed.len() == lines.len() && keyed.len() == between.len()));
        }
        found.into_iter().for_each(|fit| self.take(fit, true));
    }

    /// A line that is printed again is read again, so that any difference is seen.
    fn repeats(&mut self) {
        for fit in self.fits.clone() {
            let is_first =
                |pair: &Fit| pair.line == fit.line && is_repeat(self.strip(pair), self.strip(&fit));
            let is_needed =
                |other: &Fit| !self.taken_lines.contains(&other.line) && other.score > fit.score - MARGIN;
            if !self.taken_strips.contains(&fit.strip)
                && self.pairs.iter().any(is_first)
                && !self.of_strip(fit.strip).iter().any(is_needed)
            {
                self.take(fit, false);
            }
        }
    }

    /// Where the headings are run together, a column is known only in a table that has just the exhibit's
    /// columns: by their numbers, or by their own words being in the same order.
    fn is_under_its_heading(&self, fit: &Fit) -> bool {
        let (layout, strip) = (self.matcher.layout, self.strip(fit));
        let Some(rows) = &strip.heading.shared else { return true };
        let table = |line: usize| layout.model[layout[line].id].table;
        let beside: Vec<_> = self.pairs.iter().filter(|pair| strip.table.contains(&pair.strip)).collect();
        let is_column = |&line: &usize| {
            table(line) == table(fit.line)
                && layout.axes(line) == layout.axes(fit.line)
                && !layout[line].is_inline
                && (!layout[line].is_hidden || self.taken_lines.contains(&line))
        };
        let columns = layout.pages[self.page].lines.clone().filter(is_column).count();
        let is_whole = beside.len() == strip.table.len()
            && beside.len() == columns
            && beside.iter().all(|pair| is_column(&pair.line));
        let is_in_order = beside.iter().all(|pair| pair.number == Agreement::Same)
            || beside.iter().all(|pair| (pair.strip < fit.strip) == (pair.line < fit.line));
        let first_of = |own: usize, other: usize| {
            let is_own = |word: &WordId| {
                layout[own].label.has(*word) && !layout[other].label.has(*word) && !layout.corners.has(*word)
            };
            rows.iter().enumerate().find_map(|(row, words)| Some((row, words.iter().position(is_own)?)))
        };
        let is_swapped = |other: &&Fit| {
            let (own, theirs) = (first_of(fit.line, other.line), first_of(other.line, fit.line));
            own.zip(theirs).is_some_and(|(own, theirs)| {
                (own.0 == theirs.0 || rows.len() > 5) && (own < theirs) != (fit.strip < other.strip)
            })
        };
        let is_numbered = fit.number == Agreement::Same && beside.iter().all(|pair| pair.label >= 0.6);
        is_whole && is_in_order && (is_numbered || !beside.iter().any(is_swapped))
            || strip.table.len() == 1 && fit.label >= 0.85
    }
}

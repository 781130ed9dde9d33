//! Decides which of the exhibit's lines each strip is: first which page, and then which line of it.

mod chain;
mod fit;
mod lines;
mod pages;

pub(super) use fit::{Agreement, Fit, label_likeness};
pub(super) use pages::Printing;

use super::layout::Layout;
use super::strips::{Strip, Strips, Title};
use super::text::Row;

struct Matcher<'a> {
    layout: &'a Layout<'a>,
    rows: &'a [Row],
    strips: &'a [Strip],
    titles: &'a [Title],
    /// By strip.
    fits: Vec<Vec<Fit>>,
}

#[derive(Debug)]
pub(super) struct Matching {
    pub(super) printings: Vec<Printing>,
    /// By strip.
    pub(super) pairs: Vec<Option<Fit>>,
}

impl Matching {
    pub(super) fn new(layout: &Layout<'_>, rows: &[Row], cut: &Strips) -> Self {
        let fits = fit::fits(layout, &cut.strips);
        let matcher = Matcher { layout, rows, strips: &cut.strips, titles: &cut.titles, fits };
        let (printings, mut pairs) = (matcher.printings(), vec![None; cut.strips.len()]);
        for printing in &printings {
            for fit in lines::pairs(&matcher, printing, |strip| pairs[strip].is_none()) {
                pairs[fit.strip] = Some(fit);
            }
        }
        Self { printings, pairs }
    }

    pub(super) fn line_of(&self, strip: usize) -> Option<usize> {
        self.pairs[strip].map(|fit| fit.line)
    }

    pub(super) fn pairs_in<'m>(&'m self, printing: &'m Printing) -> impl Iterator<Item = Fit> + Clone + 'm {
        printing.strips.iter().filter_map(|&strip| self.pairs[strip])
    }
}

//! Cuts a filing into strips: the rows, columns and grids of figures that may each be one line of an exhibit.

mod columns;
mod cutter;
mod header;
mod labels;
mod levels;
mod recut;
mod rows;
mod stacks;
mod tables;
mod titles;

use std::ops::Range;
use std::rc::Rc;

pub(super) use recut::recut;
pub(super) use titles::Title;

use super::layout::{Key, Layout, WordId, Words};
use super::text::{Row, Token};
use crate::figures::units::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Row,
    Column,
    Grid,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    pub(super) number: Option<String>,
    /// What its label may be. The first is its own words, and the others take in the rows around it.
    pub(super) wordings: Vec<Words>,
    /// Where the text has lost its spacing, the words of all the columns' headings, row by row.
    pub(super) shared: Option<Rc<Vec<Vec<WordId>>>>,
    pub(super) text: String,
    pub(super) unit: Option<Unit>,
    /// Its own label, and then what stands over it and others, nearest first.
    levels: Vec<Vec<Token>>,
}

#[derive(Clone, Debug)]
pub(super) struct Strip {
    pub(super) form: Form,
    pub(super) heading: Heading,
    pub(super) rows: Range<usize>,
    /// The keys at which it may have figures.
    pub(super) keys: Vec<Vec<Key>>,
    pub(super) figures: Vec<Token>,
    /// It may be no row of figures at all.
    pub(super) is_weak: bool,
    /// The strips that stand side by side with it, itself among them.
    pub(super) table: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) strip: usize,
    pub(super) keys: Vec<Key>,
}

/// Figures that stand in a row, or in one field, and the slots that they fill in order.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) figures: Vec<Token>,
    pub(super) slots: Vec<Slot>,
    /// The slot of each figure. Without them, only the exhibit can say which slots are empty.
    pub(super) places: Option<Vec<Option<usize>>>,
}

#[derive(Debug, Default)]
pub(super) struct Strips {
    pub(super) strips: Vec<Strip>,
    pub(super) runs: Vec<Run>,
    pub(super) titles: Vec<Title>,
}

impl Strips {
    pub(super) fn new(layout: &Layout<'_>, rows: &[Row]) -> Self {
        levels::join(layout, cutter::cut(layout, rows, titles::titles(layout, rows)))
    }
}

pub(super) fn text_of(tokens: &[Token]) -> String {
    let spaced = tokens.iter().flat_map(|token| [if token.is_glued { "" } else { " " }, &token.text]);
    spaced.collect::<String>().trim_start().to_owned()
}

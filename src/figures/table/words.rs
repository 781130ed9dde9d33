//! Finds the exhibit's own lines, keys and axes in cells, past footnote marks, units and what R and SAS do to names.

use std::borrow::Cow;

use super::sheet::Spot;
use crate::figures::names::{Names, split_keys};
use crate::figures::units;
use crate::model::{AxisId, PageId};
use crate::source::marks;

/// `Premium ($000)` and `Premium in $000` as `Premium`.
fn without_unit(text: &str) -> Option<&str> {
    let starts = text.match_indices([' ', '(', '[', '\n']).map(|(at, _)| at).filter(|&at| at > 0);
    let starts: Vec<_> = starts.collect();
    // A unit is a few words at most.
    let start = starts[starts.len().saturating_sub(6)..]
        .iter()
        .find(|&&at| units::is_only_unit(text[at..].trim_start()))?;
    Some(text[..*start].trim_end_matches([' ', ',', '-']))
}

/// The first of the cell's spellings that is `known`, the plainest first.
fn spelled<'g>(spot: Spot<'g>, known: impl Fn(&str) -> bool) -> Option<Cow<'g, str>> {
    let text = spot.text();
    if !marks::has_raised_digit(&text) && known(&text) {
        return Some(text);
    }
    let Some(words) = spot.words() else {
        return spot.cell.content.shown().filter(|shown| known(shown)).map(Cow::from);
    };
    let unmarked = marks::unmarked(words);
    let bare = unmarked.unwrap_or(words);
    let mut shorter =
        unmarked.into_iter().chain(without_unit(bare).map(|name| marks::unmarked(name).unwrap_or(name)));
    // R writes `Policy Year` as `Policy.Year`, and SAS as `Policy_Year`.
    let spaced =
        || Some(bare).filter(|name| name.starts_with(char::is_alphabetic) && name.contains(['.', '_']));
    shorter.find(|name| known(name)).map(Cow::from).or_else(|| {
        spaced().map(|name| name.replace(['.', '_'], " ")).filter(|name| known(name)).map(Cow::from)
    })
}

impl Names<'_> {
    pub(super) fn is_line(&self, page: Option<PageId>, text: &str) -> bool {
        !self.candidates(page, split_keys(text).0).is_empty()
    }

    /// The spelling by which the cell names a line.
    pub(super) fn line_in<'g>(&self, page: Option<PageId>, spot: Spot<'g>) -> Option<Cow<'g, str>> {
        spelled(spot, |text| self.is_line(page, text))
    }

    /// The spelling by which the cell names a key.
    pub(super) fn key_in<'g>(&self, spot: Spot<'g>) -> Option<Cow<'g, str>> {
        spelled(spot, |text| self.is_key(text)).or_else(|| {
            let words = spot.words()?;
            // R puts an X, and SAS an underscore, before a heading that starts with a digit.
            let number =
                words.strip_prefix(['X', '_']).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            let noted = match words.as_bytes() {
                [_, .., b'(', b'1'..=b'9', b')'] => Some(words[..words.len() - 3].trim_end()),
                _ => None,
            };
            number.or(noted).or(words.strip_prefix('\'')).filter(|key| self.is_key(key)).map(Cow::from)
        })
    }

    /// The cell's text as a key, known or not.
    pub(super) fn key_text<'g>(&self, spot: Spot<'g>) -> Cow<'g, str> {
        self.key_in(spot).unwrap_or_else(|| match spot.text() {
            // Kept from folding into the number that its digits would make together.
            text if marks::has_raised_digit(&text) => {
                marks::unmarked(&text).unwrap_or_default().to_owned().into()
            }
            text => spot.cell.content.shown().map_or(text, Cow::from),
        })
    }

    pub(super) fn axis_in(&self, spot: Spot<'_>) -> Option<AxisId> {
        self.axis(&spelled(spot, |text| self.axis(text).is_some())?)
    }

    pub(super) fn is_key_on(&self, axis: AxisId, spot: Spot<'_>) -> bool {
        self.key_in(spot).is_some_and(|key| self.model.frame[axis].key_spelled(&key).is_some())
    }
}

/// A heading as it is compared with the built-in ones.
pub(super) fn plain_heading(spot: Spot<'_>) -> String {
    let text = spot.text();
    let bare = marks::unmarked(&text).unwrap_or(&text);
    crate::diagnostic::words::folded(without_unit(bare).unwrap_or(bare))
}

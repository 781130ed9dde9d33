//! What a worksheet shows besides its values, in the same terms for every kind of workbook.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::Refusal;
use super::number_format::{NumberFormat, built_in};
use crate::limits;
use crate::source::grid::Layout;

/// A row and a column, from 0.
pub(super) type At = (u32, u32);

#[derive(Default)]
pub(super) struct Book {
    pub(super) sheets: HashMap<String, Looks>,
    /// It asks to be calculated when it is opened.
    pub(super) awaits_calculation: bool,
    /// It is calculated only on request, and not even on saving.
    pub(super) is_saved_uncalculated: bool,
}

impl Book {
    /// Refuses sheets whose rectangles, blanks included, would not fit in memory.
    pub(super) fn bounded(self) -> Result<Self, Refusal> {
        let area = |looks: &Looks| u64::from(looks.size.0) * u64::from(looks.size.1);
        let cells = self.sheets.values().map(area).fold(0, u64::saturating_add);
        if cells > limits::CELLS as u64 { Err(Refusal::TooManyCells) } else { Ok(self) }
    }
}

#[derive(Default)]
pub(super) struct Looks {
    pub(super) formats: HashMap<At, Rc<NumberFormat>>,
    /// The text of each cell in which some characters are raised.
    pub(super) raised: HashMap<At, Rc<str>>,
    /// The cells whose formula has been calculated, and gives empty text.
    pub(super) empty_results: HashSet<At>,
    pub(super) layout: Layout,
    /// The rows and columns up to the last that holds anything.
    size: (u32, u32),
}

impl Looks {
    pub(super) fn reach(&mut self, (row, column): At) {
        self.size = (self.size.0.max(row.saturating_add(1)), self.size.1.max(column.saturating_add(1)));
    }
}

/// What the sheets of an Excel workbook share.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) codes: HashMap<u32, String>,
    /// By style; none for General.
    formats: Vec<Option<Rc<NumberFormat>>>,
    parsed: HashMap<u32, Rc<NumberFormat>>,
    /// By font, whether it is a superscript.
    pub(super) raised_fonts: Vec<bool>,
    /// By shared string, its text if part of it is raised.
    pub(super) raised: Vec<Option<Rc<str>>>,
}

impl Shared {
    pub(super) fn add_style(&mut self, format_id: u32) {
        let code = self.codes.get(&format_id).map(String::as_str).or_else(|| built_in(format_id));
        self.formats.push(code.map(|code| {
            Rc::clone(self.parsed.entry(format_id).or_insert_with(|| Rc::new(NumberFormat::parse(code))))
        }));
    }

    /// Adds a string of a binary workbook, whose `runs` each give a first character and a font.
    pub(super) fn add_string(&mut self, text: &[u16], runs: &[u8]) {
        let (mut rich, mut start) = (RichText::default(), 0);
        let runs = runs.chunks_exact(4).map(|run| (usize::from(u16_at(run, 0)), usize::from(u16_at(run, 2))));
        for (next, font) in runs.chain([(text.len(), usize::MAX)]) {
            let end = next.clamp(start, text.len());
            rich.push(&String::from_utf16_lossy(&text[start..end]));
            (start, rich.is_raising) = (end, self.raised_fonts.get(font) == Some(&true));
        }
        self.raised.push(rich.finish());
    }

    pub(super) fn note_style(&self, looks: &mut Looks, at: At, style: u32) {
        looks.reach(at);
        looks.formats.extend(self.formats.get(style as usize).cloned().flatten().map(|format| (at, format)));
    }

    pub(super) fn note_string(&self, looks: &mut Looks, at: At, index: u32) {
        looks.raised.extend(self.raised.get(index as usize).cloned().flatten().map(|text| (at, text)));
    }
}

/// Gathers a cell's text with its raised characters as superscripts, so that 1250 with a footnote
/// 2 is not 12502.
#[derive(Default)]
pub(super) struct RichText {
    pub(super) is_raising: bool,
    text: String,
    has_raised: bool,
    has_level: bool,
}

impl RichText {
    pub(super) fn push(&mut self, run: &str) {
        const LEVEL: &str = "0123456789()+-abcdefghijklmnoprstuvwxyz";
        const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ";
        let raised = |c: char| {
            LEVEL.find(c.to_ascii_lowercase()).and_then(|index| RAISED.chars().nth(index)).unwrap_or(c)
        };
        if self.is_raising {
            self.text.extend(run.chars().map(raised));
            self.has_raised |= !run.trim().is_empty();
        } else {
            self.text.push_str(run);
            self.has_level |= !run.trim().is_empty();
        }
    }

    /// The text so far, if only part of it is raised. It then starts afresh.
    pub(super) fn finish(&mut self) -> Option<Rc<str>> {
        let Self { text, has_raised, has_level, .. } = std::mem::take(self);
        (has_raised && has_level).then(|| text.into())
    }
}

/// A number in a binary record; 0 past its end.
pub(super) fn u16_at(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u16::from_le_bytes(*bytes))
}

pub(super) fn u32_at(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

//! What `read` found in a filing, and what it did not.

use super::columns::{Align, columns};
use super::{BAD, BOLD, CAUTION, FAINT, GOOD, INPUT, PLAIN, paint};
use crate::diagnostic::words::{abridged_to, commas, count, thousands};
use crate::eval::Results;
use crate::filing::{Figure, How, Reading, Reason, Spot};
use crate::model::Shape;
use crate::render::figure_file;

const TEXT_WIDTH: usize = 84;
/// The entries of one list that are printed without `--all`.
const ENTRIES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    /// Only what a reader must look at.
    Exceptions,
    All,
}

struct Report<'r> {
    bare: &'r Results,
    reading: &'r Reading,
    listing: Listing,
    text: String,
}

fn quoted(spot: &Spot, text: &str) -> String {
    format!("{}  {}", paint(FAINT, spot.place()), paint(PLAIN, abridged_to(text, TEXT_WIDTH)))
}

/// A result that the exhibit keeps off the page is not missed.
fn is_due(figure: &Figure) -> bool {
    figure.input || figure.reason != Some(Reason::Hidden)
}

pub(crate) fn reading(bare: &Results, reading: &Reading, listing: Listing) -> String {
    let mut report = Report { bare, reading, listing, text: String::new() };
    if reading.figures.iter().any(|figure| figure.value.is_some()) {
        report.found();
        report.blanks();
        report.conflicts();
        report.worked_out();
        report.changed();
        report.extras();
    }
    report.summary();
    report.text
}

impl Report<'_> {
    fn section(&mut self, heading: &str, entries: Vec<String>) {
        if entries.is_empty() {
            return;
        }
        let shown = if self.listing == Listing::All { entries.len() } else { entries.len().min(ENTRIES) };
        self.text += &format!("{}\n{}", paint(BOLD, heading), entries[..shown].concat());
        if shown < entries.len() {
            self.text += &format!("  and {} more, which --all lists\n", thousands(entries.len() - shown));
        }
        self.text.push('\n');
    }

    /// Figures of one line: its reference, their keys unless they are all of it, and its label.
    fn named(&self, figures: &[&Figure]) -> String {
        let (model, first) = (self.bare.model(), figures[0]);
        let line = model[first.cell].line;
        let shape =
            Shape::new(model[line].shape.axes(), figures.iter().map(|figure| model.position(figure.cell)));
        let name = match figures.len() {
            1 => first.reference.clone(),
            all if all == model[line].shape.len() => model.line_reference(line),
            _ => format!(
                "{} for {}",
                model.line_reference(line),
                abridged_to(&model.describe_shape(&shape), 60)
            ),
        };
        let style = if figures.iter().any(|figure| figure.input) { INPUT } else { PLAIN };
        let label = self.bare.label(line).map_or(String::new(), |label| format!("  {}", paint(FAINT, label)));
        paint(style, name) + &label
    }

    fn found(&mut self) {
        let row = |figure: &Figure| {
            let style = if figure.input { INPUT } else { PLAIN };
            Some(vec![
                paint(style, &figure.reference),
                paint(style, figure.typed?.spelled()),
                paint(FAINT, figure.place()?),
            ])
        };
        let rows: Vec<_> =
            self.reading.figures.iter().filter(|_| self.listing == Listing::All).filter_map(row).collect();
        let table = columns("  ", &[Align::Left, Align::Right, Align::Left], &rows);
        self.section("Found", table.split_inclusive('\n').map(str::to_owned).collect());
    }

    fn blanks(&mut self) {
        let model = self.bare.model();
        let blanks: Vec<_> =
            self.reading.figures.iter().filter(|figure| figure.value.is_none() && is_due(figure)).collect();
        let entry = |figures: &[&Figure]| {
            let kept = if figure_file::is_kept(self.bare, figures[0]) {
                ", so the exhibit file's value stands"
            } else {
                ""
            };
            let nearest = figures[0]
                .nearest
                .as_ref()
                .map(|spot| format!("    nearest: {}\n", quoted(spot, &spot.text)));
            let reason = figures[0].reason.map_or("", Reason::words);
            format!(
                "  {}\n    {}{kept}\n{}",
                self.named(figures),
                paint(CAUTION, reason),
                nearest.unwrap_or_default()
            )
        };
        let entries = |are_inputs: bool| {
            let own: Vec<_> = blanks.iter().copied().filter(|figure| figure.input == are_inputs).collect();
            let is_alike =
                |a: &&Figure, b: &&Figure| model[a.cell].line == model[b.cell].line && a.reason == b.reason;
            let mut lines: Vec<_> = own.chunk_by(is_alike).collect();
            lines.sort_by_key(|figures| figures[0].reason != Some(Reason::NoLine));
            lines.into_iter().map(entry).collect::<Vec<_>>()
        };
        let (inputs, results) = (entries(true), entries(false));
        self.section("Inputs left blank, to be typed in", inputs);
        self.section("Results not found", results);
    }

    fn conflicts(&mut self) {
        let entries = self.reading.conflicts.iter().map(|conflict| {
            let rows = conflict.printings.iter().map(|printing| {
                let other = Some(&printing.reference).filter(|other| **other != conflict.reference);
                let other = other.map_or(String::new(), |other| format!("as {other}"));
                vec![paint(BAD, &printing.printed), paint(FAINT, printing.spot.place()), paint(PLAIN, other)]
            });
            let rows = columns("    ", &[Align::Right, Align::Left], &rows.collect::<Vec<_>>());
            format!("  {}\n{rows}", paint(PLAIN, &conflict.reference))
        });
        self.section("Printed more than once, with different values", entries.collect());
    }

    fn worked_out(&mut self) {
        let entry = |figure: &Figure| {
            let (from, place) = (figure.from.as_deref().unwrap_or_default(), figure.place()?);
            let how = match figure.how? {
                How::Printed => return None,
                How::Selected => format!("selected in place of its formula, at {place}"),
                How::Copied => format!("printed only as {from}, at {place}"),
                How::Implied => format!("printed nowhere, and worked out from {from}, at {place}"),
            };
            let value = paint(INPUT, format!("{} = {}", figure.reference, figure.typed?.spelled()));
            Some(format!("  {value}  {}\n", paint(PLAIN, how)))
        };
        self.section("Taken as inputs", self.reading.figures.iter().filter_map(entry).collect());
    }

    fn changed(&mut self) {
        let entries = self.reading.changed_lines.iter().map(|changed| {
            let (line, label) =
                (paint(PLAIN, &changed.line.line), changed.line.label.as_deref().unwrap_or_default());
            format!("  {line}  {}\n    {}\n", paint(FAINT, label), quoted(&changed.spot, &changed.heading))
        });
        self.section("Read under another number or other words", entries.collect());
    }

    fn extras(&mut self) {
        // Against another year's layout every line has new keys, so the new lines come first.
        let mut extras: Vec<_> = self.reading.extra_rows.iter().collect();
        extras.sort_by_key(|extra| extra.line.is_some());
        let entries = extras.into_iter().map(|extra| {
            let heading = match (&extra.line, &extra.keys[..]) {
                (Some(line), [first, _, .., last]) => format!("{line} for {first} ... {last}"),
                (Some(line), keys) => format!("{line} for {}", commas(keys)),
                (None, _) => extra.heading.clone(),
            };
            let figures = abridged_to(&extra.figures.join(" "), 36).into_owned();
            format!(
                "  {}\n",
                quoted(&extra.spot, format!("{}  {figures}", abridged_to(&heading, 44)).trim_start())
            )
        });
        self.section("In the filing, and not in the exhibit", entries.collect());
    }

    fn summary(&mut self) {
        let tally = |are_inputs: bool, noun: &str| {
            let own =
                || self.reading.figures.iter().filter(|figure| figure.input == are_inputs && is_due(figure));
            let (found, all) = (own().filter(|figure| figure.value.is_some()).count(), own().count());
            paint(
                if found == all { GOOD } else { CAUTION },
                format!("{} of {}", thousands(found), count(all, noun)),
            )
        };
        let (inputs, results) = (tally(true, "input"), tally(false, "result"));
        self.text += &format!("Found {inputs} and {results} in {}.\n", paint(PLAIN, &self.reading.filing));
        if !self.reading.other_pages.is_empty() {
            let pages = count(self.reading.other_pages.len(), "page");
            self.text += &format!(
                "Passed over {pages} with other figures: {}.\n",
                crate::filing::page_runs(&self.reading.other_pages)
            );
        }
    }
}

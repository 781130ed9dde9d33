//! The causes of a change, as an indented table.

use anstyle::Style;

use super::{label, old_and_new, section, signed};
use crate::audit::{Explanation, FigureChange, Opening, Outline, Row};
use crate::diagnostic::words::count;
use crate::model::Map;
use crate::render::text::columns::{Align, columns};
use crate::render::text::{BOLD, CAUTION, FAINT, PLAIN, paint, paragraph};
use crate::value::Format;

/// The table, and what its notes must explain.
#[derive(Default)]
struct Table<'e> {
    format: Format,
    rows: Vec<Vec<String>>,
    /// Each change of formula, with the first cause that it marks.
    formulas: Map<[&'e str; 2], &'e str>,
    /// How many levels below the first have a column of effects of their own.
    steps: usize,
    has_more: bool,
}

fn levels_below(rows: &[Row<'_>]) -> usize {
    rows.iter().filter(|row| row.is_open).map(|row| 1 + levels_below(&row.rows)).max().unwrap_or(0)
}

impl<'e> Table<'e> {
    /// Each level's effects stand further in, so that the eye adds only those that belong together.
    fn margin(&self, depth: usize) -> String {
        "  ".repeat(self.steps.saturating_sub(depth))
    }

    fn add_plain(&mut self, style: Style, cells: [&str; 4]) {
        let [name, old, new, effect] = cells.map(|cell| paint(style, cell));
        self.rows.push(vec![name, old, new, effect + &self.margin(0)]);
    }

    fn add(&mut self, row: &Row<'e>, depth: usize) {
        let indent = "  ".repeat(depth);
        let is_closed = !row.is_open && !row.rows.is_empty();
        let marks = [(row.formulas().is_some(), " *"), (is_closed, " ...")];
        let marks: String = marks.into_iter().filter_map(|(has, mark)| has.then_some(mark)).collect();
        let style = match (row.cause, depth) {
            (None, 1..) => FAINT,
            _ => PLAIN,
        };
        let [old, new] = row.values.each_ref().map(|value| match value.is_empty() || !row.is_averaged {
            true => paint(PLAIN, value),
            false => paint(PLAIN, format!("avg {value}")),
        });
        let name = row.cause.and_then(|cause| cause.name.as_deref()).filter(|_| depth == 0);
        let about = [
            paint(
                PLAIN,
                row.remark.as_ref().map_or(String::new(), |remark| match row.label {
                    Some(_) => format!("{remark}:"),
                    None => remark.clone(),
                }),
            ),
            paint(FAINT, row.label.unwrap_or_default()),
            paint(
                PLAIN,
                if row.members().is_empty() && !row.keys.is_empty() {
                    format!("[{}]", row.keys.join(" -> "))
                } else {
                    String::new()
                },
            ),
            paint(PLAIN, name.map_or(String::new(), |name| format!("`{name}`"))),
            paint(CAUTION, if row.is_restated { "(restated)" } else { "" }),
        ];
        self.rows.push(vec![
            indent.clone() + &paint(style, format!("{}{marks}", row.reference)),
            old,
            new,
            paint(style, signed(self.format, row.effect.into())) + &self.margin(depth),
            about.into_iter().filter(|words| !words.is_empty()).collect::<Vec<_>>().join(" "),
        ]);
        for member in row.members() {
            let name = match member.either() {
                Some(figure) if figure.line_reference() != row.reference => figure.reference.clone(),
                _ => format!("[{}]", member.keys().join(" -> ")),
            };
            let values = member.shown().map(|value| paint(FAINT, value));
            self.rows.push([format!("{indent}  {}", paint(FAINT, name))].into_iter().chain(values).collect());
        }
        if let Some((formulas, cause)) = row.formulas().zip(row.cause) {
            self.formulas.entry(formulas).or_insert(&cause.cause);
        }
        self.has_more |= is_closed;
        row.rows.iter().filter(|_| row.is_open).for_each(|row| self.add(row, depth + 1));
    }
}

/// Each line's latest restated figure, or all of them.
fn restated(lines: &[Vec<&FigureChange>], opening: Opening) -> Option<String> {
    let mut rows = Vec::new();
    for changes in lines {
        let earlier = if opening == Opening::All { 0 } else { changes.len() - 1 };
        for (index, change) in changes[earlier..].iter().enumerate() {
            let (Some(figure), [old, new]) = (&change.new, change.shown()) else { continue };
            let mut about = label(figure.label.as_ref().filter(|_| index == 0));
            if earlier > 0 {
                about += &format!(
                    "{}and {}",
                    if about.is_empty() { "" } else { ", " },
                    count(earlier, "earlier figure")
                );
            }
            rows.push(vec![
                paint(PLAIN, &figure.reference),
                paint(PLAIN, old),
                "->".to_owned(),
                paint(PLAIN, new),
                about,
            ]);
        }
    }
    let aligns = [Align::Left, Align::Right, Align::Left, Align::Right, Align::Left];
    section("Restated history", columns("  ", &aligns, &rows))
}

pub(crate) fn explanation(explanation: &Explanation) -> String {
    let Explanation { old, new, change, .. } = explanation;
    let outline = Outline::of(explanation);
    let mut table =
        Table { format: outline.format, steps: levels_below(&outline.rows).min(6), ..Table::default() };
    table.add_plain(FAINT, ["cause", "old", "new", "effect"]);
    outline.rows.iter().for_each(|row| table.add(row, 0));
    let [was, is] = explanation.whole().shown();
    table.add_plain(BOLD, [&new.reference, &was, &is, &signed(outline.format, *change)]);

    let was = if old.reference == new.reference { String::new() } else { format!(" (as {})", old.reference) };
    let title = new.label.as_deref().map_or(String::new(), |label| paragraph(BOLD, "", label));
    let heading =
        paragraph(PLAIN, "", &format!("{} moved from {}{was} to {}.", new.reference, old.shown, new.shown));
    let formula =
        |([old, new], line): (&[&str; 2], &&str)| paragraph(PLAIN, "  ", line) + &old_and_new(old, new);
    let formulas: String = table.formulas.iter().map(formula).collect();
    let notes = [
        (!formulas.is_empty()).then(|| paragraph(PLAIN, "* ", "The formula changed.") + &formulas),
        table
            .has_more
            .then(|| paragraph(PLAIN, "... ", "It has causes of its own, which --depth N or --all shows.")),
        explanation.grouping.note().map(|note| paragraph(PLAIN, "", note)),
        Some(paragraph(
            PLAIN,
            "",
            "Each effect is a Shapley value: the average over every order of the causes, with rounding off.",
        )),
        (table.steps > 0).then(|| {
            paragraph(PLAIN, "", "Indented effects share out the one above them, and add up to it.")
        }),
    ];
    let aligns = [Align::Left, Align::Right, Align::Right, Align::Right, Align::Left];
    let parts = [
        Some(title + &heading),
        Some(columns("  ", &aligns, &table.rows)),
        restated(&outline.restated, explanation.opening),
        Some(notes.into_iter().flatten().collect()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

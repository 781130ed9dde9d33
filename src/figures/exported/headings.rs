//! Holds each link against the headings beside its cell.
//!
//! Sorting moves what cells hold and leaves the links where they were, so only the headings tell whose
//! figure a cell now has. Words that name nothing in the exhibit are no evidence, and may be edited freely.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::{abridged, folded};
use crate::model::{CellId, LineId, Map, Model};
use crate::source::grid::{Grid, GridCell};
use crate::syntax::{Part, template};

/// A figure, and the row and column of the sheet that its link leads to.
pub(super) type Link = (CellId, u32, u32);

/// A heading as it is compared.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Words(String),
    /// The words of a label that quotes figures, in order.
    Around(Vec<String>),
}

impl Name {
    fn is(&self, heading: &str) -> bool {
        match self {
            Self::Words(words) => words == heading,
            Self::Around(pieces) => pieces
                .iter()
                .try_fold(heading, |rest, piece| Some(rest.split_once(piece.as_str())?.1))
                .is_some(),
        }
    }
}

/// What heads a line: its number and its label.
fn line_names(model: &Model, id: LineId) -> Vec<Name> {
    let line = &model[id];
    let label = line.details().label.as_ref().and_then(|label| template(label).ok()).map(|parts| {
        let words = |part: Part| if let Part::Words(words) = part { Some(folded(&words)) } else { None };
        let mut pieces: Vec<_> = parts.into_iter().filter_map(words).collect();
        if pieces.len() == 1 { Name::Words(pieces.remove(0)) } else { Name::Around(pieces) }
    });
    let own = (label.is_none() || line.number().is_some()).then(|| Name::Words(folded(&line.id)));
    own.into_iter().chain(label).collect()
}

/// What may head some cells of one line: the keys that they share, less perhaps the one that runs across.
fn key_names(model: &Model, cells: &[CellId]) -> Vec<Name> {
    let positions: Vec<_> = cells.iter().map(|&cell| model.position(cell)).collect();
    let shared: Vec<_> = (positions[0].iter())
        .filter(|&(axis, key)| positions.iter().all(|position| position.get(axis) == Some(key)))
        .map(|(axis, key)| model.frame[axis].key_label(key))
        .collect();
    let without = |skipped: usize| {
        let labels =
            shared.iter().enumerate().filter(|(index, _)| *index != skipped).map(|(_, label)| *label);
        labels.collect::<Vec<_>>().join(", ")
    };
    let alone = shared.iter().map(|&label| label.to_owned());
    let names = (0..=shared.len()).map(without).chain(alone);
    names.filter(|name| !name.is_empty()).map(|name| Name::Words(folded(&name))).collect()
}

/// A row of figures, or a table's column of them.
struct Lane<'g> {
    /// Its number in the sheet.
    at: u32,
    first: CellId,
    lines: Vec<LineId>,
    /// The ways in which it can rightly be headed, each with all its names.
    identities: Vec<Vec<Name>>,
    headings: Vec<(String, &'g GridCell)>,
}

impl Lane<'_> {
    fn is_headed_by(&self, headings: &[(String, &GridCell)]) -> bool {
        let is_there = |name: &Name| headings.iter().any(|(heading, _)| name.is(heading));
        self.identities.iter().any(|names| names.iter().all(is_there))
    }
}

/// A cell's words without a footnote's mark; and the line's number alone, if it heads a formula.
fn readings(cell: &GridCell) -> impl Iterator<Item = (String, &GridCell)> {
    let text = cell.content.text();
    let unmarked = text.strip_suffix(']').and_then(|open| open.rsplit_once('[')).map(|(label, _)| label);
    let words = [Some(&*text), unmarked, text.split_once(" = ").map(|(number, _)| number)];
    words
        .map(|words| words.map(folded))
        .into_iter()
        .flatten()
        .filter(|words| !words.is_empty())
        .map(move |words| (words, cell))
}

/// A lane's figures, and the cells that head it.
type Found<'g> = (Vec<CellId>, Vec<&'g GridCell>);

/// The lanes that are not headed as their own figures are, each with a heading that belongs to another.
fn misplaced<'g>(model: &Model, found: Map<u32, Found<'g>>) -> Vec<(Lane<'g>, &'g GridCell)> {
    let mut by_line = Map::<LineId, Map<u32, Vec<CellId>>>::default();
    for (&at, (cells, _)) in &found {
        for &cell in cells {
            by_line.entry(model[cell].line).or_default().entry(at).or_default().push(cell);
        }
    }
    let lane = |(at, (cells, headings)): (u32, Found<'g>)| {
        let headings = headings.into_iter().flat_map(readings).collect();
        (at, Lane { at, first: cells[0], lines: Vec::new(), identities: Vec::new(), headings })
    };
    let mut lanes: Map<_, _> = found.into_iter().map(lane).collect();
    let mut known = HashSet::default();
    for (line, parts) in by_line {
        let own = line_names(model, line);
        for (at, cells) in &parts {
            let (lane, keys) = (&mut lanes[at], key_names(model, cells));
            known.extend(keys.iter().cloned());
            lane.lines.push(line);
            // A line's name does not tell its lanes apart, if it has several.
            lane.identities
                .extend(keys.into_iter().map(|key| vec![key]).chain((parts.len() == 1).then(|| own.clone())));
        }
        known.extend(own);
    }
    let has_words =
        |name: &&Name| matches!(name, Name::Around(pieces) if pieces.iter().any(|piece| !piece.is_empty()));
    let patterns: Vec<_> = known.iter().filter(has_words).collect();
    let stray = |lane: Lane<'g>| {
        let is_foreign = |heading: &String| {
            !lane.identities.iter().flatten().any(|own| own.is(heading))
                && (known.contains(&Name::Words(heading.clone()))
                    || patterns.iter().any(|name| name.is(heading)))
        };
        let &(_, cell) = lane.headings.iter().find(|(heading, _)| is_foreign(heading))?;
        Some((lane, cell))
    };
    lanes.into_values().filter(|lane| !lane.is_headed_by(&lane.headings)).filter_map(stray).collect()
}

fn refusal(model: &Model, (lane, heading): &(Lane<'_>, &GridCell), kind: &str) -> Diagnostic {
    let message = format!(
        "the {kind} that was exported for {} is now headed `{}`, so it is unclear whose figures it holds",
        model.reference(lane.first),
        abridged(&heading.content.text())
    );
    Diagnostic::error(message)
        .at(&heading.place)
        .help("undo the sort or the edit, or export the exhibit again")
}

/// Rows that have changed places.
pub(super) struct Sorted {
    /// For each that was linked to, the row that now has its figures.
    pub(super) rows: HashMap<u32, u32>,
    pub(super) warning: Diagnostic,
}

/// Where a sheet's rows have gone, if they have been sorted. It refuses what it cannot undo for certain.
pub(super) fn sorted(model: &Model, grid: &Grid, links: &[Link]) -> Result<Option<Sorted>, Diagnostic> {
    let figures: HashMap<_, _> = links.iter().map(|&(cell, row, column)| ((row, column), cell)).collect();
    check_columns(model, grid, &figures)?;
    let mut rows = Map::<u32, Found<'_>>::default();
    links.iter().for_each(|&(cell, row, _)| rows.entry(row).or_default().0.push(cell));
    for row in &grid.rows {
        let Some((_, headings)) = rows.get_mut(&row.number) else { continue };
        headings
            .extend(row.cells.iter().take_while(|cell| !figures.contains_key(&(row.number, cell.column))));
    }
    let strays = misplaced(model, rows);
    let Some((_, first)) = strays.first() else { return Ok(None) };
    let mut by_name = HashMap::<&Name, Vec<&Lane<'_>>>::default();
    for (lane, _) in &strays {
        lane.identities.iter().flatten().for_each(|name| by_name.entry(name).or_default().push(lane));
    }
    let patterns: Vec<_> = by_name.iter().filter(|(name, _)| matches!(name, Name::Around(_))).collect();
    let mut rows = HashMap::default();
    for stray @ (here, _) in &strays {
        let named =
            here.headings.iter().filter_map(|(heading, _)| by_name.get(&Name::Words(heading.clone())));
        let owners: Map<_, _> = named
            .chain(patterns.iter().map(|(_, lanes)| *lanes))
            .flatten()
            .filter(|lane| lane.is_headed_by(&here.headings))
            .map(|lane| (lane.at, &lane.lines))
            .collect();
        // Tables with the same keys are told apart by their lines.
        let mut own = owners.iter().filter(|(_, lines)| owners.len() == 1 || ***lines == here.lines);
        match (own.next(), own.next()) {
            (Some((&owner, _)), None) if rows.insert(owner, here.at).is_none() => {}
            _ => return Err(refusal(model, stray, "row")),
        }
    }
    let warning =
        Diagnostic::warning("these rows have been sorted, so their figures are read by their headings")
            .at(&first.place)
            .help("the workbook's own formulas go by position, and may now be wrong; export it again");
    Ok(Some(Sorted { rows, warning }))
}

/// Refuses columns that have changed places under their headings.
fn check_columns(
    model: &Model,
    grid: &Grid,
    figures: &HashMap<(u32, u32), CellId>,
) -> Result<(), Diagnostic> {
    // By the row of their headings, and then by column.
    let mut tables = Map::<u32, Map<u32, Found<'_>>>::default();
    let mut above = HashMap::<u32, (u32, Vec<&GridCell>)>::default();
    for row in &grid.rows {
        for cell in row.filled() {
            let (last, headings) = above.entry(cell.column).or_default();
            match figures.get(&(row.number, cell.column)) {
                Some(&figure) if model.line_of(figure).shape.is_single() => {}
                Some(&figure) => {
                    let lane = tables.entry(*last).or_default().entry(cell.column);
                    lane.or_insert_with(|| (Vec::new(), headings.clone())).0.push(figure);
                }
                None => {
                    // A heading is at most a label with a formula under it.
                    let kept = headings.pop().filter(|_| *last + 1 == row.number);
                    (*last, *headings) = (row.number, kept.into_iter().chain([cell]).collect());
                }
            }
        }
    }
    let stray = tables.into_values().find_map(|columns| misplaced(model, columns).into_iter().next());
    stray.map_or(Ok(()), |stray| Err(refusal(model, &stray, "column")))
}

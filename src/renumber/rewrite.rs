//! Turns moves into edits of the text that mentions the lines.

use super::mentions::{Mention, Run, Use};
use super::moves::Moves;
use super::number::{Number, respelled};
use super::prose::{self, Citation};
use super::survey::Survey;
use crate::diagnostic::words::{folded, list};
use crate::diagnostic::{Built, Diagnostic, Location, Place, Span};
use crate::figures::LAST_YEAR;
use crate::model::{LineId, Map, Model, PageId};
use crate::source::{Extent, Text};

/// Other text for a stretch of a file, or for a whole cell of a workbook.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) place: Place,
    pub(crate) old: String,
    pub(crate) new: String,
}

/// What one reading of a stretch of text wants it to be. A template's text has a reading for each use.
struct Wish {
    edit: Edit,
    line: Option<LineId>,
}

pub(super) struct Rewriter<'s> {
    survey: &'s Survey,
    model: &'s Model,
    moves: &'s Moves,
    wishes: Map<Location, Vec<Wish>>,
    /// What is left for the user to look at.
    left: Vec<Diagnostic>,
}

/// The edits, and warnings of what is left to do.
pub(super) fn rewrite(survey: &Survey, moves: &Moves) -> Built<(Vec<Edit>, Vec<Diagnostic>)> {
    let mut rewriter =
        Rewriter { survey, model: survey.model(), moves, wishes: Map::default(), left: Vec::new() };
    let is_done = rewriter.runs()?;
    for mention in survey
        .mentions
        .lines
        .iter()
        .filter(|it| it.role == Use::Names || it.run.is_none_or(|run| !is_done[run]))
    {
        rewriter.mention(mention)?;
    }
    survey.mentions.citations.iter().for_each(|citation| rewriter.citation(citation));
    rewriter.strays();
    Ok((rewriter.agreed()?, rewriter.left))
}

/// What a mention becomes, if its line's id or name is to change.
pub(super) fn new_text(model: &Model, moves: &Moves, mention: &Mention) -> Option<String> {
    let (written, line) = (mention.written(), mention.line);
    let id = model[line].id.rsplit('.').next().unwrap_or_default();
    let is_name = model[line].details().name.as_ref().is_some_and(|name| folded(name) == folded(written));
    match mention.role {
        Use::Names if mention.run.is_some() => Some(moves.names.get(&line)?.strip_suffix("_1")?.to_owned()),
        Use::Names => moves.names.get(&line).map(ToString::to_string),
        _ if is_name && written != id => moves.names.get(&line).map(ToString::to_string),
        // From another page, a word that is both the id and the name is the name.
        Use::Reads | Use::Gives if is_name && !moves.names.contains_key(&line) => None,
        _ => moves.ids.get(&line).map(|new| respelled(written, new)),
    }
}

impl Rewriter<'_> {
    fn wish(&mut self, text: &Text, extent: Extent, new: &str, line: Option<LineId>) -> Built<()> {
        let old = text.at(extent);
        // Of `${part}_trend`, only what is not the parameter can change.
        let narrowed = || {
            let alike = |pairs: &mut dyn Iterator<Item = (char, char)>| {
                pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
            };
            let start = alike(&mut old.chars().zip(new.chars()))
                .min(old.floor_char_boundary(old.len().saturating_sub(1)));
            let end = alike(
                &mut old[start..]
                    .chars()
                    .skip(1)
                    .collect::<String>()
                    .chars()
                    .rev()
                    .zip(new[start..].chars().rev()),
            );
            let inner = Extent::new(extent.range().start + start, extent.range().end - end);
            Some((text.source_of(inner)?, &new[start..new.len() - end]))
        };
        let (span, new) = match text.source_of(extent).map(|span| (span, new)) {
            Some(whole) => whole,
            None if old == new => return Ok(()),
            None => narrowed().ok_or_else(|| {
                let hint = "write it out in one piece, in the template or in what the template is given";
                text.error(extent, format!("{old} is pieced together here, so it cannot become {new}"))
                    .help(hint)
            })?,
        };
        let edit = Edit {
            old: span.text().to_owned(),
            new: if old == new { span.text() } else { new }.to_owned(),
            place: span.into(),
        };
        self.wishes.entry(edit.place.location()).or_default().push(Wish { edit, line });
        Ok(())
    }

    fn mention(&mut self, mention: &Mention) -> Built<()> {
        let new = new_text(self.model, self.moves, mention).unwrap_or_else(|| mention.written().to_owned());
        if mention.run.is_none()
            && mention.role != Use::Names
            && self.moves.stretches.iter().any(|run| run.lines.contains(&mention.line))
        {
            let warning = Diagnostic::warning(format!("{} may now stand for another key", mention.written()));
            self.left.push(
                warning
                    .at(mention.place())
                    .help("its run has a new length; check that this is still the line that you mean"),
            );
        }
        let Some(cell) = &mention.cell else {
            return self.wish(&mention.text, mention.extent, &new, Some(mention.line));
        };
        let (old, place) = (mention.text.to_string(), Place::Cell(cell.clone()));
        let mut whole = old.clone();
        whole.replace_range(
            mention.extent.range(),
            &new.strip_prefix('-').map_or(new.clone(), |number| format!("({number})")),
        );
        let edit = Edit { new: if new == mention.written() { old.clone() } else { whole }, old, place };
        self.wishes.entry(edit.place.location()).or_default().push(Wish { edit, line: Some(mention.line) });
        Ok(())
    }

    /// The lines in stretches that will each be a run.
    fn pieces<'l>(&self, lines: &'l [LineId]) -> Vec<&'l [LineId]> {
        let number = |line: &LineId| Number::read(self.moves.id(self.model, *line));
        lines
            .chunk_by(|a, b| number(a).and_then(|a| a.later(1)).is_some_and(|next| Some(next) == number(b)))
            .collect()
    }

    /// A run's text with other ends.
    fn run_between(&self, run: &Run, lines: &[LineId]) -> String {
        let [first, last] = [lines[0], lines[lines.len() - 1]].map(|line| self.moves.id(self.model, line));
        let at = |start: u32, end: u32| run.text.at(Extent { start, end });
        let (page, dots, keys) = (
            at(run.extent.start, run.ends[0].start),
            at(run.ends[0].end, run.ends[1].start),
            at(run.ends[1].end, run.extent.end),
        );
        if first.starts_with('(') {
            format!("{page}{first}{dots}{last}{keys}")
        } else {
            format!("{page}{first}{keys}")
        }
    }

    /// Stretches, splits and joins runs. Says of each whether that has dealt with its ends.
    fn runs(&mut self) -> Built<Vec<bool>> {
        let runs = &self.survey.mentions.runs;
        let mut is_done = Vec::with_capacity(runs.len());
        for group in runs.chunk_by(|a, b| {
            a.list.is_some()
                && a.list == b.list
                && a.text.span.range() == b.text.span.range()
                && a.extent.start < b.extent.start
        }) {
            if self.join(group)? {
                is_done.extend(group.iter().map(|_| true));
                continue;
            }
            for run in group {
                is_done.push(self.run(run)?);
            }
        }
        Ok(is_done)
    }

    /// Undoes a split: `{(1)..(2), (4)..(5)}` becomes one run again once its gap is closed.
    fn join(&mut self, group: &[Run]) -> Built<bool> {
        let ([first, _, ..], Some(list)) = (group, group[0].list) else { return Ok(false) };
        let lines: Vec<_> = group.iter().flat_map(|run| run.lines.iter().copied()).collect();
        let unmoved =
            Rewriter { moves: &Moves::default(), wishes: Map::default(), left: Vec::new(), ..*self };
        let spelled = |rewriter: &Rewriter<'_>| {
            let pieces: Vec<_> =
                rewriter.pieces(&lines).iter().map(|piece| rewriter.run_between(first, piece)).collect();
            if let [only] = &pieces[..] { only.clone() } else { format!("{{{}}}", pieces.join(", ")) }
        };
        let (is_split, new) = (spelled(&unmoved) == first.text.at(list), spelled(self));
        if is_split {
            self.wish(&first.text, list, &new, Some(lines[0]))?;
        }
        Ok(is_split)
    }

    fn run(&mut self, run: &Run) -> Built<bool> {
        let (model, moves, written) = (self.model, self.moves, run.text.at(run.extent));
        if let Some(end) =
            moves.stretches.iter().find(|it| it.lines == run.lines).and_then(|it| moves.end_of(model, it))
        {
            for (extent, new) in run.ends.into_iter().zip([moves.id(model, run.lines[0]), &end.to_string()]) {
                self.wish(&run.text, extent, &respelled(run.text.at(extent), new), Some(run.lines[0]))?;
            }
            return Ok(true);
        } else if moves.stretches.iter().any(|it| it.lines.iter().any(|line| run.lines.contains(line))) {
            let warning =
                Diagnostic::warning(format!("{written} takes in part of a run that has a new length"));
            self.left.push(
                warning
                    .at(run.text.span_of(run.extent))
                    .help("check that these are still the lines that you mean"),
            );
        }
        let pieces = self.pieces(&run.lines);
        if pieces.len() == 1 && moves.id(model, run.lines[0]).starts_with('(') {
            return Ok(false);
        } else if run.role == Use::Defines {
            let ids = list(run.lines.iter().map(|&line| moves.id(model, line)), "and");
            let hint = "the lines of `each` stay together: move them all, or make room before or after them";
            return Err(run
                .text
                .error(run.extent, format!("this run would be broken up, into {ids}"))
                .help(hint));
        }
        let pieces = pieces.iter().map(|piece| self.run_between(run, piece)).collect::<Vec<_>>().join(", ");
        let new = if run.list.is_some() { pieces } else { format!("{{{pieces}}}") };
        let warning = Diagnostic::warning(format!("this run becomes {new}, which has the same lines"));
        self.left.push(
            warning
                .at(run.text.span_of(run.extent))
                .help("if a new line belongs in it, write it as one run again"),
        );
        self.wish(&run.text, run.extent, &new, Some(run.lines[0])).map(|()| true)
    }

    /// What a number becomes on a page: its line's new id, or else that of the lines that add letters to it.
    fn moved(&self, page: PageId, number: &Number) -> Option<(String, bool)> {
        let lines = &self.model[page].lines;
        if let Some(line) = lines.get(&*number.to_string()) {
            return self.moves.ids.get(line).map(|id| (id.to_string(), id.starts_with('(')));
        }
        let first = Number { letters: format!("{}a", number.letters), ..number.clone() };
        let whole = Number::read(self.moves.ids.get(lines.get(&*first.to_string())?)?)?.whole;
        (whole != number.whole).then(|| (Number { whole, ..number.clone() }.to_string(), false))
    }

    fn doubt(&mut self, span: Span, number: &Number, pages: &[PageId]) {
        let on = |page: PageId| {
            self.model[page].name.as_ref().map_or(String::new(), |name| format!(" of `{name}`"))
        };
        let hints: Vec<_> = pages
            .iter()
            .filter_map(|&page| {
                Some(format!("if it means the line{}, write {}", on(page), self.moved(page, number)?.0))
            })
            .collect();
        if !hints.is_empty() {
            let warning = Diagnostic::warning(format!(
                "this {number} may mean a line that moves, and is left as it is"
            ));
            self.left.push(warning.at(span).help(hints.join("; ")));
        }
    }

    fn citation(&mut self, Citation { text, extent, number, pages, is_certain, .. }: &Citation) {
        let new = match pages.first().and_then(|&page| self.moved(page, number)) {
            Some((new, true)) if *is_certain => respelled(text.at(*extent), &new),
            _ => {
                self.doubt(text.span_of(*extent), number, pages);
                text.at(*extent).to_owned()
            }
        };
        if self.wish(text, *extent, &new, None).is_err() {
            self.doubt(text.span_of(*extent), number, pages);
        }
    }

    /// Numbers that nothing reads: in comments, remarks and unused templates.
    fn strays(&mut self) {
        let (survey, model) = (self.survey, self.model);
        let figures = survey
            .figure_files
            .iter()
            .flat_map(|(_, file)| file.figures.values())
            .chain(survey.results.inputs.given.values());
        let runs =
            survey.mentions.runs.iter().flat_map(|run| run.ends.map(|end| run.text.span_of(end).location()));
        let known: foldhash::HashSet<_> = figures
            .map(|given| given.place.location())
            .chain(runs)
            .chain(survey.mentions.lines.iter().map(|it| it.place().location()))
            .collect();
        let files = std::iter::once((&survey.plan().file, None))
            .chain(survey.figure_files.iter().map(|(_, it)| (&it.file, Some(&it.lines))));
        for (file, namings) in files {
            for (extent, number) in prose::numbers(&file.text) {
                let (span, at) = (file.span(extent.range()), extent.range().start);
                let (row, location) = (&file.text[file.line_at(at).1.start..at], span.location());
                if known.contains(&location) || self.wishes.contains_key(&location) || row.contains(LAST_YEAR)
                {
                    continue;
                }
                let page = match namings {
                    None => survey
                        .mentions
                        .pages
                        .iter()
                        .rev()
                        .find(|(_, name, _)| name.range().start < at)
                        .map(|(page, ..)| *page),
                    Some(lines) => lines
                        .iter()
                        .min_by_key(|(place, _)| place.location().line.abs_diff(location.line))
                        .and_then(|(_, line)| model.page_of(*line)),
                };
                self.doubt(
                    span,
                    &number,
                    &page.map_or_else(|| model.page_ids().collect(), |page| vec![page]),
                );
            }
        }
    }

    /// The edits on which every reading of their text agrees.
    fn agreed(&mut self) -> Built<Vec<Edit>> {
        let mut edits = Vec::new();
        for wishes in std::mem::take(&mut self.wishes).into_values() {
            let Some(moved) = wishes.iter().find(|wish| wish.edit.new != wish.edit.old) else { continue };
            let Edit { place, old, new } = &moved.edit;
            match (moved.line, wishes.iter().find(|wish| wish.edit.new != *new).map(|other| other.line)) {
                (_, None) => edits.push(moved.edit.clone()),
                (Some(line), Some(Some(other))) => return Err(self.shared(place, line, other)),
                _ => {
                    let warning = Diagnostic::warning(format!(
                        "this {old} is printed on several pages, and is left as it is"
                    ));
                    self.left.push(warning.at(place).help(format!(
                        "on one of them it is now {new}; make it a parameter of the template"
                    )));
                }
            }
        }
        Ok(edits)
    }

    fn shared(&self, place: &Place, line: LineId, other: LineId) -> Diagnostic {
        let both = list([line, other].map(|line| self.model.line_reference(line)), "and");
        let hint = match [line, other].map(|line| self.model.page_name(line)) {
            [Some(a), Some(b)] if a != b => format!(
                "move them alike, with --page {a} --page {b}; or write the template out for one of them"
            ),
            _ => "move them alike, or make this a parameter of the template".to_owned(),
        };
        Diagnostic::error(format!(
            "this is written once for both {both}, so one cannot move without the other"
        ))
        .at(place)
        .help(hint)
    }
}

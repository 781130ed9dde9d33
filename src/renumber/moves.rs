//! Works out, from what is asked, each line's new number, word or name.

use std::collections::BTreeSet;

use super::mentions::Use;
use super::number::Number;
use super::survey::Survey;
use crate::diagnostic::words::list;
use crate::diagnostic::{Built, Diagnostic, DiagnosticKind};
use crate::figures::split_assignment;
use crate::model::{Home, LineId, Map, Model, PageId};
use crate::source::{Extent, Text};
use crate::syntax::{self, Name};

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// `OLD=NEW`, all at once.
    Move(Vec<Text>),
    /// What some mentions of lines are to become: each line, how it is written there, and the new text.
    Respell(Vec<(LineId, String)>, Text),
    MakeRoom(Text),
    CloseGaps,
    FitRuns,
}

/// A run that is to have another number of lines.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(crate) lines: Vec<LineId>,
    pub(crate) length: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    pub(crate) ids: Map<LineId, Name>,
    pub(crate) names: Map<LineId, Name>,
    pub(crate) stretches: Vec<Stretch>,
}

impl Moves {
    /// `pages` is empty for the first page, or for wherever a word is found.
    pub(super) fn of(survey: &Survey, pages: &[PageId], steps: &[Step]) -> Built<Self> {
        let (mut moves, model) = (Self::default(), survey.model());
        let homes: Vec<_> = if pages.is_empty() {
            vec![Home::Outside]
        } else {
            pages.iter().copied().map(Home::Page).collect()
        };
        let page = |home: &Home| if let Home::Page(page) = *home { page } else { PageId::default() };
        for step in steps {
            match step {
                Step::Move(pairs) => pairs.iter().try_for_each(|pair| {
                    homes.iter().try_for_each(|&home| moves.add_pair(survey, home, pair))
                })?,
                Step::Respell(lines, new) => {
                    lines.iter().try_for_each(|(line, old)| moves.add(survey, *line, old, new))?
                }
                Step::MakeRoom(at) => {
                    let (stated, number) = split_page(model, at)?;
                    let not_a_number = || {
                        Diagnostic::error("room is made at a line's number")
                            .at(at)
                            .help("write it like \"(5)\" or \"(2c)\"")
                    };
                    let number = Number::read(number.as_str())
                        .filter(|it| it.letters.len() < 2)
                        .ok_or_else(not_a_number)?;
                    let pages: Vec<_> =
                        stated.map_or_else(|| homes.iter().map(page).collect(), |page| vec![page]);
                    pages
                        .into_iter()
                        .try_for_each(|page| moves.make_room(model, page, &number))
                        .map_err(|error| error.at(at))?;
                }
                Step::CloseGaps => homes.iter().for_each(|home| moves.close_gaps(model, page(home))),
                Step::FitRuns => moves.fit_runs(survey, pages)?,
            }
        }
        moves.ids.retain(|&line, id| model[line].id != *id);
        moves.names.retain(|&line, name| model[line].details().name.as_ref() != Some(name));
        moves.ids.sort_keys();
        moves.names.sort_keys();
        moves.check_clashes(model).map(|()| moves)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ids.is_empty() && self.names.is_empty() && self.stretches.is_empty()
    }

    pub(crate) fn id<'m>(&'m self, model: &'m Model, line: LineId) -> &'m str {
        self.ids.get(&line).unwrap_or(&model[line].id)
    }

    pub(super) fn name<'m>(&'m self, model: &'m Model, line: LineId) -> Option<&'m str> {
        self.names.get(&line).or(model[line].details().name.as_ref()).map(Name::as_str)
    }

    /// The id that a stretched run ends at.
    pub(crate) fn end_of(&self, model: &Model, stretch: &Stretch) -> Option<Number> {
        Number::read(self.id(model, stretch.lines[0]))?.later(stretch.length - 1)
    }

    /// The page's numbered lines, as they stand so far.
    fn numbered(&self, model: &Model, page: PageId) -> Vec<(LineId, Number)> {
        model[page]
            .lines
            .values()
            .filter_map(|&line| Some((line, Number::read(self.id(model, line))?)))
            .collect()
    }

    fn add_pair(&mut self, survey: &Survey, home: Home, pair: &Text) -> Built<()> {
        let model = survey.model();
        let shape = || {
            Diagnostic::error("a move is the old number or word, `=`, and the new one")
                .at(pair)
                .help("write it in quotes, like \"(5)=(6)\"")
        };
        let (old, new) = split_assignment(pair).map_err(|_| shape())?;
        let ((stated, old), (to_page, new)) = (split_page(model, &old)?, split_page(model, &new)?);
        let home = stated.map_or(home, Home::Page);
        let page = if let Home::Page(page) = home { page } else { PageId::default() };
        if old.as_str().is_empty() || new.as_str().is_empty() {
            return Err(shape());
        } else if to_page.is_some_and(|to| to != page) {
            return Err(Diagnostic::error("a line cannot be moved to another page")
                .at(pair)
                .help("name its page once, as in \"medical.(5)=(6)\""));
        }
        // (3)=(4) moves (3a) and (3b), if there is no (3).
        let plain = |text: &Text| Number::read(text.as_str()).filter(|number| number.letters.is_empty());
        if let Some((from, to)) =
            plain(&old).filter(|from| !model.has_line(home, &from.to_string())).zip(plain(&new))
        {
            let mut family = Self::default().numbered(model, page);
            family.retain(|(_, number)| number.whole == from.whole);
            if !family.is_empty() {
                let moved = |number: Number| Number { whole: to.whole, ..number }.to_string();
                return family
                    .into_iter()
                    .try_for_each(|(line, number)| self.set_id(model, line, &moved(number), &new));
            }
        }
        let bracketed: Vec<_> = old
            .as_str()
            .split("..")
            .map(|end| Number::read(end).map_or(end.to_owned(), |number| number.to_string()))
            .collect();
        let old = Text::standing_for(old.span.clone(), &bracketed.join(".."));
        let reference = syntax::target(&old)?;
        if !reference.selectors.is_empty() {
            return Err(Diagnostic::error("a line moves with all its keys")
                .at(&old)
                .help("leave the square brackets out"));
        }
        // The `name` of a run, to which its lines add `_1`, `_2` and so on.
        let named = survey
            .mentions
            .lines
            .iter()
            .find(|it| it.role == Use::Names && it.run.is_some() && it.written() == old.as_str());
        if let Some(named) = named.filter(|_| !model.has_line(home, old.as_str())) {
            return self.add(survey, named.line, old.as_str(), &new);
        }
        let unknown = |error: Diagnostic| {
            let hint = "name a line by its number, word or `name`; a number is the first page's, unless --page names another";
            if error.suggestions().is_empty() && error.kind() == DiagnosticKind::UnknownName {
                error.help(hint)
            } else {
                error
            }
        };
        match *model.find(home, &old, &reference).map_err(unknown)?.lines() {
            [] => Err(Diagnostic::error(format!(
                "`{old}` is an axis, and only lines and params can be renamed"
            ))
            .at(&old)),
            [line] if reference.through.is_none() => self.add(survey, line, old.as_str(), &new),
            ref lines => {
                let ends: Option<Vec<_>> = new.as_str().split("..").map(Number::read).collect();
                let fits = |ends: &Vec<Number>| {
                    ends.len() == 2 && ends[0].later(lines.len() - 1).as_ref() == ends.last()
                };
                let other_length = || {
                    Diagnostic::error("a run moves to a run of the same length")
                        .at(&new)
                        .help("to give a run one line for each key, use --fit-runs")
                };
                let first = ends.filter(fits).ok_or_else(other_length)?.remove(0);
                let mut numbers = lines.iter().zip((0..).map_while(|step| first.later(step)));
                numbers.try_for_each(|(&line, number)| self.set_id(model, line, &number.to_string(), &new))
            }
        }
    }

    /// `old` is how the line was called, which says whether a new word is its id or its `name`.
    fn add(&mut self, survey: &Survey, line: LineId, old: &str, new: &Text) -> Built<()> {
        let (model, word) = (survey.model(), new.as_str().trim());
        if let Some(link) = model.link_of(line) {
            return Err(Diagnostic::error(format!(
                "{} is a line of another exhibit",
                model.line_reference(line)
            ))
            .help(format!("rename it in {}", survey.plan().linked[link.index()].plan.file.name)));
        } else if let Some(number) = Number::read(word).filter(|_| model.param(line).is_none()) {
            return self.set_id(model, line, &number.to_string(), new);
        } else if !syntax::is_name(word) {
            let hint = "a number is like (5) or (5a); a name starts with a letter and holds only letters, digits and _";
            return Err(Diagnostic::error(format!(
                "`{word}` cannot be the name of {}",
                model.line_reference(line)
            ))
            .at(new)
            .help(hint));
        }
        if model[line].id == old || Number::read(old).is_some() {
            self.set_id(model, line, word, new)?;
        }
        let run = survey.mentions.lines.iter().filter(|it| it.role == Use::Names).find_map(|it| {
            Some((it.written(), &survey.mentions.runs[it.run?].lines))
                .filter(|(_, lines)| lines.contains(&line))
        });
        match run {
            Some((stem, lines)) if stem == old => {
                self.names.extend(
                    (1..).zip(lines).map(|(number, &line)| (line, format!("{word}_{number}").into())),
                );
            }
            _ if model[line].details().name.as_deref() != Some(old) => {}
            Some((stem, _)) => {
                return Err(Diagnostic::error(format!("`{old}` takes its name from its run"))
                    .at(new)
                    .help(format!("rename `{stem}`")));
            }
            None => _ = self.names.insert(line, word.into()),
        }
        Ok(())
    }

    fn set_id(&mut self, model: &Model, line: LineId, id: &str, written: &Text) -> Built<()> {
        match self.ids.insert(line, id.into()) {
            Some(other) if other != id => Err(Diagnostic::error(format!(
                "{} cannot become both {other} and {id}",
                model.line_reference(line)
            ))
            .at(written)),
            _ => Ok(()),
        }
    }

    fn make_room(&mut self, model: &Model, page: PageId, at: &Number) -> Built<()> {
        for (line, number) in self.numbered(model, page) {
            let moved = match at.letter() {
                None | Some(b'a') if number.whole >= at.whole => Number { whole: number.whole + 1, ..number },
                Some(b'b'..) if number.whole == at.whole && number.letter() >= at.letter() => number
                    .later(1)
                    .ok_or_else(|| Diagnostic::error(format!("there is no letter after {number}")))?,
                _ => continue,
            };
            self.ids.insert(line, moved.to_string().into());
        }
        Ok(())
    }

    fn close_gaps(&mut self, model: &Model, page: PageId) {
        let lines = self.numbered(model, page);
        let wholes: Vec<_> =
            lines.iter().map(|(_, number)| number.whole).collect::<BTreeSet<_>>().into_iter().collect();
        let lowest = wholes.first().copied().unwrap_or(1);
        // A page may go on from the numbers of those before it.
        let earlier = model.page_ids().take(page.index()).flat_map(|page| self.numbered(model, page));
        let first = earlier
            .map(|(_, number)| number.whole + 1)
            .max()
            .filter(|&next| next > 2 && next <= lowest)
            .unwrap_or(lowest.min(1));
        let lettered: BTreeSet<_> =
            lines.iter().filter_map(|(_, number)| Some((number.whole, number.letter()?))).collect();
        for (line, number) in lines {
            let before = |letter| lettered.range((number.whole, b'a')..(number.whole, letter)).count() as u8;
            let letters = number
                .letter()
                .map_or(number.letters.clone(), |letter| char::from(b'a' + before(letter)).into());
            let whole = first + wholes.partition_point(|&whole| whole < number.whole) as u64;
            self.ids.insert(line, Number { whole, letters }.to_string().into());
        }
    }

    fn fit_runs(&mut self, survey: &Survey, pages: &[PageId]) -> Built<()> {
        let model = survey.model();
        for run in &survey.mentions.runs {
            let page = model.page_of(run.lines[0]).filter(|page| pages.is_empty() || pages.contains(page));
            let Some((page, length)) = page.zip(run.keys.filter(|&keys| keys != run.lines.len() && keys > 0))
            else {
                continue;
            };
            if self.stretches.iter().any(|known| known.lines == run.lines) {
                continue;
            }
            let too_long = || {
                run.text
                    .error(run.extent, "there are not enough letters for this run")
                    .help("number its lines instead")
            };
            for step in run.lines.len()..length {
                let next = Number::read(self.id(model, run.lines[0]))
                    .and_then(|first| first.later(step))
                    .ok_or_else(too_long)?;
                if self
                    .numbered(model, page)
                    .iter()
                    .any(|(_, own)| *own == next || next.letters.is_empty() && own.whole == next.whole)
                {
                    self.make_room(model, page, &next)?;
                }
            }
            self.stretches.push(Stretch { lines: run.lines.clone(), length });
        }
        Ok(())
    }

    fn check_clashes(&self, model: &Model) -> Built<()> {
        let lines = || model.line_ids().chain(model.param_lines());
        let ids = lines().map(|line| ((Some(model.page_of(line)), self.id(model, line)), line));
        let names = lines().filter_map(|line| Some(((None, self.name(model, line)?), line)));
        let mut taken = Map::default();
        for ((page, id), line) in ids.chain(names) {
            let Some(other) = taken.insert((page, id), line) else { continue };
            let moves = |line: &LineId| {
                if page.is_some() { self.ids.contains_key(line) } else { self.names.contains_key(line) }
            };
            let (moved, stays) = if moves(&line) { (line, other) } else { (other, line) };
            let both = list([moved, stays].map(|line| model.line_reference(line)), "and");
            let hint = match Number::read(id).filter(|_| !moves(&stays)) {
                Some(_) => format!("move that one too, or first free the number with --make-room \"{id}\""),
                None => "give each its own".to_owned(),
            };
            let id = if id.starts_with('(') { id.to_owned() } else { format!("`{id}`") };
            return Err(Diagnostic::error(format!("{both} would both be {id}"))
                .at(model.place_of(stays))
                .help(hint));
        }
        Ok(())
    }
}

/// `medical.(5)` as its page and the rest.
fn split_page(model: &Model, text: &Text) -> Built<(Option<PageId>, Text)> {
    let whole = text.as_str().trim_end();
    let start = whole.len() - whole.trim_start().len();
    let Some(dot) = whole.split("..").next().and_then(|first| first.split('[').next()?.rfind('.')) else {
        return Ok((None, text.slice(Extent::new(start, whole.len()))));
    };
    let name = &whole[start..dot];
    let page = if syntax::is_name(name) || name.contains('.') {
        own_page(model, name)
    } else {
        Err(model.unknown_page(name))
    };
    let page = page.map_err(|error| error.at(text))?;
    Ok((Some(page), text.slice(Extent::new(dot + 1, whole.len()))))
}

/// A page by its name, or by its number from 1.
pub(super) fn own_page(model: &Model, name: &str) -> Built<PageId> {
    let numbered = || model.page_ids().nth(name.parse::<usize>().ok()?.checked_sub(1)?);
    match model.page_named(name).or_else(numbered) {
        Some(page) if model.link_of_page(page).is_some() => {
            Err(Diagnostic::error(format!("`{name}` is in another exhibit"))
                .help("renumber that one; this one follows if it is beside it"))
        }
        page => page.ok_or_else(|| model.unknown_page(name)),
    }
}

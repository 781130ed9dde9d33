//! Enters one item of a table's `lines`, which may stand for a run of them.

use smallvec::SmallVec;

use super::declare::Draft;
use super::entry::{self, Statement, TotalRule};
use super::lookup::ids_of;
use super::{Details, LineId, Role, keys};
use crate::diagnostic::words::count;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, Span};
use crate::source::Text;
use crate::source::spec::LineSpec;
use crate::syntax::Name;

impl Draft {
    pub(super) fn add_bare(&mut self, statement: Statement) -> Result<LineId, Diagnostic> {
        if statement.target.through.is_some() {
            return Err(needs_each(&statement));
        }
        let line = self.line_for(&statement.target.line, &statement, None)?;
        self.add_clause(line, statement).map(|()| line)
    }

    pub(super) fn add_described(
        &mut self,
        statements: SmallVec<[Statement; 1]>,
        (span, mut spec): (Span, LineSpec),
        is_sound: bool,
        messages: &mut Messages,
    ) -> SmallVec<[LineId; 1]> {
        let total =
            spec.total.take().map(|text| messages.keep(entry::total_rule(&text)).map(|rule| (text, rule)));
        let has_input = statements.iter().any(|statement| statement.role == Role::Input)
            || matches!(total, Some(Some((_, TotalRule::Input))));
        let data = statements.iter().find(|statement| statement.role == Role::Input).and_then(|input| {
            Some(Box::new((
                keys::file_of(&spec, self.table_file.as_ref(), &input.target)?,
                keys::headings_of(&spec, &input.target.line),
            )))
        });
        let has_formula = statements.iter().any(|statement| statement.role == Role::Formula);
        messages.extend(entry::stray_fields(
            &spec,
            has_input || !is_sound,
            has_formula || !is_sound,
            data.is_some(),
        ));
        let details = entry::details(
            &mut spec,
            has_input || !is_sound,
            &self.model.frame,
            &self.model[self.table_id()],
            messages,
        );
        let (mut lines, mut contexts) = (SmallVec::new(), Vec::new());
        match statements.first().map(|first| self.repeats(first, spec.each.as_ref(), &details)) {
            None if spec.require.is_some() => contexts.push(details.context.clone()),
            None if is_sound => {
                let hint = "give it `formula:` or `input:`; the fields of one line have no dash before them, apart from the first";
                messages.push(
                    Diagnostic::error("this line has neither a formula nor an input").at(span).help(hint),
                );
            }
            None => {}
            Some(repeats) => {
                // The lines are entered even so, for others refer to them.
                let ids = || ids_of(&statements[0].text, &statements[0].target).unwrap_or_default();
                let repeats = messages.keep(repeats);
                let is_broken = repeats.is_none() || spec.under.is_some() || matches!(total, Some(None));
                let unkeyed = |(number, id)| {
                    let name = details.name.as_ref().map(|name| format!("{name}_{number}").into());
                    (id, Details { name, ..Details::default() })
                };
                for (id, details) in repeats.unwrap_or_else(|| (1..).zip(ids()).map(unkeyed).collect()) {
                    contexts.extend((!is_broken).then(|| details.context.clone()));
                    let Some(line) = messages.keep(self.line_for(&id, &statements[0], Some(details))) else {
                        continue;
                    };
                    self.lines[line.index()].data.clone_from(&data);
                    self.lines[line.index()].total = total.clone().flatten().map(Box::new);
                    self.model.lines[line.index()].is_broken |= is_broken;
                    messages.extend(spec.name.as_ref().and_then(|name| self.enter_name(line, name).err()));
                    lines.push(line);
                }
            }
        }
        for statement in &statements {
            let (first, own) = (&statements[0].target, &statement.target);
            if (&own.line, &own.through) != (&first.line, &first.through) {
                let message = format!("this defines {}, among the formulas of {}", own.line, first.line);
                messages.push(
                    statement
                        .text
                        .error(own.extent, message)
                        .help("start another item, with a dash, for each line"),
                );
                lines.iter().for_each(|line: &LineId| self.model.lines[line.index()].is_broken = true);
                continue;
            }
            for &line in &lines {
                let Statement { text, role, target, value } = statement;
                let copy = Statement {
                    text: text.clone(),
                    role: *role,
                    target: target.clone(),
                    value: value.clone(),
                };
                messages.keep(self.add_clause(line, copy));
            }
        }
        self.add_conditions(spec, &contexts, &lines, messages);
        lines
    }

    /// The id and details of each line that an entry stands for: one, or a run with `each`.
    fn repeats(
        &self,
        first: &Statement,
        each: Option<&Text>,
        details: &Details,
    ) -> Result<Vec<(Name, Details)>, Diagnostic> {
        let ids = ids_of(&first.text, &first.target)?;
        let Some(each) = each else {
            return if first.target.through.is_some() {
                Err(needs_each(first))
            } else {
                Ok(vec![(ids[0].clone(), details.clone())])
            };
        };
        let (axis, keys) = self.model.frame.keys_named(each)?;
        if keys.len() != ids.len() {
            let message = format!(
                "this numbers {}, but `{each}` has {}",
                count(ids.len(), "line"),
                count(keys.len(), "key")
            );
            let error = first.text.error(first.target.extent, message).of_kind(DiagnosticKind::RunLength);
            return Err(error.help(self.how_to_fit(first, &ids, keys.len())));
        }
        let repeat = |(number, (id, key)): (usize, (Name, u32))| {
            let name = details.name.as_ref().map(|name| format!("{name}_{number}").into());
            (id, Details { name, context: details.context.with(axis, key), ..details.clone() })
        };
        Ok((1..).zip(ids.into_iter().zip(keys)).map(repeat).collect())
    }

    /// The commands that give a run one line for each key.
    fn how_to_fit(&self, first: &Statement, ids: &[Name], keys: usize) -> String {
        let later = |steps: usize| {
            let inner = ids[0].trim_matches(['(', ')']);
            match (inner.parse::<usize>(), inner.as_bytes().split_last()?) {
                (Ok(number), _) => Some(format!("({})", number.checked_add(steps)?)),
                (_, (&letter, _)) => {
                    let letter = (letter..=b'z').nth(steps)?;
                    Some(format!("({}{})", &inner[..inner.len() - 1], char::from(letter)))
                }
            }
        };
        let ends = later(ids.len()).zip(later(keys.saturating_sub(1)));
        let Some((next, last)) = ends.filter(|_| first.target.through.is_some()) else {
            return "number one line for each key, as in (1a)..(1d) or (1)..(30)".to_owned();
        };
        let page =
            self.model[self.page_id()].name.as_ref().map_or(String::new(), |name| format!(" --page {name}"));
        let command = format!("tieout renumber {}{page}", first.text.span.file.as_argument());
        match keys.saturating_sub(ids.len()) {
            more @ 1..=5 => format!(
                "make room with `{command}{}`, then write {}..{last}; with `--fit-runs` in place of `--make-room`, it does both for every run",
                format!(" --make-room \"{next}\"").repeat(more),
                ids[0]
            ),
            _ => format!("`{command} --fit-runs` makes it {}..{last} wherever it is written", ids[0]),
        }
    }

    fn enter_name(&mut self, line: LineId, written: &Text) -> Result<(), Diagnostic> {
        let Some(name) = self.model[line].details().name.clone() else { return Ok(()) };
        match *self.model.scope.names.entry(name.clone()).or_insert(line) {
            first if first == line => Ok(()),
            first => Err(Diagnostic::error(format!("two lines have the name `{name}`"))
                .at(written)
                .also(self.model.place_of(first), "this line has it too")),
        }
    }
}

fn needs_each(statement: &Statement) -> Diagnostic {
    let hint = "add `each:` with the axis that the run goes over, one line for each key";
    statement
        .text
        .error(statement.target.extent, "this defines a run of lines, but does not say over what")
        .help(hint)
}

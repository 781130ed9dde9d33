//! What may be typed next: fields, lines by number or by words of the label, keys and functions.

use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionList, CompletionTextEdit, Documentation, Position,
    TextEdit,
};

use super::cursor::{Cursor, is_word};
use super::markdown::{content, help};
use super::view::View;
use crate::diagnostic::Messages;
use crate::disk::Holds;
use crate::functions::Function;
use crate::model::{AxisId, Home, LineId, Model, PageId, Role, Symbol, bracketed};
use crate::renumber::{Slot, Survey};
use crate::source::yaml;
use crate::syntax::Key;

/// The editor asks again at each letter, so a longer list is of no use.
const MOST: usize = 300;

struct Offers<'v> {
    view: View<'v>,
    offset: usize,
    items: Vec<CompletionItem>,
    /// The items whose labels have all of several words typed. They leave no room for doubt, or for others.
    by_phrase: Vec<CompletionItem>,
}

/// Whether each word typed begins a word of the text.
fn has_words(text: &str, typed: &str) -> bool {
    let (text, typed) = (text.to_lowercase(), typed.to_lowercase());
    let words = |text| str::split(text, |c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words(&typed).all(|start| words(&text).any(|word| word.starts_with(start)))
}

/// The word that is being typed, or the start of a line's number with its bracket.
fn last_word(formula: &str) -> &str {
    let before = formula.trim_end_matches(is_word);
    let is_number = !formula[before.len()..].starts_with(|c: char| !c.is_ascii_digit());
    &formula[before
        .strip_suffix('(')
        .filter(|rest| is_number && !rest.ends_with(is_word))
        .unwrap_or(before)
        .len()..]
}

impl Offers<'_> {
    /// Offers `label` in place of what is `typed`, if that is in it or in `about`.
    fn add(&mut self, typed: &str, label: &str, kind: Kind, about: &str) -> Option<&mut CompletionItem> {
        let is_start = label
            .trim_start_matches('(')
            .to_lowercase()
            .starts_with(&typed.trim_start_matches('(').to_lowercase());
        let is_searched = kind == Kind::VARIABLE && typed.starts_with(char::is_alphabetic);
        let fits = if typed.starts_with('(') { is_start && label.starts_with('(') } else { is_start };
        if self.items.len() == MOST || !(fits || is_searched && has_words(&format!("{label} {about}"), typed))
        {
            return None;
        }
        // The editor has often closed the bracket already.
        let closed = typed.starts_with('(') && self.view.document.file.text[self.offset..].starts_with(')');
        let range = self.view.range(self.offset - typed.len()..self.offset + usize::from(closed));
        let words = if kind == Kind::VARIABLE { about } else { "" };
        let lead = if label.starts_with(typed) { "" } else { typed };
        self.items.push(CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail: Some(about.to_owned()).filter(|about| !about.is_empty()),
            // The choice has been made here, and the editor's own filter must not undo it.
            filter_text: Some(format!("{lead} {label} {words}").trim().to_owned()),
            sort_text: Some(format!("{}{:04}", u8::from(!is_start), self.items.len())),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.to_owned()))),
            ..CompletionItem::default()
        });
        self.items.last_mut()
    }

    /// As `add`, with other text to put in.
    fn add_as(&mut self, typed: &str, label: &str, kind: Kind, about: &str, text: String) {
        if let Some(CompletionItem { text_edit: Some(CompletionTextEdit::Edit(edit)), .. }) =
            self.add(typed, label, kind, about)
        {
            edit.new_text = text;
        }
    }

    /// A key of YAML, with its colon unless that is there.
    fn add_key(&mut self, typed: &str, label: &str, kind: Kind, about: &str) {
        let has_colon = self.view.document.file.text[self.offset..].starts_with(':');
        let key = if label.contains([':', '#', ',', '[', ']', '{', '}']) {
            format!("{label:?}")
        } else {
            label.to_owned()
        };
        self.add_as(typed, label, kind, about, if has_colon { key } else { key + ": " });
    }

    /// `formula` is all that has been typed, of which several words may be a label's.
    fn add_line(&mut self, survey: &Survey, formula: &str, line: LineId, spelled: &str) {
        let (model, typed) = (survey.model(), last_word(formula));
        let about = about(survey, line);
        let phrase =
            formula[formula.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ').len()..].trim_start();
        let is_phrase = phrase.len() > typed.len()
            && !typed.is_empty()
            && !phrase.starts_with("and ")
            && !phrase.starts_with("or ");
        let is_phrase = is_phrase && has_words(&about, phrase);
        let typed = if is_phrase { phrase } else { typed };
        let value = model[line].shape.is_single().then(|| survey.results.shown(model[line].first_cell));
        let is_trusted = self.view.analysis.trusts(survey, line);
        if let Some(item) = self.add(typed, spelled, Kind::VARIABLE, &about) {
            item.label_details = Some(lsp_types::CompletionItemLabelDetails {
                detail: Some(format!(" {about}")),
                description: value.filter(|_| is_trusted),
            });
            let item = item.clone();
            self.by_phrase.extend(is_phrase.then_some(item));
        }
    }

    fn add_keys(&mut self, model: &Model, typed: &str, axis: AxisId) {
        for key in model.frame[axis].key_names() {
            self.add_as(typed, key, Kind::ENUM_MEMBER, model.frame[axis].heading(), Key::spelled(key));
        }
    }

    fn add_symbols(&mut self, model: &Model, typed: &str, is_wanted: impl Fn(&Symbol) -> bool) {
        for (name, symbol) in model.frame.symbols.iter().filter(|(_, symbol)| is_wanted(symbol)) {
            let (kind, about) = match symbol {
                Symbol::Param(index) => (Kind::CONSTANT, model.frame.params[*index].value.to_string()),
                Symbol::Axis(axis) => (Kind::ENUM, model.frame[*axis].describe_all()),
                Symbol::Part(axis, keys) => (Kind::ENUM, model.frame[*axis].describe(keys, " to ")),
            };
            self.add(typed, name, kind, &about);
        }
    }

    fn in_brackets(&mut self, cursor: &Cursor<'_>, model: &Model, mut before: &str, keys: &str) {
        while let Some((rest, _)) = before.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
            before = rest;
        }
        let line = cursor
            .line_before(model, before)
            .filter(|&line| !model[line].is_broken && !model[line].shape.is_single());
        let axes = line.map_or_else(
            || (0..model.frame.axes.len()).map(AxisId::new).collect(),
            |line| model[line].shape.axes().to_vec(),
        );
        let typed = keys
            .rsplit([',', '=', '+', '-'])
            .next()
            .and_then(|key| key.rsplit("..").next())
            .unwrap_or_default()
            .trim_start();
        axes.iter().for_each(|&axis| self.add_keys(model, typed, axis));
        self.add_symbols(model, typed, |symbol| match symbol {
            Symbol::Axis(axis) | Symbol::Part(axis, _) => axes.contains(axis),
            Symbol::Param(_) => true,
        });
    }

    fn after_page(&mut self, survey: &Survey, formula: &str, path: &str) {
        let model = survey.model();
        for page in model.all_pages() {
            let name = model[page].name.as_deref().unwrap_or_default();
            let inner = name.strip_prefix(path).and_then(|rest| rest.strip_prefix('.'));
            inner
                .into_iter()
                .for_each(|inner| _ = self.add(last_word(formula), inner, Kind::MODULE, "a page"));
            for line in printed(model, page) {
                let spelled = if name == path {
                    Some(&model[line].id)
                } else {
                    inner.and(model[line].details().name.as_ref())
                };
                spelled.into_iter().for_each(|spelled| self.add_line(survey, formula, line, spelled));
            }
        }
    }

    fn in_formula(&mut self, cursor: &Cursor<'_>, formula: &str) {
        let typed = last_word(formula);
        let before = &formula[..formula.len() - typed.len()];
        let is_layout = matches!(cursor.path.first(), Some(&("params" | "axes")));
        if let Some(survey) = self.view.analysis.any_survey() {
            let model = survey.model();
            let bracket = formula.rsplit_once('[').filter(|(line, keys)| {
                line.ends_with(|c| is_word(c) || c == ')' || c == ']') && !keys.contains(']')
            });
            let path = before.strip_suffix('.').filter(|path| path.ends_with(is_word));
            if let Some((line, keys)) = bracket {
                return self.in_brackets(cursor, model, line, keys);
            } else if let Some(path) = path {
                return self.after_page(
                    survey,
                    formula,
                    &path[path.trim_end_matches(|c| is_word(c) || c == '.').len()..],
                );
            }
            let own = if let Home::Page(page) = cursor.home(model) { page } else { PageId::default() };
            if !is_layout {
                printed(model, own).for_each(|line| self.add_line(survey, formula, line, &model[line].id));
            }
            self.add_symbols(model, typed, |_| true);
            for page in model.all_pages().filter(|&page| page != own && !is_layout) {
                model[page].name.iter().for_each(|name| _ = self.add(typed, name, Kind::MODULE, "a page"));
                // With nothing typed, every line of every page would be too many.
                for line in printed(model, page).filter(|_| typed.starts_with(char::is_alphabetic)) {
                    self.add_line(survey, formula, line, &model.line_reference(line));
                }
            }
            let names =
                model.line_ids().filter_map(|line| Some((line, model[line].details().name.as_ref()?)));
            for (line, name) in
                names.filter(|(_, name)| !is_layout && !typed.is_empty() && name.starts_with(typed))
            {
                self.add_line(survey, formula, line, name);
            }
        }
        for function in Function::all() {
            if let Some(item) = self.add(typed, function.name, Kind::FUNCTION, &function.signature()) {
                item.documentation = Some(Documentation::MarkupContent(content(help(function))));
            }
        }
    }

    fn in_exhibit(&mut self, cursor: &Cursor<'_>) {
        let (slot, typed) = (Slot::at(&cursor.path), cursor.typed);
        if cursor.is_at_key && typed.chars().all(is_word) {
            slot.fields()
                .into_iter()
                .for_each(|(name, about)| self.add_key(typed, name, Kind::PROPERTY, about));
        }
        if let Some(formula) = cursor
            .formula()
            .filter(|typed| !cursor.is_at_key || cursor.field() != "lines" || !typed.chars().all(is_word))
        {
            return self.in_formula(cursor, formula);
        } else if cursor.is_at_key {
            return;
        }
        let survey = self.view.analysis.any_survey();
        let words = match (cursor.field(), survey.map(Survey::model)) {
            ("rows" | "columns" | "each" | "of" | "groups", Some(model)) => {
                return self.add_symbols(model, typed, |symbol| !matches!(symbol, Symbol::Param(_)));
            }
            ("under", Some(model)) => {
                let mut axes: Vec<_> = model.tables.iter().filter_map(|table| table.columns).collect();
                axes.sort_unstable();
                axes.dedup();
                return axes.into_iter().for_each(|axis| self.add_keys(model, typed, axis));
            }
            ("use", _) => {
                let tree =
                    survey.and_then(|survey| yaml::parse(&survey.plan().file, &mut Messages::default()));
                let templates =
                    tree.iter().filter_map(|tree| tree.get("templates")).flat_map(|node| node.entries());
                templates.map(|(name, _)| name.to_string()).collect()
            }
            ("total", _) if cursor.path[0] != "axes" => {
                ["sum", "average", "input"].map(str::to_owned).to_vec()
            }
            ("round", _) => vec!["none".to_owned()],
            _ => slot.choices(),
        };
        words.iter().for_each(|word| _ = self.add(typed, word, Kind::VALUE, ""));
    }

    /// Pages, then the lines that the file may give, then their keys.
    fn in_figures(&mut self, cursor: &Cursor<'_>, survey: &Survey, holds: Holds) {
        let (model, typed) = (survey.model(), cursor.typed);
        let stated = cursor.path.first().and_then(|name| model.page_named(name));
        let page = stated.unwrap_or_default();
        match cursor.path[usize::from(stated.is_some())..] {
            [] if stated.is_none() && model[page].name.is_some() => {
                let names = model.all_pages().filter_map(|page| model[page].name.as_ref());
                names.for_each(|name| self.add_key(typed, name, Kind::MODULE, "a page"));
            }
            [] => {
                let is_given = |cell| {
                    holds == Holds::Filed || model.role(cell) == Role::Input || model.is_selectable(cell)
                };
                for line in printed(model, page).filter(|&line| model[line].cells().any(is_given)) {
                    self.add_key(typed, &model[line].id, Kind::VARIABLE, &about(survey, line));
                }
            }
            [name, ref keys @ ..] => {
                let id = bracketed(name).unwrap_or_else(|| name.to_owned());
                let is_named = |line: &LineId| {
                    model[*line].id == id || model[*line].details().name.as_deref() == Some(name)
                };
                let Some(line) = printed(model, page).chain(model.line_ids()).find(is_named) else { return };
                let Some(&axis) = model[line].shape.axes().get(keys.len()) else {
                    let last = if holds == Holds::Filed { "erratum" } else { "reason" };
                    return ["value", "source", "note", last]
                        .iter()
                        .for_each(|field| self.add_key(typed, field, Kind::PROPERTY, ""));
                };
                for key in model[line].shape.keys_along(axis, &Default::default()) {
                    self.add_key(
                        typed,
                        model.frame[axis].key_name(key),
                        Kind::ENUM_MEMBER,
                        model.frame[axis].heading(),
                    );
                }
            }
        }
    }
}

fn printed(model: &Model, page: PageId) -> impl Iterator<Item = LineId> {
    model[page].lines.values().copied().filter(|&line| !model[line].details().is_working)
}

fn about(survey: &Survey, line: LineId) -> String {
    let written = || survey.model()[line].details().label.as_ref().map(ToString::to_string);
    survey.results.label(line).or_else(written).unwrap_or_default()
}

pub(super) fn complete(view: View<'_>, position: Position) -> Option<CompletionList> {
    let mut offers = Offers { view, offset: view.offset(position), items: Vec::new(), by_phrase: Vec::new() };
    let cursor = Cursor::at(&view.document.file.text, offers.offset)?;
    match view.document.holds() {
        None => offers.in_exhibit(&cursor),
        Some(holds) if cursor.is_at_key => offers.in_figures(&cursor, view.analysis.any_survey()?, holds),
        Some(_) => {}
    }
    Some(CompletionList {
        is_incomplete: true,
        items: if offers.by_phrase.is_empty() { offers.items } else { offers.by_phrase },
    })
}

//! A line's footnote: what the exhibit says of it, and what the inputs file says of its figures.

use super::blocks::Writer;
use super::{Phrases, words};
use crate::eval::joined;
use crate::model::{CellId, LineId, Map, Shape};

/// Keys are listed in full up to here.
const LONGEST_KEYS: usize = 200;

fn sentence(text: &str) -> String {
    let text = text.trim();
    format!("{text}{}", if text.ends_with(['.', '?', '!']) { "" } else { "." })
}

/// A source that ends in its row is cited without it, so that one footnote serves a page of figures.
fn cited(source: &str) -> String {
    let without_row = source.rsplit_once(", row ").filter(|(_, row)| row.trim().parse::<u32>().is_ok());
    sentence(&format!("Source: {}", without_row.map_or(source, |(page, _)| page).trim()))
}

impl<'r> Writer<'r> {
    /// Enters the line's footnote at the foot of the page, and gives its mark.
    pub(super) fn footnote(&mut self, line: LineId) -> String {
        let (results, details) = (self.results, self.results.model()[line].details());
        let source = details.source.as_ref().map(|source| {
            if details.is_implied() { "Implied input.".to_owned() } else { cited(source.as_str()) }
        });
        let note = results.plan().captions.line_notes.get(&line).map(|note| results.phrases(note));
        let parts =
            source.map(words).into_iter().chain(note).chain(self.remarks(line).into_iter().map(words));
        let parts: Vec<Phrases<'r>> = parts.filter(|part| !joined(part).is_empty()).collect();
        if parts.is_empty() {
            return String::new();
        }
        let (note, footnotes) = (parts.join(&words(" ")[0]), &mut self.page.footnotes);
        if let Some((mark, _)) =
            footnotes.iter().rev().take(26).find(|(_, known)| joined(known) == joined(&note))
        {
            return mark.clone();
        }
        let mark = match u8::try_from(footnotes.len()) {
            Ok(index @ ..26) => format!("[{}]", (b'a' + index) as char),
            _ => format!("[{}]", footnotes.len() + 1),
        };
        footnotes.push((mark.clone(), note));
        mark
    }

    /// Each thing that is said of the line's figures, with their keys unless it is said of all.
    fn remarks(&self, id: LineId) -> Vec<String> {
        let (results, model) = (self.results, self.results.model());
        let (line, mut said) = (&model[id], Map::<String, Vec<CellId>>::default());
        let mut given = 0;
        for cell in line.cells() {
            let Some(own) = results.inputs.given.get(&cell) else { continue };
            given += 1;
            let Some(remarks) = &own.remarks else { continue };
            let selection =
                results.selection(cell).map(|why| sentence(&format!("{} is {why}", results.shown(cell))));
            let source =
                remarks.source.as_deref().filter(|source| !source.trim().eq_ignore_ascii_case("implied"));
            let parts = [selection, source.map(cited), remarks.note.as_deref().map(sentence)];
            let text = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
            said.entry(text).or_default().push(cell);
        }
        let remark = |(text, cells): (String, Vec<CellId>)| {
            let is_selection = results.selection(cells[0]).is_some();
            if line.shape.is_single() || cells.len() == given && !is_selection && given * 2 > line.shape.len()
            {
                return text;
            }
            let keys = match cells[..] {
                [only] => model.key_names(only).join(", "),
                _ => model.describe_shape(&Shape::new(
                    line.shape.axes(),
                    cells.iter().map(|&cell| model.position(cell)),
                )),
            };
            let keys =
                if keys.len() > LONGEST_KEYS { format!("{} of the figures", cells.len()) } else { keys };
            format!("For {keys}{} {text}", if is_selection { "," } else { ":" })
        };
        said.into_iter().filter(|(text, _)| !text.is_empty()).map(remark).collect()
    }
}

//! Puts other words in cells of an xlsx workbook, and leaves all else in it as it is.

use foldhash::HashMap;
use quick_xml::escape::escape;

use super::archive::Archive;
use super::xml::{self, Step};
use crate::diagnostic::{Place, SheetCell};

/// Nothing, if it is another kind of workbook, or if one of the cells has a formula or heads an Excel table.
pub(crate) fn retyped(bytes: &[u8], cells: &[(&SheetCell, &str, &str)]) -> Option<Vec<u8>> {
    let mut archive = Archive::open(bytes).ok()?;
    let main = archive.main_part().filter(|main| main.ends_with(".xml"))?;
    let (links, mut ids) = (archive.links(&main), HashMap::default());
    xml::walk(&archive.part(&main), |step| {
        if let Step::Open("sheet", tag) = step {
            ids.extend(
                tag.get("name").zip(tag.get("id")).map(|(name, id)| (name.into_owned(), id.into_owned())),
            );
        }
    })
    .ok()?;
    let mut changed = HashMap::<String, String>::default();
    for &(cell, old, new) in cells {
        let id = ids.get(&*cell.sheet)?;
        let part = &links.iter().find(|link| link.id == *id)?.part;
        for table in archive.links(part).iter().filter(|link| link.kind == "table") {
            if String::from_utf8_lossy(&archive.part(&table.part))
                .contains(&format!(" name=\"{}\"", escape(old)))
            {
                return None;
            }
        }
        let sheet = changed.remove(part).or_else(|| String::from_utf8(archive.part(part)).ok())?;
        changed.insert(part.clone(), with_words(sheet, &Place::Cell(cell.clone()).location().cell?, new)?);
    }
    archive.with_parts(&changed).ok()
}

fn with_words(mut sheet: String, address: &str, words: &str) -> Option<String> {
    let start = sheet[..sheet.find(&format!(" r=\"{address}\""))?].rfind('<')?;
    let length = sheet[start..].find("</c>")? + "</c>".len();
    let (tag, inner) = sheet[start..start + length].strip_prefix("<c ")?.split_once('>')?;
    if inner.contains("<f") || tag.ends_with('/') {
        return None;
    }
    let style = tag.split(' ').find(|attribute| attribute.starts_with("s=")).unwrap_or_default();
    let cell = format!("<c r=\"{address}\" {style} t=\"inlineStr\"><is><t>{}</t></is></c>", escape(words));
    sheet.replace_range(start..start + length, &cell);
    Some(sheet)
}

//! The zip archive that holds the parts of an xlsx, xlsb or ods workbook.

use std::io::{self, Cursor, Read, Write};

use foldhash::HashMap;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::Refusal;
use super::xml::{self, Step};
use crate::limits;

pub(super) struct Archive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
    /// Each part's index, by its name as [`normal`] writes it.
    parts: HashMap<String, usize>,
}

/// What one part says of another.
pub(super) struct Link {
    pub(super) id: String,
    /// The last word of its type, such as `styles`.
    pub(super) kind: String,
    pub(super) part: String,
}

fn normal(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

impl<'b> Archive<'b> {
    /// Measures by unzipping, since the sizes that an archive declares can lie.
    pub(super) fn open(bytes: &'b [u8]) -> Result<Self, Refusal> {
        let (mut zip, mut parts) = (ZipArchive::new(Cursor::new(bytes))?, HashMap::default());
        let mut room = limits::UNZIPPED_BYTES;
        for index in 0..zip.len() {
            let entry = zip.by_index(index)?;
            parts.insert(normal(&String::from_utf8_lossy(entry.name_raw())), index);
            let size = match entry.size() {
                declared if declared > room => declared,
                _ => io::copy(&mut entry.take(room + 1), &mut io::sink())?,
            };
            room = room.checked_sub(size).ok_or(Refusal::TooManyBytes)?;
        }
        Ok(Self { zip, parts })
    }

    /// A copy whose two lists of parts agree, if its own differ. Spreadsheets go by the central
    /// list alone, but calamine refuses even a difference in the time of day.
    pub(super) fn mended(&mut self) -> Result<Option<Vec<u8>>, Refusal> {
        if self.zip.validate_header_consistency().is_ok() {
            return Ok(None);
        }
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.zip.len() {
            copy.raw_copy_file(self.zip.by_index_raw(index)?)?;
        }
        Ok(Some(copy.finish()?.into_inner()))
    }

    /// A copy in which some parts have other contents.
    pub(super) fn with_parts(&mut self, changed: &HashMap<String, String>) -> Result<Vec<u8>, Refusal> {
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.zip.len() {
            let entry = self.zip.by_index_raw(index)?;
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            match changed.get(&normal(&name)) {
                Some(text) => {
                    copy.start_file(name, SimpleFileOptions::default())?;
                    copy.write_all(text.as_bytes())?;
                }
                None => copy.raw_copy_file(entry)?,
            }
        }
        Ok(copy.finish()?.into_inner())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.parts.contains_key(name)
    }

    /// A part's bytes; none if there is no such part.
    pub(super) fn part(&mut self, name: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        if let Some(mut entry) = self.parts.get(name).and_then(|&index| self.zip.by_index(index).ok()) {
            // Every part has been read through once already.
            _ = entry.read_to_end(&mut bytes);
        }
        bytes
    }

    pub(super) fn links(&mut self, from: &str) -> Vec<Link> {
        let (folder, name) = from.split_at(from.rfind('/').map_or(0, |slash| slash + 1));
        let mut links = Vec::new();
        _ = xml::walk(&self.part(&format!("{folder}_rels/{name}.rels")), |step| {
            if let Step::Open("Relationship", tag) = step {
                let [id, kind, target] =
                    ["Id", "Type", "Target"].map(|name| tag.get(name).unwrap_or_default());
                let part = [format!("{folder}{target}"), target.into()].map(|path| normal(&path));
                links.extend(part.into_iter().find(|part| self.has(part)).map(|part| Link {
                    id: id.into(),
                    kind: kind.rsplit('/').next().unwrap_or_default().to_owned(),
                    part,
                }));
            }
        });
        links
    }

    /// The name of the part that lists an Excel workbook's sheets.
    pub(super) fn main_part(&mut self) -> Option<String> {
        self.links("").into_iter().find(|link| link.kind == "officeDocument").map(|link| link.part)
    }

    /// The part that the first of the links that is `wanted` leads to.
    pub(super) fn linked(&mut self, links: &[Link], wanted: impl Fn(&Link) -> bool) -> Vec<u8> {
        links.iter().find(|link| wanted(link)).map(|link| self.part(&link.part)).unwrap_or_default()
    }
}

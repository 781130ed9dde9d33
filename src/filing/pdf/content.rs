//! Rewrites a sheet as the plain text operators that the extractor follows rightly.
//!
//! Left alone it would misplace the text of forms, follow a form that draws itself for ever, skip the
//! operators `'` and `"`, take a picture for operators, and misread runs of glyph widths.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use pdf_extract::content::{Content, Operation};
use pdf_extract::{Dictionary, Document, Object, ObjectId, Stream};

/// What one stream, and all the streams of one sheet, may unpack to.
const STREAM_BYTES: usize = 32 << 20;
/// Forms inside forms, and the levels of the tree of pages.
const DEPTH: usize = 32;
const KEPT: [&str; 16] =
    ["q", "Q", "cm", "BT", "ET", "Tc", "Tw", "Tz", "TL", "Ts", "Tm", "Td", "TD", "T*", "Tj", "TJ"];

fn is_kind(stream: &Stream, kind: &[u8]) -> bool {
    stream.dict.get(b"Subtype").and_then(Object::as_name).is_ok_and(|own| own == kind)
}

fn is_too_large(stream: &Stream) -> bool {
    let filters = stream.filters().unwrap_or_default();
    let packings = filters.iter().filter(|filter| !filter.starts_with(b"ASCII")).count();
    let mut unpacked = ZlibDecoder::new(&stream.content[..]).take(STREAM_BYTES as u64);
    packings > 1 || io::copy(&mut unpacked, &mut io::sink()).is_ok_and(|size| size == STREAM_BYTES as u64)
}

/// As the file is loaded, empties pictures and drops any stream that would unpack past the limit.
pub(super) fn bounded(id: ObjectId, object: &mut Object) -> Option<(ObjectId, Object)> {
    match object {
        Object::Stream(stream) if is_kind(stream, b"Image") => stream.content = Vec::new(),
        Object::Stream(stream) if is_too_large(stream) => return None,
        _ => {}
    }
    Some((id, object.clone()))
}

/// Turns each `first last width` of a font's widths into `first [width ...]`.
pub(super) fn spell_out_widths(document: &mut Document) {
    let resolved = |object: &Object| Some(document.dereference(object).ok()?.1.clone());
    let spelled = |font: &Object| {
        let widths = resolved(font.as_dict().ok()?.get(b"W").ok()?)?;
        let mut rest = widths.as_array().ok()?.iter().filter_map(resolved);
        let (mut spelled, mut room) = (Vec::new(), 1 << 17);
        while let Some((first, next)) = rest.next().zip(rest.next()) {
            let run = match next.as_i64() {
                Ok(last) => {
                    let length = last.saturating_sub(first.as_i64().ok()?).saturating_add(1).clamp(0, room);
                    room -= length;
                    Object::Array(vec![rest.next()?; length as usize])
                }
                Err(_) => next,
            };
            spelled.extend([first, run]);
        }
        Some(spelled)
    };
    let fonts: Vec<_> =
        document.objects.iter().filter_map(|(&id, font)| Some((id, spelled(font)?))).collect();
    for (id, widths) in fonts {
        document.get_dictionary_mut(id).into_iter().for_each(|font| font.set("W", widths.clone()));
    }
}

struct Flattener<'d> {
    document: &'d Document,
    operations: Vec<Operation>,
    fonts: Vec<&'d Object>,
    has_picture: bool,
    bytes: usize,
}

impl<'d> Flattener<'d> {
    fn entry(&self, dictionary: &'d Dictionary, key: &[u8]) -> Option<&'d Object> {
        Some(self.document.dereference(dictionary.get(key).ok()?).ok()?.1)
    }

    fn resource(&self, resources: Option<&'d Dictionary>, kind: &[u8], name: &Object) -> Option<&'d Object> {
        self.entry(self.entry(resources?, kind)?.as_dict().ok()?, name.as_name().ok()?)
    }

    fn unpacked(&mut self, stream: &Stream) -> Option<Vec<u8>> {
        let bytes = match stream.filters() {
            _ if is_too_large(stream) => return None,
            Ok(filters) if !filters.is_empty() => stream.decompressed_content().ok()?,
            _ => stream.content.clone(),
        };
        // Even an empty form costs something to draw.
        self.bytes += bytes.len() + 64;
        (self.bytes <= STREAM_BYTES).then_some(bytes)
    }

    fn push(&mut self, operator: &str, operands: &[Object]) {
        self.operations.push(Operation::new(operator, operands.to_vec()));
    }

    fn add(&mut self, bytes: &[u8], resources: Option<&'d Dictionary>, depth: usize) -> Option<()> {
        for Operation { operator, operands } in Content::decode(bytes).ok()?.operations {
            match (operator.as_str(), &operands[..]) {
                ("Tf", [name, size]) => {
                    let font = self.resource(resources, b"Font", name)?;
                    let known = self.fonts.iter().position(|own| std::ptr::eq(*own, font));
                    let index = known.unwrap_or(self.fonts.len());
                    self.fonts.extend(known.is_none().then_some(font));
                    self.push("Tf", &[Object::Name(format!("F{index}").into()), size.clone()]);
                }
                ("'" | "\"", [spacings @ .., text]) => {
                    for (operator, spacing) in ["Tw", "Tc"].into_iter().zip(spacings) {
                        self.push(operator, std::slice::from_ref(spacing));
                    }
                    self.push("T*", &[]);
                    self.push("Tj", std::slice::from_ref(text));
                }
                ("Do", [name]) => match self.resource(resources, b"XObject", name).map(Object::as_stream) {
                    Some(Ok(form)) if is_kind(form, b"Form") => self.add_form(form, resources, depth + 1)?,
                    _ => self.has_picture = true,
                },
                ("BI", _) => self.has_picture = true,
                (operator, operands) if KEPT.contains(&operator) => self.push(operator, operands),
                _ => {}
            }
        }
        Some(())
    }

    fn add_form(&mut self, form: &'d Stream, outer: Option<&'d Dictionary>, depth: usize) -> Option<()> {
        let bytes = self.unpacked(form).filter(|_| depth <= DEPTH)?;
        self.push("q", &[]);
        if let Some(Object::Array(matrix)) = self.entry(&form.dict, b"Matrix") {
            self.push("cm", matrix);
        }
        let own = self.entry(&form.dict, b"Resources").and_then(|own| own.as_dict().ok());
        self.add(&bytes, own.or(outer), depth)?;
        self.push("Q", &[]);
        Some(())
    }
}

/// Gives whether the sheet showed a picture, or nothing if it is damaged.
pub(super) fn keep_only_text(document: &mut Document, page: ObjectId) -> Option<bool> {
    let mut flat =
        Flattener { document, operations: Vec::new(), fonts: Vec::new(), has_picture: false, bytes: 0 };
    let ancestors = std::iter::successors(document.get_dictionary(page).ok(), |node| {
        flat.entry(node, b"Parent")?.as_dict().ok()
    });
    let resources = ancestors.take(DEPTH).find_map(|node| flat.entry(node, b"Resources")?.as_dict().ok());
    let mut bytes = Vec::new();
    for id in document.get_page_contents(page) {
        bytes.extend(flat.unpacked(document.get_object(id).and_then(Object::as_stream).ok()?)?);
        bytes.push(b'\n');
    }
    flat.add(&bytes, resources, 0)?;

    let fonts = flat.fonts.iter().enumerate().map(|(index, &font)| (format!("F{index}"), font.clone()));
    let resources = Dictionary::from_iter([("Font", Object::Dictionary(fonts.collect()))]);
    let (has_picture, text) = (flat.has_picture, Content { operations: flat.operations }.encode().ok()?);
    let contents = document.add_object(Stream::new(Dictionary::new(), text));
    let page = document.get_dictionary_mut(page).ok()?;
    page.set("Contents", contents);
    page.set("Resources", resources);
    page.set("MediaBox", [0, 0, 1, 1].map(Object::Integer).to_vec());
    page.remove(b"ArtBox");
    Some(has_picture)
}

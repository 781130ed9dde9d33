//! Walks a workbook's XML, by names without their prefixes.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::Refusal;

pub(super) struct Tag<'x>(&'x BytesStart<'x>);

#[derive(Clone, Copy)]
pub(super) enum Step<'x> {
    Open(&'x str, &'x Tag<'x>),
    Text(&'x str),
    Close(&'x str),
}

impl<'x> Tag<'x> {
    pub(super) fn get(&self, name: &str) -> Option<Cow<'x, str>> {
        let mut attributes = self.0.attributes();
        let found =
            attributes.with_checks(false).flatten().find(|own| own.key.local_name().as_ref() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub(super) fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| value == "1" || value == "true")
    }
}

pub(super) fn walk(bytes: &[u8], mut visit: impl FnMut(Step<'_>)) -> Result<(), Refusal> {
    let text = String::from_utf8_lossy(bytes);
    let mut reader = Reader::from_str(&text);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    loop {
        match reader.read_event()? {
            Event::Start(tag) => visit(Step::Open(tag.local_name().as_ref(), &Tag(&tag))),
            Event::End(tag) => visit(Step::Close(tag.local_name().as_ref())),
            Event::Text(text) => visit(Step::Text(&text.xml10_content())),
            Event::GeneralRef(name) => {
                visit(Step::Text(
                    &escape::unescape(&format!("&{};", name.xml10_content())).unwrap_or_default(),
                ));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

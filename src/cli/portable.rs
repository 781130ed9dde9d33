//! Output that survives the code pages of Windows.
//!
//! A terminal there is given Unicode. But what is piped or redirected is read by PowerShell, `more` and
//! `findstr` in the console's code page, and by Excel in the system's. Only ASCII is the same in all of them.

use std::borrow::Cow;
use std::fmt::Write;

/// Text for people, with an ASCII stand-in of the same width for each character that draws.
pub(super) fn drawn_in_ascii(text: &str) -> Cow<'_, str> {
    let plain = |c: char| match c {
        '│' | '├' => '|',
        '└' => '`',
        '─' | '–' | '—' | '·' => '-',
        '█' => '#',
        c => c,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(plain).collect() }
}

/// The same JSON in ASCII. Any other character is inside a string, where it can be escaped.
pub(super) fn escaped_json(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_ascii() {
            escaped.push(c);
        } else {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(escaped, "\\u{unit:04x}"));
        }
    }
    escaped.into()
}

/// A whole CSV file, with the byte order mark if Excel needs it to tell that this is UTF-8.
pub(super) fn marked_csv(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { format!("\u{feff}{text}").into() }
}

/// Whether standard output goes to the start of a file, as after `>` in the command prompt.
#[cfg(windows)]
pub(super) fn starts_a_file() -> bool {
    use winapi_util::{HandleRef, file};
    let out = HandleRef::stdout();
    file::typ(&out).is_ok_and(|kind| kind.is_disk())
        && file::information(&out).is_ok_and(|about| about.file_size() == 0)
}

#[cfg(not(windows))]
pub(super) fn starts_a_file() -> bool {
    false
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn escaped_json_is_ascii_and_means_the_same(key: String, text: String) {
            let value = serde_json::json!({ key: text });
            let escaped = super::escaped_json(&value.to_string()).into_owned();
            prop_assert!(escaped.is_ascii());
            prop_assert_eq!(serde_json::from_str::<serde_json::Value>(&escaped).unwrap(), value);
        }
    }
}

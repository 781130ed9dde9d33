//! A line's number, such as `(5a)`.

use std::fmt;

use crate::model::bracketed;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Number {
    pub(crate) whole: u64,
    /// In lower case, and often empty.
    pub(crate) letters: String,
}

impl Number {
    /// From `(5a)`, `5a` or `( 5A )`.
    pub(crate) fn read(text: &str) -> Option<Self> {
        let id = bracketed(text)?;
        let inner = id.trim_matches(['(', ')']);
        let digits = inner.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        // Going by u32 leaves room to count on.
        Some(Self { whole: digits.parse::<u32>().ok()?.into(), letters: inner[digits.len()..].to_owned() })
    }

    /// Its only letter.
    pub(super) fn letter(&self) -> Option<u8> {
        self.letters.bytes().next().filter(|_| self.letters.len() == 1)
    }

    /// The number so many steps on in a run, which goes by letter if it has one.
    pub(super) fn later(&self, steps: usize) -> Option<Self> {
        if self.letters.is_empty() {
            return Some(Self { whole: self.whole + steps as u64, letters: String::new() });
        }
        let letter = (self.letter()?..=b'z').nth(steps)?;
        Some(Self { whole: self.whole, letters: char::from(letter).into() })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}{})", self.whole, self.letters)
    }
}

/// A line's new id, spelled as its old one was: `( 5A )` becomes `( 6A )`, `5` `6`, and `-5` `-6`.
pub(super) fn respelled(written: &str, new: &str) -> String {
    let inner = written.trim_matches(['(', ')', ' ', '-']);
    if !new.starts_with('(') || !inner.starts_with(|c: char| c.is_ascii_digit()) {
        return new.to_owned();
    }
    let new = new.trim_matches(['(', ')']);
    match (
        inner.contains(|c: char| c.is_ascii_uppercase()),
        written.starts_with('-') && new.parse::<u64>().is_err(),
    ) {
        (_, true) => format!("({new})"),
        (true, _) => written.replacen(inner, &new.to_uppercase(), 1),
        (false, _) => written.replacen(inner, new, 1),
    }
}

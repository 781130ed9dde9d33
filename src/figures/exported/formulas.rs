//! Reads a workbook's formulas for their addresses, and to tell whether they have been changed.

use sha2::{Digest, Sha256};

use crate::diagnostic::words::hex;

/// A sheet's name, and a row and a column from 0.
pub(crate) type Address = (String, u32, u32);

/// `$C$5` as a row and a column.
fn row_and_column(word: &str) -> Option<(u32, u32)> {
    let word = word.replace('$', "");
    let (letters, digits) = word.split_at(word.find(|c: char| c.is_ascii_digit())?);
    let is_column =
        (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    let column = || {
        letters.bytes().fold(0, |column, byte| column * 26 + u32::from(byte.to_ascii_uppercase() - b'A') + 1)
            - 1
    };
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, is_column.then(column)?))
}

enum Token {
    Address(Address),
    Other(String),
}

/// A formula's addresses, words and operators, without what spreadsheets respell on saving.
fn tokens(formula: &str, own_sheet: &str) -> Vec<Token> {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
    let (mut tokens, mut rest, mut sheet) =
        (Vec::new(), formula.trim_start_matches('='), own_sheet.to_owned());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\'' => rest.find("'!").map_or(rest.len(), |end| end + 1),
            _ if is_word(first) => {
                let end =
                    |from: usize| rest[from..].find(|c| !is_word(c)).map_or(rest.len(), |end| from + end);
                // The sign in 1E-15 is part of the number.
                let has_exponent = first.is_ascii_digit()
                    && rest[..end(0)].ends_with('E')
                    && rest[end(0)..].starts_with(['-', '+']);
                if has_exponent { end(end(0) + 1) } else { end(0) }
            }
            _ => first.len_utf8(),
        };
        let (word, after) = rest.split_at(length);
        rest = after.strip_prefix('!').unwrap_or(after);
        match row_and_column(word).filter(|_| !after.starts_with('(')) {
            _ if after.starts_with('!') => sheet = word.trim_matches('\'').replace("''", "'"),
            Some((row, column)) => {
                tokens.push(Token::Address((sheet.clone(), row, column)));
                // The second corner of a range is on the first one's sheet.
                sheet = if after.starts_with(':') { sheet } else { own_sheet.to_owned() };
            }
            None if " ,;@{}".contains(word) => {}
            None => tokens.push(Token::Other(
                word.parse::<f64>()
                    .map_or_else(|_| word.to_uppercase().replace("_XLFN.", ""), |number| number.to_string()),
            )),
        }
    }
    tokens
}

/// A digest of what a formula does, whichever addresses its figures have come to have.
pub(crate) fn fingerprint(
    formula: &str,
    own_sheet: &str,
    figure_at: impl Fn(&Address) -> Option<usize>,
) -> String {
    let mut digest = Sha256::new();
    for token in tokens(formula, own_sheet) {
        digest.update(match token {
            Token::Address(address) => format!("<{:?}>", figure_at(&address)),
            Token::Other(word) => word,
        });
    }
    format!("formula {}", hex(&digest.finalize()[..6]))
}

/// The cell that a formula such as `'Page'!D5` links to.
pub(super) fn link(formula: &str, own_sheet: &str) -> Option<Address> {
    match tokens(formula, own_sheet).into_iter().next()? {
        Token::Address(address) => Some(address),
        Token::Other(_) => None,
    }
}

//! Units that a file states in words, such as `($000)`. None is ever applied to a figure.

use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::abridged;
use crate::model::{LineId, Model};
use crate::value::spelling::CURRENCIES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    Percent,
    BasisPoints,
    Hundreds,
    Thousands,
    Millions,
    Billions,
}

/// Words that may stand with a unit, or be one that changes no figure.
const PLAIN: &str = "in of x × all amount amounts figures values are shown stated omitted unit units us u.s \
    usd cad eur gbp dollar dollars euro euros pounds year years month months days count ratio factor";

fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_whitespace() || "()[]:;_/".contains(c));
    words.map(|word| word.trim_matches([',', '.']).to_lowercase()).filter(|word| !word.is_empty()).collect()
}

/// The unit that a word is, after the word `before`. Single letters count only if they stand alone.
fn unit(word: &str, before: &str, is_alone: bool) -> Option<Unit> {
    let money = word.trim_start_matches("us").trim_matches(CURRENCIES);
    let is_money =
        money != word && word.contains(CURRENCIES) || before.ends_with(CURRENCIES) || before == "usd";
    let bare = money.replace(['\'', '’', ','], "");
    let (bare, is_plural) = bare.strip_suffix('s').map_or((&*bare, false), |one| (one, true));
    // In `$1 million` and `5 %` it belongs to a number.
    if before.ends_with(|c: char| c.is_ascii_digit()) && !is_plural && !bare.starts_with("00") {
        let is_year = before.len() == 4 && before.starts_with(['1', '2']) && !before.contains(['.', ',']);
        is_year.then_some(())?;
    }
    let is_factor = is_plural || ["in", "x", "×"].contains(&before);
    Some(match bare {
        "%" | "percent" | "percentage" | "pct" => Unit::Percent,
        "cent" if before == "per" => Unit::Percent,
        "bp" => Unit::BasisPoints,
        "point" if before == "basis" => Unit::BasisPoints,
        "hundred" if is_factor => Unit::Hundreds,
        "00" if is_money || is_plural => Unit::Hundreds,
        "thousand" | "000" | "x1000" if before != "per" => Unit::Thousands,
        "1000" if is_factor => Unit::Thousands,
        "k" if is_money || is_alone => Unit::Thousands,
        "million" | "000000" if before != "per" => Unit::Millions,
        "m" | "mm" | "mn" | "mil" if is_money || is_alone => Unit::Millions,
        "billion" | "bn" => Unit::Billions,
        "b" if is_money => Unit::Billions,
        _ => return None,
    })
}

fn find(words: &[String], is_alone: bool) -> impl Iterator<Item = Option<Unit>> {
    let before = std::iter::once("").chain(words.iter().map(String::as_str));
    words.iter().zip(before).map(move |(word, before)| unit(word, before, is_alone))
}

/// The unit that a title, a heading or a note states among its words.
pub(crate) fn stated(text: &str) -> Option<Unit> {
    let last_bracket = text.rfind('(').map_or(text, |open| &text[open..]);
    let is_alone = is_only_unit(last_bracket);
    find(&words(text), false)
        .flatten()
        .next()
        .or_else(|| find(&words(last_bracket), is_alone).flatten().next())
}

/// Whether it says nothing but a unit or a currency: `%`, `($000)`, `in thousands of dollars`.
pub(super) fn is_only_unit(text: &str) -> bool {
    let words = words(text);
    let is_plain = |word: &str| {
        word.trim_matches(CURRENCIES).is_empty()
            || ["per", "basis"].contains(&word)
            || PLAIN.split(' ').any(|plain| plain == word)
    };
    let is_measure = |word: &String| word.contains(CURRENCIES) || ["usd", "dollars"].contains(&word.as_str());
    let is_bracketed = text.starts_with('(') && !words.is_empty();
    words.iter().zip(find(&words, true)).all(|(word, unit)| unit.is_some() || is_plain(word))
        && (is_bracketed || words.iter().any(is_measure) || find(&words, true).any(|unit| unit.is_some()))
}

impl Unit {
    /// Whether the exhibit itself says that the line is in this unit.
    pub(crate) fn is_own(self, model: &Model, line: LineId) -> bool {
        let (details, table) = (model[line].details(), model[line].table.map(|table| &model[table]));
        let around =
            table.iter().flat_map(|table| table.title.iter().chain(&table.subtitle).chain(&table.notes));
        // A page that speaks of percentages does not say so of each of its lines.
        let around = around.chain(&model.title).chain(&model.notes).filter(|_| self != Self::Percent);
        let texts = details.label.iter().chain(&details.note).chain(around).map(|text| text.as_str());
        texts
            .chain([model[line].id.as_str()])
            .chain(details.name.as_deref())
            .any(|text| stated(text) == Some(self))
    }

    pub(super) fn not_applied(self, text: &str) -> Diagnostic {
        let hint = match self {
            Self::Percent => "8.76 is not 8.76%: put the % in the figure's own cell, or write 0.0876",
            Self::BasisPoints => "write each as a decimal: 25 basis points are 0.0025",
            _ => {
                "write the figures in full; if the exhibit works in this unit, say so in its title or the line's label"
            }
        };
        Diagnostic::warning(format!(
            "the unit in `{}` is not applied: figures are read as they stand",
            abridged(text)
        ))
        .help(hint)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_told_from_a_number_that_has_one() {
        for (texts, expected) in [
            (
                "Premium ($000)|$000s|(000's omitted)|in $1,000s|x 1,000|Amounts in Thousands|$K|Paid (k)|£'000|premium_000|2023 ($000)",
                Some(Unit::Thousands),
            ),
            ("$M|Losses ($ mm)|USD millions|($000,000)|2023 $m", Some(Unit::Millions)),
            ("%|Loss Ratio (%)|in per cent|lr_pct|Ratio %", Some(Unit::Percent)),
            ("bps|basis points", Some(Unit::BasisPoints)),
            (
                "Limited to $1 million|$250,000 limit|up 5%|up 5 %|Exhibit M|Premium (b)|$1,000 deductible|Claims per thousand|$",
                None,
            ),
        ] {
            texts.split('|').for_each(|text| assert_eq!(stated(text), expected, "{text}"));
        }
    }
}

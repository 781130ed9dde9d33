//! The words of an exhibit, and how nearly some words of a filing say the same.

use std::cell::RefCell;

use foldhash::HashMap;

use crate::filing::text::{Kind, Token};

pub(in crate::filing) type WordId = u32;

const SMALL_WORDS: [&str; 12] = ["of", "the", "and", "to", "for", "in", "at", "a", "an", "by", "on", "as"];

/// A set of words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::filing) struct Words {
    /// Those that the exhibit has, sorted.
    pub(in crate::filing) known: Vec<WordId>,
    /// The others, sorted.
    pub(in crate::filing) unknown: Vec<String>,
}

impl Words {
    pub(in crate::filing) fn is_empty(&self) -> bool {
        self.known.is_empty() && self.unknown.is_empty()
    }

    pub(in crate::filing) fn has(&self, word: WordId) -> bool {
        self.known.binary_search(&word).is_ok()
    }

    pub(in crate::filing) fn and(&self, other: &Self) -> Self {
        let (known, unknown) =
            ([&self.known[..], &other.known].concat(), [&self.unknown[..], &other.unknown].concat());
        Self { known, unknown }.tidied()
    }

    fn tidied(mut self) -> Self {
        self.known.sort_unstable();
        self.known.dedup();
        self.unknown.sort_unstable();
        self.unknown.dedup();
        self
    }
}

/// A word in small Latin letters, whichever alphabet OCR took them from.
pub(in crate::filing) fn lowered(text: &str) -> String {
    const ALIKE: [(&str, &str); 2] = [("авекмнорстух", "abekmhopctyx"), ("αβεικνορτυχ", "abeiknoptyx")];
    let latin = |c: char| {
        let alike = ALIKE.iter().flat_map(|(other, latin)| other.chars().zip(latin.chars()));
        alike.take_while(|_| !c.is_ascii()).find(|(other, _)| *other == c).map_or(c, |(_, latin)| latin)
    };
    text.chars().flat_map(char::to_lowercase).map(latin).collect()
}

/// How a token is compared as a word, if it is one. Whole numbers and dates are.
pub(in crate::filing) fn spelling(token: &Token) -> Option<String> {
    match token.kind {
        Kind::Word => {
            let word = lowered(&token.text);
            let singular = word.strip_suffix("sses").map(|stem| format!("{stem}ss"));
            let singular = singular.or(word.strip_suffix("ies").map(|stem| format!("{stem}y")));
            let is_plural = word.len() > 3 && word.ends_with('s') && !word.ends_with("ss");
            Some(singular.unwrap_or_else(|| word[..word.len() - usize::from(is_plural)].to_owned()))
        }
        Kind::Figure(typed) if token.is_wordlike() => Some(typed.value.to_string()),
        _ => None,
    }
}

/// Whether `short` is `long` with letters left out, as Mfg is of Manufacturing.
pub(in crate::filing) fn abbreviates(short: &str, long: &str) -> bool {
    let mut rest = long.chars();
    short.len() >= 3
        && short.chars().next() == long.chars().next()
        && short.chars().all(|c| rest.any(|own| own == c))
}

/// Whether one word is a slip for the other.
pub(in crate::filing) fn is_misspelt(a: &str, b: &str) -> bool {
    let allowed = [5, 10].iter().filter(|&&length| a.len().min(b.len()) >= length).count();
    allowed > 0
        && a.len().abs_diff(b.len()) <= 1
        && ![a, b].iter().any(|word| word.contains(|c: char| c.is_ascii_digit()))
        && strsim::osa_distance(a, b) <= allowed
}

#[derive(Debug, Default)]
pub(in crate::filing) struct Vocabulary {
    ids: HashMap<String, WordId>,
    /// What each other word met so far was taken for.
    guesses: RefCell<HashMap<String, Option<WordId>>>,
}

impl Vocabulary {
    pub(super) fn learn(&mut self, tokens: &[Token]) -> Words {
        for word in tokens.iter().filter_map(spelling) {
            let next = self.ids.len() as WordId;
            self.ids.entry(word).or_insert(next);
        }
        self.words(tokens)
    }

    /// The exhibit's word that this is: itself, misspelt, shortened or with its first letter lost.
    pub(in crate::filing) fn id(&self, word: &str) -> Option<WordId> {
        if let Some(&id) = self.ids.get(word) {
            return Some(id);
        }
        if word.len() < 3
            || word.len() > 40
            || !word.chars().all(char::is_alphabetic)
            || SMALL_WORDS.contains(&word)
        {
            return None;
        }
        let only = |is_it: &dyn Fn(&str) -> bool| {
            let mut fitting = self.ids.iter().filter(|(own, _)| is_it(own)).map(|(_, &id)| id);
            fitting.next().filter(|_| fitting.next().is_none())
        };
        let is_cut = |own: &str| own.starts_with(word) || word.len() > 3 && own.get(1..) == Some(word);
        let has_no_vowel = !word[word.ceil_char_boundary(1)..].contains(['a', 'e', 'i', 'o', 'u']);
        *self.guesses.borrow_mut().entry(word.to_owned()).or_insert_with(|| {
            only(&|own| is_misspelt(word, own))
                .or_else(|| only(&is_cut))
                .or_else(|| only(&|own| has_no_vowel && abbreviates(word, own)))
        })
    }

    /// The words in order. One that a tab has cut in two is put together again.
    pub(in crate::filing) fn spellings(&self, tokens: &[Token]) -> Vec<(usize, String)> {
        let mut words: Vec<(usize, String)> = Vec::new();
        for (index, word) in
            tokens.iter().enumerate().filter_map(|(index, token)| Some((index, spelling(token)?)))
        {
            let cut =
                words.last_mut().filter(|(at, _)| at + 1 == index && tokens[*at].cell != tokens[index].cell);
            match cut {
                Some((_, start)) if self.ids.contains_key(&format!("{start}{word}")) => start.push_str(&word),
                _ => words.push((index, word)),
            }
        }
        if words.len() > 1 {
            words.retain(|(_, word)| !SMALL_WORDS.contains(&word.as_str()));
        }
        words
    }

    pub(in crate::filing) fn words(&self, tokens: &[Token]) -> Words {
        let mut words = Words::default();
        for (_, word) in self.spellings(tokens) {
            match self.id(&word) {
                Some(id) => words.known.push(id),
                None => words.unknown.push(word),
            }
        }
        words.tidied()
    }
}

/// How much each word tells some labels apart: the more of them have it, the less.
#[derive(Debug, Default)]
pub(in crate::filing) struct Weights(HashMap<WordId, f64>);

/// What a label and a filing's words have in common, and what each has alone.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::filing) struct Overlap {
    pub(in crate::filing) shared: f64,
    missing: f64,
    extra: f64,
}

impl Overlap {
    /// From 0 to 1.
    pub(in crate::filing) fn likeness(self) -> f64 {
        self.shared / (self.shared + 0.6 * self.missing + 0.4 * self.extra).max(f64::MIN_POSITIVE)
    }

    /// The share of the label that is there, whatever else is.
    pub(in crate::filing) fn presence(self) -> f64 {
        self.shared / (self.shared + self.missing).max(f64::MIN_POSITIVE)
    }
}

impl Weights {
    /// That of a word that none of the labels has.
    const FOREIGN: f64 = 0.7;

    pub(super) fn new<'w>(labels: impl Iterator<Item = &'w Words>) -> Self {
        let mut counts: HashMap<WordId, f64> = HashMap::default();
        for label in labels.collect::<foldhash::HashSet<_>>() {
            label.known.iter().for_each(|&word| *counts.entry(word).or_default() += 1.0);
        }
        Self(counts.into_iter().map(|(word, count)| (word, count.sqrt().recip().max(0.25))).collect())
    }

    /// The `optional` words count for nothing.
    pub(in crate::filing) fn overlap(&self, label: &Words, optional: &Words, found: &Words) -> Overlap {
        let weight = |word: &WordId| self.0.get(word).copied().unwrap_or(Self::FOREIGN);
        let shared: f64 = label.known.iter().filter(|&&word| found.has(word)).map(weight).sum();
        if shared <= 0.0 {
            return Overlap::default();
        }
        let extra = found.known.iter().filter(|&&word| !label.has(word) && !optional.has(word));
        Overlap {
            shared,
            missing: label.known.iter().filter(|&&word| !found.has(word)).map(weight).sum(),
            extra: extra.map(weight).sum::<f64>() + Self::FOREIGN * found.unknown.len() as f64,
        }
    }
}

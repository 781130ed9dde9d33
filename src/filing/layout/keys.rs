//! Keys as a filing prints them, and which of an exhibit's they are.

use foldhash::HashMap;

use super::words::{abbreviates, is_misspelt, lowered};
use crate::filing::text::{Kind, Token, YEARS, tokens_of};
use crate::model::{AxisId, Model};
use crate::source::marks;
use crate::value::Value;

/// A key in the form in which it is compared: `12 to 24` and `12-24` are the same, as are `10pt` and `10 Pt.`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::filing) struct Key(String);

impl Key {
    pub(in crate::filing) fn new(tokens: &[Token]) -> Self {
        let part = |token: &Token| match token.kind {
            Kind::Figure(typed) => Some(match typed.value {
                Value::Number(number) => number.normalize().to_string(),
                date => date.to_string(),
            }),
            Kind::Mark | Kind::Dash => None,
            Kind::Sign => token.is_sign("<>+≤≥").then(|| token.text.clone()),
            _ => Some(lowered(&token.text)).filter(|word| word != "to" || tokens.len() == 1),
        };
        Self(tokens.iter().filter_map(part).collect::<Vec<_>>().join(" "))
    }

    pub(in crate::filing) fn as_str(&self) -> &str {
        &self.0
    }

    pub(in crate::filing) fn whole(&self) -> Option<i64> {
        self.0.parse().ok()
    }

    pub(in crate::filing) fn is_year(&self) -> bool {
        self.whole().is_some_and(|year| YEARS.contains(&year))
    }

    /// The same text, as no axis's key.
    pub(in crate::filing) fn doubted(&self) -> Self {
        Self(format!("{}?", self.0))
    }

    pub(in crate::filing) fn is_doubted(&self) -> bool {
        self.0.ends_with('?')
    }

    fn is_words(&self) -> bool {
        !self.0.is_empty() && !self.0.contains(|c: char| c.is_ascii_digit())
    }
}

#[derive(Debug)]
pub(in crate::filing) struct Keys<'m> {
    model: &'m Model,
    /// By axis. A spelling that two keys share is neither's.
    spellings: Vec<(AxisId, HashMap<Key, Option<u32>>)>,
}

impl<'m> Keys<'m> {
    /// An axis with more keys than this is matched only as it is spelled.
    const FEW: usize = 200;

    pub(super) fn new(model: &'m Model) -> Self {
        let mut axes: Vec<_> = model.all_lines().flat_map(|line| model[line].shape.axes().to_vec()).collect();
        axes.extend(model.all_lines().filter_map(|line| Some(model.own_column(line)?.0)));
        axes.sort_unstable();
        axes.dedup();
        let spellings = |id: AxisId| {
            let axis = &model.frame[id];
            let mut all = HashMap::default();
            for form in 0..3 {
                let mut own: HashMap<Key, Option<u32>> = HashMap::default();
                for (key, name) in (0..).zip(axis.key_names()) {
                    let label = axis.key_label(key);
                    let text = [format!("{name} {label}"), name.to_owned(), label.to_owned()];
                    if form == 2 || name != label {
                        let spelled = Key::new(&tokens_of(&text[form]));
                        own.entry(spelled).and_modify(|shared| *shared = None).or_insert(Some(key));
                    }
                }
                all.extend(own);
            }
            all.remove(&Key::default());
            (id, all)
        };
        Self { model, spellings: axes.into_iter().map(spellings).collect() }
    }

    pub(in crate::filing) fn axes(&self) -> impl Iterator<Item = AxisId> {
        self.spellings.iter().map(|(axis, _)| *axis)
    }

    /// Whether some axis spells a key just so.
    pub(in crate::filing) fn is_spelled(&self, key: &Key) -> bool {
        self.spellings.iter().any(|(_, keys)| keys.contains_key(key))
    }

    /// Whether it is a key of an axis that is not one of years, as the class 2003 is.
    pub(in crate::filing) fn is_code(&self, key: &Key) -> bool {
        self.spellings.iter().filter(|(_, keys)| keys.contains_key(key)).any(|(axis, _)| {
            let axis = &self.model.frame[*axis];
            axis.plain_keys().any(|key| !Key(axis.key_name(key).to_owned()).is_year())
        })
    }

    pub(in crate::filing) fn is_known(&self, key: &Key) -> bool {
        self.axes().any(|axis| self.on(axis, key).is_some())
    }

    pub(in crate::filing) fn is_total(&self, key: &Key) -> bool {
        let is_own =
            |axis: AxisId| self.on(axis, key).is_some_and(|key| Some(key) == self.model.frame[axis].total());
        marks::is_total(key.as_str()) || self.axes().any(is_own)
    }

    /// The axis's key that is meant.
    pub(in crate::filing) fn on(&self, id: AxisId, key: &Key) -> Option<u32> {
        let (axis, spellings) =
            (&self.model.frame[id], &self.spellings.iter().find(|(own, _)| *own == id)?.1);
        if let Some(&found) = spellings.get(key) {
            return found;
        }
        let spelled = |text: &str| spellings.get(&Key(text.to_owned())).copied().flatten();
        if key.is_words() {
            let total = axis
                .total()
                .filter(|&total| marks::is_total(axis.key_name(total)) && marks::is_total(&key.0));
            let is_meant = |(own, _): &(&Key, &Option<u32>)| {
                let is_one_word = !own.0.contains(' ') && !key.0.contains(' ');
                let is_short = |short: &str, long: &str| short.len() <= 5 && abbreviates(short, long);
                own.is_words()
                    && (is_misspelt(&own.0, &key.0)
                        || is_one_word && (is_short(&own.0, &key.0) || is_short(&key.0, &own.0)))
            };
            let mut meant = spellings.iter().take_while(|_| spellings.len() <= Self::FEW).filter(is_meant);
            return total.or_else(|| *meant.next().filter(|_| meant.next().is_none())?.1);
        }
        let parts: Vec<_> = key.0.split(' ').collect();
        let (words, numbers): (Vec<&str>, Vec<&str>) =
            parts.iter().partition(|part| part.chars().all(char::is_alphabetic));
        let year_ending = |date: &str| spelled(date.strip_suffix("-12-31")?);
        // `5-Year Total` and `2020-2024 Total`, if that is the whole axis.
        let (plain, whole) = (axis.plain_keys(), |text: &str| text.parse::<usize>().ok());
        let total = axis.total().filter(|&total| {
            let name = lowered(axis.key_name(total));
            let is_named = words.contains(&name.as_str());
            let is_whole = match numbers[..] {
                [count] => is_named && words.len() == 2 && whole(count) == Some(plain.len()),
                [first, last] if plain.len() > 2 && words.len() == usize::from(is_named) => {
                    (spelled(first), spelled(last)) == (plain.clone().next(), plain.clone().last())
                }
                _ => false,
            };
            is_whole && words.iter().all(|word| *word == name || word.starts_with('y'))
        });
        match numbers[..] {
            _ if total.is_some() => total,
            [last] if words.is_empty() => year_ending(last),
            [first, last] if words.is_empty() && first.ends_with("-01-01") => {
                year_ending(last).filter(|_| first.strip_suffix("-01-01") == last.strip_suffix("-12-31"))
            }
            // `12-24` is the age 12, where the next is 24, and `2022-23` is the year 2022.
            [first, last] if words.is_empty() => {
                let own = spelled(first)?;
                let value = |key: u32| axis.key_value(key)?.as_integer();
                let step = value(1)?.checked_sub(value(0)?)?;
                let next = value(own + 1).or(value(own)?.checked_add(step));
                let (next, last) = (next?, last.parse::<i64>().ok()?);
                (next == last || Key(first.to_owned()).is_year() && next % 100 == last).then_some(own)
            }
            // `PY 2020`, `12 Months`, `3 Point`.
            [number] if (1..=2).contains(&words.len()) => {
                let own = spelled(number)?;
                let about = lowered(&format!("{} {} {}", axis.name, axis.heading(), axis.key_label(own)));
                let initials: String =
                    lowered(axis.heading()).split(' ').filter_map(|word| word.chars().next()).collect();
                let is_about = |word: &&str| {
                    let fits = |own: &str| {
                        own.starts_with(word) && word.len() > 1
                            || word.strip_suffix('s') == Some(own)
                            || abbreviates(word, own)
                    };
                    *word == initials || about.split([' ', '_']).any(fits)
                };
                words.iter().all(is_about).then_some(own)
            }
            _ => None,
        }
    }
}

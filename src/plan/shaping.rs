//! The functions that pick, number or shift a series while the plan is made, and leave no call behind.

use super::bind::{Binder, Bound};
use super::calls::numbered;
use super::{Series, Term};
use crate::functions::Shaping;
use crate::model::{Reach, Symbol};
use crate::source::Extent;
use crate::syntax::Call;

impl Series {
    fn keep(mut self, places: std::ops::Range<usize>) -> Self {
        (self.keys, self.points) =
            (self.keys.drain(places.clone()).collect(), self.points.drain(places).collect());
        self
    }
}

impl Binder<'_> {
    pub(super) fn shape(&self, shaping: Shaping, call: &Call, extent: Extent, reach: Reach) -> Bound {
        let (frame, argument) = (&self.model.frame, &call.arguments[0]);
        let series = || match argument.bare_name().and_then(|name| frame.symbols.get(name)) {
            Some(Symbol::Axis(axis)) if matches!(shaping, Shaping::Position | Shaping::Keys) => Ok(Series {
                axis: Some(*axis),
                keys: frame[*axis].plain_keys().collect(),
                ..Series::default()
            }),
            _ => self.untrimmed(self.bind(argument, Reach::Whole)?),
        };
        let count = |most: Option<usize>| {
            call.arguments.get(1).map(|count| frame.count(self.text, count, &self.at, most)).transpose()
        };
        match shaping {
            Shaping::Next | Shaping::Previous => self.neighbour(shaping, call, extent, reach),
            Shaping::Last | Shaping::Latest => {
                let series = series()?;
                let length = series.keys.len();
                match count((shaping == Shaping::Last).then_some(length))? {
                    Some(count) => Ok(series.keep(length.saturating_sub(count)..length).into_term(extent)),
                    None => {
                        let last = series
                            .points
                            .last()
                            .ok_or_else(|| self.text.error(extent, "this series has no points here"))?;
                        Ok(Term { extent, ..last.clone() })
                    }
                }
            }
            Shaping::ExcludeHighLow => {
                let series = series()?;
                match count(None)? {
                    Some(least) if series.keys.len() < least.max(3) => Ok(series.into_term(argument.extent)),
                    None if series.keys.len() < 3 => {
                        let error = self
                            .text
                            .error(extent, "without its highest and lowest, this series has no points left");
                        Err(error
                            .help("to keep a short series whole, write exclude_high_low(series, 3)")
                            .into())
                    }
                    _ => Ok(Series { drops_extremes: true, ..series }.into_term(argument.extent)),
                }
            }
            Shaping::SoFar | Shaping::Onward => {
                let series = series()?;
                let current = series
                    .axis
                    .and_then(|axis| self.at.get(axis).filter(|&key| frame[axis].total() != Some(key)));
                let current = current.ok_or_else(|| {
                    let message = format!(
                        "`{}` goes by the current key, but this figure has none on the series' axis",
                        call.name
                    );
                    self.text
                        .error(extent, message)
                        .help("write the keys on the left side, as in `line[year] = ...`")
                })?;
                let places = match shaping {
                    Shaping::SoFar => 0..series.keys.partition_point(|&key| key <= current),
                    _ => series.keys.partition_point(|&key| key < current)..series.keys.len(),
                };
                Ok(series.keep(places).into_term(extent))
            }
            Shaping::Position => self.at_current_key(numbered(&series()?, 1.., extent), extent, reach),
            Shaping::Keys => {
                let series = series()?;
                let numbers = match series.axis {
                    Some(axis) => self.key_values(axis, series.keys, extent)?,
                    None => numbered(&series, series.keys.iter().map(|&key| i64::from(key) + 1), extent),
                };
                self.at_current_key(numbers, extent, reach)
            }
        }
    }

    fn at_current_key(&self, numbers: Series, extent: Extent, reach: Reach) -> Bound {
        let Some(current) =
            numbers.axis.and_then(|axis| self.at.get(axis)).filter(|_| reach == Reach::Current)
        else {
            return Ok(numbers.into_term(extent));
        };
        let index = numbers.keys.iter().position(|&key| key == current).ok_or_else(|| {
            self.text
                .error(extent, "the current key is not among this series' keys")
                .help("narrow the keys on the left side")
        })?;
        Ok(numbers.points[index].clone())
    }

    fn neighbour(&self, way: Shaping, call: &Call, extent: Extent, reach: Reach) -> Bound {
        let axis = self.inference().stepped_axis(call)?;
        let (own, word) = (&self.model.frame[axis], if way == Shaping::Next { "after" } else { "before" });
        let key = self.at.get(axis).ok_or_else(|| {
            let message =
                format!("`{}` steps from the current {1}, but this figure has no {1}", call.name, own.name);
            self.text
                .error(extent, message)
                .help("give the ratio or the difference a line of its own, and use that")
        })?;
        let beside = if way == Shaping::Next { Some(key + 1) } else { key.checked_sub(1) };
        let beside = beside
            .filter(|beside| own.plain_keys().contains(beside) && own.plain_keys().contains(&key))
            .ok_or_else(|| {
                let message = format!("there is no {} {word} {}", own.name, own.key_name(key));
                self.text
                    .error(extent, message)
                    .help("leave the keys off the left side, and the line has those that it can")
            })?;
        // The groups of the key that is left behind go with it.
        let is_kept = |(other, _): &(_, u32)| {
            self.model.frame[*other].groups.as_ref().is_none_or(|groups| groups.axis != axis)
        };
        let at: crate::model::Position = self.at.with(axis, beside).iter().filter(is_kept).collect();
        let term = self.bind_at(at, &call.arguments[0], reach)?;
        Ok(if term.as_cell().is_some() { Term { extent, ..term } } else { term })
    }
}

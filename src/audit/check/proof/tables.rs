//! The functions that go by steps or by a table, spelled out for quantities.

use std::cmp::Ordering;

use super::quantity::{Quantity, Spread, distance};
use super::sketch::Site;
use super::stair::Stair;
use super::walk::Walk;
use crate::functions::Premium;
use crate::plan::Term;
use crate::value::Operator::{Add, Divide, Multiply, Subtract};
use crate::value::rounding::Direction;
use crate::value::{Reckoned, Value};

impl Walk<'_> {
    pub(super) fn floor(&mut self, term: &Term, number: Quantity, is_settled: &mut bool) -> Option<Quantity> {
        let zero = Value::from(0).into();
        let is_negative =
            self.passes(Site::of(term, [0, 1]), [&number, &zero], Ordering::Less, is_settled)?;
        let direction = if is_negative { Direction::AwayFromZero } else { Direction::TowardZero };
        self.climb(Site::of(term, [1, usize::from(is_negative)]), Stair::Round(0, direction), number, &[])
    }

    /// The last of the rows whose key the value likely reaches. Digits that put it below the first, or put
    /// the keys out of order, give no result at all, so they need no thought.
    fn row_reached(
        &mut self,
        term: &Term,
        value: &Quantity,
        rows: &[Vec<Quantity>],
        is_settled: &mut bool,
    ) -> Option<usize> {
        let (mut low, mut high) = (1, rows.len());
        while low < high {
            let half = low.midpoint(high);
            match self.passes(
                Site::of(term, [half, 0]),
                [value, &rows[half][0]],
                Ordering::Less,
                is_settled,
            )? {
                true => high = half,
                false => low = half + 1,
            }
        }
        Some(low - 1)
    }

    /// Each row is a key and its result.
    pub(super) fn lookup(
        &mut self,
        term: &Term,
        value: &Quantity,
        rows: &[Vec<Quantity>],
        is_settled: &mut bool,
    ) -> Option<Quantity> {
        Some(rows.get(self.row_reached(term, value, rows, is_settled)?)?[1].clone())
    }

    pub(super) fn interpolate(
        &mut self,
        term: &Term,
        value: &Quantity,
        rows: &[Vec<Quantity>],
        is_settled: &mut bool,
    ) -> Option<Quantity> {
        let row = self.row_reached(term, value, rows.split_last()?.1, is_settled)?;
        let [from, to, ..] = &rows[row..] else { return Some(rows[row][1].clone()) };
        let mut gap = |a: &Quantity, b| Some(self.sketch.tidy(a.apply(Subtract, b)?));
        let (along, run, rise) = (gap(value, &from[0])?, gap(&to[0], &from[0])?, gap(&to[1], &from[1])?);
        let share = self.sketch.tidy(along.apply(Divide, &run)?);
        from[1].apply(Add, &share.apply(Multiply, &rise)?)
    }

    /// Each row is a change and its date. `period` is from, to and any term. Nothing, if hidden digits move a date.
    pub(super) fn rate_level(
        &mut self,
        mut rows: Vec<Vec<Quantity>>,
        period: &[Quantity],
    ) -> Option<Quantity> {
        let date = |date: &Quantity| date.at.date().ok().filter(|_| date.is_fixed());
        let (from, to) = (date(period.first()?)?, date(period.get(1)?)?);
        rows.sort_by_key(|row| row[1].at);
        let one = Quantity::from(Value::from(1));
        let (mut level, mut parts) = (one.clone(), vec![one.clone()]);
        for row in rows {
            let share = |term: Option<Value>| {
                let term = term.map(|term| Reckoned::presumed(term).number()).transpose().ok()?;
                Some(
                    Reckoned::from(Premium::new(from, to, term).ok()?.share_since(date(&row[1])?).ok()?)
                        .value(),
                )
            };
            let at = share(period.get(2).map(|term| term.at))?;
            // The longer the term, the less of a period's premium is written after any date.
            let spread = match period.get(2).filter(|term| !term.is_fixed()) {
                Some(term) => Spread::around(
                    term.ends()?
                        .map(|end| share(Some(end)).and_then(|end| distance(at, end)).unwrap_or(f64::NAN)),
                ),
                None => Spread::NONE,
            };
            parts.push(
                self.sketch
                    .tidy(level.apply(Multiply, &row[0])?)
                    .apply(Multiply, &Quantity::within(at, spread))?,
            );
            level = self.sketch.tidy(level.apply(Multiply, &one.apply(Add, &row[0])?)?);
        }
        Quantity::sum(&parts)
    }
}

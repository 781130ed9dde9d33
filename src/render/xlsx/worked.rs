//! The functions that read a table: look-ups, and the interpolation and rate levels that Excel lacks.

use super::Writer;
use super::addresses::{Stretch, Way};
use super::binary::{Drift, Spelled, Stake};
use super::formula::{Site, Taken};
use super::series::{Arguments, Range, way_for};
use super::workings::Working;
use crate::functions::{Premium, in_months};
use crate::plan::{Applied, Term};
use crate::value::Operator::{Add, Divide, Multiply, Subtract};
use crate::value::{Fault, Number, Reckoned, Value};

/// A date as months from the start of 2000, as [`in_months`] has it.
fn months(date: &str) -> String {
    format!("12*(YEAR({date})-2000)+MONTH({date})-1+(DAY({date})-1)/DAY(EOMONTH({date},0))")
}

fn shown(number: Result<Number, Fault>) -> Option<Value> {
    number.ok().map(|number| Reckoned::from(number).value())
}

impl Writer<'_> {
    fn nth(&self, range: &Range, index: usize, sheet: usize) -> Spelled {
        Spelled::operand(self.addresses.name(range.stretch.nth(index), Some(sheet)), range.points[index])
    }

    /// A table that many cells look in is spelled once.
    pub(super) fn lookup(&mut self, call: &Applied, site: Site<'_>) -> Option<Spelled> {
        const REMEMBERED: usize = 16;
        let place = |index: usize| call.arguments[index].points().as_ptr().addr();
        let table = [place(1), place(2), site.sheet];
        let value = self.point(&call.arguments[0], Taken::Compared, site)?;
        if !self.known.lookups.contains_key(&table) {
            let arguments = self.side_by_side(call, site)?;
            if self.known.lookups.len() >= REMEMBERED {
                self.known.lookups.clear();
            }
            self.known.lookups.insert(table, arguments);
        }
        let Arguments { texts, drifts } = &self.known.lookups[&table];
        let text = format!("LOOKUP({},{},{})", value.text, texts[1], texts[2]);
        Some(Spelled::operand(text, value.drift.looked_up(&drifts[1], &drifts[2])))
    }

    /// The y of the row at or before the value, plus the slope from there times the rest of the way.
    pub(super) fn interpolation(&mut self, call: &Applied, site: Site<'_>) -> Option<Spelled> {
        let exact = self.value(&call.arguments[0], site)?;
        let value = exact.decisive();
        let (xs, ys) = (self.argument_range(call, 1, site)?, self.argument_range(call, 2, site)?);
        let way = if xs.stretch.runs_down() { Way::Down } else { way_for(xs.points.len()) };
        let (there, rows) = (self.workings.sheet(way), xs.points.len());
        let step = |range: &Range, row: usize| {
            self.nth(range, row + 1, there).apply(Subtract, &self.nth(range, row, there))
        };
        let slope = |row: usize| {
            step(&ys, row).number(Stake::Nothing).apply(Divide, &step(&xs, row).number(Stake::Nothing))
        };
        let slopes: Vec<_> = (0..rows - 1).map(slope).chain([Spelled::constant(0.into())]).collect();
        let cells =
            slopes.iter().map(|slope| (slope.text.clone(), slope.drift.value.map(Reckoned::value))).collect();
        let stretch = self.lane(site, "the slope from each row to the next", cells, way)?;
        let slopes = Range { stretch, points: slopes.into_iter().map(|slope| slope.drift).collect() };
        let keys = xs.stretch.name(&self.addresses, site.sheet);
        let looked_up = |results: &Range| {
            let text = format!(
                "LOOKUP({},{keys},{})",
                value.text,
                results.stretch.name(&self.addresses, site.sheet)
            );
            Spelled::operand(text, value.drift.looked_up(&xs.points, &results.points))
        };
        let rise = exact.apply(Subtract, &looked_up(&xs)).apply(Multiply, &looked_up(&slopes));
        let Spelled { text, drift, .. } = looked_up(&ys).apply(Add, &rise);
        Some(Spelled::operand(format!("IF({}>MAX({keys}),NA(),{text})", value.text), drift))
    }

    /// 1 plus each change's rise times its share of the premium. The changes are put in order of date by
    /// formulas, so that a date can be edited.
    pub(super) fn rate_level(&mut self, term: &Term, call: &Applied, site: Site<'_>) -> Option<Spelled> {
        let (changes, dates) = (self.argument_range(call, 0, site)?, self.argument_range(call, 1, site)?);
        // Each figure has a lane, and the lanes follow one another as the figures do.
        let heading =
            site.figure.and_then(|figure| self.addresses.headings.of(self.addresses[figure]).next());
        let count = dates.points.len();
        let way = if heading.is_some_and(|heading| heading.way == Way::Across) {
            Way::Down
        } else {
            way_for(count)
        };
        let here = self.workings.sheet(way);
        let day = |index: usize| dates.points[index].value.ok_or(Fault::NoValues)?.date();
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by_key(|&index| day(index).ok());
        let lane = |writer: &mut Self, what: &str, cell: &dyn Fn(&Self, usize) -> Working| {
            let cells = (0..count).map(|index| cell(writer, index)).collect();
            writer.lane(site, what, cells, way)
        };
        let at =
            |writer: &Self, lane: Stretch, index: usize| writer.addresses.name(lane.nth(index), Some(here));
        let whole = |writer: &Self, lane: Stretch| lane.name(&writer.addresses, here);
        let so_far = |writer: &Self, lane: Stretch, index: usize| {
            whole(writer, Stretch { last: lane.nth(index), ..lane })
        };

        let ranks = lane(self, "each rate change's place in order of date", &|writer, index| {
            let own = at(writer, dates.stretch, index);
            let formula = format!(
                "SUMPRODUCT(--({}<{own}))+SUMPRODUCT(--({}={own}))",
                whole(writer, dates.stretch),
                so_far(writer, dates.stretch, index)
            );
            (formula, order.iter().position(|&own| own == index).map(|place| (place as i64 + 1).into()))
        })?;
        let in_order = |writer: &Self, of: Stretch, place: usize| {
            format!("INDEX({},MATCH({},{},0))", whole(writer, of), place + 1, whole(writer, ranks))
        };
        let days = lane(self, "the dates in order", &|writer, place| {
            (in_order(writer, dates.stretch, place), day(order[place]).ok().map(Value::Date))
        })?;
        let starts = lane(self, "those dates in months from 2000", &|writer, place| {
            (months(&at(writer, days, place)), shown(day(order[place]).and_then(in_months)))
        })?;
        let factor = |place: usize| {
            changes.points[order[place]].value.ok_or(Fault::NoValues)?.number()?.plus(Number::ONE)
        };
        let factors = lane(self, "1 plus each change, in order", &|writer, place| {
            (format!("1+{}", in_order(writer, changes.stretch, place)), shown(factor(place)))
        })?;
        let rises = lane(self, "what each change adds to the rate level", &|writer, place| {
            let before = (0..place).try_fold(Number::ONE, |level, earlier| level.times(factor(earlier)?));
            let own = at(writer, factors, place);
            let formula = format!("PRODUCT({})/{own}*({own}-1)", so_far(writer, factors, place));
            (formula, shown(before.and_then(|level| level.times(factor(place)?.minus(Number::ONE)?))))
        })?;

        let there = Site { sheet: here, ..site };
        let given = call.arguments[2..]
            .iter()
            .map(|argument| self.value(argument, there))
            .collect::<Option<Vec<_>>>()?;
        let value = |index: usize| given.get(index).and_then(|own| own.drift.value).ok_or(Fault::NoValues);
        let end = |index: usize| {
            (months(&given[index].text), shown(value(index).and_then(Reckoned::date).and_then(in_months)))
        };
        let term_months = given.get(2).map(|own| (own.text.clone(), own.drift.value.map(Reckoned::value)));
        let mut cells: Vec<_> = [end(0), end(1)].into_iter().chain(term_months).collect();
        let premium =
            || Premium::new(value(0)?.date()?, value(1)?.date()?, value(2).and_then(Reckoned::number).ok());
        let own = self.workings.next_lane(way, given.len() + count);
        let [from, to, length] = [0, 1, 2].map(|index| at(self, own, index));
        cells.extend((0..count).map(|place| {
            let start = at(self, starts, place);
            let earned = |end: &str| {
                format!("MEDIAN(0,{end}-{start},{length})^2/(2*{length})+MAX({end}-{start}-{length},0)")
            };
            let formula = match given.len() {
                2 => format!("MEDIAN(0,({to}-{start})/({to}-{from}),1)"),
                _ => format!("({}-({}))/({to}-{from})", earned(&to), earned(&from)),
            };
            (formula, shown(premium().and_then(|premium| premium.share_since(day(order[place])?))))
        }));
        let period = if given.len() == 2 { "from and to" } else { "from, to and the term" };
        let what = format!("{period} in months; then the share of the premium written after each change");
        let shares = Stretch { first: own.nth(given.len()), ..self.lane(site, &what, cells, way)? };

        // The months are the largest figures on the way, and the period's length divides their error.
        let size =
            |month: Result<Number, Fault>| shown(month).map_or(0.0, |month| super::number(month).abs());
        let ends = [0, 1].map(|index| value(index).and_then(Reckoned::date).and_then(in_months));
        let largest =
            (0..count).map(|index| day(index).and_then(in_months)).chain(ends).map(size).fold(0.0, f64::max);
        let length = size(ends[1].and_then(|to| to.minus(ends[0]?))).max(0.03);
        let parts: Vec<_> = changes
            .points
            .iter()
            .chain(&dates.points)
            .copied()
            .chain(given.iter().map(|own| own.drift))
            .collect();
        let drift = Drift::worked(
            self.results.term(term).map(Reckoned::presumed),
            4.0 * (count as f64 + 2.0 * largest / length),
            &parts,
        );
        let [rises, shares] = [rises, shares].map(|lane| lane.name(&self.addresses, site.sheet));
        let sum = Spelled::operand(format!("SUMPRODUCT({rises},{shares})"), drift);
        Some(Spelled::constant(1.into()).apply(Add, &sum).with_drift(drift))
    }
}

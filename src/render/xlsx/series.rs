//! Series as Excel ranges. One that is no unbroken range of the pages is laid out in a row of the
//! Workings sheet, so that no array formula is needed and a reader can see which points a fit takes.

use super::Writer;
use super::addresses::{Address, Stretch};
use super::binary::{Drift, Spelled, Stake, Ties, constant};
use super::formula::{MOST_ARGUMENTS, Site, Taken};
use crate::functions::{Excel, Parameter, high_and_low};
use crate::plan::{Applied, Term, TermKind};
use crate::value::arithmetic::from_float;
use crate::value::{Precedence, Reckoned, Value};

/// A series that stands in cells.
struct Range {
    stretch: Stretch,
    points: Vec<Drift>,
}

/// The positions that are left when the highest and lowest points go.
struct Kept {
    /// The cells that hold them.
    row: Stretch,
    /// With the present figures, from 0.
    now: Vec<usize>,
    follows: bool,
}

/// A call's arguments in Excel's language.
#[derive(Default)]
pub(super) struct Arguments {
    pub(super) texts: Vec<String>,
    /// For each of the engine's arguments, that of each point.
    pub(super) drifts: Vec<Vec<Drift>>,
}

fn value(point: &Drift) -> Option<Value> {
    point.value.map(Reckoned::value)
}

fn drops_extremes(argument: &Term) -> bool {
    argument.as_series().is_some_and(|series| series.drops_extremes)
}

impl Writer<'_> {
    /// The range that the points are, if they stand in one on a page and need no guard.
    fn on_page(&self, points: &[Term], taken: Taken) -> Option<Range> {
        let place = |point: &Term| {
            let cell = point.as_cell()?;
            let drift = self.as_it_stands(cell).filter(|drift| taken == Taken::AsItIs || drift.is_clean())?;
            Some((self.addresses[cell], drift))
        };
        let (addresses, points): (Vec<_>, _) = points.iter().map(place).collect::<Option<_>>()?;
        let steps = |next: fn(Address) -> Address| addresses.windows(2).all(|pair| next(pair[0]) == pair[1]);
        let is_unbroken = steps(|at| Address { row: at.row + 1, ..at })
            || steps(|at| Address { column: at.column.wrapping_add(1), ..at });
        let stretch = Stretch { first: *addresses.first()?, last: *addresses.last()? };
        is_unbroken.then_some(Range { stretch, points })
    }

    fn laid_out(&mut self, points: &[Term], taken: Taken, site: Site<'_>) -> Option<Range> {
        let there = Site { sheet: self.addresses.workings(), ..site };
        let cell = |point: &Term| {
            let Spelled { text, drift, .. } = self.point(point, taken, there)?.number(Stake::Nothing);
            Some(((text, value(&drift)), drift))
        };
        let (cells, points) = points.iter().map(cell).collect::<Option<_>>()?;
        Some(Range { stretch: self.working_row(site, "a series", cells)?, points })
    }

    fn range(&mut self, points: &[Term], taken: Taken, site: Site<'_>) -> Option<Range> {
        self.on_page(points, taken).or_else(|| self.laid_out(points, taken, site))
    }

    /// A row of 1 for each point that ties for the highest, -1 for the lowest, and 0 for the rest.
    fn ranked(
        &mut self,
        series: &Range,
        extremes: [usize; 2],
        tolerance: (String, f64),
        site: Site<'_>,
    ) -> Option<Stretch> {
        let here = self.addresses.workings();
        let cell = (tolerance.0, from_float(tolerance.1).ok().map(Value::from));
        let tolerance = self.working_row(site, "how near points must be to tie", vec![cell])?.first;
        let (range, tolerance) =
            (series.stretch.name(&self.addresses, here), self.addresses.name(tolerance, Some(here)));
        let rank = |(index, point): (usize, &Drift)| {
            let own = self.addresses.name(series.stretch.nth(index), Some(here));
            let ties = |end: usize| {
                point
                    .value
                    .zip(series.points[end].value)
                    .is_some_and(|(a, b)| a.compare(b).is_ok_and(|order| order.is_eq()))
            };
            let rank = if ties(extremes[0]) { 1 } else { -i64::from(ties(extremes[1])) };
            let formula =
                format!("IF(MAX({range})-{own}<={tolerance},1,IF({own}-MIN({range})<={tolerance},-1,0))");
            (formula, Some(rank.into()))
        };
        let cells = series.points.iter().enumerate().map(rank).collect();
        self.working_row(site, "1 for the highest, -1 for the lowest", cells)
    }

    fn kept_positions(&mut self, series: &Range, site: Site<'_>) -> Option<Kept> {
        let here = self.addresses.workings();
        let extremes = high_and_low(&series.points.iter().map(|point| point.value).collect::<Vec<_>>())?;
        let ties = Ties::among(&series.points, extremes, &series.stretch.name(&self.addresses, here));
        let ranks = match ties.tolerance {
            Some(tolerance) => self.ranked(series, extremes, tolerance, site)?,
            None => series.stretch,
        };
        let range = ranks.name(&self.addresses, here);
        let position = |index: usize| Some(Value::from(index as i64 + 1));
        // MATCH finds the earliest of equal points, which is the one that the engine drops.
        let (high, low) = (
            format!("MATCH(MAX({range}),{range},0)"),
            format!("IF(MIN({range})=MAX({range}),2,MATCH(MIN({range}),{range},0))"),
        );
        let dropped = self
            .working_row(
                site,
                "positions of the highest and the lowest",
                vec![(high, position(extremes[0])), (low, position(extremes[1]))],
            )?
            .name(&self.addresses, here);
        let kept: Vec<_> = (0..series.points.len()).filter(|index| !extremes.contains(index)).collect();
        let cell = |(nth, &index): (usize, &usize)| {
            (
                format!("{nth}+IF({nth}>=MIN({dropped}),1,0)+IF({}>=MAX({dropped}),1,0)", nth + 1),
                position(index),
            )
        };
        let row = self.working_row(site, "positions kept", (1..).zip(&kept).map(cell).collect())?;
        Some(Kept { row, now: kept, follows: ties.follows })
    }

    /// A row of the points that are kept. The range still tells of all of them.
    fn only(&mut self, kept: &Kept, series: Range, site: Site<'_>) -> Option<Range> {
        let here = self.addresses.workings();
        let range = series.stretch.name(&self.addresses, here);
        let cell = |(nth, &index): (usize, &usize)| {
            let position = self.addresses.name(kept.row.nth(nth), Some(here));
            (format!("INDEX({range},{position})"), series.points.get(index).and_then(value))
        };
        let cells = kept.now.iter().enumerate().map(cell).collect();
        let points = series.points.iter().map(|point| point.doubted_unless(kept.follows)).collect();
        Some(Range { stretch: self.working_row(site, "points kept", cells)?, points })
    }

    /// The arguments of SUM and its kin, which take ranges and values in any mix.
    pub(super) fn pooled(&mut self, call: &Applied, site: Site<'_>) -> Option<Arguments> {
        let has_room =
            call.arguments.iter().map(|argument| argument.points().len()).sum::<usize>() <= MOST_ARGUMENTS;
        let (taken, mut arguments) = (Taken::by(call, 0), Arguments::default());
        for argument in &call.arguments {
            let points = argument.points();
            let range = match argument.as_series() {
                Some(series) if series.drops_extremes => {
                    // The points are ranked as numbers, even if the function takes them as tests.
                    let taken = if taken == Taken::AsCondition { Taken::Compared } else { taken };
                    let series = self.range(points, taken, site)?;
                    let kept = self.kept_positions(&series, site)?;
                    Some(self.only(&kept, series, site)?)
                }
                Some(_) if has_room => self.on_page(points, taken),
                Some(_) => Some(self.range(points, taken, site)?),
                None => None,
            };
            let (texts, drifts): (Vec<_>, _) = match range {
                Some(range) => (vec![range.stretch.name(&self.addresses, site.sheet)], range.points),
                None => points
                    .iter()
                    .map(|point| self.point(point, taken, site).map(|point| (point.text, point.drift)))
                    .collect::<Option<_>>()?,
            };
            arguments.texts.extend(texts);
            arguments.drifts.push(drifts);
        }
        Some(arguments)
    }

    /// The arguments of a function whose series go point for point, and so must all run the same way.
    pub(super) fn side_by_side(&mut self, call: &Applied, site: Site<'_>) -> Option<Arguments> {
        let is_series = |index: usize| {
            !matches!(call.function.parameter(index), Parameter::Value(_) | Parameter::Count(_))
        };
        let all = || call.arguments.iter().enumerate();
        let mut trimmed = all().filter(|(_, argument)| drops_extremes(argument));
        let (kept, mut ranked) = match (trimmed.next(), trimmed.next()) {
            (Some((index, series)), None) => {
                let series = self.range(series.points(), Taken::by(call, index), site)?;
                (Some(self.kept_positions(&series, site)?), Some(series))
            }
            (None, _) => (None, None),
            _ => return None,
        };
        let all_run_down = all().filter(|(index, _)| is_series(*index)).all(|(index, argument)| {
            let on_page = self.on_page(argument.points(), Taken::by(call, index));
            array(argument.points(), ";").is_some() || on_page.is_some_and(|range| range.stretch.runs_down())
        });
        let is_pattern = matches!(call.function.excel, Excel::Spelled(_));
        let argument = |(index, argument): (usize, &Term)| {
            let (points, taken) = (argument.points(), Taken::by(call, index));
            let range = match (&kept, array(points, if all_run_down { ";" } else { "," })) {
                _ if !is_series(index) => {
                    let own = self.point(argument, taken, site)?;
                    return Some((
                        if is_pattern { own.beside(Precedence::Power) } else { own.text },
                        vec![own.drift],
                    ));
                }
                (Some(kept), _) => {
                    let series = ranked
                        .take_if(|_| drops_extremes(argument))
                        .or_else(|| self.range(points, taken, site))?;
                    self.only(kept, series, site)?
                }
                (None, Some(array)) => return Some(array),
                (None, None) => self
                    .on_page(points, taken)
                    .filter(|range| range.stretch.runs_down() == all_run_down)
                    .or_else(|| self.laid_out(points, taken, site))?,
            };
            Some((range.stretch.name(&self.addresses, site.sheet), range.points))
        };
        let (texts, drifts) = all().map(argument).collect::<Option<_>>()?;
        Some(Arguments { texts, drifts })
    }
}

/// `{1,2,3}`, if the points are a few plain numbers.
fn array(points: &[Term], separator: &str) -> Option<(String, Vec<Drift>)> {
    let number = |point: &Term| match point.kind {
        TermKind::Literal(value @ Value::Number(_)) | TermKind::Key(value @ Value::Number(_)) => {
            Some((constant(value).replace(['(', ')'], ""), Spelled::constant(value).drift))
        }
        _ => None,
    };
    let (numbers, drifts): (Vec<_>, _) =
        Some(points).filter(|points| points.len() <= 100)?.iter().map(number).collect::<Option<_>>()?;
    Some((format!("{{{}}}", numbers.join(separator)), drifts))
}

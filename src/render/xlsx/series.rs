//! Series as Excel ranges. One that is no unbroken range of the pages is laid out among the
//! workings, so that no array formula is needed and a reader can see which points a fit takes.

use super::Writer;
use super::addresses::{Stretch, Way};
use super::binary::{Drift, Spelled, Stake, Ties, constant};
use super::formula::{MOST_ARGUMENTS, Site, Taken};
use super::workings::WIDEST;
use crate::functions::{Excel, Parameter, high_and_low};
use crate::plan::{Applied, Term, TermKind};
use crate::value::arithmetic::from_float;
use crate::value::{Precedence, Reckoned, Value};

/// More points than this are not written out one by one.
const MOST_LISTED: usize = 12;

/// A series that stands in cells.
pub(super) struct Range {
    pub(super) stretch: Stretch,
    pub(super) points: Vec<Drift>,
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

/// The way in which so many points are laid out.
pub(super) fn way_for(points: usize) -> Way {
    if points > WIDEST { Way::Down } else { Way::Across }
}

fn drops_extremes(argument: &Term) -> bool {
    argument.as_series().is_some_and(|series| series.drops_extremes)
}

impl Writer<'_> {
    /// The range that the points are, if they stand in one on a page and need no guard.
    pub(super) fn on_page(&self, points: &[Term], taken: Taken) -> Option<Range> {
        let place = |point: &Term| {
            let cell = point.as_cell()?;
            let drift = self.as_it_stands(cell).filter(|drift| taken == Taken::AsItIs || drift.is_clean())?;
            Some((self.addresses[cell], drift))
        };
        let (addresses, points): (Vec<_>, _) = points.iter().map(place).collect::<Option<_>>()?;
        Some(Range { stretch: Stretch::of(&addresses)?, points })
    }

    fn laid_out(&mut self, points: &[Term], taken: Taken, site: Site<'_>) -> Option<Range> {
        let way = way_for(points.len());
        let there = Site { sheet: self.workings.sheet(way), is_point: true, ..site };
        let cell = |point: &Term| {
            let Spelled { text, drift, .. } = self.point(point, taken, there)?.number(Stake::Nothing);
            Some(((text, value(&drift)), drift))
        };
        let (cells, points) = points.iter().map(cell).collect::<Option<_>>()?;
        Some(Range { stretch: self.lane(site, "a series", cells, way)?, points })
    }

    pub(super) fn range(&mut self, points: &[Term], taken: Taken, site: Site<'_>) -> Option<Range> {
        self.on_page(points, taken).or_else(|| self.laid_out(points, taken, site))
    }

    /// The range in which one of a call's series stands on a page: as figures, or as another's headings.
    fn in_place(&self, call: &Applied, index: usize) -> Option<Range> {
        let own = &call.arguments[index];
        self.on_page(own.points(), Taken::by(call, index)).or_else(|| {
            let mut others = call.arguments.iter().filter_map(Term::as_series);
            let stretch = others.find_map(|other| self.headings_of(own.as_series()?, other))?;
            let drift = |point: &Term| Some(Spelled::constant(self.results.term(point)?).drift);
            Some(Range { stretch, points: own.points().iter().map(drift).collect::<Option<_>>()? })
        })
    }

    /// One of a call's series as a range, which may run either way.
    pub(super) fn argument_range(&mut self, call: &Applied, index: usize, site: Site<'_>) -> Option<Range> {
        let own = self.in_place(call, index);
        own.iter().for_each(|own| self.watch(own.stretch, site));
        own.or_else(|| self.laid_out(call.arguments[index].points(), Taken::by(call, index), site))
    }

    fn watch(&mut self, stretch: Stretch, site: Site<'_>) {
        if self.addresses.headings.at(stretch.first).is_some() {
            self.read_headings(stretch, site);
        }
    }

    /// A row of 1 for each point that ties for the highest, -1 for the lowest, and 0 for the rest.
    fn ranked(
        &mut self,
        series: &Range,
        extremes: [usize; 2],
        tolerance: (String, f64),
        site: Site<'_>,
    ) -> Option<Stretch> {
        let way = way_for(series.points.len());
        let here = self.workings.sheet(way);
        let cell = (tolerance.0, from_float(tolerance.1).ok().map(Value::from));
        let tolerance = self.lane(site, "how near points must be to tie", vec![cell], way)?.first;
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
        self.lane(site, "1 for the highest, -1 for the lowest", cells, way)
    }

    fn kept_positions(&mut self, series: &Range, site: Site<'_>) -> Option<Kept> {
        let way = way_for(series.points.len());
        let here = self.workings.sheet(way);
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
            .lane(
                site,
                "positions of the highest and the lowest",
                vec![(high, position(extremes[0])), (low, position(extremes[1]))],
                way,
            )?
            .name(&self.addresses, here);
        let kept: Vec<_> = (0..series.points.len()).filter(|index| !extremes.contains(index)).collect();
        let cell = |(nth, &index): (usize, &usize)| {
            (
                format!("{nth}+IF({nth}>=MIN({dropped}),1,0)+IF({}>=MAX({dropped}),1,0)", nth + 1),
                position(index),
            )
        };
        let row = self.lane(site, "positions kept", (1..).zip(&kept).map(cell).collect(), way)?;
        Some(Kept { row, now: kept, follows: ties.follows })
    }

    /// A row of the points that are kept. The range still tells of all of them.
    fn only(&mut self, kept: &Kept, series: Range, site: Site<'_>) -> Option<Range> {
        let way = way_for(series.points.len());
        let here = self.workings.sheet(way);
        let range = series.stretch.name(&self.addresses, here);
        let cell = |(nth, &index): (usize, &usize)| {
            let position = self.addresses.name(kept.row.nth(nth), Some(here));
            (format!("INDEX({range},{position})"), series.points.get(index).and_then(value))
        };
        let cells = kept.now.iter().enumerate().map(cell).collect();
        let points = series.points.iter().map(|point| point.doubted_unless(kept.follows)).collect();
        Some(Range { stretch: self.lane(site, "points kept", cells, way)?, points })
    }

    /// The xs and the ys that are left without the highest and lowest y. The xs come with their present values.
    pub(super) fn without_extremes(
        &mut self,
        y: Range,
        (stretch, xs): (Stretch, Vec<Option<Value>>),
        site: Site<'_>,
    ) -> Option<[Stretch; 2]> {
        let kept = self.kept_positions(&y, site)?;
        let points = xs.into_iter().map(|x| Drift::typed(x.map(Reckoned::exact))).collect();
        Some([self.only(&kept, Range { stretch, points }, site)?.stretch, self.only(&kept, y, site)?.stretch])
    }

    /// The arguments of SUM and its kin, which take ranges and values in any mix.
    pub(super) fn pooled(&mut self, call: &Applied, site: Site<'_>) -> Option<Arguments> {
        let has_room = call.arguments.len() * MOST_LISTED <= MOST_ARGUMENTS;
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
                Some(_) if has_room && points.len() <= MOST_LISTED => self.on_page(points, taken),
                Some(_) => Some(self.range(points, taken, site)?),
                None => None,
            };
            let (texts, drifts): (Vec<_>, _) = match range {
                Some(Range { stretch, points }) => {
                    let is_on_page = self.figure_at(stretch.first).is_some() && taken == Taken::AsItIs;
                    let padded = is_on_page.then(|| self.padded(argument, stretch, site)).flatten();
                    (vec![padded.unwrap_or(stretch).name(&self.addresses, site.sheet)], points)
                }
                None => points
                    .iter()
                    .map(|point| {
                        self.point(
                            point,
                            taken,
                            Site { is_point: site.is_point || argument.as_series().is_some(), ..site },
                        )
                        .map(|point| (point.text, point.drift))
                    })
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
        let mut in_place: Vec<_> =
            all().map(|(index, _)| is_series(index).then(|| self.in_place(call, index)).flatten()).collect();
        let length = all()
            .filter(|(index, _)| is_series(*index))
            .map(|(_, own)| own.points().len())
            .max()
            .unwrap_or(0);
        let all_run_down = length > WIDEST
            || all().filter(|(index, _)| is_series(*index)).all(|(index, argument)| match &in_place[index] {
                Some(range) => range.stretch.runs_down(),
                None => array(argument.points(), ";").is_some(),
            });
        let is_pattern = matches!(call.function.excel, Excel::Spelled(_));
        let argument = |(index, argument): (usize, &Term)| {
            let (points, taken) = (argument.points(), Taken::by(call, index));
            let own = in_place[index].take().filter(|own| own.stretch.runs_down() == all_run_down);
            let range = match (&kept, own) {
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
                        .or_else(|| self.argument_range(call, index, site))?;
                    self.only(kept, series, site)?
                }
                (None, Some(own)) => {
                    self.watch(own.stretch, site);
                    own
                }
                (None, None) => match array(points, if all_run_down { ";" } else { "," }) {
                    Some(array) => return Some(array),
                    None => self.laid_out(points, taken, site)?,
                },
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

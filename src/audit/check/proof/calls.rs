//! Functions of quantities. Each is spelled out in operators and comparisons, whose errors are bounded.

use std::cmp::Ordering;

use super::quantity::{Quantity, Spread, distance};
use super::sketch::Site;
use super::walk::Walk;
use crate::functions::{self, Arguments, Curve, Function, Method, Parameter, Response, Rule};
use crate::plan::{Applied, Term, TermKind};
use crate::value::Operator::{self, Add, Divide, Multiply, Power, Subtract};
use crate::value::Value;

/// A call's arguments end to end, as [`Arguments`] has them.
struct Operands {
    points: Vec<Option<Quantity>>,
    ends: Vec<u32>,
}

impl Operands {
    fn series(&self, index: usize) -> &[Option<Quantity>] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        &self.points[start..self.ends[index] as usize]
    }

    fn pooled(&self) -> Vec<Quantity> {
        self.points.iter().flatten().cloned().collect()
    }

    /// These arguments' points at each place where none has been dropped.
    fn rows(&self, arguments: std::ops::Range<usize>) -> Vec<Vec<Quantity>> {
        let row =
            |place: usize| arguments.clone().map(|index| self.series(index).get(place)?.clone()).collect();
        (0..self.series(arguments.start).len()).filter_map(row).collect()
    }
}

impl Quantity {
    /// A function that never falls when an argument rises, of which nothing else is known.
    pub(super) fn rising(arguments: &[Self], function: impl Fn(&[Value]) -> Option<Value>) -> Option<Self> {
        let at = function(&arguments.iter().map(|argument| argument.at).collect::<Vec<_>>())?;
        let end = |side: usize| {
            let ends = arguments.iter().map(|argument| Some(argument.ends()?[side]));
            distance(at, function(&ends.collect::<Option<Vec<_>>>()?)?)
        };
        Some(Self::within(at, Spread::around([0, 1].map(|side| end(side).unwrap_or(f64::NAN)))))
    }
}

impl Walk<'_> {
    pub(super) fn call(&mut self, term: &Term, call: &Applied) -> Option<Quantity> {
        if let (Rule::Choose, [test, then, otherwise]) = (call.function.rule, &call.arguments[..]) {
            return self.choose(term, test, [then, otherwise]);
        }
        let (mut operands, mut trimmed) = (Operands { points: Vec::new(), ends: Vec::new() }, Vec::new());
        for (index, argument) in call.arguments.iter().enumerate() {
            let (start, are_tests) =
                (operands.points.len(), call.function.parameter(index) == Parameter::Tests);
            for point in argument.points() {
                let mut quantity = self.term(point)?;
                if are_tests
                    && !matches!(&point.kind, TermKind::Chain(chain) if chain.operators().all(Operator::is_test))
                {
                    quantity = self.truth(Site::of(term, [operands.points.len(), 0]), &quantity)?;
                }
                operands.points.push(Some(quantity));
            }
            operands.ends.push(operands.points.len() as u32);
            let drops = argument.as_series().is_some_and(|series| series.drops_extremes);
            trimmed.extend(drops.then_some((argument, start..operands.points.len())));
        }
        self.sketch.steps += 4 * operands.points.len() as u64;
        let (all, ends) = (operands.pooled(), operands.ends.clone());
        let evaluate = |values: &[Value]| {
            let mut values: Vec<_> = values.iter().copied().map(Some).collect();
            trimmed.iter().for_each(|(_, series)| functions::drop_extremes(&mut values[series.clone()]));
            call.function.apply(&Arguments { values: &values, ends: &ends }).ok()
        };
        if all.iter().all(Quantity::is_fixed) {
            return evaluate(&all.iter().map(|point| point.at).collect::<Vec<_>>()).map(Quantity::from);
        }

        // Once a comparison is left open, those after it may be between other points than the digits would give.
        let was_tentative = self.is_tentative;
        let mut is_settled = true;
        let spelled = trimmed
            .iter()
            .try_for_each(|(argument, series)| {
                self.drop_extremes(argument, &mut operands.points[series.clone()], &mut is_settled)
            })
            .and_then(|()| self.spelled_out(term, call.function, &operands, &mut is_settled));
        self.is_tentative = was_tentative;
        if let Some(quantity) = spelled.as_ref().filter(|_| is_settled) {
            return Some(self.sketch.tidy(quantity.clone()));
        }
        let bounds = match call.function.response {
            Response::Rising => Quantity::rising(&all, evaluate)?,
            _ => Quantity::within(
                evaluate(&all.iter().map(|point| point.at).collect::<Vec<_>>())?,
                Spread::ANY,
            ),
        };
        let Some(likely) = spelled else { return Some(bounds) };
        let spread = match call.function.response {
            Response::Absolute => likely
                .spread
                .hull(likely.spread_from(0.into()).scaled(-1.0).shifted(distance(likely.at, 0.into())?)),
            _ if matches!(call.function.method, Method::Lookup | Method::Interpolation) => {
                let results = operands.series(2).iter().flatten();
                results.map(|result| result.spread_from(likely.at)).reduce(Spread::hull)?
            }
            _ => bounds.spread_from(likely.at),
        };
        let likely = self.sketch.tidy(likely);
        Some(self.sketch.standing_for(likely, spread))
    }

    fn choose(&mut self, term: &Term, test: &Term, [then, otherwise]: [&Term; 2]) -> Option<Quantity> {
        let test = self.term(test)?;
        let truth = self.truth(Site::of(term, [0, 0]), &test)?;
        let [taken, other] = if truth.at.is_true().ok()? { [then, otherwise] } else { [otherwise, then] };
        if truth.is_fixed() {
            return self.term(taken);
        }
        let was_tentative = std::mem::replace(&mut self.is_tentative, true);
        let (taken, other) = (self.term(taken), self.term(other));
        self.is_tentative = was_tentative;
        let taken = taken?;
        let spread = other.map_or(Spread::ANY, |other| other.spread_from(taken.at)).hull(taken.spread);
        Some(self.sketch.standing_for(taken, spread))
    }

    /// Whether one point likely lies on `side` of another.
    pub(super) fn passes(
        &mut self,
        site: Site,
        pair: [&Quantity; 2],
        side: Ordering,
        is_settled: &mut bool,
    ) -> Option<bool> {
        let order = self.order(site, pair, |order| order == side, None)?;
        *is_settled &= order.settles(|order| order == side).is_some();
        self.is_tentative |= !*is_settled;
        Some(order.likely == side)
    }

    /// The place of the highest or the lowest point. Of equal points it is the earliest.
    fn extreme(
        &mut self,
        term: &Term,
        points: &[Option<Quantity>],
        side: Ordering,
        is_settled: &mut bool,
    ) -> Option<usize> {
        let mut rest = points.iter().enumerate().filter_map(|(place, point)| Some((place, point.as_ref()?)));
        let first = rest.next()?;
        let better = |best: (usize, _), next: (usize, _)| {
            let passes = self.passes(Site::of(term, [next.0, best.0]), [next.1, best.1], side, is_settled)?;
            Some(if passes { next } else { best })
        };
        rest.try_fold(first, better).map(|(place, _)| place)
    }

    fn drop_extremes(
        &mut self,
        series: &Term,
        points: &mut [Option<Quantity>],
        is_settled: &mut bool,
    ) -> Option<()> {
        for side in [Ordering::Greater, Ordering::Less] {
            points[self.extreme(series, points, side, is_settled)?] = None;
        }
        Some(())
    }

    /// The mean of what is left when so many points go from each end.
    fn middle(
        &mut self,
        term: &Term,
        points: &[Quantity],
        each_end: usize,
        is_settled: &mut bool,
    ) -> Option<Quantity> {
        let mut sorted: Vec<usize> = Vec::new();
        for (place, point) in points.iter().enumerate() {
            let (mut low, mut high) = (0, sorted.len());
            while low < high {
                let (half, other) = (low.midpoint(high), sorted[low.midpoint(high)]);
                match self.passes(
                    Site::of(term, [place, other]),
                    [point, &points[other]],
                    Ordering::Less,
                    is_settled,
                )? {
                    true => high = half,
                    false => low = half + 1,
                }
            }
            sorted.insert(low, place);
        }
        let kept = sorted.get(each_end..sorted.len().checked_sub(each_end)?)?;
        Quantity::mean(&kept.iter().map(|&place| points[place].clone()).collect::<Vec<_>>())
    }

    fn product(&mut self, factors: &[Quantity]) -> Option<Quantity> {
        let times = |product: Quantity, factor| Some(self.sketch.tidy(product.apply(Multiply, factor)?));
        factors.iter().try_fold(Value::from(1).into(), times)
    }

    /// Nothing, for a function of which only its response is known.
    fn spelled_out(
        &mut self,
        term: &Term,
        function: &Function,
        operands: &Operands,
        is_settled: &mut bool,
    ) -> Option<Quantity> {
        let pooled = operands.pooled();
        let (first, count) = (pooled.first()?, pooled.len());
        let number = |whole: i64| Quantity::from(Value::from(whole));
        let logarithms = || pooled.iter().map(Quantity::logarithm).collect::<Option<Vec<_>>>();
        match function.method {
            Method::Sum => Quantity::sum(&pooled),
            Method::Average => Quantity::mean(&pooled),
            Method::Count => Some(number(count as i64)),
            Method::Product => self.product(&pooled),
            Method::SumOfProducts => {
                let rows = operands.rows(0..operands.ends.len());
                Quantity::sum(&rows.iter().map(|row| self.product(row)).collect::<Option<Vec<_>>>()?)
            }
            Method::Root => first.apply(Power, &number(1).apply(Divide, &number(2))?),
            Method::Logarithm => first.logarithm(),
            Method::Exponential => first.exponential(),
            Method::GeometricMean => Quantity::mean(&logarithms()?)?.exponential(),
            Method::Absolute => {
                match self.passes(Site::of(term, [0, 0]), [first, &number(0)], Ordering::Less, is_settled)? {
                    true => number(0).apply(Subtract, first),
                    false => Some(first.clone()),
                }
            }
            Method::Least => {
                operands.points[self.extreme(term, &operands.points, Ordering::Less, is_settled)?].clone()
            }
            Method::Greatest => {
                operands.points[self.extreme(term, &operands.points, Ordering::Greater, is_settled)?].clone()
            }
            Method::Median => self.middle(term, &pooled, (count - 1) / 2, is_settled),
            Method::TrimmedMean => {
                let (share, points) = pooled.split_last()?;
                let trimmed = share
                    .apply(Multiply, &number(points.len() as i64))?
                    .ends()?
                    .map(|end| end.whole().map(|whole| whole / 2));
                *is_settled &= trimmed[0] == trimmed[1];
                self.middle(term, points, usize::try_from(trimmed[1].ok()?).ok()?, is_settled)
            }
            Method::Logical => {
                let truth = |(place, point)| self.truth(Site::of(term, [place, 0]), point);
                let truths = pooled.iter().enumerate().map(truth).collect::<Option<Vec<_>>>()?;
                Quantity::rising(&truths, |ends| {
                    let values: Vec<_> = ends.iter().copied().map(Some).collect();
                    function.apply(&Arguments { values: &values, ends: &[values.len() as u32] }).ok()
                })
            }
            Method::Slope | Method::Intercept | Method::Fitted | Method::RSquared => {
                self.fit(function.method, function.curve?, operands.rows(0..2), pooled.last()?)
            }
            Method::Forecast => self.fit(Method::Fitted, Curve::Straight, operands.rows(1..3), first),
            Method::Floor => self.floor(term, first.clone(), is_settled),
            Method::Remainder => {
                let divisor = pooled.last()?;
                let ratio = self.sketch.tidy(first.apply(Divide, divisor)?);
                first.apply(Subtract, &self.floor(term, ratio, is_settled)?.apply(Multiply, divisor)?)
            }
            Method::Deviation => {
                let mean = self.sketch.tidy(Quantity::mean(&pooled)?);
                let square = |point: &Quantity| {
                    self.sketch.tidy(point.apply(Subtract, &mean)?).apply(Power, &number(2))
                };
                let squares = Quantity::sum(&pooled.iter().map(square).collect::<Option<Vec<_>>>()?)?;
                let variance = self.sketch.tidy(squares.apply(Divide, &number(count as i64 - 1))?);
                variance.apply(Power, &number(1).apply(Divide, &number(2))?)
            }
            Method::WeightedAverage => {
                let rows = operands.rows(0..2);
                let total =
                    Quantity::sum(&rows.iter().map(|row| self.product(row)).collect::<Option<Vec<_>>>()?)?;
                let weight = Quantity::sum(&rows.iter().map(|row| row[1].clone()).collect::<Vec<_>>())?;
                self.sketch.tidy(total).apply(Divide, &self.sketch.tidy(weight))
            }
            Method::Lookup => self.lookup(term, first, &operands.rows(1..3), is_settled),
            Method::Interpolation => self.interpolate(term, first, &operands.rows(1..3), is_settled),
            Method::RateLevel => {
                self.rate_level(operands.rows(0..2), pooled.get(operands.ends[1] as usize..)?)
            }
            Method::Unstated | Method::DayOfMonth => None,
        }
    }

    /// Least squares. With each x known it is a weighted sum of the ys, or of their logarithms.
    fn fit(
        &mut self,
        method: Method,
        curve: Curve,
        rows: Vec<Vec<Quantity>>,
        new_x: &Quantity,
    ) -> Option<Quantity> {
        let point = |row: Vec<Quantity>| match curve {
            Curve::Straight => Some((row[0].clone(), row[1].clone())),
            Curve::Exponential => Some((row[0].logarithm()?, row[1].clone())),
        };
        let (ys, xs): (Vec<_>, Vec<_>) = rows.into_iter().map(point).collect::<Option<_>>()?;
        let (mean_y, mean_x) =
            (self.sketch.tidy(Quantity::mean(&ys)?), self.sketch.tidy(Quantity::mean(&xs)?));
        let mut each =
            |points: &[Quantity], operator: Operator, others: &mut dyn Iterator<Item = &Quantity>| {
                let results =
                    points.iter().zip(others).map(|(a, b)| Some(self.sketch.tidy(a.apply(operator, b)?)));
                results.collect::<Option<Vec<_>>>()
            };
        let dx = each(&xs, Subtract, &mut std::iter::repeat(&mean_x))?;
        let dy = each(&ys, Subtract, &mut std::iter::repeat(&mean_y))?;
        // The xs' distances from their mean add up to nothing, so the ys may be measured from anywhere.
        let from_centre = each(&ys, Subtract, &mut std::iter::repeat(&mean_y.at.into()))?;
        let mut dot = |a: &[Quantity], b: &[Quantity]| Quantity::sum(&each(a, Multiply, &mut b.iter())?);
        let xy = dot(&dx, &from_centre)?;
        let slope = xy.apply(Divide, &dot(&dx, &dx)?)?;
        let at = |x: &Quantity| mean_y.apply(Add, &slope.apply(Multiply, &x.apply(Subtract, &mean_x)?)?);
        let result = match method {
            Method::Slope => slope.clone(),
            Method::RSquared => {
                let yy = dot(&dy, &dy)?;
                slope.apply(Multiply, &xy)?.apply(Divide, &self.sketch.tidy(yy))?
            }
            Method::Intercept => at(&Value::from(0).into())?,
            _ => at(new_x)?,
        };
        if curve == Curve::Exponential { self.sketch.tidy(result).exponential() } else { Some(result) }
    }
}

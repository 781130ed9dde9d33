//! The drift of any function's result, found by running the function on arguments blurred by theirs.

use super::drift::{Drift, Form, STEP};
use super::peers::Peers;
use super::spelled::{Spelled, owed_as_sum};
use crate::functions::{Curve, Function, Grain, Method, Operands, Response, drop_extremes};
use crate::plan::Applied;
use crate::value::{Precedence, Reckoned};

/// The result, when each point is given the noise that `blur` says.
fn result(
    call: &Applied,
    arguments: &[Vec<Drift>],
    blur: impl Fn(&Drift) -> Option<f64>,
) -> Option<Reckoned> {
    let (mut values, mut ends) = (Vec::new(), Vec::new());
    for (argument, points) in call.arguments.iter().zip(arguments) {
        let mut own = points.iter().map(|point| point.value.map(Some)).collect::<Option<Vec<_>>>()?;
        if argument.as_series().is_some_and(|series| series.drops_extremes) {
            drop_extremes(&mut own);
        }
        let blurred = |(value, point): (Option<Reckoned>, &Drift)| {
            value.map(|value| blur(point).map_or(value, |noise| value.with_noise(noise)))
        };
        values.extend(own.into_iter().zip(points).map(blurred));
        ends.push(values.len() as u32);
    }
    call.function.reckon(&Operands { values: &values, ends: &ends }).ok()
}

fn grain(function: &Function, arguments: &[Vec<Drift>]) -> Option<i32> {
    let finest = |points: &Vec<Drift>| points.iter().try_fold(0, |most, point| Some(point.grain?.max(most)));
    let grain = match function.grain {
        Grain::Any => None,
        Grain::Whole => Some(0),
        Grain::Picked | Grain::Added => {
            arguments.iter().try_fold(0, |most, points| Some(finest(points)?.max(most)))
        }
        Grain::Multiplied if function.response == Response::SumOfProducts => {
            arguments.iter().map(finest).sum()
        }
        Grain::Multiplied => arguments.iter().flatten().map(|point| point.grain).sum(),
    };
    grain.filter(|&grain| grain <= 28)
}

/// The form of the result, and whether that rests on the signs of the points.
fn form(function: &Function, arguments: &[Vec<Drift>], own_steps: u32) -> (Form, bool) {
    let points = || arguments.iter().flatten();
    let most = |points: &Vec<Drift>| points.iter().map(|point| point.form.steps()).max().unwrap_or(0);
    let worst = arguments.iter().map(most).max().unwrap_or(0);
    let adds = points().filter(|point| !point.is_constant).count() > 1
        && !points().all(|point| point.is_never_negative);
    let has_both_signs =
        points().any(|point| point.float() < 0.0) && points().any(|point| point.float() > 0.0);
    match function.response {
        _ if function.grain == Grain::Picked => {
            (points().map(|point| point.form).max().unwrap_or(Form::Whole), false)
        }
        Response::Product => (
            Form::after(points().fold(0, |sum: u32, point| sum.saturating_add(point.form.steps() + 1))),
            false,
        ),
        _ if !has_both_signs
            && matches!(function.method, Method::SumOfProducts | Method::WeightedAverage) =>
        {
            (Form::after(arguments.iter().map(|points| most(points) + 1).sum::<u32>() + own_steps), adds)
        }
        Response::Rising if !has_both_signs => (Form::after(worst + own_steps), adds),
        _ if function.curve == Some(Curve::Exponential) => (Form::after(worst + own_steps), false),
        Response::Steady if worst == 0 && !function.is_fit() => (Form::Steps(2), false),
        _ => (Form::Cancelled, false),
    }
}

impl Spelled {
    /// A call that is spelled as `text`, given the drift of each point of each argument.
    pub(crate) fn call(call: &Applied, text: String, arguments: &[Vec<Drift>], peers: Option<Peers>) -> Self {
        let (function, points) = (call.function, || arguments.iter().flatten());
        let value = result(call, arguments, |_| None);
        let grain = grain(function, arguments);
        // The steps that the function takes itself are counted as errors in what it is given. Fits take many.
        let own_steps =
            libm::sqrt(points().count() as f64).ceil() as u32 * if function.is_fit() { 4 } else { 1 };
        let added = if function.grain == Grain::Picked { 0.0 } else { f64::from(own_steps) * STEP };
        let blurred = result(call, arguments, |point| Some(point.error + added * point.size()));
        let is_whole = grain == Some(0)
            && (function.grain == Grain::Whole || points().all(|point| point.form == Form::Whole));
        let mut drift = if is_whole { Drift::rounded(value, 0) } else { Drift::typed(value) };
        if drift.form != Form::Whole {
            let (form, rests_on_signs) = form(function, arguments, own_steps);
            let mut noise = blurred.map_or(0.0, Reckoned::noise);
            // A mean or a fit that keeps 15 digits goes through logarithms, whose errors grow with them.
            if !function.is_pointwise()
                && function.grain == Grain::Any
                && value.is_some_and(|own| own.noise() > drift.error)
            {
                noise += drift.error * libm::log(drift.size().max(1e-28)).abs();
            }
            let error =
                if function.grain == Grain::Picked { noise.max(drift.error) } else { noise + drift.error };
            let present = Form::after((error / (STEP * drift.size())).min(1e6) as u32);
            // Such a function may magnify an error, by a factor that only its figures tell.
            let is_open = function.grain == Grain::Any;
            drift = Drift {
                error,
                form: if is_open && drift.size() > 0.0 { form.max(present) } else { form },
                grain,
                rests_on_signs: rests_on_signs || points().any(|point| point.rests_on_signs),
                ..drift
            };
        }
        // A function that decides something gives another result once the blur reaches the boundary.
        let follows = value.is_none()
            || function.grain == Grain::Picked
            || drift.gap(blurred).is_some_and(|gap| gap.abs() <= 2.0 * drift.distance());
        let keeps_signs = matches!(
            function.method,
            Method::Sum
                | Method::Average
                | Method::Product
                | Method::SumOfProducts
                | Method::WeightedAverage
                | Method::Least
                | Method::Greatest
        );
        let is_unsigned = keeps_signs && points().all(|point| point.is_never_negative);
        let drift = drift.made_from(points()).doubted_unless(follows).unsigned_if(is_unsigned);
        let is_test = function.response == Response::Logical;
        let own = Self { is_test, peers, binding: binding(&text), ..Self::operand(text, drift) };
        let cancels = function.grain == Grain::Added
            && own.widest().form == Form::Cancelled
            && points().all(Drift::is_clean);
        Self { owed: cancels.then(|| owed_as_sum(&own.widest())).flatten(), ..own }
    }
}

/// A function is spelled as one call, or as a product or quotient of calls.
fn binding(text: &str) -> Precedence {
    let mut depth = 0;
    let is_product = text.bytes().any(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0 && matches!(byte, b'*' | b'/')
    });
    if is_product { Precedence::Product } else { Precedence::Operand }
}

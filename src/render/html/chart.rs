//! Draws a trend fit as SVG: the points used, the points dropped, and the curve.

use maud::{Markup, html};

use super::Document;
use crate::eval::FitPoint;
use crate::plan::Chart;
use crate::value::Value;
use crate::value::arithmetic::{from_float, to_float};

const WIDTH: f64 = 400.0;
const HEIGHT: f64 = 220.0;
/// The plot's edges.
const LEFT: f64 = 58.0;
const RIGHT: f64 = 390.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = 180.0;
const CURVE_POINTS: u32 = 24;
const MOST_KEYS: usize = 8;

fn float(value: Value) -> f64 {
    value.as_number().map_or(0.0, to_float)
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// Round values that span `low` to `high`, and the places that show them.
fn ticks(low: f64, high: f64) -> (Vec<f64>, usize) {
    let span = (high - low).max(high.abs() / 1000.0).max(1e-9);
    let power = libm::floor(libm::log10(span / 4.0));
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * libm::pow(10.0, power))
        .into_iter()
        .find(|step| span / step <= 5.0)
        .unwrap_or(span);
    let (first, last) = (libm::floor(low / step - 0.1), libm::ceil(high / step + 0.1));
    (
        (0..=(last - first) as u32).map(|index| (first + f64::from(index)) * step).collect(),
        (-libm::floor(libm::log10(step) + 1e-9)).max(0.0) as usize,
    )
}

fn at(coordinate: f64) -> String {
    format!("{coordinate:.1}")
}

/// A dot for a point that is used and a cross for one that is dropped, so that colour is not needed.
fn marker(x: f64, y: f64, is_dropped: bool, about: &str) -> Markup {
    html! {
        @if is_dropped { path.dropped d={ "M" (at(x - 4.0)) " " (at(y - 4.0)) "l8 8m0 -8l-8 8" } { title { (about) } } }
        @else { circle.used cx=(at(x)) cy=(at(y)) r="3.5" { title { (about) } } }
    }
}

impl Document<'_> {
    pub(super) fn chart(&self, chart: &Chart) -> Markup {
        self.drawing(chart).unwrap_or_else(
            || html! { p.note { "This fit is not drawn, for its figure is not computed from it." } },
        )
    }

    fn drawing(&self, chart: &Chart) -> Option<Markup> {
        let (results, model) = (self.results, self.results.model());
        let call = *results.live_formula(chart.cell)?.fits().first()?;
        let (points, series) = (results.fit(call)?.points, call.arguments[0].as_series()?);
        let (x_low, x_high) = extent(points.iter().map(|point| float(point.x)));
        let along = (0..=CURVE_POINTS)
            .map(|step| x_low + (x_high - x_low) * f64::from(step) / f64::from(CURVE_POINTS));
        let curve = along
            .map(|x| Some((x, float(results.fitted(call, from_float(x).ok()?.into())?))))
            .collect::<Option<Vec<_>>>()?;
        let (y_low, y_high) =
            extent(points.iter().map(|point| float(point.y)).chain(curve.iter().map(|(_, y)| *y)));
        let (ticks, places) = ticks(y_low, y_high);
        let (bottom, top) = (*ticks.first()?, *ticks.last()?);
        let x_at = |x: f64| LEFT + 16.0 + (RIGHT - LEFT - 32.0) * (x - x_low) / (x_high - x_low);
        let y_at = |y: f64| BOTTOM - (BOTTOM - TOP) * (y - bottom) / (top - bottom);

        // The points' own line may be a bare copy, such as y, of the line that has the label.
        let copied = std::iter::successors(series.points[0].as_cell(), |&cell| {
            results.plan().formula(cell)?.as_cell()
        });
        let y_label = results
            .words(&chart.y)
            .or_else(|| {
                copied
                    .take(8)
                    .find_map(|cell| results.label(model[cell].line).filter(|label| label.len() > 2))
            })
            .unwrap_or_else(|| "y".to_owned());
        let x_label = results
            .words(&chart.x)
            .or_else(|| Some(model.frame[series.axis?].heading().to_owned()))
            .unwrap_or_else(|| "x".to_owned());
        let title = results.words(&chart.title).unwrap_or_else(|| format!("{y_label} by {x_label}"));
        let about = |point: &FitPoint| {
            format!(
                "{}: {}{}",
                point.key,
                point.shown,
                point.dropped.map_or(String::new(), |end| format!(", dropped as the {}", end.word()))
            )
        };
        let path: Vec<_> = curve.iter().map(|&(x, y)| format!("{},{}", at(x_at(x)), at(y_at(y)))).collect();
        Some(html! {
            figure {
                figcaption { (title) }
                svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label={ (title) ". " (points.iter().map(about).collect::<Vec<_>>().join("; ")) } {
                    @for &tick in &ticks {
                        line.grid x1=(LEFT) x2=(RIGHT) y1=(at(y_at(tick))) y2=(at(y_at(tick))) {}
                        text x=(LEFT - 6.0) y=(at(y_at(tick) + 4.0)) text-anchor="end" { (format!("{tick:.places$}")) }
                    }
                    @for point in points.iter().step_by(points.len().div_ceil(MOST_KEYS)) {
                        text x=(at(x_at(float(point.x)))) y=(BOTTOM + 15.0) text-anchor="middle" { (point.key) }
                    }
                    text x=((LEFT + RIGHT) / 2.0) y=(HEIGHT - 6.0) text-anchor="middle" { (x_label) }
                    text transform={ "translate(13 " ((TOP + BOTTOM) / 2.0) ") rotate(-90)" } text-anchor="middle" { (y_label) }
                    polyline.curve points=(path.join(" ")) {}
                    @for point in &points { (marker(x_at(float(point.x)), y_at(float(point.y)), point.dropped.is_some(), &about(point))) }
                    g.key {
                        line.curve x1=(LEFT) x2=(LEFT + 20.0) y1="10" y2="10" {}
                        text x=(LEFT + 25.0) y="14" { "fitted" }
                        (marker(LEFT + 80.0, 10.0, false, "used"))
                        text x=(LEFT + 89.0) y="14" { "used" }
                        @if series.drops_extremes {
                            (marker(LEFT + 142.0, 10.0, true, "dropped"))
                            text x=(LEFT + 151.0) y="14" { "dropped (high, low)" }
                        }
                    }
                }
            }
        })
    }
}

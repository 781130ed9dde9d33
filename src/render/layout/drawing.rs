//! What a chart shows, ready for the web page or the workbook to draw.

use crate::eval::{FitPoint, Results};
use crate::model::{AxisId, CellId, Map};
use crate::plan::{Chart, Charted, Subject};
use crate::value::arithmetic::{from_float, to_float};
use crate::value::{Format, Value, calendar};

const CURVE_POINTS: u32 = 24;

pub(in crate::render) struct Drawing {
    pub(in crate::render) title: String,
    pub(in crate::render) x_title: String,
    /// Each key's place along the bottom, in order.
    pub(in crate::render) keys: Vec<(f64, String)>,
    /// The one on the left; and one on the right, if some lines are of another kind, such as ratios beside amounts.
    pub(in crate::render) scales: Vec<Scale>,
    pub(in crate::render) plots: Vec<Plot>,
}

pub(in crate::render) struct Scale {
    pub(in crate::render) title: String,
    pub(in crate::render) format: Format,
}

pub(in crate::render) struct Plot {
    pub(in crate::render) label: String,
    pub(in crate::render) style: Style,
    /// Its place in `scales`.
    pub(in crate::render) scale: usize,
    pub(in crate::render) points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Style {
    Line,
    Bars,
    /// A fit's curve, the points that it uses, and those that it drops.
    Curve,
    Used,
    Dropped,
}

pub(in crate::render) struct Point {
    pub(in crate::render) x: f64,
    pub(in crate::render) y: f64,
    /// Its key and figure in words.
    pub(in crate::render) about: String,
}

fn float(value: Value) -> f64 {
    match value {
        Value::Number(number) => to_float(number),
        Value::Date(date) => calendar::serial(date) as f64,
    }
}

/// Formats of one kind can share a scale.
fn kind(format: Format) -> Option<(bool, bool)> {
    if let Format::Number(style) = format {
        Some((style.percent, style.dollars || style.thousands))
    } else {
        None
    }
}

impl Drawing {
    /// Nothing, if it has no figures to draw, as when its fit is overridden.
    pub(in crate::render) fn of(results: &Results, chart: &Chart) -> Option<Self> {
        let mut drawing = match &chart.subject {
            Subject::Fit(cell) => Self::of_fit(results, *cell)?,
            Subject::Lines(axis, lines) => Self::of_lines(results, *axis, lines)?,
        };
        drawing.x_title = results.words(&chart.x).unwrap_or(drawing.x_title);
        results.words(&chart.y).into_iter().for_each(|title| drawing.scales[0].title = title);
        let plain = || format!("{} by {}", drawing.plots[0].label, drawing.x_title);
        let by_scale = Some(&drawing.scales[0].title).filter(|title| !title.is_empty());
        let by_scale = by_scale.map(|title| format!("{title} by {}", drawing.x_title));
        drawing.title = results.words(&chart.title).or(by_scale).unwrap_or_else(plain);
        Some(drawing)
    }

    fn of_fit(results: &Results, cell: CellId) -> Option<Self> {
        let model = results.model();
        let call = *results.live_formula(cell)?.fits().first()?;
        let (points, series) = (results.fit(call)?.points, call.arguments[0].as_series()?);
        let mut keys: Vec<_> = points.iter().map(|point| (float(point.x), point.key.clone())).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (low, high) = (keys.first()?.0, keys.last()?.0);
        let on_curve = |step: u32| {
            let x = low + (high - low) * f64::from(step) / f64::from(CURVE_POINTS);
            Some(Point {
                x,
                y: float(results.fitted(call, from_float(x).ok()?.into())?),
                about: String::new(),
            })
        };
        let point = |point: &FitPoint| {
            let dropped =
                point.dropped.map_or(String::new(), |end| format!(", dropped as the {}", end.word()));
            Point {
                x: float(point.x),
                y: float(point.y),
                about: format!("{}: {}{dropped}", point.key, point.shown),
            }
        };
        let those = |is_dropped: bool| {
            points.iter().filter(|own| own.dropped.is_some() == is_dropped).map(point).collect()
        };
        let plots = [
            ("fitted", Style::Curve, (0..=CURVE_POINTS).map(on_curve).collect::<Option<_>>()?),
            ("used", Style::Used, those(false)),
            ("dropped (high, low)", Style::Dropped, those(true)),
        ];
        let plots =
            plots.map(|(label, style, points)| Plot { label: label.to_owned(), style, scale: 0, points });
        // The points' own line may be a bare copy, such as y, of the line that has the label.
        let first = series.points[0].as_cell();
        let copied = std::iter::successors(first, |&cell| results.plan().formula(cell)?.as_cell());
        let title =
            copied.take(8).find_map(|cell| results.label(model[cell].line).filter(|label| label.len() > 2));
        let format = first.map(|cell| results.format(cell)).unwrap_or_default();
        Some(Self {
            title: String::new(),
            x_title: series.axis.map_or("x", |axis| model.frame[axis].heading()).to_owned(),
            keys,
            scales: vec![Scale { title: title.unwrap_or_else(|| "y".to_owned()), format }],
            plots: plots.into_iter().filter(|plot| !plot.points.is_empty()).collect(),
        })
    }

    fn of_lines(results: &Results, axis: AxisId, lines: &[Charted]) -> Option<Self> {
        let (model, axis) = (results.model(), &results.model().frame[axis]);
        let mut keys: Vec<_> = lines.iter().flat_map(|line| &line.cells).map(|(key, _)| *key).collect();
        keys.sort_unstable();
        keys.dedup();
        // Numbers and dates keep their distances, unless there are bars. Codes such as 0005 are no numbers.
        let value =
            |&key: &u32| axis.key_value(key).filter(|_| axis.key_label(key) == axis.key_name(key)).map(float);
        let values = keys.iter().map(value).collect::<Option<Vec<_>>>();
        let values = values.filter(|values| values.is_sorted() && lines.iter().all(|line| !line.is_bars));
        let places = values.unwrap_or_else(|| (0..keys.len()).map(|index| index as f64).collect());
        let places: Map<_, _> = keys.into_iter().zip(places).collect();
        let (mut scales, mut plots) = (Vec::<Scale>::new(), Vec::new());
        for line in lines {
            let first = line.cells.first()?.1;
            let (id, format) = (model[first].line, results.format(first));
            let held =
                model.position(first).iter().map(|(own, key)| (&model.frame[own], key)).collect::<Vec<_>>();
            let held = held
                .into_iter()
                .filter(|(own, _)| own.name != axis.name)
                .map(|(own, key)| own.key_label(key));
            let name = results.label(id).unwrap_or_else(|| model[id].id.to_string());
            // Rows of one triangle are told apart by their keys alone.
            let is_shared = lines.len() > 1
                && lines
                    .iter()
                    .all(|other| other.cells.first().is_some_and(|(_, cell)| model[*cell].line == id));
            let label: Vec<_> = Some(name.as_str()).filter(|_| !is_shared).into_iter().chain(held).collect();
            let known = scales.iter().position(|scale| kind(scale.format) == kind(format));
            let scale = known.unwrap_or(scales.len().min(1));
            match scales.get_mut(scale) {
                Some(own) if own.title != name => own.title.clear(),
                Some(_) => {}
                None => scales.push(Scale { title: name.clone(), format }),
            }
            let point = |&(key, cell): &(u32, CellId)| {
                let about = format!("{}: {}", axis.key_label(key), results.shown(cell));
                let is_figure = results.status(cell) != crate::eval::Status::NotApplicable;
                Some(Point { x: places[&key], y: float(results.at(cell).filter(|_| is_figure)?), about })
            };
            let (style, points) = (
                if line.is_bars { Style::Bars } else { Style::Line },
                line.cells.iter().filter_map(point).collect(),
            );
            plots.push(Plot { label: label.join(", "), style, scale, points });
        }
        plots.retain(|plot| !plot.points.is_empty());
        let keys = places.iter().map(|(&key, &x)| (x, axis.key_label(key).to_owned())).collect();
        (!plots.is_empty()).then(|| Self {
            title: String::new(),
            x_title: axis.heading().to_owned(),
            keys,
            scales,
            plots,
        })
    }
}

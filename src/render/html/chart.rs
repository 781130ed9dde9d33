//! Draws a chart as SVG. Lines differ in their dashes and marks as well as in colour, for print.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::Document;
use crate::plan::Chart;
use crate::render::layout::drawing::{Drawing, Plot, Style};
use crate::value::arithmetic::from_float;
use crate::value::{Format, Value, calendar};

const WIDTH: f64 = 420.0;
/// The plot's own height, and that of a row of words.
const HEIGHT: f64 = 140.0;
const ROW: f64 = 14.0;
/// No character of a label is wider than this, on average.
const LETTER: f64 = 6.6;
/// A line with more points has no marks.
const MOST_MARKS: usize = 40;
const KINDS: usize = 6;

fn breadth(text: &str) -> f64 {
    text.width() as f64 * LETTER
}

/// The text, cut short if it needs more room than there is.
fn within(text: &str, room: f64) -> String {
    let most = (room / LETTER) as usize;
    if text.width() <= most {
        text.to_owned()
    } else {
        text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

fn at(coordinate: f64) -> String {
    format!("{coordinate:.1}")
}

/// Round values that span a scale's figures, each in the scale's format.
struct Ticks(Vec<(f64, String)>);

impl Ticks {
    fn new(values: impl Iterator<Item = f64>, format: Format) -> Self {
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let span = (high - low).max(high.abs() / 1000.0).max(if high == 0.0 { 1.0 } else { 1e-9 });
        let power = libm::floor(libm::log10(span / 4.0));
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * libm::pow(10.0, power));
        let step = steps.into_iter().find(|step| span / step <= 5.0).unwrap_or(span);
        let places = -libm::floor(libm::log10(step) + 1e-9) as i32;
        let format = match format {
            Format::General => Format::fixed(places.max(0).unsigned_abs()),
            _ if places > format.signed_places() => format.with_places(places.max(0).unsigned_abs()),
            _ => format,
        };
        // Nothing is left between zero and a bar, or a line that stays above it.
        let first = libm::floor(low / step - 0.1).max(if low >= 0.0 { 0.0 } else { f64::MIN });
        let tick = |index: u32| {
            let value = (first + f64::from(index)) * step;
            let date = matches!(format, Format::Date(_))
                .then(|| calendar::from_serial(value.clamp(0.0, 3e6) as i64));
            let shown = date.map(Value::Date).or_else(|| from_float(value).ok().map(Value::from));
            let label = shown.map(|shown| format.show(shown)).filter(|label| breadth(label) < WIDTH / 3.0);
            (value, label.unwrap_or_else(|| format!("{value:.1E}")))
        };
        Self((0..=(libm::ceil(high / step + 0.1) - first).clamp(1.0, 12.0) as u32).map(tick).collect())
    }

    fn breadth(&self) -> f64 {
        self.0.iter().map(|(_, label)| breadth(label)).fold(0.0, f64::max)
    }

    /// How far up the plot a value is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let (low, high) = (self.0[0].0, self.0[self.0.len() - 1].0);
        (value - low) / (high - low)
    }
}

/// A drawing, with the room that its labels need measured out.
struct Frame<'d> {
    drawing: &'d Drawing,
    ticks: Vec<Ticks>,
    /// Each plot's place in the legend.
    legend: Vec<(f64, f64)>,
    left: f64,
    right: f64,
    top: f64,
    /// The width of one key's place.
    slot: f64,
}

impl<'d> Frame<'d> {
    fn new(drawing: &'d Drawing) -> Self {
        let ticks = |(index, scale): (usize, &crate::render::layout::drawing::Scale)| {
            let plots = || drawing.plots.iter().filter(move |plot| plot.scale == index);
            let floor = plots().any(|plot| plot.style == Style::Bars).then_some(0.0);
            Ticks::new(plots().flat_map(|plot| &plot.points).map(|point| point.y).chain(floor), scale.format)
        };
        let ticks: Vec<_> = drawing.scales.iter().enumerate().map(ticks).collect();
        let margin = |index: usize| {
            let title = if drawing.scales.get(index)?.title.is_empty() { 0.0 } else { 2.0 * ROW + 4.0 };
            Some((ticks[index].breadth() + 8.0 + title).min(WIDTH * 0.45))
        };
        let (left, right) = (margin(0).unwrap_or(0.0), WIDTH - margin(1).unwrap_or(10.0));
        let (mut legend, mut next) = (Vec::new(), (0.0, 10.0));
        for plot in drawing.plots.iter().filter(|_| drawing.plots.len() > 1) {
            let room = breadth(&plot.label).min(WIDTH - 40.0) + 36.0;
            next = if next.0 > 0.0 && next.0 + room > WIDTH { (0.0, next.1 + ROW) } else { next };
            legend.push(next);
            next.0 += room;
        }
        let indent = if next.1 == 10.0 { (WIDTH - next.0) / 2.0 } else { 0.0 };
        legend.iter_mut().for_each(|(x, _)| *x += indent);
        let top = legend.last().map_or(8.0, |(_, y)| y + ROW + 2.0);
        Self { drawing, ticks, legend, left, right, top, slot: (right - left) / drawing.keys.len() as f64 }
    }

    fn x(&self, x: f64) -> f64 {
        let (low, high) = (self.drawing.keys[0].0, self.drawing.keys[self.drawing.keys.len() - 1].0);
        let share = if high > low { (x - low) / (high - low) } else { 0.5 };
        self.left + self.slot / 2.0 + (self.right - self.left - self.slot) * share
    }

    fn y(&self, scale: usize, y: f64) -> f64 {
        self.top + HEIGHT * (1.0 - self.ticks[scale].share(y))
    }

    /// Words along the bottom take turns on two rows if one is too short for them. Numbers are thinned out instead.
    fn key_rows(&self) -> usize {
        let labels = || self.drawing.keys.iter().map(|(_, label)| label);
        let is_tight = labels().any(|label| breadth(label) + 4.0 > self.slot);
        if is_tight && labels().any(|label| label.starts_with(char::is_alphabetic)) { 2 } else { 1 }
    }

    /// The keys that have room, at even steps, each with its place and its row.
    fn keys(&self) -> Vec<(f64, usize, String)> {
        let (rows, keys) = (self.key_rows(), &self.drawing.keys);
        let room = (self.slot * rows as f64 - 4.0).max(100.0);
        let labels: Vec<_> = keys.iter().map(|(x, label)| (self.x(*x), within(label, room))).collect();
        let widest = labels.iter().map(|(_, label)| breadth(label)).fold(0.0, f64::max);
        let step = libm::ceil((widest + 4.0) / self.slot / rows as f64).max(1.0) as usize;
        let mut free = [0.0; 2];
        let placed = |(index, (x, label)): (usize, (f64, String))| {
            let (half, row) = (breadth(&label) / 2.0, index % rows);
            let fits = x - half >= free[row] && x + half <= WIDTH;
            free[row] = if fits { x + half + 4.0 } else { free[row] };
            fits.then_some((x, row, label))
        };
        labels.into_iter().step_by(step).enumerate().filter_map(placed).collect()
    }

    fn scale(&self, index: usize) -> Markup {
        let (edge, anchor, title_at) = if index == 0 {
            (self.left - 6.0, "end", 10.0)
        } else {
            (self.right + 6.0, "start", WIDTH - ROW - 4.0)
        };
        let title = textwrap::wrap(&self.drawing.scales[index].title, (HEIGHT / LETTER) as usize + 3);
        let second = title.get(1..).map(|rest| within(&rest.join(" "), HEIGHT + 20.0));
        let rows =
            title.first().map(ToString::to_string).into_iter().chain(second).filter(|row| !row.is_empty());
        html! {
            @for (value, label) in &self.ticks[index].0 {
                @let y = self.y(index, *value);
                @if index == 0 { line.grid x1=(at(self.left)) x2=(at(self.right)) y1=(at(y)) y2=(at(y)) {} }
                text x=(at(edge)) y=(at(y + 4.0)) text-anchor=(anchor) { (label) }
            }
            @for (row, words) in (0..).zip(rows) {
                text transform={ "translate(" (at(title_at + ROW * f64::from(row))) " " (at(self.top + HEIGHT / 2.0)) ") rotate(-90)" } text-anchor="middle" { (words) }
            }
        }
    }

    fn plot(&self, index: usize, plot: &Plot) -> Markup {
        let bars = |plots: &[Plot]| plots.iter().filter(|plot| plot.style == Style::Bars).count() as f64;
        let bar = self.slot * 0.7 / bars(&self.drawing.plots).max(1.0);
        let shift = bar * bars(&self.drawing.plots[..index]) - self.slot * 0.35;
        let places = || plot.points.iter().map(|point| (self.x(point.x), self.y(plot.scale, point.y), point));
        let path: Vec<_> = places().map(|(x, y, _)| format!("{},{}", at(x), at(y))).collect();
        html! {
            g class={ "plot-" (index % KINDS) } {
                @if matches!(plot.style, Style::Line | Style::Curve) { polyline.curve points=(path.join(" ")) {} }
                @for (x, y, point) in places() {
                    @if plot.style == Style::Bars {
                        @let floor = self.y(plot.scale, 0.0);
                        rect.bar x=(at(x + shift)) y=(at(y.min(floor))) width=(format!("{bar:.2}")) height=(at((y - floor).abs())) { title { (point.about) } }
                    } @else if plot.style != Style::Line || plot.points.len() <= MOST_MARKS {
                        (mark(plot.style, x, y, &point.about))
                    }
                }
                @if let Some(&(x, y)) = self.legend.get(index) {
                    @if matches!(plot.style, Style::Line | Style::Curve) { line.curve x1=(at(x)) x2=(at(x + 20.0)) y1=(at(y)) y2=(at(y)) {} }
                    (mark(plot.style, x + 10.0, y, &plot.label))
                    text x=(at(x + 24.0)) y=(at(y + 4.0)) { (within(&plot.label, WIDTH - 40.0)) }
                }
            }
        }
    }
}

fn mark(style: Style, x: f64, y: f64, about: &str) -> Markup {
    html! {
        @match style {
            Style::Curve => {},
            Style::Bars => rect.bar x=(at(x - 6.0)) y=(at(y - 4.0)) width="12" height="8" {},
            Style::Dropped => path.dropped d={ "M" (at(x - 4.0)) " " (at(y - 4.0)) "l8 8m0 -8l-8 8" } { title { (about) } },
            Style::Used => circle.used cx=(at(x)) cy=(at(y)) r="3.5" { title { (about) } },
            Style::Line => circle.mark cx=(at(x)) cy=(at(y)) r="2.5" { title { (about) } },
        }
    }
}

impl Document<'_> {
    pub(super) fn chart(&self, chart: &Chart) -> Markup {
        let Some(drawing) = Drawing::of(self.results, chart) else {
            return html! { p.note { "A chart is not drawn here, for the figures that it shows are not computed." } };
        };
        let frame = Frame::new(&drawing);
        let row = |row: usize| frame.top + HEIGHT + 18.0 + (ROW + 1.0) * row as f64;
        let points = drawing.plots.iter().flat_map(|plot| &plot.points).map(|point| point.about.as_str());
        let about: Vec<_> = points.filter(|about| !about.is_empty()).take(MOST_MARKS).collect();
        html! {
            figure {
                figcaption { (drawing.title) }
                svg viewBox={ "0 0 " (WIDTH) " " (at(row(frame.key_rows()) + 5.0)) } role="img" aria-label={ (drawing.title) ". " (about.join("; ")) } {
                    @for index in 0..drawing.scales.len() { (frame.scale(index)) }
                    @for (x, own, label) in frame.keys() { text x=(at(x)) y=(at(row(own))) text-anchor="middle" { (label) } }
                    text x=(at((frame.left + frame.right) / 2.0)) y=(at(row(frame.key_rows()))) text-anchor="middle" { (within(&drawing.x_title, frame.right - frame.left)) }
                    @for (index, plot) in drawing.plots.iter().enumerate() { (frame.plot(index, plot)) }
                }
            }
        }
    }
}

//! The exhibit's charts as Excel's own, drawn from the cells so that they follow edits.

use rust_xlsxwriter::{
    Chart, ChartAxis, ChartAxisLabelPosition, ChartFont, ChartFormat, ChartLegendPosition, ChartLine,
    ChartMarker, ChartMarkerType, ChartSolidFill, ChartTrendline, ChartTrendlineType, ChartType, Color,
};

use super::Writer;
use super::addresses::{CHART_ROWS, Stretch};
use super::binary::{Stake, constant};
use super::formula::Site;
use super::headings::as_number;
use super::series::{Range, way_for};
use super::sheet::Widths;
use crate::eval::Status;
use crate::functions::Curve;
use crate::model::{AxisId, CellId};
use crate::plan::{self, Charted, Subject};
use crate::render::layout::drawing::Drawing;

const COLOURS: [u32; 6] = [0x1f_4e79, 0xc5_5a11, 0x54_8235, 0x70_30a0, 0x7f_7f7f, 0xbf_9000];
/// In pixels: of a character of a column's width, of a row, and of the widest chart.
const CHARACTER: usize = 7;
const ROW: u32 = 21;
const WIDEST: usize = 720;

fn colour(index: usize) -> Color {
    Color::RGB(COLOURS[index % COLOURS.len()])
}

fn marker(kind: ChartMarkerType, size: u8, colour: Color) -> ChartMarker {
    let (mut marker, mut format) = (ChartMarker::new(), ChartFormat::new());
    format.set_line(ChartLine::new().set_color(colour));
    if kind == ChartMarkerType::Circle {
        format.set_solid_fill(ChartSolidFill::new().set_color(colour));
    }
    marker.set_type(kind).set_size(size).set_format(&mut format);
    marker
}

/// Words that could not be taken for a reference to a cell.
fn caption(words: &str) -> String {
    crate::diagnostic::words::abridged_to(words, 200).replace('!', "\u{1c3}")
}

fn name_axis(axis: &mut ChartAxis, title: &str) {
    if !title.is_empty() {
        axis.set_name(&caption(title)).set_name_font(ChartFont::new().set_size(9).unset_bold());
    }
    axis.set_font(ChartFont::new().set_size(9));
}

impl Writer<'_> {
    /// Nothing, if it has no figures to draw.
    pub(super) fn chart(&mut self, chart: &plan::Chart, sheet: usize, widths: &Widths) -> Option<Chart> {
        let (drawing, site) =
            (Drawing::of(self.results, chart)?, Site::apart(sheet, "a chart", Stake::Nothing));
        let mut chart = match &chart.subject {
            Subject::Fit(cell) => self.fit_chart(*cell, &drawing, site)?,
            Subject::Lines(axis, lines) => self.lines_chart(*axis, lines, &drawing, site)?,
        };
        chart.title().set_name(&caption(&drawing.title)).set_font(ChartFont::new().set_size(11).set_bold());
        name_axis(chart.x_axis(), &drawing.x_title);
        chart.x_axis().set_label_position(ChartAxisLabelPosition::Low);
        for (index, scale) in drawing.scales.iter().enumerate() {
            let axis = if index == 0 { chart.y_axis() } else { chart.y2_axis() };
            name_axis(axis.set_num_format(scale.format.excel_code()), &scale.title);
        }
        chart
            .y_axis()
            .set_major_gridlines(true)
            .set_major_gridlines_line(ChartLine::new().set_color(Color::RGB(0xe0_e0e0)));
        match drawing.plots.len() {
            1 => chart.legend().set_hidden(),
            _ => chart
                .legend()
                .set_position(ChartLegendPosition::Bottom)
                .set_font(ChartFont::new().set_size(9)),
        };
        let width = ((widths.total() - widths.side[0]) * CHARACTER).min(WIDEST);
        chart.set_width(width as u32).set_height(CHART_ROWS * ROW - 4).set_alt_text(&drawing.title);
        Some(chart)
    }

    fn cells_of(&self, Stretch { first, last }: Stretch) -> (&str, u32, u16, u32, u16) {
        (&self.addresses.sheets[first.sheet], first.row, first.column, last.row, last.column)
    }

    /// Every point as a cross, those that are used as dots over them, and Excel's own curve through those.
    fn fit_chart(&mut self, cell: CellId, drawing: &Drawing, site: Site<'_>) -> Option<Chart> {
        let (results, site) = (self.results, Site { figure: Some(cell), ..site });
        let call = *results.live_formula(cell)?.fits().first()?;
        let y = self.argument_range(call, 0, site)?;
        // A fit is the same against any evenly spaced keys as against their positions.
        let keys = call.arguments[0].as_series().and_then(|own| Some((own.axis?, &own.keys)));
        let years = keys.and_then(|(axis, keys)| {
            let years =
                keys.iter().map(|&key| Some(super::number(as_number(&results.model().frame[axis], key)?)));
            let (years, xs) = (years.collect::<Option<Vec<_>>>()?, &drawing.keys);
            let step = (years[1] - years[0]) / (xs[1].0 - xs[0].0);
            let is_even = years
                .iter()
                .zip(xs)
                .all(|(year, (x, _))| (year - years[0] - step * (x - xs[0].0)).abs() < 1e-9);
            is_even.then_some((axis, keys, years))
        });
        let (x, ends) = match years {
            Some((axis, keys, years)) => {
                let beside = call.arguments[0].points()[0].as_cell();
                (
                    Range { stretch: self.key_range(axis, keys, beside, site)?, points: Vec::new() },
                    [years[0], years[years.len() - 1]],
                )
            }
            None => (self.argument_range(call, 1, site)?, [drawing.keys.first()?.0, drawing.keys.last()?.0]),
        };
        let mut chart = Chart::new(ChartType::Scatter);
        let mut used = [x.stretch, y.stretch];
        if call.arguments[0].as_series()?.drops_extremes {
            let cross = marker(ChartMarkerType::X, 5, colour(1));
            let all = chart.add_series().set_name("dropped (high, low)").set_marker(&cross);
            all.set_categories(self.cells_of(x.stretch)).set_values(self.cells_of(y.stretch));
            let values = |index: usize| {
                call.arguments[index].points().iter().map(|point| results.term(point)).collect()
            };
            let xs = match x.points.is_empty() {
                true => keys.map(|(axis, keys)| {
                    keys.iter().map(|&key| results.model().frame[axis].key_value(key)).collect()
                })?,
                false => values(1),
            };
            used = self.without_extremes(y, (x.stretch, xs), site)?;
        }
        let mut curve = ChartTrendline::new();
        let kind = if call.function.curve == Some(Curve::Exponential) {
            ChartTrendlineType::Exponential
        } else {
            ChartTrendlineType::Linear
        };
        curve
            .set_type(kind)
            .set_name("fitted")
            .set_format(ChartLine::new().set_color(colour(0)).set_width(1.5));
        let series = chart
            .add_series()
            .set_name("used")
            .set_marker(&marker(ChartMarkerType::Circle, 8, colour(0)))
            .set_trendline(&curve);
        series.set_categories(self.cells_of(used[0])).set_values(self.cells_of(used[1]));
        let step = (ends[1] - ends[0]).abs() / (drawing.keys.len() - 1) as f64;
        let axis = chart.x_axis().set_min(ends[0].min(ends[1]) - step).set_max(ends[0].max(ends[1]) + step);
        if step.fract() == 0.0 && step > 0.0 {
            axis.set_major_unit(step * drawing.keys.len().div_ceil(16) as f64);
        }
        Some(chart)
    }

    /// The cells that hold these keys: the headings of a figure that has the first, or else a lane of their values.
    fn key_range(
        &mut self,
        axis: AxisId,
        keys: &[u32],
        first: Option<CellId>,
        site: Site<'_>,
    ) -> Option<Stretch> {
        let (headings, own) = (&self.addresses.headings, &self.results.model().frame[axis]);
        let is_it = |heading: &super::headings::Key, key: u32| heading.axis == axis && heading.key == key;
        let start =
            first.and_then(|cell| headings.of(self.addresses[cell]).find(|heading| is_it(heading, keys[0])));
        let on_page = start.and_then(|start| {
            let heading = |(step, &key): (i64, &u32)| {
                Some(headings.at(start.at.moved(start.way, step)?).filter(|own| is_it(own, key))?.at)
            };
            Stretch::of(&(0..).zip(keys).map(heading).collect::<Option<Vec<_>>>()?)
        });
        on_page.or_else(|| {
            let cells =
                keys.iter().map(|&key| own.key_value(key).map(|value| (constant(value), Some(value))));
            self.lane(site, "its keys", cells.collect::<Option<_>>()?, way_for(keys.len()))
        })
    }

    fn lines_chart(
        &mut self,
        axis: AxisId,
        lines: &[Charted],
        drawing: &Drawing,
        site: Site<'_>,
    ) -> Option<Chart> {
        let results = self.results;
        let is_figure =
            |cell: &CellId| results.at(*cell).is_some() && results.status(*cell) != Status::NotApplicable;
        let mut keys: Vec<_> = lines.iter().flat_map(|line| &line.cells).map(|(key, _)| *key).collect();
        keys.sort_unstable();
        keys.dedup();
        let first = lines.iter().filter_map(|line| line.cells.first()).find(|(key, _)| *key == keys[0]);
        let categories = self.key_range(axis, &keys, first.map(|(_, cell)| *cell), site);
        // Keys that are numbers keep their distances.
        let gaps: Vec<_> = drawing.keys.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        let is_uneven = gaps.iter().any(|gap| (gap - gaps[0]).abs() > 0.11 * gaps[0].abs())
            && keys.iter().all(|&key| as_number(&results.model().frame[axis], key).is_some());
        let kinds = [
            ChartType::Column,
            if is_uneven { ChartType::ScatterStraightWithMarkers } else { ChartType::Line },
        ];
        let [mut bars, mut curves] = kinds.map(|kind| (Chart::new(kind), false));
        let drawn = lines.iter().filter(|line| line.cells.iter().any(|(_, cell)| is_figure(cell)));
        for (index, (line, plot)) in drawn.zip(&drawing.plots).enumerate() {
            let by_key: foldhash::HashMap<_, _> = line.cells.iter().copied().collect();
            let cells: Vec<_> = keys.iter().map(|key| by_key.get(key).copied().filter(is_figure)).collect();
            let addresses =
                cells.iter().map(|cell| Some(self.addresses[(*cell)?])).collect::<Option<Vec<_>>>();
            let values = addresses.and_then(|addresses| Stretch::of(&addresses)).or_else(|| {
                let link = |cell: CellId| (self.addresses.name(self.addresses[cell], None), results.at(cell));
                let cells = cells.iter().map(|cell| cell.map(link).unwrap_or_default()).collect();
                self.lane(site, &plot.label, cells, way_for(keys.len()))
            })?;
            let (chart, is_used) = if line.is_bars { &mut bars } else { &mut curves };
            let series = chart.add_series().set_name(&caption(&plot.label)).set_values(self.cells_of(values));
            series.set_secondary_axis(plot.scale > 0);
            categories.into_iter().for_each(|keys| _ = series.set_categories(self.cells_of(keys)));
            if line.is_bars {
                series
                    .set_format(ChartSolidFill::new().set_color(colour(index)).set_transparency(25))
                    .set_gap(60);
            } else {
                series.set_format(ChartLine::new().set_color(colour(index)).set_width(1.75));
                series.set_marker(&marker(
                    ChartMarkerType::Circle,
                    if keys.len() > 40 { 2 } else { 5 },
                    colour(index),
                ));
            }
            *is_used = true;
        }
        if let Some(scale) = drawing.scales.get(1) {
            name_axis(curves.0.y2_axis().set_num_format(scale.format.excel_code()), &scale.title);
        }
        if bars.1 && curves.1 {
            bars.0.combine(&curves.0);
        }
        Some(if bars.1 { bars.0 } else { curves.0 })
    }
}

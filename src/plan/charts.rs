//! Resolves what a chart draws: a trend fit, or lines along one axis.

use super::bind::Binder;
use super::captions::{Caption, Writer};
use super::{Series, Term, TermKind};
use crate::diagnostic::Diagnostic;
use crate::model::{AxisId, CellId, Position, Reach, Role, Table};
use crate::source::spec::ChartSpec;
use crate::source::{List, Text};
use crate::syntax;

/// More could not be told apart in print.
const MOST_LINES: usize = 12;

#[derive(Debug)]
pub(crate) struct Chart {
    pub(crate) subject: Subject,
    pub(crate) title: Caption,
    pub(crate) x: Caption,
    pub(crate) y: Caption,
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    /// The cell whose formula holds the fit.
    Fit(CellId),
    Lines(AxisId, Vec<Charted>),
}

#[derive(Clone, Debug)]
pub(crate) struct Charted {
    pub(crate) is_bars: bool,
    /// Each key of the chart's axis at which it has a figure.
    pub(crate) cells: Vec<(u32, CellId)>,
}

impl Writer<'_> {
    pub(super) fn chart(
        &mut self,
        spec: &ChartSpec,
        table: &Table,
        formulas: &[Option<Term>],
    ) -> Option<Chart> {
        fn named(list: &Option<List<Text>>, is_bars: bool) -> impl Iterator<Item = (&Text, bool)> {
            list.iter().flat_map(|list| &list.0).map(move |text| (text, is_bars))
        }
        let lines: Vec<_> = named(&spec.bars, true).chain(named(&spec.lines, false)).collect();
        let subject = match (&spec.fit, lines.first()) {
            (Some(fit), None) => Subject::Fit(self.fitted_cell(fit, formulas)?),
            (None, Some(_)) => self.charted_lines(&lines)?,
            (Some(fit), Some(_)) => {
                let error = Diagnostic::error("a chart draws either a `fit` or `lines`").at(fit);
                self.messages.push(error.help("make two charts, or give the fitted values a line"));
                return None;
            }
            (None, None) => {
                let error = Diagnostic::error("a chart of this table has no `fit` and no `lines`")
                    .help("name a figure whose formula holds a fit, as in `fit: base`, or the lines to draw");
                let words = [&spec.title, &spec.x, &spec.y].into_iter().flatten().map(|prose| &prose.0.span);
                let place = words.chain(table.lines().map(|line| self.model.place_of(line))).next();
                self.messages.push(place.into_iter().fold(error, Diagnostic::at));
                return None;
            }
        };
        let [title, x, y] =
            [&spec.title, &spec.x, &spec.y].map(|prose| self.caption(prose.as_ref().map(|prose| &prose.0)));
        Some(Chart { subject, title, x, y })
    }

    fn fitted_cell(&mut self, fit: &Text, formulas: &[Option<Term>]) -> Option<CellId> {
        let expr = self.messages.keep(syntax::expression(fit))?;
        let term =
            Binder::new(self.model, self.home, fit, Position::default()).formula(&expr, self.messages)?;
        let has_fit = |cell: &CellId| {
            formulas[cell.index()]
                .as_ref()
                .map_or(self.model.role(*cell) == Role::Formula, |term| !term.fits().is_empty())
        };
        let no_fit = || {
            Diagnostic::error("this figure's formula holds no fit to draw")
                .at(fit)
                .help("name one that uses logest, growth, slope, intercept or trend")
        };
        self.messages.keep(term.as_cell().filter(has_fit).ok_or_else(no_fit))
    }

    fn charted_lines(&mut self, lines: &[(&Text, bool)]) -> Option<Subject> {
        if let Some((extra, _)) = lines.get(MOST_LINES) {
            self.messages
                .push(Diagnostic::error(format!("a chart draws at most {MOST_LINES} lines")).at(*extra));
            return None;
        }
        let bound: Vec<_> = lines.iter().map(|&(text, is_bars)| self.charted(text, is_bars)).collect();
        let bound: Vec<_> = bound.into_iter().collect::<Option<_>>()?;
        let (axis, frame) = (bound[0].0, &self.model.frame);
        if let Some(index) = bound.iter().position(|(own, _)| *own != axis) {
            let message = format!(
                "this runs along `{}`, but the chart along `{}`",
                frame[bound[index].0].name, frame[axis].name
            );
            self.messages
                .push(Diagnostic::error(message).at(lines[index].0).help("give it a chart of its own"));
            return None;
        }
        Some(Subject::Lines(axis, bound.into_iter().map(|(_, charted)| charted).collect()))
    }

    fn charted(&mut self, text: &Text, is_bars: bool) -> Option<(AxisId, Charted)> {
        let expr = self.messages.keep(syntax::expression(text))?;
        let bound = Binder::new(self.model, self.home, text, Position::default()).bind(&expr, Reach::Whole);
        let term = bound.map_err(|unbound| self.messages.extend(unbound.0)).ok()?;
        let cells = |series: &Series| {
            let cells = series.points.iter().map(Term::as_cell);
            let cells = series
                .keys
                .iter()
                .zip(cells)
                .map(|(&key, cell)| Some((key, cell?)))
                .collect::<Option<_>>()?;
            Some((series.axis.filter(|_| !series.drops_extremes)?, Charted { is_bars, cells }))
        };
        let charted = if let TermKind::Series(series) = &term.kind { cells(series) } else { None };
        self.messages.keep(charted.ok_or_else(|| {
            Diagnostic::error("a chart draws lines that have keys, and this is not one")
                .at(text)
                .help("give the figures a line of their own, with `hidden: true` to keep it off the page")
        }))
    }
}

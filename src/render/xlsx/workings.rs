//! Series as Excel ranges. One that is no unbroken range of the pages is laid out in a row of the
//! Workings sheet, so that no array formula is needed and a reader can see which points a fit takes.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::addresses::{Address, Addresses};
use super::formula::{MOST_ARGUMENTS, Site, constant, with_result, within_limits};
use super::{Entry, Writer};
use crate::figures::exported::WORKING;
use crate::functions::{Parameter, high_and_low};
use crate::model::Map;
use crate::plan::{Applied, Term, TermKind};
use crate::value::Value;

/// Under the sheet's two rows of explanation and a blank one.
const FIRST_ROW: u32 = 3;

/// Rows by their formulas, so that a fit's coefficient and base share theirs.
#[derive(Default)]
pub(super) struct Workings(Map<Vec<String>, (String, Vec<Option<Value>>)>);

/// Cells side by side, or one under another.
#[derive(Clone, Copy)]
struct Stretch {
    first: Address,
    last: Address,
}

impl Stretch {
    fn runs_down(self) -> bool {
        self.first.row != self.last.row
    }

    fn name(self, addresses: &Addresses, from: usize) -> String {
        format!(
            "{}:{}",
            addresses.name(self.first, Some(from)),
            addresses.name(self.last, Some(self.last.sheet))
        )
    }
}

impl Workings {
    pub(super) fn sheet(&self, addresses: &Addresses) -> Result<Option<Worksheet>, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet
            .set_name(&addresses.sheets[addresses.workings()])?
            .set_column_width(0, 58)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        sheet.write_string_with_format(0, 0, "Workings", &Format::new().set_bold())?;
        sheet.write_string(
            1,
            0,
            "Series that the pages' formulas read. They follow the inputs, so there is nothing to edit here.",
        )?;
        for (row, (formulas, (label, values))) in (FIRST_ROW..).zip(&self.0) {
            sheet.write_string(row, 0, label)?;
            for (column, (formula, value)) in (1..).zip(formulas.iter().zip(values)) {
                sheet.write_formula(row, column, with_result(formula, *value))?;
            }
        }
        Ok((!self.0.is_empty()).then_some(sheet))
    }
}

impl Writer<'_> {
    fn working_row(
        &mut self,
        site: Site<'_>,
        what: &str,
        cells: Vec<(String, Option<Value>)>,
    ) -> Option<Stretch> {
        let last = u16::try_from(cells.len()).ok().filter(|&length| length < 16_384)?;
        let (formulas, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let entry = self.workings.0.entry(formulas.into_iter().map(within_limits).collect::<Option<_>>()?);
        let first =
            Address { sheet: self.addresses.workings(), row: FIRST_ROW + entry.index() as u32, column: 1 };
        if let indexmap::map::Entry::Vacant(entry) = entry {
            for (column, (formula, &value)) in (1..).zip(entry.key().iter().zip(&values)) {
                self.addresses.enter(Address { column, ..first });
                let kind = self.addresses.fingerprint(formula, first.sheet);
                self.index.push(Entry { name: format!("{WORKING} {}", site.purpose), kind, value });
            }
            entry.insert((format!("{}: {what}", site.purpose), values));
        }
        Some(Stretch { first, last: Address { column: last, ..first } })
    }

    /// The range that the points are, if they stand in one on a page.
    fn on_page(&self, points: &[Term]) -> Option<Stretch> {
        let addresses = points
            .iter()
            .map(|point| {
                Some(self.addresses[point.as_cell().filter(|&cell| self.fixed_param(cell).is_none())?])
            })
            .collect::<Option<Vec<_>>>()?;
        let steps = |next: fn(Address) -> Address| addresses.windows(2).all(|pair| next(pair[0]) == pair[1]);
        let is_unbroken = steps(|at| Address { row: at.row + 1, ..at })
            || steps(|at| Address { column: at.column.wrapping_add(1), ..at });
        is_unbroken.then_some(Stretch { first: *addresses.first()?, last: *addresses.last()? })
    }

    fn laid_out(&mut self, points: &[Term], site: Site<'_>) -> Option<Stretch> {
        let there = Site { sheet: self.addresses.workings(), ..site };
        let cells = points
            .iter()
            .map(|point| Some((self.value(point, there)?, self.results.term(point))))
            .collect::<Option<_>>()?;
        self.working_row(site, "a series", cells)
    }

    fn stretch(&mut self, points: &[Term], site: Site<'_>) -> Option<Stretch> {
        self.on_page(points).or_else(|| self.laid_out(points, site))
    }

    /// A row with the positions that are left when the highest and lowest go, and those positions now.
    fn kept_positions(&mut self, points: &[Term], site: Site<'_>) -> Option<(Stretch, Vec<usize>)> {
        let here = self.addresses.workings();
        let range = self.stretch(points, site)?.name(&self.addresses, here);
        let extremes =
            high_and_low(&points.iter().map(|point| self.results.term(point)).collect::<Vec<_>>())?;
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
        let kept: Vec<_> = (0..points.len()).filter(|index| !extremes.contains(index)).collect();
        let cell = |(nth, &index): (usize, &usize)| {
            (
                format!("{nth}+IF({nth}>=MIN({dropped}),1,0)+IF({}>=MAX({dropped}),1,0)", nth + 1),
                position(index),
            )
        };
        Some((self.working_row(site, "positions kept", (1..).zip(&kept).map(cell).collect())?, kept))
    }

    fn kept(
        &mut self,
        points: &[Term],
        (positions, kept): &(Stretch, Vec<usize>),
        site: Site<'_>,
    ) -> Option<Stretch> {
        let here = self.addresses.workings();
        let range = self.stretch(points, site)?.name(&self.addresses, here);
        let position = |column: u16| self.addresses.name(Address { column, ..positions.first }, Some(here));
        let cells = (1..)
            .zip(kept)
            .map(|(column, &index)| {
                (format!("INDEX({range},{})", position(column)), self.results.term(&points[index]))
            })
            .collect();
        self.working_row(site, "points kept", cells)
    }

    /// The arguments of SUM and its kin, which take ranges and values in any mix.
    pub(super) fn pooled(&mut self, call: &Applied, site: Site<'_>) -> Option<Vec<String>> {
        let has_room =
            call.arguments.iter().map(|argument| argument.points().len()).sum::<usize>() <= MOST_ARGUMENTS;
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            let points = argument.points();
            let stretch = match argument.as_series() {
                Some(series) if series.drops_extremes => self
                    .kept_positions(points, site)
                    .and_then(|positions| self.kept(points, &positions, site))
                    .map(Some)?,
                Some(_) if has_room => self.on_page(points),
                Some(_) => Some(self.stretch(points, site)?),
                None => None,
            };
            match stretch {
                Some(stretch) => arguments.push(stretch.name(&self.addresses, site.sheet)),
                None => arguments
                    .extend(points.iter().map(|point| self.value(point, site)).collect::<Option<Vec<_>>>()?),
            }
        }
        Some(arguments)
    }

    /// The arguments of a function whose series go point for point, and so must all run the same way.
    pub(super) fn side_by_side(&mut self, call: &Applied, site: Site<'_>) -> Option<Vec<String>> {
        let is_series = |index: usize| !matches!(call.function.parameter(index), Parameter::Value(_));
        let mut trimmed = call
            .arguments
            .iter()
            .filter(|argument| argument.as_series().is_some_and(|series| series.drops_extremes));
        let positions = match (trimmed.next(), trimmed.next()) {
            (Some(series), None) => Some(self.kept_positions(series.points(), site)?),
            (None, _) => None,
            _ => return None,
        };
        let series = || {
            call.arguments
                .iter()
                .enumerate()
                .filter(|(index, _)| is_series(*index))
                .map(|(_, argument)| argument.points())
        };
        let all_run_down = series().all(|points| {
            array(points, ";").is_some() || self.on_page(points).is_some_and(Stretch::runs_down)
        });
        let argument = |(index, argument): (usize, &Term)| {
            let points = argument.points();
            let stretch = match (&positions, array(points, if all_run_down { ";" } else { "," })) {
                _ if !is_series(index) => return self.value(argument, site),
                (Some(positions), _) => self.kept(points, positions, site)?,
                (None, Some(array)) => return Some(array),
                (None, None) => self
                    .on_page(points)
                    .filter(|stretch| stretch.runs_down() == all_run_down)
                    .or_else(|| self.laid_out(points, site))?,
            };
            Some(stretch.name(&self.addresses, site.sheet))
        };
        call.arguments.iter().enumerate().map(argument).collect()
    }
}

/// `{1,2,3}`, if the points are a few plain numbers.
fn array(points: &[Term], separator: &str) -> Option<String> {
    let number = |point: &Term| match point.kind {
        TermKind::Literal(value @ Value::Number(_)) | TermKind::Key(value @ Value::Number(_)) => {
            Some(constant(value).replace(['(', ')'], ""))
        }
        _ => None,
    };
    Some(format!(
        "{{{}}}",
        points
            .iter()
            .map(number)
            .collect::<Option<Vec<_>>>()
            .filter(|numbers| numbers.len() <= 100)?
            .join(separator)
    ))
}

//! Each `require` and `between` as one live check, and an input's range as data validation.

use rust_xlsxwriter::{
    Color, ConditionalFormatText, ConditionalFormatTextRule, DataValidation, DataValidationRule, Format,
    Formula, Worksheet, XlsxError,
};

use super::addresses::Stretch;
use super::binary::{Spelled, Stake, constant};
use super::figure::TOO_FINE;
use super::formula::{Site, within_limits};
use super::series::way_for;
use super::sheet::bold;
use super::{Writer, number};
use crate::diagnostic::Diagnostic;
use crate::model::{Between, CellId, LineId};
use crate::plan::Requirement;
use crate::value::Value;
use crate::value::spelling::Typed;

const HOLDS: &str = "holds";
const FAILS: &str = "FAILS";
/// More tests than this are not written out one by one.
const MOST_LISTED: usize = 3;

/// "from 0% to 100%"
fn in_words(Between { low, high }: Between) -> String {
    match [low, high].map(|end| end.map(|Typed { value, format }| format.show(value))) {
        [Some(low), Some(high)] => format!("from {low} to {high}"),
        [Some(low), None] => format!("at least {low}"),
        [_, high] => format!("at most {}", high.unwrap_or_default()),
    }
}

fn subject(requirement: &Requirement) -> Option<CellId> {
    requirement.term.cells().first().copied()
}

impl Writer<'_> {
    pub(super) fn requirements(&mut self, sheet: &mut Worksheet, title_row: u32) -> Result<(), XlsxError> {
        let (model, site) =
            (self.results.model(), Site::apart(self.addresses.about(), "a requirement", Stake::Decided));
        let page = |own: &Requirement| subject(own).and_then(|cell| model.page_name(model[cell].line));
        let ranged =
            |own: &Requirement| subject(own).filter(|_| own.between.is_some()).map(|cell| model[cell].line);
        let is_same = |a: &Requirement, b: &Requirement| {
            (a.text.span.range(), a.text.as_str(), page(a), ranged(a))
                == (b.text.span.range(), b.text.as_str(), page(b), ranged(b))
        };
        let mut row = title_row;
        for group in self.results.plan().requirements.chunk_by(is_same) {
            let (place, words) = match group[0].between.zip(ranged(&group[0])) {
                Some((between, line)) => (model.line_reference(line), in_words(between)),
                None => (page(&group[0]).unwrap_or_default().to_owned(), group[0].text.as_str().to_owned()),
            };
            let test = self.within_range(group, site).or_else(|| self.all_hold(group, site));
            let formula =
                match test.and_then(|test| within_limits(format!("IF({test},\"{HOLDS}\",\"{FAILS}\")"))) {
                    Some(formula) => Formula::new(formula).set_result(HOLDS),
                    None => Formula::new("\"not checked\"").set_result("not checked"),
                };
            row += 1;
            let words = crate::diagnostic::words::abridged_to(&words, 30_000);
            sheet.write_string(row, 0, place)?.write_formula(row, 1, formula)?.write_string(row, 2, words)?;
        }
        if row > title_row {
            let red = Format::new()
                .set_bold()
                .set_font_color(Color::White)
                .set_background_color(Color::RGB(0xc0_0000));
            let failing =
                ConditionalFormatText::new().set_rule(ConditionalFormatTextRule::Contains(FAILS.to_owned()));
            sheet.write_string_with_format(title_row, 0, "Requirements, checked as you edit", &bold())?;
            sheet.add_conditional_format(title_row + 1, 1, row, 1, &failing.set_format(red))?;
        }
        Ok(())
    }

    /// A `between` on figures that need no guard, by their least and their greatest.
    fn within_range(&self, group: &[Requirement], site: Site<'_>) -> Option<String> {
        let Between { low, high } = group[0].between.filter(|_| group.len() > 1)?;
        let is_plain = |cell: &CellId| self.as_it_stands(*cell).is_some_and(|drift| drift.is_clean());
        let cells = group.iter().map(|own| subject(own).filter(is_plain)).collect::<Option<Vec<_>>>()?;
        let name = |&[first, last]: &[_; 2]| Stretch { first, last }.name(&self.addresses, site.sheet);
        let areas: Vec<_> = self.areas(cells.into_iter()).iter().map(name).collect();
        let tests =
            [("MIN", ">=", low), ("MAX", "<=", high)].into_iter().filter_map(|(function, operator, end)| {
                Some(format!("{function}({}){operator}{}", areas.join(","), constant(end?.value)))
            });
        Some(joined(tests.collect())).filter(|_| areas.len() <= 100)
    }

    fn all_hold(&mut self, group: &[Requirement], site: Site<'_>) -> Option<String> {
        let terms: Vec<_> = group.iter().map(|own| &own.term).collect();
        let (way, is_long) = (way_for(group.len()), group.len() > MOST_LISTED);
        let there = Site { sheet: if is_long { self.workings.sheet(way) } else { site.sheet }, ..site };
        let tests = terms.iter().map(|term| self.condition(term, there)).collect::<Option<Vec<Spelled>>>()?;
        if tests.iter().any(|test| test.drift.cannot_follow()) {
            let warning =
                Diagnostic::warning("a spreadsheet may take this requirement to fail, though it holds");
            self.messages.push(warning.at(&group[0].text).help(TOO_FINE));
        }
        if !is_long {
            return Some(joined(tests.into_iter().map(|test| test.text).collect()));
        }
        if let Some(factors) = self.tests_on_ranges(&terms, site) {
            return Some(format!("SUMPRODUCT({factors})={}", group.len()));
        }
        let cells =
            tests.into_iter().map(|test| (format!("IF({},1,0)", test.text), Some(1.into()))).collect();
        let lane = self.lane(site, group[0].text.as_str(), cells, way)?;
        Some(format!("MIN({})=1", lane.name(&self.addresses, site.sheet)))
    }

    /// Has the spreadsheet refuse a typed figure that the exhibit would.
    pub(super) fn validate(&self, sheet: &mut Worksheet, line: LineId) -> Result<(), XlsxError> {
        let model = self.results.model();
        let Some(between) = model[line].details().between else { return Ok(()) };
        let rule = match [between.low, between.high].map(|end| end.map(|end| number(end.value))) {
            [Some(low), Some(high)] => DataValidationRule::Between(low, high),
            [Some(low), None] => DataValidationRule::GreaterThanOrEqualTo(low),
            [None, Some(high)] => DataValidationRule::LessThanOrEqualTo(high),
            [None, None] => return Ok(()),
        };
        let is_date = between.low.or(between.high).is_some_and(|end| matches!(end.value, Value::Date(_)));
        let message =
            format!("This {} must be {}.", if is_date { "date" } else { "figure" }, in_words(between));
        let validation = DataValidation::new()
            .allow_decimal_number(rule)
            .set_error_title("Outside its range")?
            .set_error_message(message)?;
        let is_typed = |&cell: &CellId| self.results.live_formula(cell).is_none() && !model.is_total(cell);
        for [first, last] in self.areas(model[line].cells().filter(is_typed)) {
            sheet.add_data_validation(first.row, first.column, last.row, last.column, &validation)?;
        }
        Ok(())
    }
}

fn joined(mut tests: Vec<String>) -> String {
    if tests.len() == 1 { tests.remove(0) } else { format!("AND({})", tests.join(",")) }
}

//! Gives each figure its verdict: recomputes each filed figure from the printed figures just before it, allowing
//! each of those what its printing can hide.

use super::hidden::{Hidden, hidden};
use super::range::{Range, range_of};
use super::{Tie, Verdict};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::count;
use crate::eval::{Results, Status};
use crate::figures::{Filed, Provenance};
use crate::model::{CellId, Role};
use crate::value::{Operator, Value};

/// What the figures after a cell may take it to be.
#[derive(Clone, Copy, Debug, Default)]
struct StandIn {
    /// Going by the print.
    as_printed: Option<Range>,
    /// With what differs before it put right. A misprint does not make the figures after it errors too.
    corrected: Option<Range>,
    /// The differing figure whose error it carries.
    origin: Option<CellId>,
    /// The places that it is known to end at, through its own rounding or its source's.
    places: Option<i32>,
    rests_on_implied: bool,
}

/// In units of the last printed digit.
const FAR_OFF: i64 = 10;

struct Checker<'a> {
    results: &'a Results,
    filed: &'a Filed,
    stand_ins: Vec<StandIn>,
}

impl Checker<'_> {
    /// The cell's ranges from the cells just before it, or from its own typed digits.
    fn step(&self, cell: CellId, value: Value) -> StandIn {
        let (results, model) = (self.results, self.results.model());
        let own_places = results.plan().places(cell);
        let rounded = |range: Option<Range>| own_places.map_or(range, |places| range?.rounded(places));
        let Some(term) = results.live_formula(cell) else {
            let (is_input, details) = (model.role(cell) == Role::Input, model.line_of(cell).details());
            let printed =
                hidden(results, self.filed.provenance, cell).filter(|_| is_input).map(Hidden::range);
            let printed = printed.filter(|range| !range.is_point());
            let range = printed.map_or(Some(Range::point(value)), |printed| rounded(Some(printed)));
            let places = if printed.is_some() { own_places } else { Some(value.places() as i32) };
            return StandIn {
                as_printed: range,
                corrected: range,
                origin: None,
                places,
                rests_on_implied: is_input && details.is_implied(),
            };
        };
        let before: Vec<_> = term.cells().into_iter().map(|cell| self.stand_ins[cell.index()]).collect();
        let origin = before.iter().find_map(|stand_in| stand_in.origin);
        let as_printed = rounded(range_of(term, &|cell| self.stand_ins[cell.index()].as_printed));
        StandIn {
            as_printed,
            corrected: if origin.is_some() {
                rounded(range_of(term, &|cell| self.stand_ins[cell.index()].corrected))
            } else {
                as_printed
            },
            origin,
            places: own_places.or_else(|| self.stand_ins[term.as_cell()?.index()].places),
            rests_on_implied: before.iter().any(|stand_in| stand_in.rests_on_implied),
        }
    }

    /// Ties the cell out, if it is filed, and records what stands in for it.
    fn visit(&mut self, cell: CellId, warnings: &mut Vec<Diagnostic>) -> Option<Tie> {
        let (results, model) = (self.results, self.results.model());
        let computed = results.at(cell)?;
        let step = self.step(cell, computed);
        self.stand_ins[cell.index()] = step;
        let given = self.filed.figures.get(&cell)?;
        let printed = given.typed()?;
        let (filed, places) = (printed.value, printed.printed_places());
        // A repeated input has no step to hide anything in.
        let ranges = if results.live_formula(cell).is_some() {
            [step.as_printed, step.corrected]
        } else {
            [Some(Range::point(computed)); 2]
        };
        let [range, corrected] = ranges.map(|range| range?.rounded(places));
        let is_exact = computed.rounded(places) == Ok(filed);
        // Frozen figures came from these very inputs, so no hidden digit can excuse them.
        let is_rounding = self.filed.provenance == Provenance::Printed
            && corrected.is_some_and(|range| range.contains(filed));
        let reason = given.remarks.as_ref().and_then(|remarks| remarks.erratum.clone());
        let status = results.status(cell);
        let verdict = match () {
            () if reason.is_some() => Verdict::Erratum,
            () if is_exact && status == Status::Overridden => Verdict::Overridden,
            () if is_exact => Verdict::Exact,
            () if is_rounding => Verdict::Rounding,
            () if step.origin.is_some() && range.is_none_or(|range| range.contains(filed)) => {
                Verdict::Inherited
            }
            () => Verdict::Differs,
        };
        if verdict == Verdict::Erratum && (is_exact || is_rounding) {
            let warning =
                Diagnostic::warning(format!("{} is declared an erratum, but it ties", model.reference(cell)));
            warnings.push(warning.at(&given.place).help("remove the `erratum`"));
        }

        let hides_nothing =
            step.places.is_some_and(|own| own <= places) || step.as_printed == Some(Range::point(filed));
        let own = if hides_nothing { Range::point(filed) } else { Range::printed_as(filed, places) };
        // A step that is printed coarsely is still known as closely as the figures before it allow.
        let known = step.as_printed.filter(|_| step.origin.is_none() && verdict != Verdict::Erratum);
        let own = known.and_then(|known| known.meet(own)).or(Some(own));
        let (as_printed, corrected, origin) = match verdict {
            // Later figures may follow the printed figure or the true one.
            Verdict::Erratum | Verdict::Differs => (own, step.corrected, Some(cell)),
            Verdict::Inherited => (own, step.corrected, step.origin),
            _ => (own, own, None),
        };
        let is_input = model.role(cell) == Role::Input || results.inputs.reason(cell).is_some();
        // What follows a printed figure is checked against the print, however that figure arose.
        self.stand_ins[cell.index()] = StandIn {
            as_printed,
            corrected,
            origin,
            rests_on_implied: step.rests_on_implied && !is_input,
            ..step
        };
        Some(Tie {
            reference: model.reference(cell),
            label: results.label(model[cell].line),
            verdict,
            independent: !step.rests_on_implied && !is_input,
            filed,
            computed,
            status,
            range,
            formula: results.equation(cell),
            substituted: results.live_formula(cell).filter(|_| verdict == Verdict::Differs).map(|term| {
                let definition = model.definition_of(cell);
                results.substituted(&definition.text, definition.right_side(), term)
            }),
            inherited_from: step
                .origin
                .filter(|_| verdict == Verdict::Inherited)
                .map(|origin| model.reference(origin)),
            reason,
            source: given.remarks.as_ref().and_then(|remarks| remarks.source.clone()),
            location: given.place.location(),
            formula_location: model.definition_of(cell).text.span.location(),
            cell,
            printed,
        })
    }

    /// A figure that is far off, and passes only because what it is computed from has so few digits.
    fn loose_fit(&self, tie: &Tie) -> Option<Diagnostic> {
        let far = Range::unit(tie.printed.printed_places()).checked_mul(FAR_OFF.into())?;
        let is_far = |a: Value, b: Value| {
            Operator::Subtract.apply(a, b).ok().and_then(Value::as_number).is_some_and(|gap| gap.abs() > far)
        };
        let range = tie.range.filter(|range| {
            tie.verdict == Verdict::Rounding
                && is_far(tie.filed, tie.computed)
                && is_far(range.low, range.high)
        })?;
        let (filed, computed, low, high) =
            (tie.show(tie.filed), tie.show(tie.computed), tie.show(range.low), tie.show(range.high));
        let message = format!(
            "{} is filed as {filed} and computed as {computed}, and passes only because its range is so wide: {low} to {high}",
            tie.reference
        );
        let hint = "type the figures that it is computed from with all their printed digits, or mark an input `exact`";
        Some(Diagnostic::warning(message).at(&self.filed.figures[&tie.cell].place).help(hint))
    }

    /// Excel drops trailing zeros, and a figure with fewer digits is checked more loosely.
    fn short_figures(&self, ties: &[Tie]) -> Option<Diagnostic> {
        let is_short = |tie: &&Tie| {
            self.results.declared_format(tie.cell).is_some_and(|format| {
                tie.printed.printed_places() < format.signed_places()
                    && tie.computed.rounded(format.signed_places()) != Ok(tie.filed)
            })
        };
        let short: Vec<_> = ties.iter().filter(is_short).collect();
        let message = format!(
            "{} filed with fewer digits than the exhibit shows, and checked only to those",
            count(short.len(), "figure")
        );
        Some(
            Diagnostic::warning(message)
                .at(&self.filed.figures[&short.first()?.cell].place)
                .help("type each as it is printed, with its trailing zeros"),
        )
    }
}

/// Every filed figure that has a computed value, in the order of the exhibit, and the warnings about them.
pub(super) fn ties(results: &Results, filed: &Filed) -> (Vec<Tie>, Vec<Diagnostic>) {
    let stand_ins = vec![StandIn::default(); results.model().cells.len()];
    let (mut checker, mut warnings) = (Checker { results, filed, stand_ins }, filed.warnings.clone());
    let mut ties: Vec<_> =
        results.plan().order.iter().filter_map(|&cell| checker.visit(cell, &mut warnings)).collect();
    ties.sort_by_key(|tie| tie.cell);
    warnings.extend(checker.short_figures(&ties));
    warnings.extend(ties.iter().filter_map(|tie| checker.loose_fit(tie)).take(crate::limits::MESSAGES));
    (ties, warnings)
}

#[cfg(test)]
mod tests {
    use rust_decimal::Decimal;

    use super::*;
    use crate::figures::Reading;
    use crate::value::spelling::Typed;

    /// Gives `test` each filed figure of each year, and a way to learn which differ once it is printed as another value.
    fn with_each_figure(test: impl Fn(usize, &Tie, &dyn Fn(Decimal) -> Vec<String>)) {
        for year in ["2010", "2011", "2017", "2021", "2025"] {
            let exhibit =
                crate::Exhibit::open(format!("{}/exhibits/{year}", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let (results, filed) = (exhibit.evaluate().unwrap(), exhibit.filed().unwrap().unwrap());
            for (index, tie) in ties(&results, &filed).0.iter().enumerate() {
                test(index, tie, &|value| {
                    let mut filed = filed.clone();
                    filed.figures[&tie.cell].reading = Reading::Figure(Typed::plain(value.into()));
                    let differing =
                        ties(&results, &filed).0.into_iter().filter(|tie| tie.verdict == Verdict::Differs);
                    differing.map(|tie| tie.reference).collect()
                });
            }
        }
    }

    #[test]
    fn each_figure_moved_just_outside_its_range_is_named_as_the_only_origin() {
        with_each_figure(|index, tie, origins| {
            let (range, unit) = (tie.range.unwrap(), Range::unit(tie.printed.printed_places()));
            let mut outside = [range.low.as_number().unwrap() - unit, range.high.as_number().unwrap() + unit];
            outside.rotate_left(index % 2);
            // A figure that shows as computed from the inputs is exact, wherever its range lies.
            let is_off =
                |moved: &Decimal| (moved - tie.computed.as_number().unwrap()).abs() > unit / Decimal::TWO;
            assert_eq!(origins(outside.into_iter().find(is_off).unwrap()), [tie.reference.as_str()]);
        });
    }

    #[test]
    fn on_a_summary_page_five_in_the_last_digit_is_always_caught() {
        with_each_figure(|_, tie, origins| {
            for units in [-5, 5].into_iter().filter(|_| tie.reference.starts_with("summary.")) {
                let moved = tie.filed.as_number().unwrap()
                    + Range::unit(tie.printed.printed_places()) * Decimal::from(units);
                assert!(origins(moved).contains(&tie.reference), "{}", tie.reference);
            }
        });
    }
}

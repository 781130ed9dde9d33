//! The tie-out: whether one set of hidden digits gives every filed figure, and if not, what is to blame.

mod bounds;
mod hidden;
mod proof;
mod range;
mod report;
mod slips;
mod stepwise;
mod verdict;

pub use range::Range;
pub use report::{Check, Conflict, Digits, Doubt, Proof, Suspect};
pub use slips::Slip;
pub use verdict::{Tally, Tie, Verdict};

use crate::diagnostic::words::list;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Error};
use crate::eval::{Results, Status};
use crate::figures::Filed;
use crate::functions::{Response, Rule};
use crate::model::CellId;
use crate::plan::TermKind;
use crate::value::Value;
use proof::{Blame, Outcome, Prover, Suspicion};

/// A longer list helps nobody.
const SUSPECTS: usize = 20;

impl Results {
    /// Ties these results out against filed figures. It is an error if there is nothing to compare.
    pub fn check(&self, filed: &Filed) -> Result<Check, Error> {
        if self.plan().file.text != filed.plan.file.text
            || self.model().cells.len() != filed.plan.model.cells.len()
        {
            return Err(Diagnostic::error("these filed figures were read for another exhibit").into());
        }
        let (figures, warnings) = self.ties(filed);
        if figures.iter().all(|tie| self.plan().formula(tie.cell).is_none()) {
            let error = Diagnostic::error(
                "there is nothing to compare: this file has no computed figure of the exhibit",
            )
            .at(filed.file.span(0..0));
            return Err(error
                .help("type the printed results into it, or record the present ones with `tieout freeze`")
                .into());
        }
        let outcome = Prover::new(self, filed.provenance, &figures).outcome();

        let with_status = |status| self.model().all_cells().filter(move |&cell| self.status(cell) == status);
        let references = |status| with_status(status).map(|cell| self.model().reference(cell)).collect();
        let mut check = Check {
            exhibit: self.plan().file.name.clone(),
            title: self.words(&self.plan().captions.title),
            status: self.words(&self.plan().captions.status),
            origin: filed.provenance,
            passed: true,
            proof: Proof::NotProved,
            doubt: None,
            doubtful: Vec::new(),
            digits: Vec::new(),
            conflict: None,
            suspects: Vec::new(),
            furthest: verdict::furthest(&figures),
            summary: Tally::default(),
            overrides: references(Status::Overridden),
            carried: references(Status::Carried),
            figures,
            warnings,
        };
        self.record(&mut check, outcome, filed);
        check.passed = check.proof != Proof::Impossible;
        let unfiled = with_status(Status::Computed).filter(|cell| !filed.figures.contains_key(cell)).count();
        check.summary = Tally::of(&check.figures, unfiled);
        Ok(check)
    }

    /// Each filed figure's verdict from the figures just before it, which is quick and proves nothing.
    pub(crate) fn ties(&self, filed: &Filed) -> (Vec<Tie>, Vec<Diagnostic>) {
        let (ties, warnings) = stepwise::ties(self, filed);
        (ties, warnings.into_iter().map(|warning| warning.of_kind(DiagnosticKind::TieOut)).collect())
    }

    fn record(&self, check: &mut Check, outcome: Outcome, filed: &Filed) {
        let model = self.model();
        let references = |cells: &[CellId]| cells.iter().map(|&cell| model.reference(cell)).collect();
        if matches!(outcome, Outcome::Proved(_) | Outcome::Doubtful(_)) {
            verdict::excuse(&mut check.figures);
        }
        match outcome {
            Outcome::Proved(_) if check.figures.len() < filed.figures.len() => {
                check.doubt = Some(Doubt::MissingInputs)
            }
            Outcome::Proved(digits) => {
                check.proof = Proof::Proved;
                check.digits =
                    digits.into_iter().map(|(cell, value)| self.digits(cell, value, filed)).collect();
            }
            Outcome::Doubtful(inputs) => {
                (check.doubt, check.doubtful) = (Some(Doubt::ShortInputs), references(&inputs))
            }
            Outcome::Impossible { figures, reason, suspects } => {
                check.proof = Proof::Impossible;
                check.conflict = Some(Conflict { figures: references(&figures), reason });
                check.suspects = suspects
                    .into_iter()
                    .take(SUSPECTS)
                    .filter_map(|suspicion| self.suspect(suspicion, filed))
                    .collect();
            }
            Outcome::Undecided => match check.figures.iter().find(|tie| self.surely_differs(tie)) {
                Some(tie) => {
                    (check.proof, check.conflict) = (Proof::Impossible, Some(self.conflict_at(tie, filed)))
                }
                None => check.doubt = Some(Doubt::Undecided),
            },
        }
    }

    /// Whether the figure lies outside a range that leaves nothing out, as that of a fit's corners may.
    fn surely_differs(&self, tie: &Tie) -> bool {
        let mut is_sure = tie.verdict == Verdict::Differs && tie.range.is_some();
        for cell in self
            .unfiled_before(tie.cell, |_| false)
            .into_iter()
            .chain([tie.cell])
            .take_while(|_| is_sure)
            .collect::<Vec<_>>()
        {
            self.live_formula(cell).into_iter().for_each(|term| {
                term.walk(&mut |part| {
                    let TermKind::Call(call) = &part.kind else { return };
                    is_sure &= call.function.response != Response::Steady
                        || matches!(call.function.rule, Rule::Round(_));
                });
            });
        }
        is_sure && self.live_formula(tie.cell).is_some()
    }

    /// What a cell rests on, back to the cells that it `stops_at`.
    fn unfiled_before(&self, cell: CellId, stops_at: impl Fn(CellId) -> bool) -> Vec<CellId> {
        let is_before = self
            .plan()
            .feeding(&self.precedents(cell), |cell| stops_at(cell) || self.live_formula(cell).is_none());
        (0..is_before.len()).map(CellId::new).filter(|cell| is_before[cell.index()]).collect()
    }

    fn conflict_at(&self, tie: &Tie, filed: &Filed) -> Conflict {
        let is_filed = |cell: CellId| filed.figures.contains_key(&cell);
        let before = self.unfiled_before(tie.cell, is_filed).into_iter().filter(|&cell| is_filed(cell));
        let mut figures: Vec<_> = before.map(|cell| self.model().reference(cell)).collect();
        let cause = if figures.is_empty() {
            "the inputs".to_owned()
        } else {
            format!("the inputs and {}", list(&figures, "and"))
        };
        let reason = format!(
            "{} is filed as {}, but {cause} allow only {}",
            tie.reference,
            tie.show(tie.filed),
            tie.range_text()
        );
        figures.push(tie.reference.clone());
        Conflict { figures, reason }
    }

    fn digits(&self, cell: CellId, value: Value, filed: &Filed) -> Digits {
        let input = self.inputs.typed(cell);
        let printed = input.or_else(|| filed.figures.get(&cell)?.typed()).map_or(value, |typed| typed.value);
        let value = value.as_number().map_or(value, |number| number.normalize().into());
        let value = value.rounded(value.places().max(printed.places()) as i32).unwrap_or(value);
        Digits { reference: self.model().reference(cell), input: input.is_some(), printed, value, cell }
    }

    fn suspect(&self, Suspicion { cell, blame, correction }: Suspicion, filed: &Filed) -> Option<Suspect> {
        let given =
            if blame == Blame::Input { self.inputs.given.get(&cell) } else { filed.figures.get(&cell) }?;
        let typed = given.typed()?;
        Some(Suspect {
            reference: self.model().reference(cell),
            label: self.label(self.model()[cell].line),
            input: blame == Blame::Input,
            typed: typed.value,
            value: correction.value,
            slip: correction.slip,
            source: given.remarks.as_ref().and_then(|remarks| remarks.source.clone()),
            location: given.place.location(),
            format: typed.format,
        })
    }
}

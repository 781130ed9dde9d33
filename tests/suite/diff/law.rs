//! The parts of a change add up at every level, whatever the two exhibits are.

use proptest::prelude::*;
use tieout::{Cause, CauseKind, Decimal, Exhibit, Explanation};

use crate::support::{decimal, seeded};

/// Asserts that every cause's own causes add up to it, exactly.
#[track_caller]
pub(super) fn assert_adds_up(causes: &[Cause]) {
    for cause in causes.iter().filter(|cause| !cause.causes.is_empty()) {
        let parts: Decimal = cause.causes.iter().map(|part| part.effect.as_number().unwrap()).sum();
        assert_eq!(Some(parts), cause.effect.as_number(), "the parts of {} do not add up", cause.cause);
        assert_adds_up(&cause.causes);
    }
}

/// `A` and `B` stand for earlier lines, and `extra` for an input that only this exhibit has.
const FORMS: [&str; 12] = [
    "A + B",
    "A * B",
    "A / B",
    "A * extra",
    "A * (1 + extra) + B",
    "max(A, B)",
    "if(A > B, A, B * 2)",
    "A * average(loss)",
    "sum(loss) / B",
    "A * logest(loss)",
    "sqrt(A) + 1",
    "A",
];

#[derive(Clone, Debug)]
struct Draft {
    first_year: usize,
    losses: Vec<u32>,
    inputs: [u32; 3],
    /// Each line's form and operands.
    formulas: Vec<(usize, usize, usize)>,
}

fn draft() -> impl Strategy<Value = Draft> {
    let formulas = prop::collection::vec((0..FORMS.len(), 0..9_usize, 0..9_usize), 5);
    (2018..2021_usize, prop::collection::vec(50..300_u32, 2..5), [50..300_u32, 50..300, 50..300], formulas)
        .prop_map(|(first_year, losses, inputs, formulas)| Draft { first_year, losses, inputs, formulas })
}

impl Draft {
    fn yaml(&self, extra: &str, rounding: &str) -> String {
        let figure = |hundredths: u32| f64::from(hundredths) / 100.0;
        let losses = self
            .losses
            .iter()
            .zip(self.first_year..)
            .map(|(&loss, year)| format!("{year}: {}", figure(loss)));
        let mut yaml = format!(
            "round: {rounding}\naxes:\n  year: {} .. {}\nlines:\n  - input: loss[year]\n    value: {{{}}}\n",
            self.first_year,
            self.first_year + self.losses.len() - 1,
            losses.collect::<Vec<_>>().join(", ")
        );
        for (name, &value) in ["v0", "v1", extra].iter().zip(&self.inputs) {
            yaml += &format!("  - {{input: {name}, value: {}}}\n", figure(value));
        }
        for (&(form, a, b), line) in self.formulas.iter().zip(2..) {
            let formula = FORMS[form]
                .replace('A', &format!("v{}", line - 1 - a % 2))
                .replace('B', &format!("v{}", b % line));
            yaml += &format!("  - v{line} = {}\n", formula.replace("extra", extra));
        }
        yaml
    }
}

fn rounding_in(causes: &[Cause]) -> Decimal {
    let own = |cause: &Cause| match cause.kind {
        CauseKind::Rounding => cause.effect.as_number().unwrap().abs(),
        _ => rounding_in(&cause.causes),
    };
    causes.iter().map(own).sum()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_parts_add_up_at_every_level(old in draft(), mut new in draft(), kept in any::<[bool; 5]>(), is_rounded: bool) {
        (0..5).filter(|&line| kept[line]).for_each(|line| new.formulas[line] = old.formulas[line]);
        let [old, new] = [(old, "fee"), (new, "tax")].map(|(draft, extra)| {
            Exhibit::from_yaml("test.yaml", &draft.yaml(extra, if is_rounded { "4" } else { "none" })).unwrap().evaluate()
        });
        let (Ok(old), Ok(new)) = (old, new) else { return Err(TestCaseError::reject("a figure rounds to zero")) };
        let explanation: Explanation = super::effects(&old, &new, "v6").0;
        // Adding up is not bought by calling what is left over rounding.
        let size = explanation.causes.iter().map(|cause| cause.effect.as_number().unwrap().abs()).sum::<Decimal>();
        let left_over = rounding_in(&explanation.causes);
        prop_assert!(is_rounded || left_over <= (size + Decimal::ONE) * decimal("0.000000001"), "{}", explanation);
    }
}

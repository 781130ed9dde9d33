//! Shapley values: each cause's effect, averaged over every order in which the causes could be applied.

use rust_decimal::Decimal;

use crate::value::arithmetic::{add, divide, multiply};

/// `outcomes[set]` is the result with the causes in the bits of `set` applied.
pub(super) fn shares(outcomes: &[Decimal]) -> Option<Vec<Decimal>> {
    let causes = outcomes.len().ilog2() as usize;
    let factorial = |n: usize| (1..=n as u64).product::<u64>();
    let share = |cause: usize| {
        // Summing by the number of other causes applied keeps all but the last step exact.
        let mut effects = vec![Decimal::ZERO; causes];
        for others in (0..outcomes.len()).filter(|set| set >> cause & 1 == 0) {
            let effect = add(outcomes[others | 1 << cause], -outcomes[others]).ok()?;
            let sum = &mut effects[others.count_ones() as usize];
            *sum = add(*sum, effect).ok()?;
        }
        let mut weighted = effects.into_iter().enumerate().map(|(others, effect)| {
            multiply(effect, (factorial(others) * factorial(causes - others - 1)).into())
        });
        let total = weighted.try_fold(Decimal::ZERO, |total, effect| add(total, effect?)).ok()?;
        Some(divide(total, factorial(causes).into()).unwrap_or_default())
    };
    (0..causes).map(share).collect()
}

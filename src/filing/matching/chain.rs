//! The best chain of fits in which strips and lines both keep their order.

use super::Fit;

/// The greatest of the values up to each place, as a Fenwick tree.
#[derive(Clone, Debug)]
pub(super) struct Best<T>(Vec<Option<(f64, T)>>);

impl<T: Copy> Best<T> {
    pub(super) fn new(places: usize) -> Self {
        Self(vec![None; places])
    }

    pub(super) fn raise(&mut self, mut place: usize, value: f64, item: T) {
        while let Some(known) = self.0.get_mut(place) {
            if known.is_none_or(|(own, _)| value > own) {
                *known = Some((value, item));
            }
            place |= place + 1;
        }
    }

    pub(super) fn before(&self, place: usize) -> Option<(f64, T)> {
        let ends =
            std::iter::successors(Some(place.min(self.0.len())), |end| Some(end & end.checked_sub(1)?));
        ends.filter_map(|end| self.0[end.checked_sub(1)?]).max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// For each fit, the score of the best chain that ends with it. They come strip by strip.
fn ending(fits: &[Fit], place: impl Fn(&Fit) -> usize) -> Vec<f64> {
    let (mut best, mut scores) =
        (Best::new(fits.iter().map(&place).max().map_or(0, |last| last + 1)), Vec::new());
    for strip in fits.chunk_by(|a, b| a.strip == b.strip) {
        let own: Vec<_> = strip
            .iter()
            .map(|fit| fit.score + best.before(place(fit)).map_or(0.0, |(score, ())| score))
            .collect();
        strip.iter().zip(&own).for_each(|(fit, &score)| best.raise(place(fit), score, ()));
        scores.extend(own);
    }
    scores
}

pub(super) fn score(fits: &[Fit]) -> f64 {
    ending(fits, |fit| fit.line).into_iter().fold(0.0, f64::max)
}

/// For each fit, how far the best chain through it falls short of the best of all.
pub(super) fn shortfalls(fits: &[Fit]) -> Vec<f64> {
    let (forward, last) = (ending(fits, |fit| fit.line), fits.iter().map(|fit| fit.line).max().unwrap_or(0));
    let backward = ending(&fits.iter().rev().copied().collect::<Vec<_>>(), |fit| last - fit.line);
    let best = forward.iter().copied().fold(0.0, f64::max);
    let through = fits.iter().zip(forward).zip(backward.into_iter().rev());
    through.map(|((fit, forward), backward)| best - (forward + backward - fit.score)).collect()
}

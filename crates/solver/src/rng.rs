//! The search's randomness, the same on every platform.

use crate::problem::Cost;

/// Enough quantiles that the rarest stands for a delta of nine temperatures.
const QUANTILES: usize = 4096;

#[derive(Clone)]
pub(crate) struct Rng {
    rng: fastrand::Rng,
    /// Quantiles of the exponential distribution, so that no move needs a logarithm.
    exponential: Box<[f64; QUANTILES]>,
}

impl Rng {
    pub(crate) fn new(seed: u64, thread: usize) -> Self {
        let mut seeds = fastrand::Rng::with_seed(seed);
        (0..thread).for_each(|_| _ = seeds.fork());
        let quantile = |index| -libm::log((index as f64 + 0.5) / QUANTILES as f64);
        Self { rng: seeds.fork(), exponential: Box::new(std::array::from_fn(quantile)) }
    }

    /// A number below `count`, or 0 if there is none.
    #[inline]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        (((self.rng.u64(..) >> 32) * count as u64) >> 32) as usize
    }

    #[inline]
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    #[inline]
    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// How much worse a move may be and still be taken. Drawing this first, instead of a verdict
    /// last, lets a move give up as soon as it is over.
    #[inline]
    pub(crate) fn threshold(&mut self, temperature: f64) -> Cost {
        let quantile = self.below(QUANTILES);
        (temperature * self.exponential[quantile % QUANTILES]) as Cost
    }
}

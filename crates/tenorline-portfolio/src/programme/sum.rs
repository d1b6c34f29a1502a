//! Sums that know how large their terms were, and the shares of that size which count as zero.

/// What the rounding of its last few digits leaves of a sum. Anything more is worth a correction.
pub(crate) const LAST_DIGITS: f64 = 1e-15;

/// The most that rounding alone leaves of a sum that should be zero.
pub(crate) const ROUNDING: f64 = 1e-14;

/// What is left when two entries cancel, each with the rounding of earlier steps.
pub(crate) const CANCELLED: f64 = 1e-13;

/// What is too small to act on, since the rounding of many steps may add up to it.
pub(crate) const NEGLIGIBLE: f64 = 1e-12;

/// How far a verified answer may miss a row.
pub(crate) const ACCURACY: f64 = 1e-10;

/// How much of itself a step or a correction may be wrong by, where it is badly determined.
pub(super) const STEP_ERROR: f64 = 1e-8;

/// How often a result that would be exact but for rounding is corrected.
pub(super) const CORRECTIONS: usize = 4;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sum {
    pub value: f64,
    /// The sum of the terms' absolute values.
    pub size: f64,
}

impl Sum {
    pub(crate) fn of(term: f64) -> Self {
        Self { value: term, size: term.abs() }
    }

    pub(crate) fn dot(first: &[f64], second: &[f64]) -> Self {
        first.iter().zip(second).fold(Self::default(), |sum, (a, b)| sum.plus(a * b))
    }

    /// The weighted sum of `sums`, whose size goes back to their own terms.
    pub(crate) fn weighted(sums: &[Self], weights: &[f64]) -> Self {
        let terms = sums.iter().zip(weights);
        terms.fold(Self::default(), |total, (&sum, &weight)| total.plus_multiple(weight, sum))
    }

    pub(super) fn plus_multiple(self, weight: f64, other: Self) -> Self {
        Self {
            value: self.value + weight * other.value,
            size: self.size + weight.abs() * other.size,
        }
    }

    pub(crate) fn plus(self, term: f64) -> Self {
        Self { value: self.value + term, size: self.size + term.abs() }
    }

    /// The value, or zero if it is less than this `share` of the size.
    pub(crate) fn beyond(self, share: f64) -> f64 {
        if self.value.abs() < share * self.size { 0.0 } else { self.value }
    }

    /// How much of the terms is left after they cancel, from 0 to 1.
    pub(crate) fn share(self) -> f64 {
        if self.value == 0.0 { 0.0 } else { self.value.abs() / self.size }
    }
}

/// Adds `factor × direction` to `target`. What cancels becomes exactly zero.
pub(super) fn add_multiple(target: &mut [f64], factor: f64, direction: &[f64]) {
    if factor != 0.0 {
        for (entry, step) in target.iter_mut().zip(direction) {
            *entry = Sum::of(*entry).plus(factor * step).beyond(CANCELLED);
        }
    }
}

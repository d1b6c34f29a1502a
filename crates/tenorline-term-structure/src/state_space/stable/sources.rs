//! An error of the state as a sum of independent sources, and the moves that rearrange them.

use std::ops::{Add, Mul};

use crate::algebra::{Column, Square, root};
use crate::state_space::Series;

/// A sum that is less than this share of its terms is rounding, and counts as zero.
const ROUNDING: f64 = 4e-15;

/// The same, where a remainder would pass for an exact or an infinite quantity.
const RANK: f64 = 1e-11;

/// One independent cause of error. It is standard normal, or has no bound if it is diffuse.
#[derive(Debug, Clone, Copy)]
pub(super) struct Source<const M: usize> {
    /// What one unit of it adds to the state.
    pub effect: Column<M>,
    /// What one unit of it adds to the quantity that is being isolated.
    pub exposure: f64,
    pub diffuse: bool,
    /// For a diffuse source, a sample of the rounding in its effect, in units of one rounding.
    /// It outlasts an effect that dies away unseen, and must not then pass for a sight of it.
    drift: Column<M>,
}

impl<const M: usize> Source<M> {
    pub(super) fn new(effect: Column<M>) -> Self {
        Self { effect, exposure: 0.0, diffuse: false, drift: Column::zeros() }
    }

    /// The noise of a series, which has no effect on the state.
    pub(super) fn noise(variance: f64) -> Self {
        Self { exposure: variance.sqrt(), ..Self::new(Column::zeros()) }
    }

    /// Sets the exposure to what this source adds to `series`.
    pub(super) fn expose(&mut self, series: &Series<M>) {
        let tolerance = if series.variance == 0.0 { RANK } else { self.tolerance() };
        let terms = series.loadings.component_mul(&self.effect);
        self.exposure = significant(terms.sum(), terms.abs().sum(), tolerance);
        if self.diffuse {
            let drift = series.loadings.abs().dot(&self.drift.abs());
            self.exposure = significant(self.exposure, drift, ROUNDING);
        }
    }

    /// Carries the effect to the next date.
    pub(super) fn advance(&mut self, transition: &Square<M>) {
        let sizes = transition.abs() * self.effect.abs();
        self.effect = (transition * self.effect)
            .zip_map(&sizes, |sum, size| significant(sum, size, self.tolerance()));
        if self.diffuse {
            // Uneven weights, so that the sample lies along no direction that a model singles out.
            let rounding = Column::<M>::from_fn(|i, _| sizes[i] * (2.0 + (1.0 + i as f64).sin()));
            self.drift = transition * self.drift + rounding;
        }
    }

    fn tolerance(&self) -> f64 {
        if self.diffuse { RANK } else { ROUNDING }
    }

    /// `weight × effect + other`, without what is left of a cancellation.
    fn combined(&self, weight: f64, other: Column<M>) -> Column<M> {
        (self.effect * weight).zip_map(&other, |first, second| {
            significant(first + second, first.abs() + second.abs(), self.tolerance())
        })
    }
}

/// `sum`, or zero if it is within `tolerance` of the `size` of its terms.
fn significant(sum: f64, size: f64, tolerance: f64) -> f64 {
    if sum.abs() < tolerance * size { 0.0 } else { sum }
}

/// One source for each state, from a covariance in which an infinite variance marks a diffuse state.
pub(super) fn sources_of<const M: usize>(covariance: &Square<M>) -> Vec<Source<M>> {
    let factor = root(&covariance.map(|entry| if entry.is_infinite() { 1.0 } else { entry }));
    let source = |i: usize| Source {
        diffuse: covariance[(i, i)].is_infinite(),
        ..Source::new(factor.column(i).into_owned())
    };
    (0..M).map(source).collect()
}

/// The covariance that `sources` add up to: infinite wherever the diffuse ones leave anything.
pub(super) fn covariance_of<const M: usize>(sources: &[Source<M>]) -> Square<M> {
    let (mut finite, mut diffuse) = (Square::<M>::zeros(), Square::<M>::zeros());
    for source in sources {
        let sum = if source.diffuse { &mut diffuse } else { &mut finite };
        *sum += source.effect * source.effect.transpose();
    }
    Square::from_fn(|i, j| {
        let size = diffuse[(i, i)].sqrt() * diffuse[(j, j)].sqrt();
        if diffuse[(i, j)].abs() > RANK * size {
            f64::INFINITY.copysign(diffuse[(i, j)])
        } else {
            finite[(i, j)]
        }
    })
}

/// A change of sources that leaves their sum, and their independence, as they were.
#[derive(Debug, Clone, Copy)]
pub(super) enum Move {
    /// Mixes two sources of one kind.
    Rotate {
        pivot: usize,
        other: usize,
        cos: f64,
        sin: f64,
    },
    /// Lets a diffuse pivot take in a multiple of a finite source, which cannot make it any wider.
    Shear {
        pivot: usize,
        other: usize,
        ratio: f64,
    },
    Swap(usize, usize),
    Negate(usize),
}

/// Turns a value for each source after `moves` into one for each source before them.
pub(super) fn undo<T>(moves: &[Move], values: &mut [T])
where
    T: Copy + Add<Output = T> + Mul<f64, Output = T>,
{
    for step in moves.iter().rev() {
        match *step {
            Move::Rotate { pivot, other, cos, sin } => {
                let (first, second) = (values[pivot], values[other]);
                values[pivot] = first * cos + second * -sin;
                values[other] = first * sin + second * cos;
            }
            Move::Shear { pivot, other, ratio } => {
                values[pivot] = values[pivot] + values[other] * -ratio;
            }
            Move::Swap(first, second) => values.swap(first, second),
            Move::Negate(index) => values[index] = values[index] * -1.0,
        }
    }
}

/// The sources of the moment, and every move that led to them.
#[derive(Debug)]
pub(super) struct Sources<const M: usize> {
    pub list: Vec<Source<M>>,
    pub moves: Vec<Move>,
}

impl<const M: usize> Sources<M> {
    /// Gathers the exposures of the sources from `first` on in one of them, and returns which.
    /// The most exposed takes in the others, so that narrow sources stay narrow.
    pub(super) fn isolate(&mut self, first: usize) -> Option<usize> {
        let exposed = (first..self.list.len()).filter(|&i| self.list[i].exposure != 0.0);
        let pivot = exposed.max_by(|&i, &j| {
            let (left, right) = (&self.list[i], &self.list[j]);
            let by_size = left.exposure.abs().total_cmp(&right.exposure.abs());
            left.diffuse.cmp(&right.diffuse).then(by_size)
        })?;
        // A shear needs the pivot's final exposure, so the sources of its own kind go first.
        let kind = self.list[pivot].diffuse;
        for other in first..self.list.len() {
            let source = &self.list[other];
            if other != pivot && source.exposure != 0.0 && source.diffuse == kind {
                self.rotate(pivot, other);
            }
        }
        for other in first..self.list.len() {
            if other != pivot && self.list[other].exposure != 0.0 {
                self.shear(pivot, other);
            }
        }
        Some(pivot)
    }

    /// Moves all of the finite sources' effects into as few as possible, which follow the diffuse
    /// ones. Returns the number of both; the rest have no effect left.
    pub(super) fn reduce(&mut self) -> usize {
        let mut kept = 0;
        for index in 0..self.list.len() {
            if self.list[index].diffuse {
                self.swap(kept, index);
                kept += 1;
            }
        }
        for _ in 0..M {
            let sizes = self.list[kept..]
                .iter()
                .fold(Column::<M>::zeros(), |sizes, source| sizes.sup(&source.effect.abs()));
            let widest = sizes.imax();
            for source in &mut self.list[kept..] {
                source.exposure = source.effect[widest];
            }
            let Some(pivot) = self.isolate(kept) else { break };
            self.swap(kept, pivot);
            // One sign for each source lets the filter see when they have settled.
            if self.list[kept].exposure < 0.0 {
                self.list[kept].effect.neg_mut();
                self.moves.push(Move::Negate(kept));
            }
            kept += 1;
            for source in &mut self.list[kept..] {
                source.effect[widest] = 0.0;
            }
        }
        kept
    }

    pub(super) fn swap(&mut self, first: usize, second: usize) {
        if first != second {
            self.list.swap(first, second);
            self.moves.push(Move::Swap(first, second));
        }
    }

    fn rotate(&mut self, pivot: usize, other: usize) {
        let (large, small) = (self.list[pivot], self.list[other]);
        let tan = small.exposure / large.exposure;
        let secant = (1.0 + tan * tan).sqrt();
        let (cos, sin) = (secant.recip(), tan / secant);
        self.list[pivot].effect = large.combined(cos, small.effect * sin);
        self.list[pivot].exposure *= secant;
        self.list[other].effect = small.combined(cos, large.effect * -sin);
        self.list[other].exposure = 0.0;
        if large.diffuse {
            self.list[pivot].drift = large.drift * cos + small.drift * sin;
            self.list[other].drift = small.drift * cos - large.drift * sin;
        }
        self.moves.push(Move::Rotate { pivot, other, cos, sin });
    }

    fn shear(&mut self, pivot: usize, other: usize) {
        let (diffuse, finite) = (self.list[pivot], self.list[other]);
        let ratio = finite.exposure / diffuse.exposure;
        self.list[other] = Source::new(finite.combined(1.0, diffuse.effect * -ratio));
        self.moves.push(Move::Shear { pivot, other, ratio });
    }
}

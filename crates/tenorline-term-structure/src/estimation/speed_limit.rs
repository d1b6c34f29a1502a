//! A barrier that keeps mean reversion below a limit.
//!
//! The roots of `K` have real parts below `κ` just when those of `A = κI − K` have positive ones.
//! By Routh and Hurwitz that holds when `tr A`, `det A` and `det B` are positive, where
//! `B = (tr A) I − A`. So `−ln det A − ln det B` is smooth within the limit and infinite at it, even
//! where two roots meet.

use std::f64::consts::LN_2;

use nalgebra::Matrix3;

use crate::Family;
use crate::algebra::roots;

#[derive(Debug, Clone, Copy)]
pub(super) struct SpeedLimit {
    /// `κ`, per step.
    pub rate: f64,
    /// What the barrier is multiplied by. The peak is missed by about this much log-likelihood.
    pub weight: f64,
}

impl SpeedLimit {
    /// The limit for a least half-life of `steps`.
    pub(super) fn new(family: Family, steps: f64, weight: f64) -> Self {
        let decay = LN_2 / steps;
        let rate = match family {
            Family::Afns => decay,
            // The root that the Cayley transform takes to `exp(−decay)`.
            Family::Dns => 2.0 * (0.5 * decay).tanh(),
        };
        Self { rate, weight }
    }

    /// The barrier at this `reversion`, and its gradient there; `None` beyond the limit.
    pub(super) fn barrier(&self, reversion: &Matrix3<f64>) -> Option<(f64, Matrix3<f64>)> {
        let identity = Matrix3::identity();
        let a = identity - reversion / self.rate;
        let b = identity * a.trace() - a;
        if !(a.trace() > 0.0 && a.determinant() > 0.0 && b.determinant() > 0.0) {
            return None;
        }
        let (a_inverse, b_inverse) = (a.try_inverse()?, b.try_inverse()?);
        let value = -(a.determinant() * b.determinant() / 8.0).ln();
        let slope = (a_inverse + identity * b_inverse.trace() - b_inverse).transpose() / self.rate;
        Some((self.weight * value, self.weight * slope))
    }

    /// The multiple of `reversion`, at most 1, that is well within the limit.
    pub(super) fn room(&self, reversion: &Matrix3<f64>) -> f64 {
        let fastest = roots(reversion).iter().fold(0.0, |most, root| root.re.max(most));
        (0.8 * self.rate / fastest).min(1.0)
    }
}

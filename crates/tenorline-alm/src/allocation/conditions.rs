//! What an outlook keeps of its month, so that any payments can be valued and forecast later.

use tenorline_curves::{DatedCurve, YieldDistribution};

use super::ReceiverSwap;
use crate::Result;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Conditions {
    pub curve: DatedCurve,
    pub swaps: Vec<ReceiverSwap>,
    /// The model's forecast at the curve's nodes. Only a hedge needs it to have succeeded.
    pub yields: Result<YieldDistribution>,
    /// The monthly changes at those nodes within the model's window.
    pub past_changes: Vec<Vec<f64>>,
    /// The level of the collateral, and of a value at risk.
    pub quantile: f64,
    pub draws: usize,
    pub seed: u64,
}

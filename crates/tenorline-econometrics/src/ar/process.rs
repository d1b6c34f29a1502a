//! An AR(p) process as a function of the parameters that the optimiser moves.

use super::ArMethod;

#[derive(Debug, Clone)]
pub(super) struct Process {
    /// For `t` from 0 to `p`: the best prediction of a value from the `t` before it (latest first),
    /// and its error variance over the innovation variance. Conditional least squares has only the last.
    stages: Vec<(Vec<f64>, f64)>,
}

impl Process {
    /// Under maximum likelihood the parameters are `atanh` of the partial autocorrelations, which
    /// covers exactly the stationary processes. Otherwise they are the coefficients.
    pub(super) fn new(method: ArMethod, parameters: &[f64]) -> Self {
        if method == ArMethod::ConditionalLeastSquares {
            return Self { stages: vec![(parameters.to_vec(), 1.0)] };
        }
        let mut stages = vec![(
            Vec::new(),
            parameters.iter().map(|value| value.cosh().powi(2)).product::<f64>(),
        )];
        for (t, parameter) in parameters.iter().enumerate() {
            stages.push((
                extend(&stages[t].0, parameter.tanh()),
                stages[t].1 / parameter.cosh().powi(2),
            ));
        }
        Self { stages }
    }

    pub(super) fn coefficients(&self) -> &[f64] {
        &self.stage(usize::MAX).0
    }

    /// `1, −φ₁, …, −φₚ`.
    pub(super) fn filter(&self) -> Vec<f64> {
        [1.0].into_iter().chain(self.coefficients().iter().map(|phi| -phi)).collect()
    }

    /// The prediction rule for the period that has `elapsed` periods before it.
    pub(super) fn stage(&self, elapsed: usize) -> &(Vec<f64>, f64) {
        &self.stages[elapsed.min(self.stages.len() - 1)]
    }
}

/// The Durbin-Levinson step: one more lag, whose partial autocorrelation is `partial`.
fn extend(coefficients: &[f64], partial: f64) -> Vec<f64> {
    coefficients
        .iter()
        .zip(coefficients.iter().rev())
        .map(|(own, mirrored)| own - partial * mirrored)
        .chain([partial])
        .collect()
}

/// The Yule-Walker partial autocorrelations for these autocovariances, from lag 0.
pub(super) fn partial_autocorrelations(autocovariances: &[f64]) -> Vec<f64> {
    let (mut coefficients, mut variance) = (Vec::new(), autocovariances[0]);
    let partial = |lag: usize| {
        let explained: f64 = coefficients
            .iter()
            .zip(autocovariances[..lag].iter().rev())
            .map(|(phi, gamma)| phi * gamma)
            .sum();
        let partial = ((autocovariances[lag] - explained) / variance).clamp(-0.999, 0.999);
        coefficients = extend(&coefficients, partial);
        variance *= 1.0 - partial * partial;
        partial
    };
    (1..autocovariances.len()).map(partial).collect()
}

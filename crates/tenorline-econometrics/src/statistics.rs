use serde::Serialize;

/// How well a regression fits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitStatistics {
    /// The rows used.
    pub rows: usize,
    /// The rows that were dropped for a missing value.
    pub missing_rows: usize,
    /// The estimated parameters that the criteria count. The error variance is one of them only
    /// under exact maximum likelihood.
    pub parameters: usize,
    /// The sum of squared residuals, each times its weight, or of innovations under AR errors.
    pub squared_residuals: f64,
    /// The root of that sum over `rows − parameters`.
    pub residual_deviation: f64,
    /// The share of variation explained: around the mean if there is a constant, else around zero.
    pub r_squared: f64,
    /// Whether R² is around the mean. An uncentred one is higher, and not comparable.
    pub centred: bool,
    /// R² corrected for the number of parameters.
    pub adjusted_r_squared: f64,
    /// The Gaussian log-likelihood. It is infinite if every residual is zero.
    pub log_likelihood: f64,
    /// Akaike's criterion, `−2 ln L + 2 parameters`.
    pub aic: f64,
    /// Schwarz's criterion (BIC), `−2 ln L + parameters × ln rows`.
    pub sic: f64,
    /// Hannan and Quinn's criterion, `−2 ln L + 2 parameters × ln ln rows`.
    pub hannan_quinn: f64,
}

/// What a regression has to explain.
#[derive(Clone, Copy)]
pub(crate) struct Variation {
    rows: usize,
    centred: bool,
    squares: f64,
}

impl Variation {
    /// The weighted squares of `y`, around its weighted mean if `centred`.
    pub(crate) fn of(y: &[f64], weights: Option<&[f64]>, centred: bool) -> Self {
        let total = weights.map_or(y.len() as f64, |weights| weights.iter().sum());
        // Summing deviations from one value keeps the digits of a `y` that is far from zero.
        let mean = if centred {
            y[0] + weighted_sum(y, weights, |value| value - y[0]) / total
        } else {
            0.0
        };
        Self {
            rows: y.len(),
            centred,
            squares: weighted_sum(y, weights, |value| (value - mean).powi(2)),
        }
    }
}

fn weighted_sum(y: &[f64], weights: Option<&[f64]>, of: impl Fn(f64) -> f64) -> f64 {
    match weights {
        Some(weights) => y.iter().zip(weights).map(|(&value, weight)| weight * of(value)).sum(),
        None => y.iter().map(|&value| of(value)).sum(),
    }
}

impl FitStatistics {
    /// `log_determinant` is that of the errors' covariance over their common variance, which
    /// weights and exact likelihoods have.
    pub(crate) fn new(
        variation: Variation,
        parameters: usize,
        squared_residuals: f64,
        log_determinant: f64,
        missing_rows: usize,
    ) -> Self {
        let Variation { rows, centred, squares } = variation;
        let (n, k) = (rows as f64, parameters as f64);
        let unexplained = squared_residuals / squares;
        let deviance =
            n * ((std::f64::consts::TAU * squared_residuals / n).ln() + 1.0) + log_determinant;
        Self {
            rows,
            missing_rows,
            centred,
            parameters,
            squared_residuals,
            residual_deviation: (squared_residuals / (n - k)).sqrt(),
            r_squared: 1.0 - unexplained,
            adjusted_r_squared: 1.0 - unexplained * (n - f64::from(centred)) / (n - k),
            log_likelihood: -0.5 * deviance,
            aic: deviance + 2.0 * k,
            sic: deviance + k * n.ln(),
            hannan_quinn: deviance + 2.0 * k * n.ln().ln(),
        }
    }
}

use serde::Serialize;

/// How well a regression fits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitStatistics {
    /// The rows used.
    pub rows: usize,
    /// The estimated parameters that the criteria count. The error variance is one of them only
    /// under exact maximum likelihood.
    pub parameters: usize,
    /// The sum of squared residuals, or of innovations under AR errors.
    pub squared_residuals: f64,
    /// The root of that sum over `rows − parameters`.
    pub residual_deviation: f64,
    /// The share of variation explained: around the mean if there is a constant, else around zero.
    pub r_squared: f64,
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

impl FitStatistics {
    /// `log_determinant` is that of the errors' correlation, which exact likelihoods have.
    pub(crate) fn new(
        y: &[f64],
        centred: bool,
        parameters: usize,
        squared_residuals: f64,
        log_determinant: f64,
    ) -> Self {
        let (n, k) = (y.len() as f64, parameters as f64);
        let mean = if centred { y.iter().sum::<f64>() / n } else { 0.0 };
        let unexplained =
            squared_residuals / y.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
        let deviance =
            n * ((std::f64::consts::TAU * squared_residuals / n).ln() + 1.0) + log_determinant;
        Self {
            rows: y.len(),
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

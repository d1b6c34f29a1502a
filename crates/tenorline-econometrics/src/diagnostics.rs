//! Tests for serial correlation in residuals. With weights, each residual is times the root of its own.

use serde::Serialize;

use crate::distributions::{chi_squared_tail, f_tail};
use crate::least_squares::LeastSquares;
use crate::linear::dot;
use crate::{Error, OlsFit, Panel, Result};

/// The Breusch-Godfrey test that residuals have no serial correlation up to some lag.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BreuschGodfrey {
    /// The lags tested.
    pub lags: usize,
    /// Rows times the R² of the residuals on the regressors and their own lags.
    pub chi_squared: f64,
    /// Its p-value, with `lags` degrees of freedom.
    pub chi_squared_p_value: f64,
    /// The F statistic of the lags in that regression.
    pub f: f64,
    /// Its p-value.
    pub f_p_value: f64,
}

impl OlsFit {
    /// Tests for serial correlation up to `lags` periods, within the units of the panel. A lag
    /// that does not exist counts as zero, so no row is lost. With weights, the residuals are
    /// weighted.
    ///
    /// # Errors
    /// If `lags` is zero or leaves no degrees of freedom, no row has one of the lags, or the fit is exact.
    pub fn breusch_godfrey(&self, lags: usize) -> Result<BreuschGodfrey> {
        let (n, k) = (self.y.len(), self.names.len());
        if lags == 0 || lags >= n - k {
            return Err(Error::invalid(
                "the number of lags",
                lags,
                format!("from 1 to {}", n - k - 1),
            ));
        }
        let residuals = &self.solution.residuals;
        let total = squares(residuals)?;
        let lagged: Vec<Vec<f64>> =
            (1..=lags).map(|lag| lagged(residuals, &self.panel, lag)).collect::<Result<_>>()?;
        let columns: Vec<&[f64]> = (0..k)
            .map(|j| self.solution.basis.col_as_slice(j))
            .chain(lagged.iter().map(Vec::as_slice))
            .collect();
        let names: Vec<String> = self
            .names
            .iter()
            .cloned()
            .chain((1..=lags).map(|lag| format!("residual lag {lag}")))
            .collect();
        let left = squares(&LeastSquares::solve(residuals, &columns, &names)?.residuals)?;
        let chi_squared = n as f64 * (1.0 - left / total);
        let f = (total - left) / lags as f64 / (left / (n - k - lags) as f64);
        Ok(BreuschGodfrey {
            lags,
            chi_squared,
            chi_squared_p_value: chi_squared_tail(chi_squared, lags),
            f,
            f_p_value: f_tail(f, lags, n - k - lags),
        })
    }

    /// The Durbin-Watson statistic: near 2 without serial correlation, near 0 with a strong one.
    /// Only neighbouring periods of one unit are compared. With weights, the residuals are weighted.
    ///
    /// # Errors
    /// If no two rows are neighbours, or the fit is exact.
    pub fn durbin_watson(&self) -> Result<f64> {
        durbin_watson(&self.solution.residuals, &self.panel)
    }
}

/// Each row's residual of `lag` periods before, or zero.
fn lagged(residuals: &[f64], panel: &Panel, lag: usize) -> Result<Vec<f64>> {
    let values = panel.lag(residuals, lag)?;
    if values.iter().all(Option::is_none) {
        let requirement = format!("below {lag}, as no two rows are {lag} periods apart");
        return Err(Error::invalid("the number of lags", format!("{lag} or more"), requirement));
    }
    Ok(values.iter().map(|value| value.unwrap_or(0.0)).collect())
}

pub(crate) fn durbin_watson(residuals: &[f64], panel: &Panel) -> Result<f64> {
    let steps =
        panel.neighbours().map(|(earlier, later)| (residuals[later] - residuals[earlier]).powi(2));
    let steps = steps
        .reduce(|a, b| a + b)
        .ok_or_else(|| Error::Degenerate("no two rows are in neighbouring periods".into()))?;
    Ok(steps / squares(residuals)?)
}

fn squares(residuals: &[f64]) -> Result<f64> {
    Some(dot(residuals, residuals)).filter(|sum| *sum > 0.0).ok_or_else(|| {
        Error::Degenerate("the fit is exact, so its residuals cannot be tested".into())
    })
}

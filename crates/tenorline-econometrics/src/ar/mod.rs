//! Regression with autoregressive errors.
//!
//! For given AR coefficients the regression is least squares on filtered data, so only they are
//! searched. A row whose `p` predecessors all exist enters through cross-products that are formed
//! once (`products`); the few others go through a Kalman filter (`start_up`).

mod estimate;
mod fit;
mod layout;
mod likelihood;
mod process;
mod products;
mod search;
mod start_up;

use rayon::prelude::*;

pub use fit::{ArFit, Information};

use crate::error::check_unique;
use crate::{Caveat, Error, Ols, OlsFit, Result};
use estimate::estimate;

/// The most extra starts of one search.
const MAX_RESTARTS: usize = 10_000;

/// How AR errors are estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum ArMethod {
    /// Exact Gaussian maximum likelihood. No row is dropped, holes are bridged, and the errors are
    /// stationary by construction.
    #[default]
    MaximumLikelihood,
    /// Least squares on the rows whose lags all exist. The result may be explosive.
    ConditionalLeastSquares,
}

/// Settings for the model `y = x'β + u`, `uₜ = φ₁ uₜ₋₁ + … + φₚ uₜ₋ₚ + εₜ`. In a panel all units share `φ`.
///
/// ```
/// use tenorline_econometrics::{ArErrors, ArMethod, Ols};
///
/// let y = [2.0, 2.6, 3.1, 3.0, 3.6, 3.5, 3.9, 3.6, 3.4, 3.8];
/// let fit = ArErrors::order(1).method(ArMethod::ConditionalLeastSquares).fit(&Ols::new(&y))?;
///
/// assert!((fit.ar_coefficients()[0] - 0.55537849).abs() < 1e-8);
/// assert!((fit.coefficient("const")? - 3.63870968).abs() < 1e-8); // the mean
/// assert!((fit.intercept()? - 1.61784861).abs() < 1e-8); // the mean times 1 − φ
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct ArErrors {
    order: usize,
    by_sic: bool,
    method: ArMethod,
    restarts: usize,
}

impl ArErrors {
    /// The highest order that can be fitted.
    pub const MAX_ORDER: usize = 100;

    /// Errors of this order, by exact maximum likelihood.
    pub fn order(order: usize) -> Self {
        Self { order, by_sic: false, method: ArMethod::default(), restarts: 0 }
    }

    /// Errors of the order from 0 to `max_order` that has the least Schwarz criterion. The orders
    /// are compared on the same rows. Those that cannot be fitted are left out, with a [`Caveat`].
    pub fn order_by_sic(max_order: usize) -> Self {
        Self { by_sic: true, ..Self::order(max_order) }
    }

    /// Chooses the method.
    pub fn method(self, method: ArMethod) -> Self {
        Self { method, ..self }
    }

    /// Also climbs the likelihood from this many random starts, the same on every run, and keeps
    /// the highest peak. The usual two starts can miss it when few rows have all their lags: see
    /// [`ArFit::rows_with_all_lags`].
    pub fn restarts(self, restarts: usize) -> Self {
        Self { restarts, ..self }
    }

    /// Fits `model` with these errors.
    ///
    /// # Errors
    /// As [`Ols::fit`]; if the order is above 100 or leaves too few rows; if there are over
    /// 10,000 restarts; if the model has weights, or a regressor named as an AR coefficient; if the
    /// regressors fit exactly; or [`Error::NotConverged`], as when the errors are a deterministic wave.
    pub fn fit(&self, model: &Ols) -> Result<ArFit> {
        if self.order > Self::MAX_ORDER {
            return Err(Error::invalid(
                "the AR order",
                self.order,
                format!("at most {}", Self::MAX_ORDER),
            ));
        }
        if self.restarts > MAX_RESTARTS {
            let requirement = format!("at most {MAX_RESTARTS}");
            return Err(Error::invalid("the number of restarts", self.restarts, requirement));
        }
        let ols = model.fit()?;
        if ols.is_weighted() {
            let requirement = "without weights for AR errors; with them, use a Hac covariance";
            return Err(Error::invalid("the model", "weighted", requirement));
        }
        let mut caveats = Vec::new();
        let order =
            if self.by_sic { self.order_of_least_sic(&ols, &mut caveats)? } else { self.order };
        let names = names(&ols, order)?;
        if order > 0 && ols.panel.neighbours().next().is_none() {
            caveats.push(Caveat::NoNeighbours);
        }
        let estimate = estimate(&ols, self, order, order)?;
        Ok(ArFit::new(ols, names, self.method, estimate, caveats))
    }

    /// Adds to `caveats` the orders that cannot be fitted. If none can, the error is that of order 0.
    fn order_of_least_sic(&self, ols: &OlsFit, caveats: &mut Vec<Caveat>) -> Result<usize> {
        let criterion = |order| Ok(estimate(ols, self, order, self.order)?.statistics.sic);
        let criteria: Vec<Result<f64>> = (0..=self.order).into_par_iter().map(criterion).collect();
        let fitted =
            (0..=self.order).filter_map(|order| Some((order, criteria[order].as_ref().ok()?)));
        let Some((best, _)) = fitted.min_by(|a, b| a.1.total_cmp(b.1)) else {
            return criteria[0].clone().map(|_| 0);
        };
        let orders: Vec<usize> =
            (0..=self.order).filter(|&order| criteria[order].is_err()).collect();
        if !orders.is_empty() {
            caveats.push(Caveat::OrdersLeftOut { orders });
        }
        Ok(best)
    }
}

/// The names of the regressors, then of the AR coefficients.
fn names(ols: &OlsFit, order: usize) -> Result<Vec<String>> {
    let mut names = ols.names.clone();
    names.extend((1..=order).map(|lag| format!("ar{lag}")));
    check_unique(&names)?;
    Ok(names)
}

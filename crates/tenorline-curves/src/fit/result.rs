//! What a fit gives, and the reasons to distrust it.

use serde::{Deserialize, Serialize};

use crate::{MAX_RATE, NelsonSiegel, Quote, Result, Svensson, Warning};

/// A quote that is missed by more than this is poorly fitted: 25 basis points.
const POOR_FIT: f64 = 0.0025;

/// A fitted curve and how well it fits. Its `warnings` say when not to trust it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurveFit<C> {
    /// The curve.
    pub curve: C,
    /// Each quoted rate less the curve's, as decimals, in the order of the quotes.
    pub residuals: Vec<f64>,
    /// The root mean square of the residuals, unweighted.
    pub rmse: f64,
    /// The limits that the taus ended on. A wider limit may fit better.
    pub bounds: Vec<TauBound>,
    /// The maturity of each residual. A stored fit may lack them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    maturities: Vec<f64>,
    /// The time of the first coupon, if the curve had to be held near the shortest quote from there on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    held_from: Option<f64>,
}

impl CurveFit<Svensson> {
    pub(super) fn new(
        curve: Svensson,
        quotes: &[Quote],
        bounds: Vec<TauBound>,
        held_from: Option<f64>,
    ) -> Result<Self> {
        let residuals = quotes
            .iter()
            .map(|quote| Ok(quote.rate() - quote.implied_rate(&curve)?))
            .collect::<Result<Vec<f64>>>()?;
        let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let rmse = (squares / quotes.len() as f64).sqrt();
        let maturities = quotes.iter().map(Quote::maturity).collect();
        Ok(Self { curve, residuals, rmse, bounds, maturities, held_from })
    }

    pub(super) fn without_second_hump(self) -> CurveFit<NelsonSiegel> {
        let Self { curve, residuals, rmse, bounds, maturities, held_from } = self;
        CurveFit { curve: curve.first_part(), residuals, rmse, bounds, maturities, held_from }
    }
}

impl<C: Copy + Into<Svensson>> CurveFit<C> {
    /// The reasons to distrust this Nelson-Siegel or Svensson fit; usually none.
    ///
    /// - [`Warning::OffsettingBetas`], if a beta exceeds 100% in size, as no quoted rate can.
    /// - [`Warning::PoorFit`] for the quote that is missed by most, if by over 25 basis points.
    /// - [`Warning::Extrapolation`], if the curve had to be held near the shortest quote at the
    ///   coupons before it; see [`CurveFitter`](crate::CurveFitter).
    ///
    /// ```
    /// use tenorline_curves::{Compounding, NelsonSiegel, Quote, Warning};
    ///
    /// // The five-year rate has a typing error.
    /// let quotes: Vec<Quote> = [(1., 0.030), (2., 0.031), (3., 0.032), (4., 0.033), (5., 0.043), (7., 0.035), (10., 0.036)]
    ///     .iter()
    ///     .map(|&(years, rate)| Quote::zero(years, rate, Compounding::Continuous))
    ///     .collect::<Result<_, _>>()?;
    /// let warnings = NelsonSiegel::fit(&quotes)?.warnings();
    /// assert!(warnings.iter().any(|warning| matches!(warning, Warning::PoorFit { maturity: 5.0, .. })));
    /// # Ok::<(), tenorline_curves::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        [self.offsetting_betas(), self.poor_fit(), self.extrapolation()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn offsetting_betas(&self) -> Option<Warning> {
        let betas = self.curve.into().betas();
        let largest = betas.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        (largest.abs() > MAX_RATE).then(|| Warning::offsetting_betas(largest))
    }

    fn poor_fit(&self) -> Option<Warning> {
        let misses = self.residuals.iter().map(|residual| residual.abs());
        let (miss, &maturity) = misses.zip(&self.maturities).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (miss > POOR_FIT).then(|| Warning::poor_fit(maturity, miss))
    }

    fn extrapolation(&self) -> Option<Warning> {
        let shortest = self.maturities.iter().copied().reduce(f64::min)?;
        Some(Warning::extrapolation(self.held_from?, shortest))
    }
}

/// A limit that a fitted tau ended on. An index is 0 for the first tau and 1 for the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TauBound {
    /// This tau is at its minimum.
    Lower(usize),
    /// This tau is at its maximum.
    Upper(usize),
    /// The taus are as near to each other as allowed.
    Separation,
}

impl std::fmt::Display for TauBound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Lower(index) => write!(f, "tau{} at minimum", index + 1),
            Self::Upper(index) => write!(f, "tau{} at maximum", index + 1),
            Self::Separation => f.write_str("taus held apart"),
        }
    }
}

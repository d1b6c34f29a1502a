//! A forecast, read in the same way as the observed curves.

use tenorline_curves::{
    Compounding, CurveForecast, InterpolatedCurve, Result, YieldCurve, YieldDistribution,
};

/// Beyond the longest bond a forecast curve is flat, as the observed ones are. A model's own
/// extrapolation would show up as a sure gain or loss on long swaps.
pub(super) struct View<'a> {
    pub forecast: &'a dyn CurveForecast,
    /// The observed maturities.
    pub nodes: &'a [f64],
    /// Whether expected yields between them come from a spline, as in the thesis, and not from the model.
    pub spline: bool,
}

impl View<'_> {
    fn clamp(&self, maturities: &[f64]) -> Vec<f64> {
        maturities.iter().map(|maturity| maturity.min(self.nodes[self.nodes.len() - 1])).collect()
    }
}

impl CurveForecast for View<'_> {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
        let maturities = self.clamp(maturities);
        let exact = self.forecast.distribution(horizon, &maturities)?;
        if !self.spline {
            return Ok(exact);
        }
        let at_nodes = self.forecast.distribution(horizon, self.nodes)?;
        let spline = InterpolatedCurve::from_zero_rates(
            self.nodes,
            at_nodes.mean(),
            Compounding::Continuous,
            super::SPLINE,
        )?;
        let mean = maturities
            .iter()
            .map(|&maturity| spline.zero_rate(maturity, Compounding::Continuous))
            .collect::<Result<_>>()?;
        YieldDistribution::from_shocks(mean, exact.shocks().to_vec())
    }

    fn for_each_draw(
        &self,
        horizon: f64,
        maturities: &[f64],
        draws: usize,
        seed: u64,
        visit: &mut dyn FnMut(&[f64]),
    ) -> Result<()> {
        self.forecast.for_each_draw(horizon, &self.clamp(maturities), draws, seed, visit)
    }
}

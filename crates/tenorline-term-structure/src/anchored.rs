//! Forecasts that start from today's curve.

use std::fmt;
use std::ops::Deref;

use tenorline_curves::{
    Compounding, CurveForecast, Date, InterpolatedCurve, KeyRates, Result, Warning, YieldCurve,
    YieldDistribution, YieldHistory, maturity_label,
};

use crate::forecast::Path;
use crate::sample::{flat_spline, last_curve};
use crate::{Forecaster, trust};

/// A forecast that adds another's *change* to today's curve, at every maturity.
///
/// A fitted model misses today's yields by some basis points, and its own forecast takes that miss
/// to be gone by the next date. On a 30-year bond, 20 bp are an expected return of 6%. In the data
/// such misses last, so this adaptor keeps them:
///
/// `anchored(h, τ) = today(τ) + forecast(h, τ) − forecast(0, τ)`
///
/// At horizon 0 it is today's curve, with no variance. Later its shocks, draws and paths are those
/// of [`CurveForecast::given_today`], or else the forecast's own. The forecast must reach horizon 0.
///
/// ```
/// use tenorline_term_structure::curves::{Compounding, CurveForecast, Month, Rate};
/// use tenorline_term_structure::{Anchored, DynamicModel, FactorDynamics, Factors, Parameters};
///
/// # let diagonal = |[a, b, c]: [f64; 3]| [[a, 0., 0.], [0., b, 0.], [0., 0., c]];
/// # let dynamics = FactorDynamics::dns(diagonal([0.98, 0.95, 0.85]), diagonal([4e-6, 9e-6, 25e-6]));
/// # let truth = Parameters::new(0.6, [0.04, -0.02, 0.0], dynamics, 1.0 / 12.0, &[0.5, 2., 5., 10., 30.], &[3e-4; 5])?;
/// # let history = truth.simulate_history(Month::new(2000, 1)?, 120, 7)?;
/// let fit = DynamicModel::dns(Factors::Independent).fit(&history)?;
///
/// // At the last yields of the history,
/// let now = Anchored::at_last_date(&fit, &history)?.distribution(0.0, &[30.0])?;
/// assert!((now.mean()[0] - history.series(30.0)?[119]).abs() < 1e-15);
/// assert_eq!(now.covariance(), [[0.0]]);
///
/// // or at any curve.
/// let anchored = Anchored::new(&fit, Rate::new(0.03, Compounding::Continuous)?);
/// assert!((anchored.distribution(0.0, &[7.3])?.mean()[0] - 0.03).abs() < 1e-15);
/// # Ok::<(), tenorline_term_structure::Error>(())
/// ```
pub struct Anchored<F, C> {
    forecast: F,
    given_today: Option<Box<dyn CurveForecast + Send + Sync>>,
    today: C,
    /// The maturities that today's curve rests on, if they are known.
    quoted: Option<Vec<f64>>,
    /// That some of their yields had to be taken from the forecast.
    filled: Option<Warning>,
}

impl<F: Deref<Target: CurveForecast>, C: YieldCurve> Anchored<F, C> {
    /// Anchors `forecast`, given by reference or in a `Box` or an `Arc`, at the curve `today`.
    pub fn new(forecast: F, today: C) -> Self {
        Self { given_today: forecast.given_today(), forecast, today, quoted: None, filled: None }
    }

    /// The distribution of the forecast whose changes count.
    fn unanchored(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
        match &self.given_today {
            Some(given_today) => given_today.distribution(horizon, maturities),
            None => self.forecast.distribution(horizon, maturities),
        }
    }

    fn todays_yields(&self, maturities: &[f64]) -> Result<Vec<f64>> {
        let rate = |&maturity: &f64| self.today.zero_rate(maturity, Compounding::Continuous);
        maturities.iter().map(rate).collect()
    }

    /// Today's yields less those that the forecast starts from.
    fn gaps(&self, maturities: &[f64]) -> Result<Vec<f64>> {
        let start = self.unanchored(0.0, maturities)?;
        if start.mean().len() != maturities.len() {
            return Err(tenorline_curves::Error::invalid(
                "the number of forecast yields",
                start.mean().len(),
                format!("{}, one for each maturity", maturities.len()),
            ));
        }
        let today = self.todays_yields(maturities)?;
        Ok(today.iter().zip(start.mean()).map(|(today, start)| today - start).collect())
    }
}

impl<F: Deref<Target: CurveForecast>> Anchored<F, InterpolatedCurve> {
    /// Anchors `forecast` at the last date of `history`: at a natural cubic spline through its
    /// continuous zero yields, flat beyond them. That is where a [`RandomWalk`](crate::RandomWalk) starts.
    ///
    /// A yield that is missing on that date is the forecast's own, moved by its error at the
    /// nearest quotes, and the [warnings](CurveForecast::warnings) say so.
    ///
    /// # Errors
    /// If the last date has no yield.
    pub fn at_last_date(forecast: F, history: &YieldHistory) -> crate::Result<Self> {
        let mut anchored = Self::new(forecast, last_curve(history)?);
        if anchored.today.times() != history.maturities() {
            anchored.fill(history.maturities(), history.last_date())?;
        }
        anchored.quoted = Some(history.maturities().to_vec());
        Ok(anchored)
    }

    /// Gives today's curve a yield at each of `maturities`, some of which it lacks on `date`.
    fn fill(&mut self, maturities: &[f64], date: Date) -> Result<()> {
        let known = KeyRates::new(self.today.times())?;
        let gaps = self.gaps(known.maturities())?;
        let mut yields = self.unanchored(0.0, maturities)?.mean().to_vec();
        for (value, &maturity) in yields.iter_mut().zip(maturities) {
            for (quote, share) in known.shares(maturity) {
                *value += share * gaps[quote];
            }
        }
        self.today = flat_spline(maturities, &yields)?;

        let missing = maturities.iter().filter(|maturity| !known.maturities().contains(maturity));
        let labels: Vec<String> = missing.copied().map(maturity_label).collect();
        let message = format!(
            "{date} has no yield at {}, so the forecast starts from an estimate there, and is less \
             certain than its deviation says",
            labels.join(", ")
        );
        self.filled = Some(Warning::Other { message });
        Ok(())
    }
}

impl<F: Deref<Target: CurveForecast>, C: YieldCurve> CurveForecast for Anchored<F, C> {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
        if horizon == 0.0 {
            return YieldDistribution::from_shocks(self.todays_yields(maturities)?, Vec::new());
        }
        let own = self.unanchored(horizon, maturities)?;
        let mut mean = own.mean().to_vec();
        add(&mut mean, &self.gaps(maturities)?);
        YieldDistribution::from_shocks(mean, own.shocks().to_vec())
    }

    fn for_each_draw(
        &self,
        horizon: f64,
        maturities: &[f64],
        draws: usize,
        seed: u64,
        visit: &mut dyn FnMut(&[f64]),
    ) -> Result<()> {
        let gaps = self.gaps(maturities)?;
        let mut anchored = self.todays_yields(maturities)?;
        let visit = &mut |yields: &[f64]| {
            if horizon > 0.0 {
                anchored.clear();
                anchored.extend(yields.iter().zip(&gaps).map(|(own, gap)| own + gap));
            }
            visit(&anchored);
        };
        match &self.given_today {
            Some(given_today) => given_today.for_each_draw(horizon, maturities, draws, seed, visit),
            None => self.forecast.for_each_draw(horizon, maturities, draws, seed, visit),
        }
    }

    fn simulate_paths(
        &self,
        step: f64,
        steps: usize,
        maturities: &[f64],
        paths: usize,
        seed: u64,
    ) -> Result<Vec<Path>> {
        let gaps = self.gaps(maturities)?;
        let mut paths = match &self.given_today {
            Some(given_today) => {
                given_today.simulate_paths(step, steps, maturities, paths, seed)?
            }
            None => self.forecast.simulate_paths(step, steps, maturities, paths, seed)?,
        };
        for yields in paths.iter_mut().flatten() {
            add(yields, &gaps);
        }
        Ok(paths)
    }

    fn caveat(&self) -> Option<String> {
        self.forecast.caveat()
    }

    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let mut warnings = self.forecast.warnings(horizon, maturities);
        warnings.extend(self.filled.clone());
        if let Some(quoted) = &self.quoted {
            for warning in trust::extrapolations(quoted, maturities) {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        warnings
    }
}

impl<F, C: fmt::Debug> fmt::Debug for Anchored<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Anchored").field("today", &self.today).finish_non_exhaustive()
    }
}

fn add(yields: &mut [f64], gaps: &[f64]) {
    for (value, gap) in yields.iter_mut().zip(gaps) {
        *value += gap;
    }
}

/// A [`Forecaster`] whose forecasts are [anchored at the last date](Anchored::at_last_date) that
/// it sees. It is for [`RollingErrors`](crate::RollingErrors).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AnchoredModel<M>(pub M);

impl<M: Forecaster> Forecaster for AnchoredModel<M> {
    fn name(&self) -> String {
        format!("anchored {}", self.0.name())
    }

    fn forecast(&self, past: &YieldHistory) -> crate::Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(Anchored::at_last_date(self.0.forecast(past)?, past)?))
    }
}

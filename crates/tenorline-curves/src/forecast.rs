use crate::error::{count, positive};
use crate::{Compounding, Error, Result, Warning, YieldCurve, YieldDistribution};

/// The most draws that one simulation may ask for.
pub const MAX_DRAWS: usize = 10_000_000;

/// The most yields that [`CurveForecast::simulate`] keeps in memory: 800 MB.
const MAX_STORED: usize = 100_000_000;

/// A view of future yield curves. Give their distribution, and get simulations, bond return
/// moments, collateral needs and a backtest.
///
/// All yields are continuously compounded zero yields, as decimals. Horizons and maturities are
/// years; a maturity counts from the horizon.
///
/// ```
/// use tenorline_curves::{Compounding, CurveForecast, Rate, Result, YieldDistribution};
///
/// /// A flat curve at 3% that moves in parallel, by 80 bp a year.
/// struct ParallelMoves;
///
/// impl CurveForecast for ParallelMoves {
///     fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution> {
///         let n = maturities.len();
///         YieldDistribution::from_shocks(vec![0.03; n], vec![vec![0.008 * horizon.sqrt(); n]])
///     }
/// }
///
/// let today = Rate::new(0.03, Compounding::Continuous)?;
/// let returns = ParallelMoves.return_moments(&today, 1.0, &[11.0])?;
/// assert!((returns.mean[0] - 0.03).abs() < 1e-15);
/// assert!((returns.covariance[0][0].sqrt() - 10.0 * 0.008).abs() < 1e-15);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
pub trait CurveForecast {
    /// The mean and covariance of the yields at `maturities`, `horizon` years from now.
    ///
    /// # Errors
    /// If the model cannot reach that horizon or one of the maturities.
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> Result<YieldDistribution>;

    /// Calls `visit` with each of `draws` random curves, without storing them. The curves are
    /// normal; override this method for a model whose yields are not.
    ///
    /// # Errors
    /// As [`Self::distribution`], or if `draws` exceeds [`MAX_DRAWS`].
    fn for_each_draw(
        &self,
        horizon: f64,
        maturities: &[f64],
        draws: usize,
        seed: u64,
        visit: &mut dyn FnMut(&[f64]),
    ) -> Result<()> {
        if draws > MAX_DRAWS {
            return Err(Error::invalid(
                "the number of draws",
                draws,
                format!("at most {MAX_DRAWS}"),
            ));
        }
        let distribution = self.distribution(horizon, maturities)?;
        count("forecast yields", distribution.mean().len(), maturities.len())?;
        distribution.for_each_draw(draws, seed, visit);
        Ok(())
    }

    /// `draws` random curves, each with a yield for each maturity. The same `seed` gives the same curves.
    ///
    /// # Errors
    /// As [`Self::for_each_draw`], or if that is more than 100 million yields.
    fn simulate(
        &self,
        horizon: f64,
        maturities: &[f64],
        draws: usize,
        seed: u64,
    ) -> Result<Vec<Vec<f64>>> {
        if draws.saturating_mul(maturities.len()) > MAX_STORED {
            return Err(Error::invalid(
                "the number of draws",
                draws,
                format!("small enough for {MAX_STORED} yields in all"),
            ));
        }
        let mut curves = Vec::new();
        self.for_each_draw(horizon, maturities, draws, seed, &mut |yields| {
            curves.push(yields.to_vec())
        })?;
        Ok(curves)
    }

    /// `paths` random sequences of curves, `step` years apart, indexed `[path][step][maturity]`.
    /// The first curve of a path is one step from now.
    ///
    /// # Errors
    /// As [`Self::simulate`]. Single horizons do not say how curves hang together over time, so
    /// this fails unless the model provides it, as DNS, AFNS and the random walk do.
    fn simulate_paths(
        &self,
        step: f64,
        steps: usize,
        maturities: &[f64],
        paths: usize,
        seed: u64,
    ) -> Result<Vec<Vec<Vec<f64>>>> {
        let _ = (step, steps, maturities, paths, seed);
        Err(Error::invalid(
            "this forecast",
            "one of single horizons",
            "a model of whole paths, such as DNS, AFNS or the random walk",
        ))
    }

    /// A reason to distrust this forecast, such as a fit that did not converge. Rolling analyses
    /// count these and pass them on. [`Self::warnings`] has the fuller list.
    fn caveat(&self) -> Option<String> {
        None
    }

    /// Every reason to distrust [`Self::distribution`] at this `horizon` and these `maturities`,
    /// such as a poor fit or a maturity beyond the data. By default it is the [`Self::caveat`].
    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let _ = (horizon, maturities);
        self.caveat().into_iter().map(|message| Warning::Other { message }).collect()
    }

    /// This forecast with only the uncertainty of what is still to happen, so that it has no
    /// variance at horizon 0. An anchored forecast moves as this one does.
    ///
    /// Only a model that is unsure of today's curve, as one with measurement errors is, needs to
    /// provide it. The default, `None`, says that the forecast serves as it is.
    fn given_today(&self) -> Option<Box<dyn CurveForecast + Send + Sync>> {
        None
    }

    /// The moments of the log returns on zero-coupon bonds of `maturities`, bought on the curve
    /// `today` and sold after `horizon` years: `τ y(τ) − (τ − h) y'(τ − h)`. These are equations
    /// (12) to (14) of Heeren.
    ///
    /// # Errors
    /// As [`Self::distribution`], or if a bond matures before the horizon.
    fn return_moments(
        &self,
        today: &dyn YieldCurve,
        horizon: f64,
        maturities: &[f64],
    ) -> Result<ReturnMoments> {
        positive("the horizon", horizon)?;
        if let Some(short) =
            maturities.iter().find(|&&maturity| maturity.is_nan() || maturity < horizon - 1e-9)
        {
            return Err(Error::invalid(
                "the maturity of a bond",
                short,
                format!("at least the horizon, {horizon} years"),
            ));
        }
        let left: Vec<f64> =
            maturities.iter().map(|maturity| (maturity - horizon).max(0.0)).collect();
        let yields = self.distribution(horizon, &left)?;
        count("forecast yields", yields.mean().len(), left.len())?;
        let mean = |(i, &maturity): (usize, &f64)| {
            Ok(maturity * today.zero_rate(maturity, Compounding::Continuous)?
                - left[i] * yields.mean()[i])
        };
        let mut covariance = yields.covariance();
        for (row, a) in covariance.iter_mut().zip(&left) {
            row.iter_mut().zip(&left).for_each(|(entry, b)| *entry *= a * b);
        }
        Ok(ReturnMoments {
            mean: maturities.iter().enumerate().map(mean).collect::<Result<_>>()?,
            covariance,
        })
    }
}

/// Moments of bond log returns over a horizon, as decimals and not annualised.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ReturnMoments {
    /// The expected return of each bond.
    pub mean: Vec<f64>,
    /// Their covariance, by rows.
    pub covariance: Vec<Vec<f64>>,
}

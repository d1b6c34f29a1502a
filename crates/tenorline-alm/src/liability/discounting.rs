//! The curves on which a liability can be valued, and how each follows the market.

use std::sync::Arc;

use tenorline_curves::Compounding::Continuous;
use tenorline_curves::{
    InterpolatedCurve, ParallelShift, Shift, Shifted, SmithWilson, SmithWilsonCurve,
    UltimateForward, UltimateForwardCurve, YieldCurve,
};

use crate::solvency::{ShockTable, Stress};
use crate::{Error, Result};

/// How a [`Liability`](super::Liability) is valued. Each kind of settings or curve converts into it.
///
/// A curve that is given, such as EIOPA's own, keeps its spread: its liquid rates move one for one
/// with the market's. It is of one day, so a backtest cannot use it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Discounting {
    /// On the curve that values the assets.
    Market,
    /// By Smith-Wilson, from the market's zero rates at whole years up to the last liquid point.
    SmithWilson(SmithWilson),
    /// By the method of 2027, from the market's zero rates at whole years up to 15, at every fifth
    /// up to the first smoothing point, and at the maturities with a weight. No rate is rounded.
    UltimateForward(UltimateForward),
    /// On a given Smith-Wilson curve.
    SmithWilsonCurve(Box<SmithWilsonCurve>),
    /// On a given curve of 2027.
    UltimateForwardCurve(Box<UltimateForwardCurve>),
    /// On a given curve, all of which moves with the market.
    Curve(InterpolatedCurve),
}

impl From<SmithWilson> for Discounting {
    fn from(settings: SmithWilson) -> Self {
        Self::SmithWilson(settings)
    }
}

impl From<UltimateForward> for Discounting {
    fn from(settings: UltimateForward) -> Self {
        Self::UltimateForward(settings)
    }
}

impl From<SmithWilsonCurve> for Discounting {
    fn from(curve: SmithWilsonCurve) -> Self {
        Self::SmithWilsonCurve(Box::new(curve))
    }
}

impl From<UltimateForwardCurve> for Discounting {
    fn from(curve: UltimateForwardCurve) -> Self {
        Self::UltimateForwardCurve(Box::new(curve))
    }
}

impl From<InterpolatedCurve> for Discounting {
    fn from(curve: InterpolatedCurve) -> Self {
        Self::Curve(curve)
    }
}

impl Discounting {
    /// Whether it is a curve of one day, and not a rule for any.
    pub(crate) fn is_given(&self) -> bool {
        !matches!(self, Self::Market | Self::SmithWilson(_) | Self::UltimateForward(_))
    }

    /// The curve that it comes to on a day with this `market`.
    pub(super) fn basis(&self, market: &dyn YieldCurve) -> Result<Basis> {
        Ok(match self {
            Self::Market => Basis::Market,
            Self::SmithWilson(settings) => {
                Basis::SmithWilson(Box::new(settings.fit_curve(market)?))
            }
            Self::UltimateForward(settings) => {
                let years = (1..=150).filter(|year| *year <= 15 || year % 5 == 0).map(f64::from);
                let liquid: Vec<f64> =
                    years.filter(|&year| year < settings.first_smoothing_point()).collect();
                // Unrounded, so that the value follows the market smoothly.
                let curve =
                    settings.fit_curve(market, &liquid)?.moved(&ParallelShift(0.0), Continuous)?;
                Basis::UltimateForward(Box::new(curve))
            }
            Self::SmithWilsonCurve(curve) => Basis::SmithWilson(curve.clone()),
            Self::UltimateForwardCurve(curve) => Basis::UltimateForward(curve.clone()),
            Self::Curve(curve) => Basis::Spread(curve.clone()),
        })
    }
}

/// A liability's curve on one day.
#[derive(Debug, Clone)]
pub(super) enum Basis {
    Market,
    Spread(InterpolatedCurve),
    SmithWilson(Box<SmithWilsonCurve>),
    UltimateForward(Box<UltimateForwardCurve>),
}

impl Basis {
    pub(super) fn curve<'a>(&'a self, market: &'a dyn YieldCurve) -> &'a dyn YieldCurve {
        match self {
            Self::Market => market,
            Self::Spread(curve) => curve,
            Self::SmithWilson(curve) => curve,
            Self::UltimateForward(curve) => curve,
        }
    }

    /// For an extrapolated curve, the maturities at which it follows the market.
    pub(super) fn liquid_times(&self) -> Result<Option<Vec<f64>>> {
        Ok(match self {
            Self::Market | Self::Spread(_) => None,
            Self::SmithWilson(curve) => Some(curve.times().to_vec()),
            Self::UltimateForward(curve) => {
                Some(curve.moved(&ParallelShift(0.0), Continuous)?.times().to_vec())
            }
        })
    }

    /// The discount factors at `times` once `change` is added to the market's continuous zero rates.
    pub(super) fn moved_discounts(
        &self,
        market: &dyn YieldCurve,
        change: &dyn Shift,
        times: &[f64],
    ) -> Result<Vec<f64>> {
        let of = |curve: &dyn YieldCurve| {
            times.iter().map(|&time| Ok(curve.checked_discount(time)?)).collect()
        };
        match self {
            Self::SmithWilson(curve) => of(&curve.moved(change, Continuous)?),
            Self::UltimateForward(curve) => of(&curve.moved(change, Continuous)?),
            Self::Market | Self::Spread(_) => {
                of(&Shifted::new(self.curve(market), change, Continuous))
            }
        }
    }

    pub(super) fn stress(
        self,
        market: impl YieldCurve + Send + Sync + 'static,
        amended: Option<&ShockTable>,
    ) -> Result<Stress> {
        match (self, amended) {
            (Self::UltimateForward(curve), Some(table)) => Stress::amended(&curve, table),
            (_, Some(_)) => Err(Error::invalid(
                "the liability's discounting",
                "not that of 2027",
                "by the ultimate-forward method, on which the amended shocks are defined",
            )),
            (Self::Market, None) => {
                let market = Arc::new(market);
                Ok(Stress::current(market.clone(), market))
            }
            (Self::Spread(curve), None) => Ok(Stress::current(curve.clone(), curve)),
            (Self::SmithWilson(curve), None) => Ok(Stress::current(curve.basic(), curve)),
            (Self::UltimateForward(curve), None) => Ok(Stress::current(curve.basic(), curve)),
        }
    }
}

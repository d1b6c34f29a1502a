use tenorline_curves::{CurveForecast, Month, YieldCurve, maturity_label};
use tenorline_term_structure::Forecaster;

use super::swaps::{check_simulation, payment_grid};
use super::view::View;
use super::{MONTH, ReceiverSwap, Universe, corporates};
use crate::{Error, Result};

/// How an [`Outlook`] is formed. The defaults are the thesis's, but for the spline.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct OutlookSettings {
    pub(super) window: usize,
    quantile: f64,
    draws: usize,
    seed: u64,
    spline: bool,
}

impl Default for OutlookSettings {
    fn default() -> Self {
        Self { window: 96, quantile: 0.995, draws: 10_000, seed: 0, spline: false }
    }
}

impl OutlookSettings {
    /// A window of 96 months, and collateral at the 99.5th percentile of 10,000 draws with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fits the model to this many months.
    pub fn window(self, months: usize) -> Self {
        Self { window: months, ..self }
    }

    /// Sets the quantile of the collateral, such as 0.995.
    pub fn quantile(self, quantile: f64) -> Self {
        Self { quantile, ..self }
    }

    /// Sets the number of simulated curves.
    pub fn draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Sets the seed. Each calendar month has a stream of its own, whatever data come before or after.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Takes a bond's expected yield a month on from a cubic spline through the forecasts at the
    /// observed maturities, as the thesis does, although the model gives it exactly.
    pub fn spline(self) -> Self {
        Self { spline: true, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        check_simulation(self.quantile, self.draws)?;
        if self.window < 3 {
            Err(Error::invalid("the window", self.window, "at least 3 months"))
        } else {
            Ok(())
        }
    }
}

/// One model's view of the month ahead, for every instrument of a [`Universe`].
#[derive(Debug, Clone, PartialEq)]
pub struct Outlook {
    pub(super) month: Month,
    /// The bonds, then the swaps, then the indices.
    pub(super) instruments: Vec<Instrument>,
    /// Assets' returns over the risk-free rate, and swaps' gains.
    pub(super) mean: Vec<f64>,
    pub(super) covariance: Vec<Vec<f64>>,
    caveat: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Instrument {
    pub name: String,
    pub kind: Kind,
    pub duration: f64,
    pub collateral: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bond,
    Swap,
    Corporate,
}

impl Outlook {
    /// The month at whose end the portfolio is chosen.
    pub fn month(&self) -> Month {
        self.month
    }

    /// A reason to distrust the model's forecast, if it gave one.
    pub fn caveat(&self) -> Option<&str> {
        self.caveat.as_deref()
    }
}

impl Universe {
    /// Fits `model` to the window that ends in `month`, and forms its view of the month after.
    /// Nothing later than `month` is used.
    ///
    /// # Errors
    /// If a setting is out of range, the data do not cover the window, or the model fails.
    pub fn outlook(
        &self,
        month: Month,
        model: &dyn Forecaster,
        settings: &OutlookSettings,
    ) -> Result<Outlook> {
        settings.check()?;
        let covered = usize::try_from(month.since(self.first_month()))
            .ok()
            .filter(|&t| t < self.months() && t + 1 >= settings.window);
        let t = covered.ok_or_else(|| {
            let history = format!(
                "{} months, from {} to {}",
                self.months(),
                self.first_month(),
                self.last_month()
            );
            Error::invalid(
                "the history",
                history,
                format!("one that covers the window of {} months up to {month}", settings.window),
            )
        })?;
        self.outlook_at(t, model, settings)
            .map_err(|error| error.within(format!("{} in {month}", model.name())))
    }

    fn outlook_at(
        &self,
        t: usize,
        model: &dyn Forecaster,
        settings: &OutlookSettings,
    ) -> Result<Outlook> {
        self.check_complete(t)?;
        let (month, start, curve, maturities) =
            (self.month(t), t + 1 - settings.window, &self.curves[t], self.bonds.maturities());
        let swaps = self.strike_swaps(t)?;
        let forecast = model.forecast(&self.bonds.window(start..t + 1)?)?;
        let view = View { forecast: &*forecast, nodes: curve.times(), spline: settings.spline };

        let mut instruments = Vec::new();
        for &maturity in maturities {
            instruments.push(Instrument {
                name: maturity_label(maturity),
                kind: Kind::Bond,
                duration: self.bond_duration(t, maturity)?,
                collateral: 0.0,
            });
        }
        let seed = settings
            .seed
            .wrapping_mul(1 << 20 | 1)
            .wrapping_add((i64::from(month.year()) * 12 + i64::from(month.month())) as u64);
        let needs =
            ReceiverSwap::collateral(&swaps, &view, settings.quantile, settings.draws, seed)?;
        for ((swap, &tenor), collateral) in
            swaps.iter().zip(self.swaps.iter().flat_map(|swaps| swaps.tenors())).zip(needs)
        {
            instruments.push(Instrument {
                name: maturity_label(tenor),
                kind: Kind::Swap,
                duration: swap.modified_duration(),
                collateral,
            });
        }

        let (mut mean, mut covariance) = moments(&view, curve, maturities, &swaps)?;
        if !self.corporates.is_empty() {
            let durations = self
                .corporates
                .iter()
                .map(|index| index.duration(month))
                .collect::<Result<Vec<f64>, _>>()?;
            corporates::append(self, start..t, &durations, &mut mean, &mut covariance)?;
            let index = |(index, duration): (&tenorline_instruments::BondIndex, f64)| Instrument {
                name: index.name().into(),
                kind: Kind::Corporate,
                duration,
                collateral: 0.0,
            };
            instruments.extend(self.corporates.iter().zip(durations).map(index));
        }
        let risk_free = self.risk_free_return(t)?;
        mean.iter_mut()
            .zip(&instruments)
            .filter(|(_, own)| own.kind != Kind::Swap)
            .for_each(|(mean, _)| *mean -= risk_free);
        Ok(Outlook { month, instruments, mean, covariance, caveat: forecast.caveat() })
    }
}

/// The moments of the bonds' returns and the swaps' gains. To first order a swap is a portfolio
/// of zero-coupon bonds, one for each payment.
fn moments(
    forecast: &dyn CurveForecast,
    curve: &dyn YieldCurve,
    bonds: &[f64],
    swaps: &[ReceiverSwap],
) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
    let (times, amounts) = payment_grid(swaps);
    let zeros = forecast.return_moments(curve, MONTH, &[bonds, &times].concat())?;
    let mut holdings: Vec<Vec<(usize, f64)>> =
        (0..bonds.len()).map(|bond| vec![(bond, 1.0)]).collect();
    for amounts in amounts {
        holdings.push(
            (bonds.len()..)
                .zip(amounts.iter().zip(&times))
                .map(|(zero, (amount, &time))| Ok((zero, amount * curve.discount(time)?)))
                .collect::<Result<_>>()?,
        );
    }
    let weigh = |values: &[f64]| {
        holdings
            .iter()
            .map(|held| held.iter().map(|&(zero, value)| value * values[zero]).sum())
            .collect::<Vec<f64>>()
    };
    let by_zero: Vec<Vec<f64>> = zeros.covariance.iter().map(|row| weigh(row)).collect();
    let covariance = (0..holdings.len())
        .map(|own| weigh(&by_zero.iter().map(|row| row[own]).collect::<Vec<_>>()))
        .collect();
    Ok((weigh(&zeros.mean), covariance))
}

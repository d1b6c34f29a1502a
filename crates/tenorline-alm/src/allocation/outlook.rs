use std::ops::Range;

use tenorline_curves::{CurveForecast, DatedCurve, Month, Warning, YieldCurve, maturity_label};
use tenorline_instruments::CashFlows;
use tenorline_term_structure::{Anchored, Forecaster};

use super::conditions::Conditions;
use super::menu::{Instrument, Kind, Menu};
use super::swaps::payment_grid;
use super::view::View;
use super::{MONTH, OutlookSettings, ReceiverSwap, Universe, corporates};
use crate::anchoring::{MATERIAL, starting_gap};
use crate::{Error, Result};

/// One model's view of the month ahead, for every instrument of a [`Universe`].
#[derive(Debug, Clone, PartialEq)]
pub struct Outlook {
    pub(super) month: Month,
    /// The bonds, then the swaps, then the indices.
    pub(super) menu: Menu,
    pub(super) conditions: Conditions,
    caveat: Option<String>,
    warnings: Vec<Warning>,
}

impl Outlook {
    /// The month at whose end the portfolio is chosen.
    pub fn month(&self) -> Month {
        self.month
    }

    /// The curve on which everything is valued, with its day.
    pub fn curve(&self) -> &DatedCurve {
        &self.conditions.curve
    }

    /// A reason to distrust the model's forecast, if it gave one.
    pub fn caveat(&self) -> Option<&str> {
        self.caveat.as_deref()
    }

    /// Every reason to distrust this outlook: the model's, and those that come from its settings.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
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
        let (start, curve) = (settings.window_start(t), &self.curves[t]);
        let swaps = self.strike_swaps(t)?;
        let forecast = model.forecast(&self.bonds.window(start..t + 1)?)?;
        let mut warnings = forecast.warnings(MONTH, curve.times());

        let gap = starting_gap(&*forecast, curve, curve.times());
        let anchor = settings.anchored || gap.is_some_and(|gap| gap.in_price() < 1e-12);
        let anchored = anchor.then(|| Anchored::new(&*forecast, curve));
        let followed: &dyn CurveForecast =
            anchored.as_ref().map_or(&*forecast, |anchored| anchored);
        warnings.extend(gap.filter(|_| !anchor).and_then(|gap| gap.warning()));
        let view = View { forecast: followed, nodes: curve.times(), spline: settings.spline };

        let mut instruments = self.bond_instruments(t)?;
        instruments.extend(self.swap_instruments(t, &swaps, &view, settings)?);
        warnings.extend(misstated_swaps(&instruments));
        warnings.extend(settings.collateral_warning().filter(|_| !swaps.is_empty()));
        let (mut mean, mut covariance) = moments(&view, curve, self.bonds.maturities(), &swaps)?;
        instruments.extend(self.add_corporates(start..t, &mut mean, &mut covariance)?);

        let risk_free = self.risk_free_return(t)?;
        for (mean, instrument) in mean.iter_mut().zip(&instruments) {
            if instrument.kind != Kind::Swap {
                *mean -= risk_free;
            }
        }
        let conditions = Conditions {
            curve: DatedCurve::new(self.bonds.dates()[t], curve.clone()),
            swaps,
            yields: followed.distribution(MONTH, curve.times()).map_err(Error::from),
            past_changes: self.changes(start..t),
            quantile: settings.quantile,
            draws: settings.draws,
            seed: settings.seed_for(self.month(t)),
        };
        let (menu, caveat) = (Menu { instruments, mean, covariance }, forecast.caveat());
        Ok(Outlook { month: self.month(t), menu, conditions, caveat, warnings })
    }

    fn bond_instruments(&self, t: usize) -> Result<Vec<Instrument>> {
        let bond = |&maturity: &f64| {
            let duration = self.bond_duration(t, maturity)?;
            Ok(Instrument::asset(maturity_label(maturity), Kind::Bond, duration))
        };
        self.bonds.maturities().iter().map(bond).collect()
    }

    fn swap_instruments(
        &self,
        t: usize,
        swaps: &[ReceiverSwap],
        forecast: &dyn CurveForecast,
        settings: &OutlookSettings,
    ) -> Result<Vec<Instrument>> {
        let seed = settings.seed_for(self.month(t));
        let needs =
            ReceiverSwap::collateral(swaps, forecast, settings.quantile, settings.draws, seed)?;
        let tenors = self.swaps.iter().flat_map(|swaps| swaps.tenors());
        let mut instruments = Vec::new();
        for ((swap, &tenor), need) in swaps.iter().zip(tenors).zip(needs) {
            let (duration, collateral) = if settings.thesis_swaps {
                (swap.modified_duration(), need)
            } else {
                (swap.sensitivity(), need + swap.present_value(&self.curves[t])?)
            };
            let (name, sensitivity) = (maturity_label(tenor), swap.sensitivity());
            instruments.push(Instrument {
                name,
                kind: Kind::Swap,
                duration,
                sensitivity,
                collateral,
            });
        }
        Ok(instruments)
    }

    /// The indices, whose moments over the months that open in `window` join `mean` and `covariance`.
    fn add_corporates(
        &self,
        window: Range<usize>,
        mean: &mut Vec<f64>,
        covariance: &mut Vec<Vec<f64>>,
    ) -> Result<Vec<Instrument>> {
        let mut instruments = Vec::new();
        for index in &self.corporates {
            let duration = index.duration(self.month(window.end))?;
            instruments.push(Instrument::asset(index.name().into(), Kind::Corporate, duration));
        }
        if !instruments.is_empty() {
            let durations: Vec<f64> = instruments.iter().map(|index| index.duration).collect();
            corporates::append(self, window, &durations, mean, covariance)?;
        }
        Ok(instruments)
    }
}

/// A warning about the swap whose duration is counted furthest from its sensitivity.
fn misstated_swaps(instruments: &[Instrument]) -> Option<Warning> {
    let miss = |swap: &Instrument| (swap.sensitivity - swap.duration).abs();
    let misstated = instruments.iter().filter(|swap| miss(swap) > MATERIAL * swap.duration.abs());
    let worst = misstated.max_by(|a, b| miss(a).total_cmp(&miss(b)))?;
    let message = format!(
        "the {} swap is struck off the curve, so it adds {:.1} years of duration where the \
         thesis's method counts {:.1}, and its first-day value passes for collateral received",
        worst.name, worst.sensitivity, worst.duration
    );
    Some(Warning::Other { message })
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

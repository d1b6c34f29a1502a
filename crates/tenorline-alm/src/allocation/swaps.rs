use tenorline_curves::{
    Compounding, Convention, CurveForecast, Frequency, MAX_DRAWS, Month, YieldCurve, YieldHistory,
    maturity_label,
};
use tenorline_instruments::{Bond, CashFlow, CashFlows, YearSchedule};

use super::MONTH;
use crate::error::check_draws;
use crate::{Error, Result};

/// How often the floating rate is reset: six-month Euribor, as in the thesis.
const FLOATING: Frequency = Frequency::Semiannual;

/// The most simulated values of swaps that are held at once: 800 MB.
const MAX_VALUES: usize = 10 * MAX_DRAWS;

/// The rates at which swaps are struck.
#[derive(Debug, Clone, PartialEq)]
pub struct SwapRates {
    tenors: Vec<f64>,
    market: Option<YieldHistory>,
}

impl SwapRates {
    /// The government curve's own annual par rates, for the thesis's tenors of 10 to 50 years.
    pub fn par() -> Self {
        Self::par_at(&[10.0, 20.0, 30.0, 40.0, 50.0])
    }

    /// The government curve's own annual par rates for these `tenors`, in years.
    pub fn par_at(tenors: &[f64]) -> Self {
        Self { tenors: tenors.to_vec(), market: None }
    }

    /// Market rates, with a swap for each maturity of `history`. The swaps are still valued on the
    /// government curve, as in the thesis, so one struck above its par rate has a value on its first day.
    pub fn market(history: &YieldHistory) -> Self {
        Self { tenors: history.maturities().to_vec(), market: Some(history.month_ends()) }
    }

    /// The tenors, in years.
    pub fn tenors(&self) -> &[f64] {
        &self.tenors
    }

    /// Whether the swap with this position among the tenors has a rate in `month`.
    pub(super) fn is_quoted(&self, swap: usize, month: Month) -> bool {
        self.market.as_ref().is_none_or(|market| quote(market, swap, month).is_some())
    }

    pub(super) fn strike(&self, month: Month, curve: &dyn YieldCurve) -> Result<Vec<ReceiverSwap>> {
        let swap = |(i, &tenor): (usize, &f64)| {
            let Some(market) = &self.market else {
                return ReceiverSwap::new(
                    tenor,
                    curve.par_rate(tenor, Frequency::Annual)?,
                    Frequency::Annual,
                    curve,
                );
            };
            let Convention::Par(frequency) = market.convention() else {
                return Err(Error::invalid(
                    "the history of swap rates",
                    market.convention(),
                    "par rates",
                ));
            };
            let rate = quote(market, i, month);
            let known = || {
                format!(
                    "known; the swap rates run from {} to {}",
                    Month::of(market.first_date()),
                    Month::of(market.last_date())
                )
            };
            ReceiverSwap::new(
                tenor,
                rate.ok_or_else(|| {
                    Error::invalid(
                        format!("the {} swap rate of {month}", maturity_label(tenor)),
                        "missing",
                        known(),
                    )
                })?,
                frequency,
                curve,
            )
        };
        self.tenors.iter().enumerate().map(swap).collect()
    }
}

fn quote(market: &YieldHistory, swap: usize, month: Month) -> Option<f64> {
    let row = market.dates().binary_search_by_key(&month, |&date| Month::of(date)).ok()?;
    market.rates()[row][swap]
}

/// A new receive-fixed swap of notional 1, as the thesis treats it: a fixed-rate bond less a floating-rate one.
#[derive(Debug, Clone, PartialEq)]
pub struct ReceiverSwap {
    duration: f64,
    sensitivity: f64,
    flows: Vec<CashFlow>,
}

impl ReceiverSwap {
    /// A swap of `tenor` years that receives `rate` at `frequency` and pays the six-month rate of `curve`.
    ///
    /// # Errors
    /// If the tenor is under a year or not whole periods, the rate looks like a percentage, or the curve is too short.
    pub fn new(
        tenor: f64,
        rate: f64,
        frequency: Frequency,
        curve: &dyn YieldCurve,
    ) -> Result<Self> {
        let periods = tenor / frequency.period();
        if !(tenor >= 1.0 && (periods - periods.round()).abs() < 1e-9) {
            return Err(Error::invalid(
                "the tenor of a swap",
                tenor,
                "a year or more, in whole coupon periods",
            ));
        }
        let mut flows =
            Bond::fixed_rate(1.0, rate, YearSchedule::new(tenor, frequency)?)?.cash_flows();
        let growth = |time: f64, frequency: Frequency| {
            Ok::<_, Error>(
                1.0 + curve.zero_rate(time, Compounding::Continuous)? * frequency.period(),
            )
        };
        let fixed = flows.duration(curve)? / growth(tenor, frequency)?;
        let floating = FLOATING.period() / growth(FLOATING.period(), FLOATING)?;
        let sensitivity = fixed * flows.present_value(curve)? - floating;
        // The floating bond is worth par again when it has paid the coupon that is fixed today.
        flows.push(CashFlow::new(
            FLOATING.period(),
            -1.0 / curve.checked_discount(FLOATING.period())?,
        ));
        Ok(Self { duration: fixed - floating, sensitivity, flows })
    }

    /// The fixed bond's modified duration less the floating bond's: equations (20) to (22).
    pub fn modified_duration(&self) -> f64 {
        self.duration
    }

    /// The years of modified duration that a notional of 1 adds to a portfolio worth 1: each
    /// bond's duration times its value. Only at the par rate is that [`Self::modified_duration`].
    pub fn sensitivity(&self) -> f64 {
        self.sensitivity
    }

    /// For each of the `swaps`, the collateral that it needs a month from now at a `quantile` such
    /// as 0.995: the negative of its value, over `draws` curves from `forecast`. This is the slope
    /// in equation (26). Add a swap's value today for its loss over the month. The same `seed` gives the same result.
    ///
    /// # Errors
    /// If the quantile is not between 0 and 1, `draws` is not from 1 to [`MAX_DRAWS`] (fewer
    /// with over ten swaps), or the forecast fails.
    pub fn collateral(
        swaps: &[Self],
        forecast: &dyn CurveForecast,
        quantile: f64,
        draws: usize,
        seed: u64,
    ) -> Result<Vec<f64>> {
        check_simulation(quantile, draws)?;
        if swaps.is_empty() {
            return Ok(Vec::new());
        }
        let most = MAX_VALUES / swaps.len();
        if draws > most {
            let requirement = format!("from 1 to {most} for {} swaps", swaps.len());
            return Err(Error::invalid("the number of draws", draws, requirement));
        }
        let (times, amounts) = payment_grid(swaps);
        let left: Vec<f64> = times.iter().map(|time| time - MONTH).collect();
        let mut needs = vec![Vec::with_capacity(draws); swaps.len()];
        let mut discounts = vec![0.0; left.len()];
        forecast.for_each_draw(MONTH, &left, draws, seed, &mut |yields| {
            discounts
                .iter_mut()
                .zip(yields.iter().zip(&left))
                .for_each(|(discount, (rate, time))| *discount = (-rate * time).exp());
            for (needs, amounts) in needs.iter_mut().zip(&amounts) {
                needs.push(
                    -amounts
                        .iter()
                        .zip(&discounts)
                        .map(|(amount, discount)| amount * discount)
                        .sum::<f64>(),
                );
            }
        })?;
        let rank = crate::statistics::rank(quantile, draws);
        let at_rank = |mut needs: Vec<f64>| match needs.len() == draws
            && needs.iter().all(|need| need.is_finite())
        {
            true => Ok(*needs.select_nth_unstable_by(rank, f64::total_cmp).1),
            false => Err(Error::invalid(
                "the forecast",
                "one with too few or infinite draws",
                format!("one that gives {draws} finite curves"),
            )),
        };
        needs.into_iter().map(at_rank).collect()
    }
}

/// The payments that have the swap's value until its next reset.
impl CashFlows for ReceiverSwap {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows.clone()
    }
}

pub(super) fn check_simulation(quantile: f64, draws: usize) -> Result<()> {
    if !(quantile > 0.0 && quantile < 1.0) {
        Err(Error::invalid("the quantile", quantile, "a decimal between 0 and 1, such as 0.995"))
    } else {
        check_draws(draws)
    }
}

/// All the times at which the swaps pay, and each swap's amounts at them, up to its last.
pub(super) fn payment_grid(swaps: &[ReceiverSwap]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut times =
        crate::statistics::sorted(swaps.iter().flat_map(|swap| &swap.flows).map(|flow| flow.time));
    times.dedup();
    let amounts = |swap: &ReceiverSwap| {
        let mut amounts = Vec::new();
        for flow in &swap.flows {
            let at = times.partition_point(|&time| time < flow.time);
            amounts.resize(amounts.len().max(at + 1), 0.0);
            amounts[at] += flow.amount;
        }
        amounts
    };
    let amounts = swaps.iter().map(amounts).collect();
    (times, amounts)
}

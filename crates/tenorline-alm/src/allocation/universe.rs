use std::ops::Range;

use serde::Serialize;
use tenorline_curves::{
    Compounding, Convention, Date, DatedCurve, Extrapolation, InterpolatedCurve, Interpolation,
    Month, Warning, YieldCurve, YieldHistory, maturity_label,
};
use tenorline_instruments::{BondIndex, CashFlow, CashFlows};
use tenorline_portfolio::Performance;

use super::strategy::log_performance;
use super::{MONTH, ReceiverSwap, SPLINE, SwapRates};
use crate::monthly::every_month;
use crate::{Error, Result};

/// The longest swap, in years.
const MAX_TENOR: f64 = 100.0;

/// What can be held, month by month: a zero-coupon government bond for each maturity, and
/// optionally swaps and corporate indices.
///
/// A month's curve is the not-a-knot cubic spline through the bonds' yields, flat beyond the
/// longest. All realised returns come from these curves, never from a model under test.
#[derive(Debug, Clone, PartialEq)]
pub struct Universe {
    /// The bonds' yields, which the models are fitted to.
    pub(super) bonds: YieldHistory,
    pub(super) curves: Vec<InterpolatedCurve>,
    /// Its maturity, and its rate by month.
    risk_free: (f64, Vec<Option<f64>>),
    pub(super) swaps: Option<SwapRates>,
    pub(super) corporates: Vec<BondIndex>,
    /// Whether the last date comes well before the end of its month.
    ends_early: bool,
}

/// One asset over the whole history, as in the thesis's Table 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InstrumentStatistics {
    /// Its name.
    pub name: String,
    /// Its returns, annualised; not in excess of anything. A bond's are log returns, but for the drawdown.
    pub returns: Performance,
    /// Its mean modified duration, in years.
    pub duration: f64,
}

impl Universe {
    /// From the month ends of `history`. The yield at the maturity `risk_free` (years) is the
    /// risk-free rate, and is not an asset.
    ///
    /// # Errors
    /// If a month is missing, that maturity is absent, or there is no other of a month or more.
    pub fn new(history: &YieldHistory, risk_free: f64) -> Result<Self> {
        let yields = history.month_ends().convert(Convention::Zero(Compounding::Continuous))?;
        every_month(&yields)?;
        let risk_free = yields
            .select(&[risk_free])
            .map_err(|error| Error::from(error).within("the risk-free rate"))?
            .maturities()[0];
        let assets: Vec<f64> =
            yields.maturities().iter().copied().filter(|&maturity| maturity != risk_free).collect();
        if assets.first().is_none_or(|&shortest| shortest < MONTH - 1e-9) {
            return Err(Error::invalid(
                "the list of bonds",
                format!("{assets:?} years"),
                "at least one besides the risk-free rate, and none under a month",
            ));
        }
        let bonds = yields.select(&assets)?;
        let curve =
            |&date| Ok(bonds.curve(date, SPLINE)?.with_extrapolation(Extrapolation::FlatZero));
        let curves = bonds.dates().iter().map(curve).collect::<Result<_>>()?;
        Ok(Self {
            ends_early: bonds.whole_months().last_date() < bonds.last_date(),
            bonds,
            curves,
            risk_free: (risk_free, yields.column(risk_free)?),
            swaps: None,
            corporates: Vec::new(),
        })
    }

    /// Adds receive-fixed swaps.
    ///
    /// # Errors
    /// Unless there are from 1 to 100 tenors, increasing and of at most 100 years.
    pub fn with_swaps(self, swaps: SwapRates) -> Result<Self> {
        if !((1..=100).contains(&swaps.tenors().len()) && swaps.tenors().is_sorted_by(|a, b| a < b))
        {
            return Err(Error::invalid(
                "the list of swap tenors",
                format!("{:?}", swaps.tenors()),
                "increasing, with 1 to 100 entries",
            ));
        }
        if let Some(tenor) = swaps.tenors().iter().find(|&&tenor| tenor > MAX_TENOR) {
            let requirement = format!("from 1 to {MAX_TENOR} years");
            return Err(Error::invalid("the tenor of a swap", tenor, requirement));
        }
        Ok(Self { swaps: Some(swaps), ..self })
    }

    /// Adds corporate bond indices.
    ///
    /// # Errors
    /// If two assets would have the same name.
    pub fn with_corporates(self, corporates: Vec<BondIndex>) -> Result<Self> {
        let universe = Self { corporates, ..self };
        let names = universe.asset_names();
        match (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
            Some(i) => Err(Error::invalid(
                format!("the name of the index {}", names[i]),
                "that of another asset",
                "unique",
            )),
            None => Ok(universe),
        }
    }

    /// The oldest month.
    pub fn first_month(&self) -> Month {
        Month::of(self.bonds.first_date())
    }

    /// The newest month.
    pub fn last_month(&self) -> Month {
        Month::of(self.bonds.last_date())
    }

    /// The newest month's curve, with its day.
    pub fn last_curve(&self) -> DatedCurve {
        DatedCurve::new(self.bonds.last_date(), self.curves[self.months() - 1].clone())
    }

    /// The number of months.
    pub fn months(&self) -> usize {
        self.curves.len()
    }

    /// The last date, if it [ends only part of its month](YieldHistory::part_months). A portfolio
    /// can be chosen on it, but a backtest and the statistics leave those few days' return out.
    pub fn part_month(&self) -> Option<Date> {
        self.ends_early.then(|| self.bonds.last_date())
    }

    /// Reasons to distrust whatever rests on these curves, whichever model is used: swaps that
    /// are longer than every bond, and bonds too far apart for the spline between them.
    pub fn warnings(&self) -> Vec<Warning> {
        let longest_bond = self.bonds.maturities()[self.bonds.maturities().len() - 1];
        let longest_swap = self.swaps.as_ref().and_then(|swaps| swaps.tenors().last());
        let mut warnings = Vec::new();
        if let Some(&tenor) = longest_swap.filter(|&&tenor| tenor > longest_bond) {
            warnings.push(Warning::extrapolation(tenor, longest_bond));
        }
        warnings.extend(self.doubtful_spline());
        warnings
    }

    /// A warning if, midway between two bonds, the spline strays far from a natural one on average.
    fn doubtful_spline(&self) -> Option<Warning> {
        const FAR: f64 = 15e-4;
        let pairs: Vec<&[f64]> = self.bonds.maturities().windows(2).collect();
        let mut distances = vec![0.0; pairs.len()];
        for (&date, spline) in self.bonds.dates().iter().zip(&self.curves) {
            let natural = self.bonds.curve(date, Interpolation::NaturalCubic).ok()?;
            let natural = natural.with_extrapolation(Extrapolation::FlatZero);
            for (distance, pair) in distances.iter_mut().zip(&pairs) {
                let midway = |curve: &InterpolatedCurve| {
                    curve.zero_rate(0.5 * (pair[0] + pair[1]), Compounding::Continuous).ok()
                };
                *distance += (midway(spline)? - midway(&natural)?).abs() / self.months() as f64;
            }
        }
        let (pair, distance) = pairs.iter().zip(distances).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance > FAR).then(|| Warning::Other {
            message: format!(
                "the curve between {} and {} is a guess, on which two kinds of spline differ by \
                 {:.0} bp on average; roll-down and swap rates rest on it, so add a maturity there",
                maturity_label(pair[0]),
                maturity_label(pair[1]),
                1e4 * distance
            ),
        })
    }

    /// Each asset's return and duration over the whole history. An index counts with the months that it has.
    ///
    /// # Errors
    /// If there is only one month, or an index has none of the others.
    pub fn statistics(&self) -> Result<Vec<InstrumentStatistics>> {
        let months = self.whole_months();
        let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
        let mut statistics = Vec::new();
        for &maturity in self.bonds.maturities() {
            let logs: Vec<f64> =
                (0..months - 1).map(|t| self.bond_return(t, maturity)).collect::<Result<_>>()?;
            let simple: Vec<f64> = logs.iter().map(|log| log.exp_m1()).collect();
            let durations = (0..months).map(|t| self.bond_duration(t, maturity));
            statistics.push(InstrumentStatistics {
                name: maturity_label(maturity),
                returns: log_performance(&logs, &simple)?,
                duration: mean(durations.collect::<Result<_>>()?),
            });
        }
        for index in &self.corporates {
            let known = |month| index.total_return(month).ok().zip(index.duration(month).ok());
            let (returns, durations): (Vec<f64>, Vec<f64>) =
                (1..months).map(|t| self.month(t)).filter_map(known).unzip();
            statistics.push(InstrumentStatistics {
                name: index.name().into(),
                returns: Performance::new(&returns, 12.0)?,
                duration: mean(durations),
            });
        }
        Ok(statistics)
    }

    /// The number of months that are over.
    pub(super) fn whole_months(&self) -> usize {
        self.months() - usize::from(self.ends_early)
    }

    pub(super) fn month(&self, t: usize) -> Month {
        self.first_month().plus(t as i32)
    }

    /// The bonds, then the indices.
    pub(super) fn asset_names(&self) -> Vec<String> {
        self.bonds
            .maturities()
            .iter()
            .map(|&maturity| maturity_label(maturity))
            .chain(self.corporates.iter().map(|index| index.name().into()))
            .collect()
    }

    /// The changes in the bonds' yields over the months that open in `window`, where all are known.
    pub(super) fn changes(&self, window: Range<usize>) -> Vec<Vec<f64>> {
        let rates = self.bonds.rates();
        let change = |t: usize| {
            rates[t].iter().zip(&rates[t + 1]).map(|(&now, &then)| Some(then? - now?)).collect()
        };
        window.filter_map(change).collect()
    }

    pub(super) fn strike_swaps(&self, t: usize) -> Result<Vec<ReceiverSwap>> {
        self.swaps
            .as_ref()
            .map_or(Ok(Vec::new()), |swaps| swaps.strike(self.month(t), &self.curves[t]))
    }

    /// Requires all of a month's yields. A model can do without one, but a price cannot.
    pub(super) fn check_complete(&self, t: usize) -> Result<()> {
        let missing = self.bonds.rates()[t].iter().position(Option::is_none);
        missing.map_or(Ok(()), |bond| Err(self.missing(t, self.bonds.maturities()[bond])))
    }

    fn missing(&self, t: usize, maturity: f64) -> Error {
        Error::invalid(
            format!("the {} yield of {}", maturity_label(maturity), self.month(t)),
            "missing",
            "known in a month of trading",
        )
    }

    /// The log return of a month without risk: a twelfth of the rate at its start.
    pub(super) fn risk_free_return(&self, t: usize) -> Result<f64> {
        Ok(self.risk_free.1[t].ok_or_else(|| self.missing(t, self.risk_free.0))? * MONTH)
    }

    /// Equation (19).
    pub(super) fn bond_duration(&self, t: usize, maturity: f64) -> Result<f64> {
        Ok(maturity / (1.0 + self.curves[t].zero_rate(maturity, Compounding::Continuous)?))
    }

    /// The log return from month `t` to the next.
    pub(super) fn bond_return(&self, t: usize, maturity: f64) -> Result<f64> {
        Ok((self.curves[t + 1].discount((maturity - MONTH).max(0.0))?
            / self.curves[t].discount(maturity)?)
        .ln())
    }

    /// The change in a swap's value on the government curve, from month `t` to the next.
    pub(super) fn swap_gain(&self, t: usize, swap: &ReceiverSwap) -> Result<f64> {
        let aged: Vec<CashFlow> = swap
            .cash_flows()
            .iter()
            .map(|flow| CashFlow::new((flow.time - MONTH).max(0.0), flow.amount))
            .collect();
        Ok(aged.present_value(&self.curves[t + 1])? - swap.present_value(&self.curves[t])?)
    }
}

/// The maturity of the zero-coupon bond whose modified duration on `curve` is `duration`.
pub(super) fn zero_of_duration(curve: &dyn YieldCurve, duration: f64) -> Result<f64> {
    // It solves τ = duration × (1 + y(τ)), which is a contraction on any real curve.
    let mut maturity = duration;
    for _ in 0..30 {
        maturity = duration * (1.0 + curve.zero_rate(maturity, Compounding::Continuous)?);
    }
    Ok(maturity)
}

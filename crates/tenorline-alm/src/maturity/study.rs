use std::ops::RangeInclusive;

use tenorline_curves::{Convention, Frequency, Interpolation, Month, YieldHistory};
use tenorline_instruments::Ladder;

use super::ranking::NEGLIGIBLE;
use super::{MaturityResults, Observation, Outcome};
use crate::error::try_map;
use crate::monthly::{every_month, every_rate, longest_complete};
use crate::{Error, Result};

const ANNUAL_PAR: Convention = Convention::Par(Frequency::Annual);
/// The longest ladder and the longest risk window, in years.
const MAX_YEARS: usize = 100;

/// The ladders to compare and how their risk is measured. The defaults are the paper's.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct MaturityStudy {
    asset_years: usize,
    liability_years: Option<Vec<usize>>,
    risk_years: usize,
    interpolate: bool,
}

impl Default for MaturityStudy {
    fn default() -> Self {
        Self { asset_years: 10, liability_years: None, risk_years: 10, interpolate: false }
    }
}

impl MaturityStudy {
    /// A ten-year ladder funded by each shorter one, with risk measured over ten years.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the length of the asset ladder.
    pub fn asset_ladder(self, years: usize) -> Self {
        Self { asset_years: years, ..self }
    }

    /// Compares only these liability ladders.
    pub fn liability_ladders(self, years: &[usize]) -> Self {
        Self { liability_years: Some(years.to_vec()), ..self }
    }

    /// Measures a month's risk over the returns of the same month in this many earlier years.
    pub fn risk_window(self, years: usize) -> Self {
        Self { risk_years: years, ..self }
    }

    /// Fills maturities that lie between quoted ones, by linear zero rates.
    pub fn interpolate(self) -> Self {
        Self { interpolate: true, ..self }
    }

    /// The maturities that a history must have: every whole year up to the asset ladder's length.
    pub fn maturities(&self) -> Vec<f64> {
        (1..=self.asset_years.min(MAX_YEARS)).map(|years| years as f64).collect()
    }

    /// The months of history that give the first earnings return. The first market-value return
    /// needs twelve more.
    pub fn months_for_returns(&self) -> usize {
        12 * (self.asset_years.clamp(1, MAX_YEARS) - 1) + 1
    }

    /// The months of history that give the first risk-adjusted returns in both perspectives.
    pub fn months_for_risk(&self) -> usize {
        self.months_for_returns() + 12 * self.risk_years.min(MAX_YEARS) + 12
    }

    /// The longest span of successive months in which `history` has all of [`Self::maturities`].
    /// [`YieldHistory::between`] cuts it out for [`Self::run`].
    ///
    /// # Errors
    /// If no month has them all.
    pub fn usable_months(&self, history: &YieldHistory) -> Result<RangeInclusive<Month>> {
        longest_complete(&self.par_yields(history)?).ok_or_else(|| {
            let months =
                format!("the number of months with rates from 1Y to {}Y", self.asset_years);
            Error::invalid(months, 0, format!("at least {}", self.months_for_returns()))
        })
    }

    /// Runs the study on the month ends of `history`, converted to par yields with annual coupons.
    ///
    /// # Errors
    /// If a setting is out of range; or if the history is shorter than [`Self::months_for_returns`],
    /// misses a month, or lacks one of [`Self::maturities`].
    pub fn run(&self, history: &YieldHistory) -> Result<MaturityResults> {
        let liabilities = self.liabilities()?;
        let history = self.prepare(history)?;
        let rates = every_rate(&history)?;
        let (first, months) = (Month::of(history.first_date()), history.dates().len());
        let curves = try_map(history.dates(), |&date| {
            Ok(history.curve(date, Interpolation::LogLinearDiscount)?)
        })?;

        // One ladder's returns by month: earnings, then market value.
        let returns = |&years: &usize| {
            let in_month = |t: usize| {
                if t < 12 * (years - 1) {
                    return Ok([None; 2]);
                }
                let ladder = Ladder::rolling(&history, years, first.plus(t as i32))?;
                Ok([
                    Some(ladder.earnings_return()),
                    curves
                        .get(t + 12)
                        .map(|later| ladder.market_value_return(&curves[t], later))
                        .transpose()?,
                ])
            };
            (0..months).map(in_month).collect::<Result<Vec<_>>>()
        };
        let (assets, funding) = (returns(&self.asset_years)?, try_map(&liabilities, returns)?);

        let mut observations = Vec::new();
        for t in 0..months {
            for (years, funding) in liabilities.iter().zip(&funding) {
                let outcome =
                    |side: usize| self.outcome(t, |t| Some(assets[t][side]? - funding[t][side]?));
                observations.push(Observation {
                    month: first.plus(t as i32),
                    gap: self.asset_years - years,
                    earnings: outcome(0),
                    market_value: outcome(1),
                });
            }
        }
        Ok(MaturityResults {
            observations,
            gaps: liabilities.iter().map(|years| self.asset_years - years).collect(),
            history,
            rates,
        })
    }

    fn outcome(&self, t: usize, net_return: impl Fn(usize) -> Option<f64>) -> Outcome {
        let past: Option<Vec<f64>> =
            (1..=self.risk_years).map(|years| net_return(t.checked_sub(12 * years)?)).collect();
        // The paper divides by the number of returns, not by one less.
        let risk = past.map(|past| {
            let mean = past.iter().sum::<f64>() / past.len() as f64;
            (past.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / past.len() as f64)
                .sqrt()
        });
        let risk_adjusted = net_return(t)
            .zip(risk.filter(|risk| *risk > NEGLIGIBLE))
            .map(|(value, risk)| value / risk);
        Outcome { net_return: net_return(t), risk, risk_adjusted }
    }

    /// The liability ladders, longest first, so that the gaps rise.
    fn liabilities(&self) -> Result<Vec<usize>> {
        for (name, years) in
            [("the asset ladder", self.asset_years), ("the risk window", self.risk_years)]
        {
            if !(2..=MAX_YEARS).contains(&years) {
                return Err(Error::invalid(
                    name,
                    format!("{years} years"),
                    format!("from 2 to {MAX_YEARS} years"),
                ));
            }
        }
        let mut ladders =
            self.liability_years.clone().unwrap_or_else(|| (1..self.asset_years).collect());
        ladders.sort_unstable_by(|a, b| b.cmp(a));
        ladders.dedup();
        if ladders.is_empty() || ladders.iter().any(|years| !(1..self.asset_years).contains(years))
        {
            return Err(Error::invalid(
                "the list of liability ladders",
                format!("{ladders:?}"),
                format!("of lengths from 1 to {} years", self.asset_years - 1),
            ));
        }
        Ok(ladders)
    }

    fn par_yields(&self, history: &YieldHistory) -> Result<YieldHistory> {
        let (month_ends, maturities) = (history.whole_months(), self.maturities());
        if self.interpolate {
            return Ok(month_ends.resample(ANNUAL_PAR, &maturities, Interpolation::LinearZero)?);
        }
        let needs =
            format!("a {0}-year ladder needs every whole year from 1Y to {0}Y", self.asset_years);
        let par = month_ends.convert(ANNUAL_PAR)?.select(&maturities);
        par.map_err(|error| Error::from(error).within(needs))
    }

    fn prepare(&self, history: &YieldHistory) -> Result<YieldHistory> {
        let par = self.par_yields(history)?;
        every_month(&par)?;
        if par.dates().len() < self.months_for_returns() {
            let requirement = format!(
                "at least {} months long to build a {}-year ladder, and {} for risk-adjusted returns",
                self.months_for_returns(),
                self.asset_years,
                self.months_for_risk()
            );
            return Err(Error::invalid(
                "the history",
                format!("too short, at {} months", par.dates().len()),
                requirement,
            ));
        }
        Ok(par)
    }
}

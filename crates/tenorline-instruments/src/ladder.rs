use serde::{Deserialize, Serialize};
use tenorline_curves::{Convention, Frequency, Month, Rate, YieldCurve, YieldHistory};

use crate::{CashFlow, CashFlows, Error, Result};

/// A bond ladder of face 1: equal rungs that mature in one, two, … years, with annual coupons.
///
/// ```
/// use tenorline_instruments::{CashFlows, Ladder};
///
/// let ladder = Ladder::new(&[0.05; 5])?;
/// let per_hundred: Vec<f64> = ladder.cash_flows().iter().map(|flow| (100.0 * flow.amount).round()).collect();
/// assert_eq!(per_hundred, [25.0, 24.0, 23.0, 22.0, 21.0]);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Ladder {
    coupons: Vec<f64>,
}

impl Ladder {
    /// The ladder with these `coupons` (decimals), from the rung that matures first.
    ///
    /// # Errors
    /// If there is none, or one looks like a percentage.
    pub fn new(coupons: &[f64]) -> Result<Self> {
        if coupons.is_empty() {
            return Err(Error::invalid("the number of rungs", 0, "at least 1"));
        }
        Ok(Self {
            coupons: coupons
                .iter()
                .map(|&coupon| Rate::check("a coupon", coupon))
                .collect::<Result<_, _>>()?,
        })
    }

    /// The ladder held in `month` by someone who has bought a par bond of `years` years in that
    /// month of every year. Each month counts with its last rate.
    ///
    /// # Errors
    /// Unless `history` holds annual par rates of that maturity for all those months.
    pub fn rolling(history: &YieldHistory, years: usize, month: Month) -> Result<Self> {
        if history.convention() != Convention::Par(Frequency::Annual) {
            return Err(Error::invalid(
                "the history",
                history.convention(),
                "par rates with annual coupons",
            ));
        }
        let rates = history.column(years as f64)?;
        let coupon = |age: usize| {
            let bought = month.plus(-12 * age as i32);
            let [start, end] = [bought, bought.plus(1)]
                .map(|edge| history.dates().partition_point(|&date| Month::of(date) < edge));
            let rate = rates[start..end].iter().rev().find_map(|rate| *rate);
            rate.ok_or_else(|| {
                Error::invalid(
                    format!("the {years}-year rate of {bought}"),
                    "missing",
                    format!("known for the ladder of {month}"),
                )
            })
        };
        Self::new(&(0..years).rev().map(coupon).collect::<Result<Vec<_>>>()?)
    }

    /// The coupons, from the rung that matures first.
    pub fn coupons(&self) -> &[f64] {
        &self.coupons
    }

    /// The coming year's interest over the face: the mean coupon.
    pub fn earnings_return(&self) -> f64 {
        self.coupons.iter().sum::<f64>() / self.coupons.len() as f64
    }

    /// The year's return at market prices: what the same payments are worth on the curve
    /// `a_year_later`, the first at face, over their value on the curve `now`, less 1.
    ///
    /// # Errors
    /// If a curve is too short, or the ladder's value is not positive.
    pub fn market_value_return(
        &self,
        now: &dyn YieldCurve,
        a_year_later: &dyn YieldCurve,
    ) -> Result<f64> {
        let aged: Vec<_> = self
            .cash_flows()
            .iter()
            .map(|flow| CashFlow::new(flow.time - 1.0, flow.amount))
            .collect();
        let value = self.present_value(now)?;
        if value <= 0.0 {
            return Err(Error::invalid("the ladder's value", value, "positive for a return"));
        }
        crate::error::finite("the ladder's return", aged.present_value(a_year_later)? / value - 1.0)
    }
}

impl CashFlows for Ladder {
    fn cash_flows(&self) -> Vec<CashFlow> {
        let rung = 1.0 / self.coupons.len() as f64;
        let flow = |year: usize| {
            CashFlow::new(
                year as f64 + 1.0,
                rung * (1.0 + self.coupons[year..].iter().sum::<f64>()),
            )
        };
        (0..self.coupons.len()).map(flow).collect()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    coupons: Vec<f64>,
}

impl TryFrom<Stored> for Ladder {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(&stored.coupons)
    }
}

//! The rates of new business, month by month. Here a month is a twelfth of a year.

use tenorline_curves::YieldCurve;

use super::core::MAX_MONTHS;
use crate::{Error, Result};

/// The months between the payments of new business.
const STEPS: [usize; 4] = [1, 3, 6, 12];

/// One curve's discount factors at whole months, as far as it reaches.
pub(super) struct Monthly {
    discounts: Vec<f64>,
    /// For each of the `STEPS`, each factor plus those that lie whole steps before it.
    sums: [Vec<f64>; 4],
    /// Why it ends early.
    end: Option<Error>,
}

impl Monthly {
    /// Enough for new business of any term after so many `months`.
    pub(super) fn new(curve: &dyn YieldCurve, months: usize) -> Self {
        let (mut discounts, mut end) = (Vec::new(), None);
        for month in 0..=months + MAX_MONTHS {
            match curve.checked_discount(month as f64 / 12.0) {
                Ok(discount) => discounts.push(discount),
                Err(error) => {
                    end = Some(error.into());
                    break;
                }
            }
        }
        let sums = STEPS.map(|step| {
            let mut sums = discounts.clone();
            for month in step..sums.len() {
                sums[month] += sums[month - step];
            }
            sums
        });
        Self { discounts, sums, end }
    }

    /// The forward par rate from month `start`. Payments count back from the end.
    fn par_rate(&self, start: usize, term: Term) -> Result<f64> {
        let end = start + term.months;
        let Some(&repaid) = self.discounts.get(end) else { return Err(self.too_short(end)) };
        let (step, sums) = (STEPS[term.step], &self.sums[term.step]);
        let stub = term.months % step;
        let first = start + stub;
        let annuity = stub as f64 * self.discounts[first] + step as f64 * (sums[end] - sums[first]);
        Ok(12.0 * (self.discounts[start] - repaid) / annuity)
    }

    fn too_short(&self, months: usize) -> Error {
        let cause = self.end.clone().unwrap_or(Error::invalid("its term", months, "fewer months"));
        cause.within("the rate of new business")
    }
}

/// For how long new business is fixed, and how often it pays.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub months: usize,
    /// The place of its period among the `STEPS`.
    step: usize,
}

impl Term {
    pub(super) const MONTH: Self = Self { months: 1, step: 0 };
    /// How many there are.
    pub(super) const COUNT: usize = STEPS.len() * (MAX_MONTHS + 1);

    /// It pays every `period` months, or yearly if that is none of the usual ones.
    pub(super) fn new(months: usize, period: usize) -> Self {
        let step = STEPS.iter().position(|&step| step == period).unwrap_or(STEPS.len() - 1);
        Self { months, step }
    }

    /// Its place among them all.
    pub(super) fn number(self) -> usize {
        STEPS.len() * self.months + self.step
    }
}

/// The curves that new business is priced on.
pub(super) enum NewRates {
    /// Rates follow the forwards of one curve.
    Forward(Monthly),
    /// Each month has a curve of its own.
    Path(Vec<Monthly>),
}

impl NewRates {
    /// The par rate at the start of a `month`.
    pub(super) fn par_rate(&self, month: usize, term: Term) -> Result<f64> {
        match self {
            Self::Forward(curve) => curve.par_rate(month, term),
            Self::Path(curves) => curves[month].par_rate(0, term),
        }
    }
}

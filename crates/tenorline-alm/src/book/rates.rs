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

    /// Fills `rates` with the forward par rates from the first months. Payments count back from the end.
    #[inline]
    fn par_rates(&self, term: Term, rates: &mut [f64]) -> Result<()> {
        let (count, last) = (rates.len(), rates.len() - 1 + term.months);
        if last >= self.discounts.len() {
            return Err(self.too_short(last));
        }
        let discounts = |after: usize| &self.discounts[after..after + count];
        let sums = |after: usize| &self.sums[term.step][after..after + count];
        let (lent, first, repaid) = (discounts(0), discounts(term.stub), discounts(term.months));
        let (sums_to_first, sums_to_last) = (sums(term.stub), sums(term.months));
        let (stub, step) = (term.stub as f64, STEPS[term.step] as f64);
        for (month, rate) in rates.iter_mut().enumerate() {
            let annuity = stub * first[month] + step * (sums_to_last[month] - sums_to_first[month]);
            *rate = 12.0 * (lent[month] - repaid[month]) / annuity;
        }
        Ok(())
    }

    #[cold]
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
    /// The months that whole periods leave over.
    stub: usize,
}

impl Term {
    pub(super) const MONTH: Self = Self { months: 1, step: 0, stub: 0 };

    /// It pays every `period` months, or yearly if that is none of the usual ones.
    pub(super) fn new(months: usize, period: usize) -> Self {
        let step = STEPS.iter().position(|&step| step == period).unwrap_or(STEPS.len() - 1);
        Self { months, step, stub: months % STEPS[step] }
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
    /// Fills `rates` with the par rates at the starts of the first months.
    #[inline]
    pub(super) fn par_rates(&self, term: Term, rates: &mut [f64]) -> Result<()> {
        match self {
            Self::Forward(curve) => curve.par_rates(term, rates)?,
            Self::Path(curves) => {
                for (curve, rate) in curves.iter().zip(rates) {
                    curve.par_rates(term, std::slice::from_mut(rate))?;
                }
            }
        }
        Ok(())
    }
}

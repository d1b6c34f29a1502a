//! Finds the nodes of one index's curve.
//!
//! All nodes are solved together by Newton's method with exact slopes, first for log-linear discount
//! factors and from there for any other interpolation. If that fails, the quotes join one at a time,
//! which either gets there or shows the first that cannot be matched.

use tenorline_curves::solver::{Equations, Matrix, NodeSlopes, common_root, curve_through};
use tenorline_curves::{Extrapolation, InterpolatedCurve, Interpolation, YieldCurve};

use super::pillars::{Days, Pillar, Pillars};
use super::quote::MarketQuote;
use crate::Result;
use crate::leg::{Curves, Role};

/// How near a curve must come to each quoted rate.
const TOLERANCE: f64 = 1e-12;

/// That some pillars are worth nothing at their quoted rates.
#[derive(Clone, Copy)]
pub(super) struct AtPar<'a> {
    pillars: &'a [Pillar],
    days: &'a Days,
    quotes: &'a [MarketQuote],
    interpolation: Interpolation,
    /// The factors at the days, unless the curve that is sought discounts too.
    discounts: Option<&'a [f64]>,
}

/// Discount factors at the [`Days`].
struct Tables<'a> {
    days: &'a Days,
    discounts: &'a [f64],
    projections: &'a [f64],
}

impl Curves for Tables<'_> {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        Ok(self.discounts[self.days.place(time)])
    }

    #[inline]
    fn projection(&self, time: f64) -> Result<f64> {
        Ok(self.projections[self.days.place(time)])
    }
}

/// A solved curve.
pub(super) struct Solution {
    pub curve: InterpolatedCurve,
    pub rates: Vec<f64>,
    /// For each pillar, the value of receiving a rate of 1.
    pub annuities: Vec<f64>,
}

/// The factors of a `curve` at the `days`. Those beyond its last node are for days that no equation
/// asks about, or were checked to be allowed.
pub(super) fn factors(curve: &InterpolatedCurve, days: &Days) -> Vec<f64> {
    let end = match curve.extrapolation() {
        Extrapolation::Refuse => curve.times()[curve.times().len() - 1],
        _ => f64::INFINITY,
    };
    let factor = |&time: &f64| curve.discount(time.min(end)).unwrap_or(f64::NAN);
    days.times.iter().map(factor).collect()
}

impl<'a> AtPar<'a> {
    pub(super) fn new(
        pillars: &'a Pillars,
        quotes: &'a [MarketQuote],
        interpolation: Interpolation,
        discounts: Option<&'a [f64]>,
    ) -> Self {
        Self { pillars: &pillars.list, days: &pillars.days, quotes, interpolation, discounts }
    }

    /// The curve that returns every quote. The search starts from the nodes of a `nearby` one, if there is one.
    pub(super) fn solve(&self, nearby: Option<&[f64]>) -> Result<Solution> {
        if let Some(Ok(solution)) = nearby.map(|rates| self.solve_from(rates.to_vec())) {
            return Ok(solution);
        }
        let local = Self { interpolation: Interpolation::LogLinearDiscount, ..*self };
        let first = local.solve_from(self.guess()).or_else(|_| local.solve_in_turn());
        if self.interpolation == local.interpolation {
            return first;
        }
        // A start can fail, or lead astray, where the curve itself exists. The first error is kept.
        first.and_then(|first| self.solve_from(first.rates)).or_else(|error| {
            self.solve_from(self.guess()).or_else(|_| self.solve_in_turn()).map_err(|_| error)
        })
    }

    fn guess(&self) -> Vec<f64> {
        self.pillars.iter().map(|pillar| self.rate(pillar).ln_1p()).collect()
    }

    fn solve_in_turn(&self) -> Result<Solution> {
        let mut rates = Vec::new();
        for (count, pillar) in (1..).zip(self.pillars) {
            let shorter = Self { pillars: &self.pillars[..count], ..*self };
            rates.push(rates.last().copied().unwrap_or(self.rate(pillar).ln_1p()));
            let reason = "no positive discount factor prices it, given the shorter quotes; check \
                          its rate and theirs";
            let solution = shorter.solve_from(rates);
            rates = solution.map_err(|_| self.quotes[pillar.quote].failure(reason))?.rates;
        }
        self.checked(rates)
    }

    fn solve_from(&self, start: Vec<f64>) -> Result<Solution> {
        self.checked(common_root(self, start))
    }

    /// The curve with these `rates`, if it returns every quote.
    fn checked(&self, rates: Vec<f64>) -> Result<Solution> {
        let curve = self.curve(&rates)?;
        let projections = factors(&curve, self.days);
        let tables = self.tables(&projections);
        let mut annuities = Vec::with_capacity(rates.len());
        let (mut worst_miss, mut worst) = (0.0, &self.pillars[0]);
        for pillar in self.pillars {
            let annuity = pillar.unit_fixed.value(&tables)?;
            let implied = -pillar.floating.value(&tables)? / annuity;
            // A quote of days pins its rate less sharply than its price.
            let years: f64 = pillar.unit_fixed.list.iter().map(|coupon| coupon.accrual).sum();
            let miss = (implied - self.rate(pillar)).abs() * (100.0 * years).min(1.0);
            if miss.is_nan() || miss > worst_miss {
                (worst_miss, worst) = (if miss.is_nan() { f64::INFINITY } else { miss }, pillar);
            }
            annuities.push(annuity);
        }
        if worst_miss < TOLERANCE {
            return Ok(Solution { curve, rates, annuities });
        }
        let reason = format!(
            "this interpolation still misses it by {worst_miss:.1e}; try log-linear discount factors"
        );
        Err(self.quotes[worst.quote].failure(reason))
    }

    fn curve(&self, rates: &[f64]) -> Result<InterpolatedCurve> {
        let times = self.pillars.iter().map(|pillar| pillar.time).collect();
        Ok(curve_through(times, rates.to_vec(), self.interpolation)?)
    }

    fn tables<'b>(&'b self, projections: &'b [f64]) -> Tables<'b> {
        Tables { days: self.days, discounts: self.discounts.unwrap_or(projections), projections }
    }

    #[inline]
    fn rate(&self, pillar: &Pillar) -> f64 {
        self.quotes[pillar.quote].rate()
    }
}

/// A long swap's value has the rounding of many coupons, so it counts for less.
fn scale(pillar: &Pillar) -> f64 {
    1.0 / pillar.time.max(1.0)
}

impl Equations for AtPar<'_> {
    fn errors(&self, rates: &[f64]) -> Option<Vec<f64>> {
        let projections = factors(&self.curve(rates).ok()?, self.days);
        let tables = self.tables(&projections);
        let mut errors = Vec::with_capacity(rates.len());
        for pillar in self.pillars {
            errors.push(scale(pillar) * pillar.value(self.rate(pillar), &tables, |_| {}).ok()?);
        }
        errors.iter().all(|error| error.is_finite()).then_some(errors)
    }

    fn slopes(&self, rates: &[f64]) -> Option<Matrix> {
        let nodes = NodeSlopes::new(self.curve(rates).ok()?);
        let projections = factors(nodes.curve(), self.days);
        let tables = self.tables(&projections);
        let mut slopes = Matrix::zeros(rates.len());
        for (number, pillar) in self.pillars.iter().enumerate() {
            let (row, scale) = (slopes.row(number), scale(pillar));
            let valued = pillar.value(self.rate(pillar), &tables, |exposure| {
                if exposure.role == Role::Projection || self.discounts.is_none() {
                    nodes.add(exposure.time, scale * exposure.size, row);
                }
            });
            valued.ok()?;
        }
        Some(slopes)
    }
}

//! The moments of what lists of payments are worth in a month.
//!
//! A payment is then worth `v exp(−a'z − a'a/2)`, for standard normal shocks `z` and its mean worth
//! `v`. To second order that moves by `v (−a'z + ((a'z)² − a'a)/2)`. The terms `zₖ`, `zₖzₗ` and
//! `(zₖ² − 1)/√2` are uncorrelated and have a variance of 1, so a covariance is the dot product of
//! two lists' loadings on them. The second order is what shows a mismatch in convexity.

use std::f64::consts::FRAC_1_SQRT_2;

use tenorline_curves::{CurveForecast, YieldCurve};
use tenorline_instruments::CashFlow;

use super::forecast::dot;
use crate::Result;
use crate::allocation::MONTH;
use crate::payments::Aged;

/// What something is worth in a month.
#[derive(Debug, Clone, Default)]
pub(super) struct Worth {
    pub mean: f64,
    /// Its loadings on the shocks.
    pub slopes: Vec<f64>,
    /// Those on their squares and products: for each shock, with the earlier ones and itself.
    pub bends: Vec<f64>,
    /// The variance of a part that moves with nothing else.
    pub unexplained: f64,
}

impl Worth {
    pub(super) fn of_each(
        lists: &[&[CashFlow]],
        today: &dyn YieldCurve,
        forecast: &dyn CurveForecast,
    ) -> Result<Vec<Self>> {
        let aged = Aged::new(lists, today, MONTH)?;
        let yields = forecast.distribution(MONTH, &aged.maturities)?;
        let count = yields.shocks().len();

        let mut worths = Vec::new();
        for stream in &aged.streams {
            let (slopes, bends) = (vec![0.0; count], vec![0.0; count * (count + 1) / 2]);
            let mut worth = Self { mean: stream.cash, slopes, bends, unexplained: 0.0 };
            for &(place, amount) in &stream.later {
                let time = aged.maturities[place];
                let falls: Vec<f64> =
                    yields.shocks().iter().map(|shock| time * shock[place]).collect();
                let discount = (0.5 * dot(&falls, &falls) - time * yields.mean()[place]).exp();
                worth.add_payment(amount * discount, &falls);
            }
            worths.push(worth);
        }
        Ok(worths)
    }

    /// Adds a payment with this `mean` worth, whose log `falls` so much with each shock.
    fn add_payment(&mut self, mean: f64, falls: &[f64]) {
        self.mean += mean;
        for (shock, &fall) in falls.iter().enumerate() {
            self.slopes[shock] -= mean * fall;
            let bends = &mut self.bends[shock * (shock + 1) / 2..][..=shock];
            for (bend, earlier) in bends.iter_mut().zip(&falls[..shock]) {
                *bend += mean * fall * earlier;
            }
            bends[shock] += mean * fall * fall * FRAC_1_SQRT_2;
        }
    }

    /// Adds `factor` times a `part` without bends.
    pub(super) fn add(&mut self, part: &Self, factor: f64) {
        self.mean += factor * part.mean;
        for (slope, added) in self.slopes.iter_mut().zip(&part.slopes) {
            *slope += factor * added;
        }
        self.unexplained += factor * factor * part.unexplained;
    }

    pub(super) fn covariance(worths: &[Self]) -> Vec<Vec<f64>> {
        let mut covariance = Vec::new();
        for (place, first) in worths.iter().enumerate() {
            let shared = |second: &Self| {
                dot(&first.slopes, &second.slopes) + dot(&first.bends, &second.bends)
            };
            let mut row: Vec<f64> = worths.iter().map(shared).collect();
            row[place] += first.unexplained;
            covariance.push(row);
        }
        covariance
    }
}

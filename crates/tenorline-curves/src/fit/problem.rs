//! The fit as a problem that is linear in the curve's rates.

use crate::{Compounding, Quote, Result};

/// Minimise `|target − W z|²` over curves, where `z` holds the curve's rates at `times`.
pub(super) struct Linear {
    pub times: Vec<f64>,
    pub target: Vec<f64>,
    weights: Weights,
}

enum Weights {
    /// One time for each quote.
    Diagonal(Vec<f64>),
    /// For each quote, `(index of a time, weight)`.
    Rows(Vec<Vec<(usize, f64)>>),
}

impl Linear {
    pub(super) fn from_rates(quotes: &[Quote]) -> Self {
        let weights = root_weights(quotes);
        Self {
            times: quotes.iter().map(Quote::maturity).collect(),
            target: quotes
                .iter()
                .zip(&weights)
                .map(|(quote, weight)| quote.rate() * weight)
                .collect(),
            weights: Weights::Diagonal(weights),
        }
    }

    /// Writes `W f` to `out`, for `N` functions of time at once.
    #[inline]
    pub(super) fn apply<const N: usize>(&self, functions: &[[f64; N]], out: &mut Vec<[f64; N]>) {
        out.clear();
        match &self.weights {
            Weights::Diagonal(weights) => out.extend(
                functions
                    .iter()
                    .zip(weights)
                    .map(|(values, weight)| values.map(|value| value * weight)),
            ),
            Weights::Rows(rows) => out.extend(rows.iter().map(|row| {
                row.iter().fold([0.0; N], |sum, &(time, weight)| {
                    std::array::from_fn(|k| sum[k] + weight * functions[time][k])
                })
            })),
        }
    }
}

/// Square roots of the weights, scaled to at most 1 so that no sum can overflow.
fn root_weights(quotes: &[Quote]) -> Vec<f64> {
    let largest = quotes.iter().map(Quote::weight).fold(0.0, f64::max);
    quotes.iter().map(|quote| (quote.weight() / largest).sqrt()).collect()
}

/// Quotes as payments that are worth 1, with errors scaled by the inverse of their durations.
pub(super) struct Prices {
    pub times: Vec<f64>,
    compounding: Compounding,
    bonds: Vec<Bond>,
}

struct Bond {
    /// `(index of a time, amount)`
    payments: Vec<(usize, f64)>,
    scale: f64,
}

impl Prices {
    pub(super) fn new(quotes: &[Quote], compounding: Compounding) -> Result<Self> {
        let payments = quotes.iter().map(Quote::payments).collect::<Result<Vec<_>>>()?;
        let mut times: Vec<f64> = payments.iter().flatten().map(|&(time, _)| time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let bond = |(i, weight): (usize, f64)| {
            let (quote, payments) = (&quotes[i], &payments[i]);
            let fall = |&(time, amount): &(f64, f64)| {
                amount * discount(quote.yield_compounding(), quote.rate(), time).1
            };
            let modified_duration: f64 = payments.iter().map(fall).sum();
            let indexed = payments
                .iter()
                .map(|&(time, amount)| (times.partition_point(|&other| other < time), amount));
            Bond { payments: indexed.collect(), scale: weight / modified_duration }
        };
        let bonds = root_weights(quotes).into_iter().enumerate().map(bond).collect();
        Ok(Self { times, compounding, bonds })
    }

    /// The sum of squared errors at the curve with these `rates` at `times`, and the linear
    /// problem that agrees with this one to first order there.
    pub(super) fn linearise(&self, rates: &[f64]) -> (f64, Linear) {
        let discounts: Vec<_> = self
            .times
            .iter()
            .zip(rates)
            .map(|(&time, &rate)| discount(self.compounding, rate, time))
            .collect();
        let (mut squares, mut target, mut rows) = (0.0, Vec::new(), Vec::new());
        for Bond { payments, scale } in &self.bonds {
            let error = scale
                * (payments.iter().map(|&(time, amount)| amount * discounts[time].0).sum::<f64>()
                    - 1.0);
            let row: Vec<_> = payments
                .iter()
                .map(|&(time, amount)| (time, scale * amount * discounts[time].1))
                .collect();
            squares += error * error;
            target
                .push(error + row.iter().map(|&(time, weight)| weight * rates[time]).sum::<f64>());
            rows.push(row);
        }
        let squares = if squares.is_nan() { f64::INFINITY } else { squares };
        (squares, Linear { times: self.times.clone(), target, weights: Weights::Rows(rows) })
    }
}

/// A discount factor, and how fast it falls as the rate rises.
fn discount(compounding: Compounding, rate: f64, time: f64) -> (f64, f64) {
    let factor = (-compounding.continuous(rate, time) * time).exp();
    (factor, factor * time / (1.0 + rate * compounding.period(time)))
}

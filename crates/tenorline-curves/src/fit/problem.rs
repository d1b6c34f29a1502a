//! The fit as a problem that is linear in the curve's rates.

use crate::{Compounding, Quote, Result, Svensson, YieldCurve};

/// How far a rate before the shortest quote may lie from that quote: ten points, unless a quoted
/// rate is larger still.
const REACH: f64 = 0.1;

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
    pub compounding: Compounding,
    /// The weight on the root mean square by which the early rates stray from the shortest quote.
    tether: f64,
    pub median_rate: f64,
    bonds: Vec<Bond>,
    early: EarlyRates,
}

/// The rates at the times that precede every quoted maturity.
struct EarlyRates {
    /// How many of the times these are.
    count: usize,
    /// The shortest quote's rate.
    anchor: f64,
    /// How far from it they may plausibly lie.
    reach: f64,
}

impl EarlyRates {
    fn new(quotes: &[Quote], times: &[f64]) -> Self {
        let shortest = quotes.iter().map(Quote::maturity).fold(f64::INFINITY, f64::min);
        let first: Vec<f64> =
            quotes.iter().filter(|quote| quote.maturity() == shortest).map(Quote::rate).collect();
        Self {
            count: times.partition_point(|&time| time < shortest),
            anchor: first.iter().sum::<f64>() / first.len() as f64,
            reach: quotes.iter().map(|quote| quote.rate().abs()).fold(REACH, f64::max),
        }
    }
}

struct Bond {
    /// `(index of a time, amount)`
    payments: Vec<(usize, f64)>,
    scale: f64,
}

impl Prices {
    pub(super) fn new(quotes: &[Quote], compounding: Compounding, tether: f64) -> Result<Self> {
        let payments = quotes.iter().map(Quote::payments).collect::<Result<Vec<_>>>()?;
        let mut times: Vec<f64> = payments.iter().flatten().map(|&(time, _)| time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if tether > 0.0 {
            // Held at the payments alone, the curve would run wild just before the first.
            let first = times[0];
            times.splice(..0, [0.0, 0.25 * first, 0.5 * first]);
        }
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
        let mut rates: Vec<f64> = quotes.iter().map(Quote::rate).collect();
        let (_, &mut median_rate, _) =
            rates.select_nth_unstable_by(quotes.len() / 2, f64::total_cmp);
        let early = EarlyRates::new(quotes, &times);
        Ok(Self { times, compounding, tether, bonds, early, median_rate })
    }

    pub(super) fn has_early_payments(&self) -> bool {
        self.early.count > 0
    }

    /// Whether `curve` discounts every payment, and has plausible rates before the shortest quote.
    pub(super) fn is_tame(&self, curve: &Svensson) -> bool {
        let EarlyRates { count, anchor, reach } = self.early;
        // Rates that need a tether are fitting noise, so they get no benefit of the doubt.
        let reach = if self.tether > 0.0 { 0.5 * reach } else { reach };
        self.times[..count].iter().all(|&time| (curve.rate(time) - anchor).abs() <= reach)
            && self.times.iter().all(|&time| curve.discount(time).is_ok())
    }

    /// [`Self::linearise`] at the rates of `curve`.
    pub(super) fn around(&self, curve: &Svensson) -> (f64, Linear) {
        self.linearise(&self.times.iter().map(|&time| curve.rate(time)).collect::<Vec<_>>())
    }

    /// [`Self::linearise`] at the median of the quoted rates.
    pub(super) fn around_flat_curve(&self) -> (f64, Linear) {
        self.linearise(&vec![self.median_rate; self.times.len()])
    }

    /// The sum of squared errors at the curve with these `rates` at `times`, and the linear
    /// problem that agrees with this one to first order there.
    fn linearise(&self, rates: &[f64]) -> (f64, Linear) {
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
        if self.tether > 0.0 {
            let EarlyRates { count, anchor, .. } = self.early;
            let weight = self.tether / (count as f64).sqrt();
            for (time, rate) in rates[..count].iter().enumerate() {
                squares += (weight * (rate - anchor)).powi(2);
                target.push(weight * anchor);
                rows.push(vec![(time, weight)]);
            }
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

//! Finds the node rates at which a curve returns its quotes.
//!
//! Under a local scheme a node moves only the curve back to the node before, so the nodes are solved
//! one by one. Under any other that is just the first guess, and all are then solved together.

pub(crate) mod linear;
pub(crate) mod roots;

use crate::quote::value;
use crate::{Error, InterpolatedCurve, Interpolation, Quote, Result};
use roots::{common_root, falling_root};

/// How near a curve must come to each quoted rate.
const TOLERANCE: f64 = 1e-12;

pub(crate) fn bootstrap(
    quotes: &[Quote],
    interpolation: Interpolation,
) -> Result<InterpolatedCurve> {
    let nodes = Nodes::new(quotes)?;
    if interpolation.is_local() {
        return nodes.checked_curve(nodes.solve_in_turn(interpolation)?, interpolation);
    }
    let solve_from =
        |guess| nodes.checked_curve(nodes.solve_together(guess, interpolation), interpolation);
    // A guess can fail, or lead astray, where the curve itself exists. The first error is kept.
    nodes.solve_in_turn(Interpolation::LogLinearDiscount).and_then(solve_from).or_else(|error| {
        nodes
            .solve_in_turn(Interpolation::LinearZero)
            .and_then(solve_from)
            .or_else(|_| solve_from(nodes.quotes.iter().map(|quote| quote.rate()).collect()))
            .map_err(|_| error)
    })
}

/// The quotes by maturity, with a node at each.
struct Nodes<'a> {
    quotes: Vec<&'a Quote>,
    times: Vec<f64>,
    /// For each quote, the `(time, amount)` payments that are worth 1.
    payments: Vec<Vec<(f64, f64)>>,
}

impl<'a> Nodes<'a> {
    fn new(quotes: &'a [Quote]) -> Result<Self> {
        let mut quotes: Vec<&Quote> = quotes.iter().collect();
        quotes.sort_by(|a, b| a.maturity().total_cmp(&b.maturity()));
        if let Some(pair) = quotes.windows(2).find(|pair| pair[0].maturity() == pair[1].maturity())
        {
            return Err(failure(pair[1], format!("the {} has the same maturity", pair[0])));
        }
        let times = quotes.iter().map(|quote| quote.maturity()).collect();
        let payments = quotes
            .iter()
            .map(|quote| quote.payments().map_err(|cause| failure(quote, cause)))
            .collect::<Result<_>>()?;
        Ok(Self { quotes, times, payments })
    }

    /// The curve with these continuous `rates` at the first nodes.
    fn curve(&self, rates: &[f64], scheme: Interpolation) -> Result<InterpolatedCurve> {
        InterpolatedCurve::new(self.times[..rates.len()].to_vec(), rates.to_vec(), scheme)
    }

    /// Each node's rate, given those before it.
    fn solve_in_turn(&self, scheme: Interpolation) -> Result<Vec<f64>> {
        let mut rates = Vec::with_capacity(self.times.len());
        for (node, quote) in self.quotes.iter().enumerate() {
            rates.push(quote.rate());
            let overpricing = |rate: f64| {
                rates[node] = rate;
                Some(value(&self.payments[node], &self.curve(&rates, scheme).ok()?).ok()? - 1.0)
            };
            rates[node] = falling_root(overpricing, quote.rate()).ok_or_else(|| {
                failure(quote, "no positive discount factor prices it, given the shorter quotes")
            })?;
        }
        Ok(rates)
    }

    /// The rates nearest to pricing every quote that can be reached from a `guess`.
    fn solve_together(&self, guess: Vec<f64>, scheme: Interpolation) -> Vec<f64> {
        let overpricings = |rates: &[f64]| {
            let curve = self.curve(rates, scheme).ok()?;
            self.payments.iter().map(|payments| Some(value(payments, &curve).ok()? - 1.0)).collect()
        };
        common_root(&overpricings, guess)
    }

    /// The curve with these `rates`, if it returns every quote.
    fn checked_curve(&self, rates: Vec<f64>, scheme: Interpolation) -> Result<InterpolatedCurve> {
        let curve = InterpolatedCurve::new(self.times.clone(), rates, scheme)?;
        let (mut worst_miss, mut worst_quote) = (0.0, self.quotes[0]);
        for &quote in &self.quotes {
            let implied = quote.implied_rate(&curve).map_err(|cause| failure(quote, cause))?;
            // A quote of days pins its rate less sharply than its price.
            let miss = (implied - quote.rate()).abs() * (100.0 * quote.maturity()).min(1.0);
            if miss > worst_miss {
                (worst_miss, worst_quote) = (miss, quote);
            }
        }
        if worst_miss < TOLERANCE {
            return Ok(curve);
        }
        let remedy = if scheme.is_local() { "" } else { "; try a linear interpolation" };
        Err(failure(worst_quote, format!("it is still missed by {worst_miss:.1e}{remedy}")))
    }
}

fn failure(quote: &Quote, reason: impl ToString) -> Error {
    Error::Bootstrap { quote: quote.to_string(), reason: reason.to_string() }
}

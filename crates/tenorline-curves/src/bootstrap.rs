//! Finds the node rates at which a curve returns its quotes.

use crate::quote::value;
use crate::{Error, InterpolatedCurve, Interpolation, Quote, Result};

/// Passes over all nodes, for schemes in which a later node moves the earlier curve.
const MAX_SWEEPS: usize = 200;
/// How near a curve must come to each quoted rate.
const TOLERANCE: f64 = 1e-12;

pub(crate) fn bootstrap(
    quotes: &[Quote],
    interpolation: Interpolation,
) -> Result<InterpolatedCurve> {
    let mut quotes: Vec<&Quote> = quotes.iter().collect();
    quotes.sort_by(|a, b| a.maturity().total_cmp(&b.maturity()));
    if let Some(pair) = quotes.windows(2).find(|pair| pair[0].maturity() == pair[1].maturity()) {
        return Err(failure(pair[1], format!("the {} has the same maturity", pair[0])));
    }
    let times: Vec<f64> = quotes.iter().map(|quote| quote.maturity()).collect();
    let payments = quotes
        .iter()
        .map(|quote| quote.payments().map_err(|cause| failure(quote, cause)))
        .collect::<Result<Vec<_>>>()?;

    // Node `i` of the first `rates.len()` nodes, given the others.
    let solve_node = |rates: &mut [f64], i: usize, scheme: Interpolation| {
        let start = rates[i];
        let overpricing = |rate: f64| {
            rates[i] = rate;
            let curve =
                InterpolatedCurve::new(times[..rates.len()].to_vec(), rates.to_vec(), scheme)
                    .ok()?;
            Some(value(&payments[i], &curve).ok()? - 1.0)
        };
        rates[i] = falling_root(overpricing, start).ok_or_else(|| {
            failure(quotes[i], "no positive discount factor prices it, given the shorter quotes")
        })?;
        Ok::<_, Error>(())
    };

    let local =
        matches!(interpolation, Interpolation::LinearZero | Interpolation::LogLinearDiscount);
    let mut rates = Vec::with_capacity(times.len());
    for (i, quote) in quotes.iter().enumerate() {
        rates.push(quote.rate());
        solve_node(
            &mut rates,
            i,
            if local { interpolation } else { Interpolation::LogLinearDiscount },
        )?;
    }
    let mut sweeps = 0;
    loop {
        let curve = InterpolatedCurve::new(times.clone(), rates.clone(), interpolation)?;
        let mut worst = (0.0, quotes[0]);
        for quote in &quotes {
            // A quote of days pins its rate less sharply than its price.
            let miss = (quote.implied_rate(&curve)? - quote.rate()).abs()
                * (100.0 * quote.maturity()).min(1.0);
            if miss > worst.0 {
                worst = (miss, quote);
            }
        }
        let last_try = local || sweeps == MAX_SWEEPS;
        if worst.0 < if last_try { TOLERANCE } else { 0.01 * TOLERANCE } {
            return Ok(curve);
        } else if last_try {
            return Err(failure(
                worst.1,
                format!("it is still missed by {:.1e}; try a linear interpolation", worst.0),
            ));
        }
        (0..rates.len()).try_for_each(|i| solve_node(&mut rates, i, interpolation))?;
        sweeps += 1;
    }
}

fn failure(quote: &Quote, reason: impl ToString) -> Error {
    Error::Bootstrap { quote: quote.to_string(), reason: reason.to_string() }
}

/// The root of a falling function: widens a bracket from `start`, then closes it by the Illinois method.
fn falling_root(mut f: impl FnMut(f64) -> Option<f64>, start: f64) -> Option<f64> {
    let (mut a, mut fa) = (start, f(start)?);
    let mut step = 1e-3_f64.copysign(fa);
    let (mut b, mut fb) = (a, fa);
    while fb != 0.0 && fa.signum() == fb.signum() {
        if step.abs() > 100.0 {
            return None;
        }
        (a, fa) = (b, fb);
        b += step;
        fb = f(b)?;
        step *= 2.0;
    }
    for _ in 0..200 {
        if fb.abs() < f64::EPSILON || (a - b).abs() < 1e-17 + f64::EPSILON * b.abs() {
            break;
        }
        let next = b - fb * (b - a) / (fb - fa);
        let f_next = f(next)?;
        (a, fa) = if f_next.signum() == fb.signum() { (a, 0.5 * fa) } else { (b, fb) };
        (b, fb) = (next, f_next);
    }
    Some(b)
}

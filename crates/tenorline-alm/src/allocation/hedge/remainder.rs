//! What an extrapolated liability does beyond its equivalent payments.
//!
//! Those have its slopes on today's curve, which need not hold for a month's move. Smith-Wilson's
//! alpha stands still at its floor, and next to it changes fast. So the difference is simulated,
//! and regressed on the shocks.

use tenorline_curves::{Compounding, CurveForecast, KeyRates, YieldCurve, YieldDistribution};

use super::Obligation;
use super::forecast::{dot, orthonormal};
use super::moments::Worth;
use crate::Result;
use crate::allocation::MONTH;
use crate::payments::Aged;

/// The shocks that are drawn. Each serves with both signs, so that a smooth bend gives no slope.
const PAIRS: usize = 500;

/// The liability's worth in a month less that of its equivalent payments; `None` if those are exact.
pub(super) fn remainder(
    obligation: &Obligation,
    market: &dyn YieldCurve,
    forecast: &dyn CurveForecast,
    seed: u64,
) -> Result<Option<Worth>> {
    let Some(times) = &obligation.valued.liquid_times else { return Ok(None) };
    let (keys, yields) = (KeyRates::new(times)?, forecast.distribution(MONTH, times)?);
    let mut drifts = yields.mean().to_vec();
    for (drift, &time) in drifts.iter_mut().zip(times) {
        *drift -= market.zero_rate(time, Compounding::Continuous)?;
    }
    let owed = obligation.valued.aged(market, MONTH)?;
    let equivalent = Aged::new(&[&obligation.ahead], market, MONTH)?;

    let difference = |sizes: &[f64]| {
        let mut changes = drifts.clone();
        for (size, shock) in sizes.iter().zip(yields.shocks()) {
            for (change, unit) in changes.iter_mut().zip(shock) {
                *change += size * unit;
            }
        }
        let change =
            |time: f64| keys.shares(time).iter().map(|&(node, share)| share * changes[node]).sum();
        let discounts =
            equivalent.discounts(&(&market).shifted(change, Compounding::Continuous))?;
        let in_full = obligation.valued.value_after(&owed, market, &change)?;
        Ok(in_full - equivalent.streams[0].value(&discounts))
    };
    regress(yields.shocks().len(), seed, difference).map(Some)
}

/// The mean and slopes of `value`, which takes the sizes of so many `shocks`.
fn regress(shocks: usize, seed: u64, value: impl Fn(&[f64]) -> Result<f64>) -> Result<Worth> {
    let draws = even_draws(shocks, seed)?;
    let mut worth = Worth { slopes: vec![0.0; shocks], ..Worth::default() };
    let (mut mean_square, share) = (0.0, 0.5 / draws.len() as f64);
    for sizes in &draws {
        let opposite: Vec<f64> = sizes.iter().map(|size| -size).collect();
        let (up, down) = (value(sizes)?, value(&opposite)?);
        worth.mean += share * (up + down);
        mean_square += share * (up * up + down * down);
        for (slope, size) in worth.slopes.iter_mut().zip(sizes) {
            *slope += share * (up - down) * size;
        }
    }
    worth.unexplained =
        (mean_square - worth.mean.powi(2) - dot(&worth.slopes, &worth.slopes)).max(0.0);
    Ok(worth)
}

/// Normal sizes for the `shocks`, adjusted so that in the sample they have mean squares of 1 and
/// no products. Mean products with them are then least-squares slopes.
fn even_draws(shocks: usize, seed: u64) -> Result<Vec<Vec<f64>>> {
    let unit = |shock: usize| (0..shocks).map(|other| f64::from(other == shock)).collect();
    let standard =
        YieldDistribution::from_shocks(vec![0.0; shocks], (0..shocks).map(unit).collect())?;
    let (count, mut by_shock) = (PAIRS.max(4 * shocks), vec![Vec::new(); shocks]);
    // Not the draws by which the hedge is then measured.
    standard.for_each_draw(count, !seed, |sizes| {
        for (column, &size) in by_shock.iter_mut().zip(sizes) {
            column.push(size);
        }
    });
    let (columns, length) = (orthonormal(&by_shock), (count as f64).sqrt());
    Ok((0..count)
        .map(|draw| columns.iter().map(|column| length * column[draw]).collect())
        .collect())
}

//! The fit to par rates and bond prices, as a series of linear problems.

use std::iter;

use super::problem::{Linear, Prices};
use super::profile::{Profile, Solution};
use super::region::Region;
use super::search::{curve, minima, no_fit, polish};
use crate::{Compounding, Quote, Result, Svensson};

/// How firmly the rates before the shortest quote are held near it, in the order tried. At 0.01,
/// straying by one point counts as missing a quote by one basis point.
const TETHERS: [f64; 5] = [0.01, 0.02, 0.05, 0.2, 1.0];
/// The most linearisations in one descent.
const MAX_ROUNDS: usize = 30;
/// A linear problem's squared error stands for the true one to within this ratio.
const SLACK: f64 = 1.1;
/// A squared error that counts as none: that of 1e-4 basis points.
const ROUNDING: f64 = 1e-16;

pub(super) struct PriceFit {
    pub curve: Svensson,
    /// The time of the first payment, if the early rates had to be held.
    pub held_from: Option<f64>,
}

/// The best curve among those that do not run wild before the shortest quote.
///
/// No quote fixes the rates of the coupons there, so least squares would gladly discount one of
/// them to nothing, or to many times its amount, to gain a basis point elsewhere.
pub(super) fn fit_prices(
    quotes: &[Quote],
    compounding: Compounding,
    region: &Region,
) -> Result<PriceFit> {
    let free = Prices::new(quotes, compounding, 0.0)?;
    let first_payment = free.times[0];
    let tethers = if free.has_early_payments() { &TETHERS[..] } else { &[] };
    let tethered = tethers.iter().map(|&tether| Prices::new(quotes, compounding, tether));
    let mut best: Option<(f64, PriceFit)> = None;
    for (attempt, prices) in iter::once(Ok(free)).chain(tethered).enumerate() {
        let prices = prices?;
        let search = search_valleys(&prices, region);
        let Some(Candidate { curve, squares }) =
            search.best.filter(|found| prices.is_tame(&found.curve))
        else {
            continue;
        };
        if best.as_ref().is_none_or(|(least, _)| squares < *least) {
            let held_from = (attempt > 0).then_some(first_payment);
            best = Some((squares, PriceFit { curve, held_from }));
        }
        if search.settled {
            break;
        }
    }
    best.map(|(_, fit)| fit).ok_or_else(no_fit)
}

/// A curve with its sum of squared errors.
#[derive(Clone, Copy)]
struct Candidate {
    curve: Svensson,
    squares: f64,
}

/// Where a search ended.
struct Search {
    best: Option<Candidate>,
    /// Whether the prices bore out what the linear problems promised. If not, a valley led so far
    /// from the quotes that a better curve in it may have been missed.
    settled: bool,
}

impl Search {
    fn least_squares(&self) -> f64 {
        self.best.map_or(f64::INFINITY, |best| best.squares)
    }

    fn offer(&mut self, candidate: Option<Candidate>) {
        self.best = candidate.filter(|found| found.squares < self.least_squares()).or(self.best);
    }
}

fn search_valleys(prices: &Prices, region: &Region) -> Search {
    let mut search = Search { best: None, settled: true };
    for valley in minima(&near_the_quotes(prices, region), region) {
        if valley.squares > SLACK * search.least_squares() {
            break;
        }
        let floor = settle(prices, region, valley);
        search.offer(floor.best);
        search.settled &= floor.settled;
    }
    search
}

/// The linear problem around a smooth curve near the quotes. Its valleys are those of the true one.
fn near_the_quotes(prices: &Prices, region: &Region) -> Linear {
    let longest = prices.times[prices.times.len() - 1];
    let taus = [0.1 * longest, 0.4 * longest];
    let mut betas = [prices.median_rate, 0.0, 0.0, 0.0];
    let (mut squares, mut problem) = prices.around_flat_curve();
    let mut share = 1.0;
    for _ in 0..MAX_ROUNDS {
        let aim = Profile::new(&problem, region.humps).solve(taus.map(f64::ln));
        if squares <= SLACK * aim.squares + ROUNDING {
            break;
        }
        // Long prices are far from linear in the rates, so a full step can overshoot.
        let trial = std::array::from_fn(|k| betas[k] + share * (aim.betas[k] - betas[k]));
        match Svensson::new(trial, taus, prices.compounding).map(|smooth| prices.around(&smooth)) {
            Ok(next) if next.0 < squares => {
                (squares, problem) = next;
                (betas, share) = (trial, 1.0);
            }
            _ => share *= 0.5,
        }
    }
    problem
}

/// Linearises around the floor of a valley and descends again, until that gains no more.
fn settle(prices: &Prices, region: &Region, mut floor: Solution) -> Search {
    let mut search = Search { best: None, settled: false };
    for _ in 0..MAX_ROUNDS {
        let Ok(curve) = curve(&floor, region, prices.compounding) else { break };
        let (squares, nearer) = prices.around(&curve);
        let previous = search.least_squares();
        search.offer(Some(Candidate { curve, squares }));
        search.settled = squares <= SLACK * floor.squares + ROUNDING;
        if squares >= (1.0 - 1e-6) * previous {
            break;
        }
        floor = polish(&nearer, region, floor.point);
    }
    search
}

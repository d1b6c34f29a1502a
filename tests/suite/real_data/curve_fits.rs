//! Svensson fits on real curves, against a search that shares no code with them.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use tenorline::curves::Warning;
use tenorline::prelude::*;
use tenorline_tests::{ZERO, data, rates};

/// The least RMSE in the quoted rate for these taus, by Gauss-Newton in the betas.
fn rmse_at(quotes: &[Quote], log_taus: [f64; 2]) -> f64 {
    // Equal taus make two loadings one, and the betas would fit rounding errors.
    if (log_taus[0] - log_taus[1]).abs() < 1e-4 {
        return f64::INFINITY;
    }
    let loadings = |time: f64| {
        let [first, second] =
            log_taus.map(|log_tau| time / log_tau.exp()).map(|x| (-(-x).exp_m1() / x, (-x).exp()));
        [1.0, first.0, first.0 - first.1, second.0 - second.1]
    };
    let is_par = quotes[0].convention() != Some(ZERO);
    let coupons: Vec<[f64; 4]> =
        (1..=if is_par { 60 } else { 0 }).map(|half| loadings(f64::from(half) / 2.0)).collect();
    let own: Vec<[f64; 4]> = quotes.iter().map(|quote| loadings(quote.maturity())).collect();
    let mut betas = DVector::from_vec(vec![quotes[quotes.len() - 1].rate(), 0.0, 0.0, 0.0]);
    let mut best = f64::INFINITY;
    for _ in 0..if is_par { 5 } else { 2 } {
        // A discount factor, then its derivatives in the betas.
        let discount = |time: f64, loadings: &[f64; 4]| {
            let factor = (-time * (0..4).map(|k| loadings[k] * betas[k]).sum::<f64>()).exp();
            nalgebra::Vector5::from_fn(|k, _| {
                if k == 0 { factor } else { -time * factor * loadings[k - 1] }
            })
        };
        let discounts: Vec<_> = coupons
            .iter()
            .zip(1..)
            .map(|(loadings, half)| discount(f64::from(half) / 2.0, loadings))
            .collect();
        let (mut slopes, mut misses) =
            (DMatrix::zeros(quotes.len(), 4), DVector::zeros(quotes.len()));
        for (i, quote) in quotes.iter().enumerate() {
            let (time, last) = (quote.maturity(), discount(quote.maturity(), &own[i]));
            let annuity = if time < 0.5 || !is_par {
                last * time
            } else {
                discounts[..(2.0 * time) as usize].iter().sum::<nalgebra::Vector5<f64>>() / 2.0
            };
            let rate = if is_par { (1.0 - last[0]) / annuity[0] } else { -last[0].ln() / time };
            (0..4).for_each(|k| {
                slopes[(i, k)] = if is_par {
                    -(last[k + 1] + rate * annuity[k + 1]) / annuity[0]
                } else {
                    own[i][k]
                }
            });
            misses[i] = quote.rate() - rate;
        }
        best = best.min(misses.norm() / (quotes.len() as f64).sqrt());
        let (q, r) = slopes.qr().unpack();
        betas += r.solve_upper_triangular(&q.tr_mul(&misses)).unwrap_or(DVector::zeros(4));
    }
    best
}

/// A 60 × 60 grid over the default bounds, then a compass search from its eight best valleys.
/// Unlike the fit, it lets the taus come within 0.01% of each other.
fn grid_search(quotes: &[Quote]) -> f64 {
    let (low, high) = (0.05_f64.ln(), 30_f64.ln());
    let point =
        |cell: usize| [cell / 60, cell % 60].map(|step| low + (high - low) * step as f64 / 59.0);
    let grid: Vec<f64> = (0..3600).map(|cell| rmse_at(quotes, point(cell))).collect();
    let mut valleys: Vec<usize> = (0..3600_usize)
        .filter(|&cell| {
            [1, 59, 60, 61]
                .iter()
                .flat_map(|step| [cell + step, cell.wrapping_sub(*step)])
                .all(|other| grid.get(other).is_none_or(|value| grid[cell] <= *value))
        })
        .collect();
    valleys.sort_by(|&a, &b| grid[a].total_cmp(&grid[b]));
    let refine = |&cell: &usize| {
        let (mut at, mut best, mut step) = (point(cell), grid[cell], 0.1);
        for _ in 0..150 {
            let moves = (0..9).map(|k| {
                [at[0] + step * f64::from(k / 3 - 1), at[1] + step * f64::from(k % 3 - 1)]
                    .map(|x| x.clamp(low, high))
            });
            match moves
                .map(|to| (rmse_at(quotes, to), to))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|found| found.0 < best)
            {
                Some(found) => (best, at) = found,
                None if step < 1e-3 => break,
                None => step /= 2.0,
            }
        }
        best
    };
    valleys.iter().take(8).map(refine).fold(f64::INFINITY, f64::min)
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_treasury_day_fits_and_month_ends_are_at_the_best_fit() {
    let treasury = rates("us-treasury", ZERO);
    let fits: Vec<_> = CurveFitter::new()
        .svensson_history(&treasury)
        .into_iter()
        .map(|(_, fit)| fit.unwrap())
        .collect();
    let largest_beta = fits
        .iter()
        .flat_map(|fit| fit.curve.betas())
        .fold(0.0, |size: f64, beta| size.max(beta.abs()));
    println!(
        "{} days; mean RMSE {:.2} bp; largest beta {largest_beta:.2}",
        fits.len(),
        1e4 * fits.iter().map(|fit| fit.rmse).sum::<f64>() / fits.len() as f64
    );
    let flagged = |wanted: fn(&Warning) -> bool| {
        fits.iter().filter(|fit| fit.warnings().iter().any(wanted)).count()
    };
    let offsetting = flagged(|warning| matches!(warning, Warning::OffsettingBetas { .. }));
    let poor = flagged(|warning| matches!(warning, Warning::PoorFit { .. }));
    println!("warnings: offsetting betas on {offsetting} days, a poor fit on {poor}");
    let over_one = |betas: [f64; 4]| betas.iter().any(|beta| beta.abs() > 1.0);
    assert_eq!(offsetting, fits.iter().filter(|fit| over_one(fit.curve.betas())).count());
    assert!(poor < fits.len() / 50);
    assert!(fits.len() > 4400 && fits.iter().all(|fit| fit.rmse < 0.0015));

    // As the par yields that they are, and taken as zero yields, as other tools take them.
    let par = treasury.month_ends();
    let as_zero = YieldHistory::new(
        ZERO,
        par.maturities(),
        par.dates().iter().copied().zip(par.rates().iter().cloned()),
    )
    .unwrap();
    for history in [par, as_zero] {
        let excess = |&date: &Date| {
            let quotes = history.quotes(date).unwrap();
            (1e4 * (Svensson::fit(&quotes).unwrap().rmse - grid_search(&quotes)), date)
        };
        let (worst, date) =
            history.dates().par_iter().map(excess).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!(
            "{} month ends as {}: at most {worst:.4} bp above the grid search, on {date}",
            history.dates().len(),
            history.convention()
        );
        assert!(worst < 0.1);
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn published_curves_are_recovered() {
    let maturities: Vec<f64> = [0.25, 0.5]
        .into_iter()
        .chain((1..=10).chain([12, 15, 20, 25, 30]).map(f64::from))
        .collect();
    for (path, compounding) in [
        ("gsw/svensson-daily.csv", Compounding::Continuous),
        ("bundesbank/download-de", Compounding::Annual),
    ] {
        let request = RateRequest::new(Convention::Zero(compounding)).maturities(&maturities);
        let read = Reader::new().rates(&[Source::path(data(path))], &request).unwrap().value;
        let taus: Vec<f64> = read
            .curves
            .unwrap()
            .iter()
            .filter(|(date, _)| date.year() >= 2000)
            .flat_map(|(_, curve)| curve.taus())
            .collect();
        let (low, high) = (
            taus.iter().copied().fold(f64::MAX, f64::min),
            taus.iter().copied().fold(0.0, f64::max),
        );
        let fits = CurveFitter::new()
            .tau_bounds(low, high)
            .svensson_history(&read.history.between(Month::new(2000, 1).unwrap()..).unwrap());
        let mut misses: Vec<(f64, Date)> = fits
            .into_iter()
            .map(|(date, fit)| {
                (
                    1e4 * fit
                        .unwrap()
                        .residuals
                        .iter()
                        .fold(0.0, |size: f64, miss| size.max(miss.abs())),
                    date,
                )
            })
            .collect();
        misses.sort_by(|a, b| b.0.total_cmp(&a.0));
        println!(
            "{path}: {} days, taus {low} to {high}; largest misses in bp {:.4?}",
            misses.len(),
            &misses[..3]
        );
        assert!(
            misses.len() > 4000 && misses[0].0 < 0.1,
            "{} days miss",
            misses.iter().filter(|miss| miss.0 >= 0.1).count()
        );
    }
}

/// Without the bills and short notes, no quote holds the rates of the first coupons.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn treasury_yields_from_three_years_on_fit() {
    let treasury = rates("us-treasury", ZERO).month_ends();
    // The 30-year bond was not issued from 2002 to February 2006.
    let treasury = treasury.between(Month::new(2006, 2).unwrap()..).unwrap();
    let long = treasury.select(&[3.0, 5.0, 7.0, 10.0, 20.0, 30.0]).unwrap();
    let (mut worst_rmse, mut worst_date, mut worst_gap) = (0.0, long.first_date(), 0.0_f64);
    for (date, fit) in CurveFitter::new().svensson_history(&long) {
        let fit = fit.unwrap();
        let whole = treasury.curve(date, Interpolation::MonotoneConvex).unwrap();
        let ten_years =
            |curve: &dyn YieldCurve| curve.zero_rate(10.0, Compounding::Continuous).unwrap();
        if 1e4 * fit.rmse > worst_rmse {
            (worst_rmse, worst_date) = (1e4 * fit.rmse, date);
        }
        worst_gap = worst_gap.max(1e4 * (ten_years(&fit.curve) - ten_years(&whole)).abs());
    }
    println!(
        "RMSE at most {worst_rmse:.2} bp; 10Y zero rate within {worst_gap:.2} bp of the bootstrap of all quotes"
    );
    assert!(worst_rmse < 1e4 * grid_search(&long.quotes(worst_date).unwrap()) + 0.1);
    assert!(worst_gap < 10.0);
}

/// Table A.1 of Cao, Minetti and Rowe has mean absolute errors of 1.3 to 5.3 bp, on fifteen maturities.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn swap_rates_fit_to_a_few_basis_points() {
    let swaps = rates("usd-swaps/frb_h15.csv", ZERO);
    let fits: Vec<_> = CurveFitter::new()
        .svensson_history(&swaps)
        .into_iter()
        .map(|(_, fit)| fit.unwrap())
        .collect();
    let errors: Vec<f64> = (0..8)
        .map(|i| {
            1e4 * fits.iter().map(|fit| fit.residuals[i].abs()).sum::<f64>() / fits.len() as f64
        })
        .collect();
    println!("{} days of swaps; mean absolute errors in bp {errors:.2?}", fits.len());
    assert!(fits.len() > 2800 && errors.iter().all(|error| *error < 5.3));
}

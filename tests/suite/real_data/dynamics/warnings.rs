//! Fits that must say not to trust them, and a forecast that must start from today.

use approx::assert_abs_diff_eq;
use tenorline::curves::Warning;
use tenorline::prelude::*;
use tenorline::term_structure::{Anchored, DynamicFit};
use tenorline_tests::{ZERO, data, fama_bliss, part, rates};

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_highest_afns_peak_on_us_yields_warns_and_can_be_bounded() {
    let mean_30y = |fit: &DynamicFit| fit.distribution(1000.0, &[30.0]).unwrap().mean()[0];
    let model = DynamicModel::afns(Factors::Correlated);
    let free = model.fit(&fama_bliss()).unwrap();
    let half_life = free.parameters().shortest_half_life();
    assert_abs_diff_eq!(365.0 * half_life, 1.8, epsilon = 0.05);
    assert_abs_diff_eq!(mean_30y(&free), -0.013, epsilon = 5e-4);
    assert_eq!(
        free.warnings(1.0, &[30.0]),
        [Warning::fast_mean_reversion(half_life), Warning::extrapolation(30.0, 10.0)]
    );

    let bounded = model.min_half_life(1.0 / 12.0).fit(&fama_bliss()).unwrap();
    let in_percent = bounded.log_likelihood() - bounded.observations() as f64 * 100_f64.ln();
    println!(
        "with a half-life of a month or more: {in_percent:.3}, mean 30Y {:.4}",
        mean_30y(&bounded)
    );
    assert!(bounded.warnings(1.0, &[10.0]).is_empty());
    assert!(bounded.parameters().shortest_half_life() >= 1.0 / 12.0);
    assert_abs_diff_eq!(
        super::textbook_likelihood(&bounded),
        bounded.log_likelihood(),
        epsilon = 1e-6
    );
    // This is the peak that statsmodels finds.
    assert_abs_diff_eq!(in_percent, 3062.599, epsilon = 0.0005);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn a_smooth_curve_at_every_monthly_maturity_is_a_poor_fit() {
    let fit = |maturities: &[f64]| {
        let request = RateRequest::new(ZERO).maturities(maturities);
        let read = Reader::new().rates(&[Source::path(data("gsw/svensson-daily.csv"))], &request);
        DynamicModel::dns(Factors::Correlated)
            .fit(&read.unwrap().value.history.month_ends())
            .unwrap()
    };
    let dense = fit(&(1..=360).map(|months| f64::from(months) / 12.0).collect::<Vec<_>>());
    let shortest = dense.errors_by_maturity()[0];
    println!("360 maturities: {:.1} bp at 1M", 1e4 * shortest.rmse);
    assert_eq!(dense.warnings(1.0, &[10.0]), [Warning::poor_fit(1.0 / 12.0, shortest.rmse)]);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn an_anchored_forecast_starts_at_the_last_german_yields() {
    let history = rates("bundesbank/zero-yields-monthly.csv", ZERO);
    let today: Vec<f64> =
        history.rates()[history.dates().len() - 1].iter().flatten().copied().collect();
    let fit = DynamicModel::dns(Factors::Correlated).fit(&history).unwrap();
    let own = fit.distribution(0.0, &[30.0]).unwrap();
    assert_abs_diff_eq!((own.mean()[0] - today[6]).abs(), 17.9e-4, epsilon = 0.05e-4);
    assert_abs_diff_eq!(own.covariance()[0][0].sqrt(), 20.7e-4, epsilon = 0.05e-4);

    let anchored = Anchored::at_last_date(&fit, &history).unwrap();
    let now = anchored.distribution(0.0, history.maturities()).unwrap();
    assert_abs_diff_eq!(now.mean(), &today[..], epsilon = 1e-16);
    assert_eq!(now.covariance(), [[0.0; 7]; 7]);
}

/// In some of these windows the highest climb ends where rounding leaves no stationary model.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn a_climb_to_the_unit_circle_gives_way_to_the_next() {
    let files = ["1Y", "5Y", "10Y", "30Y"]
        .map(|at| Source::path(data(&format!("ecb/ecb_aaa_SR_{at}.csv"))));
    let daily = Reader::new().rates(&files, &RateRequest::new(ZERO)).unwrap().value.history;
    let euro = part(&daily.month_ends(), "2007-11", "2015-10", 0);
    let us =
        part(&fama_bliss(), "1973-04", "1975-09", 0).select(&[0.5, 1.0, 2.0, 5.0, 10.0]).unwrap();
    for (model, history) in [
        (DynamicModel::afns(Factors::Independent), euro),
        (DynamicModel::dns(Factors::Independent), us),
    ] {
        let fit = model.fit(&history).unwrap();
        assert_abs_diff_eq!(super::textbook_likelihood(&fit), fit.log_likelihood(), epsilon = 1e-3);
    }
}

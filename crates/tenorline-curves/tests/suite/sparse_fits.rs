//! Fits to par rates that leave many coupons without a quote of their own.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::sample::subsequence;
use tenorline_curves::Compounding::Continuous;
use tenorline_curves::*;

fn par(percent: &[(f64, f64)], frequency: Frequency) -> Vec<Quote> {
    percent
        .iter()
        .map(|&(years, rate)| Quote::par(years, rate / 100.0, frequency).unwrap())
        .collect()
}

fn from_three_years() -> Vec<Quote> {
    let percent =
        [(3., 4.9), (4., 4.88), (5., 5.36), (6., 5.56), (7., 5.59), (8., 5.86), (9., 5.91)];
    par(&percent, Frequency::Semiannual)
}

/// Against SciPy's `least_squares` on the same penalised price errors.
#[test]
fn quotes_from_three_years_on_fit() {
    let fit = Svensson::fit(&from_three_years()).unwrap();
    assert_abs_diff_eq!(1e4 * fit.rmse, 7.1370, epsilon = 1e-3);
    for (time, rate) in [(0.5, 0.095271), (3.0, 0.047220), (5.0, 0.051717), (9.0, 0.059398)] {
        assert_abs_diff_eq!(fit.curve.zero_rate(time, Continuous).unwrap(), rate, epsilon = 1e-5);
    }
}

#[test]
fn a_fit_says_that_its_first_coupons_were_held() {
    let warnings = Svensson::fit(&from_three_years()).unwrap().warnings();
    assert!(warnings.contains(&Warning::extrapolation(0.5, 3.0)), "{warnings:?}");
}

/// A free tau can only do better than a fixed one.
#[test]
fn a_far_linearisation_does_not_hide_a_good_fit() {
    let inverted = [
        (2., 9.23),
        (3., 9.23),
        (4., 9.17),
        (5., 9.08),
        (7., 8.76),
        (10., 8.06),
        (25., 6.34),
        (40., 5.87),
        (50., 5.72),
    ];
    let long_only = [
        (15., 15.0214),
        (20., 14.9648),
        (25., 14.8769),
        (30., 14.8482),
        (40., 14.8139),
        (50., 14.7856),
    ];
    for quotes in [par(&inverted, Frequency::Annual), par(&long_only, Frequency::Quarterly)] {
        let fixed = CurveFitter::new().fixed_tau(3.0).nelson_siegel(&quotes).unwrap();
        let free = NelsonSiegel::fit(&quotes).unwrap();
        assert!(free.rmse < fixed.rmse + 1e-5 && free.rmse < 5e-4, "{free:?}");
    }
}

/// Par rates from a curve that may be steep or negative, with errors of up to 5 bp, and their RMSE.
fn noisy_quotes() -> impl Strategy<Value = (Vec<Quote>, f64)> {
    let maturities =
        vec![0.25, 1., 2., 3., 4., 5., 6., 7., 8., 10., 12., 15., 20., 25., 30., 40., 50.];
    let maturities = (0..10_usize)
        .prop_flat_map(move |skipped| subsequence(maturities[skipped..].to_vec(), 6..=8));
    let betas = (-0.01..0.12, -0.06..0.06, -0.06..0.06, -0.03..0.03);
    let errors = prop::array::uniform8(-5e-4..5e-4);
    (betas, (0.3..4.0, 5.0..15.0), maturities, errors).prop_map(
        |(betas, taus, maturities, errors)| {
            let truth = Svensson::new(betas.into(), taus.into(), Continuous).unwrap();
            let (mut quotes, mut squares) = (Vec::new(), 0.0);
            for (years, error) in maturities.into_iter().zip(errors) {
                let rate = truth.par_rate(years, Frequency::Semiannual).unwrap() + error;
                quotes.push(Quote::par(years, rate, Frequency::Semiannual).unwrap());
                squares += error * error;
            }
            let rmse = (squares / quotes.len() as f64).sqrt();
            (quotes, rmse)
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    /// The basis point allows for the penalty on early rates, and for fitting prices.
    #[test]
    fn sparse_quotes_fit_as_well_as_the_curve_they_came_from((quotes, rmse) in noisy_quotes()) {
        let fit = Svensson::fit(&quotes).unwrap();
        prop_assert!(fit.rmse < rmse + 1e-4, "{fit:?}");
    }

    #[test]
    fn the_first_coupon_is_discounted_at_a_plausible_rate((quotes, _) in noisy_quotes()) {
        let reach = quotes.iter().map(|quote| quote.rate().abs()).fold(0.1, f64::max);
        let first = quotes[0].maturity().min(0.5);
        for curve in [Svensson::fit(&quotes).unwrap().curve, NelsonSiegel::fit(&quotes).unwrap().curve.into()] {
            prop_assert!((curve.zero_rate(first, Continuous).unwrap() - quotes[0].rate()).abs() <= reach);
        }
    }

    #[test]
    fn the_order_of_the_quotes_does_not_move_a_fit((quotes, _) in noisy_quotes()) {
        let reversed: Vec<Quote> = quotes.iter().rev().cloned().collect();
        let [one, other] = [&quotes, &reversed].map(|quotes| NelsonSiegel::fit(quotes).unwrap());
        for (a, b) in one.residuals.iter().zip(other.residuals.iter().rev()) {
            prop_assert!((a - b).abs() < 1e-6, "{one:?} {other:?}");
        }
    }
}

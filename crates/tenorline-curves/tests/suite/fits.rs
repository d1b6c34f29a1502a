use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_curves::Compounding::{Annual, Continuous};
use tenorline_curves::*;

const MATURITIES: [f64; 11] = [0.25, 0.5, 1., 2., 3., 5., 7., 10., 15., 20., 30.];

fn zeros(times: &[f64], rates: &[f64], scale: f64) -> Vec<Quote> {
    times
        .iter()
        .zip(rates)
        .map(|(&time, rate)| Quote::zero(time, rate * scale, Continuous).unwrap())
        .collect()
}

fn quoted(curve: &Svensson, convention: Convention) -> Vec<Quote> {
    MATURITIES
        .map(|years| Quote::new(years, convention.rate(curve, years).unwrap(), convention).unwrap())
        .into()
}

fn humped() -> Svensson {
    Svensson::new([0.04, -0.02, -0.03, 0.025], [1.2, 8.0], Continuous).unwrap()
}

#[test]
fn the_best_fit_does_not_depend_on_scale() {
    let percent = [
        7.80846154,
        8.16153846,
        8.54207692,
        9.44315385,
        9.78792308,
        10.31846154,
        10.77930769,
        10.92284615,
    ];
    for scale in [1e-2, 1e-5, 1e-12] {
        let fit =
            NelsonSiegel::fit(&zeros(&[0.25, 0.5, 1., 2., 3., 5., 10., 30.], &percent, scale))
                .unwrap();
        assert_abs_diff_eq!(fit.curve.tau(), 2.1013, epsilon = 5e-5);
        assert_abs_diff_eq!(100.0 * fit.rmse / scale, 5.0295, epsilon = 5e-5);
    }
}

#[test]
fn five_points_are_enough_for_nelson_siegel_only() {
    let quotes = zeros(&[1., 2., 5., 10., 25.], &[0.0039, 0.0061, 0.0166, 0.0258, 0.0332], 1.0);
    assert!(Svensson::fit(&quotes).unwrap_err().to_string().contains("at least 6"));
    let fit = NelsonSiegel::fit(&quotes).unwrap();
    assert_abs_diff_eq!(fit.curve.tau(), 1.4865, epsilon = 5e-5);
    assert_abs_diff_eq!(1e4 * fit.rmse, 1.2394, epsilon = 5e-5);
    assert!(Svensson::fit(&[]).is_err());
}

#[test]
fn bounds_and_fixed_taus_hold_and_are_reported() {
    let quotes = quoted(&humped(), Convention::Zero(Continuous));
    let bounded = CurveFitter::new().tau_bounds(0.5, 7.5).svensson(&quotes).unwrap();
    assert_eq!((bounded.curve.taus()[1], &bounded.bounds[..]), (7.5, &[TauBound::Upper(1)][..]));
    let fixed = CurveFitter::new().fixed_tau(1.2).svensson(&quotes).unwrap();
    assert!(
        fixed.curve.taus()[0] == 1.2
            && (fixed.curve.taus()[1] - 8.0).abs() < 1e-6
            && fixed.bounds.is_empty()
    );
    let linear =
        CurveFitter::new().fixed_tau(1.2).fixed_second_tau(8.0).svensson(&quotes[3..7]).unwrap();
    assert_abs_diff_eq!(&linear.curve.betas()[..], &humped().betas()[..], epsilon = 1e-9);
    for fitter in [
        CurveFitter::new().tau_bounds(2.0, 1.0),
        CurveFitter::new().tau_bounds(1.0, 1.01),
        CurveFitter::new().fixed_tau(f64::NAN),
    ] {
        assert!(fitter.svensson(&quotes).is_err());
    }
}

#[test]
fn taus_that_want_to_meet_are_held_apart() {
    let cancelling = Svensson::new([0.04, -0.01, 30.0, -30.0], [2.0, 2.002], Continuous).unwrap();
    let fit = CurveFitter::new()
        .tau_separation(1.5)
        .svensson(&quoted(&cancelling, Convention::Zero(Continuous)))
        .unwrap();
    let [first, second] = fit.curve.taus();
    assert!(
        first.max(second) / first.min(second) > 1.5 - 1e-9
            && fit.curve.betas().iter().all(|beta| beta.abs() < 0.2),
        "{fit:?}"
    );
}

#[test]
fn a_heavy_weight_pins_its_quote() {
    let mut quotes = quoted(&humped(), Convention::Zero(Continuous));
    quotes[5] = Quote::zero(5.0, quotes[5].rate() + 0.002, Continuous).unwrap();
    assert!(NelsonSiegel::fit(&quotes).unwrap().residuals[5] > 1e-3);
    quotes[5] = quotes[5].clone().with_weight(1e6).unwrap();
    assert!(NelsonSiegel::fit(&quotes).unwrap().residuals[5].abs() < 1e-7);
}

#[test]
fn bond_prices_give_back_their_curve() {
    let bond = |(i, &maturity): (usize, &f64)| {
        let mut payments: Vec<(f64, f64)> = Frequency::Annual
            .periods(maturity + 0.13)
            .unwrap()
            .map(|(_, end)| (end, (i % 7) as f64))
            .collect();
        payments.last_mut().unwrap().1 += 100.0;
        Quote::bond(
            &payments,
            payments.iter().map(|&(time, amount)| amount * humped().discount(time).unwrap()).sum(),
        )
        .unwrap()
    };
    let fit = Svensson::fit(&MATURITIES.iter().enumerate().map(bond).collect::<Vec<_>>()).unwrap();
    assert_abs_diff_eq!(&fit.curve.taus()[..], &[1.2, 8.0][..], epsilon = 1e-5);
    assert!(fit.rmse < 1e-10);
}

#[test]
fn flat_and_zero_curves_fit() {
    for (rate, convention) in [
        (0.0, Convention::Zero(Annual)),
        (0.03, Convention::Zero(Annual)),
        (0.0, Convention::Par(Frequency::Annual)),
    ] {
        let fit =
            Svensson::fit(&MATURITIES.map(|years| Quote::new(years, rate, convention).unwrap()))
                .unwrap();
        assert!(
            fit.rmse < 1e-12 && (fit.curve.zero_rate(4.0, Annual).unwrap() - rate).abs() < 1e-9,
            "{fit:?}"
        );
    }
}

#[test]
fn a_history_fits_around_missing_quotes() {
    let full: Vec<Option<f64>> = quoted(&humped(), Convention::Zero(Continuous))
        .iter()
        .map(|quote| Some(quote.rate()))
        .collect();
    let keeping = |count: usize| {
        full.iter().enumerate().map(|(i, rate)| rate.filter(|_| i < count)).collect()
    };
    let history = YieldHistory::new(
        Convention::Zero(Continuous),
        &MATURITIES,
        [(date(2024, 1, 2), keeping(9)), (date(2024, 1, 3), keeping(5))],
    )
    .unwrap();
    let fits = CurveFitter::new().svensson_history(&history);
    assert_eq!(fits[0].1.as_ref().unwrap().residuals.len(), 9);
    assert!(fits[1].1.as_ref().unwrap_err().to_string().contains("2024-01-03"));
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn a_curve_is_found_again_from_its_own_rates(betas in (0.0..0.07, -0.04..0.04, -0.08..0.08, -0.08..0.08), taus in (0.2..12.0, 0.2..20.0)) {
        let truth = Svensson::new(betas.into(), taus.into(), Annual).unwrap();
        for convention in [Convention::Zero(Annual), Convention::Par(Frequency::Semiannual)] {
            let fit = CurveFitter::new().compounding(Annual).svensson(&quoted(&truth, convention)).unwrap();
            prop_assert!(fit.rmse < 1e-5, "{convention}: {fit:?}");
        }
    }

    #[test]
    fn erratic_quotes_never_panic_or_give_nan(rates in prop::array::uniform11(-0.3..0.9), par in any::<bool>()) {
        let convention = if par { Convention::Par(Frequency::Annual) } else { Convention::Zero(Continuous) };
        let quotes: Vec<Quote> = MATURITIES.iter().zip(rates).map(|(&years, rate)| Quote::new(years, rate, convention).unwrap()).collect();
        prop_assert!(Svensson::fit(&quotes).map_or(par, |fit| fit.rmse.is_finite()));
    }
}

/// Each lies in a valley that is narrower than the grid and has a second, shallower dip.
#[test]
fn the_deeper_dip_of_a_narrow_valley_is_found() {
    for (betas, taus) in [
        ([0.02, -0.006, -0.01, 0.12], [0.29, 13.7]),
        ([0.003, -0.008, -0.019, -0.008], [3.3, 0.08]),
    ] {
        let curve = Svensson::new(betas, taus, Continuous).unwrap();
        let fit = Svensson::fit(&quoted(&curve, Convention::Zero(Continuous))).unwrap();
        assert!(fit.rmse < 1e-10, "{fit:?}");
    }
}

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_curves::Compounding::{Annual, Continuous, Monthly, Semiannual, Simple};
use tenorline_curves::Interpolation::*;
use tenorline_curves::*;

const SCHEMES: [Interpolation; 5] =
    [LinearZero, LogLinearDiscount, NaturalCubic, NotAKnotCubic, MonotoneConvex];

#[test]
fn nelson_siegel_is_continuous_at_zero() {
    let curve = NelsonSiegel::new([0.04, -0.02, 0.01], 2.0, Continuous).unwrap();
    for time in [0.0, 1e-17, 1e-12] {
        assert_abs_diff_eq!(curve.zero_rate(time, Continuous).unwrap(), 0.02, epsilon = 1e-13);
    }
    assert_abs_diff_eq!(
        curve.instantaneous_forward(2.0).unwrap(),
        0.04 - 0.01 / 1_f64.exp(),
        epsilon = 1e-8
    );
}

#[test]
fn a_deposit_discounts_simply_and_a_percentage_is_refused() {
    let curve =
        InterpolatedCurve::bootstrap(&[Quote::deposit(42.0 / 365.0, 0.04306).unwrap()], LinearZero)
            .unwrap();
    assert_abs_diff_eq!(curve.discount(42.0 / 365.0).unwrap(), 0.99506958, epsilon = 5e-9);
    assert!(Quote::deposit(42.0 / 365.0, 4.306).unwrap_err().to_string().contains("percent"));
}

#[test]
fn negative_par_rates_bootstrap() {
    let quotes = [(1.0, -0.005), (2.0, -0.003)]
        .map(|(years, rate)| Quote::par(years, rate, Frequency::Annual).unwrap());
    for scheme in SCHEMES {
        let curve = InterpolatedCurve::bootstrap(&quotes, scheme).unwrap();
        assert_abs_diff_eq!(curve.discount(1.0).unwrap(), 1.0050251256, epsilon = 1e-10);
        assert_abs_diff_eq!(curve.discount(2.0).unwrap(), 1.0060331749, epsilon = 1e-10);
    }
}

#[test]
fn a_failed_bootstrap_names_the_quote() {
    let par = |years, rate| Quote::par(years, rate, Frequency::Annual).unwrap();
    let impossible =
        InterpolatedCurve::bootstrap(&[par(20.0, 0.01), par(21.0, 0.30)], LogLinearDiscount)
            .unwrap_err();
    assert!(impossible.to_string().contains("21Y par rate of 30.0000%"), "{impossible}");
    let twice =
        InterpolatedCurve::bootstrap(&[par(2.0, 0.01), par(2.0, 0.02)], LinearZero).unwrap_err();
    assert!(twice.to_string().contains("same maturity"), "{twice}");
    assert!(InterpolatedCurve::bootstrap(&[], LinearZero).is_err());
}

/// Against `scipy.interpolate.CubicSpline` 1.17.
#[test]
fn splines_match_scipy() {
    let spline = |scheme| {
        InterpolatedCurve::from_zero_rates(
            &[0.5, 2., 5., 10., 30.],
            &[0.01, 0.018, 0.021, 0.03, 0.027],
            Continuous,
            scheme,
        )
        .unwrap()
    };
    let natural =
        [(1.0, 0.013025040442741592), (7.0, 0.02345383908045977), (22.0, 0.03570271264367815)];
    let not_a_knot = [
        (0.25, 0.007884717717601216),
        (1.0, 0.013495242430512448),
        (7.0, 0.02315145325884544),
        (22.0, 0.05835324841713221),
    ];
    for (scheme, expected) in [(NaturalCubic, &natural[..]), (NotAKnotCubic, &not_a_knot)] {
        for &(time, rate) in expected {
            assert_abs_diff_eq!(
                spline(scheme).zero_rate(time, Continuous).unwrap(),
                rate,
                epsilon = 1e-15
            );
        }
    }
}

#[test]
fn extrapolation_is_as_stated() {
    let curve = InterpolatedCurve::from_zero_rates(
        &[1.0, 2.0],
        &[0.01, 0.02],
        Continuous,
        LogLinearDiscount,
    )
    .unwrap();
    assert!(curve.discount(2.1).unwrap_err().to_string().contains("extrapolation"));
    let at_four = |extrapolation| {
        curve.clone().with_extrapolation(extrapolation).zero_rate(4.0, Continuous).unwrap()
    };
    assert_abs_diff_eq!(at_four(Extrapolation::FlatZero), 0.02, epsilon = 1e-15);
    assert_abs_diff_eq!(at_four(Extrapolation::FlatForward), 0.025, epsilon = 1e-15);
}

#[test]
fn monotone_convex_forwards_rise_where_the_period_forwards_do() {
    let curve = InterpolatedCurve::from_zero_rates(
        &[1., 2., 3., 4., 5.],
        &[0.01, 0.0105, 0.017, 0.0205, 0.0226],
        Continuous,
        MonotoneConvex,
    )
    .unwrap();
    let forwards: Vec<f64> = (0..=500)
        .map(|step| curve.instantaneous_forward(f64::from(step) / 100.0).unwrap())
        .collect();
    assert!(
        forwards[..400]
            .windows(2)
            .all(|pair| pair[1] >= pair[0] - 1e-15 && pair[1] - pair[0] < 3e-3)
    );
}

/// The mean forward rates are 2, 2, 5 and 5%, and Hagan and West's scheme keeps equal neighbours flat.
#[test]
fn monotone_convex_forwards_jump_between_flat_stretches() {
    let rates = [0.02, 0.02, 0.03, 0.035];
    let curve =
        InterpolatedCurve::from_zero_rates(&[1., 2., 3., 4.], &rates, Continuous, MonotoneConvex)
            .unwrap();
    for (time, forward) in [(0.5, 0.02), (2.0, 0.02), (2.0 + 1e-12, 0.05), (3.0, 0.05), (4.0, 0.05)]
    {
        assert_abs_diff_eq!(curve.instantaneous_forward(time).unwrap(), forward, epsilon = 1e-14);
    }
    assert_abs_diff_eq!(curve.discount(2.0 + 1e-12).unwrap(), (-0.04_f64).exp(), epsilon = 1e-13);
}

/// The mean forward rates of the first two years differ in their last bit.
#[test]
fn rounding_does_not_decide_a_monotone_convex_forward() {
    for second in [0.02_f64.next_down().next_down(), 0.02_f64.next_up().next_up()] {
        let rates = [0.02, second, 0.03];
        let curve =
            InterpolatedCurve::from_zero_rates(&[1., 2., 3.], &rates, Continuous, MonotoneConvex)
                .unwrap();
        assert_abs_diff_eq!(curve.instantaneous_forward(2.0).unwrap(), 0.02, epsilon = 1e-14);
    }
}

#[test]
fn a_faulty_curve_gives_errors_and_never_nan() {
    struct Faulty;
    impl YieldCurve for Faulty {
        fn discount(&self, time: f64) -> Result<f64> {
            Ok(1.0 - time)
        }
    }
    assert!(
        Faulty.zero_rate(2.0, Annual).is_err() && Faulty.par_rate(3.0, Frequency::Annual).is_err()
    );
    let flat = Rate::new(0.02, Annual).unwrap();
    for time in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(
            flat.discount(time).is_err()
                && flat.zero_rate(time, Simple).is_err()
                && flat.par_rate(time, Frequency::Annual).is_err()
        );
    }
    assert!(flat.forward_rate(2.0, 2.0, Annual).is_err());
    assert!(flat.shifted(|_: f64| f64::NAN, Annual).discount(1.0).is_err());
    assert!(flat.shifted(ParallelShift(-1.5), Annual).discount(1.0).is_err());
}

#[test]
fn stored_curves_are_validated() {
    let curve =
        InterpolatedCurve::from_discounts(&[1., 2., 4.], &[0.99, 0.97, 0.9], NaturalCubic).unwrap();
    let json = serde_json::to_string(&curve).unwrap();
    assert_eq!(serde_json::from_str::<InterpolatedCurve>(&json).unwrap(), curve);
    assert!(serde_json::from_str::<InterpolatedCurve>(&json.replace("2.0", "0.5")).is_err());
    assert!(
        serde_json::from_str::<Svensson>(
            r#"{"betas":[0,0,0,0],"taus":[1,-1],"compounding":"annual"}"#
        )
        .is_err()
    );
    assert!(serde_json::from_str::<Rate>(r#"{"value":4.3,"compounding":"annual"}"#).is_err());
}

#[test]
fn an_indefinite_forecast_covariance_is_refused() {
    assert!(YieldDistribution::new(vec![0.0; 2], &[vec![0.25, 0.47], vec![0.47, 0.20]]).is_err());
    let singular = [vec![1e-4, 2e-4], vec![2e-4, 4e-4]];
    let distribution = YieldDistribution::new(vec![0.0; 2], &singular).unwrap();
    assert_eq!(distribution.shocks().len(), 1);
    assert_abs_diff_eq!(distribution.covariance()[0][1], 2e-4, epsilon = 1e-18);
}

fn any_curve() -> impl Strategy<Value = Svensson> {
    (-0.01..0.07, -0.03..0.03, -0.04..0.04, -0.02..0.02, 0.3..4.0, 5.0..15.0).prop_map(
        |(a, b, c, d, first, second)| {
            Svensson::new([a, b, c, d], [first, second], Continuous).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn a_bootstrap_returns_its_quotes(truth in any_curve(), noise in prop::array::uniform12(-3e-4..3e-4)) {
        let maturities = [1.0 / 365.0, 1.0 / 12.0, 0.25, 0.5, 1.0, 1.75, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0];
        let convention = |years| if years < 1.0 { Convention::Zero(Simple) } else { Convention::Par(Frequency::Semiannual) };
        let quotes: Vec<Quote> = maturities.iter().zip(noise).map(|(&years, noise)| Quote::new(years, convention(years).rate(&truth, years).unwrap() + noise, convention(years)).unwrap()).collect();
        for scheme in SCHEMES {
            let curve = InterpolatedCurve::bootstrap(&quotes, scheme).unwrap();
            for quote in &quotes {
                prop_assert!((quote.implied_rate(&curve).unwrap() - quote.rate()).abs() < 1e-12, "{scheme:?} misses the {quote}");
            }
        }
    }

    #[test]
    fn forward_rates_are_the_slope_of_the_log_discount(rates in prop::array::uniform5(-0.02..0.08), time in 0.01..9.9) {
        for scheme in SCHEMES {
            let curve = InterpolatedCurve::from_zero_rates(&[0.5, 1., 3., 7., 10.], &rates, Continuous, scheme).unwrap();
            let slope = curve.forward_rate(time - 1e-6, time + 1e-6, Continuous).unwrap();
            prop_assert!((curve.instantaneous_forward(time).unwrap() - slope).abs() < 1e-7, "{scheme:?}");
        }
    }

    #[test]
    fn monotone_convex_forwards_are_continuous_if_the_mean_forwards_differ(steps in prop::array::uniform5((0.001..0.01_f64, any::<bool>()))) {
        let (mut means, mut rates) = (vec![0.03], vec![0.03]);
        for (size, up) in steps {
            means.push(means[means.len() - 1] + if up { size } else { -size });
            rates.push(means.iter().sum::<f64>() / means.len() as f64);
        }
        let curve = InterpolatedCurve::from_zero_rates(&[1., 2., 3., 4., 5., 6.], &rates, Continuous, MonotoneConvex).unwrap();
        for node in 1..6_u8 {
            // Equation 30 of Hagan and West, for equal intervals.
            let expected = 0.5 * (means[usize::from(node) - 1] + means[usize::from(node)]);
            for side in [-1e-9, 1e-9] {
                prop_assert!((curve.instantaneous_forward(f64::from(node) + side).unwrap() - expected).abs() < 1e-8);
            }
        }
    }

    #[test]
    fn every_compounding_gives_the_same_discount(curve in any_curve(), time in 0.01..40.0) {
        for compounding in [Simple, Annual, Semiannual, Monthly, Continuous] {
            let discount = compounding.discount(curve.zero_rate(time, compounding).unwrap(), time).unwrap();
            prop_assert!((discount / curve.discount(time).unwrap() - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn key_rate_shifts_add_up_to_a_parallel_one(curve in any_curve(), time in 0.0..40.0) {
        let keys = KeyRates::new(&[2.0, 5.0, 10.0]).unwrap();
        let rise = |shifted: &dyn YieldCurve| shifted.zero_rate(time, Annual).unwrap() - curve.zero_rate(time, Annual).unwrap();
        let total: f64 = (0..3).map(|key| rise(&curve.shifted(keys.shift(key, 0.01).unwrap(), Annual))).sum();
        prop_assert!((total - 0.01).abs() < 1e-15 && (rise(&curve.shifted(ParallelShift(0.01), Annual)) - 0.01).abs() < 1e-15);
    }
}

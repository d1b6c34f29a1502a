use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::sample::subsequence;
use tenorline_curves::Compounding::Continuous;
use tenorline_curves::Interpolation::*;
use tenorline_curves::*;

const SCHEMES: [Interpolation; 5] =
    [LinearZero, LogLinearDiscount, NaturalCubic, NotAKnotCubic, MonotoneConvex];

/// Two pairs are a week apart.
const MATURITIES: [f64; 14] = [1., 2., 3., 4., 5., 5.02, 7., 10., 10.02, 12., 15., 20., 30., 50.];

fn close_pair() -> [Quote; 6] {
    [(1., 0.03), (2., 0.032), (5., 0.035), (5.02, 0.0351), (10., 0.038), (30., 0.04)]
        .map(|(years, rate)| Quote::par(years, rate, Frequency::Annual).unwrap())
}

fn largest_miss(quotes: &[Quote], curve: &InterpolatedCurve) -> f64 {
    let miss = |quote: &Quote| (quote.implied_rate(curve).unwrap() - quote.rate()).abs();
    quotes.iter().map(miss).fold(0.0, f64::max)
}

/// Against SciPy's `fsolve` over its `CubicSpline`.
#[test]
fn a_natural_spline_passes_through_quotes_a_week_apart() {
    let curve = InterpolatedCurve::bootstrap(&close_pair(), NaturalCubic).unwrap();
    let expected = [
        0.029558802242,
        0.031529735986,
        0.034620204935,
        0.034727299898,
        0.037377467646,
        0.042626779754,
    ];
    for (&time, rate) in curve.times().iter().zip(expected) {
        assert_abs_diff_eq!(curve.zero_rate(time, Continuous).unwrap(), rate, epsilon = 1e-11);
    }
}

#[test]
fn every_scheme_returns_quotes_a_week_apart() {
    for scheme in SCHEMES {
        let curve = InterpolatedCurve::bootstrap(&close_pair(), scheme).unwrap();
        assert!(largest_miss(&close_pair(), &curve) < 1e-12, "{scheme:?}");
    }
}

/// On log-linear discount factors, the coupons of the first thirty years are worth more than par.
#[test]
fn a_curve_is_found_where_the_first_guess_has_none() {
    let times = [1.0, 30.0, 31.0];
    let rates = [0.3, 0.18, 0.19];
    let truth =
        InterpolatedCurve::from_zero_rates(&times, &rates, Continuous, NaturalCubic).unwrap();
    let quotes = [
        Quote::zero(1.0, rates[0], Continuous).unwrap(),
        Quote::zero(30.0, rates[1], Continuous).unwrap(),
        Quote::par(31.0, truth.par_rate(31.0, Frequency::Annual).unwrap(), Frequency::Annual)
            .unwrap(),
    ];
    assert!(InterpolatedCurve::bootstrap(&quotes, LogLinearDiscount).is_err());
    let curve = InterpolatedCurve::bootstrap(&quotes, NaturalCubic).unwrap();
    assert!(largest_miss(&quotes, &curve) < 1e-12);
}

#[test]
fn quotes_that_no_curve_returns_fail_under_every_scheme() {
    let quotes = [(1.0, 0.01), (2.0, 0.01), (3.0, 0.6)]
        .map(|(years, rate)| Quote::par(years, rate, Frequency::Annual).unwrap());
    for scheme in SCHEMES {
        let message = InterpolatedCurve::bootstrap(&quotes, scheme).unwrap_err().to_string();
        assert!(message.contains("3Y par rate of 60.0000%: no positive discount"), "{message}");
    }
}

/// Par rates at some of the maturities, from a curve that may be steep or negative.
fn par_quotes() -> impl Strategy<Value = Vec<Quote>> {
    let betas = (-0.01..0.08, -0.05..0.05, -0.06..0.06);
    let frequency = prop::sample::select(vec![Frequency::Annual, Frequency::Quarterly]);
    (betas, 0.5..5.0, subsequence(MATURITIES.to_vec(), 3..=14), frequency).prop_map(
        |(betas, tau, maturities, frequency)| {
            let curve = NelsonSiegel::new(betas.into(), tau, Continuous).unwrap();
            let quote = |years| Quote::par(years, curve.par_rate(years, frequency)?, frequency);
            maturities.into_iter().map(quote).collect::<Result<_>>().unwrap()
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn sparse_and_close_quotes_are_all_returned(quotes in par_quotes()) {
        for scheme in SCHEMES {
            let curve = InterpolatedCurve::bootstrap(&quotes, scheme).unwrap();
            prop_assert!(largest_miss(&quotes, &curve) < 1e-12, "{scheme:?}");
        }
    }

    #[test]
    fn the_order_of_the_quotes_does_not_matter((quotes, shuffled) in par_quotes().prop_flat_map(|quotes| (Just(quotes.clone()), Just(quotes).prop_shuffle()))) {
        for scheme in SCHEMES {
            prop_assert_eq!(InterpolatedCurve::bootstrap(&quotes, scheme).unwrap(), InterpolatedCurve::bootstrap(&shuffled, scheme).unwrap());
        }
    }

    #[test]
    fn a_quote_on_a_local_curve_changes_nothing(quotes in par_quotes(), place in 0.01..0.99) {
        let longest = quotes[quotes.len() - 1].maturity();
        for scheme in [LinearZero, LogLinearDiscount] {
            let curve = InterpolatedCurve::bootstrap(&quotes, scheme).unwrap();
            let rate = curve.par_rate(place * longest, Frequency::Semiannual).unwrap();
            let added = Quote::par(place * longest, rate, Frequency::Semiannual).unwrap();
            let again = InterpolatedCurve::bootstrap(&[&quotes[..], &[added]].concat(), scheme).unwrap();
            for time in (1..=40).map(|step| longest * f64::from(step) / 40.0) {
                prop_assert!((again.zero_rate(time, Continuous).unwrap() - curve.zero_rate(time, Continuous).unwrap()).abs() < 1e-12, "{scheme:?}");
            }
        }
    }

    #[test]
    fn a_sparse_history_converts_to_zero_rates_and_back(quotes in par_quotes()) {
        let par = quotes[0].convention().unwrap();
        let maturities: Vec<f64> = quotes.iter().map(Quote::maturity).collect();
        let row = quotes.iter().map(|quote| Some(quote.rate())).collect();
        let history = YieldHistory::new(par, &maturities, [(date(2024, 2, 29), row)]).unwrap();
        let back = history.convert(Convention::Zero(Continuous)).unwrap().convert(par).unwrap();
        for (quote, rate) in quotes.iter().zip(&back.rates()[0]) {
            prop_assert!((rate.unwrap() - quote.rate()).abs() < 1e-12);
        }
    }
}

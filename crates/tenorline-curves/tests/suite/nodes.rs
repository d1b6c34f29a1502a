//! Dated curves, and the slopes of a curve in its nodes.

use proptest::prelude::*;
use tenorline_curves::Compounding::{Continuous, Simple};
use tenorline_curves::solver::{NodeSlopes, curve_through};
use tenorline_curves::{
    DatedCurve, Extrapolation, InterpolatedCurve, Interpolation, YieldCurve, date,
};

const SCHEMES: [Interpolation; 5] = [
    Interpolation::LinearZero,
    Interpolation::LogLinearDiscount,
    Interpolation::NaturalCubic,
    Interpolation::NotAKnotCubic,
    Interpolation::MonotoneConvex,
];

#[test]
fn a_dated_curve_counts_actual_days_over_365() {
    let scheme = Interpolation::LogLinearDiscount;
    let nodes = InterpolatedCurve::from_discounts(&[1.0, 2.0], &[0.96, 0.9], scheme).unwrap();
    let curve = DatedCurve::new(date(2024, 1, 1), nodes);
    let (one, two) = (date(2024, 12, 31), date(2025, 12, 31));
    assert!((curve.discount_on(one).unwrap() - 0.96).abs() < 1e-15);
    assert!((curve.zero_rate_to(two, Continuous).unwrap() + 0.9_f64.ln() / 2.0).abs() < 1e-15);
    assert!((curve.forward_rate_between(one, two, Simple).unwrap() - 1.0 / 15.0).abs() < 1e-15);

    let early = curve.discount_on(date(2023, 12, 31)).unwrap_err().to_string();
    assert!(early.contains("2023-12-31") && early.contains("2024-01-01"), "{early}");
    let late = curve.discount_on(date(2026, 1, 1)).unwrap_err().to_string();
    assert!(late.contains("2026-01-01") && late.contains("extrapolation"), "{late}");

    let stored = serde_json::to_string(&curve).unwrap();
    assert_eq!(serde_json::from_str::<DatedCurve>(&stored).unwrap(), curve);
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn exact_slopes_agree_with_central_differences(
        nodes in prop::collection::vec((0.2..4.0, -0.01..0.06), 1..8),
        scheme in prop::sample::select(&SCHEMES[..]),
        beyond in prop::sample::select(&[Extrapolation::FlatZero, Extrapolation::FlatForward][..]),
        share in 0.0..1.3,
    ) {
        let (gaps, rates): (Vec<f64>, Vec<f64>) = nodes.into_iter().unzip();
        let times: Vec<f64> = (1..=gaps.len()).map(|count| gaps[..count].iter().sum()).collect();
        let time = share * times[times.len() - 1];
        let curve = |rates| curve_through(times.clone(), rates, scheme).unwrap().with_extrapolation(beyond);

        let mut exact = vec![0.0; rates.len()];
        NodeSlopes::new(curve(rates.clone())).add(time, 1.0, &mut exact);
        for node in 0..rates.len() {
            let [up, down] = [1e-8, -1e-8].map(|bump| {
                let mut rates = rates.clone();
                rates[node] += bump;
                curve(rates).discount(time).unwrap().ln()
            });
            prop_assert!(((up - down) / 2e-8 - exact[node]).abs() < 1e-5, "{node}: {exact:?}");
        }
    }
}

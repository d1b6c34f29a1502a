use approx::assert_abs_diff_eq;
use tenorline_alm::curves::{Compounding, Rate, Shift};
use tenorline_alm::eve::*;
use tenorline_alm::instruments::CashFlow;

/// The worked example in BCBS d368 and d578: 100 bp at 3.5 years.
#[test]
fn basels_worked_values() {
    let sizes = ShockSizes::new(0.01, 0.01, 0.01).unwrap();
    for (scenario, points) in [
        (Scenario::ShortUp, 41.7),
        (Scenario::ShortDown, -41.7),
        (Scenario::Steepener, 25.4),
        (Scenario::Flattener, -1.6),
    ] {
        assert_abs_diff_eq!(1e4 * sizes.shift(scenario).change(3.5, 0.0), points, epsilon = 0.05);
    }
}

#[test]
fn sizes_go_by_currency_and_edition() {
    let sizes = |currency, edition| ShockSizes::basel(currency, edition).map(|sizes| sizes.sizes());
    assert_eq!(
        [sizes("eur", Edition::Of2016), sizes("EUR", Edition::Of2024)],
        [Ok([0.02, 0.025, 0.01]), Ok([0.0225, 0.035, 0.02])]
    );
    assert_eq!(sizes("PLN", Edition::Of2016), Ok([0.025, 0.035, 0.015]));
    assert!(
        sizes("PLN", Edition::Of2024).unwrap_err().to_string().contains("2016")
            && ShockSizes::new(2.0, 0.0, 0.0).is_err()
    );
}

#[test]
fn the_eu_floor_stops_a_fall_but_lifts_no_rate() {
    let down =
        ShockSizes::new(0.02, 0.0, 0.0).unwrap().shift(Scenario::ParallelDown).with_eu_floor();
    for (time, rate, shocked) in [
        (0.0, 0.0, -0.015),
        (10.0, 0.0, -0.012),
        (60.0, 0.01, 0.0),
        (10.0, -0.02, -0.02),
        (10.0, 0.05, 0.03),
    ] {
        assert_abs_diff_eq!(rate + down.change(time, rate), shocked, epsilon = 1e-15);
    }
}

#[test]
fn the_outlier_test_and_the_gap() {
    let (curve, test) = (
        Rate::new(0.03, Compounding::Continuous).unwrap(),
        EveTest::new(ShockSizes::basel("USD", Edition::Of2024).unwrap()),
    );
    let book =
        [CashFlow::new(4.0, 100.0), CashFlow::new(1.0 / 365.0, -60.0), CashFlow::new(3.25, -10.0)];
    let result = test.at_midpoints().run(&book, &curve, 1.0).unwrap();
    let loss = |time: f64| (-0.05 * time).exp() - (-0.03 * time).exp();
    assert_abs_diff_eq!(
        result.scenarios[0].change,
        90.0 * loss(3.5) - 60.0 * loss(0.0028),
        epsilon = 1e-12
    );
    assert_eq!(
        (
            result.gap.len(),
            result.gap[0].net,
            result.gap[9].inflows,
            result.gap[9].outflows,
            result.gap[18].cumulative
        ),
        (19, -60.0, 100.0, -10.0, 30.0)
    );

    let threshold = -test.run(&book, &curve, 1.0).unwrap().worst.change / 0.15;
    assert_eq!(
        [0.999, 1.001].map(|factor| test.run(&book, &curve, factor * threshold).unwrap().outlier),
        [true, false]
    );
    assert!(
        test.run(&book, &curve, 0.0).is_err()
            && test.run(&[CashFlow::new(-1.0, 1.0)], &curve, 1.0).is_err()
    );
}

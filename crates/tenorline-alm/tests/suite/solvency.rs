//! The standard formula. EIOPA's own shocked curves are among the real-data tests.

use approx::assert_abs_diff_eq;
use tenorline_alm::curves::Compounding::Annual;
use tenorline_alm::curves::{Quote, Rate, UltimateForward, UltimateForwardCurve, YieldCurve};
use tenorline_alm::instruments::CashFlow;
use tenorline_alm::solvency::Direction::{Down, Up};
use tenorline_alm::solvency::{Charge, ShockRow, ShockTable, Stress};

fn flat(rate: f64) -> Rate {
    Rate::new(rate, Annual).unwrap()
}

fn rate(curve: &dyn YieldCurve, time: f64) -> f64 {
    curve.zero_rate(time, Annual).unwrap()
}

/// Made-up sizes, the same up to 50 years.
fn table() -> ShockTable {
    let row = |maturity| ShockRow { maturity, s_up: 0.4, b_up: 0.01, s_down: 0.5, b_down: 0.008 };
    ShockTable::new(&[row(1.0), row(50.0)]).unwrap()
}

fn curve_2027(level: f64, liquid: f64, adjustment: f64) -> UltimateForwardCurve {
    let quotes = [1.0, 15.0, liquid].map(|years| Quote::zero(years, level, Annual).unwrap());
    UltimateForward::new(0.033, liquid).volatility_adjustment(adjustment).fit(&quotes).unwrap()
}

/// Articles 166 and 167 of Delegated Regulation (EU) 2015/35.
#[test]
fn the_current_shocks_are_the_regulations() {
    let stress = Stress::current(flat(0.06), flat(0.06));
    let shares = [
        (0.25, 0.70, 0.75),
        (2.5, 0.67, 0.605),
        (15.0, 0.33, 0.27),
        (55.0, 0.23, 0.245),
        (120.0, 0.2, 0.2),
    ];
    for (time, up, down) in shares {
        assert_abs_diff_eq!(rate(stress.shocked(Up), time), 0.06 * (1.0 + up), epsilon = 1e-13);
        assert_abs_diff_eq!(rate(stress.shocked(Down), time), 0.06 * (1.0 - down), epsilon = 1e-13);
    }
}

#[test]
fn a_negative_rate_rises_by_a_point_and_does_not_fall() {
    let stress = Stress::current(flat(-0.004), flat(-0.001));
    assert_abs_diff_eq!(rate(stress.shocked_basic(Up), 3.0), 0.006, epsilon = 1e-14);
    assert_abs_diff_eq!(rate(stress.shocked(Up), 3.0), 0.009, epsilon = 1e-14);
    assert_abs_diff_eq!(rate(stress.shocked(Down), 3.0), -0.001, epsilon = 1e-14);
}

#[test]
fn assets_keep_their_spread_and_liabilities_their_adjustment() {
    let stress = Stress::current(flat(0.03), flat(0.032));
    let charge =
        stress.charge(&CashFlow::new(20.0, 150.0), &flat(0.04), &CashFlow::new(5.0, 70.0)).unwrap();
    let own_funds =
        |at_20: f64, at_5: f64| 150.0 * (1.04 + at_20).powi(-20) - 70.0 * (1.032 + at_5).powi(-5);
    assert_abs_diff_eq!(charge.up, own_funds(0.01, 0.0165) - own_funds(0.0, 0.0), epsilon = 1e-11);
    assert_abs_diff_eq!(
        charge.down,
        own_funds(-0.0087, -0.0138) - own_funds(0.0, 0.0),
        epsilon = 1e-11
    );
    assert_eq!((charge.capital, charge.binding), (-charge.up, Some(Up)));
}

#[test]
fn currencies_are_summed_by_direction_without_their_gains() {
    let stress = Stress::current(flat(0.03), flat(0.03));
    let (payment, nothing) = (CashFlow::new(10.0, 100.0), CashFlow::new(0.0, 0.0));
    let long = stress.charge(&payment, &flat(0.03), &nothing).unwrap();
    let short = stress.charge(&nothing, &flat(0.03), &payment).unwrap();
    let total = Charge::total(&[(long, 1.0), (short, 2.0)]).unwrap();
    assert_eq!(
        (total.up, total.down, total.capital),
        (long.up, 2.0 * short.down, -2.0 * short.down)
    );
    assert!(Charge::total(&[(long, 0.0)]).is_err());

    let matched = stress.charge(&payment, &flat(0.03), &payment).unwrap();
    assert_eq!((matched.capital, matched.binding), (0.0, None));
}

#[test]
fn the_amended_shocks_move_the_liquid_rates_and_the_ultimate_one() {
    let stress = Stress::amended(&curve_2027(0.03, 20.0, 0.0), &table()).unwrap();
    for (direction, liquid, ultimate) in [(Up, 0.052, 0.0345), (Down, 0.007, 0.0315)] {
        let shocked = stress.shocked(direction);
        assert_abs_diff_eq!(rate(shocked, 12.0), liquid, epsilon = 1e-11);
        assert_abs_diff_eq!(
            shocked.forward_rate(300.0, 301.0, Annual).unwrap(),
            ultimate,
            epsilon = 1e-11
        );
    }
}

#[test]
fn the_amended_sizes_run_out_beyond_the_table() {
    let stress = Stress::amended(&curve_2027(0.03, 100.0, 0.0), &table()).unwrap();
    for (time, share, addition) in [(55.0, 0.375, 0.005), (70.0, 0.3, 0.0), (95.0, 0.2, 0.0)] {
        assert_abs_diff_eq!(
            rate(stress.shocked(Up), time),
            0.03 * (1.0 + share) + addition,
            epsilon = 1e-11
        );
    }
}

#[test]
fn the_amended_shock_down_has_a_floor_below_the_adjustment() {
    let stress = Stress::amended(&curve_2027(-0.012, 20.0, 0.003), &table()).unwrap();
    for (time, floor) in [(3.0, -0.0125), (13.5, -0.010715), (20.0, -0.00893)] {
        assert_abs_diff_eq!(rate(stress.shocked_basic(Down), time), floor, epsilon = 1e-12);
        assert_abs_diff_eq!(
            rate(stress.shocked(Down), time),
            (1.0 + floor) * 1.003 - 1.0,
            epsilon = 1e-12
        );
    }
}

#[test]
fn a_table_in_percent_is_refused() {
    let row = ShockRow { maturity: 1.0, s_up: 40.0, b_up: 1.0, s_down: 50.0, b_down: 0.8 };
    assert!(ShockTable::new(&[row]).unwrap_err().to_string().contains("s_up at 1 years is 4000%"));
    let good = table().rows()[0];
    assert!(
        ShockTable::new(&[good, good]).unwrap_err().to_string().contains("above the one before")
    );
    assert!(ShockTable::new(&[]).is_err());
}

//! Terms at the edge of what makes sense, given to a constructor or read from storage.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tenorline_instruments::curves::{Compounding, Frequency, Rate};
use tenorline_instruments::*;

fn two_years() -> YearSchedule {
    YearSchedule::single(2.0).unwrap()
}

/// The error from reading `value` back with `old` replaced by `new`.
fn spoilt<T: Serialize + DeserializeOwned + std::fmt::Debug>(
    value: Result<T>,
    old: &str,
    new: &str,
) -> String {
    let json = serde_json::to_string(&value.unwrap()).unwrap();
    serde_json::from_str::<T>(&json.replace(old, new)).unwrap_err().to_string()
}

#[test]
fn a_rate_that_takes_the_whole_principal_is_refused() {
    for error in [
        Loan::new(100.0, -0.5, two_years()).unwrap_err(),
        TermDeposit::new(100.0, -0.5, two_years()).unwrap_err(),
        Bond::fixed_rate(100.0, -0.5, two_years()).unwrap_err(),
        FloatingRateNote::new(100.0, -0.5, two_years()).unwrap_err(),
    ] {
        assert!(error.to_string().contains("is -0.5, but must be above -0.5"), "{error}");
    }
}

#[test]
fn a_stored_rate_that_takes_the_whole_principal_is_refused() {
    for message in [
        spoilt(Loan::new(100.0, -0.4, two_years()), "-0.4", "-0.6"),
        spoilt(TermDeposit::new(100.0, -0.4, two_years()), "-0.4", "-0.6"),
        spoilt(Bond::fixed_rate(100.0, -0.4, two_years()), "-0.4", "-0.6"),
        spoilt(FloatingRateNote::new(100.0, -0.4, two_years()), "-0.4", "-0.6"),
    ] {
        assert!(message.contains("whole principal"), "{message}");
    }
}

#[test]
fn a_stored_swap_is_checked() {
    let swap = Swap::pay_fixed(100.0, 0.03, two_years(), two_years());
    assert!(spoilt(swap, "0.03", "3.0").contains("percent"));
}

#[test]
fn a_stored_bond_in_years_cannot_be_ex_dividend() {
    let rule = r#""street","ex_dividend":{"business_days":6,"calendar":{"weekend":[],"target":false,"holidays":[]}}"#;
    let message = spoilt(Bond::fixed_rate(100.0, 0.03, two_years()), r#""street""#, rule);
    assert!(message.contains("schedule of dates"), "{message}");
}

#[test]
fn a_very_negative_rate_that_leaves_something_is_valued() {
    assert_abs_diff_eq!(
        Loan::new(100.0, -0.4, two_years()).unwrap().level_payment(),
        20.0,
        epsilon = 1e-12
    );
}

#[test]
fn compounding_beyond_the_range_of_numbers_is_refused() {
    let millennium = YearSchedule::new(1000.0, Frequency::Monthly).unwrap();
    for error in [
        Loan::new(100.0, -0.9, millennium).unwrap_err(),
        TermDeposit::new(100.0, 0.9, millennium).unwrap_err(),
        TermDeposit::new(100.0, -0.9, millennium).unwrap_err(),
    ] {
        assert!(error.to_string().contains("so long a schedule"), "{error}");
    }
}

#[test]
fn a_maturity_or_an_amount_that_is_lost_in_rounding_is_refused() {
    assert!(YearSchedule::single(1e-10).unwrap_err().to_string().contains("at least 1e-9"));
    assert!(Loan::new(1e-320, 0.03, two_years()).unwrap_err().to_string().contains("1e-100"));
}

#[test]
fn a_maturity_that_is_off_by_rounding_loses_no_instalment() {
    let loan = Loan::new(120.0, 0.0, YearSchedule::new(1.0 + 5e-10, Frequency::Monthly).unwrap());
    let repaid: f64 = loan.unwrap().cash_flows().iter().map(|flow| flow.amount).sum();
    assert_abs_diff_eq!(repaid, 120.0, epsilon = 1e-12);
}

#[test]
fn a_ladder_of_negative_value_has_no_return() {
    let flat = Rate::new(0.03, Compounding::Annual).unwrap();
    let error = Ladder::new(&[-0.9; 5]).unwrap().market_value_return(&flat, &flat).unwrap_err();
    assert!(error.to_string().contains("the ladder's value"), "{error}");
}

#[test]
fn each_leg_of_a_swap_runs_over_its_own_schedule() {
    let [ten, one] = [10.0, 1.0].map(|years| YearSchedule::new(years, Frequency::Annual).unwrap());
    let flat = Rate::new(0.03, Compounding::Annual).unwrap();
    let valued = Swap::receive_fixed(100.0, 0.03, ten, one)
        .unwrap()
        .value(&Market::new(0.0, &flat))
        .unwrap();
    assert_abs_diff_eq!(valued.fixed_leg, 100.0 * (1.0 - 1.03_f64.powi(-10)), epsilon = 1e-12);
    assert_abs_diff_eq!(valued.floating_leg, -3.0 / 1.03, epsilon = 1e-12);
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn accepted_terms_repay_a_positive_finite_amount(rate in -0.999..0.999, log_years in -3.0..3.0, log_principal in -99.0..99.0, single in any::<bool>()) {
        let (years, principal) = (10_f64.powf(log_years), 10_f64.powf(log_principal));
        let schedule = if single { YearSchedule::single(years) } else { YearSchedule::new(years, Frequency::Annual) }.unwrap();
        if let Ok(loan) = Loan::new(principal, rate, schedule) {
            let repaid: f64 = loan.amortisation().iter().map(|instalment| instalment.principal).sum();
            prop_assert!(loan.level_payment() > 0.0 && (repaid / principal - 1.0).abs() < 1e-9);
        }
        if let Ok(deposit) = TermDeposit::new(principal, rate, schedule) {
            prop_assert!(deposit.repayment() > 0.0 && deposit.repayment().is_finite());
        }
    }
}

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_instruments::curves::Compounding::{Annual, Continuous};
use tenorline_instruments::curves::{
    Date, Frequency, KeyRates, NelsonSiegel, ParallelShift, Rate, YieldCurve, date,
};
use tenorline_instruments::*;

fn semiannual(coupon: f64, start: Date, end: Date) -> Bond {
    Bond::fixed_rate(
        100.0,
        coupon,
        Schedule::new(start, end, Frequency::Semiannual, DayCount::Thirty360Us).unwrap(),
    )
    .unwrap()
}

fn years(maturity: f64, frequency: Frequency) -> YearSchedule {
    YearSchedule::new(maturity, frequency).unwrap()
}

#[test]
fn a_distressed_bond_four_days_from_maturity() {
    let settled =
        semiannual(0.0825, date(2011, 5, 24), date(2021, 5, 24)).settle(date(2021, 5, 20)).unwrap();
    assert_abs_diff_eq!(
        settled.dirty_price_from_clean_price(16.25).unwrap(),
        20.283333,
        epsilon = 5e-7
    );
    assert_abs_diff_eq!(settled.yield_from_clean_price(16.25).unwrap(), 372.017256, epsilon = 5e-7);
}

#[test]
fn a_negative_yield() {
    let settled =
        Bond::fixed_rate(100.0, 0.01, years(2.0, Frequency::Annual)).unwrap().settle(0.0).unwrap();
    assert_abs_diff_eq!(
        settled.yield_from_clean_price(103.0).unwrap(),
        -0.0048900635,
        epsilon = 5e-11
    );
}

#[test]
fn the_30_360_family_differs_at_the_end_of_february() {
    let spans = [(date(2007, 2, 28), date(2007, 3, 31)), (date(2008, 2, 29), date(2008, 8, 31))];
    for (day_count, days) in [
        (DayCount::Thirty360Us, [30, 180]),
        (DayCount::Thirty360BondBasis, [33, 182]),
        (DayCount::Thirty360E, [32, 181]),
    ] {
        assert_eq!(spans.map(|(start, end)| day_count.days(start, end)), days);
    }
    // Section 4.16(h) of the 2006 ISDA definitions: a maturity in February keeps its day.
    let last =
        Schedule::single(date(2008, 8, 31), date(2009, 2, 28), DayCount::Thirty360EIsda).unwrap();
    assert_eq!(last.year_fraction(date(2008, 8, 31), date(2009, 2, 28)).unwrap(), 178.0 / 360.0);
}

#[test]
fn settling_on_the_31st() {
    let settled =
        semiannual(0.015, date(2015, 8, 13), date(2018, 8, 13)).settle(date(2017, 7, 31)).unwrap();
    let rate = settled.yield_from_clean_price(100.0).unwrap();
    assert_abs_diff_eq!(settled.accrued_interest(), 0.70, epsilon = 1e-12);
    assert_abs_diff_eq!(rate, 0.015, epsilon = 5e-6);
    assert_abs_diff_eq!(settled.yield_risk(rate).unwrap().macaulay_duration, 1.022, epsilon = 5e-4);
}

#[test]
fn a_short_first_coupon_under_the_month_end_rule() {
    let builder = Schedule::builder(
        date(2017, 1, 17),
        date(2027, 2, 28),
        Frequency::Semiannual,
        DayCount::ActActIcma,
    )
    .month_end();
    for builder in [builder.clone(), builder.stub(Stub::ShortLast).first_coupon(date(2017, 2, 28))]
    {
        let bond = Bond::fixed_rate(100.0, 0.05, builder.build().unwrap()).unwrap();
        assert_abs_diff_eq!(
            bond.settle(date(2017, 1, 17)).unwrap().cash_flows()[0].amount,
            0.58011050,
            epsilon = 5e-9
        );
    }
}

#[test]
fn swaps_from_one_month_end_share_their_dates() {
    for end in [date(2023, 11, 30), date(2024, 5, 31)] {
        let builder =
            Schedule::builder(date(2023, 5, 31), end, Frequency::Quarterly, DayCount::Act360)
                .month_end();
        assert_eq!(
            builder
                .adjust_dates(Calendar::target(), BusinessDayRule::ModifiedFollowing)
                .build()
                .unwrap()
                .payment_dates()[0],
            date(2023, 8, 31)
        );
    }
}

#[test]
fn long_stubs_and_adjusted_payments() {
    let builder = Schedule::builder(
        date(2024, 1, 10),
        date(2026, 3, 15),
        Frequency::Annual,
        DayCount::Act365F,
    );
    let inner = |stub| builder.clone().stub(stub).build().unwrap().accrual_dates()[1..].to_vec();
    assert_eq!(inner(Stub::LongFirst), [date(2025, 3, 15), date(2026, 3, 15)]);
    assert_eq!(inner(Stub::LongLast), [date(2025, 1, 10), date(2026, 3, 15)]);
    let gulf = Calendar::weekends().with_weekend(&[Weekday::Friday, Weekday::Saturday]).unwrap();
    let paid = builder.clone().adjust_payments(gulf, BusinessDayRule::Following).build().unwrap();
    assert_eq!(
        (paid.accrual_dates()[1], paid.payment_dates()[0]),
        (date(2024, 3, 15), date(2024, 3, 17))
    );
    assert!(builder.first_coupon(date(2024, 4, 1)).build().is_err());
}

/// Table 2 of Schmidhammer, Hille and Wiedemann.
#[test]
fn ladders_pay_as_in_the_paper() {
    for expected in
        [&[25., 24., 23., 22., 21.][..], &[15., 14.5, 14., 13.5, 13., 12.5, 12., 11.5, 11., 10.5]]
    {
        let ladder = Ladder::new(&vec![0.05; expected.len()]).unwrap();
        assert_abs_diff_eq!(
            &ladder.cash_flows().iter().map(|flow| 100.0 * flow.amount).collect::<Vec<_>>()[..],
            expected,
            epsilon = 1e-12
        );
        let flat = Rate::new(0.05, Annual).unwrap();
        assert_abs_diff_eq!(
            ladder.market_value_return(&flat, &flat).unwrap(),
            ladder.earnings_return(),
            epsilon = 1e-15
        );
    }
}

#[test]
fn bad_terms_are_errors() {
    let curve = Rate::new(0.03, Annual).unwrap();
    let bond = semiannual(0.02, date(2020, 1, 1), date(2022, 1, 1));
    assert!(
        bond.settle(date(2022, 1, 1)).is_err()
            && bond.settle(date(2021, 1, 1)).unwrap().yield_from_clean_price(-5.0).is_err()
    );
    assert!(
        Bond::fixed_rate(100.0, 4.5, years(2.0, Frequency::Annual))
            .unwrap_err()
            .to_string()
            .contains("percent")
    );
    assert!(
        Schedule::new(date(1, 1, 1), date(9999, 1, 1), Frequency::Monthly, DayCount::Act360)
            .unwrap_err()
            .to_string()
            .contains("12000")
    );
    assert!(DayCount::ActActIcma.year_fraction(date(2020, 1, 1), date(2021, 1, 1)).is_err());
    assert!(
        [CashFlow::new(-1.0, 1.0)].present_value(&curve).is_err()
            && [CashFlow::new(1.0, f64::NAN)].present_value(&curve).is_err()
    );
    let swap = Swap::pay_fixed(
        1.0,
        0.03,
        years(5.0, Frequency::Annual),
        years(5.0, Frequency::Semiannual),
    )
    .unwrap();
    assert_eq!(
        swap.value(&Market::new(0.7, &curve)).unwrap_err().to_string(),
        "the floating period that began at 0.5 needs its fixing"
    );
    assert!(
        swap.value(&Market::new(0.0, &curve))
            .unwrap()
            .duration(&curve)
            .unwrap_err()
            .to_string()
            .contains("DV01")
    );
    let json = serde_json::to_string(&bond).unwrap();
    assert_eq!(serde_json::from_str::<Bond>(&json).unwrap(), bond);
    assert!(
        [("0.02", "2.0"), ("2022-01-01", "2019-01-01"), ("100.0", "-1")]
            .iter()
            .all(|(old, new)| serde_json::from_str::<Bond>(&json.replace(old, new)).is_err())
    );
}

fn any_curve() -> impl Strategy<Value = NelsonSiegel> {
    (-0.01..0.07, -0.03..0.03, -0.04..0.04)
        .prop_map(|betas| NelsonSiegel::new(betas.into(), 2.0, Continuous).unwrap())
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn par_instruments_are_worth_par(curve in any_curve(), maturity in 0.1..40.0) {
        let rate = curve.par_rate(maturity, Frequency::Semiannual).unwrap();
        let (fixed, floating, market) = (years(maturity, Frequency::Semiannual), years(maturity, Frequency::Quarterly), Market::new(0.0, &curve));
        prop_assert!((Bond::fixed_rate(1.0, rate, fixed).unwrap().present_value(&curve).unwrap() - 1.0).abs() < 1e-13);
        prop_assert!((FloatingRateNote::new(1.0, 0.0, floating).unwrap().value(&market).unwrap().clean_price - 100.0).abs() < 1e-10);
        prop_assert!((Swap::pay_fixed(1.0, 0.0, fixed, floating).unwrap().value(&market).unwrap().par_rate - rate).abs() < 1e-13);
        let simple = curve.zero_rate(maturity / 10.0, curves::Compounding::Simple).unwrap();
        prop_assert!((TermDeposit::new(1.0, simple, YearSchedule::single(maturity / 10.0).unwrap()).unwrap().present_value(&curve).unwrap() - 1.0).abs() < 1e-13);
    }

    #[test]
    fn a_loan_is_worth_its_principal_at_its_own_rate(rate in -0.02..0.15, prepayment in 0.0..0.5, term in 1..30_u8) {
        let loan = Loan::new(100.0, rate, years(term.into(), Frequency::Monthly)).unwrap().with_prepayment(prepayment).unwrap();
        let repaid: f64 = loan.amortisation().iter().map(|instalment| instalment.principal + instalment.prepayment).sum();
        prop_assert!((repaid - 100.0).abs() < 1e-10);
        prop_assert!((loan.present_value(&Rate::new(rate, Frequency::Monthly.into()).unwrap()).unwrap() - 100.0).abs() < 1e-10);
    }

    #[test]
    fn sensitivities_are_the_slopes_of_the_value(curve in any_curve(), maturity in 1.0..30.0, key in 0..3_usize) {
        let keys = KeyRates::new(&[2.0, 5.0, 10.0]).unwrap();
        let swap = Swap::receive_fixed(1.0, 0.03, years(maturity, Frequency::Annual), years(maturity, Frequency::Quarterly)).unwrap();
        let projection = curve.shifted(ParallelShift(0.004), Continuous);
        let revalued = |size: f64| {
            let (discount, projection) = (curve.shifted(keys.shift(key, size).unwrap(), Continuous), projection.shifted(keys.shift(key, size).unwrap(), Continuous));
            swap.value(&Market::new(0.0, &discount).projection(&projection)).unwrap().present_value
        };
        let valued = swap.value(&Market::new(0.0, &curve).projection(&projection)).unwrap();
        let risk = valued.key_rate_risk(&curve, &keys).unwrap();
        prop_assert!((risk.dv01s[key] - 50.0 * (revalued(-1e-6) - revalued(1e-6))).abs() < 1e-11);
        prop_assert!((risk.dv01s.iter().sum::<f64>() - valued.dv01).abs() < 1e-15);
        prop_assert!((valued.value_change(&curve, &keys.shift(key, 0.02).unwrap(), Continuous).unwrap() - (revalued(0.02) - revalued(0.0))).abs() < 1e-12);
    }
}

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_alm::curves::{Compounding, Date, Frequency, Month, Rate, Shift, date};
use tenorline_alm::eve::*;
use tenorline_alm::instruments::{
    CashFlow, CashFlows, DayCount, FloatingRateNote, Market, NoteValuation, Schedule, Swap,
    YearSchedule,
};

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

fn flat(rate: f64) -> Rate {
    Rate::new(rate, Compounding::Continuous).unwrap()
}

fn euro_test() -> EveTest {
    EveTest::new(ShockSizes::basel("EUR", Edition::Of2024).unwrap())
}

fn on_day(today: Date, day: Date, amount: f64) -> CashFlow {
    CashFlow::new(f64::from(DayCount::Act365F.days(today, day)) / 365.0, amount)
}

fn slot_on(today: Date, day: Date) -> usize {
    let gap = repricing_gap_on(&on_day(today, day, 1.0), today).unwrap();
    gap.iter().position(|bucket| bucket.net == 1.0).unwrap()
}

/// The ends of Basel's buckets after the overnight one, in months.
const ENDS: [i32; 17] = [1, 3, 6, 9, 12, 18, 24, 36, 48, 60, 72, 84, 96, 108, 120, 180, 240];

/// By hand: 100 at 9.5 years and -60 at two months, from 2.5% to 4.75%.
#[test]
fn leap_days_do_not_push_a_payment_into_the_next_bucket() {
    let today = date(2024, 12, 31);
    let book = [on_day(today, date(2034, 12, 31), 100.0), on_day(today, date(2025, 3, 31), -60.0)];
    let result = euro_test().at_midpoints().dated(today).run(&book, &flat(0.025), 110.0).unwrap();
    let change = |time: f64| (-0.0475 * time).exp() - (-0.025 * time).exp();
    let expected = 100.0 * change(9.5) - 60.0 * change(0.1667);
    assert_abs_diff_eq!(result.worst.change, expected, epsilon = 1e-12);
    assert_abs_diff_eq!(expected, -14.95, epsilon = 0.005);
    assert!(!result.outlier);
    let exact = euro_test().dated(today).run(&book, &flat(0.025), 110.0).unwrap();
    assert_eq!((exact.gap[15].name, exact.gap[15].net), ("9-10Y", 100.0));
}

#[test]
fn every_bucket_ends_on_its_calendar_day() {
    let mut today = date(2023, 1, 1);
    while today.year() < 2025 {
        assert_eq!(slot_on(today, today.tomorrow().unwrap()), 0);
        assert_eq!(slot_on(today, today.tomorrow().unwrap().tomorrow().unwrap()), 1);
        for (bucket, months) in (1..).zip(ENDS) {
            let last = Month::of(today).plus(months).last_day();
            let is_month_end = today.day() == today.days_in_month();
            let day = if is_month_end { last.day() } else { today.day().min(last.day()) };
            let end = date(last.year(), last.month(), day);
            assert_eq!(slot_on(today, end), bucket, "{today} to {end}");
            assert_eq!(slot_on(today, end.tomorrow().unwrap()), bucket + 1, "{today} to {end}");
        }
        today = today.tomorrow().unwrap();
    }
}

#[test]
fn the_curve_is_read_at_the_payments_or_at_their_midpoints() {
    let book = [CashFlow::new(30.0, 1.0), CashFlow::new(0.9, -1.0), CashFlow::new(40.0, 0.0)];
    assert_eq!(euro_test().maturities(&book), Some(0.9..=30.0));
    assert_eq!(euro_test().at_midpoints().maturities(&book), Some(0.875..=25.0));
    assert_eq!(euro_test().maturities(&book[2]), None);
}

/// Five years, quarterly, on a flat 2% with the first period fixed at 2%.
fn floating_loan(spread: f64) -> NoteValuation {
    let quarters = YearSchedule::new(5.0, Frequency::Quarterly).unwrap();
    let loan = FloatingRateNote::new(100.0, spread, quarters).unwrap();
    loan.value(&Market::new(0.0, &flat(0.02)).fixings(&[(0.0, 0.02)])).unwrap()
}

fn gross(gap: &[GapBucket]) -> [f64; 2] {
    [gap.iter().map(|bucket| bucket.inflows).sum(), gap.iter().map(|bucket| bucket.outflows).sum()]
}

/// The principal and the running coupon at the next reset, and then 19 spreads of 0.5.
#[test]
fn a_floating_loan_reprices_once_and_then_pays_its_spread() {
    let gap = repricing_gap(&floating_loan(0.02)).unwrap();
    assert_abs_diff_eq!(gap[2].inflows, 101.0, epsilon = 1e-10);
    assert_abs_diff_eq!(gap[10].inflows, 2.0, epsilon = 1e-10);
    assert_abs_diff_eq!(&gross(&gap)[..], &[110.5, 0.0][..], epsilon = 1e-10);
}

#[test]
fn a_floating_loan_without_a_spread_leaves_later_buckets_empty() {
    let gap = repricing_gap(&floating_loan(0.0)).unwrap();
    assert!(gap[3..].iter().all(|bucket| bucket.inflows == 0.0 && bucket.outflows == 0.0));
}

#[test]
fn other_positions_stay_gross_beside_floating_ones() {
    let deposits = vec![CashFlow::new(0.25, -100.0), CashFlow::new(5.0, -100.0)];
    let (loan, borrowing) = (floating_loan(0.02).cash_flows(), floating_loan(0.02).scaled(-1.0));
    let gap = repricing_gap(&[loan, deposits, borrowing].concat()).unwrap();
    assert_abs_diff_eq!(&gross(&gap)[..], &[110.5, -310.5][..], epsilon = 1e-10);
}

/// A receiver swap is a fixed bond, less the notional and the running coupon at the next reset.
#[test]
fn a_swap_shows_its_notional_once_on_each_side() {
    let schedule = |frequency| YearSchedule::new(5.0, frequency).unwrap();
    let (years, quarters) = (schedule(Frequency::Annual), schedule(Frequency::Quarterly));
    let swap = Swap::receive_fixed(100.0, 0.03, years, quarters).unwrap();
    let valued = swap.value(&Market::new(0.0, &flat(0.02)).fixings(&[(0.0, 0.02)])).unwrap();
    let gap = repricing_gap(&valued).unwrap();
    assert_abs_diff_eq!(&gross(&gap)[..], &[115.0, -100.5][..], epsilon = 1e-10);
}

#[test]
fn a_dated_floating_loan_on_two_curves_is_netted_too() {
    let today = date(2024, 12, 31);
    let quarters =
        Schedule::new(today, date(2029, 12, 31), Frequency::Quarterly, DayCount::Act360).unwrap();
    let (discount, projection) = (flat(0.02), flat(0.025));
    let loan = FloatingRateNote::new(100.0, 0.01, quarters).unwrap();
    let valued = loan.value(&Market::new(today, &discount).projection(&projection)).unwrap();
    let total: f64 = valued.cash_flows().iter().map(|flow| flow.amount).sum();
    let gap = repricing_gap_on(&valued, today).unwrap();
    assert_abs_diff_eq!(&gross(&gap)[..], &[total, 0.0][..], epsilon = 1e-10);
}

fn books() -> impl Strategy<Value = Vec<CashFlow>> {
    let flow = (0.0..40.0, -100.0..100.0).prop_map(|(time, amount)| CashFlow::new(time, amount));
    prop::collection::vec(flow, 1..30)
}

/// Every amount of a result, divided by `unit`.
fn amounts(result: &EveResult, unit: f64) -> Vec<f64> {
    let changes = result.scenarios.iter().map(|scenario| scenario.change);
    let gap = result.gap.iter().flat_map(|bucket| [bucket.inflows, bucket.outflows]);
    changes.chain(gap).chain([result.value]).map(|amount| amount / unit).collect()
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn the_scale_of_amounts_does_not_matter(book in books(), power in -12..=12, midpoints: bool) {
        let test = if midpoints { euro_test().at_midpoints() } else { euro_test() };
        let (book, unit) = ([book, floating_loan(0.01).cash_flows()].concat(), 10_f64.powi(power));
        let plain = test.run(&book, &flat(0.02), 50.0).unwrap();
        let scaled = test.run(&book.scaled(unit), &flat(0.02), 50.0 * unit).unwrap();
        assert_abs_diff_eq!(&amounts(&scaled, unit)[..], &amounts(&plain, 1.0)[..], epsilon = 1e-9);
        prop_assert_eq!(scaled.outlier, plain.outlier);
    }

    #[test]
    fn the_order_of_flows_does_not_matter(
        (book, shuffled) in books()
            .prop_map(|book| [book, floating_loan(0.01).cash_flows()].concat())
            .prop_flat_map(|book| (Just(book.clone()), Just(book).prop_shuffle())),
    ) {
        let [a, b] = [book, shuffled].map(|book| euro_test().run(&book, &flat(0.02), 50.0).unwrap());
        assert_abs_diff_eq!(&amounts(&a, 1.0)[..], &amounts(&b, 1.0)[..], epsilon = 1e-10);
    }

    #[test]
    fn dates_change_nothing_away_from_the_edges(book in books(), month in 0..48, day in 1..=28_i8) {
        let month = Month::new(2021, 1).unwrap().plus(month);
        let is_clear = |time: f64| ENDS.iter().all(|&end| (time - f64::from(end) / 12.0).abs() > 0.025);
        let book: Vec<CashFlow> = (book.iter())
            .map(|flow| CashFlow::new((365.0 * flow.time).round() / 365.0, flow.amount))
            .filter(|flow| is_clear(flow.time))
            .collect();
        let (test, today) = (euro_test().at_midpoints(), date(month.year(), month.month(), day));
        prop_assert_eq!(test.dated(today).run(&book, &flat(0.02), 50.0), test.run(&book, &flat(0.02), 50.0));
    }
}

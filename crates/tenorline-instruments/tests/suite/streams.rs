use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_instruments::bank::*;
use tenorline_instruments::curves::{Compounding, Frequency, NelsonSiegel, Rate, YieldCurve, date};
use tenorline_instruments::{Bond, CashFlows, Loan, YearSchedule};

fn model(
    position: Position,
    settings: StreamSettings,
    quarters: &[(&dyn YieldCurve, f64)],
) -> StreamModel {
    let mut model = StreamModel::new(position, &settings).unwrap();
    quarters.iter().for_each(|&(curve, refinanced)| model.add_quarter(curve, refinanced).unwrap());
    model
}

/// An amount that matures in exactly this month.
fn due(position: Position, month: u16, amount: f64) -> Holding {
    Holding::new(position, Bucket::months(month - 1, month).unwrap(), amount).unwrap()
}

fn amounts(flows: &impl CashFlows) -> Vec<f64> {
    flows.cash_flows().iter().map(|flow| flow.amount).collect()
}

fn monthly(rate: f64) -> Rate {
    Rate::new(rate, Compounding::Monthly).unwrap()
}

/// 1% a month. A six-month loan of 600 pays 600 / 5.795476 = 103.529020 a month, and after three
/// owes 103.529020 × 2.940985 = 304.477316.
#[test]
fn the_recursion_agrees_with_a_hand_calculation() {
    let (position, flat) = (Position::Loans, monthly(0.12));
    let model = model(position, StreamSettings::new(), &[(&flat, 0.0), (&flat, 0.0)]);
    let mut growing = model.issue(0, &[due(position, 6, 600.0)]).unwrap();
    assert_abs_diff_eq!(
        &amounts(&growing)[4..7],
        &[103.529020, 103.529020, 0.0][..],
        epsilon = 1e-6
    );
    let mut shrinking = growing.clone();

    // 95.522684 is missing from the first bucket: 31.840895 is lent for each of one, two and three months.
    let report = |amount| [Holding::new(position, Bucket::months(0, 3).unwrap(), amount).unwrap()];
    growing.advance(&report(400.0)).unwrap();
    let [one, two, three] =
        [0.990099010, 1.970395059, 2.940985207].map(|annuity| 31.840895 / annuity);
    assert_abs_diff_eq!(
        &amounts(&growing)[..4],
        &[103.529020 + one + two + three, 103.529020 + two + three, 103.529020 + three, 0.0][..],
        epsilon = 1e-5
    );

    shrinking.advance(&report(304.477316 / 2.0)).unwrap();
    assert_abs_diff_eq!(
        &amounts(&shrinking)[..4],
        &[51.764510, 51.764510, 51.764510, 0.0][..],
        epsilon = 1e-6
    );
}

#[test]
fn old_loans_keep_their_rate_unless_refinanced() {
    let (position, high, low) = (Position::Mortgages, monthly(0.08), monthly(0.03));
    let loan = |principal, rate, months: f64| {
        Loan::new(principal, rate, YearSchedule::new(months / 12.0, Frequency::Monthly).unwrap())
            .unwrap()
    };
    let (old, balance) =
        (loan(100.0, 0.08, 120.0), loan(100.0, 0.08, 120.0).amortisation()[2].balance);
    for share in [0.0, 0.25] {
        let model = model(position, StreamSettings::new(), &[(&high, 0.0), (&low, share)]);
        let mut book = model.issue(0, &[due(position, 120, 100.0)]).unwrap();
        book.advance(&[due(position, 117, balance)]).unwrap();
        assert_abs_diff_eq!(
            amounts(&book)[50],
            (1.0 - share) * old.level_payment()
                + share * loan(balance, 0.03, 117.0).level_payment(),
            epsilon = 1e-10
        );
    }
}

#[test]
fn streams_pay_as_the_single_instruments_do() {
    let flat = monthly(0.06);
    let prepaying = model(Position::Mbs, StreamSettings::new().prepayment(0.1), &[(&flat, 0.0)]);
    let loan = Loan::new(100.0, 0.06, YearSchedule::new(5.0, Frequency::Monthly).unwrap())
        .unwrap()
        .with_prepayment(0.1)
        .unwrap();
    assert_abs_diff_eq!(
        &amounts(&prepaying.issue(0, &[due(Position::Mbs, 60, 100.0)]).unwrap())[..60],
        &amounts(&loan)[..],
        epsilon = 1e-10
    );

    // Seventeen months: a short coupon after five, which is still to come after one quarter and paid after two.
    let bond = Bond::fixed_rate(
        100.0,
        flat.par_rate(17.0 / 12.0, Frequency::Semiannual).unwrap(),
        YearSchedule::new(17.0 / 12.0, Frequency::Semiannual).unwrap(),
    )
    .unwrap();
    let borrowing =
        model(Position::Borrowing, StreamSettings::new(), &[(&flat as &dyn YieldCurve, 0.0); 3]);
    let mut book = borrowing.issue(0, &[due(Position::Borrowing, 17, 100.0)]).unwrap();
    for quarter in 1..3 {
        book.advance(&[due(Position::Borrowing, 17 - 3 * quarter, 100.0)]).unwrap();
        assert_abs_diff_eq!(
            book.present_value(&flat).unwrap(),
            bond.settle(f64::from(quarter) / 4.0).unwrap().present_value(&flat).unwrap(),
            epsilon = 1e-10
        );
    }
}

#[test]
fn overnight_deposits_last_a_quarter_or_their_life() {
    let (zero, deposits) =
        (monthly(0.0), [Holding::new(Position::OvernightDeposits, Bucket::ANY, 100.0).unwrap()]);
    for (settings, life) in
        [(StreamSettings::new(), 0.25), (StreamSettings::new().deposit_life(2.5), 2.5)]
    {
        let model = model(Position::OvernightDeposits, settings, &[(&zero, 0.0)]);
        assert_abs_diff_eq!(
            model.issue(0, &deposits).unwrap().duration(&zero).unwrap(),
            life,
            epsilon = 1e-12
        );
    }
}

#[test]
fn the_maturity_gap_uses_the_papers_midpoints() {
    let holding = |position, bucket: tenorline_instruments::Result<Bucket>, amount| {
        Holding::new(position, bucket.unwrap(), amount).unwrap()
    };
    let holdings = vec![
        holding(Position::Loans, Bucket::over(180), 1.0),
        holding(Position::Securities, Bucket::months(12, 36), 3.0),
        holding(Position::TimeDeposits, Bucket::over(36), 1.0),
        holding(Position::OvernightDeposits, Ok(Bucket::ANY), 1.0),
    ];
    assert_eq!(
        BalanceSheet::new("a", date(2020, 3, 31), None, holdings).maturity_gap(),
        Some(26.0 / 4.0 - 5.0 / 2.0)
    );
}

#[test]
fn bad_buckets_are_errors() {
    let model = model(Position::Loans, StreamSettings::new(), &[(&monthly(0.03), 0.0)]);
    let loans = |start, end| {
        Holding::new(Position::Loans, Bucket::months(start, end).unwrap(), 1.0).unwrap()
    };
    assert!(
        model
            .issue(0, &[loans(0, 12), loans(6, 24)])
            .unwrap_err()
            .to_string()
            .contains("overlapping")
    );
    assert!(model.issue(0, &[loans(0, 360)]).unwrap_err().to_string().contains("horizon"));
    assert!(model.issue(1, &[]).is_err() && model.issue(0, &[]).unwrap().advance(&[]).is_err());
    assert!(
        Bucket::from_edges(&[12, 3]).is_err()
            && Holding::new(Position::Loans, Bucket::ANY, -1.0).is_err()
    );
}

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn the_books_match_every_report_and_no_payment_is_negative(
        quarters in prop::collection::vec(((-0.01..0.08, -0.03..0.02), 0.0..0.15, prop::array::uniform5(prop_oneof![Just(0.0), 0.0..100.0, 50.0..55.0])), 2..14),
        prepayment in prop_oneof![Just(0.0), 0.0..0.3],
    ) {
        let curves: Vec<_> = quarters.iter().map(|((level, slope), ..)| NelsonSiegel::new([*level, *slope, 0.0], 2.0, Compounding::Continuous).unwrap()).collect();
        let buckets = Bucket::from_edges(&[2, 13, 24, 30]).unwrap();
        for &position in Position::ALL {
            let terms: Vec<_> = curves.iter().zip(&quarters).map(|(curve, quarter)| (curve as &dyn YieldCurve, quarter.1)).collect();
            let model = model(position, StreamSettings::new().horizon(3).prepayment(prepayment), &terms);
            let report = |amounts: &[f64; 5]| buckets.iter().zip(amounts).map(|(&bucket, &amount)| Holding::new(position, bucket, amount).unwrap()).collect::<Vec<_>>();
            let mut book = model.issue(0, &report(&quarters[0].2)).unwrap();
            prop_assert!((book.present_value(&curves[0]).unwrap() - quarters[0].2.iter().sum::<f64>()).abs() < 1e-9, "new {position} are not worth their book value");
            for (quarter, (_, _, reported)) in quarters.iter().enumerate().skip(1) {
                book.advance(&report(reported)).unwrap();
                for (&bucket, amount) in buckets.iter().zip(reported) {
                    let expected = if position == Position::OvernightDeposits { reported.iter().sum() } else { *amount };
                    prop_assert!((book.book_value(bucket).unwrap() - expected).abs() < 1e-9, "{position} in {bucket}");
                }
                prop_assert!(amounts(&book).iter().all(|&amount| amount >= 0.0), "{position}");
                let quick = book.value(&model.valuation(quarter, |time| Ok(curves[0].discount(time)?)).unwrap()).unwrap();
                prop_assert!((quick - book.present_value(&curves[0]).unwrap()).abs() < 1e-9, "{position}");
            }
        }
    }
}

#[test]
fn the_last_payment_is_where_the_stream_ends() {
    let holdings = [
        Holding::new(Position::Loans, Bucket::months(12, 60).unwrap(), 1.0).unwrap(),
        Holding::new(Position::Securities, Bucket::over(60).unwrap(), 1.0).unwrap(),
        Holding::new(Position::OvernightDeposits, Bucket::ANY, 1.0).unwrap(),
    ];
    for settings in [StreamSettings::new(), StreamSettings::new().horizon(12).deposit_life(3.0)] {
        for holding in holdings {
            let model = model(holding.position(), settings, &[(&monthly(0.03), 0.0)]);
            let flows = model.issue(0, &[holding]).unwrap().cash_flows();
            let last = flows.iter().rfind(|flow| flow.amount > 0.0).unwrap();
            assert_eq!(settings.last_payment(&holding), last.time);
        }
    }
}

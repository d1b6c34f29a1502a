//! Net interest income on a constant balance sheet, beside sums by hand.

use tenorline_alm::book::Statement;

use super::*;

fn by_month(statement: &Statement, case: usize) -> &[f64] {
    &statement.income[case].by_month
}

/// The par rate on the rising curve from month `start`, for payments in the given months after it.
fn par(start: u32, payments: &[u32]) -> f64 {
    let discount = |month: u32| Rising.discount(f64::from(start + month) / 12.0).unwrap();
    let (mut annuity, mut last) = (0.0, 0);
    for &month in payments {
        annuity += f64::from(month - last) / 12.0 * discount(month);
        last = month;
    }
    (discount(0) - discount(last)) / annuity
}

#[test]
fn new_business_has_the_forward_par_rate_and_is_itself_renewed() {
    let loan = Contract::loan("EUR", 1200.0, in_months(2)).at(0.05).paying(Quarterly, Bullet);
    let test = basel(Rising).horizon(18);
    let statement = test.explain(&loan.renewed(Tenor::months(7), 0.01)).unwrap();
    let renewed = |start| vec![100.0 * (par(start, &[1, 4, 7]) + 0.01); 7];
    let expected = [vec![5.0; 2], renewed(2), renewed(9), renewed(16)].concat();
    assert_close(by_month(&statement, 0), &expected[..18], 1e-11);
}

#[test]
fn what_is_repaid_within_a_month_earns_anew_for_the_rest_of_it() {
    let loan =
        Contract::loan("EUR", 1200.0, date(2025, 2, 25)).at(0.05).renewed(Tenor::years(1), 0.01);
    let statement = basel(flat(0.0)).explain(&loan).unwrap();
    assert_close(&by_month(&statement, 0)[..3], &[5.0, 5.0 / 3.0 + 2.0 / 3.0, 1.0], 1e-12);
}

#[test]
fn from_a_months_end_every_month_of_thirty_360_earns_a_twelfth() {
    let loan = Contract::loan("EUR", 1200.0, date(2026, 12, 31)).at(0.05).paying(Monthly, Linear);
    let curve = DatedCurve::new(date(2024, 12, 31), *flat(0.0).curve());
    let statement = BookTest::new(Rules::Basel, "EUR", curve, 1.0).explain(&loan).unwrap();
    assert_close(by_month(&statement, 0), &[5.0; 12], 1e-12);
}

#[test]
fn interest_accrues_by_the_contracts_day_count() {
    let bond = Contract::bond("EUR", 3600.0, in_months(50)).at(0.1).paying(Annual, Bullet);
    let statement = basel(Rising).explain(&bond.with_day_count(DayCount::Act360)).unwrap();
    let days = [31.0, 28.0, 31.0, 30.0, 31.0, 30.0, 31.0, 31.0, 30.0, 31.0, 30.0, 31.0];
    assert_close(by_month(&statement, 0), &days, 1e-11);
}

#[test]
fn without_new_terms_a_contract_is_renewed_like_for_like_with_a_warning() {
    let loan = Contract::loan("EUR", 1200.0, in_months(3)).at(0.05).paying(Annual, Bullet);
    let from = |payments: &[u32]| 100.0 * (0.05 + par(3, payments) - par(0, payments));
    let statement = basel(Rising).explain(&loan).unwrap();
    assert_close(&by_month(&statement, 0)[2..4], &[5.0, from(&[3])], 1e-11);
    let statement = basel(Rising).explain(&loan.clone().starting(date(2023, 4, 15))).unwrap();
    assert_close(&by_month(&statement, 0)[11..], &[from(&[12, 24])], 1e-11);

    let bond = Contract::bond("EUR", 1.0, in_months(13)).at(0.05).paying(Annual, Bullet);
    let result = basel(Rising).run([bond, loan.named("7", "")]).unwrap();
    assert_eq!(doubts(&result), [(Doubt::NoNewTerm, 1), (Doubt::NoNewMargin, 1)]);
    assert!(
        result.warnings[0].to_string().starts_with("for 1 contract (id 7), new_term is missing")
    );
}

#[test]
fn a_fixed_period_ends_in_a_new_rate_or_in_the_index() {
    let loan = Contract::loan("EUR", 1200.0, in_months(120))
        .at(0.05)
        .paying(Quarterly, Bullet)
        .fixed_until(in_months(6));
    let repriced = basel(Rising).explain(&loan.clone().renewed(Tenor::years(1), 0.01)).unwrap();
    assert_close(
        &by_month(&repriced, 0)[5..7],
        &[5.0, 100.0 * (par(6, &[3, 6, 9, 12]) + 0.01)],
        1e-11,
    );

    let floating = basel(flat(0.02)).explain(&loan.floating(Quarterly, 0.01)).unwrap();
    let index = 4.0 * (0.02_f64 * 92.0 / 365.0).exp_m1();
    assert_close(&by_month(&floating, 0)[5..7], &[5.0, 100.0 * (index + 0.01)], 1e-11);
}

#[test]
fn a_floating_loan_is_renewed_at_its_spread_and_with_its_floor() {
    let loan = Contract::loan("EUR", 1200.0, in_months(3))
        .floating(Quarterly, 0.01)
        .with_fixing(0.02)
        .with_floor(0.0);
    let statement = basel(Rising).explain(&loan).unwrap();
    let renewed = |start| vec![100.0 * (par(start, &[3]) + 0.01); 3];
    assert_close(
        by_month(&statement, 0),
        &[vec![3.0; 3], renewed(3), renewed(6), renewed(9)].concat(),
        1e-11,
    );
    assert_close(&by_month(&statement, 2)[3..6], &[1.0; 3], 1e-12);
}

#[test]
fn a_swap_is_renewed_at_par() {
    let swap = Contract::swap("EUR", 1200.0, in_months(6)).at(0.05).paying(Annual, Bullet);
    let swap = swap.floating(Semiannual, 0.01).with_fixing(0.02).renewed(Tenor::years(2), 0.0);
    let statement = basel(Rising).explain(&swap).unwrap();
    assert_close(
        &by_month(&statement, 0)[5..7],
        &[2.0, 100.0 * (par(6, &[12, 24]) - par(6, &[6]))],
        1e-11,
    );
}

#[test]
fn cash_and_sight_deposits_follow_the_one_month_rate_from_today() {
    let rise = par(11, &[1]) - par(0, &[1]);
    let last = |contract: Contract| by_month(&basel(Rising).explain(&contract).unwrap(), 0)[11];
    let cash = || Contract::cash("EUR", 1200.0);
    let mut notes = cash().at(0.0);
    notes.assumptions.pass_through = Some(0.0);
    let deposit =
        Contract::sight_deposit("EUR", 1200.0).at(0.004).with_core(0.9, 0.4, Tenor::years(3));
    assert_close(
        &[last(cash()), last(cash().at(0.004)), last(notes), last(deposit)],
        &[100.0 * par(11, &[1]), 0.4 + 100.0 * rise, 0.0, -0.4 - 40.0 * rise],
        1e-11,
    );
}

#[test]
fn the_five_percent_test_is_on_the_first_year_whatever_the_horizon() {
    let yearly = 1200.0 * ((0.02_f64 / 12.0).exp() - (-0.0025_f64 / 12.0).exp());
    for (months, tier1, outlier) in
        [(36, 50.0, false), (3, 40.0, true), (12, 45.0, true), (12, 45.1, false)]
    {
        let test = BookTest::new(Rules::Basel, "EUR", flat(0.02), tier1).horizon(months);
        let result = test.run([Contract::cash("EUR", 100.0)]).unwrap();
        assert_close(
            &[result.nii.worst, result.nii_first_year.worst],
            &[-yearly * months as f64 / 12.0, -yearly],
            1e-11,
        );
        assert_eq!((result.nii.outlier, result.months.len()), (outlier, months));
        assert_eq!(result.months.last(), Some(&in_months(months as u16)));
    }
}

#[test]
fn on_a_path_each_rate_is_that_of_the_curve_of_its_day() {
    let later = |months, rate| DatedCurve::new(in_months(months), *flat(rate).curve());
    let path = OwnScenario::new("hikes").path_in("EUR", [later(8, 0.05), later(4, 0.03)]);
    let test = basel(flat(0.01)).scenario(path);
    let simple = |rate: f64, years: f64| 100.0 * (rate * years).exp_m1() / years;

    let cash = test.explain(&Contract::cash("EUR", 1200.0)).unwrap();
    let expected = [0.01, 0.03, 0.05].map(|rate| vec![simple(rate, 1.0 / 12.0); 4]).concat();
    assert_close(by_month(&cash, 3), &expected, 1e-11);
    assert_eq!(cash.valuations.len(), 7);

    let floater =
        Contract::loan("EUR", 1200.0, in_months(60)).floating(Semiannual, 0.0).with_fixing(0.01);
    let second_half = 200.0 * (0.03_f64 * 184.0 / 365.0).exp_m1();
    assert_close(&by_month(&test.explain(&floater).unwrap(), 3)[5..7], &[1.0, second_half], 1e-11);

    let deposit =
        Contract::term_deposit("EUR", 1200.0, in_months(6)).at(0.01).renewed(Tenor::years(1), 0.0);
    assert_close(
        &by_month(&test.explain(&deposit).unwrap(), 3)[11..],
        &[-simple(0.03, 1.0)],
        1e-11,
    );
}

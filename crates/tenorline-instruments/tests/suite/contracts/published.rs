//! Against lenders' and regulators' printed instalments. The three examples are as the
//! `mortgagemath` project transcribes them.

use approx::assert_abs_diff_eq;
use tenorline_instruments::contract::{Contract, Repayment};
use tenorline_instruments::curves::{Date, Frequency, date};
use tenorline_instruments::{DatedCashFlow, DayCount};

use super::{flows, plus_months, read_data};

const HALF_A_CENT: f64 = 0.005;

fn annuity(balance: f64, today: Date, months: i32) -> Contract {
    Contract::loan("USD", balance, plus_months(today, months))
        .paying(Frequency::Monthly, Repayment::Annuity)
}

fn next_payment(contract: &Contract, today: Date) -> DatedCashFlow {
    flows(contract, today).unwrap().remove(0)
}

fn in_cents(dollars: f64) -> f64 {
    (100.0 * dollars).round()
}

#[test]
fn the_instalment_is_that_of_cfpb_form_h25b() {
    let today = date(2013, 4, 1);
    let payments = flows(&annuity(162_000.0, today, 360).at(0.03875), today).unwrap();
    assert_eq!(payments.len(), 360);
    for payment in payments {
        assert_abs_diff_eq!(payment.amount(), 761.78, epsilon = HALF_A_CENT);
    }
}

/// The guide levels the instalment on 30/360 and charges interest on Act/360. A contract has one
/// day count, so one contract gives the instalment and another each month's interest.
#[test]
fn ten_years_repay_what_section_1103_of_fannie_maes_multifamily_guide_says() {
    let (start, lent) = (date(2018, 12, 1), 25e6);
    let mut loan = annuity(lent, start, 360).at(0.055);
    let instalment = next_payment(&loan, start).amount();

    loan = loan.with_day_count(DayCount::Act360);
    for month in 0..120 {
        loan.balance -= instalment - next_payment(&loan, plus_months(start, month)).interest;
    }
    assert_abs_diff_eq!(lent - loan.balance, 4_114_494.17, epsilon = HALF_A_CENT);
}

/// A contract rounds nothing, so it is valued anew each month with the balance that is left in cents.
#[test]
fn yearly_resets_give_the_instalments_of_regulation_z_sample_h14() {
    let (mut today, margin) = (date(1982, 7, 1), 0.03);
    let mut loan = annuity(10_000.0, today, 360).floating(Frequency::Annual, margin);
    let mut instalments = Vec::new();
    for rate in [0.1741, 0.1541, 0.1517] {
        loan = loan.with_fixing(rate - margin);
        let instalment = in_cents(next_payment(&loan, today).amount());
        instalments.push(instalment);
        for _ in 0..12 {
            let payment = next_payment(&loan, today);
            let repaid = instalment - in_cents(payment.interest);
            loan.balance = (in_cents(loan.balance) - repaid) / 100.0;
            today = payment.date;
        }
    }
    assert_eq!(instalments, [14_590.0, 12_981.0, 12_791.0]);
    assert_eq!(loan.balance, 9_945.51);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn instalments_rounded_up_are_lending_clubs_but_for_three_that_misfit_their_rate() {
    let (text, today) = (read_data("loans/lending-club-2018q1.csv"), date(2018, 3, 1));
    assert!(text.starts_with("loan_amount,term,interest_rate,installment,"));
    let (mut agreeing, mut other_rows) = (0, Vec::new());
    for (row, line) in text.lines().enumerate().skip(1) {
        let numbers: Vec<f64> = line.split(',').take(4).map(|cell| cell.parse().unwrap()).collect();
        let [amount, months, percent, instalment] = numbers[..] else { panic!("{line}") };
        let loan = annuity(amount, today, months as i32).at(percent / 100.0);
        let payments = flows(&loan, today).unwrap();
        assert_eq!(payments.len(), months as usize);
        if payments.iter().all(|own| (100.0 * own.amount()).ceil() == in_cents(instalment)) {
            agreeing += 1;
        } else {
            other_rows.push(row);
        }
    }
    assert_eq!(agreeing, 9_997);
    assert_eq!(other_rows, [1548, 1968, 9687]);
}

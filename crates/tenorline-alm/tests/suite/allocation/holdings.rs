//! Hedges that start from the user's own contracts. The day is 2024-12-31.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_alm::allocation::*;
use tenorline_alm::curves::{Frequency, date};
use tenorline_alm::instruments::contract::{Contract, Repayment, Side};
use tenorline_alm::portfolio::{MaxSharpe, MeanVariance, MinConcentration, MinSurplusVariance};
use tenorline_alm::term_structure::RandomWalkModel;

use super::hedges::{flat_outlook, hedge, owing, sample_outlook};

fn outlook() -> Outlook {
    flat_outlook(&[0.5, 2.0, 5.0, 10.0, 30.0], 20_000)
}

fn bond(id: &str, face: f64, coupon: f64, year: i16) -> Contract {
    let bond = Contract::bond("EUR", face, date(year, 12, 31)).named(id, "");
    bond.at(coupon).paying(Frequency::Annual, Repayment::Bullet)
}

fn years_to(year: i16) -> f64 {
    date(year, 12, 31).duration_since(date(2024, 12, 31)).as_hours() as f64 / 24.0 / 365.0
}

/// The `(time, amount)` payments of such a bond.
fn payments(face: f64, coupon: f64, last: i16) -> Vec<(f64, f64)> {
    (2025..=last).map(|year| (years_to(year), face * (coupon + f64::from(year == last)))).collect()
}

fn value(payments: &[(f64, f64)]) -> f64 {
    payments.iter().map(|(time, amount)| amount * (-0.03 * time).exp()).sum()
}

#[test]
fn own_coupon_bonds_replicate_a_liability_made_of_them() {
    let owed = [payments(40.0, 0.02, 2029), payments(70.0, 0.04, 2044)].concat();
    let short = value(&owed) / value(&payments(1.0, 0.01, 2026));
    let holdings =
        [bond("A", short, 0.01, 2026), bond("B", 0.0, 0.02, 2029), bond("C", 0.0, 0.04, 2044)];
    let (allocation, hedge) =
        hedge(&outlook(), &MinSurplusVariance, &owing(&owed).holdings(holdings));

    assert_eq!(
        allocation.weights.iter().map(|(name, _)| name).collect::<Vec<_>>(),
        ["A", "B", "C"]
    );
    let faces: Vec<f64> = hedge.trades.iter().map(|trade| trade.face).collect();
    assert_abs_diff_eq!(&faces[..], &[-short, 40.0, 70.0][..], epsilon = 1e-5);
    assert_abs_diff_eq!(hedge.trades[0].before, value(&owed), epsilon = 1e-10);
    assert_abs_diff_eq!(hedge.trades[2].after, value(&payments(70.0, 0.04, 2044)), epsilon = 1e-5);
    assert!(hedge.surplus_volatility < 1e-8 && hedge.surplus.abs() < 1e-10);
}

/// Most mixes of so many bonds differ by no more than rounding.
#[test]
fn sixty_like_bonds_with_swaps_and_costs_reach_the_replicating_risk() {
    let terms = |number: i16| (0.005 * f64::from(number % 9), 2026 + number / 2);
    let bonds =
        (0..60).map(|number| bond(&number.to_string(), 10.0, terms(number).0, terms(number).1));
    let owed: Vec<(f64, f64)> =
        (20..50).flat_map(|number| payments(10.0, terms(number).0, terms(number).1)).collect();
    let mandate = owing(&owed).holdings(bonds.chain([Contract::cash("EUR", 0.0)]));
    let outlook = sample_outlook(&RandomWalkModel);
    let (_, free) = hedge(&outlook, &MinSurplusVariance, &mandate);
    assert!(free.surplus_volatility < 1e-7, "{}", free.surplus_volatility);

    // Selling the other thirty replicates, so the best hedge can cost no more than that in all.
    let mandate = mandate.transaction_cost(0.001);
    let (_, charged) = hedge(&outlook, &MinSurplusVariance, &mandate);
    // A deviation is resolved to a millionth of the largest, which is under 10% here.
    let resolution = 1e-7 * charged.invested;
    assert!(
        charged.after.volatility + charged.trading_cost <= 0.001 * charged.surplus + resolution
    );
    assert_eq!(hedge(&outlook, &MeanVariance::new(5.0), &mandate).1.is_matched, Some(true));
}

#[test]
fn costs_are_charged_on_bonds_and_not_on_cash() {
    let owed = payments(100.0, 0.04, 2044);
    let holdings =
        [bond("C", 30.0, 0.04, 2044), bond("C", 10.0, 0.04, 2044), Contract::cash("EUR", 90.0)];
    let mandate = owing(&owed).holdings(holdings).without_swaps();
    let (_, cheap) =
        hedge(&outlook(), &MinSurplusVariance, &mandate.clone().transaction_cost(0.001));
    let bought = 0.6 * value(&owed);
    assert_eq!(
        cheap.trades.iter().map(|trade| trade.kind).collect::<Vec<_>>(),
        [TradeKind::Bond, TradeKind::Cash]
    );
    assert_abs_diff_eq!(cheap.trades[0].face, 60.0, epsilon = 1e-4);
    assert_abs_diff_eq!(cheap.trades[1].after, 90.0 - bought, epsilon = 1e-4);
    assert_abs_diff_eq!(cheap.trading_cost, 0.001 * bought, epsilon = 1e-7);

    // The bond's value moves by under 3% in a month, so a cost of 4% outweighs it.
    let (_, dear) = hedge(&outlook(), &MinSurplusVariance, &mandate.transaction_cost(0.04));
    assert_eq!((dear.trades.len(), dear.trading_cost), (0, 0.0));
    assert_eq!(dear.before, dear.after);
}

#[test]
fn zero_coupon_bonds_join_if_asked_or_needed() {
    let names =
        |mandate: Mandate| hedge(&outlook(), &MinConcentration, &mandate).0.weights.iter().count();
    assert_eq!(names(Mandate::new(5.0).holdings([Contract::cash("EUR", 9.0)])), 6);
    assert_eq!(
        names(Mandate::new(5.0).holdings([bond("A", 9.0, 0.01, 2026)]).with_zero_coupon_bonds()),
        6
    );
}

#[test]
fn a_kept_loan_counts_towards_the_hedge() {
    let loan = Contract::loan("EUR", 50.0, date(2034, 12, 31))
        .at(0.05)
        .paying(Frequency::Annual, Repayment::Bullet);
    let owed = [payments(50.0, 0.05, 2034), vec![(30.0, 100.0)]].concat();
    let (_, hedge) = hedge(
        &outlook(),
        &MinSurplusVariance,
        &owing(&owed).holdings([loan, Contract::cash("EUR", 60.0)]),
    );
    assert_eq!((hedge.trades[0].instrument.as_str(), hedge.invested), ("30Y", 60.0));
    assert_abs_diff_eq!(hedge.trades[0].face, 100.0, epsilon = 1e-4);
    assert_abs_diff_eq!(hedge.surplus, 60.0 - value(&[(30.0, 100.0)]), epsilon = 1e-10);
}

fn receiver(notional: f64) -> Contract {
    let swap = Contract::swap("EUR", notional, date(2044, 12, 31)).at(0.03);
    swap.paying(Frequency::Annual, Repayment::Bullet)
        .floating(Frequency::Annual, 0.0)
        .with_fixing(0.025)
}

/// Such a swap is its fixed bond, less the notional and the known coupon in a year.
#[test]
fn a_kept_swap_has_the_risk_of_its_two_bonds() {
    let mandate = owing(&[(30.0, 100.0)])
        .holdings([receiver(100.0), Contract::cash("EUR", 500.0)])
        .without_swaps();
    let (allocation, hedge) = hedge(&outlook(), &MinSurplusVariance, &mandate);
    let swap = [payments(100.0, 0.03, 2044), vec![(1.0, -102.5)]].concat();
    let dv01: f64 = swap.iter().map(|&(time, amount)| 1e-4 * time * value(&[(time, amount)])).sum();
    assert_relative_eq!(hedge.before.key_rate_dv01s.iter().sum::<f64>(), dv01, max_relative = 1e-8);
    assert_abs_diff_eq!(
        hedge.surplus,
        500.0 + value(&swap) - value(&[(30.0, 100.0)]),
        epsilon = 1e-9
    );

    let risen = 0.03 + 2.575829 * 0.002;
    let after: f64 =
        swap.iter().map(|(time, amount)| amount * (-risen * (time - 1.0 / 12.0)).exp()).sum();
    assert_relative_eq!(allocation.collateral, (value(&swap) - after) / 500.0, max_relative = 0.04);
}

#[test]
fn kept_swaps_use_up_the_collateral() {
    let mandate = |notional| {
        owing(&[(60.0, 900.0)]).holdings([receiver(notional), Contract::cash("EUR", 100.0)])
    };
    let (some, _) = hedge(&outlook(), &MinSurplusVariance, &mandate(30.0));
    assert_abs_diff_eq!(some.collateral, 0.05, epsilon = 1e-12);
    let (full, hedge) = hedge(&outlook(), &MinSurplusVariance, &mandate(100.0));
    assert_eq!(full.notionals.values(), [0.0]);
    assert!(
        hedge
            .warnings
            .iter()
            .any(|warning| warning.to_string().contains("above the limit of 5.0%"))
    );
}

#[test]
fn cash_has_no_excess_return_and_leaves_the_sharpe_ratio_as_it_is() {
    let (outlook, long) = (sample_outlook(&RandomWalkModel), bond("A", 100.0, 0.02, 2030));
    let sharpe = |holdings: &[Contract]| {
        let mandate = owing(&[(9.0, 100.0)])
            .holdings(holdings.to_vec())
            .matching(Matching::Free)
            .without_swaps();
        let allocation = outlook.allocate(&MaxSharpe::new(0.0), &mandate).unwrap();
        allocation.expected_excess_return / allocation.volatility
    };
    assert_relative_eq!(
        sharpe(&[long.clone(), Contract::cash("EUR", 20.0)]),
        sharpe(&[long]),
        max_relative = 1e-9
    );
}

#[test]
fn premiums_may_be_worth_more_than_the_benefits() {
    let owed = [(0.01, -200.0), (10.0, 100.0)];
    let (_, hedge) = hedge(
        &outlook(),
        &MinSurplusVariance,
        &owing(&owed).holdings([Contract::cash("EUR", 90.0)]),
    );
    assert_relative_eq!(hedge.liability.value, value(&owed), max_relative = 1e-14);
    assert_abs_diff_eq!(hedge.trades[0].face, 100.0, epsilon = 1e-4);
    let error = outlook().allocate(&MinSurplusVariance, &owing(&owed)).unwrap_err();
    assert!(error.to_string().contains("give holdings"), "{error}");
}

#[test]
fn holdings_in_another_unit_get_a_warning() {
    let mandate = owing(&[(0.5, 1e6 * 0.015_f64.exp())]).holdings([Contract::cash("EUR", 1100.0)]);
    let (_, hedge) = hedge(&outlook(), &MinSurplusVariance, &mandate);
    assert!(hedge.warnings[0].to_string().contains("worth 1.10e-3 times the liability"));
}

#[test]
fn bad_holdings_are_named() {
    let good = || bond("A", 10.0, 0.01, 2030);
    for (holdings, words) in [
        (vec![], "the value of the bonds and the cash is 0"),
        (vec![good().on(Side::Liability)], "the value of the bonds and the cash is 0"),
        (vec![good(), Contract::cash("USD", 1.0)], "its currency is USD"),
        (
            vec![good(), bond("A", 5.0, 0.02, 2030)],
            "the holding A: its name is that of a bond with other terms",
        ),
        (vec![good(), receiver(5.0).with_floor(0.0)], "its floor is given"),
        (vec![good().with_prepayment(0.05)], "its prepayment is given"),
        (vec![bond("old", 10.0, 0.01, 2020)], "the holding old"),
    ] {
        let error = outlook()
            .allocate(&MinSurplusVariance, &Mandate::new(5.0).holdings(holdings))
            .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let both = Mandate::new(5.0).holdings([good()]).funding_ratio(1.1);
    assert!(
        outlook()
            .allocate(&MinSurplusVariance, &both)
            .unwrap_err()
            .to_string()
            .contains("left out with holdings")
    );
}

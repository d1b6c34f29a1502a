//! The sum over currencies, the floor, and scenarios of one's own.

use tenorline_alm::eve::{EveTest, ShockSizes};
use tenorline_alm::instruments::CashFlow;

use super::*;

fn zero_bond(currency: &str, amount: f64) -> Contract {
    let side = if amount > 0.0 { Side::Asset } else { Side::Liability };
    Contract::bond(currency, amount.abs(), in_months(12)).at(0.0).on(side)
}

/// The total for these changes in each currency.
fn total(rules: Rules, changes: &[(&str, f64)]) -> f64 {
    let doubling = OwnScenario::new("doubling").shift(ParallelShift(-(2.0_f64.ln())));
    let mut test = BookTest::new(rules, "EUR", flat(0.0), 100.0).scenario(doubling);
    for currency in ["DKK", "USD"] {
        test = test
            .currency(currency, flat(0.0), 0.5)
            .sizes(currency, ShockSizes::new(0.02, 0.02, 0.02).unwrap());
    }
    let bond = |&(currency, change): &(&str, f64)| {
        zero_bond(currency, if currency == "EUR" { change } else { 2.0 * change })
    };
    test.run(changes.iter().map(bond)).unwrap().eve.scenarios[6].change
}

/// Delegated Regulation (EU) 2024/856, Article 3(8), and BCBS d368, paragraph 132.
#[test]
fn gains_offset_losses_as_the_rules_allow() {
    for (loss, recognised) in [(30.0, 50.0), (60.0, 60.0), (90.0, 80.0)] {
        let totals = [
            total(Rules::Eu, &[("EUR", -loss), ("DKK", 100.0)]),
            total(Rules::Eu, &[("EUR", 100.0), ("DKK", -loss)]),
            total(Rules::Eu, &[("EUR", -loss), ("USD", 100.0)]),
            total(Rules::Basel, &[("EUR", -loss), ("DKK", 100.0)]),
        ];
        assert_close(&totals, &[recognised - loss, recognised - loss, 50.0 - loss, -loss], 1e-11);
    }
}

#[test]
fn given_cash_flows_have_the_same_value_in_both_tests() {
    for rules in [Rules::Basel, Rules::Eu] {
        let bond = Contract::bond("EUR", 100.0, in_months(120)).at(0.0);
        let book =
            BookTest::new(rules, "EUR", flat(0.001), 50.0).standardised().run([bond]).unwrap();
        let flows = [CashFlow::new(years_to(in_months(120)), 100.0)];
        let test = EveTest::under(rules, "EUR").unwrap().dated(TODAY).at_midpoints();
        let plain = test.run(&flows, &flat(0.001), 50.0).unwrap();
        let changes: Vec<_> = plain.scenarios.iter().map(|outcome| outcome.change).collect();
        assert_close(&book.currencies[0].total.eve.changes, &changes, 1e-12);
        assert_eq!((book.eve.outlier, &book.currencies[0].gap), (plain.outlier, &plain.gap));
    }
}

#[test]
fn an_own_scenario_is_taken_as_given_and_is_in_no_test() {
    let down = || OwnScenario::new("down").shift(ParallelShift(-0.05));
    let run = |scenario| {
        BookTest::new(Rules::Eu, "EUR", flat(0.0), 20.0)
            .scenario(scenario)
            .run([zero_bond("EUR", -100.0)])
            .unwrap()
            .eve
    };
    let (given, floored) = (run(down()), run(down().like(Scenario::ParallelDown)));
    let at_floor = -100.0 * 0.0147_f64.exp_m1();
    assert_close(&[given.scenarios[6].change], &[-100.0 * 0.05_f64.exp_m1()], 1e-12);
    assert_close(&[floored.scenarios[6].change, given.worst], &[at_floor; 2], 1e-12);
    assert_eq!((given.outlier, given.scenarios[6].supervisory), (false, false));
}

#[test]
fn scenarios_beyond_the_first_eight_cases_give_the_same_numbers() {
    let mut test = worked::test(Rules::Eu);
    for (number, &scenario) in Scenario::ALL.iter().cycle().take(12).enumerate() {
        let shift = Rules::Eu.sizes("EUR").unwrap().shift(scenario);
        test = test.scenario(OwnScenario::new(number.to_string()).shift(shift).like(scenario));
    }
    let result = test.run(worked::contracts()).unwrap();
    let euro = &result.currencies[0].total;
    assert_eq!(euro.eve.changes, euro.eve.changes[..6].repeat(3));
    assert_eq!(euro.options.changes, euro.options.changes[..6].repeat(3));
    assert_eq!(
        (&euro.nii.changes[2..4], &euro.nii.changes[8..10]),
        (&euro.nii.changes[..2], &euro.nii.changes[..2])
    );
    let valuations = test.explain(&worked::contracts()[3]).unwrap().valuations;
    assert_eq!(valuations[13].flows, valuations[1].flows);
}

#[test]
fn a_scenario_like_a_supervisory_one_has_its_multipliers() {
    let copy =
        OwnScenario::new("copy").shift_in("eur", ParallelShift(0.02)).like(Scenario::ParallelUp);
    let result = worked::test(Rules::Eu).scenario(copy).run(worked::contracts()).unwrap();
    let (euro, dollar) = (&result.currencies[0].total, &result.currencies[1].total);
    assert_eq!(
        (euro.eve.changes[6], euro.nii.changes[2]),
        (euro.eve.changes[0], euro.nii.changes[0])
    );
    assert_eq!((dollar.eve.changes[6], dollar.nii.changes[2]), (0.0, 0.0));
}

//! The worked book of `tests/worked-book`, whose results come from a separate calculation in which
//! a month is a twelfth of a year.

use approx::assert_abs_diff_eq;
use tenorline_alm::book::{Changes, Figures, RepricingFlow};
use tenorline_alm::instruments::bachelier;

use super::*;

const RESULTS: &str = include_str!("../../worked-book/results.txt");

/// The results have six decimals.
const PRINTED: f64 = 1e-6;

pub(super) fn contracts() -> Vec<Contract> {
    let months = Tenor::months;
    let sight = |balance, rate, category| {
        Contract::sight_deposit("EUR", balance).at(rate).in_category(category)
    };
    vec![
        Contract::cash("EUR", 20.0).named("1", "reserves"),
        Contract::bond("EUR", 150.0, date(2032, 1, 15))
            .named("2", "bond held")
            .at(0.015)
            .paying(Annual, Bullet)
            .renewed(months(120), 0.003),
        Contract::loan("EUR", 80.0, date(2025, 7, 15))
            .named("3", "corporate loan")
            .at(0.025)
            .paying(Quarterly, Bullet)
            .renewed(months(24), 0.015),
        Contract::loan("EUR", 400.0, date(2045, 1, 15))
            .named("4", "mortgage")
            .at(0.024)
            .paying(Monthly, Annuity)
            .with_prepayment(0.05)
            .renewed(months(240), 0.015),
        Contract::loan("EUR", 200.0, date(2028, 3, 15))
            .named("5", "floored loan")
            .floating(Semiannual, 0.012)
            .with_fixing(0.004)
            .with_floor(0.0),
        Contract::term_deposit("EUR", 150.0, date(2026, 7, 15))
            .named("6", "term deposit")
            .at(0.01)
            .paying(Annual, Bullet)
            .with_redemption(0.1)
            .renewed(months(24), 0.002),
        sight(300.0, 0.0005, DepositCategory::RetailTransactional)
            .named("7", "current accounts")
            .with_core(0.95, 0.1, months(96)),
        sight(200.0, 0.003, DepositCategory::Retail).named("8", "savings").with_core(
            0.9,
            0.4,
            months(60),
        ),
        sight(100.0, 0.004, DepositCategory::Wholesale).named("9", "wholesale").with_core(
            0.8,
            0.3,
            months(36),
        ),
        Contract::swap("EUR", 100.0, date(2035, 1, 15))
            .named("10", "payer swap")
            .on(Side::Liability)
            .at(0.006)
            .paying(Annual, Bullet)
            .floating(Semiannual, 0.0)
            .with_fixing(0.005),
        Contract::loan("USD", 100.0, date(2027, 1, 15))
            .named("11", "USD loan")
            .floating(Quarterly, 0.015)
            .with_fixing(0.04),
        Contract::bond("USD", 100.0, date(2030, 1, 15))
            .named("12", "USD bond issued")
            .on(Side::Liability)
            .at(0.045)
            .paying(Semiannual, Bullet)
            .renewed(months(60), 0.005),
    ]
}

pub(super) fn test(rules: Rules) -> BookTest {
    BookTest::new(rules, "EUR", flat(0.005), 100.0)
        .currency("USD", flat(0.04), 0.9)
        .volatility(0.008)
        .standardised()
}

/// The numbers in the row with this `label`, in the table with this `title`.
fn row(title: &str, label: &str) -> Vec<f64> {
    let table = RESULTS.split("\n\n").find(|table| table.trim_start().starts_with(title)).unwrap();
    let line = table.lines().find_map(|line| line.strip_prefix(&format!("{label}  "))).unwrap();
    line.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

fn numbers(changes: &Changes) -> Vec<f64> {
    [vec![changes.base], changes.changes.clone()].concat()
}

fn results() -> [(&'static str, BookResult); 2] {
    [("Basel", Rules::Basel), ("EU", Rules::Eu)]
        .map(|(name, rules)| (name, test(rules).run(contracts()).unwrap()))
}

fn product<'a>(result: &'a BookResult, name: &str) -> &'a Figures {
    let mut products = result.currencies.iter().flat_map(|currency| &currency.products);
    &products.find(|own| own.product == name).unwrap().figures
}

fn less(all: &[f64], part: &[f64]) -> Vec<f64> {
    all.iter().zip(part).map(|(all, part)| all - part).collect()
}

#[test]
fn every_contracts_value_without_its_floor_is_the_worked_one() {
    for (name, result) in results() {
        let title = format!("{name} EVE");
        for contract in contracts() {
            let ours = product(&result, &contract.product);
            let mut worked = row(&title, &contract.product);
            if contract.floor.is_some() {
                worked = less(&worked, &row(&title, "of which the floor"));
            }
            assert_close(&less(&numbers(&ours.eve), &numbers(&ours.options)), &worked, PRINTED);
        }
    }
}

#[test]
fn the_income_of_every_contract_without_an_index_is_the_worked_one() {
    for (name, result) in results() {
        for contract in contracts().iter().filter(|contract| contract.index.is_none()) {
            let worked = row(&format!("{name} NII"), &contract.product);
            assert_close(&numbers(&product(&result, &contract.product).nii), &worked, PRINTED);
        }
    }
}

/// A forward rate over 181 or 184 days is not that over half a year, so these are worked out again.
#[test]
fn floating_income_has_the_days_of_its_periods() {
    let result = test(Rules::Basel).run(contracts()).unwrap();
    let earned = |rate: f64, days: f64| (rate * days / 365.0).exp_m1();
    let with_changes = |income: &dyn Fn(f64) -> f64, rate: f64, shock: f64| {
        [income(rate), income(rate + shock) - income(rate), income(rate - shock) - income(rate)]
    };

    let usd_loan = |rate| 1.0 + 1.5 + 100.0 * (earned(rate, 91.0) + 2.0 * earned(rate, 92.0));
    assert_close(
        &numbers(&product(&result, "USD loan").nii),
        &with_changes(&usd_loan, 0.04, 0.02),
        1e-12,
    );

    let swap = |rate| -0.6 + 0.25 + 100.0 * earned(rate, 184.0);
    assert_close(
        &numbers(&product(&result, "payer swap").nii),
        &with_changes(&swap, 0.005, 0.0225),
        1e-12,
    );

    let floored = |rate: f64| {
        let index = earned(rate, 184.0) + earned(rate, 181.0) * 4.0 / 6.0;
        200.0 * (0.012 + 0.004 * 2.0 / 12.0 + index.max(0.0))
    };
    assert_close(
        &numbers(&product(&result, "floored loan").nii),
        &with_changes(&floored, 0.005, 0.0225),
        1e-12,
    );
}

#[test]
fn the_floor_is_its_floorlets_on_their_own_days() {
    let floor = |rate: f64, volatility: f64| {
        let reset = |number: u16| years_to(Tenor::months(2 + 6 * number).after(TODAY).unwrap());
        let floorlet = |number| {
            let (start, end) = (reset(number), reset(number + 1));
            let forward = 2.0 * (rate * (end - start)).exp_m1();
            100.0 * bachelier::put(forward, 0.0, volatility, start).unwrap() * (-rate * end).exp()
        };
        (0..6).map(floorlet).sum::<f64>()
    };
    let result = test(Rules::Basel).run(contracts()).unwrap();
    let ours = &product(&result, "floored loan").options;
    let base = floor(0.005, 0.008);
    assert_abs_diff_eq!(ours.base, base, epsilon = 1e-12);
    assert_close(
        &ours.changes[..2],
        &[floor(0.0275, 0.01) - base, floor(-0.0175, 0.01) - base],
        1e-12,
    );
}

/// Real dates move the floor by up to 0.026, and a currency's income by up to 0.016.
#[test]
fn the_totals_and_the_verdicts_are_the_worked_ones() {
    for (name, result) in results() {
        for (title, measure, tolerance) in
            [("EVE", &result.eve, 0.026), ("NII", &result.nii, 0.023)]
        {
            let title = format!("{name} {title}");
            let totals: Vec<_> = measure.scenarios.iter().map(|outcome| outcome.change).collect();
            assert_close(&totals, &row(&title, "total in EUR"), tolerance);
            assert_close(
                &[measure.worst / 100.0],
                &row(&title, "worst / Tier 1"),
                tolerance / 100.0,
            );
            for currency in ["EUR", "USD"] {
                let changes = measure.scenarios.iter().map(|outcome| outcome.by_currency[currency]);
                let ours: Vec<_> = [measure.base[currency]].into_iter().chain(changes).collect();
                assert_close(&ours, &row(&title, currency), tolerance);
            }
        }
        assert_eq!((result.eve.outlier, result.eve.worst_scenario.as_str()), (true, "parallel-up"));
        assert_eq!(
            (result.nii.outlier, result.nii.worst_scenario.as_str()),
            (false, "parallel-down")
        );
    }
}

#[test]
fn the_gap_is_the_worked_one() {
    let result = test(Rules::Basel).run(contracts()).unwrap();
    for (euro, dollar) in result.currencies[0].gap.iter().zip(&result.currencies[1].gap) {
        assert_close(
            &[euro.net, dollar.net],
            &row("Net repricing", &euro.midpoint.to_string()),
            PRINTED,
        );
    }
}

#[test]
fn balances_and_sight_deposits_are_given_for_disclosure() {
    let result = test(Rules::Basel).run(contracts()).unwrap();
    let Figures { contracts, assets, liabilities, swaps, .. } = result.currencies[0].total;
    assert_eq!((contracts, assets, liabilities, swaps), (10, 850.0, 750.0, 100.0));
    let deposits = result.currencies[0].sight_deposits.unwrap();
    let average = (256.5 * 4.0 + 108.0 * 2.5 + 50.0 * 1.5) / 600.0;
    assert_close(
        &[deposits.balance, deposits.core, deposits.average_maturity, deposits.longest_maturity],
        &[600.0, 256.5 + 108.0 + 50.0, average, 8.0],
        1e-12,
    );
    assert_eq!(result.currencies[1].sight_deposits, None);
    assert_eq!(doubts(&result), [(Doubt::CoreCapped, 1)]);
    assert_eq!(result.warnings[0].first, "9");
}

#[test]
fn a_statement_adds_up_to_the_contracts_part_of_the_book() {
    let test = test(Rules::Eu);
    let result = test.run(contracts()).unwrap();
    for contract in contracts() {
        let statement = test.explain(&contract).unwrap();
        assert_eq!(&statement.figures, product(&result, &contract.product));
        let Figures { eve, nii, .. } = &statement.figures;
        for (valuation, change) in statement.valuations.iter().zip([0.0].iter().chain(&eve.changes))
        {
            let discounted = |flow: &RepricingFlow| {
                (flow.interest + flow.principal + flow.prepayment) * flow.discount
            };
            let value = valuation.flows.iter().map(discounted).sum::<f64>() + valuation.options;
            assert_close(&[value, valuation.value], &[eve.base + change; 2], 1e-10);
        }
        assert_close(&[statement.income[0].by_month.iter().sum()], &[nii.base], 1e-12);
    }
}

#[test]
fn a_statement_shows_a_flows_parts_bucket_and_discount() {
    let statement = test(Rules::Basel).explain(&contracts()[3]).unwrap();
    let up = &statement.valuations[1];
    let first = up.flows[0];
    let due = 400.0 * 0.002 / (1.002_f64.powi(240) - 1.0);
    let early = (400.0 - due) * (1.0 - 0.96_f64.powf(1.0 / 12.0));
    assert_eq!((up.name.as_str(), up.flows.len()), ("parallel-up", 240));
    assert_eq!((first.date, first.bucket, first.time), (date(2025, 2, 15), "to 1M", 0.0417));
    let discount = (-0.0275_f64 * 0.0417).exp();
    assert_close(
        &[first.interest, first.principal, first.prepayment, first.discount, first.value],
        &[0.8, due, early, discount, (0.8 + due + early) * discount],
        1e-11,
    );
}

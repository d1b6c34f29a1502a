//! Prepayment, redemption and the core of sight deposits.

use tenorline_alm::Result;
use tenorline_alm::book::{
    Behaviour, Core, Prepayment, RepricingFlow, SimplifiedDeposits, Situation, Statement,
};

use super::*;

fn standardised(rules: Rules) -> BookTest {
    BookTest::new(rules, "EUR", flat(0.02), 100.0).standardised()
}

fn account(category: DepositCategory) -> Contract {
    Contract::sight_deposit("EUR", 100.0).at(0.0).in_category(category)
}

/// What is not overnight, in the base case and in each scenario.
fn cores(statement: &Statement) -> Vec<f64> {
    let later = |flows: &[RepricingFlow]| {
        -flows.iter().filter(|flow| flow.date > TODAY).map(|flow| flow.principal).sum::<f64>()
    };
    statement.valuations.iter().map(|valuation| later(&valuation.flows)).collect()
}

/// What is first repaid early, in the base case and in each scenario.
fn first_early(statement: &Statement) -> Vec<f64> {
    let first = |flows: &[RepricingFlow]| flows[0].prepayment;
    statement.valuations.iter().map(|valuation| first(&valuation.flows)).collect()
}

/// BCBS d368, paragraphs 123 and 128.
#[test]
fn the_multipliers_are_the_supervisors_and_stop_at_the_whole_balance() {
    let loan = Contract::loan("EUR", 100.0, in_months(36)).at(0.03).paying(Annual, Bullet);
    let statement = basel(Rising).explain(&loan.clone().with_prepayment(0.1)).unwrap();
    assert_close(&first_early(&statement), &[10.0, 8.0, 12.0, 8.0, 12.0, 8.0, 12.0], 1e-12);
    let statement = basel(Rising).explain(&loan.with_prepayment(0.9)).unwrap();
    assert_close(&first_early(&statement), &[90.0, 72.0, 100.0, 72.0, 100.0, 72.0, 100.0], 1e-12);

    let deposit = Contract::term_deposit("EUR", 100.0, in_months(18)).at(0.01).with_redemption(0.1);
    let statement = basel(Rising).explain(&deposit).unwrap();
    assert_close(&first_early(&statement), &[-10.0, -12.0, -8.0, -8.0, -12.0, -12.0, -8.0], 1e-12);
}

#[test]
fn a_running_period_prepays_for_its_remaining_months_only() {
    let loan = Contract::loan("EUR", 100.0, in_months(27))
        .at(0.03)
        .paying(Annual, Bullet)
        .with_prepayment(0.1);
    let statement = basel(Rising).explain(&loan).unwrap();
    assert_close(&first_early(&statement)[..1], &[100.0 * (1.0 - 0.9_f64.powf(0.25))], 1e-12);
}

#[test]
fn a_floating_loan_prepays_alike_in_every_scenario() {
    let loan = Contract::loan("EUR", 100.0, in_months(36)).floating(Annual, 0.01).with_fixing(0.02);
    let statement = basel(Rising).explain(&loan.with_prepayment(0.1)).unwrap();
    assert_close(&first_early(&statement), &[10.0; 7], 1e-12);
}

#[test]
fn a_rate_that_is_fixed_until_the_next_reset_is_a_floating_one() {
    let loan =
        Contract::loan("EUR", 100.0, in_months(65)).paying(Monthly, Annuity).floating(Annual, 0.01);
    let loan = loan.with_floor(0.02).with_prepayment(0.08).at(0.04);
    let figures = |loan: &Contract| basel(Rising).horizon(36).explain(loan).unwrap().figures;
    assert_eq!(figures(&loan.clone().fixed_until(in_months(5))), figures(&loan));
    assert!(loan.fixed_until(in_months(13)).is_fixed_on(TODAY));
}

#[test]
fn only_the_standardised_variant_caps_the_core_and_only_the_eu_scales_it() {
    let savings = account(DepositCategory::Retail).with_core(1.0, 0.25, Tenor::years(5));
    let core = |test: BookTest| cores(&test.explain(&savings).unwrap());
    assert_close(&core(BookTest::new(Rules::Eu, "EUR", flat(0.02), 1.0)), &[75.0; 7], 1e-11);
    assert_close(&core(standardised(Rules::Basel)), &[70.0; 7], 1e-11);
    assert_close(
        &core(standardised(Rules::Eu)),
        &[70.0, 60.0, 70.0, 70.0, 60.0, 60.0, 70.0],
        1e-11,
    );
}

#[test]
fn financial_customers_have_a_core_under_basel_and_none_in_the_eu() {
    let deposit = account(DepositCategory::Financial).with_core(0.8, 0.0, Tenor::years(2));
    assert_close(&cores(&standardised(Rules::Basel).explain(&deposit).unwrap()), &[50.0; 7], 1e-11);
    assert_close(&cores(&standardised(Rules::Eu).explain(&deposit).unwrap()), &[0.0; 7], 0.0);
}

#[test]
fn a_run_off_is_shortened_to_the_cap_on_its_average() {
    let categories = [
        (DepositCategory::RetailTransactional, 120),
        (DepositCategory::Retail, 108),
        (DepositCategory::Wholesale, 96),
    ];
    for (category, months) in categories {
        let run = |months| {
            let deposit = account(category).with_core(0.4, 0.0, Tenor::months(months));
            standardised(Rules::Basel).run([deposit]).unwrap()
        };
        let (long, allowed) = (run(170), run(months));
        assert_close(
            &long.currencies[0].total.eve.changes,
            &allowed.currencies[0].total.eve.changes,
            1e-11,
        );
        assert_eq!((doubts(&long), doubts(&allowed)), (vec![(Doubt::RunOffShortened, 1)], vec![]));
    }
}

/// Delegated Regulation (EU) 2024/857, Annex, point 5(a)(i), and Article 25.
#[test]
fn the_simplified_table_gives_the_regulations_buckets() {
    let test = standardised(Rules::Eu).behaviour(SimplifiedDeposits);
    let result = test.run([account(DepositCategory::RetailTransactional)]).unwrap();
    let gap: Vec<_> = result.currencies[0].gap.iter().map(|bucket| -bucket.net).collect();
    let annex = [30.77, 1.15, 2.31, 3.46, 3.46, 3.46, 6.92, 6.92, 13.85, 13.85, 13.85, 0.0];
    assert_close(&gap[..12], &annex, 0.005);

    let rows = [
        (DepositCategory::RetailTransactional, [69.23, 48.46, 90.0], 60),
        (DepositCategory::Retail, [53.85, 37.69, 70.0], 54),
        (DepositCategory::Wholesale, [38.46, 26.92, 50.0], 48),
        (DepositCategory::Financial, [0.0; 3], 0),
    ];
    for (category, [base, up, down], months) in rows {
        let statement = test.explain(&account(category)).unwrap();
        assert_close(&cores(&statement), &[base, up, down, down, up, up, down], 1e-11);
        assert_eq!(statement.valuations[0].flows.last().unwrap().date, in_months(months));
        let rise = 12.0 * ((0.04_f64 / 12.0).exp() - (0.02_f64 / 12.0).exp());
        assert_close(&statement.figures.nii.changes, &[-(100.0 - up) * rise, 0.0], 1e-11);
    }
}

#[test]
fn a_deposit_rate_stays_within_its_floor_and_its_cap() {
    let deposit =
        |rate| Contract::sight_deposit("EUR", 100.0).at(rate).with_core(0.0, 1.0, Tenor::years(1));
    let changes = |deposit| basel(flat(0.02)).explain(&deposit).unwrap().figures.nii.changes;
    assert_close(&changes(deposit(0.01).with_floor(-0.005).with_cap(0.02)), &[-1.0, 1.5], 1e-12);
    assert_close(&changes(deposit(-0.002).with_cap(0.0)), &[-0.2, 0.0], 1e-12);
}

/// Prepays fast at first, halves its deposits each month, and passes rates on after half a year.
struct Modelled;

impl Behaviour for Modelled {
    fn prepayment(&self, _: &Contract, situation: &Situation) -> Result<Prepayment> {
        let is_low = situation.curve().zero_rate(1.0, Compounding::Continuous)? < 0.0;
        Prepayment::by_month(&[0.5, 0.5, if is_low { 0.4 } else { 0.1 }])
    }

    fn core(&self, _: &Contract, _: &Situation) -> Result<Core> {
        Core::by_month(0.8, &[0.5, 0.25, 0.25, 0.0])
    }

    fn deposit_rate(&self, deposit: &Contract, situation: &Situation, month: usize) -> Result<f64> {
        Ok(situation.passed_on(deposit, if month < 6 { 0.0 } else { 0.5 }, month))
    }
}

#[test]
fn a_behaviour_of_ones_own_sees_the_scenario() {
    let test = basel(flat(0.02)).behaviour(Modelled);
    let loan = Contract::loan("EUR", 100.0, in_months(36)).at(0.03).paying(Annual, Bullet);
    let prepaid =
        |later: f64| 100.0 * (1.0 - 0.5_f64.powf(2.0 / 12.0) * (1.0 - later).powf(10.0 / 12.0));
    let early = first_early(&test.explain(&loan).unwrap());
    assert_close(&early[..3], &[prepaid(0.1), prepaid(0.1), prepaid(0.4)], 1e-12);

    let statement = test.explain(&account(DepositCategory::Retail)).unwrap();
    let repaid: Vec<_> = statement.valuations[0].flows.iter().map(|flow| flow.principal).collect();
    assert_close(&repaid, &[-20.0, -40.0, -20.0, -20.0], 1e-12);
    let rise = 12.0 * ((0.0425_f64 / 12.0).exp() - (0.02_f64 / 12.0).exp());
    assert_close(&statement.figures.nii.changes, &[-25.0 * rise, 0.0], 1e-12);
    let average = (0.5 * 0.5 + 0.25 * 1.5 + 0.25 * 2.5) / 12.0;
    assert_close(
        &[Core::by_month(0.8, &[0.5, 0.25, 0.25]).unwrap().average_maturity()],
        &[average],
        1e-15,
    );
}

#[test]
fn a_behaviours_own_error_names_the_scenario() {
    struct Unsure;

    impl Behaviour for Unsure {
        fn redemption(&self, _: &Contract, situation: &Situation) -> Result<f64> {
            match situation.scenario() {
                Some(Scenario::Flattener) => {
                    Err(tenorline_alm::Error::invalid("the model", "unfit", "refitted"))
                }
                _ => Ok(0.0),
            }
        }
    }

    let deposit = Contract::term_deposit("EUR", 1.0, in_months(6)).at(0.01);
    let error = basel(Rising).behaviour(Unsure).explain(&deposit).unwrap_err();
    assert_eq!(error.to_string(), "in flattener: the model is unfit, but must be refitted");
}

//! Against QuantLib 1.44 and a separate calculation, through `tests/quantlib/contracts.py`.

use serde::Deserialize;
use tenorline_instruments::contract::Contract;
use tenorline_instruments::curves::{Date, InterpolatedCurve, Interpolation};
use tenorline_instruments::{DatedInstrument, Market};

use crate::support::Differences;

const NODE_DAYS: [f64; 4] = [182.0, 730.0, 1825.0, 16425.0];

#[derive(Deserialize)]
struct Case {
    kind: String,
    source: String,
    today: Date,
    contract: Contract,
    index: Option<String>,
    discounts: Vec<f64>,
    projected: Option<Vec<f64>>,
    flows: Vec<Flow>,
    value: f64,
}

#[derive(Deserialize)]
struct Flow {
    date: Date,
    interest: f64,
    principal: f64,
}

fn curve(discounts: &[f64]) -> InterpolatedCurve {
    let times = NODE_DAYS.map(|days| days / 365.0);
    InterpolatedCurve::from_discounts(&times, discounts, Interpolation::LogLinearDiscount).unwrap()
}

fn compare(case: Case, name: &str, differences: &mut Differences) {
    let mut contract = case.contract;
    contract.index = case.index.map(|index| index.parse().unwrap());
    let discount = curve(&case.discounts);
    let projection = curve(case.projected.as_ref().unwrap_or(&case.discounts));
    let market = Market::new(case.today, &discount).projection(&projection);

    let flows = contract.dated_cash_flows(&market).unwrap();
    assert_eq!(flows.len(), case.flows.len(), "{name}");
    for (found, expected) in flows.iter().zip(&case.flows) {
        let day = expected.date;
        assert_eq!(found.date, day, "{name}");
        differences.add(found.interest, expected.interest, format!("{name}, interest on {day}"));
        differences.add(found.principal, expected.principal, format!("{name}, principal on {day}"));
    }
    differences.add(contract.npv(&market).unwrap(), case.value, format!("{name}, value"));
}

/// Compares the cases from a `source`, each with a balance of 100, and returns their number.
fn compare_all(source: &str) -> usize {
    let cases: Vec<Case> =
        serde_json::from_str(include_str!("../../quantlib/contracts.json")).unwrap();
    let mut differences = Differences::new(source, 1e-9);
    let mut count = 0;
    for (number, case) in cases.into_iter().enumerate() {
        if case.source == source {
            let name = format!("{} in line {}", case.kind, number + 2);
            compare(case, &name, &mut differences);
            count += 1;
        }
    }
    differences.check();
    count
}

#[test]
fn running_loans_and_swaps_pay_and_are_worth_what_quantlib_says() {
    assert_eq!(compare_all("quantlib"), 260);
}

#[test]
fn contracts_that_quantlib_lacks_match_a_separate_calculation_of_their_rule() {
    assert_eq!(compare_all("rule"), 210);
}

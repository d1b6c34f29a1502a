//! Against the reference cases of the ACTUS Financial Research Foundation, under `TENORLINE_DATA`.
//!
//! A case is valued on the day of its initial exchange, so that exchange and its premium are not
//! compared. Every later payment is: interest and principal, each netted by day.

mod adapter;
mod terms;

use std::collections::BTreeMap;

use serde_json::Value;
use tenorline_instruments::Market;
use tenorline_instruments::curves::Date;

use self::adapter::{Obstacle, Stated, state};
use self::terms::{day, number};
use super::read_data;
use crate::support::Differences;

const TYPES: [&str; 6] = ["pam", "lam", "nam", "ann", "swppv", "swaps"];

/// The cases that no contract can state.
const LEFT_OUT: [(Obstacle, &str); 14] = [
    (
        Obstacle::Trade,
        "pam12 pam20 lam02 lam03 lam04 lam18 lam21 nam03 nam04 nam16 ann18 ann19 swppv12 \
             swppv13 swppv14 swaps09 swaps10",
    ),
    (Obstacle::Capitalisation, "pam18 pam19 lam22 lam24 nam19 nam22 ann14 ann17 ann21"),
    (Obstacle::Scaling, "lam25 lam26"),
    (Obstacle::InterestBase, "lam16 lam17 nam15"),
    (Obstacle::RateMultiplier, "pam22 lam12 lam13 nam11 nam12 ann25"),
    (Obstacle::NextResetRate, "lam14 nam13 ann16"),
    (Obstacle::AccruedInterest, "pam14"),
    (Obstacle::BusinessDays, "pam06 pam07 pam08 pam09 pam10 pam11 ann28"),
    (Obstacle::TimeOfDay, "pam25 ann26"),
    (Obstacle::Cycle, "pam02 pam17 pam24 lam08 lam19 lam20 lam23 nam08"),
    (
        Obstacle::OwnInstalment,
        "nam01 nam02 nam05 nam06 nam07 nam09 nam10 nam14 nam17 nam18 nam20 nam21 ann05 \
             ann11 ann13 ann30 ann31",
    ),
    (
        Obstacle::PaymentDates,
        "pam05 pam13 pam15 lam07 lam09 lam15 lam31 ann04 ann10 ann22 swppv02 swppv03 \
             swppv04 swppv05 swaps04 swaps05 swaps07",
    ),
    (Obstacle::PrincipalDates, "ann15 ann23 ann24 ann29 swaps06 swaps08"),
    (Obstacle::InstalmentAtStart, "ann09"),
];

#[derive(Default)]
struct Payment {
    interest: f64,
    principal: f64,
}

type Payments = BTreeMap<Date, Payment>;

fn cases(contract_type: &str) -> BTreeMap<String, Value> {
    serde_json::from_str(&read_data(&format!("actus/actus-tests-{contract_type}.json"))).unwrap()
}

/// What the `case` expects after `today`.
fn expected_payments(case: &Value, today: Date) -> Payments {
    let mut payments = Payments::new();
    for event in case["results"].as_array().unwrap() {
        let (date, payoff) = (day(&event["eventDate"]).unwrap(), number(&event["payoff"]).unwrap());
        if date <= today {
            continue;
        }
        match event["eventType"].as_str().unwrap() {
            "IP" | "IPFX" | "IPFL" => payments.entry(date).or_default().interest += payoff,
            "PR" | "MD" => payments.entry(date).or_default().principal += payoff,
            _ => assert_eq!(payoff, 0.0, "{event}"),
        }
    }
    payments
}

/// What the `contracts` pay up to the `last` day that the case reports.
fn found_payments(contracts: &[Stated], last: Date) -> Payments {
    let mut payments = Payments::new();
    for Stated { contract, today, curve } in contracts {
        for flow in contract.dated_cash_flows(&Market::new(*today, curve)).unwrap() {
            if flow.date <= last {
                let payment = payments.entry(flow.date).or_default();
                payment.interest += flow.interest;
                payment.principal += flow.principal;
            }
        }
    }
    payments
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_case_that_a_contract_can_state_has_the_dates_and_payoffs_of_actus() {
    let mut differences = Differences::new("ACTUS", 1e-8);
    let mut covered = [0; TYPES.len()];
    for (contract_type, count) in TYPES.into_iter().zip(&mut covered) {
        for (name, case) in cases(contract_type) {
            let Ok(contracts) = state(&case) else { continue };
            let expected = expected_payments(&case, contracts[0].today);
            let found = found_payments(&contracts, day(&case["to"]).unwrap_or(Date::MAX));
            assert_eq!(Vec::from_iter(found.keys()), Vec::from_iter(expected.keys()), "{name}");
            for ((date, found), expected) in found.iter().zip(expected.values()) {
                differences.add(found.interest, expected.interest, format!("{name}, {date}"));
                differences.add(found.principal, expected.principal, format!("{name}, {date}"));
            }
            *count += 1;
        }
    }
    differences.check();
    assert_eq!(covered, [6, 9, 0, 9, 7, 4], "of {TYPES:?}");
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_other_case_has_a_term_that_a_contract_lacks() {
    let mut left_out = BTreeMap::<Obstacle, Vec<String>>::new();
    for (name, case) in TYPES.into_iter().flat_map(cases) {
        if let Err(obstacle) = state(&case) {
            left_out.entry(obstacle).or_default().push(name);
        }
    }
    let found = Vec::from_iter(left_out.into_iter().map(|(why, names)| (why, names.join(" "))));
    assert_eq!(found, LEFT_OUT.map(|(why, names)| (why, names.to_owned())));
}

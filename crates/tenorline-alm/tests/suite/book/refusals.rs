//! Settings and contracts that cannot be measured.

use tenorline_alm::Error;
use tenorline_alm::book::{Core, Prepayment, SimplifiedDeposits};
use tenorline_alm::curves::{InterpolatedCurve, Interpolation, Quote};
use tenorline_alm::eve::ShockSizes;

use super::*;

fn cash() -> Contract {
    Contract::cash("EUR", 1.0)
}

#[track_caller]
fn assert_refuses(test: BookTest, contract: Contract, message: &str) {
    let error = test.run([contract]).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn faulty_settings_are_named() {
    let (test, named) = (|| basel(Rising), OwnScenario::new);
    let tomorrow = DatedCurve::new(date(2025, 1, 16), Rising);
    let cases = [
        (BookTest::new(Rules::Eu, "EUR", flat(0.0), 0.0), "Tier 1 capital is 0"),
        (test().volatility(80.0), "such as 0.008 for 80 basis points"),
        (test().horizon(0), "from 1 to 120 months"),
        (test().currency("eur", flat(0.0), 1.0), "EUR is given twice"),
        (test().currency("USD", tomorrow, 1.0), "the date of the USD curve is 2025-01-16"),
        (test().currency("USD", flat(0.0), f64::NAN), "the exchange rate of USD is NaN"),
        (test().currency("NOK", flat(0.0), 0.1), "NOK: without shock sizes of your own"),
        (
            test().sizes("NOK", ShockSizes::new(0.02, 0.03, 0.01).unwrap()),
            "is NOK, but must be one that has a curve",
        ),
        (
            test().scenario(named("x").shift(ParallelShift(0.01)).shift(ParallelShift(0.02))),
            "shifts for all currencies is 2",
        ),
        (
            test().scenario(named("x").path_in("EUR", Vec::<DatedCurve<Rate>>::new())),
            "the EUR path is missing",
        ),
        (
            test()
                .scenario(named("x").path_in("EUR", [DatedCurve::new(date(2024, 1, 15), Rising)])),
            "of 2025-01-15 or later",
        ),
        (test().scenario(named("steepener")), "one that no other has"),
        (
            test().scenario(named("x").shift_in("USD", ParallelShift(0.01))),
            "the scenario x: a currency is USD",
        ),
        (test().scenario(named("x").shift(ParallelShift(f64::NAN))), "the scenario x"),
        (test().scenario(named("x").shift(ParallelShift(200.0))), "the scenario x"),
        (
            test().scenario(named("x").path_in("EUR", [flat(0.0), flat(0.1)])),
            "EUR curves on 2025-01-15 is 2",
        ),
    ];
    for (test, message) in cases {
        assert_refuses(test, cash(), message);
    }
    assert!(test().run(Vec::<Contract>::new()).unwrap_err().to_string().contains("at least 1"));
    let [one, other] = [test(), test().standardised()].map(|test| test.run([cash()]).unwrap());
    assert!(one.plus(&other).unwrap_err().to_string().contains("the same settings"));
}

#[test]
fn a_sight_deposit_needs_its_estimates_or_its_category() {
    let deposit = || Contract::sight_deposit("EUR", 1.0).at(0.0);
    assert_refuses(
        basel(Rising),
        deposit(),
        "stable is missing, but must be given for a sight deposit",
    );
    let mut endless = deposit().with_core(0.9, 0.1, Tenor::years(1));
    assert_refuses(basel(Rising).standardised(), endless.clone(), "the category is missing");
    endless.assumptions.runoff = None;
    assert_refuses(basel(Rising), endless, "runoff is missing");
    assert_refuses(
        basel(Rising).behaviour(SimplifiedDeposits),
        deposit(),
        "for the simplified table",
    );
}

#[test]
fn a_short_curve_refuses_only_what_lies_beyond_it() {
    let quotes = [Quote::par(3.0, 0.02, Annual).unwrap()];
    let test =
        || basel(InterpolatedCurve::bootstrap(&quotes, Interpolation::MonotoneConvex).unwrap());
    let bond = |months| Contract::bond("EUR", 1.0, in_months(months)).at(0.0);
    assert_close(
        &[test().run([bond(35)]).unwrap().currencies[0].reach],
        &[years_to(in_months(35))],
        0.0,
    );
    assert_refuses(test(), bond(37), "the EUR curve");
    assert_refuses(test(), bond(6).renewed(Tenor::years(5), 0.0), "the rate of new business");
}

#[test]
fn faulty_contracts_are_listed_together_and_left_out_only_on_request() {
    let book = [
        cash(),
        Contract::cash("CHF", 7.0).named("a", ""),
        cash(),
        Contract::bond("EUR", 2.0, TODAY).at(0.0),
    ];
    let error = basel(Rising).run(&book).unwrap_err();
    assert!(error.to_string().contains("number 2 (a): the currency is CHF"), "{error}");
    let Error::Refused { count: 2, first, .. } = error else { panic!("{error}") };

    let result = basel(Rising).skip_faulty().run(&book).unwrap();
    assert_eq!((result.eve.base["EUR"], result.refused_count, &result.refused), (2.0, 2, &first));
    assert_eq!(
        first.iter().map(|own| (own.line, own.balance)).collect::<Vec<_>>(),
        [(2, 7.0), (4, 2.0)]
    );

    let many = std::iter::repeat_n(&book[1], 3_000).chain([&book[3], &book[3]]);
    let many = basel(Rising).skip_faulty().run(many).unwrap();
    let last_lines: Vec<_> = many.refused[999..].iter().map(|own| own.line).collect();
    assert_eq!((last_lines, many.refused_count), (vec![1_000, 3_001], 3_002));
}

#[test]
fn a_fault_of_the_source_ends_the_stream() {
    let outcome = basel(Rising).stream(|feed| {
        (0..5_000).for_each(|line| feed.add_from_line(line, cash()));
        Err::<(), Box<dyn std::error::Error>>("the disk is gone".into())
    });
    assert_eq!(outcome.unwrap_err().to_string(), "the disk is gone");
}

#[test]
fn shares_of_behaviour_are_decimals() {
    let errors = [
        Prepayment::yearly(5.0).unwrap_err(),
        Prepayment::by_month(&[f64::NAN, 0.1]).unwrap_err(),
        Core::even(90.0, Tenor::years(5)).unwrap_err(),
        Core::by_month(0.9, &[1.5, -0.5]).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.to_string().ends_with("a decimal from 0 to 1")));
    assert!(Prepayment::by_month(&[]).unwrap_err().to_string().contains("at least 1"));
    assert!(Core::even(0.9, Tenor::days(1)).unwrap_err().to_string().contains("from 1M to 100Y"));
    assert!(Core::by_month(0.9, &[0.5, 0.4]).unwrap_err().to_string().contains("parts is 0.9"));
}

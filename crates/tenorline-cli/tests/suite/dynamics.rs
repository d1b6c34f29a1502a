//! `tenorline dynamics`.

use serde_json::json;
use tenorline::alm::samples;
use tenorline::prelude::*;
use tenorline::term_structure::{Anchored, AnchoredModel, DieboldLi, RollingErrors};

use crate::Desk;
use crate::allocation::rising_yields;

#[test]
fn the_two_step_model_is_anchored_and_tested_on_expanding_windows() {
    let history = samples::zero_yields().unwrap();
    let fit = DieboldLi::new().fit(&history).unwrap();
    let forecast =
        Anchored::at_last_date(&fit, &history).unwrap().distribution(1.0, &[30.0]).unwrap();
    let tested =
        RollingErrors::expanding(&AnchoredModel(DieboldLi::new()), &history, 100, &[6]).unwrap();

    let json = Desk::with(&[])
        .json("dynamics --model diebold-li --anchored --window 100 --expanding --steps 6");
    let expected = json!({ "maturity": 30.0, "mean": forecast.mean()[0], "deviation": forecast.covariance()[0][0].sqrt() });
    assert_eq!((&json["forecast"][6], &json["rolling"]), (&expected, &json!(tested)));
    assert_eq!([&json["assumptions"]["anchored"], &json["assumptions"]["expanding"]], [true, true]);
}

#[test]
fn a_poor_fit_is_a_warning_that_names_the_flag() {
    let history = samples::zero_yields().unwrap();
    let kinked = history.dates().iter().zip(history.rates()).map(|(&date, rates)| {
        let mut rates = rates.clone();
        rates[3] = rates[3].map(|rate| rate + 0.01);
        (date, rates)
    });
    let kinked = YieldHistory::new(history.convention(), history.maturities(), kinked).unwrap();
    let desk = Desk::with(&[("yields.csv", &tenorline::io::rates_to_csv(&kinked))]);
    let json = desk.json("dynamics yields.csv --factors independent");
    let rmse = json["errors"][3]["rmse"].as_f64().unwrap();
    assert_eq!(json["warnings"], json!([{ "kind": "poor_fit", "maturity": 5.0, "rmse": rmse }]));
    let notice = json["notices"][0].as_str().unwrap();
    assert!(
        notice.contains(&format!("5Y, with an error of {:.0} bp", 1e4 * rmse))
            && notice.contains("--maturities")
    );
    assert!(desk.text("dynamics yields.csv --factors independent").contains("warnings"));
}

#[test]
fn mean_reversion_can_be_bounded() {
    let desk = Desk::with(&[]);
    let half_life =
        desk.json("dynamics --min-half-life 2Y")["shortest_half_life"].as_f64().unwrap();
    assert!((2.0..2.001).contains(&half_life), "{half_life}");
    desk.fails("dynamics --model diebold-li --min-half-life 1M", 2, &["--model dns or afns"]);
}

#[test]
fn a_part_month_is_left_out() {
    let desk = Desk::with(&[
        ("whole.csv", &rising_yields("")),
        ("part.csv", &rising_yields("2022-07-04,4,4,4,4,4,4.5\n")),
    ]);
    let [whole, part] =
        ["whole", "part"].map(|name| desk.json(&format!("dynamics {name}.csv --model diebold-li")));
    assert_eq!(whole["forecast"], part["forecast"]);
    assert!(part["notices"][0].as_str().unwrap().contains("2022-07 is only part of a month"));
}

#[test]
fn a_saved_fit_is_not_written_over_by_the_results() {
    Desk::with(&[]).fails("dynamics --save fit.json --output fit.json", 2, &["fit.json"]);
}

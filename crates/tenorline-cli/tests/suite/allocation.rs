//! `tenorline allocate` and `tenorline backtest`.

use serde_json::{Value, json};
use tenorline::alm::allocation::{Backtest, Mandate, OutlookSettings, SwapRates, Universe};
use tenorline::alm::samples;
use tenorline::prelude::*;

use crate::Desk;

fn sample() -> Universe {
    let universe = Universe::new(&samples::zero_yields().unwrap(), 0.25).unwrap();
    universe
        .with_swaps(SwapRates::par())
        .unwrap()
        .with_corporates(samples::corporates().unwrap())
        .unwrap()
}

/// Text as one line.
fn unwrapped(desk: &Desk, line: &str) -> String {
    desk.text(line).replace('\n', " ")
}

/// Thirty month ends of yields that rise by about 10 bp a month, and then the `last` rows.
pub(crate) fn rising_yields(last: &str) -> String {
    let mut text = String::from("date,3M,1Y,2Y,5Y,10Y,30Y\n");
    for t in 0..30 {
        text += &Month::new(2020, 1).unwrap().plus(t).last_day().to_string();
        for column in 0..6 {
            let wobble = 0.03 * f64::from(t * t * (column + 1)).sin();
            text += &format!(",{:.4}", 1.0 + 0.1 * f64::from(t + column) + wobble);
        }
        text += "\n";
    }
    text + last
}

#[test]
fn allocate_is_anchored_unless_the_paper_is_asked_for() {
    let desk = Desk::with(&[]);
    for (flag, settings) in [
        ("", OutlookSettings::new().anchored()),
        (" --paper", OutlookSettings::new().thesis_swaps()),
    ] {
        let model = DynamicModel::dns(Factors::Independent).min_half_life(0.5);
        let outlook =
            sample().outlook(sample().last_month(), &model, &settings.expanding()).unwrap();
        let held = outlook.allocate(&MeanVariance::new(2.0), &Mandate::new(13.4)).unwrap();
        let line = format!(
            "allocate --objective mean-variance --gamma 2 --factors independent --expanding --min-half-life 6M{flag}"
        );
        let json = desk.json(&line);
        assert_eq!(json["weights"], json!(held.weights));
        assert_eq!(json["expected_excess_return"], held.expected_excess_return);
        let assumed =
            ["anchored", "gamma", "min_half_life", "quantile"].map(|key| &json["assumptions"][key]);
        assert_eq!(assumed, [&json!(flag.is_empty()), &json!(2.0), &json!(0.5), &json!(0.995)]);
        assert_eq!(
            json["warnings"][0],
            json!({ "kind": "extrapolation", "maturity": 50.0, "observed": 30.0 })
        );
        assert_eq!(unwrapped(&desk, &line).contains("added to the day's curve"), flag.is_empty());
    }
}

#[test]
fn the_baseline_has_the_shape_and_the_figures_of_the_random_walks_strategies() {
    let desk = Desk::with(&[]);
    let json = desk.json("backtest --window 120 --draws 300 --model diebold-li");
    assert_eq!(
        json["baseline"],
        desk.json("backtest --window 120 --draws 300 --model random-walk")["strategies"]
    );
    assert_eq!(
        [&json["strategies"], &json["baseline"]].map(|list| list.as_array().unwrap().len()),
        [24, 12]
    );
    let csv = desk.text("backtest --window 120 --draws 300 --model diebold-li --format csv");
    assert_eq!([csv.lines().count(), csv.matches(",random-walk,").count()], [37, 12]);
}

#[test]
fn the_text_has_the_verdict_the_breaches_and_the_shares() {
    let settings = OutlookSettings::new().window(120).draws(300).quantile(0.7).anchored();
    let backtest =
        Backtest::new(&sample(), &[&tenorline::term_structure::DieboldLi::new()], &settings)
            .unwrap();
    let run = backtest.run(&[&MeanVariance::new(1.0)], &Mandate::new(13.4)).unwrap();
    let all = || run.strategies.iter().chain(&run.baseline).map(|strategy| strategy.breaches);
    let (count, months): (usize, usize) =
        (all().map(|own| own.count).sum(), all().map(|own| own.months).sum());
    let counts = run.against_baseline();

    let line = "backtest --window 120 --draws 300 --quantile 0.7 --model diebold-li --factors independent --objective mean-variance";
    let text = Desk::with(&[]).text(line).split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in [
        "The models add nothing to the random walk".into(),
        format!(
            "in 4 comparisons, they did better than it in {} and worse in {}",
            counts.better, counts.worse
        ),
        format!(
            "exceeded in {count} of {months} strategy-months with swaps, against {:.1} expected",
            0.3 * months as f64
        ),
        format!(
            "more turnover with swaps {:.1}",
            100.0 * run.benefit().share_more_turnover_with_swaps.unwrap()
        ),
    ] {
        assert!(text.contains(&phrase), "{phrase}\n{text}");
    }
}

#[test]
fn the_headline_says_when_every_strategy_lost() {
    let desk = Desk::with(&[("yields.csv", &rising_yields(""))]);
    let line = "backtest yields.csv --window 12 --model random-walk";
    let json = desk.json(line);
    let mean = |strategy: &Value| strategy["total"]["mean"].as_f64().unwrap();
    let least = json["strategies"].as_array().unwrap().iter().map(mean).fold(f64::MIN, f64::max);
    let text = unwrapped(&desk, line);
    assert!(text.contains("every strategy earned less than the risk-free rate"), "{text}");
    assert!(text.contains(&format!("lost least, {:.2}% a year", -100.0 * least)), "{text}");
}

#[test]
fn a_part_month_is_left_out_of_a_backtest_and_named_by_allocate() {
    let desk = Desk::with(&[
        ("whole.csv", &rising_yields("")),
        ("part.csv", &rising_yields("2022-07-04,4,4,4,4,4,4.5\n")),
    ]);
    let [whole, part] = ["whole", "part"]
        .map(|name| desk.json(&format!("backtest {name}.csv --window 12 --model random-walk")));
    assert_eq!(whole["strategies"], part["strategies"]);
    let notice = "the rates end on 2022-07-04, so 2022-07 is only part of a month and is left out";
    assert!(part["notices"].as_array().unwrap().contains(&json!(notice)));
    assert!(
        unwrapped(&desk, "allocate part.csv --model random-walk").contains("years on 2022-07-04")
    );
}

#[test]
fn a_flag_that_can_do_nothing_is_not_ignored() {
    let desk = Desk::with(&[("yields.csv", &rising_yields(""))]);
    desk.fails("allocate --model random-walk --min-half-life 1M", 2, &["--model dns or afns"]);
    let notices =
        desk.json("allocate yields.csv --model random-walk --tenors 10Y")["notices"].to_string();
    assert!(notices.contains("without --swaps"), "{notices}");
}

#[test]
fn the_headline_is_net_of_costs() {
    let (desk, line) = (
        Desk::with(&[]),
        "backtest --window 120 --draws 1000 --model random-walk --objective min-variance --costs 50",
    );
    let json = desk.json(line);
    let net = |strategy: &Value| {
        format!("{:.2}% a year", 100.0 * strategy["net"]["mean"].as_f64().unwrap().abs())
    };
    let text = unwrapped(&desk, line);
    let headline = text.split("  ").next().unwrap();
    assert!(headline.contains("after costs of 50 bp"), "{headline}");
    assert!(
        json["strategies"]
            .as_array()
            .unwrap()
            .iter()
            .any(|strategy| headline.contains(&net(strategy)))
    );
}

#[test]
fn swap_rates_that_start_late_start_the_first_window_so_that_it_ends_as_they_begin() {
    let swaps: String =
        (18..30).map(|t| format!("{},3.1\n", Month::new(2020, 1).unwrap().plus(t))).collect();
    let desk = Desk::with(&[
        ("yields.csv", &rising_yields("")),
        ("swaps.csv", &format!("month,10Y\n{swaps}")),
    ]);
    let line = "backtest yields.csv --window 12 --model random-walk --swaps swaps.csv";
    let result = desk.json(line);
    assert_eq!(result["assumptions"]["span"], json!({ "from": "2020-08", "to": "2022-06" }));
    assert_eq!(result["strategies"][0]["months"][0]["month"], "2021-08");
    assert_eq!(result["strategies"], desk.json(&format!("{line} --from 2020-08"))["strategies"]);
}

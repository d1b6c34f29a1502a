//! Against the tables of Schmidhammer, Hille and Wiedemann.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use tenorline::alm::Statistics;
use tenorline::alm::maturity::paper::PaperTables;
use tenorline::alm::maturity::{Decision, Errors, Measure, Perspective, Regression, Trend};
use tenorline::prelude::*;
use tenorline_tests::rates;

use super::records;

static TABLES: LazyLock<PaperTables> = LazyLock::new(|| {
    PaperTables::new(&rates(
        "bundesbank/par-yields-monthly.csv",
        Convention::Par(Frequency::Annual),
    ))
    .unwrap()
});

fn percent(statistics: &Statistics, name: &str) -> f64 {
    let Statistics { minimum, maximum, mean, median, volatility, .. } = *statistics;
    100.0
        * [
            ("minimum", minimum),
            ("maximum", maximum),
            ("mean", mean),
            ("median", median),
            ("volatility", volatility),
        ]
        .iter()
        .find(|own| own.0 == name)
        .unwrap()
        .1
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn tables_1_3_and_4() {
    // Table 1: the mean, median and volatility of the 1-year and the 10-year yield.
    let published = [
        (561, [4.29, 4.11, 3.16], [5.49, 5.92, 2.79]),
        (440, [5.49, 4.84, 2.45], [6.63, 6.61, 1.90]),
        (121, [-0.06, -0.03, 0.58], [1.37, 1.27, 1.14]),
    ];
    for ((_, ours), (months, short, long)) in TABLES.yields.iter().zip(published) {
        assert_eq!(ours[0].count, months);
        for (i, name) in ["mean", "median", "volatility"].into_iter().enumerate() {
            assert!(
                (percent(&ours[0], name) - short[i]).abs() < 0.011
                    && (percent(&ours[9], name) - long[i]).abs() < 0.011,
                "{name} of {months} months"
            );
        }
    }
    let misses = records("bundesbank/published-returns.csv").into_iter().map(|row| {
        let (_, summary) = TABLES
            .returns
            .iter()
            .find(|(sample, summary)| {
                *sample == row["sample"] && summary.perspective.to_string() == row["perspective"]
            })
            .unwrap();
        (percent(
            &summary.gaps[row["gap"].parse::<usize>().unwrap() - 1].returns,
            &row["statistic"],
        ) - row["percent"].parse::<f64>().unwrap())
        .abs()
    });
    let misses: Vec<f64> = misses.collect();
    println!(
        "tables 3 and 4: largest miss {:.4} points",
        misses.iter().copied().fold(0.0, f64::max)
    );
    assert!(misses.len() == 180 && misses.iter().all(|miss| *miss < 0.02));
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn tables_5_to_18() {
    let mut least_squares_rows = 0;
    // For each column with AR errors: the miss in adjusted R², and the largest of a gap in standard errors.
    let mut autoregressive: BTreeMap<(u8, &str, String), [f64; 2]> = BTreeMap::new();
    for row in
        records("bundesbank/published-regressions.csv").iter().filter(|row| row["note"].is_empty())
    {
        let same = |own: &&tenorline::alm::maturity::paper::PaperRegression| {
            own.table.to_string() == row["table"]
                && own.sample == row["sample"]
                && own.perspective.to_string() == row["perspective"]
        };
        let ours = TABLES.regressions.iter().find(same).unwrap();
        let (coefficient, t): (f64, f64) =
            (row["coefficient"].parse().unwrap(), row["t"].parse().unwrap_or(0.0));
        let term = ours.inference.term(&row["term"]).ok();
        let miss = (term
            .map_or(ours.inference.statistics().adjusted_r_squared, |term| term.estimate)
            - coefficient)
            .abs();
        let published_error = term.map_or(0.0, |term| {
            if t == 0.0 || coefficient == 0.0 {
                term.standard_error
            } else {
                (coefficient / t).abs()
            }
        });
        if ours.inference.method().starts_with("AR") {
            let misses = autoregressive
                .entry((ours.table, ours.sample, row["perspective"].clone()))
                .or_default();
            match term {
                None => misses[0] = miss,
                Some(term) if term.name.starts_with("gap") => {
                    misses[1] = misses[1].max(miss / published_error)
                }
                Some(_) => {}
            }
            continue;
        }
        least_squares_rows += 1;
        let agrees = term.map_or(miss <= 0.002, |term| {
            miss <= (0.05 * published_error).max(0.011)
                && (term.t - t).abs() <= (0.01 * t.abs()).max(0.06)
        });
        assert!(agrees, "{row:?} against {term:?}");
    }
    assert_eq!((least_squares_rows, autoregressive.len()), (317, 28));
    for (column, [r_squared, gaps]) in autoregressive {
        println!(
            "{column:?}: adjusted R² within {r_squared:.4}, gaps within {gaps:.2} standard errors"
        );
        assert!(r_squared < 0.01 && gaps < if column.0 == 12 { 1.5 } else { 1.0 });
    }
}

fn months(from: &str, to: &str) -> std::ops::RangeInclusive<Month> {
    from.parse().unwrap()..=to.parse().unwrap()
}

fn performance_at_low_rates(perspective: Perspective) -> Regression {
    Regression::new(Measure::RiskAdjusted, perspective).months(months("2009-05", "2018-05"))
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn from_2021_to_2023_every_gap_lost_in_market_value() {
    let summary = |perspective| TABLES.results.summary(months("2021-01", "2023-12"), perspective);
    let market = summary(Perspective::MarketValue).unwrap();
    assert_eq!((market.all_lost, market.best_gap), (true, Some(1)));
    assert!(!summary(Perspective::Earnings).unwrap().all_lost);
}

/// Against a separate calculation with statsmodels.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_split_by_the_following_year() {
    for (trend, months, expected) in [(Trend::Up, 36, -0.75197), (Trend::Down, 73, -46.70881)] {
        let regression = performance_at_low_rates(Perspective::MarketValue).before(trend);
        let inference = TABLES.results.regress(&regression).unwrap();
        assert_eq!(inference.statistics().rows, 9 * months);
        assert!((inference.term("gap9").unwrap().estimate - expected).abs() < 1e-4);
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_sample_of_the_paper_has_a_verdict_and_no_caveat() {
    for column in &TABLES.regressions {
        assert!(column.verdict.is_some() && column.inference.caveats().is_empty(), "{column:?}");
    }
}

/// Sections 5.2 and 5.3: H1 and H2 stand, H3b falls, and H3a falls only in Table 7's earnings.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_verdicts_are_the_papers() {
    for column in TABLES.regressions.iter().filter(|column| column.table <= 10) {
        let expected = match (column.table, column.sample, column.perspective) {
            (7 | 10, "low", _) | (7, _, Perspective::Earnings) => Decision::Rejected,
            (7 | 10, ..) => Decision::NotRejected,
            _ => Decision::Supported,
        };
        assert_eq!(column.verdict.unwrap().decision, expected, "{column:?}");
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn few_gaps_differ_in_significance_under_ar_errors() {
    let (mut compared, mut differing) = (0, Vec::new());
    for row in records("bundesbank/published-regressions.csv") {
        let Some(column) = TABLES.regressions.iter().find(|column| {
            (column.table.to_string(), column.sample, column.perspective.to_string())
                == (row["table"].clone(), row["sample"].as_str(), row["perspective"].clone())
        }) else {
            panic!("{row:?} is in no table");
        };
        if column.ar_order.is_some() && row["term"].starts_with("gap") {
            let both = [row["t"].parse().unwrap(), column.inference.term(&row["term"]).unwrap().t];
            let [published, ours] = both.map(|t: f64| t.abs() > 1.96);
            compared += 1;
            differing.extend((published != ours).then_some(column.few_full_lags));
        }
    }
    let doubted = differing.iter().filter(|&&doubted| doubted).count();
    println!("{} of {compared} gaps differ at 5%, {doubted} in Table 12, up", differing.len());
    assert_eq!((compared, differing.len(), doubted), (224, 13, 5));
}

/// Why Table 12 cannot be reproduced after rising yields.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn table_12_has_several_peaks_after_rising_yields() {
    for column in &TABLES.regressions {
        assert_eq!(column.few_full_lags, column.table == 12 && column.sample == "up");
    }
    let [usual, thorough] = [0, 30].map(|restarts| {
        let errors = Errors::Autoregressive(ArErrors::order(14).restarts(restarts));
        let regression = performance_at_low_rates(Perspective::MarketValue).after(Trend::Up);
        let inference = TABLES.results.regress(&regression.errors(errors)).unwrap();
        let [level, widest] = ["level", "gap9"].map(|name| inference.term(name).unwrap().estimate);
        let height = inference.statistics().log_likelihood;
        println!(
            "{restarts} restarts: log-likelihood {height:.1}, level {level:.1}, gap 9 {widest:.1}"
        );
        (height, level)
    });
    assert!(thorough.0 > usual.0 + 4.0 && (thorough.1 - usual.1).abs() > 20.0);
}

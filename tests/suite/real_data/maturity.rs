//! Against the tables of Schmidhammer, Hille and Wiedemann.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use tenorline::alm::Statistics;
use tenorline::alm::maturity::paper::PaperTables;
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

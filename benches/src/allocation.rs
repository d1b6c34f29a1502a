//! One portfolio, the whole backtest, and the test of Sharpe ratios.

use serde_json::json;
use tenorline::alm::allocation::{Backtest, Mandate, OutlookSettings, SwapRates, Universe};
use tenorline::econometrics::BlockBootstrap;
use tenorline::prelude::*;
use tenorline_tests::{german_yields, part};

use crate::dynamics::request;
use crate::harness::{
    Report, assert_agree, normals, number, numbers, peak_bytes, peer, timed, timed_on_all_threads,
};

const DURATION: f64 = 13.4;

pub(crate) fn solve(report: &mut Report) {
    // The size of a month of the backtest: six bonds and five swaps.
    const DURATIONS: [f64; 11] = [0.5, 2.0, 5.0, 10.0, 20.0, 30.0, 9.0, 17.0, 24.0, 31.0, 37.0];
    let needs: Vec<f64> = DURATIONS
        .iter()
        .zip(0..)
        .map(|(duration, i)| if i < 6 { 0.0 } else { 0.005 * duration })
        .collect();
    let moments = |seed: u64| {
        let month = |z: &[f64]| {
            (0..6).map(|i| DURATIONS[i] * (0.002 * z[6] + 0.0006 * z[i] + 1e-4)).collect()
        };
        Moments::from_returns(
            &normals(96 * 7, seed).chunks(7).map(month).collect::<Vec<Vec<f64>>>(),
        )
        .unwrap()
    };
    let cases: Vec<Moments> = (0..100).map(moments).collect();
    let value = |moments: &Moments| {
        let problem = Problem::new(&["6M", "2Y", "5Y", "10Y", "20Y", "30Y"])
            .overlays(&["a", "b", "c", "d", "e"])
            .moments(moments.clone())
            .constraint(Constraint::budget(1.0))
            .constraint(Constraint::long_only())
            .constraint(Constraint::duration(&DURATIONS, DURATION))
            .constraint(Constraint::collateral(&needs, 0.05));
        problem.solve(&MeanVariance::new(1.0)).unwrap().value
    };
    let (seconds, values) = timed(|| cases.iter().map(value).collect::<Vec<_>>());
    let case = |own: &Moments| json!({ "mean": own.mean(), "covariance": own.covariance(), "durations": DURATIONS, "needs": needs });
    let cases: Vec<_> = cases.iter().map(case).collect();
    let answer = peer(
        "allocation",
        "mean_variance",
        &json!({ "cases": cases, "duration": DURATION, "limit": 0.05 }),
    );
    assert_agree(&values, &answer["values"], 1e-5);
    let each = [seconds, number(&answer["seconds"])].map(|seconds| seconds / cases.len() as f64);
    report.ratio("One mean-variance solve", "cvxpy with parameters", each, 10.0);
}

pub(crate) fn bootstrap(report: &mut Report) {
    let (block_size, replicates) = (6, 4999);
    let first: Vec<f64> = normals(120, 1).iter().map(|z| 0.006 + 0.03 * z).collect();
    let second: Vec<f64> =
        normals(120, 2).iter().zip(&first).map(|(z, first)| 0.5 * first + 0.02 * z).collect();
    let settings = BlockBootstrap::new(block_size).replicates(replicates);
    let (seconds, test) =
        timed(|| SharpeComparison::new(&first, &second).unwrap().bootstrap(&settings).unwrap());
    let statistic = test.difference.abs() / test.standard_error;
    let request = json!({ "returns": [first, second], "block_size": block_size, "replicates": replicates, "statistic": statistic });
    let answer = peer("allocation", "bootstrap", &request);
    // Three standard errors of the difference between two independent runs.
    assert!((test.p_value - number(&answer["p_value"])).abs() < 0.03, "{} {answer}", test.p_value);
    report.ratio(
        "Block bootstrap, 120 months, 4,999 replicates",
        "numpy",
        [seconds, number(&answer["seconds"])],
        10.0,
    );
}

pub(crate) fn backtest(report: &mut Report) {
    let history = german_yields();
    let models = DynamicModel::ALL.iter().map(|model| model as &dyn Forecaster).collect::<Vec<_>>();
    let run = || {
        let universe = Universe::new(&history, 0.25).unwrap().with_swaps(SwapRates::par()).unwrap();
        let backtest =
            Backtest::new(&universe, &models, &OutlookSettings::new().draws(10_000)).unwrap();
        backtest
            .run(
                &[&MinConcentration, &MeanVariance::new(1.0), &MaxSharpe::new(0.0)],
                &Mandate::new(DURATION),
            )
            .unwrap()
    };
    let (seconds, result) = timed_on_all_threads(run);
    assert_eq!(result.strategies.len(), 24);
    report.check("Backtest heap", format!("{:.1} MB (limit 200)", peak_bytes(run) / 1e6));

    let bonds = part(&history, "2011-02", "2022-05", 1);
    let windows: Vec<_> = (0..41).map(|start| bonds.window(start..start + 96).unwrap()).collect();
    let fits = || {
        windows.iter().flat_map(|window| DynamicModel::ALL.iter().map(move |model| (model, window)))
    };
    let answer = peer(
        "dynamics",
        "fits",
        &json!({ "fits": fits().map(|(model, window)| request(model, window)).collect::<Vec<_>>() }),
    );
    report.ratio(
        "Backtest of 24 strategies, all threads",
        "statsmodels, its 164 fits alone",
        [seconds, number(&answer["seconds"])],
        100.0,
    );

    let peers = numbers(&answer["log_likelihoods"]);
    let leads: Vec<f64> = fits()
        .zip(peers)
        .map(|((model, window), peers)| model.fit(window).unwrap().log_likelihood() - peers)
        .collect();
    let [lower, higher] =
        [1.0, -1.0].map(|sign| leads.iter().filter(|&lead| sign * lead > 0.01).count());
    report.check(
        "The peer's 164 log-likelihoods",
        format!("over 0.01 below ours in {lower}, above in {higher}"),
    );
}

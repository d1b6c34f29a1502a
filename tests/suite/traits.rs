//! A type written outside the crates, in a few lines, works everywhere ours do.

use approx::assert_relative_eq;
use tenorline::alm::allocation::*;
use tenorline::alm::banks::*;
use tenorline::alm::eve::*;
use tenorline::alm::{maturity, samples};
use tenorline::curves::{self, YieldDistribution};
use tenorline::econometrics::{self, Covariance, Scores};
use tenorline::portfolio::{self, Goal};
use tenorline::prelude::*;
use tenorline::{instruments, io, term_structure};

struct ThreePercent;

impl YieldCurve for ThreePercent {
    fn discount(&self, time: f64) -> curves::Result<f64> {
        Ok(1.03_f64.powf(-time))
    }
}

struct Pension;

impl CashFlows for Pension {
    fn cash_flows(&self) -> Vec<CashFlow> {
        (1..=20).map(|year| CashFlow::new(year.into(), -1.0)).collect()
    }
}

#[test]
fn a_curve_and_cash_flows() {
    let ours = Rate::new(0.03, Compounding::Annual).unwrap();
    assert_relative_eq!(
        Pension.present_value(&ThreePercent).unwrap(),
        (1.03_f64.powi(-20) - 1.0) / 0.03,
        max_relative = 1e-13
    );
    let keys = Pension.key_rate_risk(&ThreePercent, &KeyRates::new(&[2.0, 10.0]).unwrap()).unwrap();
    assert_relative_eq!(
        keys.dv01s.iter().sum::<f64>(),
        Pension.risk(&ours).unwrap().dv01,
        max_relative = 1e-12
    );

    let years = YearSchedule::new(7.0, Frequency::Annual).unwrap();
    let swap = Swap::pay_fixed(1.0, 0.02, years, years).unwrap();
    let shocked = ThreePercent.shifted(ParallelShift(0.01), Compounding::Annual);
    assert_relative_eq!(
        swap.value(&Market::new(0.0, &shocked)).unwrap().par_rate,
        0.04,
        max_relative = 1e-12
    );

    let test = EveTest::new(ShockSizes::basel("EUR", Edition::Of2024).unwrap());
    assert_eq!(
        test.run(&Pension, &ThreePercent, 5.0).unwrap().worst.scenario,
        Scenario::ParallelDown
    );

    let sheets = samples::balance_sheets().unwrap();
    let change = |curves| BankStudy::new(curves).run(&sheets).unwrap().banks[0].change;
    let day = sheets.iter().map(|sheet| sheet.date).min().unwrap();
    assert_relative_eq!(
        change(DatedCurves::from_curves([(day, ThreePercent)])),
        change(DatedCurves::from_curves([(day, ours)])),
        max_relative = 1e-10
    );
}

/// Flat at 2%, with parallel moves of 80 bp a year.
struct ParallelMoves;

impl CurveForecast for ParallelMoves {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        YieldDistribution::from_shocks(
            vec![0.02; maturities.len()],
            vec![vec![0.008 * horizon.sqrt(); maturities.len()]],
        )
    }
}

impl Forecaster for ParallelMoves {
    fn name(&self) -> String {
        "parallel".into()
    }

    fn forecast(
        &self,
        _: &YieldHistory,
    ) -> term_structure::Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(Self))
    }
}

struct EqualWeights;

impl Objective for EqualWeights {
    fn name(&self) -> String {
        "equal".into()
    }

    fn goal(&self, problem: &Problem) -> portfolio::Result<Goal> {
        let n = problem.assets().len();
        let identity = (0..n).map(|i| (0..n).map(|j| f64::from(i == j)).collect()).collect();
        Goal::minimize(identity, vec![-1.0 / n as f64; n])
    }
}

#[test]
fn a_forecast_and_an_objective() {
    let history = samples::zero_yields().unwrap();
    let universe = Universe::new(&history, 0.25).unwrap().with_swaps(SwapRates::par()).unwrap();
    let backtest =
        Backtest::new(&universe, &[&ParallelMoves], &OutlookSettings::new().window(132).draws(500))
            .unwrap();
    let run = backtest.run(&[&EqualWeights, &MinConcentration], &Mandate::new(13.4)).unwrap();
    // Under a budget, being near equal weights is having the least concentration.
    let last = |objective: &str| {
        let strategy = run
            .strategies
            .iter()
            .find(|own| own.name.objective == objective && own.name.swaps)
            .unwrap();
        assert!(strategy.months[11].collateral > 0.0);
        strategy.months[11].weights.values()
    };
    assert_relative_eq!(&last("equal")[..], &last("min-concentration")[..], epsilon = 1e-7);
    assert_eq!(
        term_structure::RollingErrors::new(&ParallelMoves, &history, 132, &[1])
            .unwrap()
            .errors
            .len(),
        7
    );
}

struct White;

impl CovarianceEstimator for White {
    fn covariance(&self, scores: &Scores) -> econometrics::Result<Covariance> {
        let columns: Vec<Vec<f64>> = scores.columns().collect();
        let products = |a: &Vec<f64>| {
            columns.iter().map(|b| a.iter().zip(b).map(|(a, b)| a * b).sum()).collect()
        };
        Covariance::new(
            "White",
            scores.sandwich(&columns.iter().map(products).collect::<Vec<_>>())?,
        )
    }
}

#[test]
fn a_covariance_estimator() {
    let history = samples::zero_yields().unwrap();
    let [short, long] = [2.0, 10.0].map(|years| history.series(years).unwrap());
    let model = Ols::new(&long).regressor("short", &short);
    let (plain, ar) = (model.fit().unwrap(), ArErrors::order(1).fit(&model).unwrap());
    for (own, ours) in [
        (plain.inference(&White), plain.inference(&Hc::Hc0)),
        (ar.inference(&White), ar.inference(&Hc::Hc0)),
    ] {
        let (own, ours) = (own.unwrap(), ours.unwrap());
        assert_relative_eq!(
            own.overall_f_test().unwrap().f,
            ours.overall_f_test().unwrap().f,
            max_relative = 1e-9
        );
        assert!(own.to_string().contains("White"));
    }
}

/// Compiles only if these can be printed, cloned and shared between threads.
const _: () = {
    const fn plain<T: std::fmt::Debug + Clone + Send + Sync>() {}
    plain::<(
        YieldHistory,
        InterpolatedCurve,
        curves::CurveFit<Svensson>,
        CurveFitter,
        Quote,
        YieldDistribution,
        curves::Error,
    )>();
    plain::<(
        Bond,
        Swap,
        Loan,
        FloatingRateNote,
        TermDeposit,
        Ladder,
        Market,
        instruments::SettledBond,
        instruments::Error,
    )>();
    plain::<(
        instruments::bank::BalanceSheet,
        instruments::bank::StreamModel,
        instruments::bank::Vintages,
    )>();
    plain::<(
        Ols,
        econometrics::OlsFit,
        econometrics::ArFit,
        econometrics::Inference,
        SharpeComparison,
        econometrics::Error,
    )>();
    plain::<(
        term_structure::DynamicFit,
        term_structure::StateSpace<2>,
        term_structure::Forecast,
        RandomWalk,
        term_structure::Error,
    )>();
    plain::<(Problem, Goal, portfolio::Solution, portfolio::Error)>();
    plain::<(
        Universe,
        Outlook,
        Backtest,
        Run,
        BankStudy,
        BankResults,
        EveResult,
        maturity::paper::PaperTables,
        tenorline::alm::Error,
    )>();
    plain::<(Reader, Source, io::Read<io::Rates>, io::BalanceSheets, io::Error)>();
};

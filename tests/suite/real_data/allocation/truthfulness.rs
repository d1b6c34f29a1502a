//! Returns, durations and collateral off the thesis's own path.

use approx::assert_abs_diff_eq;
use tenorline::alm::allocation::*;
use tenorline::curves::{self, YieldDistribution};
use tenorline::prelude::*;
use tenorline::term_structure;
use tenorline_tests::{ZERO, data, rates};

pub(super) fn german_universe(swaps: SwapRates) -> Universe {
    let yields = rates("bundesbank/zero-yields-monthly.csv", ZERO);
    Universe::new(&yields, 0.25).unwrap().with_swaps(swaps).unwrap()
}

/// The figures are those that `crates/tenorline-alm/tests/scipy/generate.py` prints for this file.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn total_net_and_surplus_returns_agree_with_scipy() {
    let universe = german_universe(SwapRates::par_at(&[30.0]));
    let backtest =
        Backtest::new(&universe, &[&RandomWalkModel], &OutlookSettings::new().draws(100)).unwrap();
    let mandate = Mandate::new(13.4).collateral_limit(1.0).transaction_cost(0.0005);
    let run = backtest.run(&[&MinConcentration, &MeanVariance::new(1.0)], &mandate).unwrap();
    // Total Sharpe ratio and drawdown, net mean, surplus mean and volatility.
    let expected = [
        [0.353_777_370, 0.338_170_329, 0.035_642_712, -0.004_684_951, 0.023_902_667],
        [0.440_440_637, 0.322_600_592, 0.042_855_077, 0.003_795_849, 0.014_005_482],
        [0.361_471_921, 0.337_787_348, 0.036_230_039, -0.004_087_747, 0.022_768_219],
        [0.437_312_402, 0.358_101_577, 0.042_568_050, 0.002_890_379, 0.015_372_854],
    ];
    assert_eq!(run.strategies.len(), expected.len());
    for (Strategy { total, net, surplus, .. }, expected) in run.strategies.iter().zip(expected) {
        let ours = [
            total.sharpe.unwrap(),
            total.max_drawdown,
            net.mean,
            surplus.mean,
            surplus.volatility.unwrap(),
        ];
        assert_abs_diff_eq!(&ours[..], &expected[..], epsilon = 1e-8);
    }
}

/// The random walk on its own spline. Having no horizon 0, it is never anchored.
struct Adrift<T>(T);

impl CurveForecast for Adrift<RandomWalk> {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        if horizon == 0.0 {
            return Err(curves::Error::invalid("the horizon", horizon, "positive"));
        }
        self.0.distribution(horizon, maturities)
    }
}

impl Forecaster for Adrift<RandomWalkModel> {
    fn name(&self) -> String {
        "adrift".into()
    }

    fn forecast(
        &self,
        past: &YieldHistory,
    ) -> term_structure::Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(Adrift(RandomWalk::fit(past)?)))
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn in_simple_returns_swaps_lower_the_sharpe_ratio() {
    let universe = german_universe(SwapRates::par());
    let backtest =
        Backtest::new(&universe, &[&Adrift(RandomWalkModel)], &OutlookSettings::new()).unwrap();
    let run = backtest.run(&[&MeanVariance::new(1.0)], &Mandate::new(13.4)).unwrap();
    let sharpes = |pair: &[Strategy]| [0, 1].map(|i| pair[i].total.sharpe.unwrap());
    println!(
        "without and with swaps: {:.3?}; anchored {:.3?}",
        sharpes(&run.strategies),
        sharpes(&run.baseline)
    );
    assert_abs_diff_eq!(&sharpes(&run.strategies)[..], &[0.443, 0.419][..], epsilon = 5e-4);
    assert!(run.baseline[0].beats(&run.baseline[1]));
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn swaps_struck_above_the_curve_have_their_whole_sensitivity() {
    let swaps = rates("eiopa/eur-swap-proxy-monthly.csv", Convention::Par(Frequency::Annual));
    let universe = german_universe(SwapRates::market(&swaps));
    let allocate = |settings: OutlookSettings| {
        let model = DynamicModel::dns(Factors::Correlated);
        let outlook = universe.outlook(Month::new(2020, 7).unwrap(), &model, &settings).unwrap();
        outlook.allocate(&MaxSharpe::new(0.0), &Mandate::new(13.4)).unwrap()
    };
    assert_abs_diff_eq!(
        allocate(OutlookSettings::new().thesis_swaps()).sensitivity,
        23.3,
        epsilon = 0.05
    );
    let held = allocate(OutlookSettings::new());
    assert_abs_diff_eq!(held.sensitivity, 13.4, epsilon = 1e-8);
    assert!(held.collateral > 0.0);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn on_five_daily_ecb_series_a_swap_earns_its_carry_and_two_days_are_no_month() {
    let files = ["3M", "1Y", "5Y", "10Y", "30Y"]
        .map(|at| Source::path(data(&format!("ecb/ecb_aaa_SR_{at}.csv"))));
    let history = Reader::new().rates(&files, &RateRequest::new(ZERO)).unwrap().value.history;
    let universe = Universe::new(&history, 0.25).unwrap();
    // The expected gain and the collateral of a notional of 1, beside the one-year bond alone.
    let swap = |tenor: f64| {
        let universe = universe.clone().with_swaps(SwapRates::par_at(&[tenor])).unwrap();
        let outlook = universe
            .outlook(universe.last_month(), &RandomWalkModel, &OutlookSettings::new())
            .unwrap();
        let [less, more] = [5.0, 10.0].map(|duration| {
            outlook.allocate(&MinVariance, &Mandate::new(duration).collateral_limit(1.0)).unwrap()
        });
        let notional = more.notionals.values()[0] - less.notionals.values()[0];
        [
            more.expected_excess_return - less.expected_excess_return,
            more.collateral - less.collateral,
        ]
        .map(|change| change / notional)
    };
    let ([gain, collateral], [_, collateral_10y]) = (swap(20.0), swap(10.0));
    println!("20Y gains {gain:.5} and needs {collateral:.4}; 10Y needs {collateral_10y:.4}");
    let curve = history
        .select(&[1.0, 5.0, 10.0, 30.0])
        .unwrap()
        .curve(history.last_date(), Interpolation::NotAKnotCubic)
        .unwrap();
    let coupon = curve.par_rate(20.0, Frequency::Annual).unwrap();
    let flows = ReceiverSwap::new(20.0, coupon, Frequency::Annual, &curve).unwrap().cash_flows();
    let aged: Vec<CashFlow> =
        flows.iter().map(|flow| CashFlow::new(flow.time - 1.0 / 12.0, flow.amount)).collect();
    // The outlook is of first order in the log returns.
    assert_abs_diff_eq!(gain, aged.present_value(&curve).unwrap(), epsilon = 1e-5);
    assert!(gain < 0.002 && collateral > 1.3 * collateral_10y);

    assert_eq!(universe.part_month(), Some(date(2025, 10, 2)));
    let backtest = Backtest::new(&universe, &[&RandomWalkModel], &OutlookSettings::new()).unwrap();
    let months = backtest
        .run(&[&MinConcentration], &Mandate::new(13.4))
        .unwrap()
        .strategies
        .remove(0)
        .months;
    assert_eq!(months[months.len() - 1].month.to_string(), "2025-09");
}

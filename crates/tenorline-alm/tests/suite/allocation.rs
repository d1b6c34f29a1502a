mod baseline;
mod hedges;
mod holdings;
mod outlooks;
mod scipy;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_alm::allocation::*;
use tenorline_alm::curves::{
    self, Compounding, CurveForecast, Frequency, Month, Rate, YieldDistribution, YieldHistory,
};
use tenorline_alm::instruments::{CashFlow, CashFlows, Market, Swap, YearSchedule};
use tenorline_alm::portfolio::{
    self, Goal, MaxSharpe, MeanVariance, MinConcentration, MinVariance, Objective, Problem,
};
use tenorline_alm::samples;
use tenorline_alm::term_structure::{self, DynamicModel, Factors, Forecaster, RandomWalkModel};

fn universe(months: usize) -> Universe {
    let universe =
        Universe::new(&samples::zero_yields().unwrap().window(0..months).unwrap(), 0.25).unwrap();
    universe
        .with_swaps(SwapRates::par())
        .unwrap()
        .with_corporates(samples::corporates().unwrap())
        .unwrap()
}

fn settings() -> OutlookSettings {
    OutlookSettings::new().window(60).draws(500)
}

/// A flat curve at this rate, which moves in parallel by 20 bp in a month.
#[derive(Clone, Copy)]
struct Flat(f64);

impl CurveForecast for Flat {
    fn distribution(&self, _: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        YieldDistribution::from_shocks(
            vec![self.0; maturities.len()],
            vec![vec![0.002; maturities.len()]],
        )
    }
}

impl Forecaster for Flat {
    fn name(&self) -> String {
        "flat".into()
    }

    fn forecast(
        &self,
        _: &YieldHistory,
    ) -> term_structure::Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(*self))
    }
}

#[test]
fn a_swap_has_the_thesis_duration_and_the_collateral_of_its_quantile() {
    let (curve, rate) = (Rate::new(0.03, Compounding::Continuous).unwrap(), 0.03_f64.exp_m1());
    let swap = ReceiverSwap::new(10.0, rate, Frequency::Annual, &curve).unwrap();
    let macaulay = (1.0 + rate) / rate * (1.0 - (-0.3_f64).exp());
    assert_abs_diff_eq!(swap.modified_duration(), macaulay / 1.03 - 0.5 / 1.015, epsilon = 1e-12);

    // The 99.5th percentile of a normal is 2.5758 deviations, and the loss rises with the rate.
    let stressed = Rate::new(0.03 + 2.5758 * 0.002, Compounding::Continuous).unwrap();
    let priced = Swap::receive_fixed(
        1.0,
        rate,
        YearSchedule::new(10.0, Frequency::Annual).unwrap(),
        YearSchedule::new(10.0, Frequency::Semiannual).unwrap(),
    )
    .unwrap();
    let value = priced
        .value(&Market::new(1.0 / 12.0, &stressed).fixings(&[(0.0, 2.0 * 0.015_f64.exp_m1())]))
        .unwrap()
        .present_value;
    let aged: Vec<CashFlow> = swap
        .cash_flows()
        .iter()
        .map(|flow| CashFlow::new(flow.time - 1.0 / 12.0, flow.amount))
        .collect();
    assert_abs_diff_eq!(aged.present_value(&stressed).unwrap(), value, epsilon = 1e-14);
    assert_relative_eq!(
        ReceiverSwap::collateral(&[swap], &Flat(0.03), 0.995, 400_000, 1).unwrap()[0],
        -value,
        max_relative = 0.01
    );
}

#[test]
fn every_month_meets_the_mandate_and_nothing_looks_ahead() {
    let model = DynamicModel::dns(Factors::Independent);
    let run = |months: usize, threads: usize| {
        let run = || {
            Backtest::new(&universe(months), &[&model], &settings()).unwrap().run(
                &[&MinConcentration, &MeanVariance::new(1.0), &MaxSharpe::new(0.0)],
                &Mandate::new(13.4).collateral_limit(0.01),
            )
        };
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run).unwrap()
    };
    let (long, short) = (run(72, 3), run(66, 1));
    assert_eq!((long.strategies.len(), &long), (12, &run(72, 1)));
    for (strategy, cut) in long.strategies.iter().zip(&short.strategies) {
        assert_eq!(strategy.months[..6], cut.months);
        assert_eq!(strategy.p_value.is_some(), strategy.name.objective != "min-concentration");
        for month in &strategy.months {
            assert!(
                (month.weights.values().iter().sum::<f64>() - 1.0).abs() < 1e-9
                    && (month.duration - 13.4).abs() < 1e-9
                    && month.collateral < 0.01 + 1e-9
            );
            assert!(
                month
                    .weights
                    .iter()
                    .chain(month.notionals.iter())
                    .all(|(_, weight)| weight > -1e-9)
            );
            assert!(strategy.name.swaps || month.total_excess_return == month.simple_excess_return);
        }
    }
}

#[test]
fn swaps_remove_risk_only_on_paper() {
    let backtest = Backtest::new(&universe(120), &[&RandomWalkModel], &settings()).unwrap();
    let run = |mandate: Mandate| {
        backtest
            .run(
                &[&MinVariance],
                &mandate.without_corporates().collateral_limit(0.2).transaction_cost(0.001),
            )
            .unwrap()
            .strategies
    };
    let (plain, with_swaps) = (&run(Mandate::new(13.4))[0], &run(Mandate::new(13.4))[1]);
    let risk = |performance: portfolio::Performance| performance.volatility.unwrap();
    assert!(
        risk(with_swaps.bonds) < 0.2 * risk(plain.bonds)
            && risk(with_swaps.total) > 0.9 * risk(plain.total)
    );
    assert!(
        risk(with_swaps.surplus) < 0.3 * risk(with_swaps.total)
            && with_swaps.net.mean < with_swaps.total.mean
    );

    let outlook =
        universe(120).outlook(Month::new(2020, 1).unwrap(), &RandomWalkModel, &settings()).unwrap();
    let expected_risk =
        |mandate: Mandate| outlook.allocate(&MinVariance, &mandate).unwrap().volatility;
    assert!(expected_risk(Mandate::new(13.4).price_swaps()) < expected_risk(Mandate::new(13.4)));
}

#[test]
fn outside_models_and_objectives_run_and_sharpe_falls_back() {
    struct Greedy;
    impl Objective for Greedy {
        fn name(&self) -> String {
            "greedy".into()
        }
        fn goal(&self, problem: &Problem) -> portfolio::Result<Goal> {
            let mean = problem.return_moments()?.mean();
            Goal::minimize(
                vec![vec![0.0; mean.len()]; mean.len()],
                mean.iter().map(|mean| -mean).collect(),
            )
        }
    }
    // Rates are expected to jump to 30%, so every bond is expected to lose.
    let backtest = Backtest::new(&universe(64), &[&Flat(0.3)], &settings().spline()).unwrap();
    let run = backtest
        .run(
            &[&Greedy, &MaxSharpe::new(0.0)],
            &Mandate::new(10.0).without_swaps().without_corporates().cap("30Y", 0.1),
        )
        .unwrap();
    assert_eq!(
        run.strategies.iter().map(|strategy| strategy.fallbacks).collect::<Vec<_>>(),
        [0, 4]
    );
    assert!(run.strategies[0].mean_weights().get("30Y").unwrap() < 0.1 + 1e-9);
}

#[test]
fn a_duration_out_of_reach_gives_the_range_and_a_sweep_goes_on() {
    let backtest = Backtest::new(&universe(63), &[&RandomWalkModel], &settings()).unwrap();
    let message = backtest
        .run(&[&MinConcentration], &Mandate::new(40.0).without_swaps())
        .unwrap_err()
        .to_string();
    assert!(message.contains("the duration can be from 0.4"), "{message}");
    let sweep = backtest
        .sweep(Sweep::Duration, &[10.0, 31.0], &[&MinConcentration], &Mandate::new(13.4))
        .unwrap();
    assert_eq!(
        sweep
            .iter()
            .map(|point| (point.run.strategies.len(), point.run.failures.len()))
            .collect::<Vec<_>>(),
        [(4, 0), (2, 2)]
    );
    assert!(
        sweep[0].run.benefit().share_better_with_swaps.is_some()
            && sweep[1].run.benefit().share_better_with_swaps.is_none()
    );
    assert!(
        Backtest::new(&universe(60), &[&RandomWalkModel], &settings())
            .unwrap_err()
            .to_string()
            .contains("longer than the window")
    );
    assert!(Backtest::new(&universe(63), &[&RandomWalkModel], &settings().draws(0)).is_err());
}

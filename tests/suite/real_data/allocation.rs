//! Heeren's backtest, by the thesis's own method, on German yields, against an independent calculation of its benchmark.

mod anchoring;
mod truthfulness;

use approx::assert_abs_diff_eq;
use tenorline::alm::allocation::*;
use tenorline::prelude::*;
use tenorline_tests::{german_yields, rates};

fn run(history: &YieldHistory, swaps: SwapRates, sweeps: bool) -> Run {
    let universe = Universe::new(history, 0.25).unwrap().with_swaps(swaps).unwrap();
    let models: Vec<&dyn Forecaster> =
        DynamicModel::ALL.iter().map(|model| model as &dyn Forecaster).collect();
    let backtest =
        Backtest::new(&universe, &models, &OutlookSettings::new().thesis_swaps()).unwrap();
    let objectives: [&dyn Objective; 3] =
        [&MinConcentration, &MeanVariance::new(1.0), &MaxSharpe::new(0.0)];
    assert!(backtest.caveats().is_empty());
    for sweep in [Sweep::Duration, Sweep::RiskAversion, Sweep::CollateralLimit]
        .into_iter()
        .filter(|_| sweeps)
    {
        for mandate in [Mandate::new(13.4), Mandate::new(13.4).price_swaps()] {
            for point in
                backtest.sweep(sweep, sweep.thesis_values(), &objectives, &mandate).unwrap()
            {
                // Only a duration beyond the longest bond's may fail, and then by name.
                assert!(
                    point.run.failures.iter().all(|(_, error)| point.value == 30.0
                        && error.to_string().contains("the duration can be")),
                    "{:?}",
                    point.run.failures
                );
            }
        }
    }
    backtest.run(&objectives, &Mandate::new(13.4)).unwrap()
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_benchmark_figures_and_every_constraint() {
    let market = SwapRates::market(&rates(
        "eiopa/eur-swap-proxy-monthly.csv",
        Convention::Par(Frequency::Annual),
    ));
    for (swaps, can_bind) in [(SwapRates::par(), true), (market, false)] {
        let full = run(&german_yields(), swaps.clone(), true);
        let benchmark = &full.strategies[0];
        println!("benchmark {:?}; {:?}", benchmark.bonds, full.benefit());
        assert_eq!(
            (full.strategies.len(), benchmark.months.len(), benchmark.months[0].month.to_string()),
            (24, 41, "2019-02".into())
        );
        assert_abs_diff_eq!(
            &[benchmark.bonds.mean, benchmark.bonds.volatility.unwrap()][..],
            &[-0.0306, 0.0841][..],
            epsilon = 5e-5
        );
        assert_abs_diff_eq!(
            &benchmark.months[0].weights.values()[..],
            &[0.131, 0.136, 0.146, 0.163, 0.196, 0.229][..],
            epsilon = 5e-4
        );

        let months = || full.strategies.iter().flat_map(|strategy| &strategy.months);
        for month in months() {
            assert!(
                (month.weights.values().iter().sum::<f64>() - 1.0).abs() < 1e-7
                    && (month.duration - 13.4).abs() < 1e-7
                    && month.collateral < 0.05 + 1e-7
            );
            assert!(
                month
                    .weights
                    .iter()
                    .chain(month.notionals.iter())
                    .all(|(_, weight)| weight > -1e-7)
            );
        }
        assert_eq!(months().any(|month| month.collateral > 0.05 - 1e-9), can_bind);

        let cut = run(&german_yields().window(0..102).unwrap(), swaps, false);
        assert!(
            full.strategies
                .iter()
                .zip(&cut.strategies)
                .all(|(full, cut)| full.months[..6] == cut.months)
        );
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn table_1_carries_over() {
    let statistics = Universe::new(&german_yields(), 0.25).unwrap().statistics().unwrap();
    assert_abs_diff_eq!(
        &statistics.iter().map(|own| 100.0 * own.returns.mean).collect::<Vec<_>>()[..],
        &[-0.30, -0.02, 1.26, 3.37, 5.35, 6.69][..],
        epsilon = 0.005
    );
    // The thesis's own durations, for Dutch yields.
    assert_abs_diff_eq!(
        &statistics.iter().map(|own| own.duration).collect::<Vec<_>>()[..],
        &[0.5016, 2.0044, 4.9914, 9.9130, 19.7482, 29.5822][..],
        epsilon = 0.03
    );
}

/// The Treasury began to publish 2M in October 2018 and 4M in October 2022. The H.15 file's swap
/// rates end in December 2011.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_treasurys_history_is_usable_without_its_new_bills() {
    let treasury = rates("us-treasury", tenorline_tests::ZERO);
    let availability = Availability::new(&treasury, 0.25).unwrap().leave_out_bonds(13.4);
    let usable = availability.longest(&OutlookSettings::new()).unwrap();
    assert_eq!(usable.left_out, [2.0 / 12.0, 4.0 / 12.0]);
    assert_eq!(usable.history.dates(), treasury.month_ends().dates());

    let swaps = SwapRates::market(&rates("usd-swaps/frb_h15.csv", tenorline_tests::ZERO));
    let usable = availability.swaps(&swaps).longest(&OutlookSettings::new().window(36)).unwrap();
    assert_eq!(Month::of(usable.history.last_date()).to_string(), "2012-01");
}

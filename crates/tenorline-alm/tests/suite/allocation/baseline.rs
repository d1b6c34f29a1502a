//! The random walk beside the models, and how strategies rank.

use approx::assert_abs_diff_eq;
use tenorline_alm::allocation::*;
use tenorline_alm::curves::{CurveForecast, YieldHistory};
use tenorline_alm::econometrics::{Kernel, SharpeComparison};
use tenorline_alm::portfolio::{MeanVariance, MinConcentration};
use tenorline_alm::samples;
use tenorline_alm::term_structure::{self, DieboldLi, Forecaster, RandomWalk, RandomWalkModel};

use super::{Flat, settings, universe};

fn run(universe: &Universe, model: &dyn Forecaster) -> Run {
    let backtest = Backtest::new(universe, &[model], &settings()).unwrap();
    backtest.run(&[&MeanVariance::new(1.0)], &Mandate::new(13.4)).unwrap()
}

/// Knows next month's curve.
struct Oracle;

impl Forecaster for Oracle {
    fn name(&self) -> String {
        "oracle".into()
    }

    fn forecast(
        &self,
        past: &YieldHistory,
    ) -> term_structure::Result<Box<dyn CurveForecast + Send + Sync>> {
        let all = samples::zero_yields().unwrap().select(past.maturities())?;
        let today = all.dates().binary_search(&past.last_date()).unwrap();
        Ok(Box::new(RandomWalk::fit(&all.window(0..today + 2)?)?))
    }
}

#[test]
fn the_baseline_is_what_the_random_walk_gives_alone() {
    let (with_model, alone) =
        (run(&universe(80), &DieboldLi::new()), run(&universe(80), &RandomWalkModel));
    assert_eq!((&with_model.baseline, &alone.baseline), (&alone.strategies, &alone.strategies));
    assert_eq!(alone.against_baseline(), AgainstBaseline::default());

    for strategy in &with_model.strategies {
        let percent = |strategy: &Strategy| -> Vec<f64> {
            strategy.months.iter().map(|month| 100.0 * month.total_excess_return).collect()
        };
        let twin = with_model.baseline_of(&strategy.name).unwrap();
        let test =
            SharpeComparison::new(&percent(strategy), &percent(twin)).unwrap().hac(Kernel::Parzen);
        assert_eq!(strategy.baseline_p_value, Some(test.unwrap().p_value));
    }
}

#[test]
fn foresight_beats_the_baseline_significantly() {
    let run = run(&universe(144), &Oracle);
    let counts = run.against_baseline();
    assert_eq!([counts.compared, counts.better, counts.worse, counts.tested], [4, 4, 0, 4]);
    let passes = |strategy: &&Strategy| strategy.baseline_p_value.unwrap() < 0.05 / 4.0;
    assert_eq!([counts.significantly_better, run.strategies.iter().filter(passes).count()], [3; 2]);
    assert_eq!(run.best().unwrap().name.model, "oracle");
}

#[test]
fn a_model_that_changes_no_portfolio_ties_and_the_baseline_wins() {
    let backtest = Backtest::new(&universe(80), &[&Flat(0.03)], &settings()).unwrap();
    let run = backtest.run(&[&MinConcentration], &Mandate::new(13.4).without_swaps()).unwrap();
    let counts = run.against_baseline();
    assert_eq!([counts.compared, counts.better, counts.worse, counts.tested], [2, 0, 0, 0]);
    assert_eq!(run.best().unwrap().name.model, "random walk");
}

#[test]
fn the_shares_of_section_5_2_1_rank_losses_by_their_size() {
    let mut run = run(&universe(64), &RandomWalkModel);
    // Bonds alone, with swaps, with corporates, with both: mean, volatility, turnover, swap ratio.
    let mut benefit = |figures: [[f64; 4]; 4]| {
        for (strategy, [mean, volatility, turnover, swap_ratio]) in
            run.strategies.iter_mut().zip(figures)
        {
            (strategy.bonds.mean, strategy.bonds.sharpe) = (mean, Some(mean / volatility));
            (strategy.total, strategy.turnover, strategy.swap_ratio) =
                (strategy.bonds, turnover, swap_ratio);
        }
        run.benefit()
    };
    // Swaps halve each loss, and make each Sharpe ratio worse.
    let losing = benefit([
        [-0.04, 0.1, 0.1, 0.0],
        [-0.02, 0.01, 0.2, 0.3],
        [-0.02, 0.1, 0.3, 0.0],
        [-0.01, 0.01, 0.1, 0.4],
    ]);
    assert_eq!(
        [losing.share_better_with_swaps, losing.share_better_with_swaps_in_total],
        [Some(1.0); 2]
    );
    assert_eq!([losing.corporate_gain_with_swaps, losing.corporate_gain_without_swaps], [None; 2]);
    assert_eq!(
        [losing.share_more_turnover_with_swaps, losing.share_more_turnover_with_corporates],
        [Some(0.5); 2]
    );
    assert_eq!(losing.share_more_swaps_with_corporates, Some(1.0));

    let winning = benefit([
        [0.04, 0.1, 0.0, 0.0],
        [0.02, 0.04, 0.0, 0.3],
        [0.05, 0.1, 0.0, 0.0],
        [0.03, 0.1, 0.0, 0.2],
    ]);
    assert_eq!(
        [winning.share_better_with_swaps, winning.share_better_with_corporates],
        [Some(0.5); 2]
    );
    assert_eq!(winning.share_better_with_corporates_without_swaps, Some(1.0));
    assert_eq!(
        [winning.share_better_with_corporates_with_swaps, winning.share_more_swaps_with_corporates],
        [Some(0.0); 2]
    );
    assert_abs_diff_eq!(winning.corporate_gain_without_swaps.unwrap(), 0.25, epsilon = 1e-12);
}

#[test]
fn strategies_rank_by_their_return_after_costs() {
    let backtest = Backtest::new(&universe(144), &[&Oracle], &settings()).unwrap();
    let run = backtest
        .run(&[&MeanVariance::new(1.0)], &Mandate::new(13.4).transaction_cost(0.05))
        .unwrap();
    for strategy in &run.strategies {
        assert!(strategy.total.sharpe > run.baseline_of(&strategy.name).unwrap().total.sharpe);
        let net: f64 = strategy.months.iter().map(|month| month.net_excess_return).sum();
        assert_abs_diff_eq!(strategy.net.mean, net / 7.0, epsilon = 1e-12);
    }
    assert_eq!([run.against_baseline().better, run.against_baseline().worse], [0, 4]);
    assert_eq!(run.best().unwrap().name.model, "random walk");
}

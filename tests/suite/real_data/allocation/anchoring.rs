//! What anchoring does on the German yields: the table on the validation page.

use std::collections::BTreeMap;

use approx::assert_abs_diff_eq;
use rayon::prelude::*;
use tenorline::alm::allocation::*;
use tenorline::prelude::*;
use tenorline::term_structure::{self, Anchored, AnchoredModel, DynamicFit, RollingErrors};
use tenorline_tests::{ZERO, part, rates};

use super::truthfulness::german_universe;

const WINDOW: usize = 96;

/// A model's fit to each window, made once.
struct Fitted {
    model: DynamicModel,
    fits: BTreeMap<Date, DynamicFit>,
}

impl Fitted {
    fn new(model: DynamicModel, bonds: &YieldHistory) -> Self {
        let fit = |end: usize| {
            (bonds.dates()[end - 1], model.fit(&bonds.window(end - WINDOW..end).unwrap()).unwrap())
        };
        Self { model, fits: (WINDOW..=bonds.dates().len()).into_par_iter().map(fit).collect() }
    }
}

impl Forecaster for &Fitted {
    fn name(&self) -> String {
        self.model.name()
    }

    fn forecast(
        &self,
        past: &YieldHistory,
    ) -> term_structure::Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(self.fits[&past.last_date()].clone()))
    }
}

fn correlation(pairs: &[[f64; 2]]) -> f64 {
    let mean = |i: usize| pairs.iter().map(|pair| pair[i]).sum::<f64>() / pairs.len() as f64;
    let product = |i: usize, j: usize| {
        pairs.iter().map(|pair| (pair[i] - mean(i)) * (pair[j] - mean(j))).sum::<f64>()
    };
    product(0, 1) / (product(0, 0) * product(1, 1)).sqrt()
}

/// The correlation of the expected 30Y return with the day's fitting error at 30Y.
fn echo_of_the_fitting_error(fitted: &Fitted, anchor: bool) -> f64 {
    let pair = |(&date, fit): (&Date, &DynamicFit)| {
        let curve = fit.history().curve(date, Interpolation::NotAKnotCubic).unwrap();
        let anchored = Anchored::new(fit, &curve);
        let forecast: &dyn CurveForecast = if anchor { &anchored } else { fit };
        let today = curve.zero_rate(30.0, Compounding::Continuous).unwrap();
        let error = today - fit.distribution(0.0, &[30.0]).unwrap().mean()[0];
        [error, forecast.return_moments(&curve, 1.0 / 12.0, &[30.0]).unwrap().mean[0]]
    };
    correlation(&fitted.fits.iter().map(pair).collect::<Vec<_>>())
}

/// The RMSE over all maturities as a multiple of the random walk's, one and twelve months ahead.
fn error_ratios(model: &dyn Forecaster, bonds: &YieldHistory) -> [f64; 2] {
    let errors = RollingErrors::new(model, bonds, WINDOW, &[1, 12]).unwrap().errors;
    [1, 12].map(|horizon| {
        let at_horizon = || errors.iter().filter(|error| error.horizon == horizon);
        let ours: f64 = at_horizon().map(|error| error.rmse.powi(2)).sum();
        (ours / at_horizon().map(|error| error.random_walk_rmse.powi(2)).sum::<f64>()).sqrt()
    })
}

/// The breaches, and the months with swaps.
fn breaches<'a>(strategies: impl Iterator<Item = &'a Strategy>) -> [usize; 2] {
    strategies.fold([0, 0], |sum, strategy| {
        [sum[0] + strategy.breaches.count, sum[1] + strategy.breaches.months]
    })
}

fn mean_variance_with_swaps<'a>(strategies: &'a [Strategy], model: &str) -> &'a Strategy {
    let is_it = |name: &StrategyName| {
        name.swaps && name.objective == "mean-variance" && name.model == model
    };
    strategies.iter().find(|strategy| is_it(&strategy.name)).unwrap()
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn forecast_errors_turnover_and_breaches_with_and_without_anchoring() {
    let bonds = part(&rates("bundesbank/zero-yields-monthly.csv", ZERO), "2000-01", "2025-05", 1);
    let fitted: Vec<Fitted> =
        DynamicModel::ALL.iter().map(|&model| Fitted::new(model, &bonds)).collect();
    let fitted: Vec<&Fitted> = fitted.iter().collect();
    let models: Vec<&dyn Forecaster> =
        fitted.iter().map(|model| model as &dyn Forecaster).collect();
    let objectives: [&dyn Objective; 3] =
        [&MinConcentration, &MeanVariance::new(1.0), &MaxSharpe::new(0.0)];

    for anchor in [false, true] {
        let settings =
            if anchor { OutlookSettings::new().anchored() } else { OutlookSettings::new() };
        let backtest =
            Backtest::new(&german_universe(SwapRates::par()), &models, &settings).unwrap();
        let run = backtest.run(&objectives, &Mandate::new(13.4)).unwrap();
        println!("anchored: {anchor}");
        for &model in &fitted {
            let ratios = if anchor {
                error_ratios(&AnchoredModel(model), &bonds)
            } else {
                error_ratios(&model, &bonds)
            };
            let echo = echo_of_the_fitting_error(model, anchor);
            let strategy = mean_variance_with_swaps(&run.strategies, &model.name());
            println!(
                "  {}: errors {ratios:.2?}, echo {echo:.2}, turnover {:.2}, Sharpe {:.2}, breaches {:?}",
                model.name(),
                strategy.turnover,
                strategy.total.sharpe.unwrap(),
                breaches(
                    run.strategies.iter().filter(|strategy| strategy.name.model == model.name())
                ),
            );
            assert_eq!(echo > 0.89, !anchor);
        }
        let walk = mean_variance_with_swaps(&run.baseline, "random walk");
        println!(
            "  random walk: turnover {:.2}, Sharpe {:.2}, breaches {:?}",
            walk.turnover,
            walk.total.sharpe.unwrap(),
            breaches(run.baseline.iter())
        );
        println!(
            "  all breaches {:?}; {:?}",
            breaches(run.strategies.iter()),
            run.against_baseline()
        );
        assert_eq!(run.against_baseline().significantly_better, 0);

        let priced = backtest.run(&objectives, &Mandate::new(13.4).price_swaps()).unwrap();
        let best = |strategies: &[Strategy]| {
            strategies.iter().filter_map(|strategy| strategy.total.sharpe).fold(0.0, f64::max)
        };
        println!(
            "  swaps priced: best Sharpe {:.3}, of the baseline {:.3}",
            best(&priced.strategies),
            best(&priced.baseline)
        );
        if !anchor {
            assert_eq!(breaches(run.strategies.iter()), [37, 1896]);
        }
        assert_abs_diff_eq!(best(&priced.strategies), best(&priced.baseline), epsilon = 0.05);
    }
}

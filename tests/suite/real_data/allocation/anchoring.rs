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

/// The page's rows, for `DynamicModel::ALL`: `error_ratios`, `echo_of_the_fitting_error`, `trading`.
/// They are this library's own figures, held here so that the page stays true.
const PLAIN: [[f64; 7]; 4] = [
    [1.19, 1.16, 0.99, 0.69, 0.44, 2.0, 536.0],
    [1.19, 1.21, 0.90, 0.67, 0.48, 9.0, 540.0],
    [1.15, 1.11, 0.99, 0.52, 0.46, 10.0, 400.0],
    [1.21, 1.22, 0.95, 0.50, 0.45, 16.0, 420.0],
];
const ANCHORED: [[f64; 7]; 4] = [
    [1.04, 1.14, 0.41, 0.33, 0.46, 2.0, 583.0],
    [1.03, 1.19, -0.28, 0.64, 0.40, 8.0, 499.0],
    [1.02, 1.11, 0.05, 0.38, 0.45, 14.0, 589.0],
    [1.06, 1.21, -0.24, 0.60, 0.39, 18.0, 484.0],
];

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

/// The turnover and total Sharpe ratio of a model's mean-variance strategy with swaps; then the
/// breaches of all its strategies, and their months with swaps.
fn trading(strategies: &[Strategy], model: &str) -> [f64; 4] {
    let own =
        || strategies.iter().filter(|strategy| strategy.name.model == model && strategy.name.swaps);
    let mean_variance = own().find(|strategy| strategy.name.objective == "mean-variance").unwrap();
    [
        mean_variance.turnover,
        mean_variance.total.sharpe.unwrap(),
        own().map(|strategy| strategy.breaches.count as f64).sum(),
        own().map(|strategy| strategy.breaches.months as f64).sum(),
    ]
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

    for (anchor, table, priced_sharpe) in [(false, PLAIN, 0.511), (true, ANCHORED, 0.544)] {
        let settings =
            if anchor { OutlookSettings::new().anchored() } else { OutlookSettings::new() };
        let backtest =
            Backtest::new(&german_universe(SwapRates::par()), &models, &settings).unwrap();
        let run = backtest.run(&objectives, &Mandate::new(13.4)).unwrap();
        for (&model, expected) in fitted.iter().zip(table) {
            let errors = if anchor {
                error_ratios(&AnchoredModel(model), &bonds)
            } else {
                error_ratios(&model, &bonds)
            };
            let echo = echo_of_the_fitting_error(model, anchor);
            let row = [&errors[..], &[echo], &trading(&run.strategies, &model.name())].concat();
            println!("anchored: {anchor}, {}: {row:.2?}", model.name());
            assert_abs_diff_eq!(&row[..], &expected[..], epsilon = 0.005);
        }
        assert_abs_diff_eq!(
            &trading(&run.baseline, "random walk")[..],
            &[0.10, 0.43, 15.0, 622.0][..],
            epsilon = 0.005
        );
        assert_eq!(run.against_baseline().significantly_better, 0);

        let priced = backtest.run(&objectives, &Mandate::new(13.4).price_swaps()).unwrap();
        let best = |strategies: &[Strategy]| {
            strategies.iter().filter_map(|strategy| strategy.total.sharpe).fold(0.0, f64::max)
        };
        assert_abs_diff_eq!(best(&priced.strategies), priced_sharpe, epsilon = 5e-4);
        assert_abs_diff_eq!(best(&priced.baseline), 0.493, epsilon = 5e-4);
        assert_eq!(priced.against_baseline().significantly_better, 0);
    }
}

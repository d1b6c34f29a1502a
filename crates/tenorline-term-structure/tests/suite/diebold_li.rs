use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_term_structure::curves::{CurveForecast, NelsonSiegel, Warning};
use tenorline_term_structure::*;

use crate::models::{dns, edited, simulate};

/// The textbook regression of a series on itself `lag` dates before: its forecast, and its residuals.
fn direct(series: &[f64], lag: usize) -> (f64, Vec<f64>) {
    let (x, y) = (&series[..series.len() - lag], &series[lag..]);
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let products = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).map(|(p, q)| (p - mean(a)) * (q - mean(b))).sum::<f64>()
    };
    let line = |at: f64| mean(y) + products(x, y) / products(x, x) * (at - mean(x));
    (line(series[series.len() - 1]), x.iter().zip(y).map(|(x, y)| y - line(*x)).collect())
}

#[test]
fn each_horizon_has_a_regression_of_its_own() {
    let history = simulate(&dns(), 100);
    let fit = DieboldLi::new().fit(&history).unwrap();
    let loadings = NelsonSiegel::loadings(10.0, 1.0 / 0.7308).unwrap();
    for lag in [1, 6, 12] {
        let (mut mean, mut residuals) = (0.0, vec![0.0; 100 - lag]);
        for (k, loading) in loadings.iter().enumerate() {
            let series: Vec<f64> =
                fit.estimate().factors.iter().map(|row| row.unwrap()[k]).collect();
            let (forecast, own) = direct(&series, lag);
            mean += loading * forecast;
            residuals.iter_mut().zip(own).for_each(|(sum, own)| *sum += loading * own);
        }
        let variance = residuals.iter().map(|miss| miss * miss).sum::<f64>() / (100 - lag) as f64
            + fit.errors_by_maturity()[4].rmse.powi(2);
        let forecast = fit.distribution(lag as f64 / 12.0, &[10.0]).unwrap();
        assert_abs_diff_eq!(forecast.mean()[0], mean, epsilon = 1e-14);
        assert_relative_eq!(forecast.covariance()[0][0], variance, max_relative = 1e-10);
    }
}

#[test]
fn it_has_the_two_step_estimate_of_a_dynamic_model() {
    let history = simulate(&dns(), 60);
    let fit = DieboldLi::new().lambda(0.5).factors(Factors::Correlated).fit(&history).unwrap();
    let two_step = DynamicModel::dns(Factors::Correlated).fixed_lambda(0.5).two_step(&history);
    assert_eq!(fit.estimate(), &two_step.unwrap());
    for (errors, deviation) in
        fit.errors_by_maturity().iter().zip(&fit.estimate().measurement_deviations)
    {
        assert_relative_eq!(errors.rmse, deviation, max_relative = 1e-10);
    }
}

#[test]
fn what_it_cannot_forecast_is_an_error() {
    let history = simulate(&dns(), 30);
    let fit = DieboldLi::new().fit(&history).unwrap();
    assert!(fit.distribution(20.0 / 12.0, &[5.0]).is_ok());
    assert!(fit.distribution(21.0 / 12.0, &[5.0]).unwrap_err().to_string().contains("21 dates"));
    assert!(fit.distribution(1.0, &[f64::NAN]).is_err() && fit.distribution(-1.0, &[5.0]).is_err());
    let thin = edited(&history, |t, _, rates| {
        rates[2..].iter_mut().for_each(|rate| *rate = rate.filter(|_| t < 29))
    });
    assert!(DieboldLi::new().fit(&thin).unwrap_err().to_string().contains("on the last date"));
    assert!(DieboldLi::new().lambda(0.0).fit(&history).is_err());
}

#[test]
fn an_expanding_window_starts_at_the_first_date() {
    let history = simulate(&dns(), 50);
    let miss = |dates: usize| {
        let fit = DieboldLi::new().fit(&history.window(0..dates).unwrap()).unwrap();
        history.rates()[dates + 2][0].unwrap() - fit.distribution(0.25, &[0.25]).unwrap().mean()[0]
    };
    let misses: Vec<f64> = (40..48).map(miss).collect();
    let tested = RollingErrors::expanding(&DieboldLi::new(), &history, 40, &[3]).unwrap().errors[0];
    assert_eq!(tested.count, 8);
    assert_abs_diff_eq!(tested.mean, misses.iter().sum::<f64>() / 8.0, epsilon = 1e-16);
    let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
    assert_abs_diff_eq!(tested.rmse, (squares / 8.0).sqrt(), epsilon = 1e-16);
}

#[test]
fn a_horizon_of_over_a_fifth_of_the_history_is_long() {
    let fit = DieboldLi::new().fit(&simulate(&dns(), 121)).unwrap();
    assert_eq!(fit.warnings(2.0, &[10.0]), []);
    assert_eq!(fit.warnings(2.5, &[10.0]), [Warning::long_horizon(2.5, 10.0)]);
}

#[test]
fn factors_far_from_their_past_have_their_leverage_named() {
    let jumped = edited(&simulate(&dns(), 121), |t, _, rates| {
        rates.iter_mut().flatten().for_each(|rate| *rate += 0.2 * f64::from(t == 120));
    });
    let fit = DieboldLi::new().fit(&jumped).unwrap();
    let leverage = |k: usize| {
        let series: Vec<f64> = fit.estimate().factors.iter().map(|row| row.unwrap()[k]).collect();
        let mean = series[..109].iter().sum::<f64>() / 109.0;
        (series[120] - mean).powi(2) / series[..109].iter().map(|x| (x - mean).powi(2)).sum::<f64>()
    };
    let expected = format!("a leverage of {:.1}", (0..3).map(leverage).sum::<f64>());
    assert!(fit.warnings(1.0, &[10.0])[0].to_string().contains(&expected));
}

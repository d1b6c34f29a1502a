use approx::{assert_abs_diff_eq, assert_relative_eq};
use nalgebra::{DMatrix, DVector};
use tenorline_econometrics::*;

use crate::{autoregression, noise};

#[test]
fn the_mean_and_the_intercept_are_different_things() {
    let y = [2.0, 2.6, 3.1, 3.0, 3.6, 3.5, 3.9, 3.6, 3.4, 3.8];
    let fit =
        ArErrors::order(1).method(ArMethod::ConditionalLeastSquares).fit(&Ols::new(&y)).unwrap();
    assert_abs_diff_eq!(fit.coefficients(), &[3.63870968, 0.55537849][..], epsilon = 5e-9);
    assert_abs_diff_eq!(fit.intercept().unwrap(), 1.61784861, epsilon = 5e-9);
    assert_eq!(
        fit.innovations().iter().map(Option::is_some).collect::<Vec<_>>()[..2],
        [false, true]
    );
}

/// The Gaussian log-likelihood from the full covariance matrix, with the variance solved out.
fn dense_likelihood(errors: &[f64], phi: &[f64], units: &[usize], periods: &[i64]) -> f64 {
    let mut responses = vec![1.0];
    for t in 1..600 {
        responses
            .push(phi.iter().zip(responses[..t].iter().rev()).map(|(phi, past)| phi * past).sum());
    }
    let autocovariance =
        |lag: usize| responses.iter().zip(&responses[lag..]).map(|(a, b)| a * b).sum::<f64>();
    let n = errors.len();
    let factor = DMatrix::from_fn(n, n, |s, t| {
        if units[s] == units[t] {
            autocovariance(periods[s].abs_diff(periods[t]) as usize)
        } else {
            0.0
        }
    })
    .cholesky()
    .unwrap();
    let errors = DVector::from_column_slice(errors);
    -0.5 * (n as f64
        * ((std::f64::consts::TAU * errors.dot(&factor.solve(&errors)) / n as f64).ln() + 1.0)
        + factor.ln_determinant())
}

#[test]
fn the_exact_likelihood_bridges_holes_in_a_panel() {
    let holes = [2, 11, 12, 13, 14, 15, 17, 30, 41, 60, 62, 64, 100];
    let kept: Vec<usize> = (0..120).rev().filter(|row| !holes.contains(row)).collect();
    let (units, periods): (Vec<usize>, Vec<i64>) =
        kept.iter().map(|row| (row / 40, (row % 40) as i64)).unzip();
    let (x, errors) = (noise(kept.len(), 1), autoregression(&[0.6, -0.3, 0.4], 120, 2));
    let y: Vec<f64> = kept.iter().zip(&x).map(|(&row, x)| 1.0 + 2.0 * x + errors[row]).collect();
    let fit = ArErrors::order(3)
        .fit(&Ols::new(&y).regressor("x", &x).panel(&Panel::new(&units, &periods).unwrap()))
        .unwrap();

    let at = |all: &[f64]| {
        dense_likelihood(
            &y.iter().zip(&x).map(|(y, x)| y - all[0] - all[1] * x).collect::<Vec<_>>(),
            &all[2..],
            &units,
            &periods,
        )
    };
    assert_relative_eq!(
        fit.statistics().log_likelihood,
        at(fit.coefficients()),
        max_relative = 1e-12
    );
    for i in 0..5 {
        let [up, down] = [1e-5, -1e-5].map(|step| {
            at(&fit
                .coefficients()
                .iter()
                .enumerate()
                .map(|(j, value)| if i == j { value + step } else { *value })
                .collect::<Vec<_>>())
        });
        assert!((up - down).abs() / 2e-5 < 1e-5, "the slope in coefficient {i} is not zero");
    }
    let errors = [Information::Hessian, Information::OuterProduct].map(|information| {
        fit.likelihood_inference(information).unwrap().term("x").unwrap().standard_error
    });
    assert_relative_eq!(errors[0], errors[1], max_relative = 0.3);
}

#[test]
fn schwarz_finds_the_order() {
    for method in [ArMethod::MaximumLikelihood, ArMethod::ConditionalLeastSquares] {
        let chosen = |y: &[f64]| {
            ArErrors::order_by_sic(6)
                .method(method)
                .fit(&Ols::new(y))
                .unwrap()
                .ar_coefficients()
                .to_vec()
        };
        assert_abs_diff_eq!(
            &chosen(&autoregression(&[0.5, 0.3], 2000, 4))[..],
            &[0.5, 0.3][..],
            epsilon = 0.06
        );
        assert!(chosen(&noise(500, 5)).is_empty());
    }
}

#[test]
fn order_zero_is_least_squares() {
    let (y, x) = (noise(50, 1), noise(50, 2));
    let model = Ols::new(&y).regressor("x", &x);
    let (plain, fit) = (model.fit().unwrap(), ArErrors::order(0).fit(&model).unwrap());
    assert_relative_eq!(
        fit.statistics().log_likelihood,
        plain.statistics().log_likelihood,
        max_relative = 1e-12
    );
    assert_relative_eq!(
        fit.inference(&Hc::Hc0).unwrap().terms()[1].t,
        plain.inference(&Hc::Hc0).unwrap().terms()[1].t,
        max_relative = 1e-10
    );
}

#[test]
fn hopeless_fits_are_errors() {
    assert!(
        ArErrors::order(9).fit(&Ols::new(&noise(10, 1))).unwrap_err().to_string().contains("rows")
    );
    assert!(ArErrors::order(usize::MAX).fit(&Ols::new(&noise(10, 1))).is_err());
    let wave: Vec<f64> = (0..60).map(|t| f64::from(t).sin()).collect();
    assert!(ArErrors::order(3).fit(&Ols::new(&wave)).is_err());
    let y = noise(30, 1);
    let first_row = Ols::new(&y).indicator("first", (0..30).map(|row| row == 0));
    assert!(
        ArErrors::order(1)
            .method(ArMethod::ConditionalLeastSquares)
            .fit(&first_row)
            .unwrap_err()
            .to_string()
            .contains("first")
    );
}

#[test]
fn rows_after_a_start_or_a_hole_lack_some_lags() {
    let mut y = autoregression(&[0.5], 50, 1);
    y[20] = f64::NAN;
    let fit = ArErrors::order(3).fit(&Ols::new(&y).drop_missing()).unwrap();
    assert_eq!(fit.rows_with_all_lags(), (20 - 3) + (29 - 3));
}

#[test]
fn restarts_change_nothing_where_there_is_one_peak() {
    let y = autoregression(&[0.5, 0.3], 200, 1);
    let [usual, thorough] =
        [0, 10].map(|restarts| ArErrors::order(2).restarts(restarts).fit(&Ols::new(&y)).unwrap());
    assert_relative_eq!(usual.coefficients(), thorough.coefficients(), max_relative = 1e-6);
}

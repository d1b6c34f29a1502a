//! Against the best likelihoods that statsmodels' filter reaches from several starts.

mod diebold_li;
mod warnings;

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};
use rayon::prelude::*;
use tenorline::prelude::*;
use tenorline::term_structure::DynamicFit;
use tenorline_tests::{ZERO, fama_bliss, german_yields, part, rates};

/// Equations (50) to (54) of Heeren as they stand, with full matrices.
fn textbook_likelihood(fit: &DynamicFit) -> f64 {
    let (model, n) = (fit.parameters(), fit.history().maturities().len());
    let matrix = |rows: [[f64; 3]; 3]| Matrix3::from(rows).transpose();
    let (transition, shocks, mean) =
        (matrix(model.transition()), matrix(model.shocks()), Vector3::from(model.mean()));
    let loadings = nalgebra::MatrixXx3::from_fn(n, |i, k| {
        NelsonSiegel::loadings(model.maturities()[i], 1.0 / model.lambda()).unwrap()[k]
    });
    let noise = DMatrix::from_diagonal(&DVector::from_iterator(
        n,
        model.measurement_deviations().iter().map(|deviation| deviation * deviation),
    ));
    let (mut state, mut covariance, mut total) =
        (mean, matrix(model.state_space().start().covariance), 0.0);
    for row in fit.history().rates() {
        let surprise = DVector::from_fn(n, |i, _| {
            row[i].unwrap() - model.yield_adjustment(model.maturities()[i]).unwrap()
        }) - &loadings * state;
        let factor = (&loadings * covariance * loadings.transpose() + &noise).cholesky().unwrap();
        total -= 0.5
            * (n as f64 * std::f64::consts::TAU.ln()
                + factor.ln_determinant()
                + surprise.dot(&factor.solve(&surprise)));
        let gain = factor.solve(&(&loadings * covariance)).transpose();
        state = mean + transition * (state + &gain * surprise - mean);
        let next =
            transition * (covariance - gain * &loadings * covariance) * transition.transpose()
                + shocks;
        covariance = (next + next.transpose()) / 2.0;
    }
    total
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn all_eight_likelihoods_are_reached() {
    let german = part(&german_yields(), "2011-02", "2019-01", 1);
    for (history, references) in [
        (fama_bliss(), [3169.010, 3181.304, 3044.173, 3062.599]),
        (german, [360.584, 448.829, 408.166, 499.092]),
    ] {
        for (model, reference) in DynamicModel::ALL.iter().zip(references) {
            let fit = model.fit(&history).unwrap();
            let in_percent = fit.log_likelihood() - fit.observations() as f64 * 100_f64.ln();
            println!(
                "{model}: {in_percent:.4} against {reference}; at bounds {:?}",
                fit.at_bounds()
            );
            assert!(fit.converged() && in_percent > reference - 0.0005);
            assert!((textbook_likelihood(&fit) - fit.log_likelihood()).abs() < 1e-6);
            assert_eq!(
                fit.at_bounds().iter().any(|name| name.starts_with("deviation")),
                history.dates().len() == 96
            );
            assert_eq!(
                fit.estimates()
                    .unwrap()
                    .iter()
                    .filter(|estimate| estimate.standard_error.is_none())
                    .count(),
                fit.at_bounds().len()
            );
        }
    }
    let fit = DynamicModel::dns(Factors::Correlated).fit(&fama_bliss()).unwrap();
    approx::assert_abs_diff_eq!(fit.parameters().lambda(), 0.935, epsilon = 5e-4);
    approx::assert_abs_diff_eq!(
        &fit.parameters().mean()[..],
        &[0.0802, -0.0144, -0.0042][..],
        epsilon = 5e-5
    );
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn every_german_window_converges() {
    let all = rates("bundesbank/zero-yields-monthly.csv", ZERO);
    for history in [all.select(&all.maturities()[1..]).unwrap(), all] {
        let windows = history.dates().len() - 95;
        let caveats = |start: usize| {
            DynamicModel::ALL
                .iter()
                .filter_map(|model| {
                    model.fit(&history.window(start..start + 96).unwrap()).unwrap().caveat()
                })
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (windows, (0..windows).into_par_iter().flat_map(caveats).collect::<Vec<_>>()),
            (210, Vec::new())
        );
    }
}

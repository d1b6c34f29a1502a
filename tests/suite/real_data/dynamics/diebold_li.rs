//! The out-of-sample tables of Diebold and Li (2006), for targets from 1994-01 to 2000-12.

use approx::assert_abs_diff_eq;
use tenorline::prelude::*;
use tenorline::term_structure::{DieboldLi, ForecastError, RollingErrors};
use tenorline_tests::{ZERO, part, rates};

/// Months ahead, and the RMSE in points at 3M, 1Y, 3Y, 5Y and 10Y of the random walk and of their model.
const PUBLISHED: [(usize, [f64; 5], [f64; 5]); 3] = [
    (1, [0.179, 0.241, 0.279, 0.276, 0.254], [0.176, 0.236, 0.279, 0.292, 0.260]),
    (6, [0.605, 0.779, 0.879, 0.861, 0.758], [0.517, 0.669, 0.750, 0.777, 0.721]),
    (12, [1.019, 1.197, 1.237, 1.191, 1.052], [0.739, 0.841, 0.918, 0.978, 0.981]),
];

/// The RMSE as they form it, in points: from the mean error and its sample standard deviation.
fn their_rmse(error: &ForecastError) -> f64 {
    let (count, bias) = (error.count as f64, error.mean * error.mean);
    100.0 * (bias + (error.rmse * error.rmse - bias) * count / (count - 1.0)).sqrt()
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn their_forecast_errors_are_reproduced() {
    let all = rates("fama-bliss/FBFitted.txt", ZERO);
    for (months, random_walk, model) in PUBLISHED {
        let errors = |model: &dyn Forecaster, from: Month| -> Vec<f64> {
            let history = part(&all, &from.to_string(), "2000-12", 1);
            let first_window = history.dates().len() - 83 - months;
            let errors =
                RollingErrors::expanding(model, &history, first_window, &[months]).unwrap().errors;
            assert!(errors.iter().all(|error| error.count == 84));
            let shown =
                errors.iter().filter(|error| [0.25, 1.0, 3.0, 5.0, 10.0].contains(&error.maturity));
            shown.map(their_rmse).collect()
        };
        // Their regressions explain the factors from 1985-01 on, so the lags reach into 1984.
        let start = Month::new(1985, 1).unwrap();
        let ours = errors(&DieboldLi::new(), start.plus(-(months as i32)));
        let our_walk = errors(&RandomWalkModel, start);
        println!("{months} ahead: random walk {our_walk:.3?}, model {ours:.3?}");
        println!("  with no data before 1985: {:.3?}", errors(&DieboldLi::new(), start));
        assert_abs_diff_eq!(&ours[..], &model[..], epsilon = 0.0011);
        assert_abs_diff_eq!(&our_walk[..], &random_walk[..], epsilon = 0.0011);
    }
}

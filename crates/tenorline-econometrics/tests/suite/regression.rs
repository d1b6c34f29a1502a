use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use tenorline_econometrics::*;

use crate::{autoregression, noise};

const Y: [f64; 10] = [1., 2., 1., 4., 6., 1., 7., 8., 1., 10.];
const X: [f64; 10] = [1., 2., 3., 4., 5., 6., 7., 8., 9., 10.];

fn small() -> OlsFit {
    Ols::new(&Y).regressor("x", &X).fit().unwrap()
}

#[test]
fn bartlett_standard_errors() {
    assert_abs_diff_eq!(small().coefficient("x").unwrap(), 0.68484848, epsilon = 5e-9);
    let cases = [
        (Hac::newey_west(0), 0.29394165),
        (Hac::newey_west(1), 0.18947478),
        (Hac::newey_west(2), 0.13913976),
        (Hac::newey_west(2).small_sample(), 0.15556298),
    ];
    for (estimator, expected) in cases {
        assert_abs_diff_eq!(
            small().inference(&estimator).unwrap().term("x").unwrap().standard_error,
            expected,
            epsilon = 5e-9
        );
    }
    let table = small().inference(&Hac::newey_west(2).small_sample()).unwrap().to_string();
    assert!(
        table.contains("HAC, Bartlett kernel, 2 lags, times n/(n-k)") && table.contains("0.155563"),
        "{table}"
    );
}

#[test]
fn lag_rules_are_exact_on_their_boundaries() {
    let lags = |rows, rule| {
        Ols::new(&noise(rows, 1))
            .fit()
            .unwrap()
            .covariance(&Hac::new(Kernel::Bartlett, rule))
            .unwrap()
            .bandwidth()
            .unwrap()
            - 1.0
    };
    assert_eq!([63, 64].map(|rows| lags(rows, Bandwidth::CubeRoot)), [2.0, 3.0]);
    assert_eq!(
        [99, 100, 1908, 51_200].map(|rows| lags(rows, Bandwidth::RuleOfThumb)),
        [3.0, 4.0, 7.0, 16.0]
    );
}

#[test]
fn collinear_columns_are_named() {
    let error = Ols::new(&Y)
        .regressor("x", &X)
        .indicator("early", X.map(|x| x <= 5.0))
        .indicator("late", X.map(|x| x > 5.0))
        .fit()
        .unwrap_err();
    assert!(
        matches!(&error, Error::Collinear { columns, .. } if columns == &["const", "early", "late"]),
        "{error}"
    );

    // Across several blocks of rows, and at very different scales.
    let (a, b, y) = (noise(5000, 1), noise(5000, 2), noise(5000, 3));
    let sum: Vec<f64> = a.iter().zip(&b).map(|(a, b)| 1e9 * (a - 3.0 * b)).collect();
    let error = Ols::new(&y)
        .regressor("a", &a)
        .regressor("sum", &sum)
        .regressor("b", &b)
        .fit()
        .unwrap_err();
    assert!(error.to_string().ends_with("a, sum, b"), "{error}");
}

#[test]
fn bad_input_is_named() {
    let message = |model: Ols| model.fit().unwrap_err().to_string();
    let mut broken = X;
    broken[3] = f64::NAN;
    assert!(message(Ols::new(&Y).regressor("x", &broken)).contains("row 4 of the regressor x"));
    assert!(message(Ols::new(&Y).regressor("x", &X[1..])).contains("length"));
    assert!(message(Ols::new(&Y).regressor("x", &X).regressor("x", &Y)).contains("twice"));
    assert!(message(Ols::new(&Y).regressor("x", &[0.0; 10])).contains("zero in every row"));
    assert!(
        message(Ols::new(&[])).contains("rows") && message(Ols::new(&[3.0; 5])).contains("varies")
    );
    assert!(Panel::new(&[1, 1], &[5, 5]).is_err() && Panel::series(&[0, i64::MAX]).is_err());
    assert!(
        small().inference(&Cluster::new(&[1; 10])).is_err() && small().breusch_godfrey(8).is_err()
    );
    assert!(
        Ols::new(&Y)
            .indicator("one", X.map(|x| x == 1.0))
            .fit()
            .unwrap()
            .inference(&Hc::Hc3)
            .unwrap_err()
            .to_string()
            .contains("row 1")
    );
}

#[test]
fn tests_and_intervals_agree_with_each_other() {
    let inference = small().inference(&Classical).unwrap();
    let (term, overall) = (inference.term("x").unwrap(), inference.overall_f_test().unwrap());
    assert_relative_eq!(overall.f, term.t * term.t, max_relative = 1e-12);
    assert_relative_eq!(overall.f_p_value, term.p_value, max_relative = 1e-12);
    let (low, high) = inference.interval("x", 0.95).unwrap();
    // Student's 97.5th percentile with 8 degrees of freedom.
    assert_abs_diff_eq!((high - low) / 2.0 / term.standard_error, 2.306004135, epsilon = 1e-7);
    assert_abs_diff_eq!(inference.t_test("x", high).unwrap().p_value, 0.05, epsilon = 1e-8);
    assert!(inference.f_test(&["x", "x"]).is_err() && inference.f_test(&["z"]).is_err());
}

/// The kernel estimate, straight from its definition.
struct ByDefinition<'a>(&'a [i64], &'a [i64], &'a dyn Fn(f64) -> f64);

impl CovarianceEstimator for ByDefinition<'_> {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let (Self(units, periods, weight), columns) = (self, scores.columns().collect::<Vec<_>>());
        let pairs = || {
            (0..units.len())
                .flat_map(|s| (0..units.len()).map(move |t| (s, t)))
                .filter(|&(s, t)| units[s] == units[t])
        };
        let entry = |a: &[f64], b: &[f64]| {
            pairs().map(|(s, t)| weight((periods[s] - periods[t]).abs() as f64) * a[s] * b[t]).sum()
        };
        Covariance::new(
            "by definition",
            scores.sandwich(
                &columns
                    .iter()
                    .map(|a| columns.iter().map(|b| entry(a, b)).collect())
                    .collect::<Vec<_>>(),
            )?,
        )
    }
}

#[test]
fn a_long_kernel_by_fourier_transform_matches_its_definition() {
    let (y, x, periods) = (
        autoregression(&[0.7], 600, 1),
        autoregression(&[0.5], 600, 2),
        (0..600).collect::<Vec<i64>>(),
    );
    let fit = Ols::new(&y).regressor("x", &x).fit().unwrap();
    let weight = |lag: f64| {
        Some(1.2 * std::f64::consts::PI * lag / 7.5)
            .filter(|z| *z > 0.0)
            .map_or(1.0, |z| 3.0 * (z.sin() / z - z.cos()) / (z * z))
    };
    let expected =
        fit.covariance(&ByDefinition(&[0; 600], &periods, &weight)).unwrap().standard_errors();
    let found = fit
        .covariance(&Hac::new(Kernel::QuadraticSpectral, Bandwidth::Fixed(7.5)))
        .unwrap()
        .standard_errors();
    assert_relative_eq!(&found[..], &expected[..], max_relative = 1e-11);
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn lags_stay_within_a_unit_and_respect_holes(cells in prop::sample::subsequence((0..150).collect::<Vec<i64>>(), 40..150).prop_shuffle(), lags in 0..9_usize) {
        let (units, periods): (Vec<i64>, Vec<i64>) = cells.iter().map(|cell| (cell / 50, cell % 50)).unzip();
        let (y, x) = (noise(cells.len(), 1), noise(cells.len(), 2));
        let fit = Ols::new(&y).regressor("x", &x).panel(&Panel::new(&units, &periods).unwrap()).fit().unwrap();
        let bartlett = |lag: f64| (1.0 - lag / (lags as f64 + 1.0)).max(0.0);
        let errors = |estimator: &dyn CovarianceEstimator| fit.covariance(estimator).unwrap().standard_errors()[1];
        prop_assert!((errors(&Hac::newey_west(lags)) / errors(&ByDefinition(&units, &periods, &bartlett)) - 1.0).abs() < 1e-11);
        prop_assert!((errors(&DriscollKraay::lags(lags)) / errors(&ByDefinition(&vec![0; cells.len()], &periods, &bartlett)) - 1.0).abs() < 1e-11);
    }

    #[test]
    fn residuals_are_orthogonal_and_units_do_not_matter(rows in 5..1500_usize, seed in 0..1000_u64, power in -9..9) {
        let (y, x) = (noise(rows, seed), noise(rows, seed + 1000));
        let scaled: Vec<f64> = x.iter().map(|x| x * 10_f64.powi(power)).collect();
        let [plain, rescaled] = [&x, &scaled].map(|x| Ols::new(&y).regressor("x", x).fit().unwrap());
        prop_assert!(plain.residuals().iter().zip(&x).map(|(residual, x)| residual * x).sum::<f64>().abs() < 1e-11);
        let t = |fit: &OlsFit| fit.inference(&Hc::Hc2).unwrap().term("x").unwrap().t;
        prop_assert!((t(&plain) - t(&rescaled)).abs() < 1e-10);
    }
}

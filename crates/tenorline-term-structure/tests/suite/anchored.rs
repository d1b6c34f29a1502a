use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use tenorline_term_structure::curves::{
    self, Compounding, CurveForecast, NelsonSiegel, Rate, Warning, YieldCurve, YieldDistribution,
    YieldHistory,
};
use tenorline_term_structure::*;

use crate::models::{MATURITIES, afns, dns, edited, simulate};

/// Yields whose 30Y leaves the model's curve in a slow wave of 20 bp.
fn misfitted(months: usize) -> YieldHistory {
    edited(&simulate(&dns(), months), |t, _, rates| {
        rates[6] = rates[6].map(|rate| rate + 0.002 * (t as f64 / 8.0).cos());
    })
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn it_is_todays_curve_plus_the_models_change_at_any_maturity(
        maturity in 0.0..60.0,
        horizon in 0.01..5.0,
        level in -0.01..0.08,
    ) {
        let history = misfitted(60);
        let today = NelsonSiegel::new([level, -0.01, 0.02], 1.7, Compounding::Continuous).unwrap();
        let rate = today.zero_rate(maturity, Compounding::Continuous).unwrap();
        let forecasts: [Box<dyn CurveForecast>; 4] = [
            Box::new(afns(0.5).forecast(&history).unwrap()),
            Box::new(dns().forecast(&history).unwrap()),
            Box::new(DieboldLi::new().fit(&misfitted(90)).unwrap()),
            Box::new(RandomWalk::fit(&history).unwrap()),
        ];
        for forecast in forecasts {
            let own = |horizon| forecast.distribution(horizon, &[maturity]).unwrap().mean()[0];
            let anchored = Anchored::new(&*forecast, today);
            let now = anchored.distribution(0.0, &[maturity]).unwrap();
            prop_assert_eq!((now.mean(), now.covariance()[0][0]), (&[rate][..], 0.0));
            prop_assert_eq!(anchored.simulate(0.0, &[maturity], 2, 1).unwrap(), [[rate]; 2]);
            let later = anchored.distribution(horizon, &[maturity]).unwrap().mean()[0];
            assert_abs_diff_eq!(later, rate + own(horizon) - own(0.0), epsilon = 1e-15);
            // The variance grows from nothing, without a jump.
            let soon = anchored.distribution(1e-9, &[maturity]).unwrap().covariance()[0][0];
            prop_assert!(soon < 1e-5 * anchored.distribution(1.0, &[maturity]).unwrap().covariance()[0][0]);
        }
    }
}

#[test]
fn a_month_has_the_factors_shocks_and_the_errors_mean_squared_change() {
    let (model, history) = (dns(), misfitted(200));
    let forecast = model.forecast(&history).unwrap();
    let loadings = NelsonSiegel::loadings(30.0, 1.0 / model.lambda()).unwrap();
    let filtered = model.state_space().estimate_states(history.rates()).unwrap().filtered;
    let fitted = |t: usize| (0..3).map(|k| loadings[k] * filtered[t].mean[k]).sum::<f64>();
    let error = |t: usize| history.rates()[t][6].unwrap() - fitted(t);
    let squared_change = (1..200).map(|t| (error(t) - error(t - 1)).powi(2)).sum::<f64>() / 199.0;
    let from_factors: f64 =
        (0..9).map(|k| loadings[k / 3] * model.shocks()[k / 3][k % 3] * loadings[k % 3]).sum();

    let anchored = Anchored::at_last_date(&forecast, &history).unwrap();
    let variance = anchored.distribution(1.0 / 12.0, &[30.0]).unwrap().covariance()[0][0];
    assert_relative_eq!(variance, from_factors + squared_change, max_relative = 1e-10);
}

#[test]
fn draws_and_paths_have_the_anchored_moments() {
    let history = misfitted(120);
    // The factors hardly move, so that the fitting errors' part shows.
    let calm =
        FactorDynamics::dns(dns().transition(), dns().shocks().map(|row| row.map(|q| q / 100.0)));
    let forecast = crate::models::parameters(calm, 0.6).forecast(&history).unwrap();
    let anchored = Anchored::at_last_date(&forecast, &history).unwrap();
    let (maturities, draws) = ([0.7, 27.0], 20_000);
    let distribution = anchored.distribution(1.0, &maturities).unwrap();
    let paths = anchored.simulate_paths(0.25, 4, &maturities, draws, 1).unwrap();
    let ends = paths.into_iter().map(|mut path| path.pop().unwrap()).collect();
    for curves in [anchored.simulate(1.0, &maturities, draws, 1).unwrap(), ends] {
        for i in 0..2 {
            let variance = distribution.covariance()[i][i];
            let moment = |power: i32| {
                let misses = curves.iter().map(|curve| curve[i] - distribution.mean()[i]);
                misses.map(|miss| miss.powi(power)).sum::<f64>() / draws as f64
            };
            // Four standard errors each.
            assert_abs_diff_eq!(moment(1), 0.0, epsilon = 0.028 * variance.sqrt());
            assert_relative_eq!(moment(2), variance, max_relative = 0.04);
        }
    }
}

#[test]
fn a_forecast_of_ones_own_keeps_its_draws_and_its_caveat() {
    /// From 5%, rates rise by 1% a year or, every other time, by 3%.
    struct Jumpy;
    impl CurveForecast for Jumpy {
        fn distribution(&self, horizon: f64, _: &[f64]) -> curves::Result<YieldDistribution> {
            YieldDistribution::from_shocks(vec![0.05 + 0.02 * horizon], vec![vec![0.01 * horizon]])
        }
        fn for_each_draw(
            &self,
            horizon: f64,
            _: &[f64],
            draws: usize,
            _: u64,
            visit: &mut dyn FnMut(&[f64]),
        ) -> curves::Result<()> {
            (0..draws).for_each(|draw| visit(&[0.05 + horizon * [0.01, 0.03][draw % 2]]));
            Ok(())
        }
        fn caveat(&self) -> Option<String> {
            Some("a toy".into())
        }
    }
    let anchored = Anchored::new(&Jumpy, Rate::new(0.02, Compounding::Continuous).unwrap());
    let draws = anchored.simulate(1.0, &[5.0], 2, 0).unwrap().concat();
    assert_abs_diff_eq!(&draws[..], &[0.03, 0.05][..], epsilon = 1e-15);
    assert_eq!(anchored.distribution(1.0, &[5.0]).unwrap().shocks(), [[0.01]]);
    assert_eq!(anchored.warnings(1.0, &[5.0]), [Warning::Other { message: "a toy".into() }]);
    assert!(anchored.distribution(1.0, &[5.0, 10.0]).is_err());
}

#[test]
fn anchoring_a_random_walk_at_its_own_last_date_changes_nothing() {
    let history = misfitted(40);
    let [plain, anchored] = [&RandomWalkModel as &dyn Forecaster, &AnchoredModel(RandomWalkModel)]
        .map(|model| model.forecast(&history).unwrap().distribution(0.5, &[0.1, 14.0, 45.0]));
    assert_eq!(plain, anchored);
}

#[test]
fn a_yield_missing_today_is_the_models_with_the_nearest_error() {
    let history = edited(&misfitted(40), |t, _, rates| rates[6] = rates[6].filter(|_| t < 39));
    let forecast = dns().forecast(&history).unwrap();
    let anchored = Anchored::at_last_date(&forecast, &history).unwrap();
    let own = forecast.distribution(0.0, &[20.0, 30.0]).unwrap();
    let expected = history.rates()[39][5].unwrap() + own.mean()[1] - own.mean()[0];
    assert_abs_diff_eq!(
        anchored.distribution(0.0, &[30.0]).unwrap().mean()[0],
        expected,
        epsilon = 1e-15
    );
    let [warning] = &anchored.warnings(1.0, &MATURITIES)[..] else { panic!("{anchored:?}") };
    assert!(warning.to_string().starts_with("1953-04-30 has no yield at 30Y"), "{warning}");
}

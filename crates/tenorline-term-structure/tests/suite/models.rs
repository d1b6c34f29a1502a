use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_term_structure::curves::{
    CurveForecast, Date, Interpolation, Month, NelsonSiegel, YieldHistory, date,
};
use tenorline_term_structure::*;

pub(crate) const MATURITIES: [f64; 7] = [0.25, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0];
pub(crate) const VOLATILITY: [[f64; 3]; 3] =
    [[0.006, 0.0, 0.0], [-0.004, 0.009, 0.0], [0.002, 0.003, 0.02]];

pub(crate) fn parameters(dynamics: FactorDynamics, lambda: f64) -> Parameters {
    Parameters::new(lambda, [0.05, -0.02, 0.0], dynamics, 1.0 / 12.0, &MATURITIES, &[5e-4; 7])
        .unwrap()
}

pub(crate) fn afns(lambda: f64) -> Parameters {
    parameters(
        FactorDynamics::afns([[0.3, 0.1, 0.0], [-0.2, 0.8, -0.3], [0.1, 0.0, 1.5]], VOLATILITY),
        lambda,
    )
}

pub(crate) fn dns() -> Parameters {
    parameters(
        FactorDynamics::dns(
            [[0.97, 0.02, 0.0], [0.0, 0.93, 0.04], [0.05, 0.0, 0.85]],
            [[4e-6, -2e-6, 0.0], [-2e-6, 8e-6, 1e-6], [0.0, 1e-6, 3e-5]],
        ),
        0.6,
    )
}

pub(crate) fn simulate(truth: &Parameters, months: usize) -> YieldHistory {
    truth.simulate_history(Month::new(1950, 1).unwrap(), months, 5).unwrap()
}

pub(crate) fn edited(
    history: &YieldHistory,
    edit: impl Fn(usize, &mut Date, &mut Vec<Option<f64>>),
) -> YieldHistory {
    let mut rows: Vec<_> =
        history.dates().iter().copied().zip(history.rates().iter().cloned()).collect();
    rows.iter_mut().enumerate().for_each(|(t, (date, rates))| edit(t, date, rates));
    YieldHistory::new(history.convention(), history.maturities(), rows).unwrap()
}

#[test]
fn the_adjustment_equals_its_integral() {
    for (lambda, maturity) in
        [(0.5, 0.01), (0.5, 1.99), (0.5, 2.01), (0.5, 30.0), (1e-6, 10.0), (3.0, 10.0)]
    {
        let integrand = |s: f64| {
            let loadings = NelsonSiegel::loadings(s, 1.0 / lambda).unwrap();
            (0..3)
                .map(|shock| {
                    (0..3)
                        .map(|factor| VOLATILITY[factor][shock] * s * loadings[factor])
                        .sum::<f64>()
                        .powi(2)
                })
                .sum::<f64>()
        };
        let simpson = |i: u32| {
            integrand(maturity * f64::from(i) / 4000.0)
                * if i.is_multiple_of(4000) { 1.0 } else { f64::from(2 + 2 * (i % 2)) }
        };
        assert_relative_eq!(
            afns(lambda).yield_adjustment(maturity).unwrap(),
            -(0..=4000).map(simpson).sum::<f64>() / 24_000.0,
            max_relative = 1e-10
        );
    }
}

#[test]
fn simulated_data_give_back_their_parameters() {
    for truth in [dns(), afns(0.5)] {
        let history = edited(&simulate(&truth, 900), |t, _, rates| {
            rates[t % 7] = rates[t % 7].filter(|_| t % 50 != 0)
        });
        let fit = DynamicModel::new(truth.family(), Factors::Correlated).fit(&history).unwrap();
        assert!(fit.converged() && fit.at_bounds().is_empty());
        assert!(
            fit.log_likelihood() > truth.state_space().log_likelihood(history.rates()).unwrap()
        );

        let (first, second) = match *truth.dynamics() {
            FactorDynamics::Dns { transition, shocks, .. } => (transition, shocks),
            FactorDynamics::Afns { reversion, volatility, .. } => (reversion, volatility),
            _ => unreachable!(),
        };
        let lower =
            [second[0][0], second[1][0], second[1][1], second[2][0], second[2][1], second[2][2]];
        let values = [
            &[truth.lambda()][..],
            &truth.mean(),
            first.as_flattened(),
            &lower,
            truth.measurement_deviations(),
        ]
        .concat();
        let estimates = fit.estimates().unwrap();
        assert_eq!([estimates.len(), values.len()], [fit.free_parameters(); 2]);
        let scores: Vec<f64> = estimates
            .iter()
            .zip(values)
            .map(|(estimate, value)| (estimate.value - value) / estimate.standard_error.unwrap())
            .collect();
        // Errors of about one standard error show that the standard errors are right too.
        let spread =
            (scores.iter().map(|score| score * score).sum::<f64>() / scores.len() as f64).sqrt();
        assert!(
            scores.iter().all(|score| score.abs() < 3.6) && (0.6..1.5).contains(&spread),
            "{scores:?}"
        );

        // The two steps know nothing of the AFNS adjustment, and so are consistent only for DNS.
        if truth.family() == Family::Dns {
            let two_step = fit.model().two_step(&history).unwrap();
            assert_relative_eq!(two_step.lambda, truth.lambda(), max_relative = 0.03);
        }
    }
}

#[test]
fn a_refit_reaches_the_same_peak_and_a_fit_is_stored_whole() {
    let history = simulate(&afns(0.5), 121);
    for model in DynamicModel::ALL {
        let (earlier, fit) =
            (model.fit(&history.window(0..120).unwrap()).unwrap(), model.fit(&history).unwrap());
        assert_abs_diff_eq!(
            model.refit(&history, earlier.parameters()).unwrap().log_likelihood(),
            fit.log_likelihood(),
            epsilon = 1e-4
        );
        assert_eq!(
            serde_json::from_str::<DynamicFit>(&serde_json::to_string(&fit).unwrap()).unwrap(),
            fit
        );
        assert_eq!(
            fit.parameters().forecast(&history).unwrap().distribution(1.0, &[4.0]),
            fit.distribution(1.0, &[4.0])
        );
    }
    assert!(
        serde_json::from_str::<Parameters>(
            &serde_json::to_string(&dns()).unwrap().replace("0.97", "1.07")
        )
        .is_err()
    );
}

#[test]
fn yields_that_the_model_fits_exactly_are_reported_at_a_bound() {
    let truth = dns();
    let exact =
        Parameters::new(0.6, truth.mean(), *truth.dynamics(), truth.step(), &MATURITIES, &[0.0; 7])
            .unwrap();
    let fit = DynamicModel::dns(Factors::Correlated).fit(&simulate(&exact, 120)).unwrap();
    assert!(
        fit.converged()
            && fit.at_bounds().len() == 7
            && (fit.parameters().lambda() - 0.6).abs() < 1e-6,
        "{:?}",
        fit.parameters()
    );
}

#[test]
fn draws_and_paths_have_the_forecasts_moments() {
    let history = simulate(&afns(0.5), 60);
    let forecasts: [Box<dyn CurveForecast>; 3] = [
        Box::new(afns(0.5).forecast(&history).unwrap()),
        Box::new(dns().forecast(&history).unwrap()),
        Box::new(RandomWalk::fit(&history).unwrap()),
    ];
    let maturities = [0.7, 40.0];
    for forecast in forecasts {
        let distribution = forecast.distribution(1.0, &maturities).unwrap();
        let (mean, covariance) = (distribution.mean(), distribution.covariance());
        let ends = forecast
            .simulate_paths(0.25, 4, &maturities, 20_000, 1)
            .unwrap()
            .into_iter()
            .map(|mut path| path.pop().unwrap())
            .collect();
        for curves in [forecast.simulate(1.0, &maturities, 20_000, 1).unwrap(), ends] {
            for (i, j) in [(0, 0), (0, 1), (1, 1)] {
                let product = curves
                    .iter()
                    .map(|curve| (curve[i] - mean[i]) * (curve[j] - mean[j]))
                    .sum::<f64>()
                    / 20_000.0;
                assert_abs_diff_eq!(
                    product,
                    covariance[i][j],
                    epsilon = 0.04 * (covariance[i][i] * covariance[j][j]).sqrt()
                );
            }
        }
        assert_eq!(
            forecast.simulate(1.0, &maturities, 3, 9),
            forecast.simulate(1.0, &maturities, 3, 9)
        );
        assert!(
            forecast.distribution(-1.0, &maturities).is_err()
                && forecast.distribution(1.0, &[f64::NAN]).is_err()
        );
        assert!(
            forecast.simulate(1.0, &maturities, usize::MAX, 1).is_err()
                && forecast.simulate_paths(0.25, usize::MAX, &maturities, 2, 1).is_err()
        );
    }
}

/// Equations (11) to (14) of Heeren, for a known state.
#[test]
fn return_moments_follow_the_thesis() {
    let (model, history) = (dns(), simulate(&dns(), 30));
    let forecast =
        Forecast::new(model.clone(), State { mean: model.mean(), covariance: [[0.0; 3]; 3] })
            .unwrap();
    let moments = forecast
        .return_moments(
            &history.curve(history.last_date(), Interpolation::LinearZero).unwrap(),
            1.0 / 12.0,
            &[30.0, 10.0 + 1.0 / 12.0],
        )
        .unwrap();
    let loadings = |maturity: f64| NelsonSiegel::loadings(maturity, 1.0 / 0.6).unwrap();
    let (left, at_ten) = (30.0 - 1.0 / 12.0, loadings(10.0));
    let expected_yield = 0.05 - 0.02 * loadings(left)[1];
    assert_abs_diff_eq!(
        moments.mean[0],
        30.0 * history.rates()[29][6].unwrap() - left * expected_yield,
        epsilon = 1e-14
    );
    let from_factors: f64 =
        (0..9).map(|k| at_ten[k / 3] * model.shocks()[k / 3][k % 3] * at_ten[k % 3]).sum();
    assert_relative_eq!(
        moments.covariance[1][1],
        100.0 * (from_factors + 25e-8),
        max_relative = 1e-9
    );
}

#[test]
fn rolling_errors_compare_with_the_random_walk() {
    let history = simulate(&dns(), 100);
    let itself = RollingErrors::new(&RandomWalkModel, &history, 60, &[1, 12]).unwrap();
    assert!(itself.errors.iter().all(|error| (error.rmse - error.random_walk_rmse).abs() < 1e-15
        && error.count == 41 - error.horizon));
    let model =
        RollingErrors::new(&DynamicModel::dns(Factors::Independent), &history, 90, &[1]).unwrap();
    assert!(
        model.windows == 10
            && model
                .errors
                .iter()
                .all(|error| (0.5..1.5).contains(&(error.rmse / error.random_walk_rmse)))
    );
    assert!(RollingErrors::new(&RandomWalkModel, &history, 100, &[1]).is_err());
}

#[test]
fn unsuitable_histories_are_named() {
    let history = simulate(&dns(), 40);
    let message =
        |history: YieldHistory| DynamicModel::ALL[3].fit(&history).unwrap_err().to_string();
    assert!(message(history.window(0..20).unwrap()).contains("at least 24"));
    assert!(message(history.select(&[1.0, 5.0, 10.0]).unwrap()).contains("at least 4"));
    assert!(
        message(edited(&history, |_, _, rates| rates[3] = Some(0.02)))
            .contains("the 5Y series is constant")
    );
    assert!(
        message(
            edited(&history, |t, day, _| *day = Month::of(*day).plus(i32::from(t > 20)).last_day())
        )
        .contains("1951-09-30 to 1951-11-30")
    );
    assert!(
        message(edited(&history, |_, _, rates| *rates = vec![rates[0]; 7]))
            .contains("three factors")
    );
}

#[test]
fn frequencies_are_told_from_the_dates() {
    let days =
        |days: &[i8]| time_step(&days.iter().map(|&day| date(2024, 1, day)).collect::<Vec<_>>());
    assert_eq!(
        [days(&[2, 3, 4, 5, 8, 9]), days(&[1, 8, 15, 21, 29]), days(&[1, 2, 3])],
        [Ok(1.0 / 252.0), Ok(1.0 / 52.0), Ok(1.0 / 365.0)]
    );
    assert_eq!(time_step(&[date(2023, 12, 29), date(2024, 3, 28), date(2024, 6, 28)]), Ok(0.25));
    assert!(days(&[2, 3, 4, 25]).is_err() && days(&[2]).is_err() && days(&[3, 2]).is_err());
}

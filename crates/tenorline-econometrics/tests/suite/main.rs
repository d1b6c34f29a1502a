//! Tests of the public interface.

mod autoregression;
mod caveats;
mod degenerate;
mod models;
mod regression;
mod sharpe;
mod statsmodels;

const SCALES: [f64; 5] = [1e-12, 1e-5, 1.0, 1e7, 1e12];

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Standard normal draws.
fn noise(count: usize, seed: u64) -> Vec<f64> {
    use rand::{RngExt, SeedableRng};
    rand::rngs::Xoshiro256PlusPlus::seed_from_u64(seed)
        .sample_iter(rand_distr::StandardNormal)
        .take(count)
        .collect()
}

/// An autoregression with these coefficients, past its start-up.
fn autoregression(coefficients: &[f64], count: usize, seed: u64) -> Vec<f64> {
    let mut values = noise(count + 200, seed);
    for t in coefficients.len()..values.len() {
        values[t] += coefficients
            .iter()
            .enumerate()
            .map(|(lag, phi)| phi * values[t - 1 - lag])
            .sum::<f64>();
    }
    values.split_off(200)
}

fn scaled(values: &[f64], scale: f64) -> Vec<f64> {
    values.iter().map(|value| value * scale).collect()
}

/// The message of what must be an error.
#[track_caller]
fn message<T: std::fmt::Debug>(outcome: tenorline_econometrics::Result<T>) -> String {
    outcome.unwrap_err().to_string()
}

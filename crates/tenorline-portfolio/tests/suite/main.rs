//! Tests of the public interface.

mod extremes;
mod invariance;
mod optimisation;
mod performance;
mod rebalancing;
mod scaled;
mod surplus;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

//! Tests of the public interface.

mod bootstraps;
mod curves;
mod fits;
mod histories;
mod long_end;
mod nodes;
mod sparse_fits;
mod warnings;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

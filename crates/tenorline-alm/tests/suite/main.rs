//! Tests of the public interface.

mod allocation;
mod banks;
mod book;
mod eve;
mod maturity;
mod risk;
mod solvency;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

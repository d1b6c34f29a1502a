//! Tests of the public interface.

mod calendars;
mod contracts;
mod conventions;
mod dated_values;
mod desk;
mod fixings;
mod index_errors;
mod invariances;
mod observation;
mod pricing;
mod quantlib;
mod quantlib_indices;
mod quoted_curves;
mod real_data;
mod storage;
mod streams;
mod support;
mod terms;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

//! Tests of the public interface.

mod awkward_files;
mod banks;
mod limits;
mod market;
mod mutations;
mod other_inputs;
mod payments;
mod plans;
mod positions;
mod properties;
mod publishers;
mod saved;
mod series;
mod shocks;
mod spellings;
mod tables;
mod workbooks;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

use tenorline_io::curves::{Compounding, Convention};
use tenorline_io::{RateRequest, Rates, Read, Reader, Result, Source};

const ZERO: Convention = Convention::Zero(Compounding::Continuous);

fn file(content: impl Into<Vec<u8>>) -> Source {
    Source::bytes("file.csv", content)
}

fn rates_with(reader: Reader, content: impl Into<Vec<u8>>) -> Result<Read<Rates>> {
    reader.rates(&[file(content)], &RateRequest::new(ZERO))
}

fn utf16(text: &str, mark: bool) -> Vec<u8> {
    mark.then_some(0xfeff)
        .into_iter()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, content).unwrap();
    packed.finish().unwrap()
}

//! Measures one position file and prints what that took. It is a program of its own, so that it has
//! the system's allocator and its own peak of resident memory.

use std::error::Error;
use std::time::Instant;

use serde_json::json;
use tenorline::alm::book::{BookTest, Rules};
use tenorline::io::PositionRequest;
use tenorline::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, today, rate] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("the arguments are a position file, a date and a flat rate".into());
    };
    let (today, start) = (today.parse()?, Instant::now());
    let curve = DatedCurve::new(today, Rate::new(rate.parse()?, Compounding::Continuous)?);
    let result = BookTest::new(Rules::Eu, "EUR", curve, 1e9).stream(|feed| {
        let request = PositionRequest::new(today);
        let read =
            Reader::new().positions(&Source::path(path), &request, |row| feed.add(row.contract))?;
        assert_eq!(read.value.bad_count, 0);
        Ok::<_, Box<dyn Error>>(())
    })?;
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    println!("{}", json!({ "seconds": seconds, "status": status, "result": result }));
    Ok(())
}

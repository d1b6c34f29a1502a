//! Tests across the crates.

mod real_data;
mod stored;
mod traits;

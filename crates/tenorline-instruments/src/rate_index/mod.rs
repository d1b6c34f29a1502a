//! The rates that floating legs refer to.

mod compounding;
mod conventions;
mod definition;
mod history;
mod named;
mod observation;

pub use conventions::IndexConventions;
pub use definition::RateIndex;
pub(crate) use history::Stretch;
pub use observation::RateObservation;
pub(crate) use observation::{Step, Window};

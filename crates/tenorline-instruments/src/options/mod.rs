//! Options on rates, in the normal model.

pub mod bachelier;
mod cap;
mod swaption;
mod volatility;

pub use cap::CapFloor;
pub use swaption::Swaption;
pub use volatility::AtVolatility;

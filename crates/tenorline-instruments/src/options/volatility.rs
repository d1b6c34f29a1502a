use super::bachelier::check_volatility;
use crate::Result;

/// An option with the normal volatility at which it is valued, which makes it a
/// [`DatedInstrument`](crate::DatedInstrument). Its risk to the quotes holds that volatility fixed.
#[derive(Debug, Clone, PartialEq)]
pub struct AtVolatility<O> {
    pub(super) option: O,
    pub(super) volatility: f64,
}

impl<O> AtVolatility<O> {
    pub(super) fn new(option: O, volatility: f64) -> Result<Self> {
        Ok(Self { option, volatility: check_volatility(volatility)? })
    }

    /// The option's terms.
    pub fn option(&self) -> &O {
        &self.option
    }

    /// The volatility, as a decimal.
    pub fn volatility(&self) -> f64 {
        self.volatility
    }
}

//! Where Basel's and the EU's outlier tests differ.

use std::fmt;

use serde::Serialize;

use super::{Edition, Scenario, ScenarioShift, ShockSizes};
use crate::Result;

/// The share of a currency's gain that the EU sets against losses in others.
const EU_GAINS: f64 = 0.5;
/// The same between the euro and a currency in a narrow band of ERM II.
const EU_PEGGED_GAINS: f64 = 0.8;
/// The one currency in such a band.
const PEGGED: &str = "DKK";

/// A supervisor's shock sizes, floor on shocked rates, and sum over currencies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rules {
    /// The sizes of BCBS d578, and no floor. For economic value only losing currencies count; for
    /// income all are added.
    Basel,
    /// Delegated Regulation (EU) 2024/856: the sizes of 2016, and a floor. Losses count in full and
    /// gains by half, or by up to 80% between the euro and the Danish krone.
    Eu,
}

/// What is added up over currencies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Value,
    Income,
}

impl Rules {
    /// The table that its shock sizes are from.
    pub fn edition(self) -> Edition {
        match self {
            Self::Basel => Edition::Of2024,
            Self::Eu => Edition::Of2016,
        }
    }

    /// Its shock sizes for a `currency`, by its ISO code.
    ///
    /// # Errors
    /// If it lists none.
    pub fn sizes(self, currency: &str) -> Result<ShockSizes> {
        ShockSizes::basel(currency, self.edition())
    }

    /// A `scenario` of these `sizes`, with its floor if it has one.
    pub fn shift(self, sizes: ShockSizes, scenario: Scenario) -> ScenarioShift {
        let shift = sizes.shift(scenario);
        if self == Self::Eu { shift.with_eu_floor() } else { shift }
    }

    /// The sum of the currencies' `changes`, which have been converted to one of them.
    pub(crate) fn total(self, quantity: Quantity, changes: &[(&str, f64)]) -> f64 {
        let loss_in = |currency: &str| {
            changes.iter().find(|(code, _)| *code == currency).map_or(0.0, |own| (-own.1).max(0.0))
        };
        let mut total = 0.0;
        for &(currency, change) in changes {
            total += match (self, quantity) {
                _ if change <= 0.0 => change,
                (Self::Basel, Quantity::Value) => 0.0,
                (Self::Basel, Quantity::Income) => change,
                (Self::Eu, _) => {
                    let partners_loss = match currency {
                        "EUR" => loss_in(PEGGED),
                        PEGGED => loss_in("EUR"),
                        _ => 0.0,
                    };
                    partners_loss.clamp(EU_GAINS * change, EU_PEGGED_GAINS * change)
                }
            };
        }
        total
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Basel => "basel",
            Self::Eu => "eu",
        })
    }
}

use std::fmt;

use serde::Serialize;
use tenorline_curves::{Rate, Shift};

use crate::{Error, Result};

/// One of Basel's six scenarios.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scenario {
    /// All rates rise.
    ParallelUp,
    /// All rates fall.
    ParallelDown,
    /// Short rates fall and long rates rise.
    Steepener,
    /// Short rates rise and long rates fall.
    Flattener,
    /// Short rates rise.
    ShortUp,
    /// Short rates fall.
    ShortDown,
}

impl Scenario {
    /// All of them, in the standard's order.
    pub const ALL: &'static [Self] = &[
        Self::ParallelUp,
        Self::ParallelDown,
        Self::Steepener,
        Self::Flattener,
        Self::ShortUp,
        Self::ShortDown,
    ];
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ParallelUp => "parallel-up",
            Self::ParallelDown => "parallel-down",
            Self::Steepener => "steepener",
            Self::Flattener => "flattener",
            Self::ShortUp => "short-up",
            Self::ShortDown => "short-down",
        })
    }
}

/// Which table of shock sizes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// BCBS d368, with the six further currencies of Delegated Regulation (EU) 2024/856.
    Of2016,
    /// BCBS d578, to be applied from 2026.
    Of2024,
}

/// Parallel, short and long sizes in basis points: 2016, then 2024.
const BASEL: [(&str, [u16; 3], [u16; 3]); 21] = [
    ("ARS", [400, 500, 300], [400, 500, 300]),
    ("AUD", [300, 450, 200], [350, 425, 300]),
    ("BRL", [400, 500, 300], [400, 500, 300]),
    ("CAD", [200, 300, 150], [200, 275, 175]),
    ("CHF", [100, 150, 100], [175, 250, 200]),
    ("CNY", [250, 300, 150], [225, 300, 150]),
    ("EUR", [200, 250, 100], [225, 350, 200]),
    ("GBP", [250, 300, 150], [275, 425, 250]),
    ("HKD", [200, 250, 100], [225, 375, 200]),
    ("IDR", [400, 500, 350], [400, 500, 300]),
    ("INR", [400, 500, 300], [325, 475, 225]),
    ("JPY", [100, 100, 100], [100, 100, 100]),
    ("KRW", [300, 400, 200], [225, 350, 225]),
    ("MXN", [400, 500, 300], [400, 500, 200]),
    ("RUB", [400, 500, 300], [400, 500, 300]),
    ("SAR", [200, 300, 150], [275, 375, 250]),
    ("SEK", [200, 300, 150], [275, 425, 200]),
    ("SGD", [150, 200, 100], [175, 250, 225]),
    ("TRY", [400, 500, 300], [400, 500, 300]),
    ("USD", [200, 300, 150], [200, 300, 225]),
    ("ZAR", [400, 500, 300], [325, 500, 300]),
];
const EU_ONLY: [(&str, [u16; 3]); 6] = [
    ("BGN", [250, 350, 150]),
    ("CZK", [200, 250, 100]),
    ("DKK", [200, 250, 150]),
    ("HUF", [300, 450, 200]),
    ("PLN", [250, 350, 150]),
    ("RON", [350, 500, 250]),
];

/// The sizes of the parallel, short and long shocks, as decimals.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct ShockSizes {
    parallel: f64,
    short: f64,
    long: f64,
}

impl ShockSizes {
    /// Sizes of your own, as decimals.
    ///
    /// # Errors
    /// If one is negative or looks like a percentage.
    pub fn new(parallel: f64, short: f64, long: f64) -> Result<Self> {
        for size in [parallel, short, long] {
            if Rate::check("a shock size", size)? < 0.0 {
                return Err(Error::invalid("a shock size", size, "at least 0"));
            }
        }
        Ok(Self { parallel, short, long })
    }

    /// The supervisory sizes for a `currency`, by its ISO code.
    ///
    /// # Errors
    /// If that edition does not list the currency.
    pub fn basel(currency: &str, edition: Edition) -> Result<Self> {
        let listed: Vec<(&str, [u16; 3])> = match edition {
            Edition::Of2016 => BASEL.iter().map(|row| (row.0, row.1)).chain(EU_ONLY).collect(),
            Edition::Of2024 => BASEL.iter().map(|row| (row.0, row.2)).collect(),
        };
        let Some((_, points)) =
            listed.iter().find(|row| row.0.eq_ignore_ascii_case(currency.trim()))
        else {
            let hint = if EU_ONLY.iter().any(|row| row.0.eq_ignore_ascii_case(currency.trim())) {
                " (the 2016 edition has it)"
            } else {
                ""
            };
            return Err(Error::invalid(
                "the currency",
                currency,
                format!(
                    "one of {}{hint}",
                    listed.iter().map(|row| row.0).collect::<Vec<_>>().join(", ")
                ),
            ));
        };
        let [parallel, short, long] = points.map(|points| f64::from(points) / 1e4);
        Ok(Self { parallel, short, long })
    }

    /// The parallel, short and long sizes.
    pub fn sizes(&self) -> [f64; 3] {
        [self.parallel, self.short, self.long]
    }

    /// One scenario, as a shift for any curve.
    pub fn shift(&self, scenario: Scenario) -> ScenarioShift {
        ScenarioShift { sizes: *self, scenario, eu_floor: false }
    }
}

/// A scenario as a [`Shift`]. The short shock fades as `exp(−t/4)`, and the long one grows as `1 − exp(−t/4)`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScenarioShift {
    sizes: ShockSizes,
    scenario: Scenario,
    eu_floor: bool,
}

impl ScenarioShift {
    /// Stops a fall at −150 bp for the shortest maturity, rising by 3 bp a year to zero at 50
    /// years. A rate that is already lower stays where it is.
    pub fn with_eu_floor(self) -> Self {
        Self { eu_floor: true, ..self }
    }
}

impl Shift for ScenarioShift {
    fn change(&self, time: f64, rate: f64) -> f64 {
        let fade = (-time / 4.0).exp();
        let (short, long) = (self.sizes.short * fade, self.sizes.long * (1.0 - fade));
        let shock = match self.scenario {
            Scenario::ParallelUp => self.sizes.parallel,
            Scenario::ParallelDown => -self.sizes.parallel,
            Scenario::Steepener => 0.9 * long - 0.65 * short,
            Scenario::Flattener => 0.8 * short - 0.6 * long,
            Scenario::ShortUp => short,
            Scenario::ShortDown => -short,
        };
        if self.eu_floor { shock.max(eu_least_change(time, rate)) } else { shock }
    }
}

/// The change that takes a `rate` to the EU's floor at `time`, or none if it is lower already.
pub(crate) fn eu_least_change(time: f64, rate: f64) -> f64 {
    ((0.0003 * time - 0.015).min(0.0) - rate).min(0.0)
}

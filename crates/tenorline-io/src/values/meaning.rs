//! What a series in a table of rates can be.

use super::words::words;

const PARAMETERS: [&str; 6] = ["beta0", "beta1", "beta2", "beta3", "tau1", "tau2"];

/// The index of the first of the two taus.
pub(crate) const FIRST_TAU: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    /// Rates for this many years.
    Rate(f64),
    /// Rates for a maturity that has no unit.
    Bare(f64),
    /// Svensson's β₀ to β₃, τ₁ and τ₂ by index.
    Parameter(usize),
    /// Something else, with the reason.
    NoYield(&'static str),
    /// Its label does not say.
    Unknown,
}

impl Meaning {
    pub(crate) fn of_parameter(label: &str) -> Option<Self> {
        if label.len() > 12 {
            return None;
        }
        let name = words(label).concat().replace('β', "beta").replace('τ', "tau");
        let index = PARAMETERS.iter().position(|known| *known == name);
        index.or((name == "tau").then_some(FIRST_TAU)).map(Self::Parameter)
    }

    /// The same for `b0` to `t2`, which mean that only among each other.
    pub(crate) fn of_short_parameter(label: &str) -> Option<Self> {
        let names = ["b0", "b1", "b2", "b3", "t1", "t2"];
        names.iter().position(|name| name.eq_ignore_ascii_case(label)).map(Self::Parameter)
    }

    pub(crate) fn is_usable(self) -> bool {
        !matches!(self, Self::NoYield(_) | Self::Unknown)
    }
}

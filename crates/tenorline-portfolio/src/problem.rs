use crate::{Constraint, Error, Moments, Result};

/// The instruments to choose from, what they return, and the limits on them.
///
/// Assets are bought out of the budget. Overlays, such as swaps, need no funding, and their weight
/// is a notional in the same unit. Instruments are in that order everywhere: assets, then overlays.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Problem {
    instruments: Vec<String>,
    assets: usize,
    moments: Option<Moments>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) tie_break: Option<Vec<f64>>,
}

impl Problem {
    /// A problem over these `assets`, without any constraint yet.
    pub fn new(assets: &[impl AsRef<str>]) -> Self {
        Self {
            instruments: Vec::new(),
            assets: assets.len(),
            moments: None,
            constraints: Vec::new(),
            tie_break: None,
        }
        .overlays(assets)
    }

    /// Adds unfunded instruments.
    pub fn overlays(mut self, names: &[impl AsRef<str>]) -> Self {
        self.instruments.extend(names.iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Sets the return moments, either of all instruments or of the assets alone. In the second
    /// case objectives ignore the overlays' gains and losses.
    pub fn moments(self, moments: Moments) -> Self {
        Self { moments: Some(moments), ..self }
    }

    /// Adds a constraint.
    pub fn constraint(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Where the objective ignores some instruments, or cannot tell some apart, many portfolios are
    /// best. This picks the one with the least weighted sum of `costs`, which has an entry for each
    /// instrument.
    pub fn tie_break(self, costs: &[f64]) -> Self {
        Self { tie_break: Some(costs.to_vec()), ..self }
    }

    /// The names of the assets, then of the overlays.
    pub fn instruments(&self) -> &[String] {
        &self.instruments
    }

    /// The names of the assets.
    pub fn assets(&self) -> &[String] {
        &self.instruments[..self.assets]
    }

    /// The moments, for an objective that needs them.
    ///
    /// # Errors
    /// If none were set, or they cover neither the assets nor all instruments.
    pub fn return_moments(&self) -> Result<&Moments> {
        let moments = self.moments.as_ref().ok_or_else(|| {
            Error::invalid("the problem", "without moments", "given some for this objective")
        })?;
        match moments.mean().len() {
            count if count == self.assets || count == self.instruments.len() => Ok(moments),
            count => Err(Error::invalid(
                "the number of means",
                count,
                format!("that of the assets, {}, or of all instruments", self.assets),
            )),
        }
    }
}

pub(crate) fn position(names: &[String], name: &str) -> Result<usize> {
    names.iter().position(|known| known == name).ok_or_else(|| {
        Error::invalid("the instrument", name, format!("one of {}", names.join(", ")))
    })
}

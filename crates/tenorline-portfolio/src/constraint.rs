use crate::programme::Sum;

/// A named limit on the weights. Lists of numbers follow the problem's instruments: the assets,
/// then the overlays. A constraint is checked when the problem is solved. A limit beyond ±1e100, such
/// as `f64::MAX`, counts as none.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Constraint {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Budget,
    EachInstrument,
    Instrument(String),
    Linear(Vec<f64>),
    Turnover(Vec<f64>),
}

impl Constraint {
    /// The assets' weights add up to `total`. Overlays cost nothing.
    pub fn budget(total: f64) -> Self {
        Self { name: "budget".into(), kind: Kind::Budget, low: total, high: total }
    }

    /// No asset or overlay has a negative weight.
    pub fn long_only() -> Self {
        Self { name: "long only".into(), kind: Kind::EachInstrument, low: 0.0, high: f64::INFINITY }
    }

    /// One instrument's weight is from `low` to `high`, either of which may be infinite.
    pub fn bounds(instrument: &str, low: f64, high: f64) -> Self {
        Self {
            name: format!("bounds on {instrument}"),
            kind: Kind::Instrument(instrument.into()),
            low,
            high,
        }
    }

    /// The weighted sum of `durations` equals `target`.
    pub fn duration(durations: &[f64], target: f64) -> Self {
        Self::linear("duration", durations, target, target)
    }

    /// The weighted sum of the collateral that each instrument `needs` is at most `limit`.
    pub fn collateral(needs: &[f64], limit: f64) -> Self {
        Self::linear("collateral", needs, f64::NEG_INFINITY, limit)
    }

    /// The weighted sum of `coefficients` is from `low` to `high`, which may be equal or infinite.
    /// One of these for each key rate matches a liability's key-rate durations.
    pub fn linear(name: impl Into<String>, coefficients: &[f64], low: f64, high: f64) -> Self {
        Self { name: name.into(), kind: Kind::Linear(coefficients.to_vec()), low, high }
    }

    /// The assets' weights differ from `previous` by at most `limit` in all, purchases and sales both counting.
    /// Solving fails if the limit is negative.
    pub fn turnover(previous: &[f64], limit: f64) -> Self {
        Self {
            name: "turnover".into(),
            kind: Kind::Turnover(previous.to_vec()),
            low: f64::NEG_INFINITY,
            high: limit,
        }
    }

    /// The same constraint under another name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// What a turnover limit counts at these `weights`, with the size of the weights that give it.
    pub(crate) fn traded(&self, weights: &[f64]) -> Option<Sum> {
        let Kind::Turnover(previous) = &self.kind else { return None };
        let mut traded = Sum::default();
        for (weight, previous) in weights.iter().zip(previous) {
            traded = traded.plus((weight - previous).abs());
            traded.size += weight.abs();
        }
        Some(traded)
    }
}

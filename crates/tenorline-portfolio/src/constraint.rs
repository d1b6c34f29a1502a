use crate::error::check;
use crate::{Error, Problem, Result};

/// A named limit on the weights. Lists of numbers follow the problem's instruments: the assets,
/// then the overlays. A constraint is checked when the problem is solved.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Constraint {
    pub(crate) name: String,
    kind: Kind,
    low: f64,
    high: f64,
}

#[derive(Debug, Clone, PartialEq)]
enum Kind {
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

    /// Whether this is a single sum whose possible range is worth reporting.
    pub(crate) fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Linear(_))
    }

    /// Adds this constraint's rows, and any helper variables, to `system`.
    pub(crate) fn expand(
        &self,
        owner: usize,
        problem: &Problem,
        system: &mut System,
    ) -> Result<()> {
        let usable = |bound: f64, open: f64| bound == open || bound.abs() <= 1e100;
        if !(self.low <= self.high
            && usable(self.low, f64::NEG_INFINITY)
            && usable(self.high, f64::INFINITY))
        {
            return Err(Error::invalid(
                format!("the range of the constraint {}", self.name),
                format!("{} to {}", self.low, self.high),
                "two numbers in order",
            ));
        }
        let (assets, instruments) = (problem.assets().len(), problem.instruments().len());
        let row = |role: Role, terms: Vec<(usize, f64)>| Row {
            owner,
            role,
            terms,
            low: self.low,
            high: self.high,
        };
        match &self.kind {
            Kind::Budget => {
                system.rows.push(row(Role::Whole, (0..assets).map(|i| (i, 1.0)).collect()))
            }
            Kind::EachInstrument => system
                .rows
                .extend((0..instruments).map(|i| row(Role::Instrument(i), vec![(i, 1.0)]))),
            Kind::Instrument(name) => {
                let i = crate::problem::position(problem.instruments(), name)?;
                system.rows.push(row(Role::Instrument(i), vec![(i, 1.0)]));
            }
            Kind::Linear(coefficients) => {
                check(&format!("the coefficients of {}", self.name), coefficients, instruments)?;
                system.rows.push(row(
                    Role::Whole,
                    coefficients.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect(),
                ));
            }
            Kind::Turnover(previous) => {
                check("the previous weights", previous, assets)?;
                // A helper variable for each asset is at least its change, up or down.
                let first = system.variables;
                system.variables += assets;
                for (i, &weight) in previous.iter().enumerate() {
                    let side = |sign: f64| Row {
                        low: f64::NEG_INFINITY,
                        high: sign * weight,
                        ..row(Role::Helper, vec![(i, sign), (first + i, -1.0)])
                    };
                    system.rows.extend([side(1.0), side(-1.0)]);
                    system.changes.push((first + i, i, weight));
                }
                system.rows.push(row(
                    Role::Whole,
                    (first..first + assets).map(|helper| (helper, 1.0)).collect(),
                ));
            }
        }
        Ok(())
    }
}

/// All constraints as rows, over the instruments and then the helper variables.
#[derive(Debug, Clone)]
pub(crate) struct System {
    pub variables: usize,
    pub rows: Vec<Row>,
    /// `(helper, instrument, previous weight)` for each turnover variable.
    pub changes: Vec<(usize, usize, f64)>,
}

/// `low ≤ Σ coefficient × variable ≤ high`.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// The index of its constraint.
    pub owner: usize,
    pub role: Role,
    pub terms: Vec<(usize, f64)>,
    pub low: f64,
    pub high: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Whole,
    Instrument(usize),
    Helper,
}

impl Row {
    pub(crate) fn level(&self, point: &[f64]) -> f64 {
        self.terms.iter().fold(0.0, |sum, &(i, coefficient)| sum + coefficient * point[i])
    }

    /// Its largest coefficient.
    pub(crate) fn size(&self) -> f64 {
        self.terms
            .iter()
            .map(|term| term.1.abs())
            .reduce(f64::max)
            .filter(|size| *size > 0.0)
            .unwrap_or(1.0)
    }
}

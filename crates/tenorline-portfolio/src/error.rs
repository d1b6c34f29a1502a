use std::fmt::{self, Display};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no portfolio. Bad input, an impossible problem and a solver failure are kept apart.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input does not meet a requirement.
    #[error("{name} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    Invalid {
        /// Which input.
        name: String,
        /// What it was.
        value: String,
        /// What it has to be.
        requirement: String,
    },
    /// No portfolio meets all the constraints.
    #[error("these constraints conflict: {}{}", constraints.join(", "), reach.as_ref().map(|reach| format!("; {reach}")).unwrap_or_default())]
    #[non_exhaustive]
    Infeasible {
        /// Constraints that cannot hold together, though they can without any one of them.
        constraints: Vec<String>,
        /// What one of them could be set to.
        reach: Option<Reach>,
    },
    /// Every feasible portfolio is expected to earn at most the risk-free rate, so none has a
    /// positive Sharpe ratio to maximise.
    #[error("no feasible portfolio has a positive expected excess return")]
    NoPositiveExcessReturn,
    /// The objective improves without limit, or has no risk to divide by.
    #[error(
        "the objective has no finite optimum: either nothing limits the weights (add a budget or \
         bounds), or an asset or a mix of assets earns without risk (remove a riskless asset, or \
         estimate the covariance from more periods than there are assets)"
    )]
    Unbounded,
    /// The solver stopped without an answer that passes the checks.
    #[error("the solver did not converge: {0}")]
    NotConverged(String),
}

/// The values that a constraint's sum can take under all the other constraints.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reach {
    /// The constraint's name.
    pub name: String,
    /// The least value; it may be infinite.
    pub low: f64,
    /// The greatest value; it may be infinite.
    pub high: f64,
    /// The constraint's limit that lies outside these values.
    pub(crate) limit: f64,
}

impl Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Four decimals would show a sum in small units as zero.
        let ends = [self.low, self.high];
        let is_small = ends.iter().any(|end| end.is_normal())
            && ends.iter().all(|end| end.is_infinite() || end.abs() < 0.01);
        let show = |value: f64, digits: usize| {
            if is_small { format!("{value:.digits$e}") } else { format!("{value:.digits$}") }
        };
        // Rounding must not make an end look as if it reached the limit.
        let is_clear = |&digits: &usize| {
            let [low, high] = ends.map(|end| show(end, digits).parse().unwrap_or(end));
            !(low..=high).contains(&self.limit)
        };
        let digits = (4..17).find(is_clear).unwrap_or(4);
        let [low, high] = ends.map(|end| show(end, digits));
        let limit = if is_small { format!("{:e}", self.limit) } else { self.limit.to_string() };
        write!(f, "the {} can be from {low} to {high}, but not {limit}", self.name)
    }
}

impl Error {
    /// The error "`name` is `value`, but must be `requirement`", for your own objectives too.
    pub fn invalid(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Invalid {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
        }
    }
}

/// The largest number that is accepted.
pub(crate) const LARGEST: f64 = 1e100;

/// Requires `count` numbers whose squares are finite.
pub(crate) fn check(name: &str, values: &[f64], count: usize) -> Result<()> {
    if values.len() != count {
        return Err(Error::invalid(format!("the length of {name}"), values.len(), count));
    }
    match values.iter().find(|value| value.is_nan() || value.abs() > LARGEST) {
        Some(value) => Err(Error::invalid(
            format!("an entry of {name}"),
            format!("{value:e}"),
            "a finite number below 1e100",
        )),
        None => Ok(()),
    }
}

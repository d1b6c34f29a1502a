//! The outcomes, and the measures of their tail.

use tenorline_curves::Warning;

use crate::statistics::{outcomes_needed, rank, sorted};
use crate::{Error, Result, Statistics};

/// Equally likely values at a horizon, in the unit of the amounts.
///
/// A loss is today's value less that at the horizon, without discounting, so the interest that is
/// earned until then counts against it. A `level` is a decimal, such as 0.995.
#[derive(Debug, Clone, PartialEq)]
pub struct ValueDistribution {
    today: f64,
    values: Vec<f64>,
    statistics: Statistics,
    independent: usize,
    warnings: Vec<Warning>,
}

impl ValueDistribution {
    /// Of the `values`, so many count as `independent`.
    pub(super) fn new(
        today: f64,
        values: Vec<f64>,
        independent: usize,
        warnings: Vec<Warning>,
    ) -> Result<Self> {
        if let Some(value) = values.iter().chain([&today]).find(|value| !value.is_finite()) {
            return Err(Error::invalid("a value on one of the curves", value, "a finite number"));
        }
        let values = sorted(values);
        let statistics = Statistics::of(values.iter().copied())
            .ok_or_else(|| Error::invalid("the number of curves", 0, "at least 1"))?;
        Ok(Self { today, values, statistics, independent, warnings })
    }

    /// The value today.
    pub fn value_today(&self) -> f64 {
        self.today
    }

    /// The values at the horizon, from the lowest.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Their mean, standard deviation and range.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// The least loss that this share of the outcomes does not exceed. It is negative if even that
    /// is a gain.
    ///
    /// # Errors
    /// Unless the level is from 0.5 to below 1.
    pub fn value_at_risk(&self, level: f64) -> Result<f64> {
        Ok(self.today - self.values[self.whole_in_tail(level)?])
    }

    /// The mean loss in the worst `1 − level` of the outcomes. The one on the edge counts in part.
    ///
    /// # Errors
    /// As [`Self::value_at_risk`].
    pub fn expected_shortfall(&self, level: f64) -> Result<f64> {
        let whole = self.whole_in_tail(level)?;
        let beyond: f64 = self.values[..whole].iter().map(|value| self.values[whole] - value).sum();
        Ok(self.value_at_risk(level)? + beyond / (self.values.len() as f64 * (1.0 - level)))
    }

    /// Reasons to distrust the two measures at this `level`: those of the curves, and too few
    /// outcomes in the tail.
    pub fn warnings(&self, level: f64) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        let needed = outcomes_needed(level);
        if (self.independent as f64) < needed {
            let message = format!(
                "{} independent outcomes are too few to find the quantile {level}; it takes about {needed}",
                self.independent
            );
            warnings.push(Warning::Other { message });
        }
        warnings
    }

    /// How many outcomes lie wholly beyond the quantile.
    fn whole_in_tail(&self, level: f64) -> Result<usize> {
        if !(0.5..1.0).contains(&level) {
            let requirement = "a decimal from 0.5 to below 1, such as 0.995 for the worst 0.5%";
            return Err(Error::invalid("the level of a value at risk", level, requirement));
        }
        let count = self.values.len();
        Ok(count - 1 - rank(level, count))
    }
}

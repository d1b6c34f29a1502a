//! What trading costs, as part of the goal.

use crate::error::check;
use crate::objective::Form;
use crate::programme::{NEGLIGIBLE, Optimum, Quadratic, Sum};
use crate::{Error, Goal, Result};

/// The least weight on the costs beside a variance, as a share of the largest standard deviation.
/// With it they still choose among hedges that leave no risk at all.
const LEAST_DEVIATION: f64 = 1e-6;

/// Today's weights, and the cost of changing each by 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Costs {
    pub previous: Vec<f64>,
    pub rates: Vec<f64>,
}

impl Costs {
    pub(crate) fn check(&self, instruments: usize) -> Result<()> {
        check("the previous weights", &self.previous, instruments)?;
        check("the trading costs", &self.rates, instruments)?;
        match self.rates.iter().find(|rate| **rate < 0.0) {
            Some(rate) => Err(Error::invalid("a trading cost", rate, "at least 0")),
            None => Ok(()),
        }
    }

    /// The instruments that cost something to trade. Each gets a helper variable for its trade,
    /// in this order, right after the instruments.
    pub(crate) fn charged(&self) -> impl Iterator<Item = usize> {
        (0..self.rates.len()).filter(|&i| self.rates[i] > 0.0)
    }

    pub(crate) fn of(&self, weights: &[f64]) -> f64 {
        self.charged().map(|i| self.rates[i] * (weights[i] - self.previous[i]).abs()).sum()
    }

    /// Takes back the trades in `weights` that are nothing but rounding.
    pub(crate) fn settle(&self, weights: &mut [f64]) {
        for (weight, &previous) in weights.iter_mut().zip(&self.previous) {
            if Sum::of(*weight).plus(-previous).beyond(NEGLIGIBLE) == 0.0 {
                *weight = previous;
            }
        }
    }

    /// `parts` plus `factor` times the costs.
    fn added_to(&self, parts: &Quadratic, factor: f64) -> Quadratic {
        let mut parts = parts.clone();
        parts.vector.resize(self.rates.len(), 0.0);
        parts.vector.extend(self.charged().map(|i| factor * self.rates[i]));
        parts
    }

    /// The best point for `goal` after costs, and the quadratic that it is best for. `solve` finds
    /// the optimum of a quadratic, from an earlier one if there is any.
    pub(crate) fn optimum(
        &self,
        goal: &Goal,
        solve: impl Fn(&Quadratic, Option<&Optimum>) -> Result<Optimum>,
    ) -> Result<(Optimum, Quadratic)> {
        let parts = match goal.form {
            Form::Sum => self.added_to(&goal.parts, 1.0),
            Form::Ratio => self.added_to(&goal.parts, -1.0),
            Form::Variance => return self.least_deviation(goal, solve),
        };
        Ok((solve(&parts, None)?, parts))
    }

    /// The least of `σ + costs` is also the least of `σ² + 2 s costs` for the `s` that equals its
    /// `σ`. While the same limits bind, `σ² − s²` is linear in `s²`, so false position finds that.
    fn least_deviation(
        &self,
        goal: &Goal,
        solve: impl Fn(&Quadratic, Option<&Optimum>) -> Result<Optimum>,
    ) -> Result<(Optimum, Quadratic)> {
        let attempt = |square: f64, from: Option<&Optimum>| {
            let parts = self.added_to(&goal.parts, 2.0 * square.sqrt());
            let optimum = solve(&parts, from)?;
            let excess = goal.value(&optimum.point, None) - square;
            Ok::<_, Error>((Guess { square, excess }, optimum, parts))
        };
        let matrix = &goal.parts.matrix;
        let largest = (0..matrix.len()).map(|i| 0.5 * matrix[i][i]).fold(goal.constant, f64::max);
        let least = LEAST_DEVIATION.powi(2) * if largest > 0.0 { largest } else { 1.0 };

        let (mut guess, mut optimum, mut parts) = attempt(least, None)?;
        let mut bracket = Bracket { below: guess, above: None, was_below: true };
        let mut is_found = guess.excess <= 0.0;
        for _ in 0..100 {
            if is_found {
                for price in &mut optimum.prices {
                    *price /= 2.0 * guess.square.sqrt();
                }
                return Ok((optimum, parts));
            }
            (guess, optimum, parts) = attempt(bracket.next(), Some(&optimum))?;
            bracket.narrow(guess);
            // A variance is known only to the rounding of the largest.
            is_found =
                guess.excess.abs() <= 1e-9 * guess.square + 1e-14 * largest || bracket.is_closed();
        }
        Err(Error::NotConverged("risk and trading costs came to no balance".into()))
    }
}

/// A value of `s²`, and by how much the variance that it leads to exceeds it.
#[derive(Clone, Copy)]
struct Guess {
    square: f64,
    excess: f64,
}

/// Guesses on both sides of the one without excess, for false position in its Illinois form.
struct Bracket {
    below: Guess,
    above: Option<Guess>,
    was_below: bool,
}

impl Bracket {
    fn next(&self) -> f64 {
        let below = self.below;
        match self.above {
            None => 16.0 * (below.square + below.excess),
            Some(above) => {
                let share = below.excess / (below.excess - above.excess);
                below.square + share * (above.square - below.square)
            }
        }
    }

    fn narrow(&mut self, guess: Guess) {
        let is_below = guess.excess > 0.0;
        let fading = if is_below == self.was_below { 0.5 } else { 1.0 };
        if is_below {
            self.below = guess;
            self.above = self.above.map(|above| Guess { excess: fading * above.excess, ..above });
        } else {
            self.above = Some(guess);
            self.below.excess *= fading;
        }
        self.was_below = is_below;
    }

    fn is_closed(&self) -> bool {
        self.above.is_some_and(|above| above.square - self.below.square <= 1e-10 * above.square)
    }
}

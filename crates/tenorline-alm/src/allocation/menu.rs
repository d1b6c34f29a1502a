//! What can be chosen in one month, and the problem of choosing.

use tenorline_portfolio::{
    self as portfolio, Constraint, Limit, MinVariance, Moments, Objective, Problem,
};

use super::Mandate;
use crate::Result;

/// Instruments with the moments of their results over the month.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Menu {
    pub instruments: Vec<Instrument>,
    /// Assets' returns over the risk-free rate, and swaps' gains. In a hedge, both moments have one
    /// more entry, for the liability.
    pub mean: Vec<f64>,
    pub covariance: Vec<Vec<f64>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Instrument {
    pub name: String,
    pub kind: Kind,
    /// What the duration constraint counts.
    pub duration: f64,
    /// What it should count. They differ only for the thesis's swaps.
    pub sensitivity: f64,
    pub collateral: f64,
}

impl Instrument {
    pub(super) fn asset(name: String, kind: Kind, duration: f64) -> Self {
        Self { name, kind, duration, sensitivity: duration, collateral: 0.0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bond,
    Cash,
    Swap,
    Corporate,
}

/// The instruments of a menu that a mandate allows.
pub(super) struct Allowed<'a> {
    pub menu: &'a Menu,
    /// Their places in the menu: the assets, then the swaps.
    pub places: Vec<usize>,
    pub assets: usize,
}

/// The best weights for the allowed instruments.
pub(super) struct Best {
    pub weights: Vec<f64>,
    pub fallback: bool,
    pub binding: Vec<Limit>,
}

impl Menu {
    pub(super) fn allowed_by(&self, mandate: &Mandate) -> Allowed<'_> {
        let of_kind = |kind: Kind, is_allowed: bool| {
            (0..self.instruments.len())
                .filter(move |&i| is_allowed && self.instruments[i].kind == kind)
        };
        let mut places: Vec<usize> = of_kind(Kind::Bond, true)
            .chain(of_kind(Kind::Cash, true))
            .chain(of_kind(Kind::Corporate, mandate.corporates))
            .collect();
        let assets = places.len();
        places.extend(of_kind(Kind::Swap, mandate.swaps));
        Allowed { menu: self, places, assets }
    }

    pub(super) fn moments(&self, places: &[usize]) -> Result<Moments> {
        let mean: Vec<f64> = places.iter().map(|&i| self.mean[i]).collect();
        let row = |&i: &usize| places.iter().map(|&j| self.covariance[i][j]).collect();
        Ok(Moments::new(&mean, &places.iter().map(row).collect::<Vec<_>>())?)
    }

    /// The standard deviation of a sum of entries, each a place with its weight.
    pub(super) fn deviation(&self, held: &[(usize, f64)]) -> f64 {
        let weigh = |value: &dyn Fn(usize) -> f64| {
            held.iter().fold(0.0, |sum, &(i, weight)| sum + weight * value(i))
        };
        weigh(&|i| weigh(&|j| self.covariance[i][j])).max(0.0).sqrt()
    }
}

impl Allowed<'_> {
    /// The instruments, in order.
    pub(super) fn instruments(&self) -> impl Iterator<Item = &Instrument> {
        self.places.iter().map(|&i| &self.menu.instruments[i])
    }

    /// Their entries among those `of_all` in the menu.
    pub(super) fn pick(&self, of_all: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&i| of_all[i]).collect()
    }

    /// The problem of investing fully and long only.
    pub(super) fn problem(&self, mandate: &Mandate) -> Result<Problem> {
        let names: Vec<&str> =
            self.instruments().map(|instrument| instrument.name.as_str()).collect();
        let swaps: Vec<String> =
            names[self.assets..].iter().map(|name| format!("swap {name}")).collect();
        let priced = if mandate.price_swaps { self.places.len() } else { self.assets };
        Ok(Problem::new(&names[..self.assets])
            .overlays(&swaps)
            .moments(self.menu.moments(&self.places[..priced])?)
            .constraint(Constraint::budget(1.0))
            .constraint(Constraint::long_only()))
    }

    /// `problem` with a duration of `target` years, exactly or as nearly as the mandate asks.
    pub(super) fn with_duration(
        &self,
        problem: Problem,
        target: f64,
        mandate: &Mandate,
    ) -> Problem {
        let durations: Vec<f64> =
            self.instruments().map(|instrument| instrument.duration).collect();
        if mandate.is_exact() {
            problem.constraint(Constraint::duration(&durations, target))
        } else {
            problem.nearest(&[durations], &[target])
        }
    }

    /// Solves `problem` within the mandate's caps, and with at most so much `collateral`. Where the
    /// objective ignores the swaps, it takes the notionals that need the least.
    pub(super) fn solve(
        &self,
        mut problem: Problem,
        objective: &dyn Objective,
        mandate: &Mandate,
        collateral: f64,
    ) -> Result<Best> {
        if self.places.len() > self.assets {
            let needs: Vec<f64> =
                self.instruments().map(|instrument| instrument.collateral).collect();
            problem = problem.constraint(Constraint::collateral(&needs, collateral));
            if !objective.sees_liability() {
                problem = problem.tie_break(&needs);
            }
        }
        // A cap on an index does not concern a strategy without indices.
        let is_set_aside = |name: &String| {
            let is_named =
                |index: &Instrument| index.kind == Kind::Corporate && index.name == *name;
            !mandate.corporates && self.menu.instruments.iter().any(is_named)
        };
        for (name, cap) in mandate.caps.iter().filter(|(name, _)| !is_set_aside(name)) {
            problem = problem.constraint(Constraint::bounds(name, f64::NEG_INFINITY, *cap));
        }
        let (solution, fallback) = match problem.solve(objective) {
            Err(portfolio::Error::NoPositiveExcessReturn) => (problem.solve(&MinVariance)?, true),
            outcome => (outcome?, false),
        };
        Ok(Best {
            binding: solution.binding().cloned().collect(),
            weights: solution.weights,
            fallback,
        })
    }
}

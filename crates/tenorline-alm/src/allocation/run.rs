//! The strategies of a backtest, and how they rank.

use serde::Serialize;
use tenorline_portfolio::Performance;

use super::{SIGNIFICANCE, Strategy, StrategyName};
use crate::Error;

/// The strategies under one mandate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Those that could be followed in every month: by corporates, swaps, objective and model.
    pub strategies: Vec<Strategy>,
    /// The same objectives and instruments on the random walk, which a model has to beat.
    pub baseline: Vec<Strategy>,
    /// Those that could not be followed, such as a long duration without swaps, with the first month's error.
    pub failures: Vec<(StrategyName, Error)>,
}

/// What the models add: their strategies' net returns against those of the random walk's with
/// the same objective and instruments. Better and worse are as in [`Run::best`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AgainstBaseline {
    /// The strategies that have such a twin.
    pub compared: usize,
    /// Those that did better than it.
    pub better: usize,
    /// Those that did worse. The rest did just the same.
    pub worse: usize,
    /// Those whose difference in Sharpe ratio could be tested, which takes ten months.
    pub tested: usize,
    /// Those that did better with a p-value under 5% divided by the number tested. That is
    /// Bonferroni's allowance: among two dozen strategies, one passes a plain 5% test by luck.
    pub significantly_better: usize,
}

impl Run {
    /// The strategy of that name.
    pub fn get(&self, name: &StrategyName) -> Option<&Strategy> {
        self.strategies.iter().find(|strategy| strategy.name == *name)
    }

    /// The random walk's strategy with the objective and instruments of `name`.
    pub fn baseline_of(&self, name: &StrategyName) -> Option<&Strategy> {
        self.baseline.iter().find(|twin| {
            twin.name == StrategyName { model: twin.name.model.clone(), ..name.clone() }
        })
    }

    /// The strategy that did best, by [`Strategy::beats`]. The baseline takes
    /// part, and wins a tie.
    pub fn best(&self) -> Option<&Strategy> {
        let all = self.baseline.iter().chain(&self.strategies);
        all.reduce(|best, strategy| if strategy.beats(best) { strategy } else { best })
    }

    /// Whether the models did better than the random walk.
    pub fn against_baseline(&self) -> AgainstBaseline {
        let mut counts = AgainstBaseline::default();
        let mut p_values_of_the_better = Vec::new();
        for strategy in &self.strategies {
            let twin = self.baseline_of(&strategy.name);
            let Some(twin) = twin.filter(|twin| twin.name != strategy.name) else { continue };
            counts.compared += 1;
            counts.better += usize::from(strategy.beats(twin));
            counts.worse += usize::from(twin.beats(strategy));
            counts.tested += usize::from(strategy.baseline_p_value.is_some());
            if strategy.beats(twin) && strategy.net.sharpe > twin.net.sharpe {
                p_values_of_the_better.extend(strategy.baseline_p_value);
            }
        }
        let level = SIGNIFICANCE / counts.tested as f64;
        counts.significantly_better = p_values_of_the_better.iter().filter(|&&p| p < level).count();
        counts
    }
}

impl Strategy {
    /// Whether its net return ranks above that of `other`: by the Sharpe ratio or, if both lose,
    /// by the smaller loss. Among losses the Sharpe ratio would favour the riskier.
    pub fn beats(&self, other: &Self) -> bool {
        ranks_above(&self.net, &other.net)
    }
}

pub(super) fn ranks_above(first: &Performance, second: &Performance) -> bool {
    /// Two solutions of one problem differ by less than this.
    const ROUNDING: f64 = 1e-9;
    match (first.sharpe, second.sharpe) {
        (Some(ours), Some(theirs)) if ours > 0.0 && theirs > 0.0 => ours > theirs + ROUNDING,
        _ => first.mean > second.mean + ROUNDING,
    }
}

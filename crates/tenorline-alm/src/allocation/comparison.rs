use serde::Serialize;

use super::run::ranks_above;
use super::{Run, Strategy, StrategyName};
use crate::statistics::weighted_mean;

/// What swaps and corporate indices do to the strategies, as in section 5.2.1 and Table 5 of the thesis.
///
/// A strategy is better if its bonds have the higher Sharpe ratio or, where both lose, the smaller
/// loss. Each figure is `None` if no pair of strategies differs in just that way.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Benefit {
    /// The share of strategies that are better with corporates.
    pub share_better_with_corporates: Option<f64>,
    /// That share among the strategies without swaps.
    pub share_better_with_corporates_without_swaps: Option<f64>,
    /// That share among those with swaps.
    pub share_better_with_corporates_with_swaps: Option<f64>,
    /// The share that are better with swaps.
    pub share_better_with_swaps: Option<f64>,
    /// That share when the swaps' gains and losses count.
    pub share_better_with_swaps_in_total: Option<f64>,
    /// Where corporates raise the positive Sharpe ratio of a strategy without swaps, the mean rise over its size.
    pub corporate_gain_without_swaps: Option<f64>,
    /// The same for strategies with swaps.
    pub corporate_gain_with_swaps: Option<f64>,
    /// The share whose turnover is higher with corporates.
    pub share_more_turnover_with_corporates: Option<f64>,
    /// The share whose turnover is higher with swaps.
    pub share_more_turnover_with_swaps: Option<f64>,
    /// The share of strategies with swaps that hold more of them with corporates.
    pub share_more_swaps_with_corporates: Option<f64>,
}

/// Two strategies that differ only in one kind of instrument.
#[derive(Clone, Copy)]
struct Pair<'a> {
    with: &'a Strategy,
    without: &'a Strategy,
}

impl Pair<'_> {
    fn is_better(&self) -> bool {
        ranks_above(&self.with.bonds, &self.without.bonds)
    }

    fn has_more_turnover(&self) -> bool {
        self.with.turnover > self.without.turnover + 1e-9
    }

    fn has_more_swaps(&self) -> bool {
        self.with.swap_ratio > self.without.swap_ratio + 1e-9
    }

    /// The relative rise in a positive Sharpe ratio, if it rose.
    fn gain(&self) -> Option<f64> {
        let (with, without) = (self.with.bonds.sharpe?, self.without.bonds.sharpe?);
        (self.is_better() && without > 0.0).then(|| with / without - 1.0)
    }
}

impl Run {
    /// Compares the strategies that differ only in the instruments they may hold.
    pub fn benefit(&self) -> Benefit {
        let swaps = self.pairs(|name| StrategyName { swaps: false, ..name });
        let corporates = self.pairs(|name| StrategyName { corporates: false, ..name });
        let (with_swaps, without_swaps): (Vec<Pair>, Vec<Pair>) =
            corporates.iter().partition(|pair| pair.with.name.swaps);
        Benefit {
            share_better_with_corporates: share(&corporates, Pair::is_better),
            share_better_with_corporates_without_swaps: share(&without_swaps, Pair::is_better),
            share_better_with_corporates_with_swaps: share(&with_swaps, Pair::is_better),
            share_better_with_swaps: share(&swaps, Pair::is_better),
            share_better_with_swaps_in_total: share(&swaps, |pair| {
                ranks_above(&pair.with.total, &pair.without.total)
            }),
            corporate_gain_without_swaps: mean_gain(&without_swaps),
            corporate_gain_with_swaps: mean_gain(&with_swaps),
            share_more_turnover_with_corporates: share(&corporates, Pair::has_more_turnover),
            share_more_turnover_with_swaps: share(&swaps, Pair::has_more_turnover),
            share_more_swaps_with_corporates: share(&with_swaps, Pair::has_more_swaps),
        }
    }

    /// Each strategy that `strip` turns into another, with that other.
    fn pairs(&self, strip: fn(StrategyName) -> StrategyName) -> Vec<Pair<'_>> {
        let mut pairs = Vec::new();
        for with in &self.strategies {
            if let Some(without) = self.get(&strip(with.name.clone()))
                && without.name != with.name
            {
                pairs.push(Pair { with, without });
            }
        }
        pairs
    }
}

fn share<'a>(pairs: &[Pair<'a>], holds: fn(&Pair<'a>) -> bool) -> Option<f64> {
    weighted_mean(pairs.iter().map(|pair| (f64::from(holds(pair)), 1.0)))
}

fn mean_gain(pairs: &[Pair]) -> Option<f64> {
    weighted_mean(pairs.iter().filter_map(Pair::gain).map(|gain| (gain, 1.0)))
}

use serde::Serialize;

use super::{Run, Strategy, StrategyName};
use crate::statistics::weighted_mean;

/// What swaps and corporate indices do to the bonds' Sharpe ratios, as in the thesis's Table 5.
/// Each figure is `None` if no pair of strategies differs in just that way.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Benefit {
    /// The share of strategies whose ratio is higher with corporates.
    pub share_better_with_corporates: Option<f64>,
    /// The share whose ratio is higher with swaps.
    pub share_better_with_swaps: Option<f64>,
    /// That share when the swaps' gains and losses count.
    pub share_better_with_swaps_in_total: Option<f64>,
    /// Where corporates raise the ratio of a strategy without swaps, the mean rise over its size.
    pub corporate_gain_without_swaps: Option<f64>,
    /// The same for strategies with swaps.
    pub corporate_gain_with_swaps: Option<f64>,
}

impl Run {
    /// Compares the strategies that differ only in the instruments they may hold.
    pub fn benefit(&self) -> Benefit {
        // `(with, without)` for each strategy that `strip` turns into another.
        let pairs = |strip: fn(StrategyName) -> StrategyName,
                     sharpe: fn(&Strategy) -> Option<f64>| {
            let pair = |with: &Strategy| {
                Some((
                    with.name.swaps,
                    sharpe(with)?,
                    sharpe(
                        self.get(&strip(with.name.clone()))
                            .filter(|without| without.name != with.name)?,
                    )?,
                ))
            };
            self.strategies.iter().filter_map(pair).collect::<Vec<_>>()
        };
        let no_swaps: fn(StrategyName) -> StrategyName =
            |name| StrategyName { swaps: false, ..name };
        let corporates = pairs(
            |name| StrategyName { corporates: false, ..name },
            |strategy| strategy.bonds.sharpe,
        );
        let better = |&(_, with, without): &(bool, f64, f64)| with > without + 1e-9;
        let share = |pairs: &[(bool, f64, f64)]| {
            weighted_mean(pairs.iter().map(|pair| (f64::from(better(pair)), 1.0)))
        };
        let gain = |swaps: bool| {
            weighted_mean(
                corporates
                    .iter()
                    .filter(|pair| pair.0 == swaps && better(pair) && pair.2 != 0.0)
                    .map(|pair| ((pair.1 - pair.2) / pair.2.abs(), 1.0)),
            )
        };
        Benefit {
            share_better_with_corporates: share(&corporates),
            share_better_with_swaps: share(&pairs(no_swaps, |strategy| strategy.bonds.sharpe)),
            share_better_with_swaps_in_total: share(&pairs(no_swaps, |strategy| {
                strategy.total.sharpe
            })),
            corporate_gain_without_swaps: gain(false),
            corporate_gain_with_swaps: gain(true),
        }
    }
}

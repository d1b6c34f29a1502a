//! Which gap did best, by a rule that holds when gaps lose too.

use serde::Serialize;

use super::GapSummary;

/// Up to this, a return or its deviation is the rounding of rates that are equal.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

/// The rule that chose a period's best gap: the first of these that applies. A ratio ranks only
/// gains, since more risk would make a loss look better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ranking {
    /// The highest mean risk-adjusted return, among gaps for which both it and the mean return are positive.
    RiskAdjusted,
    /// The highest mean return over its volatility, among gaps whose mean return is positive.
    MeanOverVolatility,
    /// The highest mean return, where every gap's is negative.
    SmallestLoss,
}

pub(super) fn all_lost(gaps: &[GapSummary]) -> bool {
    gaps.iter().all(|gap| gap.returns.mean < -NEGLIGIBLE)
}

/// The rule that applies, and the gap that it chooses.
pub(super) fn best(gaps: &[GapSummary]) -> Option<(Ranking, usize)> {
    let rules: &[Ranking] = if all_lost(gaps) {
        &[Ranking::SmallestLoss]
    } else {
        &[Ranking::RiskAdjusted, Ranking::MeanOverVolatility]
    };
    rules.iter().find_map(|&rule| {
        let scored = gaps.iter().filter_map(|gap| Some((rule.score(gap)?, gap.gap)));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, gap)| (rule, gap))
    })
}

impl Ranking {
    fn score(self, gap: &GapSummary) -> Option<f64> {
        let GapSummary { returns, risk_adjusted, .. } = gap;
        let (gained, varies) = (returns.mean > NEGLIGIBLE, returns.volatility > NEGLIGIBLE);
        match self {
            Self::RiskAdjusted => {
                risk_adjusted.map(|ratios| ratios.mean).filter(|mean| gained && *mean > 0.0)
            }
            Self::MeanOverVolatility => {
                (gained && varies).then(|| returns.mean / returns.volatility)
            }
            Self::SmallestLoss => (varies || risk_adjusted.is_some()).then_some(returns.mean),
        }
    }
}

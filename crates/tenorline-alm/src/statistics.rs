use serde::Serialize;

/// The descriptive statistics of some values, in their own unit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of values.
    pub count: usize,
    /// The least.
    pub minimum: f64,
    /// The greatest.
    pub maximum: f64,
    /// The mean.
    pub mean: f64,
    /// The median.
    pub median: f64,
    /// The sample standard deviation; zero for one value.
    pub volatility: f64,
}

impl Statistics {
    /// `None` if there are no values.
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let sorted = sorted(values);
        let (count, minimum, maximum) = (sorted.len(), *sorted.first()?, *sorted.last()?);
        let mean = sorted.iter().sum::<f64>() / count as f64;
        let variance = sorted.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / (count.max(2) - 1) as f64;
        Some(Self {
            count,
            minimum,
            maximum,
            mean,
            median: quantile(&sorted, 0.5),
            volatility: variance.sqrt(),
        })
    }
}

pub(crate) fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// A quantile of at least one sorted value, interpolated linearly.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + (above - below) * position.fract()
}

/// The mean of `(value, weight)` pairs; `None` without any weight.
pub(crate) fn weighted_mean(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) = pairs
        .into_iter()
        .fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// The place, from 0, of the least of `count` sorted values that this `share` of them does not exceed.
pub(crate) fn rank(share: f64, count: usize) -> usize {
    ((share * count as f64 - 1e-9).ceil() as usize).clamp(1, count) - 1
}

/// The fewest independent outcomes that place a `quantile` at all well: five lie beyond it.
pub(crate) fn outcomes_needed(quantile: f64) -> f64 {
    (5.0 / (1.0 - quantile)).round()
}

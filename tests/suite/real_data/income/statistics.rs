//! Medians and rank correlations.

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Spearman's, by the formula for few ties.
pub(super) fn rank_correlation(first: &[f64], second: &[f64]) -> f64 {
    let count = first.len() as f64;
    let squares: f64 = ranks(first).iter().zip(ranks(second)).map(|(a, b)| (a - b).powi(2)).sum();
    1.0 - 6.0 * squares / (count * (count * count - 1.0))
}

fn ranks(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| values.iter().filter(|other| *other < value).count() as f64).collect()
}

use serde::Serialize;
use statrs::function::gamma::gamma_ur;

/// How often a quantile was exceeded: that of the swaps' collateral, or a value at risk.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breaches {
    /// The months that count; for collateral, those in which swaps were held.
    pub months: usize,
    /// Those in which the forecast was exceeded.
    pub count: usize,
    /// The count that a true quantile would give on average.
    pub expected: f64,
    /// The p-value of Kupiec's (1995) likelihood-ratio test that the quantile is true. Too few
    /// breaches reject it too. `None` if no month counts.
    pub p_value: Option<f64>,
}

impl Breaches {
    /// For `count` breaches of a `quantile`, such as 0.995, in so many `months`.
    pub(super) fn new(count: usize, months: usize, quantile: f64) -> Self {
        let expected = months as f64 * (1.0 - quantile);
        // LR = 2 Σ observed × ln(observed / expected), over the breaches and the other months.
        let term = |observed: usize, expected: f64| match observed {
            0 => 0.0,
            _ => observed as f64 * (observed as f64 / expected).ln(),
        };
        let ratio = 2.0 * (term(count, expected) + term(months - count, months as f64 * quantile));
        // The upper tail of χ² with one degree of freedom.
        let p_value = if ratio > 0.0 { gamma_ur(0.5, 0.5 * ratio) } else { 1.0 };
        Self { months, count, expected, p_value: (months > 0).then_some(p_value) }
    }

    /// Whether there were too many to be chance, at the 5% level.
    pub fn too_many(&self) -> bool {
        self.count as f64 > self.expected && self.p_value.is_some_and(|p| p < super::SIGNIFICANCE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Kupiec's regions at 5%, as Jorion's "Value at Risk" tabulates them: a 99% quantile stands
    /// with 5 to 16 breaches in 1,000 days, and a 95% one with 38 to 64.
    #[test]
    fn the_test_accepts_kupiecs_regions() {
        for (quantile, region) in [(0.99, 5..=16), (0.95, 38..=64)] {
            let stands = |&count: &usize| Breaches::new(count, 1000, quantile).p_value > Some(0.05);
            assert!((0..=1000).filter(stands).eq(region));
        }
    }

    #[test]
    fn only_an_excess_is_too_many() {
        assert!(Breaches::new(17, 1000, 0.99).too_many());
        assert!(!Breaches::new(16, 1000, 0.99).too_many());
        assert!(!Breaches::new(0, 1000, 0.99).too_many());
        assert_eq!(Breaches::new(0, 0, 0.99).p_value, None);
    }
}

//! A series of returns as its mean and its deviations.

/// Returns that all lie within this share of their mean differ only by rounding.
const CONSTANT: f64 = 1e-11;

pub(crate) struct Centred {
    pub mean: f64,
    /// All zero for a series that is constant but for rounding.
    deviations: Vec<f64>,
}

impl Centred {
    /// `values` must not be empty. Deviations up to `rounding` are rounding whatever the mean.
    pub(crate) fn new(values: &[f64], rounding: f64) -> Self {
        let count = values.len() as f64;
        let rough = values.iter().sum::<f64>() / count;
        let mean = rough + values.iter().map(|value| value - rough).sum::<f64>() / count;
        let mut deviations: Vec<f64> = values.iter().map(|value| value - mean).collect();
        let rounding = rounding.max(CONSTANT * mean.abs());
        if deviations.iter().all(|deviation| deviation.abs() <= rounding) {
            deviations.fill(0.0);
        }
        Self { mean, deviations }
    }

    /// The sample covariance, which divides by one less than the count.
    pub(crate) fn covariance(&self, other: &Self) -> f64 {
        let products = self.deviations.iter().zip(&other.deviations).map(|(a, b)| a * b);
        products.fold(0.0, |sum, product| sum + product) / (self.deviations.len() - 1) as f64
    }
}

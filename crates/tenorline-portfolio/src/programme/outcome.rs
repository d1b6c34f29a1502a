use super::row::Row;
use super::sum::ROUNDING;

pub(crate) enum Outcome {
    Optimal(Optimum),
    Infeasible,
    Unbounded,
}

pub(crate) struct Optimum {
    pub point: Vec<f64>,
    /// For each row, the rise in the minimum for a rise in its binding limit.
    pub prices: Vec<f64>,
}

impl Optimum {
    /// How far rounding in the `rows` can have moved the minimum.
    pub(crate) fn doubt(&self, rows: &[Row]) -> f64 {
        let shift = |(row, price): (&Row, &f64)| row.level(&self.point).size * price.abs();
        ROUNDING * rows.iter().zip(&self.prices).map(shift).sum::<f64>()
    }
}

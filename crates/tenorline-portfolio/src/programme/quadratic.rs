use super::sum::Sum;

/// `x' matrix x / 2 + vector' x`. Either part may cover only the first variables, or none.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Quadratic {
    /// Symmetric and positive semi-definite.
    pub matrix: Vec<Vec<f64>>,
    pub vector: Vec<f64>,
}

impl Quadratic {
    pub(crate) fn linear(vector: Vec<f64>) -> Self {
        Self { matrix: Vec::new(), vector }
    }

    /// The sum of the squares of the first `count` variables.
    pub(crate) fn squares(count: usize) -> Self {
        let row = |i: usize| (0..count).map(|j| if i == j { 2.0 } else { 0.0 }).collect();
        Self { matrix: (0..count).map(row).collect(), vector: vec![0.0; count] }
    }

    /// `x' matrix x`.
    pub(crate) fn square(&self, point: &[f64]) -> Sum {
        Sum::weighted(&self.product(point), point)
    }

    /// `matrix x`, with an entry for each variable.
    pub(super) fn product(&self, point: &[f64]) -> Vec<Sum> {
        let mut product = vec![Sum::default(); point.len()];
        for (row, &weight) in self.matrix.iter().zip(point).filter(|(_, weight)| **weight != 0.0) {
            for (sum, entry) in product.iter_mut().zip(row) {
                *sum = sum.plus(entry * weight);
            }
        }
        product
    }

    pub(super) fn gradient(&self, point: &[f64]) -> Vec<Sum> {
        let mut gradient = self.product(point);
        for (sum, &entry) in gradient.iter_mut().zip(&self.vector) {
            *sum = sum.plus(entry);
        }
        gradient
    }
}

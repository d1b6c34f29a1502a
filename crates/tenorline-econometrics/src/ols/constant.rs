use crate::Result;
use crate::least_squares::LeastSquares;
use crate::linear::dot;

/// A combination of the regressors that is 1 in every row: the constant itself, a column of ones
/// under another name, or a full set of dummies.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Constant {
    /// Each regressor that takes part, by position, with its coefficient.
    pub parts: Vec<(usize, f64)>,
}

impl Constant {
    /// The model's own, which is its first regressor.
    pub(super) fn first() -> Self {
        Self { parts: vec![(0, 1.0)] }
    }

    /// Looks for one among `columns`, which `solution` has factored. `ones` is weighted as they are.
    pub(super) fn among(
        columns: &[&[f64]],
        names: &[String],
        ones: &[f64],
        solution: &LeastSquares,
    ) -> Result<Option<Self>> {
        let along = |j: usize| dot(solution.basis.col_as_slice(j), ones).powi(2);
        let squares = dot(ones, ones);
        // Most models are far from having one, and need no second regression to show it.
        if (0..columns.len()).map(along).sum::<f64>() < 0.99 * squares {
            return Ok(None);
        }
        let fit = LeastSquares::solve(ones, columns, names)?;
        let takes_part =
            |&(j, coefficient): &(usize, f64)| coefficient.abs() * fit.length(j) > 1e3 * fit.noise;
        let parts: Vec<_> =
            fit.coefficients.iter().copied().enumerate().filter(takes_part).collect();
        Ok((fit.is_exact() && !parts.is_empty()).then_some(Self { parts }))
    }

    /// The same among the `chosen` regressors, if they hold all its parts.
    pub(super) fn within(&self, chosen: &[usize]) -> Option<Self> {
        let moved = |&(j, coefficient): &(usize, f64)| {
            Some((chosen.iter().position(|&column| column == j)?, coefficient))
        };
        Some(Self { parts: self.parts.iter().map(moved).collect::<Option<_>>()? })
    }

    /// The position of the constant, if it is a single regressor.
    pub(crate) fn column(&self) -> Option<usize> {
        (self.parts.len() == 1).then(|| self.parts[0].0)
    }
}

//! Starts of which nothing is known. An infinite starting variance marks a state as diffuse.

use nalgebra::{DMatrix, DVector};

use super::{State, StateSpace};
use crate::algebra::{Square, Step};
use crate::{Error, Result};

impl<const M: usize> StateSpace<M> {
    /// The state equation of [`Self::new`] with an exact diffuse start: nothing is known of the
    /// states that `diffuse` marks, and the others start from their stationary distribution.
    ///
    /// The results are the limits of those for a starting variance `κ` as it grows without bound.
    /// The log-likelihood has `ln(κ) / 2` added for each diffuse state. That is the convention of
    /// Durbin and Koopman and of statsmodels, in which every observation keeps its `−ln(2π) / 2`.
    /// It depends on the diffuse states' units, and is not comparable with that of another start.
    ///
    /// ```
    /// use tenorline_term_structure::StateSpace;
    ///
    /// // An unknown constant and two readings of it, each with a variance of 1.
    /// let model = StateSpace::diffuse([0.0], [[1.0]], [[0.0]], [true])?.with_series(0.0, [1.0], 1.0)?;
    /// let first = model.estimate_states(&[vec![Some(3.0)], vec![Some(5.0)]])?.smoothed[0];
    ///
    /// assert!((first.mean[0] - 4.0).abs() < 1e-14 && (first.covariance[0][0] - 0.5).abs() < 1e-14);
    /// # Ok::<(), tenorline_term_structure::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`]; if a state that is not diffuse follows one that is; or
    /// [`Error::NotStationary`] if the states that are not diffuse do not revert to a mean.
    pub fn diffuse(
        intercept: [f64; M],
        transition: [[f64; M]; M],
        shocks: [[f64; M]; M],
        diffuse: [bool; M],
    ) -> Result<Self> {
        let origin = State { mean: [0.0; M], covariance: [[0.0; M]; M] };
        let mut model = Self::new(intercept, transition, shocks, origin)?;
        for i in (0..M).filter(|&i| !diffuse[i]) {
            if let Some(j) = (0..M).find(|&j| diffuse[j] && transition[i][j] != 0.0) {
                return Err(Error::invalid(
                    format!("the transition from diffuse state {} to state {}", j + 1, i + 1),
                    transition[i][j],
                    "0 for a stationary start; make that state diffuse too",
                ));
            }
        }
        let rest = Step {
            transition: without(&model.step.transition, diffuse),
            shocks: without(&model.step.shocks, diffuse),
        };
        model.start_covariance = rest.stationary()?;

        let reversion = Square::<M>::identity() - rest.transition;
        let drift = DVector::from_fn(M, |i, _| if diffuse[i] { 0.0 } else { intercept[i] });
        let mean = DMatrix::from_column_slice(M, M, reversion.as_slice()).lu().solve(&drift);
        model.start_mean.copy_from_slice(mean.ok_or(Error::NotStationary)?.as_slice());
        Ok(model.with_diffuse_states(diffuse))
    }

    /// The same model with an exact diffuse start, as in [`Self::diffuse`], for the states that
    /// `diffuse` marks. The others keep the start that they have.
    #[must_use]
    pub fn with_diffuse_states(mut self, diffuse: [bool; M]) -> Self {
        self.start_covariance = without(&self.start_covariance, diffuse);
        for i in (0..M).filter(|&i| diffuse[i]) {
            self.start_covariance[(i, i)] = f64::INFINITY;
        }
        self
    }
}

/// `matrix` with zeros in the rows and columns that `marked` marks.
fn without<const M: usize>(matrix: &Square<M>, marked: [bool; M]) -> Square<M> {
    Square::from_fn(|i, j| if marked[i] || marked[j] { 0.0 } else { matrix[(i, j)] })
}

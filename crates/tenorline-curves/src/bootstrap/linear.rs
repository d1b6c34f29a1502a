//! Small square systems of linear equations.

/// A square matrix.
#[derive(Debug, Clone)]
pub struct Matrix {
    size: usize,
    /// Row by row.
    entries: Vec<f64>,
}

impl Matrix {
    /// `size` rows of `size` zeros.
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    /// One row, to be filled.
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }

    /// The matrix whose rows are the columns of this one.
    pub fn transposed(&self) -> Self {
        let entry = |at: usize| self.entries[at % self.size * self.size + at / self.size];
        Self { size: self.size, entries: (0..self.entries.len()).map(entry).collect() }
    }
}

/// A matrix after Gaussian elimination with row pivoting, ready for any right-hand side.
#[derive(Debug, Clone)]
pub struct Factored {
    /// The multipliers below the diagonal, and the eliminated rows on and above it.
    factors: Matrix,
    /// Which of the original rows each one is.
    order: Vec<usize>,
}

impl Factored {
    /// Eliminates the `matrix`.
    pub fn new(mut matrix: Matrix) -> Self {
        let size = matrix.size;
        let mut order: Vec<usize> = (0..size).collect();
        for column in 0..size {
            let mut largest = column;
            for row in column + 1..size {
                if matrix.row(row)[column].abs() > matrix.row(largest)[column].abs() {
                    largest = row;
                }
            }
            let (done, later) = matrix.entries.split_at_mut((column + 1) * size);
            let pivot = &mut done[column * size..];
            if largest > column {
                pivot.swap_with_slice(&mut later[(largest - column - 1) * size..][..size]);
                order.swap(column, largest);
            }
            // A bootstrap's matrix is nearly triangular, so most of the pivot's row is zero.
            let end = pivot.iter().rposition(|&entry| entry != 0.0).map_or(0, |last| last + 1);
            for row in later.chunks_exact_mut(size) {
                row[column] /= pivot[column];
                for at in column + 1..end {
                    row[at] -= row[column] * pivot[at];
                }
            }
        }
        Self { factors: matrix, order }
    }

    /// What the matrix takes to `target`, unless it is singular.
    pub fn solve(&self, target: &[f64]) -> Option<Vec<f64>> {
        let rows = || self.factors.entries.chunks_exact(self.factors.size).enumerate();
        let mut solution: Vec<f64> = self.order.iter().map(|&row| target[row]).collect();
        for (at, row) in rows() {
            solution[at] -= dot(&row[..at], &solution[..at]);
        }
        for (at, row) in rows().rev() {
            solution[at] = (solution[at] - dot(&row[at + 1..], &solution[at + 1..])) / row[at];
        }
        solution.iter().all(|value| value.is_finite()).then_some(solution)
    }
}

/// In four running sums, which do not wait for each other.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

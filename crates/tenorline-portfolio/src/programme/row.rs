use super::sum::Sum;

/// `low ≤ Σ coefficient × variable ≤ high`.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// Each variable with its coefficient, which is not zero.
    pub terms: Vec<(usize, f64)>,
    pub low: f64,
    pub high: f64,
}

impl Row {
    /// A row with a coefficient for each of the first variables.
    pub(crate) fn dense(coefficients: &[f64], low: f64, high: f64) -> Self {
        let terms = coefficients.iter().copied().enumerate().filter(|term| term.1 != 0.0);
        Self { terms: terms.collect(), low, high }
    }

    pub(crate) fn single(variable: usize, low: f64, high: f64) -> Self {
        Self { terms: vec![(variable, 1.0)], low, high }
    }

    /// The row that keeps the sum of these terms as it is at `point`.
    pub(crate) fn held_at(self, point: &[f64]) -> Self {
        let level = self.level(point).value;
        Self { low: level, high: level, ..self }
    }

    /// The coefficients times `factor`, with one for each of so many `variables`.
    pub(crate) fn coefficients(&self, factor: f64, variables: usize) -> Vec<f64> {
        let mut coefficients = vec![0.0; variables];
        for &(variable, coefficient) in &self.terms {
            coefficients[variable] = factor * coefficient;
        }
        coefficients
    }

    pub(crate) fn level(&self, point: &[f64]) -> Sum {
        self.terms
            .iter()
            .fold(Sum::default(), |sum, &(i, coefficient)| sum.plus(coefficient * point[i]))
    }

    /// As [`Self::level`], for entries that have sizes of their own.
    pub(super) fn weigh(&self, entries: &[Sum]) -> Sum {
        let terms = self.terms.iter();
        terms.fold(Sum::default(), |sum, &(i, coefficient)| {
            sum.plus_multiple(coefficient, entries[i])
        })
    }

    /// Whether `point` meets the row, up to this `share` of its terms.
    pub(crate) fn is_met(&self, point: &[f64], share: f64) -> bool {
        let level = self.level(point);
        let room = share * level.size;
        room.is_finite() && self.low - room <= level.value && level.value <= self.high + room
    }

    /// Moves `point` inside the row, if that limits a single variable.
    pub(crate) fn clamp(&self, point: &mut [f64]) {
        if let [(variable, coefficient)] = self.terms[..] {
            let (first, second) = (self.low / coefficient, self.high / coefficient);
            // Adding zero turns −0 into 0.
            point[variable] = point[variable].max(first.min(second)).min(first.max(second)) + 0.0;
        }
    }
}

/// Which of the rows that were given a fit rests on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Sample {
    given: usize,
    /// In order; `None` if every row is kept.
    kept: Option<Vec<usize>>,
}

impl Sample {
    pub(crate) fn all(given: usize) -> Self {
        Self { given, kept: None }
    }

    pub(crate) fn keeping(given: usize, kept: Vec<usize>) -> Self {
        Self { given, kept: (kept.len() < given).then_some(kept) }
    }

    pub(crate) fn given(&self) -> usize {
        self.given
    }

    pub(crate) fn rows(&self) -> usize {
        self.kept.as_ref().map_or(self.given, Vec::len)
    }

    pub(crate) fn dropped(&self) -> usize {
        self.given - self.rows()
    }

    /// Where a row of the fit is among those given.
    pub(crate) fn original(&self, row: usize) -> usize {
        self.kept.as_ref().map_or(row, |kept| kept[row])
    }

    pub(crate) fn originals(&self) -> Vec<usize> {
        (0..self.rows()).map(|row| self.original(row)).collect()
    }

    /// The values of the rows that are kept, from one for each row given.
    pub(crate) fn select<'a, T: Copy>(&self, values: &'a [T]) -> std::borrow::Cow<'a, [T]> {
        match &self.kept {
            Some(kept) => kept.iter().map(|&row| values[row]).collect(),
            None => values.into(),
        }
    }

    /// The sample of some of this one's `rows`.
    pub(crate) fn narrowed(&self, rows: &[usize]) -> Self {
        Self::keeping(self.given, rows.iter().map(|&row| self.original(row)).collect())
    }
}

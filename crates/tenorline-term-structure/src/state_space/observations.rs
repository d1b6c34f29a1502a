use std::ops::Range;

use crate::error::finite;
use crate::{Error, Result};

/// Data laid out for the filter: series by series, with runs of dates that miss the same series.
#[derive(Debug, Clone)]
pub(crate) struct Observations {
    pub dates: usize,
    /// The values that are not missing.
    pub count: usize,
    /// Series `i` on date `t` is at `i × dates + t`; zero where it is missing.
    pub values: Vec<f64>,
    /// Dates, and the series present on all of them.
    pub runs: Vec<(Range<usize>, Vec<usize>)>,
}

impl Observations {
    pub(crate) fn new(rows: &[Vec<Option<f64>>], series: usize) -> Result<Self> {
        let dates = rows.len();
        let mut data =
            Self { dates, count: 0, values: vec![0.0; dates * series], runs: Vec::new() };
        for (t, row) in rows.iter().enumerate() {
            if row.len() != series {
                return Err(Error::invalid(
                    format!("the length of row {}", t + 1),
                    row.len(),
                    format!("{series}, the number of series"),
                ));
            }
            finite("the data", row.iter().flatten())?;
            let present = (0..series).filter(|&i| row[i].is_some());
            for i in present.clone() {
                data.values[i * dates + t] = row[i].unwrap_or_default();
                data.count += 1;
            }
            match data.runs.last_mut() {
                Some((run, same)) if present.clone().eq(same.iter().copied()) => run.end = t + 1,
                _ => data.runs.push((t..t + 1, present.collect())),
            }
        }
        Ok(data)
    }

    /// One series over some dates.
    pub(crate) fn series(&self, index: usize, dates: &Range<usize>) -> &[f64] {
        &self.values[index * self.dates..][dates.clone()]
    }
}

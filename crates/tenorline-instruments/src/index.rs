use std::collections::BTreeMap;

use tenorline_curves::Month;

use crate::{Error, Result};

/// A bond index that is known only by its monthly returns and durations.
#[derive(Debug, Clone, PartialEq)]
pub struct BondIndex {
    name: String,
    months: BTreeMap<Month, (f64, f64)>,
}

impl BondIndex {
    /// An index from `(month, total return, modified duration)`. The return is a decimal, earned
    /// during the month; the duration is in years, at its end.
    ///
    /// # Errors
    /// If a month occurs twice, a return is not between -1 and 1, or a duration is not from 0 to 200.
    pub fn new(
        name: impl Into<String>,
        months: impl IntoIterator<Item = (Month, f64, f64)>,
    ) -> Result<Self> {
        let mut index = Self { name: name.into(), months: BTreeMap::new() };
        for (month, total_return, duration) in months {
            let what = |what: &str| format!("the {what} of {} in {month}", index.name);
            tenorline_curves::Rate::check(&what("return"), total_return)?;
            if !(0.0..=200.0).contains(&duration) {
                return Err(Error::invalid(what("duration"), duration, "from 0 to 200 years"));
            } else if index.months.contains_key(&month) {
                return Err(Error::invalid(what("return"), "given twice", "unique"));
            }
            index.months.insert(month, (total_return, duration));
        }
        Ok(index)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The total return during `month`, as a decimal.
    ///
    /// # Errors
    /// If the index lacks that month.
    pub fn total_return(&self, month: Month) -> Result<f64> {
        Ok(self.get(month)?.0)
    }

    /// The modified duration at the end of `month`, in years.
    ///
    /// # Errors
    /// If the index lacks that month.
    pub fn duration(&self, month: Month) -> Result<f64> {
        Ok(self.get(month)?.1)
    }

    /// The months that have a return, in order.
    pub fn months(&self) -> Vec<Month> {
        self.months.keys().copied().collect()
    }

    /// The total return in each of [`Self::months`], as a decimal.
    pub fn total_returns(&self) -> Vec<f64> {
        self.months.values().map(|month| month.0).collect()
    }

    fn get(&self, month: Month) -> Result<(f64, f64)> {
        self.months.get(&month).copied().ok_or_else(|| {
            Error::invalid(format!("the index {} in {month}", self.name), "missing", "known")
        })
    }
}

//! One series of rates, before any value is read.

use std::collections::{HashMap, HashSet};

use super::label::{Label, Trust};
use crate::values::meaning::Meaning;

pub(super) const NOT_VOUCHED: &str = "a maturity in the name, but nothing to show a yield";

pub(super) struct Series {
    pub name: String,
    /// Never bare, once the file is planned.
    pub label: Label,
    /// The line and the column of its label.
    pub place: (usize, usize),
    /// Which of the shape's columns of values it is in, and in the rows of which group.
    pub values: usize,
    pub group: usize,
    pub has_values: bool,
    /// Why it is left out, if it is.
    pub left_out: Option<String>,
}

impl Series {
    pub(super) fn is_kept(&self) -> bool {
        self.left_out.is_none()
    }

    pub(super) fn leave(&mut self, reason: &str) {
        self.left_out.get_or_insert_with(|| reason.into());
    }

    pub(super) fn years(&self) -> Option<f64> {
        if let Meaning::Rate(years) = self.label.meaning { Some(years) } else { None }
    }
}

/// For each series, whether its label merely contains a maturity. Unknown words are believed
/// of a whole curve, and of a file's only series unless they make a ticker.
pub(super) fn doubtful(all: &[Series]) -> Vec<bool> {
    let mut maturities: HashMap<&str, HashSet<u64>> = HashMap::new();
    for series in all {
        maturities
            .entry(&series.label.family)
            .or_default()
            .extend(series.years().map(f64::to_bits));
    }
    let is_curve = |series: &Series| maturities[&*series.label.family].len() > 1;
    let is_sure = |series: &Series| matches!(series.label.trust, Trust::Stated | Trust::Vouched);
    let usable = || all.iter().filter(|series| series.label.meaning.is_usable());
    let has_codes = usable().any(|series| series.label.published.is_some_and(|own| own.is_certain));
    let has_better = usable().any(|series| is_sure(series) || is_curve(series));
    let is_doubtful = |series: &Series| {
        let is_believed = is_curve(series) || !has_better && series.label.trust == Trust::Unknown;
        !is_sure(series) && (has_codes || !is_believed)
    };
    all.iter().map(is_doubtful).collect()
}

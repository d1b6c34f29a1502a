//! The unit that a position file's header gives its balances.

use tenorline::io::{Plan, Role};

use crate::failure::{Failure, Result};

/// Words for a multiple of a currency, and its power of ten.
const MULTIPLES: [(&[&str], usize); 3] = [
    (&["k", "thousand", "thousands", "tsd", "tausend", "teur", "keur", "kusd", "000", "000s"], 3),
    (&["m", "mn", "mm", "mio", "mln", "million", "millions", "millionen", "meur", "musd"], 6),
    (&["b", "bn", "mrd", "billion", "billions", "milliarden"], 9),
];

/// The header of one file's balances.
pub(super) struct BalanceHeader {
    file: String,
    header: String,
}

impl BalanceHeader {
    pub(super) fn of(plan: &Plan) -> Option<Self> {
        let column = plan.columns.iter().find(|column| column.role == Role::Balance)?;
        Some(Self { file: plan.file.clone(), header: column.name.clone() })
    }

    /// Requires the unit of the `first` file, since balances are added up as they stand.
    pub(super) fn check_against(&self, first: &Self) -> Result {
        if self.power_of_ten() == first.power_of_ten() {
            return Ok(());
        }
        Err(Failure::new(format!(
            "{} has {:?} and {} has {:?}, which are different units, and balances are not \
             multiplied out; write both files in one unit, under the same header",
            first.file, first.header, self.file, self.header
        )))
    }

    fn power_of_ten(&self) -> usize {
        let header = self.header.to_lowercase();
        let power = |word: &str| {
            MULTIPLES.iter().find(|(words, _)| words.contains(&word)).map(|&(_, power)| power)
        };
        header.split(|letter: char| !letter.is_alphanumeric()).filter_map(power).sum()
    }
}

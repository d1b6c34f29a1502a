use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use tenorline_curves::{Date, Month, ParallelShift, Shift};
use tenorline_instruments::bank::StreamSettings;

use super::DatedCurves;
use crate::{Error, Result};

/// The shock, the curves and the assumptions. By default expected inflation rises by one point,
/// which adds 100 bp to every rate, and every bank is valued.
#[derive(Clone)]
#[must_use]
pub struct BankStudy {
    pub(super) government: DatedCurves,
    pub(super) swaps: Option<DatedCurves>,
    pub(super) spread: f64,
    pub(super) shock: Arc<dyn Shift + Send + Sync>,
    pub(super) streams: StreamSettings,
    pub(super) recursive: bool,
    refinanced: Refinanced,
    pub(super) min_assets: f64,
    pub(super) size_at_end: bool,
    pub(super) restart_after_gap: bool,
    pub(super) only: BTreeSet<String>,
    pub(super) kept_streams: usize,
}

#[derive(Debug, Clone)]
enum Refinanced {
    Constant(f64),
    ByDate(Vec<(Date, f64)>),
}

impl BankStudy {
    /// The largest shock or spread, up or down, as a decimal: 10,000 bp.
    pub const MAX_SHOCK: f64 = 1.0;

    /// A study on these `government` curves.
    pub fn new(government: DatedCurves) -> Self {
        Self {
            government,
            swaps: None,
            spread: 0.0,
            shock: Arc::new(ParallelShift(0.01)),
            streams: StreamSettings::new(),
            recursive: true,
            refinanced: Refinanced::Constant(0.0),
            min_assets: 0.0,
            size_at_end: false,
            restart_after_gap: false,
            only: BTreeSet::new(),
            kept_streams: 0,
        }
    }

    /// Values loans and mortgage-backed securities on these curves, on the dates that have one.
    pub fn swaps(self, swaps: DatedCurves) -> Self {
        Self { swaps: Some(swaps), ..self }
    }

    /// On other dates, values them on the government curve plus this spread, a decimal. The default is 0.
    pub fn spread(self, spread: f64) -> Self {
        Self { spread, ..self }
    }

    /// Sets the shock, which is added to annually compounded zero rates.
    pub fn shock(self, shock: impl Shift + Send + Sync + 'static) -> Self {
        Self { shock: Arc::new(shock), ..self }
    }

    /// Makes the shock what the paper means by it: a sudden and lasting `rise` in expected
    /// inflation, as a decimal. Real rates and credit risk stay as they are, so by equation (2) it is
    /// added to the annually compounded zero rate of every maturity.
    pub fn expected_inflation(self, rise: f64) -> Self {
        self.shock(ParallelShift(rise))
    }

    /// Sets the horizon, prepayment and the life of deposits.
    pub fn streams(self, streams: StreamSettings) -> Self {
        Self { streams, ..self }
    }

    /// Refinances this share of mortgages in every quarter. The paper saw 0.07 to 0.13; the default is 0.
    pub fn refinancing(self, share: f64) -> Self {
        Self { refinanced: Refinanced::Constant(share), ..self }
    }

    /// Refinances a share for each quarter, given under any date in the three months up to the report.
    pub fn refinancing_by_date(self, shares: &[(Date, f64)]) -> Self {
        Self { refinanced: Refinanced::ByDate(shares.to_vec()), ..self }
    }

    /// Takes every quarter alone, with all its claims as new.
    pub fn without_recursion(self) -> Self {
        Self { recursive: false, ..self }
    }

    /// Leaves out banks with less than this in assets.
    pub fn min_assets(self, min_assets: f64) -> Self {
        Self { min_assets, ..self }
    }

    /// Judges a bank's size by its last report, as the paper does, and not date by date.
    pub fn size_at_end(self) -> Self {
        Self { size_at_end: true, ..self }
    }

    /// Starts a bank's recursion anew after a missing quarter. By default it is dropped from there on.
    pub fn restart_after_gap(self) -> Self {
        Self { restart_after_gap: true, ..self }
    }

    /// Values only the banks with these `ids`. Each gets what it gets among all banks, since the
    /// others' reports still show which quarters it has missed. No id at all means every bank.
    pub fn only(self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { only: ids.into_iter().map(Into::into).collect(), ..self }
    }

    /// Keeps the [payment streams](super::PaymentStreams) of this many banks, each for its last
    /// usable report: those that report latest and, among them, the largest. The default is none.
    pub fn keep_streams(self, banks: usize) -> Self {
        Self { kept_streams: banks, ..self }
    }

    pub(super) fn refinanced_in(&self, date: Date) -> Result<f64> {
        match &self.refinanced {
            Refinanced::Constant(share) => Ok(*share),
            Refinanced::ByDate(shares) => match shares
                .iter()
                .filter(|(own, _)| (0..3).contains(&Month::of(date).since(Month::of(*own))))
                .collect::<Vec<_>>()[..]
            {
                [(_, share)] => Ok(*share),
                ref found => Err(Error::invalid(
                    format!("the number of refinanced shares for the quarter to {date}"),
                    found.len(),
                    1,
                )),
            },
        }
    }
}

impl fmt::Debug for BankStudy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BankStudy")
            .field("government", &self.government)
            .field("swaps", &self.swaps)
            .field("streams", &self.streams)
            .finish_non_exhaustive()
    }
}

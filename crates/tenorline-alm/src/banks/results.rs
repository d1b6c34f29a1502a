use std::fmt;

use serde::{Serialize, Serializer};
use tenorline_curves::{Date, Warning};
use tenorline_instruments::bank::Position;

use super::{DateSummary, PaymentStreams};

const POSITIONS: usize = Position::ALL.len();

/// One value for each [`Position`]. Index it with one; it serialises as a map.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ByPosition<T = f64>([T; POSITIONS]);

impl<T> ByPosition<T> {
    pub(super) fn from_fn(mut value: impl FnMut(Position) -> T) -> Self {
        Self(std::array::from_fn(|i| value(Position::ALL[i])))
    }

    /// Each position with its value.
    pub fn iter(&self) -> impl Iterator<Item = (Position, &T)> {
        Position::ALL.iter().copied().zip(&self.0)
    }
}

impl<T> std::ops::Index<Position> for ByPosition<T> {
    type Output = T;

    fn index(&self, position: Position) -> &T {
        &self.0[position as usize]
    }
}

impl<T: Serialize> Serialize for ByPosition<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.iter())
    }
}

/// What [`BankStudy::run`](super::BankStudy::run) found. Every report is in `banks` or in `excluded`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BankResults {
    /// By bank, then date.
    pub banks: Vec<BankResult>,
    /// By date, for the dates that have a usable bank.
    pub summary: Vec<DateSummary>,
    /// The reports that could not be used, and why.
    pub excluded: Vec<Exclusion>,
    /// The dates on which loans were valued on the government curve plus the spread.
    pub dates_without_swaps: Vec<Date>,
    /// The dates on which the recursion began, because no usable quarter came just before.
    pub starts: Vec<Date>,
    /// What the curves rest on, for each date of the summary.
    pub curves: Vec<DateCurves>,
    /// The streams that [`BankStudy::keep_streams`](super::BankStudy::keep_streams) asked for.
    pub streams: Vec<PaymentStreams>,
}

/// The curves of one reporting date.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DateCurves {
    /// The reporting date.
    pub date: Date,
    /// The government curve.
    pub government: CurveSource,
    /// The swap curve, if there was one.
    pub swaps: Option<CurveSource>,
}

/// What one curve rests on.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurveSource {
    /// The day that it is of.
    pub day: Date,
    /// A later day whose quotes fell short of what the banks hold.
    pub passed_over: Option<Date>,
    /// The reasons to distrust it for the payments that it valued.
    pub warnings: Vec<Warning>,
}

impl BankResults {
    /// How many reports were excluded for each reason, commonest first.
    pub fn exclusion_counts(&self) -> Vec<(&Reason, usize)> {
        let mut counts: std::collections::BTreeMap<&Reason, usize> =
            std::collections::BTreeMap::new();
        for exclusion in &self.excluded {
            *counts.entry(&exclusion.reason).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        counts
    }
}

/// One bank on one date. Amounts are in the unit of its balance sheet, and a loss is negative.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BankResult {
    /// The bank's id.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The reporting date.
    pub date: Date,
    /// Total assets.
    pub assets: f64,
    /// Tier 1 capital.
    pub tier1: f64,
    /// The change in the value of its assets less that of its liabilities.
    pub change: f64,
    /// That over Tier 1 capital.
    pub change_over_tier1: f64,
    /// What each position adds to the change.
    pub positions: ByPosition,
    /// The assets' mean maturity less the liabilities', in years.
    pub maturity_gap: Option<f64>,
    /// Each position's mean maturity in years, for the summary.
    #[serde(skip)]
    pub(super) maturities: ByPosition<Option<f32>>,
    /// The assets that decide its size class.
    #[serde(skip)]
    pub(super) size: f64,
    /// The notional of its reported derivatives over its assets, which is 0 if it reports none.
    #[serde(skip)]
    pub derivatives_over_assets: f64,
    /// The same, but `None` where its derivatives are unknown. This is the one that is serialised.
    #[serde(rename = "derivatives_over_assets")]
    pub known_derivatives_over_assets: Option<f64>,
}

/// A report that was not used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Exclusion {
    /// The bank's id.
    pub id: String,
    /// The reporting date.
    pub date: Date,
    /// Why.
    pub reason: Reason,
}

/// Why a report was not used. It serialises as its words.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// The bank is smaller than was asked for.
    TooSmall,
    /// Tier 1 capital is missing, zero or negative.
    NoPositiveTier1,
    /// Total assets are missing or zero.
    NoAssets,
    /// The bank missed an earlier quarter that other banks reported, which breaks its recursion.
    MissingQuarter,
    /// There is no government curve for the date.
    NoCurve,
    /// Its buckets give no payment streams, for this reason.
    Unusable(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TooSmall => "below the minimum of assets",
            Self::NoPositiveTier1 => "no positive Tier 1 capital",
            Self::NoAssets => "no total assets",
            Self::MissingQuarter => "an earlier quarter is missing",
            Self::NoCurve => "no curve for the date",
            Self::Unusable(cause) => cause,
        })
    }
}

impl Serialize for Reason {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

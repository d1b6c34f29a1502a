use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use tenorline_curves::{Date, Month, ParallelShift, Rate, Shift};
use tenorline_instruments::bank::{BalanceSheet, StreamSettings};

use super::grouping::order;
use super::markets::Markets;
use super::recursion::{GROUP, Step, recurse};
use super::{BankResult, BankResults, ByPosition, DateSummary, DatedCurves, Exclusion, Reason};
use crate::{Error, Result};

/// The shock, the curves and the assumptions. By default it is +100 bp, on every bank.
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
    min_assets: f64,
    size_at_end: bool,
    restart_after_gap: bool,
}

#[derive(Debug, Clone)]
enum Refinanced {
    Constant(f64),
    ByDate(Vec<(Date, f64)>),
}

impl BankStudy {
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

    /// Values the shock for every one of the `sheets`, in parallel. They may be in any order; see
    /// [`consolidate`](super::consolidate) for holding companies and mergers.
    ///
    /// # Errors
    /// If a setting is out of range, a bank has two reports for one date, or no report can be used.
    pub fn run(&self, sheets: &[BalanceSheet]) -> Result<BankResults> {
        Rate::check("the spread", self.spread)?;
        if self.min_assets.is_nan() {
            return Err(Error::invalid("the minimum of assets", self.min_assets, "a number"));
        }
        let mut sheets: Vec<&BalanceSheet> = sheets.iter().collect();
        sheets.par_sort_by_key(|sheet| order(sheet));
        if let Some(pair) = sheets.windows(2).find(|pair| order(pair[0]) == order(pair[1])) {
            return Err(Error::invalid(
                format!("the report of bank {} for {}", pair[0].id, pair[0].date),
                "given twice",
                "unique",
            ));
        }
        let dates: Vec<Date> = sheets
            .iter()
            .map(|sheet| sheet.date)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let markets = Markets::new(self, &dates)?;

        let by_bank: Vec<_> = sheets.chunk_by(|a, b| a.id == b.id).collect();
        let outcomes: Vec<Vec<_>> =
            by_bank.par_chunks(GROUP).map(|group| self.follow(&markets, group)).collect();
        let (mut banks, mut excluded) = (Vec::with_capacity(sheets.len()), Vec::new());
        for (outcome, sheet) in outcomes.into_iter().flatten().zip(&sheets) {
            match outcome {
                Ok(result) => banks.push(result),
                Err(reason) => {
                    excluded.push(Exclusion { id: sheet.id.clone(), date: sheet.date, reason })
                }
            }
        }
        let mut by_date: BTreeMap<Date, Vec<&BankResult>> = BTreeMap::new();
        banks.iter().for_each(|bank| by_date.entry(bank.date).or_default().push(bank));
        let summary = by_date.par_iter().filter_map(|(_, banks)| DateSummary::new(banks)).collect();
        let starts = markets.runs.iter().map(|run| run.dates[0]).collect();
        let results = BankResults {
            banks,
            summary,
            excluded,
            dates_without_swaps: markets.dates_without_swaps,
            starts,
        };
        if results.banks.is_empty() {
            let reasons: Vec<String> = results
                .exclusion_counts()
                .iter()
                .take(5)
                .map(|(reason, count)| format!("; left out {count}: {reason}"))
                .collect();
            let span = dates
                .first()
                .zip(dates.last())
                .map_or(String::new(), |(first, last)| format!(" from {first} to {last}"));
            return Err(Error::invalid(
                format!("the number of usable reports{span}"),
                0,
                format!("at least 1{}", reasons.concat()),
            ));
        }
        Ok(results)
    }

    /// Some banks through time: an outcome for each of their reports.
    fn follow(
        &self,
        markets: &Markets,
        banks: &[&[&BalanceSheet]],
    ) -> Vec<Result<BankResult, Reason>> {
        let mut steps: Vec<Result<Step, Reason>> = Vec::new();
        for (bank, reports) in banks.iter().enumerate() {
            steps.extend(self.plan(markets, bank, reports));
        }
        recurse(markets, banks.len(), &mut steps);
        let result = |step: Step| {
            self.result(step.sheet, self.size(banks[step.bank], step.sheet), &step.changes)
        };
        steps.into_iter().map(|step| step.and_then(result)).collect()
    }

    fn size(&self, reports: &[&BalanceSheet], sheet: &BalanceSheet) -> f64 {
        if self.size_at_end { reports[reports.len() - 1].assets } else { sheet.assets }
    }

    /// Where each of a bank's reports stands in the recursion.
    fn plan<'a>(
        &self,
        markets: &Markets,
        bank: usize,
        reports: &[&'a BalanceSheet],
    ) -> Vec<Result<Step<'a>, Reason>> {
        let (mut reached, mut broken_run) = (None::<(usize, usize)>, None);
        let ever_large_enough =
            reports.iter().any(|sheet| self.size(reports, sheet) >= self.min_assets);
        let step = |&sheet: &&'a BalanceSheet| {
            let &(run, quarter) = markets.places.get(&sheet.date).ok_or(Reason::NoCurve)?;
            if !ever_large_enough {
                return Err(Reason::TooSmall);
            }
            let earlier = reached.replace((run, quarter)).filter(|earlier| earlier.0 == run);
            let follows = earlier.is_some_and(|earlier| earlier.1 + 1 == quarter);
            if broken_run == Some(run) || earlier.is_some() && !follows && !self.restart_after_gap {
                broken_run = Some(run);
                return Err(Reason::MissingQuarter);
            }
            Ok(Step { sheet, bank, run, quarter, follows, changes: Default::default() })
        };
        reports.iter().map(step).collect()
    }

    fn result(
        &self,
        sheet: &BalanceSheet,
        size: f64,
        changes: &[f64],
    ) -> Result<BankResult, Reason> {
        if size < self.min_assets {
            return Err(Reason::TooSmall);
        } else if !(sheet.assets > 0.0 && sheet.assets.is_finite()) {
            return Err(Reason::NoAssets);
        }
        let tier1 = sheet
            .tier1
            .filter(|tier1| *tier1 > 0.0 && tier1.is_normal())
            .ok_or(Reason::NoPositiveTier1)?;
        let positions = ByPosition::from_fn(|position| {
            if position.is_asset() {
                changes[position as usize] + 0.0
            } else {
                0.0 - changes[position as usize]
            }
        });
        let change: f64 = positions.iter().map(|(_, change)| change).sum();
        Ok(BankResult {
            id: sheet.id.clone(),
            name: sheet.name.clone(),
            date: sheet.date,
            assets: sheet.assets,
            tier1,
            change,
            change_over_tier1: change / tier1,
            positions,
            maturity_gap: sheet.maturity_gap(),
            maturities: ByPosition::from_fn(|position| {
                sheet.mean_maturity(|own| own == position).map(|years| years as f32)
            }),
            size,
            derivatives_over_assets: sheet.derivatives / sheet.assets,
        })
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

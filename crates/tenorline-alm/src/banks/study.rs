//! A run of the study, from reports to results.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Position};

use super::grouping::order;
use super::markets::{Curves, Markets};
use super::recursion::{GROUP, Step, payments, recurse};
use super::summary::Valued;
use super::{
    BankResult, BankResults, BankStudy, ByPosition, ChosenCurve, CurveSource, DateCurves,
    DateSummary, Exclusion, PaymentStreams, Reason,
};
use crate::error::check_basis_points;
use crate::{Error, Result};

/// One bank's reports, oldest first.
type History<'a> = &'a [&'a BalanceSheet];

impl BankStudy {
    /// Values the shock for every one of the `sheets`, in parallel. They may be in any order; see
    /// [`consolidate`](super::consolidate) for holding companies and mergers.
    ///
    /// # Errors
    /// If a setting is out of range, a bank has two reports for one date, a bank that was asked
    /// for has none, or no report can be used.
    pub fn run(&self, sheets: &[BalanceSheet]) -> Result<BankResults> {
        self.check()?;
        let sheets = in_order(sheets)?;
        let histories = self.chosen(&sheets)?;
        let markets = Markets::new(self, &sheets)?;

        let Outcomes { banks, used, excluded } = self.value(&markets, &histories);
        let by_date = by_date(&banks, &used);
        let summary = by_date.par_iter().filter_map(|(_, banks)| DateSummary::new(banks)).collect();
        let curves = (markets.curves.par_iter())
            .filter_map(|curves| Some(self.sources(curves, by_date.get(&curves.date)?)))
            .collect();
        let streams = self.largest_streams(&markets, &histories, &banks);
        let without_swaps = markets.curves.iter().filter(|curves| curves.swaps.is_none());
        let results = BankResults {
            banks,
            summary,
            excluded,
            dates_without_swaps: without_swaps.map(|curves| curves.date).collect(),
            starts: markets.runs.iter().map(|run| run.dates[0]).collect(),
            curves,
            streams,
        };
        if results.banks.is_empty() { Err(nothing_usable(&results)) } else { Ok(results) }
    }

    fn check(&self) -> Result<()> {
        let range = -Self::MAX_SHOCK..=Self::MAX_SHOCK;
        check_basis_points("the spread", self.spread, range.clone())?;
        // A shock may depend on the maturity and the rate, so it is tried at a typical pair.
        check_basis_points("the shock", self.shock.change(1.0, 0.03), range)?;
        if self.min_assets.is_nan() {
            return Err(Error::invalid("the minimum of assets", self.min_assets, "a number"));
        }
        Ok(())
    }

    /// The histories of the banks that were asked for, from `sheets` in order.
    fn chosen<'a>(&self, sheets: &'a [&'a BalanceSheet]) -> Result<Vec<History<'a>>> {
        let mut histories: Vec<History> = sheets.chunk_by(|a, b| a.id == b.id).collect();
        if self.only.is_empty() {
            return Ok(histories);
        }
        histories.retain(|history| self.only.contains(&history[0].id));
        match self.only.iter().find(|id| !histories.iter().any(|history| history[0].id == **id)) {
            Some(id) => Err(Error::invalid("the bank", id, "one that has a report")),
            None => Ok(histories),
        }
    }

    fn value<'a>(&self, markets: &Markets, histories: &[History<'a>]) -> Outcomes<'a> {
        let by_group: Vec<Vec<_>> =
            histories.par_chunks(GROUP).map(|group| self.follow(markets, group)).collect();
        let reports = by_group.iter().map(Vec::len).sum();
        let mut outcomes = Outcomes {
            banks: Vec::with_capacity(reports),
            used: Vec::with_capacity(reports),
            excluded: Vec::new(),
        };
        let sheets = histories.iter().copied().flatten();
        for (outcome, &sheet) in by_group.into_iter().flatten().zip(sheets) {
            match outcome {
                Ok(result) => {
                    outcomes.banks.push(result);
                    outcomes.used.push(sheet);
                }
                Err(reason) => {
                    let (id, date) = (sheet.id.clone(), sheet.date);
                    outcomes.excluded.push(Exclusion { id, date, reason });
                }
            }
        }
        outcomes
    }

    /// Some banks through time: an outcome for each of their reports.
    fn follow(&self, markets: &Markets, banks: &[History]) -> Vec<Result<BankResult, Reason>> {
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
        let derivatives_over_assets = sheet.derivatives / sheet.assets;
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
                sheet.mean_maturity(|held| held == position).map(|years| years as f32)
            }),
            size,
            derivatives_over_assets,
            known_derivatives_over_assets: sheet
                .derivatives_known
                .then_some(derivatives_over_assets),
        })
    }

    /// The days of one date's `curves`, and the doubts about them for what the `banks` hold.
    fn sources(&self, curves: &Curves, banks: &[Valued]) -> DateCurves {
        let source = |chosen: &ChosenCurve, values: fn(Position) -> bool| {
            let mut last_payment = 0.0_f64;
            for holding in banks.iter().flat_map(|bank| &bank.sheet.holdings) {
                if values(holding.position()) {
                    last_payment = last_payment.max(self.streams.last_payment(holding));
                }
                if last_payment >= f64::from(self.streams.horizon_years()) {
                    break;
                }
            }
            let is_used = last_payment > 0.0;
            let warnings =
                if is_used { chosen.warnings(1.0 / 12.0..=last_payment) } else { Vec::new() };
            CurveSource { day: chosen.day, passed_over: chosen.passed_over, warnings }
        };
        let government = match curves.swaps {
            Some(_) => source(&curves.government, |position| !position.is_private()),
            None => source(&curves.government, |_| true),
        };
        let swaps = curves.swaps.as_ref().map(|swaps| source(swaps, Position::is_private));
        DateCurves { date: curves.date, government, swaps }
    }

    /// The streams of the last usable report of the banks that report latest and are largest.
    fn largest_streams(
        &self,
        markets: &Markets,
        histories: &[History],
        banks: &[BankResult],
    ) -> Vec<PaymentStreams> {
        let mut latest: Vec<&BankResult> =
            banks.chunk_by(|a, b| a.id == b.id).filter_map(<[_]>::last).collect();
        latest.sort_by(|a, b| b.assets.total_cmp(&a.assets));
        latest.sort_by_key(|bank| Reverse(bank.date));
        let mut streams = Vec::new();
        for bank in latest.into_iter().take(self.kept_streams) {
            let history = histories.iter().find(|history| history[0].id == bank.id);
            let steps: Vec<Step> = (self.plan(markets, 0, history.copied().unwrap_or_default()))
                .into_iter()
                .flatten()
                .filter(|step| step.sheet.date <= bank.date)
                .collect();
            streams.push(PaymentStreams {
                id: bank.id.clone(),
                name: bank.name.clone(),
                date: bank.date,
                positions: ByPosition::from_fn(|position| payments(markets, position, &steps)),
            });
        }
        streams
    }
}

/// What became of the reports, by bank and then date.
struct Outcomes<'a> {
    banks: Vec<BankResult>,
    /// The report behind each of the `banks`.
    used: Vec<&'a BalanceSheet>,
    excluded: Vec<Exclusion>,
}

/// By bank, then date.
fn in_order(sheets: &[BalanceSheet]) -> Result<Vec<&BalanceSheet>> {
    let mut sheets: Vec<&BalanceSheet> = sheets.iter().collect();
    sheets.par_sort_by_key(|sheet| order(sheet));
    match sheets.windows(2).find(|pair| order(pair[0]) == order(pair[1])) {
        Some(pair) => Err(Error::invalid(
            format!("the report of bank {} for {}", pair[0].id, pair[0].date),
            "given twice",
            "unique",
        )),
        None => Ok(sheets),
    }
}

fn by_date<'a>(
    banks: &'a [BankResult],
    sheets: &[&'a BalanceSheet],
) -> BTreeMap<Date, Vec<Valued<'a>>> {
    let mut by_date: BTreeMap<Date, Vec<Valued>> = BTreeMap::new();
    for (result, &sheet) in banks.iter().zip(sheets) {
        by_date.entry(result.date).or_default().push(Valued { result, sheet });
    }
    by_date
}

fn nothing_usable(results: &BankResults) -> Error {
    let dates = || results.excluded.iter().map(|exclusion| exclusion.date);
    let span = (dates().min().zip(dates().max()))
        .map_or(String::new(), |(first, last)| format!(" from {first} to {last}"));
    let mut requirement = String::from("at least 1");
    for (reason, count) in results.exclusion_counts().into_iter().take(5) {
        requirement += &format!("; left out {count}: {reason}");
    }
    Error::invalid(format!("the number of usable reports{span}"), 0, requirement)
}

//! The paper's own tables, as one preset of the study.
//!
//! The paper leaves several choices unstated, which were found by reproducing it: the high-rate
//! sample has no dummy for 2009, the AR order is 14, and the samples of rising and falling yields
//! go by the twelve months *before* a position.

use std::ops::RangeInclusive;

use tenorline_curves::{Month, YieldHistory, date};
use tenorline_econometrics::{ArErrors, Inference};

use super::{
    Errors, Findings, MaturityResults, MaturityStudy, Measure, Perspective, Regression, Summary,
    Trend, Verdict,
};
use crate::error::try_map;
use crate::{Error, Result, Statistics};

/// The order of the AR errors in the tables that have them.
pub const AR_ORDER: usize = 14;

/// Tables 1 and 3 to 18.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PaperTables {
    /// The study with its default settings, on the whole history.
    pub results: MaturityResults,
    /// Table 1: the yields by maturity in the samples `all`, `high` and `low`.
    pub yields: Vec<(&'static str, Vec<Statistics>)>,
    /// Tables 3 (earnings) and 4 (market value): the returns in the samples `high` and `low`.
    pub returns: Vec<(&'static str, Summary)>,
    /// Tables 5 to 18, column by column.
    pub regressions: Vec<PaperRegression>,
}

/// One column of a regression table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PaperRegression {
    /// The table's number.
    pub table: u8,
    /// What the table shows, in words.
    pub title: String,
    /// `high` (1991-09 to 2009-04), `low` (2009-05 to 2018-05), or the `up` and `down` parts of `low`.
    pub sample: &'static str,
    /// The perspective.
    pub perspective: Perspective,
    /// The estimates.
    pub inference: Inference,
    /// What it explains.
    pub measure: Measure,
    /// As [`Findings::verdict`].
    pub verdict: Option<Verdict>,
    /// As [`Findings::ar_order`].
    pub ar_order: Option<usize>,
    /// As [`Findings::few_full_lags`], which holds in Table 12 after rising yields.
    pub few_full_lags: bool,
}

fn months(from: (i16, i8), to: (i16, i8)) -> RangeInclusive<Month> {
    Month::of(date(from.0, from.1, 1))..=Month::of(date(to.0, to.1, 1))
}

impl PaperTables {
    /// Computes the tables from `history`. The regressions run in parallel.
    ///
    /// # Errors
    /// As [`MaturityStudy::run`], or if the history does not cover 1972-09 to 2019-05.
    pub fn new(history: &YieldHistory) -> Result<Self> {
        let (all, covered) = (
            months((1972, 9), (2019, 5)),
            Month::of(history.first_date())..=Month::of(history.last_date()),
        );
        if !(covered.contains(all.start()) && covered.contains(all.end())) {
            return Err(Error::invalid(
                "the history",
                format!("from {} to {}", covered.start(), covered.end()),
                format!("from {} to {} at least for the paper's tables", all.start(), all.end()),
            ));
        }
        let (results, short_window) =
            (MaturityStudy::new().run(history)?, MaturityStudy::new().risk_window(5).run(history)?);
        let (high, low) = (months((1991, 9), (2009, 4)), months((2009, 5), (2018, 5)));
        let yields = [
            ("all", all),
            ("high", months((1972, 9), (2009, 4))),
            ("low", months((2009, 5), (2019, 5))),
        ];
        let yields = yields
            .into_iter()
            .map(|(name, months)| Ok((name, results.yield_statistics(months)?)))
            .collect::<Result<_>>()?;
        let samples = Perspective::BOTH.into_iter().flat_map(|perspective| {
            [("high", high.clone(), perspective), ("low", low.clone(), perspective)]
        });
        let returns = samples
            .map(|(name, months, perspective)| Ok((name, results.summary(months, perspective)?)))
            .collect::<Result<_>>()?;

        let regress = |&(table, side, perspective): &(u8, usize, Perspective)| {
            let measure = match table {
                5 | 8 => Measure::Return,
                6 | 9 | 15 | 16 => Measure::Risk,
                _ => Measure::RiskAdjusted,
            };
            let base = Regression::new(measure, perspective).months(low.clone());
            let (sample, mut regression) = match (table, side) {
                (11 | 12, 0) => ("up", base.after(Trend::Up)),
                (11 | 12, _) => ("down", base.after(Trend::Down)),
                (_, 0) => ("high", base.months(high.clone()).without_dummy_for(2009)),
                _ => ("low", base),
            };
            let mut title =
                format!("{measure}{}", if table >= 15 { ", five-year risk window" } else { "" });
            if matches!(table, 13 | 14) {
                (regression, title) = (regression.without_slope(), title + ", without the slope");
            }
            if matches!(table, 8..=10 | 12 | 14 | 16 | 18) {
                (regression, title) = (
                    regression.errors(Errors::Autoregressive(ArErrors::order(AR_ORDER))),
                    format!("{title}, AR({AR_ORDER}) errors"),
                );
            }
            let study = if table >= 15 { &short_window } else { &results };
            let Findings { inference, verdict, ar_order, few_full_lags, .. } = study
                .examine(&regression)
                .map_err(|error| error.within(format!("table {table}, {sample}, {perspective}")))?;
            Ok(PaperRegression {
                table,
                title,
                sample,
                perspective,
                inference,
                measure,
                verdict,
                ar_order,
                few_full_lags,
            })
        };
        let columns: Vec<_> = (5..=18)
            .flat_map(|table| {
                (0..2).flat_map(move |side| {
                    Perspective::BOTH.map(|perspective| (table, side, perspective))
                })
            })
            .collect();
        let regressions = try_map(&columns, regress)?;
        Ok(Self { results, yields, returns, regressions })
    }
}

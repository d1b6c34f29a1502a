mod export;
pub(super) mod regressions;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use tenorline::alm::maturity::paper::{self, PaperTables};
use tenorline::alm::maturity::{MaturityResults, MaturityStudy, Perspective};
use tenorline::alm::samples;
use tenorline::prelude::*;

use super::maturity_view::{self as view, Comparison};
use super::span::{Span, labels};
use crate::arguments::month;
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, Origin, whole_months};
use crate::notices::{note, warn};
use crate::output::Output;
use crate::view::Document;

const FEW_FULL_LAGS: &str = "has few months with all their AR lags, so its likelihood may have many peaks, with other estimates on each";
const REGRESSORS: &str = "Level is the 1-year yield, and slope the longest yield of the ladder less that, in percentage points.";

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files; par yields with annual coupons unless stated. Daily rates count at month ends
    files: Vec<PathBuf>,
    /// Compute the tables of Schmidhammer, Hille and Wiedemann (needs 1972-09 to 2019-05)
    #[arg(long, requires = "files", conflicts_with_all = ["ladder", "funding", "risk_window", "period", "interpolate"])]
    paper: bool,
    /// The length of the asset ladder
    #[arg(long, value_name = "YEARS", default_value_t = 10, value_parser = clap::value_parser!(u8).range(2..=100))]
    ladder: u8,
    /// The lengths of the funding ladders [default: all shorter ones]
    #[arg(long, value_name = "YEARS,…", value_delimiter = ',')]
    funding: Vec<usize>,
    /// The years of past returns that measure risk
    #[arg(long, value_name = "YEARS", default_value_t = 10, value_parser = clap::value_parser!(u8).range(2..=100))]
    risk_window: u8,
    /// Compare positions opened in these months; may be repeated [default: all]
    #[arg(long, value_name = "YYYY-MM:YYYY-MM", value_parser = period)]
    period: Vec<Period>,
    /// Fill maturities that lie between quoted ones
    #[arg(long)]
    interpolate: bool,
    #[command(flatten)]
    regression_flags: regressions::Flags,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// The months in which positions are opened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Period {
    from: Month,
    to: Month,
}

impl Period {
    fn months(self) -> RangeInclusive<Month> {
        self.from..=self.to
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.from, self.to)
    }
}

fn period(text: &str) -> Result<Period, String> {
    let (from, to) =
        text.split_once(':').ok_or("it must be two months, such as 2009-05:2018-05")?;
    let (from, to) = (month(from)?, month(to)?);
    if from > to {
        return Err("the first month is after the second".into());
    }
    Ok(Period { from, to })
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    arguments.input.expect(&arguments.files)?;
    arguments.output.protect(&arguments.files)?;
    let study = arguments.study();
    let request =
        RateRequest::new(Convention::Par(Frequency::Annual)).maturities(&study.maturities());
    let Loaded { history, origin, .. } =
        arguments.input.rates(&arguments.files, request, samples::par_yields)?;
    if history.month_ends().dates().len() < history.dates().len() {
        note("each month counts with its last rates");
    }
    let history = whole_months(&history);
    if arguments.paper {
        return run_paper(arguments, &PaperTables::new(&history)?, &origin);
    }

    let usable = arguments.usable(&study, &history)?;
    let results = arguments.results(&study, &usable)?;
    let periods = arguments.periods(&usable);
    let comparisons: Vec<Comparison> =
        periods.iter().map(|&period| arguments.compare(&results, period)).collect::<Result<_>>()?;
    let columns = arguments.regression_flags.run(&results, &periods);

    let (ladder, window) = (arguments.ladder, arguments.risk_window);
    let mut document = view::study(&results, &comparisons, ladder, window, study.months_for_risk());
    view::add_regressions(&mut document, &columns);
    arguments.add_settings(&mut document, &results, &origin);
    if let Some(span) = Span::if_cut(&usable, &history) {
        span.add_to(&mut document);
    }
    document.setting("period", periods.iter().map(Period::to_string).collect::<Vec<_>>());
    arguments.regression_flags.add_settings(&mut document);
    let regressions = arguments.regression_flags.regressions.then_some(&columns[..]);
    let json = export::study_json(&results, &comparisons, regressions, &origin);
    arguments.output.emit(&document, &json, |csv| {
        if !columns.is_empty() {
            note("the CSV table holds the returns alone; the regressions are in text and JSON");
        }
        export::returns_csv(csv, &results)
    })
}

fn run_paper(arguments: &Arguments, tables: &PaperTables, origin: &Origin) -> Result {
    for column in tables.regressions.iter().filter(|column| column.few_full_lags) {
        warn(format!("Table {}, sample {}, {FEW_FULL_LAGS}", column.table, column.sample));
    }
    let mut document = view::paper(tables);
    arguments.add_settings(&mut document, &tables.results, origin);
    document.basis.push(REGRESSORS.into());
    document.setting("ar", paper::AR_ORDER);
    document.setting("split", "preceding");
    let json = export::paper_json(tables, origin);
    arguments.output.emit(&document, &json, |csv| export::paper_csv(csv, tables))
}

impl Arguments {
    fn study(&self) -> MaturityStudy {
        let mut study = MaturityStudy::new()
            .asset_ladder(self.ladder.into())
            .risk_window(self.risk_window.into());
        if !self.funding.is_empty() {
            study = study.liability_ladders(&self.funding);
        }
        if self.interpolate {
            study = study.interpolate();
        }
        study
    }

    /// The longest part of `history` that has every rate of the ladder.
    fn usable(&self, study: &MaturityStudy, history: &YieldHistory) -> Result<YieldHistory> {
        let other_maturities = if self.interpolate {
            "--ladder sets a shorter ladder"
        } else {
            "--interpolate fills maturities between quoted ones, and --ladder sets a shorter ladder"
        };
        let months = study.usable_months(history);
        let usable = history
            .between(months.map_err(|error| Failure::from(error).hint(other_maturities))?)?;
        if let Some(span) = Span::if_cut(&usable, history) {
            note(format!(
                "of {}, only {span} is used, the longest span in which every month has rates from \
                 1Y to {}Y; --from and --to choose another, {other_maturities}",
                Span::of(history),
                self.ladder
            ));
        }
        Ok(usable)
    }

    fn results(&self, study: &MaturityStudy, history: &YieldHistory) -> Result<MaturityResults> {
        let results = study.run(history)?;
        let mut unquoted = study.maturities();
        unquoted.retain(|&years| history.series(years).is_err());
        if !unquoted.is_empty() {
            note(format!("the rates for {} are interpolated", labels(&unquoted)));
        }
        Ok(results)
    }

    fn periods(&self, history: &YieldHistory) -> Vec<Period> {
        if self.period.is_empty() {
            vec![Period {
                from: Month::of(history.first_date()),
                to: Month::of(history.last_date()),
            }]
        } else {
            self.period.clone()
        }
    }

    /// Compares the gaps, and says which months of the period a figure leaves out.
    fn compare(&self, results: &MaturityResults, period: Period) -> Result<Comparison> {
        let earnings = results.summary(period.months(), Perspective::Earnings)?;
        let market = results.summary(period.months(), Perspective::MarketValue).ok();
        let covered = Period { from: earnings.from, to: earnings.to };
        if !self.period.is_empty() && covered != period {
            note(format!("of the period {period}, the rates give returns for {covered} only"));
        }
        if market.is_none() {
            note(format!(
                "{covered} has no market values, which need the rates of twelve months later"
            ));
        }
        for summary in [&earnings].into_iter().chain(&market) {
            if summary.all_lost && self.regression_flags.regressions {
                warn(format!(
                    "every gap's mean {} return in {covered} is a loss, which more risk makes look smaller, so H3 does not show which paid better",
                    summary.perspective
                ));
            }
        }
        let narrowest = &earnings.gaps[0];
        if let Some(ratios) =
            narrowest.risk_adjusted.filter(|ratios| ratios.count < narrowest.returns.count)
        {
            note(format!(
                "RAR rests on {} of the {} months in {covered}; the others have no risk to divide by, which takes {} years of earlier returns",
                ratios.count, narrowest.returns.count, self.risk_window
            ));
        }
        Ok(Comparison { earnings, market })
    }

    fn add_settings(&self, document: &mut Document, results: &MaturityResults, origin: &Origin) {
        let ladder = usize::from(self.ladder);
        let funding: Vec<usize> = results.gaps().iter().rev().map(|gap| ladder - gap).collect();
        origin.add_to(document);
        self.input.add_settings(document);
        document.setting("paper", self.paper);
        document.setting("ladder", ladder);
        document.setting("funding", funding);
        document.setting("risk_window", self.risk_window);
        document.setting("interpolate", self.interpolate);
    }
}

//! The flags of the regressions, and running those that the data allow.

use clap::builder::RangedU64ValueParser;
use tenorline::alm;
use tenorline::alm::maturity::{
    Errors, Findings, MaturityResults, Measure, Perspective, Regression, Trend,
};
use tenorline::econometrics::{self, ArErrors, BreuschGodfrey};

use super::Period;
use crate::arguments::{choice, name_of};
use crate::notices::{note, warn};
use crate::view::Document;
use crate::view::format::count;

/// The year whose change in yields splits the months.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum SplitYear {
    Preceding,
    Following,
}

const SPLIT_YEARS: &[(&str, SplitYear)] =
    &[("preceding", SplitYear::Preceding), ("following", SplitYear::Following)];

#[derive(Debug, clap::Args)]
#[group(id = "regression_flags", conflicts_with = "paper")]
#[command(next_help_heading = "Regressions")]
pub(super) struct Flags {
    /// Also regress return, risk and their ratio on the gaps, with Newey-West errors, and decide the paper's hypotheses
    #[arg(long)]
    pub regressions: bool,
    /// Give those regressions AR errors of this order instead
    #[arg(long, value_name = "ORDER", requires = "regressions", value_parser = ar_order())]
    ar: Option<usize>,
    /// Give them AR errors of the order up to this that has the least Schwarz criterion
    #[arg(long, value_name = "MAX_ORDER", requires = "regressions", conflicts_with = "ar", value_parser = ar_order())]
    ar_by_sic: Option<usize>,
    /// Test their least-squares residuals for serial correlation up to this many months
    #[arg(long, value_name = "LAGS", requires = "regressions", value_parser = clap::value_parser!(u8).range(1..))]
    breusch_godfrey: Option<u8>,
    /// Leave the curve's slope out of them
    #[arg(long, requires = "regressions")]
    without_slope: bool,
    /// Run them apart for rising and falling yields, over the year preceding or following a position's opening
    #[arg(long, value_name = "YEAR", requires = "regressions", value_parser = choice(SPLIT_YEARS))]
    split: Option<SplitYear>,
}

/// Which regression.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Key {
    pub period: Period,
    pub measure: Measure,
    pub trend: Option<Trend>,
    pub perspective: Perspective,
}

/// One regression, and all that was asked of it.
#[derive(Debug)]
pub(crate) struct Column {
    pub key: Key,
    pub findings: Findings,
    pub breusch_godfrey: Option<BreuschGodfrey>,
}

impl Key {
    pub(crate) fn trend_word(&self) -> Option<&'static str> {
        self.trend.map(|trend| if trend == Trend::Up { "rising" } else { "falling" })
    }

    fn sample(&self) -> String {
        let trend = self.trend_word().map_or(String::new(), |word| format!(" with {word} yields"));
        format!("{}{trend}", self.period)
    }

    fn describe(&self) -> String {
        format!("the regression of the {} {} in {}", self.perspective, self.measure, self.sample())
    }
}

fn ar_order() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(0..=ArErrors::MAX_ORDER as u64)
}

/// Why a regression failed. The user does not choose the regressors, so none of them "must go".
fn reason(error: &alm::Error) -> String {
    let alm::Error::Econometrics(econometrics::Error::Collinear { columns, .. }) = error else {
        return error.to_string();
    };
    let flag = if columns.iter().any(|name| name == "slope") { ", or --without-slope" } else { "" };
    format!(
        "the period is too short, or its yields too steady, to tell {} apart; try a longer --period{flag}",
        columns.join(", ")
    )
}

impl Flags {
    /// Runs every regression. One that fails is left out with a warning.
    pub(super) fn run(&self, results: &MaturityResults, periods: &[Period]) -> Vec<Column> {
        let mut columns = Vec::new();
        for key in self.keys(periods) {
            let regression = self.regression(key);
            match results.examine(&regression) {
                Ok(findings) => {
                    self.give_notices(key, &findings);
                    let breusch_godfrey = self.test_residuals(results, key, &regression);
                    columns.push(Column { key, findings, breusch_godfrey });
                }
                Err(error) => warn(format!("{} is left out: {}", key.describe(), reason(&error))),
            }
        }
        if self.regressions && results.gaps().len() == 1 {
            note("H1 to H3 compare gaps, so with one gap there is no verdict");
        }
        let last = tenorline::curves::Month::of(results.history().last_date());
        if self.split == Some(SplitYear::Following)
            && periods.iter().any(|period| period.to > last.plus(-12))
        {
            note(format!(
                "the regressions leave out positions opened after {}, whose following year is not in the rates",
                last.plus(-12)
            ));
        }
        columns
    }

    /// Records the settings, and names those that decide the verdicts.
    pub(super) fn add_settings(&self, document: &mut Document) {
        document.setting("regressions", self.regressions);
        if !self.regressions {
            return;
        }
        let split = self.split.and_then(|year| name_of(SPLIT_YEARS, &year));
        document.setting("ar", self.ar);
        document.setting("ar_by_sic", self.ar_by_sic);
        document.setting("breusch_godfrey", self.breusch_godfrey);
        document.setting("without_slope", self.without_slope);
        document.setting("split", split);

        let errors = match (self.ar, self.ar_by_sic) {
            (Some(order), _) => format!("AR({order}) errors"),
            (_, Some(most)) => format!("AR errors of the order up to {most} with the least SIC"),
            _ => "Newey-West standard errors".into(),
        };
        let slope = if self.without_slope { ", without the slope" } else { "" };
        document
            .basis
            .push(format!("Regressions: all gaps pooled, with year dummies and {errors}{slope}."));
        document.basis.push(super::REGRESSORS.into());
        if let Some(year) = split {
            document.basis.push(format!(
                "Rising and falling: the change in the mean of the ladder's yields over the year {year} \
                 a position's opening. No change counts as falling."
            ));
        }
    }

    fn keys(&self, periods: &[Period]) -> Vec<Key> {
        let trends: &[Option<Trend>] =
            if self.split.is_some() { &[Some(Trend::Up), Some(Trend::Down)] } else { &[None] };
        let mut keys = Vec::new();
        for &period in periods.iter().filter(|_| self.regressions) {
            for measure in Measure::ALL {
                for &trend in trends {
                    keys.extend(Perspective::BOTH.map(|perspective| Key {
                        period,
                        measure,
                        trend,
                        perspective,
                    }));
                }
            }
        }
        keys
    }

    fn regression(&self, key: Key) -> Regression {
        let mut regression =
            Regression::new(key.measure, key.perspective).months(key.period.months());
        if let Some(errors) =
            self.ar.map(ArErrors::order).or(self.ar_by_sic.map(ArErrors::order_by_sic))
        {
            regression = regression.errors(Errors::Autoregressive(errors));
        }
        if self.without_slope {
            regression = regression.without_slope();
        }
        match (key.trend, self.split) {
            (Some(trend), Some(SplitYear::Preceding)) => regression.after(trend),
            (Some(trend), Some(SplitYear::Following)) => regression.before(trend),
            _ => regression,
        }
    }

    fn test_residuals(
        &self,
        results: &MaturityResults,
        key: Key,
        regression: &Regression,
    ) -> Option<BreuschGodfrey> {
        let test = results.breusch_godfrey(regression, self.breusch_godfrey?.into());
        test.inspect_err(|error| {
            warn(format!("{} has no Breusch-Godfrey test: {error}", key.describe()))
        })
        .ok()
    }

    fn give_notices(&self, key: Key, findings: &Findings) {
        if findings.few_months {
            warn(format!(
                "regressions in {} rest on only {} of overlapping yearly returns, so their t values and stars overstate the evidence; a verdict needs {}",
                key.sample(),
                count(findings.months, "month"),
                Findings::MIN_MONTHS
            ));
        }
        for caveat in findings.inference.caveats() {
            warn(format!("{}: {caveat}", key.describe()));
        }
        if findings.few_full_lags {
            warn(format!("{} {}; try a lower order", key.describe(), super::FEW_FULL_LAGS));
        }
        if let Some(most) = self.ar_by_sic.filter(|&most| findings.ar_order == Some(most)) {
            note(format!(
                "SIC chose the highest order allowed, {most}, at least once; a higher one may fit better"
            ));
        }
    }
}

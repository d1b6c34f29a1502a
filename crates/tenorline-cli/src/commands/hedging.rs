//! The flags that turn `allocate` and `backtest` into the hedge of a liability.

mod files;
pub(super) mod past_view;
pub(super) mod start;
pub(super) mod view;

use std::path::PathBuf;

use tenorline::alm::allocation::{Mandate, Matching};
use tenorline::alm::liability::{Discounting, Liability};
use tenorline::alm::{Error, portfolio};
use tenorline::curves::{Date, KeyRates};

use super::long_end::{LongEnd, Method};
use crate::arguments::{choice, maturity, positive};
use crate::failure::{Failure, Result};
use crate::input::{Input, describe};
use crate::view::Document;

const MATCHINGS: &[(&str, Matching)] = &[
    ("free", Matching::Free),
    ("duration", Matching::Duration),
    ("key-rates", Matching::KeyRates),
];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Hedging a liability")]
pub(super) struct Hedging {
    /// The liability's payments, with columns time or date, and amount; in place of --duration
    #[arg(long, value_name = "FILE", conflicts_with_all = ["duration", "corporates"])]
    liability: Option<PathBuf>,
    /// What the assets must match; backtest takes a list [default: free under an objective on the
    /// surplus, else duration]
    #[arg(
        long = "match",
        visible_alias = "matching",
        value_delimiter = ',',
        conflicts_with = "corporates"
    )]
    #[arg(value_name = "WHAT", value_parser = choice(MATCHINGS))]
    pub matchings: Vec<Matching>,
    /// The key rates to show and to match [default: 2Y,5Y,10Y,20Y,30Y,50Y]
    #[arg(long, value_name = "5Y,10Y,…", value_delimiter = ',', value_parser = maturity)]
    key_rates: Vec<f64>,
    /// Fail if the match is out of reach [default with --duration]
    #[arg(long, conflicts_with = "nearest")]
    exact: bool,
    /// Come as near to the match as can be [default with --liability]
    #[arg(long)]
    nearest: bool,
    /// The assets' value in percent of the liability's [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = funding_ratio, conflicts_with = "corporates")]
    funding_ratio: Option<f64>,
    #[command(flatten)]
    pub long_end: LongEnd,
}

/// A liability, and the currency that its file names.
pub(super) struct Owed {
    pub liability: Liability,
    pub currency: Option<String>,
}

fn funding_ratio(text: &str) -> Result<f64, String> {
    let percent = positive(text.strip_suffix('%').unwrap_or(text))?;
    if (5.0..=1000.0).contains(&percent) {
        return Ok(percent / 100.0);
    }
    Err("it must be in percent, from 5 to 1000, such as 110".into())
}

impl Hedging {
    pub(super) fn has_liability(&self) -> bool {
        self.liability.is_some()
    }

    /// Whether these flags make a hedge, whatever the objective.
    pub(super) fn is_asked(&self) -> bool {
        self.has_liability() || !self.matchings.is_empty() || self.funding_ratio.is_some()
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.liability.iter().chain(self.long_end.file())
    }

    /// Refuses the flags that would do nothing. A `has_curve` stands in for those that shape one.
    pub(super) fn check(&self, is_hedge: bool, has_curve: bool) -> Result {
        if !is_hedge && !self.key_rates.is_empty() {
            return Err(Failure::usage(
                "--key-rates needs a hedge; give --liability FILE or --match key-rates",
            ));
        }
        let curve_flag = self.long_end.first_curve_flag();
        if let Some(flag) = curve_flag.filter(|_| has_curve) {
            return Err(Failure::usage(format!(
                "--curve gives the liability's curve; leave out {flag}"
            )));
        }
        let any_flag = curve_flag.or(self.long_end.file().map(|_| "--shock-table"));
        if let Some(flag) = any_flag.filter(|_| !self.has_liability()) {
            return Err(Failure::usage(format!(
                "{flag} is for a liability's curve; give --liability FILE"
            )));
        }
        if !has_curve {
            self.discounting()?;
        }
        Ok(())
    }

    /// The liability, with dates counted from `today`, on the `given` curve or that of the flags.
    pub(super) fn owed(
        &self,
        input: &Input,
        today: Date,
        given: Option<Discounting>,
    ) -> Result<Option<Owed>> {
        let Some(path) = &self.liability else { return Ok(None) };
        let Owed { liability, currency } = files::liability(path, input, today)?;
        let liability = liability.discounted(given.map_or_else(|| self.discounting(), Ok)?);
        let liability = self
            .long_end
            .shock_table(input)?
            .into_iter()
            .fold(liability, Liability::amended_shocks);
        Ok(Some(Owed { liability, currency }))
    }

    fn discounting(&self) -> Result<Discounting> {
        match self.long_end.method()? {
            None => Ok(Discounting::Market),
            Some(Method::UltimateForward(settings)) => Ok(settings.into()),
            Some(Method::SmithWilson(settings)) if self.long_end.llp().is_some() => {
                Ok(settings.into())
            }
            Some(Method::SmithWilson(_)) => {
                Err(Failure::usage("--ufr needs the last liquid point, as in --llp 20"))
            }
        }
    }

    /// `mandate` with all of these flags but the matchings.
    pub(super) fn shape(&self, mut mandate: Mandate) -> Result<Mandate> {
        if !self.key_rates.is_empty() {
            let keys = KeyRates::new(&self.key_rates)
                .map_err(|error| Failure::usage(format!("--key-rates: {error}")))?;
            mandate = mandate.key_rates(keys);
        }
        mandate = self.funding_ratio.into_iter().fold(mandate, Mandate::funding_ratio);
        Ok(match (self.exact, self.nearest) {
            (true, _) => mandate.exactly(),
            (_, true) => mandate.as_near_as_possible(),
            _ => mandate,
        })
    }

    /// The failure of a mandate, with the flags that help if a match is out of reach.
    pub(super) fn with_remedy(&self, error: Error) -> Failure {
        let is_conflict = matches!(error, Error::Portfolio(portfolio::Error::Infeasible { .. }));
        let failure = Failure::from(error);
        if is_conflict && self.exact {
            return failure
                .hint("leave out --exact for the nearest match, or match fewer --key-rates");
        }
        failure
    }

    /// Records the settings, and says what the liability is.
    pub(super) fn add_to(&self, document: &mut Document, is_hedge: bool) {
        if is_hedge || self.nearest {
            document.setting("exact", self.exact || !(self.nearest || self.has_liability()));
        }
        if !is_hedge {
            return;
        }
        document.setting(
            "liability",
            self.has_liability().then(|| describe(self.liability.as_slice())),
        );
        document.setting("funding_ratio", self.funding_ratio);
        document.setting("key_rates", Some(&self.key_rates).filter(|keys| !keys.is_empty()));
        self.long_end.add_to(document);
        document.assume("The curve of next month is normal: the model's forecast, plus the moves in its window that it cannot make. Returns are simple. Payments within the month earn today's forward rates.");
        document.basis.push("Risk: only that of the yields at the maturities given; how rates move on their own between and beyond them is not seen.".into());
    }

    /// The sentence about the liability, which is valued on `curve`.
    pub(super) fn sentence(&self, curve: Option<&str>, duration: f64) -> String {
        if !self.has_liability() {
            return format!(
                "Liability: the zero-coupon bond with a modified duration of {duration} years."
            );
        }
        let usual = match self.long_end.first_curve_flag() {
            Some(_) => "the bonds' curve with Solvency II's long end",
            None => {
                "the bonds' curve, flat beyond the longest; --ufr or a saved --curve gives Solvency II's"
            }
        };
        format!(
            "Liability: {}, valued on {}.",
            describe(self.liability.as_slice()),
            curve.unwrap_or(usual)
        )
    }
}

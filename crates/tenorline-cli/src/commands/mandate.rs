//! The flags that `allocate` and `backtest` share.

use std::path::{Path, PathBuf};

use tenorline::alm::allocation::{Mandate, OutlookSettings, SwapRates, Universe};
use tenorline::alm::samples;
use tenorline::curves::MAX_DRAWS;
use tenorline::prelude::*;
use tenorline::term_structure::Family;

use super::CONTINUOUS_ZERO;
use crate::arguments::{choice, maturity, non_negative, positive, share};
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, Origin, describe, noting};
use crate::output::Output;
use crate::view::Document;
use crate::view::format::{grouped, percent};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum ObjectiveName {
    MinConcentration,
    MeanVariance,
    MaxSharpe,
    MinVariance,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ModelName {
    Dns,
    Afns,
    RandomWalk,
}

impl ModelName {
    /// The model, and the factors if it has any.
    pub(super) fn with(self, factors: Factors) -> (Box<dyn Forecaster>, Option<Factors>) {
        match self {
            Self::Dns => (Box::new(DynamicModel::new(Family::Dns, factors)), Some(factors)),
            Self::Afns => (Box::new(DynamicModel::new(Family::Afns, factors)), Some(factors)),
            Self::RandomWalk => (Box::new(RandomWalkModel), None),
        }
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct Shared {
    /// Rate files; continuous zero rates unless stated. Each maturity is a zero-coupon bond
    files: Vec<PathBuf>,
    /// The liability's modified duration, in years
    #[arg(long, value_name = "D", default_value_t = 13.4, value_parser = positive)]
    pub duration: f64,
    /// A file of swap rates, or `par` for the government curve's own par rates
    #[arg(long, value_name = "FILE|par")]
    swaps: Option<PathBuf>,
    /// The swaps to use [default: 10Y to 50Y for par, else the file's]
    #[arg(long, value_name = "10Y,…", value_delimiter = ',', value_parser = maturity)]
    tenors: Vec<f64>,
    /// How often the fixed leg in the swap file pays, unless its publisher says
    #[arg(long, default_value = "annual", value_parser = choice(&[("annual", Frequency::Annual), ("semiannual", Frequency::Semiannual)]))]
    swap_frequency: Frequency,
    /// Monthly returns and durations of corporate indices
    #[arg(long, value_name = "FILE")]
    corporates: Option<PathBuf>,
    /// The maturity that gives the risk-free rate, and is not an asset
    #[arg(long, value_name = "MATURITY", default_value = "3M", value_parser = maturity)]
    risk_free: f64,
    /// Use only these maturities as bonds
    #[arg(long, value_name = "6M,2Y,…", value_delimiter = ',', value_parser = maturity)]
    maturities: Vec<f64>,
    /// The months that each model is fitted to [default: 96]
    #[arg(long, value_name = "N")]
    pub window: Option<usize>,
    /// The risk aversion of mean-variance
    #[arg(long, visible_alias = "risk-aversion", default_value_t = 1.0, value_parser = non_negative)]
    gamma: f64,
    /// The most collateral, as a share of the bonds' value
    #[arg(long, visible_alias = "collateral", value_name = "SHARE", default_value_t = 0.05, value_parser = share)]
    collateral_limit: f64,
    /// The quantile at which collateral is measured
    #[arg(long, default_value_t = 0.995, value_parser = share)]
    quantile: f64,
    /// The curves simulated for it
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..=MAX_DRAWS as u64))]
    draws: u64,
    /// The seed of the simulation
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Count the swaps' gains and risk in the objective, which the thesis does not
    #[arg(long)]
    price_swaps: bool,
    /// Take expected yields from a cubic spline, as the thesis does
    #[arg(long)]
    spline: bool,
}

/// The window of the thesis.
pub(super) const WINDOW: usize = 96;

impl Shared {
    /// The universe, where its rates came from, and sentences on the rest.
    pub(super) fn universe(
        &self,
        input: &Input,
        output: &Output,
    ) -> Result<(Universe, Origin, Vec<String>)> {
        output.protect(self.files.iter().chain(&self.swaps).chain(&self.corporates))?;
        let mut maturities = [
            if self.maturities.is_empty() {
                &[0.5, 2.0, 5.0, 10.0, 20.0, 30.0][..]
            } else {
                &self.maturities
            },
            &[self.risk_free],
        ]
        .concat();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let Loaded { history, origin, .. } = input.rates(
            &self.files,
            RateRequest::new(CONTINUOUS_ZERO).maturities(&maturities),
            samples::zero_yields,
        )?;
        let history = if self.maturities.is_empty() {
            history
        } else {
            history.month_ends().convert(CONTINUOUS_ZERO)?.select(&maturities)?
        };
        let mut universe =
            Universe::new(&history, self.risk_free).map_err(|error| {
                match history.select(&[self.risk_free]) {
                    Err(_) => Failure::from(error).hint("choose another with --risk-free"),
                    Ok(_) => error.into(),
                }
            })?;

        // The sample shows everything that the command can do.
        let all_simulated =
            self.files.is_empty() && self.swaps.is_none() && self.corporates.is_none();
        let mut basis = vec![origin.sentence()];
        match self.swaps.as_deref().or(all_simulated.then_some(Path::new("par"))) {
            Some(path) if path == Path::new("par") => {
                universe = universe.with_swaps(if self.tenors.is_empty() {
                    SwapRates::par()
                } else {
                    SwapRates::par_at(&self.tenors)
                })?;
                basis.push("Swaps: struck at the government curve's own par rates.".into());
            }
            Some(path) => {
                let swaps = noting(input.reader().rates(
                    &[Source::path(path)],
                    &RateRequest::new(Convention::Par(self.swap_frequency)).prefer_swaps(),
                ))?
                .history;
                universe = universe.with_swaps(SwapRates::market(&if self.tenors.is_empty() {
                    swaps.clone()
                } else {
                    swaps.select(&self.tenors)?
                }))?;
                basis.push(format!(
                    "Swaps: {}; {}, valued on the government curve.",
                    describe(&[path.into()]),
                    swaps.convention()
                ));
            }
            None => {}
        }
        if self.corporates.is_some() || all_simulated {
            let indices = self.corporates.as_ref().map_or_else(
                || Ok(samples::corporates()?),
                |path| noting(input.reader().bond_indices(&Source::path(path))),
            )?;
            universe = universe.with_corporates(indices)?;
            basis.push(format!("Corporate indices: {}.", describe(self.corporates.as_slice())));
        }
        Ok((universe, origin, basis))
    }

    pub(super) fn settings(&self, window: usize) -> OutlookSettings {
        let settings = OutlookSettings::new()
            .window(window)
            .quantile(self.quantile)
            .draws(self.draws as usize)
            .seed(self.seed);
        if self.spline { settings.spline() } else { settings }
    }

    pub(super) fn mandate(&self) -> Mandate {
        let mandate = Mandate::new(self.duration).collateral_limit(self.collateral_limit);
        if self.price_swaps { mandate.price_swaps() } else { mandate }
    }

    pub(super) fn objective(&self, name: ObjectiveName) -> Box<dyn Objective> {
        match name {
            ObjectiveName::MinConcentration => Box::new(MinConcentration),
            ObjectiveName::MeanVariance => Box::new(MeanVariance::new(self.gamma)),
            // An outlook's returns are in excess of the risk-free rate already.
            ObjectiveName::MaxSharpe => Box::new(MaxSharpe::new(0.0)),
            ObjectiveName::MinVariance => Box::new(MinVariance),
        }
    }

    pub(super) fn add_assumptions(&self, document: &mut Document, window: usize) {
        document.assume(format!("Portfolios are long only, fully invested, and have a modified duration of {} years. Models are fitted to {window} months; the risk aversion is {}.", self.duration, self.gamma));
        document.assume(format!(
            "Collateral is the swaps' negative value a month ahead at the {}% quantile of {} draws (seed {}), at most {}% of the bonds' value.",
            percent(self.quantile, 1),
            grouped(self.draws as f64),
            self.seed,
            percent(self.collateral_limit, 1)
        ));
        document.assume(if self.price_swaps {
            "The objective counts the swaps' expected gains and their risk."
        } else {
            "As in the thesis, the objective counts the swaps' duration but not their gains and losses, so swaps seem to remove risk for free. Of equal portfolios it takes the least collateral."
        });
        document.assume("Bonds earn log returns on a cubic spline through the observed yields, flat beyond the longest. If no portfolio is expected to beat the risk-free rate, maximum Sharpe holds minimum variance.");
    }
}

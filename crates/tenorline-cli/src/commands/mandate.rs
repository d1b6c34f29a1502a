//! The flags that `allocate` and `backtest` share.

mod assumptions;

use std::path::{Path, PathBuf};

use tenorline::alm::allocation::{
    Availability, Mandate, OutlookSettings, SwapRates, Universe, Usable,
};
use tenorline::alm::liability::Liability;
use tenorline::alm::samples;
use tenorline::curves::MAX_DRAWS;
use tenorline::prelude::*;

use super::CONTINUOUS_ZERO;
use super::hedging::Hedging;
use super::models::{Model, ModelName, warn_of};
use super::span::{Span, labels};
use crate::arguments::{choice, maturity, non_negative, positive, share};
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, Origin, describe, note_early_month_ends, noting, source};
use crate::notices::{note, warn};
use crate::output::Output;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ObjectiveName {
    MinConcentration,
    MeanVariance,
    MaxSharpe,
    MinVariance,
    MinSurplusVariance,
    SurplusMeanVariance,
}

const FREQUENCIES: &[(&str, Frequency)] =
    &[("annual", Frequency::Annual), ("semiannual", Frequency::Semiannual)];

/// The thesis's bonds, which are read off files that hold whole curves.
const THESIS_BONDS: [f64; 6] = [0.5, 2.0, 5.0, 10.0, 20.0, 30.0];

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
    #[arg(long, default_value = "annual", value_parser = choice(FREQUENCIES))]
    swap_frequency: Frequency,
    /// Monthly returns and durations of corporate indices
    #[arg(long, value_name = "FILE")]
    corporates: Option<PathBuf>,
    /// The maturity that gives the risk-free rate, and is not an asset
    #[arg(long, value_name = "MATURITY", default_value = "3M", value_parser = maturity)]
    risk_free: f64,
    /// Use only these maturities, as bonds and for the curve
    #[arg(long, value_name = "6M,2Y,…", value_delimiter = ',', value_parser = maturity)]
    maturities: Vec<f64>,
    /// The months that each model is fitted to [default: 96]
    #[arg(long, value_name = "N")]
    pub window: Option<usize>,
    /// Fit to all months so far; --window is then the fewest
    #[arg(long)]
    expanding: bool,
    /// Bound the mean reversion of dns and afns: the least half-life, such as 1M
    #[arg(long, value_name = "TIME", value_parser = maturity)]
    min_half_life: Option<f64>,
    /// The risk aversion of mean-variance and surplus-mean-variance
    #[arg(long, visible_alias = "risk-aversion", default_value_t = 1.0, value_parser = non_negative)]
    gamma: f64,
    /// The most collateral, as a share of the bonds' value
    #[arg(long, visible_alias = "collateral", value_name = "SHARE", default_value_t = 0.05, value_parser = share)]
    collateral_limit: f64,
    /// The quantile at which collateral and value at risk are measured
    #[arg(long, default_value_t = 0.995, value_parser = share)]
    pub quantile: f64,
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
    /// Use the thesis's own method: forecasts that do not start from today's curve, and its
    /// duration and collateral of swaps
    #[arg(long)]
    paper: bool,
    #[command(flatten)]
    pub hedging: Hedging,
}

/// The window of the thesis.
pub(super) const WINDOW: usize = 96;

/// After a gap, a portfolio makes do with this many months, unless --window asks for more.
const SHORTEST_WINDOW: usize = 24;

/// What the history is for, which decides the part of it that is used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Backtest,
    OnePortfolio,
}

/// What was asked of the universe.
#[derive(Debug, Clone, Copy)]
pub(super) struct Asked {
    pub window: usize,
    pub is_hedge: bool,
    /// Whether every objective is on the surplus.
    pub sees_liability: bool,
}

/// What can be held, and where it came from.
pub(super) struct Holdings {
    pub universe: Universe,
    pub origin: Origin,
    pub bonds: Vec<f64>,
    /// The months used, if gaps leave fewer than were given.
    span: Option<Span>,
    swaps: Option<Swaps>,
    /// The source of the corporate indices.
    corporates: Option<String>,
}

struct Swaps {
    rates: SwapRates,
    /// `par`, or a file's name.
    source: String,
    sentence: String,
    /// How often the fixed leg pays.
    frequency: Frequency,
}

impl Shared {
    /// `own_files` are what the command reads besides, and any of them makes a hedge.
    pub(super) fn holdings(
        &self,
        purpose: Purpose,
        own_files: &[&PathBuf],
        input: &Input,
        output: &Output,
    ) -> Result<Holdings> {
        let of_markets = || self.files.iter().chain(&self.swaps).chain(&self.corporates);
        let inputs = || of_markets().chain(self.hedging.files()).chain(own_files.iter().copied());
        let is_hedge = self.hedging.is_asked() || !own_files.is_empty();
        input.expect(inputs())?;
        output.protect(inputs())?;
        let (history, origin) = self.history(input)?;
        note_early_month_ends(&history);
        let risk_free = history.select(&[self.risk_free]).map_err(|error| {
            Failure::new(format!("the risk-free rate: {error}"))
                .hint("choose another with --risk-free")
        })?;
        let swaps = self.swaps(input)?;
        let indices = match &self.corporates {
            Some(path) => Some(noting(input.reader().bond_indices(&source(path)))?),
            None if self.is_all_simulated() && !is_hedge => Some(samples::corporates()?),
            None => None,
        };

        let mut availability = Availability::new(&history, self.risk_free)?
            .corporates(indices.as_deref().unwrap_or_default());
        if let Some(swaps) = &swaps {
            availability = availability.swaps(&swaps.rates);
        }
        let usable = self.usable(purpose, availability, &history)?;
        let span = Span::if_cut(&usable.history, &history);
        let mut bonds = usable.history.maturities().to_vec();
        bonds.retain(|maturity| !risk_free.maturities().contains(maturity));

        let mut universe = Universe::new(&usable.history, self.risk_free)?;
        if let Some(swaps) = &swaps {
            universe = universe.with_swaps(swaps.rates.clone())?;
        }
        let corporates = indices.is_some().then(|| describe(self.corporates.as_slice()));
        if let Some(indices) = indices {
            universe = universe.with_corporates(indices)?;
        }
        warn_of(&universe.warnings());
        Ok(Holdings { universe, origin, bonds, span, swaps, corporates })
    }

    /// The part of the `history` that serves the `purpose`, with notice of what is left out.
    fn usable(
        &self,
        purpose: Purpose,
        mut availability: Availability,
        history: &YieldHistory,
    ) -> Result<Usable> {
        if self.maturities.is_empty() {
            let reach = if self.hedging.has_liability() { f64::INFINITY } else { self.duration };
            availability = availability.leave_out_bonds(reach);
        }
        let settings = self.settings(self.window.unwrap_or(WINDOW));
        let given = Span::of(history);
        let fewest = SHORTEST_WINDOW.min(given.to.since(given.from) as usize + 1);
        let usable = match purpose {
            Purpose::Backtest => availability.longest(&settings),
            Purpose::OnePortfolio => availability.latest(&settings, self.window.unwrap_or(fewest)),
        };
        let usable = usable.map_err(|error| {
            Failure::from(error).hint(
                "give a shorter --window, or avoid the gaps with --maturities, --risk-free or --tenors",
            )
        })?;
        note_cuts(purpose, &usable, given);
        Ok(usable)
    }

    /// With no file at all, the sample shows everything that the command can do.
    fn is_all_simulated(&self) -> bool {
        self.files.is_empty() && self.swaps.is_none() && self.corporates.is_none()
    }

    fn history(&self, input: &Input) -> Result<(YieldHistory, Origin)> {
        let bonds = if self.maturities.is_empty() { &THESIS_BONDS[..] } else { &self.maturities };
        let mut maturities = [bonds, &[self.risk_free]].concat();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let request = RateRequest::new(CONTINUOUS_ZERO).maturities(&maturities);
        let Loaded { history, origin, .. } =
            input.rates(&self.files, request, samples::zero_yields)?;
        if self.maturities.is_empty() {
            return Ok((history, origin));
        }
        Ok((history.month_ends().convert(CONTINUOUS_ZERO)?.select(&maturities)?, origin))
    }

    fn swaps(&self, input: &Input) -> Result<Option<Swaps>> {
        let par = Path::new("par");
        let Some(path) = self.swaps.as_deref().or(self.is_all_simulated().then_some(par)) else {
            if !self.tenors.is_empty() || self.price_swaps {
                note(
                    "without --swaps there are no swaps, so --tenors and --price-swaps do nothing",
                );
            }
            return Ok(None);
        };
        if path == par {
            let rates = if self.tenors.is_empty() {
                SwapRates::par()
            } else {
                SwapRates::par_at(&self.tenors)
            };
            let sentence = "Swaps: struck at the government curve's own par rates.".into();
            let frequency = Frequency::Annual;
            if self.swap_frequency != frequency {
                note("--swap-frequency describes a file of swap rates; par swaps pay yearly");
            }
            return Ok(Some(Swaps { rates, source: "par".into(), sentence, frequency }));
        }
        let request = RateRequest::new(Convention::Par(self.swap_frequency)).prefer_swaps();
        let mut history = noting(input.reader().rates(&[source(path)], &request))?.history;
        if !self.tenors.is_empty() {
            history = history.select(&self.tenors)?;
        }
        let source = describe(&[path.into()]);
        let sentence =
            format!("Swaps: {source}; {}, valued on the government curve.", history.convention());
        let frequency = match history.convention() {
            Convention::Par(frequency) => frequency,
            _ => self.swap_frequency,
        };
        Ok(Some(Swaps { rates: SwapRates::market(&history), source, sentence, frequency }))
    }

    /// Each of the `names` with each kind of `factors`, once.
    pub(super) fn models(&self, names: &[ModelName], factors: &[Factors]) -> Result<Vec<Model>> {
        if self.min_half_life.is_some() && names.iter().all(|name| name.family().is_none()) {
            return Err(Failure::usage("--min-half-life needs --model dns or afns"));
        }
        let mut models: Vec<Model> = Vec::new();
        for &name in names {
            for &factors in factors {
                let model = Model::new(name, factors, self.min_half_life);
                if !models.iter().any(|known| (known.name, known.factors) == (name, model.factors))
                {
                    models.push(model);
                }
            }
        }
        Ok(models)
    }

    pub(super) fn settings(&self, window: usize) -> OutlookSettings {
        let mut settings = OutlookSettings::new()
            .window(window)
            .quantile(self.quantile)
            .draws(self.draws as usize)
            .seed(self.seed);
        if self.expanding {
            settings = settings.expanding();
        }
        if self.spline {
            settings = settings.spline();
        }
        if self.paper { settings.thesis_swaps() } else { settings.anchored() }
    }

    /// For the `liability`, or else for the target duration.
    pub(super) fn mandate(&self, liability: Option<Liability>) -> Result<Mandate> {
        let mandate = liability.map_or(Mandate::new(self.duration), Mandate::for_liability);
        let mandate = mandate.collateral_limit(self.collateral_limit);
        self.hedging.shape(if self.price_swaps { mandate.price_swaps() } else { mandate })
    }

    pub(super) fn note_unused_gamma(&self, objective: ObjectiveName) {
        let is_used =
            matches!(objective, ObjectiveName::MeanVariance | ObjectiveName::SurplusMeanVariance);
        if self.gamma != 1.0 && !is_used {
            note("--gamma does nothing without --objective mean-variance or surplus-mean-variance");
        }
    }

    pub(super) fn objective(&self, name: ObjectiveName) -> Box<dyn Objective> {
        match name {
            ObjectiveName::MinConcentration => Box::new(MinConcentration),
            ObjectiveName::MeanVariance => Box::new(MeanVariance::new(self.gamma)),
            // An outlook's returns are in excess of the risk-free rate already.
            ObjectiveName::MaxSharpe => Box::new(MaxSharpe::new(0.0)),
            ObjectiveName::MinVariance => Box::new(MinVariance),
            ObjectiveName::MinSurplusVariance => Box::new(MinSurplusVariance),
            ObjectiveName::SurplusMeanVariance => Box::new(SurplusMeanVariance::new(self.gamma)),
        }
    }
}

/// Gives notice of the bonds and months that are not used, of those `given`.
fn note_cuts(purpose: Purpose, usable: &Usable, given: Span) {
    let (used, gaps) = (Span::of(&usable.history), &usable.gaps);
    let mut cuts = Vec::new();
    if !usable.left_out.is_empty() {
        cuts.push(format!("the bonds of {} are left out", labels(&usable.left_out)));
    }
    if used != given {
        cuts.push(format!("of {given} only {used} is used"));
    }
    if !cuts.is_empty() {
        note(format!(
            "the input has {gaps}; to get the most returns from it, {}; --maturities, --from and --to choose otherwise",
            cuts.join(", and ")
        ));
    }
    if purpose == Purpose::OnePortfolio && used.to < given.to {
        warn(format!(
            "the portfolio is that of {}, though the yields run to {}",
            used.to, given.to
        ));
    }
}

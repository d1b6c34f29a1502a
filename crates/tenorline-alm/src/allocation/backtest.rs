use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tenorline_portfolio::{MaxSharpe, MeanVariance, MinConcentration, Objective};
use tenorline_term_structure::Forecaster;

use super::{Mandate, MonthResult, Outlook, OutlookSettings, Strategy, StrategyName, Universe};
use crate::error::try_map;
use crate::{Error, Result};

/// Every model's outlook in every month that has a full window before it and a month after it.
/// Fitting them is the slow part; strategies are then quick to run.
///
/// ```
/// use tenorline_alm::allocation::{Backtest, Mandate, OutlookSettings, Universe};
/// use tenorline_alm::portfolio::{MeanVariance, MinConcentration};
/// use tenorline_alm::term_structure::RandomWalkModel;
///
/// let universe = Universe::new(&tenorline_alm::samples::zero_yields()?, 0.25)?;
/// let backtest = Backtest::new(&universe, &[&RandomWalkModel], &OutlookSettings::new())?;
/// let run = backtest.run(&[&MinConcentration, &MeanVariance::new(1.0)], &Mandate::new(13.4))?;
///
/// let optimised = &run.strategies[1];
/// println!("Sharpe {:?}, p-value against the benchmark {:?}", optimised.bonds.sharpe, optimised.p_value);
/// assert_eq!(optimised.months.len(), universe.months() - 96);
/// # Ok::<(), tenorline_alm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Backtest {
    universe: Universe,
    models: Vec<(String, Vec<Outlook>)>,
    /// For each month of decision, what followed.
    realised: Vec<Realised>,
}

#[derive(Debug, Clone, PartialEq)]
struct Realised {
    t: usize,
    risk_free: f64,
    /// The bonds, then the indices.
    assets: Vec<f64>,
    swaps: Vec<f64>,
}

/// The strategies under one mandate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Those that could be followed in every month: by corporates, swaps, objective and model.
    pub strategies: Vec<Strategy>,
    /// Those that could not, such as a long duration without swaps, with the first month's error.
    pub failures: Vec<(StrategyName, Error)>,
}

impl Run {
    /// The strategy of that name.
    pub fn get(&self, name: &StrategyName) -> Option<&Strategy> {
        self.strategies.iter().find(|strategy| strategy.name == *name)
    }
}

/// A setting that [`Backtest::sweep`] varies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sweep {
    /// The target duration: the thesis's Tables 5, A1 and A2.
    Duration,
    /// The collateral limit: its Figure 4.
    CollateralLimit,
    /// The risk aversion, for mean-variance beside minimum concentration whatever objectives are given: its Figure 8.
    RiskAversion,
}

impl Sweep {
    /// The values that the thesis covers.
    pub fn thesis_values(self) -> &'static [f64] {
        match self {
            Self::Duration => &[10.0, 15.0, 20.0, 25.0, 30.0],
            Self::CollateralLimit => &[0.0, 0.01, 0.025, 0.05, 0.075, 0.1],
            Self::RiskAversion => &[0.2, 0.5, 1.0, 2.0, 5.0, 10.0],
        }
    }
}

/// One value of a sweep.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The setting's value.
    pub value: f64,
    /// The strategies under it.
    pub run: Run,
}

impl Backtest {
    /// The thesis's three objectives: minimum concentration, mean-variance and maximum Sharpe.
    pub fn thesis_objectives(risk_aversion: f64) -> Vec<Box<dyn Objective>> {
        vec![
            Box::new(MinConcentration),
            Box::new(MeanVariance::new(risk_aversion)),
            Box::new(MaxSharpe::new(0.0)),
        ]
    }

    /// Fits the `models` in parallel. Each window is fitted on its own, so the results do not
    /// depend on the number of threads or on later data.
    ///
    /// # Errors
    /// As [`Universe::outlook`], or if the history is no longer than the window.
    pub fn new(
        universe: &Universe,
        models: &[&dyn Forecaster],
        settings: &OutlookSettings,
    ) -> Result<Self> {
        Self::with_progress(universe, models, settings, |_, _| ())
    }

    /// [`Self::new`], calling `progress(done, total)` after each fit.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_progress(
        universe: &Universe,
        models: &[&dyn Forecaster],
        settings: &OutlookSettings,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Self> {
        settings.check()?;
        if universe.months() <= settings.window {
            return Err(Error::invalid(
                "the history",
                format!("{} months long", universe.months()),
                format!("longer than the window of {} months", settings.window),
            ));
        } else if models.is_empty()
            || (1..models.len())
                .any(|i| models[..i].iter().any(|other| other.name() == models[i].name()))
        {
            return Err(Error::invalid(
                "the list of models",
                "empty or with a name twice",
                "of distinct names",
            ));
        }
        let decisions: Vec<usize> = (settings.window - 1..universe.months() - 1).collect();
        let realise = |&t: &usize| {
            universe.check_complete(t + 1)?;
            let bonds = universe
                .bonds
                .maturities()
                .iter()
                .map(|&maturity| universe.bond_return(t, maturity));
            let assets = bonds
                .chain(
                    universe
                        .corporates
                        .iter()
                        .map(|index| Ok(index.total_return(universe.month(t + 1))?)),
                )
                .collect::<Result<_>>()?;
            let swaps = universe
                .strike_swaps(t)?
                .iter()
                .map(|swap| universe.swap_gain(t, swap))
                .collect::<Result<_>>()?;
            Ok(Realised { t, risk_free: universe.risk_free_return(t)?, assets, swaps })
        };
        let realised = try_map(&decisions, realise)?;
        let done = AtomicUsize::new(0);
        let fit = |model: &&dyn Forecaster| {
            let outlook = |&t: &usize| {
                let outlook = universe.outlook(universe.month(t), *model, settings);
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, models.len() * decisions.len());
                outlook
            };
            Ok((model.name(), try_map(&decisions, outlook)?))
        };
        Ok(Self { universe: universe.clone(), models: try_map(models, fit)?, realised })
    }

    /// The reasons that the models gave to distrust some of their forecasts.
    pub fn caveats(&self) -> Vec<&str> {
        self.models.iter().flat_map(|(_, outlooks)| outlooks).filter_map(Outlook::caveat).collect()
    }

    /// Runs every objective on every model, with and without each kind of instrument that the
    /// universe has and the mandate allows.
    ///
    /// # Errors
    /// If the mandate is out of range, or no strategy at all can meet it.
    pub fn run(&self, objectives: &[&dyn Objective], mandate: &Mandate) -> Result<Run> {
        let run = self.try_all(objectives, mandate)?;
        match run.failures.last() {
            Some((name, error)) if run.strategies.is_empty() => Err(error.clone().within(name)),
            _ => Ok(run),
        }
    }

    /// [`Self::run`] for each of the `values` of one setting. A value that no strategy can meet has only failures.
    ///
    /// # Errors
    /// If a value is out of range.
    pub fn sweep(
        &self,
        sweep: Sweep,
        values: &[f64],
        objectives: &[&dyn Objective],
        mandate: &Mandate,
    ) -> Result<Vec<SweepPoint>> {
        try_map(values, |&value| {
            let run = match sweep {
                Sweep::Duration => {
                    self.try_all(objectives, &Mandate { duration: value, ..mandate.clone() })
                }
                Sweep::CollateralLimit => {
                    self.try_all(objectives, &mandate.clone().collateral_limit(value))
                }
                Sweep::RiskAversion => {
                    self.try_all(&[&MinConcentration, &MeanVariance::new(value)], mandate)
                }
            };
            Ok(SweepPoint { value, run: run? })
        })
    }

    fn try_all(&self, objectives: &[&dyn Objective], mandate: &Mandate) -> Result<Run> {
        mandate.check()?;
        if objectives.is_empty()
            || (1..objectives.len())
                .any(|i| objectives[..i].iter().any(|other| other.name() == objectives[i].name()))
        {
            return Err(Error::invalid(
                "the list of objectives",
                "empty or with a name twice",
                "of distinct names",
            ));
        }
        // The benchmark is run even if it was not asked for, since the p-values need it.
        let asked_for_benchmark =
            objectives.iter().any(|objective| objective.name() == MinConcentration.name());
        let objectives: Vec<&dyn Objective> = objectives
            .iter()
            .copied()
            .chain((!asked_for_benchmark).then_some(&MinConcentration as &dyn Objective))
            .collect();
        let choices = |possible: bool| [false, true].into_iter().take(1 + usize::from(possible));
        let mut cases = Vec::new();
        for corporates in choices(mandate.corporates && !self.universe.corporates.is_empty()) {
            for swaps in choices(mandate.swaps && self.universe.swaps.is_some()) {
                for &objective in &objectives {
                    let name = |model: &String| StrategyName {
                        objective: objective.name(),
                        model: model.clone(),
                        swaps,
                        corporates,
                    };
                    cases.extend(
                        self.models
                            .iter()
                            .map(|(model, outlooks)| (name(model), objective, outlooks)),
                    );
                }
            }
        }
        let liability = try_map(&self.realised, |realised| {
            self.universe.liability_return(realised.t, mandate.duration)
        })?;
        let outcomes: Vec<_> = cases
            .into_par_iter()
            .map(|(name, objective, outlooks)| {
                self.follow(&name, objective, outlooks, mandate, &liability)
                    .map_err(|error| Box::new((name, error)))
            })
            .collect();

        let mut run = Run { strategies: Vec::new(), failures: Vec::new() };
        for outcome in outcomes {
            match outcome {
                Ok(strategy) => run.strategies.push(strategy),
                Err(failure) => run.failures.push(*failure),
            }
        }
        for i in 0..run.strategies.len() {
            let own = &run.strategies[i];
            let benchmark = run
                .get(&StrategyName { objective: MinConcentration.name(), ..own.name.clone() })
                .filter(|benchmark| benchmark.name != own.name);
            let p_values = benchmark.map(|benchmark| {
                (
                    own.p_value_against(benchmark),
                    own.test(benchmark, |month| month.total_excess_return),
                )
            });
            (run.strategies[i].p_value, run.strategies[i].total_p_value) =
                p_values.unwrap_or_default();
        }
        run.strategies.retain(|strategy| {
            asked_for_benchmark || strategy.name.objective != MinConcentration.name()
        });
        run.failures
            .retain(|(name, _)| asked_for_benchmark || name.objective != MinConcentration.name());
        Ok(run)
    }

    fn follow(
        &self,
        name: &StrategyName,
        objective: &dyn Objective,
        outlooks: &[Outlook],
        mandate: &Mandate,
        liability: &[f64],
    ) -> Result<Strategy> {
        let mandate = Mandate { swaps: name.swaps, corporates: name.corporates, ..mandate.clone() };
        let month = |((outlook, realised), liability): ((&Outlook, &Realised), &f64)| {
            let held = outlook
                .allocate(objective, &mandate)
                .map_err(|error| error.within(format!("in {}", outlook.month)))?;
            let weigh = |weights: Vec<f64>, returns: &[f64]| {
                weights.iter().zip(returns).map(|(weight, value)| weight * value).sum::<f64>()
            };
            let (bonds, swaps) = (
                weigh(held.weights.values(), &realised.assets),
                weigh(held.notionals.values(), &realised.swaps),
            );
            Ok(MonthResult {
                month: outlook.month.plus(1),
                weights: held.weights,
                notionals: held.notionals,
                duration: held.duration,
                collateral: held.collateral,
                fallback: held.fallback,
                excess_return: bonds - realised.risk_free,
                total_excess_return: bonds - realised.risk_free + swaps,
                surplus_return: bonds + swaps - liability,
            })
        };
        Strategy::new(
            name.clone(),
            outlooks.iter().zip(&self.realised).zip(liability).map(month).collect::<Result<_>>()?,
            mandate.cost,
        )
    }
}

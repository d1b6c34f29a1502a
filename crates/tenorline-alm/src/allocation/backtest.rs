use std::sync::atomic::{AtomicUsize, Ordering};

use tenorline_curves::Warning;
use tenorline_portfolio::{MaxSharpe, MeanVariance, MinConcentration, Objective};
use tenorline_term_structure::{ForecastWarning, Forecaster, RandomWalkModel};

use super::follow::{Case, Course};
use super::mandate::Target;
use super::realised::Realised;
use super::{Mandate, Matching, Outlook, OutlookSettings, Run, Strategy, StrategyName, Universe};
use crate::error::try_map;
use crate::{Error, Result};

/// Every model's outlook in every month that has a full window before it and a whole month after it.
/// Fitting them is the slow part; strategies are then quick to run. The random walk always runs
/// beside the models, as [`Run::baseline`].
///
/// ```
/// use tenorline_alm::allocation::{Backtest, Mandate, OutlookSettings, Universe};
/// use tenorline_alm::portfolio::{MeanVariance, MinConcentration};
/// use tenorline_alm::term_structure::RandomWalkModel;
///
/// let universe = Universe::new(&tenorline_alm::samples::zero_yields()?, 0.25)?;
/// let backtest = Backtest::new(&universe, &[&RandomWalkModel], &OutlookSettings::new().anchored())?;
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
    quantile: f64,
    models: Vec<Outlooks>,
    /// The random walk, unless it is one of the models. Its failure does not stop them.
    baseline: Option<Result<Outlooks>>,
    /// For each month of decision, what followed.
    realised: Vec<Realised>,
}

/// One model's outlook in each month of decision.
#[derive(Debug, Clone, PartialEq)]
struct Outlooks {
    model: String,
    months: Vec<Outlook>,
}

/// An objective, and the mandate under which it is pursued.
struct Plan<'a> {
    objective: &'a dyn Objective,
    mandate: Mandate,
}

impl Plan<'_> {
    /// What sets it apart from other plans.
    fn key(&self) -> (String, Option<Matching>) {
        (self.objective.name(), self.mandate.hedge_matching(self.objective))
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
        if universe.whole_months() <= settings.window {
            return Err(Error::invalid(
                "the history",
                format!("{} whole months long", universe.whole_months()),
                format!("longer than the window of {} months", settings.window),
            ));
        }
        let names: Vec<String> = models.iter().map(|model| model.name()).collect();
        require_distinct("the list of models", &names)?;

        let decisions: Vec<usize> = (settings.window - 1..universe.whole_months() - 1).collect();
        let realised = try_map(&decisions, |&t| Realised::new(universe, t, settings.thesis_swaps))?;
        let fit = |model: &dyn Forecaster, after_each: &(dyn Fn() + Sync)| {
            let outlook = |&t: &usize| {
                let outlook = universe.outlook(universe.month(t), model, settings);
                after_each();
                outlook
            };
            Ok(Outlooks { model: model.name(), months: try_map(&decisions, outlook)? })
        };
        let (done, total) = (AtomicUsize::new(0), models.len() * decisions.len());
        let count_one = || progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
        let models = try_map(models, |&model| fit(model, &count_one))?;
        let baseline =
            (!names.contains(&RandomWalkModel.name())).then(|| fit(&RandomWalkModel, &|| ()));
        Ok(Self {
            universe: universe.clone(),
            quantile: settings.quantile,
            models,
            baseline,
            realised,
        })
    }

    /// The reasons that the models gave to distrust some of their forecasts.
    pub fn caveats(&self) -> Vec<&str> {
        self.models.iter().flat_map(|model| &model.months).filter_map(Outlook::caveat).collect()
    }

    /// Every [`Outlook::warnings`], by model and month. If the random walk could not be fitted, so
    /// that there is no baseline, the last one says why.
    pub fn warnings(&self) -> Vec<ForecastWarning> {
        let dates = self.universe.bonds.dates();
        let mut warnings = Vec::new();
        for Outlooks { model, months } in &self.models {
            for (outlook, realised) in months.iter().zip(&self.realised) {
                for warning in outlook.warnings() {
                    warnings.push(ForecastWarning::new(model, dates[realised.t], warning.clone()));
                }
            }
        }
        if let Some(Err(error)) = &self.baseline {
            let warning = Warning::Other { message: format!("there is no baseline: {error}") };
            warnings.push(ForecastWarning::new(
                RandomWalkModel.name(),
                dates[self.realised[0].t],
                warning,
            ));
        }
        warnings
    }

    /// Runs every objective on every model, with and without each kind of instrument that the
    /// universe has and the mandate allows.
    ///
    /// # Errors
    /// If the mandate is out of range, or no strategy at all can meet it. Holdings and a given curve
    /// are of one day, and are refused too.
    pub fn run(&self, objectives: &[&dyn Objective], mandate: &Mandate) -> Result<Run> {
        require_any(self.try_all(objectives, mandate)?)
    }

    /// [`Self::run`] for `hedges` that differ in what they match as well as in their objective.
    ///
    /// The liability has the same payments ahead of it in every month, as in a steady business, and
    /// the assets start each month at the funding ratio. The objective counts the cost of trading
    /// from the last month's weights.
    ///
    /// ```
    /// use tenorline_alm::allocation::{Backtest, Mandate, Matching, OutlookSettings, Universe};
    /// use tenorline_alm::instruments::CashFlow;
    /// use tenorline_alm::liability::Liability;
    /// use tenorline_alm::portfolio::{MinConcentration, MinSurplusVariance};
    /// use tenorline_alm::term_structure::RandomWalkModel;
    ///
    /// let pensions: Vec<CashFlow> = (1..=30).map(|year| CashFlow::new(year.into(), 10.0)).collect();
    /// let universe = Universe::new(&tenorline_alm::samples::zero_yields()?, 0.25)?;
    /// let backtest = Backtest::new(&universe, &[&RandomWalkModel], &OutlookSettings::new().anchored().draws(1000))?;
    /// let run = backtest.compare(
    ///     &[(&MinConcentration, Matching::Duration), (&MinSurplusVariance, Matching::Free)],
    ///     &Mandate::for_liability(Liability::new(&pensions)?),
    /// )?;
    /// assert!(run.strategies[1].surplus.volatility < run.strategies[0].surplus.volatility);
    /// # Ok::<(), tenorline_alm::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::run`].
    pub fn compare(&self, hedges: &[(&dyn Objective, Matching)], mandate: &Mandate) -> Result<Run> {
        let plan = |&(objective, matching)| Plan {
            objective,
            mandate: mandate.clone().matching(matching),
        };
        let benchmark = mandate.clone().matching(Matching::Duration);
        require_any(self.try_plans(hedges.iter().map(plan).collect(), benchmark)?)
    }

    /// [`Self::run`] for each of the `values` of one setting. A value that no strategy can meet has only failures.
    ///
    /// # Errors
    /// If a value is out of range, or the duration of a mandate with a liability is to be varied.
    pub fn sweep(
        &self,
        sweep: Sweep,
        values: &[f64],
        objectives: &[&dyn Objective],
        mandate: &Mandate,
    ) -> Result<Vec<SweepPoint>> {
        if sweep == Sweep::Duration && matches!(mandate.target, Target::Liability(_)) {
            return Err(Error::invalid(
                "the sweep",
                "of the duration",
                "of another setting: a liability has its own",
            ));
        }
        try_map(values, |&value| {
            let run = match sweep {
                Sweep::Duration => self.try_all(
                    objectives,
                    &Mandate { target: Target::Duration(value), ..mandate.clone() },
                ),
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
        let plans =
            objectives.iter().map(|&objective| Plan { objective, mandate: mandate.clone() });
        self.try_plans(plans.collect(), mandate.clone())
    }

    /// Follows the `plans`, and minimum concentration under the `benchmark` mandate, which the
    /// p-values need. The mandates differ in nothing but their matching.
    fn try_plans(&self, mut plans: Vec<Plan>, benchmark: Mandate) -> Result<Run> {
        benchmark.check()?;
        let asked_for: Vec<_> = plans.iter().map(Plan::key).collect();
        let in_words = |(objective, matching): &(String, Option<Matching>)| {
            matching.map_or(objective.clone(), |matching| format!("{objective} ({matching})"))
        };
        require_distinct(
            "the list of objectives",
            &Vec::from_iter(asked_for.iter().map(in_words)),
        )?;
        let course = Course::new(&self.universe, &self.realised, &benchmark, self.quantile)?;
        let benchmark = Plan { objective: &MinConcentration, mandate: benchmark };
        let benchmark_key = benchmark.key();
        if !asked_for.contains(&benchmark_key) {
            plans.push(benchmark);
        }

        let models: Vec<&Outlooks> =
            self.models.iter().chain(self.baseline.iter().flatten()).collect();
        let cases = self.cases(&plans, &models);
        let outlooks: Vec<&[Outlook]> = models.iter().map(|model| &model.months[..]).collect();
        let outcomes = course.follow(&cases, &outlooks)?;
        let (mut strategies, mut failures) = (Vec::new(), Vec::new());
        for (case, outcome) in cases.into_iter().zip(outcomes) {
            match outcome {
                Ok(strategy) => strategies.push(strategy),
                Err(error) => failures.push((case.name, error)),
            }
        }
        add_p_values(&mut strategies, benchmark_key.1);

        let is_asked_for =
            |name: &StrategyName| asked_for.contains(&(name.objective.clone(), name.matching));
        strategies.retain(|strategy| is_asked_for(&strategy.name));
        let is_random_walk = |strategy: &&Strategy| strategy.name.model == RandomWalkModel.name();
        let baseline = strategies.iter().filter(is_random_walk).cloned().collect();
        let is_wanted = |name: &StrategyName| self.models.iter().any(|own| own.model == name.model);
        strategies.retain(|strategy| is_wanted(&strategy.name));
        failures.retain(|(name, _)| is_wanted(name) && is_asked_for(name));
        Ok(Run { strategies, baseline, failures })
    }

    /// Every plan on each of the `models`, with and without each optional kind of instrument.
    fn cases<'a>(&self, plans: &[Plan<'a>], models: &[&Outlooks]) -> Vec<Case<'a>> {
        let mut cases = Vec::new();
        for (corporates, swaps) in [(false, false), (false, true), (true, false), (true, true)] {
            for plan in plans {
                let (objective, matching) = plan.key();
                let has_corporates = plan.mandate.corporates
                    && !self.universe.corporates.is_empty()
                    && matching.is_none();
                let has_swaps = plan.mandate.swaps && self.universe.swaps.is_some();
                if (corporates && !has_corporates) || (swaps && !has_swaps) {
                    continue;
                }
                for (place, outlooks) in models.iter().enumerate() {
                    let (objective, model) = (objective.clone(), outlooks.model.clone());
                    cases.push(Case {
                        name: StrategyName { objective, model, swaps, corporates, matching },
                        objective: plan.objective,
                        mandate: Mandate { swaps, corporates, ..plan.mandate.clone() },
                        model: place,
                    });
                }
            }
        }
        cases
    }
}

/// The `run`, unless none of its strategies could be followed.
fn require_any(run: Run) -> Result<Run> {
    match run.failures.last() {
        Some((name, error)) if run.strategies.is_empty() => Err(error.clone().within(name)),
        _ => Ok(run),
    }
}

/// Tests each strategy against minimum concentration with this `matching` on its model, and against
/// its objective on the random walk.
fn add_p_values(strategies: &mut [Strategy], matching: Option<Matching>) {
    for i in 0..strategies.len() {
        let strategy = &strategies[i];
        let find = |name: StrategyName| strategies.iter().find(|other| other.name == name);
        let benchmark = find(StrategyName {
            objective: MinConcentration.name(),
            matching,
            ..strategy.name.clone()
        });
        let baseline =
            find(StrategyName { model: RandomWalkModel.name(), ..strategy.name.clone() });
        let p_value = benchmark.and_then(|benchmark| strategy.p_value_against(benchmark));
        let total_p_value =
            benchmark.and_then(|benchmark| strategy.total_p_value_against(benchmark));
        let baseline_p_value = baseline.and_then(|baseline| strategy.net_p_value_against(baseline));
        let strategy = &mut strategies[i];
        strategy.p_value = p_value;
        strategy.total_p_value = total_p_value;
        strategy.baseline_p_value = baseline_p_value;
    }
}

fn require_distinct(list: &str, names: &[String]) -> Result<()> {
    if names.is_empty() {
        return Err(Error::invalid(list, "empty", "at least one long"));
    }
    match (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
        Some(i) => Err(Error::invalid(
            list,
            format!("one with {} twice", names[i]),
            "of distinct names; give each variant a run of its own",
        )),
        None => Ok(()),
    }
}

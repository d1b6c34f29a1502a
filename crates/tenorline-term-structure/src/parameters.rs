use nalgebra::{Matrix3, Vector3};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};
use tenorline_curves::{KeyRates, Month, YieldHistory};

use crate::adjustment::{convexity, loadings};
use crate::algebra::{Step, covariance, from_rows, roots, to_rows};
use crate::error::{finite, positive};
use crate::sample::CONTINUOUS;
use crate::state_space::Series;
use crate::{Error, Family, Forecast, Result, StateSpace, time_step};

/// How level, slope and curvature move around their mean. Matrices are by rows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum FactorDynamics {
    /// `xₜ − μ = Φ (xₜ₋₁ − μ) + η`, from one date to the next.
    #[non_exhaustive]
    Dns {
        /// `Φ`.
        transition: [[f64; 3]; 3],
        /// `Q`, the covariance of `η`.
        shocks: [[f64; 3]; 3],
    },
    /// `dx = K (μ − x) dt + Σ dW`, with time in years.
    #[non_exhaustive]
    Afns {
        /// `K`.
        reversion: [[f64; 3]; 3],
        /// `Σ`.
        volatility: [[f64; 3]; 3],
    },
}

impl FactorDynamics {
    /// DNS dynamics with transition `Φ` and shock covariance `Q`.
    pub fn dns(transition: [[f64; 3]; 3], shocks: [[f64; 3]; 3]) -> Self {
        Self::Dns { transition, shocks }
    }

    /// AFNS dynamics with mean reversion `K` and volatility `Σ`.
    pub fn afns(reversion: [[f64; 3]; 3], volatility: [[f64; 3]; 3]) -> Self {
        Self::Afns { reversion, volatility }
    }

    /// `ΣΣ'` per year, which only AFNS has.
    pub(crate) fn diffusion(&self) -> Option<Matrix3<f64>> {
        match self {
            Self::Dns { .. } => None,
            Self::Afns { volatility, .. } => {
                Some(from_rows(volatility) * from_rows(volatility).transpose())
            }
        }
    }
}

/// Everything that defines a DNS or AFNS model. It is always stationary.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Parameters {
    lambda: f64,
    mean: [f64; 3],
    dynamics: FactorDynamics,
    step: f64,
    pub(crate) maturities: KeyRates,
    measurement_deviations: Vec<f64>,
    #[serde(skip)]
    pub(crate) system: StateSpace<3>,
}

impl Parameters {
    /// A model with decay rate `lambda` per year and factor `mean`, for dates `step` years apart,
    /// whose yields at `maturities` are measured with these standard deviations. Rates are decimals.
    ///
    /// # Errors
    /// [`Error::NotStationary`]; or if a number is out of range, or the lengths differ.
    pub fn new(
        lambda: f64,
        mean: [f64; 3],
        dynamics: FactorDynamics,
        step: f64,
        maturities: &[f64],
        measurement_deviations: &[f64],
    ) -> Result<Self> {
        let (lambda, step) =
            (positive("the decay rate", lambda)?, positive("the time step", step)?);
        finite("the factor mean", &mean)?;
        if measurement_deviations.len() != maturities.len()
            || !measurement_deviations.iter().all(|deviation| (0.0..1.0).contains(deviation))
        {
            return Err(Error::invalid(
                "the list of measurement deviations",
                format!("{measurement_deviations:?}"),
                "one decimal from 0 to 1 for each maturity",
            ));
        }
        let one_step = match &dynamics {
            FactorDynamics::Dns { transition, shocks } => {
                finite("the transition", transition.as_flattened())?;
                Step {
                    transition: from_rows(transition),
                    shocks: covariance("the shock covariance", shocks)?,
                }
            }
            FactorDynamics::Afns { reversion, volatility } => {
                finite(
                    "the factor dynamics",
                    reversion.as_flattened().iter().chain(volatility.as_flattened()),
                )?;
                Step::continuous(
                    &(from_rows(reversion) * step),
                    &(dynamics.diffusion().unwrap_or_default() * step),
                )
            }
        };
        let start_mean = Vector3::from(mean);
        let system = StateSpace {
            intercept: start_mean - one_step.transition * start_mean,
            step: one_step,
            start_mean,
            start_covariance: one_step.stationary()?,
            series: Vec::new(),
        };
        let mut model = Self {
            lambda,
            mean,
            dynamics,
            step,
            maturities: KeyRates::new(maturities)?,
            measurement_deviations: measurement_deviations.to_vec(),
            system,
        };
        for (&maturity, deviation) in maturities.iter().zip(measurement_deviations) {
            let (offset, loadings) = model.measurement(maturity)?;
            model.system.series.push(Series { offset, loadings, variance: deviation * deviation });
        }
        Ok(model)
    }

    /// DNS or AFNS.
    pub fn family(&self) -> Family {
        if self.dynamics.diffusion().is_some() { Family::Afns } else { Family::Dns }
    }

    /// The decay rate per year, `1/τ`.
    pub fn lambda(&self) -> f64 {
        self.lambda
    }

    /// The long-run level, slope and curvature.
    pub fn mean(&self) -> [f64; 3] {
        self.mean
    }

    /// How the factors move.
    pub fn dynamics(&self) -> &FactorDynamics {
        &self.dynamics
    }

    /// The years between dates.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The observed maturities, in years.
    pub fn maturities(&self) -> &[f64] {
        self.maturities.maturities()
    }

    /// The standard deviation of the measurement error at each maturity.
    pub fn measurement_deviations(&self) -> &[f64] {
        &self.measurement_deviations
    }

    /// The factors' transition from one date to the next: `Φ`, or `exp(−K Δt)`.
    pub fn transition(&self) -> [[f64; 3]; 3] {
        to_rows(&self.system.step.transition)
    }

    /// The covariance of the factors' shocks from one date to the next.
    pub fn shocks(&self) -> [[f64; 3]; 3] {
        to_rows(&self.system.step.shocks)
    }

    /// The years in which a shock to the fastest combination of the factors loses half of its size.
    pub fn shortest_half_life(&self) -> f64 {
        let decay_rates = match &self.dynamics {
            FactorDynamics::Afns { reversion, .. } => {
                roots(&from_rows(reversion)).map(|root| root.re)
            }
            FactorDynamics::Dns { transition, .. } => {
                roots(&from_rows(transition)).map(|root| -root.re.hypot(root.im).ln() / self.step)
            }
        };
        std::f64::consts::LN_2 / decay_rates.into_iter().fold(0.0, f64::max)
    }

    /// What is added to the yield at `maturity` years: `−A(τ)/τ` for AFNS, and zero for DNS.
    ///
    /// # Errors
    /// If the maturity is negative or not finite.
    pub fn yield_adjustment(&self, maturity: f64) -> Result<f64> {
        Ok(self.measurement(maturity)?.0)
    }

    /// The model in state-space form, for filtering.
    pub fn state_space(&self) -> &StateSpace<3> {
        &self.system
    }

    /// The forecast from the last date of `history`, which may be newer than the estimate.
    ///
    /// # Errors
    /// If the history lacks one of the model's maturities, or has another frequency.
    pub fn forecast(&self, history: &YieldHistory) -> Result<Forecast> {
        let history = self.align(history)?;
        let filtered = self.system.estimate_states(history.rates())?.filtered;
        Forecast::after(self.clone(), &history, &filtered)
    }

    /// A simulated history of `dates` month ends from `start`, beginning in the stationary distribution.
    ///
    /// # Errors
    /// Unless the step is a whole number of months and the dates stay within the calendar.
    pub fn simulate_history(&self, start: Month, dates: usize, seed: u64) -> Result<YieldHistory> {
        let months = (12.0 * self.step).round();
        if (12.0 * self.step - months).abs() > 1e-9
            || !(1.0..100_000.0).contains(&(months * dates as f64))
        {
            return Err(Error::invalid(
                "the simulated span",
                format!("{dates} steps of {} years", self.step),
                "from 1 to 100,000 whole months",
            ));
        }
        let forecast = Forecast::new(self.clone(), self.system.start())?;
        let path = forecast.path_maker(self.step, self.maturities())?(
            dates,
            &mut Xoshiro256PlusPlus::seed_from_u64(seed),
        );
        let row = |(rates, i): (Vec<f64>, i32)| {
            (start.plus(i * months as i32).last_day(), rates.into_iter().map(Some).collect())
        };
        Ok(YieldHistory::new(CONTINUOUS, self.maturities(), path.into_iter().zip(0..).map(row))?)
    }

    /// The part of `history` that this model describes.
    pub(crate) fn align(&self, history: &YieldHistory) -> Result<YieldHistory> {
        let step = if history.dates().len() > 1 { time_step(history.dates())? } else { self.step };
        if (step / self.step - 1.0).abs() > 1e-6 {
            return Err(Error::invalid(
                "the history's time step",
                step,
                format!("the model's, {} years", self.step),
            ));
        }
        Ok(history.convert(CONTINUOUS)?.select(self.maturities())?)
    }

    /// The offset and the loadings of the yield at any maturity.
    pub(crate) fn measurement(
        &self,
        maturity: f64,
    ) -> tenorline_curves::Result<(f64, Vector3<f64>)> {
        let x = self.lambda * maturity;
        let offset = self
            .dynamics
            .diffusion()
            .map_or(0.0, |diffusion| -maturity * maturity * diffusion.dot(&convexity(x)));
        if !(maturity >= 0.0 && (x + offset).is_finite()) {
            return Err(tenorline_curves::Error::invalid(
                "the maturity",
                maturity,
                "finite and not negative",
            ));
        }
        Ok((offset, loadings(x)))
    }

    /// The factors' move over `horizon` years; `None` if DNS is asked for part of a step.
    pub(crate) fn step_over(&self, horizon: f64) -> Option<Step<3>> {
        let steps = horizon / self.step;
        match (&self.dynamics, self.dynamics.diffusion()) {
            (FactorDynamics::Afns { reversion, .. }, Some(diffusion)) => {
                Some(Step::continuous(&(from_rows(reversion) * horizon), &(diffusion * horizon)))
            }
            _ => ((steps - steps.round()).abs() < 1e-6)
                .then(|| self.system.step.repeated(steps.round() as u64)),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    lambda: f64,
    mean: [f64; 3],
    dynamics: FactorDynamics,
    step: f64,
    maturities: Vec<f64>,
    measurement_deviations: Vec<f64>,
}

impl TryFrom<Stored> for Parameters {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(
            stored.lambda,
            stored.mean,
            stored.dynamics,
            stored.step,
            &stored.maturities,
            &stored.measurement_deviations,
        )
    }
}

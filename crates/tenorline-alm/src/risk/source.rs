//! Where the changes of the curve come from.

use tenorline_curves::{Compounding, CurveForecast, Warning, YieldCurve};

use super::history::History;
use crate::anchoring::starting_gap;
use crate::{Error, Result};

pub(super) enum Source<'a> {
    Forecast { forecast: &'a dyn CurveForecast, draws: usize, seed: u64 },
    History(History),
}

/// The day and the maturities at which changes are wanted.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub today: &'a dyn YieldCurve,
    pub horizon: f64,
    pub maturities: &'a [f64],
}

impl Request<'_> {
    fn longest(&self) -> f64 {
        self.maturities[self.maturities.len() - 1]
    }
}

impl Source<'_> {
    /// Calls `visit` with each change in the continuous zero rates.
    pub(super) fn for_each(&self, request: Request, mut visit: impl FnMut(Vec<f64>)) -> Result<()> {
        let Request { today, horizon, maturities } = request;
        match *self {
            Self::History(ref history) => {
                for change in history.reaching(request.longest()) {
                    visit(maturities.iter().map(|&time| change.at(time)).collect());
                }
                Ok(())
            }
            Self::Forecast { forecast, draws, seed } => {
                let rate = |&time: &f64| today.zero_rate(time, Compounding::Continuous);
                let rates: Vec<f64> = maturities.iter().map(rate).collect::<Result<_, _>>()?;
                let mut usable = 0;
                forecast.for_each_draw(horizon, maturities, draws, seed, &mut |yields| {
                    if yields.len() == rates.len() && yields.iter().all(|rate| rate.is_finite()) {
                        usable += 1;
                        visit(yields.iter().zip(&rates).map(|(then, now)| then - now).collect());
                    }
                })?;
                if usable == draws {
                    return Ok(());
                }
                let requirement = format!(
                    "{draws}, each with a finite yield for each of {} maturities",
                    rates.len()
                );
                Err(Error::invalid(
                    "the number of the forecast's usable draws",
                    usable,
                    requirement,
                ))
            }
        }
    }

    pub(super) fn independent_outcomes(&self, request: Request) -> usize {
        match self {
            Self::Forecast { draws, .. } => *draws,
            Self::History(history) => history.independent(request.longest()),
        }
    }

    pub(super) fn warnings(&self, request: Request) -> Vec<Warning> {
        let Request { today, horizon, maturities } = request;
        match self {
            Self::History(history) => history.warnings(request.longest()),
            Self::Forecast { forecast, .. } => {
                let mut warnings = forecast.warnings(horizon, maturities);
                warnings.extend(
                    starting_gap(*forecast, today, maturities).and_then(|gap| gap.warning()),
                );
                warnings
            }
        }
    }
}

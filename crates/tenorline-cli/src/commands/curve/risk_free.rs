//! Solvency II's risk-free curve beside its shocks, whether it was just fitted or was saved.

pub(super) mod fit;
pub(super) mod view;

use serde::Serialize;
use tenorline::alm::solvency::{Direction, ShockTable, Stress};
use tenorline::curves::{Compounding, SmithWilsonCurve, UltimateForwardCurve, YieldCurve};
use tenorline::instruments::Tenor;
use tenorline::io::CurveShape;

use super::maturities::At;
use crate::failure::{Failure, Result};
use crate::notices::note;

/// Where EIOPA's tables end.
pub(super) const SHOWN_YEARS: u16 = 150;

pub(super) struct RiskFree {
    pub parameters: Parameters,
    /// The curve without its volatility adjustment.
    basic: Box<dyn YieldCurve>,
    stress: Stress,
}

/// The keys that such a curve adds to the JSON.
#[derive(Serialize)]
pub(super) struct Parameters {
    pub method: &'static str,
    pub ufr: f64,
    pub llp: f64,
    pub va: f64,
    pub alpha: f64,
    pub basic_alpha: f64,
    pub convergence_point: Option<f64>,
    pub llfr: Option<f64>,
    pub shocks: Rules,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Rules {
    Current,
    Amended,
}

/// Zero rates at one maturity, compounded annually.
#[derive(Clone, Copy, Serialize)]
pub(super) struct AnnualRates {
    pub zero_annual: f64,
    pub basic_annual: f64,
    pub up_annual: f64,
    pub down_annual: f64,
}

impl RiskFree {
    /// `None` for a curve of another `shape`. The `table` holds the amended shocks.
    pub(super) fn of(shape: &CurveShape, table: Option<&ShockTable>) -> Result<Option<Self>> {
        match (shape, table) {
            (CurveShape::UltimateForward(curve), _) => {
                Self::ultimate_forward(curve, table).map(Some)
            }
            (_, Some(_)) => Err(Failure::usage(
                "--shock-table needs a curve that was made with --method ultimate-forward; save \
                 such a one, or leave the flag out",
            )),
            (CurveShape::SmithWilson(curve), None) => Ok(Some(Self::smith_wilson(curve))),
            _ => Ok(None),
        }
    }

    fn smith_wilson(curve: &SmithWilsonCurve) -> Self {
        let basic = curve.basic();
        let parameters = Parameters {
            method: "smith-wilson",
            ufr: curve.ultimate_forward_rate(),
            llp: curve.last_liquid_point(),
            va: curve.volatility_adjustment(),
            alpha: curve.alpha(),
            basic_alpha: basic.alpha(),
            convergence_point: curve.convergence_point(),
            llfr: None,
            shocks: Rules::Current,
        };
        let stress = Stress::current(basic.clone(), curve.clone());
        Self { parameters, basic: Box::new(basic), stress }
    }

    fn ultimate_forward(curve: &UltimateForwardCurve, table: Option<&ShockTable>) -> Result<Self> {
        let basic = curve.basic();
        let (shocks, stress) = match table {
            Some(table) => (Rules::Amended, Stress::amended(curve, table)?),
            None => {
                note(
                    "the shocks shown are those in force until January 2027; for the amended ones, \
                     give their sizes with --shock-table FILE",
                );
                (Rules::Current, Stress::current(basic.clone(), curve.clone()))
            }
        };
        let parameters = Parameters {
            method: "ultimate-forward",
            ufr: curve.ultimate_forward_rate(),
            llp: curve.first_smoothing_point(),
            va: curve.volatility_adjustment(),
            alpha: curve.alpha(),
            basic_alpha: basic.alpha(),
            convergence_point: None,
            llfr: Some(curve.last_liquid_forward()),
            shocks,
        };
        Ok(Self { parameters, basic: Box::new(basic), stress })
    }

    pub(super) fn rates(&self, years: f64) -> Result<AnnualRates> {
        let annual = |curve: &dyn YieldCurve| curve.zero_rate(years, Compounding::Annual);
        Ok(AnnualRates {
            zero_annual: annual(self.stress.today())?,
            basic_annual: annual(&*self.basic)?,
            up_annual: annual(self.stress.shocked(Direction::Up))?,
            down_annual: annual(self.stress.shocked(Direction::Down))?,
        })
    }

    /// The maturities that are shown unless others are asked for.
    pub(super) fn grid(&self) -> Vec<At> {
        let years = [1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120, SHOWN_YEARS];
        let mut grid = years.map(|years| At::Tenor(Tenor::years(years))).to_vec();
        let llp = self.parameters.llp;
        if let Err(place) = years.binary_search_by(|&years| f64::from(years).total_cmp(&llp)) {
            grid.insert(place, At::of_years(llp));
        }
        grid
    }
}

//! From curves to their tables of rates.

use serde::Serialize;
use tenorline::curves::{Compounding, YieldCurve};
use tenorline::instruments::Tenor;

use super::curves::{Curve, Curves, Node, Par};
use super::market::with_remedy;
use super::maturities::{At, usual_below};
use super::reach::{Overruns, SwapEnds, is_beyond};
use super::risk_free::AnnualRates;
use crate::failure::Result;

pub(super) struct RateTable<'a> {
    pub curve: Curve<'a>,
    pub nodes: Vec<Node<'a>>,
    pub rows: Vec<RateRow>,
}

#[derive(Serialize)]
pub(super) struct RateRow {
    #[serde(skip)]
    pub at: At,
    pub maturity: f64,
    pub discount: f64,
    pub zero: f64,
    pub forward: f64,
    pub par: Option<f64>,
    /// Those of a risk-free curve.
    #[serde(flatten)]
    pub annual: Option<AnnualRates>,
}

/// Each curve's rates at the `wanted` maturities, or without any on its own grid.
pub(super) fn tables<'a>(curves: &'a Curves, wanted: &[At]) -> Result<Vec<RateTable<'a>>> {
    let (mut tables, mut overruns) = (Vec::new(), Overruns::default());
    for curve in curves.each() {
        for &at in wanted {
            for short in outlasted(curve, at)? {
                overruns.add(short, format!("--at {at}"))?;
            }
        }
        let maturities = if wanted.is_empty() { grid(curve)? } else { wanted.to_vec() };
        let rows = maturities.into_iter().map(|at| row(curve, at)).collect::<Result<_>>()?;
        tables.push(RateTable { curve, nodes: curve.nodes()?, rows });
    }
    overruns.warn();
    Ok(tables)
}

pub(super) fn row(curve: Curve, at: At) -> Result<RateRow> {
    let maturity = at.years(curve.all)?;
    let par = match (&curve.detail.par, at) {
        (Par::Swap { market, index }, At::Tenor(tenor)) => {
            let rate = curve.all.markets[*market].par_rate(index, tenor);
            Some(rate.map_err(|error| with_remedy(&error, &format!("the {tenor} par rate")))?)
        }
        (Par::Swap { .. }, _) => None,
        (Par::Bond(frequency), _) => Some(curve.shape.par_rate(maturity, *frequency)?),
    };
    Ok(RateRow {
        at,
        maturity,
        discount: curve.shape.checked_discount(maturity)?,
        zero: curve.shape.zero_rate(maturity, Compounding::Continuous)?,
        forward: curve.shape.instantaneous_forward(maturity)?,
        par,
        annual: curve.risk_free().map(|risk_free| risk_free.rates(maturity)).transpose()?,
    })
}

/// The usual tenors that a `curve` covers, and the longest that it does.
pub(super) fn grid(curve: Curve) -> Result<Vec<At>> {
    if let Some(risk_free) = curve.risk_free() {
        return Ok(risk_free.grid());
    }
    let longest = longest(curve)?;
    let mut grid = usual_below(longest.years(curve.all)?);
    grid.push(longest);
    Ok(grid)
}

/// The last node or, for an index, the most months whose swap ends by then.
fn longest(curve: Curve) -> Result<At> {
    if let Par::Bond(_) = curve.detail.par {
        let at = At::of_years(curve.reach());
        let is_on_a_day = curve.detail.quotes.is_empty() && matches!(at, At::Years(_));
        let day = curve.all.day_at(curve.reach());
        return Ok(if is_on_a_day && curve.all.time_of(day) == curve.reach() {
            At::Day(day)
        } else {
            at
        });
    }
    for months in (1..=(12.0 * curve.reach()) as u16).rev() {
        let at = At::Tenor(Tenor::months(months));
        if !outlasted(curve, at)?.iter().any(|short| short.shape == curve.shape) {
            return Ok(at);
        }
    }
    Ok(At::Day(curve.all.day_at(curve.reach())))
}

/// The curves whose nodes end too early for the row of a `curve` at a maturity.
fn outlasted<'a>(curve: Curve<'a>, at: At) -> Result<Vec<Curve<'a>>> {
    let mut short = Vec::new();
    if let (Par::Swap { index, .. }, At::Tenor(tenor)) = (&curve.detail.par, at) {
        let swap = index.receive_fixed(1.0, 0.0, curve.all.date(), tenor)?;
        short = SwapEnds::of(&swap).outlasted(curve);
    }
    if is_beyond(curve, at.years(curve.all)?) {
        short.push(curve);
    }
    Ok(short)
}

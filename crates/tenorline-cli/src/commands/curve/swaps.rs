//! The values of a file's swaps, their risk to the quotes, and its hedge.

use std::path::Path;

use serde::Serialize;
use tenorline::curves::Date;
use tenorline::instruments::{Error, MarketCurves, MarketQuote, RateIndex, Swap};
use tenorline::io::SwapRow;

use super::curves::{Curve, Curves, Par};
use super::market::with_remedy;
use super::reach::{Overruns, SwapEnds};
use crate::failure::{Failure, Result};
use crate::input::{Input, noting, source};
use crate::notices::{note, warn};
use crate::view::format::{count, percent};

/// A fixed rate that is further from its par rate may be mistyped.
const FAR_FROM_PAR: f64 = 0.1;

pub(super) struct Book {
    pub swaps: Vec<ValuedSwap>,
    /// One for each currency that has running swaps.
    pub positions: Vec<Position>,
}

#[derive(Serialize)]
pub(super) struct ValuedSwap {
    pub id: String,
    pub index: String,
    pub currency: String,
    /// The first and the last day of its fixed leg.
    pub start: Date,
    pub maturity: Date,
    pub npv: f64,
    /// `None` once it has matured.
    pub par_rate: Option<f64>,
    pub accrued: f64,
    pub dv01: f64,
    #[serde(skip)]
    pub notional: f64,
}

/// All the swaps in one currency.
pub(super) struct Position {
    pub currency: String,
    pub npv: f64,
    pub dv01: f64,
    /// One for each quote, by curve and then by maturity.
    pub exposures: Vec<Exposure>,
}

pub(super) struct Exposure {
    pub quote: MarketQuote,
    /// The date of its node.
    pub node: Date,
    pub dv01: f64,
    /// The notional on which to receive the quoted rate; negative to pay it.
    pub hedge: Option<f64>,
}

/// The side of a hedge with this `notional`.
pub(super) fn side(notional: f64) -> &'static str {
    if notional > 0.0 { "receive" } else { "pay" }
}

pub(super) fn value(path: &Path, input: &Input, curves: &Curves) -> Result<Book> {
    let quoted = curves.markets.iter().flat_map(MarketCurves::curves);
    let known: Vec<RateIndex> = quoted.map(|curve| curve.index.clone()).collect();
    let rows = noting(input.reader().swaps(&source(path), curves.date(), &known))?;

    let (mut swaps, mut overruns) = (Vec::new(), Overruns::default());
    let mut running: Vec<Vec<&Swap>> = vec![Vec::new(); curves.markets.len()];
    for row in &rows {
        let ends = SwapEnds::of(&row.swap);
        if ends.last_payment <= curves.date() {
            swaps.push(worthless(row));
            continue;
        }
        let user = format!("{}, line {}: the swap {:?}", path.display(), row.line, row.id);
        let (curve, market) = curve_of(&row.index, curves).ok_or_else(|| {
            Failure::new(format!("{user} is on {}, which has no quotes; add them", row.index))
        })?;
        for short in ends.outlasted(curve) {
            overruns.add(short, format!("the swap {:?}", row.id))?;
        }
        swaps.push(
            valued(row, &curves.markets[market]).map_err(|error| with_remedy(&error, &user))?,
        );
        running[market].push(&row.swap);
    }
    overruns.warn();
    note_matured(&swaps);
    warn_of_far_rate(&rows, &swaps);

    let held = curves.markets.iter().zip(&running).filter(|(_, swaps)| !swaps.is_empty());
    let positions = held.map(|(market, swaps)| position(market, swaps)).collect::<Result<_>>()?;
    Ok(Book { swaps, positions })
}

/// The curve of an `index`, and the place of its market.
fn curve_of<'a>(index: &RateIndex, curves: &'a Curves) -> Option<(Curve<'a>, usize)> {
    curves.each().find_map(|curve| match &curve.detail.par {
        Par::Swap { market, index: own } if own.name() == index.name() => Some((curve, *market)),
        _ => None,
    })
}

fn worthless(row: &SwapRow) -> ValuedSwap {
    let dates = row.swap.fixed_leg().schedule().accrual_dates();
    ValuedSwap {
        id: row.id.clone(),
        start: dates[0],
        maturity: dates[dates.len() - 1],
        index: row.index.name().into(),
        currency: row.index.currency().into(),
        npv: 0.0,
        par_rate: None,
        accrued: 0.0,
        dv01: 0.0,
        notional: row.swap.notional(),
    }
}

fn valued(row: &SwapRow, curves: &MarketCurves) -> Result<ValuedSwap, Error> {
    let (swap, market) = (&row.swap, curves.market());
    let risk = curves.risk(swap)?;
    Ok(ValuedSwap {
        npv: risk.npv,
        par_rate: Some(swap.value(&market)?.par_rate),
        accrued: swap.fixed_leg().accrued_interest(&market)?
            + swap.floating_leg().accrued_interest(&market)?,
        dv01: risk.total(),
        ..worthless(row)
    })
}

/// Warns of the first swap whose fixed rate may be mistyped.
fn warn_of_far_rate(rows: &[SwapRow], swaps: &[ValuedSwap]) {
    for (row, swap) in rows.iter().zip(swaps) {
        let rate = row.swap.fixed_rate();
        if let Some(par) = swap.par_rate.filter(|par| (rate - par).abs() > FAR_FROM_PAR) {
            let [rate, par] = [rate, par].map(|rate| percent(rate, 2));
            return warn(format!(
                "the swap {:?} on line {} has a fixed rate of {rate}%, and a par rate of {par}%; check it",
                row.id, row.line
            ));
        }
    }
}

fn note_matured(swaps: &[ValuedSwap]) {
    let matured: Vec<_> = swaps.iter().filter(|swap| swap.par_rate.is_none()).collect();
    match matured[..] {
        [] => {}
        [only] => note(format!("the swap {:?} has matured, and is worth 0", only.id)),
        [first, ..] => note(format!(
            "{} have matured and are worth 0, first {:?}",
            count(matured.len(), "swap"),
            first.id
        )),
    }
}

fn position(market: &MarketCurves, swaps: &[&Swap]) -> Result<Position> {
    let risk = market.risk(swaps)?;
    let hedges = market.hedge(&risk)?;
    let exposure = |(&place, &node): (&usize, &Date)| Exposure {
        node,
        quote: market.quotes()[place].clone(),
        dv01: risk.dv01s[place],
        hedge: hedges.iter().find(|hedge| hedge.quote == place).map(|hedge| hedge.notional),
    };
    let nodes = market.curves().iter().flat_map(|curve| curve.quotes.iter().zip(&curve.dates));
    Ok(Position {
        currency: market.curves()[0].index.currency().into(),
        npv: risk.npv,
        dv01: risk.total(),
        exposures: nodes.map(exposure).collect(),
    })
}

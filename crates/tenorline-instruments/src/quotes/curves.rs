use std::fmt;
use std::sync::{Arc, OnceLock};

use tenorline_curves::solver::Factored;
use tenorline_curves::{Date, DatedCurve, Extrapolation, Interpolation};

use super::equations::{AtPar, factors};
use super::pillars::Pillars;
use super::quote::MarketQuote;
use crate::node_risk::Nodes;
use crate::{CurveSet, Error, Market, RateIndex, Result, TradeTerm};

/// What all the curves of a bootstrap share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub date: Date,
    pub interpolation: Interpolation,
    pub extrapolation: Extrapolation,
}

/// The curves from a [`Bootstrap`](crate::Bootstrap), with the quotes that they rest on.
///
/// To keep them, store the [`DatedCurve`]s or the quotes.
#[derive(Clone)]
pub struct MarketCurves {
    shape: Shape,
    pub(super) quotes: Arc<[MarketQuote]>,
    /// For each curve, the discount curve first.
    pub(super) pillars: Arc<[Pillars]>,
    pub(super) curves: Vec<IndexCurve>,
    pub(super) set: CurveSet,
    /// Made when risk is first asked for.
    pub(super) jacobian: OnceLock<Result<Jacobian>>,
}

/// The slopes of the quoted swaps' values in all nodes, transposed and ready to be solved.
#[derive(Clone)]
pub(super) struct Jacobian {
    pub nodes: Nodes,
    pub transposed: Factored,
}

/// The curve of one index among [`MarketCurves`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct IndexCurve {
    /// The index, with the conventions that most of its quoted swaps have.
    pub index: RateIndex,
    /// The curve.
    pub curve: DatedCurve,
    /// The dates of its nodes, in order.
    pub dates: Vec<Date>,
    /// For each node, the place of its quote among [`MarketCurves::quotes`].
    pub quotes: Vec<usize>,
    /// The nodes' continuous zero rates.
    rates: Vec<f64>,
    /// For each node, the value of receiving a rate of 1 in its quote's swap.
    pub(super) annuities: Vec<f64>,
}

impl MarketCurves {
    /// Solves one curve after the other, each from that of a `nearby` set if there is one.
    pub(super) fn solve(
        shape: Shape,
        quotes: Arc<[MarketQuote]>,
        pillars: Arc<[Pillars]>,
        nearby: Option<&[IndexCurve]>,
    ) -> Result<Self> {
        let mut curves: Vec<IndexCurve> = Vec::with_capacity(pillars.len());
        for (place, own) in pillars.iter().enumerate() {
            let discounts = curves.first().map(|first| factors(first.curve.curve(), &own.days));
            let equations = AtPar::new(own, &quotes, shape.interpolation, discounts.as_deref());
            let solved = equations.solve(nearby.map(|nearby| &nearby[place].rates[..]))?;
            curves.push(IndexCurve {
                index: own.index.clone(),
                curve: DatedCurve::new(
                    shape.date,
                    solved.curve.with_extrapolation(shape.extrapolation),
                ),
                dates: own.dates.clone(),
                quotes: own.list.iter().map(|pillar| pillar.quote).collect(),
                rates: solved.rates,
                annuities: solved.annuities,
            });
        }
        let mut set = CurveSet::new(curves[0].curve.clone()).projecting(&curves[0].index, 0)?;
        for other in &curves[1..] {
            set = set.with_projection(&other.index, other.curve.clone())?;
        }
        Ok(Self { shape, quotes, pillars, curves, set, jacobian: OnceLock::new() })
    }

    /// The curves for the same instruments at other `rates`, one for each quote. No date is worked
    /// out again, so this is the quick way through ticks or scenarios of the quotes.
    ///
    /// # Errors
    /// If their number is not that of the quotes; or as [`Bootstrap::fit`](crate::Bootstrap::fit).
    pub fn with_rates(&self, rates: &[f64]) -> Result<Self> {
        if rates.len() != self.quotes.len() {
            let requirement = format!("{}, one for each quote", self.quotes.len());
            return Err(Error::invalid("the number of rates", rates.len(), requirement));
        }
        let moved = |(quote, &rate): (&MarketQuote, &f64)| quote.clone().with_rate(rate);
        let quotes = self.quotes.iter().zip(rates).map(moved).collect::<Result<_>>()?;
        Self::solve(self.shape, quotes, self.pillars.clone(), Some(&self.curves))
    }

    /// The day of the quotes.
    pub fn date(&self) -> Date {
        self.shape.date
    }

    /// The quotes, in the order in which they were given.
    pub fn quotes(&self) -> &[MarketQuote] {
        &self.quotes
    }

    /// The market to value instruments in.
    pub fn market(&self) -> Market<'_> {
        self.set.market()
    }

    /// The curves as a set, which can be [shifted](CurveSet::shifted) or added to.
    pub fn set(&self) -> &CurveSet {
        &self.set
    }

    /// The discount curve, then the other indices' in the order of their first quotes.
    pub fn curves(&self) -> &[IndexCurve] {
        &self.curves
    }

    /// The curve that discounts.
    pub fn discount_curve(&self) -> &DatedCurve {
        &self.curves[0].curve
    }

    /// The curve that projects `index`.
    ///
    /// # Errors
    /// [`Error::MissingCurve`].
    pub fn curve(&self, index: &RateIndex) -> Result<&DatedCurve> {
        let found = self.curves.iter().find(|own| own.index.is(index));
        let missing =
            || Error::MissingCurve { index: index.name().into(), available: self.set.names() };
        Ok(&found.ok_or_else(missing)?.curve)
    }

    /// The fixed rate at which the standard swap on `index`, traded today, is worth nothing.
    ///
    /// # Errors
    /// If the index has no curve, a curve is too short, or a fixing is missing.
    pub fn par_rate(&self, index: &RateIndex, term: impl Into<TradeTerm>) -> Result<f64> {
        Ok(index.receive_fixed(1.0, 0.0, self.date(), term)?.value(&self.market())?.par_rate)
    }
}

impl fmt::Debug for MarketCurves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MarketCurves").field("curves", &self.curves).finish_non_exhaustive()
    }
}

//! Risk to the quotes.
//!
//! With nodes `x`, let `S(x)` be the values of the quoted swaps. The notionals `y` that solve
//! `(∂S/∂x)ᵀ y = ∂V/∂x` make a portfolio of them with the risk of `V`. A quoted swap at par moves
//! with its own quote alone, by its annuity, so one solve gives both the risk and the hedge.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;
use tenorline_curves::solver::{Factored, Matrix, NodeSlopes};
use tenorline_curves::{DatedCurve, YieldCurve};

use super::curves::{Jacobian, MarketCurves};
use super::quote::MarketQuote;
use crate::error::finite;
use crate::leg::{Curves, Role};
use crate::node_risk::{NodeRisk, Nodes};
use crate::valuation::valued_as;
use crate::{DatedInstrument, Error, Result, Swap};

const BASIS_POINT: f64 = 1e-4;

/// A risk below this share of the largest is rounding, and needs no hedge.
const NEGLIGIBLE: f64 = 1e-9;

/// A value and its sensitivity to each quote, in the unit of the amounts.
#[derive(Clone, PartialEq, Serialize)]
pub struct QuoteRisk {
    /// The value.
    pub npv: f64,
    /// What is lost, to first order, if one quote rises by a basis point and the curves follow. They
    /// are in the order of [`Self::quotes`].
    pub dv01s: Vec<f64>,
    #[serde(skip)]
    quotes: Arc<[MarketQuote]>,
}

impl fmt::Debug for QuoteRisk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by_quote = self.quotes.iter().map(MarketQuote::to_string).zip(&self.dv01s);
        f.debug_struct("QuoteRisk")
            .field("npv", &self.npv)
            .field("dv01s", &by_quote.collect::<Vec<_>>())
            .finish()
    }
}

impl QuoteRisk {
    /// The quotes that the risk is to, as they were given to the bootstrap.
    pub fn quotes(&self) -> &[MarketQuote] {
        &self.quotes
    }

    /// What is lost, to first order, if all quotes rise by a basis point.
    pub fn total(&self) -> f64 {
        self.dv01s.iter().sum()
    }
}

/// A trade at a quoted rate that takes away the risk to that quote.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hedge {
    /// The place of the quote among [`MarketCurves::quotes`].
    pub quote: usize,
    /// The notional on which to receive the quoted rate; negative to pay it.
    pub notional: f64,
    /// The trade.
    pub swap: Swap,
}

valued_as!(Hedge, |hedge| &hedge.swap);

impl MarketCurves {
    /// The value of an `instrument`, or of a list of them, and its risk to every quote. It costs
    /// about two valuations, and no bootstrap. An instrument of your own is valued twice for each quote.
    ///
    /// Where the forward rates are flat, monotone convex has a kink, and a bump up and a bump down
    /// give different risks. Where they are nearly flat, its slopes hold for far less than a basis point.
    ///
    /// # Errors
    /// As [`DatedInstrument::npv`].
    pub fn risk(&self, instrument: &(impl DatedInstrument + ?Sized)) -> Result<QuoteRisk> {
        let jacobian = self.jacobian.get_or_init(|| self.new_jacobian());
        let Jacobian { nodes, transposed } = jacobian.as_ref().map_err(Clone::clone)?;
        let mut risk = NodeRisk::new(nodes);
        let npv = finite("the value", instrument.add_risk(1.0, &mut risk)?)?;
        finite("the risk", risk.by_node.iter().sum())?;
        let notionals = transposed.solve(&risk.by_node).ok_or_else(|| {
            let requirement = "set by a quote; remove one of the quotes that end within days";
            Error::invalid("a node of the curves", "free to move", requirement)
        })?;

        let mut dv01s = vec![0.0; self.quotes.len()];
        for ((quote, annuity), notional) in self.annuities().zip(notionals) {
            dv01s[quote] = notional * annuity * BASIS_POINT;
        }
        Ok(QuoteRisk { npv, dv01s, quotes: self.quotes.clone() })
    }

    /// The quoted instruments that cancel a `risk`, by curve and then by maturity. They cost nothing,
    /// and their list is an instrument. A quote with no risk beyond rounding has none.
    ///
    /// # Errors
    /// Unless the risk is to the same instruments as these curves rest on, in the same order.
    pub fn hedge(&self, risk: &QuoteRisk) -> Result<Vec<Hedge>> {
        if risk.dv01s.len() != self.quotes.len() {
            let requirement = format!("{}, as for these curves", self.quotes.len());
            return Err(Error::invalid("the number of risks", risk.dv01s.len(), requirement));
        }
        if let Some((own, other)) =
            self.quotes.iter().zip(risk.quotes()).find(|(own, other)| !own.is_like(other))
        {
            let requirement = format!("to the {own}; take the risk from these curves");
            return Err(Error::invalid("a risk", format!("to the {other}"), requirement));
        }
        let largest = risk.dv01s.iter().fold(0.0, |largest, dv01| dv01.abs().max(largest));
        let mut hedges = Vec::new();
        for (quote, annuity) in self.annuities() {
            let dv01 = finite("a risk", risk.dv01s[quote])?;
            if dv01.abs() > NEGLIGIBLE * largest {
                let notional = -dv01 / (annuity * BASIS_POINT);
                let swap = self.quotes[quote].instrument(notional, self.date())?;
                hedges.push(Hedge { quote, notional, swap });
            }
        }
        Ok(hedges)
    }

    /// For each node, the place of its quote and the annuity of its swap.
    fn annuities(&self) -> impl Iterator<Item = (usize, f64)> {
        self.curves
            .iter()
            .flat_map(|own| own.quotes.iter().copied().zip(own.annuities.iter().copied()))
    }

    fn new_jacobian(&self) -> Result<Jacobian> {
        let slopes = self.curves.iter().map(|own| NodeSlopes::new(own.curve.curve().clone()));
        let nodes = Nodes::new(self.set.clone(), slopes);
        let mut matrix = Matrix::zeros(nodes.count());
        let mut number = 0;
        for (place, pillars) in self.pillars.iter().enumerate() {
            let curves =
                Pair { discount: self.discount_curve(), projection: &self.curves[place].curve };
            for pillar in &pillars.list {
                let row = matrix.row(number);
                pillar.value(self.quotes[pillar.quote].rate(), &curves, |exposure| {
                    let place = if exposure.role == Role::Discount { 0 } else { place };
                    nodes.add(place, exposure.time, exposure.size, row);
                })?;
                number += 1;
            }
        }
        Ok(Jacobian { nodes, transposed: Factored::new(matrix.transposed()) })
    }
}

struct Pair<'a> {
    discount: &'a DatedCurve,
    projection: &'a DatedCurve,
}

impl Curves for Pair<'_> {
    fn discount(&self, time: f64) -> Result<f64> {
        Ok(self.discount.discount(time)?)
    }

    fn projection(&self, time: f64) -> Result<f64> {
        Ok(self.projection.discount(time)?)
    }
}

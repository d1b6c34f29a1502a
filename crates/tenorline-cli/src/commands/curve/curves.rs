//! The curves that the command shows, whatever they were made from.

use std::time::Duration;

use tenorline::curves::{
    Convention, Date, Frequency, InterpolatedCurve, Quote, YieldCurve, maturity_label,
};
use tenorline::instruments::{MarketCurves, RateIndex};
use tenorline::io::{CurveShape, SavedCurve, SavedCurves};

use super::risk_free::RiskFree;
use crate::failure::Result;
use crate::input::Origin;

pub(super) struct Curves {
    pub saved: SavedCurves,
    /// One for each of the saved curves.
    pub details: Vec<Detail>,
    /// One for each currency, if the curves are from market quotes.
    pub markets: Vec<MarketCurves>,
    /// What they were made from, in a sentence.
    pub basis: String,
    /// What the rates were taken to be, if they are plain ones.
    pub origin: Option<Origin>,
}

/// What is known of a curve beside its shape.
pub(super) struct Detail {
    /// The quote behind each node; none for a curve that was saved.
    pub quotes: Vec<NodeQuote>,
    pub par: Par,
    /// Its parameters and shocks, if it is one of Solvency II.
    pub risk_free: Option<RiskFree>,
}

impl Detail {
    pub(super) fn new(quotes: Vec<NodeQuote>, par: Par) -> Self {
        Self { quotes, par, risk_free: None }
    }

    /// For a curve from plain rates. Its par rates have their coupon frequency, or else are annual.
    pub(super) fn of_rates(quotes: &[Quote]) -> Self {
        let node = |quote: &Quote| {
            let years = quote.maturity();
            NodeQuote { label: maturity_label(years), rate: quote.rate(), years: Some(years) }
        };
        let frequency = match quotes.last().and_then(Quote::convention) {
            Some(Convention::Par(frequency)) => frequency,
            _ => Frequency::Annual,
        };
        Self::new(quotes.iter().map(node).collect(), Par::Bond(frequency))
    }
}

pub(super) struct NodeQuote {
    pub label: String,
    pub rate: f64,
    /// The maturity of a plain rate.
    pub years: Option<f64>,
}

/// What a curve's par rates are.
pub(super) enum Par {
    /// Those of the standard swap on the `index`, in the `market` at this place.
    Swap { market: usize, index: RateIndex },
    /// Those of a bond on the curve itself.
    Bond(Frequency),
}

/// One of the [`Curves`].
#[derive(Clone, Copy)]
pub(super) struct Curve<'a> {
    pub all: &'a Curves,
    pub shape: &'a SavedCurve,
    pub detail: &'a Detail,
}

pub(super) struct Node<'a> {
    pub date: Date,
    pub discount: f64,
    pub quote: Option<&'a NodeQuote>,
}

impl Curves {
    pub(super) fn date(&self) -> Date {
        self.saved.date()
    }

    pub(super) fn each(&self) -> impl Iterator<Item = Curve<'_>> {
        let pairs = self.saved.curves().iter().zip(&self.details);
        pairs.map(|(shape, detail)| Curve { all: self, shape, detail })
    }

    /// The first curve, for the interpolation and the extrapolation that all share.
    pub(super) fn shape(&self) -> Option<&InterpolatedCurve> {
        match &self.saved.curves()[0].curve {
            CurveShape::Interpolated(curve) => Some(curve),
            _ => None,
        }
    }

    /// The day that is nearest to a time on the curves.
    pub(super) fn day_at(&self, years: f64) -> Date {
        self.date().saturating_add(Duration::from_secs(86_400 * (365.0 * years).round() as u64))
    }

    /// The time of a `day` on the curves, by Act/365F.
    pub(super) fn time_of(&self, day: Date) -> f64 {
        (day.duration_since(self.date()).as_hours() / 24) as f64 / 365.0
    }
}

impl<'a> Curve<'a> {
    /// As in "the ESTR curve".
    pub(super) fn name(self) -> String {
        self.shape.index.as_ref().map_or("the curve".into(), |index| format!("the {index} curve"))
    }

    /// The curve that discounts in its currency, which may be itself.
    pub(super) fn discounting(self) -> Self {
        let discounts =
            |own: &Self| own.shape.discounts && own.shape.currency == self.shape.currency;
        self.all.each().find(discounts).unwrap_or(self)
    }

    /// The time of its last node.
    pub(super) fn reach(self) -> f64 {
        self.shape.node_times().last().copied().unwrap_or(0.0)
    }

    pub(super) fn risk_free(self) -> Option<&'a RiskFree> {
        self.detail.risk_free.as_ref()
    }

    /// One for each quote, although a Smith-Wilson curve rests on the coupon dates between them too.
    pub(super) fn nodes(self) -> Result<Vec<Node<'a>>> {
        let quoted: Vec<f64> = self.detail.quotes.iter().filter_map(|own| own.years).collect();
        let times = if quoted.is_empty() { self.shape.node_times() } else { &quoted };
        let mut nodes = Vec::new();
        for (place, &time) in times.iter().enumerate() {
            let (date, discount) = (self.all.day_at(time), self.shape.discount(time)?);
            nodes.push(Node { date, discount, quote: self.detail.quotes.get(place) });
        }
        Ok(nodes)
    }
}

use tenorline_curves::{Date, Extrapolation, Interpolation};

use super::curves::{MarketCurves, Shape};
use super::pillars::Pillars;
use super::quote::MarketQuote;
use crate::curve_set::same_currency;
use crate::{Error, RateIndex, Result};

/// The most quotes in one bootstrap. Its work grows with their cube.
const MAX_QUOTES: usize = 500;

/// Makes the curves on which one currency's quotes are all at par.
///
/// Each index gets a curve, with a node at each of its quotes' last payments. The discount curve is
/// solved first, and the other indices' swaps are discounted on it.
///
/// ```
/// use tenorline_instruments::curves::date;
/// use tenorline_instruments::{Bootstrap, DatedInstrument, MarketQuote, RateIndex, Tenor};
///
/// let (today, sofr) = (date(2025, 9, 16), RateIndex::sofr());
/// let quotes = [
///     MarketQuote::swap(&sofr, Tenor::months(3), 0.0402)?,
///     MarketQuote::swap(&sofr, Tenor::years(2), 0.0328)?,
///     MarketQuote::swap(&sofr, Tenor::years(5), 0.0322)?,
///     MarketQuote::swap(&sofr, Tenor::years(10), 0.0351)?,
/// ];
/// let curves = Bootstrap::new(today).fit(&quotes)?;
///
/// let quoted = sofr.receive_fixed(1e8, 0.0351, today, Tenor::years(10))?;
/// assert!(quoted.npv(&curves.market())?.abs() < 1e-4);
///
/// // Seven years are exposed to the quotes for five and ten, and are hedged with them.
/// let swap = sofr.receive_fixed(1e8, 0.035, today, Tenor::years(7))?;
/// let risk = curves.risk(&swap)?;
/// assert!(risk.dv01s[2] > 20_000.0 && risk.dv01s[3] > 30_000.0);
/// let hedge = curves.hedge(&risk)?;
/// assert!((curves.risk(&hedge)?.total() + risk.total()).abs() < 1e-6);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Bootstrap {
    shape: Shape,
    discount: Option<RateIndex>,
    fixings: Vec<RateIndex>,
}

impl Bootstrap {
    /// For quotes of this `date`, with log-linear discount factors and no extrapolation.
    pub fn new(date: Date) -> Self {
        let (interpolation, extrapolation) =
            (Interpolation::LogLinearDiscount, Extrapolation::Refuse);
        Self {
            shape: Shape { date, interpolation, extrapolation },
            discount: None,
            fixings: Vec::new(),
        }
    }

    /// Sets how the curves run between their nodes.
    pub fn interpolation(self, interpolation: Interpolation) -> Self {
        Self { shape: Shape { interpolation, ..self.shape }, ..self }
    }

    /// Continues the curves beyond their last nodes. Swaps that outlast the discount curve need this.
    pub fn extrapolation(self, extrapolation: Extrapolation) -> Self {
        Self { shape: Shape { extrapolation, ..self.shape }, ..self }
    }

    /// Discounts on the curve of this `index`. The default is SOFR, €STR, SONIA or SARON if it is
    /// quoted, or else the only overnight index, or else the only index.
    pub fn discount_on(self, index: &RateIndex) -> Self {
        Self { discount: Some(index.clone()), ..self }
    }

    /// Lets every leg that is valued on the curves use the fixings of this `index`, beside its own.
    /// The same holds for the fixings of the quotes' indices. The index must be one that is quoted.
    pub fn fixings(mut self, index: &RateIndex) -> Self {
        self.fixings.push(index.clone());
        self
    }

    /// The curves that return all the `quotes` to 1e-12. They may be in any order.
    ///
    /// # Errors
    /// [`Error::DuplicateQuote`]; [`Error::Quote`] for one that cannot be matched; or if there are
    /// none or more than 500, they are in several currencies, or it is open which index discounts.
    pub fn fit(&self, quotes: &[MarketQuote]) -> Result<MarketCurves> {
        if !(1..=MAX_QUOTES).contains(&quotes.len()) {
            let requirement = format!("from 1 to {MAX_QUOTES}");
            return Err(Error::invalid("the number of quotes", quotes.len(), requirement));
        }
        let mut indices = self.indices(quotes)?;
        let discount = self.discount_place(&indices)?;
        indices[..=discount].rotate_right(1);

        let dated = |index| Pillars::new(index, quotes, self.shape.date);
        let pillars: Vec<Pillars> = indices.iter().map(dated).collect::<Result<_>>()?;
        self.check_reach(&pillars, quotes)?;
        MarketCurves::solve(self.shape, quotes.into(), pillars.into(), None)
    }

    /// Each index that is quoted, with all the fixings that were given for it.
    fn indices(&self, quotes: &[MarketQuote]) -> Result<Vec<RateIndex>> {
        let mut indices: Vec<RateIndex> = Vec::new();
        for index in quotes.iter().map(MarketQuote::index) {
            same_currency(quotes[0].index(), index)?;
            match indices.iter_mut().find(|known| known.is(index)) {
                Some(known) => known.take_in(index)?,
                None => indices.push(index.clone()),
            }
        }
        for index in &self.fixings {
            let place = place_of(index, &indices, "the index of the fixings")?;
            indices[place].take_in(index)?;
        }
        Ok(indices)
    }

    fn discount_place(&self, indices: &[RateIndex]) -> Result<usize> {
        if let Some(index) = &self.discount {
            return place_of(index, indices, "the index to discount on");
        }
        let only = |test: fn(&RateIndex) -> bool| {
            let mut places = (0..indices.len()).filter(|&place| test(&indices[place]));
            places.next().filter(|_| places.next().is_none())
        };
        let found = only(RateIndex::is_collateral_rate)
            .or_else(|| only(RateIndex::is_overnight))
            .or_else(|| only(|_| true));
        found.ok_or_else(|| Error::DiscountIndex { candidates: names(indices) })
    }

    /// Requires that the discount curve, which comes first, reaches every payment.
    fn check_reach(&self, pillars: &[Pillars], quotes: &[MarketQuote]) -> Result<()> {
        let (discount, Some(end)) = (&pillars[0].index, pillars[0].dates.last()) else {
            return Ok(());
        };
        let mut all = pillars.iter().flat_map(|own| own.list.iter().zip(&own.dates));
        match all.find(|(_, date)| *date > end) {
            Some((pillar, date)) if self.shape.extrapolation == Extrapolation::Refuse => {
                Err(quotes[pillar.quote].failure(format!(
                    "it runs to {date}, and the discount curve only to {end}; add a longer quote on \
                     {discount}, or choose an extrapolation"
                )))
            }
            _ => Ok(()),
        }
    }
}

fn place_of(index: &RateIndex, indices: &[RateIndex], role: &str) -> Result<usize> {
    indices.iter().position(|quoted| quoted.is(index)).ok_or_else(|| {
        Error::invalid(role, index, format!("one that is quoted ({})", names(indices)))
    })
}

fn names(indices: &[RateIndex]) -> String {
    indices.iter().map(RateIndex::name).collect::<Vec<_>>().join(", ")
}

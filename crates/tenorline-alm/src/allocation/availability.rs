//! The months and bonds that can be used, where rates come and go.

mod known;

use std::ops::Range;

use tenorline_curves::{Compounding, Convention, Month, YieldHistory, maturity_label};
use tenorline_instruments::BondIndex;

use self::known::Known;
use super::{OutlookSettings, SwapRates};
use crate::{Error, Result};

/// The fewest monthly changes of a yield that a model can be fitted to.
const FEWEST_CHANGES: usize = 2;
/// The fewest bonds that a model of three factors can be fitted to.
const FEWEST_BONDS: usize = 4;
/// The most series whose gaps are described.
const LISTED: usize = 6;

/// What is known in each month, and so which part of a history makes a [`Universe`](super::Universe).
///
/// A month of trading needs the yield of every bond, the risk-free rate and every swap rate. The
/// earlier months of a window can do without some yields, but no month and no index may be missing.
///
/// ```
/// use tenorline_alm::allocation::{Availability, OutlookSettings, Universe};
///
/// let history = tenorline_alm::samples::zero_yields()?;
/// let usable = Availability::new(&history, 0.25)?.longest(&OutlookSettings::new())?;
/// assert!(usable.left_out.is_empty());
/// let universe = Universe::new(&usable.history, 0.25)?;
/// # Ok::<(), tenorline_alm::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Availability {
    /// Continuous zero yields at month ends.
    yields: YieldHistory,
    /// The months from the first to the last, including any that are missing.
    months: usize,
    /// Whether any bond has a yield.
    curves: Known,
    bonds: Vec<Bond>,
    /// The risk-free rate and the swap rates, which only a month of decision needs.
    rates: Vec<Known>,
    indices: Vec<Known>,
    /// If bonds may be left out, the duration that the others must still reach.
    target: Option<f64>,
}

#[derive(Debug, Clone)]
struct Bond {
    maturity: f64,
    /// The least that its modified duration has been.
    duration: f64,
    known: Known,
}

/// The part of a history that [`Availability`] found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Usable {
    /// Its month ends, as continuous zero yields.
    pub history: YieldHistory,
    /// The maturities of the bonds that it does without, in years.
    pub left_out: Vec<f64>,
    /// What the whole history lacks, in words; empty if nothing.
    pub gaps: String,
}

/// Some months, counted from the first, and the bonds that can be held in them.
struct Choice<'a> {
    months: Range<usize>,
    bonds: Vec<&'a Bond>,
}

impl Availability {
    /// For the same `history` and `risk_free` maturity as [`Universe::new`](super::Universe::new).
    ///
    /// # Errors
    /// If that maturity is absent, or a month's rates give no curve.
    pub fn new(history: &YieldHistory, risk_free: f64) -> Result<Self> {
        let yields = history.month_ends().convert(Convention::Zero(Compounding::Continuous))?;
        let risk_free = yields
            .select(&[risk_free])
            .map_err(|error| Error::from(error).within("the risk-free rate"))?
            .maturities()[0];
        let count_of = |date| Month::of(date).since(Month::of(yields.first_date())) as usize;
        let months = count_of(yields.last_date()) + 1;
        let mut rows = vec![None; months];
        for (&date, rates) in yields.dates().iter().zip(yields.rates()) {
            rows[count_of(date)] = Some(rates);
        }

        let (mut bonds, mut rates) = (Vec::new(), Vec::new());
        for (column, &maturity) in yields.maturities().iter().enumerate() {
            let rate = |t: usize| rows[t].and_then(|rates| rates[column]);
            let name = format!("{} yield", maturity_label(maturity));
            let known = Known::new(name, months, |t| rate(t).is_some());
            if maturity == risk_free {
                rates.push(known);
            } else {
                let highest = (0..months).filter_map(rate).fold(0.0, f64::max);
                bonds.push(Bond { maturity, duration: maturity / (1.0 + highest), known });
            }
        }
        let has_curve = |t| bonds.iter().any(|bond| bond.known.behind(t) > 0);
        let curves = Known::new("yields at all".into(), months, has_curve);
        Ok(Self { yields, months, curves, bonds, rates, indices: Vec::new(), target: None })
    }

    /// Also needs these swap rates.
    pub fn swaps(mut self, swaps: &SwapRates) -> Self {
        for (swap, &tenor) in swaps.tenors().iter().enumerate() {
            let name = format!("{} swap rate", maturity_label(tenor));
            let known = Known::new(name, self.months, |t| swaps.is_quoted(swap, self.month(t)));
            self.rates.push(known);
        }
        self
    }

    /// Also needs these indices.
    pub fn corporates(mut self, indices: &[BondIndex]) -> Self {
        for index in indices {
            let name = format!("return of the index {}", index.name());
            let is_known = |t| index.total_return(self.month(t)).is_ok();
            self.indices.push(Known::new(name, self.months, is_known));
        }
        self
    }

    /// Lets bonds with gaps be left out, so long as four remain, and they reach as far towards
    /// the target `duration` (years) as all do.
    pub fn leave_out_bonds(self, duration: f64) -> Self {
        Self { target: Some(duration), ..self }
    }

    /// For a backtest: everything if that can be used, and otherwise the span and bonds with the
    /// most monthly returns to trade on. In its first window each bond has half its changes.
    ///
    /// # Errors
    /// If the gaps leave no month to trade in.
    pub fn longest(&self, settings: &OutlookSettings) -> Result<Usable> {
        let window = settings.window;
        let whole = self.months - usize::from(self.ends_early());
        let everything = Choice { months: 0..whole, bonds: self.bonds.iter().collect() };
        // What no cut can mend is for the universe and the backtest to refuse.
        let is_hopeless = settings.check().is_err() || whole <= window || self.bonds.is_empty();
        if is_hopeless || self.can_trade(&everything, window) {
            return self.cut(Choice { months: 0..self.months, ..everything });
        }

        let fewest_changes = FEWEST_CHANGES.max(window / 2);
        let choices =
            (0..whole - window).flat_map(|start| self.spans(start..whole, window, fewest_changes));
        let returns = |choice: &Choice| (choice.months.len() - window) * choice.bonds.len();
        let mut best = choices.max_by_key(returns).ok_or_else(|| self.too_few(window + 1))?;
        // The backtest itself sets a last part of a month aside.
        if best.months.end == whole && best.bonds[0].known.behind(self.months - 1) > 0 {
            best.months.end = self.months;
        }
        self.cut(best)
    }

    /// For one portfolio: the span that ends in the latest month in which one can be chosen. It
    /// may be shorter than the window of the `settings`, but has at least the `fewest` months.
    ///
    /// # Errors
    /// If the gaps leave no such month.
    pub fn latest(&self, settings: &OutlookSettings, fewest: usize) -> Result<Usable> {
        let is_short = self.months < fewest.max(FEWEST_CHANGES + 1);
        // What no cut can mend is for the universe and its outlook to refuse.
        if is_short || settings.check().is_err() || self.bonds.is_empty() {
            return self.cut(Choice { months: 0..self.months, bonds: self.bonds.iter().collect() });
        }
        let choice = (0..self.months).rev().find_map(|t| self.ending_in(t, settings, fewest));
        self.cut(choice.ok_or_else(|| self.too_few(fewest))?)
    }

    fn month(&self, t: usize) -> Month {
        Month::of(self.yields.first_date()).plus(t as i32)
    }

    fn ends_early(&self) -> bool {
        self.yields.whole_months().last_date() < self.yields.last_date()
    }

    /// The months up to `t` that a window can cover. An index needs no return in the first.
    fn depth(&self, t: usize) -> usize {
        let indices = self.indices.iter().map(|index| index.behind(t) + 1);
        indices.fold(self.curves.behind(t), usize::min)
    }

    /// The bonds that are priced in the last month of `window`, and have enough changes in it.
    fn ready(&self, window: &Range<usize>, fewest_changes: usize) -> Vec<&Bond> {
        let is_ready = |bond: &&Bond| {
            bond.known.behind(window.end - 1) > 0 && bond.known.changes_in(window) >= fewest_changes
        };
        self.bonds.iter().filter(is_ready).collect()
    }

    /// Whether these `bonds`, shortest first, can stand for all.
    fn suffice(&self, bonds: &[&Bond]) -> bool {
        let ([shortest, ..], [.., longest]) = (bonds, bonds) else { return false };
        let Some(target) = self.target else { return bonds.len() == self.bonds.len() };
        bonds.len() >= FEWEST_BONDS.min(self.bonds.len())
            && shortest.maturity <= target.max(self.bonds[0].maturity)
            && longest.duration >= target.min(self.bonds[self.bonds.len() - 1].duration)
    }

    fn can_trade(&self, all: &Choice, window: usize) -> bool {
        let spans = self.spans(all.months.clone(), window, FEWEST_CHANGES);
        spans.iter().any(|span| span.months == all.months && span.bonds.len() == all.bonds.len())
    }

    /// The backtests that start with these `months`: one that ends with each bond's yields.
    fn spans(&self, months: Range<usize>, window: usize, fewest_changes: usize) -> Vec<Choice<'_>> {
        let first_window = months.start..months.start + window;
        let decision = first_window.end - 1;
        if self.depth(decision) < window {
            return Vec::new();
        }
        // The last month only ends a holding, so it needs no rates to decide on.
        let rates = self.rates.iter().map(|rate| rate.ahead(decision) + 1);
        let indices = self.indices.iter().map(|index| index.ahead(decision));
        let most = rates.chain(indices).fold(months.end - decision, usize::min);

        let ready = self.ready(&first_window, fewest_changes);
        let mut lengths: Vec<usize> =
            ready.iter().map(|bond| bond.known.ahead(decision).min(most)).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let mut spans = Vec::new();
        for length in lengths.into_iter().filter(|&length| length > 1) {
            let mut bonds = ready.clone();
            bonds.retain(|bond| bond.known.ahead(decision) >= length);
            if self.suffice(&bonds) {
                spans.push(Choice { months: months.start..decision + length, bonds });
            }
        }
        spans
    }

    /// What a portfolio of month `t` rests on, if one can be chosen.
    fn ending_in(&self, t: usize, settings: &OutlookSettings, fewest: usize) -> Option<Choice<'_>> {
        let depth = self.depth(t);
        let has_rates = self.rates.iter().chain(&self.indices).all(|series| series.behind(t) > 0);
        if !has_rates || depth < fewest.max(1) {
            return None;
        }
        // Months before a full window do no harm, even if they lack an index.
        let (fitted, kept) = if settings.expanding || depth < settings.window {
            (depth, depth)
        } else {
            (settings.window, self.curves.behind(t))
        };
        let bonds = self.ready(&(t + 1 - fitted..t + 1), FEWEST_CHANGES);
        self.suffice(&bonds).then_some(Choice { months: t + 1 - kept..t + 1, bonds })
    }

    fn cut(&self, Choice { months, bonds }: Choice) -> Result<Usable> {
        let mut left_out: Vec<f64> = self.bonds.iter().map(|bond| bond.maturity).collect();
        left_out.retain(|&maturity| bonds.iter().all(|bond| bond.maturity != maturity));
        let mut kept = self.yields.maturities().to_vec();
        kept.retain(|maturity| !left_out.contains(maturity));
        let months = self.month(months.start)..self.month(months.end);
        let history = self.yields.between(months)?.select(&kept)?;
        Ok(Usable { history, left_out, gaps: self.gaps() })
    }

    fn gaps(&self) -> String {
        let first = self.month(0);
        let mut gaps = Vec::from_iter(self.curves.gaps(first));
        let bonds = self.bonds.iter().map(|bond| &bond.known);
        for series in bonds.chain(&self.rates).chain(&self.indices) {
            if !series.has_same_months(&self.curves) {
                gaps.extend(series.gaps(first));
            }
        }
        if gaps.len() > LISTED {
            gaps.splice(LISTED.., ["further gaps".into()]);
        }
        gaps.join(", ")
    }

    fn too_few(&self, months: usize) -> Error {
        let requirement = format!("usable for {months} successive months");
        Error::invalid("the history", format!("one with {}", self.gaps()), requirement)
    }
}

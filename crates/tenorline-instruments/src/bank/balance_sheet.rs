use tenorline_curves::Date;

use super::{Holding, Position};

/// What one bank reported on one date. All amounts are in one unit, such as dollars.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BalanceSheet {
    /// What identifies the bank from quarter to quarter.
    pub id: String,
    /// Its name; may be empty.
    pub name: String,
    /// The reporting date.
    pub date: Date,
    /// Its positions by maturity.
    pub holdings: Vec<Holding>,
    /// Total assets, including those outside any bucket.
    pub assets: f64,
    /// Total liabilities, including those outside any bucket, if they were reported.
    pub liabilities: Option<f64>,
    /// Tier 1 capital, if it was reported.
    pub tier1: Option<f64>,
    /// The notional of interest-rate derivatives that are not held for trading.
    pub derivatives: f64,
    /// Whether they were reported in full. If not, `derivatives` is only what was, which may be 0.
    pub derivatives_known: bool,
    /// The securities' fair value less their amortised cost, if both were reported.
    pub unrealised_gain: Option<f64>,
}

impl BalanceSheet {
    /// A balance sheet whose total assets are the assets among its `holdings`, without derivatives.
    /// Set the fields for more.
    pub fn new(
        id: impl Into<String>,
        date: Date,
        tier1: Option<f64>,
        mut holdings: Vec<Holding>,
    ) -> Self {
        Holding::consolidate(&mut holdings);
        holdings.shrink_to_fit();
        let assets = holdings
            .iter()
            .filter(|holding| holding.position().is_asset())
            .map(Holding::amount)
            .sum();
        Self {
            id: id.into(),
            name: String::new(),
            date,
            holdings,
            assets,
            liabilities: None,
            tier1,
            derivatives: 0.0,
            derivatives_known: true,
            unrealised_gain: None,
        }
    }

    /// The book value of a position over all its buckets.
    pub fn total(&self, position: Position) -> f64 {
        self.holdings
            .iter()
            .filter(|holding| holding.position() == position)
            .fold(0.0, |sum, holding| sum + holding.amount())
    }

    /// Whether the positions of a side add up to more than its positive total, by over a tenth.
    /// Allowances for losses explain a few percent; more points to a wrong total or unit.
    pub fn exceeds_totals(&self) -> bool {
        let exceeds = |is_asset: bool, total: f64| {
            let side = self.holdings.iter().filter(|held| held.position().is_asset() == is_asset);
            total > 0.0 && side.map(Holding::amount).sum::<f64>() > 1.1 * total
        };
        exceeds(true, self.assets) || self.liabilities.is_some_and(|total| exceeds(false, total))
    }

    /// Adds another bank's amounts to this one's. A figure that either lacks is unknown for the sum.
    pub fn absorb(&mut self, other: &Self) {
        self.holdings.extend_from_slice(&other.holdings);
        Holding::consolidate(&mut self.holdings);
        self.assets += other.assets;
        self.liabilities = self.liabilities.zip(other.liabilities).map(|(a, b)| a + b);
        self.derivatives += other.derivatives;
        self.derivatives_known &= other.derivatives_known;
        self.tier1 = self.tier1.zip(other.tier1).map(|(a, b)| a + b);
        self.unrealised_gain = self.unrealised_gain.zip(other.unrealised_gain).map(|(a, b)| a + b);
    }

    /// The mean maturity in years of the positions that `include` picks, by bucket midpoints and
    /// with overnight deposits at 0. `None` if they hold nothing.
    pub fn mean_maturity(&self, include: impl Fn(Position) -> bool) -> Option<f64> {
        let (mut amount, mut moment) = (0.0, 0.0);
        for holding in self.holdings.iter().filter(|holding| include(holding.position())) {
            amount += holding.amount();
            if holding.position() != Position::OvernightDeposits {
                moment += holding.amount() * holding.bucket().midpoint();
            }
        }
        (amount > 0.0).then(|| moment / amount)
    }

    /// The assets' mean maturity less the liabilities', in years. `None` if either side is empty.
    pub fn maturity_gap(&self) -> Option<f64> {
        Some(
            self.mean_maturity(Position::is_asset)?
                - self.mean_maturity(|position| !position.is_asset())?,
        )
    }
}

/// One bank ending as part of another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merger {
    /// The id of the bank that ends.
    pub acquired: String,
    /// The id of the bank that goes on.
    pub acquirer: String,
    /// The day it took effect.
    pub date: Date,
}

impl Merger {
    /// `acquired` becomes part of `acquirer` on `date`.
    pub fn new(acquired: impl Into<String>, acquirer: impl Into<String>, date: Date) -> Self {
        Self { acquired: acquired.into(), acquirer: acquirer.into(), date }
    }
}

/// A spell during which a bank belongs to a holding company.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ownership {
    /// The bank's id.
    pub bank: String,
    /// The id of its top holder.
    pub holder: String,
    /// The reporting dates that the spell covers.
    pub dates: std::ops::RangeInclusive<Date>,
}

impl Ownership {
    /// `bank` belongs to `holder` on these `dates`.
    pub fn new(
        bank: impl Into<String>,
        holder: impl Into<String>,
        dates: std::ops::RangeInclusive<Date>,
    ) -> Self {
        Self { bank: bank.into(), holder: holder.into(), dates }
    }
}

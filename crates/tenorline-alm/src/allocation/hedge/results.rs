//! What a hedge tells.

use serde::Serialize;
use tenorline_curves::Warning;

use crate::allocation::Matching;
use crate::solvency::Charge;

/// What an allocation does to the surplus: the assets' value less the liability's. Amounts are in
/// the unit of the liability's payments.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hedge {
    /// The standard deviation of the month's change in the surplus after the trades, as a share of
    /// what is [`invested`](Self::invested). It is not annualised.
    pub surplus_volatility: f64,
    /// What is owed.
    pub liability: LiabilityValue,
    /// The value of the bonds and the cash, of which weights and notionals are shares.
    pub invested: f64,
    /// That with the holdings that are kept, less the liability, before any costs.
    pub surplus: f64,
    /// The maturities of the key rates, in years.
    pub key_rates: Vec<f64>,
    /// With today's holdings, or with cash if none were given.
    pub before: Standing,
    /// After the trades.
    pub after: Standing,
    /// What to buy and sell.
    pub trades: Vec<Trade>,
    /// What that costs. It is not taken out of what is invested.
    pub trading_cost: f64,
    /// What was to be matched.
    pub matching: Matching,
    /// Whether it was, to a millionth of a year of duration; `None` if nothing was to be.
    pub is_matched: Option<bool>,
    /// Reasons to distrust the hedge, beside those of the outlook.
    pub warnings: Vec<Warning>,
}

/// A liability's value and its sensitivity to the market's rates.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LiabilityValue {
    /// On its own curve.
    pub value: f64,
    /// Its modified duration in years: the mean, by value, of each payment's time over one plus its rate.
    pub duration: f64,
    /// By how much its value falls if one continuous key rate rises by a basis point.
    pub key_rate_dv01s: Vec<f64>,
}

/// The risk of the surplus with one set of assets. Changes are over a month.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// The mean change in the surplus.
    pub expected_change: f64,
    /// Its standard deviation.
    pub volatility: f64,
    /// The loss at the outlook's quantile, as a positive amount.
    pub value_at_risk: f64,
    /// The mean loss beyond it.
    pub expected_shortfall: f64,
    /// The standard formula's charge.
    pub charge: Charge,
    /// The assets' modified duration, swaps included, times their value, over the liability's value.
    /// It equals the liability's duration if that is matched.
    pub duration: f64,
    /// By how much the assets' value falls if one continuous key rate rises by a basis point.
    pub key_rate_dv01s: Vec<f64>,
}

/// One purchase or sale.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trade {
    /// Its name among the allocation's weights, or one such as `swap 10Y`.
    pub instrument: String,
    /// What it is.
    pub kind: TradeKind,
    /// The value held before, with accrued interest; for a swap, the notional.
    pub before: f64,
    /// That after the trade.
    pub after: f64,
    /// The face value or notional to buy; negative to sell.
    pub face: f64,
}

/// What a [`Trade`] is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TradeKind {
    /// A zero-coupon bond of the universe, or one of your own.
    Bond,
    /// The cash among the holdings.
    Cash,
    /// A new receive-fixed swap.
    Swap,
}

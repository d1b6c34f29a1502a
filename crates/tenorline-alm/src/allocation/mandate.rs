//! What a portfolio must meet.

use std::fmt;

use serde::Serialize;
use tenorline_curves::KeyRates;
use tenorline_instruments::contract::Contract;
use tenorline_portfolio::Objective;

use crate::error::check_basis_points;
use crate::liability::Liability;
use crate::{Error, Result};

/// The highest cost of trading that can be meant, as a decimal.
const MAX_COST: f64 = 0.1;

/// What a portfolio must meet. It is always fully invested and long only.
///
/// A mandate is a *hedge* if it has a liability, holdings, a funding ratio or a [`Matching`], or if its objective is
/// on the surplus. Every instrument is then taken as its payments, so corporate indices take no
/// part, and the allocation comes with a [`Hedge`](super::Hedge).
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Mandate {
    pub(super) target: Target,
    pub(super) collateral_limit: f64,
    pub(super) swaps: bool,
    pub(super) corporates: bool,
    pub(super) price_swaps: bool,
    pub(super) cost: f64,
    pub(super) caps: Vec<(String, f64)>,
    pub(super) matching: Option<Matching>,
    /// Whether the match must be exact, if that was said.
    pub(super) exactness: Option<bool>,
    pub(super) key_rates: Option<KeyRates>,
    pub(super) funding_ratio: Option<f64>,
    pub(super) holdings: Option<Vec<Contract>>,
    pub(super) buys_zeros: bool,
}

/// What the portfolio stands against.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Target {
    /// A zero-coupon bond of this modified duration.
    Duration(f64),
    Liability(Box<Liability>),
}

/// Which of a liability's sensitivities the assets must have. They are matched in money, so
/// assets that exceed the liability need less duration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Matching {
    /// None: the objective alone decides.
    Free,
    /// Its modified duration.
    Duration,
    /// Its sensitivity to each key rate. Where that is out of reach, their sum comes first. Then
    /// come the sums from each key rate on, by least squares, so that a gap is filled from its neighbours.
    KeyRates,
}

impl fmt::Display for Matching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Free => "free",
            Self::Duration => "duration",
            Self::KeyRates => "key-rates",
        })
    }
}

impl Mandate {
    /// Matches a modified `duration` in years, with collateral of at most 5% of the bonds' value,
    /// using everything in the universe. To a hedge, the liability is then the zero-coupon bond of that duration.
    pub fn new(duration: f64) -> Self {
        Self {
            target: Target::Duration(duration),
            collateral_limit: 0.05,
            swaps: true,
            corporates: true,
            price_swaps: false,
            cost: 0.0,
            caps: Vec::new(),
            matching: None,
            exactness: None,
            key_rates: None,
            funding_ratio: None,
            holdings: None,
            buys_zeros: false,
        }
    }

    /// Hedges a `liability` [as nearly as possible](Self::as_near_as_possible), with assets of the
    /// same value that start as cash and are all invested. The collateral limit is as in [`Self::new`].
    pub fn for_liability(liability: Liability) -> Self {
        Self { target: Target::Liability(Box::new(liability)), ..Self::new(0.0) }
    }

    /// Sets the most collateral, as a share of the bonds' value.
    pub fn collateral_limit(self, share: f64) -> Self {
        Self { collateral_limit: share, ..self }
    }

    /// Uses no swaps.
    pub fn without_swaps(self) -> Self {
        Self { swaps: false, ..self }
    }

    /// Uses no corporate indices.
    pub fn without_corporates(self) -> Self {
        Self { corporates: false, ..self }
    }

    /// Counts the swaps' expected gains and their risk in the objective, which the thesis does not.
    /// Objectives on the surplus always do.
    pub fn price_swaps(self) -> Self {
        Self { price_swaps: true, ..self }
    }

    /// Charges this decimal, at most 0.1, for each unit of weight or notional that changes. In a
    /// hedge the [objective counts it](tenorline_portfolio::Problem::trading_costs), and cash trades
    /// for free. Otherwise only a backtest's net return does.
    pub fn transaction_cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Holds at most `weight`, a decimal, of one asset, named as in [`Allocation::weights`](super::Allocation::weights),
    /// or of a swap, named as `swap 10Y`.
    pub fn cap(mut self, asset: impl Into<String>, weight: f64) -> Self {
        self.caps.push((asset.into(), weight));
        self
    }

    /// Sets what is matched. By default that is nothing under an objective on the surplus, and the
    /// duration under any other.
    pub fn matching(self, matching: Matching) -> Self {
        Self { matching: Some(matching), ..self }
    }

    /// Fails if the match is out of reach. The error says what can be reached.
    pub fn exactly(self) -> Self {
        Self { exactness: Some(true), ..self }
    }

    /// Comes as near to the match as the instruments and the limits allow.
    pub fn as_near_as_possible(self) -> Self {
        Self { exactness: Some(false), ..self }
    }

    /// Sets the key rates that a hedge shows and matches. By default they are 2, 5, 10, 20, 30 and
    /// 50 years, as far as any payment needs them.
    pub fn key_rates(self, keys: KeyRates) -> Self {
        Self { key_rates: Some(keys), ..self }
    }

    /// Sets the assets' value over the liability's, such as 1.1, if there are no holdings to tell.
    pub fn funding_ratio(self, ratio: f64) -> Self {
        Self { funding_ratio: Some(ratio), ..self }
    }

    /// Starts from your own `contracts`, all in one currency and valued on the universe's curve.
    ///
    /// Bonds on the asset side, and cash, can be traded. A bond with a balance of 0 may be bought.
    /// These bonds take the place of the universe's zero-coupon bonds, unless there are none or you
    /// ask [for both](Self::with_zero_coupon_bonds). All else is kept as it is and counts towards the
    /// hedge; swaps among it use up collateral. Floors, caps and customers' options are refused.
    pub fn holdings(self, contracts: impl IntoIterator<Item = Contract>) -> Self {
        Self { holdings: Some(contracts.into_iter().collect()), ..self }
    }

    /// Lets the universe's zero-coupon bonds be bought beside the bonds of the [holdings](Self::holdings).
    pub fn with_zero_coupon_bonds(self) -> Self {
        Self { buys_zeros: true, ..self }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.exactness.unwrap_or(matches!(self.target, Target::Duration(_)))
    }

    /// What is matched under `objective` if that makes a hedge, and otherwise `None`.
    pub(super) fn hedge_matching(&self, objective: &dyn Objective) -> Option<Matching> {
        let has_balance_sheet = matches!(self.target, Target::Liability(_))
            || self.holdings.is_some()
            || self.funding_ratio.is_some();
        let usual = if objective.sees_liability() {
            Some(Matching::Free)
        } else {
            has_balance_sheet.then_some(Matching::Duration)
        };
        self.matching.or(usual)
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Target::Duration(duration) = self.target
            && !(duration > 0.0 && duration <= 500.0)
        {
            return Err(Error::invalid(
                "the target duration",
                duration,
                "above 0 and at most 500 years",
            ));
        }
        if !(0.0..=1.0).contains(&self.collateral_limit) {
            let requirement = "a decimal from 0 to 1, such as 0.05";
            return Err(Error::invalid("the collateral limit", self.collateral_limit, requirement));
        }
        if let Some(ratio) = self.funding_ratio {
            if !(0.05..=10.0).contains(&ratio) {
                let requirement = "from 5% to 1000% (as a decimal, such as 1.1)";
                let percent = format!("{}%", (1e8 * ratio).round() / 1e6);
                return Err(Error::invalid("the funding ratio", percent, requirement));
            }
            if self.holdings.is_some() {
                let requirement = "left out with holdings, whose value sets it";
                return Err(Error::invalid("the funding ratio", ratio, requirement));
            }
        }
        check_basis_points("the transaction cost", self.cost, 0.0..=MAX_COST)
    }
}

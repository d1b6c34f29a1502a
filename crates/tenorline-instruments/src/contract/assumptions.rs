use serde::{Deserialize, Serialize};

use crate::Tenor;

/// What a bank expects of a contract beyond its terms. Rates and shares are decimals.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Assumptions {
    /// Whose sight deposit it is, which sets the supervisors' caps on its core.
    pub category: Option<DepositCategory>,
    /// The share of a sight deposit that is unlikely to be withdrawn.
    pub stable: Option<f64>,
    /// The share of a change in market rates that reaches a sight deposit's rate.
    pub pass_through: Option<f64>,
    /// The months over which a sight deposit's core runs off evenly.
    pub runoff: Option<Tenor>,
    /// The share of a loan or a bond that is repaid early each year (the CPR).
    pub prepayment: Option<f64>,
    /// The share of a term deposit that is withdrawn at once.
    pub redemption: Option<f64>,
    /// For how long the rate is fixed on the business that replaces it.
    pub new_term: Option<Tenor>,
    /// That business's margin over the market's rate.
    pub new_margin: Option<f64>,
}

/// The supervisors' kinds of sight deposit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DepositCategory {
    /// A retail account that is used for payments, or that pays no interest.
    RetailTransactional,
    /// Any other retail account.
    Retail,
    /// The account of a company or a public body.
    Wholesale,
    /// The account of a financial customer. Basel counts it as wholesale, and the EU gives it no core.
    Financial,
}

use std::fmt;

use serde::{Deserialize, Serialize};

/// A kind of asset or liability, which decides how its amounts are paid and booked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Position {
    /// Bonds at fair value, all taken as new each quarter: zero-coupon under a year, else with
    /// semi-annual par coupons.
    Securities,
    /// Pass-through mortgage-backed securities: level monthly payments, at fair value.
    Mbs,
    /// Other mortgage-backed securities, such as CMOs. They pay like [`Self::Mbs`], but are
    /// reported in buckets of their own.
    StructuredMbs,
    /// Mortgage loans: level monthly payments, at face. They can be refinanced and prepaid.
    Mortgages,
    /// Other loans and leases: level monthly payments, at face.
    Loans,
    /// Deposits that pay principal and interest at maturity, at face.
    TimeDeposits,
    /// Borrowed money: semi-annual par coupons and the face at maturity, at face.
    Borrowing,
    /// Transaction and savings deposits, repaid after one quarter whatever their bucket.
    OvernightDeposits,
}

/// How a claim pays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Repayment {
    Level,
    /// Semi-annual coupons if the term is at least this many months.
    Coupons {
        from_months: usize,
    },
    AtMaturity,
}

impl Position {
    /// Every position, assets first.
    pub const ALL: &'static [Self] = &[
        Self::Securities,
        Self::Mbs,
        Self::StructuredMbs,
        Self::Mortgages,
        Self::Loans,
        Self::TimeDeposits,
        Self::Borrowing,
        Self::OvernightDeposits,
    ];

    /// Whether the bank receives its payments.
    pub fn is_asset(self) -> bool {
        !matches!(self, Self::TimeDeposits | Self::Borrowing | Self::OvernightDeposits)
    }

    /// Whether it is a private claim, valued on the swap curve and not the government's.
    pub fn is_private(self) -> bool {
        self.repayment() == Repayment::Level
    }

    pub(super) fn is_mortgage(self) -> bool {
        matches!(self, Self::Mbs | Self::StructuredMbs | Self::Mortgages)
    }

    pub(super) fn is_at_fair_value(self) -> bool {
        matches!(self, Self::Securities | Self::Mbs | Self::StructuredMbs)
    }

    pub(super) fn is_recursive(self) -> bool {
        !matches!(self, Self::Securities | Self::OvernightDeposits)
    }

    pub(super) fn repayment(self) -> Repayment {
        match self {
            Self::Mbs | Self::StructuredMbs | Self::Mortgages | Self::Loans => Repayment::Level,
            Self::Securities => Repayment::Coupons { from_months: 12 },
            Self::Borrowing => Repayment::Coupons { from_months: 0 },
            Self::TimeDeposits | Self::OvernightDeposits => Repayment::AtMaturity,
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Securities => "securities",
            Self::Mbs => "mbs",
            Self::StructuredMbs => "structured-mbs",
            Self::Mortgages => "mortgages",
            Self::Loans => "loans",
            Self::TimeDeposits => "time-deposits",
            Self::Borrowing => "borrowing",
            Self::OvernightDeposits => "overnight-deposits",
        })
    }
}

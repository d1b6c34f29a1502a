//! Positions and banks as the paper groups them.

use tenorline::alm::banks::{Average, Coverage, DateSummary};
use tenorline::instruments::bank::Position;

pub(super) struct Group {
    /// For a column, on two lines.
    pub heading: &'static str,
    /// For a bar.
    pub short: &'static str,
    members: &'static [Position],
}

pub(super) const GROUPS: [Group; 6] = [
    Group { heading: "secur-\nities", short: "secur.", members: &[Position::Securities] },
    Group { heading: "MBS", short: "MBS", members: &[Position::Mbs, Position::StructuredMbs] },
    Group { heading: "loans", short: "loans", members: &[Position::Mortgages, Position::Loans] },
    Group { heading: "time\ndeposits", short: "time", members: &[Position::TimeDeposits] },
    Group { heading: "borrow-\ning", short: "borrow.", members: &[Position::Borrowing] },
    Group { heading: "other\ndeposits", short: "other", members: &[Position::OvernightDeposits] },
];

impl Group {
    pub(super) fn name(&self) -> String {
        self.heading.replace("-\n", "").replace('\n', " ")
    }

    /// What it adds to the change over Tier 1.
    pub(super) fn change(&self, average: &Average) -> f64 {
        self.members.iter().map(|&position| average.positions[position]).sum()
    }

    /// Its share of its side of the balance sheet.
    pub(super) fn share(&self, coverage: &Coverage) -> Option<f64> {
        self.members.iter().map(|&position| coverage.positions[position]).sum()
    }
}

pub(super) struct Class {
    pub name: &'static str,
    /// Its banks on one date, if it has any.
    pub average: fn(&DateSummary) -> Option<Average>,
}

/// The three of size, then those of derivatives.
pub(super) const CLASSES: [Class; 7] = [
    Class { name: "assets under 10bn", average: |summary| summary.by_size[0] },
    Class { name: "assets 10bn to 50bn", average: |summary| summary.by_size[1] },
    Class { name: "assets over 50bn", average: |summary| summary.by_size[2] },
    Class { name: "no derivatives", average: |summary| summary.by_derivatives[0] },
    Class { name: "derivatives ≤20%", average: |summary| summary.by_derivatives[1] },
    Class { name: "derivatives >20%", average: |summary| summary.by_derivatives[2] },
    Class { name: "derivatives unknown", average: |summary| summary.unknown_derivatives },
];

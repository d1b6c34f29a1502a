use serde::Serialize;

/// The lowest of the usual levels at which a test rejects. A stronger result compares as greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Significance {
    /// The p-value is 0.1 or more.
    None,
    /// It is below 0.1: one star.
    TenPercent,
    /// It is below 0.05: two stars.
    FivePercent,
    /// It is below 0.01: three stars.
    OnePercent,
}

impl Significance {
    /// What the stars mean, for the foot of a table.
    pub const LEGEND: &'static str = "* p < 0.1, ** p < 0.05, *** p < 0.01";

    /// The level that a `p_value` reaches.
    pub fn of(p_value: f64) -> Self {
        match p_value {
            ..0.01 => Self::OnePercent,
            0.01..0.05 => Self::FivePercent,
            0.05..0.1 => Self::TenPercent,
            _ => Self::None,
        }
    }

    /// From no star to three.
    pub fn stars(self) -> &'static str {
        match self {
            Self::None => "",
            Self::TenPercent => "*",
            Self::FivePercent => "**",
            Self::OnePercent => "***",
        }
    }
}

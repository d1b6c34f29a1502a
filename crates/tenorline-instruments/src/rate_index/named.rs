//! The indices that are built in.

use std::str::FromStr;

use tenorline_curves::Frequency;

use super::{IndexConventions, RateIndex};
use crate::DayCount::{Act360, Act365F, Thirty360BondBasis};
use crate::{Calendar, Error, Result};

impl RateIndex {
    /// The Secured Overnight Financing Rate. Its swaps start and pay two days late, on the days of
    /// US government securities.
    pub fn sofr() -> Self {
        let usual = IndexConventions::usual(Calendar::us_government_securities(), Act360);
        let conventions =
            IndexConventions { fixing_calendar: Calendar::sofr(), payment_lag: 2, ..usual };
        Self::from_parts("SOFR", "USD", None, conventions)
    }

    /// The effective federal funds rate. Its swaps start and pay two days late, on the Federal
    /// Reserve's days.
    pub fn fed_funds() -> Self {
        Self::paid_late("FEDFUNDS", "USD", Calendar::federal_reserve())
    }

    /// The euro short-term rate, €STR. Its swaps start and pay two TARGET days late.
    pub fn estr() -> Self {
        Self::paid_late("ESTR", "EUR", Calendar::target())
    }

    /// The Swiss Average Rate Overnight. Its swaps start and pay two Zurich days late.
    pub fn saron() -> Self {
        Self::paid_late("SARON", "CHF", Calendar::zurich())
    }

    /// The Sterling Overnight Index Average, on Act/365F. Its swaps start and pay without a lag.
    pub fn sonia() -> Self {
        let usual = IndexConventions::usual(Calendar::london(), Act365F);
        Self::from_parts("SONIA", "GBP", None, IndexConventions { spot_lag: 0, ..usual })
    }

    /// Euribor for one month, otherwise as [`Self::euribor_6m`].
    pub fn euribor_1m() -> Self {
        Self::euribor("EURIBOR1M", Frequency::Monthly)
    }

    /// Euribor for three months, otherwise as [`Self::euribor_6m`].
    pub fn euribor_3m() -> Self {
        Self::euribor("EURIBOR3M", Frequency::Quarterly)
    }

    /// Euribor for six months, fixed two TARGET days before its period. Its swaps pay their fixed
    /// rate yearly, on the 30/360 bond basis.
    pub fn euribor_6m() -> Self {
        Self::euribor("EURIBOR6M", Frequency::Semiannual)
    }

    /// Euribor for a year, otherwise as [`Self::euribor_6m`].
    pub fn euribor_12m() -> Self {
        Self::euribor("EURIBOR12M", Frequency::Annual)
    }

    fn paid_late(name: &str, currency: &str, calendar: Calendar) -> Self {
        let usual = IndexConventions::usual(calendar, Act360);
        Self::from_parts(name, currency, None, IndexConventions { payment_lag: 2, ..usual })
    }

    fn euribor(name: &str, frequency: Frequency) -> Self {
        let conventions = IndexConventions {
            fixing_lag: 2,
            deposit_month_end: true,
            fixed_day_count: Thirty360BondBasis,
            floating_frequency: frequency,
            ..IndexConventions::usual(Calendar::target(), Act360)
        };
        Self::from_parts(name, "EUR", Some(frequency), conventions)
    }

    /// Whether it is the rate that collateral in its currency earns.
    pub(crate) fn is_collateral_rate(&self) -> bool {
        ["SOFR", "ESTR", "SONIA", "SARON"].iter().any(|name| name.eq_ignore_ascii_case(self.name()))
    }
}

/// Finds a built-in index by its name: `SOFR`, `FEDFUNDS`, `ESTR`, `SARON`, `SONIA`, `EURIBOR1M`,
/// `EURIBOR3M`, `EURIBOR6M` or `EURIBOR12M`. Case, spaces, hyphens and the currency in front do not
/// matter, and `€STR`, `ESTER` and `EFFR` serve too.
impl FromStr for RateIndex {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.replace('€', "E").replace(|c: char| !c.is_alphanumeric(), "");
        let name = name.to_uppercase();
        let after_currency = || {
            let (currency, rest) = name.split_at_checked(3)?;
            by_name(rest).filter(|index| index.currency() == currency)
        };
        by_name(&name)
            .or_else(after_currency)
            .ok_or_else(|| Error::UnknownIndex { name: text.trim().into() })
    }
}

fn by_name(name: &str) -> Option<RateIndex> {
    Some(match name {
        "SOFR" => RateIndex::sofr(),
        "FEDFUNDS" | "FEDERALFUNDS" | "EFFR" => RateIndex::fed_funds(),
        "ESTR" | "ESTER" => RateIndex::estr(),
        "SARON" => RateIndex::saron(),
        "SONIA" => RateIndex::sonia(),
        "EURIBOR1M" | "1MEURIBOR" => RateIndex::euribor_1m(),
        "EURIBOR3M" | "3MEURIBOR" => RateIndex::euribor_3m(),
        "EURIBOR6M" | "6MEURIBOR" => RateIndex::euribor_6m(),
        "EURIBOR12M" | "12MEURIBOR" | "EURIBOR1Y" => RateIndex::euribor_12m(),
        _ => return None,
    })
}

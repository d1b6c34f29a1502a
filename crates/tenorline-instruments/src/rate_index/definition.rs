use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency, Rate};

use super::IndexConventions;
use super::history::{History, Stretch};
use crate::{BusinessDayRule, Calendar, DayCount, Error, Result, Tenor};

/// A floating rate such as SOFR or Euribor, with its conventions and its past fixings.
///
/// An index is known by its name: legs on it share its curve, whatever their conventions. Clones
/// share their data.
///
/// ```
/// use tenorline_instruments::curves::date;
/// use tenorline_instruments::{Calendar, DayCount, RateIndex};
///
/// let estr = RateIndex::estr()
///     .with_conventions(|terms| terms.payment_lag = 1)?
///     .with_fixings([(date(2025, 9, 12), 0.0192), (date(2025, 9, 15), 0.0193)])?;
/// assert_eq!(estr.fixing(date(2025, 9, 15)), Some(0.0193));
/// assert_eq!("€STR".parse::<RateIndex>()?, RateIndex::estr());
///
/// // An index of your own.
/// let tokyo = Calendar::weekends().with_holidays([date(2025, 9, 15), date(2025, 9, 23)]);
/// let tona = RateIndex::overnight("TONA", "JPY", tokyo, DayCount::Act365F)?
///     .with_conventions(|terms| terms.payment_lag = 2)?;
/// assert_eq!(tona.spot_date(date(2025, 9, 19))?, date(2025, 9, 24));
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct RateIndex {
    definition: Arc<Definition>,
    history: Arc<History>,
}

#[derive(Clone, PartialEq)]
struct Definition {
    name: String,
    currency: String,
    /// The length of a term rate's period; `None` for an overnight rate.
    period: Option<Frequency>,
    conventions: IndexConventions,
}

impl RateIndex {
    /// An overnight rate of your own, which fixes on the days of `calendar`. Its swaps start after
    /// two days, modified following, and both legs pay yearly on `day_count` without a lag.
    ///
    /// # Errors
    /// If the name or the currency is blank, or the day count is neither Act/360 nor Act/365F.
    pub fn overnight(
        name: &str,
        currency: &str,
        calendar: Calendar,
        day_count: DayCount,
    ) -> Result<Self> {
        Self::from_parts(name, currency, None, IndexConventions::usual(calendar, day_count))
            .checked()
    }

    /// A term rate of your own, which fixes two days before each period of this `tenor`. Its swaps
    /// are as for [`Self::overnight`], but their floating leg pays after each period.
    ///
    /// # Errors
    /// As [`Self::overnight`], or unless the tenor is 1, 3, 6 or 12 months.
    pub fn term(
        name: &str,
        currency: &str,
        tenor: Tenor,
        calendar: Calendar,
        day_count: DayCount,
    ) -> Result<Self> {
        let period = period_of(name, tenor)?;
        let conventions = IndexConventions {
            fixing_lag: 2,
            floating_frequency: period,
            ..IndexConventions::usual(calendar, day_count)
        };
        Self::from_parts(name, currency, Some(period), conventions).checked()
    }

    pub(super) fn from_parts(
        name: &str,
        currency: &str,
        period: Option<Frequency>,
        conventions: IndexConventions,
    ) -> Self {
        let (name, currency) = (name.trim().into(), currency.trim().to_uppercase());
        let definition = Arc::new(Definition { name, currency, period, conventions });
        Self { definition, history: Arc::new(History::empty()) }
    }

    fn checked(self) -> Result<Self> {
        if self.name().is_empty() || self.currency().is_empty() {
            return Err(Error::invalid("the name or the currency of an index", "blank", "given"));
        }
        self.conventions().check(self.name(), self.is_overnight())?;
        self.fixings().iter().try_for_each(|&(date, _)| self.check_fixing_date(date))?;
        Ok(self)
    }

    fn check_fixing_date(&self, date: Date) -> Result<()> {
        let calendar = &self.conventions().fixing_calendar;
        if calendar.is_business_day(date) {
            return Ok(());
        }
        Err(Error::invalid(
            format!("the date of a fixing of {self}"),
            format!("{date}, a {:?}", date.weekday()),
            format!(
                "a business day of its calendar ({calendar}); remove it, or change the calendar"
            ),
        ))
    }

    /// The same index with the conventions that `change` leaves.
    ///
    /// # Errors
    /// If they do not suit this kind of index, or a fixing is no longer on a business day.
    pub fn with_conventions(mut self, change: impl FnOnce(&mut IndexConventions)) -> Result<Self> {
        let calendar = self.conventions().fixing_calendar.clone();
        change(&mut Arc::make_mut(&mut self.definition).conventions);
        if self.conventions().fixing_calendar == calendar {
            self.conventions().check(self.name(), self.is_overnight())?;
            return Ok(self);
        }
        self.checked()?.with_fixings([])
    }

    /// The same index with these fixings (decimals) too, each under its fixing date, in any order.
    /// That of an overnight rate is the day on which its loan starts, not that of its publication.
    ///
    /// A valuation needs those before its date, takes that of its date if it is there, and never
    /// looks at later ones.
    ///
    /// # Errors
    /// If a rate looks like a percentage, a date has two different rates, or the index does not fix then.
    pub fn with_fixings(self, fixings: impl IntoIterator<Item = (Date, f64)>) -> Result<Self> {
        let mut all = self.fixings().to_vec();
        for (date, rate) in fixings {
            let rate = Rate::check("the fixing", rate).map_err(|error| error.on(date))?;
            self.check_fixing_date(date)?;
            all.push((date, rate));
        }
        all.sort_by_key(|&(date, _)| date);
        all.dedup();
        if let Some(pair) = all.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(self.two_fixings(pair[0].0, pair[0].1, pair[1].1));
        }
        let history = Arc::new(History::new(all, &self.conventions().fixing_calendar)?);
        Ok(Self { history, ..self })
    }

    /// The same index with no fixings, to be stored or to be given corrected ones.
    pub fn without_fixings(&self) -> Self {
        Self { definition: self.definition.clone(), history: Arc::new(History::empty()) }
    }

    /// Requires that the `other`, which has the same name, is for loans of the same length.
    #[inline]
    pub(crate) fn check_same_tenor(&self, other: &Self) -> Result<()> {
        if self.definition.period == other.definition.period {
            return Ok(());
        }
        let tenors = format!("both {} and {}", self.tenor(), other.tenor());
        let remedy = "one; give each index a name of its own";
        Err(Error::invalid(format!("the tenor of {self}"), tenors, remedy))
    }

    /// Adds the fixings of `other`, which is the same rate.
    pub(crate) fn take_in(&mut self, other: &Self) -> Result<()> {
        self.check_same_tenor(other)?;
        if other.may_add_to(self) {
            *self = if self.fixings().is_empty() {
                self.with_fixings_of(other)
            } else {
                self.clone().with_fixings(other.fixings().iter().copied())?
            };
        }
        Ok(())
    }

    /// Whether it could have a fixing that `other` lacks.
    #[inline]
    pub(crate) fn may_add_to(&self, other: &Self) -> bool {
        !self.fixings().is_empty() && !Arc::ptr_eq(&self.history, &other.history)
    }

    /// This index with the fixings of `other`, which is the same rate, in place of its own.
    pub(crate) fn with_fixings_of(&self, other: &Self) -> Self {
        Self { definition: self.definition.clone(), history: other.history.clone() }
    }

    pub(crate) fn two_fixings(&self, date: Date, one: f64, other: f64) -> Error {
        Error::invalid(
            format!("the fixing of {self} on {date}"),
            format!("given as both {} and {}", one.min(other), one.max(other)),
            "one rate; leave the other out, starting from `without_fixings` if need be",
        )
    }

    pub(crate) fn missing_fixing(&self, date: Date) -> Error {
        Error::MissingIndexFixing { index: self.name().into(), date }
    }

    /// Its name, such as `SOFR` or `EURIBOR6M`.
    pub fn name(&self) -> &str {
        &self.definition.name
    }

    /// Its currency, such as `USD`.
    pub fn currency(&self) -> &str {
        &self.definition.currency
    }

    /// Whether it is an overnight rate, which legs compound.
    pub fn is_overnight(&self) -> bool {
        self.definition.period.is_none()
    }

    /// The length of the loan that a fixing is for; one day for an overnight rate.
    pub fn tenor(&self) -> Tenor {
        self.definition.period.map_or(Tenor::days(1), Tenor::from)
    }

    /// Its conventions.
    pub fn conventions(&self) -> &IndexConventions {
        &self.definition.conventions
    }

    /// Its fixings, in order of their dates.
    pub fn fixings(&self) -> &[(Date, f64)] {
        &self.history.fixings
    }

    /// The fixing of this `date`, if it was given.
    #[inline]
    pub fn fixing(&self, date: Date) -> Option<f64> {
        self.history.rate(date)
    }

    /// Compounds the fixings that `source`, which is the same rate, has for whole nights from `start`
    /// towards `limit`. It may stop early, or take none.
    #[inline]
    pub(crate) fn stretch(&self, source: &Self, start: Date, limit: Date) -> Stretch {
        let conventions = self.conventions();
        source.history.stretch(&conventions.fixing_calendar, conventions.basis(), start, limit)
    }

    /// The day on which a swap that is traded on `trade_date` starts. A trade on a closed day counts
    /// from the next business day.
    ///
    /// # Errors
    /// If that is after the year 9999.
    pub fn spot_date(&self, trade_date: Date) -> Result<Date> {
        let IndexConventions { calendar, spot_lag, .. } = self.conventions();
        let open = calendar.adjust(trade_date, BusinessDayRule::Following)?;
        calendar.add_business_days(open, i32::from(*spot_lag))
    }

    /// Whether the `other` is the same rate.
    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.name().eq_ignore_ascii_case(other.name())
    }
}

fn period_of(name: &str, tenor: Tenor) -> Result<Frequency> {
    [Frequency::Monthly, Frequency::Quarterly, Frequency::Semiannual, Frequency::Annual]
        .into_iter()
        .find(|&frequency| Tenor::from(frequency) == tenor)
        .ok_or_else(|| Error::invalid(format!("the tenor of {name}"), tenor, "1M, 3M, 6M or 1Y"))
}

impl PartialEq for RateIndex {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition && self.fixings() == other.fixings()
    }
}

/// Its name.
impl fmt::Display for RateIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for RateIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RateIndex")
            .field("name", &self.name())
            .field("conventions", self.conventions())
            .field("fixings", &self.fixings().len())
            .finish_non_exhaustive()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "RateIndex", deny_unknown_fields)]
struct Stored {
    name: String,
    currency: String,
    tenor: Tenor,
    conventions: IndexConventions,
    fixings: Vec<(Date, f64)>,
}

impl From<RateIndex> for Stored {
    fn from(index: RateIndex) -> Self {
        Self {
            name: index.name().into(),
            currency: index.currency().into(),
            tenor: index.tenor(),
            conventions: index.conventions().clone(),
            fixings: index.fixings().to_vec(),
        }
    }
}

impl TryFrom<Stored> for RateIndex {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let Stored { name, currency, tenor, conventions, fixings } = stored;
        let period = if tenor == Tenor::days(1) { None } else { Some(period_of(&name, tenor)?) };
        Self::from_parts(&name, &currency, period, conventions).checked()?.with_fixings(fixings)
    }
}

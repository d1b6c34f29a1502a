use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Month};

use super::Tenor;
use super::centre::Centre;
use crate::{Error, Result, Weekday};

/// What happens to a date that is not a business day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BusinessDayRule {
    /// It stays.
    Unadjusted,
    /// It moves to the next business day.
    Following,
    /// It moves to the next business day, or to the previous one if that would change the month.
    ModifiedFollowing,
    /// It moves to the previous business day.
    Preceding,
    /// It moves to the previous business day, or to the next one if that would change the month.
    ModifiedPreceding,
}

/// Which days are business days.
///
/// The built-in calendars are closed at weekends. They apply today's rules to every year, apart from
/// the changes and single closings that each names; [`Self::with_holidays`] adds later ones.
///
/// ```
/// use tenorline_instruments::{BusinessDayRule, Calendar, curves::date};
///
/// let frankfurt = Calendar::target().with_holidays([date(2025, 10, 3)]);
/// let good_friday = date(2025, 4, 18);
/// assert_eq!(frankfurt.adjust(good_friday, BusinessDayRule::Following)?, date(2025, 4, 22));
/// assert_eq!(frankfurt.add_business_days(date(2025, 10, 2), 1)?, date(2025, 10, 6));
///
/// let both: Calendar = "TARGET + London".parse()?;
/// assert_eq!(both, Calendar::target().join(&Calendar::london())?);
/// assert!(!both.is_business_day(date(2025, 8, 25)));
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Calendar {
    /// A bit for each closed day of the week, with Monday as bit 1.
    weekend: u8,
    /// A bit for each of [`Centre::ALL`] whose holidays are kept.
    centres: u8,
    holidays: BTreeSet<Date>,
}

const SATURDAY_AND_SUNDAY: u8 = 0b1100_0000;
const WHOLE_WEEK: u8 = 0b1111_1110;

impl Calendar {
    /// Closed on Saturdays and Sundays.
    pub fn weekends() -> Self {
        Self { weekend: SATURDAY_AND_SUNDAY, centres: 0, holidays: BTreeSet::new() }
    }

    /// The euro's settlement calendar. It is closed at weekends and on 1 January and 25 December;
    /// from 2000 also on Good Friday, Easter Monday, 1 May and 26 December; and on 31 December of
    /// 1998, 1999 and 2001.
    pub fn target() -> Self {
        Self::of(Centre::Target)
    }

    /// The days on which the Federal Reserve's payment system works, and federal funds fix. It is
    /// closed on 1 January, 19 June (from 2022), 4 July, 11 November and 25 December, or the Monday
    /// after if that is a Sunday; on the third Mondays of January (from 1983) and February, the last
    /// of May, the first of September and the second of October; and on November's fourth Thursday.
    pub fn federal_reserve() -> Self {
        Self::of(Centre::FederalReserve)
    }

    /// The days on which US government bonds trade, and SOFR swaps pay. Beyond the
    /// [Federal Reserve's holidays](Self::federal_reserve) it is closed on the Friday before a
    /// 19 June, 4 July or 25 December that is a Saturday; on Good Friday, unless that is April's
    /// first Friday (from 1996); and on 2004-06-11, 2012-10-30 and 2018-12-05.
    pub fn us_government_securities() -> Self {
        Self::of(Centre::UsGovernmentSecurities)
    }

    /// The days on which SOFR fixes: those of [`Self::us_government_securities`], without any Good Friday.
    pub fn sofr() -> Self {
        Self::of(Centre::Sofr)
    }

    /// The bank holidays of England, with the royal and other single ones from 1995 to 2023. SONIA
    /// fixes on the other weekdays.
    pub fn london() -> Self {
        Self::of(Centre::London)
    }

    /// The days on which SARON fixes. It is closed on 1 and 2 January, Good Friday, Easter Monday,
    /// 1 May, Ascension, Whit Monday, 1 August, and 25 and 26 December.
    pub fn zurich() -> Self {
        Self::of(Centre::Zurich)
    }

    fn of(centre: Centre) -> Self {
        Self { centres: 1 << centre as u8, ..Self::weekends() }
    }

    /// The calendar that is open only when this one and the `other` both are.
    ///
    /// # Errors
    /// If their weekends cover the whole week.
    pub fn join(mut self, other: &Self) -> Result<Self> {
        self.centres |= other.centres;
        self.holidays.extend(&other.holidays);
        let weekend = self.weekend | other.weekend;
        self.closed_on(weekend)
    }

    /// The same calendar, closed on these days too.
    pub fn with_holidays(mut self, holidays: impl IntoIterator<Item = Date>) -> Self {
        self.holidays.extend(holidays);
        self
    }

    /// The same calendar with another weekend, which may be empty.
    ///
    /// # Errors
    /// If the weekend is the whole week.
    pub fn with_weekend(self, weekend: &[Weekday]) -> Result<Self> {
        self.closed_on(weekend.iter().fold(0, |bits, &day| bits | bit(day)))
    }

    fn closed_on(self, weekend: u8) -> Result<Self> {
        if weekend == WHOLE_WEEK {
            Err(Error::invalid("the weekend", "the whole week", "shorter"))
        } else {
            Ok(Self { weekend, ..self })
        }
    }

    /// Whether business is done on `day`.
    #[inline]
    pub fn is_business_day(&self, day: Date) -> bool {
        let weekday = day.weekday();
        self.weekend & bit(weekday) == 0
            && !self.holidays.contains(&day)
            && !self.centres().any(|centre| centre.is_holiday(day, weekday))
    }

    #[inline]
    fn centres(&self) -> impl Iterator<Item = Centre> + use<> {
        let mut left = self.centres;
        std::iter::from_fn(move || {
            let centre = Centre::ALL.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(*centre)
        })
    }

    fn weekend_days(&self) -> impl Iterator<Item = Weekday> {
        Weekday::Monday.cycle_forward().take(7).filter(|&day| self.weekend & bit(day) != 0)
    }

    /// `day`, moved by `rule` if it is not a business day.
    ///
    /// # Errors
    /// If that leaves the years -9999 to 9999.
    pub fn adjust(&self, day: Date, rule: BusinessDayRule) -> Result<Date> {
        let (direction, keep_month) = match rule {
            _ if self.is_business_day(day) => return Ok(day),
            BusinessDayRule::Unadjusted => return Ok(day),
            BusinessDayRule::Following => (1, false),
            BusinessDayRule::ModifiedFollowing => (1, true),
            BusinessDayRule::Preceding => (-1, false),
            BusinessDayRule::ModifiedPreceding => (-1, true),
        };
        let moved = self.add_business_days(day, direction)?;
        if keep_month && moved.month() != day.month() {
            self.add_business_days(day, -direction)
        } else {
            Ok(moved)
        }
    }

    /// The business day that is `count` of them after `day`, or before it if `count` is negative.
    ///
    /// # Errors
    /// If that leaves the years -9999 to 9999.
    pub fn add_business_days(&self, day: Date, count: i32) -> Result<Date> {
        let (mut reached, mut left) = (day, count.unsigned_abs());
        while left > 0 {
            let next = if count > 0 { reached.tomorrow() } else { reached.yesterday() };
            reached = next.map_err(|_| {
                Error::invalid(
                    format!("the number of business days from {day}"),
                    count,
                    "within the calendar",
                )
            })?;
            left -= u32::from(self.is_business_day(reached));
        }
        Ok(reached)
    }

    /// The business day that is a `tenor` after `day`. Days are counted as business days; any
    /// other tenor is added, and the result moved by `rule`.
    ///
    /// # Errors
    /// If that is after the year 9999.
    pub fn advance(&self, day: Date, tenor: Tenor, rule: BusinessDayRule) -> Result<Date> {
        match tenor.whole_days() {
            Some(count) if count > 0 => self.add_business_days(day, count),
            _ => self.adjust(tenor.after(day)?, rule),
        }
    }

    pub(crate) fn last_business_day(&self, month: Month) -> Result<Date> {
        self.adjust(month.last_day(), BusinessDayRule::Preceding)
    }
}

#[inline]
fn bit(day: Weekday) -> u8 {
    1 << day.to_monday_one_offset()
}

/// Reads the name of a built-in calendar, or several joined by `+`: `TARGET`, `SOFR`,
/// `US government securities`, `Federal Reserve`, `London`, `Zurich` or `weekends`. Case, spaces and
/// hyphens do not matter, and the ISDA codes `EUTA`, `USGS`, `GBLO` and `CHZU` serve too.
impl FromStr for Calendar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut joint = Self::weekends();
        for name in text.split('+') {
            let letters = name.chars().filter(|letter| letter.is_alphanumeric());
            let calendar = match letters.collect::<String>().to_lowercase().as_str() {
                "weekends" => Self::weekends(),
                "target" | "target2" | "euta" => Self::target(),
                "sofr" => Self::sofr(),
                "usgovernmentsecurities" | "usgs" => Self::us_government_securities(),
                "federalreserve" | "fed" => Self::federal_reserve(),
                "london" | "gblo" => Self::london(),
                "zurich" | "zürich" | "chzu" => Self::zurich(),
                _ => {
                    let known = Centre::ALL.map(Centre::name).join(", ");
                    return Err(Error::invalid(
                        "the calendar",
                        format!("\"{}\"", name.trim()),
                        format!("one of {known} and weekends, or several joined by +"),
                    ));
                }
            };
            joint = joint.join(&calendar)?;
        }
        Ok(joint)
    }
}

impl fmt::Display for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.centres().map(Centre::name).collect();
        f.write_str(&if names.is_empty() { "weekends".into() } else { names.join(" + ") })?;
        if self.weekend != SATURDAY_AND_SUNDAY {
            write!(f, ", with the weekend {:?}", self.weekend_days().collect::<Vec<_>>())?;
        }
        match self.holidays.len() {
            0 => Ok(()),
            1 => write!(f, ", with 1 more holiday"),
            count => write!(f, ", with {count} more holidays"),
        }
    }
}

impl fmt::Debug for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Calendar")
            .field("weekend", &self.weekend_days().collect::<Vec<_>>())
            .field("centres", &self.centres().collect::<Vec<_>>())
            .field("holidays", &self.holidays)
            .finish()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Calendar", deny_unknown_fields)]
struct Stored {
    /// Days of the week, with Monday as 1.
    weekend: Vec<i8>,
    target: bool,
    holidays: BTreeSet<Date>,
    /// The centres other than TARGET.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    centres: Vec<Centre>,
}

impl From<Calendar> for Stored {
    fn from(calendar: Calendar) -> Self {
        Self {
            weekend: calendar.weekend_days().map(Weekday::to_monday_one_offset).collect(),
            target: calendar.centres().any(|centre| centre == Centre::Target),
            centres: calendar.centres().filter(|&centre| centre != Centre::Target).collect(),
            holidays: calendar.holidays,
        }
    }
}

impl TryFrom<Stored> for Calendar {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let mut calendar = Self::weekends().with_holidays(stored.holidays);
        for centre in stored.centres.into_iter().chain(stored.target.then_some(Centre::Target)) {
            calendar = calendar.join(&Self::of(centre))?;
        }
        let weekday = |&day: &i8| {
            Weekday::from_monday_one_offset(day)
                .map_err(|_| Error::invalid("a day of the week", day, "from 1 to 7"))
        };
        calendar.with_weekend(&stored.weekend.iter().map(weekday).collect::<Result<Vec<_>>>()?)
    }
}

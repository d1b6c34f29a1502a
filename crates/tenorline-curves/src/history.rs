use std::ops::{Range, RangeBounds};

use jiff::ToSpan;
use serde::{Deserialize, Serialize};

use crate::error::{count, increasing};
use crate::{
    Convention, Date, Error, Extrapolation, InterpolatedCurve, Interpolation, Month, Quote, Rate,
    Result, YieldCurve,
};

/// Maturities nearer than this many years are the same maturity: 0.083 is one month.
const SAME_MATURITY: f64 = 5e-4;

/// A maturity in years as the market writes it: `1W`, `3M`, `18M`, `10Y`, or else `0.37Y`.
pub fn maturity_label(years: f64) -> String {
    for (per_year, unit) in [(1.0, 'Y'), (12.0, 'M'), (365.0 / 7.0, 'W'), (365.0, 'D')] {
        let units = years * per_year;
        if (units - units.round()).abs() < 1e-9 && (per_year <= 12.0 || years < 1.0) {
            return format!("{}{unit}", units.round());
        }
    }
    format!("{years}Y")
}

/// Rates of one [`Convention`] by date and maturity. Single rates may be missing.
///
/// ```
/// use tenorline_curves::{Convention, Frequency, YieldHistory, date};
///
/// let rows = vec![
///     (date(2024, 1, 30), vec![Some(0.030), Some(0.022)]),
///     (date(2024, 1, 31), vec![Some(0.031), Some(0.021)]),
///     (date(2024, 2, 29), vec![None, Some(0.024)]),
/// ];
/// let daily = YieldHistory::new(Convention::Par(Frequency::Annual), &[1.0, 10.0], rows)?;
/// assert_eq!(daily.month_ends().column(10.0)?, [Some(0.021), Some(0.024)]);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct YieldHistory {
    convention: Convention,
    maturities: Vec<f64>,
    dates: Vec<Date>,
    rates: Vec<Vec<Option<f64>>>,
}

impl YieldHistory {
    /// A history from `(date, rates)` rows in any order, with one decimal rate (or `None`) for each
    /// of the `maturities`, in years.
    ///
    /// # Errors
    /// If there is no row, the maturities are not positive and increasing, a date occurs twice, a
    /// row has the wrong length, or a rate fails [`Rate::check`].
    pub fn new(
        convention: Convention,
        maturities: &[f64],
        rows: impl IntoIterator<Item = (Date, Vec<Option<f64>>)>,
    ) -> Result<Self> {
        increasing("maturities", maturities)?;
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by_key(|(date, _)| *date);
        if rows.is_empty() {
            return Err(Error::invalid("the number of dates", 0, "at least 1"));
        }
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::invalid(format!("the date {}", pair[0].0), "given twice", "unique"));
        }
        for (date, row) in &rows {
            count("rates", row.len(), maturities.len()).map_err(|error| error.on(*date))?;
            row.iter()
                .flatten()
                .try_for_each(|&rate| Rate::check("a rate", rate).map(drop))
                .map_err(|error| error.on(*date))?;
        }
        let (dates, rates) = rows.into_iter().unzip();
        Ok(Self { convention, maturities: maturities.to_vec(), dates, rates })
    }

    /// The rates that dated `curves` give at `maturities`.
    ///
    /// # Errors
    /// As [`Self::new`], or if a curve fails at a maturity.
    pub fn from_curves<C: YieldCurve>(
        convention: Convention,
        maturities: &[f64],
        curves: impl IntoIterator<Item = (Date, C)>,
    ) -> Result<Self> {
        let row = |(date, curve): (Date, C)| {
            let rates: Result<_> = maturities
                .iter()
                .map(|&maturity| convention.rate(&curve, maturity).map(Some))
                .collect();
            Ok((date, rates.map_err(|error| error.on(date))?))
        };
        Self::new(convention, maturities, curves.into_iter().map(row).collect::<Result<Vec<_>>>()?)
    }

    /// What the rates mean.
    pub fn convention(&self) -> Convention {
        self.convention
    }

    /// The maturities in years, increasing.
    pub fn maturities(&self) -> &[f64] {
        &self.maturities
    }

    /// The dates, oldest first. There is at least one.
    pub fn dates(&self) -> &[Date] {
        &self.dates
    }

    /// The oldest date.
    pub fn first_date(&self) -> Date {
        self.dates[0]
    }

    /// The newest date.
    pub fn last_date(&self) -> Date {
        self.dates[self.dates.len() - 1]
    }

    /// The rates as decimals: a row for each date, with an entry for each maturity.
    pub fn rates(&self) -> &[Vec<Option<f64>>] {
        &self.rates
    }

    /// The rate at one `maturity` on every date.
    ///
    /// # Errors
    /// If the history does not have that maturity.
    pub fn column(&self, maturity: f64) -> Result<Vec<Option<f64>>> {
        let column = self.columns(&[maturity])?[0];
        Ok(self.rates.iter().map(|row| row[column]).collect())
    }

    /// The same as plain numbers, for a regression or a chart.
    ///
    /// # Errors
    /// If the history does not have that maturity, or its rate is missing on some date.
    pub fn series(&self, maturity: f64) -> Result<Vec<f64>> {
        let missing = |date| {
            Error::invalid(format!("the {} rate", maturity_label(maturity)), "missing", "known")
                .on(date)
        };
        self.column(maturity)?
            .into_iter()
            .zip(&self.dates)
            .map(|(rate, &date)| rate.ok_or_else(|| missing(date)))
            .collect()
    }

    /// The rates of `date` that are not missing.
    ///
    /// # Errors
    /// If the history does not have that date.
    pub fn quotes(&self, date: Date) -> Result<Vec<Quote>> {
        let row = self
            .dates
            .binary_search(&date)
            .map_err(|_| Error::invalid("the date", date, "one of the history's dates"))?;
        let present = self
            .maturities
            .iter()
            .zip(&self.rates[row])
            .filter_map(|(&maturity, rate)| rate.map(|rate| (maturity, rate)));
        present.map(|(maturity, rate)| Quote::new(maturity, rate, self.convention)).collect()
    }

    /// The curve that returns the quotes of `date`.
    ///
    /// # Errors
    /// As [`Self::quotes`] and [`InterpolatedCurve::bootstrap`].
    pub fn curve(&self, date: Date, interpolation: Interpolation) -> Result<InterpolatedCurve> {
        let quotes = self.quotes(date)?;
        let curve = match self.convention {
            _ if quotes.is_empty() => {
                Err(Error::invalid("the number of rates", 0, "at least 1 for a curve"))
            }
            Convention::Zero(compounding) => {
                let (times, rates): (Vec<f64>, Vec<f64>) =
                    quotes.iter().map(|quote| (quote.maturity(), quote.rate())).unzip();
                InterpolatedCurve::from_zero_rates(&times, &rates, compounding, interpolation)
            }
            Convention::Par(_) => InterpolatedCurve::bootstrap(&quotes, interpolation),
        };
        curve.map_err(|error| error.on(date))
    }

    /// The last date of each month that has any rate, with that date's rates. A month without any
    /// keeps its last date.
    pub fn month_ends(&self) -> Self {
        let rows: Vec<usize> = (0..self.dates.len()).collect();
        let months = rows.chunk_by(|&a, &b| Month::of(self.dates[a]) == Month::of(self.dates[b]));
        self.pick(months.filter_map(|days| {
            days.iter().copied().max_by_key(|&day| self.rates[day].iter().any(Option::is_some))
        }))
    }

    /// Those of the [`Self::month_ends`] that come too early to end their month, as the last date
    /// of a daily download mostly does: they leave over two weekdays more of it than is usual in
    /// this history. So holidays do not count, nor do monthly rates dated the first or the 15th.
    ///
    /// ```
    /// use tenorline_curves::{Convention, Date, Frequency, YieldHistory, date};
    ///
    /// let part_months = |dates: [Date; 3]| {
    ///     let rows = dates.map(|date| (date, vec![Some(0.03)]));
    ///     YieldHistory::new(Convention::Par(Frequency::Annual), &[10.0], rows).map(|history| history.part_months())
    /// };
    /// // 29 March was Good Friday.
    /// assert_eq!(part_months([date(2024, 2, 29), date(2024, 3, 28), date(2024, 4, 2)])?, [date(2024, 4, 2)]);
    /// assert_eq!(part_months([date(2024, 2, 1), date(2024, 3, 1), date(2024, 4, 1)])?, []);
    /// # Ok::<(), tenorline_curves::Error>(())
    /// ```
    pub fn part_months(&self) -> Vec<Date> {
        let weekdays_left = |&date: &Date| {
            let later = date.series(1.day()).skip(1).take_while(|day| day.month() == date.month());
            later.filter(|day| day.weekday().to_monday_one_offset() <= 5).count()
        };
        let mut dates = self.month_ends().dates;
        let mut left: Vec<usize> = dates.iter().map(weekdays_left).collect();
        left.sort_unstable();
        let usual = left[(left.len() - 1) / 2];
        dates.retain(|date| weekdays_left(date) > usual + 2);
        dates
    }

    /// The [`Self::month_ends`], without the last if it is one of the [`Self::part_months`].
    pub fn whole_months(&self) -> Self {
        let month_ends = self.month_ends();
        let ends_early = month_ends.part_months().contains(&month_ends.last_date());
        month_ends.pick(0..month_ends.dates.len() - usize::from(ends_early))
    }

    /// The dates within a range of months, such as `from..=to` or `from..`.
    ///
    /// # Errors
    /// If there is none.
    pub fn between(&self, months: impl RangeBounds<Month>) -> Result<Self> {
        let kept = self.pick(
            (0..self.dates.len()).filter(|&row| months.contains(&Month::of(self.dates[row]))),
        );
        if kept.dates.is_empty() {
            let requirement = format!(
                "within the data, which run from {} to {}",
                self.first_date(),
                self.last_date()
            );
            return Err(Error::invalid("the chosen period", "empty", requirement));
        }
        Ok(kept)
    }

    /// The dates at a range of positions, as for a rolling window.
    ///
    /// # Errors
    /// If the range is empty or runs past the end.
    pub fn window(&self, rows: Range<usize>) -> Result<Self> {
        if rows.is_empty() || rows.end > self.dates.len() {
            return Err(Error::invalid(
                "the window",
                format!("{rows:?}"),
                format!("a non-empty part of 0..{}", self.dates.len()),
            ));
        }
        Ok(self.pick(rows))
    }

    /// Only the given `maturities`, in increasing order.
    ///
    /// # Errors
    /// [`Error::MissingMaturities`] lists those that the history lacks.
    pub fn select(&self, maturities: &[f64]) -> Result<Self> {
        let mut columns = self.columns(maturities)?;
        columns.sort_unstable();
        columns.dedup();
        let kept: Vec<f64> = columns.iter().map(|&column| self.maturities[column]).collect();
        let rows = self.rates.iter().map(|row| columns.iter().map(|&column| row[column]).collect());
        Self::new(self.convention, &kept, self.dates.iter().copied().zip(rows))
    }

    /// The same curves in another `convention`. Going between par and zero rates bootstraps each
    /// date with linear zero rates. Missing rates stay missing.
    ///
    /// # Errors
    /// If a date cannot be bootstrapped.
    pub fn convert(&self, convention: Convention) -> Result<Self> {
        if convention == self.convention {
            return Ok(self.clone());
        }
        let mut converted =
            self.resample(convention, &self.maturities, Interpolation::LinearZero)?;
        for (new, old) in converted.rates.iter_mut().flatten().zip(self.rates.iter().flatten()) {
            *new = old.and(*new);
        }
        Ok(converted)
    }

    /// Rates at other `maturities`, read off each date's [`Self::curve`]. Nothing is extrapolated:
    /// a maturity outside a date's quotes is missing on that date.
    ///
    /// # Errors
    /// If a date cannot be bootstrapped, or the maturities are not positive and increasing.
    pub fn resample(
        &self,
        convention: Convention,
        maturities: &[f64],
        interpolation: Interpolation,
    ) -> Result<Self> {
        let row = |(&date, rates): (&Date, &Vec<Option<f64>>)| {
            if rates.iter().all(Option::is_none) {
                return Ok((date, vec![None; maturities.len()]));
            }
            let curve =
                self.curve(date, interpolation)?.with_extrapolation(Extrapolation::FlatZero);
            let quoted = curve.times()[0] - SAME_MATURITY
                ..=curve.times()[curve.times().len() - 1] + SAME_MATURITY;
            let rate = |maturity: &f64| {
                quoted.contains(maturity).then(|| convention.rate(&curve, *maturity)).transpose()
            };
            Ok((date, maturities.iter().map(rate).collect::<Result<_>>()?))
        };
        Self::new(
            convention,
            maturities,
            self.dates.iter().zip(&self.rates).map(row).collect::<Result<Vec<_>>>()?,
        )
    }

    /// The months between the first date and the last that have no date.
    pub fn missing_months(&self) -> Vec<Month> {
        let holes = |pair: &[Date]| {
            let before = Month::of(pair[0]);
            (1..Month::of(pair[1]).since(before)).map(move |later| before.plus(later))
        };
        self.dates.windows(2).flat_map(holes).collect()
    }

    fn pick(&self, rows: impl Iterator<Item = usize>) -> Self {
        let (dates, rates) = rows.map(|row| (self.dates[row], self.rates[row].clone())).unzip();
        Self { convention: self.convention, maturities: self.maturities.clone(), dates, rates }
    }

    fn columns(&self, maturities: &[f64]) -> Result<Vec<usize>> {
        let find = |wanted: &f64| {
            self.maturities.iter().position(|have| (have - wanted).abs() < SAME_MATURITY)
        };
        maturities.iter().map(find).collect::<Option<_>>().ok_or_else(|| {
            let missing: Vec<_> = maturities
                .iter()
                .filter(|wanted| find(wanted).is_none())
                .copied()
                .map(maturity_label)
                .collect();
            let available: Vec<_> = self.maturities.iter().copied().map(maturity_label).collect();
            Error::MissingMaturities {
                missing: missing.join(", "),
                available: available.join(", "),
            }
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    convention: Convention,
    maturities: Vec<f64>,
    dates: Vec<Date>,
    rates: Vec<Vec<Option<f64>>>,
}

impl TryFrom<Stored> for YieldHistory {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        count("rows of rates", stored.rates.len(), stored.dates.len())?;
        Self::new(stored.convention, &stored.maturities, stored.dates.into_iter().zip(stored.rates))
    }
}

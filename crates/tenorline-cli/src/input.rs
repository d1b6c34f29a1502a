//! The flags that say how files are read, and the reading itself.

use std::ops::Bound;
use std::path::PathBuf;

use serde::Serialize;
use tenorline::curves::{Compounding, Convention, Date, Month, Svensson, YieldHistory};
use tenorline::io::{
    DateOrder, DecimalMark, Duplicates, MaturityUnit, QuoteKind, RateRequest, Read, Reader, Source,
    Unit,
};

use crate::arguments::{choice, month, name_of};
use crate::failure::{Failure, Result};
use crate::notices::note;
use crate::view::Document;
use crate::view::format::count;

pub(crate) const COMPOUNDINGS: &[(&str, Compounding)] = &[
    ("annual", Compounding::Annual),
    ("semiannual", Compounding::Semiannual),
    ("quarterly", Compounding::Quarterly),
    ("monthly", Compounding::Monthly),
    ("continuous", Compounding::Continuous),
    ("simple", Compounding::Simple),
];
const UNITS: &[(&str, Unit)] =
    &[("percent", Unit::Percent), ("decimal", Unit::Decimal), ("bp", Unit::BasisPoints)];
const DATE_ORDERS: &[(&str, DateOrder)] =
    &[("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];
const MATURITY_UNITS: &[(&str, MaturityUnit)] = &[
    ("days", MaturityUnit::Days),
    ("months", MaturityUnit::Months),
    ("years", MaturityUnit::Years),
];
const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const DUPLICATES: &[(&str, Duplicates)] =
    &[("first", Duplicates::First), ("last", Duplicates::Last)];
pub(crate) const SAMPLE: &str = "the built-in simulated sample";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct Input {
    /// The first month of input to use
    #[arg(long, value_name = "YYYY-MM", value_parser = month)]
    from: Option<Month>,
    /// The last month of input to use
    #[arg(long, value_name = "YYYY-MM", value_parser = month)]
    to: Option<Month>,
    /// What the rates are, unless their publisher says
    #[arg(long, value_parser = choice(&[("par", QuoteKind::Par), ("zero", QuoteKind::Zero)]))]
    quote: Option<QuoteKind>,
    /// Their compounding; for par rates, the coupon frequency
    #[arg(long, value_parser = choice(COMPOUNDINGS))]
    compounding: Option<Compounding>,
    /// The unit of rates and returns [default: percent]
    #[arg(long, value_parser = choice(UNITS))]
    unit: Option<Unit>,
    /// How to read 01/02/2024, if no date shows it
    #[arg(long, value_parser = choice(DATE_ORDERS))]
    date_order: Option<DateOrder>,
    /// The unit of maturities that are bare numbers
    #[arg(long, value_parser = choice(MATURITY_UNITS))]
    maturity_unit: Option<MaturityUnit>,
    /// The decimal mark in amounts such as 1,250
    #[arg(long, value_parser = choice(DECIMAL_MARKS))]
    decimal_mark: Option<DecimalMark>,
    /// Which of two different rates for one date counts
    #[arg(long, value_parser = choice(DUPLICATES))]
    duplicates: Option<Duplicates>,
    /// The column of values, in a long table with several
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

/// Rates, and where they came from.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub history: YieldHistory,
    pub curves: Option<Vec<(Date, Svensson)>>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Origin {
    source: String,
    simulated: bool,
    quote: &'static str,
    compounding: String,
    from_publisher: bool,
    from: Date,
    to: Date,
    #[serde(skip)]
    convention: Convention,
}

impl Origin {
    fn new(files: &[PathBuf], history: &YieldHistory, from_publisher: bool) -> Self {
        let (quote, compounding) = match history.convention() {
            Convention::Par(frequency) => ("par", frequency.to_string()),
            Convention::Zero(compounding) => ("zero", compounding.to_string()),
            other => ("other", other.to_string()),
        };
        let (from, to) = (history.first_date(), history.last_date());
        Self {
            source: describe(files),
            simulated: files.is_empty(),
            quote,
            compounding,
            from_publisher,
            from,
            to,
            convention: history.convention(),
        }
    }

    /// Says where a command's main rates came from, and what they were taken to be.
    pub(crate) fn add_to(&self, document: &mut Document) {
        document.basis.push(self.sentence());
        document.setting("quote", self.quote);
        document.setting("compounding", &self.compounding);
    }

    pub(crate) fn sentence(&self) -> String {
        let stated = if self.from_publisher { ", as the publisher states" } else { "" };
        format!(
            "Rates: {}, {} to {}; {}{stated}.",
            self.source,
            Month::of(self.from),
            Month::of(self.to),
            self.convention
        )
    }
}

/// Files by their names, without the folders of the machine they were on.
pub(crate) fn describe(files: &[PathBuf]) -> String {
    let name = |path: &PathBuf| {
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    };
    match files {
        [] => SAMPLE.into(),
        [only] => name(only),
        [first, rest @ ..] => format!("{} and {} more", name(first), rest.len()),
    }
}

pub(crate) fn sources(files: &[PathBuf]) -> Vec<Source> {
    files.iter().map(Source::path).collect()
}

/// Passes on the notices, and returns what was read.
pub(crate) fn noting<T>(read: tenorline::io::Result<Read<T>>) -> Result<T> {
    let read = read?;
    read.notices.iter().for_each(note);
    Ok(read.value)
}

/// Gives notice of the months, other than the last, whose rates stop early and count all the same.
pub(crate) fn note_early_month_ends(history: &YieldHistory) {
    let mut early = history.part_months();
    early.retain(|&date| Month::of(date) < Month::of(history.last_date()));
    if let Some(first) = early.first() {
        note(format!(
            "the rates stop well before the end of {}, first on {first}; such a date stands for its month's end",
            count(early.len(), "month")
        ));
    }
}

/// Gives notice that the month whose rates end on `date` is left out.
pub(crate) fn note_part_month(date: Date) {
    note(format!(
        "the rates end on {date}, so {} is only part of a month and is left out",
        Month::of(date)
    ));
}

/// The month ends of `history`, without a last month that is not over.
pub(crate) fn whole_months(history: &YieldHistory) -> YieldHistory {
    note_early_month_ends(history);
    let (whole, last) = (history.whole_months(), history.month_ends().last_date());
    if whole.last_date() < last {
        note_part_month(last);
    }
    whole
}

impl Input {
    pub(crate) fn reader(&self) -> Reader {
        fn set<T>(reader: Reader, value: Option<T>, with: fn(Reader, T) -> Reader) -> Reader {
            value.into_iter().fold(reader, with)
        }
        let reader = set(Reader::new(), self.unit, Reader::unit);
        let reader = set(reader, self.date_order, Reader::date_order);
        let reader = set(reader, self.maturity_unit, Reader::maturity_unit);
        let reader = set(reader, self.decimal_mark, Reader::decimal_mark);
        let reader = set(reader, self.duplicates, Reader::duplicates);
        set(
            set(reader, self.column.clone(), Reader::value_column),
            self.sheet.clone(),
            Reader::sheet,
        )
    }

    /// Records how the files were read. A flag that was not given is left out.
    pub(crate) fn add_settings(&self, document: &mut Document) {
        fn name<T: PartialEq>(choices: &[(&'static str, T)], value: Option<T>) -> Option<String> {
            name_of(choices, &value?).map(String::from)
        }
        let stated = [
            ("from", self.from.map(|month| month.to_string())),
            ("to", self.to.map(|month| month.to_string())),
            ("unit", name(UNITS, self.unit)),
            ("date_order", name(DATE_ORDERS, self.date_order)),
            ("maturity_unit", name(MATURITY_UNITS, self.maturity_unit)),
            ("decimal_mark", name(DECIMAL_MARKS, self.decimal_mark)),
            ("duplicates", name(DUPLICATES, self.duplicates)),
            ("column", self.column.clone()),
            ("sheet", self.sheet.clone()),
        ];
        for (flag, value) in stated {
            if let Some(value) = value {
                document.setting(flag, value);
            }
        }
    }

    pub(crate) fn months(&self) -> Result<(Bound<Month>, Bound<Month>)> {
        if self.from.zip(self.to).is_some_and(|(from, to)| from > to) {
            return Err(Failure::usage("--from is after --to"));
        }
        Ok((
            self.from.map_or(Bound::Unbounded, Bound::Included),
            self.to.map_or(Bound::Unbounded, Bound::Included),
        ))
    }

    /// A command's own request, with what --quote and --compounding say.
    pub(crate) fn request(&self, request: RateRequest) -> Result<RateRequest> {
        if self.quote == Some(QuoteKind::Par)
            && self.compounding.is_some_and(|compounding| compounding.frequency().is_none())
        {
            return Err(Failure::usage(
                "with --quote par, --compounding is the coupon frequency, such as annual or semiannual",
            ));
        }
        Ok(self.compounding.into_iter().fold(
            self.quote.into_iter().fold(request, RateRequest::quote),
            RateRequest::compounding,
        ))
    }

    /// The rates in `files` for all dates, or the `sample` if there is no file.
    pub(crate) fn all_rates(
        &self,
        files: &[PathBuf],
        request: &RateRequest,
        sample: fn() -> tenorline::alm::Result<YieldHistory>,
    ) -> Result<Loaded> {
        if files.is_empty() {
            note(format!("no rate file was given, so this is {SAMPLE}, not market data"));
            let history = sample()?;
            return Ok(Loaded {
                origin: Origin::new(files, &history, false),
                history,
                curves: None,
            });
        }
        let rates = noting(self.reader().rates(&sources(files), request))?;
        Ok(Loaded {
            origin: Origin::new(files, &rates.history, rates.from_publisher),
            history: rates.history,
            curves: rates.curves,
        })
    }

    /// The main rates of a command, within --from and --to.
    pub(crate) fn rates(
        &self,
        files: &[PathBuf],
        request: RateRequest,
        sample: fn() -> tenorline::alm::Result<YieldHistory>,
    ) -> Result<Loaded> {
        let months = self.months()?;
        let Loaded { history, curves, origin } =
            self.all_rates(files, &self.request(request)?, sample)?;
        let history = history.between(months)?;
        let curves = curves.map(|curves| {
            curves
                .into_iter()
                .filter(|(date, _)| (history.first_date()..=history.last_date()).contains(date))
                .collect()
        });
        Ok(Loaded {
            origin: Origin { from: history.first_date(), to: history.last_date(), ..origin },
            history,
            curves,
        })
    }
}

impl Loaded {
    pub(crate) fn dated_curves(self) -> tenorline::alm::banks::DatedCurves {
        use tenorline::alm::banks::DatedCurves;
        self.curves.map_or_else(|| DatedCurves::from_rates(self.history), DatedCurves::from_curves)
    }
}

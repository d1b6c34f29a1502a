//! Files of deposit, FRA and swap rates on named indices.

use std::collections::BTreeSet;

use tenorline_curves::Date;
use tenorline_instruments::{MarketQuote, RateIndex};

use super::conventions::Trade;
use super::indices::{INDEX, IndexCells};
use super::terms::{self, MATURITY, TENOR, Term, TermColumns};
use super::{filled, missing, row_error, spellings};
use crate::cells::row::Row;
use crate::columns::dates::Dates;
use crate::columns::names::check_room;
use crate::columns::rates::RateCells;
use crate::error::{Error, Result, Setting, counted};
use crate::plan::account::{Content, Read};
use crate::plan::body::Body;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::Field;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::words::is_one_of;

pub(super) const INSTRUMENT: Field =
    Field::new(Role::Instrument, &["instrument", "type", "product", "kind"]).holding(Content::Text);
const RATE: Field = Field::new(Role::Rate, &["rate", "quote", "mid", "value", "last", "satz"])
    .holding(Content::Numbers);
/// The headers of the quotes' own date.
const DATE: &[&str] = &[
    "date",
    "as of",
    "as of date",
    "quote date",
    "trade date",
    "curve date",
    "valuation date",
    "datum",
    "stichtag",
];

/// The columns by which the header is found.
pub(super) const HEADER: &[&[&str]] =
    &[INDEX.names, INSTRUMENT.names, TENOR.names, MATURITY.names, RATE.names];

/// One day's quotes, from [`Reader::market_quotes`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MarketQuotes {
    /// Their day, if the file or [`Reader::date`] gives it.
    pub date: Option<Date>,
    /// The quotes, in the file's order.
    pub rows: Vec<QuoteRow>,
}

/// A quote, and where it is from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QuoteRow {
    /// The quote.
    pub quote: MarketQuote,
    /// Its line, from 1.
    pub line: usize,
    /// Its instrument, dates and conventions as text, each under its column's documented name.
    pub terms: Vec<(&'static str, String)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Instrument {
    Deposit,
    Fra,
    Ois,
    Swap,
}

/// The documented name comes first.
const INSTRUMENTS: &[(Instrument, &[&str])] = &[
    (Instrument::Deposit, &["deposit", "deposits", "depo", "dep", "cash", "money market", "mm"]),
    (Instrument::Fra, &["fra", "fras", "forward rate agreement"]),
    (Instrument::Ois, &["ois", "ois swap", "overnight index swap", "overnight indexed swap"]),
    (Instrument::Swap, &["swap", "swaps", "irs", "interest rate swap", "par swap"]),
];

impl Instrument {
    pub(super) fn named(text: &str) -> Option<Self> {
        spellings::among(text, INSTRUMENTS)
    }

    fn read(body: &Body, row: &Row, column: Option<usize>) -> Result<Self> {
        let Some(column) = column else { return Ok(Self::Swap) };
        let text =
            filled(row, Some(column)).ok_or_else(|| missing(body, row, column, "instrument"))?;
        Self::named(text).ok_or_else(|| {
            let fault = "is no instrument, as deposit, fra, ois and swap are; correct it, or \
                         remove the row";
            body.cell_error(row, column, fault)
        })
    }

    fn name(self) -> &'static str {
        INSTRUMENTS.iter().find(|(own, _)| *own == self).map_or("", |(_, names)| names[0])
    }

    fn trade(self) -> Trade {
        match self {
            Self::Deposit | Self::Fra => Trade::SinglePeriod,
            Self::Ois | Self::Swap => Trade::Swap,
        }
    }

    fn quote(self, index: &RateIndex, term: Term, rate: f64) -> Result<MarketQuote, String> {
        let quote = match self {
            Self::Ois if !index.is_overnight() => {
                return Err(format!(
                    "an OIS needs an overnight index, and {index} is a rate for {}; give the \
                     instrument swap, or another index",
                    index.tenor()
                ));
            }
            Self::Ois | Self::Swap => MarketQuote::swap(index, term.of_trade()?, rate),
            Self::Deposit => MarketQuote::deposit(index, term.of_trade()?, rate),
            Self::Fra => {
                let [start, end] = term.of_fra()?;
                MarketQuote::fra(index, start, end, rate)
            }
        };
        quote.map_err(|cause| cause.to_string())
    }
}

impl Reader {
    /// Reads one day's quotes from the columns `index`, `instrument`, `tenor` and `rate`, in percent.
    /// Further columns may give a `start`, the `date` of the quotes, conventions such as `payment_lag`,
    /// or the definition of an index. Among several days, [`Self::date`] chooses.
    ///
    /// ```
    /// use tenorline_io::instruments::Bootstrap;
    /// use tenorline_io::{Reader, Source, curves::date};
    ///
    /// let file = Source::bytes("quotes.csv", "index,instrument,tenor,rate\nSOFR,ois,1Y,3.6\nSOFR,ois,5Y,3.2\n");
    /// let rows = Reader::new().market_quotes(&file)?.value.rows;
    /// let quotes: Vec<_> = rows.into_iter().map(|row| row.quote).collect();
    /// let curves = Bootstrap::new(date(2025, 9, 16)).fit(&quotes)?;
    /// assert_eq!(curves.curves()[0].dates[1], date(2030, 9, 20));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, a row is no valid quote, an index is unknown, or the
    /// file has several days and none was chosen, or not the one that was.
    pub fn market_quotes(&self, source: &Source) -> Result<Read<MarketQuotes>> {
        let body = Body::open(source, self, HEADER)?;
        let mut draft = Draft::new(&body, Kind::Quotes)?;
        draft.check_statements()?;
        draft.state_value_column(Role::Rate);
        let mut indices = IndexCells::take(&mut draft, &[])?;
        let mut days = QuoteDays::take(&mut draft)?;
        let term_columns = TermColumns::take(&mut draft)?;
        let instruments = draft.find(&INSTRUMENT)?;
        let rates = draft.require(&RATE)?;
        let mut cells = RateCells::new(&mut draft)?;
        let unit = cells.unit_of(rates, None);

        let (mut dates, mut rows) = (term_columns.dates(&body, days.column), Vec::new());
        let is_quote =
            |row: &Row| term_columns.has_end_in(row) || filled(row, Some(rates)).is_some();
        let key = indices.column;
        let read_quote = |row: &Row, ()| {
            if !days.wants(&body, row, &mut dates)? {
                return Ok(());
            }
            check_room(&body, row, rows.len())?;
            let instrument = Instrument::read(&body, row, instruments)?;
            let index = indices.read(row, instrument.trade())?;
            let term = term_columns.read(&body, row, &mut dates)?;
            let rate = cells.read_rate(row, rates, unit)?;
            let rate = rate.ok_or_else(|| missing(&body, row, rates, "rate"))?;
            let quote = instrument.quote(&index, term, rate);
            let quote = quote.map_err(|cause| row_error(&body, row, cause))?;

            let mut terms = vec![("instrument", instrument.name().to_owned())];
            terms.extend(term.stated().into_iter().chain(indices.conventions.stated(row)));
            rows.push(QuoteRow { quote, line: row.line, terms });
            Ok(())
        };
        draft.each_record(key, &[rates], |row| Ok(is_quote(row).then_some(())), read_quote)?;

        let date = days.account(&mut draft)?;
        dates.account(&mut draft);
        cells.account(&mut draft)?;
        indices.account(&mut draft);
        if instruments.is_none() {
            draft
                .notices
                .push("has no column \"instrument\", so every row is taken as a swap".into());
        }
        draft.finish(MarketQuotes { date, rows })
    }
}

/// The days that a file's quotes are of.
struct QuoteDays {
    column: Option<usize>,
    /// The day that was stated, or else the first in the file.
    chosen: Option<Date>,
    seen: BTreeSet<Date>,
}

impl QuoteDays {
    fn take(draft: &mut Draft) -> Result<Self> {
        let candidates = draft.open(|column| is_one_of(draft.name(column), DATE));
        let column = draft.choose(Role::Date, &candidates, BY_NAME)?;
        Ok(Self { column, chosen: draft.body.reader.date, seen: BTreeSet::new() })
    }

    /// Whether a `row` is of the chosen day.
    fn wants(&mut self, body: &Body, row: &Row, dates: &mut Dates) -> Result<bool> {
        let Some(column) = self.column else { return Ok(true) };
        let Some(day) = terms::day(body, row, column, dates)? else {
            let fault = "is no day, as the date of a quote must be; write it as 2025-09-16";
            return Err(body.cell_error(row, column, fault));
        };
        self.seen.insert(day);
        Ok(*self.chosen.get_or_insert(day) == day)
    }

    /// The day of the quotes, unless it is open or the file has no such day.
    fn account(self, draft: &mut Draft) -> Result<Option<Date>> {
        let (Some(first), Some(last)) = (self.seen.first(), self.seen.last()) else {
            return Ok(self.chosen);
        };
        let days = match self.seen.len() {
            1 => first.to_string(),
            count => format!("{count} days from {first} to {last}"),
        };
        let cause = match draft.body.reader.date {
            None if self.seen.len() > 1 => format!("the quotes are of {days}"),
            Some(stated) if !self.seen.contains(&stated) => {
                format!("the quotes are of {days}, and none is of {stated}")
            }
            Some(stated) if self.seen.len() > 1 => {
                let others = counted(self.seen.len() - 1, "other day");
                draft.notices.push(format!("took the quotes of {stated}, and left out {others}"));
                return Ok(self.chosen);
            }
            _ => return Ok(self.chosen),
        };
        let latest = self.seen.iter().rev().take(4).map(Date::to_string).collect();
        Err(Error::new(&draft.plan.file, cause).asking(Setting::Date, latest))
    }
}

//! From market quotes and fixings to curves.

use std::path::{Path, PathBuf};

use tenorline::alm::samples;
use tenorline::curves::Date;
use tenorline::instruments::{Bootstrap, Error, MarketCurves, MarketQuote, RateIndex};
use tenorline::io::{Reader, SavedCurves, Setting, Source};

use super::Arguments;
use super::curves::{Curves, Detail, NodeQuote, Par};
use super::reach::{Overruns, REMEDY, is_beyond};
use crate::failure::{Failure, Result};
use crate::input::{SAMPLE, describe, file_and_sheet, noting, source, today};
use crate::notices::{note, warn};
use crate::remedy;
use crate::view::format::count;

/// One value of `--fixings`.
#[derive(Debug, Clone)]
pub(super) struct FixingsFile {
    index: Option<String>,
    pub path: PathBuf,
}

impl FixingsFile {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let is_file = file_and_sheet(Path::new(text)).0.exists();
        match text.split_once('=').filter(|_| !is_file) {
            None => Ok(Self { index: None, path: text.into() }),
            Some(("", _) | (_, "")) => {
                Err("it must be a file, or an index and a file as in SOFR=sofr.csv".into())
            }
            Some((index, path)) => Ok(Self { index: Some(index.into()), path: path.into() }),
        }
    }

    pub(super) fn shown(&self) -> String {
        let index = self.index.as_ref().map_or(String::new(), |index| format!("{index}="));
        index + &describe(std::slice::from_ref(&self.path))
    }

    /// The `quoted` indices that it has fixings of, with them.
    fn read(&self, mut reader: Reader, quoted: &[RateIndex]) -> Result<Vec<RateIndex>> {
        if let Some(index) = &self.index {
            reader = reader.for_file(&self.path, Reader::new().family(index));
        }
        let path = self.path.display();
        let mut indices = match reader.fixings(&source(&self.path), quoted) {
            Err(error) if error.setting == Some(Setting::Family) => {
                let flags = error.choices.iter().map(|index| format!("--fixings {index}={path}"));
                let remedy = format!("give {}", flags.collect::<Vec<_>>().join(" or "));
                return Err(Failure::of_file(&error, Some(remedy)));
            }
            read => noting(read)?,
        };
        let is_quoted = |index: &RateIndex| quoted.iter().any(|own| own.name() == index.name());
        for index in indices.iter().filter(|index| !is_quoted(index)) {
            note(format!(
                "the fixings of {index} in {path} have no effect, since it has no quotes"
            ));
        }
        indices.retain(is_quoted);
        Ok(indices)
    }
}

/// A quote, and its file and line.
struct Placed {
    quote: MarketQuote,
    place: String,
}

struct DayQuotes {
    date: Date,
    quotes: Vec<Placed>,
}

pub(super) fn curves(arguments: &Arguments, sources: &[Source]) -> Result<Curves> {
    let day = read_or_sample(arguments, sources)?;
    let quoted = day.indices();
    let discounts = discount_indices(&arguments.discount, &quoted)?;
    let mut fixings = Vec::new();
    for file in &arguments.fixings {
        fixings.extend(file.read(arguments.input.reader(), &quoted)?);
    }

    let mut markets = Vec::new();
    for currency in day.currencies() {
        let is_own = |index: &&RateIndex| index.currency() == currency;
        let bootstrap = Bootstrap::new(day.date)
            .interpolation(arguments.interpolation())
            .extrapolation(arguments.extrapolation());
        let bootstrap = discounts.iter().filter(is_own).fold(bootstrap, Bootstrap::discount_on);
        let bootstrap = fixings.iter().filter(is_own).fold(bootstrap, Bootstrap::fixings);
        markets.push(day.fit(&bootstrap, currency)?);
    }
    markets.iter().flat_map(MarketCurves::warnings).for_each(warn);
    markets.iter().for_each(note_other_conventions);
    let basis = format!(
        "Quotes: {}, with {} of {}.",
        describe(&arguments.files),
        count(day.quotes.len(), "quote"),
        day.date
    );
    let saved = SavedCurves::of_markets(&markets)?;
    let curves = Curves { saved, details: details(&markets), markets, basis, origin: None };
    warn_of_long_quotes(&curves)?;
    Ok(curves)
}

/// The quotes as they were read, and their day.
pub(super) fn day_quotes(
    arguments: &Arguments,
    sources: &[Source],
) -> Result<(Date, Vec<MarketQuote>)> {
    let day = read_or_sample(arguments, sources)?;
    Ok((day.date, day.quotes.into_iter().map(|own| own.quote).collect()))
}

fn read_or_sample(arguments: &Arguments, sources: &[Source]) -> Result<DayQuotes> {
    if arguments.input.shapes_rates() {
        return Err(Failure::usage(format!(
            "--quote, --compounding, --parameter-compounding, --from and --to are for plain rates, \
             but {} holds market quotes, whose indices set their conventions; leave the flag out",
            describe(&arguments.files)
        )));
    }
    if sources.is_empty() { sample(arguments.date) } else { read(arguments, sources) }
}

fn sample(date: Option<Date>) -> Result<DayQuotes> {
    note(format!("no file of quotes was given, so this is {SAMPLE}, not market data"));
    let (own_date, quotes) = samples::market_quotes()?;
    let quotes = quotes.into_iter().map(|quote| Placed { quote, place: SAMPLE.into() }).collect();
    Ok(DayQuotes { date: date.unwrap_or(own_date), quotes })
}

fn read(arguments: &Arguments, sources: &[Source]) -> Result<DayQuotes> {
    let reader = arguments.date.into_iter().fold(arguments.input.reader(), Reader::date);
    let (mut dated, mut quotes) = (None, Vec::new());
    for source in sources {
        let read = noting_quotes(&reader, source)?;
        if let Some(date) = read.date {
            let (first, usual) = *dated.get_or_insert((source, date));
            if date != usual {
                return Err(Failure::new(format!(
                    "the quotes in {first} are of {usual}, and those in {source} of {date}; \
                     give one day's"
                )));
            }
        }
        for row in read.rows {
            quotes.push(Placed { quote: row.quote, place: format!("{source}, line {}", row.line) });
        }
    }
    let date = dated.map(|(_, date)| date).unwrap_or_else(|| {
        let date = today();
        note(format!(
            "the quotes have no date, so they count as today's, {date}; --date gives another"
        ));
        date
    });
    Ok(DayQuotes { date, quotes })
}

fn noting_quotes(reader: &Reader, source: &Source) -> Result<tenorline::io::MarketQuotes> {
    let error = match reader.market_quotes(source) {
        Err(error) => error,
        read => return noting(read),
    };
    let remedy = if error.setting == Some(Setting::Date) {
        error
            .choices
            .first()
            .map(|latest| format!("give a --date that it has, such as --date {latest}"))
    } else if error.cause.contains("no known index") {
        Some("if these are plain rates, give that column the role family with --role".into())
    } else {
        remedy::of(&error)
    };
    Err(Failure::of_file(&error, remedy))
}

impl DayQuotes {
    /// Each index as its first quote has it.
    fn indices(&self) -> Vec<RateIndex> {
        let mut indices: Vec<RateIndex> = Vec::new();
        for Placed { quote, .. } in &self.quotes {
            if !indices.iter().any(|own| own.name().eq_ignore_ascii_case(quote.index().name())) {
                indices.push(quote.index().clone());
            }
        }
        indices
    }

    fn currencies(&self) -> Vec<&str> {
        let mut currencies = Vec::new();
        for Placed { quote, .. } in &self.quotes {
            if !currencies.contains(&quote.index().currency()) {
                currencies.push(quote.index().currency());
            }
        }
        currencies
    }

    fn fit(&self, bootstrap: &Bootstrap, currency: &str) -> Result<MarketCurves> {
        let all = self.quotes.iter().map(|own| own.quote.clone());
        let quotes: Vec<_> = all.filter(|quote| quote.index().currency() == currency).collect();
        bootstrap.fit(&quotes).map_err(|error| match &error {
            Error::DuplicateQuote { first, second, .. } => self.located(&[first, second], &error),
            Error::Quote { quote, reason, .. } if reason.contains("extrapolation") => {
                self.located(&[quote], &error).hint(REMEDY)
            }
            Error::Quote { quote, .. } => self.located(&[quote], &error),
            Error::DiscountIndex { .. } => {
                Failure::new(error.to_string()).hint("--discount INDEX chooses")
            }
            _ => with_remedy(&error, "a quote"),
        })
    }

    /// An `error` behind the places of the quotes with these `names`.
    fn located(&self, names: &[&String], error: &Error) -> Failure {
        let named = self.quotes.iter().filter(|own| names.contains(&&own.quote.to_string()));
        let places: Vec<&str> = named.take(4).map(|own| own.place.as_str()).collect();
        Failure::new(format!("{}: {error}", places.join(" and ")))
    }
}

/// The failure for an `error` in valuing something, which is the `user`.
pub(super) fn with_remedy(error: &Error, user: &str) -> Failure {
    Failure::new(match error {
        Error::MissingIndexFixing { index, date, .. } => format!(
            "{user} needs the fixing of {index} on {date}, which is missing; give a file that has \
             it with --fixings {index}=FILE"
        ),
        _ => format!("{user}: {error}"),
    })
}

/// The `quoted` indices with these `names`, of which a currency may have one.
fn discount_indices(names: &[String], quoted: &[RateIndex]) -> Result<Vec<RateIndex>> {
    let mut chosen: Vec<RateIndex> = Vec::new();
    for name in names {
        let usual = name.parse::<RateIndex>().map_or(name.clone(), |index| index.to_string());
        let Some(index) = quoted.iter().find(|own| own.name().eq_ignore_ascii_case(&usual)) else {
            let names: Vec<&str> = quoted.iter().map(RateIndex::name).collect();
            let cause =
                format!("--discount {name} has no quotes; choose among {}", names.join(", "));
            return Err(Failure::usage(cause));
        };
        if chosen.iter().any(|own| own.currency() == index.currency()) {
            let cause = format!("--discount is given twice for {}; give it once", index.currency());
            return Err(Failure::usage(cause));
        }
        chosen.push(index.clone());
    }
    Ok(chosen)
}

fn details(markets: &[MarketCurves]) -> Vec<Detail> {
    let mut details = Vec::new();
    for (place, market) in markets.iter().enumerate() {
        for curve in market.curves() {
            let quotes = curve.quotes.iter().map(|&quote| &market.quotes()[quote]);
            let quotes =
                quotes.map(|own| NodeQuote { label: own.label(), rate: own.rate(), years: None });
            let par = Par::Swap { market: place, index: curve.index.clone() };
            details.push(Detail::new(quotes.collect(), par));
        }
    }
    details
}

/// Gives notice of an index whose quotes differ in their conventions, since one set must serve.
fn note_other_conventions(market: &MarketCurves) {
    for curve in market.curves() {
        let mut quotes = curve.quotes.iter().map(|&quote| &market.quotes()[quote]);
        if let Some(other) =
            quotes.find(|own| own.index().conventions() != curve.index.conventions())
        {
            note(format!(
                "the {other} has other conventions than most swaps quoted on {}; par rates follow \
                 those, and so do swaps to value unless their rows say otherwise",
                curve.index
            ));
        }
    }
}

/// Warns of the quotes that outlast their discount curve.
fn warn_of_long_quotes(curves: &Curves) -> Result {
    let mut overruns = Overruns::default();
    for curve in curves.each() {
        let index = curve.shape.index.as_deref().unwrap_or_default();
        for (&time, quote) in curve.shape.node_times().iter().zip(&curve.detail.quotes) {
            if is_beyond(curve.discounting(), time) {
                overruns.add(curve.discounting(), format!("the {index} {}", quote.label))?;
            }
        }
    }
    overruns.warn();
    Ok(())
}

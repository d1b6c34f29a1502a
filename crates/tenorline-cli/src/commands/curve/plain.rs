//! From plain rates, or from a file that was saved, to curves.

use tenorline::curves::{Convention, Date, Frequency, Quote, YieldHistory};
use tenorline::io::{CurveShape, RateRequest, SavedCurves, Source};

use super::Arguments;
use super::curves::{Curves, Detail, Par};
use crate::commands::CONTINUOUS_ZERO;
use crate::failure::{Failure, Result};
use crate::input::{Loaded, Origin, check_saved_date, describe, noting, only_saved};
use crate::notices::note;
use crate::view::format::count;

/// One day's rates.
pub(super) struct DayRates {
    pub date: Date,
    pub quotes: Vec<Quote>,
    /// Where they came from, in a sentence.
    pub basis: String,
    /// What they were taken to be, if the file held plain rates.
    pub origin: Option<Origin>,
}

pub(super) fn curves(arguments: &Arguments, sources: &[Source]) -> Result<Curves> {
    let (DayRates { date, quotes, basis, origin }, history) =
        day_rates(arguments, sources, CONTINUOUS_ZERO)?;
    let curve = history.curve(date, arguments.interpolation())?;
    let curve = curve.with_extrapolation(arguments.extrapolation());
    Ok(Curves {
        saved: SavedCurves::of_curve(date, CurveShape::Interpolated(curve)),
        details: vec![Detail::of_rates(&quotes)],
        markets: Vec::new(),
        basis,
        origin,
    })
}

/// The chosen day's rates, in the `usual` convention unless stated, and the history that has them.
pub(super) fn day_rates(
    arguments: &Arguments,
    sources: &[Source],
    usual: Convention,
) -> Result<(DayRates, YieldHistory)> {
    let Arguments { files, input, date, .. } = arguments;
    let request = RateRequest::new(usual);
    let Loaded { history, curves, origin, undated, .. } =
        input.rates_or_undated(files, sources, request, *date)?;
    let (file, convention) = (describe(files), history.convention());
    if undated && date.is_none() {
        note("that is today; --date gives the curve another");
    }
    if curves.is_some() {
        note("the curve goes through the rates that the parameters give at the usual maturities");
    } else if !input.shapes_rates() && !origin.is_from_publisher() {
        note(format!(
            "{file} is read as plain {convention}; --quote and --compounding say otherwise, and \
             market quotes have a column \"index\""
        ));
    }

    let date = chosen_day(&history, *date)?;
    let quotes = history.quotes(date)?;
    let rates = count(quotes.len(), "rate");
    let basis = format!("Rates: {file}, with {rates} of {date}; {convention}.");
    Ok((DayRates { date, quotes, basis, origin: Some(origin) }, history))
}

/// The `stated` day, which the `history` must have, or else its last.
fn chosen_day(history: &YieldHistory, stated: Option<Date>) -> Result<Date> {
    let (days, last) = (history.dates(), history.last_date());
    let Some(stated) = stated else {
        if days.len() > 1 {
            note(format!(
                "took the rates of {last}, the last of {}; --date chooses another",
                count(days.len(), "day")
            ));
        }
        return Ok(last);
    };
    let nearest = days.iter().rfind(|&&day| day <= stated).unwrap_or(&days[0]);
    if *nearest == stated {
        return Ok(stated);
    }
    Err(Failure::new(format!(
        "there are no rates of {stated}; give a day that has some, such as --date {nearest}"
    )))
}

pub(super) fn saved_curves(arguments: &Arguments, sources: &[Source]) -> Result<Curves> {
    let Arguments { files, input, .. } = arguments;
    only_saved(files)?;
    let saved = noting(input.reader().saved_curves(&sources[0]))?;
    check_saved_date(files, saved.date(), arguments.date)?;
    input.note_no_effect_on_saved(files);
    if arguments.interpolation.is_some() || arguments.extrapolation.is_some() {
        note(
            "--interpolation and --extrapolation have no effect on saved curves, which keep \
             their own",
        );
    }
    if saved.curves().iter().any(|curve| curve.index.is_some()) {
        note(
            "saved curves have no conventions, so their par rates are those of bonds and not \
             the quotes",
        );
    }
    let detail = |_| Detail::new(Vec::new(), Par::Bond(Frequency::Annual));
    Ok(Curves {
        details: saved.curves().iter().map(detail).collect(),
        basis: format!("Curves: {}, as saved for {}.", describe(files), saved.date()),
        saved,
        markets: Vec::new(),
        origin: None,
    })
}

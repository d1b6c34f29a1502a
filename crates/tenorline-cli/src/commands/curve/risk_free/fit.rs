//! From plain rates or market quotes to the risk-free curve.

use tenorline::curves::{Compounding, Convention, Quote, maturity_label};
use tenorline::instruments::MarketQuote;
use tenorline::io::{CurveShape, Kind, SavedCurves, Source};

use crate::commands::curve::curves::{Curves, Detail};
use crate::commands::curve::plain::{self, DayRates};
use crate::commands::curve::{Arguments, market};
use crate::commands::long_end::Method;
use crate::failure::{Failure, Result};
use crate::input::{describe, plans};
use crate::notices::{note, warn};
use crate::view::format::count;

/// What plain rates are unless stated: the rules and EIOPA's tables know no other zero rates.
const ANNUAL_ZERO: Convention = Convention::Zero(Compounding::Annual);

/// Two maturities that are this near, in years, are one.
const SAME_TIME: f64 = 1e-9;

pub(in crate::commands::curve) fn curves(
    arguments: &Arguments,
    method: &Method,
    kind: Kind,
    sources: &[Source],
) -> Result<Curves> {
    refuse_other_flags(arguments)?;
    let DayRates { date, mut quotes, basis, origin } = match kind {
        Kind::Quotes => swap_rates(arguments, sources)?,
        _ => plain::day_rates(arguments, sources, ANNUAL_ZERO)?.0,
    };
    quotes.sort_by(|a, b| a.maturity().total_cmp(&b.maturity()));
    let shape = match method {
        Method::SmithWilson(settings) => CurveShape::SmithWilson(settings.fit(&quotes)?),
        Method::UltimateForward(settings) => CurveShape::UltimateForward(settings.fit(&quotes)?),
    };
    leave_out_unused(arguments, method, &mut quotes);
    warn_of_second_adjustment(arguments);

    Ok(Curves {
        saved: SavedCurves::of_curve(date, shape),
        details: vec![Detail::of_rates(&quotes)],
        markets: Vec::new(),
        basis,
        origin,
    })
}

fn refuse_other_flags(arguments: &Arguments) -> Result {
    if arguments.interpolation.is_some() || arguments.extrapolation.is_some() {
        return Err(Failure::usage(
            "with --ufr the method itself interpolates and extrapolates; leave out \
             --interpolation and --extrapolation",
        ));
    }
    if arguments.needs_market_curves() {
        return Err(Failure::usage(
            "--swaps, --fixings and --discount are for market curves, and --ufr gives the curve \
             for liabilities; run the two apart",
        ));
    }
    Ok(())
}

/// One index's swaps among market quotes, as EIOPA takes them: as par rates without dates.
fn swap_rates(arguments: &Arguments, sources: &[Source]) -> Result<DayRates> {
    let (date, mut all) = market::day_quotes(arguments, sources)?;
    if sources.is_empty() {
        // The sample has overnight swaps too, and EIOPA builds the euro's curve on the others.
        all.retain(|quote| !quote.index().is_overnight());
    }
    let (file, index) = (describe(&arguments.files), only_index(&all)?);
    let quotes: Vec<Quote> = all.iter().filter_map(MarketQuote::undated_par).collect();
    let Some(convention) = quotes.last().and_then(Quote::convention) else {
        return Err(Failure::new(format!(
            "{file} has no swap from spot over whole coupon periods, and only those count with \
             --ufr; add some"
        )));
    };
    if let Some(first) = all.iter().find(|quote| quote.undated_par().is_none()) {
        note(format!(
            "left out {}, first the {first}: with --ufr only swaps from spot over whole coupon \
             periods count",
            count(all.len() - quotes.len(), "quote")
        ));
    }
    let basis = format!(
        "Quotes: {file}, with {} on {index} of {date}; taken as {convention}, without the index's \
         calendar and day count.",
        count(quotes.len(), "swap")
    );
    Ok(DayRates { date, quotes, basis, origin: None })
}

fn only_index(quotes: &[MarketQuote]) -> Result<&str> {
    let mut names: Vec<&str> = quotes.iter().map(|quote| quote.index().name()).collect();
    names.sort_unstable();
    names.dedup();
    match names[..] {
        [only] => Ok(only),
        _ => {
            let flags: Vec<_> = names.iter().map(|name| format!("--where index={name}")).collect();
            Err(Failure::new(format!(
                "the risk-free curve rests on the swaps of one index; choose it with {}",
                flags.join(" or ")
            )))
        }
    }
}

/// Drops the `quotes`, which are in order, that are too long to have moved the curve.
fn leave_out_unused(arguments: &Arguments, method: &Method, quotes: &mut Vec<Quote>) {
    let Some(longest) = arguments.long_end.longest_used() else { return };
    let used = quotes.partition_point(|quote| quote.maturity() < longest + SAME_TIME);
    if used == quotes.len() {
        return;
    }
    let reason = match method {
        Method::SmithWilson(_) => "the last liquid point",
        Method::UltimateForward(_) => "where --llfr-weights gives no weight",
    };
    let left_out = count(quotes.len() - used, "quote");
    note(format!("left out {left_out} beyond {}, {reason}", maturity_label(longest)));
    quotes.truncate(used);
}

fn warn_of_second_adjustment(arguments: &Arguments) {
    let is_eiopas = plans().iter().any(|plan| plan.publisher.as_deref() == Some("EIOPA"));
    if is_eiopas && arguments.long_end.cra() != 0.0 {
        warn("EIOPA's rates are net of the credit adjustment already; leave out --cra");
    }
}

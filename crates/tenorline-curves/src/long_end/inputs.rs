//! What both methods require of their settings, and do to their quotes.

use crate::{
    Compounding, Convention, Error, Quote, Result, Shift, Shifted, YieldCurve, maturity_label,
};

/// The longest liquid maturity, in years. EIOPA's curves end there.
const MAX_LIQUID: f64 = 150.0;

/// The fastest convergence. With [`MAX_LIQUID`] it keeps `sinh(αu)` finite.
pub(super) const MAX_ALPHA: f64 = 4.0;

/// Two maturities that are this near, in years, are one.
const SAME_TIME: f64 = 1e-9;

pub(super) fn is_same_time(first: f64, second: f64) -> bool {
    (first - second).abs() < SAME_TIME
}

/// Requires an ultimate forward rate and two adjustments of a size that can be meant.
pub(super) fn check_rates(ultimate: f64, credit: f64, volatility: f64) -> Result<()> {
    if !(-0.05..=0.25).contains(&ultimate) {
        return Err(Error::invalid(
            "the ultimate forward rate",
            format!("{}%", (1e10 * ultimate).round() / 1e8),
            "from -5% to 25% (as a decimal, such as 0.033)",
        ));
    }
    check_adjustment("the credit adjustment", credit, 0.0)?;
    check_adjustment("the volatility adjustment", volatility, -0.05)
}

fn check_adjustment(name: &str, size: f64, least: f64) -> Result<()> {
    if (least..=0.05).contains(&size) {
        return Ok(());
    }
    Err(Error::invalid(
        name,
        format!("{} bp", (1e8 * size).round() / 1e4),
        format!("from {} to 500 bp (as a decimal, 10 bp are 0.001)", 1e4 * least),
    ))
}

pub(super) fn check_alpha(alpha: f64) -> Result<f64> {
    if (0.001..=MAX_ALPHA).contains(&alpha) {
        return Ok(alpha);
    }
    Err(Error::invalid(
        "alpha",
        alpha,
        format!("a decimal from 0.001 to {MAX_ALPHA}, such as 0.11"),
    ))
}

pub(super) fn check_liquid(name: &str, maturity: f64) -> Result<f64> {
    if maturity > 0.0 && maturity <= MAX_LIQUID {
        return Ok(maturity);
    }
    Err(Error::invalid(name, maturity, format!("above 0 and at most {MAX_LIQUID} years")))
}

/// The zero rates of `market` at `maturities`, as quotes.
pub(super) fn zero_quotes(market: &dyn YieldCurve, maturities: &[f64]) -> Result<Vec<Quote>> {
    let annual = Compounding::Annual;
    let quote =
        |&maturity: &f64| Quote::zero(maturity, market.zero_rate(maturity, annual)?, annual);
    maturities.iter().map(quote).collect()
}

/// The `quotes` by maturity, each less the credit `adjustment`.
pub(super) fn adjusted_quotes<'a>(
    quotes: impl IntoIterator<Item = &'a Quote>,
    adjustment: f64,
) -> Result<Vec<Quote>> {
    let mut quotes: Vec<&Quote> = quotes.into_iter().collect();
    quotes.sort_by(|a, b| a.maturity().total_cmp(&b.maturity()));
    let Some(longest) = quotes.last() else {
        return Err(Error::invalid("the list of quotes", "empty", "at least one long"));
    };
    check_liquid("the longest liquid maturity", longest.maturity())?;
    if let Some(pair) =
        quotes.windows(2).find(|pair| is_same_time(pair[0].maturity(), pair[1].maturity()))
    {
        return Err(Error::Bootstrap {
            quote: pair[1].to_string(),
            reason: format!("the {} has the same maturity", pair[0]),
        });
    }
    quotes.into_iter().map(|quote| less(quote, adjustment)).collect()
}

/// The adjustment comes off a par rate as quoted, and off a zero rate compounded annually.
fn less(quote: &Quote, adjustment: f64) -> Result<Quote> {
    let (maturity, rate) = (quote.maturity(), quote.rate());
    match quote.convention() {
        _ if adjustment == 0.0 => Ok(quote.clone()),
        Some(Convention::Par(frequency)) => Quote::par(maturity, rate - adjustment, frequency),
        Some(Convention::Zero(compounding)) => {
            let annual = compounding.convert(rate, maturity, Compounding::Annual)?;
            Quote::zero(maturity, annual - adjustment, Compounding::Annual)
        }
        None => Err(Error::invalid(
            format!("the {quote}"),
            "from a price",
            "a par or zero rate, if a credit adjustment is to be subtracted",
        )),
    }
}

/// Requires `maturity`, which the error calls `name`, to be among the `quoted` ones.
pub(super) fn require_quoted(name: &str, maturity: f64, quoted: &[f64]) -> Result<()> {
    if quoted.iter().any(|&other| is_same_time(other, maturity)) {
        return Ok(());
    }
    let distance = |other: &&f64| (**other - maturity).abs();
    let nearest = quoted.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let hint =
        nearest.map_or(String::new(), |&other| format!(", such as {}", maturity_label(other)));
    Err(Error::invalid(name, format!("{maturity} years"), format!("the maturity of a quote{hint}")))
}

/// Every whole year before `last`, and `last` itself.
pub(super) fn whole_years(last: f64) -> Vec<f64> {
    let years = (1..).map(f64::from).take_while(|&year| year < last - SAME_TIME);
    years.chain([last]).collect()
}

/// The `times` in order, each once.
pub(super) fn distinct_times(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<f64> = times.into_iter().collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| is_same_time(*later, *earlier));
    times
}

/// The discount factors of `curve` at `times`, after `shift` is added to its zero rates.
pub(super) fn shifted_discounts(
    curve: &dyn YieldCurve,
    times: &[f64],
    shift: &dyn Shift,
    compounding: Compounding,
) -> Result<Vec<f64>> {
    let shifted = Shifted::new(curve, shift, compounding);
    times.iter().map(|&time| shifted.discount(time)).collect()
}

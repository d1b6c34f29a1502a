//! Bad indices, fixings and quotes are refused by name, and extreme ones do no harm.

use std::fmt::Debug;

use tenorline_instruments::curves::{Compounding, Date, DatedCurve, Rate, date};
use tenorline_instruments::*;

use crate::support::{INTERPOLATIONS, simulated};

const TODAY: Date = date(2025, 9, 16);

#[track_caller]
fn assert_names(result: Result<impl Debug>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn quote(index: &RateIndex, tenor: &str, rate: f64) -> MarketQuote {
    MarketQuote::swap(index, tenor.parse::<Tenor>().unwrap(), rate).unwrap()
}

fn fit(quotes: &[MarketQuote]) -> Result<MarketCurves> {
    Bootstrap::new(TODAY).fit(quotes)
}

fn flat_curves(index: &RateIndex) -> MarketCurves {
    fit(&[quote(index, "1Y", 0.03), quote(index, "10Y", 0.03)]).unwrap()
}

#[test]
fn a_missing_fixing_is_named_with_its_index_and_date() {
    let sofr = simulated(RateIndex::sofr(), 0.04, date(2025, 1, 1), date(2025, 7, 2));
    let sofr = simulated(sofr, 0.04, date(2025, 7, 7), TODAY);
    let swap = sofr.pay_fixed(1.0, 0.03, date(2025, 3, 3), Tenor::years(2)).unwrap();
    let (curves, words) = (flat_curves(&sofr), ["SOFR", "2025-07-03", "missing"]);
    assert_names(swap.npv(&curves.market()), &words);
    assert_names(swap.floating_leg().accrued_interest(&curves.market()), &words);
    assert_names(curves.risk(&swap), &words);
    assert_names(sofr.compounded_rate(date(2025, 6, 2), TODAY), &words);

    let euribor = RateIndex::euribor_6m();
    let swap = euribor.pay_fixed(1.0, 0.03, date(2025, 6, 2), Tenor::years(2)).unwrap();
    assert_names(swap.npv(&flat_curves(&euribor).market()), &["EURIBOR6M", "2025-06-02"]);
}

#[test]
fn a_fixing_in_percent_on_a_holiday_or_given_twice_is_named() {
    let with = |fixings: &[(Date, f64)]| RateIndex::sofr().with_fixings(fixings.to_vec());
    assert_names(with(&[(TODAY, 4.31)]), &["2025-09-16", "4.31", "percent"]);
    assert_names(with(&[(TODAY, f64::NAN)]), &["2025-09-16", "NaN"]);
    assert_names(with(&[(date(2026, 4, 3), 0.04)]), &["SOFR", "2026-04-03", "business day"]);
    assert_names(with(&[(TODAY, 0.04), (TODAY, 0.05)]), &["SOFR", "2025-09-16", "0.04 and 0.05"]);

    let leg = with(&[(TODAY, 0.04)]).unwrap().leg(1.0, 0.0, date(2025, 9, 12), Tenor::years(1));
    let curves = flat_curves(&with(&[(TODAY, 0.05)]).unwrap());
    assert_names(leg.unwrap().npv(&curves.market()), &["2025-09-16", "0.04 and 0.05"]);
}

#[test]
fn a_duplicate_quote_is_named_with_its_twin() {
    let sofr = RateIndex::sofr();
    let twice = [quote(&sofr, "1Y", 0.03), quote(&sofr, "2Y", 0.03), quote(&sofr, "12M", 0.031)];
    assert_names(fit(&twice), &["SOFR 1Y OIS", "2026-09-18"]);

    let euribor = RateIndex::euribor_6m();
    let fra = MarketQuote::fra(&euribor, 6, 12, 0.02).unwrap();
    assert_names(fit(&[fra, quote(&euribor, "1Y", 0.02)]), &["6x12 FRA", "1Y swap"]);
}

#[test]
fn an_unknown_index_is_named_with_the_known_ones() {
    for name in ["LIBOR", "GBP-SOFR", "€", "ü€ü", ""] {
        assert_names(name.parse::<RateIndex>(), &[&format!("\"{name}\""), "SONIA"]);
    }
}

#[test]
fn a_missing_curve_is_named_with_those_that_there_are() {
    let (curves, euribor) = (flat_curves(&RateIndex::estr()), RateIndex::euribor_3m());
    assert_names(curves.par_rate(&euribor, Tenor::years(2)), &["no curve for EURIBOR3M", "ESTR"]);
    assert_names(curves.curve(&euribor), &["no curve for EURIBOR3M", "ESTR"]);
    assert_names(curves.par_rate(&RateIndex::estr(), Tenor::years(11)), &["extrapolation"]);

    let too_long = [quote(&RateIndex::estr(), "5Y", 0.02), quote(&euribor, "10Y", 0.02)];
    assert_names(fit(&too_long), &["EURIBOR3M 10Y swap", "longer quote on ESTR"]);
}

#[test]
fn mixed_currencies_are_named() {
    let (sofr, estr) = (RateIndex::sofr(), RateIndex::estr());
    let words = ["ESTR", "EUR", "USD"];
    assert_names(fit(&[quote(&sofr, "1Y", 0.04), quote(&estr, "2Y", 0.02)]), &words);

    let dollars = flat_curves(&sofr);
    assert_names(dollars.par_rate(&estr, Tenor::years(2)), &words);
    let curve = DatedCurve::new(TODAY, Rate::new(0.02, Compounding::Annual).unwrap());
    assert_names(dollars.set().clone().with_projection(&estr, curve), &words);

    // A leg whose last rate is known asks for no projection curve.
    let start = date(2025, 8, 18);
    let estr = simulated(estr, 0.02, start, TODAY);
    let fixed = estr.leg(1.0, 0.0, start, TradeTerm::between(start, TODAY)).unwrap();
    assert_names(fixed.npv(&dollars.market()), &words);
}

#[test]
fn a_term_rate_under_the_name_of_an_overnight_rate_gets_neither_its_curve_nor_its_fixings() {
    let term = RateIndex::term("SOFR", "USD", Tenor::months(3), Calendar::sofr(), DayCount::Act360);
    let (sofr, term, words) = (RateIndex::sofr(), term.unwrap(), ["SOFR", "1D and 3M"]);
    assert_names(fit(&[quote(&sofr, "1Y", 0.04), quote(&term, "2Y", 0.04)]), &words);
    assert_names(flat_curves(&sofr).par_rate(&term, Tenor::years(2)), &words);
}

#[test]
fn an_impossible_quote_is_named_in_every_interpolation() {
    // The first ten coupons of 30% are worth more than any floating leg.
    let sofr = RateIndex::sofr();
    let quotes = [quote(&sofr, "1Y", 0.01), quote(&sofr, "10Y", 0.01), quote(&sofr, "11Y", 0.3)];
    for interpolation in INTERPOLATIONS {
        let fitted = Bootstrap::new(TODAY).interpolation(interpolation).fit(&quotes);
        assert_names(fitted, &["SOFR 11Y OIS", "no positive discount factor"]);
    }
    assert_names(MarketQuote::swap(&sofr, Tenor::years(5), 3.5), &["SOFR 5Y OIS", "percent"]);
    assert_names(flat_curves(&sofr).with_rates(&[0.03, f64::NAN]), &["SOFR 10Y OIS", "NaN"]);
    assert_names(fit(&[quote(&sofr, "0D", 0.03)]), &["SOFR 0D OIS", "after its start"]);
}

#[test]
fn overnight_tomorrow_and_spot_next_deposits_follow_each_other() {
    let deposit = |name: &str| {
        MarketQuote::deposit(&RateIndex::estr(), name.parse::<TradeTerm>().unwrap(), 0.02).unwrap()
    };
    let quotes = ["ON", "T/N", "S/N"].map(deposit);
    assert_eq!(
        quotes.each_ref().map(MarketQuote::label),
        ["ON deposit", "TN deposit", "SN deposit"]
    );
    assert_eq!(fit(&quotes).unwrap().curves()[0].dates, [17, 18, 19].map(|day| date(2025, 9, day)));
}

#[test]
fn empty_lists_are_refused_or_worth_nothing() {
    let sofr = RateIndex::sofr().with_fixings([]).unwrap();
    let curves = flat_curves(&sofr);
    assert_names(fit(&[]), &["number of quotes"]);
    assert_names(curves.with_rates(&[]), &["number of rates"]);
    let swap = sofr.pay_fixed(1.0, 0.03, TODAY, Tenor::years(2)).unwrap();
    assert_names(swap.with_notionals(&[]), &["number of notionals"]);
    assert_names(sofr.compounded_rate(TODAY, TODAY), &["without a day"]);

    let risk = curves.risk(&Vec::<Swap>::new()).unwrap();
    assert_eq!((risk.npv, &risk.dv01s[..]), (0.0, &[0.0; 2][..]));
    assert_eq!(curves.hedge(&risk).unwrap(), []);
}

/// Whatever can be worked out for a `term` that is traded on `day`.
fn numbers(index: &RateIndex, day: Date, term: TradeTerm) -> Vec<Result<f64>> {
    let curve = Rate::new(0.0001, Compounding::Annual).unwrap();
    let market = Market::new(day, &curve);
    let swap = || index.pay_fixed(1.0, 0.0001, day, term);
    let leg = || index.leg(1.0, 0.0, day, term);
    let risk = |quote: Result<MarketQuote>| {
        let quote = quote?;
        let curves = Bootstrap::new(day).fit(std::slice::from_ref(&quote))?;
        Ok(curves.risk(&quote.instrument(1.0, day)?)?.total())
    };
    vec![
        swap().and_then(|swap| Ok(swap.value(&market)?.dv01)),
        swap().and_then(|swap| Swaption::new(swap, day)?.at_volatility(0.0)?.npv(&market)),
        leg().and_then(|leg| leg.accrued_interest(&market)),
        leg().and_then(|leg| CapFloor::cap(leg, 0.0)?.at_volatility(0.01)?.npv(&market)),
        risk(MarketQuote::swap(index, term, 0.0001)),
        risk(MarketQuote::deposit(index, term, 0.0001)),
        risk(MarketQuote::fra(index, 0, 6, 0.0001)),
        risk(MarketQuote::fra(index, u16::MAX - 6, u16::MAX, 0.0001)),
    ]
}

fn indices_with_extreme_lags() -> Result<Vec<RateIndex>> {
    let observing = |observation| {
        let sofr = RateIndex::sofr().with_conventions(|terms| terms.observation = observation)?;
        Ok::<_, Error>(simulated(sofr, 0.01, date(2023, 1, 1), TODAY))
    };
    let late = |terms: &mut IndexConventions| {
        (terms.spot_lag, terms.payment_lag, terms.month_end) = (u8::MAX, u8::MAX, true);
    };
    Ok(vec![
        RateIndex::sonia(),
        RateIndex::euribor_6m(),
        RateIndex::saron().with_conventions(late)?,
        RateIndex::euribor_6m().with_conventions(|terms| terms.fixing_lag = u8::MAX)?,
        RateIndex::estr().with_conventions(|terms| terms.rule = BusinessDayRule::Unadjusted)?,
        observing(RateObservation::shift(u8::MAX).with_lockout(u8::MAX))?,
        observing(RateObservation::lookback(u8::MAX))?,
    ])
}

#[test]
fn extreme_dates_tenors_and_lags_give_a_finite_number_or_an_error() {
    let tenors = ["0D", "1D", "0W", "0M", "1M", "1Y", "65535Y"];
    let mut terms: Vec<TradeTerm> = tenors.iter().map(|tenor| tenor.parse().unwrap()).collect();
    terms.extend([
        TradeTerm::OVERNIGHT,
        TradeTerm::from(Date::MIN),
        TradeTerm::between(Date::MAX, Date::MIN),
        TradeTerm::between(date(2025, 9, 20), date(2025, 9, 21)),
        TradeTerm::between(date(9999, 6, 1), Date::MAX),
        TradeTerm::starting(Date::MIN, Tenor::years(1)),
        TradeTerm::forward(Tenor::weeks(u16::MAX), Tenor::days(1)),
    ]);
    for index in indices_with_extreme_lags().unwrap() {
        for day in [Date::MIN, TODAY, date(9998, 12, 29), Date::MAX] {
            for &term in &terms {
                for number in numbers(&index, day, term).into_iter().flatten() {
                    assert!(number.is_finite(), "{index:?} for {term} on {day}");
                }
            }
        }
    }
}

#[test]
fn a_swap_to_the_year_9999_is_at_par_at_its_curves_rate() {
    let curve = Rate::new(0.001, Compounding::Annual).unwrap();
    let swap = RateIndex::sonia().pay_fixed(1.0, 0.0, TODAY, date(9999, 9, 16)).unwrap();
    let par_rate = swap.value(&Market::new(TODAY, &curve)).unwrap().par_rate;
    // Only the leap days and the weekends make a period differ from a year of the curve.
    assert!((par_rate - 0.001).abs() < 1e-9, "{par_rate}");
}

#[test]
fn the_case_of_a_name_does_not_change_which_index_discounts() {
    let sofr = RateIndex::overnight("Sofr", "USD", Calendar::sofr(), DayCount::Act360).unwrap();
    let curves = fit(&[quote(&RateIndex::fed_funds(), "1Y", 0.04), quote(&sofr, "2Y", 0.04)]);
    assert_eq!(curves.unwrap().curves()[0].index.name(), "Sofr");
}

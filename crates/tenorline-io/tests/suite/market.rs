//! Quotes, fixings and swaps, against the same things built with the instruments' own constructors.

use tenorline_io::curves::{Date, Frequency, date};
use tenorline_io::instruments::{
    BusinessDayRule, Calendar, DayCount, MarketQuote, RateIndex, RateObservation, Tenor, TradeTerm,
};
use tenorline_io::{Duplicates, Kind, MaturityUnit, Reader, Result, Role, Setting, Source, Unit};

use crate::{file, utf16};

const TODAY: Date = date(2025, 9, 16);

fn quotes_with(reader: Reader, content: impl Into<Vec<u8>>) -> Result<Vec<MarketQuote>> {
    let rows = reader.market_quotes(&file(content))?.value.rows;
    Ok(rows.into_iter().map(|row| row.quote).collect())
}

#[track_caller]
fn quotes(content: &str) -> Vec<MarketQuote> {
    quotes_with(Reader::new(), content).unwrap()
}

fn swap(index: &RateIndex, term: impl Into<TradeTerm>, rate: f64) -> MarketQuote {
    MarketQuote::swap(index, term, rate).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, line: usize, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.line == Some(line) && error.cause.contains(words), "{error}");
}

#[test]
fn every_instrument_and_term_is_read() {
    let (estr, euribor) = (RateIndex::estr(), RateIndex::euribor_6m());
    let read = quotes(
        "index,instrument,start,tenor,rate\n€STR,depo,,O/N,1.93\nESTR,cash,,TN,1.94\n\
         ESTR,OIS,spot,1W,1.95\nESTR,swap,,18 months,2\nESTR,ois,2025-10-29,2025-12-17,1.9\n\
         ESTR,ois,5Y,5Y,2.8\nEuribor 6M,FRA,,3x9,2.05\nEURIBOR6M,fra,,6Mx12M,2.06\n\
         EURIBOR6M,fra,1Y,6M,2.07\nEURIBOR6M,IRS,,2035-09-18,2.6\n",
    );
    let expected = [
        MarketQuote::deposit(&estr, TradeTerm::OVERNIGHT, 0.0193).unwrap(),
        MarketQuote::deposit(&estr, TradeTerm::TOMORROW_NEXT, 0.0194).unwrap(),
        swap(&estr, Tenor::weeks(1), 0.0195),
        swap(&estr, Tenor::months(18), 0.02),
        swap(&estr, TradeTerm::between(date(2025, 10, 29), date(2025, 12, 17)), 0.019),
        swap(&estr, TradeTerm::forward(Tenor::years(5), Tenor::years(5)), 0.028),
        MarketQuote::fra(&euribor, 3, 9, 0.0205).unwrap(),
        MarketQuote::fra(&euribor, 6, 12, 0.0206).unwrap(),
        MarketQuote::fra(&euribor, 12, 18, 0.0207).unwrap(),
        swap(&euribor, date(2035, 9, 18), 0.026),
    ];
    assert_eq!(read, expected);
}

#[test]
fn spot_next_starts_at_spot() {
    let quote = &quotes("index,instrument,tenor,rate\nESTR,deposit,S/N,1.9\n")[0];
    let deposit = quote.instrument(1.0, TODAY).unwrap();
    let dates = deposit.fixed_leg().schedule().accrual_dates();
    assert_eq!(dates, [date(2025, 9, 18), date(2025, 9, 19)]);
}

#[test]
fn quotes_may_be_spelled_and_stated_as_other_tables() {
    let expected = [swap(&RateIndex::sofr(), Tenor::years(10), 0.0351)];
    let german = utf16("Kurse\n\nINDEX;Laufzeit;Satz;Quelle\nsofr;10 Jahre;3,51;Makler\n", true);
    let read = Reader::new().market_quotes(&file(german)).unwrap();
    assert_eq!(read.value.rows[0].quote, expected[0]);
    assert_eq!(read.value.rows[0].line, 4);
    let notices = read.notices.join("\n");
    assert!(notices.contains("Quelle") && notices.contains("taken as a swap"), "{notices}");

    let reader = Reader::new()
        .role("ref", Role::Index)
        .role("n", Role::Tenor)
        .maturity_unit(MaturityUnit::Months)
        .value_column("ask")
        .unit(Unit::BasisPoints)
        .only("desk", "A");
    let odd = "desk,ref,n,bid,ask\nA,SOFR,120,350,351\nB,SOFR,120,349,352\n";
    assert_eq!(quotes_with(reader, odd).unwrap(), expected);

    let decimals = quotes_with(Reader::new(), "index,tenor,rate\nSOFR,10Y,0.0351\n");
    assert_eq!(decimals.unwrap_err().setting, Some(Setting::Unit));
}

#[test]
fn each_column_overrides_its_convention_in_its_own_row() {
    let read = quotes(
        "index,tenor,rate,spot_lag,Payment Lag,calendar,fixing_calendar,rule,month_end,day_count,\
         fixed_day_count,fixed_frequency,floating_frequency,lookback,observation_shift,lockout,fixing_lag\n\
         SOFR,1Y,4,1,0,London,Fed,following,yes,Act/365,30E/360,6M,quarterly,5,yes,2,\n\
         SOFR,2Y,4,,,,,,,,,,,,,,\nSOFR,3Y,4,,,London,,,,,,,,,3,,\nEURIBOR3M,3Y,2,,,,,,,,,,,,,,1\n",
    );
    let all = RateIndex::sofr().with_conventions(|terms| {
        (terms.spot_lag, terms.payment_lag) = (1, 0);
        (terms.calendar, terms.fixing_calendar) = (Calendar::london(), Calendar::federal_reserve());
        (terms.rule, terms.month_end) = (BusinessDayRule::Following, true);
        (terms.day_count, terms.fixed_day_count) = (DayCount::Act365F, DayCount::Thirty360E);
        terms.fixed_frequency = Frequency::Semiannual;
        terms.floating_frequency = Frequency::Quarterly;
        terms.observation = RateObservation::shift(5).with_lockout(2);
    });
    let shifted = RateIndex::sofr().with_conventions(|terms| {
        (terms.calendar, terms.observation) = (Calendar::london(), RateObservation::shift(3));
    });
    let euribor = RateIndex::euribor_3m().with_conventions(|terms| terms.fixing_lag = 1);
    let indices: Vec<_> = read.iter().map(|quote| quote.index().clone()).collect();
    assert_eq!(indices, [all.unwrap(), RateIndex::sofr(), shifted.unwrap(), euribor.unwrap()]);
}

#[test]
fn a_row_defines_an_index_for_those_after_it() {
    let read = quotes(
        "index,tenor,rate,currency,calendar,day_count,index_tenor\nEONIA,1Y,1,EUR,TARGET,Act/360,\n\
         eonia,2Y,1,,,,\nLIBOR3M,2Y,2,gbp,London,Act/365F,3M\n",
    );
    let eonia = RateIndex::overnight("EONIA", "EUR", Calendar::target(), DayCount::Act360).unwrap();
    let libor =
        RateIndex::term("LIBOR3M", "GBP", Tenor::months(3), Calendar::london(), DayCount::Act365F);
    let indices: Vec<_> = read.iter().map(|quote| quote.index().clone()).collect();
    assert_eq!(indices, [eonia.clone(), eonia, libor.unwrap()]);
}

#[test]
fn a_bad_quote_names_its_line() {
    for (row, words) in [
        ("TONA,ois,1Y,1,,", "\"TONA\" is no known index"),
        (",ois,1Y,1,,", "index is missing"),
        ("EURIBOR6M,ois,1Y,1,,", "needs an overnight index"),
        ("EURIBOR6M,fra,9M,1,,", "as in 3x9"),
        ("EURIBOR6M,fra,3x6,1,,", "the tenor of its index"),
        ("EURIBOR6M,swap,3x9,1,,", "instrument fra"),
        ("SOFR,future,1Y,1,,", "is no instrument"),
        ("SOFR,ois,soon,1,,", "is no tenor"),
        ("SOFR,ois,2030,1,,", "has no unit"),
        ("SOFR,ois,,1,,", "tenor or maturity is missing"),
        ("SOFR,ois,1Y,,,", "rate is missing"),
        ("SOFR,ois,1Y,350,,", "below 100%"),
        ("SOFR,ois,1Y,1,-1,", "is no spot_lag"),
        ("SOFR,ois,1Y,1,,EUR", "the currency of SOFR is USD"),
    ] {
        let content =
            format!("index,instrument,tenor,rate,spot_lag,currency\nSOFR,ois,5Y,3,,\n{row}\n");
        assert_refused(quotes_with(Reader::new(), content), 3, words);
    }
}

#[test]
fn the_day_of_the_quotes_is_the_files_only_one_or_is_chosen() {
    let one = "as_of,index,tenor,rate\n15.09.2025,SOFR,1Y,3.5\n";
    let two = format!("{one}16.09.2025,SOFR,1Y,3.6\n");
    assert_eq!(
        Reader::new().market_quotes(&file(one)).unwrap().value.date,
        Some(date(2025, 9, 15))
    );
    let chosen = quotes_with(Reader::new().date(TODAY), two.clone()).unwrap();
    assert_eq!(chosen, [swap(&RateIndex::sofr(), Tenor::years(1), 0.036)]);
    for open in [quotes_with(Reader::new(), two), quotes_with(Reader::new().date(TODAY), one)] {
        assert_eq!(open.unwrap_err().setting, Some(Setting::Date));
    }
}

#[test]
fn each_kind_is_told_from_plain_rates() {
    let kind = |reader: Reader, content: &str| reader.kind(&file(content)).unwrap();
    for (content, expected) in [
        ("index,tenor,rate\nSOFR,1Y,4\n", Kind::Quotes),
        ("index,tenor,rate,payment_lag\nSOFR,1Y,4,1\n", Kind::Quotes),
        ("index,maturity,amount\nSOFR,2030-01-15,400\n", Kind::CashFlows),
        ("instrument,tenor,rate\ndeposit,3M,4\nswap,2Y,4\n", Kind::Quotes),
        ("index,tenor,rate\n0,1Y,4\n1,2Y,4\n", Kind::Rates),
        ("tenor,rate\n1Y,4\n2Y,4\n", Kind::Rates),
        ("index,side,notional,rate,tenor\nSOFR,pay,100,4,2Y\n", Kind::Swaps),
        ("index,date,rate\nSOFR,2025-09-15,4.5\n", Kind::Fixings),
        ("observation_date,SOFR\n2025-09-15,4.5\n", Kind::Fixings),
        ("{\"format\": \"tenorline-curves\"}", Kind::Curves),
    ] {
        assert_eq!(kind(Reader::new(), content), expected, "{content}");
    }
    let as_family = Reader::new().role("index", Role::Family);
    assert_eq!(kind(as_family, "index,tenor,rate\nDE,1Y,4\nDE,2Y,4\n"), Kind::Rates);
}

#[test]
fn fixings_are_read_in_every_layout() {
    let days = [(date(2025, 8, 29), 0.0434), (date(2025, 9, 2), 0.0439)];
    let expected = [RateIndex::sofr().with_fixings(days).unwrap()];
    let known = [RateIndex::sofr(), RateIndex::estr()];
    let plain = "date,rate,index\n2025-09-02,4.39,1.21\n2025-08-29,4.34,1.2\n2025-09-03,,1.22\n";
    for (reader, source) in [
        (Reader::new().family("SOFR"), file(plain)),
        (Reader::new(), Source::bytes("sofr-fixings.csv", plain)),
        (
            Reader::new(),
            file("observation_date,SOFR\n2025-08-29,4.34\n2025-09-01,.\n2025-09-02,4.39\n"),
        ),
        (Reader::new(), file("index;date;rate\nSOFR;29.08.2025;4,34\nUSD-SOFR;02.09.2025;4,39\n")),
        (
            Reader::new().family("sofr"),
            file("date,ESTR,SOFR\n2025-08-29,1.9,4.34\n2025-09-02,1.9,4.39\n"),
        ),
    ] {
        assert_eq!(reader.fixings(&source, &known).unwrap().value, expected);
    }
    assert_eq!(Reader::new().fixings(&file(plain), &known[..1]).unwrap().value, expected);
    let unnamed = Reader::new().fixings(&file(plain), &known).unwrap_err();
    assert_eq!(
        (unnamed.setting, unnamed.choices),
        (Some(Setting::Family), vec!["SOFR".into(), "ESTR".into()])
    );
}

#[test]
fn a_closed_day_may_only_repeat_the_rate_before_it() {
    let daily = |saturday: f64| {
        let content =
            format!("DATE,DFF\n2025-09-12,4.33\n2025-09-13,{saturday}\n2025-09-15,4.34\n");
        Reader::new().fixings(&file(content), &[])
    };
    let read = daily(4.33).unwrap();
    assert_eq!(read.value[0].fixings(), [(date(2025, 9, 12), 0.0433), (date(2025, 9, 15), 0.0434)]);
    assert!(read.notices.concat().contains("FEDFUNDS does not fix"), "{:?}", read.notices);
    assert_refused(daily(4.34), 3, "does not fix on 2025-09-13");
}

#[test]
fn fixings_that_conflict_are_refused() {
    let twice = file("date,SOFR\n2025-09-12,4.33\n2025-09-12,4.4\n");
    assert_refused(Reader::new().fixings(&twice, &[]), 3, "on line 2");
    let last = Reader::new().duplicates(Duplicates::Last).fixings(&twice, &[]).unwrap();
    assert_eq!(last.value[0].fixings(), [(date(2025, 9, 12), 0.044)]);
    assert_refused(
        Reader::new().family("ESTR").fixings(&twice, &[]),
        1,
        "of SOFR, and not of ESTR",
    );
    let unknown = file("index,date,rate\nTONA,2025-09-12,0.48\n");
    assert_refused(Reader::new().fixings(&unknown, &[]), 2, "\"TONA\" is no known index");
}

#[test]
fn a_swap_has_its_known_index_with_the_rows_overrides() {
    let observed = RateObservation::shift(2);
    let known = RateIndex::estr()
        .with_conventions(|terms| (terms.payment_lag, terms.observation) = (1, observed));
    let known = known.unwrap();
    let content = "id,index,side,notional,rate,start,maturity,tenor,spread (bp),lockout\n\
                   A,€STR,Receive,\"1,500,000\",2.5,,,10Y,,\n,ESTR,pay,2e6,2,15/03/2024,15/03/2031,,12.5,3\n\
                   Total,,,3500000,,,,,,\n";
    let rows =
        Reader::new().swaps(&file(content), TODAY, std::slice::from_ref(&known)).unwrap().value;

    let locked =
        known.clone().with_conventions(|terms| terms.observation = observed.with_lockout(3));
    let life = TradeTerm::between(date(2024, 3, 15), date(2031, 3, 15));
    let paying = locked.unwrap().pay_fixed(2e6, 0.02, TODAY, life).unwrap();
    assert_eq!(rows.iter().map(|row| row.id.as_str()).collect::<Vec<_>>(), ["A", "line 3"]);
    assert_eq!(rows[0].swap, known.receive_fixed(1.5e6, 0.025, TODAY, Tenor::years(10)).unwrap());
    assert_eq!(rows[1].swap, paying.with_spread(0.00125).unwrap());
}

#[test]
fn a_bad_swap_names_its_line() {
    for (row, words) in [
        ("SOFR,long,100,4,5Y,", "is no side"),
        ("SOFR,pay,-100,4,5Y,", "is no notional"),
        ("SOFR,pay,,4,5Y,", "notional is missing"),
        ("SOFR,pay,100,4,5Y,2030-09-18", "both a tenor and a maturity"),
        ("SOFR,pay,100,4,,2020-09-18", "2020-09-18"),
        ("LIBOR,pay,100,4,5Y,", "\"LIBOR\" is no known index"),
    ] {
        let content =
            format!("index,side,notional,rate,tenor,maturity\nSOFR,pay,100,4,1Y,\n{row}\n");
        assert_refused(Reader::new().swaps(&file(content), TODAY, &[]), 3, words);
    }
}

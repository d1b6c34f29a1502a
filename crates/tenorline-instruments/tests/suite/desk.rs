//! Cases from a desk's day, with answers worked by hand.

use tenorline_instruments::curves::Compounding::{Annual, Continuous};
use tenorline_instruments::curves::{
    Date, DatedCurve, Frequency, ParallelShift, Rate, YieldCurve, date,
};
use tenorline_instruments::*;

const TODAY: Date = date(2025, 11, 12);

fn quotes(index: &RateIndex) -> [MarketQuote; 2] {
    [1, 10].map(|years| MarketQuote::swap(index, Tenor::years(years), 0.03).unwrap())
}

fn fit(quotes: &[MarketQuote]) -> MarketCurves {
    Bootstrap::new(TODAY).fit(quotes).unwrap()
}

#[test]
fn a_risk_is_hedged_only_with_the_instruments_that_it_is_to() {
    let sofr = RateIndex::sofr();
    let (curves, [short, long]) = (fit(&quotes(&sofr)), quotes(&sofr));
    let risk = curves.risk(&long.instrument(1e8, TODAY).unwrap()).unwrap();

    let ticked = curves.with_rates(&[0.03, 0.03]).unwrap().hedge(&risk).unwrap();
    assert_eq!((ticked.len(), ticked[0].quote, ticked[0].notional.round()), (1, 1, -1e8));
    for other in [fit(&[long, short]), fit(&quotes(&RateIndex::sonia()))] {
        assert!(other.hedge(&risk).unwrap_err().to_string().contains("to the SOFR 1Y OIS"));
    }
}

/// 30 January 2027 is a Saturday, so only the floating period begins on the 29th.
#[test]
fn notionals_step_together_on_legs_that_are_adjusted_differently() {
    let (start, end, euribor) = (date(2026, 1, 30), date(2028, 1, 30), RateIndex::euribor_6m());
    let fixed = Schedule::new(start, end, Frequency::Annual, DayCount::Thirty360E).unwrap();
    let floating = euribor.leg(1.0, 0.0, TODAY, TradeTerm::between(start, end)).unwrap();
    let swap = Swap::pay_fixed(100.0, 0.02, fixed, floating.schedule().clone()).unwrap();
    let swap = swap.on_index(&euribor).with_notionals(&[100.0, 75.0]).unwrap();

    let curve = Rate::new(0.02, Annual).unwrap();
    let flows = swap.floating_leg().dated_cash_flows(&Market::new(TODAY, &curve)).unwrap();
    assert_eq!(flows[2].start, date(2027, 1, 29));
    assert_eq!(
        flows.iter().map(|flow| flow.notional).collect::<Vec<_>>(),
        [100.0, 100.0, 75.0, 75.0]
    );
}

#[test]
fn the_forward_rate_steps_on_the_days_of_meetings() {
    let days = [TODAY, date(2025, 12, 17), date(2026, 2, 11), date(2026, 3, 25)];
    let (rates, estr) = ([0.02, 0.0175, 0.015], RateIndex::estr());
    let quote =
        |at: usize| MarketQuote::swap(&estr, TradeTerm::between(days[at], days[at + 1]), rates[at]);
    let curves = fit(&[0, 1, 2].map(|at| quote(at).unwrap()));
    for at in 0..3 {
        let length = f64::from((days[at + 1] - days[at]).get_days());
        let level = (rates[at] * length / 360.0).ln_1p() * 365.0 / length;
        let next_day = days[at].tomorrow().unwrap();
        let first = curves.discount_curve().forward_rate_between(days[at], next_day, Continuous);
        assert!((first.unwrap() - level).abs() < 1e-12);
    }
}

#[test]
fn a_deposit_or_loan_that_starts_later_counts_what_is_to_be_lent() {
    let curve = Rate::new(0.25, Annual).unwrap();
    let term = Schedule::single(date(2026, 11, 12), date(2027, 11, 12), DayCount::Act365F).unwrap();
    let market = Market::new(TODAY, &curve);
    let by_hand = -100.0 * 0.8 + 110.0 * 0.64;
    let deposit = TermDeposit::new(100.0, 0.1, term.clone()).unwrap();
    assert!((deposit.npv(&market).unwrap() - by_hand).abs() < 1e-12);
    assert!((Loan::new(100.0, 0.1, term).unwrap().npv(&market).unwrap() - by_hand).abs() < 1e-12);
}

#[test]
fn a_curve_of_another_day_is_refused() {
    let curve = DatedCurve::new(date(2025, 10, 12), Rate::new(0.25, Annual).unwrap());
    let shifted = curve.shifted(ParallelShift(0.01), Annual);
    let swap = quotes(&RateIndex::sofr())[0].instrument(1.0, TODAY).unwrap();
    let payment = (date(2026, 11, 12), 100.0);
    for outcome in [
        swap.npv(&Market::new(TODAY, &curve)),
        swap.npv(&Market::new(TODAY, curve.curve()).projection(&shifted)),
        payment.npv(&Market::new(TODAY, &curve)),
        Market::new(TODAY, &curve).discount_on(payment.0),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("that of the curve, 2025-10-12"));
    }
    assert!((payment.npv(&Market::new(TODAY, curve.curve())).unwrap() - 80.0).abs() < 1e-12);
}

#[test]
fn a_payment_beyond_the_curve_is_named_by_its_day() {
    let curves = fit(&quotes(&RateIndex::sonia()));
    let swap = RateIndex::sonia().receive_fixed(1.0, 0.03, TODAY, Tenor::years(11)).unwrap();
    for outcome in
        [swap.npv(&curves.market()), curves.risk(&(date(2036, 11, 12), 1.0)).map(|risk| risk.npv)]
    {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains("on 2036-11-12") && error.contains("extrapolation"), "{error}");
    }
}

#[test]
fn a_holiday_that_only_the_market_knows_is_no_missing_fixing() {
    let (start, closed) = (date(2025, 11, 6), date(2025, 11, 7));
    let sofr = RateIndex::sofr()
        .with_conventions(|terms| terms.fixing_calendar = Calendar::sofr().with_holidays([closed]))
        .and_then(|sofr| sofr.with_fixings([(start, 0.04), (date(2025, 11, 10), 0.04)]))
        .unwrap();
    let (curves, term) = (fit(&quotes(&sofr)), TradeTerm::between(start, TODAY));
    let flows = |index: RateIndex| {
        index.leg(360.0, 0.0, TODAY, term).unwrap().dated_cash_flows(&curves.market())
    };
    assert!(flows(RateIndex::sofr()).unwrap_err().to_string().contains("open on 2025-11-07"));
    let by_hand = 0.04 * 6.0 + 0.16 * 0.08 / 360.0;
    assert!((flows(sofr.without_fixings()).unwrap()[0].interest - by_hand).abs() < 1e-12);
}

/// SONIA's yearly swaps have no lags, so `P(n) = (1 − K Σ P(i)) / (1 + K)` gives the forward rates.
#[test]
fn a_mistyped_quote_gets_a_warning() {
    let curves = |rates: [f64; 3]| {
        let quote =
            |(years, rate)| MarketQuote::swap(&RateIndex::sonia(), Tenor::years(years), rate);
        let quotes: Vec<_> = (1..).zip(rates).map(|row| quote(row).unwrap()).collect();
        Bootstrap::new(date(2025, 1, 14)).fit(&quotes).unwrap()
    };
    assert_eq!(curves([0.04, 0.035, 0.036]).warnings(), []);
    assert_eq!(curves([0.45, 0.41, 0.39]).warnings(), []);

    let first: f64 = 1.0 / 1.04;
    let second = (1.0 - 0.053 * first) / 1.053;
    let third = (1.0 - 0.036 * (first + second)) / 1.036;
    let [before, after] = [first / second, second / third].map(|growth| 100.0 * growth.ln());
    let warnings = curves([0.04, 0.053, 0.036]).warnings();
    let expected =
        format!("{before:.2}% up to the 2Y OIS, and {after:.2}% from there to the 3Y OIS");
    assert!(warnings[0].to_string().contains(&expected), "{warnings:?}");
}

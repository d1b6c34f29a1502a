//! An overnight curve from its quotes, and a swap book's risk to them.

use serde_json::{Value, json};
use tenorline::instruments::MarketCurves;
use tenorline::prelude::*;

use crate::harness::{Report, assert_agree, number, peer, timed};

const TODAY: Date = date(2025, 9, 16);
const TENORS: &str = "1W 2W 3W 1M 2M 3M 4M 5M 6M 7M 8M 9M 10M 11M 1Y 18M 2Y 3Y 4Y 5Y 6Y 7Y 8Y 9Y \
                      10Y 12Y 15Y 20Y 25Y 30Y 40Y 50Y";

/// The size of a tick, by which all quotes move between two bootstraps.
const TICK: f64 = 1e-4;

/// SOFR as QuantLib's helpers have it, with swaps on the days of the fixings.
fn sofr() -> RateIndex {
    RateIndex::sofr().with_conventions(|terms| terms.calendar = Calendar::sofr()).unwrap()
}

/// Tenors and rates that fall for two years and then rise.
fn rates() -> Vec<(Tenor, f64)> {
    let rate = |years: f64| 0.039 + 0.013 * (-years / 0.8).exp() - 0.010 * (-years / 6.0).exp();
    let tenors = TENORS.split(' ').map(|tenor| tenor.parse::<Tenor>().unwrap());
    tenors.map(|tenor| (tenor, rate(tenor.in_years()))).collect()
}

fn fitted(index: &RateIndex, rates: &[(Tenor, f64)]) -> MarketCurves {
    let quote = |&(tenor, rate): &(Tenor, f64)| MarketQuote::swap(index, tenor, rate).unwrap();
    Bootstrap::new(TODAY).fit(&rates.iter().map(quote).collect::<Vec<_>>()).unwrap()
}

pub(crate) fn curve(report: &mut Report) {
    let (index, rates) = (sofr(), rates());
    let (whole, curves) = timed(|| fitted(&index, &rates));
    let ticked: Vec<f64> = rates.iter().map(|(_, rate)| rate + TICK).collect();
    let (again, _) = timed(|| curves.with_rates(&ticked).unwrap());

    let answer = peer("swaps", "curve", &json!({ "today": TODAY, "quotes": rates, "tick": TICK }));
    let own = &curves.curves()[0];
    let discounts: Vec<f64> =
        own.dates.iter().map(|&day| own.curve.discount_on(day).unwrap()).collect();
    assert_agree(&discounts, &answer["discounts"], 1e-11);
    let task = "SOFR curve from 32 quotes";
    report.ratio(task, "QuantLib", [whole, number(&answer["whole"])], 10.0);
    let task = "The same after a tick, with the dates kept";
    report.ratio(task, "QuantLib", [again, number(&answer["again"])], 10.0);
}

pub(crate) fn risk(report: &mut Report) {
    let fixings = fixings();
    let (index, rates) = (sofr().with_fixings(fixings.iter().copied()).unwrap(), rates());
    let terms: Vec<SwapTerms> = (0..10_000).map(SwapTerms::numbered).collect();
    let book: Vec<Swap> = terms.iter().map(|terms| terms.swap(&index)).collect();

    let (seconds, risks) = timed(|| {
        let curves = fitted(&index, &rates);
        book.iter().map(|swap| curves.risk(swap).unwrap()).collect::<Vec<_>>()
    });
    let swaps: Vec<Value> = terms.iter().map(SwapTerms::json).collect();
    let request = json!({ "today": TODAY, "quotes": rates, "fixings": fixings, "swaps": swaps });
    let answer = peer("swaps", "risk", &request);
    assert_agree(&risks.iter().map(|risk| risk.npv).collect::<Vec<_>>(), &answer["values"], 1e-9);
    let total = |quote: usize| risks.iter().map(|risk| risk.dv01s[quote]).sum();
    assert_agree(&(0..rates.len()).map(total).collect::<Vec<_>>(), &answer["dv01s"], 1e-5);
    let task = "Value and risk to 32 quotes, 10,000 swaps";
    report.ratio(task, "QuantLib", [seconds, number(&answer["seconds"])], 100.0);
}

/// Made-up fixings for a little over the past year.
fn fixings() -> Vec<(Date, f64)> {
    let day = |back: i32| Calendar::sofr().add_business_days(TODAY, -back).unwrap();
    (1..=260).map(|back| (day(back), 0.043 + 0.0001 * f64::from(back % 7))).collect()
}

struct SwapTerms {
    start: Date,
    tenor: Tenor,
    rate: f64,
    receives: bool,
}

impl SwapTerms {
    /// Swaps of 2 to 30 years, which start within a year on either side of today.
    fn numbered(number: i32) -> Self {
        Self {
            start: Calendar::sofr().add_business_days(TODAY, number % 491 - 245).unwrap(),
            tenor: Tenor::years(2 + (number % 29) as u16),
            rate: 0.03 + 0.0005 * f64::from(number % 31),
            receives: number % 3 > 0,
        }
    }

    fn swap(&self, index: &RateIndex) -> Swap {
        let make = if self.receives { RateIndex::receive_fixed } else { RateIndex::pay_fixed };
        make(index, 1e6, self.rate, TODAY, TradeTerm::starting(self.start, self.tenor)).unwrap()
    }

    fn json(&self) -> Value {
        json!([self.start, self.tenor, self.rate, self.receives])
    }
}

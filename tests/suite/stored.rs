//! What a release stored must open in every later one. The samples in `stored/` never change: a new
//! format gets a new folder.

use approx::assert_relative_eq;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tenorline::curves::{
    CurveFit, Shifted, SmithWilsonCurve, TauBound, UltimateForwardCurve, Warning,
};
use tenorline::instruments::bank::Position;
use tenorline::instruments::contract::{Contract, DepositCategory, FloatingIndex, Repayment, Side};
use tenorline::instruments::{
    CapFloor, Principal, RateObservation, Stub, Swaption, YieldConvention,
};
use tenorline::io::{CurveShape, SavedCurves};
use tenorline::prelude::*;
use tenorline::term_structure::{DynamicFit, Family, Parameters};

/// Opens a sample of version 1.
#[track_caller]
fn open<T: DeserializeOwned + Serialize>(name: &str) -> T {
    open_from("v1", name)
}

/// Opens a sample, and checks that nothing in it is lost.
#[track_caller]
fn open_from<T: DeserializeOwned + Serialize>(version: &str, name: &str) -> T {
    let path = format!("{}/stored/{version}/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let value: T = serde_json::from_str(&text).unwrap();
    assert_eq!(
        serde_json::to_value(&value).unwrap(),
        serde_json::from_str::<Value>(&text).unwrap()
    );
    value
}

/// Requires that a sample of version 2 opens as this `value`.
#[track_caller]
fn is_stored<T: DeserializeOwned + Serialize + PartialEq + std::fmt::Debug>(name: &str, value: &T) {
    assert_eq!(&open_from::<T>("v2", name), value);
}

#[test]
fn curves_open() {
    let flat = Rate::new(0.03, Compounding::Semiannual).unwrap();
    assert_eq!(open::<Rate>("rate"), flat);
    assert_eq!(
        open::<NelsonSiegel>("nelson-siegel"),
        NelsonSiegel::new([0.04, -0.02, 0.01], 2.0, Compounding::Continuous).unwrap()
    );
    assert_eq!(
        open::<Svensson>("svensson"),
        Svensson::new([0.04, -0.02, 0.01, -0.015], [2.0, 9.0], Compounding::Annual).unwrap()
    );
    let curve = open::<InterpolatedCurve>("interpolated-curve");
    assert_relative_eq!(
        curve.zero_rate(40.0, Compounding::Annual).unwrap(),
        0.03,
        max_relative = 1e-14
    );
    assert_eq!(curve.interpolation(), Interpolation::MonotoneConvex);
    let shifted = open::<Shifted<Rate, ParallelShift>>("shifted");
    assert_relative_eq!(
        shifted.zero_rate(3.0, Compounding::Semiannual).unwrap(),
        0.04,
        max_relative = 1e-13
    );
    assert_eq!(open::<KeyRates>("key-rates").maturities(), [2.0, 10.0]);
    assert_eq!(open::<Month>("month"), Month::new(2024, 2).unwrap());
    assert_eq!(open::<YieldHistory>("yield-history").column(10.0).unwrap(), [Some(0.0217), None]);
    assert_eq!(open::<CurveFit<NelsonSiegel>>("curve-fit").bounds, [TauBound::Upper(0)]);
}

#[test]
fn instruments_open() {
    let calendar = Calendar::target().with_holidays([date(2025, 6, 30)]);
    let builder = Schedule::builder(
        date(2024, 2, 15),
        date(2027, 6, 30),
        Frequency::Semiannual,
        DayCount::ActActIcma,
    );
    let dated = builder
        .stub(Stub::LongFirst)
        .month_end()
        .adjust_payments(calendar.clone(), BusinessDayRule::Following)
        .build()
        .unwrap();
    let years = YearSchedule::new(5.0, Frequency::Quarterly).unwrap();
    assert_eq!(
        open::<(Calendar, Schedule, YearSchedule)>("schedules"),
        (calendar, dated.clone(), years)
    );
    assert_eq!(open::<CashFlow>("cash-flow"), CashFlow::new(1.5, -100.0));
    assert_eq!(open::<Bond>("bond"), Bond::fixed_rate(1e6, 0.025, dated.clone()).unwrap());
    assert_eq!(
        open::<Bond<YearSchedule>>("zero-coupon-bond"),
        Bond::zero_coupon(100.0, years).unwrap()
    );
    assert_eq!(
        open::<FloatingRateNote>("floating-rate-note"),
        FloatingRateNote::new(1e6, 0.004, dated).unwrap()
    );
    assert_eq!(
        open::<Loan<YearSchedule>>("loan"),
        Loan::new(3e5, 0.04, years).unwrap().with_prepayment(0.06).unwrap()
    );
    assert_eq!(
        open::<TermDeposit<YearSchedule>>("term-deposit"),
        TermDeposit::new(5e4, 0.02, years).unwrap()
    );
    assert_eq!(
        open::<Swap<YearSchedule>>("swap"),
        Swap::pay_fixed(1e7, 0.027, years, years).unwrap().with_spread(0.001).unwrap()
    );
    assert_eq!(open::<Ladder>("ladder").coupons(), [0.01, 0.02, 0.03]);
}

#[test]
fn a_fit_opens_with_its_warnings() {
    assert_eq!(open::<CurveFit<NelsonSiegel>>("curve-fit").warnings(), []);
    assert_eq!(
        open_from::<CurveFit<NelsonSiegel>>("v2", "curve-fit").warnings(),
        [Warning::poor_fit(7.0, 0.004), Warning::extrapolation(0.5, 3.0)]
    );
}

#[test]
fn a_bond_opens_with_its_conventions() {
    let (start, end) = (date(2024, 3, 28), date(2027, 3, 31));
    let schedule = Schedule::builder(start, end, Frequency::Semiannual, DayCount::Thirty360Us)
        .business_month_end()
        .equal_coupons()
        .adjust_payments(Calendar::target(), BusinessDayRule::Following)
        .build()
        .unwrap();
    let bond = Bond::fixed_rate(100.0, 0.0425, schedule).unwrap();
    assert_eq!(
        open_from::<Bond>("v2", "bond"),
        bond.with_ex_dividend(6, Calendar::weekends()).unwrap()
    );
}

/// SOFR with conventions of a user's own, and two simulated fixings.
fn shifted_sofr() -> RateIndex {
    RateIndex::sofr()
        .with_conventions(|terms| terms.observation = RateObservation::shift(5).with_lockout(2))
        .and_then(|sofr| sofr.with_fixings([(date(2025, 9, 15), 0.04), (date(2025, 9, 16), 0.041)]))
        .unwrap()
}

#[test]
fn instruments_on_indices_open() {
    let (today, sofr, two_years) = (date(2025, 9, 16), shifted_sofr(), Tenor::years(2));
    is_stored("rate-index", &sofr);

    let leg = sofr.leg(1e6, 0.002, today, two_years).unwrap();
    is_stored("lagged-schedule", leg.schedule());
    let loan = leg.clone().with_notionals(&[1e6, 4e5]).unwrap();
    is_stored("leg", &loan.with_principal(Principal::LentAndRepaid).paid());
    let note = FloatingRateNote::new(1e6, 0.004, leg.schedule().clone()).unwrap();
    is_stored("floating-rate-note", &note.on_index(&sofr));
    is_stored("cap-floor", &CapFloor::floor(leg, 0.03).unwrap());

    let swap = RateIndex::euribor_6m().pay_fixed(1e6, 0.02, today, two_years).unwrap();
    is_stored("swap", &swap.clone().with_notionals(&[1e6, 4e5]).unwrap());
    is_stored("swaption", &Swaption::new(swap, today).unwrap());
}

#[test]
fn quotes_and_their_curve_open() {
    let (today, euribor) = (date(2025, 9, 16), RateIndex::euribor_6m());
    let quotes = [
        MarketQuote::deposit(&euribor, Tenor::months(6), 0.02).unwrap(),
        MarketQuote::fra(&euribor, 3, 9, 0.021).unwrap(),
        MarketQuote::swap(&euribor, Tenor::years(10), 0.026).unwrap(),
    ];
    is_stored("market-quotes", &quotes);
    is_stored(
        "dated-curve",
        &DatedCurve::new(today, open::<InterpolatedCurve>("interpolated-curve")),
    );
}

#[test]
fn tenors_terms_and_calendars_open() {
    let (today, year) = (date(2025, 9, 16), Tenor::years(1));
    is_stored("tenors", &[Tenor::days(1), Tenor::weeks(2), Tenor::months(18), Tenor::years(10)]);
    let terms = [
        TradeTerm::OVERNIGHT,
        TradeTerm::TOMORROW_NEXT,
        year.into(),
        TradeTerm::forward(year, year),
        TradeTerm::between(today, date(2026, 1, 2)),
    ];
    is_stored("trade-terms", &terms);
    let calendars = [
        Calendar::sofr(),
        Calendar::us_government_securities(),
        Calendar::federal_reserve(),
        Calendar::zurich(),
        Calendar::target().join(&Calendar::london()).unwrap(),
    ];
    is_stored("calendars", &calendars);
    let principals = [Principal::NotExchanged, Principal::Repaid, Principal::LentAndRepaid];
    is_stored("principals", &principals);
}

#[test]
fn contracts_open() {
    let (start, maturity) = (date(2020, 3, 1), date(2040, 3, 1));
    let deposit = |category| Contract::sight_deposit("EUR", 3e4).at(0.001).in_category(category);
    let contracts = [
        Contract::loan("EUR", 25e4, maturity)
            .named("M-17", "mortgage")
            .at(0.031)
            .paying(Frequency::Monthly, Repayment::Annuity)
            .starting(start)
            .with_day_count(DayCount::Act360)
            .fixed_until(date(2025, 3, 1))
            .floating(Frequency::Annual, 0.012)
            .with_fixing(0.024)
            .with_floor(0.0)
            .with_cap(0.06)
            .with_prepayment(0.04)
            .renewed(Tenor::years(10), 0.015),
        Contract::bond("USD", 1e6, maturity)
            .on(Side::Liability)
            .paying(Frequency::Quarterly, Repayment::Linear)
            .floating(shifted_sofr(), 0.004)
            .at(0.045),
        Contract::swap("EUR", 1e7, maturity)
            .at(0.025)
            .paying(Frequency::Annual, Repayment::Bullet)
            .floating(FloatingIndex::Overnight, 0.0)
            .with_fixing(0.02),
        Contract::term_deposit("EUR", 5e4, date(2027, 3, 1)).at(0.02).with_redemption(0.1),
        Contract::cash("EUR", 2e6),
        deposit(DepositCategory::RetailTransactional).with_core(0.95, 0.1, Tenor::months(96)),
        deposit(DepositCategory::Retail),
        deposit(DepositCategory::Wholesale),
        deposit(DepositCategory::Financial),
    ];
    is_stored("contracts", &contracts);
    for contract in contracts {
        contract.check(date(2025, 9, 16)).unwrap();
    }
}

#[test]
fn a_model_opens_with_its_least_half_life() {
    assert_eq!(
        open_from::<DynamicModel>("v2", "dynamic-model"),
        DynamicModel::afns(Factors::Correlated).min_half_life(0.25)
    );
}

#[test]
fn saved_curves_open() {
    let saved = open_from::<SavedCurves>("v2", "saved-curves");
    let [estr, euribor] = saved.curves() else { panic!("{saved:?}") };
    assert_eq!(saved.date(), date(2025, 9, 16));
    assert!(estr.discounts && euribor.index.as_deref() == Some("EURIBOR6M"));
    // The first node is an overnight deposit at 1.92%.
    assert_relative_eq!(
        estr.discount(1.0 / 365.0).unwrap(),
        1.0 / (1.0 + 0.0192 / 360.0),
        max_relative = 1e-14
    );
}

/// Made-up zero rates, compounded annually.
const LIQUID: [(f64, f64); 3] = [(1.0, 0.021), (3.0, 0.024), (5.0, 0.026)];

/// Requires that the sample of saved curves with this `name` holds a curve of this `shape`, which
/// agrees with one that is `fitted` anew.
#[track_caller]
fn is_saved(name: &str, shape: CurveShape, fitted: &dyn YieldCurve) {
    let saved = open_from::<SavedCurves>("v2", name);
    assert_eq!(saved, SavedCurves::of_curve(date(2025, 12, 31), shape));
    let curve = &saved.curves()[0];
    // 2.4% less 10 bp, with a volatility adjustment of 20 bp.
    assert_relative_eq!(curve.zero_rate(3.0, Compounding::Annual).unwrap(), 0.025, epsilon = 5e-5);
    for years in [0.5, 4.0, 60.0] {
        let expected = fitted.discount(years).unwrap();
        assert_relative_eq!(curve.discount(years).unwrap(), expected, max_relative = 1e-10);
    }
}

fn liquid_quotes() -> [Quote; 3] {
    LIQUID.map(|(years, rate)| Quote::zero(years, rate, Compounding::Annual).unwrap())
}

#[test]
fn a_smith_wilson_curve_opens() {
    let settings = SmithWilson::new(0.033)
        .last_liquid_point(3.0)
        .convergence_point(40.0)
        .credit_adjustment(0.001)
        .volatility_adjustment(0.002);
    is_stored("smith-wilson", &[settings, SmithWilson::new(0.04).alpha(0.1)]);
    let curve = open_from::<SmithWilsonCurve>("v2", "smith-wilson-curve");
    let fitted = settings.fit(&liquid_quotes()).unwrap();
    is_saved("saved-smith-wilson", CurveShape::SmithWilson(curve), &fitted);
}

#[test]
fn an_ultimate_forward_curve_opens() {
    let settings = UltimateForward::new(0.033, 3.0)
        .weights(&[(3.0, 0.4), (5.0, 0.6)])
        .alpha(0.2)
        .credit_adjustment(0.001)
        .volatility_adjustment(0.002);
    is_stored("ultimate-forward", &settings);
    let curve = open_from::<UltimateForwardCurve>("v2", "ultimate-forward-curve");
    let fitted = settings.fit(&liquid_quotes()).unwrap();
    is_saved("saved-ultimate-forward", CurveShape::UltimateForward(curve), &fitted);
}

#[test]
fn models_open() {
    assert_eq!(
        open::<DynamicModel>("dynamic-model"),
        DynamicModel::afns(Factors::Independent).fixed_lambda(0.6)
    );
    assert_eq!(open::<Parameters>("dns-parameters").transition()[0], [0.98, 0.01, 0.0]);
    assert_relative_eq!(
        open::<Parameters>("afns-parameters").transition()[2][2],
        (-0.1_f64).exp(),
        max_relative = 1e-13
    );
    // Fitted to simulated yields.
    let fit = open::<DynamicFit>("dynamic-fit");
    assert_relative_eq!(fit.log_likelihood(), 1020.19931792, max_relative = 1e-10);
    assert_relative_eq!(
        fit.distribution(1.0, &[10.0]).unwrap().mean()[0],
        0.041957913196,
        max_relative = 1e-10
    );
    assert_eq!(open::<Moments>("moments").covariance()[1], [0.001, 0.09]);
}

#[test]
fn every_name_of_a_choice_opens() {
    let counts = [
        open::<Vec<Compounding>>("choices/compounding").len(),
        open::<Vec<Frequency>>("choices/frequency").len(),
        open::<Vec<Convention>>("choices/convention").len(),
        open::<Vec<Interpolation>>("choices/interpolation").len(),
        open::<Vec<Extrapolation>>("choices/extrapolation").len(),
        open::<Vec<TauBound>>("choices/tau-bound").len(),
        open::<Vec<DayCount>>("choices/day-count").len(),
        open::<Vec<BusinessDayRule>>("choices/business-day-rule").len(),
        open::<Vec<Stub>>("choices/stub").len(),
        open::<Vec<YieldConvention>>("choices/yield-convention").len(),
        open::<Vec<Position>>("choices/position").len(),
        open::<Vec<Family>>("choices/family").len(),
        open::<Vec<Factors>>("choices/factors").len(),
    ];
    assert_eq!(counts, [6, 4, 2, 5, 3, 3, 8, 5, 4, 2, 8, 2, 2]);
}

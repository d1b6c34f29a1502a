//! Kinds of contract of one's own, beside the instruments that are tested against QuantLib.

use tenorline_alm::book::Position;
use tenorline_alm::instruments::contract::ContractLeg;
use tenorline_alm::instruments::{
    Calendar, CapFloor, CurveSet, DatedInstrument, Leg, Market, Principal, RateIndex, Result,
    Schedule, Swaption,
};

use super::*;

struct Own {
    contract: Contract,
    legs: Vec<ContractLeg>,
    swaption: Option<Swaption>,
}

impl Own {
    fn of(legs: impl IntoIterator<Item = ContractLeg>) -> Self {
        Self {
            contract: Contract::swap("EUR", 100.0, in_months(60)),
            legs: legs.into_iter().collect(),
            swaption: None,
        }
    }
}

impl Position for Own {
    fn contract(&self) -> &Contract {
        &self.contract
    }

    fn legs(&self, _: Date) -> Result<Vec<ContractLeg>> {
        Ok(self.legs.clone())
    }

    fn options(&self, market: &Market, volatility: f64) -> Result<f64> {
        self.swaption.clone().map_or(Ok(0.0), |own| own.at_volatility(volatility)?.npv(market))
    }
}

fn with_past_fixings(index: RateIndex) -> RateIndex {
    let days = (1..300).map(|back| Calendar::target().add_business_days(TODAY, -back).unwrap());
    index.with_fixings(days.map(|day| (day, 0.03))).unwrap()
}

/// The rising curve, and Euribor 30 basis points above it.
fn curves() -> CurveSet {
    let euribor =
        tenorline_alm::curves::Shifted::new(Rising, ParallelShift(0.003), Compounding::Continuous);
    CurveSet::new(DatedCurve::new(TODAY, Rising))
        .with_projection(&RateIndex::estr(), DatedCurve::new(TODAY, Rising))
        .and_then(|set| {
            set.with_projection(&RateIndex::euribor_6m(), DatedCurve::new(TODAY, euribor))
        })
        .unwrap()
}

fn shocked() -> CurveSet {
    curves().shifted(ParallelShift(0.0225), Compounding::Continuous)
}

fn test() -> BookTest {
    BookTest::new(Rules::Basel, "EUR", curves(), 100.0).volatility(0.008)
}

fn half_years() -> Schedule {
    Schedule::new(date(2024, 10, 15), date(2029, 10, 15), Semiannual, DayCount::Act360).unwrap()
}

/// The book holds an index's basis at today's level and counts no interest on accrued interest,
/// which here is less than a thousandth of the change.
#[test]
fn any_leg_has_its_own_value_in_a_book() {
    let falling: Vec<f64> = (0..10).map(|period| 100.0 - 8.0 * f64::from(period)).collect();
    for index in [RateIndex::euribor_6m(), RateIndex::estr()].map(with_past_fixings) {
        for principal in [Principal::NotExchanged, Principal::Repaid] {
            let floating = Leg::floating(100.0, &index, 0.01, half_years()).unwrap();
            let forward =
                Schedule::new(in_months(9), in_months(57), Annual, DayCount::Thirty360E).unwrap();
            let legs = vec![
                floating.with_notionals(&falling).unwrap().with_principal(principal).paid(),
                Leg::fixed(100.0, 0.03, forward).unwrap().with_principal(Principal::LentAndRepaid),
            ];
            let eve = test()
                .explain(&Own::of(legs.iter().cloned().map(ContractLeg::from)))
                .unwrap()
                .figures
                .eve;
            let [base, up] = [curves(), shocked()].map(|set| legs.npv(&set.market()).unwrap());
            assert_close(&[eve.base], &[base], 1e-11);
            assert_close(&[eve.changes[0]], &[up - base], 0.015);
        }
    }
}

#[test]
fn a_contract_on_a_named_index_takes_that_indexs_curve_or_warns() {
    let loan = Contract::loan("EUR", 100.0, in_months(57))
        .floating(RateIndex::euribor_6m(), 0.01)
        .with_fixing(0.02);
    let result = test().run([&loan]).unwrap();
    assert_close(&[result.eve.base["EUR"]], &[loan.npv(&curves().market()).unwrap()], 1e-11);
    assert_eq!(doubts(&result), []);

    let result = basel(Rising).run([&loan]).unwrap();
    assert_close(
        &[result.eve.base["EUR"]],
        &[loan.npv(&Market::new(TODAY, &Rising)).unwrap()],
        1e-11,
    );
    assert_eq!(doubts(&result), [(Doubt::NoProjectionCurve, 1)]);
}

#[test]
fn new_business_on_a_named_index_follows_its_curve_even_from_a_last_period() {
    let loan = Contract::loan("EUR", 1200.0, in_months(3))
        .floating(RateIndex::euribor_6m(), 0.01)
        .with_fixing(0.02);
    let euribor = |start: f64| {
        let growth = Rising.discount(start).unwrap() / Rising.discount(start + 0.5).unwrap();
        200.0 * (growth * 0.0015_f64.exp() - 1.0)
    };
    let months = |loan: Contract| test().explain(&loan).unwrap().income[0].by_month.clone();
    assert_close(&months(loan.clone())[8..10], &[euribor(0.25) + 1.0, euribor(0.75) + 1.0], 1e-11);
    let on_thirty = months(loan.with_day_count(DayCount::Thirty360E));
    assert_close(&on_thirty[8..9], &[euribor(0.25) * 360.0 / 365.0 + 1.0], 1e-11);
}

#[test]
fn bounds_are_a_bought_floor_and_a_sold_cap_at_the_scenarios_volatility() {
    let index =
        RateIndex::term("RATE6M", "EUR", Tenor::months(6), Calendar::target(), DayCount::Act360);
    let index = index.unwrap().with_conventions(|terms| terms.fixing_lag = 0).unwrap();
    // Each of these days is a business day.
    let schedule =
        Schedule::new(date(2025, 4, 15), date(2027, 10, 15), Semiannual, DayCount::Act360).unwrap();
    let leg = Leg::floating(100.0, &index, 0.01, schedule).unwrap();
    let collar = |curve: &(dyn YieldCurve + Sync), volatility| {
        let value = |option: CapFloor| {
            option.at_volatility(volatility).unwrap().npv(&Market::new(TODAY, curve)).unwrap()
        };
        value(CapFloor::floor(leg.clone(), 0.015).unwrap())
            - value(CapFloor::cap(leg.clone(), 0.03).unwrap())
    };
    let own = Own::of([ContractLeg::bounded(leg.clone(), Some(0.015), Some(0.03)).unwrap()]);
    let options = basel(flat(0.02)).volatility(0.008).explain(&own).unwrap().figures.options;
    let base = collar(&flat(0.02), 0.008);
    assert_close(
        &[options.base, options.changes[0]],
        &[base, collar(&flat(0.0425), 0.01) - base],
        1e-12,
    );

    let result = basel(flat(0.02)).run([own]).unwrap();
    assert_close(
        &[result.currencies[0].total.options.changes[0]],
        &[collar(&flat(0.0425), 0.0)],
        1e-12,
    );
    assert_eq!(doubts(&result)[0], (Doubt::NoVolatility, 1));
}

#[test]
fn a_swaption_joins_as_an_automatic_option_among_other_kinds() {
    let term = tenorline_alm::instruments::TradeTerm::starting(date(2027, 1, 19), Tenor::years(5));
    let swap = RateIndex::euribor_6m().pay_fixed(100.0, 0.035, TODAY, term).unwrap();
    let swaption = Swaption::new(swap, date(2027, 1, 15)).unwrap();
    let value = |set: CurveSet, volatility| {
        swaption.clone().at_volatility(volatility).unwrap().npv(&set.market()).unwrap()
    };
    let book: Vec<Box<dyn Position + Send>> = vec![
        Box::new(Own { swaption: Some(swaption.clone()), ..Own::of([]) }),
        Box::new(Contract::cash("EUR", 50.0)),
    ];
    assert_eq!(
        doubts(
            &test()
                .volatility(0.0)
                .run([Own { swaption: Some(swaption.clone()), ..Own::of([]) }])
                .unwrap()
        ),
        [(Doubt::NoVolatility, 1)]
    );
    let eve = test().run(book).unwrap().eve;
    let base = value(curves(), 0.008);
    assert_close(
        &[eve.base["EUR"], eve.scenarios[0].by_currency["EUR"]],
        &[50.0 + base, value(shocked(), 0.01) - base],
        1e-12,
    );
}

fn years(first: u16, last: u16) -> Schedule {
    Schedule::new(in_months(first), in_months(last), Annual, DayCount::Thirty360E).unwrap()
}

fn own_loan(leg: impl Into<ContractLeg>) -> Own {
    Own { contract: Contract::loan("EUR", 100.0, in_months(60)), ..Own::of([leg.into()]) }
}

#[test]
fn a_step_up_bond_is_prepaid_as_a_whole() {
    let leg = Leg::fixed(100.0, 0.0, years(0, 36)).unwrap().with_principal(Principal::Repaid);
    let mut bond = own_loan(ContractLeg::stepped(leg.clone(), &[0.04, 0.04, 0.05]).unwrap());
    bond.contract = bond.contract.with_prepayment(0.1);
    let flows = &basel(Rising).explain(&bond).unwrap().valuations[0].flows;
    assert_close(
        &flows.iter().map(|flow| flow.interest).collect::<Vec<_>>(),
        &[4.0, 3.6, 4.05],
        1e-12,
    );
    assert!(ContractLeg::stepped(leg, &[0.04]).unwrap_err().to_string().contains("must be 3"));
}

#[test]
fn a_later_drawing_is_the_same_however_it_is_stated() {
    let lent =
        Leg::fixed(100.0, 0.04, years(12, 48)).unwrap().with_principal(Principal::LentAndRepaid);
    let rising = Leg::fixed(100.0, 0.04, years(0, 48)).unwrap().with_principal(Principal::Repaid);
    for leg in [lent, rising.with_notionals(&[0.0, 100.0, 100.0, 100.0]).unwrap()] {
        let mut loan = own_loan(leg);
        loan.contract = loan.contract.with_prepayment(0.1).renewed(Tenor::years(3), 0.01);
        let statement = basel(flat(0.0)).horizon(24).explain(&loan).unwrap();
        let flows = &statement.valuations[0].flows;
        assert_close(
            &[flows[0].principal, flows[0].prepayment, flows[1].prepayment],
            &[-100.0, 0.0, 10.0],
            1e-12,
        );
        assert_close(&[statement.figures.nii.base], &[4.0 - 1.0], 1e-12);
    }
}

#[test]
fn a_swap_that_pays_late_has_its_own_value_in_every_scenario() {
    let swap = RateIndex::estr().pay_fixed(100.0, 0.04, TODAY, Tenor::years(5)).unwrap();
    let own = Own::of([swap.fixed_leg().clone().into(), swap.floating_leg().clone().into()]);
    let eve = test().explain(&own).unwrap().figures.eve;
    let [base, up] = [curves(), shocked()].map(|set| swap.npv(&set.market()).unwrap());
    assert_close(&[eve.base, eve.changes[0]], &[base, up - base], 1e-11);
}

#[test]
fn legs_must_go_with_their_contract() {
    let leg = || Leg::fixed(100.0, 0.04, years(0, 60)).unwrap();
    let with =
        |contract: Contract| Own { contract, ..own_loan(leg().with_principal(Principal::Repaid)) };
    let dollars = Leg::floating(100.0, &RateIndex::sofr(), 0.0, years(12, 60)).unwrap();
    let cases = [
        (
            own_loan(leg()),
            "outstanding is 0, but must be the balance with the sign of its side, 100",
        ),
        (with(Contract::term_deposit("EUR", 100.0, in_months(60))), "outstanding is 100"),
        (with(Contract::cash("EUR", 100.0)), "0 for the type cash"),
        (
            with(Contract::loan("EUR", 100.0, in_months(60)).renewed(Tenor::years(5), 1.2)),
            "new_margin is 1.2",
        ),
        (with(Contract::loan("EUR", f64::NAN, in_months(60))), "the balance is NaN"),
        (Own::of([dollars.into()]), "the index is SOFR, in USD"),
    ];
    for (own, message) in cases {
        let error = basel(Rising).explain(&own).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

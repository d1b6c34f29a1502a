//! What must not move a result.

use proptest::prelude::*;
use tenorline_instruments::curves::Compounding::{Annual, Continuous};
use tenorline_instruments::curves::{Frequency, KeyRates, NelsonSiegel, date};
use tenorline_instruments::*;

fn any_curve() -> impl Strategy<Value = NelsonSiegel> {
    (-0.01..0.07, -0.03..0.03, -0.04..0.04)
        .prop_map(|betas| NelsonSiegel::new(betas.into(), 2.0, Continuous).unwrap())
}

/// The yields, prices, durations and rates of each instrument, with values per unit of `notional`.
fn measures<T: Timeline + Clone>(
    schedule: &T,
    now: T::Moment,
    notional: f64,
    rate: f64,
    curve: &NelsonSiegel,
) -> Result<Vec<f64>> {
    let fixings = [(schedule.periods(now)?[0].begins, 0.02)];
    let market = Market::new(now, curve).fixings(&fixings);
    let bond = Bond::fixed_rate(notional, rate, schedule.clone())?.settle(now)?;
    let note = FloatingRateNote::new(notional, 0.004, schedule.clone())?.value(&market)?;
    let swap =
        Swap::pay_fixed(notional, rate, schedule.clone(), schedule.clone())?.value(&market)?;
    let loan = Loan::new(notional, rate, schedule.clone())?
        .with_prepayment(0.06)?
        .cash_flows_after(now)?;
    let deposit = TermDeposit::new(notional, rate, schedule.clone())?.cash_flows_after(now)?;
    Ok(vec![
        bond.accrued_interest(),
        bond.clean_price_from_curve(curve)?,
        bond.yield_from_clean_price(97.0)?,
        bond.yield_risk(0.04)?.modified_duration,
        bond.convexity(curve)?,
        bond.key_rate_risk(curve, &KeyRates::new(&[1.0, 5.0])?)?.durations()?[0],
        bond.quote_from_clean_price(97.0)?.rate(),
        note.clean_price,
        note.duration(curve)?,
        note.expected.duration(curve)?,
        swap.present_value / notional,
        swap.par_rate,
        swap.notional_duration,
        loan.yield_from_price(0.5 * notional, Annual)?,
        loan.duration(curve)?,
        deposit.present_value(curve)? / notional,
    ])
}

#[track_caller]
fn assert_same(found: &[f64], expected: &[f64]) {
    approx::assert_relative_eq!(found, expected, epsilon = 1e-12, max_relative = 1e-11);
}

/// A few payments, and the same in another order.
fn shuffled_flows() -> impl Strategy<Value = (Vec<CashFlow>, Vec<CashFlow>)> {
    let flow = (0.1..30.0, 0.1..100.0).prop_map(|(time, amount)| CashFlow::new(time, amount));
    prop::collection::vec(flow, 2..12)
        .prop_flat_map(|flows| (Just(flows.clone()), Just(flows).prop_shuffle()))
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    /// Three years without a leap day are three years by Act/365F too.
    #[test]
    fn dates_give_what_the_same_times_give(curve in any_curve(), rate in 0.0..0.1, days in 0..1000_i32) {
        let start = date(2024, 3, 15);
        let dated = Schedule::new(start, date(2027, 3, 15), Frequency::Annual, DayCount::Act365F).unwrap();
        let in_years = YearSchedule::new(3.0, Frequency::Annual).unwrap();
        assert_same(
            &measures(&dated, start + jiff::Span::new().days(days), 100.0, rate, &curve).unwrap(),
            &measures(&in_years, f64::from(days) / 365.0, 100.0, rate, &curve).unwrap(),
        );
    }

    #[test]
    fn the_size_of_the_notional_does_not_matter(curve in any_curve(), rate in 0.0..0.1, years in 1.0..30.0, power in -12..=12_i32) {
        let schedule = YearSchedule::new(years, Frequency::Semiannual).unwrap();
        let at = |notional| measures(&schedule, 0.3, notional, rate, &curve).unwrap();
        assert_same(&at(10_f64.powi(power)), &at(1.0));
    }

    #[test]
    fn the_order_of_cash_flows_does_not_matter(curve in any_curve(), (flows, shuffled) in shuffled_flows()) {
        let keys = KeyRates::new(&[2.0, 10.0]).unwrap();
        let of = |flows: &Vec<CashFlow>| [
            flows.present_value(&curve).unwrap(),
            flows.duration(&curve).unwrap(),
            flows.convexity(&curve).unwrap(),
            flows.key_rate_risk(&curve, &keys).unwrap().dv01s[0],
            flows.yield_from_price(50.0, Annual).unwrap(),
            flows.risk_at_yield(0.03, Annual).unwrap().modified_duration,
        ];
        assert_same(&of(&shuffled), &of(&flows));
    }
}

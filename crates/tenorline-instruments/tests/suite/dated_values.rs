//! What must hold for the value of any dated instrument on a given curve.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tenorline_instruments::curves::Compounding::Continuous;
use tenorline_instruments::curves::{Date, Frequency, NelsonSiegel, date};
use tenorline_instruments::*;

use crate::seeded;
use crate::support::{days_between, plus_days, simulated};

fn any_curve() -> impl Strategy<Value = NelsonSiegel> {
    (-0.01..0.07, -0.03..0.03, -0.04..0.04)
        .prop_map(|betas| NelsonSiegel::new(betas.into(), 2.0, Continuous).unwrap())
}

fn any_schedule() -> impl Strategy<Value = Schedule> {
    let frequencies = select(vec![Frequency::Annual, Frequency::Semiannual, Frequency::Monthly]);
    let day_counts = select(vec![DayCount::Act360, DayCount::ActActIcma, DayCount::Thirty360Us]);
    (0..3000, 40..4000, frequencies, day_counts, 0..3_u8).prop_map(
        |(day, length, frequency, day_count, lag)| {
            let start = plus_days(date(2020, 1, 1), day);
            Schedule::builder(start, plus_days(start, length), frequency, day_count)
                .adjust_dates(Calendar::target(), BusinessDayRule::ModifiedFollowing)
                .payment_lag(lag)
                .build()
                .unwrap()
        },
    )
}

fn last_payment(schedule: &Schedule) -> Date {
    *schedule.payment_dates().last().unwrap()
}

/// The day on which this `share` of a schedule's life has passed.
fn day_within(schedule: &Schedule, share: f64) -> Date {
    let start = schedule.accrual_dates()[0];
    plus_days(start, (share * f64::from(days_between(start, last_payment(schedule)))) as i32)
}

fn npvs_agree_with_cash_flows(schedule: Schedule, today: Date, curve: &NelsonSiegel) -> Result<()> {
    let start = schedule.accrual_dates()[0];
    let fixings: Vec<_> = schedule.accrual_dates().iter().map(|&day| (day, 0.02)).collect();
    let begun = fixings.partition_point(|&(day, _)| day < today);
    let market = Market::new(today, curve).term_fixings(&fixings[..begun]);

    let bond = Bond::fixed_rate(1.0, 0.04, schedule.clone())?;
    let loan = Loan::new(1.0, 0.05, schedule.clone())?.with_prepayment(0.06)?;
    let deposit = TermDeposit::new(1.0, 0.03, schedule.clone())?;
    let to_be_lent = if today < start { market.discount_on(start)? } else { 0.0 };
    let mut pairs = vec![
        (bond.npv(&market)?, bond.settle(today)?.present_value(curve)?),
        (bond.leg().npv(&market)?, bond.npv(&market)?),
        (loan.npv(&market)?, loan.cash_flows_after(today)?.present_value(curve)? - to_be_lent),
        (
            deposit.npv(&market)?,
            deposit.cash_flows_after(today)?.present_value(curve)? - to_be_lent,
        ),
    ];

    let note = FloatingRateNote::new(1.0, 0.004, schedule.clone())?;
    let swap = Swap::pay_fixed(1.0, 0.03, schedule.clone(), schedule)?.with_spread(0.001)?;
    let mut floaters = vec![(note.clone(), swap.clone())];
    for index in [RateIndex::estr(), RateIndex::euribor_6m()] {
        let index = simulated(index, 0.02, plus_days(start, -10), today);
        floaters.push((note.clone().on_index(&index), swap.clone().on_index(&index)));
    }
    for (note, swap) in floaters {
        let (valued_note, valued_swap) = (note.value(&market)?, swap.value(&market)?);
        let flows = swap.dated_cash_flows(&market)?;
        let dated: Vec<_> = flows.iter().map(|flow| (flow.date, flow.amount())).collect();
        pairs.extend([
            (note.npv(&market)?, valued_note.present_value),
            (note.npv(&market)?, valued_note.present_value(curve)?),
            (swap.npv(&market)?, valued_swap.present_value),
            (swap.npv(&market)?, valued_swap.present_value(curve)?),
            (swap.npv(&market)?, dated.npv(&market)?),
        ]);
    }
    for (number, (npv, other)) in pairs.into_iter().enumerate() {
        assert!((npv - other).abs() < 1e-13, "pair {number} is {npv} and {other}");
    }
    Ok(())
}

/// One of each kind on the `schedule`, without any fixing.
fn book(schedule: &Schedule) -> Result<Vec<Box<dyn DatedInstrument>>> {
    let estr = RateIndex::estr();
    let swap = Swap::pay_fixed(1.0, 0.03, schedule.clone(), schedule.clone())?.on_index(&estr);
    let leg = Leg::floating(1.0, &RateIndex::euribor_6m(), 0.0, schedule.clone())?;
    Ok(vec![
        Box::new(Bond::fixed_rate(1.0, 0.04, schedule.clone())?),
        Box::new(Loan::new(1.0, 0.05, schedule.clone())?),
        Box::new(TermDeposit::new(1.0, 0.03, schedule.clone())?),
        Box::new(FloatingRateNote::new(1.0, 0.004, schedule.clone())?),
        Box::new(leg.clone().with_principal(Principal::LentAndRepaid)),
        Box::new(CapFloor::cap(leg, 0.0)?.at_volatility(0.01)?),
        Box::new(Swaption::new(swap.clone(), schedule.accrual_dates()[0])?.at_volatility(0.01)?),
        Box::new(swap),
        Box::new((last_payment(schedule), 1.0)),
    ])
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn npv_agrees_with_each_instruments_own_valuation(
        schedule in any_schedule(),
        share in -0.2..0.999,
        curve in any_curve(),
    ) {
        let today = day_within(&schedule, share);
        npvs_agree_with_cash_flows(schedule, today, &curve).unwrap();
    }

    #[test]
    fn what_has_matured_is_worth_nothing_and_needs_no_fixing(
        schedule in any_schedule(),
        days_after in select(vec![0, 1, 5000]),
        curve in any_curve(),
    ) {
        let market = Market::new(plus_days(last_payment(&schedule), days_after), &curve);
        for instrument in book(&schedule).unwrap() {
            assert_eq!(instrument.npv(&market), Ok(0.0));
        }
    }

    #[test]
    fn principal_sums_to_the_notional_that_is_outstanding(
        schedule in any_schedule(),
        mut notionals in prop::collection::vec(0.0..2.0, 140),
        share in -0.2..0.999,
        curve in any_curve(),
    ) {
        notionals.truncate(schedule.payment_dates().len());
        let today = day_within(&schedule, share);
        let outstanding = notionals[schedule.payment_dates().partition_point(|&day| day <= today)];
        let is_drawn = today >= schedule.accrual_dates()[0];
        let leg = Leg::fixed(1.0, 0.03, schedule).unwrap().with_notionals(&notionals).unwrap();
        for (principal, expected) in [
            (Principal::NotExchanged, 0.0),
            (Principal::Repaid, outstanding),
            (Principal::LentAndRepaid, if is_drawn { outstanding } else { 0.0 }),
        ] {
            let leg = leg.clone().with_principal(principal);
            let flows = leg.dated_cash_flows(&Market::new(today, &curve)).unwrap();
            let sum: f64 = flows.iter().map(|flow| flow.principal).sum();
            assert_abs_diff_eq!(sum, expected, epsilon = 1e-13);
        }
    }
}

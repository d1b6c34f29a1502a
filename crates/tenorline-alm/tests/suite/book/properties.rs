//! Identities, on random contracts.

use proptest::prelude::*;
use proptest::sample::select;
use tenorline_alm::book::Figures;
use tenorline_alm::curves::Frequency;
use tenorline_alm::instruments::{DatedInstrument, Market};

use super::*;
use crate::seeded;

fn frequency() -> impl Strategy<Value = Frequency> {
    select(&[Monthly, Quarterly, Semiannual, Annual][..])
}

/// A fixed-rate loan with up to six years left.
fn loan() -> impl Strategy<Value = Contract> {
    let repayment = select(&[Bullet, Linear, Annuity][..]);
    let day_count = select(
        &[DayCount::Thirty360E, DayCount::Act360, DayCount::ActActIcma, DayCount::Thirty360Us][..],
    );
    (1.0..1e3, 1..2200_u16, -0.01..0.15, frequency(), repayment, day_count).prop_map(
        |(balance, days, rate, frequency, repayment, day_count)| {
            let maturity = Tenor::days(days).after(TODAY).unwrap();
            Contract::loan("EUR", balance, maturity)
                .at(rate)
                .paying(frequency, repayment)
                .with_day_count(day_count)
        },
    )
}

fn floating(mut loan: Contract, index: Frequency, spread: f64) -> Contract {
    loan.fixing = loan.rate.take();
    loan.floating(index, spread)
}

/// Anything with a balance, with its behaviour.
fn funded() -> impl Strategy<Value = Contract> {
    (loan(), 0..7_u8, frequency(), 0.0..1.0, 1..900_u16).prop_map(
        |(loan, kind, index, share, days)| {
            let until = Tenor::days(days).after(TODAY).unwrap();
            let (balance, rate) = (loan.balance, loan.rate.unwrap());
            let contract = match kind {
                0 => loan.with_prepayment(share),
                1 => floating(loan, index, 0.01).with_floor(0.0).with_prepayment(share),
                2 => loan.fixed_until(until).with_prepayment(share),
                3 => loan.fixed_until(until).floating(index, 0.02).with_cap(0.04),
                4 => Contract::term_deposit("EUR", balance, until).at(rate).with_redemption(share),
                5 => Contract::cash("EUR", balance),
                _ => Contract::sight_deposit("EUR", balance)
                    .at(rate)
                    .in_category(DepositCategory::Retail)
                    .with_core(share, 0.2, Tenor::months(1 + days / 6)),
            };
            contract.named("", format!("kind {kind}"))
        },
    )
}

fn all(figures: &Figures) -> Vec<f64> {
    [
        vec![figures.eve.base, figures.nii.base],
        figures.eve.changes.clone(),
        figures.nii.changes.clone(),
    ]
    .concat()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn principal_sums_to_the_balance_in_every_scenario(contract in funded()) {
        for valuation in basel(Rising).standardised().explain(&contract).unwrap().valuations {
            let principal = valuation.flows.iter().map(|flow| flow.principal + flow.prepayment).sum();
            assert_close(&[principal], &[contract.side.sign() * contract.balance], 1e-9);
        }
    }

    /// At no rates at all, the new business earns just what the old did.
    #[test]
    fn the_balance_sheet_stays_constant(loan in loan(), share in 0.0..1.0, term in 1..40_u16) {
        let (balance, rate) = (loan.balance, loan.rate.unwrap());
        let loan = loan.with_day_count(DayCount::Thirty360E).with_prepayment(share).renewed(Tenor::months(term), rate);
        let statement = basel(flat(0.0)).horizon(36).explain(&loan).unwrap();
        assert_close(&statement.income[0].by_month, &[balance * rate / 12.0; 36], 1e-9);
    }

    #[test]
    fn new_business_at_par_is_worth_par(loan in loan(), years in 1..6_u16, share in 0.0..0.5) {
        let frequency = loan.frequency.unwrap();
        let new = Contract::loan("EUR", 100.0, in_months(12 * years));
        let value = |loan: Contract| basel(Rising).explain(&loan).unwrap().figures.eve;

        let floater = value(new.clone().paying(frequency, loan.repayment).floating(frequency, 0.0).with_prepayment(share));
        assert_close(&[vec![floater.base - 100.0], floater.changes].concat(), &[0.0; 7], 1e-10);

        let months = (12 / frequency.per_year()) as u16;
        let discount = |months| Rising.discount(years_to(in_months(months))).unwrap();
        let annuity: f64 = (months..=12 * years).step_by(months.into()).map(discount).sum();
        let par = (1.0 - discount(12 * years)) / (annuity * frequency.period());
        assert_close(&[value(new.at(par).paying(frequency, Bullet)).base], &[100.0], 1e-10);
    }

    /// The repricing flows are worth what the projected payments are, which are tested against QuantLib.
    #[test]
    fn without_behaviour_a_contract_has_its_own_value_on_each_curve(loan in loan(), kind in 0..4_u8, days in 1..900_u16) {
        let (frequency, until) = (loan.frequency.unwrap(), Tenor::days(days).after(TODAY).unwrap());
        let contract = match kind {
            0 => loan,
            1 => floating(loan, frequency, 0.015).with_floor(0.01).with_cap(0.035),
            2 => loan.fixed_until(until).floating(frequency, 0.015),
            _ => {
                let swap = Contract::swap("EUR", loan.balance, loan.maturity.unwrap()).at(0.03);
                swap.paying(Annual, loan.repayment).floating(frequency, 0.002).with_fixing(0.02)
            }
        };
        let valuations = basel(Rising).explain(&contract).unwrap().valuations;
        for (valuation, &scenario) in valuations[1..].iter().zip(Scenario::ALL) {
            let shift = Rules::Basel.sizes("EUR").unwrap().shift(scenario);
            let curve = Rising.shifted(shift, Compounding::Continuous);
            assert_close(&[valuation.value], &[contract.npv(&Market::new(TODAY, &curve)).unwrap()], 1e-9);
        }
    }

    #[test]
    fn a_loan_with_its_swap_and_its_funding_has_no_risk(loan in loan(), is_standardised: bool) {
        let frequency = loan.frequency.unwrap();
        let loan = loan.paying(frequency, Linear).renewed(Tenor::years(3), 0.0);
        let mut swap = loan.clone().on(Side::Liability).floating(frequency, 0.0).with_fixing(0.02);
        swap.kind = tenorline_alm::instruments::contract::ContractKind::Swap;
        let funding = floating(loan.clone().at(0.02), frequency, 0.0).on(Side::Liability);
        let test = if is_standardised { basel(Rising).standardised() } else { basel(Rising) };
        let result = test.horizon(24).run([loan, swap, funding]).unwrap();
        assert_close(&all(&result.currencies[0].total), &[0.0; 10], 1e-9);
        assert_close(&result.currencies[0].gap.iter().map(|bucket| bucket.net).collect::<Vec<_>>(), &[0.0; 19], 1e-9);
    }

    #[test]
    fn a_book_is_the_sum_of_its_parts(one in prop::collection::vec(funded(), 1..5), other in prop::collection::vec(funded(), 1..5)) {
        let test = BookTest::new(Rules::Eu, "EUR", flat(0.01), 100.0).standardised().volatility(0.01);
        let whole = test.run(one.iter().chain(&other)).unwrap();
        let [one, other] = [one, other].map(|part| test.run(part).unwrap());
        let joined = one.plus(&other).unwrap();
        let [one, other] = [one, other].map(|part| all(&part.currencies[0].total));
        let sums: Vec<_> = one.iter().zip(other).map(|(one, other)| one + other).collect();
        assert_close(&all(&whole.currencies[0].total), &sums, 1e-9);
        assert_close(&all(&joined.currencies[0].total), &sums, 1e-9);
        assert_close(&[joined.eve.worst, joined.nii.worst], &[whole.eve.worst, whole.nii.worst], 1e-9);
        prop_assert_eq!(joined.warnings, whole.warnings);
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn threads_change_no_bit(mut book in prop::collection::vec(funded(), 6_000)) {
        book.iter_mut().step_by(700).for_each(|contract| contract.currency = "CHF".into());
        let test = basel(Rising).volatility(0.01).skip_faulty();
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| test.run(&book).unwrap())
        };
        let alone = on(1);
        prop_assert_eq!((alone.currencies[0].total.contracts, alone.refused_count), (5_991, 9));
        prop_assert!(alone == on(2) && alone == on(7));
    }
}

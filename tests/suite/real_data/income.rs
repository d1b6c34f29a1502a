//! US banks' books of 2021Q4, projected on the rates that came, beside the net interest income (NII)
//! that they reported for 2022 and 2023. Nothing in the method is fitted to those years.
//!
//! **Sample.** The banks with positive NII in 2021Q4 whose assets at the ends of 2022 and 2023 were
//! within 10% of those of 2021. The mark to beat is "no change": four times the NII of 2021Q4.
//!
//! **Market.** Treasury par yields at each month's end, bootstrapped with linear zero rates. Each
//! curve holds for the month that follows, and that of October 2023 to the end.
//!
//! **Buckets.** A repricing bucket of the Call Report is spread evenly over its months. Each of the
//! first 24 months has a fixed-rate contract that matures on its 15th, and what lies beyond is one
//! contract in the middle of the bucket's other months. All pay monthly, on 30E/360.
//!
//! | Position | Buckets end at, in months | Repayment | Prepayment | Renewed for |
//! |---|---|---|---|---|
//! | mortgages and pass-throughs | 3, 12, 36, 60, 180, 360 | annuity | 6% a year | the bucket's end |
//! | other loans | the same | annuity | | the same |
//! | other securities | the same | bullet | | the same |
//! | structured MBS, by average life | 36, 120 | bullet | | the same |
//! | borrowing | 12, 36, 60, 120 | bullet | | the same |
//! | time deposits | 3, 12, 36, 60 | bullet | | 12 months |
//!
//! The 6% is the plateau of the PSA benchmark. Interest-bearing balances at banks, federal funds and
//! repos, on either side, follow the one-month rate in full. Savings, interest-bearing foreign
//! deposits and interest-bearing transaction accounts are sight deposits. The last are the domestic
//! interest-bearing deposits that are neither savings nor time deposits, if any. All else has no
//! contract: other deposits, which bear no interest, equity, trading positions, subordinated debt,
//! and swaps, whose direction most banks do not report.
//!
//! **Rates.** All of a bank's assets have one rate, at which they earn four times its interest
//! income of 2021Q4, and its liabilities likewise. New business keeps the margin that this rate has
//! over the Treasury rate for its term at the end of 2021. So on an unchanged curve the projection
//! is "no change". A side without any contract keeps its interest.
//!
//! **Pass-through** is estimated for each bank and kind of deposit. It is the rise in the rate paid
//! from 2016 to 2019 over the rise in the market's, held within 0 and 1. The rate paid is the year's
//! expense over the mean of its four quarterly average balances. A bank that lacks one of the eight
//! balances gets the median of all banks that have them.
//!
//! - For sight deposits the market's rate is the year's mean one-month yield, and the share is passed
//!   on without delay.
//! - For time deposits it is the mean one-year yield of the year and the one before, when they were
//!   taken. That share of them is renewed at the market's rate and margin; the rest keeps its rate.
//!
//! **Measures.** The median absolute error as a share of reported NII; the totals of income, expense
//! and NII; the share of banks that are nearer than with "no change"; and the rank correlation of
//! the predicted and the reported change from "no change", both over the assets of 2021.

mod contracts;
mod pass_through;
mod reports;
mod score;
mod statistics;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use rayon::prelude::*;
use tenorline::alm::book::{BookTest, OwnScenario, Rules};
use tenorline::instruments::contract::Contract;
use tenorline::prelude::*;
use tenorline_tests::{ZERO, rates};

use self::pass_through::PassThrough;
use self::reports::{Bank, Interest, sample};
use self::score::{Comparison, Score, correlation_of_changes, percent_nearer};

const TODAY: Date = date(2021, 12, 31);

const LAST_CURVE: Date = date(2023, 10, 31);

/// The months that are projected.
const HORIZON: u16 = 24;

const PATH: &str = "path";

/// Projects banks on one path of curves.
struct Projection {
    test: BookTest,
    pass_through: PassThrough,
}

impl Projection {
    /// On the curves that came, up to that of the `last` day.
    fn until(last: Date) -> Self {
        let treasury = rates("us-treasury", ZERO);
        let month_ends = treasury.month_ends().between(Month::of(TODAY)..=Month::of(last)).unwrap();
        let curve_on = |day| {
            let curve = month_ends.curve(day, Interpolation::LinearZero).unwrap();
            // The base case renews on today's forward rates, past the last quote.
            DatedCurve::new(day, curve.with_extrapolation(Extrapolation::FlatZero))
        };
        let path = month_ends.dates().iter().copied().map(curve_on);
        // Capital matters only to the outlier tests.
        let test = BookTest::new(Rules::Basel, "USD", curve_on(TODAY), 1.0)
            .horizon(HORIZON.into())
            .scenario(OwnScenario::new(PATH).path_in("USD", path));
        Self { test, pass_through: PassThrough::estimate(&treasury) }
    }

    /// A bank's interest in 2022 and in 2023.
    fn of(&self, bank: &Bank) -> [Interest; 2] {
        let received = self.by_year(contracts::assets(bank));
        let paid = self.by_year(contracts::liabilities(bank, &self.pass_through));
        // A side without a contract keeps its interest.
        [0, 1].map(|year| Interest {
            income: received.map_or(bank.no_change.income, |years| years[year]),
            expense: paid.map_or(bank.no_change.expense, |years| -years[year]),
        })
    }

    fn by_year(&self, contracts: Vec<Contract>) -> Option<[f64; 2]> {
        if contracts.is_empty() {
            return None;
        }
        let result = self.test.run(contracts).unwrap();
        let path = result.currencies[0].income.iter().find(|path| path.name == PATH).unwrap();
        let (first, second) = path.by_month.split_at(12);
        Some([first.iter().sum(), second.iter().sum()])
    }
}

/// What one year should come to. The rows are those of [`Score::row`].
struct Expected {
    reported: [f64; 5],
    no_change: [f64; 5],
    projected: [f64; 5],
    percent_nearer: f64,
    rank_correlation: f64,
}

/// From `tests/pandas/income.py`.
const EXPECTED: [Expected; 2] = [
    Expected {
        reported: [446.7, 68.1, 378.6, 0.0, 0.0],
        no_change: [341.0, 16.1, 324.8, 9.6, -8.9],
        projected: [437.2, 57.4, 379.8, 4.8, -0.2],
        percent_nearer: 70.6,
        rank_correlation: 0.449,
    },
    Expected {
        reported: [706.1, 278.7, 427.4, 0.0, 0.0],
        no_change: [341.0, 16.1, 324.8, 15.0, -11.3],
        projected: [694.3, 168.1, 526.2, 20.3, 19.2],
        percent_nearer: 39.9,
        rank_correlation: 0.629,
    },
];

fn check_year(year: i16, banks: &[Comparison], expected: &Expected) {
    let reported = Score::of(banks, |bank| bank.reported).row();
    let no_change = Score::of(banks, |bank| bank.bank.no_change).row();
    let projected = Score::of(banks, |bank| bank.projected).row();
    let (nearer, correlation) = (percent_nearer(banks), correlation_of_changes(banks));
    println!("{year}: income, expense and NII in $bn; median absolute and median error in %");
    println!("  reported   {reported:8.3?}");
    println!("  no change  {no_change:8.3?}");
    println!("  projected  {projected:8.3?}");
    println!("  nearer for {nearer:.1}% of banks; rank correlation of changes {correlation:.3}");

    assert_abs_diff_eq!(&reported[..], &expected.reported[..], epsilon = 0.05);
    assert_abs_diff_eq!(&no_change[..], &expected.no_change[..], epsilon = 0.05);
    assert_abs_diff_eq!(&projected[..], &expected.projected[..], epsilon = 0.05);
    assert_abs_diff_eq!(nearer, expected.percent_nearer, epsilon = 0.05);
    assert_abs_diff_eq!(correlation, expected.rank_correlation, epsilon = 0.001);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_projection_beats_no_change_in_2022_and_loses_to_it_in_2023() {
    let (banks, projection) = (sample(), Projection::until(LAST_CURVE));
    assert_eq!(banks.len(), 2439);

    let PassThrough { transaction, savings, foreign, time } = &projection.pass_through;
    let medians = [transaction.median, savings.median, foreign.median, time.median];
    println!("median pass-through on transaction, savings, foreign, time: {medians:.3?}");
    assert_abs_diff_eq!(&medians[..], &[0.0626, 0.1345, 0.3974, 0.5187][..], epsilon = 5e-5);

    let projected: Vec<_> = banks.par_iter().map(|bank| projection.of(bank)).collect();
    for (number, year) in [2022, 2023].into_iter().enumerate() {
        let mut comparisons = Vec::new();
        for (bank, projected) in banks.iter().zip(&projected) {
            let (projected, reported) = (projected[number], bank.reported[number]);
            comparisons.push(Comparison { bank, projected, reported });
        }
        check_year(year, &comparisons, &EXPECTED[number]);
    }
}

/// The reference is `tests/pandas/income.py`, which adds the effect of the rates to "no change".
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn a_large_and_a_small_bank_as_in_a_separate_calculation() {
    let (banks, projection) = (sample(), Projection::until(LAST_CURVE));
    let jpmorgan_chase = (852218, [80_916_290.3, 9_312_453.0, 145_371_825.2, 29_479_266.8]);
    let first_community = (242, [1_864.1, 304.9, 2_561.2, 688.9]);
    for (id, expected) in [jpmorgan_chase, first_community] {
        let [first, second] = projection.of(banks.iter().find(|bank| bank.id == id).unwrap());
        let found = [first.income, first.expense, second.income, second.expense];
        assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 0.05);
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn an_unchanged_curve_gives_no_change() {
    let projection = Projection::until(TODAY);
    for bank in sample().iter().step_by(100) {
        for year in projection.of(bank) {
            assert_relative_eq!(year.income, bank.no_change.income, max_relative = 1e-9);
            assert_relative_eq!(year.expense, bank.no_change.expense, max_relative = 1e-9);
        }
    }
}

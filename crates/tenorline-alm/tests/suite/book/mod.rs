//! A bank's own book.

mod behaviour;
mod income;
mod own_types;
mod properties;
mod refusals;
mod rules;
mod worked;

use tenorline_alm::book::{BookResult, BookTest, Doubt, OwnScenario, Rules, Scenario};
use tenorline_alm::curves::Frequency::{Annual, Monthly, Quarterly, Semiannual};
use tenorline_alm::curves::{Compounding, Date, DatedCurve, ParallelShift, Rate, YieldCurve, date};
use tenorline_alm::instruments::contract::Repayment::{Annuity, Bullet, Linear};
use tenorline_alm::instruments::contract::{Contract, DepositCategory, Side};
use tenorline_alm::instruments::{DayCount, Tenor};

const TODAY: Date = date(2025, 1, 15);

/// A flat curve of continuous rates.
fn flat(rate: f64) -> DatedCurve<Rate> {
    DatedCurve::new(TODAY, Rate::new(rate, Compounding::Continuous).unwrap())
}

/// Continuous zero rates that rise from 1% towards 4%.
struct Rising;

impl YieldCurve for Rising {
    fn discount(&self, time: f64) -> tenorline_alm::curves::Result<f64> {
        Ok((-(0.04 - 0.03 * (-time / 5.0).exp()) * time).exp())
    }
}

/// Basel's rules for euros, at each flow's own time, with a capital of 100.
fn basel(curve: impl YieldCurve + Send + Sync + 'static) -> BookTest {
    BookTest::new(Rules::Basel, "EUR", DatedCurve::new(TODAY, curve), 100.0)
}

fn in_months(months: u16) -> Date {
    Tenor::months(months).after(TODAY).unwrap()
}

fn years_to(day: Date) -> f64 {
    DayCount::Act365F.year_fraction(TODAY, day).unwrap()
}

fn doubts(result: &BookResult) -> Vec<(Doubt, usize)> {
    result.warnings.iter().map(|warning| (warning.doubt, warning.contracts)).collect()
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    let agree =
        ours.iter().zip(expected).all(|(ours, expected)| (ours - expected).abs() <= tolerance);
    assert!(agree, "ours are {ours:?}, but should be {expected:?}");
}

//! The model's losses on securities in 2022, beside those that banks reported.

use std::collections::HashMap;

use tenorline::alm::banks::{DatedCurves, Revaluation};
use tenorline::instruments::bank::{BalanceSheet, Position};
use tenorline::prelude::*;

use crate::{ZERO, data, rates};

/// Changes in unrealised gains from the end of 2021 to the end of 2022, in dollars.
#[derive(Debug, Clone, Copy)]
pub struct LossCheck {
    /// The model's, over all banks that report on both dates.
    pub predicted: f64,
    /// What those banks reported.
    pub reported: f64,
    /// The same two for Silicon Valley Bank.
    pub silicon_valley: (f64, f64),
    /// The banks with over $50m of securities.
    pub banks: usize,
    /// The rank correlation of their predicted and reported loss rates.
    pub rank_correlation: f64,
}

/// Reads the data, and returns the check as a function of the assumptions.
///
/// # Panics
/// If the data are missing.
pub fn unrealised_losses() -> impl Fn(Revaluation) -> LossCheck {
    let read = |year: i16| {
        Reader::new()
            .balance_sheets(&[Source::path(data(&format!(
                "call-reports/panel/call_{year}1231.csv.gz"
            )))])
            .expect("Call Reports")
            .value
            .sheets
    };
    let later: HashMap<String, Option<f64>> =
        read(2022).into_iter().map(|sheet| (sheet.id, sheet.unrealised_gain)).collect();
    let with_change =
        |sheet: BalanceSheet| Some(((*later.get(&sheet.id)?)? - sheet.unrealised_gain?, sheet));
    let (reported, sheets): (Vec<f64>, Vec<BalanceSheet>) =
        read(2021).into_iter().filter_map(with_change).unzip();
    let treasury = DatedCurves::from_rates(rates("us-treasury", ZERO));
    let [then, now] = [2021, 2022]
        .map(|year| treasury.smooth_on(date(year, 12, 31)).expect("a fit").expect("a curve"));

    move |revaluation| {
        let predicted = revaluation.gains(&sheets, &then, &now).expect("a revaluation");
        let securities = |i: usize| {
            [Position::Securities, Position::Mbs, Position::StructuredMbs]
                .map(|position| sheets[i].total(position))
                .iter()
                .sum::<f64>()
        };
        let large: Vec<usize> = (0..sheets.len()).filter(|&i| securities(i) > 50e6).collect();
        let [a, b] = [&predicted, &reported].map(|gains| {
            ranks(&large.iter().map(|&i| gains[i] / securities(i)).collect::<Vec<_>>())
        });
        let n = large.len() as f64;
        let rank_correlation = 1.0
            - 6.0 * a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
                / (n * (n * n - 1.0));
        let own =
            sheets.iter().position(|sheet| sheet.id == "802866").expect("Silicon Valley Bank");
        LossCheck {
            predicted: predicted.iter().sum(),
            reported: reported.iter().sum(),
            silicon_valley: (predicted[own], reported[own]),
            banks: large.len(),
            rank_correlation,
        }
    }
}

fn ranks(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| values.iter().filter(|other| *other < value).count() as f64).collect()
}

//! The results as CSV.

use std::io;

use tenorline::alm::banks::{BankResult, PaymentStreams};
use tenorline::instruments::bank::Position;
use tenorline::io::csv_text;

use crate::output::Csv;

fn position_columns() -> impl Iterator<Item = String> {
    Position::ALL.iter().map(|position| position.to_string().replace('-', "_"))
}

/// A row for each report.
pub(super) fn write_banks(banks: &[BankResult], csv: &mut Csv) -> io::Result<()> {
    let columns =
        ["id", "name", "date", "assets", "tier1", "change", "change_over_tier1", "maturity_gap"];
    csv.header(columns.map(String::from).into_iter().chain(position_columns()))?;
    for bank in banks {
        let totals = [bank.assets, bank.tier1, bank.change, bank.change_over_tier1].map(Some);
        let positions = bank.positions.iter().map(|(_, change)| Some(*change));
        let numbers = totals.into_iter().chain([bank.maturity_gap]).chain(positions);
        csv.row(&[&bank.id, &bank.name, &bank.date], numbers)?;
    }
    Ok(())
}

/// A row for each bank and month. `time` and `net` make one bank's table a file of cash flows.
pub(super) fn streams_table(banks: &[PaymentStreams]) -> String {
    let positions = position_columns().collect::<Vec<_>>().join(",");
    let mut table = format!("id,report,time,{positions},net\n");
    for bank in banks {
        for month in 1..=bank.months() {
            table += &format!("{},{},{}", csv_text(&bank.id), bank.date, month as f64 / 12.0);
            for (_, amounts) in bank.positions.iter() {
                table += &format!(",{}", amounts[month - 1]);
            }
            table += &format!(",{}\n", bank.received(month..=month) + bank.paid(month..=month));
        }
    }
    table
}

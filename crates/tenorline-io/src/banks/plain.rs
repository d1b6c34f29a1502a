//! The plain table for any bank: bank, date, position, bucket and amount.

use std::collections::BTreeMap;

use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Bucket, Holding, Position};

use crate::error::quoted;
use crate::records::Records;
use crate::table::{Table, words};
use crate::values::name::Names;
use crate::values::{bucket, date, number};
use crate::{Reader, Result};

const BANK: &[&str] = &["bank", "id", "idrssd", "institution", "institut", "entity", "name"];
const DATE: &[&str] = &["date", "datum", "stichtag", "quarter", "repdte", "period"];
const POSITION: &[&str] = &["position", "item", "category", "posten"];
const BUCKET: &[&str] = &["bucket", "band", "maturity", "tenor", "laufzeit", "laufzeitband"];
const AMOUNT: &[&str] = &["amount", "value", "balance", "betrag", "wert"];
pub(super) const COLUMNS: &[&[&str]] = &[BANK, DATE, POSITION, BUCKET, AMOUNT];

/// The rows that are not in a bucket, by their names without spaces.
const TOTALS: [&[&str]; 4] = [
    &["tier1", "tier1capital", "kernkapital"],
    &["assets", "totalassets", "bilanzsumme"],
    &["derivatives", "derivate"],
    &["liabilities", "totalliabilities", "verbindlichkeiten"],
];

/// The place of total assets among them.
const ASSETS: usize = 1;

/// The places of derivatives and liabilities, which cannot be negative.
const UNSIGNED: [usize; 2] = [2, 3];

fn position(name: &str) -> Option<Position> {
    let own = Position::ALL.iter().find(|position| {
        position.to_string().replace('-', "").trim_end_matches('s') == name.trim_end_matches('s')
    });
    own.copied().or(match name {
        "othersecurities" | "bonds" | "wertpapiere" => Some(Position::Securities),
        "mortgagebackedsecurities" => Some(Position::Mbs),
        "othermbs" | "cmo" | "cmos" => Some(Position::StructuredMbs),
        "mortgageloans" | "hypotheken" => Some(Position::Mortgages),
        "loansandleases" | "otherloans" | "kredite" => Some(Position::Loans),
        "termdeposits" | "termineinlagen" => Some(Position::TimeDeposits),
        "borrowedmoney" | "otherborrowedmoney" => Some(Position::Borrowing),
        "otherdeposits"
        | "demanddeposits"
        | "sightdeposits"
        | "savingsdeposits"
        | "transactiondeposits"
        | "sichteinlagen" => Some(Position::OvernightDeposits),
        _ => None,
    })
}

pub(super) fn read(
    table: &Table,
    reader: &Reader,
    notices: &mut Vec<String>,
) -> Result<Vec<BalanceSheet>> {
    let records = Records::require(table, COLUMNS)?;
    let [bank, date_column, position_column, bucket_column, amount] =
        [BANK, DATE, POSITION, BUCKET, AMOUNT].map(|names| records.required(names));
    let rows = records.rows(
        date_column,
        &[amount],
        |row| date::is_at(table, row, date_column),
        notices,
    )?;
    let dates = date::column(table, &rows, date_column, reader.date_order, date::PAST)?;
    let amounts = number::amounts(table, &rows, amount, reader.decimal_mark)?;
    // Tier 1 and the other totals may also have columns of their own.
    let own_column = |names: &[&str]| {
        records
            .column(names)
            .map(|column| number::amounts(table, &rows, column, reader.decimal_mark))
            .transpose()
    };
    let own_columns = TOTALS.iter().map(|names| own_column(names)).collect::<Result<Vec<_>>>()?;

    let mut names = Names::commonest(rows.iter().map(|&row| table.text(row, bank)));
    let mut banks: BTreeMap<(&str, Date), Draft> = BTreeMap::new();
    for (i, &row) in rows.iter().enumerate() {
        let fail = |column: usize, cause: &str| {
            table.error(row, column, format!("{} {cause}", quoted(table.text(row, column))))
        };
        let id = Some(names.first_spelling(table.text(row, bank)))
            .filter(|id| !id.is_empty())
            .ok_or_else(|| fail(bank, "is no name for a bank"))?;
        let draft = banks.entry((id, dates[i])).or_default();
        let (name, value) = (
            words(table.text(row, position_column)).concat(),
            amounts[i].ok_or_else(|| fail(amount, "is no amount"))?,
        );
        let total = TOTALS.iter().position(|names| names.contains(&name.as_str()));
        for (index, value) in own_columns
            .iter()
            .enumerate()
            .filter_map(|(index, column)| Some((index, column.as_ref()?[i]?)))
            .chain(total.map(|index| (index, value)))
        {
            if value < 0.0 && UNSIGNED.contains(&index) {
                let cause = format!(
                    "{} has {} of {value}; give the total without a sign (for derivatives, the gross notional)",
                    quoted(id),
                    TOTALS[index][0]
                );
                return Err(table.error(row, amount, cause));
            }
            if draft.totals[index].replace(value).is_some_and(|earlier| earlier != value) {
                return Err(table.error(
                    row,
                    amount,
                    format!(
                        "{} has two different values of {} on {}",
                        quoted(id),
                        TOTALS[index][0],
                        dates[i]
                    ),
                ));
            }
        }
        if total.is_some() {
            continue;
        }
        let known = || {
            Position::ALL
                .iter()
                .map(Position::to_string)
                .chain(TOTALS.map(|names| names[0].into()))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let position = position(&name).ok_or_else(|| {
            fail(position_column, &format!("is not one of the positions {}", known()))
        })?;
        let bucket = match position {
            Position::OvernightDeposits => Bucket::ANY,
            _ => bucket::parse(table.text(row, bucket_column)).ok_or_else(|| {
                fail(
                    bucket_column,
                    "is not a bucket of whole months, such as 0-3M, 3M-1Y, 1-5Y or >15Y",
                )
            })?,
        };
        let holding = Holding::new(position, bucket, value)
            .map_err(|cause| table.error(row, amount, cause))?;
        draft.repeats += usize::from(
            position != Position::OvernightDeposits && !draft.seen.insert((position, bucket)),
        );
        draft.holdings.push(holding);
    }
    let repeats: usize = banks.values().map(|draft| draft.repeats).sum();
    notices.extend((repeats > 0).then(|| {
        table.notice(format!(
            "{repeats} rows repeat a bank, date, position and bucket, and were added up"
        ))
    }));
    let without_assets = banks.values().filter(|draft| draft.totals[ASSETS].is_none()).count();
    if without_assets > 0 {
        notices.push(table.notice(format!(
            "{without_assets} of {} reports give no total of assets, so the sum of their asset positions stands for it",
            banks.len()
        )));
    }
    Ok(banks.into_iter().map(|((id, date), draft)| draft.into_sheet(id, date)).collect())
}

#[derive(Default)]
struct Draft {
    holdings: Vec<Holding>,
    totals: [Option<f64>; TOTALS.len()],
    seen: std::collections::HashSet<(Position, Bucket)>,
    repeats: usize,
}

impl Draft {
    fn into_sheet(self, id: &str, date: Date) -> BalanceSheet {
        let [tier1, assets, derivatives, liabilities] = self.totals;
        let mut sheet = BalanceSheet::new(id, date, tier1, self.holdings);
        sheet.assets = assets.unwrap_or(sheet.assets);
        sheet.liabilities = liabilities;
        sheet.derivatives = derivatives.unwrap_or(0.0);
        sheet.derivatives_known = derivatives.is_some();
        sheet
    }
}

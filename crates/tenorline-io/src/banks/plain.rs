//! The plain table for any bank: bank, date, position, bucket and amount.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};

use tenorline_curves::Date;
use tenorline_instruments::bank::{BalanceSheet, Bucket, Holding, Position};

use super::sheets::BalanceSheets;
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::choices::MaturityUnit;
use crate::columns::dates::Dates;
use crate::columns::money::{Money, Side};
use crate::columns::names::{NameCells, check_room};
use crate::error::{Result, Setting, counted};
use crate::plan::account::{Account, Content};
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns};
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::Field;
use crate::role::{Kind, Role};
use crate::values::bucket::Span;
use crate::values::unit::currency;
use crate::values::words::{is_one_of, words};

const BANK: Field =
    Field::new(Role::Bank, &["bank", "id", "idrssd", "institution", "institut", "entity", "name"]);
const POSITION: Field =
    Field::new(Role::Position, &["position", "item", "category", "posten"]).holding(Content::Text);
const BUCKET: Field =
    Field::new(Role::Bucket, &["bucket", "band", "maturity", "tenor", "laufzeit", "laufzeitband"]);
const AMOUNT: Field = Field::new(Role::Amount, &["amount", "value", "balance", "betrag", "wert"])
    .holding(Content::Numbers);
const SIDE: Field = Field::new(Role::Side, Side::HEADERS).holding(Content::Text);
pub(super) const HEADER: &[&[&str]] =
    &[BANK.names, dates::NAMES, POSITION.names, BUCKET.names, AMOUNT.names];

/// How many spellings of positions and of buckets are remembered.
const REMEMBERED: usize = 1000;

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

struct Columns {
    when: DateColumns,
    bank: usize,
    position: usize,
    bucket: usize,
    amount: usize,
    side: Option<usize>,
    /// Tier 1 and the other totals may also have columns of their own, by their place in [`TOTALS`].
    totals: Vec<(usize, usize)>,
}

impl Columns {
    fn plan(draft: &mut Draft) -> Result<Self> {
        draft.check_statements()?;
        draft.state_value_column(Role::Amount);
        let mut totals = Vec::new();
        for (total, names) in TOTALS.iter().enumerate() {
            let is_named = |column: usize| {
                let mut own = words(draft.name(column));
                own.retain(|word| currency(word).is_none());
                draft.holds(column) == Content::Numbers && is_one_of(&own.concat(), names)
            };
            for column in draft.open(is_named) {
                draft.take(column, Role::Item, BY_NAME);
                totals.push((total, column));
            }
        }
        totals.sort_by_key(|&(_, column)| column);
        Ok(Self {
            when: DateColumns::require(draft)?,
            amount: draft.require(&AMOUNT)?,
            bucket: draft.require(&BUCKET)?,
            position: draft.require(&POSITION)?,
            side: draft.find(&SIDE)?,
            bank: take_bank(draft)?,
            totals,
        })
    }

    fn amounts(&self) -> Vec<usize> {
        let mut columns: Vec<usize> =
            self.totals.iter().map(|total| total.1).chain([self.amount]).collect();
        columns.sort_unstable();
        columns
    }
}

/// A bank's id and its name are one candidate, if in the first rows each gives the other.
fn take_bank(draft: &mut Draft) -> Result<usize> {
    let mut candidates = draft.candidates(&BANK);
    let rank =
        |&column: &usize| BANK.names.iter().position(|name| is_one_of(draft.name(column), &[name]));
    candidates.sort_by_key(|column| rank(column).unwrap_or(usize::MAX));
    let gives = |from: usize, to: usize| {
        let mut seen = HashMap::new();
        draft
            .body
            .sample()
            .all(|row| *seen.entry(row.text(from)).or_insert(row.text(to)) == row.text(to))
    };
    if let Some((&first, others)) = candidates.split_first()
        && others.iter().all(|&other| gives(first, other) && gives(other, first))
    {
        candidates.truncate(1);
    }
    draft.choose(Role::Bank, &candidates, BY_NAME)?.ok_or_else(|| draft.lacking(Role::Bank))
}

/// `reports` counts those of all the files.
pub(super) fn read(body: &Body, reports: &AtomicUsize) -> Result<(BalanceSheets, Account)> {
    let mut draft = Draft::new(body, Kind::BalanceSheets)?;
    let columns = Columns::plan(&mut draft)?;
    let amounts = columns.amounts();
    let money = Money::new(&mut draft, &amounts)?;
    let mut rows =
        Rows { body, columns: &columns, money, lines: HashMap::new(), buckets: HashMap::new() };

    let (when, mut names) = (columns.when, NameCells::new(body));
    let mut dates = Dates::new(body, [when]);
    let mut banks: BTreeMap<(usize, Date), Report> = BTreeMap::new();
    draft.each_record(
        when.main(),
        &amounts,
        |row| dates.read(row, when),
        |row, date| {
            let known = banks.len();
            rows.add(row, banks.entry((names.read(row, columns.bank)?, date)).or_default())?;
            if banks.len() > known {
                check_room(body, row, reports.fetch_add(1, Ordering::Relaxed))?;
            }
            Ok(())
        },
    )?;
    dates.account(&mut draft);
    let currency = rows.money.account(&mut draft);
    draft.notices.extend(notices(&banks));

    let names = names.finish()?;
    let mut read = BalanceSheets::empty();
    read.currency = currency;
    read.sheets = banks
        .into_iter()
        .map(|((bank, date), report)| report.into_sheet(&names[bank], date))
        .collect();
    Ok((read, draft.account()?))
}

fn notices(banks: &BTreeMap<(usize, Date), Report>) -> Vec<String> {
    let mut notices = Vec::new();
    let repeats: usize = banks.values().map(Report::repeats).sum();
    if repeats > 0 {
        let rows = counted(repeats, "row");
        notices.push(format!("added up {rows} that repeat a bank, date, position and bucket"));
    }
    let without_assets = banks.values().filter(|report| report.totals[ASSETS].is_none()).count();
    if without_assets > 0 {
        notices.push(format!(
            "{without_assets} of {} reports give no total of assets, so the sum of their asset positions stands for it",
            banks.len()
        ));
    }
    notices
}

/// What a row gives.
#[derive(Clone, Copy)]
enum Line {
    /// By its place in [`TOTALS`].
    Total(usize),
    Position(Position),
}

struct Rows<'a> {
    body: &'a Body,
    columns: &'a Columns,
    money: Money<'a>,
    lines: HashMap<String, Line>,
    buckets: HashMap<String, Bucket>,
}

impl Rows<'_> {
    fn add(&mut self, row: &Row, report: &mut Report) -> Result<()> {
        let (body, columns) = (self.body, self.columns);
        for &(total, column) in columns.totals.iter().take_while(|total| total.1 < row.len()) {
            if let Some(amount) = self.money.read(row, column)? {
                report
                    .set_total(total, amount)
                    .map_err(|fault| body.cell_error(row, column, fault))?;
            }
        }
        let at_amount = |fault: String| body.cell_error(row, columns.amount, fault);
        let amount = self.money.read(row, columns.amount)?;
        let amount =
            amount.ok_or_else(|| at_amount("is no amount; give one, or remove the row".into()))?;
        let position = match remembered(&mut self.lines, row.text(columns.position), line) {
            Some(Line::Total(total)) => return report.set_total(total, amount).map_err(at_amount),
            Some(Line::Position(position)) => position,
            None => return Err(body.cell_error(row, columns.position, unknown_position())),
        };
        self.check_side(row, position)?;
        let bucket =
            if position == Position::OvernightDeposits { Bucket::ANY } else { self.bucket(row)? };
        let holding = Holding::new(position, bucket, amount);
        report
            .holdings
            .push(holding.map_err(|cause| body.table.error(row.line, columns.amount, cause))?);
        Ok(())
    }

    fn bucket(&mut self, row: &Row) -> Result<Bucket> {
        let (body, column) = (self.body, self.columns.bucket);
        let parse = |text: &str| {
            let unit =
                body.reader.maturity_unit.or_else(|| MaturityUnit::of_header(body.name(column)));
            Span::parse(text, unit)?.bucket()
        };
        remembered(&mut self.buckets, row.text(column), parse).ok_or_else(|| {
            let fault = "is not a bucket of whole months, such as 0-3M, 3M-1Y, 1-5Y or >15Y";
            let error = body.cell_error(row, column, fault);
            let lacks_unit = Span::parse(row.text(column), None).is_none()
                && Span::parse(row.text(column), Some(MaturityUnit::Years)).is_some();
            if lacks_unit { error.settled_by(Setting::MaturityUnit) } else { error }
        })
    }

    /// A position has its own side, which a column of sides must not contradict.
    fn check_side(&self, row: &Row, position: Position) -> Result<()> {
        let Some(column) = self.columns.side else { return Ok(()) };
        let own = if position.is_asset() { Side::Received } else { Side::Paid };
        if Side::named(row.text(column)).is_none_or(|side| side == own) {
            return Ok(());
        }
        Err(self.body.cell_error(
            row,
            column,
            format!("is not the side of {position}; correct the position"),
        ))
    }
}

/// What `parse` makes of a `text` that may well have come before.
fn remembered<T: Copy>(
    known: &mut HashMap<String, T>,
    text: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    if let Some(&value) = known.get(text) {
        return Some(value);
    }
    let value = parse(text)?;
    if known.len() < REMEMBERED && text.len() < 100 {
        known.insert(text.into(), value);
    }
    Some(value)
}

fn line(text: &str) -> Option<Line> {
    let name = words(text).concat();
    let total = TOTALS.iter().position(|names| names.contains(&name.as_str()));
    total.map(Line::Total).or_else(|| position(&name).map(Line::Position))
}

/// Whether a cell in a table's first rows names a position or a total.
pub(crate) fn names_positions(table: &Table) -> bool {
    table.head.iter().flat_map(Row::filled).any(|text| line(text).is_some())
}

fn unknown_position() -> String {
    let positions = Position::ALL.iter().map(Position::to_string);
    let known: Vec<String> = positions.chain(TOTALS.map(|names| names[0].into())).collect();
    format!("is not one of the positions {}", known.join(", "))
}

/// One bank on one date.
#[derive(Default)]
struct Report {
    holdings: Vec<Holding>,
    totals: [Option<f64>; TOTALS.len()],
}

impl Report {
    /// An error says what is wrong with the amount.
    fn set_total(&mut self, total: usize, amount: f64) -> Result<(), String> {
        let name = TOTALS[total][0];
        if amount < 0.0 && UNSIGNED.contains(&total) {
            return Err(format!(
                "gives {name} of {amount}; give it without a sign (for derivatives, the gross notional)"
            ));
        }
        match self.totals[total].replace(amount) {
            Some(earlier) if earlier != amount => Err(format!(
                "is one of two different values of {name} for this bank and date; keep one"
            )),
            _ => Ok(()),
        }
    }

    /// How many holdings repeat the position and bucket of another.
    fn repeats(&self) -> usize {
        let bucketed =
            self.holdings.iter().filter(|own| own.position() != Position::OvernightDeposits);
        let mut seen = std::collections::HashSet::new();
        bucketed.filter(|own| !seen.insert((own.position(), own.bucket()))).count()
    }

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

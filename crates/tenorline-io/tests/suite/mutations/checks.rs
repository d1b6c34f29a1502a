//! What must hold of any outcome.

use std::fmt::Debug;

use tenorline_io::curves::Date;
use tenorline_io::instruments::RateIndex;
use tenorline_io::*;

use super::case::Case;
use super::settings::answering;
use super::tables::Rows;

/// How many questions in a row get an answer.
const ANSWERS: usize = 3;

/// Gives the case to every reader, and returns the kinds that it was read as.
pub(super) fn read_as_everything(case: &Case) -> Vec<Kind> {
    let sources = case.sources();
    let source = &sources[0];
    if let Err(error) = case.reader.kind(source) {
        check_error(&error);
    }
    let kinds = [
        check(case, |reader| reader.rates(&sources, &case.request), check_finite),
        check(case, |reader| reader.payments(source, case.today), check_finite),
        check(case, |reader| reader.bond_indices(source), check_finite),
        check(case, |reader| reader.shares(source), check_finite),
        check(case, |reader| reader.balance_sheets(&sources), check_sheets),
        check(case, |reader| reader.mergers(source), check_finite),
        check(case, |reader| reader.ownership(source), check_finite),
        check(case, |reader| reader.market_quotes(source), check_finite),
        check(case, |reader| reader.fixings(source, &[RateIndex::sofr()]), check_finite),
        check(case, |reader| reader.swaps(source, case.today, &[]), check_finite),
        check(case, |reader| positions(reader, source, case.today), check_summary),
        check(case, |reader| reader.assumptions(source), check_finite),
        check(case, |reader| reader.saved_curves(source), check_finite),
        check(case, |reader| reader.table(source), check_table),
    ];
    kinds.into_iter().flatten().collect()
}

/// Reads as a user would, who answers each question and tries again.
fn check<T>(
    case: &Case,
    read: impl Fn(&Reader) -> Result<Read<T>>,
    check_value: fn(&T),
) -> Option<Kind> {
    let mut reader = case.reader.clone();
    for _ in 0..=ANSWERS {
        match read(&reader) {
            Ok(read) => {
                check_value(&read.value);
                read.plans.iter().for_each(check_plan);
                let plan = read.plans.first()?;
                if let Some(cells) = case.cells.as_ref().filter(|_| plan.file == "file.csv") {
                    check_columns(cells, plan, &read.notices);
                }
                return Some(plan.kind);
            }
            Err(error) => {
                check_error(&error);
                reader = answering(&reader, &error).filter(|answered| *answered != reader)?;
            }
        }
    }
    None
}

fn check_error(error: &Error) {
    assert!(!error.cause.trim().is_empty(), "no cause: {error:?}");
    assert!(error.line != Some(0) && error.column != Some(0), "counts from 0: {error:?}");
    assert!(error.to_string().ends_with(&error.cause));
}

/// Looks at every field, by way of the text that shows them all.
fn check_finite<T: Debug>(value: &T) {
    let shown = format!("{value:?}").replace("\\\\", "").replace("\\\"", "");
    for outside_strings in shown.split('"').step_by(2) {
        let is_finite = !outside_strings.contains("NaN") && !outside_strings.contains("inf");
        assert!(is_finite, "not finite: {shown:.400}");
    }
}

/// Each row is a valid contract or is counted as bad.
fn positions(reader: &Reader, source: &Source, today: Date) -> Result<Read<PositionSummary>> {
    let products = reader.assumptions(source).map(|read| read.value).unwrap_or_default();
    let request = PositionRequest::new(today).currency("EUR").assumptions(products);
    let mut contracts = 0;
    let read = reader.positions(source, &request, |row| {
        assert!(row.contract.check(today).is_ok() && (0.0..=1.0).contains(&row.progress));
        check_finite(&row);
        contracts += 1;
    })?;
    assert_eq!(contracts + read.value.bad_count, read.plans[0].rows);
    Ok(read)
}

fn check_summary(summary: &PositionSummary) {
    check_finite(summary);
    let sound: usize = summary.balances.iter().map(|balance| balance.sound.count).sum();
    assert_eq!(sound + summary.bad_count, summary.rows);
    assert!(summary.bad.iter().all(|row| row.line > 0 && !row.cause.is_empty()));
}

fn check_sheets(read: &BalanceSheets) {
    check_finite(read);
    read.left_out("7").values().for_each(check_error);
}

fn check_table(table: &NumberTable) {
    for name in table.names() {
        let numbers = table.column_with_gaps(name).unwrap();
        assert_eq!(numbers.len(), table.rows());
        assert!(!numbers.iter().any(|number| number.is_infinite()), "{name} is infinite");
        let has_gaps = numbers.iter().any(|number| number.is_nan());
        assert_eq!(table.column(name).is_err(), has_gaps, "the gaps of {name}");
    }
}

fn check_plan(plan: &Plan) {
    assert!(plan.to_string().starts_with(&plan.file));
    assert!(plan.columns.is_sorted_by(|a, b| a.position < b.position), "{plan:?}");
    for column in plan.columns.iter().chain(&plan.series) {
        assert!(column.position > 0 && !column.evidence.is_empty(), "{column:?}");
        assert!(column.maturity.is_none_or(f64::is_finite), "{column:?}");
    }
}

/// Each column with a header, or with a number in a row that was read, is in the plan or in a notice.
fn check_columns(cells: &Rows, plan: &Plan, notices: &[String]) {
    if plan.format != "text with commas between its cells" {
        return;
    }
    let (above, below) = cells.split_at(plan.header_line.unwrap_or(0));
    let is_noticed = notices.iter().any(|notice| notice.contains("beyond the last column"));
    let rows_left_out = below.len() - plan.rows;
    for column in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
        let header = above.last().and_then(|header| header.get(column));
        let is_named = header.is_some_and(|name| name.contains(char::is_alphanumeric));
        let numbers = below.iter().filter_map(|row| row.get(column)?.parse::<f32>().ok());
        let numbers = numbers.filter(|number| number.is_finite()).count();
        let has_numbers = numbers > rows_left_out;
        if is_named || has_numbers && !is_noticed {
            let is_planned = plan.columns.iter().any(|own| own.position == column + 1);
            assert!(is_planned, "column {} is not in {plan:?}", column + 1);
        }
    }
}

//! The banks' losses in words, tables and charts.

mod charts;
mod groups;
mod tables;

use tenorline::alm::banks::{BankResults, DateSummary};

use crate::view::Document;
use crate::view::format::{count, fixed, percent};

/// `shock` is a decimal. With `details`, the text has the tables that only the page has otherwise.
pub(super) fn describe(results: &BankResults, shock: f64, details: bool) -> Document {
    let all = &results.summary[..];
    let last = &all[all.len() - 1];
    // A long panel is shown by the quarter of each year that it ends in.
    let shown: Vec<&DateSummary> = (all.iter())
        .filter(|summary| all.len() <= 12 || summary.date.month() == last.date.month())
        .collect();

    let title = "What a change in expected inflation does to banks' capital";
    let mut document = Document::new(title, finding(last, shock));
    document.table(tables::by_date(&shown));
    document.table(tables::by_class(last));
    document.table(tables::largest(&results.banks, last.date));
    document.note(left_unvalued(last));

    let mut further = vec![tables::spread(&shown)];
    further.extend(tables::classes_by_date(&shown));
    further.push(tables::coverage(&shown));
    further.push(tables::derivatives(&shown));
    further.push(tables::payments(&results.streams));
    for table in further {
        if details {
            document.table(table);
        } else {
            document.detail(table);
        }
    }
    charts::add_all(&mut document, results);
    document.assume(
        "The change in expected inflation is sudden and lasting, and leaves real rates and credit \
         risk as they are. It is therefore added to every annually compounded zero rate, and any \
         other cause of that shift would have the same effect.",
    );
    document.assume(
        "New claims are worth their book value. Loans, MBS, time deposits and borrowing keep the \
         rate of the quarter they were issued in.",
    );
    document
}

fn finding(last: &DateSummary, shock: f64) -> String {
    let change = last.all.weighted_change_over_tier1;
    let points = shortest(100.0 * shock.abs());
    format!(
        "On {}, a lasting {} in expected inflation of {points} percentage {} ({}{} bp on all rates) \
         would {} {}% of Tier 1 capital, weighted by assets over {}. The median is {}%, and {}% of \
         banks would lose more than a fifth.",
        last.date,
        if shock < 0.0 { "fall" } else { "rise" },
        if points == "1" { "point" } else { "points" },
        if shock < 0.0 { '-' } else { '+' },
        shortest(1e4 * shock.abs()),
        if change > 0.0 { "add" } else { "cost" },
        percent(change.abs(), 1),
        count(last.all.banks, "bank"),
        percent(last.percentiles[2], 1),
        percent(last.share_losing_over_20_percent, 1),
    )
}

/// A number to six places, without the zeros that end it.
fn shortest(value: f64) -> String {
    fixed(value, 6).trim_end_matches('0').trim_end_matches('.').into()
}

/// How much of the balance sheets the result covers, and the derivatives that it ignores.
fn left_unvalued(last: &DateSummary) -> String {
    let assets = percent(last.coverage.assets, 1);
    let liabilities = (last.coverage.liabilities)
        .map_or("an unknown share".into(), |share| format!("{}%", percent(share, 1)));
    let derivatives = match last.derivatives {
        None => "Whether the banks hold rate derivatives is unknown.".into(),
        Some(held) => match held.notional_over_assets {
            None => "No bank reports rate derivatives.".into(),
            Some(notional) => format!(
                "Rate derivatives are not valued: {}% of {} hold some, with a notional of {}% of \
                 their assets.",
                percent(held.share_holding, 1),
                count(held.banks, "bank"),
                percent(notional, 1)
            ),
        },
    };
    format!("The buckets cover {assets}% of assets and {liabilities} of liabilities. {derivatives}")
}

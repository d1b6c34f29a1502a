//! The whole bank by scenario: the changes, the hedge and the disclosure.

use tenorline::alm::book::{BookResult, Measure, Outcome, Rules};

use super::finding::side_of_limit;
use super::money::Money;
use crate::commands::book::outcome::Hedge;
use crate::view::format::{count, fixed, percent};
use crate::view::{Document, Table};

/// The months of the income test.
pub(super) const YEAR: usize = 12;

/// What the scenario with this `name` does to a `measure`, if it has that one.
pub(super) fn outcome<'a>(measure: &'a Measure, name: &str) -> Option<&'a Outcome> {
    measure.scenarios.iter().find(|outcome| outcome.name == name)
}

/// A change and its percentage of Tier 1, or two empty cells.
fn change_cells(outcome: Option<&Outcome>, money: Money) -> [String; 2] {
    outcome.map_or_else(Default::default, |outcome| {
        [money.show(outcome.change), percent(outcome.change_over_tier1, 2)]
    })
}

pub(super) fn add_changes(document: &mut Document, result: &BookResult, money: Money) {
    let months = result.months.len();
    let headings =
        ["scenario", "economic\nvalue", "% of\nTier 1", "income,\n1 year", "% of\nTier 1"];
    let horizon = (months != YEAR).then(|| format!("income,\n{}", count(months, "month")));
    let mut table = Table::new(
        format!("The changes, {}; a loss is negative", money.unit(&result.currency)),
        headings.map(String::from).into_iter().chain(horizon.clone()),
    )
    .fitted();
    for value in &result.eve.scenarios {
        let mut cells = change_cells(Some(value), money).to_vec();
        cells.extend(change_cells(outcome(&result.nii_first_year, &value.name), money));
        if horizon.is_some() {
            let [change, _] = change_cells(outcome(&result.nii, &value.name), money);
            cells.push(change);
        }
        table.row(&value.name, cells);
    }
    document.table(table);
    let notes = notes_on_changes(result);
    if !notes.is_empty() {
        document.note(notes.join(" "));
    }
}

fn notes_on_changes(result: &BookResult) -> Vec<&'static str> {
    let mut notes = Vec::new();
    let has_gains = || {
        let mut changes = result.eve.scenarios.iter().flat_map(|own| own.by_currency.values());
        changes.any(|&change| change > 0.0)
    };
    if result.rules == Rules::Eu {
        notes.push(
            "A currency's loss counts in full, and its gain by half (by up to 80% between the euro \
             and the Danish krone).",
        );
    } else if has_gains() {
        notes.push("A currency's gain in economic value counts as zero.");
    }
    if result.months.len() != YEAR {
        notes.push("The 5% test is on the first year, whatever the horizon.");
    }
    if result.eve.scenarios.iter().any(|outcome| !outcome.supervisory) {
        notes.push("Your own scenarios are added up in the same way, and count in neither test.");
    }
    notes
}

pub(super) fn add_hedge(document: &mut Document, book: &BookResult, hedge: &Hedge, money: Money) {
    let (hedged, unit) = (&hedge.hedged, money.unit(&book.currency));
    document.section(format!("The hedge: {}", hedge.alone.name));
    let title = |subject: &str| format!("{subject} before and after the hedge, {unit}");
    let value = title("The change in economic value");
    document.table(with_limit(
        before_and_after(value, &book.eve, &hedged.eve, money),
        &book.eve,
        &hedged.eve,
    ));
    let (before, after) = (&book.nii_first_year, &hedged.nii_first_year);
    let income = title("The change in the first year's income");
    document.table(with_limit(before_and_after(income, before, after, money), before, after));
    if book.months.len() != YEAR {
        let income =
            title(&format!("The change in income over {}", count(book.months.len(), "month")));
        document.table(before_and_after(income, &book.nii, &hedged.nii, money));
    }
    document.note("The tables that follow are of the book without the hedge.");
}

fn before_and_after(title: String, before: &Measure, after: &Measure, money: Money) -> Table {
    let headings = ["scenario", "before", "% of\nTier 1", "after", "% of\nTier 1"];
    let mut table = Table::new(title, headings).fitted();
    for (before, after) in before.scenarios.iter().zip(&after.scenarios) {
        let cells = [before, after].map(|outcome| change_cells(Some(outcome), money));
        table.row(&before.name, cells.concat());
    }
    table
}

fn with_limit(mut table: Table, before: &Measure, after: &Measure) -> Table {
    let cells = [before, after].map(|measure| [String::new(), side_of_limit(measure).into()]);
    table.row(format!("the {}% limit", percent(before.threshold, 0)), cells.concat());
    table
}

pub(super) fn add_disclosure(document: &mut Document, result: &BookResult, money: Money) {
    document.section("Disclosure");
    document.detail(irrbb1(result, money));
    document.aside(
        "Losses are negative here; Basel's own form may want them positive. The layout is \
         second-hand, so check it against your supervisor's. There is no previous period: take \
         T−1 from that period's report. ΔNII is over twelve months.",
    );
    let headings =
        ["currency", "balance", "core", "core,\n%", "average,\nyears", "longest,\nyears"];
    let title = format!("Sight deposits' repricing maturity, {}", money.unit("each currency"));
    let (mut table, mut has_any) = (Table::new(title, headings), false);
    for currency in &result.currencies {
        let Some(deposits) = currency.sight_deposits else { continue };
        let cells = [
            money.show(deposits.balance),
            money.show(deposits.core),
            percent(deposits.core / deposits.balance, 1),
            fixed(deposits.average_maturity, 2),
            fixed(deposits.longest_maturity, 2),
        ];
        table.row(&currency.currency, cells);
        has_any = true;
    }
    if has_any {
        document.detail(table);
        document.aside(
            "The average is over the whole balance, and what is not core counts as overnight.",
        );
    }
}

fn irrbb1(result: &BookResult, money: Money) -> Table {
    let title = format!("Table IRRBB1, {}", money.unit(&result.currency));
    let mut table = Table::new(title, ["", "ΔEVE\nT", "ΔEVE\nT−1", "ΔNII\nT", "ΔNII\nT−1"]);
    let periods = |amount: Option<f64>| {
        amount.map_or_else(Default::default, |amount| [money.show(amount), "–".to_owned()])
    };
    let income = &result.nii_first_year;
    for value in result.eve.scenarios.iter().filter(|outcome| outcome.supervisory) {
        let income = outcome(income, &value.name).map(|outcome| outcome.change);
        table.row(&value.name, [Some(value.change), income].map(periods).concat());
    }
    let losses = [result.eve.worst, income.worst].map(|worst| Some(worst.min(0.0)));
    table.row("maximum loss", losses.map(periods).concat());
    table.row("Tier 1 capital", [Some(result.tier1), None].map(periods).concat());
    table
}

//! The whole bank by scenario: the changes and the disclosure.

use tenorline::alm::book::{BookResult, Measure, Outcome};

use super::money::Money;
use super::weights;
use crate::view::format::{count, fixed, percent};
use crate::view::{Document, Table};

/// The months of the income test.
pub(super) const YEAR: usize = 12;
/// The heading of a change at its full size.
pub(super) const UNWEIGHTED: &str = "un-\nweighted";

/// What the scenario with this `name` does to a `measure`, if it has that one.
pub(super) fn outcome<'a>(measure: &'a Measure, name: &str) -> Option<&'a Outcome> {
    measure.scenarios.iter().find(|outcome| outcome.name == name)
}

/// A change and its percentage of Tier 1, or two empty cells.
pub(super) fn change_cells(outcome: Option<&Outcome>, money: Money) -> [String; 2] {
    outcome.map_or_else(Default::default, |outcome| {
        [money.show(outcome.change), percent(outcome.change_over_tier1, 2)]
    })
}

/// The columns of one measure in a table of changes.
struct Columns<'a> {
    heading: String,
    measure: &'a Measure,
    /// Whether it is tested against Tier 1 capital.
    has_share: bool,
}

pub(super) fn add_changes(document: &mut Document, result: &BookResult, money: Money) {
    let months = result.months.len();
    let mut all = vec![
        Columns { heading: "economic\nvalue".into(), measure: &result.eve, has_share: true },
        Columns {
            heading: "income,\n1 year".into(),
            measure: &result.nii_first_year,
            has_share: true,
        },
    ];
    if months != YEAR {
        let heading = format!("income,\n{}", count(months, "month"));
        all.push(Columns { heading, measure: &result.nii, has_share: false });
    }
    // With the unweighted changes, there is room for two measures side by side.
    let is_wide = all.iter().any(|columns| weights::shows_unweighted(columns.measure, result));
    for measures in all.chunks(if is_wide { 2 } else { all.len() }) {
        document.table(changes(measures, result, money));
    }
    document.note(notes_on_changes(result).join(" "));
}

fn changes(measures: &[Columns], result: &BookResult, money: Money) -> Table {
    let mut headings = vec!["scenario"];
    for Columns { heading, measure, has_share } in measures {
        headings.push(heading);
        headings.extend(has_share.then_some("% of\nTier 1"));
        headings.extend(weights::shows_unweighted(measure, result).then_some(UNWEIGHTED));
    }
    let title = format!("The changes, {}; a loss is negative", money.unit(&result.currency));
    let mut table = Table::new(title, headings).fitted();
    for scenario in &measures[0].measure.scenarios {
        let mut cells = Vec::new();
        for Columns { measure, has_share, .. } in measures {
            let outcome = outcome(measure, &scenario.name);
            let [change, share] = change_cells(outcome, money);
            cells.push(change);
            cells.extend(has_share.then_some(share));
            cells.extend(unweighted_cell(measure, &scenario.name, result, money));
        }
        table.row(&scenario.name, cells);
    }
    table
}

/// The full change under the scenario with this `name`, if the `measure` has a column for that.
fn unweighted_cell(
    measure: &Measure,
    name: &str,
    result: &BookResult,
    money: Money,
) -> Option<String> {
    let shown = |outcome| money.show(weights::unweighted(outcome, result));
    weights::shows_unweighted(measure, result)
        .then(|| outcome(measure, name).map(shown).unwrap_or_default())
}

fn notes_on_changes(result: &BookResult) -> Vec<&'static str> {
    let mut notes = vec![weights::sentence(result.rules)];
    if result.months.len() != YEAR {
        notes.push("The 5% test is on the first year, whatever the horizon.");
    }
    if result.eve.scenarios.iter().any(|outcome| !outcome.supervisory) {
        notes.push("Your own scenarios are added up in the same way, and count in neither test.");
    }
    notes
}

pub(super) fn add_disclosure(document: &mut Document, result: &BookResult, money: Money) {
    document.section("Disclosure");
    document.detail(irrbb1(result, money));
    document.aside(weights::sentence(result.rules));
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
    let income = &result.nii_first_year;
    let mut headings = vec!["", "ΔEVE\nT", "ΔEVE\nT−1", "ΔNII\nT", "ΔNII\nT−1"];
    for (measure, heading) in [(&result.eve, "ΔEVE,\nunweighted"), (income, "ΔNII,\nunweighted")]
    {
        headings.extend(weights::shows_unweighted(measure, result).then_some(heading));
    }
    let mut table = Table::new(title, headings);
    let periods = |amount: Option<f64>| {
        amount.map_or_else(Default::default, |amount| [money.show(amount), "–".to_owned()])
    };
    for value in result.eve.scenarios.iter().filter(|outcome| outcome.supervisory) {
        let change = outcome(income, &value.name).map(|outcome| outcome.change);
        let mut cells = [Some(value.change), change].map(periods).concat();
        for measure in [&result.eve, income] {
            cells.extend(unweighted_cell(measure, &value.name, result, money));
        }
        table.row(&value.name, cells);
    }
    let losses = [result.eve.worst, income.worst].map(|worst| Some(worst.min(0.0)));
    table.row("maximum loss", losses.map(periods).concat());
    table.row("Tier 1 capital", [Some(result.tier1), None].map(periods).concat());
    table
}

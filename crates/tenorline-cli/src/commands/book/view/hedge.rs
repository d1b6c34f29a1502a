//! The hedge: its contracts, what it costs, and the changes before and after it.

use tenorline::alm::book::{BookResult, Measure};

use super::finding::side_of_limit;
use super::money::Money;
use super::scenarios::{UNWEIGHTED, YEAR, change_cells};
use super::{contract, weights};
use crate::commands::book::outcome::Hedge;
use crate::view::format::{amount, count, grouped, percent};
use crate::view::{Document, Table, wrapped};

/// The room beside a contract's id.
const TERMS_WIDTH: usize = 64;

/// A book with and without its hedge.
#[derive(Clone, Copy)]
struct Comparison<'a> {
    book: &'a BookResult,
    hedged: &'a BookResult,
    money: Money,
}

/// Chooses one of a result's measures.
type Choice = fn(&BookResult) -> &Measure;

pub(super) fn add(document: &mut Document, book: &BookResult, hedge: &Hedge, money: Money) {
    let both = Comparison { book, hedged: &hedge.hedged, money };
    document.section(format!("The hedge: {}", hedge.alone.name));
    document.table(contracts(hedge));
    document.table(both.levels(&hedge.alone.result));
    document.note(yearly_cost(&hedge.alone.result));

    let (of_value, of_income) = (weights::of_value(book.rules), weights::of_income(book.rules));
    document.table(both.with_limit("economic value", of_value, |result| &result.eve));
    let first_year: Choice = |result| &result.nii_first_year;
    document.table(both.with_limit("the first year's income", of_income, first_year));
    if book.months.len() != YEAR {
        let subject = format!("income over {}", count(book.months.len(), "month"));
        document.table(both.changes(&subject, of_income, |result| &result.nii));
    }
    document.note("The tables that follow are of the book without the hedge.");
}

fn contracts(hedge: &Hedge) -> Table {
    let mut table = Table::new("The hedge's contracts", ["id", "terms"]).labels(2).fitted();
    for contract in &hedge.first_contracts {
        let lines = wrapped(&contract::in_brief(contract), TERMS_WIDTH);
        for (place, line) in lines.into_iter().enumerate() {
            table.row(if place == 0 { contract.id.as_str() } else { "" }, [line]);
        }
    }
    let currencies = hedge.alone.result.currencies.iter();
    let all: usize = currencies.map(|currency| currency.total.contracts).sum();
    if all > hedge.first_contracts.len() {
        table.row(format!("({} more)", grouped((all - hedge.first_contracts.len()) as f64)), []);
    }
    table
}

fn yearly_cost(alone: &BookResult) -> String {
    let mut income = 0.0;
    for currency in &alone.currencies {
        income += currency.fx * alone.nii_first_year.base[&currency.currency];
    }
    format!(
        "Without a shock, the hedge {} {} {} in the first year.",
        if income > 0.0 { "earns" } else { "costs" },
        alone.currency,
        amount(income.abs(), income.abs().max(alone.tier1 / 1e3))
    )
}

impl Comparison<'_> {
    /// The levels in each currency of the hedge, whose own result is `alone`.
    fn levels(self, alone: &BookResult) -> Table {
        let title = format!("The levels without a shock, {}", self.money.unit("each currency"));
        let mut table = Table::new(title, ["", "before", "the hedge", "after"]);
        let measures: [(&str, Choice); 2] = [
            ("economic value", |result| &result.eve),
            ("first year's income", |result| &result.nii_first_year),
        ];
        for currency in &alone.currencies {
            let code = &currency.currency;
            for (name, measure) in measures {
                let level = |result| measure(result).base.get(code).copied().unwrap_or(0.0);
                let levels = [self.book, alone, self.hedged].map(level);
                table.row(format!("{code} {name}"), levels.map(|level| self.money.show(level)));
            }
        }
        table
    }

    fn changes(self, subject: &str, weighting: &str, measure: Choice) -> Table {
        let Self { book, hedged, money } = self;
        let unit = money.unit(&book.currency);
        let title =
            format!("The change in {subject} before and after the hedge, {unit}{weighting}");
        let shows_unweighted = weights::shows_unweighted(measure(hedged), hedged);
        let mut headings = vec!["scenario", "before", "% of\nTier 1", "after", "% of\nTier 1"];
        headings.extend(shows_unweighted.then_some(UNWEIGHTED));
        let mut table = Table::new(title, headings).fitted();
        for (before, after) in measure(book).scenarios.iter().zip(&measure(hedged).scenarios) {
            let mut cells =
                [before, after].map(|outcome| change_cells(Some(outcome), money)).concat();
            cells.extend(shows_unweighted.then(|| money.show(weights::unweighted(after, hedged))));
            table.row(&before.name, cells);
        }
        table
    }

    fn with_limit(self, subject: &str, weighting: &str, measure: Choice) -> Table {
        let mut table = self.changes(subject, weighting, measure);
        let (before, after) = (measure(self.book), measure(self.hedged));
        let cells = [before, after].map(|measure| [String::new(), side_of_limit(measure).into()]);
        table.row(format!("the {}% limit", percent(before.threshold, 0)), cells.concat());
        table
    }
}

//! Each currency by itself: its changes, its products, its gap and its income.

use tenorline::alm::book::{BookResult, Changes, CurrencyResult, Figures, Measure, ProductResult};

use super::money::{Money, gross};
use super::scenarios::outcome;
use crate::commands::book::outcome::Outcome;
use crate::view::format::{count, grouped};
use crate::view::{Document, Table};

/// How many currencies fit side by side.
const SIDE_BY_SIDE: usize = 2;
/// How many products the text and the page show of each currency.
const PRODUCTS_IN_TEXT: usize = 25;
const PRODUCTS_ON_PAGE: usize = 200;

/// The groups of products, by the names of their sums. A product on several sides is in the last.
const GROUPS: [&str; 4] = ["all assets", "all liabilities", "all swaps", "all mixed"];

/// One currency of a result.
#[derive(Clone, Copy)]
struct Currency<'a> {
    result: &'a BookResult,
    own: &'a CurrencyResult,
    money: Money,
    /// What the titles of the gap and of the monthly income add.
    scope: &'a str,
}

pub(super) fn add(document: &mut Document, outcome: &Outcome, money: Money) {
    let (result, scope) = (&outcome.book.result, outcome.without_hedge());
    let each = || result.currencies.iter().map(|own| Currency { result, own, money, scope });
    document.section("By currency");
    for currencies in result.currencies.chunks(SIDE_BY_SIDE) {
        document.table(changes(result, currencies, money));
    }
    for currency in each() {
        document.detail(currency.income_by_month());
    }
    document.section("By product");
    for currency in each() {
        document.brief(currency.products_in_brief());
        document.detail(currency.products_value());
        document.detail(currency.products_income());
    }
    let mut products = result.currencies.iter().flat_map(|currency| &currency.products);
    if products.any(|product| side_of(&product.figures).is_none()) {
        document.note(
            "A mixed product has contracts on several sides; to split it, label each side apart.",
        );
    }
    document.section("The repricing gap");
    for currency in each() {
        document.table(currency.gap());
    }
}

fn changes(result: &BookResult, currencies: &[CurrencyResult], money: Money) -> Table {
    let mut headings = vec![String::new()];
    let mut levels = Vec::new();
    for CurrencyResult { currency, total, .. } in currencies {
        headings.extend([format!("{currency}\nvalue"), format!("{currency}\nincome")]);
        levels.extend([money.show(total.eve.base), money.show(total.nii.base)]);
    }
    let title = format!(
        "By currency, {}; income over {}; gains in full",
        money.unit("each"),
        count(result.months.len(), "month")
    );
    let mut table = Table::new(title, headings).fitted();
    table.row("before a shock", levels);
    for scenario in &result.eve.scenarios {
        let mut cells = Vec::new();
        for CurrencyResult { currency, .. } in currencies {
            for measure in [&result.eve, &result.nii] {
                let change = outcome(measure, &scenario.name).map(|own| own.by_currency[currency]);
                cells.push(change.map_or(String::new(), |change| money.show(change)));
            }
        }
        table.row(&scenario.name, cells);
    }
    table
}

impl Currency<'_> {
    fn title(self, subject: &str) -> String {
        format!("{subject}, {}", self.money.unit(&self.own.currency))
    }

    /// A row of `cells` for the largest products up to a `limit`, for each group, and for all.
    fn by_product(
        self,
        mut table: Table,
        limit: usize,
        cells: impl Fn(&Figures) -> Vec<String>,
    ) -> Table {
        let mut products: Vec<&ProductResult> = self.own.products.iter().collect();
        products.sort_by(|a, b| gross(&b.figures).total_cmp(&gross(&a.figures)));
        let mut groups_shown = 0;
        for (group, name) in GROUPS.into_iter().enumerate() {
            let (mut members, mut hidden) = (Vec::new(), 0);
            for (rank, product) in products.iter().enumerate() {
                if side_of(&product.figures).unwrap_or(GROUPS.len() - 1) != group {
                    continue;
                }
                members.push(&product.figures);
                if rank < limit {
                    table.row(&product.product, cells(&product.figures));
                } else {
                    hidden += 1;
                }
            }
            if hidden > 0 {
                table.row(format!("({} more)", grouped(f64::from(hidden))), []);
            }
            if let Some(sum) = sum(&members) {
                table.row(name, cells(&sum));
                groups_shown += 1;
            }
        }
        if groups_shown > 1 {
            table.row("all", cells(&self.own.total));
        }
        table
    }

    fn products_in_brief(self) -> Table {
        let (eve, nii) = (&self.result.eve, &self.result.nii);
        let title = format!(
            "{}; value changes under {}, and income under {}",
            self.title("By product"),
            eve.worst_scenario,
            nii.worst_scenario
        );
        let headings = ["product", "balance", "value", "change", "income", "change"];
        let (value, income) = (place_of_worst(eve), place_of_worst(nii));
        self.by_product(Table::new(title, headings).fitted(), PRODUCTS_IN_TEXT, |own| {
            let Figures { eve, nii, .. } = own;
            self.with_balance(own, [eve.base, eve.changes[value], nii.base, nii.changes[income]])
        })
    }

    fn products_value(self) -> Table {
        let headings =
            with_scenarios(&["product", "balance", "value", "of which\noptions"], &self.result.eve);
        let table = Table::new(self.title("Economic value and its changes"), headings);
        self.by_product(table, PRODUCTS_ON_PAGE, |own| {
            let levels = [own.eve.base, own.options.base];
            self.with_balance(own, levels.into_iter().chain(own.eve.changes.iter().copied()))
        })
    }

    fn products_income(self) -> Table {
        let subject =
            format!("Income over {} and its changes", count(self.result.months.len(), "month"));
        let headings = with_scenarios(&["product", "contracts", "income"], &self.result.nii);
        self.by_product(Table::new(self.title(&subject), headings), PRODUCTS_ON_PAGE, |own| {
            let mut cells = vec![grouped(own.contracts as f64), self.money.show(own.nii.base)];
            cells.extend(self.shown(own.nii.changes.iter().copied()));
            cells
        })
    }

    fn gap(self) -> Table {
        let headings = ["bucket", "inflows", "outflows", "gap", "cumulative"];
        let mut table =
            Table::new(self.title("The repricing gap, undiscounted") + self.scope, headings);
        for own in self.own.gap.iter().filter(|own| own.inflows != 0.0 || own.outflows != 0.0) {
            table.row(own.name, self.shown([own.inflows, own.outflows, own.net, own.cumulative]));
        }
        table
    }

    fn income_by_month(self) -> Table {
        let headings = with_scenarios(&["month to", "base"], &self.result.nii);
        let mut table =
            Table::new(self.title("Net interest income by month") + self.scope, headings);
        for (month, end) in self.result.months.iter().enumerate() {
            table.row(end, self.shown(self.own.income.iter().map(|path| path.by_month[month])));
        }
        table
    }

    /// The balance of some `figures`, or a dash if it would mix sides, and then the `amounts`.
    fn with_balance(
        self,
        figures: &Figures,
        amounts: impl IntoIterator<Item = f64>,
    ) -> Vec<String> {
        let is_one_side = side_of(figures).is_some();
        let balance = if is_one_side { self.money.show(gross(figures)) } else { "-".into() };
        [vec![balance], self.shown(amounts)].concat()
    }

    fn shown(self, amounts: impl IntoIterator<Item = f64>) -> Vec<String> {
        amounts.into_iter().map(|amount| self.money.show(amount)).collect()
    }
}

/// The place among the [`GROUPS`] of the side that all the balances are on.
fn side_of(figures: &Figures) -> Option<usize> {
    let sides = [figures.assets, figures.liabilities, figures.swaps];
    sides.iter().position(|&balance| balance == gross(figures))
}

/// `None` if there are no `parts`.
fn sum(parts: &[&Figures]) -> Option<Figures> {
    let (&first, others) = parts.split_first()?;
    let mut sum = first.clone();
    for part in others {
        sum.contracts += part.contracts;
        sum.assets += part.assets;
        sum.liabilities += part.liabilities;
        sum.swaps += part.swaps;
        add_to(&mut sum.eve, &part.eve);
        add_to(&mut sum.options, &part.options);
        add_to(&mut sum.nii, &part.nii);
    }
    Some(sum)
}

fn add_to(sum: &mut Changes, part: &Changes) {
    sum.base += part.base;
    for (total, change) in sum.changes.iter_mut().zip(&part.changes) {
        *total += change;
    }
}

/// Some `first` headings, and then one for each of a `measure`'s scenarios.
pub(super) fn with_scenarios(first: &[&str], measure: &Measure) -> Vec<String> {
    let names = measure.scenarios.iter().map(|outcome| outcome.name.as_str());
    first.iter().copied().chain(names).map(String::from).collect()
}

fn place_of_worst(measure: &Measure) -> usize {
    measure.scenarios.iter().position(|own| own.name == measure.worst_scenario).unwrap_or(0)
}

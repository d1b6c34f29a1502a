//! The data and the assumptions that the result rests on.

use tenorline::alm::book::{BookResult, Rules};
use tenorline::curves::maturity_label;

use super::contract::spelling;
use crate::commands::book::flags::{ScenarioFlag, value_for};
use crate::commands::book::markets::{Markets, SHOWN_YEARS};
use crate::commands::book::outcome::Outcome;
use crate::commands::book::settings::Settings;
use crate::commands::book::slips::both_ways;
use crate::commands::book::survey::{Range, Survey};
use crate::view::format::{amount, basis_points, count, percent};
use crate::view::{Document, Table};

/// How many products' assumptions the page shows.
const PRODUCTS_ON_PAGE: usize = 200;

const METHOD: [&str; 5] = [
    "Economic value is that of the book as it runs off, without equity. Margins are kept in the \
     flows, which are discounted on the currency's curve without a spread. A floating rate pays its \
     principal and running coupon at the next reset, and its spread until maturity.",
    "Income is on a constant balance sheet: what is repaid is replaced at once, at the scenario's \
     forward par rate plus the new margin. It is a simulation by month, and not the formula of \
     Regulation (EU) 2024/857.",
    "Shocks are instant, and are added to continuous zero rates. The supervisors' scenarios scale \
     fixed-rate prepayment and early redemption by 0.8 or 1.2, and raise volatility by a quarter. \
     Floors and caps are valued by Bachelier's formula, and count in income at their pay-out.",
    "Left out: basis risk, credit spreads, non-performing loans and commitments. Every currency \
     counts, however small.",
    "Second-hand: Basel's text (d368, SRP31) was seen only in quotations and summaries, and the \
     EU's scaling of core deposits by 0.8 and 1.2 is unverified. Check both before a filing.",
];

pub(super) fn add(
    document: &mut Document,
    outcome: &Outcome,
    markets: &Markets,
    settings: &Settings,
) {
    let result = outcome.whole();
    document.basis.push(of_book(outcome));
    for currency in &markets.currencies {
        let (code, curves) = (&currency.code, &currency.curves);
        let mut line = format!("{code}: the curve of {}, from {}.", curves.day, curves.source);
        if *code != result.currency {
            line += &format!(" {}.", both_ways(code, currency.fx, &result.currency));
        }
        document.basis.push(line);
    }
    document.basis.push(of_rules(result, settings));

    add_zero_rates(document, markets);
    add_products(document, &outcome.survey);
    document.assume(of_deposits(settings));
    for scenario in &settings.scenarios {
        document.assume(of_scenario(scenario));
    }
    for sentence in METHOD {
        document.assume(sentence);
    }
}

fn of_book(outcome: &Outcome) -> String {
    let result = &outcome.book.result;
    let contracts = result.currencies.iter().map(|currency| currency.total.contracts).sum();
    format!(
        "Book: {} from {}, valued on {}. Tier 1 capital is {} {}.",
        count(contracts, "contract"),
        outcome.book.name,
        result.date,
        result.currency,
        amount(result.tier1, result.tier1)
    )
}

fn of_rules(result: &BookResult, settings: &Settings) -> String {
    let rules = if settings.rules == Rules::Eu {
        "the EU's (2024/856), with its floor on shocked rates"
    } else {
        "Basel's (sizes of 2024), without a floor"
    };
    let variant = if settings.standardised {
        "standardised, at bucket midpoints and with caps on core deposits"
    } else {
        "each flow at its own time, and no caps on core deposits"
    };
    let mut sizes = Vec::new();
    for currency in &result.currencies {
        let code = &currency.currency;
        let [parallel, short, long] = currency.sizes.sizes().map(basis_points);
        let whose = if value_for(&settings.sizes, code).is_some() { " (your own)" } else { "" };
        sizes.push(format!("{code} {parallel}/{short}/{long}{whose}"));
    }
    format!(
        "Rules: {rules}; {variant}. Parallel, short and long shocks in bp: {}. Volatility: {} bp.",
        sizes.join(", "),
        basis_points(settings.volatility.unwrap_or(0.0))
    )
}

fn of_deposits(settings: &Settings) -> String {
    let core = if settings.simplified_deposits {
        "A sight deposit's core and run-off are those of the EU's simplified table for its \
         category, in place of any stable share and run-off that are stated. Without a stated \
         pass-through, the share that is not core is passed on."
    } else {
        "A sight deposit's core is its stable share times one less its pass-through, and runs off \
         evenly."
    };
    let scaling = if settings.rules == Rules::Eu && !settings.simplified_deposits {
        "scaled by 0.8 where short rates rise and by 1.2 where they fall, and then "
    } else {
        ""
    };
    let mut text = format!("{core} The rest reprices overnight.");
    if settings.standardised {
        text += &format!(
            " The core is {scaling}capped at 90%, 70% and 50% of the balance and at an average of \
             5, 4.5 and 4 years, for transactional retail, other retail and wholesale deposits."
        );
    }
    text
}

fn of_scenario(ScenarioFlag { name, maturities, shifts }: &ScenarioFlag) -> String {
    let shape = match maturities {
        None => format!("{} bp", basis_points(shifts[0])),
        Some(keys) => {
            let mut points = Vec::new();
            for (&years, &shift) in keys.maturities().iter().zip(shifts) {
                points.push(format!("{} bp at {}", basis_points(shift), maturity_label(years)));
            }
            format!("{} (linear between, flat outside)", points.join(", "))
        }
    };
    format!(
        "Your scenario {name} moves every currency by {shape}, without a floor, and with behaviour \
         and volatility as they are today."
    )
}

fn add_zero_rates(document: &mut Document, markets: &Markets) {
    let headings = ["curve".to_owned()].into_iter().chain(SHOWN_YEARS.map(maturity_label));
    let mut table =
        Table::new("Zero rates before any shock, continuous, in percent", headings).fitted();
    for curve in markets.currencies.iter().flat_map(|currency| &currency.curves.zero_rates) {
        table.row(&curve.name, curve.rates.map(|rate| percent(rate, 2)));
    }
    document.section("The curves");
    document.table(table);
}

fn add_products(document: &mut Document, survey: &Survey) {
    let products = survey.products();
    if products.is_empty() {
        return;
    }
    let headings = [
        "product",
        "category",
        "stable,\n%",
        "passed on,\n%",
        "run-off,\nmonths",
        "prepaid,\n% a year",
        "redeemed,\n%",
        "new term,\nmonths",
        "new margin,\n%",
    ];
    let title = "As stated for each product; a range where its contracts differ";
    let mut table = Table::new(title, headings).labels(2);
    for (name, own) in products.iter().take(PRODUCTS_ON_PAGE) {
        let categories: Vec<String> = own.category.iter().map(spelling).collect();
        let cells = [
            categories.join(", "),
            range(own.stable, 100.0),
            range(own.pass_through, 100.0),
            range(own.runoff, 1.0),
            range(own.prepayment, 100.0),
            range(own.redemption, 100.0),
            range(own.new_term, 1.0),
            range(own.new_margin, 100.0),
        ];
        table.row(name, cells);
    }
    if products.len() > PRODUCTS_ON_PAGE {
        table.row(format!("({} more)", products.len() - PRODUCTS_ON_PAGE), []);
    }
    document.section("Behaviour and new business");
    document.detail(table);
}

/// A `range` times a `scale`, as one number if its ends agree.
fn range(range: Option<Range>, scale: f64) -> String {
    let Some(Range { least, most }) = range else { return String::new() };
    let [least, most] = [least, most].map(|end| (1e4 * scale * end).round() / 1e4);
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}

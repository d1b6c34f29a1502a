//! Both measures against their limits, and each currency's gap and income.

use tenorline::alm::book::{BookResult, CurrencyResult, Measure, Rules};

use crate::commands::SHORT_SCENARIOS;
use crate::commands::book::outcome::Outcome;
use crate::view::format::percent;
use crate::view::{Chart, Document};

pub(super) fn add(document: &mut Document, outcome: &Outcome) {
    let result = &outcome.book.result;
    let hedged = outcome.hedge.as_ref().map(|hedge| &hedge.hedged);
    document.chart(against_limit(
        "The change in economic value",
        &result.eve,
        hedged.map(|hedged| &hedged.eve),
        "the",
    ));
    document.chart(against_limit(
        "The change in the first year's net interest income",
        &result.nii_first_year,
        hedged.map(|hedged| &hedged.nii_first_year),
        if result.rules == Rules::Eu { "the" } else { "the EU's" },
    ));
    for currency in &result.currencies {
        document.chart(gap(currency, outcome.without_hedge()));
        document.chart(income(currency, result, outcome.without_hedge()));
    }
}

/// The supervisors' scenarios, which are those that the limit is for.
fn against_limit(title: &str, book: &Measure, hedged: Option<&Measure>, whose: &str) -> Chart {
    let bars = |measure: &Measure| -> Vec<(&str, f64)> {
        let supervisory = measure.scenarios.iter().filter(|outcome| outcome.supervisory);
        SHORT_SCENARIOS
            .into_iter()
            .zip(supervisory.map(|own| 100.0 * own.change_over_tier1))
            .collect()
    };
    let mut chart = Chart::new(title, "scenario", "% of Tier 1").bars("the book", bars(book));
    if let Some(hedged) = hedged {
        chart = chart.bars("with the hedge", bars(hedged));
    }
    chart.limit(format!("{whose} {}% limit", percent(book.threshold, 0)), -100.0 * book.threshold)
}

fn gap(currency: &CurrencyResult, scope: &str) -> Chart {
    let (code, buckets) = (&currency.currency, &currency.gap);
    let cumulative = (0..).zip(buckets).map(|(place, own)| (f64::from(place), own.cumulative));
    Chart::new(format!("The repricing gap in {code}{scope}"), "time bucket", code)
        .bars("gap", buckets.iter().map(|bucket| (bucket.name, bucket.net)))
        .line("cumulative", cumulative)
}

fn income(currency: &CurrencyResult, result: &BookResult, scope: &str) -> Chart {
    let code = &currency.currency;
    let months = format!("months from {}", result.date);
    let mut chart =
        Chart::new(format!("Net interest income by month in {code}{scope}"), months, code);
    for path in &currency.income {
        chart = chart.line(&path.name, (1..).map(f64::from).zip(path.by_month.iter().copied()));
    }
    chart
}

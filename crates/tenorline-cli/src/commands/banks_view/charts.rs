//! The paper's figures.

use tenorline::alm::banks::{Average, BankResults, DateSummary, PaymentStreams};
use tenorline::instruments::bank::Position;

use super::groups::{CLASSES, GROUPS};
use crate::view::format::{percent, year};
use crate::view::{Chart, Document};

pub(super) fn add_all(document: &mut Document, results: &BankResults) {
    let all = &results.summary[..];
    let has_history = all.len() > 1;
    document
        .chart(by_position("The change in value by position", all, |summary| Some(summary.all)));
    document.chart(distribution(results, &all[0], &all[all.len() - 1]));
    if has_history {
        document.chart(net_by_class("The net change by size of bank", all, 0..3));
        document.chart(net_by_class(
            "The net change by holdings of rate derivatives",
            all,
            3..CLASSES.len(),
        ));
    }
    for class in &CLASSES {
        let title = format!("The change by position: {}", class.name);
        document.chart(by_position(&title, all, class.average));
    }
    document.chart(coverage(all));
    if has_history {
        document.chart(derivatives(all));
        document.chart(maturities(all));
        document.chart(maturity_gap(all));
    }
    for bank in &results.streams {
        document.chart(payments(bank));
    }
}

/// A line through the dates that have a value.
fn series(all: &[DateSummary], value: impl Fn(&DateSummary) -> Option<f64>) -> Vec<(f64, f64)> {
    all.iter().filter_map(|summary| Some((year(summary.date), value(summary)?))).collect()
}

/// The same for a share, in percent.
fn shares(all: &[DateSummary], share: impl Fn(&DateSummary) -> Option<f64>) -> Vec<(f64, f64)> {
    series(all, |summary| Some(100.0 * share(summary)?))
}

/// Figures 2 to 4: lines through time, or bars if there is one date.
fn by_position(
    title: &str,
    all: &[DateSummary],
    class: fn(&DateSummary) -> Option<Average>,
) -> Chart {
    if let [only] = all {
        let chart = Chart::new(title, "assets, then deposits and borrowing", "% of Tier 1");
        let Some(average) = class(only) else { return chart };
        let bars = GROUPS.iter().map(|group| (group.short, 100.0 * group.change(&average)));
        return chart
            .bars("change", bars.chain([("net", 100.0 * average.weighted_change_over_tier1)]));
    }
    let net = shares(all, |summary| Some(class(summary)?.weighted_change_over_tier1));
    let mut chart = Chart::new(title, "year", "% of Tier 1").line("net", net);
    for group in &GROUPS {
        chart =
            chart.line(group.name(), shares(all, |summary| Some(group.change(&class(summary)?))));
    }
    chart
}

fn net_by_class(title: &str, all: &[DateSummary], classes: std::ops::Range<usize>) -> Chart {
    let mut chart = Chart::new(title, "year", "% of Tier 1");
    for class in &CLASSES[classes] {
        let net =
            |summary: &DateSummary| Some((class.average)(summary)?.weighted_change_over_tier1);
        chart = chart.line(class.name, shares(all, net));
    }
    chart
}

/// The share of banks by their change, on the first date and on the last.
fn distribution(results: &BankResults, first: &DateSummary, last: &DateSummary) -> Chart {
    let width = [0.01, 0.02, 0.05, 0.1, 0.2]
        .into_iter()
        .find(|width| (last.percentiles[4] - last.percentiles[0]) / width <= 14.0)
        .unwrap_or(0.5);
    let step = |change: f64| (change / width).round().clamp(-200.0, 200.0) as i32;
    let (low, high) = (
        step(first.percentiles[0].min(last.percentiles[0])) - 1,
        step(first.percentiles[4].max(last.percentiles[4])) + 1,
    );
    let mut chart = Chart::new(
        "How the change is spread over banks (the end bars hold the rest)",
        "change in % of Tier 1",
        "% of banks",
    );
    for summary in [first, last].into_iter().skip(usize::from(first.date == last.date)) {
        let mut shares = vec![0.0; (high - low + 1) as usize];
        for bank in results.banks.iter().filter(|bank| bank.date == summary.date) {
            shares[(step(bank.change_over_tier1).clamp(low, high) - low) as usize] +=
                100.0 / summary.all.banks as f64;
        }
        let labels = (low..=high).map(|i| percent(f64::from(i) * width, 0));
        chart = chart.bars(summary.date, labels.zip(shares));
    }
    chart
}

/// Figure A.4.
fn coverage(all: &[DateSummary]) -> Chart {
    let (title, unit) = ("The share of the balance sheet in maturity buckets", "% of its side");
    if let [only] = all {
        let bars = (GROUPS.iter())
            .filter_map(|group| Some((group.short, 100.0 * group.share(&only.coverage)?)));
        return Chart::new(title, "assets, then deposits and borrowing", unit).bars("share", bars);
    }
    let mut chart = Chart::new(title, "year", unit)
        .line("assets", shares(all, |summary| Some(summary.coverage.assets)))
        .line("liabilities", shares(all, |summary| summary.coverage.liabilities));
    for group in &GROUPS {
        chart = chart.line(group.name(), shares(all, |summary| group.share(&summary.coverage)));
    }
    chart
}

/// Figure A.5.
fn derivatives(all: &[DateSummary]) -> Chart {
    let holding = shares(all, |summary| Some(summary.derivatives?.share_holding));
    let notional = shares(all, |summary| summary.derivatives?.notional_over_assets);
    Chart::new("Rate derivatives not held for trading", "year", "%")
        .line("banks that hold any", holding)
        .line("their notional over assets", notional)
}

/// Figure 1, the first two panels.
fn maturities(all: &[DateSummary]) -> Chart {
    let mut chart = Chart::new("The mean maturity of each position", "year", "years");
    for &position in Position::ALL {
        if position != Position::OvernightDeposits {
            chart = chart.line(position, series(all, |summary| summary.maturities[position]));
        }
    }
    chart
}

/// Figure 1, the third panel.
fn maturity_gap(all: &[DateSummary]) -> Chart {
    Chart::new("The maturity gap: assets less liabilities", "year", "years")
        .line("weighted by assets", series(all, |summary| summary.weighted_maturity_gap))
        .line("median", series(all, |summary| summary.median_maturity_gap))
}

/// Figure A.3, in percent of all that the bank's assets pay.
fn payments(bank: &PaymentStreams) -> Chart {
    let name = if bank.name.is_empty() { &bank.id } else { &bank.name };
    let title = format!("The quarterly payments of {name} after {}", bank.date);
    let chart = Chart::new(title, "years ahead", "% of all receipts");
    let total = bank.received(1..=bank.months());
    if total <= 0.0 {
        return chart;
    }
    let quarterly = |amount: fn(&PaymentStreams, std::ops::RangeInclusive<usize>) -> f64| {
        let ends = (3..=bank.months()).step_by(3);
        ends.map(move |end| (end as f64 / 12.0, 100.0 * amount(bank, end - 2..=end).abs() / total))
    };
    chart
        .line("assets", quarterly(PaymentStreams::received))
        .line("liabilities", quarterly(PaymentStreams::paid))
}

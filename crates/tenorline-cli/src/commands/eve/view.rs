//! The test's outcome in tables and charts.

use tenorline::alm::eve::{EveResult, OUTLIER_THRESHOLD, Scenario, ShockSizes};
use tenorline::curves::Shift;

use crate::commands::SHORT_SCENARIOS;
use crate::view::format::{amount, percent};
use crate::view::{Chart, Document, Table};

pub(super) fn describe(result: &EveResult, sizes: ShockSizes, tier1: f64) -> Document {
    let (worst, money) = (result.worst, |value: f64| amount(value, tier1));
    let finding = format!(
        "{} The worst scenario, {}, changes the economic value of {} by {}, which is {}% of Tier 1 capital; the threshold is a loss of {}%.",
        if result.outlier { "This is an outlier." } else { "This is not an outlier." },
        worst.scenario,
        money(result.value),
        money(worst.change),
        percent(worst.change_over_tier1, 1),
        percent(OUTLIER_THRESHOLD, 0),
    );
    let mut document =
        Document::new("The economic value of equity under the Basel scenarios", finding);
    let mut scenarios =
        Table::new("The change in economic value", ["scenario", "change", "% of Tier 1"]);
    for outcome in &result.scenarios {
        scenarios
            .row(outcome.scenario, [money(outcome.change), percent(outcome.change_over_tier1, 2)]);
    }
    document.table(scenarios);
    let mut gap = Table::new(
        "The repricing gap, undiscounted",
        ["bucket", "inflows", "outflows", "gap", "cumulative"],
    );
    for bucket in result.gap.iter().filter(|bucket| bucket.inflows != 0.0 || bucket.outflows != 0.0)
    {
        gap.row(
            bucket.name,
            [bucket.inflows, bucket.outflows, bucket.net, bucket.cumulative].map(money),
        );
    }
    document.table(gap);

    let changes = SHORT_SCENARIOS
        .into_iter()
        .zip(result.scenarios.iter().map(|outcome| 100.0 * outcome.change_over_tier1));
    document.chart(
        Chart::new("The change in economic value", "scenario", "% of Tier 1")
            .bars("change", changes)
            .limit("the 15% limit", -100.0 * OUTLIER_THRESHOLD),
    );
    document.chart(
        Chart::new("The repricing gap", "time bucket", "net cash flow")
            .bars("gap", result.gap.iter().map(|bucket| (bucket.name, bucket.net))),
    );
    document.chart(shocks_chart(sizes));
    document
}

fn shocks_chart(sizes: ShockSizes) -> Chart {
    let mut chart =
        Chart::new("The six shocks, before any floor", "maturity in years", "basis points");
    for &scenario in Scenario::ALL {
        let shift = sizes.shift(scenario);
        let times = (0..=50).map(|step| 0.5 * f64::from(step));
        chart = chart.line(scenario, times.map(|time| (time, 1e4 * shift.change(time, 0.0))));
    }
    chart
}

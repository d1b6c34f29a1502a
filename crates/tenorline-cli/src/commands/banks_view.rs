//! The banks' losses in tables and charts.

use tenorline::alm::banks::{Average, BankResult, BankResults, ByPosition, DateSummary};
use tenorline::instruments::bank::Position;

use crate::view::format::{amount, count, fixed, grouped, percent, year};
use crate::view::{Chart, Document, Table};

/// The positions as the paper groups them.
const GROUPS: [(&str, &[Position]); 6] = [
    ("secur-\nities", &[Position::Securities]),
    ("MBS", &[Position::Mbs, Position::StructuredMbs]),
    ("loans", &[Position::Mortgages, Position::Loans]),
    ("time\ndeposits", &[Position::TimeDeposits]),
    ("borrow-\ning", &[Position::Borrowing]),
    ("other\ndeposits", &[Position::OvernightDeposits]),
];
const SIZES: [&str; 3] = ["under 10bn", "10bn to 50bn", "over 50bn"];
const DERIVATIVES: [&str; 3] = ["none", "up to 20% of assets", "over 20% of assets"];

fn by_group(positions: &ByPosition) -> [f64; 6] {
    GROUPS.map(|(_, members)| members.iter().map(|&position| positions[position]).sum())
}

fn plain(heading: &str) -> String {
    heading.replace("-\n", "").replace('\n', " ")
}

fn cells(average: &Average) -> impl Iterator<Item = String> + use<> {
    [grouped(average.banks as f64)].into_iter().chain(
        by_group(&average.positions)
            .into_iter()
            .chain([average.weighted_change_over_tier1])
            .map(|value| percent(value, 2)),
    )
}

fn headings(first: &str) -> impl Iterator<Item = &str> {
    [first, "banks"].into_iter().chain(GROUPS.map(|group| group.0)).chain(["net"])
}

pub(super) fn describe(results: &BankResults, shock: f64) -> Document {
    let (all, last) = (&results.summary[..], &results.summary[results.summary.len() - 1]);
    let change = last.all.weighted_change_over_tier1;
    let finding = format!(
        "On {}, a shock of {shock:+} bp would {} {}% of Tier 1 capital, weighted by assets over {}. The median is {}%, and {}% of banks would lose more than a fifth.",
        last.date,
        if change > 0.0 { "add" } else { "cost" },
        percent(change.abs(), 1),
        count(last.all.banks, "bank"),
        percent(last.percentiles[2], 1),
        percent(last.share_losing_over_20_percent, 1),
    );
    let mut document = Document::new("What a rate shock does to banks' capital", finding);

    // A long panel is shown by the quarter of each year that it ends in.
    let shown: Vec<&DateSummary> =
        all.iter().filter(|own| all.len() <= 12 || own.date.month() == last.date.month()).collect();
    let mut positions =
        Table::new("The change in value, in % of Tier 1, weighted by assets", headings("date"));
    shown.iter().for_each(|own| positions.row(own.date, cells(&own.all)));
    document.table(positions);
    let mut classes = Table::new(format!("By class on {}", last.date), headings("class"));
    let named = SIZES
        .iter()
        .map(|name| format!("assets {name}"))
        .chain(["no derivatives", "derivatives ≤20%", "derivatives >20%"].map(String::from));
    named.zip(last.by_size.iter().chain(&last.by_derivatives)).for_each(|(name, class)| {
        class.iter().for_each(|average| classes.row(&name, cells(average)))
    });
    document.table(classes);

    let mut latest: Vec<&BankResult> =
        results.banks.iter().filter(|bank| bank.date == last.date).collect();
    latest.sort_by(|a, b| b.assets.total_cmp(&a.assets));
    let mut largest = Table::new(
        format!("The largest banks on {}", last.date),
        ["id", "name", "assets", "change", "% of\nTier 1", "gap\nyears"],
    )
    .labels(2);
    for bank in latest.iter().take(8) {
        let name = bank.name.chars().take(24).collect();
        largest.row(
            &bank.id,
            [
                name,
                amount(bank.assets, bank.assets),
                amount(bank.change, bank.assets),
                percent(bank.change_over_tier1, 1),
                fixed(bank.maturity_gap, 1),
            ],
        );
    }
    document.table(largest);
    let columns = [
        "date",
        "banks",
        "small",
        "medium",
        "large",
        "5th\npercentile",
        "median",
        "95th\npercentile",
        "% losing\nover 20%",
        "mean gap\nyears",
        "median gap\nyears",
    ];
    let mut spread =
        Table::new("The number of banks, the change in % of Tier 1, and the maturity gap", columns);
    for own in &shown {
        let counts = [Some(own.all)]
            .into_iter()
            .chain(own.by_size)
            .map(|class| grouped(class.map_or(0, |class| class.banks) as f64));
        let shares = [
            own.percentiles[0],
            own.percentiles[2],
            own.percentiles[4],
            own.share_losing_over_20_percent,
        ]
        .map(|share| percent(share, 1));
        spread.row(
            own.date,
            counts
                .chain(shares)
                .chain([fixed(own.weighted_maturity_gap, 2), fixed(own.median_maturity_gap, 2)]),
        );
    }
    document.detail(spread);

    if all.len() > 1 {
        add_history(&mut document, all);
    } else {
        let names = ["secur.", "MBS", "loans", "time", "borrow.", "other", "net"];
        let bars = names.into_iter().zip(
            by_group(&last.all.positions).into_iter().chain([change]).map(|value| 100.0 * value),
        );
        document.chart(
            Chart::new(
                "The change in value by position",
                "assets, then deposits and borrowing",
                "% of Tier 1",
            )
            .bars("change", bars),
        );
    }
    document.chart(distribution(results, &all[0], last));
    document.assume("New claims are worth their book value. Loans, MBS, time deposits and borrowing keep the rate of the quarter they were issued in; the shock is added to annually compounded zero rates.");
    document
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
    let chart = Chart::new(
        "How the change is spread over banks (the end bars hold the rest)",
        "change in % of Tier 1",
        "% of banks",
    );
    [first, last].into_iter().skip(usize::from(first.date == last.date)).fold(
        chart,
        |chart, own| {
            let mut shares = vec![0.0; (high - low + 1) as usize];
            for bank in results.banks.iter().filter(|bank| bank.date == own.date) {
                shares[(step(bank.change_over_tier1).clamp(low, high) - low) as usize] +=
                    100.0 / own.all.banks as f64;
            }
            chart.bars(own.date, (low..=high).map(|i| percent(f64::from(i) * width, 0)).zip(shares))
        },
    )
}

fn add_history(document: &mut Document, all: &[DateSummary]) {
    let series = |value: &dyn Fn(&DateSummary) -> Option<f64>| {
        all.iter().filter_map(|own| Some((year(own.date), value(own)?))).collect::<Vec<_>>()
    };
    let net = |average: Option<Average>| Some(100.0 * average?.weighted_change_over_tier1);
    let chart = Chart::new("The change in value by position", "year", "% of Tier 1")
        .line("net", series(&|own| net(Some(own.all))));
    document.chart(GROUPS.iter().enumerate().fold(chart, |chart, (i, group)| {
        chart.line(plain(group.0), series(&|own| Some(100.0 * by_group(&own.all.positions)[i])))
    }));
    let chart = Chart::new("The net change by size of bank", "year", "% of Tier 1");
    document.chart(
        (0..3).fold(chart, |chart, i| chart.line(SIZES[i], series(&|own| net(own.by_size[i])))),
    );
    let chart = Chart::new("The net change by holdings of rate derivatives", "year", "% of Tier 1");
    document.chart((0..3).fold(chart, |chart, i| {
        chart.line(DERIVATIVES[i], series(&|own| net(own.by_derivatives[i])))
    }));
    let positions =
        Position::ALL.iter().filter(|&&position| position != Position::OvernightDeposits);
    document.chart(positions.fold(
        Chart::new("The mean maturity of each position", "year", "years"),
        |chart, &position| chart.line(position, series(&|own| own.maturities[position])),
    ));
    let gaps = Chart::new("The maturity gap: assets less liabilities", "year", "years");
    document.chart(
        gaps.line("weighted by assets", series(&|own| own.weighted_maturity_gap))
            .line("median", series(&|own| own.median_maturity_gap)),
    );
}

use std::path::PathBuf;

use serde_json::json;
use tenorline::alm::banks::net_cash_flows;
use tenorline::alm::eve::{Edition, EveResult, EveTest, OUTLIER_THRESHOLD, Scenario, ShockSizes};
use tenorline::alm::samples;
use tenorline::instruments::bank::BalanceSheet;
use tenorline::prelude::*;

use super::CONTINUOUS_ZERO;
use super::banks::{Streams, choose};
use crate::arguments::{choice, non_negative, positive};
use crate::failure::{Failure, Result};
use crate::input::{Input, describe, noting};
use crate::output::Output;
use crate::view::format::{amount, fixed, percent};
use crate::view::{Chart, Document, Table};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Cash flows by date or time, with payments negative; or with --bank, balance sheets
    #[arg(requires = "curve")]
    file: Option<PathBuf>,
    /// Rates or curve parameters; continuous zero rates unless stated
    #[arg(long, value_name = "FILES", num_args = 1..)]
    curve: Vec<PathBuf>,
    /// The currency, which sets the shock sizes [default for the sample: EUR]
    #[arg(long, value_name = "CODE", conflicts_with = "sizes")]
    currency: Option<String>,
    /// Tier 1 capital, in the unit of the cash flows [default: the bank's own]
    #[arg(long, value_name = "AMOUNT", value_parser = positive)]
    tier1: Option<f64>,
    /// Basel's table of shock sizes
    #[arg(long, default_value = "2024", value_parser = choice(&[("2016", Edition::Of2016), ("2024", Edition::Of2024)]))]
    edition: Edition,
    /// Shock sizes of your own, in basis points
    #[arg(long, value_name = "PARALLEL,SHORT,LONG", value_delimiter = ',', value_parser = non_negative)]
    sizes: Vec<f64>,
    /// Apply the EU's floor on shocked rates
    #[arg(long)]
    eu_floor: bool,
    /// Move each payment to the midpoint of its time bucket
    #[arg(long)]
    midpoints: bool,
    /// The day of valuation [default: the curve's last, or the bank's last report]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// Read FILE as balance sheets, and test this bank
    #[arg(long, value_name = "ID", requires = "file")]
    bank: Option<String>,
    #[command(flatten)]
    streams: Streams,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    /// The shock sizes, and what to call them.
    fn sizes(&self) -> Result<(ShockSizes, String)> {
        match (&self.sizes[..], self.currency.as_deref().or(self.file.is_none().then_some("EUR"))) {
            (&[parallel, short, long], _) => {
                Ok((ShockSizes::new(parallel / 1e4, short / 1e4, long / 1e4)?, "your own".into()))
            }
            (&[], Some(currency)) => {
                let sizes = ShockSizes::basel(currency, self.edition)
                    .map_err(|error| Failure::usage(error.to_string()).hint("or give --sizes"))?;
                Ok((
                    sizes,
                    format!(
                        "Basel's of {} for {}",
                        if self.edition == Edition::Of2016 { 2016 } else { 2024 },
                        currency.to_uppercase()
                    ),
                ))
            }
            (&[], None) => Err(Failure::usage(
                "--currency (or --sizes) is needed, to set the sizes of the shocks",
            )),
            _ => Err(Failure::usage("--sizes takes three numbers, such as 200,250,100")),
        }
    }

    /// The chosen bank's last report up to a date.
    fn balance_sheet(&self, latest: Date) -> Result<Option<BalanceSheet>> {
        let (Some(path), Some(id)) = (&self.file, &self.bank) else { return Ok(None) };
        let mut sheets = noting(self.input.reader().balance_sheets(&[Source::path(path)]))?.sheets;
        sheets.retain(|sheet| Month::of(sheet.date) <= Month::of(latest));
        choose(&mut sheets, std::slice::from_ref(id))?;
        Ok(sheets.pop())
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { file, input, output, .. } = arguments;
    output.protect(file.iter().chain(&arguments.curve))?;
    let (sizes, sizes_name) = arguments.sizes()?;
    if file.is_some() && arguments.bank.is_none() && arguments.tier1.is_none() {
        return Err(Failure::usage(
            "--tier1 is needed with a file of cash flows (for balance sheets, give --bank)",
        ));
    }
    let rates = input.rates(
        &arguments.curve,
        RateRequest::new(CONTINUOUS_ZERO).prefer_curves(),
        samples::zero_yields,
    )?;
    let (origin, latest) =
        (rates.origin.clone(), arguments.date.unwrap_or(rates.history.last_date()));
    let sheet = arguments.balance_sheet(latest)?;
    let date = sheet.as_ref().map_or(latest, |sheet| sheet.date);
    let curve = rates.dated_curves().exact_on(date)?.ok_or_else(|| {
        Failure::new(format!("there is no curve on {date} or in the days before it"))
    })?;
    let (book, tier1) = match (&sheet, file) {
        (Some(sheet), _) => {
            (net_cash_flows(sheet, &curve, &arguments.streams.settings())?, sheet.tier1)
        }
        (None, Some(path)) => (noting(input.reader().cash_flows(&Source::path(path), date))?, None),
        (None, None) => samples::banking_book().map(|(book, tier1)| (book, Some(tier1)))?,
    };
    let tier1 = arguments
        .tier1
        .or(tier1)
        .ok_or_else(|| Failure::new("the bank reports no Tier 1 capital; give --tier1"))?;
    let test =
        if arguments.eu_floor { EveTest::new(sizes).eu_floor() } else { EveTest::new(sizes) };
    let result =
        if arguments.midpoints { test.at_midpoints() } else { test }.run(&book, &curve, tier1)?;

    let mut document = view(&result, sizes, tier1);
    let [parallel, short, long] = sizes.sizes().map(|size| fixed(1e4 * size, 0));
    let floor = if arguments.eu_floor { "the EU floor" } else { "no floor" };
    let whose = sheet.as_ref().map_or(String::new(), |sheet| format!("bank {} in ", sheet.id));
    document
        .basis
        .push(format!("Cash flows: {whose}{}, valued on {date}.", describe(file.as_slice())));
    document.basis.push(format!(
        "Shocks: {sizes_name}; parallel {parallel}, short {short} and long {long} bp, with {floor}."
    ));
    document.basis.push(origin.sentence());
    document.assume(format!("Shocks are added to continuous zero rates at {}. Quoted rates are joined by linear zero rates, flat beyond the last.", if arguments.midpoints { "the midpoints of the 19 time buckets" } else { "each payment's own time" }));
    document.assume("The balance sheet runs off, and its payments are the same in every scenario: there are no options, and no caps on core deposits. Other currencies and net interest income are not tested.");
    sheet.iter().for_each(|_| arguments.streams.add_assumptions(&mut document));
    let json = json!({
        "input": origin,
        "date": date,
        "tier1": tier1,
        "sizes": sizes,
        "eu_floor": arguments.eu_floor,
        "value": result.value,
        "scenarios": result.scenarios,
        "worst": result.worst.change,
        "worst_scenario": result.worst.scenario,
        "outlier": result.outlier,
        "gap": result.gap,
    });
    output.emit(&document, &json, |csv| {
        csv.header(["name", "change", "change_over_tier1"])?;
        result
            .scenarios
            .iter()
            .try_for_each(|own| csv.row(&[&own.scenario], [own.change, own.change_over_tier1]))
    })
}

fn view(result: &EveResult, sizes: ShockSizes, tier1: f64) -> Document {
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
    result.scenarios.iter().for_each(|own| {
        scenarios.row(own.scenario, [money(own.change), percent(own.change_over_tier1, 2)])
    });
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

    let short_names = ["up", "down", "steeper", "flatter", "short+", "short−"];
    let changes = short_names
        .into_iter()
        .zip(result.scenarios.iter().map(|own| 100.0 * own.change_over_tier1));
    document.chart(
        Chart::new("The change in economic value", "scenario", "% of Tier 1")
            .bars("change", changes),
    );
    document.chart(
        Chart::new("The repricing gap", "time bucket", "net cash flow")
            .bars("gap", result.gap.iter().map(|bucket| (bucket.name, bucket.net))),
    );
    document.chart(Scenario::ALL.iter().fold(
        Chart::new("The six shocks, before any floor", "maturity in years", "basis points"),
        |chart, &scenario| {
            chart.line(
                scenario,
                (0..=50)
                    .map(|step| 0.5 * f64::from(step))
                    .map(|time| (time, 1e4 * sizes.shift(scenario).change(time, 0.0))),
            )
        },
    ));
    document
}

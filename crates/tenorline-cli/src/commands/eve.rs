mod view;

use std::ops::{RangeBounds, RangeInclusive};
use std::path::{Path, PathBuf};

use serde_json::json;
use tenorline::alm::banks::{ChosenCurve, DatedCurves, material_horizon, net_cash_flows};
use tenorline::alm::eve::{Edition, EveTest, Rules, ShockSizes};
use tenorline::alm::samples;
use tenorline::instruments::bank::{BalanceSheet, StreamSettings};
use tenorline::io::find_id;
use tenorline::prelude::*;

use super::CONTINUOUS_ZERO;
use super::banks::{
    CurveChoice, Streams, age, left_out, no_such_bank, note_older_rates, warn_of_totals,
};
use crate::arguments::{RULES, SMALL_SHOCK, choice, name_of, non_negative, positive};
use crate::failure::{Failure, Result};
use crate::input::{Input, LONG_AGO, Loaded, describe, noting, noting_payments, source, today};
use crate::notices::{note, warn};
use crate::output::Output;
use crate::view::Document;
use crate::view::format::basis_points;

const EDITIONS: &[(&str, Edition)] = &[("2016", Edition::Of2016), ("2024", Edition::Of2024)];

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Cash flows by date or time, with payments negative; or with --bank, balance sheets
    #[arg(requires = "curve")]
    file: Option<PathBuf>,
    /// Rates, curve parameters or saved curves; continuous zero rates unless stated
    #[arg(long, value_name = "FILES", num_args = 1..)]
    curve: Vec<PathBuf>,
    /// The currency, which sets the shock sizes [default for the sample: EUR]
    #[arg(long, value_name = "CODE", conflicts_with = "sizes")]
    currency: Option<String>,
    /// Tier 1 capital, in the unit of the cash flows [default: the bank's own]
    #[arg(long, value_name = "AMOUNT", value_parser = positive)]
    tier1: Option<f64>,
    /// Whose shock sizes and floor: Basel's of 2024 without a floor, or the EU's with one [default: basel]
    #[arg(long, value_parser = choice(RULES))]
    rules: Option<Rules>,
    /// Basel's table of shock sizes [default: that of --rules]
    #[arg(long, value_parser = choice(EDITIONS))]
    edition: Option<Edition>,
    /// Shock sizes of your own, in basis points
    #[arg(long, value_name = "PARALLEL,SHORT,LONG", value_delimiter = ',', value_parser = non_negative)]
    sizes: Vec<f64>,
    /// Apply the EU's floor on shocked rates; --rules eu takes the EU's sizes too
    #[arg(long)]
    eu_floor: bool,
    /// Move each payment to the midpoint of its time bucket
    #[arg(long)]
    midpoints: bool,
    /// The day of valuation; no later curve or report is used [default: the date of the bank's report, or else the curve's last]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// Read FILE as balance sheets, and test this bank
    #[arg(long, value_name = "ID", requires = "file")]
    bank: Option<String>,
    #[command(flatten)]
    curve_choice: CurveChoice,
    #[command(flatten)]
    streams: Streams,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// What is tested.
struct Book {
    flows: Vec<CashFlow>,
    /// The day of valuation.
    date: Date,
    /// Whether the payments came with dates.
    dated: bool,
    /// Its own Tier 1 capital, if it states any.
    tier1: Option<f64>,
}

/// The curves, and the days that have one.
struct Market {
    curves: DatedCurves,
    days: Vec<Date>,
    last_day: Date,
    /// Whether it is one curve that nothing has dated, which serves only payments without dates.
    needs_date: bool,
}

impl Market {
    fn check_dated(&self) -> Result {
        if !self.needs_date {
            return Ok(());
        }
        Err(Failure::new(
            "the curve has no date, and the payments need one; give --date YYYY-MM-DD",
        ))
    }

    /// The curve for payments at these `maturities` after `date`.
    fn curve(&self, date: Date, maturities: RangeInclusive<f64>) -> Result<ChosenCurve> {
        self.curves.exact_spanning(date, maturities)?.ok_or_else(|| {
            let nearest = self.days.iter().min_by_key(|&&day| age(day, date).abs());
            Failure::new(format!(
                "there is no curve on {date}, earlier in its month or in the 7 days before it; the \
                 nearest is of {}",
                nearest.unwrap_or(&self.last_day)
            ))
            .hint("give rates for that day, or another --date")
        })
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { file, input, output, .. } = arguments;
    input.expect(file.iter().chain(&arguments.curve))?;
    output.protect(file.iter().chain(&arguments.curve))?;
    arguments.check_rules()?;
    let sizes = arguments.sizes()?;
    arguments.check(sizes)?;
    let request = RateRequest::new(CONTINUOUS_ZERO)
        .prefer_curves()
        .undated_as(arguments.date.unwrap_or_else(today));
    let rates = match input.saved_curve(&arguments.curve, arguments.date)? {
        Some(saved) => saved,
        None => input.rates(&arguments.curve, request, samples::zero_yields)?,
    };
    arguments.check_curve_currency(&rates);
    let origin = rates.origin.clone();
    let market = Market {
        days: rates.history.dates().to_vec(),
        last_day: rates.history.last_date(),
        needs_date: rates.undated && arguments.date.is_none(),
        curves: arguments.curve_choice.curves(rates),
    };
    let (book, curve) = arguments.book_and_curve(&market, sizes)?;
    let tier1 = (arguments.tier1.or(book.tier1))
        .ok_or_else(|| Failure::new("the bank reports no Tier 1 capital; give --tier1"))?;

    let test = arguments.test(sizes, &book);
    let result = test.run(&book.flows, &curve.curve, tier1)?;

    if let Some(later) = curve.passed_over {
        let day = curve.day;
        let notice =
            format!("the rates of {later} do not span the payments, so those of {day} serve");
        note_older_rates(&notice, age(day, later));
    }
    for warning in test.maturities(&book.flows).into_iter().flat_map(|span| curve.warnings(span)) {
        warn(warning);
    }
    let mut document = view::describe(&result, sizes, tier1);
    arguments.add_basis(&book, &curve, sizes, &mut document);
    origin.add_to(&mut document);
    arguments.add_settings(&book, sizes, tier1, &mut document);
    let json = json!({
        "input": origin,
        "date": book.date,
        "curve_date": curve.day,
        "tier1": tier1,
        "sizes": sizes,
        "eu_floor": arguments.has_eu_floor(),
        "value": result.value,
        "scenarios": result.scenarios,
        "worst": result.worst.change,
        "worst_scenario": result.worst.scenario,
        "outlier": result.outlier,
        "gap": result.gap,
    });
    output.emit(&document, &json, |csv| {
        csv.header(["name", "change", "change_over_tier1"])?;
        for outcome in &result.scenarios {
            csv.row(&[&outcome.scenario], [outcome.change, outcome.change_over_tier1])?;
        }
        Ok(())
    })
}

impl Arguments {
    /// The currency whose supervisory sizes apply, unless the sizes are the user's own.
    fn currency(&self) -> Option<String> {
        let currency = self.currency.as_deref().or(self.file.is_none().then_some("EUR"));
        currency.filter(|_| self.sizes.is_empty()).map(str::to_uppercase)
    }

    fn edition(&self) -> Edition {
        self.edition.unwrap_or(self.rules.unwrap_or(Rules::Basel).edition())
    }

    fn has_eu_floor(&self) -> bool {
        self.eu_floor || self.rules == Some(Rules::Eu)
    }

    /// Refuses the flags that contradict --rules.
    fn check_rules(&self) -> Result {
        let Some(rules) = self.rules else { return Ok(()) };
        if self.edition() != rules.edition() {
            let own = name_of(EDITIONS, &rules.edition()).unwrap_or_default();
            return Err(Failure::usage(format!(
                "--rules {rules} has the sizes of {own}, and --edition names others; give only one"
            )));
        }
        if self.eu_floor && rules != Rules::Eu {
            return Err(Failure::usage(format!(
                "--rules {rules} has no floor, and --eu-floor asks for one; give only one"
            )));
        }
        Ok(())
    }

    fn sizes(&self) -> Result<ShockSizes> {
        match (&self.sizes[..], self.currency()) {
            (&[parallel, short, long], _) => {
                Ok(ShockSizes::new(parallel / 1e4, short / 1e4, long / 1e4)?)
            }
            (&[], Some(currency)) => ShockSizes::basel(&currency, self.edition())
                .map_err(|error| Failure::usage(error.to_string()).hint("or give --sizes")),
            (&[], None) => Err(Failure::usage(
                "--currency (or --sizes) is needed, to set the sizes of the shocks",
            )),
            _ => Err(Failure::usage("--sizes takes three numbers, such as 200,250,100")),
        }
    }

    /// Refuses flags that cannot give a result, and points out those that do not go together.
    fn check(&self, sizes: ShockSizes) -> Result {
        if self.file.is_some() && self.bank.is_none() && self.tier1.is_none() {
            return Err(Failure::usage(
                "--tier1 is needed with a file of cash flows (for balance sheets, give --bank)",
            ));
        }
        let eu_sizes =
            self.currency().and_then(|code| ShockSizes::basel(&code, Edition::Of2016).ok());
        if self.eu_floor && eu_sizes.is_some_and(|eu_sizes| eu_sizes != sizes) {
            warn(
                "the EU's floor is joined with Basel's sizes of 2024, but the EU's sizes are those \
                 of 2016; for the EU's test give --rules eu, or add --edition 2016",
            );
        }
        if self.sizes.iter().copied().reduce(f64::max).is_some_and(|size| size < SMALL_SHOCK) {
            warn(format!(
                "--sizes is in basis points, such as 200,250,100; shocks of under {SMALL_SHOCK} bp \
                 are too small for the outlier test to mean anything"
            ));
        }
        if !self.sizes.is_empty() && self.edition.is_some() {
            note("--edition has no effect, since --sizes gives the sizes");
        }
        if !self.sizes.is_empty() && self.rules.is_some() {
            note("--rules decides only the floor, since --sizes gives the sizes");
        }
        if self.bank.is_none() && self.streams.settings() != StreamSettings::new() {
            note("--deposit-life, --prepayment and --horizon have no effect without --bank");
        }
        Ok(())
    }

    /// Warns of a saved curve in another currency than that of the shocks.
    fn check_curve_currency(&self, rates: &Loaded) {
        let own = rates.saved.as_ref().and_then(|saved| saved.curve().currency.clone());
        if let Some((own, stated)) = own.zip(self.currency()).filter(|(own, stated)| own != stated)
        {
            warn(format!(
                "the curve is in {own}, but the shocks are those of {stated}; give --currency {own}"
            ));
        }
    }

    fn test(&self, sizes: ShockSizes, book: &Book) -> EveTest {
        let mut test = EveTest::new(sizes);
        if self.has_eu_floor() {
            test = test.eu_floor();
        }
        if self.midpoints {
            test = test.at_midpoints();
        }
        if book.dated {
            test = test.dated(book.date);
        }
        test
    }

    /// The payments, and a curve that spans them. A bank's payments are built on that curve.
    fn book_and_curve(&self, market: &Market, sizes: ShockSizes) -> Result<(Book, ChosenCurve)> {
        if let (Some(path), Some(id)) = (&self.file, &self.bank) {
            market.check_dated()?;
            let (report, settings) =
                (self.last_report(path, id, market.last_day)?, self.streams.settings());
            warn_of_totals([&report]);
            let curve =
                market.curve(report.date, 0.0..=material_horizon(&report.holdings, &settings))?;
            let flows = net_cash_flows(&report, &curve.curve, &settings)?;
            return Ok((
                Book { flows, date: report.date, dated: false, tier1: report.tier1 },
                curve,
            ));
        }
        let book = self.cash_flows(market)?;
        let maturities = self.test(sizes, &book).material_maturities(&book.flows);
        let curve = market.curve(book.date, maturities.unwrap_or(0.0..=0.0))?;
        Ok((book, curve))
    }

    /// The payments in the file, or else those of the sample.
    fn cash_flows(&self, market: &Market) -> Result<Book> {
        let last_curve = market.last_day;
        let date = self.date.unwrap_or(last_curve);
        let Some(path) = &self.file else {
            let (flows, tier1) = samples::banking_book()?;
            return Ok(Book { flows, date, dated: false, tier1: Some(tier1) });
        };
        // From long ago no payment is past, so that the missing date is what gets reported.
        let start = if market.needs_date { LONG_AGO } else { date };
        let payments = noting_payments(self.input.reader().payments(&source(path), start))?;
        if payments.dated || payments.report.is_some() {
            market.check_dated()?;
        }
        self.check_currency(payments.currency)?;
        let date = self.date.or(payments.report).unwrap_or(last_curve);
        if let Some(report) = payments.report.filter(|&report| report != date) {
            note(format!(
                "the payments are those of the report of {report}, but their times are counted from --date, {date}"
            ));
        }
        Ok(Book { flows: payments.flows, date, dated: payments.dated, tier1: None })
    }

    /// Fails if the file names a currency, and --currency another.
    fn check_currency(&self, named: Option<String>) -> Result {
        match named.zip(self.currency()) {
            Some((own, stated)) if own != stated => {
                Err(Failure::new(format!("the amounts are in {own}, but --currency is {stated}"))
                    .hint(&format!("give --currency {own} with a curve in {own}, or --sizes")))
            }
            _ => Ok(()),
        }
    }

    /// A bank's last report up to --date or, without it, up to the end of the last curve's month.
    fn last_report(&self, path: &Path, id: &str, last_curve: Date) -> Result<BalanceSheet> {
        let months = self.input.months()?;
        let latest = self.date.unwrap_or(Month::of(last_curve).last_day());
        let read = noting(self.input.reader().balance_sheets(&[source(path)]))?;
        self.check_currency(read.currency.clone())?;
        let mut unusable = read.left_out(id);
        unusable.retain(|&date, _| date <= latest && months.contains(&Month::of(date)));
        let mut reports = read.sheets;
        let id = &find_id(&reports, id).unwrap_or(id).to_owned();
        reports.retain(|sheet| sheet.id == *id && months.contains(&Month::of(sheet.date)));
        let later = reports.split_off(reports.partition_point(|sheet| sheet.date <= latest));
        if let Some((date, cause)) = unusable.pop_last() {
            match reports.last().map(|sheet| sheet.date) {
                None => return Err(Failure::new(left_out(id, date, &cause))),
                Some(sound) if sound < date => {
                    let hint = format!("--date {sound} tests its last sound report");
                    return Err(Failure::new(left_out(id, date, &cause)).hint(&hint));
                }
                Some(_) => {}
            }
        }
        let Some(report) = reports.pop() else {
            return Err(later.first().map_or(no_such_bank(id), |first| {
                let first = first.date;
                Failure::new(format!(
                    "bank {id} has no report up to {latest}; its first is of {first}"
                ))
            }));
        };
        let date = report.date;
        if self.date.is_some_and(|asked| asked != date) {
            note(format!(
                "the bank's last report up to {latest} is of {date}, and is valued on that day"
            ));
        } else if self.date.is_none() && !later.is_empty() {
            note(format!(
                "the rates end on {last_curve}, so the reports after {date} are left out"
            ));
        }
        Ok(report)
    }

    fn add_basis(
        &self,
        book: &Book,
        curve: &ChosenCurve,
        sizes: ShockSizes,
        document: &mut Document,
    ) {
        let whose = self.bank.as_ref().map_or(String::new(), |id| format!("bank {id} in "));
        let (file, date, day) = (describe(self.file.as_slice()), book.date, curve.day);
        let [parallel, short, long] = sizes.sizes().map(basis_points);
        let origin = match (self.currency(), name_of(EDITIONS, &self.edition())) {
            (Some(currency), _) if self.rules == Some(Rules::Eu) => {
                format!("the EU's for {currency}")
            }
            (Some(currency), Some(edition)) => format!("Basel's of {edition} for {currency}"),
            _ => "your own".into(),
        };
        let floor = if self.has_eu_floor() { "the EU floor" } else { "no floor" };
        let times = if self.midpoints {
            "the midpoints of the 19 time buckets"
        } else {
            "each payment's own time"
        };
        if self.bank.is_some() {
            self.streams.add_to(document);
        }
        document.basis.push(format!(
            "Cash flows: {whose}{file}, valued on {date} with the curve of {day}, at {times}."
        ));
        document.basis.push(format!(
            "Shocks: {origin}; parallel {parallel}, short {short} and long {long} bp, with {floor}."
        ));
        document.assume(
            "Shocks are added to continuous zero rates. Quoted rates are joined by linear zero \
             rates, flat beyond the last; a saved curve keeps its own shape. Payments with dates \
             fall into buckets by the calendar.",
        );
        document.assume(
            "The balance sheet runs off, and its payments are the same in every scenario: there \
             are no options, and no caps on core deposits. Other currencies and net interest \
             income are not tested; `tenorline book` has all of these.",
        );
    }

    fn add_settings(&self, book: &Book, sizes: ShockSizes, tier1: f64, document: &mut Document) {
        if let Some(currency) = self.currency() {
            document.setting("currency", currency);
            document.setting("edition", name_of(EDITIONS, &self.edition()));
        }
        if let Some(rules) = self.rules {
            document.setting("rules", rules);
        }
        if let Some(id) = &self.bank {
            document.setting("bank", id);
        }
        document.setting("sizes", sizes);
        document.setting("eu_floor", self.has_eu_floor());
        document.setting("midpoints", self.midpoints);
        document.setting("date", book.date);
        document.setting("tier1", tier1);
        self.curve_choice.add_to(document);
        self.input.add_settings(document);
    }
}

//! `curve`: a day's curves from quotes or rates, and the swaps that are valued on them.

mod charts;
mod curves;
mod json;
mod market;
mod maturities;
mod plain;
mod rates;
mod reach;
mod risk_free;
mod swaps;
mod view;

use std::path::PathBuf;

use tenorline::curves::{Date, Extrapolation, Interpolation};
use tenorline::io::{Kind, Source, write_whole};

use self::curves::{Curve, Curves};
use self::market::FixingsFile;
use self::maturities::At;
use self::risk_free::RiskFree;
use super::long_end::{LongEnd, Method};
use crate::arguments::{choice, name_of};
use crate::failure::{Failure, Result};
use crate::input::{Input, describe, held_source};
use crate::notices::{note, tell};
use crate::output::Output;
use crate::view::Document;

const INTERPOLATIONS: &[(&str, Interpolation)] = &[
    ("log-linear-discount", Interpolation::LogLinearDiscount),
    ("linear-zero", Interpolation::LinearZero),
    ("natural-cubic", Interpolation::NaturalCubic),
    ("not-a-knot-cubic", Interpolation::NotAKnotCubic),
    ("monotone-convex", Interpolation::MonotoneConvex),
];
const EXTRAPOLATIONS: &[(&str, Extrapolation)] = &[
    ("flat-forward", Extrapolation::FlatForward),
    ("flat-zero", Extrapolation::FlatZero),
    ("refuse", Extrapolation::Refuse),
];

const EXAMPLES: &str = "\
Examples:
  tenorline curve quotes.csv --date 2025-09-16 --at 1Y,5Y,10Y --save curve.json
  tenorline curve quotes.csv --date 2025-09-16 --swaps swaps.csv --fixings ESTR=estr.csv
  tenorline curve rates.csv --quote par --ufr 3.3 --llp 20 --cra 10 --at 20Y,60Y,150Y

Quotes, in percent; a column such as spot_lag or payment_lag overrides a convention:
  index,instrument,tenor,rate
  ESTR,ois,10Y,2.45
  EURIBOR6M,deposit,6M,2.10
  EURIBOR6M,fra,6x12,2.05
  EURIBOR6M,swap,10Y,2.65

Swaps, whose side is that of the fixed rate; a tenor may stand for the two dates:
  id,index,side,notional,rate,start,maturity
  A1,ESTR,receive,10000000,2.5,2024-03-15,2031-03-15

Fixings have the columns date and rate, and for several indices also index.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Market quotes; or plain rates, continuous zero unless stated (annual with --ufr); or saved curves
    files: Vec<PathBuf>,
    /// The day of the quotes, which chooses among several [default: the file's, or else today]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    /// The tenors or dates to show, as in 1Y,5Y,2030-06-30 [default: a grid up to the last quote,
    /// or with --ufr to 150Y]
    #[arg(long, value_name = "MATURITIES", value_delimiter = ',', value_parser = At::parse)]
    at: Vec<At>,
    /// How a curve runs between its nodes [default: log-linear-discount]
    #[arg(long, value_parser = choice(INTERPOLATIONS))]
    interpolation: Option<Interpolation>,
    /// How it runs beyond the last [default: flat-forward]
    #[arg(long, value_parser = choice(EXTRAPOLATIONS))]
    extrapolation: Option<Extrapolation>,
    /// The index whose curve discounts in its currency [default: the overnight rate]
    #[arg(long, value_name = "INDEX")]
    discount: Vec<String>,
    /// Past fixings, for swaps that have begun; give the flag once for each file
    #[arg(long, value_name = "[INDEX=]FILE", value_parser = FixingsFile::parse)]
    fixings: Vec<FixingsFile>,
    /// Swaps to value, with their risk to the quotes and its hedge
    #[arg(long, value_name = "FILE")]
    swaps: Option<PathBuf>,
    /// Store the curves as JSON, which --curve and the library read
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    long_end: LongEnd,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { input, output, save, .. } = arguments;
    input.expect(arguments.inputs())?;
    output.protect_with(save.as_ref(), arguments.inputs())?;
    input.check_curve_dates(arguments.date)?;

    let mut curves = arguments.curves()?;
    arguments.add_shocks(&mut curves)?;
    let tables = rates::tables(&curves, &arguments.at)?;
    let book =
        arguments.swaps.as_ref().map(|path| swaps::value(path, input, &curves)).transpose()?;

    let mut document = view::describe(&curves, &tables, book.as_ref());
    if output.has_report() {
        charts::add_to(&mut document, &curves, book.as_ref())?;
    }
    arguments.add_settings(&curves, &mut document);
    if let Some(path) = save {
        write_whole(path, (serde_json::to_string_pretty(&curves.saved)? + "\n").as_bytes())?;
        tell("note", &format!("wrote {}", path.display()));
    }
    let results = json::results(&curves, &tables, book.as_ref());
    output.emit(&document, &results, |csv| json::write_csv(csv, &tables, book.as_ref()))
}

impl Arguments {
    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let fixings = self.fixings.iter().map(|own| &own.path);
        self.files.iter().chain(&self.swaps).chain(fixings).chain(self.long_end.file())
    }

    fn needs_market_curves(&self) -> bool {
        self.swaps.is_some() || !self.fixings.is_empty() || !self.discount.is_empty()
    }

    fn interpolation(&self) -> Interpolation {
        self.interpolation.unwrap_or(Interpolation::LogLinearDiscount)
    }

    fn extrapolation(&self) -> Extrapolation {
        self.extrapolation.unwrap_or(Extrapolation::FlatForward)
    }

    fn curves(&self) -> Result<Curves> {
        let sources =
            self.files.iter().map(|path| held_source(path)).collect::<Result<Vec<_>>>()?;
        let kind = self.kind(&sources)?;
        if let Some(method) = self.method(kind)? {
            return risk_free::fit::curves(self, &method, kind, &sources);
        }
        if kind != Kind::Quotes && self.needs_market_curves() {
            return Err(Failure::usage(format!(
                "--swaps, --fixings and --discount need market quotes, with the columns index, \
                 instrument, tenor and rate, but {} holds {kind}",
                describe(&self.files)
            )));
        }
        if self.swaps.is_none() && !self.fixings.is_empty() {
            note("without --swaps, fixings count only for the quotes that need them");
        }
        match kind {
            Kind::Quotes => market::curves(self, &sources),
            Kind::Curves => plain::saved_curves(self, &sources),
            _ => plain::curves(self, &sources),
        }
    }

    /// The method by which input of this `kind` is to give a risk-free curve, if any.
    fn method(&self, kind: Kind) -> Result<Option<Method>> {
        match (kind, self.long_end.first_curve_flag()) {
            (Kind::Curves, None) => Ok(None),
            (Kind::Curves, Some(flag)) => Err(Failure::usage(format!(
                "saved curves keep their shape; leave out {flag}, or give the rates that {} was \
                 made from",
                describe(&self.files)
            ))),
            _ => self.long_end.method(),
        }
    }

    /// Gives each risk-free curve among the `curves` its shocks.
    fn add_shocks(&self, curves: &mut Curves) -> Result {
        let table = self.long_end.shock_table(&self.input)?;
        for (saved, detail) in curves.saved.curves().iter().zip(&mut curves.details) {
            detail.risk_free = RiskFree::of(&saved.curve, table.as_ref())?;
        }
        Ok(())
    }

    /// Whether all the `sources` hold market quotes, saved curves or plain rates.
    fn kind(&self, sources: &[Source]) -> Result<Kind> {
        let mut first = None;
        for source in sources {
            let kind = match self.input.reader().kind(source)? {
                kind @ (Kind::Quotes | Kind::Curves) => kind,
                Kind::Swaps => {
                    return Err(Failure::usage(format!(
                        "{source} holds swaps; give it with --swaps"
                    )));
                }
                Kind::Shocks => {
                    return Err(Failure::usage(format!(
                        "{source} holds shocks; give it with --shock-table"
                    )));
                }
                _ => Kind::Rates,
            };
            let (earlier, usual) = *first.get_or_insert((source, kind));
            if kind != usual {
                return Err(Failure::usage(format!(
                    "{earlier} holds {usual} and {source} holds {kind}, which make no curve \
                     together; give one kind, and fixings with --fixings"
                )));
            }
        }
        Ok(first.map_or(Kind::Quotes, |(_, kind)| kind))
    }

    fn add_settings(&self, curves: &Curves, document: &mut Document) {
        document.setting("date", curves.date());
        if !self.at.is_empty() {
            document.setting("at", self.at.iter().map(At::to_string).collect::<Vec<_>>());
        }
        if let Some(shape) = curves.shape() {
            document.setting("interpolation", name_of(INTERPOLATIONS, &shape.interpolation()));
            document.setting("extrapolation", name_of(EXTRAPOLATIONS, &shape.extrapolation()));
        }
        if !curves.markets.is_empty() {
            let discount = curves.markets.iter().map(|market| market.curves()[0].index.name());
            document.setting("discount", discount.collect::<Vec<_>>());
            document.setting(
                "fixings",
                self.fixings.iter().map(FixingsFile::shown).collect::<Vec<_>>(),
            );
            document
                .setting("swaps", self.swaps.is_some().then(|| describe(self.swaps.as_slice())));
        }
        self.long_end.add_to(document);
        for risk_free in curves.each().filter_map(Curve::risk_free) {
            risk_free.add_to(document);
        }
        if let Some(origin) = &curves.origin {
            origin.add_settings(document);
        }
        self.input.add_settings(document);
    }
}

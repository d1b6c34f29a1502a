//! The flags that say how files are read, and the reading itself.

mod for_file;
mod saved;
mod statements;

use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;
use tenorline::curves::{
    Compounding, Convention, Date, DatedCurve, Month, Svensson, YieldHistory, date,
};
use tenorline::io::{
    Content, Kind, Plan, QuoteKind, RateRequest, Rates, Read, Reader, Role, SavedCurve, Source,
    limits,
};

pub(crate) use self::saved::{check_saved_date, only_saved};
use self::statements::Statements;
use crate::arguments::{choice, month};
use crate::failure::{Failure, Result};
use crate::notices::{note, say_read};
use crate::remedy;
use crate::view::Document;
use crate::view::format::count;

pub(crate) const COMPOUNDINGS: &[(&str, Compounding)] = &[
    ("annual", Compounding::Annual),
    ("semiannual", Compounding::Semiannual),
    ("quarterly", Compounding::Quarterly),
    ("monthly", Compounding::Monthly),
    ("continuous", Compounding::Continuous),
    ("simple", Compounding::Simple),
];
pub(crate) const SAMPLE: &str = "the built-in simulated sample";

/// The day that payments count from where none is known. It puts two-digit years from 1990 to 2089.
pub(crate) const LONG_AGO: Date = date(2000, 1, 1);

/// How many files of one reading get a line each.
const FILES_TOLD: usize = 3;

/// The plans of all the files read so far.
static PLANS: Mutex<Vec<Plan>> = Mutex::new(Vec::new());

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct Input {
    /// The first month of input to use
    #[arg(long, value_name = "YYYY-MM", value_parser = month)]
    from: Option<Month>,
    /// The last month of input to use
    #[arg(long, value_name = "YYYY-MM", value_parser = month)]
    to: Option<Month>,
    /// What the rates are, unless their publisher says
    #[arg(long, value_parser = choice(&[("par", QuoteKind::Par), ("zero", QuoteKind::Zero)]))]
    quote: Option<QuoteKind>,
    /// Their compounding; for par rates, the coupon frequency
    #[arg(long, value_parser = choice(COMPOUNDINGS))]
    compounding: Option<Compounding>,
    /// The compounding of the zero rates that curve parameters give
    #[arg(long, value_name = "COMPOUNDING", value_parser = choice(COMPOUNDINGS))]
    parameter_compounding: Option<Compounding>,
    #[command(flatten)]
    statements: Statements,
}

/// Rates, and where they came from.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub history: YieldHistory,
    pub curves: Option<Vec<(Date, Svensson)>>,
    pub origin: Origin,
    /// Whether it is one curve whose file gave no date.
    pub undated: bool,
    /// The curve itself, if the file held saved curves.
    pub saved: Option<DatedCurve<SavedCurve>>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Origin {
    source: String,
    simulated: bool,
    quote: &'static str,
    compounding: String,
    from_publisher: bool,
    from: Date,
    to: Date,
    #[serde(skip)]
    convention: Convention,
    /// Which saved curve it is, in words.
    #[serde(skip)]
    saved: Option<String>,
}

impl Origin {
    fn new(files: &[PathBuf], history: &YieldHistory, from_publisher: bool) -> Self {
        let (quote, compounding) = match history.convention() {
            Convention::Par(frequency) => ("par", frequency.to_string()),
            Convention::Zero(compounding) => ("zero", compounding.to_string()),
            other => ("other", other.to_string()),
        };
        let (from, to) = (history.first_date(), history.last_date());
        Self {
            source: describe(files),
            simulated: files.is_empty(),
            quote,
            compounding,
            from_publisher,
            from,
            to,
            convention: history.convention(),
            saved: None,
        }
    }

    /// Says where a command's main rates came from, and what they were taken to be.
    pub(crate) fn add_to(&self, document: &mut Document) {
        document.basis.push(self.sentence());
        self.add_settings(document);
    }

    pub(crate) fn add_settings(&self, document: &mut Document) {
        document.setting("quote", self.quote);
        document.setting("compounding", &self.compounding);
    }

    pub(crate) fn is_from_publisher(&self) -> bool {
        self.from_publisher
    }

    pub(crate) fn sentence(&self) -> String {
        format!("Rates: {}.", self.summary())
    }

    /// The files, and what they were taken to hold.
    pub(crate) fn summary(&self) -> String {
        if let Some(saved) = &self.saved {
            return format!("{}, {saved}", self.source);
        }
        let stated = if self.from_publisher { ", as the publisher states" } else { "" };
        let span = if self.from == self.to {
            String::new()
        } else {
            format!(", {} to {}", Month::of(self.from), Month::of(self.to))
        };
        format!("{}{span}; {}{stated}", self.source, self.convention)
    }
}

/// Files by their names, without the folders of the machine they were on.
pub(crate) fn describe(files: &[PathBuf]) -> String {
    let name = |path: &PathBuf| {
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    };
    match files {
        [] => SAMPLE.into(),
        [only] => name(only),
        [first, rest @ ..] => format!("{} and {} more", name(first), rest.len()),
    }
}

/// A path's file, and the sheet if it is written `book.xlsx#sheet`.
pub(crate) fn file_and_sheet(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.find(|(file, _)| file.exists()).unwrap_or((path, None))
}

pub(crate) fn source(path: &Path) -> Source {
    let (file, sheet) = file_and_sheet(path);
    sheet.into_iter().fold(Source::path(file), Source::sheet)
}

/// A pipe is taken into memory, since it is read once for its kind and again for its content.
pub(crate) fn held_source(path: &Path) -> Result<Source> {
    use std::io::Read;
    if path.metadata().map_or(true, |facts| facts.is_file() || facts.is_dir()) {
        return Ok(source(path));
    }
    let mut content = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|pipe| pipe.take(limits::WORKBOOK_BYTES + 1).read_to_end(&mut content));
    match read {
        Ok(size) if size as u64 <= limits::WORKBOOK_BYTES => Ok(Source::bytes(path, content)),
        Ok(_) => Err(Failure::new(format!(
            "{}: what comes through a pipe is over the limit of {} MiB; save it as a file",
            path.display(),
            limits::WORKBOOK_BYTES >> 20
        ))),
        Err(cause) => Err(Failure::new(format!("{}: {cause}", path.display()))),
    }
}

pub(crate) fn sources(files: &[PathBuf]) -> Vec<Source> {
    files.iter().map(|path| source(path)).collect()
}

/// Says what was taken, passes on the notices, and returns what was read.
pub(crate) fn noting<T>(read: tenorline::io::Result<Read<T>>) -> Result<T> {
    let Read { value, notices, plans, .. } = read?;
    match &plans[..] {
        [first, others @ ..] if plans.len() > FILES_TOLD => {
            say_read(format!(
                "{first}; and {} more, whose plans `inspect` shows",
                count(others.len(), "file")
            ));
        }
        few => few.iter().for_each(say_read),
    }
    notices.iter().for_each(note);
    PLANS.lock().unwrap_or_else(PoisonError::into_inner).extend(plans);
    Ok(value)
}

/// The same for cash flows, whose amounts may be split over columns.
pub(crate) fn noting_payments<T>(read: tenorline::io::Result<Read<T>>) -> Result<T> {
    match read {
        Err(error) => Err(Failure::of_file(&error, remedy::of_payments(&error))),
        read => noting(read),
    }
}

/// The plans of all the files read so far.
pub(crate) fn plans() -> Vec<Plan> {
    PLANS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// The date in UTC.
pub(crate) fn today() -> Date {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    date(1970, 1, 1).saturating_add(elapsed)
}

/// Says how to take in columns of numbers that were left out of a user's own table of rates.
fn note_unused_numbers(plans: &[Plan]) {
    let mut own_tables =
        plans.iter().filter(|plan| plan.kind == Kind::Rates && plan.publisher.is_none());
    let has_unused = |plan: &Plan| {
        let mut unused = if plan.series.is_empty() { &plan.columns } else { &plan.series }
            .iter()
            .filter(|own| own.role == Role::Ignore);
        unused
            .any(|column| column.holds == Content::Numbers && column.evidence.contains("maturity"))
    };
    if own_tables.any(has_unused) {
        note("if what was left out are yields, --role NAME=TENOR takes them in");
    }
}

/// Gives notice of the months, other than the last, whose rates stop early and count all the same.
pub(crate) fn note_early_month_ends(history: &YieldHistory) {
    let mut early = history.part_months();
    early.retain(|&date| Month::of(date) < Month::of(history.last_date()));
    if let Some(first) = early.first() {
        note(format!(
            "the rates stop well before the end of {}, first on {first}; such a date stands for its month's end",
            count(early.len(), "month")
        ));
    }
}

/// Gives notice that the month whose rates end on `date` is left out.
pub(crate) fn note_part_month(date: Date) {
    note(format!(
        "the rates end on {date}, so {} is only part of a month and is left out",
        Month::of(date)
    ));
}

/// The month ends of `history`, without a last month that is not over.
pub(crate) fn whole_months(history: &YieldHistory) -> YieldHistory {
    note_early_month_ends(history);
    let (whole, last) = (history.whole_months(), history.month_ends().last_date());
    if whole.last_date() < last {
        note_part_month(last);
    }
    whole
}

impl Input {
    pub(crate) fn reader(&self) -> Reader {
        self.statements.reader()
    }

    /// Takes note of all the files that the command will read, and checks the flags against them.
    pub(crate) fn expect<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result {
        let inputs: Vec<&PathBuf> = inputs.into_iter().collect();
        remedy::expect_several_files(inputs.len() > 1 || inputs.iter().any(|input| input.is_dir()));
        self.statements.check(&inputs)
    }

    /// Refuses a --curve-date that is not the command's own `date`.
    pub(crate) fn check_curve_dates(&self, date: Option<Date>) -> Result {
        let Some(date) = date else { return Ok(()) };
        match self.statements.curve_dates().find(|&stated| stated != date) {
            Some(stated) => Err(Failure::usage(format!(
                "--date is {date}, but --curve-date is {stated}; give one"
            ))),
            None => Ok(()),
        }
    }

    /// Whether any flag chooses months or says what rates are.
    pub(crate) fn shapes_rates(&self) -> bool {
        self.from.or(self.to).is_some()
            || self.quote.is_some()
            || self.compounding.or(self.parameter_compounding).is_some()
    }

    /// Records how the files were read. A flag that was not given is left out.
    pub(crate) fn add_settings(&self, document: &mut Document) {
        for (flag, month) in [("from", self.from), ("to", self.to)] {
            if let Some(month) = month {
                document.setting(flag, month.to_string());
            }
        }
        if let Some(compounding) = self.parameter_compounding {
            document.setting("parameter_compounding", compounding.to_string());
        }
        self.statements.add_settings(document);
        self.statements.note_unused(&plans());
    }

    pub(crate) fn months(&self) -> Result<(Bound<Month>, Bound<Month>)> {
        if self.from.zip(self.to).is_some_and(|(from, to)| from > to) {
            return Err(Failure::usage("--from is after --to"));
        }
        Ok((
            self.from.map_or(Bound::Unbounded, Bound::Included),
            self.to.map_or(Bound::Unbounded, Bound::Included),
        ))
    }

    /// A command's own request, with what --quote and --compounding say.
    pub(crate) fn request(&self, request: RateRequest) -> Result<RateRequest> {
        if self.quote == Some(QuoteKind::Par)
            && self.compounding.is_some_and(|compounding| compounding.frequency().is_none())
        {
            return Err(Failure::usage(
                "with --quote par, --compounding is the coupon frequency, such as annual or semiannual",
            ));
        }
        let request = self.quote.into_iter().fold(request, RateRequest::quote);
        let request = self.compounding.into_iter().fold(request, RateRequest::compounding);
        Ok(self.parameter_compounding.into_iter().fold(request, RateRequest::parameter_compounding))
    }

    /// The rates in `files` for all dates, or the `sample` if there is no file.
    pub(crate) fn all_rates(
        &self,
        files: &[PathBuf],
        request: &RateRequest,
        sample: Sample,
    ) -> Result<Loaded> {
        if files.is_empty() {
            note(format!("no rate file was given, so this is {SAMPLE}, not market data"));
            let history = sample()?;
            return Ok(Loaded {
                origin: Origin::new(files, &history, false),
                history,
                curves: None,
                undated: false,
                saved: None,
            });
        }
        self.loaded(files, self.reader().rates(&sources(files), request))
    }

    /// The main rates of a command, within --from and --to.
    pub(crate) fn rates(
        &self,
        files: &[PathBuf],
        request: RateRequest,
        sample: Sample,
    ) -> Result<Loaded> {
        self.months()?;
        self.within_months(self.all_rates(files, &self.request(request)?, sample)?)
    }

    /// The same for a command whose `date` is that of a single curve, and today by default. The
    /// `sources` stand for the `files`.
    pub(crate) fn rates_dated(
        &self,
        files: &[PathBuf],
        sources: &[Source],
        request: RateRequest,
        date: Option<Date>,
    ) -> Result<Loaded> {
        if files.is_empty() {
            return self.rates(files, request, tenorline::alm::samples::zero_yields);
        }
        self.months()?;
        let reader = date.into_iter().fold(self.reader(), Reader::date);
        let loaded =
            self.loaded(files, reader.rates(sources, &self.request(request.undated_as(today()))?))?;
        if loaded.undated {
            note("that is today; --date gives the curve another");
        }
        self.within_months(loaded)
    }

    fn loaded(
        &self,
        files: &[PathBuf],
        read: tenorline::io::Result<Read<Rates>>,
    ) -> Result<Loaded> {
        let Rates { history, curves, from_publisher, undated, .. } =
            noting(read).map_err(|failure| self.hint_of_quotes(files, failure))?;
        note_unused_numbers(&plans());
        saved::warn_of_quotes(&plans());
        let is_stated = self.parameter_compounding.is_some();
        if curves.is_none() && is_stated {
            note(format!(
                "--parameter-compounding has no effect on {}, which holds no parameters",
                describe(files)
            ));
        } else if curves.is_some() && !from_publisher && !is_stated {
            note("--parameter-compounding states the compounding of curve parameters");
        }
        Ok(Loaded {
            origin: Origin::new(files, &history, from_publisher),
            history,
            curves,
            undated,
            saved: None,
        })
    }

    fn within_months(&self, mut loaded: Loaded) -> Result<Loaded> {
        if self.from.or(self.to).is_none() {
            return Ok(loaded);
        }
        loaded.history = loaded.history.between(self.months()?)?;
        let span = loaded.history.first_date()..=loaded.history.last_date();
        if let Some(curves) = &mut loaded.curves {
            curves.retain(|(date, _)| span.contains(date));
        }
        (loaded.origin.from, loaded.origin.to) = span.into_inner();
        Ok(loaded)
    }
}

/// Makes the rates that stand in where there is no file.
type Sample = fn() -> tenorline::alm::Result<YieldHistory>;

impl Loaded {
    pub(crate) fn dated_curves(self) -> tenorline::alm::banks::DatedCurves {
        use tenorline::alm::banks::DatedCurves;
        if let Some(saved) = self.saved {
            return DatedCurves::from_curves([(saved.date(), saved)]);
        }
        self.curves.map_or_else(|| DatedCurves::from_rates(self.history), DatedCurves::from_curves)
    }
}

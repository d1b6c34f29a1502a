//! Files of rates.
//!
//! Every file is planned before any value is read, since which series count depends on all of
//! them. The values then stream straight into the rows of the history.

mod bare;
mod context;
mod file;
mod fill;
mod grid;
mod groups;
mod history;
mod label;
mod outline;
mod request;
mod select;
mod series;
mod shape;
mod vocabulary;
mod when;

use tenorline_curves::{Compounding, Convention, Date, Svensson, YieldHistory};

use self::file::RateFile;
use self::fill::{Slots, fill};
use self::grid::Grid;
use self::history::Described;
pub(crate) use self::outline::may_hold_rates;
pub use self::request::{QuoteKind, RateRequest};
use self::select::{kept, select};
use self::when::When;
use crate::cells::table::Table;
use crate::error::{Error, Result, over_limit};
use crate::plan::account::Read;
use crate::plan::body::Body;
use crate::publishers;
use crate::reader::Reader;
use crate::source::{Source, files};

/// The memory that the open files of one call may take together.
const OPEN_BYTES: usize = 600 << 20;
/// Roughly what a column or a series takes in a plan, besides its name.
const SERIES_BYTES: usize = 512;
const PARAMETERS: usize = 6;

/// Rates by date and maturity, from [`Reader::rates`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// The rates. If the files held curve parameters, these are the curves' rates.
    pub history: YieldHistory,
    /// The curves themselves, if the files held Svensson or Nelson-Siegel parameters.
    pub curves: Option<Vec<(Date, Svensson)>>,
    /// Whether a publisher's code said what the rates are.
    pub from_publisher: bool,
    /// Whether a curve had no date, and got that of [`RateRequest::undated_as`].
    pub undated: bool,
}

impl Reader {
    /// Reads rates or curve parameters, merged by date and maturity. A table may be wide or long,
    /// with dates down or across, or be one curve without dates. A month without a day is its last day.
    ///
    /// # Errors
    /// If a file is unreadable, ambiguous or over a [limit](crate::limits); if none holds rates; or
    /// if the files hold several curves and none was chosen.
    pub fn rates(&self, sources: &[Source], request: &RateRequest) -> Result<Read<Rates>> {
        let bodies = self.open_rate_tables(sources)?;
        let mut files = plans(&bodies, request)?;
        select(&mut files, request)?;

        let mut maturities: Vec<f64> =
            kept(&files).filter_map(|(_, series)| series.years()).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let are_parameters = maturities.is_empty();
        let describe = if are_parameters { Described::parameters } else { Described::rates };
        let Described { convention, by_publisher, mut notices } = describe(&files, request)?;
        let undated = kept(&files).any(|(file, _)| matches!(file.shape.whens[0], When::Assumed(_)));

        let width = if are_parameters { PARAMETERS } else { maturities.len() };
        let (mut slots, mut grid) =
            (Slots { maturities, families: vec![None; width] }, Grid::new(width));
        let fill = |file| fill(file, &mut slots, &mut grid);
        let accounts = files.into_iter().map(fill).collect::<Result<Vec<_>>>()?;

        let failure = |cause: String| Error::new(&bodies[0].table.file, cause);
        let (history, curves) = match convention {
            Convention::Zero(compounding) if are_parameters => {
                let curves = history::curves(grid.into_rows(), compounding, &mut notices)
                    .map_err(failure)?;
                (history::of_curves(&curves, compounding, request).map_err(failure)?, Some(curves))
            }
            _ => (
                history::of_rates(convention, slots.maturities, grid.into_rows())
                    .map_err(failure)?,
                None,
            ),
        };
        let mut read =
            Read::new(Rates { history, curves, from_publisher: by_publisher, undated }, accounts);
        read.notices.append(&mut notices);
        Ok(read)
    }

    fn open_rate_tables(&self, sources: &[Source]) -> Result<Vec<Body>> {
        let (mut bodies, mut bytes) = (Vec::new(), 0);
        for source in files(sources)? {
            let reader = self.of(&source);
            let table = Table::open(&source, reader.sheet.as_deref(), prefer_sheets)?;
            let body = outline::body(table, reader)?;
            bytes += bytes_when_open(&body);
            if bytes > OPEN_BYTES && !bodies.is_empty() {
                return Err(too_much_is_open(&body));
            }
            bodies.push(body);
        }
        Ok(bodies)
    }
}

fn plans<'a>(bodies: &'a [Body], request: &RateRequest) -> Result<Vec<RateFile<'a>>> {
    let (mut files, mut bytes) = (Vec::new(), 0);
    for body in bodies {
        let file = RateFile::plan(body, request)?;
        // A name is kept as a key, a label and a family, and in the plan.
        let names: usize = file.series.iter().map(|series| 4 * series.name.len()).sum();
        let in_rows = file.series.len().saturating_sub(file.shape.values.len());
        bytes += bytes_when_open(body) + in_rows * SERIES_BYTES + names;
        if bytes > OPEN_BYTES && !files.is_empty() {
            return Err(too_much_is_open(body));
        }
        files.push(file);
    }
    Ok(files)
}

fn bytes_when_open(body: &Body) -> usize {
    body.table.bytes() + body.width() * SERIES_BYTES
}

fn too_much_is_open(last: &Body) -> Error {
    let cause = over_limit("the files together are", OPEN_BYTES >> 20, "MiB in memory");
    Error::new(&last.table.file, cause)
}

/// Whether a table has a series of rates, in a column whose header is not `of_another_kind`.
pub(crate) fn has_rates(table: Table, reader: Reader, of_another_kind: fn(&str) -> bool) -> bool {
    let request = RateRequest::new(Convention::Zero(Compounding::Continuous)).undated_as(Date::MAX);
    let Ok(body) = outline::body(table, reader) else { return false };
    RateFile::plan(&body, &request).is_ok_and(|file| {
        let mut kept = file.series.iter().filter(|series| series.is_kept());
        kept.any(|series| !of_another_kind(body.name(file.shape.values[series.values].column)))
    })
}

/// Keeps the sheets whose names allow yields, if any do.
pub(crate) fn prefer_sheets(names: &mut Vec<String>) {
    if !names.iter().all(|name| vocabulary::is_title_of_no_yields(name)) {
        names.retain(|name| !vocabulary::is_title_of_no_yields(name));
    }
    publishers::prefer_sheets(names);
}

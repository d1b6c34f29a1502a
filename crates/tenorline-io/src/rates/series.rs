//! What a series is, from its code or its header.

use tenorline_curves::{Compounding, Convention, Frequency};

use crate::parse_maturity;
use crate::table::{Cell, words};
use crate::values::number::Numeral;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Series {
    /// Rates for this many years, and what a publisher says that they are.
    Rate(f64, Option<Published>),
    /// Rates for a maturity that has no unit.
    Bare(f64),
    /// Svensson's β₀ to β₃, τ₁ and τ₂ by index, and the compounding that a publisher states.
    Parameter(usize, Option<Compounding>),
    /// A publisher's series that is no nominal yield.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Published {
    pub convention: Convention,
    pub swaps: bool,
}

pub(super) const TREASURY: Published =
    Published { convention: Convention::Par(Frequency::Semiannual), swaps: false };
const US_SWAPS: Published = Published { swaps: true, ..TREASURY };
const PARAMETERS: [&str; 6] = ["BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2"];

impl Series {
    /// From a label that people write.
    pub(super) fn from_label(cell: &Cell) -> Option<Self> {
        let name =
            words(&cell.text).concat().replace('β', "beta").replace('τ', "tau").to_uppercase();
        let parameter =
            PARAMETERS.iter().position(|known| *known == name).or((name == "TAU").then_some(4));
        let bare = || {
            Numeral::new(cell)
                .filter(|numeral| numeral.unit.is_none())?
                .small_value(0)
                .filter(|count| *count > 0.0)
                .map(Self::Bare)
        };
        parameter
            .map(|index| Self::Parameter(index, None))
            .or_else(|| Some(Self::Rate(parse_maturity(&cell.text)?, None)))
            .or_else(bare)
    }

    /// From a publisher's code anywhere in `text`.
    pub(super) fn from_code(text: &str) -> Option<Self> {
        let upper = text.to_ascii_uppercase();
        let mut codes =
            upper.split(|c: char| !(c.is_ascii_alphanumeric() || matches!(c, '.' | '_')));
        codes.find_map(|code| {
            bundesbank(code).or_else(|| ecb(code)).or_else(|| federal_reserve(code))
        })
    }
}

fn rate(years: Option<f64>, convention: Convention) -> Series {
    years.filter(|years| *years > 0.0).map_or(Series::Other, |years| {
        Series::Rate(years, Some(Published { convention, swaps: false }))
    })
}

fn whole(digits: &str) -> Option<f64> {
    digits.parse::<u8>().ok().filter(|&count| count > 0 && !digits.starts_with('+')).map(f64::from)
}

/// `BBSIS.D.I.ZST.ZI.EUR.S1311.B.A604.R10XX.…`: `ZST` is the zero curve and `ZAR` the par curve.
fn bundesbank(code: &str) -> Option<Series> {
    let parts: Vec<&str> = code.strip_prefix("BBSIS.")?.split('.').collect();
    let years = || {
        let digits = parts.get(8)?.strip_prefix('R')?.trim_end_matches('X');
        digits
            .parse::<u16>()
            .ok()
            .map(|count| f64::from(count) / if digits.len() == 3 { 10.0 } else { 1.0 })
    };
    Some(match parts[..] {
        _ if code.ends_with("_FLAGS") => Series::Other,
        [_, _, "ZST", "ZI", ..] => rate(years(), Convention::Zero(Compounding::Annual)),
        [_, _, "ZAR", "ZI", ..] => rate(years(), Convention::Par(Frequency::Annual)),
        [_, _, "ZST", name, ..] => ["B0", "B1", "B2", "B3", "T1", "T2"]
            .iter()
            .position(|known| *known == name)
            .map_or(Series::Other, |index| Series::Parameter(index, Some(Compounding::Annual))),
        _ => Series::Other,
    })
}

/// `YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y`: `SR` is a spot rate.
fn ecb(code: &str) -> Option<Series> {
    let item = code.strip_prefix("YC.")?.rsplit('.').next()?;
    Some(match (item.strip_prefix("SR_"), PARAMETERS.iter().position(|known| *known == item)) {
        (Some(maturity), _) => {
            rate(parse_maturity(maturity), Convention::Zero(Compounding::Continuous))
        }
        (None, Some(index)) => Series::Parameter(index, Some(Compounding::Continuous)),
        (None, None) => Series::Other,
    })
}

/// The Fed's fitted curve (`SVENY10`), its H.15 release (`RIFLDIY10_N.B`), and FRED (`DGS10`, `GS3M`).
fn federal_reserve(code: &str) -> Option<Series> {
    let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| code.strip_prefix(prefix));
    let par = |years: f64, published: Published| Series::Rate(years, Some(published));
    if let Some(years) = after(&["SVENY", "THREEFY"]).and_then(whole) {
        Some(rate(Some(years), Convention::Zero(Compounding::Continuous)))
    } else if let Some(years) = after(&["SVENPY"]).and_then(whole) {
        Some(par(years, TREASURY))
    } else if let Some(years) = after(&["DSWP", "WSWP", "MSWP"]).and_then(whole) {
        Some(par(years, US_SWAPS))
    } else if let Some(term) = after(&["DGS", "WGS", "GS"]) {
        let months = term
            .strip_suffix("MO")
            .or_else(|| term.strip_suffix('M'))
            .and_then(whole)
            .map(|months| months / 12.0);
        months.or_else(|| whole(term.trim_end_matches("YR"))).map(|years| par(years, TREASURY))
    } else if let Some((series, _)) = after(&["RI"]).and_then(|rest| rest.split_once("_N.")) {
        let term = |prefix: &str| series.strip_prefix(prefix).and_then(whole);
        let treasury = term("FLGFCY")
            .or(term("FLGFCM").map(|months| months / 12.0))
            .map(|years| par(years, TREASURY));
        Some(term("FLDIY").map(|years| par(years, US_SWAPS)).or(treasury).unwrap_or(Series::Other))
    } else {
        let spread_or_forward = after(&["SVENF", "SVEN1F", "DFII", "T10Y", "T5Y"]);
        spread_or_forward.filter(|rest| !rest.is_empty()).map(|_| Series::Other)
    }
}

/// Whether these are the columns of the Treasury's par yield file, which carries no code. A
/// user's own table may spell maturities the same way, so the whole set has to match.
pub(super) fn is_treasury_header<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    const ALWAYS: [&str; 8] = ["3 mo", "6 mo", "1 yr", "2 yr", "3 yr", "5 yr", "7 yr", "10 yr"];
    const SOMETIMES: [&str; 7] = ["1 mo", "1.5 month", "1.5 mo", "2 mo", "4 mo", "20 yr", "30 yr"];
    let labels: Vec<String> = labels.map(str::to_lowercase).collect();
    ALWAYS.iter().all(|label| labels.iter().any(|own| own == label))
        && labels
            .iter()
            .all(|label| ALWAYS.contains(&label.as_str()) || SOMETIMES.contains(&label.as_str()))
}

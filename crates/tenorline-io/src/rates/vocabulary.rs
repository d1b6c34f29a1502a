//! The words that people put in the labels and titles of rates.

use super::request::QuoteKind;
use crate::values::unit::currency;
use crate::values::words::{mentions, words};

/// Besides those that keep a label from being a maturity at all.
pub(super) const NOT_YIELDS: &[&str] = &[
    "forwards",
    "fwds",
    "spreads",
    "spd",
    "oas",
    "asw",
    "cds",
    "basis swap",
    "indexed",
    "linker",
    "linked",
    "bei",
    "cpi",
    "hicp",
    "vix",
    "chg",
    "delta",
    "dv01",
    "pv01",
    "discount factor",
    "df",
    "error",
    "residual error",
    "stdev",
    "std",
    "weight",
    "amount",
    "notional",
    "slope",
];

/// Words that tell no curve from another.
const FILLERS: &[&str] = &[
    "yield",
    "yields",
    "yld",
    "rate",
    "rates",
    "rendite",
    "renditen",
    "zins",
    "zinsen",
    "zinssatz",
    "interest",
    "maturity",
    "tenor",
    "term",
    "laufzeit",
    "restlaufzeit",
    "percent",
    "pct",
    "prozent",
    "bp",
    "bps",
    "decimal",
    "in",
    "at",
    "of",
    "p",
    "pa",
    "r",
    "y",
    "x",
    "i",
    "t",
    "s",
    "z",
];
const YIELDS: &[&str] = &[
    "yield",
    "yields",
    "yld",
    "rate",
    "rates",
    "rendite",
    "renditen",
    "zins",
    "zinsen",
    "zinssatz",
    "taux",
    "zero",
    "zc",
    "spot",
    "par",
    "swap",
    "swaps",
    "irs",
    "ois",
    "bond",
    "bonds",
    "bill",
    "bills",
    "tbill",
    "note",
    "notes",
    "tnote",
    "government",
    "gov",
    "govt",
    "sovereign",
    "treasury",
    "treasuries",
    "tsy",
    "ust",
    "cmt",
    "bund",
    "bunds",
    "bundesanleihen",
    "pfandbrief",
    "pfandbriefe",
    "gilt",
    "gilts",
    "oat",
    "btp",
    "jgb",
    "euribor",
    "libor",
    "sofr",
    "estr",
    "sonia",
    "saron",
    "eonia",
    "depo",
    "deposit",
];
const SIDES: &[&str] = &["bid", "ask", "mid", "last", "close", "a"];

/// A country's code, and its other names.
const COUNTRIES: &[&[&str]] = &[
    &["us", "usa"],
    &["gb", "uk", "gbr", "britain"],
    &["de", "deu", "ger", "germany", "german", "deutschland"],
    &["fr", "fra", "france"],
    &["it", "ita", "italy", "italien"],
    &["es", "esp", "spain"],
    &["nl", "nld", "netherlands"],
    &["be", "belgium"],
    &["aut", "austria"],
    &["pt", "portugal"],
    &["gr", "greece"],
    &["ie", "ireland"],
    &["fi", "finland"],
    &["ch", "switzerland"],
    &["se", "sweden"],
    &["dk", "denmark"],
    &["nor", "norway"],
    &["pl", "poland"],
    &["jp", "jpn", "japan"],
    &["cn", "china"],
    &["ca", "canada"],
    &["au", "australia"],
    &["nz"],
];

/// Whose curve a series belongs to. Two of one variant that differ are never one curve.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Market {
    Published(String),
    Country(&'static str),
    Currency(String),
}

impl Market {
    pub(super) fn excludes(&self, other: &Self) -> bool {
        self != other && std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

pub(super) fn markets(family: &str) -> Vec<Market> {
    let country = words(family).iter().find_map(|word| country(word)).map(Market::Country);
    country.into_iter().chain(currency(family).map(Market::Currency)).collect()
}

fn country(word: &str) -> Option<&'static str> {
    COUNTRIES.iter().find(|names| is_among(word, names)).map(|names| names[0])
}

fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn is_filler(word: &str) -> bool {
    // In capitals these are a country and a rating.
    !matches!(word, "AT" | "A") && (is_among(word, FILLERS) || word == "a")
}

pub(super) fn names_yield(word: &str) -> bool {
    is_among(word, YIELDS)
}

/// Whether a word may stand in the label of a yield.
pub(super) fn is_known(word: &str) -> bool {
    is_among(word, FILLERS)
        || is_among(word, SIDES)
        || country(word).is_some()
        || currency(word).is_some()
}

/// The kind of rate that a text names, if it names just one.
pub(super) fn quote(text: &str) -> Option<QuoteKind> {
    match (mentions(text, &["zero", "spot", "zc"]), mentions(text, &["par", "swap", "swaps"])) {
        (true, false) => Some(QuoteKind::Zero),
        (false, true) => Some(QuoteKind::Par),
        _ => None,
    }
}

/// Whether a title or a sheet's name says that the whole table is something other than yields.
pub(super) fn is_title_of_no_yields(title: &str) -> bool {
    const FORWARDS: &[&str] =
        &["forward", "forwards", "fwd", "fwds", "terminzinsen", "spread", "spreads"];
    const REAL: &[&str] = &["real", "inflation", "breakeven"];
    const NOUNS: &[&str] =
        &["curve", "curves", "rate", "rates", "yield", "yields", "spot", "zero", "short"];
    let words = words(title);
    let names = |kinds: &[&str]| {
        let is_kind = |at: usize| {
            is_among(&words[at], kinds)
                && words.get(at + 1).is_none_or(|next| is_among(next, NOUNS))
        };
        (0..words.len()).any(is_kind)
    };
    let has_both = mentions(title, &["and", "und"]);
    words.len() <= 10 && !has_both && (names(FORWARDS) || names(REAL))
}

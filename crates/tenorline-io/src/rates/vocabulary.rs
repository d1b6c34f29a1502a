//! The words that people put in the labels and titles of rates.

use tenorline_curves::Compounding;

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

/// Those of them that are kinds of rates, and so mean it wherever they stand.
const OTHER_RATES: &[&str] = &[
    "forward",
    "forwards",
    "fwd",
    "real",
    "spread",
    "spreads",
    "inflation",
    "linked",
    "breakeven",
    "discount factor",
];

/// What a column that says which kind of rate each row has may hold.
pub(super) const KINDS: &[&str] = &[
    "par",
    "zero",
    "spot",
    "swap",
    "forward",
    "fwd",
    "nominal",
    "real",
    "spread",
    "discount factor",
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
const SIDES: &[&str] = &["bid", "ask", "mid", "last", "close", "a", "0"];

/// A country's code, and its other names.
const COUNTRIES: &[&[&str]] = &[
    &["us", "usa", "ust"],
    &["gb", "uk", "gbr", "britain", "gilt", "gilts"],
    &["de", "deu", "ger", "germany", "german", "deutschland", "bund", "bunds"],
    &["fr", "fra", "france", "oat"],
    &["it", "ita", "italy", "italien", "btp"],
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
    &["jp", "jpn", "japan", "jgb"],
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
    Quote(QuoteKind),
    /// A column's header and its value.
    InColumn(String, String),
}

impl Market {
    pub(super) fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::InColumn(header, value), Self::InColumn(other_header, other_value)) => {
                header == other_header && value != other_value
            }
            _ => self != other && std::mem::discriminant(self) == std::mem::discriminant(other),
        }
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
    !matches!(word, "AT" | "A") && (is_among(word, FILLERS) || matches!(word, "a" | "0"))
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

pub(super) fn names_other_rates(text: &str) -> bool {
    mentions(text, OTHER_RATES)
}

/// As much of a convention as some text names.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Terms {
    pub quote: Option<QuoteKind>,
    pub compounding: Option<Compounding>,
}

impl Terms {
    pub(super) fn of(text: &str) -> Self {
        let quote = match (
            mentions(text, &["zero", "spot", "zc"]),
            mentions(text, &["par", "swap", "swaps"]),
        ) {
            (true, false) => Some(QuoteKind::Zero),
            (false, true) => Some(QuoteKind::Par),
            _ => None,
        };
        // "Annual" alone may say how often the rates were observed.
        let is_of_interest =
            mentions(text, &["compounding", "compounded", "coupons", "continuous", "continuously"]);
        let names: [(&[&str], Compounding); 4] = [
            (&["continuous", "continuously"], Compounding::Continuous),
            (
                &["semiannual", "semiannually", "semi annual", "semi annually"],
                Compounding::Semiannual,
            ),
            (&["annual", "annually"], Compounding::Annual),
            (&["quarterly"], Compounding::Quarterly),
        ];
        let named = names.into_iter().find(|(words, _)| is_of_interest && mentions(text, words));
        Self { quote, compounding: named.map(|named| named.1) }
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            quote: self.quote.or(other.quote),
            compounding: self.compounding.or(other.compounding),
        }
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
    words.len() <= 10
        && !has_both
        && (names(FORWARDS)
            || names(REAL)
            || mentions(title, &["discount factor", "discount factors"]))
}

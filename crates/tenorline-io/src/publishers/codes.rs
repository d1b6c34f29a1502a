//! Publishers' codes for their series.

use tenorline_curves::Compounding::{Annual, Continuous};
use tenorline_curves::Convention::{self, Par, Zero};
use tenorline_curves::Frequency;

use self::Is::{NoYield, Parameter, Rate, RateAt};
use super::Published;
use super::pattern::capture;
use crate::choices::Unit;
use crate::values::meaning::Meaning;

const SEMIANNUAL: Convention = Par(Frequency::Semiannual);

/// A curve in percent whose codes are unmistakable.
const fn official(
    publisher: &'static str,
    family: &'static str,
    convention: Convention,
) -> Published {
    Published {
        publisher,
        family,
        stands_alone: true,
        convention: Some(convention),
        unit: Some(Unit::Percent),
        are_swaps: false,
        is_certain: true,
    }
}

/// Series whose codes give the maturity, and nothing else.
const fn ticker(publisher: &'static str, family: &'static str) -> Published {
    Published {
        publisher,
        family,
        stands_alone: false,
        convention: None,
        unit: None,
        are_swaps: false,
        is_certain: false,
    }
}

const BUNDESBANK_ZERO: Published = official("Deutsche Bundesbank", "Bundesbank", Zero(Annual));
const BUNDESBANK_PAR: Published =
    official("Deutsche Bundesbank", "Bundesbank", Par(Frequency::Annual));
const ECB: Published = official("European Central Bank", "ECB", Zero(Continuous));
const ECB_AAA: Published = Published { family: "ECB AAA issuers G_N_A", ..ECB };
const ECB_ALL: Published = Published { family: "ECB all issuers G_N_C", ..ECB };
/// The last part of a key alone, which other people might use too.
const ECB_ITEM: Published = Published { convention: ECB.convention, ..ticker(ECB.publisher, "") };
pub(super) const FED_ZERO: Published =
    official("Federal Reserve", "US Treasuries", Zero(Continuous));
const FED_PAR: Published = Published { convention: Some(SEMIANNUAL), ..FED_ZERO };
const FED_SWAPS: Published = Published { family: "US swaps", are_swaps: true, ..FED_PAR };
/// The Treasury's headers survive a conversion of its numbers, so they do not vouch for the unit.
pub(super) const TREASURY: Published =
    Published { publisher: "US Treasury", unit: None, ..FED_PAR };
const BILLS: Published =
    Published { family: "US Treasury bills, coupon equivalent", stands_alone: false, ..TREASURY };
pub(super) const GILTS_ZERO: Published = official("Bank of England", "UK gilts", Zero(Continuous));
const GILTS_PAR: Published = Published { convention: Some(SEMIANNUAL), ..GILTS_ZERO };
const CANADA_PAR: Published = official("Bank of Canada", "Government of Canada", SEMIANNUAL);
const CANADA_ZERO: Published =
    Published { convention: Some(Zero(Continuous)), unit: Some(Unit::Decimal), ..CANADA_PAR };
pub(super) const EIOPA: Published =
    Published { unit: Some(Unit::Decimal), ..official("EIOPA", "EIOPA", Zero(Annual)) };
const AUSTRALIA: Published = ticker("Reserve Bank of Australia", "AU government bonds");
const BLOOMBERG_US: Published = ticker("Bloomberg", "US");
const BLOOMBERG_GB: Published = ticker("Bloomberg", "GB");
const BLOOMBERG_DE: Published = ticker("Bloomberg", "DE");
const BLOOMBERG_FR: Published = ticker("Bloomberg", "FR");
const BLOOMBERG_IT: Published = ticker("Bloomberg", "IT");
const BLOOMBERG_JP: Published = ticker("Bloomberg", "JP");
const BLOOMBERG_EUR: Published = ticker("Bloomberg", "EUR");
const REFINITIV: Published = ticker("Refinitiv", "");

const OTHER: &str = "a code that is not known as a nominal yield or swap rate";
const FORWARD: Is = NoYield("forward rates, by the code");
const SPREAD: Is = NoYield("spreads or real yields, by the code");

/// The first pattern that matches counts.
const CODES: &[(&str, Is, &Published)] = &[
    ("BBSIS.*_FLAGS", NoYield("the publisher's flags"), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.ZI.?.{family}.R{tenths}X*", Rate, &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.ZI.?.{family}.R{years}XX*", Rate, &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZAR.ZI.?.{family}.R{tenths}X*", Rate, &BUNDESBANK_PAR),
    ("BBSIS.?.?.ZAR.ZI.?.{family}.R{years}XX*", Rate, &BUNDESBANK_PAR),
    ("BBSIS.?.?.ZST.B0.?.{family}._Z.*", Parameter(0), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.B1.?.{family}._Z.*", Parameter(1), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.B2.?.{family}._Z.*", Parameter(2), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.B3.?.{family}._Z.*", Parameter(3), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.T1.?.{family}._Z.*", Parameter(4), &BUNDESBANK_ZERO),
    ("BBSIS.?.?.ZST.T2.?.{family}._Z.*", Parameter(5), &BUNDESBANK_ZERO),
    ("BBSIS.*", NoYield(OTHER), &BUNDESBANK_ZERO),
    ("YC.*.G_N_A.?.SR_{tenor}", Rate, &ECB_AAA),
    ("YC.*.G_N_C.?.SR_{tenor}", Rate, &ECB_ALL),
    ("YC.*.SR_{tenor}", Rate, &ECB),
    ("YC.*.G_N_A.?.?", Is::NamedParameter, &ECB_AAA),
    ("YC.*.G_N_C.?.?", Is::NamedParameter, &ECB_ALL),
    ("YC.*", Is::NamedParameter, &ECB),
    ("SR_{tenor}", Rate, &ECB_ITEM),
    ("IF_{tenor}", FORWARD, &ECB_ITEM),
    ("SVENY{years}", Rate, &FED_ZERO),
    ("THREEFY{years}", Rate, &FED_ZERO),
    ("SVENPY{years}", Rate, &FED_PAR),
    ("SVENF?", FORWARD, &FED_ZERO),
    ("SVEN1F?", FORWARD, &FED_ZERO),
    ("RIFLGFCY{years}_N.*", Rate, &FED_PAR),
    ("RIFLGFCM{months}_N.*", Rate, &FED_PAR),
    ("RIFLDIY{years}_N.*", Rate, &FED_SWAPS),
    ("RI?_N.*", NoYield(OTHER), &FED_PAR),
    ("DGS{years}", Rate, &FED_PAR),
    ("DGS{months}MO", Rate, &FED_PAR),
    ("DGS{years}_{vintage}", Rate, &FED_PAR),
    ("DGS{months}MO_{vintage}", Rate, &FED_PAR),
    ("DGS?_?", NoYield("changes, by the code"), &FED_PAR),
    ("WGS{years}YR", Rate, &FED_PAR),
    ("WGS{months}MO", Rate, &FED_PAR),
    ("GS{years}", Rate, &FED_PAR),
    ("GS{months}M", Rate, &FED_PAR),
    ("DSWP{years}", Rate, &FED_SWAPS),
    ("WSWP{years}", Rate, &FED_SWAPS),
    ("MSWP{years}", Rate, &FED_SWAPS),
    ("EXPINF?", SPREAD, &FED_PAR),
    ("TIPS?", SPREAD, &FED_ZERO),
    ("BKEVEN?", SPREAD, &FED_ZERO),
    ("DFII?", SPREAD, &FED_PAR),
    ("T10Y?", SPREAD, &FED_PAR),
    ("T5Y?", SPREAD, &FED_PAR),
    ("{weeks} WEEKS COUPON EQUIVALENT", Rate, &BILLS),
    ("{weeks} WEEKS BANK DISCOUNT", NoYield("bank discount rates are no yields"), &BILLS),
    ("IU?SNZC", RateAt(5.0), &GILTS_ZERO),
    ("IU?MNZC", RateAt(10.0), &GILTS_ZERO),
    ("IU?LNZC", RateAt(20.0), &GILTS_ZERO),
    ("IU?SNPY", RateAt(5.0), &GILTS_PAR),
    ("IU?MNPY", RateAt(10.0), &GILTS_PAR),
    ("IU?LNPY", RateAt(20.0), &GILTS_PAR),
    ("ZC{hundredths}YR", Rate, &CANADA_ZERO),
    ("BD.CDN.{years}YR.DQ.YLD", Rate, &CANADA_PAR),
    ("TB.CDN.{days}D.MID", Rate, &CANADA_PAR),
    ("TB.CDN.{years}Y.MID", Rate, &CANADA_PAR),
    ("FCMYGBAG{years}D", Rate, &AUSTRALIA),
    ("FCMYGBAG{years}", Rate, &AUSTRALIA),
    ("FCMYGBAGI*", SPREAD, &AUSTRALIA),
    ("FZCF?", FORWARD, &AUSTRALIA),
    ("FZCD?", NoYield("discount factors, by the code"), &AUSTRALIA),
    ("USGGT? INDEX", SPREAD, &BLOOMBERG_US),
    ("USGGBE? INDEX", SPREAD, &BLOOMBERG_US),
    ("USGG{tenor} INDEX", Rate, &BLOOMBERG_US),
    ("US0{months}M INDEX", Rate, &BLOOMBERG_US),
    ("GUKG{years} INDEX", Rate, &BLOOMBERG_GB),
    ("BP0{months}M INDEX", Rate, &BLOOMBERG_GB),
    ("GDBR{years} INDEX", Rate, &BLOOMBERG_DE),
    ("GFRN{years} INDEX", Rate, &BLOOMBERG_FR),
    ("GBTPGR{years} INDEX", Rate, &BLOOMBERG_IT),
    ("GJGB{years} INDEX", Rate, &BLOOMBERG_JP),
    ("EUR0{months}M INDEX", Rate, &BLOOMBERG_EUR),
    ("EUSA{years} CURNCY", Rate, &BLOOMBERG_EUR),
    ("{family}{tenor}T=RR", Rate, &REFINITIV),
];

#[derive(Debug, Clone, Copy)]
enum Is {
    /// A rate, at the maturity that the pattern captures.
    Rate,
    RateAt(f64),
    /// Svensson's β₀ to β₃, τ₁ and τ₂ by index.
    Parameter(usize),
    /// The parameter that the code's last part names, if it names one.
    NamedParameter,
    NoYield(&'static str),
}

/// A publisher's code in a label.
pub(crate) struct Code {
    pub published: &'static Published,
    pub family: String,
    pub meaning: Meaning,
}

impl Code {
    /// Takes a whole `label`, or any word of it, as a code.
    pub(crate) fn find(label: &str) -> Option<Self> {
        let upper = label.get(..label.len().min(1000))?.to_ascii_uppercase();
        let words = upper.split(|c: char| !(c.is_ascii_alphanumeric() || matches!(c, '.' | '_')));
        let phrase = upper.split([' ', '_', '.']).filter(|word| !word.is_empty());
        let phrase = phrase.collect::<Vec<_>>().join(" ");
        let whole = Some(phrase.as_str()).filter(|phrase| phrase.contains([' ', '=']));
        whole.into_iter().chain(words).filter(|code| code.len() >= 3).find_map(Self::of)
    }

    fn of(code: &str) -> Option<Self> {
        let (captured, is, published) = (CODES.iter())
            .find_map(|&(pattern, is, published)| Some((capture(pattern, code)?, is, published)))?;
        let family = format!("{} {}", published.family, captured.family).trim().into();
        let named = || Meaning::of_parameter(code.rsplit('.').next()?);
        let meaning = match is {
            Rate => Meaning::Rate(captured.years?),
            RateAt(years) => Meaning::Rate(years),
            Parameter(index) => Meaning::Parameter(index),
            Is::NamedParameter => named().unwrap_or(Meaning::NoYield(OTHER)),
            NoYield(reason) => Meaning::NoYield(reason),
        };
        Some(Self { published, family, meaning })
    }
}

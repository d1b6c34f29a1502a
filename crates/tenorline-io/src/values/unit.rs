//! The units that headers, titles and cells name.

use super::words::{mentions, words};
use crate::choices::{MaturityUnit, Unit};

const CURRENCY_CODES: [&str; 30] = [
    "eur", "usd", "gbp", "chf", "jpy", "cad", "aud", "nzd", "sek", "nok", "dkk", "pln", "czk",
    "huf", "ron", "bgn", "isk", "cny", "hkd", "sgd", "inr", "krw", "brl", "mxn", "ars", "zar",
    "rub", "sar", "idr", "try",
];

/// Words for a multiple of a currency, and its power of ten.
const SCALES: [(&[&str], i32); 4] = [
    (&["k", "thousand", "thousands", "tsd", "tausend", "teur", "keur", "kusd", "000", "000s"], 3),
    (&["m", "mn", "mm", "mio", "mln", "million", "millions", "millionen", "meur", "musd"], 6),
    (&["b", "bn", "mrd", "billion", "billions", "milliarden"], 9),
    (&["one", "ones", "unit", "units", "1", "euro", "euros", "dollar", "dollars"], 0),
];

/// The unit of rates that a text states.
pub(crate) fn rate_unit(text: &str) -> Option<Unit> {
    let percent = ["percent", "per cent", "pct", "prozent", "percentage"];
    let points = ["bp", "bps", "basis point", "basis points", "basispunkte", "basispunkten"];
    if text.contains('%') || mentions(text, &percent) {
        Some(Unit::Percent)
    } else if mentions(text, &points) {
        Some(Unit::BasisPoints)
    } else {
        mentions(text, &["decimal", "dezimal"]).then_some(Unit::Decimal)
    }
}

/// The power of ten that a unit of amounts, such as `EUR m`, stands for.
pub(crate) fn scale(text: &str) -> Option<i32> {
    let power = match text.replace([',', '.', ' '], "").as_str() {
        "1000" => Some(3),
        "1000000" => Some(6),
        _ => SCALES.iter().find(|(names, _)| mentions(text, names)).map(|scale| scale.1),
    };
    power.or_else(|| currency(text).map(|_| 0))
}

/// The code of the currency that a text names, in capitals.
pub(crate) fn currency(text: &str) -> Option<String> {
    let code = words(text).into_iter().find(|word| CURRENCY_CODES.contains(&word.as_str()));
    let sign = [('€', "eur"), ('£', "gbp")].into_iter().find(|(sign, _)| text.contains(*sign));
    code.as_deref().or(sign.map(|sign| sign.1)).map(str::to_uppercase)
}

/// The same in running text, where only capitals tell a code from a word.
pub(crate) fn written_currency(text: &str) -> Option<String> {
    let is_code =
        |word: &&str| word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    text.split(|c: char| !c.is_alphabetic()).filter(is_code).find_map(currency)
}

impl MaturityUnit {
    pub(crate) fn years(self, count: f64) -> f64 {
        match self {
            Self::Days => count / 365.0,
            Self::Weeks => count * 7.0 / 365.0,
            Self::Months => count / 12.0,
            Self::Years => count,
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Days => "days",
            Self::Weeks => "weeks",
            Self::Months => "months",
            Self::Years => "years",
        }
    }

    /// The unit that one word names, in full or in short.
    pub(crate) fn of_word(word: &str) -> Option<Self> {
        Some(match word.to_lowercase().as_str() {
            "y" | "yr" | "yrs" | "year" | "years" | "j" | "jahr" | "jahre" | "jahren"
            | "jährig" | "jährige" => Self::Years,
            "m" | "mo" | "mos" | "mon" | "mth" | "mths" | "month" | "months" | "monat"
            | "monate" | "monaten" => Self::Months,
            "w" | "wk" | "wks" | "week" | "weeks" | "woche" | "wochen" => Self::Weeks,
            "d" | "day" | "days" | "tag" | "tage" | "tagen" => Self::Days,
            _ => return None,
        })
    }

    /// The one unit that the header of a column of maturities names, as `tenor (M)` does.
    pub(crate) fn of_header(header: &str) -> Option<Self> {
        only(words(header).iter().filter_map(|word| Self::of_word(word)))
    }

    /// The one unit that some titles name. Only plurals count, since `month` may head the dates.
    pub(crate) fn of_titles<'a>(titles: impl Iterator<Item = &'a str>) -> Option<Self> {
        let plurals = [
            "years", "yrs", "jahre", "jahren", "months", "monate", "monaten", "weeks", "wochen",
            "days", "tage", "tagen",
        ];
        let named = titles.flat_map(words).filter(|word| plurals.contains(&word.as_str()));
        only(named.filter_map(|word| Self::of_word(&word)))
    }

    /// The unit that a set of bare maturities shows, if only one makes sense of it.
    pub(crate) fn shown_by(counts: &[f64]) -> Option<Self> {
        let has = |count: f64| counts.contains(&count);
        let longest = counts.iter().copied().fold(0.0, f64::max);
        let fractions = counts.iter().any(|count| count.fract() != 0.0);
        let in_quarters = counts.iter().all(|&count| count <= 12.0 || count % 3.0 == 0.0);
        let like_years =
            has(10.0) && (has(5.0) || has(20.0)) && (longest == 10.0 || longest % 5.0 == 0.0);
        if longest > 100.0 {
            // 30, 90, 180, 360 might be days.
            let like_months = has(12.0) || has(24.0) || has(120.0) && !has(30.0);
            (!fractions && in_quarters && like_months).then_some(Self::Months)
        } else if fractions || like_years {
            Some(Self::Years)
        } else {
            (has(12.0) && longest >= 36.0 && in_quarters).then_some(Self::Months)
        }
    }
}

fn only(mut units: impl Iterator<Item = MaturityUnit>) -> Option<MaturityUnit> {
    let first = units.next()?;
    units.all(|other| other == first).then_some(first)
}

//! How conventions are written. Each function's error says what the text must be.

use tenorline_curves::Frequency;
use tenorline_instruments::{BusinessDayRule, Calendar, DayCount, Tenor};

use crate::values::words::is_one_of;

type Spelled<T> = Result<T, &'static str>;

/// The value whose names include `text`, but for case, spaces and punctuation.
pub(crate) fn among<T: Copy>(text: &str, choices: &[(T, &[&str])]) -> Option<T> {
    choices.iter().find(|(_, names)| is_one_of(text, names)).map(|(value, _)| *value)
}

pub(super) fn business_days(text: &str) -> Spelled<u8> {
    let text = text.to_ascii_lowercase();
    let digits = text.trim_start_matches("t+").trim_end_matches(['b', 'd', ' ']);
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    digits.parse().map_err(|_| "a whole number of business days from 0 to 255")
}

pub(super) fn yes_or_no(text: &str) -> Spelled<bool> {
    let choices: &[(_, &[&str])] = &[
        (true, &["yes", "y", "true", "1", "ja", "wahr"]),
        (false, &["no", "n", "false", "0", "nein", "falsch"]),
    ];
    among(text, choices).ok_or("yes or no")
}

pub(super) fn calendar(text: &str) -> Spelled<Calendar> {
    text.parse().map_err(|_| {
        "TARGET, SOFR, US government securities, Federal Reserve, London, Zurich or weekends, or \
         several joined by +"
    })
}

pub(super) fn rule(text: &str) -> Spelled<BusinessDayRule> {
    use BusinessDayRule::*;
    let choices: &[(_, &[&str])] = &[
        (Following, &["following", "f"]),
        (ModifiedFollowing, &["modified following", "mod following", "mf"]),
        (Preceding, &["preceding", "p"]),
        (ModifiedPreceding, &["modified preceding", "mod preceding", "mp"]),
        (Unadjusted, &["unadjusted", "u"]),
    ];
    among(text, choices)
        .ok_or("following, modified following, preceding, modified preceding or unadjusted")
}

pub(crate) fn day_count(text: &str) -> Spelled<DayCount> {
    use DayCount::*;
    let choices: &[(_, &[&str])] = &[
        (Act360, &["act 360", "a 360"]),
        (Act365F, &["act 365f", "act 365", "act 365 fixed", "a 365f", "a 365"]),
        (ActActIsda, &["act act isda"]),
        (ActActIcma, &["act act icma", "act act isma"]),
        (Thirty360BondBasis, &["30 360", "30 360 bond basis", "bond basis"]),
        (Thirty360Us, &["30 360 us", "30u 360"]),
        (Thirty360E, &["30e 360", "eurobond basis"]),
        (Thirty360EIsda, &["30e 360 isda"]),
    ];
    among(&text.to_lowercase().replace("actual", "act"), choices).ok_or(
        "Act/360, Act/365F, Act/Act ISDA, Act/Act ICMA, 30/360, 30/360 US, 30E/360 or 30E/360 ISDA",
    )
}

pub(crate) fn frequency(text: &str) -> Spelled<Frequency> {
    use Frequency::*;
    let choices: &[(_, &[&str])] = &[
        (Annual, &["annual", "annually", "yearly", "a", "1y", "12m"]),
        (Semiannual, &["semiannual", "semiannually", "semi", "s", "6m"]),
        (Quarterly, &["quarterly", "q", "3m"]),
        (Monthly, &["monthly", "m", "1m"]),
    ];
    among(text, choices).ok_or("annual, semiannual, quarterly or monthly, or 1Y, 6M, 3M or 1M")
}

/// The tenor of an index, which is one day for an overnight rate.
pub(super) fn index_tenor(text: &str) -> Spelled<Tenor> {
    if is_one_of(text, &["on", "overnight"]) {
        return Ok(Tenor::days(1));
    }
    text.parse().map_err(|_| "1M, 3M, 6M or 1Y, or blank for an overnight rate")
}

pub(super) fn currency(text: &str) -> Spelled<String> {
    let is_code = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_code.then(|| text.to_uppercase()).ok_or("a code of three letters, such as EUR")
}

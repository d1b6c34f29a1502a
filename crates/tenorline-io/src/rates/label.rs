//! What a series is, from its label.

use super::vocabulary::{self as known, Market, Terms};
use crate::publishers::{Code, Published};
use crate::values::cell::Cell;
use crate::values::maturity::{NOT_YIELDS, Tenor};
use crate::values::meaning::Meaning;
use crate::values::number::small_number;
use crate::values::words::{is_numeral, mentions, numeral_value, tokens};

const NO_YIELD: &str = "no nominal yield, by the name";

#[derive(Debug, Clone)]
pub(super) struct Label {
    pub meaning: Meaning,
    /// What sets its curve apart from others, in the label's own words; empty if nothing does.
    pub family: String,
    pub published: Option<&'static Published>,
    pub trust: Trust,
    /// What its words say of the convention.
    pub terms: Terms,
    /// Whose curve it is, beyond what the family's words show.
    pub markets: Vec<Market>,
}

/// How far a label with a maturity shows that its series is a yield.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// The user gave it its maturity.
    Stated,
    /// It has no other words, or words of yields.
    Vouched,
    /// Its other words are unknown.
    Unknown,
    /// Unknown letters are joined to the maturity, as in `BAA10Y`.
    Ticker,
}

impl Label {
    pub(super) fn new(meaning: Meaning) -> Self {
        Self {
            meaning,
            family: String::new(),
            published: None,
            trust: Trust::Vouched,
            terms: Terms::default(),
            markets: Vec::new(),
        }
    }

    pub(super) fn stated(years: f64) -> Self {
        Self { trust: Trust::Stated, ..Self::new(Meaning::Rate(years)) }
    }

    /// By a publisher's code, or else by the words that people write.
    pub(super) fn read(cell: Cell) -> Self {
        if let Some(count) = small_number(cell) {
            return Self::new(if count > 0.0 { Meaning::Bare(count) } else { Meaning::Unknown });
        }
        if let Some(Code { published, family, meaning }) = Code::find(cell.text) {
            return Self { family, published: Some(published), ..Self::new(meaning) };
        }
        if let Some(parameter) = Meaning::of_parameter(cell.text) {
            return Self::new(parameter);
        }
        match Tenor::find(cell.text) {
            _ if is_no_yield(cell.text) && cell.text.contains(|c: char| c.is_ascii_digit()) => {
                Self::new(Meaning::NoYield(NO_YIELD))
            }
            Some(tenor) => Self::of_words(Meaning::Rate(tenor.years), cell.text, &tenor.rest),
            None => Self::new(Meaning::Unknown),
        }
    }

    /// A label with one number and no unit, such as `GUKG10`, once the user has given the unit.
    pub(super) fn numbered(text: &str) -> Option<Self> {
        let (numbers, rest): (Vec<&str>, Vec<&str>) =
            tokens(text, true).into_iter().partition(|token| is_numeral(token));
        let &[number] = &numbers[..] else { return None };
        let count = numeral_value(number).filter(|&count| count > 0.0)?;
        Some(Self { trust: Trust::Vouched, ..Self::of_words(Meaning::Bare(count), text, &rest) })
    }

    fn of_words(meaning: Meaning, text: &str, rest: &[&str]) -> Self {
        let is_joined = |word: &&str| {
            let after = text.find(*word).and_then(|start| text.get(start + word.len()..));
            after.is_some_and(is_numeral)
        };
        let mut unknown = rest.iter().copied().filter(|word| !known::is_known(word));
        let trust =
            if rest.iter().any(|word| known::names_yield(word)) || unknown.clone().count() == 0 {
                Trust::Vouched
            } else if unknown.any(|word| is_joined(&word)) {
                Trust::Ticker
            } else {
                Trust::Unknown
            };
        let family: Vec<&str> =
            rest.iter().copied().filter(|word| !known::is_filler(word)).collect();
        Self { family: family.join(" "), trust, terms: Terms::of(text), ..Self::new(meaning) }
    }

    /// Adds what another cell says, such as a country, which may be that it `is_no_yield`.
    pub(super) fn qualify(&mut self, text: &str, is_no_yield: bool) {
        if is_no_yield && self.meaning.is_usable() && self.trust != Trust::Stated {
            self.meaning = Meaning::NoYield(NO_YIELD);
        }
        self.terms = self.terms.or(Terms::of(text));
        self.family = format!("{} {text}", self.family).trim().into();
    }

    /// All that it says about whose curve it is.
    pub(super) fn all_markets(&self) -> Vec<Market> {
        let mut markets = match self.published {
            Some(published) if published.stands_alone => {
                vec![Market::Published(self.family.clone())]
            }
            _ => known::markets(&self.family),
        };
        markets.extend(self.terms.quote.filter(|_| self.published.is_none()).map(Market::Quote));
        markets.extend(self.markets.iter().cloned());
        markets
    }
}

pub(super) fn is_no_yield(text: &str) -> bool {
    text.len() <= 300 && (mentions(text, &NOT_YIELDS) || mentions(text, known::NOT_YIELDS))
}

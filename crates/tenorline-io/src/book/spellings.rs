//! How a contract's terms are written, and the columns that hold such words.

use tenorline_instruments::DayCount;
use tenorline_instruments::contract::{
    ContractKind, DepositCategory, FloatingIndex, Repayment, Side,
};

use super::{headers, terms};
use crate::cells::row::Row;
use crate::columns::words::WordColumn;
use crate::error::Result;
use crate::market::spellings::{self, among};
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::words::is_one_of;

/// What a text means, which may be nothing; or what is wrong with it, as the rest of a sentence.
pub(super) type Meaning<T> = Result<Option<T>, String>;

/// A column of words that a table may lack.
pub(super) struct Words<'a, T> {
    body: &'a Body,
    cells: Option<WordColumn<Option<T>>>,
}

impl<'a, T: Clone> Words<'a, T> {
    pub(super) fn find(draft: &mut Draft<'a>, role: Role) -> Result<Self> {
        Ok(Self { body: draft.body, cells: headers::find(draft, role)?.map(WordColumn::new) })
    }

    pub(super) fn column(&self) -> Option<usize> {
        self.cells.as_ref().map(|cells| cells.column)
    }

    /// `None` without the column, or if the cell is blank.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        row: &Row,
        meaning: impl FnOnce(&str) -> Meaning<T>,
    ) -> Result<Option<T>> {
        let Some(cells) = &mut self.cells else { return Ok(None) };
        let read =
            cells.read(row, |cell| if cell.is_missing() { Ok(None) } else { meaning(cell.text) });
        read.map_err(|fault| self.body.cell_error(row, cells.column, fault))
    }
}

pub(super) const KINDS: &str = "loan, bond, term-deposit, sight-deposit, cash or swap";

pub(super) fn kind(text: &str) -> Meaning<ContractKind> {
    use ContractKind::*;
    let choices: &[(_, &[&str])] = &[
        (Loan, &["loan", "loans", "mortgage", "mortgages", "kredit", "darlehen"]),
        (Bond, &["bond", "bonds", "security", "securities", "frn", "anleihe"]),
        (
            TermDeposit,
            &[
                "term deposit",
                "term deposits",
                "time deposit",
                "time deposits",
                "fixed deposit",
                "fixed term deposit",
                "td",
                "festgeld",
                "termineinlage",
            ],
        ),
        (
            SightDeposit,
            &[
                "sight deposit",
                "sight deposits",
                "sight",
                "demand deposit",
                "demand deposits",
                "non maturity deposit",
                "non maturing deposit",
                "nmd",
                "current account",
                "savings account",
                "savings",
                "sichteinlage",
            ],
        ),
        (Cash, &["cash", "reserves", "central bank reserves", "kasse"]),
        (Swap, &["swap", "swaps", "interest rate swap", "irs", "ois", "zinsswap"]),
    ];
    among(text, choices).map(Some).ok_or_else(|| format!("is no type of contract; write {KINDS}"))
}

pub(super) fn side(text: &str) -> Meaning<Side> {
    let choices: &[(_, &[&str])] = &[
        (
            Side::Asset,
            &[
                "asset",
                "assets",
                "a",
                "aktiv",
                "aktiva",
                "receive",
                "receiver",
                "rec",
                "r",
                "receive fixed",
                "rec fixed",
            ],
        ),
        (
            Side::Liability,
            &[
                "liability",
                "liabilities",
                "liab",
                "l",
                "passiv",
                "passiva",
                "pay",
                "payer",
                "p",
                "pay fixed",
            ],
        ),
    ];
    let fault = "is no side; write asset or liability, or for a swap's fixed leg receive or pay";
    among(text, choices).map(Some).ok_or_else(|| fault.into())
}

/// The three capitals of a currency.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Code([u8; 3]);

impl Code {
    pub(super) fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap_or_default()
    }
}

pub(super) fn currency(text: &str) -> Meaning<Code> {
    let code = match text {
        "€" => "EUR",
        "£" => "GBP",
        code => code,
    };
    match <[u8; 3]>::try_from(code.as_bytes()) {
        Ok(letters) if letters.iter().all(u8::is_ascii_alphabetic) => {
            Ok(Some(Code(letters.map(|letter| letter.to_ascii_uppercase()))))
        }
        _ => Err("is no currency; write a code of three letters, such as EUR".into()),
    }
}

pub(super) fn repayment(text: &str) -> Meaning<Repayment> {
    use Repayment::*;
    let choices: &[(_, &[&str])] = &[
        (
            Bullet,
            &[
                "bullet",
                "at maturity",
                "interest only",
                "endfällig",
                "endfaellig",
                "endfälligkeit",
                "fälligkeitsdarlehen",
                "in fine",
            ],
        ),
        (
            Linear,
            &[
                "linear",
                "straight line",
                "equal principal",
                "constant principal",
                "ratentilgung",
                "ratendarlehen",
                "tilgungsdarlehen",
                "abzahlungsdarlehen",
            ],
        ),
        (
            Annuity,
            &[
                "annuity",
                "level payment",
                "level pay",
                "french",
                "annuität",
                "annuitaet",
                "annuitätisch",
                "annuitätentilgung",
                "annuitätendarlehen",
            ],
        ),
    ];
    let fault = "is no kind of repayment; write bullet, linear or annuity";
    among(text, choices).map(Some).ok_or_else(|| fault.into())
}

pub(super) fn day_count(text: &str) -> Meaning<DayCount> {
    spellings::day_count(text).map(Some).map_err(|names| format!("is no day count; write {names}"))
}

pub(super) fn index(text: &str) -> Meaning<FloatingIndex> {
    if is_one_of(text, &["fixed", "fix", "fest"]) {
        return Ok(None);
    }
    let name = terms::with_unit(text).map_or(text.into(), |tenor| tenor.to_string());
    name.parse().map(Some).map_err(|cause| format!("is no index: {cause}"))
}

pub(super) fn category(text: &str) -> Meaning<DepositCategory> {
    use DepositCategory::*;
    let choices: &[(_, &[&str])] = &[
        (RetailTransactional, &["retail transactional", "transactional"]),
        (Retail, &["retail", "retail non transactional", "non transactional"]),
        (Wholesale, &["wholesale", "wholesale non financial", "non financial", "corporate"]),
        (Financial, &["financial", "wholesale financial"]),
    ];
    let fault = "is no category; write retail-transactional, retail, wholesale or financial";
    among(text, choices).map(Some).ok_or_else(|| fault.into())
}

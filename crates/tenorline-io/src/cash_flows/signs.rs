//! Which way payments go.
//!
//! What is paid out may be written with a minus sign or without. Only the whole file shows which.

use super::parts::{Part, Parts};
use super::sides::{self, SideWords};
use crate::cells::row::Row;
use crate::columns::money::{Money, Side};
use crate::error::{Result, Setting, quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::number::Numeral;
use crate::values::words::mentions;

/// Words in a column of text that suggest a payment out.
const OWED: &[&str] = &[
    "liability",
    "liabilities",
    "outflow",
    "passiv",
    "passiva",
    "deposit",
    "deposits",
    "borrowing",
    "funding",
    "debit",
];

pub(super) struct Signs<'a> {
    body: &'a Body,
    /// Each column of amounts, and what it is multiplied by.
    factors: Vec<(usize, f64)>,
    /// The column of sides, and what the rows of the paying side are multiplied by.
    side: Option<(usize, f64)>,
    words: SideWords,
    /// Whether the names of columns, or one of sides, say which way the amounts go.
    pub is_directed: bool,
}

/// The signs that some amounts have.
#[derive(Debug, Clone, Copy, Default)]
struct Seen {
    positive: bool,
    negative: bool,
}

impl Seen {
    fn add(&mut self, cell: Cell) {
        let value = Numeral::new(cell).and_then(|numeral| numeral.small_value(0)).unwrap_or(0.0);
        self.positive |= value > 0.0;
        self.negative |= value < 0.0;
    }

    fn has_both(self) -> bool {
        self.positive && self.negative
    }

    /// What turns amounts with these signs into payments out.
    fn paying_factor(self) -> f64 {
        if self.positive { -1.0 } else { 1.0 }
    }
}

impl<'a> Signs<'a> {
    pub(super) fn plan(draft: &mut Draft<'a>, parts: &Parts, words: SideWords) -> Result<Self> {
        let factors = column_factors(draft, parts)?;
        let is_directed = parts.parts.iter().any(|part| part.role != Role::Amount);
        let side = if is_directed { None } else { take_side(draft, &parts.columns(), &words)? };
        Ok(Self {
            body: draft.body,
            factors,
            side,
            words,
            is_directed: is_directed || side.is_some(),
        })
    }

    /// What a row receives, less what it pays; `None` if it has no amount.
    #[inline]
    pub(super) fn net(&self, row: &Row, money: &mut Money) -> Result<Option<f64>> {
        let mut net = None;
        for &(column, factor) in self.factors.iter().take_while(|part| part.0 < row.len()) {
            if let Some(amount) = money.read(row, column)? {
                *net.get_or_insert(0.0) += factor * amount;
            }
        }
        if net.is_some_and(|net: f64| !net.is_finite()) {
            return Err(self.body.cell_error(
                row,
                self.factors[0].0,
                "is too large to add up; correct it",
            ));
        }
        let Some((column, paying)) = self.side else { return Ok(net) };
        match self.words.side(row.text(column)) {
            Some(Side::Received) => Ok(net),
            Some(Side::Paid) => Ok(net.map(|net| paying * net + 0.0)),
            None => Err(sides::question(
                self.body,
                row,
                column,
                "is no side that is known, as asset and liability are",
            )),
        }
    }
}

fn column_factors(draft: &mut Draft, parts: &Parts) -> Result<Vec<(usize, f64)>> {
    let body = draft.body;
    let mut seen = vec![Seen::default(); parts.parts.len()];
    if parts.parts.iter().any(|part| part.role == Role::Outflow) {
        body.any_row(|row| {
            let reached = parts.parts.iter().take_while(|part| part.column < row.len());
            for (part, seen) in reached.zip(&mut seen) {
                seen.add(row.cell(part.column));
            }
            false
        })?;
    }
    let mut factors = Vec::new();
    for (&Part { column, role }, seen) in parts.parts.iter().zip(seen) {
        if role != Role::Outflow {
            factors.push((column, 1.0));
            continue;
        }
        if seen.has_both() && !parts.are_stated {
            let cause =
                format!("{} has both signs, so it is unclear which are paid", draft.shown(column));
            let choices = body.choices(&parts.columns());
            return Err(body.column_error(column, cause).asking(Setting::ValueColumn, choices));
        }
        let how = if seen.positive { "is subtracted" } else { "has its minus signs already" };
        draft.plan.decisions.push(format!("{} {how}.", draft.shown(column)));
        if seen.positive && parts.parts.len() == 1 && !parts.are_stated {
            draft.notices.push(format!("by its name, all of {} is paid out", draft.shown(column)));
        }
        factors.push((column, seen.paying_factor()));
    }
    Ok(factors)
}

/// Takes the column of sides for some columns of `amounts`, and finds the factor of the paying side.
fn take_side(
    draft: &mut Draft,
    amounts: &[usize],
    words: &SideWords,
) -> Result<Option<(usize, f64)>> {
    let body = draft.body;
    let is_stated = !draft.stated(Role::Side).is_empty();
    let candidates = sides::candidates(draft);
    let Some(column) = draft.choose(Role::Side, &candidates, "it names sides")? else {
        doubt_unsigned(draft, amounts)?;
        return Ok(None);
    };

    let (mut all, mut paid, mut has_unknown) = (Seen::default(), Seen::default(), false);
    body.any_row(|row| {
        let side = words.side(row.text(column));
        has_unknown |= side.is_none() && !row.text(column).is_empty();
        for cell in amounts.iter().take_while(|&&at| at < row.len()).map(|&at| row.cell(at)) {
            all.add(cell);
            if side == Some(Side::Paid) {
                paid.add(cell);
            }
        }
        false
    })?;
    let is_vague = !is_stated && sides::is_vague(body, column);
    if is_vague
        && !has_unknown
        && !all.negative
        && let Some(row) =
            body.sample().find(|row| words.side(row.text(column)) == Some(Side::Paid))
    {
        return Err(sides::question(body, row, column, "may mean a payment out"));
    }
    if !is_stated && (is_vague && all.negative || has_unknown && all.has_both() && !paid.positive) {
        draft.leave(column, "the amounts have their own signs");
        return Ok(None);
    }
    if paid.has_both() && !is_stated {
        let cause = format!(
            "the rows that {} marks as paid have both signs; as a side it turns them all round, and \
             ignored it leaves them as they are",
            draft.shown(column)
        );
        let choices = body.choices(&[column]);
        return Err(body.column_error(column, cause).asking(Setting::Role(Role::Side), choices));
    }
    let how = if paid.positive { "count as negative" } else { "have their minus signs already" };
    draft.plan.decisions.push(format!("Amounts on the paying side {how}."));
    Ok(Some((column, paid.paying_factor())))
}

/// Fails if no amount is negative, though a column of text or a heading speaks of liabilities.
fn doubt_unsigned(draft: &Draft, amounts: &[usize]) -> Result<()> {
    let body = draft.body;
    let texts = draft.open(|column| draft.holds(column) == Content::Text);
    let (mut in_column, mut heading) = (None, None);
    let has_negative = body.any_row(|row| {
        let cells = || amounts.iter().take_while(|&&at| at < row.len()).map(|&at| row.cell(at));
        if cells().all(|cell| cell.text.is_empty()) {
            let is_heading = heading.is_none()
                && row.filled().next().is_some_and(|label| label.len() < 40 && is_owed(label));
            heading = heading.take().or_else(|| is_heading.then(|| row.clone()));
        } else if in_column.is_none() {
            let mut reached = texts.iter().take_while(|&&column| column < row.len());
            in_column = reached
                .find(|&&column| is_owed(row.text(column)))
                .map(|&column| (row.clone(), column));
        }
        let may_be_negative =
            |cell: &Cell| !cell.text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        cells()
            .filter(may_be_negative)
            .any(|cell| Numeral::new(cell).is_some_and(|own| own.negative))
    })?;
    let fault = "suggests a payment out, but no amount is negative";
    match (in_column, heading) {
        _ if has_negative => Ok(()),
        (Some((row, column)), _) => Err(sides::question(body, &row, column, fault)),
        (None, Some(row)) => {
            let label = quoted(row.filled().next().unwrap_or_default());
            let cause = format!(
                "the heading {label} {fault}; give payments a minus sign, or add a column side with asset or liability"
            );
            Err(body.table.error(row.line, 0, cause))
        }
        (None, None) => Ok(()),
    }
}

fn is_owed(text: &str) -> bool {
    let contains = |word: &&str| {
        text.as_bytes().windows(word.len()).any(|own| own.eq_ignore_ascii_case(word.as_bytes()))
    };
    // A deposit with another bank is an asset.
    OWED.iter().any(contains) && mentions(text, OWED) && !mentions(text, &["with", "at", "placed"])
}

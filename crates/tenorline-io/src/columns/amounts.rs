//! Numbers that may reach the thousands, whose decimal mark the whole file decides.

use crate::cells::row::Row;
use crate::choices::DecimalMark;
use crate::error::{Result, Setting, quoted};
use crate::plan::body::Body;
use crate::plan::draft::{Draft, STATED};
use crate::values::date::Spelled;
use crate::values::number::Numeral;
use crate::values::plain::{Marks, Plain};

pub(crate) struct Amounts<'a> {
    body: &'a Body,
    /// Whether the amounts are known to be whole, so that a mark is more likely to group thousands.
    are_whole: bool,
    /// The decimal mark and its evidence, once a number has needed it.
    decided: Option<(DecimalMark, String)>,
}

impl<'a> Amounts<'a> {
    pub(crate) fn new(body: &'a Body) -> Self {
        Self { body, are_whole: false, decided: None }
    }

    pub(crate) fn whole(body: &'a Body) -> Self {
        Self { are_whole: true, ..Self::new(body) }
    }

    /// The value of a cell that is a plain number, if no decision is needed for it.
    #[inline(always)]
    pub(crate) fn quick(&self, row: &Row, column: usize) -> Option<f64> {
        let plain = Plain::new(row.bytes(column))?;
        let is_settled = match plain.marks() {
            Marks::Silent => true,
            Marks::Proves(own) => self.body.reader.decimal_mark.is_none_or(|stated| stated == own),
            Marks::Either(own) => self.decided.as_ref().is_some_and(|decided| decided.0 == own),
        };
        is_settled.then(|| plain.value(0))
    }

    /// The number in a cell; `None` if it is marked as missing.
    #[inline]
    pub(crate) fn numeral<'r>(&self, row: &'r Row, column: usize) -> Result<Option<Numeral<'r>>> {
        let cell = row.cell(column);
        match Numeral::new(cell) {
            Some(numeral) => Ok(Some(numeral)),
            None if cell.is_missing() => Ok(None),
            None => Err(self.body.not_a_number(row, column)),
        }
    }

    /// The value times `10^shift` of the `numeral` in a cell.
    #[inline]
    pub(crate) fn value(
        &mut self,
        numeral: &Numeral,
        shift: i32,
        row: &Row,
        column: usize,
    ) -> Result<f64> {
        let stated = self.body.reader.decimal_mark;
        let mark = match numeral.marks {
            Marks::Either(_) => self.mark(row, column)?,
            Marks::Proves(own) if stated.is_some_and(|stated| stated != own) => {
                let fault = format!("has a decimal {}, against what was stated", name(own));
                return Err(self
                    .body
                    .cell_error(row, column, fault)
                    .settled_by(Setting::DecimalMark));
            }
            Marks::Proves(_) | Marks::Silent => DecimalMark::Point,
        };
        numeral.value(mark, shift).ok_or_else(|| self.body.not_a_number(row, column))
    }

    fn mark(&mut self, row: &Row, column: usize) -> Result<DecimalMark> {
        if self.decided.is_none() {
            self.decided = self.decide()?;
        }
        self.decided.as_ref().map(|decided| decided.0).ok_or_else(|| {
            let fault = "is ambiguous: the file does not show whether that mark sets off decimals or thousands";
            self.body.cell_error(row, column, fault).settled_by(Setting::DecimalMark)
        })
    }

    fn decide(&self) -> Result<Option<(DecimalMark, String)>> {
        use DecimalMark::{Comma, Point};
        if let Some(stated) = self.body.reader.decimal_mark {
            return Ok(Some((stated, STATED.into())));
        }
        let (mut point, mut comma) = (Seen::default(), Seen::default());
        self.body.any_row(|row| {
            for cell in row.cells() {
                match Numeral::new(cell).map(|numeral| numeral.marks) {
                    Some(Marks::Proves(mark)) => {
                        let proof = if mark == Point { &mut point.proof } else { &mut comma.proof };
                        if proof.is_none() && Spelled::compact(cell).is_none() {
                            *proof = Some(format!("as {} shows", quoted(cell.text)));
                        }
                    }
                    Some(Marks::Either(Point)) => point.before_three_digits = true,
                    Some(Marks::Either(_)) => comma.before_three_digits = true,
                    _ => {}
                }
            }
            point.proof.is_some() && comma.proof.is_some()
        })?;

        let whole = || "as the amounts are whole".to_owned();
        let by_commas = self.body.table.delimiter() == Some(b',');
        Ok(match (point.proof, comma.proof) {
            (Some(_), Some(_)) => None,
            (Some(proof), None) => Some((Point, proof)),
            (None, Some(proof)) => Some((Comma, proof)),
            _ if point.before_three_digits && comma.before_three_digits => None,
            _ if self.are_whole => {
                Some((if comma.before_three_digits { Point } else { Comma }, whole()))
            }
            _ if by_commas && point.before_three_digits => {
                Some((Point, "as commas separate the cells".into()))
            }
            _ => None,
        })
    }

    /// Writes into the plan what was decided.
    pub(crate) fn account(self, draft: &mut Draft) {
        if let Some((mark, evidence)) = self.decided {
            draft.plan.decisions.push(format!("The decimal mark is a {}, {evidence}.", name(mark)));
        }
    }
}

/// How one mark is used in a file.
#[derive(Default)]
struct Seen {
    /// A number that shows it to be the decimal mark.
    proof: Option<String>,
    before_three_digits: bool,
}

fn name(mark: DecimalMark) -> &'static str {
    if mark == DecimalMark::Point { "point" } else { "comma" }
}

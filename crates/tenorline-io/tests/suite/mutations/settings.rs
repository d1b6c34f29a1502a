//! What a user might state, rightly or not.

use tenorline_io::curves::{Compounding, Convention, Date, Frequency, date};
use tenorline_io::*;

use super::Dice;
use super::tables::{Rows, any_cell, token};

const ROLES: &str = "ignore|ignore|ignore|date|date|year|quarter|month|day|maturity|rate|parameter|\
    family|unit|time|amount|inflow|outflow|side|currency|report|bank|name|position|bucket|item|\
    return|duration|share|acquired|acquirer|holder|from|to|number|id|product|type|balance|\
    frequency|fixed_until|stable|runoff";
const YEARS: [f64; 12] =
    [0.25, 1.0, 2.0, 10.0, 1000.0, 0.0, -1.0, 5e-324, 1e-9, 1e300, f64::INFINITY, f64::NAN];

pub(super) const TODAY: Date = date(2024, 12, 31);

pub(super) fn day(dice: &mut Dice) -> Date {
    let extreme = dice.pick(&[Date::MIN, Date::MAX, date(0, 1, 1), date(1900, 2, 28)]);
    if dice.one_in(6) { extreme } else { TODAY }
}

/// A reader with a few statements about some `rows`.
pub(super) fn reader(rows: &Rows, dice: &mut Dice) -> Reader {
    let mut reader = Reader::new();
    for _ in 0..dice.pick(&[0, 0, 0, 1, 1, 2, 4]) {
        reader = stating(reader, rows, dice);
    }
    reader
}

fn stating(reader: Reader, rows: &Rows, dice: &mut Dice) -> Reader {
    let position = format!("#{}", dice.below(rows[0].len() + 2));
    let (cell, other) = (any_cell(rows, dice), token(dice).to_owned());
    let name = dice.pick(&[&position, &position, &position, &cell, &cell, &other]).clone();
    match dice.below(18) {
        0 => reader.unit(dice.pick(&[Unit::Percent, Unit::Decimal, Unit::BasisPoints])),
        1 => reader.date_order(dice.pick(&[DateOrder::DayFirst, DateOrder::MonthFirst])),
        2 => reader.day_numbers(dice.pick(&[DayNumbers::Excel, DayNumbers::R, DayNumbers::Sas])),
        3 => {
            use MaturityUnit::*;
            reader.maturity_unit(dice.pick(&[Days, Weeks, Months, Years]))
        }
        4 => reader.decimal_mark(dice.pick(&[DecimalMark::Point, DecimalMark::Comma])),
        5 => reader.duplicates(dice.pick(&[Duplicates::First, Duplicates::Last])),
        6 => reader.value_column(name),
        7 => reader.sheet(dice.word("S|s |Old|RFR_spot_no_VA|2. fwd curve|")),
        8 => reader.date(day(dice)),
        9 => reader.family(dice.pick(&[&*cell, "DE", "IT", "plain", "Euro", ""])),
        10 | 11 => reader.maturity(name, dice.pick(&YEARS)),
        12 => reader.only(name, any_cell(rows, dice)),
        13 => {
            let own = stating(Reader::new(), rows, dice);
            reader.for_file(dice.word("file.csv|file.csv|other.csv|.|"), own)
        }
        _ => reader.role(name, dice.word(ROLES).parse().unwrap()),
    }
}

pub(super) fn request(dice: &mut Dice) -> RateRequest {
    let compoundings = [Compounding::Annual, Compounding::Continuous, Compounding::Simple];
    let usual = dice.pick(&[crate::ZERO, Convention::Par(Frequency::Semiannual)]);
    let mut request = RateRequest::new(usual);
    for _ in 0..dice.below(4) {
        request = match dice.below(8) {
            0 => request.quote(dice.pick(&[QuoteKind::Zero, QuoteKind::Par])),
            1 => request.compounding(dice.pick(&compoundings)),
            2 => request.parameter_compounding(dice.pick(&compoundings)),
            3 => request.prefer_swaps(),
            4 => request.prefer_curves(),
            5 => request.maturities(&[dice.pick(&YEARS), dice.pick(&YEARS)][dice.below(3)..]),
            _ => request.undated_as(day(dice)),
        };
    }
    request
}

/// The `reader` with one of the choices that a `question` offers, if it offers any.
pub(super) fn answering(reader: &Reader, question: &Error) -> Option<Reader> {
    let (reader, choice) = (reader.clone(), question.choices.last());
    Some(match question.setting? {
        Setting::Unit => reader.unit(Unit::BasisPoints),
        Setting::DateOrder => reader.date_order(DateOrder::DayFirst),
        Setting::MaturityUnit => reader.maturity_unit(MaturityUnit::Months),
        Setting::DecimalMark => reader.decimal_mark(DecimalMark::Comma),
        Setting::Duplicates => reader.duplicates(Duplicates::Last),
        Setting::DayNumbers => reader.day_numbers(DayNumbers::R),
        Setting::Date => reader.date(TODAY),
        Setting::ValueColumn => reader.value_column(choice?),
        Setting::Sheet => reader.sheet(choice?),
        Setting::Role(role) => reader.role(choice?, role),
        Setting::Maturity => reader.maturity(choice?, 7.0),
        Setting::Family => reader.family(choice?),
        _ => {
            let (column, value) = choice?.split_once('=')?;
            reader.only(column, value)
        }
    })
}

//! What a report leaves unsaid, and whether its own totals show that this matters.

use tenorline_curves::{Date, date};

use super::{LINES, Layout, Report, slot_of};

/// Absent items count as zero if a total leaves them no more than this share of the assets.
const IMMATERIAL: f64 = 0.005;
/// The forms' sums hold to within this many thousands of dollars.
const ROUNDING: f64 = 5.0;

/// From this year the totals of securities hold no equities, which have no bucket.
const FIRST_YEAR_WITHOUT_EQUITIES: i16 = 2021;
/// The shares of the assets that nonaccruals, which have no bucket either, can explain. The most
/// from 2011 to 2022 are 1.4% for securities (since 2021) and 48% for loans.
const MOST_NONACCRUAL_SECURITIES: f64 = 0.1;
const MOST_NONACCRUAL_LOANS: f64 = 0.5;

/// A block of buckets. Where its items are not reported, that is no zero.
pub(in crate::banks) struct Part {
    pub name: &'static str,
    /// Newest first.
    editions: &'static [Edition],
    /// The totals that include it, finest first.
    totals: &'static [Total],
}

/// The [`LINES`] that hold a part from some date on.
struct Edition {
    since: Date,
    lines: &'static [usize],
}

const fn always(lines: &'static [usize]) -> Edition {
    Edition { since: Date::MIN, lines }
}

const OF_SECURITIES: &[Total] = &[Total::Securities, Total::Assets];
const OF_LOANS: &[Total] = &[Total::Loans, Total::Assets];

pub(in crate::banks) const PARTS: [Part; 8] = [
    Part { name: "securities (A549 to A554)", editions: &[always(&[0])], totals: OF_SECURITIES },
    Part {
        name: "pass-through MBS (A555 to A560)",
        editions: &[always(&[1])],
        totals: OF_SECURITIES,
    },
    Part { name: "other MBS (A561, A562)", editions: &[always(&[2])], totals: OF_SECURITIES },
    Part { name: "mortgages (A564 to A569)", editions: &[always(&[3])], totals: OF_LOANS },
    Part { name: "other loans (A570 to A575)", editions: &[always(&[4])], totals: OF_LOANS },
    Part {
        name: "time deposits (A579 to A587, or HK07 to HK15)",
        editions: &[Edition { since: date(2017, 1, 1), lines: &[7, 8] }, always(&[5, 6])],
        totals: &[Total::TimeDeposits, Total::Deposits, Total::Liabilities],
    },
    Part {
        name: "overnight deposits (2215, 6810, 0352)",
        editions: &[always(&[9])],
        totals: &[Total::Deposits, Total::Liabilities],
    },
    Part {
        name: "borrowing (F055 to F063)",
        editions: &[
            Edition { since: date(2006, 7, 1), lines: &[10, 11] },
            Edition { since: date(2001, 1, 1), lines: &[12, 13] },
            always(&[14]),
        ],
        totals: &[Total::Borrowing, Total::Liabilities],
    },
];

impl Part {
    /// Whether the `report` has all the items of no edition.
    pub(in crate::banks) fn has_gap(&self, report: &Report) -> bool {
        !self.editions.iter().any(|edition| edition.lines.iter().all(|&line| report.is_whole(line)))
    }

    /// The items that the form of that `date` asks for, and the `report` does not give.
    fn absent(&self, report: &Report, date: Date) -> Vec<&'static str> {
        let in_force = self.editions.iter().find(|edition| edition.since <= date);
        let lines = in_force.map_or(&[][..], |edition| edition.lines);
        let codes = lines.iter().flat_map(|&line| LINES[line].2).copied();
        codes.filter(|code| report.amount(code).is_none()).collect()
    }
}

/// An amount that the buckets can be checked against.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Total {
    Securities,
    Loans,
    Assets,
    TimeDeposits,
    Deposits,
    Borrowing,
    Liabilities,
}

impl Total {
    fn name(self) -> &'static str {
        match self {
            Self::Securities => "securities (1754 + 1773)",
            Self::Loans => "loans (2122)",
            Self::Assets => "total assets (2170)",
            Self::TimeDeposits => "time deposits by size (6648 and on)",
            Self::Deposits => "deposits (2200)",
            Self::Borrowing => "borrowing (3190)",
            Self::Liabilities => "total assets less any equity (2170, 3210)",
        }
    }

    /// In thousands of dollars, if the `report` gives it.
    fn reported(self, report: &Report) -> Option<f64> {
        match self {
            Self::Securities => Some(report.amount("1754")? + report.amount("1773")?),
            Self::Loans => report.amount("2122"),
            Self::Assets => report.amount("2170"),
            Self::TimeDeposits => report.time_deposits_by_size(),
            Self::Deposits => report.amount("2200"),
            Self::Borrowing => report.amount("3190"),
            Self::Liabilities => {
                Some(report.amount("2170")? - report.amount("3210").unwrap_or(0.0))
            }
        }
    }

    /// The sum of the buckets that it includes, in thousands of dollars.
    fn in_buckets(self, report: &Report) -> f64 {
        let lines = match self {
            Self::Securities => 0..3,
            Self::Loans => 3..5,
            Self::Assets => 0..5,
            Self::TimeDeposits => 5..9,
            Self::Deposits => 5..10,
            Self::Borrowing => 10..LINES.len(),
            Self::Liabilities => 5..LINES.len(),
        };
        let included = report.counted().filter(|bucket| lines.contains(&bucket.0.line));
        included.fold(0.0, |sum, (_, amount)| sum + amount)
    }

    /// Whether it is reported, and leaves no room for anything that matters.
    fn is_accounted_for(self, report: &Report) -> bool {
        self.reported(report).is_some_and(|total| {
            let assets = report.amount("2170").unwrap_or(total);
            (total - self.in_buckets(report)).abs() <= ROUNDING.max(IMMATERIAL * assets)
        })
    }
}

/// Absent items that no total shows to be immaterial.
pub(in crate::banks) struct Hole {
    pub cause: String,
    /// Whether the file has no column for some of them.
    pub lacks_columns: bool,
}

impl Report {
    /// The hole in this report of `date`, from a file with that `layout`.
    pub(in crate::banks) fn hole(&self, date: Date, layout: &Layout) -> Option<Hole> {
        let mut absent = Vec::new();
        let mut evidence = Vec::new();
        let mut lacks_columns = false;
        for part in PARTS.iter().filter(|part| part.has_gap(self)) {
            if part.totals.iter().any(|total| total.is_accounted_for(self)) {
                continue;
            }
            let items = part.absent(self, date);
            lacks_columns |= items.iter().any(|code| !layout.has_column[slot_of(code)]);
            absent.push(list(&items));
            let comparison = self.compare_with_finest(part.totals);
            if !evidence.contains(&comparison) {
                evidence.push(comparison);
            }
        }
        if absent.is_empty() {
            return None;
        }
        let cause =
            format!("there is no amount for {}; {}", absent.join(", "), evidence.join("; "));
        Some(Hole { cause, lacks_columns })
    }

    fn compare_with_finest(&self, totals: &[Total]) -> String {
        for total in totals {
            if let Some(reported) = total.reported(self) {
                let (name, in_buckets) = (total.name(), total.in_buckets(self));
                return format!("the buckets hold ${in_buckets}k of ${reported}k in {name}");
            }
        }
        "no total shows what the buckets should hold".into()
    }

    /// Whether the buckets of securities or loans fall short of their total by more than equities
    /// and nonaccruals explain, as when zeros stand for items that are not known.
    pub(in crate::banks) fn falls_short(&self, date: Date) -> bool {
        let Some(assets) = self.amount("2170") else { return false };
        let is_short = |total: Total, share: f64| {
            let reported = total.reported(self);
            reported.is_some_and(|reported| reported - total.in_buckets(self) > share * assets)
        };
        is_short(Total::Loans, MOST_NONACCRUAL_LOANS)
            || (date.year() >= FIRST_YEAR_WITHOUT_EQUITIES
                && is_short(Total::Securities, MOST_NONACCRUAL_SECURITIES))
    }
}

/// Item codes, with each run of three or more as its ends: `A555 to A560`.
fn list(codes: &[&str]) -> String {
    let number = |code: &str| code.trim_start_matches(char::is_alphabetic).parse::<u32>().ok();
    let follows = |a: &&str, b: &&str| number(a).map(|number| number + 1) == number(b);
    let run = |run: &[&str]| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => run.join(", "),
    };
    codes.chunk_by(follows).map(run).collect::<Vec<_>>().join(", ")
}

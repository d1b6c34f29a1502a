//! Excel's number formats, as far as they say what a number is: plain, a percentage or a date.

use std::cmp::Ordering;

use jiff::Span;
use jiff::civil::date;

use super::cell::Value;

/// The day from which a workbook counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DateSystem {
    From1900,
    From1904,
}

/// A format's sections for numbers, in the order in which they are tried.
#[derive(Debug, Clone, Copy)]
pub(super) struct NumberFormat {
    sections: [Option<Section>; 3],
}

#[derive(Debug, Clone, Copy)]
struct Section {
    condition: Option<Condition>,
    /// `None` if it shows only literal text, or nothing.
    shows: Option<Shows>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shows {
    Number,
    Percent,
    Date,
    Time,
}

/// A test such as `[>=1]`, by the sides of its bound that pass.
#[derive(Debug, Clone, Copy)]
struct Condition {
    bound: f64,
    below: bool,
    equal: bool,
    above: bool,
}

/// The codes found in one section.
#[derive(Default)]
struct Codes {
    condition: Option<Condition>,
    digits: bool,
    percent: bool,
    year_or_day: bool,
    /// A month, or minutes if there is a `clock`.
    letter_m: bool,
    clock: bool,
    text: bool,
}

impl NumberFormat {
    /// The format that has this number in every workbook (ECMA-376, part 1, 18.8.30).
    pub(super) fn built_in(id: u32) -> Self {
        let shows = match id {
            9 | 10 | 67 | 68 => Shows::Percent,
            14..=17 | 22 | 27..=31 | 34..=36 | 50..=58 | 71..=74 | 77 | 81 => Shows::Date,
            18..=21 | 32 | 33 | 45..=47 | 75 | 76 | 78..=80 => Shows::Time,
            _ => Shows::Number,
        };
        Self { sections: [Some(Section { condition: None, shows: Some(shows) }), None, None] }
    }

    /// From a code such as `0.00%;[Red]-0.00%`.
    pub(super) fn parse(code: &str) -> Self {
        let mut sections = [None; 3];
        let mut rest = Some(code);
        for section in &mut sections {
            let Some(code) = rest else { break };
            let mut codes = Codes::default();
            rest = codes.read_section(code);
            if codes.text && codes.shows().is_none() {
                break;
            }
            *section = Some(Section { condition: codes.condition, shows: codes.shows() });
        }
        // Without conditions the sections are for positive numbers, negative numbers and zero.
        match &mut sections {
            [Some(first), Some(second), Some(_)] => {
                first.condition = first.condition.or(Condition::parse(">0"));
                second.condition = second.condition.or(Condition::parse("<0"));
            }
            [Some(first), Some(_), None] => {
                first.condition = first.condition.or(Condition::parse(">=0"));
            }
            _ => {}
        }
        Self { sections }
    }

    /// What a cell in this format holds, when it stores `number`.
    pub(super) fn value(&self, number: f64, dates: DateSystem) -> Value<'static> {
        match self.shows(number) {
            Shows::Number => Value::Number(number),
            Shows::Percent => Value::Percent(number),
            Shows::Date => dates.date(number),
            Shows::Time => Value::NO_DATE,
        }
    }

    pub(super) fn is_percent(&self, number: f64) -> bool {
        self.shows(number) == Shows::Percent
    }

    fn shows(&self, number: f64) -> Shows {
        let sections = self.sections.iter().flatten();
        let applies = |section: &&Section| section.condition.is_none_or(|test| test.holds(number));
        let Some(section) = sections.clone().find(applies) else { return Shows::Number };
        // A section that hides its number, as "-" does for zero, leaves it in the others' unit.
        let of_others = || sections.clone().find_map(|section| section.shows);
        section.shows.or_else(of_others).unwrap_or(Shows::Number)
    }
}

impl Codes {
    /// Reads the first section of `code`, and returns what follows its semicolon.
    fn read_section<'a>(&mut self, code: &'a str) -> Option<&'a str> {
        let mut rest = code;
        loop {
            let mut characters = rest.chars();
            let character = characters.next()?;
            rest = characters.as_str();
            match character.to_ascii_lowercase() {
                ';' => return Some(rest),
                // The next character is shown as it is, as a space of its width, or as a filling.
                '\\' | '_' | '*' => {
                    characters.next();
                    rest = characters.as_str();
                }
                '"' => rest = rest.split_once('"')?.1,
                '[' => {
                    let (bracketed, after) = rest.split_once(']')?;
                    self.read_bracketed(bracketed);
                    rest = after;
                }
                'g' if starts_with_letters(rest, "eneral") => {
                    self.digits = true;
                    rest = &rest["eneral".len()..];
                }
                '0' | '#' | '?' => self.digits = true,
                '%' => self.percent = true,
                'y' | 'd' => self.year_or_day = true,
                'm' => self.letter_m = true,
                'h' | 's' => self.clock = true,
                '@' => self.text = true,
                _ => {}
            }
        }
    }

    /// Brackets hold a condition, elapsed time, a colour or a locale.
    fn read_bracketed(&mut self, bracketed: &str) {
        if let Some(condition) = Condition::parse(bracketed) {
            self.condition = Some(condition);
        } else if !bracketed.is_empty() && bracketed.chars().all(|c| "hmsHMS".contains(c)) {
            self.clock = true;
        }
    }

    fn shows(&self) -> Option<Shows> {
        if self.year_or_day || self.letter_m && !self.clock && !self.digits {
            Some(Shows::Date)
        } else if self.clock {
            Some(Shows::Time)
        } else if self.digits && self.percent {
            Some(Shows::Percent)
        } else {
            self.digits.then_some(Shows::Number)
        }
    }
}

fn starts_with_letters(text: &str, letters: &str) -> bool {
    text.get(..letters.len()).is_some_and(|start| start.eq_ignore_ascii_case(letters))
}

impl Condition {
    fn parse(text: &str) -> Option<Self> {
        let bound = text.trim_start_matches(['<', '=', '>']);
        let operator = &text[..text.len() - bound.len()];
        if operator.is_empty() {
            return None;
        }
        Some(Self {
            bound: bound.trim().parse().ok()?,
            below: operator.contains('<'),
            equal: operator.contains('='),
            above: operator.contains('>'),
        })
    }

    fn holds(self, number: f64) -> bool {
        match number.partial_cmp(&self.bound) {
            Some(Ordering::Less) => self.below,
            Some(Ordering::Equal) => self.equal,
            Some(Ordering::Greater) => self.above,
            None => false,
        }
    }
}

impl DateSystem {
    fn date(self, serial: f64) -> Value<'static> {
        // Excel shows the nearest second, so a rounding error below midnight is the next day.
        const HALF_SECOND: f64 = 0.5 / 86_400.0;
        let days = (serial + HALF_SECOND).floor();
        // The 1900 system counts a 29 February 1900, which never was.
        let day_zero = match self {
            Self::From1900 if (1.0..60.0).contains(&days) => date(1899, 12, 31),
            Self::From1900 if days > 60.0 => date(1899, 12, 30),
            Self::From1904 if days >= 0.0 => date(1904, 1, 1),
            _ => return Value::NO_DATE,
        };
        let day = Span::new().try_days(days as i64).and_then(|span| day_zero.checked_add(span));
        day.map_or(Value::NO_DATE, Value::date)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_shows(shows: Shows, cases: &[(&str, f64)]) {
        for &(code, number) in cases {
            assert_eq!(NumberFormat::parse(code).shows(number), shows, "{number} in {code}");
        }
    }

    /// The rules here and below are those of ECMA-376, part 1, 18.8.31.
    #[test]
    fn a_percent_sign_that_is_only_decoration_does_not_scale() {
        let plain = ["0.00_%", "0.00*%", r"0.00\%", "0.00\"%\"", "0.00[$%-409]", "0\"a;%\"", "@"];
        assert_shows(Shows::Number, &plain.map(|code| (code, 0.35)));
        let scaled = ["0%", r"0\\%", "0.0__%", r#"0\"%"#, "\"\\\"0%", "[Red]0.0%_)", "0_€%"];
        assert_shows(Shows::Percent, &scaled.map(|code| (code, 0.35)));
    }

    #[test]
    fn the_sign_picks_the_section() {
        assert_shows(Shows::Percent, &[("0%;0", 1.0), ("0%;0", 0.0), ("0;0%", -1.0)]);
        assert_shows(Shows::Percent, &[("0;0;0%", 0.0), ("0%;@", -1.0), (r"0\;0%", 1.0)]);
        assert_shows(Shows::Number, &[("0%;0", -1.0), ("0%;0%;0", 0.0), ("0;0;0;@%", 1.0)]);
    }

    #[test]
    fn a_condition_picks_the_section() {
        let three = "[>=1]0.0;[Blue][<=-1]0.0;0.0%";
        assert_shows(Shows::Percent, &[(three, 0.5), (three, -0.5), ("[<1]0%;0", 0.5)]);
        assert_shows(Shows::Percent, &[("[<>2]0;0%", 2.0), ("[=2]0%;0", 2.0)]);
        assert_shows(Shows::Number, &[(three, 1.0), (three, -1.0), ("[<1]0%;0", 1.0)]);
        assert_shows(Shows::Number, &[("[<1]0%;[<2]0%", 3.0)]);
    }

    #[test]
    fn a_hidden_number_keeps_the_unit_of_the_other_sections() {
        assert_shows(Shows::Percent, &[("0%;-0%;\"-\"", 0.0), ("0%;;", -0.002)]);
        assert_shows(Shows::Number, &[(";;;", 1.0), ("", 1.0)]);
    }

    #[test]
    fn dates_and_times_are_told_from_words() {
        let dates = ["dd/mm/yy;@", "[$-409]MMM", "yyyy-mm-dd hh:mm:ss.000", "yyyy\"年\"m\"月\""];
        assert_shows(Shows::Date, &dates.map(|code| (code, 45_000.0)));
        let times = ["h:mm AM/PM", "[h]:mm", "mm:ss.0", "[mm]"];
        assert_shows(Shows::Time, &times.map(|code| (code, 45_000.0)));
        let plain = ["General", "0 \"days\"", r"0\y", "[Red]0.0E+00", "[$USD] 0", "0\"d", "0[d"];
        assert_shows(Shows::Number, &plain.map(|code| (code, 45_000.0)));
    }

    /// The ends of both ranges are those of ECMA-376, first edition, part 4, 3.17.4.1.
    #[test]
    fn serial_numbers_count_from_1900_or_1904() {
        let day = |year, month, day| Value::Date { year, month, day };
        assert_eq!(DateSystem::From1900.date(1.0), day(1900, 1, 1));
        assert_eq!(DateSystem::From1900.date(59.5), day(1900, 2, 28));
        assert_eq!(DateSystem::From1900.date(61.0 - 1e-9), day(1900, 3, 1));
        assert_eq!(DateSystem::From1900.date(2_958_465.0), day(9999, 12, 31));
        assert_eq!(DateSystem::From1904.date(0.0), day(1904, 1, 1));
        assert_eq!(DateSystem::From1904.date(2_957_003.0), day(9999, 12, 31));
        for serial in [-1.0, 0.5, 60.0, 2_958_466.0, 1e300, f64::NAN] {
            assert_eq!(DateSystem::From1900.date(serial), Value::NO_DATE);
        }
    }
}

//! The flags that answer a reader's question.

use std::sync::atomic::{AtomicBool, Ordering};

use tenorline::io::{Error, Role, Setting};

/// How many choices are spelled out as flags.
const SPELLED_OUT: usize = 4;
/// How many are named at all.
const NAMED: usize = 12;

static HAS_SEVERAL_INPUTS: AtomicBool = AtomicBool::new(false);

/// Where there are several files, a remedy names the one that it is for.
pub(crate) fn expect_several_files(are_several: bool) {
    HAS_SEVERAL_INPUTS.store(are_several, Ordering::Relaxed);
}

/// What to type, if a flag settles the `error`.
pub(crate) fn of(error: &Error) -> Option<String> {
    let setting = error.setting?;
    let is_for_file = HAS_SEVERAL_INPUTS.load(Ordering::Relaxed) && !error.file.is_empty()
        || setting == Setting::Unit && !error.choices.is_empty();
    let scope = if is_for_file { format!("{}=", error.file) } else { String::new() };
    let flags = Flags { scope: &scope, choices: &error.choices };
    let for_all = Flags { scope: "", ..flags };
    Some(match setting {
        Setting::Unit => flags.one_of("unit", "percent|decimal|bp"),
        Setting::DateOrder => flags.one_of("date-order", "day-first|month-first"),
        Setting::DayNumbers => {
            format!("if these count days, {}", flags.one_of("day-numbers", "excel|r|sas"))
        }
        Setting::MaturityUnit => flags.one_of("maturity-unit", "days|weeks|months|years"),
        Setting::DecimalMark => flags.one_of("decimal-mark", "point|comma"),
        Setting::Duplicates => for_all.one_of("duplicates", "first|last"),
        Setting::Date if error.choices.is_empty() => {
            format!("give it with {}", flags.flag("curve-date", "YYYY-MM-DD"))
        }
        Setting::Date => format!("say which with {}", flags.each("curve-date", "DATE", "")),
        Setting::Sheet => format!("choose one with {}", flags.each("sheet", "NAME", "")),
        Setting::ValueColumn => format!("choose one with {}", flags.each("column", "NAME", "")),
        Setting::Family if is_for_file => {
            format!(
                "choose one with {} (with {scope} before the name, for this file alone)",
                for_all.each("family", "NAME", "")
            )
        }
        Setting::Family => format!("choose one with {}", flags.each("family", "NAME", "")),
        Setting::Only => {
            format!("choose the rows with {}", flags.each("where", "COLUMN=VALUE", ""))
        }
        Setting::Role(Role::Ignore) => {
            format!("or leave it out with {}", flags.each("role", "COLUMN", "=ignore"))
        }
        Setting::Role(role) => {
            format!("say which with {}", flags.each("role", "COLUMN", &format!("={role}")))
        }
        Setting::Maturity => flags.maturities(),
        _ => return None,
    })
}

/// The remedy for amounts that may be split over columns, where choosing one could drop the rest.
pub(crate) fn of_payments(error: &Error) -> Option<String> {
    if error.setting != Some(Setting::ValueColumn) {
        return of(error);
    }
    let scope = if HAS_SEVERAL_INPUTS.load(Ordering::Relaxed) {
        format!("{}=", error.file)
    } else {
        String::new()
    };
    let flags = Flags { scope: &scope, choices: &error.choices };
    Some(format!(
        "give each column that counts its role with {}, where the role is inflow, outflow, or amount \
         for one with its own signs; these add up, and the others are left out",
        flags.flag("role", "COLUMN=ROLE")
    ))
}

#[derive(Clone, Copy)]
struct Flags<'a> {
    /// `FILE=`, or nothing.
    scope: &'a str,
    choices: &'a [String],
}

impl Flags<'_> {
    fn flag(self, name: &str, value: &str) -> String {
        format!("--{name} {}", for_shell(&format!("{}{value}", self.scope)))
    }

    fn one_of(self, name: &str, values: &str) -> String {
        format!("say which with --{name} {}{values}", for_shell(self.scope))
    }

    /// The flag with each choice and an `ending`, or with a `placeholder` if there are none or many.
    fn each(self, name: &str, placeholder: &str, ending: &str) -> String {
        let flag = |value: &str| self.flag(name, &format!("{value}{ending}"));
        match self.choices {
            [] => flag(placeholder),
            few if few.len() <= SPELLED_OUT => {
                few.iter().map(|choice| flag(choice)).collect::<Vec<_>>().join(" or ")
            }
            [first, others @ ..] => format!("{}, or likewise {}", flag(first), listed(others)),
        }
    }

    fn maturities(self) -> String {
        let first = self.choices.first().map_or("COLUMN", String::as_str);
        let example = self.flag("role", &format!("{first}=TENOR"));
        let mut remedy =
            format!("state each series' maturity with {example}, where the tenor is such as 10Y");
        let has_one_number = |name: &String| {
            let numbers = name
                .split(|c: char| !c.is_ascii_digit())
                .filter(|part| (1..=3).contains(&part.len()));
            let digits = name.chars().filter(char::is_ascii_digit).count();
            !name.starts_with('#') && numbers.count() == 1 && digits <= 3
        };
        if self.choices.iter().any(has_one_number) {
            let flag = self.flag("maturity-unit", "years");
            remedy += &format!(", or the unit of the number in its name, as with {flag}");
        }
        if self.choices.len() > 1 {
            remedy += &format!(
                ", or name a column of maturities with {}",
                self.flag("role", "COLUMN=maturity")
            );
        }
        remedy
    }
}

fn listed(choices: &[String]) -> String {
    let named: Vec<String> = choices.iter().take(NAMED).map(|choice| for_shell(choice)).collect();
    named.join(", ") + if choices.len() > NAMED { " and others" } else { "" }
}

/// A text as one word of a command line.
pub(crate) fn for_shell(text: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "_-.=/+:,%@".contains(c);
    if text.chars().all(is_safe) {
        text.into()
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', "'\\''"))
    } else {
        format!("\"{text}\"")
    }
}

use std::process::ExitCode;

use tenorline::io::Setting;

use crate::notices::tell;

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// Why a command ended without a result.
#[derive(Debug)]
pub(crate) struct Failure {
    message: String,
    code: u8,
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), code: 1 }
    }

    /// The arguments themselves are wrong.
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { code: 2, ..Self::new(message) }
    }

    pub(crate) fn hint(self, hint: &str) -> Self {
        Self { message: format!("{}; {hint}", self.message), ..self }
    }

    pub(crate) fn report(&self) -> ExitCode {
        tell("error", &self.message);
        ExitCode::from(self.code)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let failure = Self::new(error.to_string());
        match (&error as &dyn std::error::Error)
            .downcast_ref::<tenorline::io::Error>()
            .and_then(|error| error.setting)
        {
            Some(Setting::Unit) => failure.hint("say which with --unit percent|decimal|bp"),
            Some(Setting::DateOrder) => {
                failure.hint("say which with --date-order day-first|month-first")
            }
            Some(Setting::MaturityUnit) => {
                failure.hint("say which with --maturity-unit days|months|years")
            }
            Some(Setting::DecimalMark) => failure.hint("say which with --decimal-mark point|comma"),
            Some(Setting::Duplicates) => failure.hint("choose one with --duplicates first|last"),
            Some(Setting::ValueColumn) => failure.hint("choose one with --column NAME"),
            Some(Setting::Sheet) => failure.hint("choose one with --sheet NAME"),
            _ => failure,
        }
    }
}

use std::process::ExitCode;

use tenorline::io::Setting;

use crate::notices::{tell, tell_list};
use crate::remedy;

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

/// Why a command ended without a result.
#[derive(Debug)]
pub(crate) struct Failure {
    message: String,
    /// Further lines, under the message.
    list: Vec<String>,
    code: u8,
    /// The setting that a reader asked for.
    setting: Option<Setting>,
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), list: Vec::new(), code: 1, setting: None }
    }

    /// The arguments themselves are wrong.
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { code: 2, ..Self::new(message) }
    }

    /// A reader's `error`, with the flags that settle it.
    pub(crate) fn of_file(error: &tenorline::io::Error, remedy: Option<String>) -> Self {
        let failure = Self { setting: error.setting, ..Self::new(error.to_string()) };
        remedy.iter().fold(failure, |failure, remedy| failure.hint(remedy))
    }

    /// Whether it could come from reading a file as the wrong kind.
    pub(crate) fn may_be_of_kind(&self) -> bool {
        let is_of_columns = matches!(
            self.setting,
            Some(Setting::Maturity | Setting::ValueColumn | Setting::Role(_))
        );
        is_of_columns || self.message.contains("no header")
    }

    pub(crate) fn hint(self, hint: &str) -> Self {
        Self { message: format!("{}; {hint}", self.message), ..self }
    }

    pub(crate) fn listing(self, list: Vec<String>) -> Self {
        Self { list, ..self }
    }

    pub(crate) fn report(&self) -> ExitCode {
        tell("error", &self.message);
        tell_list(&self.list);
        ExitCode::from(self.code)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        match (&error as &dyn std::error::Error).downcast_ref::<tenorline::io::Error>() {
            Some(error) => Self::of_file(error, remedy::of(error)),
            None => Self::new(error.to_string()),
        }
    }
}

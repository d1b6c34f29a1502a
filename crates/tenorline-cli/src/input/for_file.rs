//! A flag's value that may be for one file alone, as in `--unit swaps.csv=decimal`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, TypedValueParser};

/// A name with one of these endings is a file's, even if it is given without its folder.
const ENDINGS: [&str; 9] = ["csv", "tsv", "txt", "dat", "gz", "zip", "xlsx", "xls", "ods"];

#[derive(Debug, Clone)]
pub(super) struct ForFile<T> {
    /// `None` if the value is for every file.
    pub file: Option<PathBuf>,
    pub value: T,
    /// The value as it was typed.
    pub text: String,
}

/// Lets `FILE=` precede the values of another parser.
#[derive(Clone)]
pub(super) struct Parser<P> {
    inner: P,
    /// How many equals signs the value itself has.
    signs: usize,
}

pub(super) fn for_file<P>(inner: P) -> Parser<P> {
    Parser { inner, signs: 0 }
}

/// The same for values that are written `NAME=…`.
pub(super) fn pair_for_file<P>(inner: P) -> Parser<P> {
    Parser { inner, signs: 1 }
}

impl<P> Parser<P> {
    fn split<'a>(&self, text: &'a str) -> (Option<&'a str>, &'a str) {
        let is_file = |name: &str| {
            let name = name
                .split_once('#')
                .filter(|(file, _)| !file.is_empty())
                .map_or(name, |split| split.0);
            let ending = Path::new(name).extension().map(OsStr::to_ascii_lowercase);
            Path::new(name).exists()
                || ending.is_some_and(|own| ENDINGS.iter().any(|known| own == *known))
        };
        let splits = text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let mut splits = splits.filter(|(_, value)| value.matches('=').count() >= self.signs);
        splits
            .find(|(file, _)| is_file(file))
            .map_or((None, text), |(file, value)| (Some(file), value))
    }
}

impl<P: TypedValueParser> TypedValueParser for Parser<P> {
    type Value = ForFile<P::Value>;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        given: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let given = given.to_string_lossy();
        let (file, text) = self.split(&given);
        let value = self.inner.parse_ref(command, argument, OsStr::new(text))?;
        Ok(ForFile { file: file.map(PathBuf::from), value, text: text.into() })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.inner.possible_values()
    }
}

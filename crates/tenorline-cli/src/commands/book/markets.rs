//! The day of valuation, and each currency's curves and exchange rate.

mod curves;

use std::collections::BTreeMap;
use std::path::PathBuf;

use tenorline::alm::samples::SampleBank;
use tenorline::curves::Date;
use tenorline::io::SavedCurves;

pub(super) use self::curves::{Curves, SHOWN_YEARS};
use super::flags::{self, CurveFile, ForCurrency, check_currencies, value_for};
use crate::commands::banks::CurveChoice;
use crate::failure::{Failure, Result};
use crate::input::{Input, source};
use crate::notices::note;
use crate::view::Document;

#[derive(Debug, clap::Args)]
pub(super) struct MarketFlags {
    /// A currency's rates, curve parameters or saved curves; continuous zero rates unless stated
    #[arg(long, value_name = "CUR=FILE", value_parser = flags::curve_file, requires = "files")]
    curve: Vec<CurveFile>,
    /// What one unit of a currency is worth in the one that is reported in, as in USD=0.9
    #[arg(long, value_name = "CUR=RATE", value_parser = flags::fx, requires = "files")]
    fx: Vec<ForCurrency<f64>>,
    /// The currency to report in, and that of files which name none [default: the first curve's]
    #[arg(long, value_name = "CODE", value_parser = flags::currency, requires = "files")]
    currency: Option<String>,
    /// The day of valuation; no later curve is used [default: the first curve's last]
    #[arg(long, value_name = "YYYY-MM-DD", requires = "files")]
    date: Option<Date>,
    #[command(flatten)]
    curve_choice: CurveChoice,
}

pub(super) struct Markets {
    pub date: Date,
    /// The one that is reported in comes first.
    pub currencies: Vec<Currency>,
    /// Whether --currency or the sample names that one.
    is_stated: bool,
}

pub(super) struct Currency {
    pub code: String,
    pub fx: f64,
    pub curves: Curves,
}

/// The files that are read together, with the currency that the flags give them.
struct Group {
    code: Option<String>,
    files: Vec<PathBuf>,
}

impl MarketFlags {
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.curve.iter().map(|curve| &curve.path)
    }

    pub(super) fn read(&self, input: &Input) -> Result<Markets> {
        let (mut date, mut all) = (self.date, Vec::new());
        for Group { code, files } in self.groups()? {
            let read = match code {
                Some(code) if !holds_saved_curves(&files) => {
                    vec![Curves::from_rates(input, &self.curve_choice, code, &files, date)?]
                }
                code => {
                    let usual = self.currency.as_deref();
                    Curves::from_saved(input, code.as_deref(), usual, &files, self.date)?
                }
            };
            date = date.or(read.first().map(|curves| curves.set.date()));
            all.extend(read);
        }
        let date = date.ok_or_else(|| Failure::usage("--curve is needed"))?;
        if self.date.is_none() {
            note(format!(
                "the book is valued on {date}, the first curve's day; --date gives another"
            ));
        }
        self.put_reported_first(&mut all)?;
        Ok(Markets { date, currencies: self.with_fx(all)?, is_stated: self.currency.is_some() })
    }

    /// Rate files of one currency are merged, and each file of saved curves stands alone.
    fn groups(&self) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for CurveFile { code, path } in &self.curve {
            let files = vec![path.clone()];
            if holds_saved_curves(&files) {
                groups.push(Group { code: code.clone(), files });
                continue;
            }
            let code = code.clone().or(self.currency.clone());
            if code.is_none() {
                let path = path.display();
                return Err(Failure::usage(format!(
                    "the currency of {path} is unknown; write it as in --curve EUR={path}"
                )));
            }
            match groups.iter_mut().find(|group| group.code == code) {
                Some(group) => group.files.extend(files),
                None => groups.push(Group { code, files }),
            }
        }
        Ok(groups)
    }

    fn put_reported_first(&self, all: &mut [Curves]) -> Result {
        let Some(code) = &self.currency else { return Ok(()) };
        let place = all.iter().position(|curves| curves.code == *code).ok_or_else(|| {
            Failure::usage(format!("--currency {code} has no curve; give --curve {code}=FILE"))
        })?;
        all[..=place].rotate_right(1);
        Ok(())
    }

    fn with_fx(&self, all: Vec<Curves>) -> Result<Vec<Currency>> {
        let codes: Vec<&str> = all.iter().map(|curves| curves.code.as_str()).collect();
        check_currencies("fx", &self.fx, &codes)?;
        let home = codes[0].to_owned();
        let mut currencies: Vec<Currency> = Vec::new();
        for curves in all {
            let code = curves.code.clone();
            if currencies.iter().any(|earlier| earlier.code == code) {
                return Err(Failure::usage(format!(
                    "two files give curves in {code}; give one, or choose with --curve CUR=FILE"
                )));
            }
            if let Some(fx) = self.fx_of(&code, &home)? {
                currencies.push(Currency { code, fx, curves });
            }
        }
        Ok(currencies)
    }

    /// `None` for a currency that no flag names, and that came only with other saved curves.
    fn fx_of(&self, code: &str, home: &str) -> Result<Option<f64>> {
        let is_named = self.curve.iter().any(|curve| curve.code.as_deref() == Some(code));
        match value_for(&self.fx, code) {
            Some(fx) if code == home && fx != 1.0 => Err(Failure::usage(format!(
                "{home} is the currency that is reported in, so it takes no --fx; give each other \
                 one's worth in {home}, or report in another with --currency"
            ))),
            Some(fx) => Ok(Some(fx)),
            None if code == home => Ok(Some(1.0)),
            None if is_named => Err(Failure::usage(format!(
                "{code} needs an exchange rate; give --fx {code}=RATE, the worth of one {code} in \
                 {home}"
            ))),
            None => {
                note(format!("the saved curves in {code} are not used without --fx {code}=RATE"));
                Ok(None)
            }
        }
    }

    pub(super) fn add_settings(&self, document: &mut Document) {
        self.curve_choice.add_to(document);
    }
}

fn holds_saved_curves(files: &[PathBuf]) -> bool {
    files.iter().any(|path| SavedCurves::may_be_in(&source(path)))
}

impl Markets {
    pub(super) fn of_sample(sample: &SampleBank) -> Self {
        let mut currencies = Vec::new();
        for own in &sample.currencies {
            let curves = Curves::of_sample(own);
            currencies.push(Currency { code: own.code.into(), fx: own.fx, curves });
        }
        Self { date: sample.currencies[0].curves.date(), currencies, is_stated: true }
    }

    pub(super) fn reported_in(&self) -> &Currency {
        &self.currencies[0]
    }

    pub(super) fn of(&self, code: &str) -> Option<&Currency> {
        self.currencies.iter().find(|own| own.code == code)
    }

    /// The currency of a position file that names none, unless that would be a guess.
    pub(super) fn usual_currency(&self) -> Option<&str> {
        (self.is_stated || self.currencies.len() == 1).then_some(&self.reported_in().code)
    }

    pub(super) fn add_settings(&self, document: &mut Document) {
        let fx: BTreeMap<_, _> = self.currencies.iter().map(|own| (&own.code, own.fx)).collect();
        document.setting("date", self.date);
        document.setting("currency", &self.reported_in().code);
        document.setting("fx", fx);
        if let Some(origin) = self.currencies.iter().find_map(|own| own.curves.origin.as_ref()) {
            origin.add_settings(document);
        }
    }
}

//! One currency's curves, from rates or from a file of saved curves.

use std::path::PathBuf;

use tenorline::alm::banks::{ChosenCurve, DatedCurves};
use tenorline::alm::samples::{self, SampleCurrency};
use tenorline::curves::{Compounding, Date, DatedCurve, YieldCurve};
use tenorline::instruments::{CurveSet, RateIndex};
use tenorline::io::{Plan, RateRequest, SavedCurve, SavedCurves};

use crate::commands::CONTINUOUS_ZERO;
use crate::commands::banks::{CurveChoice, age, note_older_rates};
use crate::failure::{Failure, Result};
use crate::input::{
    Input, Origin, SAMPLE, check_saved_date, describe, file_and_sheet, noting, only_saved, plans,
    source, today,
};
use crate::notices::note;

/// A day's rates are chosen before any contract is read, so they are to span the usual maturities.
const USUAL_YEARS: f64 = 30.0;
/// The maturities at which zero rates are shown.
pub(in crate::commands::book) const SHOWN_YEARS: [f64; 7] = [0.25, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0];

pub(in crate::commands::book) struct Curves {
    pub code: String,
    pub set: CurveSet,
    /// The day that the rates are of.
    pub day: Date,
    /// Where they came from, in words.
    pub source: String,
    /// What they were taken to be, if they are plain rates.
    pub origin: Option<Origin>,
    /// How far the data behind each curve go.
    pub spans: Vec<Span>,
    /// Those of the curve that discounts, and then of the others.
    pub zero_rates: Vec<ZeroRates>,
    /// How the files were understood, if they hold plain rates.
    pub plans: Vec<Plan>,
}

pub(in crate::commands::book) struct ZeroRates {
    /// The currency, or the index that the curve projects.
    pub name: String,
    /// Continuous, at the [`SHOWN_YEARS`].
    pub rates: [Option<f64>; SHOWN_YEARS.len()],
}

impl ZeroRates {
    fn of(name: &str, curve: &(impl YieldCurve + ?Sized)) -> Self {
        let rates = SHOWN_YEARS.map(|years| curve.zero_rate(years, Compounding::Continuous).ok());
        Self { name: name.into(), rates }
    }
}

pub(in crate::commands::book) struct Span {
    /// The index that the curve projects; `None` for the one that discounts.
    pub index: Option<String>,
    pub curve: ChosenCurve,
}

impl Curves {
    pub(super) fn of_sample(sample: &SampleCurrency) -> Self {
        Self {
            code: sample.code.into(),
            set: sample.curves.clone(),
            day: sample.curves.date(),
            source: SAMPLE.into(),
            origin: None,
            spans: Vec::new(),
            zero_rates: vec![ZeroRates::of(sample.code, sample.curves.market().discount_curve())],
            plans: Vec::new(),
        }
    }

    /// The curve for `date`, or without one for the last day in the `files`.
    pub(super) fn from_rates(
        input: &Input,
        choice: &CurveChoice,
        code: String,
        files: &[PathBuf],
        date: Option<Date>,
    ) -> Result<Self> {
        let request = RateRequest::new(CONTINUOUS_ZERO)
            .prefer_curves()
            .undated_as(date.unwrap_or_else(today));
        let earlier_plans = plans().len();
        let rates = input.rates(files, request, samples::zero_yields)?;
        if rates.undated && date.is_none() {
            return Err(Failure::new(format!(
                "the {code} curve has no date, and the contracts need one; give --date YYYY-MM-DD"
            )));
        }
        let date = date.unwrap_or(rates.history.last_date());
        let days = rates.history.dates().iter().copied();
        let nearest = days.min_by_key(|&day| age(day, date).abs()).unwrap_or(date);
        let origin = rates.origin.clone();
        let Some(curve) = choice.curves(rates).exact_spanning(date, 0.0..=USUAL_YEARS)? else {
            return Err(Failure::new(format!(
                "there is no {code} curve on {date}, earlier in its month or in the 7 days before \
                 it; the nearest is of {nearest}; give rates for that day, or another --date"
            )));
        };
        note_other_day(&code, &curve, date);
        Ok(Self {
            zero_rates: vec![ZeroRates::of(&code, &curve.curve)],
            plans: plans().split_off(earlier_plans),
            code,
            set: DatedCurve::new(date, curve.curve.clone()).into(),
            day: curve.day,
            source: origin.summary(),
            origin: Some(origin),
            spans: vec![Span { index: None, curve }],
        })
    }

    /// The saved curves of the currency with this `code`, or without one those of every currency.
    /// A curve that names none is in the `usual` one.
    pub(super) fn from_saved(
        input: &Input,
        code: Option<&str>,
        usual: Option<&str>,
        files: &[PathBuf],
        date: Option<Date>,
    ) -> Result<Vec<Self>> {
        let (saved, name) = (SavedFile::read(input, files, date)?, describe(files));
        let mut all = Vec::new();
        for discount in saved.discounting() {
            let own = discount.currency.as_deref().or(code).or(usual).ok_or_else(|| {
                Failure::usage(format!(
                    "the currency of {name} is unknown; write it as in --curve EUR={name}"
                ))
            })?;
            if code.is_none_or(|code| code == own) {
                all.push(saved.set_of(own, discount, &name)?);
            }
        }
        match code.filter(|_| all.is_empty()) {
            Some(code) => {
                let codes = saved.discounting().filter_map(|curve| curve.currency.clone());
                let codes = codes.collect::<Vec<_>>().join(", ");
                Err(Failure::new(format!(
                    "the curves in {name} are in {codes}, not {code}; give {code} a file of its own"
                )))
            }
            None => Ok(all),
        }
    }
}

fn note_other_day(code: &str, curve: &ChosenCurve, date: Date) {
    let day = curve.day;
    if let Some(later) = curve.passed_over {
        let notice = format!("the {code} rates of {later} are too few, so those of {day} serve");
        note_older_rates(&notice, age(day, later));
    } else if day != date {
        note(format!("there are no {code} rates of {date}, so those of {day} serve"));
    }
}

struct SavedFile {
    curves: SavedCurves,
    /// The curve that the user has chosen to discount, by `FILE#INDEX` or --family.
    chosen: Option<SavedCurve>,
}

impl SavedFile {
    fn read(input: &Input, files: &[PathBuf], date: Option<Date>) -> Result<Self> {
        let (path, reader) = (only_saved(files)?, input.reader());
        let curves = noting(reader.saved_curves(&source(path)))?;
        check_saved_date(files, curves.date(), date)?;
        input.note_no_effect_on_saved(files);
        let chosen = match reader.saved_curve(&source(path)) {
            Ok(read) => Some(read.value.curve().clone()),
            Err(error) if file_and_sheet(path).1.is_some() => return Err(error.into()),
            // Several currencies need no choice here, and --family may be meant for another file.
            Err(_) => None,
        };
        Ok(Self { curves, chosen })
    }

    /// One curve for each currency.
    fn discounting(&self) -> impl Iterator<Item = &SavedCurve> {
        self.curves.curves().iter().filter(|curve| curve.discounts).map(|saved| {
            self.chosen.as_ref().filter(|own| own.currency == saved.currency).unwrap_or(saved)
        })
    }

    /// The `discount` curve, with those of the indices that a contract in its currency can name.
    fn set_of(&self, code: &str, discount: &SavedCurve, file: &str) -> Result<Curves> {
        let date = self.curves.date();
        let mut set = CurveSet::new(DatedCurve::new(date, discount.clone()));
        let mut spans = Vec::from_iter(span(None, discount, date)?);
        let mut zero_rates = vec![ZeroRates::of(code, discount)];
        let mut source = format!("{file}, saved curves");
        if let Some(index) = &discount.index {
            source += &format!("; {index} discounts");
        }
        for curve in self.curves.curves().iter().filter(|own| own.currency == discount.currency) {
            let Some(Ok(index)) = curve.index.as_deref().map(str::parse::<RateIndex>) else {
                continue;
            };
            set = set.with_projection(&index, DatedCurve::new(date, curve.clone()))?;
            if curve != discount {
                source += &format!(", {index} has its own curve");
                zero_rates.push(ZeroRates::of(index.name(), curve));
                spans.extend(span(Some(index.name().into()), curve, date)?);
            }
        }
        Ok(Curves {
            code: code.into(),
            set,
            day: date,
            source,
            origin: None,
            spans,
            zero_rates,
            plans: Vec::new(),
        })
    }
}

fn span(index: Option<String>, saved: &SavedCurve, date: Date) -> Result<Option<Span>> {
    let reach = saved.reach();
    let curves = DatedCurves::from_curves([(date, saved.clone())]).fitted_to(reach);
    Ok(curves.exact_spanning(date, 0.0..=reach)?.map(|curve| Span { index, curve }))
}

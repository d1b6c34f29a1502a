//! One currency's curves in every case, tabulated so that a contract only looks numbers up.

use std::sync::OnceLock;

use tenorline_curves::{Compounding, Date, DatedCurve, Shift, YieldCurve};
use tenorline_instruments::contract::inside::{Day, Window};
use tenorline_instruments::{CurveSet, DayCount};

use super::lanes::ByCase;
use super::rates::{Monthly, NewRates, Term};
use super::scenario::{SharedCurve, SharedShift};
use super::settings::{BookTest, Currency};
use crate::eve::{Edges, Rules, Scenario, ShockSizes};
use crate::{Error, Result};

/// The days of ever longer tables. A book of short contracts never makes the long ones.
const TABLE_DAYS: [usize; 4] = [640, 2_560, 11_500, 37_300];

pub(super) struct CurrencyMarket {
    pub code: String,
    pub sizes: ShockSizes,
    /// One for each case.
    pub cases: Vec<CaseMarket>,
    is_standardised: bool,
    tables: [OnceLock<Tables>; 4],
    /// By the number of a term, the par rates of new business in each month.
    par_rates: Vec<OnceLock<Box<Result<ByCase>>>>,
}

/// One case's curves.
pub(super) struct CaseMarket {
    pub curves: CurveSet,
    shift: Option<SharedShift>,
    path: Option<Vec<DatedCurve<SharedCurve>>>,
    new_rates: NewRates,
    /// The one-month rate in each month of the projection.
    pub short_rates: Vec<f64>,
    /// Those less today's.
    pub rate_changes: Vec<f64>,
}

/// What holds on each day from today.
pub(super) struct Tables {
    /// The number of the day's time bucket.
    pub slots: Vec<u8>,
    /// The day's own discount factors.
    pub exact: ByCase,
    /// Those of its bucket's midpoint, in the standardised variant.
    at_midpoints: Option<ByCase>,
    /// Why the tables end early.
    end: Option<Error>,
}

impl Tables {
    /// The factors by which flows are discounted.
    #[inline]
    pub(super) fn for_flows(&self) -> &ByCase {
        self.at_midpoints.as_ref().unwrap_or(&self.exact)
    }
}

impl CurrencyMarket {
    /// `month_starts` are the first days of the months in which income is projected.
    pub(super) fn new(test: &BookTest, currency: &Currency, month_starts: &[Day]) -> Result<Self> {
        let code = &currency.code;
        let sizes = match test.sizes.iter().find(|(own, _)| own == code) {
            Some(&(_, sizes)) => sizes,
            None => test
                .rules
                .sizes(code)
                .map_err(|error| error.within("without shock sizes of your own"))?,
        };
        let case = |shift, path| CaseMarket::new(&currency.curves, shift, path, month_starts);
        let mut cases = vec![case(None, None)?];
        for &scenario in Scenario::ALL {
            cases.push(case(Some(SharedShift::new(test.rules.shift(sizes, scenario))), None)?);
        }
        for own in &test.scenarios {
            let path = own.path_of(code);
            let has_floor = own.like.is_some() && test.rules == Rules::Eu;
            let shift = own.shift_of(code).filter(|_| path.is_none());
            let case = case(shift.map(|shift| shift.with_eu_floor(has_floor)), path);
            cases.push(case.map_err(|error| error.within(format!("the scenario {}", own.name)))?);
        }
        let today = cases[0].short_rates[0];
        for case in &mut cases {
            case.rate_changes = case.short_rates.iter().map(|rate| rate - today).collect();
        }
        Ok(Self {
            code: code.clone(),
            sizes,
            cases,
            is_standardised: test.is_standardised,
            tables: Default::default(),
            par_rates: vec![OnceLock::new(); Term::COUNT],
        })
    }

    /// The par rates for a `term`, at the start of each month of the projection.
    #[inline]
    pub(super) fn par_rates(&self, term: Term) -> Result<&ByCase> {
        let rates =
            self.par_rates[term.number()].get_or_init(|| Box::new(self.tabulate_par_rates(term)));
        rates.as_ref().as_ref().map_err(Error::clone)
    }

    fn tabulate_par_rates(&self, term: Term) -> Result<ByCase> {
        let months = self.cases[0].short_rates.len();
        let mut rates = ByCase::new(self.cases.len(), months);
        for (number, case) in self.cases.iter().enumerate() {
            for month in 0..months {
                rates[(number, month)] = case.new_rates.par_rate(month, term)?;
            }
        }
        Ok(rates)
    }

    /// Tables that hold this `day`.
    #[inline]
    pub(super) fn tables(&self, day: i32) -> Result<&Tables> {
        let day = day.max(0) as usize;
        let too_far =
            || Error::invalid("the last payment", format!("in {day} days"), "within 100 years");
        let size = TABLE_DAYS.iter().position(|&days| day < days).ok_or_else(too_far)?;
        let tables = self.tables[size].get_or_init(|| self.tabulate(TABLE_DAYS[size]));
        if day < tables.slots.len() {
            return Ok(tables);
        }
        Err(tables.end.clone().unwrap_or_else(too_far))
    }

    fn tabulate(&self, days: usize) -> Tables {
        let today = self.cases[0].curves.date();
        let edges = Edges::new(Some(today));
        let by_case = || ByCase::new(self.cases.len(), days);
        let mut tables = Tables {
            slots: Vec::with_capacity(days),
            exact: by_case(),
            at_midpoints: self.is_standardised.then(by_case),
            end: None,
        };
        for day in 0..days {
            let time = day as f64 / 365.0;
            let mut added = self.set_factors(day, time, &mut tables.exact);
            if let Some(at_midpoints) = tables.at_midpoints.as_mut().filter(|_| added.is_ok()) {
                added = self.set_factors(day, edges.midpoint(time), at_midpoints);
            }
            if let Err(error) = added {
                tables.end = Some(error.within(format!("the {} curve", self.code)));
                break;
            }
            tables.slots.push(edges.slot(time) as u8);
        }
        tables
    }

    /// Gives a `day` each case's discount factor at `time`.
    fn set_factors(&self, day: usize, time: f64, factors: &mut ByCase) -> Result<()> {
        let base = self.cases[0].curves.market().discount_curve().checked_discount(time)?;
        let rate = if time > 0.0 { -base.ln() / time } else { 0.0 };
        for (number, case) in self.cases.iter().enumerate() {
            let shift = case.shift.as_ref().filter(|_| time > 0.0);
            let factor =
                shift.map_or(base, |shift| base * (-shift.change(time, rate) * time).exp());
            if !factor.is_normal() {
                let name = format!("a scenario's discount factor at {time:.2} years");
                return Err(Error::invalid(name, factor, "positive and finite"));
            }
            factors[(number, day)] = factor;
        }
        Ok(())
    }
}

impl CaseMarket {
    fn new(
        today: &CurveSet,
        shift: Option<SharedShift>,
        path: Option<&[DatedCurve<SharedCurve>]>,
        month_starts: &[Day],
    ) -> Result<Self> {
        let curves = match &shift {
            Some(shift) => today.shifted(shift.clone(), Compounding::Continuous),
            None => today.clone(),
        };
        let (now, months) = (curves.market().discount_curve(), month_starts.len());
        let new_rates = match path {
            Some(path) => {
                let in_month =
                    |start: &Day| in_force(path, today.date(), start.actual).unwrap_or(now);
                NewRates::Path(
                    month_starts.iter().map(|start| Monthly::new(in_month(start), 0)).collect(),
                )
            }
            None => NewRates::Forward(Monthly::new(now, months)),
        };
        let short_rates = (0..months).map(|month| new_rates.par_rate(month, Term::MONTH));
        let short_rates = short_rates.collect::<Result<_>>()?;
        let path = path.map(<[_]>::to_vec);
        Ok(Self { curves, shift, path, new_rates, short_rates, rate_changes: Vec::new() })
    }

    /// What 1 grows to over a `window`, if `discount` gives this case's factor for a day.
    #[inline]
    pub(super) fn growth(&self, window: &Window, discount: impl Fn(usize) -> f64) -> Result<f64> {
        let Some(path) = &self.path else {
            return Ok(discount(window.start as usize) / discount(window.end as usize));
        };
        let now = self.curves.market().discount_curve();
        let curve = in_force(path, self.curves.date(), window.start).unwrap_or(now);
        Ok(1.0 / curve.checked_discount(f64::from(window.end - window.start) / 365.0)?)
    }
}

/// The last curve of a `path` that is dated no later than so many `days` from `today`.
fn in_force(
    path: &[DatedCurve<SharedCurve>],
    today: Date,
    days: i32,
) -> Option<&(dyn YieldCurve + Sync)> {
    let begun = path.partition_point(|curve| DayCount::Act365F.days(today, curve.date()) <= days);
    Some(path[..begun].last()?)
}

use std::fmt;
use std::sync::Arc;

use tenorline_curves::{Date, DatedCurve, Rate, Shift, YieldCurve};

use crate::eve::{Scenario, eu_least_change};
use crate::{Error, Result};

pub(super) type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// A scenario of your own. It is reported after the supervisors', and does not count in their tests.
///
/// It is taken as given: without a floor, and with behaviour and volatility as they are today. A
/// currency that it does not name keeps today's curve. Its currencies are added up as the rules say, so
/// under Basel's a gain in value shows only in `by_currency`.
///
/// ```
/// use tenorline_alm::book::{OwnScenario, Scenario};
/// use tenorline_alm::curves::ParallelShift;
///
/// let crisis = OwnScenario::new("crisis")
///     .shift(ParallelShift(0.04))
///     .shift_in("USD", |years: f64| 0.05 * (-years / 2.0).exp())
///     .like(Scenario::ParallelUp);
/// ```
#[derive(Clone)]
#[must_use]
pub struct OwnScenario {
    pub(super) name: String,
    pub(super) like: Option<Scenario>,
    /// More than one is a fault.
    everywhere: Vec<SharedShift>,
    shifts: Vec<(String, SharedShift)>,
    pub(super) paths: Vec<(String, Vec<DatedCurve<SharedCurve>>)>,
}

impl OwnScenario {
    /// A scenario in which nothing changes yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            like: None,
            everywhere: Vec::new(),
            shifts: Vec::new(),
            paths: Vec::new(),
        }
    }

    /// Adds `shift` at once to the continuous zero rates of every currency that has none of its own.
    pub fn shift(mut self, shift: impl Shift + Send + Sync + 'static) -> Self {
        self.everywhere.push(SharedShift::new(shift));
        self
    }

    /// The same for one `currency`.
    pub fn shift_in(mut self, currency: &str, shift: impl Shift + Send + Sync + 'static) -> Self {
        self.shifts.push((code(currency), SharedShift::new(shift)));
        self
    }

    /// Gives a `currency` the `curves` of later days, such as a gradual rise or the rates that
    /// really came. Each holds unchanged from its day to the next one's, and today's until the
    /// first. A scenario with a path has an income, and no economic value.
    pub fn path_in<C: YieldCurve + Send + Sync + 'static>(
        mut self,
        currency: &str,
        curves: impl IntoIterator<Item = DatedCurve<C>>,
    ) -> Self {
        let shared =
            |curve: DatedCurve<C>| DatedCurve::new(curve.date(), Arc::new(curve) as SharedCurve);
        let mut path: Vec<_> = curves.into_iter().map(shared).collect();
        path.sort_by_key(DatedCurve::date);
        self.paths.push((code(currency), path));
        self
    }

    /// Takes a supervisory `scenario`'s multipliers on behaviour and on volatility, and holds its
    /// shifts to the floor of the rules.
    pub fn like(self, scenario: Scenario) -> Self {
        Self { like: Some(scenario), ..self }
    }

    pub(super) fn shift_of(&self, currency: &str) -> Option<&SharedShift> {
        let own = self.shifts.iter().find(|(code, _)| code == currency);
        own.map(|(_, shift)| shift).or(self.everywhere.first())
    }

    pub(super) fn path_of(&self, currency: &str) -> Option<&[DatedCurve<SharedCurve>]> {
        self.paths.iter().find(|(code, _)| code == currency).map(|(_, path)| &path[..])
    }

    /// Requires that it names only `currencies` that have a curve, each once, and each day once;
    /// and that its shifts are decimals.
    pub(super) fn check(&self, currencies: &[&str], today: Date) -> Result<()> {
        if self.everywhere.len() > 1 {
            return Err(Error::invalid(
                "the number of shifts for all currencies",
                self.everywhere.len(),
                1,
            ));
        }
        let shifted = self.shifts.iter().map(|(code, _)| code.as_str());
        let named: Vec<&str> =
            shifted.chain(self.paths.iter().map(|(code, _)| code.as_str())).collect();
        for (place, code) in named.iter().enumerate() {
            if !currencies.contains(code) {
                let requirement = format!("one that has a curve: {}", currencies.join(", "));
                return Err(Error::invalid("a currency", code, requirement));
            }
            if named[..place].contains(code) {
                return Err(Error::invalid(code, "named twice", "given one shift or one path"));
            }
        }
        for shift in self.shifts.iter().map(|(_, shift)| shift).chain(&self.everywhere) {
            for years in [0.25, 1.0, 5.0, 10.0] {
                let change = shift.change(years, 0.0);
                Rate::check(&format!("the shift at {years} years"), change)?;
            }
        }
        for (code, path) in &self.paths {
            let start = path.first().map(DatedCurve::date);
            if start.is_none_or(|start| start < today) {
                let start = start.map_or("missing".into(), |start| start.to_string());
                return Err(Error::invalid(
                    format!("the first curve of the {code} path"),
                    start,
                    format!("of {today} or later"),
                ));
            }
            if let Some(pair) = path.windows(2).find(|pair| pair[0].date() == pair[1].date()) {
                return Err(Error::invalid(
                    format!("the number of {code} curves on {}", pair[0].date()),
                    2,
                    1,
                ));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for OwnScenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnScenario")
            .field("name", &self.name)
            .field("like", &self.like)
            .finish_non_exhaustive()
    }
}

/// A currency's code as it is compared and shown.
pub(super) fn code(currency: &str) -> String {
    currency.trim().to_ascii_uppercase()
}

/// Any shift, with the EU's floor or without.
#[derive(Clone)]
pub(super) struct SharedShift {
    shift: Arc<dyn Shift + Send + Sync>,
    has_eu_floor: bool,
}

impl SharedShift {
    pub(super) fn new(shift: impl Shift + Send + Sync + 'static) -> Self {
        Self { shift: Arc::new(shift), has_eu_floor: false }
    }

    pub(super) fn with_eu_floor(&self, has_eu_floor: bool) -> Self {
        Self { has_eu_floor, ..self.clone() }
    }
}

impl Shift for SharedShift {
    fn change(&self, time: f64, rate: f64) -> f64 {
        let change = self.shift.change(time, rate);
        // `max` would hide a shift that is no number.
        let least = eu_least_change(time, rate);
        if self.has_eu_floor && change < least { least } else { change }
    }
}

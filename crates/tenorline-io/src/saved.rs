//! Curves that are kept in a file, to be used again as they are.

use serde::{Deserialize, Serialize};
use tenorline_curves::{
    Compounding, Date, DatedCurve, Frequency, InterpolatedCurve, MAX_YEARS, SmithWilsonCurve,
    UltimateForwardCurve, YieldCurve,
};
use tenorline_instruments::{MarketCurves, RateIndex};

use crate::cells::bytes;
use crate::error::{Error, Result, Setting, quoted, some_of};
use crate::plan::account::{Account, Plan, Read};
use crate::reader::Reader;
use crate::role::Kind;
use crate::source::Source;
use crate::values::name::is_same;

const FORMAT: &str = "tenorline-curves";
const VERSION: u32 = 1;

/// One day's curves, as `tenorline curve --save` writes them. As JSON they come back exactly.
///
/// ```
/// use tenorline_io::curves::{InterpolatedCurve, Interpolation, date};
/// use tenorline_io::{CurveShape, Reader, SavedCurves, Source};
///
/// let curve = InterpolatedCurve::from_discounts(&[1.0, 2.0], &[0.97, 0.93], Interpolation::LinearZero)?;
/// let saved = SavedCurves::of_curve(date(2025, 1, 15), CurveShape::Interpolated(curve));
///
/// let file = Source::bytes("curve.json", serde_json::to_string(&saved)?);
/// let curve = Reader::new().saved_curve(&file)?.value;
/// assert!((curve.discount_on(date(2027, 1, 15))? - 0.93).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct SavedCurves {
    date: Date,
    curves: Vec<SavedCurve>,
}

/// One of some [`SavedCurves`]. Its times count from their date.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SavedCurve {
    /// The name of its index; `None` for a curve from plain rates.
    pub index: Option<String>,
    /// Its currency, if that is known.
    pub currency: Option<String>,
    /// Whether it discounts the payments in its currency.
    pub discounts: bool,
    /// The curve.
    pub curve: CurveShape,
}

/// A kind of curve that can be saved.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CurveShape {
    /// A curve through nodes.
    Interpolated(InterpolatedCurve),
    /// Solvency II's curve until January 2027.
    SmithWilson(SmithWilsonCurve),
    /// Its curve from then.
    UltimateForward(UltimateForwardCurve),
}

impl SavedCurves {
    /// A single `curve` without an index, whose times count from `date`.
    pub fn of_curve(date: Date, curve: CurveShape) -> Self {
        Self {
            date,
            curves: vec![SavedCurve { index: None, currency: None, discounts: true, curve }],
        }
    }

    /// All the curves of some `markets`, in their order.
    ///
    /// # Errors
    /// Unless they are of one date, and there is one for each of their currencies.
    pub fn of_markets(markets: &[MarketCurves]) -> Result<Self> {
        let date = markets.first().map(MarketCurves::date);
        let date = date.filter(|&date| markets.iter().all(|market| market.date() == date));
        let date =
            date.ok_or_else(|| Error::new("", "saved curves must be of exactly one date"))?;
        let mut curves = Vec::new();
        for market in markets {
            for (place, own) in market.curves().iter().enumerate() {
                curves.push(SavedCurve {
                    index: Some(own.index.name().into()),
                    currency: Some(own.index.currency().into()),
                    discounts: place == 0,
                    curve: CurveShape::Interpolated(own.curve.curve().clone()),
                });
            }
        }
        Self::checked(date, curves).map_err(|cause| Error::new("", cause))
    }

    fn checked(date: Date, curves: Vec<SavedCurve>) -> Result<Self, &'static str> {
        let has_one_discount_curve = |curve: &SavedCurve| {
            curves.iter().filter(|own| own.discounts && own.currency == curve.currency).count() == 1
        };
        if curves.is_empty() || !curves.iter().all(has_one_discount_curve) {
            return Err("saved curves must have exactly one that discounts in each currency");
        }
        Ok(Self { date, curves })
    }

    /// Whether a file is JSON, as saved curves are and no table is. A pipe is not looked into.
    pub fn may_be_in(source: &Source) -> bool {
        let start = || bytes::first(source, bytes::open(source)?, 100);
        matches!(source.size(), Ok(Some(_))) && start().is_ok_and(|start| bytes::is_json(&start))
    }

    /// The day on which their discount factors are 1.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The curves. One in each currency discounts.
    pub fn curves(&self) -> &[SavedCurve] {
        &self.curves
    }

    /// The curve of the index with this `name`, or else the one that discounts in that currency.
    fn named(&self, name: &str) -> Option<&SavedCurve> {
        let built_in = name.parse::<RateIndex>().ok();
        let name = built_in.as_ref().map_or(name, RateIndex::name);
        let is_named = |own: &Option<String>| own.as_ref().is_some_and(|own| is_same(own, name));
        let by_index = self.curves.iter().find(|own| is_named(&own.index));
        by_index.or_else(|| self.curves.iter().find(|own| own.discounts && is_named(&own.currency)))
    }

    /// The one curve that the `names` choose, or without any the only one that discounts.
    fn chosen(&self, source: &Source, names: &[String]) -> Result<&SavedCurve> {
        let discounting: Vec<&SavedCurve> =
            self.curves.iter().filter(|own| own.discounts).collect();
        let choices: Vec<String> = discounting
            .iter()
            .filter_map(|own| own.index.clone().or(own.currency.clone()))
            .collect();
        let cause = match (names, &discounting[..]) {
            ([], &[only]) => return Ok(only),
            ([], _) => {
                format!("it has curves in several currencies, discounted on {}", some_of(&choices))
            }
            ([name], _) => match self.named(name) {
                Some(curve) => return Ok(curve),
                None if choices.is_empty() => {
                    let cause = format!("its one curve has no name; leave out {}", quoted(name));
                    return Err(source.error(cause));
                }
                None => format!("it has no curve for {}", quoted(name)),
            },
            _ => "saved curves are not merged".into(),
        };
        Err(source.error(cause).asking(Setting::Family, choices))
    }
}

impl SavedCurve {
    /// The times of the nodes that it rests on, in years. Beyond the last it is extrapolated.
    pub fn node_times(&self) -> &[f64] {
        match &self.curve {
            CurveShape::Interpolated(curve) => curve.times(),
            CurveShape::SmithWilson(curve) => curve.times(),
            CurveShape::UltimateForward(curve) => curve.times(),
        }
    }

    /// The years out to which it is meant to be used: its last node, or [`MAX_YEARS`] for a curve
    /// that is made to be extrapolated.
    pub fn reach(&self) -> f64 {
        match &self.curve {
            CurveShape::Interpolated(curve) => curve.times().last().copied().unwrap_or(0.0),
            CurveShape::SmithWilson(_) | CurveShape::UltimateForward(_) => MAX_YEARS,
        }
    }

    fn inner(&self) -> &dyn YieldCurve {
        match &self.curve {
            CurveShape::Interpolated(curve) => curve,
            CurveShape::SmithWilson(curve) => curve,
            CurveShape::UltimateForward(curve) => curve,
        }
    }
}

impl YieldCurve for SavedCurve {
    fn discount(&self, time: f64) -> tenorline_curves::Result<f64> {
        self.inner().discount(time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> tenorline_curves::Result<f64> {
        self.inner().zero_rate(time, compounding)
    }

    fn instantaneous_forward(&self, time: f64) -> tenorline_curves::Result<f64> {
        self.inner().instantaneous_forward(time)
    }

    fn par_rate(&self, maturity: f64, frequency: Frequency) -> tenorline_curves::Result<f64> {
        self.inner().par_rate(maturity, frequency)
    }
}

impl Reader {
    /// Reads all the curves in a file of [`SavedCurves`].
    ///
    /// # Errors
    /// If the file is unreadable, holds anything else, or is of a later version.
    pub fn saved_curves(&self, source: &Source) -> Result<Read<SavedCurves>> {
        let content = bytes::hold(source, bytes::open(source)?, "the file is")?;
        let content = content.strip_prefix(bytes::BYTE_ORDER_MARK).unwrap_or(&content);
        let damaged = |cause| {
            source.error(format!("these are no valid saved curves ({cause}); save them again"))
        };
        let tag: Tag = serde_json::from_slice(content).map_err(damaged)?;
        tag.check().map_err(|cause| source.error(cause))?;
        let saved: SavedCurves = serde_json::from_slice(content).map_err(damaged)?;
        let plan = Plan {
            file: source.to_string(),
            kind: Kind::Curves,
            format: "JSON".into(),
            sheet: None,
            publisher: None,
            header_line: None,
            rows: saved.curves.len(),
            columns: Vec::new(),
            series: Vec::new(),
            decisions: Vec::new(),
        };
        Ok(Read::new(saved, [Account { plan, notices: Vec::new() }]))
    }

    /// Reads the discount curve in a file of [`SavedCurves`]. Among several currencies,
    /// [`Self::family`] or [`Source::sheet`] chooses, by the name of a currency or of an index.
    ///
    /// # Errors
    /// As [`Self::saved_curves`], or unless exactly one curve is chosen.
    pub fn saved_curve(&self, source: &Source) -> Result<Read<DatedCurve<SavedCurve>>> {
        let mut read = self.saved_curves(source)?;
        let names = source.sheet.clone().map_or(self.of(source).families, |name| vec![name]);
        let curve = read.value.chosen(source, &names)?.clone();
        if let Some(index) = curve.index.as_ref().filter(|_| !curve.discounts) {
            let notice = "as stated, although another curve was saved to discount";
            read.notices.push(format!("{source}: took the curve of {index}, {notice}"));
        }
        Ok(read.map(|saved| DatedCurve::new(saved.date, curve)))
    }
}

/// What is read first, so that another document or a later version is named as such.
#[derive(Deserialize)]
struct Tag {
    format: Option<String>,
    version: Option<u32>,
}

impl Tag {
    fn check(&self) -> Result<(), String> {
        if self.format.as_deref() != Some(FORMAT) {
            return Err(format!(
                "this JSON lacks the format {FORMAT:?} of saved curves; give a table, or a file \
                 that `tenorline curve --save` wrote"
            ));
        }
        match self.version.filter(|&version| version != VERSION) {
            Some(version) => Err(format!(
                "these curves are of version {version}, and this release reads version {VERSION}; \
                 update tenorline, or save them again"
            )),
            None => Ok(()),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "SavedCurves", deny_unknown_fields)]
struct Stored {
    format: String,
    version: u32,
    date: Date,
    curves: Vec<SavedCurve>,
}

impl From<SavedCurves> for Stored {
    fn from(SavedCurves { date, curves }: SavedCurves) -> Self {
        Self { format: FORMAT.into(), version: VERSION, date, curves }
    }
}

impl TryFrom<Stored> for SavedCurves {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        Tag { format: Some(stored.format), version: Some(stored.version) }.check()?;
        Ok(Self::checked(stored.date, stored.curves)?)
    }
}

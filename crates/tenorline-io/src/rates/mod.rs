//! Files of rates.

mod file;
mod layout;
mod merge;
mod series;

use rayon::prelude::*;
use tenorline_curves::{Compounding, Convention, Date, Frequency, Svensson, YieldHistory};

use crate::error::some_of;
use crate::{Error, Read, Reader, Result, Source};
use file::FileSeries;
use series::{Published, Series};

/// Zero rates or par rates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuoteKind {
    /// Yields of single payments.
    Zero,
    /// Par yields or swap rates.
    Par,
}

impl QuoteKind {
    fn of(convention: Convention) -> Self {
        if matches!(convention, Convention::Par(_)) { Self::Par } else { Self::Zero }
    }
}

/// Which rates are wanted from files, and what they are if the files do not say.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct RateRequest {
    default: Convention,
    quote: Option<QuoteKind>,
    compounding: Option<Compounding>,
    swaps: bool,
    curves: bool,
    maturities: Vec<f64>,
}

impl RateRequest {
    /// Rates are in the `default` convention unless a publisher's code says otherwise. A file
    /// that holds several kinds gives this one.
    pub fn new(default: Convention) -> Self {
        let maturities = [0.25, 0.5]
            .into_iter()
            .chain((1..=10).map(f64::from))
            .chain([15.0, 20.0, 30.0])
            .collect();
        Self { default, quote: None, compounding: None, swaps: false, curves: false, maturities }
    }

    /// The user says that the rates are of this kind. If a publisher disagrees, the publisher holds, with a notice.
    pub fn quote(self, quote: QuoteKind) -> Self {
        Self { quote: Some(quote), ..self }
    }

    /// The user says that the rates are in this compounding, which for par rates is the coupon frequency.
    pub fn compounding(self, compounding: Compounding) -> Self {
        Self { compounding: Some(compounding), ..self }
    }

    /// From a file with both swap rates and government yields, takes the swap rates.
    pub fn prefer_swaps(self) -> Self {
        Self { swaps: true, ..self }
    }

    /// From a file with both curve parameters and rates, takes the parameters.
    pub fn prefer_curves(self) -> Self {
        Self { curves: true, ..self }
    }

    /// The maturities, in years, at which curve parameters are turned into rates. By default they
    /// are 3 and 6 months and 1 to 10, 15, 20 and 30 years.
    pub fn maturities(self, maturities: &[f64]) -> Self {
        Self { maturities: maturities.to_vec(), ..self }
    }

    /// The convention that the user's choices make of `base`.
    fn applied_to(&self, base: Convention) -> Result<Convention> {
        let own = match base {
            Convention::Zero(compounding) => compounding,
            Convention::Par(frequency) => frequency.into(),
            _ => return Ok(base),
        };
        match (self.quote.unwrap_or(QuoteKind::of(base)), self.compounding) {
            (QuoteKind::Zero, compounding) => Ok(Convention::Zero(compounding.unwrap_or(own))),
            (QuoteKind::Par, None) => Ok(Convention::Par(own.frequency().unwrap_or(Frequency::Annual))),
            (QuoteKind::Par, Some(compounding)) => {
                compounding.frequency().map(Convention::Par).ok_or_else(|| Error::new("", format!("par rates need a coupon frequency, such as annual, not {compounding} compounding")))
            }
        }
    }
}

/// Rates by date and maturity, from [`Reader::rates`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// The rates. If the files held curve parameters, these are the curves' rates.
    pub history: YieldHistory,
    /// The curves themselves, if the files held Svensson or Nelson-Siegel parameters.
    pub curves: Option<Vec<(Date, Svensson)>>,
    /// Whether a publisher's code said what the rates are.
    pub from_publisher: bool,
}

impl Reader {
    /// Reads rates or curve parameters, merged by date and maturity. A table may be wide or long,
    /// with dates down or across. A month without a day is its last day.
    ///
    /// # Errors
    /// If a file is unreadable, ambiguous or over a [limit](crate::limits); if none holds rates; or
    /// if publishers' files are in different compoundings.
    pub fn rates(&self, sources: &[Source], request: &RateRequest) -> Result<Read<Rates>> {
        let read = |source: &Source| {
            let mut notices = Vec::new();
            file::read(source, self, &mut notices).map(|series| (series, notices))
        };
        let (mut all, mut notices) = (Vec::new(), Vec::new());
        for outcome in crate::source::files(sources)?.par_iter().map(read).collect::<Vec<_>>() {
            let (series, own) = outcome?;
            all.extend(
                series
                    .into_iter()
                    .filter(|series| series.points.iter().any(|point| point.value.is_some())),
            );
            notices.extend(own);
        }

        // The series that come nearest to the request are kept.
        let kind = request.quote.unwrap_or(QuoteKind::of(request.default));
        let distance = |series: &FileSeries| match series.series {
            Series::Parameter(..) if request.curves => 0,
            Series::Rate(_, Some(Published { convention, swaps })) => {
                1 + u8::from(swaps != request.swaps)
                    + 3 * u8::from(QuoteKind::of(convention) != kind)
            }
            Series::Parameter(..) => 3,
            _ => u8::MAX,
        };
        let unstated = all.iter().any(|series| distance(series) == u8::MAX);
        let nearest = all
            .iter()
            .map(distance)
            .filter(|distance| !unstated || *distance != 3)
            .min()
            .ok_or_else(|| {
                let files = some_of(&sources.iter().map(Source::to_string).collect::<Vec<_>>());
                Error::new(
                    "",
                    format!(
                        "there are no rates in {files}{}",
                        notices.last().map_or(String::new(), |notice| format!(" ({notice})"))
                    ),
                )
            })?;
        let (kept, others): (Vec<&FileSeries>, Vec<&FileSeries>) = all.iter().partition(|series| {
            distance(series) == nearest || distance(series) == u8::MAX && nearest != 0
        });
        if !others.is_empty() {
            notices.push(format!(
                "left out {}: another kind of rate than the one used",
                some_of(&others.iter().map(|series| series.label.clone()).collect::<Vec<_>>())
            ));
        }
        let value = if matches!(nearest, 0 | 3) {
            self.curve_parameters(&kept, request, &mut notices)?
        } else {
            self.quoted_rates(&kept, request, &mut notices)?
        };
        Ok(Read { value, notices })
    }

    fn quoted_rates(
        &self,
        series: &[&FileSeries],
        request: &RateRequest,
        notices: &mut Vec<String>,
    ) -> Result<Rates> {
        let rates = || {
            series.iter().filter_map(|&own| {
                if let Series::Rate(years, published) = own.series {
                    Some((years, published, own))
                } else {
                    None
                }
            })
        };
        let stated =
            agreed(rates().filter_map(|(_, published, own)| Some((published?.convention, own))))?;
        let convention = stated.map_or_else(|| request.applied_to(request.default), Ok)?;
        if stated.is_some() && request.applied_to(convention).ok() != stated {
            notices.push(format!("the publisher states that these are {convention}, which holds over the kind that was asked for"));
        }
        if let Some((_, _, own)) =
            rates().find(|(_, published, _)| published.is_none() && stated.is_some())
        {
            notices.push(format!(
                "{}: taken as {convention}, like the publisher's series beside it",
                own.file
            ));
        }
        let mut maturities: Vec<f64> = rates().map(|rate| rate.0).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let placed: Vec<_> = rates()
            .map(|(years, _, own)| (maturities.partition_point(|&other| other < years), own))
            .collect();
        let rows = merge::merge(&placed, maturities.len(), self.duplicates, notices)?;
        let history = YieldHistory::new(convention, &maturities, rows)
            .map_err(|cause| Error::new(&series[0].file, cause))?;
        Ok(Rates { history, curves: None, from_publisher: stated.is_some() })
    }

    fn curve_parameters(
        &self,
        series: &[&FileSeries],
        request: &RateRequest,
        notices: &mut Vec<String>,
    ) -> Result<Rates> {
        let parameters = || {
            series.iter().filter_map(|&own| {
                if let Series::Parameter(index, compounding) = own.series {
                    Some((index, compounding, own))
                } else {
                    None
                }
            })
        };
        let stated =
            agreed(parameters().filter_map(|(_, compounding, own)| Some((compounding?, own))))?;
        let annual = matches!(
            request.default,
            Convention::Par(Frequency::Annual) | Convention::Zero(Compounding::Annual)
        );
        let compounding = stated.or(request.compounding).unwrap_or_else(|| {
            let assumed = if annual { Compounding::Annual } else { Compounding::Continuous };
            notices.push(format!("{}: the parameters' compounding is not stated, and is taken as {assumed} (the Bundesbank's is annual, the Fed's continuous)", series[0].file));
            assumed
        });
        let placed: Vec<_> = parameters().map(|(index, _, own)| (index, own)).collect();
        let curves = merge::curves(
            merge::merge(&placed, 6, self.duplicates, notices)?,
            compounding,
            notices,
        )?;
        let base = if QuoteKind::of(request.default) == QuoteKind::Zero {
            Convention::Zero(compounding)
        } else {
            request.default
        };
        let convention = request
            .applied_to(base)
            .or_else(|_| RateRequest { compounding: None, ..request.clone() }.applied_to(base))?;
        let history =
            YieldHistory::from_curves(convention, &request.maturities, curves.iter().copied())
                .map_err(|cause| Error::new(&series[0].file, cause))?;
        Ok(Rates { history, curves: Some(curves), from_publisher: stated.is_some() })
    }
}

/// What all the series state, if any does.
fn agreed<'a, T: PartialEq + std::fmt::Display>(
    mut stated: impl Iterator<Item = (T, &'a FileSeries)>,
) -> Result<Option<T>> {
    let Some((first, series)) = stated.next() else { return Ok(None) };
    match stated.find(|(other, _)| *other != first) {
        Some((other, own)) => Err(Error::new(
            &own.file,
            format!(
                "this holds {other}, which cannot be merged with the {first} in {}",
                series.file
            ),
        )),
        None => Ok(Some(first)),
    }
}

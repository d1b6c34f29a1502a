//! The report's charts.

use tenorline::curves::{Compounding, YieldCurve};
use tenorline::instruments::Tenor;

use super::curves::{Curve, Curves};
use super::maturities::At;
use super::rates;
use super::risk_free::SHOWN_YEARS;
use super::swaps::{Book, Position};
use crate::failure::Result;
use crate::view::{Chart, Document};

/// The points of a line of zero or forward rates.
const POINTS: u16 = 600;

pub(super) fn add_to(document: &mut Document, curves: &Curves, book: Option<&Book>) -> Result {
    for curve in curves.each() {
        if let Some(risk_free) = curve.risk_free() {
            document.chart(risk_free.chart()?);
        }
        document.chart(rates_chart(curve)?);
    }
    for position in book.iter().flat_map(|book| &book.positions) {
        document.chart(risk_chart(position));
    }
    Ok(())
}

fn rates_chart(curve: Curve) -> Result<Chart> {
    let (mut zero, mut forward) = (Vec::new(), Vec::new());
    let end = curve.risk_free().map_or(curve.reach(), |_| SHOWN_YEARS.into());
    for point in 1..=POINTS {
        let time = end * f64::from(point) / f64::from(POINTS);
        zero.push((time, 100.0 * curve.shape.zero_rate(time, Compounding::Continuous)?));
        forward.push((time, 100.0 * curve.shape.instantaneous_forward(time)?));
    }
    let title = format!("The rates of {}", curve.name());
    Ok(Chart::new(title, "maturity in years", "% a year")
        .line("zero", zero)
        .line("forward", forward)
        .line("par", par_rates(curve)?))
}

/// Those of the usual tenors, and of every whole year between them.
fn par_rates(curve: Curve) -> Result<Vec<(f64, f64)>> {
    let mut maturities = rates::grid(curve)?;
    let longest = maturities.last().map_or(Ok(0.0), |at| at.years(curve.all))?;
    maturities.extend((1..longest as u16).map(|years| At::Tenor(Tenor::years(years))));
    let mut points = Vec::new();
    for at in maturities {
        let row = rates::row(curve, at)?;
        points.extend(row.par.map(|par| (row.maturity, 100.0 * par)));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup();
    Ok(points)
}

/// A bar for each quote that has a risk, with the indices side by side at each term.
fn risk_chart(position: &Position) -> Chart {
    let mut exposed: Vec<_> = position.exposures.iter().filter(|own| own.hedge.is_some()).collect();
    let mut indices: Vec<&str> = exposed.iter().map(|own| own.quote.index().name()).collect();
    indices.dedup();
    exposed.sort_by_key(|own| own.node);
    let term =
        |label: String| label.rsplit_once(' ').map_or(label.clone(), |(term, _)| term.into());

    let title = format!("The loss in {} if a quote rises by a basis point", position.currency);
    let terms = exposed.iter().map(|own| term(own.quote.label()));
    let mut chart = Chart::new(title, "quote", &position.currency).categories(terms);
    for index in indices {
        let own = exposed.iter().filter(|own| own.quote.index().name() == index);
        chart = chart.bars(index, own.map(|own| (term(own.quote.label()), own.dv01)));
    }
    chart
}

//! EIOPA's risk-free curves and their shocks. It prints rates to 0.1 bp, so 0.05 bp is a perfect match.

use std::collections::HashMap;

use tenorline::alm::solvency::{Direction, ShockRow, ShockTable, Stress};
use tenorline::curves::{SmithWilsonCurve, UltimateForwardCurve};
use tenorline::prelude::*;
use tenorline_tests::data;

use super::{column, records};

type Record = HashMap<String, String>;

const ANNUAL: Compounding = Compounding::Annual;
/// In basis points.
const TOLERANCE: f64 = 0.051;

/// The largest distance in basis points from `curve` to the annual rates in a column of `printed`.
fn worst_error(curve: &dyn YieldCurve, printed: &[Record], name: &str) -> f64 {
    assert!(!printed.is_empty());
    let pairs = column(printed, "maturity").into_iter().zip(column(printed, name));
    let error = |(years, percent): (f64, f64)| {
        (1e4 * curve.zero_rate(years, ANNUAL).unwrap() - 100.0 * percent).abs()
    };
    pairs.map(error).max_by(f64::total_cmp).unwrap()
}

/// The same over the four shocked curves.
fn worst_shocked_error(stress: &Stress, printed: &[Record]) -> f64 {
    let mut worst: f64 = 0.0;
    for direction in [Direction::Up, Direction::Down] {
        let basic = worst_error(stress.shocked_basic(direction), printed, &direction.to_string());
        let adjusted = worst_error(stress.shocked(direction), printed, &format!("{direction}_va"));
        worst = worst.max(basic).max(adjusted);
    }
    worst
}

/// One currency on one date, as its row of parameters.
struct Published(Record);

impl Published {
    fn all() -> Vec<Self> {
        let all: Vec<Self> = records("smith-wilson/parameters.csv").into_iter().map(Self).collect();
        assert_eq!(all.len(), 14);
        all
    }

    /// The euro's curves that come with their shocks.
    fn shocked() -> [Self; 2] {
        let find = |name| Self::all().into_iter().find(|own| own.name() == name).unwrap();
        ["EUR 2015-12-31", "EUR 2020-12-31"].map(find)
    }

    fn name(&self) -> String {
        format!("{} {}", self.0["currency"], self.0["date"])
    }

    fn number(&self, name: &str) -> f64 {
        self.0[name].parse().unwrap()
    }

    fn rows(&self, file: &str) -> Vec<Record> {
        let mut rows = records(&format!("smith-wilson/{file}"));
        rows.retain(|row| ["date", "currency"].iter().all(|&key| row[key] == self.0[key]));
        rows
    }

    /// Without the credit adjustment.
    fn settings(&self) -> SmithWilson {
        SmithWilson::new(self.number("ufr") / 100.0)
            .last_liquid_point(self.number("llp"))
            .convergence_point(self.number("convergence_point"))
            .volatility_adjustment(self.number("va_bp") / 1e4)
    }

    fn fit(&self) -> SmithWilsonCurve {
        let convention = match self.0["coupons_per_year"].as_str() {
            "0" => Convention::Zero(ANNUAL),
            "1" => Convention::Par(Frequency::Annual),
            "2" => Convention::Par(Frequency::Semiannual),
            other => panic!("{other} coupons"),
        };
        let settings = self.settings().credit_adjustment(self.number("cra_bp") / 1e4);
        settings.fit(&quotes(&self.rows("quotes.csv"), convention)).unwrap()
    }

    /// Requires both alphas and both printed curves, and returns the worst error.
    fn check(&self, curve: &SmithWilsonCurve) -> f64 {
        let (name, printed, basic) = (self.name(), self.rows("curves.csv"), curve.basic());
        assert_eq!(printed.len(), 150);
        let alphas = [self.number("alpha"), self.number("alpha_va")];
        assert_eq!([basic.alpha(), curve.alpha()], alphas, "{name}");
        let errors =
            [worst_error(&basic, &printed, "spot"), worst_error(curve, &printed, "spot_va")];
        assert!(errors.iter().all(|&error| error <= TOLERANCE), "{name}: {errors:?}");
        errors[0].max(errors[1])
    }

    /// The curve through the printed rates in a column.
    fn printed(&self, name: &str) -> InterpolatedCurve {
        let rows = self.rows("curves.csv");
        let rates: Vec<f64> = column(&rows, name).iter().map(|percent| percent / 100.0).collect();
        let times = column(&rows, "maturity");
        InterpolatedCurve::from_zero_rates(&times, &rates, ANNUAL, Interpolation::LinearZero)
            .unwrap()
    }
}

fn quotes(rows: &[Record], convention: Convention) -> Vec<Quote> {
    let pairs = column(rows, "maturity").into_iter().zip(column(rows, "rate"));
    pairs.map(|(years, percent)| Quote::new(years, percent / 100.0, convention).unwrap()).collect()
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn quotes_give_eiopas_curves_and_all_its_alphas() {
    let errors = Published::all().into_iter().map(|published| published.check(&published.fit()));
    println!("from quotes: {:.5} bp", errors.fold(0.0, f64::max));
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn the_published_vectors_give_eiopas_curves() {
    let mut worst: f64 = 0.0;
    for published in Published::all() {
        let rows = published.rows("qb.csv");
        let (times, vector) = (column(&rows, "maturity"), column(&rows, "qb"));
        let curve =
            published.settings().with_calibration(published.number("alpha"), &times, &vector);
        worst = worst.max(published.check(&curve.unwrap()));
    }
    println!("from Qb: {worst:.5} bp");
}

/// EIOPA's shocked sheets are formulas on its printed rates, so those are the input here.
#[test]
#[ignore = "needs TENORLINE_DATA"]
fn the_printed_rates_give_eiopas_shocked_curves() {
    for published in Published::shocked() {
        let stress = Stress::current(published.printed("spot"), published.printed("spot_va"));
        let worst = worst_shocked_error(&stress, &published.rows("curves.csv"));
        println!("{}, shocks of the printed rates: {worst:.5} bp", published.name());
        assert!(worst <= TOLERANCE);
    }
}

/// Half a digit is lost in the printed rate with the adjustment, half in the result, and in the
/// size of the shock up to three quarters of a half.
#[test]
#[ignore = "needs TENORLINE_DATA"]
fn quotes_give_the_shocked_curves_within_eiopas_rounding() {
    for published in Published::shocked() {
        let curve = published.fit();
        let stress = Stress::current(curve.basic(), curve);
        let worst = worst_shocked_error(&stress, &published.rows("curves.csv"));
        println!("{}, shocks of the unrounded rates: {worst:.5} bp", published.name());
        assert!(worst <= 0.05 * (1.0 + 1.0 + 0.75));
    }
}

/// The curve of the workbook's example, with its inputs read in this `convention`.
fn example_2027(convention: Convention, adjustment: f64) -> UltimateForwardCurve {
    let rows = records("smith-wilson/example-2027-inputs.csv");
    let weights: Vec<(f64, f64)> =
        column(&rows, "maturity").into_iter().zip(column(&rows, "llfr_weight")).collect();
    let settings = UltimateForward::new(0.033, 20.0).weights(&weights).credit_adjustment(0.001);
    settings.volatility_adjustment(adjustment).fit(&quotes(&rows, convention)).unwrap()
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn the_example_of_2027_is_reproduced() {
    let swaps = Convention::Par(Frequency::Annual);
    let (basic, adjusted) = (example_2027(swaps, 0.0), example_2027(swaps, 0.0034));
    println!("last liquid forward rate: {:.10}%", 100.0 * basic.last_liquid_forward());
    assert!((100.0 * basic.last_liquid_forward() - 3.22488713).abs() <= 5e-9);

    let without = [(1.0, 2.076), (20.0, 3.209), (50.0, 3.260), (60.0, 3.266), (150.0, 3.287)];
    let with = [(1.0, 2.423), (20.0, 3.560), (150.0, 3.340)];
    for (curve, printed) in [(basic, &without[..]), (adjusted, &with[..])] {
        for &(years, percent) in printed {
            let error = 1e4 * curve.zero_rate(years, ANNUAL).unwrap() - 100.0 * percent;
            println!("the example at {years} years: {error:.5} bp");
            assert!(error.abs() <= TOLERANCE);
        }
    }
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn the_shocked_curves_of_the_example_of_2027_are_reproduced() {
    let file = Source::path(data("smith-wilson/shocks-2027.csv"));
    let mut rows = Vec::new();
    for sizes in Reader::new().shocks(&file).unwrap().value {
        let tenorline::io::ShockSizes { maturity, s_up, b_up, s_down, b_down, .. } = sizes;
        rows.push(ShockRow { maturity, s_up, b_up, s_down, b_down });
    }
    let curve = example_2027(Convention::Zero(ANNUAL), 0.0034);
    let stress = Stress::amended(&curve, &ShockTable::new(&rows).unwrap()).unwrap();
    let worst = worst_shocked_error(&stress, &records("smith-wilson/example-2027-shocked.csv"));
    println!("the example's shocked curves: {worst:.5} bp");
    assert!(worst <= TOLERANCE);
}

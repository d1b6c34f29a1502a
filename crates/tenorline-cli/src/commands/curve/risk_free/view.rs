//! The risk-free curve and its shocks in sentences, a table and a chart.

use super::{AnnualRates, Parameters, RiskFree, Rules, SHOWN_YEARS};
use crate::commands::curve::rates::RateRow;
use crate::failure::Result;
use crate::view::format::{basis_points, fixed, percent, significant};
use crate::view::{Chart, Document, Table};

impl RiskFree {
    /// How the curve leaves the market, in a sentence.
    pub(in crate::commands::curve) fn finding(&self) -> String {
        let Parameters { ufr, llp, va, alpha, basic_alpha, llfr, .. } = self.parameters;
        let start = llfr.map_or(String::new(), |rate| {
            format!(" starts at {}%, compounded continuously, and", percent(rate, 4))
        });
        let mut sentence = format!(
            "Beyond {llp} years the forward rate{start} approaches an annual {}%, with an alpha of \
             {alpha}",
            significant(100.0 * ufr, 12)
        );
        if va != 0.0 && alpha != basic_alpha {
            sentence += &format!(", or {basic_alpha} without the volatility adjustment");
        }
        sentence + "."
    }

    /// The table of some `rows`, whose par rates have this heading.
    pub(in crate::commands::curve) fn table(&self, rows: &[RateRow], par: &str) -> Table {
        let has_adjustment = self.parameters.va != 0.0;
        let mut headings = vec!["maturity", "discount\nfactor", "zero,\nannual"];
        headings.extend(has_adjustment.then_some("without\nVA"));
        headings.extend(["shocked\nup", "shocked\ndown", "forward,\ncontinuous", par]);
        let title =
            "The risk-free rates in percent; zero and shocked rates are compounded annually";
        let mut table = Table::new(title, headings);
        for row in rows {
            let Some(annual) = row.annual else { continue };
            let mut rates = vec![Some(annual.zero_annual)];
            rates.extend(has_adjustment.then_some(Some(annual.basic_annual)));
            rates.extend([annual.up_annual, annual.down_annual, row.forward].map(Some));
            let rates = rates.into_iter().chain([row.par]).map(|rate| percent(rate, 4));
            table.row(row.at, [fixed(row.discount, 8)].into_iter().chain(rates));
        }
        table
    }

    /// Says which shocks these are, and records the settings that were left to the fit.
    pub(in crate::commands::curve) fn add_to(&self, document: &mut Document) {
        let Parameters { llp, va, convergence_point, shocks, .. } = self.parameters;
        let rules = match shocks {
            Rules::Current => "until January 2027",
            Rules::Amended => "from 2027, with the sizes given",
        };
        let mut sentence = format!("Shocks: the standard formula's {rules}.");
        if va != 0.0 {
            let points = basis_points(va);
            sentence += &format!(
                " The shocked rates include the volatility adjustment (VA) of {points} bp."
            );
        }
        document.basis.push(sentence);
        document.basis.push("A quote pays after whole periods, with no day count.".into());
        document.setting("llp", llp);
        if convergence_point.is_some() {
            document.setting("convergence_point", convergence_point);
        }
    }

    pub(in crate::commands::curve) fn chart(&self) -> Result<Chart> {
        let mut points = Vec::new();
        for years in (1..=SHOWN_YEARS).map(f64::from) {
            points.push((years, self.rates(years)?));
        }
        let line = |rate: fn(&AnnualRates) -> f64| {
            points.iter().map(move |(years, rates)| (*years, 100.0 * rate(rates)))
        };
        let title = "The risk-free curve and its shocks";
        Ok(Chart::new(title, "maturity in years", "% a year, compounded annually")
            .line("today", line(|rates| rates.zero_annual))
            .line("up", line(|rates| rates.up_annual))
            .line("down", line(|rates| rates.down_annual)))
    }
}

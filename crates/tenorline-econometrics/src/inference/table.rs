//! How an inference prints.

use std::fmt;

use super::{Inference, Significance, Term};
use crate::FitStatistics;

impl fmt::Display for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let FitStatistics { r_squared, adjusted_r_squared, log_likelihood, aic, sic, .. } =
            self.statistics;
        write!(f, "{}, {} rows", self.method, self.statistics.rows)?;
        if self.statistics.missing_rows > 0 {
            write!(f, " ({} dropped for missing values)", self.statistics.missing_rows)?;
        }
        writeln!(f, "\nStandard errors: {}\n", self.covariance.convention())?;

        let width = self.terms.iter().map(|term| term.name.chars().count()).fold(4, usize::max);
        writeln!(
            f,
            "{:width$} {:>14} {:>14} {:>9} {:>7}",
            "term", "estimate", "std. error", "t", "p"
        )?;
        for Term { name, estimate, standard_error, t, p_value, significance, doubtful } in
            &self.terms
        {
            let (estimate, error) = (number(*estimate), number(*standard_error));
            let numbers = format!("{estimate:>14} {error:>14} {t:>9.2} {p_value:>7.4}");
            let mark = if *doubtful { "?" } else { significance.stars() };
            writeln!(f, "{}", format!("{name:width$} {numbers} {mark}").trim_end())?;
        }
        let any_doubtful = self.terms.iter().any(|term| term.doubtful);
        writeln!(f, "{}{}", Significance::LEGEND, if any_doubtful { ", ? doubtful" } else { "" })?;
        for caveat in &self.caveats {
            writeln!(f, "Caveat: {caveat}")?;
        }
        writeln!(f)?;

        let label = if self.statistics.centred { "R²" } else { "R² (uncentred)" };
        write!(f, "{label} {r_squared:.4}, adjusted {adjusted_r_squared:.4}; ")?;
        writeln!(f, "{} degrees of freedom", self.degrees_of_freedom)?;
        write!(f, "log-likelihood {log_likelihood:.3}, AIC {aic:.3}, SIC {sic:.3}")
    }
}

fn number(x: f64) -> String {
    if x == 0.0 || (1e-3..1e6).contains(&x.abs()) { format!("{x:.6}") } else { format!("{x:.4e}") }
}

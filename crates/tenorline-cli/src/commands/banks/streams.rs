//! The flags that turn buckets into payments.

use tenorline::instruments::bank::StreamSettings;

use crate::arguments::{positive, share};
use crate::view::Document;
use crate::view::format::percent;

#[derive(Debug, clap::Args)]
pub(in crate::commands) struct Streams {
    /// The share of mortgages prepaid each year, such as 0.06
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = share)]
    prepayment: f64,
    /// The mean life of overnight deposits [default: one quarter]
    #[arg(long, value_name = "YEARS", value_parser = positive)]
    deposit_life: Option<f64>,
    /// Where the last bucket ends
    #[arg(long, value_name = "YEARS", default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..=100))]
    horizon: u16,
}

impl Streams {
    pub(in crate::commands) fn settings(&self) -> StreamSettings {
        let settings = StreamSettings::new().horizon(self.horizon).prepayment(self.prepayment);
        self.deposit_life.map_or(settings, |years| settings.deposit_life(years))
    }

    pub(in crate::commands) fn add_to(&self, document: &mut Document) {
        let life = self.deposit_life.map_or("are repaid after one quarter".into(), |years| {
            format!("have a mean life of {years} years")
        });
        document.basis.push(format!(
            "The result rests above all on two assumptions: overnight deposits {life} \
             (--deposit-life), and {}% of mortgages are prepaid each year (--prepayment).",
            percent(self.prepayment, 1)
        ));
        document.assume(format!(
            "Each bucket is spread evenly over its months, the last out to {} years.",
            self.horizon
        ));
        document.assume(
            "Derivatives, options and positions without a maturity bucket are not valued. For \
             floating-rate claims a bucket is the time to repricing.",
        );
        document.setting("deposit_life", self.deposit_life.unwrap_or(0.25));
        document.setting("prepayment", self.prepayment);
        document.setting("horizon", self.horizon);
    }
}

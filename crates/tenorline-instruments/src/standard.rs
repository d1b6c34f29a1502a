//! The swaps and legs that an index's conventions define.

use tenorline_curves::{Date, Frequency, Month};

use crate::trade_term::End;
use crate::{DayCount, Leg, RateIndex, Result, Schedule, ScheduleBuilder, Swap, TradeTerm};

impl RateIndex {
    /// The standard swap, traded on `trade_date`, that receives `fixed_rate` (a decimal) and pays this index.
    ///
    /// Its dates count back from the unadjusted end, with any stub first. A swap that is no longer
    /// than one period pays once.
    ///
    /// ```
    /// use tenorline_instruments::{RateIndex, Tenor, curves::date};
    ///
    /// let swap = RateIndex::sofr().receive_fixed(1e8, 0.0362, date(2025, 9, 16), Tenor::years(10))?;
    /// assert_eq!(swap.fixed_leg().schedule().payment_dates()[9], date(2035, 9, 20));
    /// # Ok::<(), tenorline_instruments::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the notional is not positive, the rate looks like a percentage, or the term is empty.
    pub fn receive_fixed(
        &self,
        notional: f64,
        fixed_rate: f64,
        trade_date: Date,
        term: impl Into<TradeTerm>,
    ) -> Result<Swap> {
        let [fixed, floating] = self.schedules(trade_date, term.into())?;
        Ok(Swap::receive_fixed(notional, fixed_rate, fixed, floating)?.on_index(self))
    }

    /// The other side of [`Self::receive_fixed`].
    ///
    /// # Errors
    /// As that.
    pub fn pay_fixed(
        &self,
        notional: f64,
        fixed_rate: f64,
        trade_date: Date,
        term: impl Into<TradeTerm>,
    ) -> Result<Swap> {
        let [fixed, floating] = self.schedules(trade_date, term.into())?;
        Ok(Swap::pay_fixed(notional, fixed_rate, fixed, floating)?.on_index(self))
    }

    /// The floating leg of the standard swap, received, with `spread` (a decimal).
    ///
    /// # Errors
    /// As [`Self::receive_fixed`].
    pub fn leg(
        &self,
        notional: f64,
        spread: f64,
        trade_date: Date,
        term: impl Into<TradeTerm>,
    ) -> Result<Leg> {
        let [_, floating] = self.schedules(trade_date, term.into())?;
        Leg::floating(notional, self, spread, floating)
    }

    /// Those of the fixed and of the floating leg.
    fn schedules(&self, trade_date: Date, term: TradeTerm) -> Result<[Schedule; 2]> {
        let conventions = self.conventions();
        let life = self.life(trade_date, term)?;
        let fixed_terms = (conventions.fixed_frequency, conventions.fixed_day_count);
        let floating_terms = (conventions.floating_frequency, conventions.day_count);
        let fixed = self.schedule(life, fixed_terms)?;
        let floating = if floating_terms == fixed_terms {
            fixed.clone()
        } else {
            self.schedule(life, floating_terms)?
        };
        Ok([fixed, floating])
    }

    fn life(&self, trade_date: Date, term: TradeTerm) -> Result<Life> {
        let conventions = self.conventions();
        let start = term.first_day(self, trade_date)?;
        let (end, keeps_month_end) = match term.end {
            End::On(end) => (end, conventions.month_end),
            End::After(length) if length.whole_days().is_some() => {
                (conventions.calendar.advance(start, length, conventions.rule)?, false)
            }
            End::After(length)
                if conventions.month_end && self.keeps_month_end(start, length)? =>
            {
                (Month::of(length.after(start)?).last_day(), true)
            }
            End::After(length) => (length.after(start)?, false),
        };
        Ok(Life { start, end, keeps_month_end })
    }

    fn schedule(
        &self,
        life: Life,
        (frequency, day_count): (Frequency, DayCount),
    ) -> Result<Schedule> {
        let conventions = self.conventions();
        let mut builder = ScheduleBuilder::new(life.start, life.end, Some(frequency), day_count)
            .adjust_dates(conventions.calendar.clone(), conventions.rule)
            .payment_lag(conventions.payment_lag);
        if life.keeps_month_end {
            builder = builder.business_month_end();
        }
        builder.build()
    }
}

/// A swap's unadjusted start and end.
#[derive(Clone, Copy)]
struct Life {
    start: Date,
    end: Date,
    keeps_month_end: bool,
}

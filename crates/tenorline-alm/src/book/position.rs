use tenorline_curves::Date;
use tenorline_instruments::contract::inside::Schedules;
use tenorline_instruments::contract::{Contract, ContractLeg};
use tenorline_instruments::{Market, Result};

/// Anything that a book can hold. Implement it to add a kind of contract.
///
/// ```
/// use tenorline_alm::book::{BookTest, Position, Rules};
/// use tenorline_alm::curves::{Compounding, Date, DatedCurve, Frequency, Rate, date};
/// use tenorline_alm::instruments::contract::{Contract, ContractLeg};
/// use tenorline_alm::instruments::{DayCount, Leg, Principal, Result, Schedule};
///
/// /// Repays a tenth each year, and the rest after three.
/// struct Balloon(Contract);
///
/// impl Position for Balloon {
///     fn contract(&self) -> &Contract {
///         &self.0
///     }
///
///     fn legs(&self, _today: Date) -> Result<Vec<ContractLeg>> {
///         let years = Schedule::new(date(2025, 1, 15), date(2028, 1, 15), Frequency::Annual, DayCount::Thirty360E)?;
///         let owed = [1.0, 0.9, 0.8].map(|share| share * self.0.balance);
///         let leg = Leg::fixed(owed[0], 0.04, years)?.with_notionals(&owed)?;
///         Ok(vec![leg.with_principal(Principal::Repaid).into()])
///     }
/// }
///
/// let loan = Balloon(Contract::loan("EUR", 100.0, date(2028, 1, 15)).named("7", "balloon loans"));
/// let curve = DatedCurve::new(date(2025, 1, 15), Rate::new(0.04, Compounding::Annual)?);
/// let result = BookTest::new(Rules::Basel, "EUR", curve, 50.0).run([loan])?;
/// assert!((result.eve.base["EUR"] - 100.0).abs() < 1e-12);
/// # Ok::<(), tenorline_alm::Error>(())
/// ```
pub trait Position {
    /// Its id, product, kind, side, currency, balance and assumptions. The other terms are needed
    /// only if it has no legs of its own.
    fn contract(&self) -> &Contract;

    /// What it pays. Each leg carries its own sign, so a liability's is
    /// [`paid`](tenorline_instruments::Leg::paid). Unless the contract is a swap, the legs'
    /// principal must be its balance: what is drawn today, or all that will be.
    ///
    /// Each leg is prepaid from its own start, and renewed by itself. So keep changing notionals and
    /// [rates](ContractLeg::stepped) within one leg, and do not chain legs. What is drawn later takes
    /// the place of new business, which keeps the balance sheet constant.
    ///
    /// # Errors
    /// If its terms are faulty on `today`.
    fn legs(&self, today: Date) -> Result<Vec<ContractLeg>> {
        self.contract().legs(today)
    }

    /// The value of any automatic options beyond the floors and caps of its legs, such as a
    /// swaption, in a scenario's `market` and at its normal `volatility`. They count in economic
    /// value, and not in income. That market projects only the indices that have a curve in the
    /// book's `CurveSet`. For a cap or a floor that counts in both, give a swap a
    /// [bounded](ContractLeg::bounded) leg and the opposite one without bounds.
    ///
    /// # Errors
    /// If they cannot be valued there.
    fn options(&self, _market: &Market, _volatility: f64) -> Result<f64> {
        Ok(0.0)
    }

    /// As [`Self::legs`]; a contract takes its schedule from those that others have made.
    #[doc(hidden)]
    fn add_legs(&self, today: Date, _: &mut Schedules, legs: &mut Vec<ContractLeg>) -> Result<()> {
        legs.extend(self.legs(today)?);
        self.contract().check_own_legs(legs, today)
    }
}

impl Position for Contract {
    fn contract(&self) -> &Contract {
        self
    }

    fn add_legs(
        &self,
        _: Date,
        schedules: &mut Schedules,
        legs: &mut Vec<ContractLeg>,
    ) -> Result<()> {
        Contract::add_legs(self, schedules, legs)
    }
}

macro_rules! position_behind_pointer {
    ($($pointer:ty),*) => {$(
        impl<P: Position + ?Sized> Position for $pointer {
            fn contract(&self) -> &Contract {
                (**self).contract()
            }
            fn legs(&self, today: Date) -> Result<Vec<ContractLeg>> {
                (**self).legs(today)
            }
            fn options(&self, market: &Market, volatility: f64) -> Result<f64> {
                (**self).options(market, volatility)
            }
            fn add_legs(
                &self,
                today: Date,
                schedules: &mut Schedules,
                legs: &mut Vec<ContractLeg>,
            ) -> Result<()> {
                (**self).add_legs(today, schedules, legs)
            }
        }
    )*};
}
position_behind_pointer!(&P, Box<P>);

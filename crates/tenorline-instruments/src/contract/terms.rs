use std::fmt;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency};

use super::{Assumptions, DepositCategory, FloatingIndex};
use crate::{DayCount, Tenor};

/// One row of a position file. Rates and shares are decimals.
///
/// Start from the constructor of its kind, and go on with the methods or the fields. The terms are
/// checked together, by [`Self::check`] and whenever the contract is valued.
///
/// Payments count back from the maturity on the same day of the month, and are not moved to
/// business days. The running period pays its whole coupon.
///
/// ```
/// use tenorline_instruments::contract::{Contract, Repayment, Side};
/// use tenorline_instruments::curves::{Frequency, date};
///
/// let mortgage = Contract::loan("EUR", 250_000.0, date(2050, 3, 1))
///     .at(0.031)
///     .paying(Frequency::Monthly, Repayment::Annuity)
///     .fixed_until(date(2030, 3, 1))
///     .floating(Frequency::Annual, 0.012)
///     .with_prepayment(0.04);
/// let payer_swap = Contract::swap("EUR", 1e6, date(2035, 1, 15))
///     .on(Side::Liability)
///     .at(0.025)
///     .paying(Frequency::Annual, Repayment::Bullet)
///     .floating(Frequency::Semiannual, 0.0)
///     .with_fixing(0.027);
///
/// mortgage.check(date(2025, 2, 3))?;
/// payer_swap.check(date(2025, 2, 3))?;
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
pub struct Contract {
    /// What it is called.
    #[serde(default)]
    pub id: String,
    /// The label under which it is added up.
    #[serde(default)]
    pub product: String,
    /// What kind of contract it is.
    pub kind: ContractKind,
    /// Whether the bank receives or pays its interest; for a swap, the fixed leg's.
    pub side: Side,
    /// Its ISO code, such as `EUR`.
    pub currency: String,
    /// What is outstanding today, or a swap's notional. It is never negative.
    pub balance: f64,
    /// How the balance is repaid.
    #[serde(default)]
    pub repayment: Repayment,
    /// The fixed rate. With an index and no `fixed_until`, the running rate with its spread, in
    /// place of the `fixing`. For a sight deposit or cash, today's rate.
    pub rate: Option<f64>,
    /// How often it pays; for a swap, the fixed leg. Without it, a floating rate is paid as often as
    /// it is set. Other interest is paid at maturity, which only a term deposit may leave more
    /// than a year away.
    pub frequency: Option<Frequency>,
    /// When it began. Interest runs from no earlier day, and a term deposit without a frequency
    /// earns from this one and not from today. Only a swap may begin after today.
    pub start: Option<Date>,
    /// The day of its last payment.
    pub maturity: Option<Date>,
    /// By default that of a loan's or a deposit's named index, and otherwise 30E/360. A swap's
    /// floating leg always has the day count of its named index.
    pub day_count: Option<DayCount>,
    /// What its rate follows.
    pub index: Option<FloatingIndex>,
    /// What is added to the index, or to the one-month rate that cash earns.
    #[serde(default)]
    pub spread: f64,
    /// The index in the running period. For an index that is set more often than interest is paid,
    /// its average in that period so far.
    pub fixing: Option<f64>,
    /// The least that the index counts as. For a sight deposit, its least rate, which is by default
    /// zero, or today's rate if that is lower.
    pub floor: Option<f64>,
    /// The most that the index counts as, or a sight deposit's highest rate.
    pub cap: Option<f64>,
    /// The end of the fixed rate. The rate then follows the index. Without one it is agreed anew,
    /// so the balance counts as repaid on that day. If it has ended within the running period and
    /// there is a `fixing`, the `rate` is that of the days before.
    pub fixed_until: Option<Date>,
    /// What customers are expected to do, and what replaces the contract.
    #[serde(default)]
    pub assumptions: Assumptions,
}

/// What a [`Contract`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ContractKind {
    /// A loan, made or taken.
    Loan,
    /// A bond, held or issued.
    Bond,
    /// A deposit with a maturity.
    TermDeposit,
    /// A deposit without one, whose rate the bank sets.
    SightDeposit,
    /// Money that reprices overnight, such as central bank reserves.
    Cash,
    /// A fixed rate against a floating one.
    Swap,
}

/// The side of the balance sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Side {
    /// The bank receives.
    Asset,
    /// The bank pays.
    Liability,
}

/// How a balance is repaid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Repayment {
    /// All at maturity.
    #[default]
    Bullet,
    /// In equal parts, one with each payment.
    Linear,
    /// By equal payments of interest and principal, which are worked out anew when the rate changes.
    Annuity,
}

impl Side {
    /// 1 for an asset, and -1 for a liability.
    pub fn sign(self) -> f64 {
        if self == Self::Asset { 1.0 } else { -1.0 }
    }
}

impl Contract {
    /// A contract with no terms yet but these.
    pub fn new(kind: ContractKind, side: Side, currency: impl Into<String>, balance: f64) -> Self {
        Self {
            id: String::new(),
            product: String::new(),
            kind,
            side,
            currency: currency.into(),
            balance,
            repayment: Repayment::Bullet,
            rate: None,
            frequency: None,
            start: None,
            maturity: None,
            day_count: None,
            index: None,
            spread: 0.0,
            fixing: None,
            floor: None,
            cap: None,
            fixed_until: None,
            assumptions: Assumptions::default(),
        }
    }

    /// A loan that the bank has made.
    pub fn loan(currency: &str, balance: f64, maturity: Date) -> Self {
        Self::new(ContractKind::Loan, Side::Asset, currency, balance).maturing(maturity)
    }

    /// A bond that the bank holds, with its face value as the `balance`.
    pub fn bond(currency: &str, balance: f64, maturity: Date) -> Self {
        Self::new(ContractKind::Bond, Side::Asset, currency, balance).maturing(maturity)
    }

    /// A term deposit that the bank has taken.
    pub fn term_deposit(currency: &str, balance: f64, maturity: Date) -> Self {
        Self::new(ContractKind::TermDeposit, Side::Liability, currency, balance).maturing(maturity)
    }

    /// A sight deposit that the bank has taken.
    pub fn sight_deposit(currency: &str, balance: f64) -> Self {
        Self::new(ContractKind::SightDeposit, Side::Liability, currency, balance)
    }

    /// Cash that the bank holds. Without a rate it earns the market's one-month rate.
    pub fn cash(currency: &str, balance: f64) -> Self {
        Self::new(ContractKind::Cash, Side::Asset, currency, balance)
    }

    /// A swap in which the bank receives the fixed rate.
    pub fn swap(currency: &str, notional: f64, maturity: Date) -> Self {
        Self::new(ContractKind::Swap, Side::Asset, currency, notional).maturing(maturity)
    }

    fn maturing(self, maturity: Date) -> Self {
        Self { maturity: Some(maturity), ..self }
    }

    /// Sets the [`id`](Self::id) and the [`product`](Self::product).
    pub fn named(self, id: impl Into<String>, product: impl Into<String>) -> Self {
        Self { id: id.into(), product: product.into(), ..self }
    }

    /// Sets the [`side`](Self::side).
    pub fn on(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// Sets the [`rate`](Self::rate).
    pub fn at(self, rate: f64) -> Self {
        Self { rate: Some(rate), ..self }
    }

    /// Sets the [`frequency`](Self::frequency) and the [`repayment`](Self::repayment).
    pub fn paying(self, frequency: Frequency, repayment: Repayment) -> Self {
        Self { frequency: Some(frequency), repayment, ..self }
    }

    /// Sets the [`start`](Self::start).
    pub fn starting(self, start: Date) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Sets the [`day_count`](Self::day_count).
    pub fn with_day_count(self, day_count: DayCount) -> Self {
        Self { day_count: Some(day_count), ..self }
    }

    /// Sets the [`index`](Self::index) and the [`spread`](Self::spread).
    pub fn floating(self, index: impl Into<FloatingIndex>, spread: f64) -> Self {
        Self { index: Some(index.into()), spread, ..self }
    }

    /// Sets the [`fixing`](Self::fixing).
    pub fn with_fixing(self, fixing: f64) -> Self {
        Self { fixing: Some(fixing), ..self }
    }

    /// Sets the [`floor`](Self::floor).
    pub fn with_floor(self, floor: f64) -> Self {
        Self { floor: Some(floor), ..self }
    }

    /// Sets the [`cap`](Self::cap).
    pub fn with_cap(self, cap: f64) -> Self {
        Self { cap: Some(cap), ..self }
    }

    /// Sets [`fixed_until`](field@Self::fixed_until).
    pub fn fixed_until(self, date: Date) -> Self {
        Self { fixed_until: Some(date), ..self }
    }

    /// Expects this share of a loan or a bond to be repaid early each year.
    pub fn with_prepayment(mut self, yearly_share: f64) -> Self {
        self.assumptions.prepayment = Some(yearly_share);
        self
    }

    /// Expects this share of a term deposit to be withdrawn at once.
    pub fn with_redemption(mut self, share: f64) -> Self {
        self.assumptions.redemption = Some(share);
        self
    }

    /// Says whose sight deposit it is.
    pub fn in_category(mut self, category: DepositCategory) -> Self {
        self.assumptions.category = Some(category);
        self
    }

    /// Gives a sight deposit a core of `stable × (1 − pass_through)`, which runs off evenly over `runoff`.
    pub fn with_core(mut self, stable: f64, pass_through: f64, runoff: Tenor) -> Self {
        self.assumptions.stable = Some(stable);
        self.assumptions.pass_through = Some(pass_through);
        self.assumptions.runoff = Some(runoff);
        self
    }

    /// Replaces what is repaid by new business of this `term`, at this `margin` over the market.
    pub fn renewed(mut self, term: Tenor, margin: f64) -> Self {
        self.assumptions.new_term = Some(term);
        self.assumptions.new_margin = Some(margin);
        self
    }

    /// Whether it counts as a fixed-rate contract on `today`: it has no index, or its rate is fixed
    /// for longer than that index would fix it.
    pub fn is_fixed_on(&self, today: Date) -> bool {
        let Some(index) = &self.index else { return true };
        let next_reset = index.frequency().and_then(|term| Tenor::from(term).after(today).ok());
        self.fixed_until.is_some_and(|until| until > next_reset.unwrap_or(today))
    }
}

/// As a position file names it, such as `term-deposit`.
impl fmt::Display for ContractKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Loan => "loan",
            Self::Bond => "bond",
            Self::TermDeposit => "term-deposit",
            Self::SightDeposit => "sight-deposit",
            Self::Cash => "cash",
            Self::Swap => "swap",
        })
    }
}

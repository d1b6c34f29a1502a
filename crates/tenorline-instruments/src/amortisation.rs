//! The balances of a debt that is repaid in instalments.

/// The balance that a payment of 1 a period repays at `rate`, at the start and after each period.
pub(crate) fn annuities(rate: f64, accruals: &[f64]) -> Vec<f64> {
    // The divisions come first, where none has to wait for another.
    let discounts = accruals.iter().map(|accrual| 1.0 / (1.0 + rate * accrual));
    let mut annuities: Vec<f64> = discounts.chain([0.0]).collect();
    let mut later = 0.0;
    for place in annuities[..accruals.len()].iter_mut().rev() {
        later = (later + 1.0) * *place;
        *place = later;
    }
    annuities
}

/// The first of the [`annuities`] alone: what the payments grow to, over what the balance does.
pub(crate) fn annuity(rate: f64, accruals: impl Iterator<Item = f64>) -> f64 {
    let (mut payments, mut balance) = (0.0, 1.0);
    for accrual in accruals {
        let growth = 1.0 + rate * accrual;
        payments = payments * growth + 1.0;
        balance *= growth;
    }
    payments / balance
}

/// What is owed in each period if equal payments repay `balance` with its interest.
pub(crate) fn annuity_balances(balance: f64, rate: f64, accruals: &[f64]) -> Vec<f64> {
    let mut balances = annuities(rate, accruals);
    let payment = balance / balances[0];
    balances.pop();
    for owed in &mut balances {
        *owed *= payment;
    }
    balances[0] = balance;
    balances
}

/// What is owed in each of so many `periods` if `balance` is repaid in equal parts.
pub(crate) fn linear_balances(balance: f64, periods: usize) -> Vec<f64> {
    (1..=periods).rev().map(|left| balance * (left as f64 / periods as f64)).collect()
}

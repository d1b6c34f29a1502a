//! A Call Report as contracts.

use tenorline::instruments::contract::{Contract, ContractKind, Repayment, Side};
use tenorline::prelude::*;

use super::pass_through::PassThrough;
use super::reports::{Bank, Items};
use super::{HORIZON, TODAY};

/// The plateau of the PSA benchmark.
const PREPAYMENT: f64 = 0.06;

/// A position that is reported in repricing buckets.
struct Buckets {
    /// Rows of items, with one item for each bucket.
    codes: &'static [&'static [&'static str]],
    /// The last month of each bucket.
    ends: &'static [u16],
}

const ASSET_ENDS: &[u16] = &[3, 12, 36, 60, 180, 360];

const MORTGAGES: Buckets = Buckets {
    codes: &[
        &["A555", "A556", "A557", "A558", "A559", "A560"],
        &["A564", "A565", "A566", "A567", "A568", "A569"],
    ],
    ends: ASSET_ENDS,
};
const OTHER_LOANS: Buckets =
    Buckets { codes: &[&["A570", "A571", "A572", "A573", "A574", "A575"]], ends: ASSET_ENDS };
const SECURITIES: Buckets =
    Buckets { codes: &[&["A549", "A550", "A551", "A552", "A553", "A554"]], ends: ASSET_ENDS };
const STRUCTURED_MBS: Buckets = Buckets { codes: &[&["A561", "A562"]], ends: &[36, 120] };
const BORROWING: Buckets = Buckets {
    codes: &[&["F055", "F056", "F057", "F058"], &["F060", "F061", "F062", "F063"]],
    ends: &[12, 36, 60, 120],
};
const TIME_DEPOSITS: Buckets = Buckets {
    codes: &[&["HK07", "HK08", "HK09", "HK10"], &["HK12", "HK13", "HK14", "HK15"]],
    ends: &[3, 12, 36, 60],
};

/// The part of a bucket that one contract stands for.
struct Slice {
    balance: f64,
    /// The month in which it matures, from 1.
    month: u16,
    bucket_end: u16,
}

impl Buckets {
    fn slices(&self, report: &Items) -> Vec<Slice> {
        let (mut slices, mut start) = (Vec::new(), 0);
        for (number, &bucket_end) in self.ends.iter().enumerate() {
            let balance: f64 = self.codes.iter().map(|row| report.balance(row[number])).sum();
            let monthly = balance / f64::from(bucket_end - start);
            for month in start + 1..=bucket_end.min(HORIZON) {
                slices.push(Slice { balance: monthly, month, bucket_end });
            }
            let beyond = start.max(HORIZON);
            if bucket_end > beyond {
                let balance = monthly * f64::from(bucket_end - beyond);
                slices.push(Slice { balance, month: (beyond + bucket_end) / 2, bucket_end });
            }
            start = bucket_end;
        }
        slices
    }
}

impl Slice {
    fn maturity(&self) -> Date {
        let month = Month::of(TODAY).plus(self.month.into());
        date(month.year(), month.month(), 15)
    }

    fn loan(&self) -> Contract {
        let loan = Contract::loan("USD", self.balance, self.maturity());
        renewed(loan.paying(Frequency::Monthly, Repayment::Annuity), self.bucket_end)
    }

    fn bond(&self) -> Contract {
        let bond = Contract::bond("USD", self.balance, self.maturity());
        renewed(bond.paying(Frequency::Monthly, Repayment::Bullet), self.bucket_end)
    }

    fn term_deposit(&self, share: f64) -> Contract {
        let deposit = Contract::term_deposit("USD", share * self.balance, self.maturity());
        renewed(deposit.paying(Frequency::Monthly, Repayment::Bullet), 12)
    }
}

/// With no margin stated, new business keeps the one that the contract has on today's curve.
fn renewed(mut contract: Contract, months: u16) -> Contract {
    contract.assumptions.new_term = Some(Tenor::months(months));
    contract
}

/// Its core matters only to economic value, so it has none.
fn sight_deposit(balance: f64, pass_through: f64) -> Contract {
    Contract::sight_deposit("USD", balance).with_core(0.0, pass_through, Tenor::months(1))
}

pub(super) fn assets(bank: &Bank) -> Vec<Contract> {
    let report = &bank.report;
    let overnight = report.balance("0071") + report.balance("B987") + report.balance("B989");
    let mut contracts = vec![Contract::cash("USD", overnight)];
    for slice in MORTGAGES.slices(report) {
        contracts.push(slice.loan().with_prepayment(PREPAYMENT));
    }
    contracts.extend(OTHER_LOANS.slices(report).iter().map(Slice::loan));
    contracts.extend(SECURITIES.slices(report).iter().map(Slice::bond));
    contracts.extend(STRUCTURED_MBS.slices(report).iter().map(Slice::bond));
    at_one_rate(contracts, bank.no_change.income)
}

pub(super) fn liabilities(bank: &Bank, pass_through: &PassThrough) -> Vec<Contract> {
    let report = &bank.report;
    let time_slices = TIME_DEPOSITS.slices(report);
    let time_deposits: f64 = time_slices.iter().map(|slice| slice.balance).sum();
    let savings = report.sum(&["RCON6810", "RCON0352"]);
    let transaction = (report.sum(&["RCON6636"]) - savings - time_deposits).round().max(0.0);
    let overnight = report.balance("B993") + report.balance("B995");
    let repriced_share = pass_through.time.of(bank.id);

    let mut contracts = vec![
        Contract::new(ContractKind::Cash, Side::Liability, "USD", overnight),
        sight_deposit(transaction, pass_through.transaction.of(bank.id)),
        sight_deposit(savings, pass_through.savings.of(bank.id)),
        sight_deposit(report.sum(&["RCFN6636"]), pass_through.foreign.of(bank.id)),
        sight_deposit((1.0 - repriced_share) * time_deposits, 0.0),
    ];
    contracts.extend(time_slices.iter().map(|slice| slice.term_deposit(repriced_share)));
    for slice in BORROWING.slices(report) {
        contracts.push(slice.bond().on(Side::Liability));
    }
    at_one_rate(contracts, bank.no_change.expense)
}

/// The `contracts` that have a balance, at the rate that gives this yearly `interest`.
fn at_one_rate(mut contracts: Vec<Contract>, interest: f64) -> Vec<Contract> {
    contracts.retain(|contract| contract.balance > 0.0);
    let balance: f64 = contracts.iter().map(|contract| contract.balance).sum();
    contracts.into_iter().map(|contract| contract.at(interest / balance)).collect()
}

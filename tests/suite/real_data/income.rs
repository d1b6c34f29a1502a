//! US banks' books of 2021Q4, projected on the rates that came, beside the net interest income (NII)
//! that they reported for 2022 and 2023. Nothing in the method is fitted to those years.
//!
//! **Sample.** The banks with positive NII in 2021Q4 whose assets at the ends of 2022 and 2023 were
//! within 10% of those of 2021. The mark to beat is "no change": four times the NII of 2021Q4.
//!
//! **Market.** Treasury par yields at each month's end, bootstrapped with linear zero rates. Each
//! curve holds for the month that follows, and that of October 2023 to the end.
//!
//! **Buckets.** A repricing bucket of the Call Report is spread evenly over its months. Each of the
//! first 24 months has a fixed-rate contract that matures on its 15th, and what lies beyond is one
//! contract in the middle of the bucket's other months. All pay monthly, on 30E/360.
//!
//! | Position | Buckets end at, in months | Repayment | Prepayment | Renewed for |
//! |---|---|---|---|---|
//! | mortgages and pass-throughs | 3, 12, 36, 60, 180, 360 | annuity | 6% a year | the bucket's end |
//! | other loans | the same | annuity | | the same |
//! | other securities | the same | bullet | | the same |
//! | structured MBS, by average life | 36, 120 | bullet | | the same |
//! | borrowing | 12, 36, 60, 120 | bullet | | the same |
//! | time deposits | 3, 12, 36, 60 | bullet | | 12 months |
//!
//! The 6% is the plateau of the PSA benchmark. Interest-bearing balances at banks, federal funds and
//! repos, on either side, follow the one-month rate in full. Savings, interest-bearing foreign
//! deposits and interest-bearing transaction accounts are sight deposits. The last are the domestic
//! interest-bearing deposits that are neither savings nor time deposits, if any. All else has no
//! contract: other deposits, which bear no interest, equity, trading positions, subordinated debt,
//! and swaps, whose direction most banks do not report.
//!
//! **Rates.** All of a bank's assets have one rate, at which they earn four times its interest
//! income of 2021Q4, and its liabilities likewise. New business keeps the margin that this rate has
//! over the Treasury rate for its term at the end of 2021. So on an unchanged curve the projection
//! is "no change".
//!
//! **Pass-through** is estimated for each bank and kind of deposit. It is the rise in the rate paid
//! from 2016 to 2019 over the rise in the market's, held within 0 and 1. The rate paid is the year's
//! expense over the mean of its four quarterly average balances. A bank that lacks one of the eight
//! balances gets the median of all banks that have them.
//!
//! - For sight deposits the market's rate is the year's mean one-month yield, and the share is passed
//!   on without delay.
//! - For time deposits it is the mean one-year yield of the year and the one before, when they were
//!   taken. That share of them is renewed at the market's rate and margin; the rest keeps its rate.
//!
//! **Measures.** The median absolute error as a share of reported NII; the totals of income, expense
//! and NII; the share of banks that are nearer than with "no change"; and the rank correlation of
//! the predicted and the reported change from "no change", both over the assets of 2021.

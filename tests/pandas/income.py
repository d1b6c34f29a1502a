"""Projects US banks' interest of 2022 and 2023 without tenorline.

The method is that of tests/suite/real_data/income.rs, which holds the figures
that this prints. It needs TENORLINE_DATA, pandas and SciPy.
"""

import os
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

DATA = Path(os.environ["TENORLINE_DATA"])
CALL_REPORTS = "call-reports/bulk/FFIEC CDR Call Bulk Selected Schedules 12312021.zip"
HORIZON = 24
YEARS = (2022, 2023)
ASSET_ENDS = [3, 12, 36, 60, 180, 360]
SHOWN = {852218: "JPMorgan Chase", 242: "First Community Bank Xenia-Flora"}


def read_treasury() -> pd.DataFrame:
    """Daily par yields, by maturity in months."""
    files = sorted((DATA / "us-treasury").glob("*.csv"))
    table = pd.concat(pd.read_csv(file, parse_dates=["Date"]) for file in files)
    table = table.set_index("Date").sort_index() / 100
    months = [int(name.split()[0]) * (12 if "Yr" in name else 1) for name in table]
    return table.set_axis(months, axis=1).sort_index(axis=1)


def read_call_reports() -> pd.DataFrame:
    schedules = []
    with zipfile.ZipFile(DATA / CALL_REPORTS) as archive:
        for name in archive.namelist():
            table = pd.read_csv(archive.open(name), sep="\t", quoting=3, dtype=str)
            table = table.apply(pd.to_numeric, errors="coerce")
            schedules.append(table.dropna(subset='"IDRSSD"').set_index('"IDRSSD"'))
    joined = pd.concat(schedules, axis=1)
    return joined.loc[:, ~joined.columns.duplicated()]


def read_sample(reports: pd.DataFrame) -> pd.DataFrame:
    """The FDIC's figures for the banks of the sample, by item and date."""
    fdic = pd.read_csv(DATA / "bank-income/fdic-interest-2015-2025.csv.gz")
    fdic = fdic.pivot(index="CERT", columns="REPDTE")
    fdic = fdic.loc[reports["FDIC Certificate Number"]].set_axis(reports.index)
    net = fdic.INTINC - fdic.EINTEXP
    growth = fdic.ASSET[[20221231, 20231231]].div(fdic.ASSET[20211231], axis=0) - 1
    return fdic[(net[20211231] > net[20210930]) & (growth.abs() <= 0.1).all(axis=1)]


def discount_factors(quotes: pd.Series) -> np.ndarray:
    """For months 0 to 360, with linear zero rates between semi-annual par bonds."""
    nodes, zeros = [], []

    def discount(months: np.ndarray, rates: list[float]) -> np.ndarray:
        return np.exp(-np.interp(months, nodes, rates) * months / 12)

    def mispricing(zero: float, coupon: float) -> float:
        payments = np.arange(nodes[-1], 0, -6)[::-1]
        factors = discount(payments, [*zeros, zero])
        return coupon * np.diff(payments, prepend=0) @ factors / 12 + factors[-1] - 1

    for months, coupon in quotes.dropna().items():
        nodes.append(months)
        zeros.append(brentq(mispricing, -0.1, 0.2, args=(coupon,), xtol=1e-14))
    return discount(np.arange(361), zeros)


def rate_changes(treasury: pd.DataFrame) -> np.ndarray:
    """The par rate at each month's start less that of the first, by month and term."""
    rates = []
    for day in pd.date_range("2021-12-31", periods=HORIZON, freq="ME"):
        factors = discount_factors(treasury[:day].iloc[-1])[1:]
        rates.append(12 * (1 - factors) / factors.cumsum())
    return np.pad(np.array(rates) - rates[0], ((0, 0), (1, 0)))


def estimate_pass_through(treasury: pd.DataFrame) -> pd.DataFrame:
    ffiec = pd.read_csv(DATA / "bank-income/ffiec-ri-rck-2015-2019.csv.gz")
    ffiec = ffiec.set_index(["IDRSSD", "REPDTE"])
    month, year = treasury[1], treasury[12]
    short_rise = month["2019":"2019"].mean() - month["2016":"2016"].mean()
    long_rise = year["2018":"2019"].mean() - year["2015":"2016"].mean()
    kinds = {
        "transaction": ("RIAD4508", "RCON3485", short_rise),
        "savings": ("RIAD0093", "RCONB563", short_rise),
        "foreign": ("RIAD4172", "RCFN3404", short_rise),
        "time": ("RIAD(A51[78]|HK0[34])", "RCON(A514|A529|HK1[67])", long_rise),
    }
    shares = {}
    for kind, (expense_codes, balance_codes, rise) in kinds.items():
        expense = ffiec.filter(regex=expense_codes).sum(axis=1).unstack()
        balance = ffiec.filter(regex=balance_codes).sum(axis=1).unstack()
        balance = balance[balance > 0]
        before, after = (
            expense[end] / balance.loc[:, end - 900 : end].mean(axis=1, skipna=False) for end in (20161231, 20191231)
        )
        shares[kind] = ((after - before) / rise).clip(0, 1)
    return pd.DataFrame(shares)


class Side:
    """The assets or the liabilities of all banks, and what the rates do to them."""

    def __init__(self, changes: np.ndarray, rate: pd.Series) -> None:
        self.changes = changes
        self.rate = rate.to_numpy()[:, None]
        self.extra = np.zeros((len(rate), HORIZON))

    def add_on_demand(self, balance: pd.Series) -> None:
        self.extra += np.outer(balance, self.changes[:, 1]) / 12

    def add_buckets(
        self,
        balances: list[pd.Series],
        ends: list[int],
        is_annuity: bool = False,
        prepayment: float = 0.0,
        term: int | None = None,
    ) -> None:
        for balance, start, end in zip(balances, [0, *ends], ends, strict=False):
            beyond = (max(start, HORIZON) + end) // 2
            maturities = [m if m <= HORIZON else beyond for m in range(start + 1, end + 1)]
            left = np.mean([self.left(m, is_annuity) for m in maturities], axis=0)
            left = left * kept(prepayment)
            repaid = -np.diff(left, axis=1) * balance.to_numpy()[:, None]
            self.renew(repaid, term or end)

    def left(self, maturity: int, is_annuity: bool) -> np.ndarray:
        """The share of a balance that is left after 0 to 24 payments."""
        to_come = np.maximum(maturity - np.arange(HORIZON + 1), 0)
        if not is_annuity:
            return (to_come > 0)[None, :] * 1.0
        growth = 1 + self.rate / 12
        return (1 - growth**-to_come) / (1 - growth**-maturity)

    def renew(self, repaid: np.ndarray, term: int) -> None:
        """Half of a payment on the 15th is renewed at each end of its month."""
        lent = repaid / 2
        lent[:, 1:] += repaid[:, :-1] / 2
        for first in range(HORIZON):
            for month in range(first, HORIZON):
                fixed_in = month - (month - first) % term
                self.extra[:, month] += lent[:, first] * self.changes[fixed_in, term] / 12

    def by_year(self) -> np.ndarray:
        return self.extra.reshape(-1, 2, 12).sum(axis=2)


def kept(prepayment: float) -> np.ndarray:
    """The share that is not prepaid today, and on the 15th of each month."""
    return (1 - prepayment) ** (np.maximum(np.arange(HORIZON + 1) - 0.5, 0) / 12)


def item(reports: pd.DataFrame, *codes: str) -> pd.Series:
    """The sum of items, each for all offices or else for the domestic ones."""
    total = 0
    for code in codes:
        both = reports.reindex(columns=[f"RCFD{code}", f"RCON{code}"])
        total += both.bfill(axis=1).iloc[:, 0].fillna(0)
    return total


def buckets(reports: pd.DataFrame, code: str, firsts: list[int], count: int) -> list[pd.Series]:
    """Adds up rows of `count` consecutive items."""
    return [item(reports, *(code % (first + n) for first in firsts)) for n in range(count)]


def project_income(reports: pd.DataFrame, level: pd.Series, changes: np.ndarray) -> np.ndarray:
    overnight = item(reports, "0071", "B987", "B989")
    mortgages = buckets(reports, "A%d", [555, 564], 6)
    loans = buckets(reports, "A%d", [570], 6)
    securities = buckets(reports, "A%d", [549], 6)
    structured = buckets(reports, "A%d", [561], 2)
    side = Side(changes, level / sum(mortgages + loans + securities + structured, overnight))
    side.add_on_demand(overnight)
    side.add_buckets(mortgages, ASSET_ENDS, is_annuity=True, prepayment=0.06)
    side.add_buckets(loans, ASSET_ENDS, is_annuity=True)
    side.add_buckets(securities, ASSET_ENDS)
    side.add_buckets(structured, [36, 120])
    return level.to_numpy()[:, None] + side.by_year()


def project_expense(reports: pd.DataFrame, level: pd.Series, changes: np.ndarray, shares: pd.DataFrame) -> np.ndarray:
    time = buckets(reports, "HK%02d", [7, 12], 4)
    savings = item(reports, "6810", "0352")
    transaction = (reports.RCON6636 - savings - sum(time)).clip(lower=0)
    # Bullets run off alike at any rate.
    side = Side(changes, 0 * level)
    side.add_on_demand(item(reports, "B993", "B995"))
    side.add_on_demand(shares.transaction * transaction + shares.savings * savings)
    side.add_on_demand(shares.foreign * reports.RCFN6636.fillna(0))
    side.add_buckets([shares.time * balance for balance in time], [3, 12, 36, 60], term=12)
    side.add_buckets(buckets(reports, "F%03d", [55, 60], 4), [12, 36, 60, 120])
    return level.to_numpy()[:, None] + side.by_year()


def project() -> pd.DataFrame:
    """The sample, with further columns of interest: "no change", and "projected 2022" and so on."""
    treasury, reports = read_treasury(), read_call_reports()
    sample = read_sample(reports).copy()
    reports, changes = reports.loc[sample.index], rate_changes(treasury)
    shares = estimate_pass_through(treasury)
    print("median pass-through:", shares.median().round(4).to_dict())
    shares = shares.reindex(sample.index).fillna(shares.median())
    for name in ("INTINC", "EINTEXP"):
        sample[name, "no change"] = 4 * (sample[name, 20211231] - sample[name, 20210930])
    income = project_income(reports, sample.INTINC["no change"], changes)
    expense = project_expense(reports, sample.EINTEXP["no change"], changes, shares)
    for number, year in enumerate(YEARS):
        sample["INTINC", f"projected {year}"] = income[:, number]
        sample["EINTEXP", f"projected {year}"] = expense[:, number]
    return sample


def show_year(sample: pd.DataFrame, year: int) -> None:
    income, expense, assets = sample.INTINC, sample.EINTEXP, sample.ASSET[20211231]
    net, reported, projected = income - expense, 10_000 * year + 1231, f"projected {year}"
    errors = 100 * net.sub(net[reported], axis=0).div(net[reported].abs(), axis=0)
    changes = net.sub(net["no change"], axis=0).div(assets, axis=0)
    table = {
        "income": income.sum() / 1e6,
        "expense": expense.sum() / 1e6,
        "NII": net.sum() / 1e6,
        "median absolute error": errors.abs().median(),
        "median error": errors.median(),
    }
    for name, interest in [("income", income), ("expense", expense)]:
        rise = interest.sub(interest["no change"], axis=0).div(assets, axis=0)
        table[f"median rise in {name}, % of assets"] = 100 * rise.median()
    print(pd.DataFrame(table).loc[[reported, "no change", projected]].T.round(3))
    nearer = (errors[projected].abs() < errors["no change"].abs()).mean()
    correlation = changes[projected].corr(changes[reported], method="spearman")
    print(f"nearer for {nearer:.2%} of {len(sample)} banks; rank correlation {correlation:.4f}")
    for bank, name in SHOWN.items():
        print(f"{name}: income {income[projected][bank]:.1f}, expense {expense[projected][bank]:.1f}")


def main() -> None:
    sample = project()
    for year in YEARS:
        show_year(sample, year)


if __name__ == "__main__":
    main()

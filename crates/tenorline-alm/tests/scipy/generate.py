"""A backtest on the random walk, calculated apart from the library with SciPy and cvxpy.

`generate.py > cases.json` simulates yields, swap rates and an index, and writes them with every month's results.
`generate.py YIELDS.csv` prints the yearly figures for a file of the same maturities, with par swaps and no index.
"""

import json
import sys
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

Array = NDArray[np.float64]
MONTH = 1 / 12
BONDS = np.array([0.5, 2, 5, 10, 20, 30])
TENOR, DURATION, COST, GAMMA = 30, 13.4, 0.0005, 1.0


class Curve:
    """A not-a-knot spline through the bonds' yields, flat beyond the longest."""

    def __init__(self, yields: Array) -> None:
        self.spline = CubicSpline(BONDS, yields)

    def rate(self, time: Any) -> Any:
        return self.spline(np.minimum(time, BONDS[-1]))

    def price(self, time: Any) -> Any:
        return np.exp(-self.rate(time) * time)


@dataclass
class Market:
    """Decimals by month. The yields' first column is the risk-free rate."""

    yields: Array
    swap_rates: Array | None = None
    index_returns: Array | None = None
    index_duration: float = 6.0


@dataclass
class Swap:
    duration: float
    gain: float


def swap(today: Curve, later: Curve, rate: float | None) -> Swap:
    """A receiver swap of notional 1, as a fixed-rate bond less a six-month floater."""
    times = np.arange(1.0, TENOR + 1)
    coupon = (1 - today.price(TENOR)) / today.price(times).sum() if rate is None else rate
    payments = coupon + (times == TENOR)
    fixed = (times * payments) @ today.price(times) / (1 + today.rate(TENOR))
    floater_later = later.price(0.5 - MONTH) / today.price(0.5)
    gain = payments @ (later.price(times - MONTH) - today.price(times)) - (floater_later - 1)
    return Swap(fixed - 0.5 / (1 + today.rate(0.5) / 2), gain)


def random_walk(past: Array) -> tuple[Array, Array]:
    """The mean of the bonds' log returns if the curve stays, and a root of their covariance."""
    today, left = Curve(past[-1]), BONDS - MONTH
    changes = CubicSpline(BONDS, np.diff(past, axis=0), axis=1, bc_type="natural")(np.maximum(left, BONDS[0]))
    return np.log(today.price(left) / today.price(BONDS)), changes * left / np.sqrt(len(changes))


def choose(objective: str, past: Array, durations: Array, overlay: Swap | None) -> tuple[Array, float]:
    weights = cp.Variable(len(durations), nonneg=True)
    if objective == "min-concentration":
        goal = cp.sum_squares(weights)
    else:
        mean, root = random_walk(past)
        goal = 1e3 * (GAMMA / 2 * cp.sum_squares(root @ weights) - mean @ weights)
    matched = durations @ weights <= DURATION if overlay else durations @ weights == DURATION
    tolerances = {"tol_gap_abs": 1e-13, "tol_gap_rel": 1e-13, "tol_feas": 1e-13}
    cp.Problem(cp.Minimize(goal), [cp.sum(weights) == 1, matched]).solve(solver=cp.CLARABEL, **tolerances)
    chosen = np.asarray(weights.value)
    return chosen, (DURATION - durations @ chosen) / overlay.duration if overlay else 0.0


def liability_return(today: Curve, later: Curve) -> float:
    maturity = brentq(lambda time: time / (1 + today.rate(time)) - DURATION, 1, 100, xtol=1e-13)
    return float(later.price(maturity - MONTH) / today.price(maturity) - 1)


def summary(returns: Array) -> dict[str, float]:
    wealth = np.concatenate([[1], np.cumprod(1 + returns)])
    mean, volatility = 12 * returns.mean(), np.sqrt(12) * returns.std(ddof=1)
    drawdown = (1 - wealth / np.maximum.accumulate(wealth)).max()
    return {"mean": mean, "volatility": volatility, "sharpe": mean / volatility, "max_drawdown": drawdown}


def backtest(market: Market, window: int, objective: str, swaps: bool, corporates: bool) -> dict[str, Any]:
    held, bonds, total, surplus, collateral = [], [], [], [], []
    for t in range(window - 1, len(market.yields) - 1):
        today, later = Curve(market.yields[t, 1:]), Curve(market.yields[t + 1, 1:])
        durations = BONDS / (1 + today.rate(BONDS))
        returns = later.price(BONDS - MONTH) / today.price(BONDS) - 1
        if corporates and market.index_returns is not None:
            durations = np.append(durations, market.index_duration)
            returns = np.append(returns, market.index_returns[t + 1])
        overlay = swap(today, later, None if market.swap_rates is None else market.swap_rates[t])
        past = market.yields[t + 1 - window : t + 1, 1:]
        weights, notional = choose(objective, past, durations, overlay if swaps else None)
        cash = np.expm1(market.yields[t, 0] * MONTH)
        held.append(np.append(weights, notional))
        bonds.append(weights @ returns - cash)
        total.append(bonds[-1] + notional * overlay.gain)
        surplus.append(total[-1] + cash - liability_return(today, later))
        collateral.append(-notional * overlay.gain)
    traded = np.abs(np.diff(held, axis=0, prepend=[held[0]])).sum(axis=1)
    return {
        "name": {"objective": objective, "swaps": swaps, "corporates": corporates},
        "total": summary(np.array(total)),
        "net": summary(np.array(total) - COST * traded),
        "surplus": summary(np.array(surplus)),
        "bonds_drawdown": summary(np.array(bonds))["max_drawdown"],
        "months": {"total": total, "surplus": surplus, "collateral": collateral},
    }


def simulate(months: int) -> Market:
    random, times = np.random.default_rng(5), np.append(0.25, BONDS)
    slope = (1 - np.exp(-0.4 * times)) / (0.4 * times)
    factors = [0.03, -0.015, 0] + np.cumsum(random.normal(0, [0.0025, 0.002, 0.004], (months, 3)), axis=0)
    yields = factors @ [np.ones(7), slope, slope - np.exp(-0.4 * times)] + random.normal(0, 3e-4, (months, 7))
    swap_rates = yields[:, -1] + 0.012 + random.normal(0, 5e-4, months)
    return Market(yields.round(6), swap_rates.round(6), random.normal(0.003, 0.02, months).round(5))


def main() -> None:
    cases = [(objective, swaps) for objective in ("min-concentration", "mean-variance") for swaps in (False, True)]
    if len(sys.argv) > 1:
        market = Market(np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=range(1, 8)) / 100)
        for objective, swaps in cases:
            result = backtest(market, 96, objective, swaps, False)
            print(json.dumps({key: value for key, value in result.items() if key != "months"}))
        return
    market = simulate(48)
    strategies = [backtest(market, 24, objective, swaps, False) for objective, swaps in cases]
    strategies += [backtest(market, 24, "min-concentration", swaps, True) for swaps in (False, True)]
    print(json.dumps({**vars(market), "strategies": strategies}, default=np.ndarray.tolist))


if __name__ == "__main__":
    main()

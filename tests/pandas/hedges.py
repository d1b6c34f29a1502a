"""Hedges a 60-year liability with German zero-coupon bonds, without tenorline.

tests/suite/real_data/hedges.rs holds the figures that this prints. The model is the random
walk, the moments are the exact lognormal ones, and cvxpy solves each month. It needs
TENORLINE_DATA, pandas, SciPy and cvxpy.
"""

import os
from pathlib import Path

import cvxpy as cp
import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

DATA = Path(os.environ["TENORLINE_DATA"])
BONDS = np.array([0.5, 2, 5, 10, 20, 30])
KEYS = np.array([2, 5, 10, 20, 30, 50])
YEARS = np.arange(1, 61)
TIMES = np.concatenate([BONDS, YEARS])
MONTH, WINDOW, DRAWS = 1 / 12, 96, 200_000
TIGHT = {"solver": cp.CLARABEL, "tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
RANDOM = np.random.default_rng(60)


def spline(times: np.ndarray) -> np.ndarray:
    """What takes the bonds' yields to those at `times`: not-a-knot, and flat beyond 30 years."""
    return CubicSpline(BONDS, np.eye(len(BONDS)))(np.minimum(times, BONDS[-1]))


NOW, LEFT = spline(TIMES), spline(TIMES - MONTH) * (TIMES - MONTH)[:, None]


def holdings(yields: np.ndarray) -> np.ndarray:
    """What each bond and the liability pay at the TIMES, for a value of 1."""
    amounts = np.zeros((len(BONDS) + 1, len(TIMES)))
    amounts[:-1, : len(BONDS)] = np.eye(len(BONDS))
    amounts[-1, len(BONDS) :] = 61 - YEARS
    return amounts / (amounts @ np.exp(-TIMES * (NOW @ yields)))[:, None]


def solve(goal: cp.Expression, weights: cp.Variable, constraints: list[cp.Constraint]) -> np.ndarray:
    cp.Problem(cp.Minimize(goal), [cp.sum(weights) == 1, weights >= 0, *constraints]).solve(**TIGHT)
    return weights.value


def choose(yields: np.ndarray, covariance: np.ndarray) -> dict[str, np.ndarray]:
    amounts, rates = holdings(yields), NOW @ yields
    money = amounts * np.exp(-TIMES * rates) * TIMES
    durations = money @ (1 / (1 + rates))
    tents = np.array([np.interp(TIMES, KEYS, unit) for unit in np.eye(len(KEYS))])
    from_key_on = np.cumsum((tents @ money.T)[::-1], axis=0)[::-1]

    logs = LEFT @ covariance @ LEFT.T
    worth = amounts * np.exp(np.diag(logs) / 2 - LEFT @ yields)
    values, vectors = np.linalg.eigh(worth @ np.expm1(logs) @ worth.T)
    root = (vectors * np.sqrt(values.clip(min=0))).T

    w = cp.Variable(len(BONDS))
    surplus = cp.hstack([w, -1.0])
    return {
        "duration": solve(cp.sum_squares(w), w, [durations @ surplus == 0]),
        "key rates": solve(cp.sum_squares(from_key_on[1:] @ surplus), w, [from_key_on[0] @ surplus == 0]),
        "least variance": solve(cp.sum_squares(1e3 * root @ surplus), w, []),
    }


def main() -> None:
    history = pd.read_csv(DATA / "bundesbank/zero-yields-monthly.csv").iloc[:, 2:].to_numpy() / 100
    rows = []
    for t in range(WINDOW - 1, len(history) - 1):
        changes = np.diff(history[t + 1 - WINDOW : t + 1], axis=0)
        covariance = changes.T @ changes / len(changes)
        amounts = holdings(history[t])
        drawn = amounts @ np.exp(-LEFT @ RANDOM.multivariate_normal(history[t], covariance, DRAWS).T)
        realised = amounts @ np.exp(-LEFT @ history[t + 1])
        for name, weights in choose(history[t], covariance).items():
            surplus = np.append(weights, -1)
            rows.append((name, surplus @ realised, -np.quantile(surplus @ drawn, 0.005)))
    for name, months in pd.DataFrame(rows, columns=["hedge", "change", "at_risk"]).groupby("hedge"):
        volatility, breaches = 100 * np.sqrt(12) * months.change.std(), (-months.change > months.at_risk).sum()
        print(f"{name}: {volatility:.5f}% a year; {breaches} breaches; mean VaR {100 * months.at_risk.mean():.4f}%")


if __name__ == "__main__":
    main()

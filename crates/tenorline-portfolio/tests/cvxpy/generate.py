"""Writes cases.json: seeded bond-like problems with swaps, as cvxpy solves them.

Maximum Sharpe is stated as the second-order cone programme of Heeren's equation (39), which is not
the form that tenorline solves. Run it with the versions in benches/peers/requirements.txt.
"""

import json
import pathlib

import cvxpy as cp
import numpy as np

RANDOM = np.random.default_rng(7)
TIGHT = {"solver": cp.CLARABEL, "tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}


def case(objective):
    assets, swaps = int(RANDOM.integers(4, 9)), int(RANDOM.integers(0, 3))
    durations = np.concatenate([np.sort(RANDOM.uniform(0.5, 28, assets)), RANDOM.uniform(8, 35, swaps)]).round(3)
    loadings = durations[:assets, None] * RANDOM.normal([0.002, 0, 0], 0.0007, (assets, 3))
    covariance = (loadings @ loadings.T + np.diag(RANDOM.uniform(1e-6, 3e-5, assets))).round(10)
    mean = (durations[:assets] * RANDOM.normal(2e-4, 1e-4, assets) + 1e-3).round(6)
    needs = np.concatenate([np.zeros(assets), durations[assets:] * RANDOM.uniform(0.004, 0.007, swaps)]).round(5)
    previous = RANDOM.dirichlet(np.full(assets, 8.0))
    target = float(previous @ durations[:assets] + 0.5 * swaps)
    cap, limit, turnover, gamma = 0.45, 0.02, float(RANDOM.choice([0.4, 2.0])), float(RANDOM.choice([1, 5, 20]))

    x, t = cp.Variable(assets + swaps), cp.Variable() if objective == "max-sharpe" else 1.0
    w, root = x[:assets], np.linalg.cholesky(covariance).T
    duration = durations @ x - target * t == 0
    constraints = [
        cp.sum(w) == t,
        x >= 0,
        w <= cap * t,
        duration,
        needs @ x <= limit * t,
        cp.norm1(w - previous * t) <= turnover * t,
    ]
    goal = {
        "min-concentration": cp.sum_squares(w),
        "min-variance": cp.sum_squares(root @ w),
        "mean-variance": gamma / 2 * cp.sum_squares(root @ w) - mean @ w,
        "max-sharpe": -mean @ w,
    }[objective]
    scale = 1.0 if objective in ("min-concentration", "max-sharpe") else 1e3
    problem = cp.Problem(
        cp.Minimize(scale * goal), constraints + [cp.norm(root @ w) <= 1] * (objective == "max-sharpe")
    )
    problem.solve(**TIGHT)
    weights, value, price = w.value, problem.value / scale, -float(duration.dual_value) / scale
    if objective == "max-sharpe":
        weights, value, price = weights / t.value, -value, -price * float(t.value)
    numbers = {
        "durations": durations,
        "needs": needs,
        "mean": mean,
        "covariance": covariance,
        "previous": previous,
        "weights": weights,
    }
    settings = {"target": target, "cap": cap, "limit": limit, "turnover": turnover, "gamma": gamma}
    return (
        {"objective": objective, "value": value, "duration_price": price}
        | settings
        | {name: own.tolist() for name, own in numbers.items()}
    )


def main():
    cases = [case(objective) for objective in ["min-concentration", "min-variance", "mean-variance", "max-sharpe"] * 15]
    lines = ",\n".join(json.dumps(own, separators=(",", ":")) for own in cases)
    pathlib.Path(__file__).with_name("cases.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

"""Writes surplus.json: seeded hedges of a liability with bonds and swaps, as cvxpy solves them.

Standard deviation plus costs is stated as a second-order cone programme, which is not the form that
tenorline solves. Run it with the versions in benches/peers/requirements.txt.
"""

import itertools
import json
import pathlib

import cvxpy as cp
import numpy as np

RANDOM = np.random.default_rng(15)
TIGHT = {"solver": cp.CLARABEL, "tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
LIMIT, GAMMA = 0.03, 20.0


def case(objective, cost, targets):
    assets, swaps = int(RANDOM.integers(4, 8)), int(RANDOM.integers(0, 3))
    size = assets + swaps
    years = np.concatenate([np.sort(RANDOM.uniform(0.5, 28, assets)), RANDOM.uniform(8, 35, swaps), [17.0]])
    loadings = years[:, None] * RANDOM.normal([0.002, 0, 0], 0.0004, (size + 1, 3))
    covariance = (loadings @ loadings.T + np.diag(RANDOM.uniform(1e-6, 1e-5, size + 1))).round(10)
    mean = (years * RANDOM.normal(1e-4, 5e-5, size + 1)).round(6)
    needs = np.concatenate([np.zeros(assets), years[assets:size] * 0.005]).round(5)
    previous = np.concatenate([RANDOM.dirichlet(np.full(assets, 3.0)), np.zeros(swaps)])
    costs = (cost * RANDOM.uniform(0.5, 1.5, size)).round(6)
    sums = (years[:size] * RANDOM.uniform(0, 1, (targets, size))).round(3)
    wanted = RANDOM.uniform(4, 12, targets).round(2)

    w = cp.Variable(size)
    constraints = [cp.sum(w[:assets]) == 1, w >= 0, needs @ w <= LIMIT]
    if targets:
        cp.Problem(cp.Minimize(cp.sum_squares(sums @ w - wanted)), constraints).solve(**TIGHT)
        constraints.append(sums @ w == sums @ w.value)
    held = cp.hstack([w, -1.0])
    root, paid = np.linalg.cholesky(covariance).T, costs @ cp.abs(w - previous)
    if objective == "surplus-mean-variance":
        goal = GAMMA / 2 * cp.sum_squares(root @ held) - mean @ held + paid
    elif objective == "max-sharpe":
        return sharpe_case(mean + 0.004, covariance, needs, previous, costs, assets)
    else:
        goal = cp.norm(root @ held) + paid if cost else cp.sum_squares(root @ held)
    problem = cp.Problem(cp.Minimize(1e3 * goal), constraints)
    problem.solve(**TIGHT)
    numbers = {"mean": mean, "covariance": covariance, "needs": needs, "previous": previous, "costs": costs}
    numbers |= {"sums": sums, "targets": wanted, "weights": w.value}
    return record(objective, assets, problem.value / 1e3, numbers)


def sharpe_case(mean, covariance, needs, previous, costs, assets):
    y, t = cp.Variable(len(needs)), cp.Variable()
    root = np.linalg.cholesky(covariance[:-1, :-1]).T
    constraints = [cp.sum(y[:assets]) == t, y >= 0, needs @ y <= LIMIT * t, cp.norm(root @ y) <= 1]
    problem = cp.Problem(cp.Maximize(mean[:-1] @ y - costs @ cp.abs(y - previous * t)), constraints)
    problem.solve(**TIGHT)
    numbers = {"mean": mean, "covariance": covariance, "needs": needs, "previous": previous, "costs": costs}
    numbers |= {"sums": np.zeros(0), "targets": np.zeros(0), "weights": y.value / t.value}
    return record("max-sharpe", assets, problem.value, numbers)


def record(objective, assets, value, numbers):
    settings = {"objective": objective, "assets": assets, "value": value, "limit": LIMIT, "gamma": GAMMA}
    return settings | {name: array.tolist() for name, array in numbers.items()}


def main():
    kinds = list(itertools.product(["min-surplus-variance", "surplus-mean-variance"], [0, 0.001, 0.008], [0, 0, 2, 4]))
    cases = [case(*kind) for kind in kinds * 2 + [("max-sharpe", 0.002, 0)] * 6]
    lines = ",\n".join(json.dumps(one, separators=(",", ":")) for one in cases)
    pathlib.Path(__file__).with_name("surplus.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

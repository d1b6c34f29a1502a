"""Portfolios with cvxpy, and Ledoit and Wolf's bootstrap with numpy."""

from typing import Any

import cvxpy
import numpy as np
from harness import Array, Json, serve, timed

cp: Any = cvxpy


def mean_variance(request: Json) -> Json:
    """One compiled problem with parameters, solved for each case by the faster of two solvers."""
    cases = [{name: np.array(values) for name, values in case.items()} for case in request["cases"]]
    assets, count = len(cases[0]["mean"]), len(cases[0]["durations"])
    x, mean, root = cp.Variable(count, nonneg=True), cp.Parameter(assets), cp.Parameter((assets, assets))
    durations, needs = cp.Parameter(count), cp.Parameter(count)
    goal = cp.Minimize(1e3 * (cp.sum_squares(root @ x[:assets]) / 2 - mean @ x[:assets]))
    limits = [cp.sum(x[:assets]) == 1, durations @ x == request["duration"], needs @ x <= request["limit"]]
    problem = cp.Problem(goal, limits)

    def solve(case: dict[str, Array], **options: object) -> float:
        mean.value, root.value = case["mean"], np.linalg.cholesky(case["covariance"]).T
        durations.value, needs.value = case["durations"], case["needs"]
        return float(problem.solve(**options)) / 1e3

    def run(**options: object) -> tuple[float, list[float]]:
        return timed(lambda: [solve(case, **options) for case in cases])

    seconds, values = min(run(solver=cp.CLARABEL), run(solver=cp.OSQP, eps_abs=1e-7, eps_rel=1e-7))
    return {"seconds": seconds, "values": values}


def bootstrap(request: Json) -> Json:
    """All replicates at once, from each block's moments: no loop, and no work for single periods."""
    returns, size, replicates = np.array(request["returns"]), request["block_size"], request["replicates"]
    periods = returns.shape[1]
    count = periods // size

    def p_value() -> float:
        difference = np.subtract(*(returns.mean(axis=1) / returns.std(axis=1, ddof=1)))
        within = (np.arange(periods)[:, None] + np.arange(size)) % periods
        moments = np.concatenate([returns, returns**2])[:, within].mean(axis=2)
        drawn = moments.take(np.random.default_rng(0).integers(periods, size=(replicates, count)), axis=1)
        centre = drawn.mean(axis=2)
        mean, square, sign = centre[:2], centre[2:], np.array([[1], [-1]])
        variance = square - mean**2
        gradient = np.concatenate([sign * square, -sign * mean / 2]) / np.tile(variance**1.5, (2, 1))
        spread = np.einsum("kr,krb->rb", gradient, drawn).var(axis=1)
        resampled = (sign * mean / np.sqrt(variance)).sum(axis=0) * np.sqrt(1 - 1 / (count * size))
        far = np.abs(resampled - difference) >= request["statistic"] * np.sqrt(spread * size / periods)
        return float((1 + far.sum()) / (1 + replicates))

    seconds, found = timed(p_value)
    return {"seconds": seconds, "p_value": found}


if __name__ == "__main__":
    serve(mean_variance, bootstrap)

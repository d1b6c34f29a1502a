"""Writes badly scaled portfolio problems with their answers, one a line.

    python scaled.py                 # scaled.jsonl: the cases that KEPT lists
    python scaled.py 4000 FILE       # that many, for tests/suite/scaled.rs

cvxpy solves each problem in natural units, where it can be trusted. The problem and its answer are then
restated: other units for the budget, the risk, the returns, each row and each instrument, limits that are
far from binding, and another order. Run it with the versions in benches/peers/requirements.txt.
"""

import contextlib
import json
import pathlib
import sys

import cvxpy as cp
import numpy as np

# Seeds that have defeated a solver, for every objective and outcome.
KEPT = """
0 2 5 7 8 16 17 20 21 22 24 27 33 34 47 54 62 70 76 81 83 87 95 102 122 159 177 219 231 234 247 251 278 287
322 431 447 482 513 579 633 707 775 811 843 915 958 1015 1079 1691 1723 2251 2564 2968
"""
OBJECTIVES = ["min-concentration", "min-variance", "mean-variance", "max-sharpe"]
INF = np.inf


def risk_root(random, count):
    """A root of a covariance: a plain one, that of bonds with three factors, or a singular one."""
    kind = random.choice(["plain", "bonds", "singular", "cash"], p=[0.45, 0.3, 0.15, 0.1])
    if kind == "bonds":
        times = np.sort(random.uniform(0.05, 1, count))
        factors = times * np.array([np.ones(count), np.exp(-5 * times), times * np.exp(-3 * times)])
        return np.vstack([factors, np.diag(times * 10 ** random.uniform(-2.5, -1))])
    rank = max(1, count // 2) if kind == "singular" else count + 3
    root = (random.normal(size=(rank, count)) + random.normal(size=(rank, 1))) / np.sqrt(rank)
    if kind == "cash":
        root[:, 0] = 0
    return root


def natural_problem(random, objective):
    assets = int(random.integers(2, 10) if random.random() < 0.9 else random.integers(10, 30))
    count = assets + int(random.choice([0, 0, 1, 3]))
    priced = count if objective != "min-concentration" and random.random() < 0.4 else assets
    inside = np.concatenate([random.dirichlet(np.full(assets, 3.0)), random.uniform(0, 0.2, count - assets)])
    is_asset, eye = 1.0 * (np.arange(count) < assets), np.eye(count)
    rows = [(is_asset, random.choice([1, 1, 0.9]), 1)]
    floor = random.choice([0, 0, 0, -0.3, -INF])
    cap = random.choice([INF, INF, 1.5 * inside.max()])
    rows += [(eye[i], floor if i < assets else 0, cap) for i in range(count)]
    for _ in range(int(random.integers(0, 4))):
        coefficients = random.uniform(0, 2, count) * (random.random(count) < 0.8)
        level = coefficients @ inside * random.choice([1, 1, 1, 1, 1.1, 3])
        rows.append((coefficients, *[(level, level), (-INF, level), (level, level + 0.1)][random.integers(3)]))
    if random.random() < 0.15:
        rows.append(rows[random.integers(len(rows))])
    turnover = (inside[:assets], random.uniform(0.05, 1)) if random.random() < 0.2 else None
    return {
        "assets": assets,
        "root": np.sqrt(2) * np.eye(assets) if objective == "min-concentration" else risk_root(random, priced),
        "mean": random.normal(random.choice([0.5, 0.5, -0.3]), 0.4, priced),
        "gamma": random.choice([0, 0.3, 3, 30]),
        "rows": [row for row in rows if row[0].any() and np.isfinite(row[1:]).any()],
        "turnover": turnover,
        "costs": random.uniform(0.5, 2, count) * (1 - is_asset) if priced < count and random.random() < 0.7 else None,
        "count": count,
    }


def constraints_of(problem, x, t=1.0):
    constraints = []
    for coefficients, low, high in problem["rows"]:
        if low == high:
            constraints.append(coefficients @ x == low * t)
        else:
            constraints += [
                sign * (coefficients @ x - b * t) >= 0 for sign, b in [(1, low), (-1, high)] if abs(b) < INF
            ]
    if problem["turnover"]:
        previous, limit = problem["turnover"]
        constraints.append(cp.norm1(x[: len(previous)] - previous * t) <= limit * t)
    return constraints


def least(goal, constraints):
    programme = cp.Problem(cp.Minimize(goal), constraints)
    for tolerance in [1e-11, 1e-10, 1e-9]:
        with contextlib.suppress(cp.SolverError):
            programme.solve(cp.CLARABEL, tol_gap_abs=tolerance, tol_gap_rel=tolerance, tol_feas=tolerance)
        if programme.status in ("optimal", "infeasible", "unbounded"):
            return programme.value
    raise cp.SolverError(programme.status)


def reference(problem, objective):
    """The outcome; and for an optimum its value, its weights, and the least cost among its ties."""
    x, root, mean = cp.Variable(problem["count"]), problem["root"], problem["mean"]
    risk, earned = cp.sum_squares(root @ x[: len(mean)]), mean @ x[: len(mean)]
    constraints = constraints_of(problem, x)
    if least(0, constraints) == INF:
        return {"outcome": "infeasible"}
    if objective == "max-sharpe":
        if least(-earned, constraints) >= 0:
            return {"outcome": "no-positive-return"}
        t = cp.Variable(nonneg=True)
        variance = least(risk, [*constraints_of(problem, x, t), earned == 1])
        if variance < 1e-9 or t.value < 1e-5:
            return {"outcome": "unbounded"}
        value, weights = variance**-0.5, x.value / t.value
    else:
        goals = {"min-concentration": risk / 2, "min-variance": risk}
        value = least(goals.get(objective, problem["gamma"] / 2 * risk - earned), constraints)
        if value == -INF:
            return {"outcome": "unbounded"}
        weights = x.value
    # Other weights are as good if the risk is singular or absent, or if a ratio can be stretched.
    is_unique = np.linalg.matrix_rank(root) == len(mean) and not (objective == "mean-variance" and not problem["gamma"])
    is_unique &= not (objective == "max-sharpe" and problem["rows"][0][1] < 1)
    answer = {
        "outcome": "optimal",
        "value": value,
        "weights": weights[: len(mean) * is_unique],
        "reach": abs(weights).max(),
    }
    if is_unique and problem["costs"] is not None:
        near = [cp.abs(x[: len(mean)] - weights[: len(mean)]) <= 1e-9]
        answer["cost"] = least(problem["costs"] @ x, constraints + near)
    return answer


def restate(random, problem, objective, answer):
    def power(size=None):
        return 10 ** (random.uniform(-12, 12, size) * (random.random() < 0.6))

    count, assets, priced = problem["count"], problem["assets"], len(problem["mean"])
    budget, risk, earning = power(), power(), power()
    # A turnover and a sum of squares add up weights, which must then share a unit.
    units = budget * (np.ones(count) if problem["turnover"] or objective == "min-concentration" else power(count))
    order = np.concatenate([random.permutation(assets), assets + random.permutation(count - assets)])
    rows = list(problem["rows"])
    for _ in range(int(random.integers(0, 5)) * (answer["outcome"] != "unbounded")):
        far = max(1, answer.get("reach", 1)) * 10 ** random.uniform(3, 15)
        coefficients = np.eye(count)[random.integers(count)] if random.random() < 0.7 else random.normal(size=count)
        rows.append((coefficients, random.choice([-INF, -far]), far))
    restated = []
    for index in random.permutation(len(rows)):
        (coefficients, *limits), factor = rows[index], power()
        limits = [limit * factor if abs(limit) < INF else None for limit in limits]
        terms = [[new, factor * coefficients[old] / units[old]] for new, old in enumerate(order) if coefficients[old]]
        restated.append([terms, *limits])

    per_unit = (budget / units)[:priced]
    root = (problem["root"] * per_unit)[:, order[:priced]]
    case = {
        "objective": objective,
        "assets": assets,
        "units": units[order],
        "mean": earning * (problem["mean"] * per_unit)[order[:priced]],
        "covariance": risk * (root.T @ root),
        "gamma": problem["gamma"] * earning / risk / budget,
        "rows": restated,
        "outcome": answer["outcome"],
    }
    if problem["turnover"]:
        case["turnover"] = [budget * problem["turnover"][0][order[:assets]], budget * problem["turnover"][1]]
    if problem["costs"] is not None:
        case["costs"] = (problem["costs"] / units)[order]
    if answer["outcome"] == "optimal":
        value_units = [budget**2, risk * budget**2, earning * budget, earning / np.sqrt(risk)]
        case["value_unit"] = value_units[OBJECTIVES.index(objective)]
        # These three stay in natural units.
        case["value"], case["cost"] = answer["value"], answer.get("cost")
        case["weights"] = answer["weights"][order[: len(answer["weights"])]]
    return case


def main():
    seeds, path = map(int, KEPT.split()), pathlib.Path(__file__).with_name("scaled.jsonl")
    if len(sys.argv) == 3:
        seeds, path = range(int(sys.argv[1])), pathlib.Path(sys.argv[2])
    with path.open("w") as file:
        for seed in seeds:
            random, objective = np.random.default_rng(seed), OBJECTIVES[seed % 4]
            problem = natural_problem(random, objective)
            try:
                case = {"seed": seed} | restate(random, problem, objective, reference(problem, objective))
            except cp.SolverError as error:
                print(f"cvxpy has no sure answer to case {seed}: {error}")
                continue
            print(json.dumps(case, separators=(",", ":"), default=np.ndarray.tolist), file=file)


if __name__ == "__main__":
    main()

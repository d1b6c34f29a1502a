"""Writes diffuse.json and precise.json: seeded models of three states whose start is diffuse or wide.

diffuse.json is statsmodels' exact diffuse filter and smoother. precise.json is the textbook covariance
filter and smoother in mpmath at 250 digits, with a gradient from differences. There a variance of 1e60
stands for a diffuse one. Run it with the versions in benches/peers/requirements.txt, and mpmath.
"""

import json
import pathlib

import mpmath as mp
import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

mp.mp.dps = 250
RANDOM = np.random.default_rng(5)
DATES, SHOWN = 30, [0, 1, 2, 3, 12, 29]
DIFFUSE = mp.mpf(10) ** 60
TREND_AND_CYCLE = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 0.7]])
MOVING_AVERAGE = np.array([[0.9, 1, 0], [0, 0, 1], [0, 0, 0]])


def draw(*shape):
    """Multiples of 1/64, whose products are exact, so that a singular covariance is exactly so."""
    return (RANDOM.normal(size=shape) * 64).round() / 64


def model(transition, variances, *, rank=3, start=(1, 1, 1), diffuse=(False,) * 3, size=1.0, loadings=None):
    """A model with shocks of this rank and size, and data drawn from it, with gaps."""
    root = draw(3, rank) * size
    loadings = draw(len(variances), 3) if loadings is None else np.array(loadings, dtype=float)
    intercept, offsets, variances = draw(3) * size, draw(len(variances)), np.array(variances) * size**2
    state, data = draw(3) * size * (np.array(start) > 0), []
    for _ in range(DATES):
        data.append(offsets + loadings @ state + np.sqrt(variances) * RANDOM.normal(size=len(variances)))
        state = intercept + transition @ state + root @ RANDOM.normal(size=rank)
    data = np.array(data)
    data[0, 1:] = data[1] = data[10:14, 0] = np.nan
    return {
        "intercept": intercept,
        "transition": transition.astype(float),
        "shocks": root @ root.T,
        "start_mean": np.zeros(3),
        "start_covariance": np.diag(start).astype(float),
        "offsets": offsets,
        "loadings": loadings,
        "variances": variances,
        "diffuse": np.array(diffuse),
        "data": data,
    }


def dense():
    return np.diag([1.0, 0.9, 0.6]) + draw(3, 3) / 16


def state(mean, covariance):
    """The mean, then the covariance by rows, with None for an infinite entry."""
    rows = [[float(value) if abs(value) < 1e45 else None for value in row] for row in covariance.tolist()]
    return [[float(value) for value in mean], *rows]


def by_statsmodels(case, stationary=False):
    smoother = KalmanSmoother(len(case["variances"]), 3, tolerance=0)
    smoother.bind(case["data"].copy())
    smoother["design"], smoother["obs_intercept"] = case["loadings"], case["offsets"]
    smoother["obs_cov"], smoother["state_intercept"] = np.diag(case["variances"]), case["intercept"]
    smoother["transition"], smoother["selection"], smoother["state_cov"] = case["transition"], np.eye(3), case["shocks"]
    start, count = Initialization(3), int(case["diffuse"].sum())
    start.set((0, count), "diffuse")
    if stationary:
        start.set((count, 3), "stationary")
    elif count < 3:
        start.set((count, 3), "known", stationary_cov=case["start_covariance"][count:, count:])
    smoother.initialize(start)
    smoother.filter_univariate = True
    result = smoother.smooth()
    states = [
        {
            "date": t,
            "filtered": state(result.filtered_state[:, t], result.filtered_state_cov[:, :, t]),
            "smoothed": state(result.smoothed_state[:, t], result.smoothed_state_cov[:, :, t]),
        }
        for t in SHOWN
    ]
    found = {"log_likelihood": result.llf, "diffuse_dates": int(result.nobs_diffuse), "states": states}
    return case | {"stationary": stationary} | found


def precise_filter(case, numbers):
    """The log-likelihood, and each date's filtered state and updates."""
    mean, covariance = numbers["start_mean"].copy(), numbers["start_covariance"].copy()
    log_likelihood, dates = mp.mpf(0), []
    for i in np.flatnonzero(case["diffuse"]).tolist():
        covariance[i, i] = DIFFUSE
        log_likelihood += mp.log(DIFFUSE) / 2
    for row in case["data"]:
        updates = []
        for i in np.flatnonzero(~np.isnan(row)).tolist():
            loadings = numbers["loadings"][i, :]
            variance = (loadings * covariance * loadings.T)[0] + numbers["variances"][i]
            surprise = mp.mpf(row[i]) - numbers["offsets"][i] - (loadings * mean)[0]
            gain = covariance * loadings.T / variance
            mean, covariance = mean + gain * surprise, covariance - gain * gain.T * variance
            log_likelihood -= (mp.log(2 * mp.pi * variance) + surprise**2 / variance) / 2
            updates.append((loadings, variance, surprise, gain))
        dates.append((mean, covariance, updates))
        mean = numbers["intercept"] + numbers["transition"] * mean
        covariance = numbers["transition"] * covariance * numbers["transition"].T + numbers["shocks"]
    return log_likelihood, dates


def precise_slope(case, numbers, name, log_likelihood):
    """The derivatives in one part of the model, by rows."""
    step, slopes = mp.mpf(10) ** -80, []
    for i, j in np.ndindex(numbers[name].rows, numbers[name].cols):
        moved = numbers[name].copy()
        moved[i, j] += step / 2
        moved[(j, i) if name in ("shocks", "start_covariance") else (i, j)] += step / 2
        slopes.append(float((precise_filter(case, numbers | {name: moved})[0] - log_likelihood) / step))
    return slopes


def by_mpmath(case):
    numbers = {name: mp.matrix(value.tolist()) for name, value in case.items() if name not in ("data", "diffuse")}
    log_likelihood, dates = precise_filter(case, numbers)
    slope, curvature, states = mp.zeros(3, 1), mp.zeros(3), []
    for t, (mean, covariance, updates) in reversed(list(enumerate(dates))):
        if t in SHOWN:
            smoothed = state(mean + covariance * slope, covariance - covariance * curvature * covariance)
            states.insert(0, {"date": t, "filtered": state(mean, covariance), "smoothed": smoothed})
        for loadings, variance, surprise, gain in reversed(updates):
            carry = mp.eye(3) - gain * loadings
            slope = loadings.T * surprise / variance + carry.T * slope
            curvature = loadings.T * loadings / variance + carry.T * curvature * carry
        slope = numbers["transition"].T * slope
        curvature = numbers["transition"].T * curvature * numbers["transition"]
    gradient = {name: precise_slope(case, numbers, name, log_likelihood) for name in numbers}
    return case | {"log_likelihood": float(log_likelihood), "states": states, "gradient": gradient}


def write(name, cases):
    def line(case):
        return json.dumps(case, separators=(",", ":"), default=np.ndarray.tolist).replace("NaN", "null")

    pathlib.Path(__file__).with_name(name).write_text("[\n" + ",\n".join(map(line, cases)) + "\n]\n")


def main():
    every, trend, first, small = (True,) * 3, (True, True, False), (True, False, False), 2.0**-13
    write(
        "diffuse.json",
        [
            by_statsmodels(model(dense(), [0.5, 1.0, 0.2], diffuse=every)),
            by_statsmodels(model(TREND_AND_CYCLE, [0.5], diffuse=every, loadings=[[1, 0, 1]])),
            by_statsmodels(model(TREND_AND_CYCLE, [0.3], diffuse=trend, loadings=[[1, 0, 1]]), stationary=True),
            by_statsmodels(model(TREND_AND_CYCLE, [0.4, 0.0], diffuse=trend, rank=2), stationary=True),
            by_statsmodels(model(dense(), [0.3, 0.1], diffuse=first, start=(0, 2, 0.5))),
            by_statsmodels(model(TREND_AND_CYCLE, [1.0, 0.2], diffuse=trend, loadings=[[0, 0, 1], [1, 0, 1]])),
        ],
    )
    cases = []
    for width in [1e3, 1e12, 1e30]:
        wide = {"start": (width,) * 3, "size": small}
        cases += [
            model(dense(), [0.5, 1.0], **wide),
            model(dense(), [0.0, 1e-6, 1.0], rank=1, **wide),
            model(TREND_AND_CYCLE, [1.0], rank=0, loadings=[[1, 0, 1]], **wide),
            model(dense(), [1.0, 0.5], rank=2, start=(small**2, width, 0), size=small),
            model(TREND_AND_CYCLE, [1.0, 2.0, 1.0], loadings=[[1, 3, 1], [1, 3, 1], [2, 6, 2]], **wide),
        ]
    cases += [
        model(MOVING_AVERAGE, [0.0], rank=1, loadings=[[1, 0, 0]]),
        model(dense(), [1e-10, 1.0, 0.0]),
        model(dense(), [0.0, 0.5], rank=1, diffuse=every, size=small),
        model(dense(), [0.5, 1.0], diffuse=first, start=(0, 1e12, 1)),
        model(TREND_AND_CYCLE, [1.0, 0.2], diffuse=trend, loadings=[[0, 0, 1], [1, 0, 1]]),
    ]
    write("precise.json", [by_mpmath(case) for case in cases])


if __name__ == "__main__":
    main()

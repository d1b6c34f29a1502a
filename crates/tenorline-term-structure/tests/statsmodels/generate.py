"""Writes cases.json: seeded state-space models with missing data, as statsmodels filters and smooths them.

Run it with the versions in benches/peers/requirements.txt.
"""

import json
import pathlib

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

RANDOM = np.random.default_rng(3)
SHOWN = [0, 1, 20, 21, 45, 69]


def case(variances, stationary):
    series, dates = len(variances), 70
    transition = np.diag([0.85, 0.6]) + RANDOM.normal(0, 0.03, (2, 2)).round(3)
    root = RANDOM.normal(size=(2, 2)).round(2)
    shocks, mean = root @ root.T + 0.1 * np.eye(2), RANDOM.normal(size=2).round(2)
    offsets, loadings = RANDOM.normal(size=series).round(2), RANDOM.normal(size=(series, 2)).round(2)
    data = RANDOM.normal(size=(dates, series)).round(3)
    data[20, 0] = data[21] = data[22:40, 1] = np.nan

    model = KalmanSmoother(series, 2, tolerance=0)
    model.bind(data)
    model["design"], model["obs_intercept"], model["obs_cov"] = loadings, offsets, np.diag(variances)
    model["transition"], model["selection"], model["state_cov"] = transition, np.eye(2), shocks
    model["state_intercept"] = mean - transition @ mean
    if stationary:
        model.initialize_stationary()
    else:
        model.initialize_known(np.array([1.0, -2.0]), np.diag([4.0, 0.0]))
    result = model.smooth()
    states = [
        {
            "date": t,
            "filtered": [result.filtered_state[:, t].tolist(), *result.filtered_state_cov[:, :, t].tolist()],
            "smoothed": [result.smoothed_state[:, t].tolist(), *result.smoothed_state_cov[:, :, t].tolist()],
        }
        for t in SHOWN
    ]
    numbers = {"mean": mean, "transition": transition, "shocks": shocks, "offsets": offsets, "loadings": loadings}
    rows = [[None if np.isnan(value) else value for value in row] for row in data]
    given = {"stationary": stationary, "variances": variances, "data": rows}
    return (
        given | {name: own.tolist() for name, own in numbers.items()} | {"log_likelihood": result.llf, "states": states}
    )


def main():
    cases = [case([0.5, 1.0, 0.2], True), case([0.3, 0.1], False), case([0.0, 0.4, 1e-10, 2.0], True)]
    lines = ",\n".join(json.dumps(own, separators=(",", ":")) for own in cases)
    pathlib.Path(__file__).with_name("cases.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

"""Writes cases.json: seeded regressions with weights, missing values and no constant, as statsmodels fits them.

Run it with the versions in benches/peers/requirements.txt.
"""

import json
import pathlib

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from statsmodels.stats.sandwich_covariance import cov_hac_simple
from statsmodels.stats.stattools import durbin_watson

RANDOM = np.random.default_rng(11)
ROWS, LAGS, LEVEL = 48, 3, 0.9
NEW = pd.DataFrame({"x": [0.5, -3.0, 0.0, 1.2, 2.0], "z": [2.0, 4.5, 1.0, -1.0, 0.3], "one": 1.0})
NEW["group"], NEW["weight"] = list("bacca"), [1.0, 0.25, 2.0, 4.0, 0.5]
MODELS = {
    "constant": "y ~ x + z",
    "none": "y ~ 0 + x + z",
    "ones": "y ~ 0 + x + one + z",
    "effects": "y ~ x + group",
    "every level": "y ~ 0 + x + group",
}


def data():
    frame = pd.DataFrame({"x": RANDOM.normal(size=ROWS), "z": RANDOM.normal(2, 1, ROWS), "one": 1.0})
    frame["weight"] = RANDOM.uniform(0.2, 5, ROWS)
    frame["group"] = RANDOM.choice(list("abc"), ROWS)
    frame["cluster"] = np.arange(ROWS) // 4
    errors = np.convolve(RANDOM.normal(size=ROWS + 1), [1, 0.6], "valid") / np.sqrt(frame.weight)
    frame["y"] = 1 + 0.8 * frame.x - 0.2 * frame.z + 0.7 * (frame.group == "b") + errors
    return frame.round(3)


def with_holes(frame):
    """All of the third cluster goes, and three single rows."""
    frame = frame.copy()
    frame.loc[[8, 9, 10, 11, 30], "y"] = np.nan
    frame.loc[[0, 21], "x"] = np.nan
    return frame


def on_timeline(values, kept):
    """A dropped row is a row of zeros, which keeps the lags of the others right."""
    full = np.zeros((ROWS, *values.shape[1:]))
    full[kept] = values
    return full


def serial_correlation(fit, kept):
    residuals = np.asarray(fit.wresid)
    timeline = np.r_[np.zeros(LAGS), on_timeline(residuals, kept)]
    lags = np.column_stack([timeline[kept + LAGS - lag] for lag in range(1, LAGS + 1)])
    auxiliary = sm.OLS(residuals, np.c_[fit.model.wexog, lags]).fit()
    steps = np.diff(residuals)[np.diff(kept) == 1]
    return {
        "breusch_godfrey": len(kept) * (1 - auxiliary.ssr / fit.ssr),
        "durbin_watson": durbin_watson(residuals) if len(kept) == ROWS else steps @ steps / fit.ssr,
    }


def case(frame, name, weighted, holes):
    frame = with_holes(frame) if holes else frame
    weights = frame.weight if weighted else np.ones(ROWS)
    model = smf.wls(MODELS[name], frame, weights=weights, missing="drop")
    fit = model.fit()
    kept = np.asarray(fit.resid.index)
    clusters = {"groups": pd.factorize(frame.cluster[kept])[0]}
    robust = {kind.lower(): model.fit(cov_type=kind, use_t=True) for kind in ["HC0", "HC1", "HC2", "HC3"]}
    robust["cluster"] = model.fit(cov_type="cluster", cov_kwds=clusters, use_t=True)
    errors = {kind: result.bse for kind, result in {"classical": fit, **robust}.items()}
    scores = on_timeline(model.wexog * np.asarray(fit.wresid)[:, None], kept)
    covariance = cov_hac_simple((scores, np.asarray(fit.normalized_cov_params)), LAGS, use_correction=False)
    errors["hac"] = np.sqrt(np.diag(covariance))

    def predicted(result):
        new_weights = NEW.weight.to_numpy() if weighted else np.ones(len(NEW))
        return result.get_prediction(NEW, weights=new_weights).summary_frame(1 - LEVEL).to_numpy().ravel().tolist()

    names = [
        term.replace("Intercept", "const").replace("[T.", "=").replace("[", "=").strip("]") for term in model.exog_names
    ]
    return {
        "model": name,
        "weighted": weighted,
        "holes": holes,
        "names": names,
        "coefficients": fit.params.tolist(),
        "errors": {kind: list(values) for kind, values in errors.items()},
        "cluster_p_values": robust["cluster"].pvalues.tolist(),
        "statistics": [fit.nobs, fit.ssr, fit.rsquared, fit.rsquared_adj, fit.llf, fit.aic, fit.bic, fit.fvalue],
        "centred": bool(model.k_constant),
        "last_residual": fit.resid.iloc[-1],
        "predictions": {"classical": predicted(fit), "hc1": predicted(robust["hc1"])},
        **serial_correlation(fit, kept),
    }


def columns(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def main():
    frame = data()
    settings = [(False, False), (True, False), (False, True), (True, True)]
    content = {
        "data": columns(frame),
        "data_with_holes": columns(with_holes(frame)),
        "new": columns(NEW),
        "cases": [case(frame, name, weighted, holes) for name in MODELS for weighted, holes in settings],
    }
    pathlib.Path(__file__).with_name("cases.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")


main()

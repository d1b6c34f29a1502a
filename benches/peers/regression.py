"""Regressions with statsmodels."""

import numpy as np
from harness import Array, Json, serve, timed
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.statespace.sarimax import SARIMAX


def design(request: Json) -> tuple[Array, Array]:
    y = np.array(request["y"])
    return y, np.column_stack([np.ones_like(y), *request["x"]])


def newey_west(request: Json) -> Json:
    y, x = design(request)
    options = {"maxlags": request["lags"]}
    seconds, errors = timed(lambda: OLS(y, x, hasconst=True).fit(cov_type="HAC", cov_kwds=options).bse)
    return {"seconds": seconds, "standard_errors": errors.tolist()}


def autoregression(request: Json) -> Json:
    y, x = design(request)
    order = (request["order"], 0, 0)
    seconds, fit = timed(lambda: SARIMAX(y, x, order=order, concentrate_scale=True).fit(disp=False, maxiter=1000))
    return {"seconds": seconds, "log_likelihood": fit.llf}


if __name__ == "__main__":
    serve(newey_west, autoregression)

"""Dynamic and arbitrage-free Nelson-Siegel as a statsmodels MLEModel, with yields in percent."""

from typing import Any

import numpy as np
from harness import Array, Json, serve, timed
from scipy.linalg import expm, logm
from scipy.optimize import minimize
from statsmodels.tsa.statespace.mlemodel import MLEModel

STEP = 1 / 12
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)


def loadings(decay: float, maturities: Array) -> Array:
    x = decay * maturities
    slope = -np.expm1(-x) / x
    return np.stack([np.ones_like(x), slope, slope - np.exp(-x)], axis=-1)


def adjustment(decay: float, volatility: Array, maturities: Array) -> Array:
    times = np.outer(maturities, (NODES + 1) / 2)
    exposures = (times[..., None] * loadings(decay, times)) @ volatility
    return np.asarray(-((exposures**2).sum(axis=-1) @ WEIGHTS) / 4 / 100)


class NelsonSiegel(MLEModel):  # type: ignore[misc]
    """The parameters: ln λ, the mean, the transition or reversion, the shocks' root, the measurement deviations."""

    def __init__(self, yields: Array, maturities: Array, afns: bool, correlated: bool) -> None:
        super().__init__(yields, k_states=3, initialization="stationary")
        self.maturities, self.afns = maturities, afns
        self.free = np.ones((3, 3), bool) if correlated else np.eye(3, dtype=bool)
        self["selection"] = np.eye(3)
        self.ssm.filter_univariate = True  # the quickest of its filters here

    @property
    def start_params(self) -> Array:
        """The two-step estimate of Diebold and Li."""
        decay = 0.7308
        design = loadings(decay, self.maturities)
        factors = np.linalg.lstsq(design, self.endog.T)[0].T
        centred = factors - factors.mean(axis=0)
        rows = [np.linalg.lstsq(centred[:-1] * free, centred[1:, i])[0] for i, free in enumerate(self.free)]
        matrix = np.array(rows) * min(1.0, 0.995 / np.abs(np.linalg.eigvals(rows)).max())
        root = np.linalg.cholesky(np.cov((centred[1:] - centred[:-1] @ matrix.T).T) * self.free)
        if self.afns:
            matrix, root = -logm(matrix).real / STEP, root / np.sqrt(STEP)
        deviations = (self.endog - factors @ design.T).std(axis=0)
        return np.hstack([np.log(decay), factors.mean(axis=0), matrix[self.free], root[np.tril(self.free)], deviations])

    def set_system(self, decay: float, mean: Array, matrix: Array, root: Array, deviations: Array) -> None:
        transition, shocks = matrix, root @ root.T
        if self.afns:
            # Van Loan's block exponential gives the transition and the shocks together.
            block = expm(np.block([[matrix, shocks], [np.zeros((3, 3)), -matrix.T]]) * STEP)
            transition, shocks = block[3:, 3:].T, block[3:, 3:].T @ block[:3, 3:]
            self["obs_intercept"] = adjustment(decay, root, self.maturities)
        self["design"], self["obs_cov"] = loadings(decay, self.maturities), np.diag(deviations**2)
        self["transition"], self["state_cov"] = transition, shocks
        self["state_intercept"] = mean - transition @ mean

    def loglike(self, params: Array, *_: Any, **__: Any) -> float:
        matrix, root = np.zeros((2, 3, 3))
        split, series = 4 + self.free.sum(), len(self.maturities)
        matrix[self.free], root[np.tril(self.free)] = params[4:split], params[split:-series]
        self.set_system(np.exp(params[0]), params[1:4], matrix, root, params[-series:])
        transition = self["transition"]
        if not np.isfinite(transition).all() or np.abs(np.linalg.eigvals(transition)).max() >= 1:
            return -1e10
        return float(self.ssm.loglike())


def model(request: Json) -> NelsonSiegel:
    yields, maturities = 100 * np.array(request["yields"]), np.array(request["maturities"])
    return NelsonSiegel(yields, maturities, request["afns"], request["correlated"])


def in_decimals(own: NelsonSiegel, log_likelihood: float) -> float:
    return float(log_likelihood + own.endog.size * np.log(100))


def estimate(request: Json) -> float:
    own = model(request)
    point, value = own.start_params, np.inf
    # As MLEModel.fit does it, without the results object; and anew where a line search gives up.
    for _ in range(10):
        found = minimize(lambda at: -own.loglike(at) / own.nobs, point, method="BFGS", options={"gtol": 5e-4})
        point, gain, value = found.x, value - found.fun, found.fun
        if found.success or gain < 1e-6:
            break
    return in_decimals(own, -value * own.nobs)


def fits(request: Json) -> Json:
    seconds, found = timed(lambda: [estimate(own) for own in request["fits"]])
    return {"seconds": seconds, "log_likelihoods": found}


def likelihood(request: Json) -> Json:
    """The filter's value at given parameters, without its steady-state shortcut."""
    own = model(request)
    own.ssm.tolerance = 0
    mean, root, deviations = (100 * np.array(request[name]) for name in ("mean", "root", "deviations"))
    root = root if own.afns else np.linalg.cholesky(100 * root)
    own.set_system(request["lambda"], mean, np.array(request["matrix"]), root, deviations)
    return {"log_likelihood": in_decimals(own, own.ssm.loglike())}


if __name__ == "__main__":
    serve(fits, likelihood)

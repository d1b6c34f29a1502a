"""Curve fits with nelson_siegel_svensson, and bond risk with QuantLib."""

from typing import Any

import numpy as np
import QuantLib as ql
from harness import Array, Json, serve, timed
from nelson_siegel_svensson.calibrate import calibrate_nss_ols


def svensson_fit(maturities: Array, rates: Array) -> Json | None:
    try:
        curve, _ = calibrate_nss_ols(maturities, rates)
    except np.linalg.LinAlgError:
        return None
    rmse = float(np.sqrt(np.mean((curve(maturities) - rates) ** 2))) / 100
    return {"rmse": rmse, "taus": [curve.tau1, curve.tau2]} if np.isfinite(rmse) else None


def svensson(request: Json) -> Json:
    # In percent, which suits the package's stopping rule; in decimals it stops at its start.
    curves = [(np.array(maturities), 100 * np.array(rates)) for maturities, rates in request["curves"]]
    seconds, fits = timed(lambda: [svensson_fit(*curve) for curve in curves])
    return {"seconds": seconds, "fits": fits}


def bond(start: str, end: str, coupon: float) -> Any:
    dates = [ql.DateParser.parseISO(day) for day in (start, end)]
    rules = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    schedule = ql.Schedule(*dates, ql.Period(ql.Semiannual), *rules)
    return ql.FixedRateBond(0, 100.0, schedule, [coupon], ql.Thirty360(ql.Thirty360.BondBasis), ql.Unadjusted)


def key_rates(request: Json) -> Json:
    today = ql.DateParser.parseISO(request["today"])
    ql.Settings.instance().evaluationDate = today
    dates, rates = [today + days for days in request["days"]], np.array(request["rates"])
    handle = ql.RelinkableYieldTermStructureHandle()
    engine = ql.DiscountingBondEngine(handle)
    bonds = [bond(*terms) for terms in request["bonds"]]
    for own in bonds:
        own.setPricingEngine(engine)

    def values(zeros: Array) -> Array:
        handle.linkTo(ql.ZeroCurve([today, *dates], [zeros[0], *zeros], ql.Actual365Fixed()))
        return np.array([own.NPV() for own in bonds])

    def risk() -> tuple[Array, Array]:
        # One-sided bumps, which take half the time of central ones.
        base = values(rates)
        return base, np.array([(base - values(rates + 1e-7 * key)) * 1e3 for key in np.eye(len(rates))])

    seconds, (base, dv01s) = timed(risk)
    return {"seconds": seconds, "values": base.tolist(), "dv01s": dv01s.sum(axis=1).tolist()}


if __name__ == "__main__":
    serve(svensson, key_rates)

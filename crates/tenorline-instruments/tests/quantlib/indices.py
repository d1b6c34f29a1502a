"""Writes indices.json: calendars, standard swaps, curves from quotes and options, as QuantLib has them.

Fixings and given curves come from formulas, which the tests in tests/suite repeat. A list of dates is stored as
the days from each to the next. Run it with the versions in benches/peers/requirements.txt.
"""

import itertools
import json
import math
import pathlib
import random

import QuantLib as ql

RANDOM = random.Random(20260403)
US_BONDS = ql.UnitedStates(ql.UnitedStates.GovernmentBond)
FED = ql.UnitedStates(ql.UnitedStates.FederalReserve)
LONDON = ql.UnitedKingdom(ql.UnitedKingdom.Settlement)
CALENDARS = {
    "US government securities": US_BONDS,
    "Federal Reserve": FED,
    "SOFR": ql.UnitedStates(ql.UnitedStates.SOFR),
    "London": LONDON,
    "Zurich": ql.Switzerland(),
    "TARGET + London": ql.JointCalendar(ql.TARGET(), LONDON),
    "Federal Reserve + Zurich": ql.JointCalendar(FED, ql.Switzerland()),
}
# For each index its class, the calendar of its swaps, their spot lag and their payment lag.
INDICES = {
    "SOFR": (ql.Sofr, US_BONDS, 2, 2),
    "ESTR": (ql.Estr, ql.TARGET(), 2, 2),
    "SONIA": (ql.Sonia, LONDON, 0, 0),
    "SARON": (ql.Saron, ql.Switzerland(), 2, 2),
    "FEDFUNDS": (ql.FedFunds, FED, 2, 2),
    "EURIBOR3M": (ql.Euribor3M, ql.TARGET(), 2, 0),
    "EURIBOR6M": (ql.Euribor6M, ql.TARGET(), 2, 0),
}
OVERNIGHT = ["SOFR", "ESTR", "SONIA", "SARON", "FEDFUNDS"]
EURIBOR = ["EURIBOR3M", "EURIBOR6M"]
BOND_BASIS = ql.Thirty360(ql.Thirty360.BondBasis)
ACT_365 = ql.Actual365Fixed()
EPOCH = ql.Date(1, 1, 2000)
GOOD_FRIDAY = ql.Date(3, 4, 2026)
NODE_DAYS = [30, 365, 1095, 3650, 14600]
CURVE_DAYS = [1, 20, 100, 250, 500, 1000, 2000, 4000, 7000, 10900]


def gaps(first, dates):
    return [later - earlier for earlier, later in itertools.pairwise([first, *dates])]


def rounded(number):
    return round(number, 14)


def some_date():
    """A date, which is often near the end of a month, a leap day or a holiday."""
    year = RANDOM.randint(2019, 2040)
    near = RANDOM.choice(
        [
            ql.Date(1, 1, year) + RANDOM.randint(0, 364),
            ql.Date.endOfMonth(ql.Date(1, RANDOM.randint(1, 12), year)),
            ql.Date.endOfMonth(ql.Date(1, RANDOM.randint(1, 12), year)),
            ql.Date(29, 2, year - year % 4),
            RANDOM.choice(CALENDARS["TARGET + London"].holidayList(ql.Date(1, 1, year), ql.Date(31, 12, year))),
        ]
    )
    return near - RANDOM.randint(0, 4)


def some_level():
    return round(RANDOM.choice([RANDOM.uniform(-0.012, 0.0), RANDOM.uniform(0.0, 0.07)]), 4)


def start_day(today):
    ql.Settings.instance().evaluationDate = today
    ql.IndexManager.instance().clearHistories()


def calendar_case(name):
    first = ql.Date(1, 1, 1996)
    return {"calendar": name, "holidays": gaps(first, CALENDARS[name].holidayList(first, ql.Date(31, 12, 2070)))}


def standard_swap(terms):
    """The swap that QuantLib makes of a trade date and a tenor."""
    make_index, calendar, spot_lag, payment_lag = INDICES[terms["index"]]
    start_day(ql.DateParser.parseISO(terms["trade"]))
    arguments = (ql.Period(terms["tenor"]), make_index(), 0.01, ql.Period(0, ql.Days))
    spot = calendar.advance(calendar.adjust(ql.Settings.instance().evaluationDate), spot_lag, ql.Days)
    # The rule is for swaps that start at a month's end. On one that only ends there, it can leave a one-day stub.
    month_end = terms.get("month_end", False) and calendar.isEndOfMonth(spot)
    if terms["index"] in EURIBOR:
        return ql.MakeVanillaSwap(*arguments, fixedLegEndOfMonth=month_end, floatingLegEndOfMonth=month_end)
    return ql.MakeOIS(
        *arguments,
        effectiveDate=spot,
        calendar=calendar,
        paymentCalendar=calendar,
        paymentLag=terms.get("payment_lag", payment_lag),
        endOfMonth=month_end,
        telescopicValueDates=True,
    )


def dates_case():
    name = RANDOM.choice(list(INDICES))
    tenors = ["6M", "1Y", "15M", "18M", "2Y", "3Y", "4Y"]
    terms = {"index": name, "trade": some_date().ISO(), "month_end": RANDOM.random() < 0.5}
    if name in OVERNIGHT:
        tenors += ["1W", "2W", "1M", "2M", "11M", "13M", "10Y"]
        terms["payment_lag"] = RANDOM.choice([0, 1, 2, 5])
    terms["tenor"] = RANDOM.choice(tenors)
    swap = standard_swap(terms)
    trade = ql.Settings.instance().evaluationDate
    return terms | {
        "fixed": gaps(trade, swap.fixedSchedule()),
        "floating": gaps(trade, swap.floatingSchedule()),
        "payments": gaps(trade, [coupon.date() for coupon in swap.fixedLeg()]),
    }


def some_quotes(name, level, slope):
    """Each quote is its kind, its tenor or the months to its start, and its rate."""
    if name in OVERNIGHT:
        terms = [("deposit", "1D")] + [("swap", tenor) for tenor in ["1W", "1M", "3M", "6M", "1Y", "18M"]]
    elif name == "EURIBOR3M":
        terms = [("deposit", "3M"), ("fra", "1M"), ("fra", "3M"), ("fra", "6M"), ("swap", "1Y")]
    else:
        terms = [("deposit", "6M"), ("fra", "2M"), ("fra", "6M"), ("fra", "12M")]
    terms += [("swap", tenor) for tenor in ["2Y", "3Y", "5Y", "10Y", "15Y", "30Y"]]
    rates = [level + slope * place / len(terms) + RANDOM.uniform(-2e-4, 2e-4) for place in range(len(terms))]
    return [[kind, tenor, round(rate, 5)] for (kind, tenor), rate in zip(terms, rates, strict=True)]


def helper(name, quote, discount):
    make_index, calendar, spot_lag, payment_lag = INDICES[name]
    kind, tenor, rate = quote
    index, period = make_index(), ql.Period(tenor)
    if kind == "deposit" and name in OVERNIGHT:
        return ql.DepositRateHelper(rate, period, 0, calendar, ql.Following, False, index.dayCounter())
    if kind == "deposit":
        return ql.DepositRateHelper(rate, index)
    if kind == "fra":
        return ql.FraRateHelper(rate, period.length(), index)
    if name in EURIBOR:
        fixed = (calendar, ql.Annual, ql.ModifiedFollowing, BOND_BASIS)
        return ql.SwapRateHelper(rate, period, *fixed, index, ql.QuoteHandle(), ql.Period(0, ql.Days), discount)
    calendars = {"paymentCalendar": calendar, "fixedCalendar": calendar, "overnightCalendar": calendar}
    return ql.OISRateHelper(spot_lag, period, rate, index, paymentLag=payment_lag, endOfMonth=False, **calendars)


def bootstrapped(today, helpers, interpolation):
    solver = ql.IterativeBootstrap(1e-12 if interpolation == "monotone-convex" else 1e-14)
    if interpolation == "log-linear-discount":
        curve = ql.PiecewiseLogLinearDiscount(today, helpers, ACT_365, solver)
    elif interpolation == "linear-zero":
        curve = ql.PiecewiseLinearZero(today, helpers, ACT_365, solver)
    else:
        hagan_west = ql.ConvexMonotone(0.0, 1.0, False)
        curve = ql.PiecewiseConvexMonotoneForward(today, helpers, ACT_365, solver, hagan_west)
    return curve


def curves_case(names, interpolation, level):
    today, slope = INDICES[names[0]][1].adjust(some_date()), RANDOM.uniform(-0.006, 0.015)
    start_day(today)
    discount, curves = ql.YieldTermStructureHandle(), []
    for place, name in enumerate(names):
        quotes = some_quotes(name, level + 0.001 * place, slope)
        curve = bootstrapped(today, [helper(name, quote, discount) for quote in quotes], interpolation)
        discounts = [rounded(curve.discount(today + days)) for days in CURVE_DAYS]
        curves.append(
            {"index": name, "quotes": quotes, "nodes": gaps(today, curve.dates()[1:]), "discounts": discounts}
        )
        if place == 0:
            discount = ql.YieldTermStructureHandle(curve)
    return {"today": today.ISO(), "interpolation": interpolation, "curves": curves}


def given_curve(today, level):
    """Log-linear discount factors, with zero rates that rise by a point from the level."""
    years = [days / 365 for days in NODE_DAYS]
    discounts = [math.exp(-(level + 0.01 * time / (time + 3)) * time) for time in years]
    dates = [today + days for days in NODE_DAYS]
    return ql.YieldTermStructureHandle(ql.DiscountCurve([today, *dates], [1.0, *discounts], ACT_365))


def market(case):
    """The discount curve, and the index with its own curve and with its fixings since before the trade."""
    today, trade = (ql.DateParser.parseISO(case[key]) for key in ["today", "trade"])
    start_day(today)
    index = INDICES[case["index"]][0](given_curve(today, case["level"] + 0.002))
    day = trade - 30
    while day < today or (day == today and case["fixed_today"]):
        if index.isValidFixingDate(day):
            index.addFixing(day, case["level"] + 1e-4 * (37 * (day - EPOCH) % 41))
        day += 1
    return given_curve(today, case["level"]), index


def some_observation(name):
    if name in EURIBOR:
        return {}
    days = RANDOM.choice([2, 5])
    back = RANDOM.choice([{}, {"lookback": days}, {"shift": days}])
    return back | RANDOM.choice([{}, {}, {"lockout": RANDOM.choice([1, 3])}])


def some_day_of(swap, trade):
    """A day in a swap's life, which is often within days of a period's start or end."""
    dates = list(swap.floatingSchedule())
    anywhere = trade + RANDOM.randint(0, dates[-1] - trade - 1)
    day = RANDOM.choice([anywhere, RANDOM.choice(dates) + RANDOM.randint(-5, 3)])
    return min(day, swap.fixedLeg()[-1].date() - 1)


def some_trade(names, **stated):
    name = RANDOM.choice(names)
    terms = {"index": name, "trade": some_date().ISO(), "tenor": RANDOM.choice(["1Y", "18M", "3Y", "5Y"])} | stated
    swap = standard_swap(terms)
    today = some_day_of(swap, ql.DateParser.parseISO(terms["trade"]))
    drawn = {"today": today.ISO(), "fixed_today": RANDOM.random() < 0.5, "level": some_level()}
    case = drawn | terms | some_observation(name)
    # QuantLib shifts a date without a fixing by one day too many. tests/suite/observation.rs has those by hand.
    if "shift" in case and not all(map(INDICES[name][0]().isValidFixingDate, swap.floatingSchedule())):
        case["lookback"] = case.pop("shift")
    return swap, case


def floating_leg(case, index, schedule, notionals, **options):
    _, calendar, _, payment_lag = INDICES[case["index"]]
    spreads = [case.get("spread", 0.0)]
    if case["index"] in EURIBOR:
        return ql.IborLeg(notionals, schedule, index, index.dayCounter(), spreads=spreads)
    back = case.get("lookback", case.get("shift"))
    return ql.OvernightLeg(
        notionals,
        schedule,
        index,
        index.dayCounter(),
        spreads=spreads,
        paymentCalendar=calendar,
        paymentLag=payment_lag,
        lockoutDays=case.get("lockout", 0),
        applyObservationShift="shift" in case,
        **({"lookbackDays": back} if back else {}),
        **options,
    )


def swap_case(names, **stated):
    standard, case = some_trade(names, **stated)
    case |= {"spread": RANDOM.choice([0.0, 0.0035, -0.001]), "step": RANDOM.choice([0.0, -0.15, 0.1])}
    discount, index = market(case)
    starts = list(standard.fixedSchedule())[:-1]

    def notionals(schedule):
        return [1.0 + case["step"] * (sum(start <= day for start in starts) - 1) for day in list(schedule)[:-1]]

    _, calendar, _, payment_lag = INDICES[case["index"]]
    schedule = standard.fixedSchedule()
    fixed = ql.FixedRateLeg(
        schedule,
        standard.fixedDayCount(),
        notionals(schedule),
        [0.02],
        paymentCalendar=calendar,
        paymentLag=payment_lag,
    )
    floating = floating_leg(case, index, standard.floatingSchedule(), notionals(standard.floatingSchedule()))
    swap = ql.Swap(floating, fixed)
    swap.setPricingEngine(ql.DiscountingSwapEngine(discount))
    today = ql.Settings.instance().evaluationDate
    accrued = sum(ql.as_coupon(coupon).accruedAmount(today) for coupon in floating if coupon.date() > today)
    return case | {
        "npv": rounded(swap.NPV()),
        "par_rate": rounded(-0.02 * swap.legNPV(0) / swap.legNPV(1)),
        "accrued": rounded(accrued),
    }


def good_friday_case():
    """A SOFR swap that starts, rolls or ends on a day without a fixing."""
    trade, tenor = RANDOM.choice([("2026-04-01", "1Y"), ("2025-04-01", "1Y"), ("2025-04-01", "3Y")])
    last = 3 if (trade, tenor) == ("2025-04-01", "1Y") else 12
    today = GOOD_FRIDAY + RANDOM.choice([-40, -2, -1, 0, 1, 3, last])
    return swap_case(["SOFR"], trade=trade, tenor=tenor, today=today.ISO())


def some_strike(case):
    return {
        "strike": round(case["level"] + RANDOM.uniform(-0.005, 0.015), 4),
        "volatility": round(RANDOM.uniform(0.002, 0.015), 4),
    }


def cap_case(names):
    standard, case = some_trade(names)
    case |= some_strike(case)
    discount, index = market(case)
    today = ql.Settings.instance().evaluationDate
    surface = ql.OptionletVolatilityStructureHandle(
        ql.ConstantOptionletVolatility(today, ql.NullCalendar(), ql.Following, case["volatility"], ACT_365, ql.Normal)
    )
    for key, limit, make in [("cap", "caps", ql.Cap), ("floor", "floors", ql.Floor)]:
        if case["index"] in EURIBOR:
            option = make(floating_leg(case, index, standard.floatingSchedule(), [1.0]), [case["strike"]])
            option.setPricingEngine(ql.BachelierCapFloorEngine(discount, surface))
            case[key] = rounded(option.NPV())
        else:
            options = {limit: [case["strike"]], "nakedOption": True}
            leg = floating_leg(case, index, standard.floatingSchedule(), [1.0], **options)
            ql.setCouponPricer(leg, ql.BlackCompoundingOvernightIndexedCouponPricer(surface))
            case[key] = rounded(abs(ql.CashFlows.npv(leg, discount, False, today, today)))
    return case


def swaption_case():
    name = RANDOM.choice(list(INDICES))
    _, calendar, _, payment_lag = INDICES[name]
    expiry = calendar.adjust(some_date())
    today = expiry - RANDOM.choice([1, 30, 365, 2000])
    case = {"index": name, "trade": expiry.ISO(), "tenor": RANDOM.choice(["1Y", "18M", "5Y", "20Y"])}
    case |= {"today": today.ISO(), "fixed_today": False, "level": some_level()}
    case |= some_strike(case)
    standard = standard_swap(case)
    discount, index = market(case)
    fixed = (1.0, standard.fixedSchedule(), case["strike"], standard.fixedDayCount())
    for key, side in [("payer", ql.Swap.Payer), ("receiver", ql.Swap.Receiver)]:
        if name in EURIBOR:
            swap = ql.VanillaSwap(side, *fixed, standard.floatingSchedule(), index, 0.0, index.dayCounter())
        else:
            swap = ql.OvernightIndexedSwap(side, *fixed, index, 0.0, payment_lag, ql.Following, calendar)
        option = ql.Swaption(swap, ql.EuropeanExercise(expiry))
        option.setPricingEngine(ql.BachelierSwaptionEngine(discount, ql.makeQuoteHandle(case["volatility"]), ACT_365))
        case[key] = rounded(option.NPV())
    return case


def main():
    cases = [{"kind": "holidays"} | calendar_case(name) for name in CALENDARS]
    for kind, make, count in [
        ("dates", dates_case, 250),
        ("overnight_swap", lambda: swap_case(OVERNIGHT), 140),
        ("euribor_swap", lambda: swap_case(EURIBOR), 40),
        ("good_friday", good_friday_case, 40),
        ("overnight_cap", lambda: cap_case(OVERNIGHT), 50),
        ("euribor_cap", lambda: cap_case(EURIBOR), 30),
        ("swaption", swaption_case, 40),
    ]:
        cases += [{"kind": kind} | make() for _ in range(count)]
    markets = [[name] for name in OVERNIGHT] + [["ESTR", *EURIBOR]]
    interpolations = ["log-linear-discount", "linear-zero", "monotone-convex"]
    for names, interpolation, level in itertools.product(markets, interpolations, [-0.007, 0.04]):
        cases.append({"kind": "curves"} | curves_case(names, interpolation, level))
    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    pathlib.Path(__file__).with_name("indices.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

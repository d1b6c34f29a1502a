"""Writes cases.json: seeded day counts, calendars, schedules, bills, bonds and swaps, as QuantLib has them.

Run it with the versions in benches/peers/requirements.txt.
"""

import datetime
import json
import math
import pathlib
import random

import QuantLib as ql

RANDOM = random.Random(20240229)
FREQUENCIES = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
RULES = {
    "unadjusted": ql.Unadjusted,
    "following": ql.Following,
    "modified-following": ql.ModifiedFollowing,
    "preceding": ql.Preceding,
    "modified-preceding": ql.ModifiedPreceding,
}
DAY_COUNTS = {
    "act/360": ql.Actual360(),
    "act/365f": ql.Actual365Fixed(),
    "act/act-isda": ql.ActualActual(ql.ActualActual.ISDA),
    "30/360-us": ql.Thirty360(ql.Thirty360.USA),
    "30/360-bond-basis": ql.Thirty360(ql.Thirty360.BondBasis),
    "30e/360": ql.Thirty360(ql.Thirty360.European),
    "30e/360-isda": ql.Thirty360(ql.Thirty360.German),
}
TIMES = [0.0, 0.5, 2.0, 5.0, 10.0, 45.0]


def some_date(first=2001, last=2035):
    """A date, which is often at the end of a month, where conventions differ."""
    day = datetime.date(RANDOM.randint(first, last), RANDOM.choice([*range(1, 13), 2, 2, 8]), RANDOM.randint(1, 28))
    date = ql.Date(day.day, day.month, day.year)
    return ql.Date.endOfMonth(date) - RANDOM.choice([0, 0, 1]) if RANDOM.random() < 0.4 else date


def some_curve(today):
    """Log-linear discount factors, at times in Act/365F."""
    days = [round(365 * time) for time in TIMES]
    level = RANDOM.uniform(-0.01, 0.06)
    discounts = [math.exp(-(level + RANDOM.uniform(-0.004, 0.004)) * day / 365) for day in days]
    curve = ql.DiscountCurve([today + day for day in days], discounts, ql.Actual365Fixed())
    return ql.YieldTermStructureHandle(curve), {"times": [day / 365 for day in days[1:]], "discounts": discounts[1:]}


def schedule(start, end, frequency, rule, backward=True, month_end=False, first=None):
    calendar = ql.NullCalendar() if rule == "unadjusted" else ql.TARGET()
    generation = ql.DateGeneration.Backward if backward else ql.DateGeneration.Forward
    tenor = ql.Period(12 // FREQUENCIES[frequency], ql.Months)
    built = ql.Schedule(
        start, end, tenor, calendar, RULES[rule], RULES[rule], generation, month_end, first or ql.Date()
    )
    stub = "short-first" if backward else "short-last"
    terms = {"start": start.ISO(), "end": end.ISO(), "frequency": frequency, "rule": rule, "stub": stub}
    return built, terms | {"month_end": month_end, "first_coupon": first and first.ISO()}


def day_count_case():
    name, start = RANDOM.choice(list(DAY_COUNTS)), some_date()
    end = max(some_date(start.year(), start.year() + 3), start + 1)
    return {
        "day_count": name,
        "start": start.ISO(),
        "end": end.ISO(),
        "years": DAY_COUNTS[name].yearFraction(start, end),
    }


def schedule_case():
    start = some_date()
    end = some_date(start.year() + 2, start.year() + 3)
    rule = RANDOM.choice([*RULES, "unadjusted"])
    # With a calendar QuantLib's month-end rule means the last business day, which has its own cases.
    month_end = rule == "unadjusted" and RANDOM.random() < 0.7
    built, terms = schedule(start, end, RANDOM.choice(list(FREQUENCIES)[:3]), rule, RANDOM.random() < 0.5, month_end)
    return {"schedule": terms, "dates": [date.ISO() for date in built]}


def bond_case():
    start, frequency = some_date(), RANDOM.choice(list(FREQUENCIES)[:3])
    end = some_date(start.year() + 4, start.year() + 30)
    name = RANDOM.choice([*DAY_COUNTS, "act/act-icma", "act/act-icma", "act/act-icma"])
    if name == "act/act-icma" and end.dayOfMonth() > 28:
        end = ql.Date.endOfMonth(end)
    if name == "30e/360-isda" and end.month() == 2:
        end += 45  # QuantLib finds a negative time from a February maturity to itself.
    built, terms = schedule(start, end, frequency, "unadjusted", month_end=True)
    if not built.isRegular(1) and RANDOM.random() < 0.4:
        built, terms = schedule(start, end, frequency, "unadjusted", month_end=True, first=built[2])
    day_count = DAY_COUNTS.get(name) or ql.ActualActual(ql.ActualActual.ISMA, built)
    if name == "30e/360-isda":
        day_count = ql.Thirty360(ql.Thirty360.German, end)
    coupon = RANDOM.choice([0.0, *(round(RANDOM.uniform(0.001, 0.09), 5) for _ in range(9))])
    today = start + RANDOM.choice([RANDOM.randint(0, 200), RANDOM.randint(0, end - start - 5)])
    ql.Settings.instance().evaluationDate = today
    bond = ql.FixedRateBond(0, 100.0, built, [coupon], day_count, ql.Unadjusted)
    handle, curve = some_curve(today)
    bond.setPricingEngine(ql.DiscountingBondEngine(handle))
    rate = ql.InterestRate(round(RANDOM.uniform(-0.008, 0.11), 5), day_count, ql.Compounded, FREQUENCIES[frequency])
    return {
        "schedule": terms,
        "day_count": name,
        "coupon": coupon,
        "settlement": today.ISO(),
        "curve": curve,
        "yield": rate.rate(),
        "accrued": bond.accruedAmount(today),
        "dirty_on_curve": bond.NPV(),
        "clean": ql.BondFunctions.cleanPrice(bond, rate, today),
        "macaulay": ql.BondFunctions.duration(bond, rate, ql.Duration.Macaulay, today),
        "modified": ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, today),
        "convexity": ql.BondFunctions.convexity(bond, rate, today),
    }


def swap_case():
    start = ql.TARGET().adjust(some_date())
    end = start + ql.Period(RANDOM.randint(2, 30), ql.Years)
    today = ql.TARGET().adjust(start + RANDOM.choice([-30, -2, RANDOM.randint(1, 600)]))
    ql.Settings.instance().evaluationDate = today
    fixed, fixed_terms = schedule(start, end, RANDOM.choice(["annual", "semiannual"]), "modified-following")
    frequency = RANDOM.choice(["semiannual", "quarterly"])
    floating, floating_terms = schedule(start, end, frequency, "modified-following")
    (discount, discount_curve), (projection, projection_curve) = some_curve(today), some_curve(today)
    name = RANDOM.choice(["30/360-bond-basis", "30e/360", "act/365f"])
    rate, spread = round(RANDOM.uniform(-0.005, 0.06), 5), RANDOM.choice([0.0, 0.0015])
    fixings = [[date.ISO(), round(RANDOM.uniform(-0.005, 0.05), 5)] for date in floating if date <= today][-1:]

    def value(shift):
        quote = ql.QuoteHandle(ql.SimpleQuote(shift))
        moved = [
            ql.YieldTermStructureHandle(ql.ZeroSpreadedTermStructure(own, quote)) for own in (discount, projection)
        ]
        index = ql.IborIndex(
            "x",
            floating.tenor(),
            0,
            ql.EURCurrency(),
            ql.TARGET(),
            ql.ModifiedFollowing,
            False,
            ql.Actual360(),
            moved[1],
        )
        index.clearFixings()
        for date, fixing in fixings:
            index.addFixing(ql.DateParser.parseISO(date), fixing)
        swap = ql.VanillaSwap(
            ql.Swap.Receiver, 100.0, fixed, rate, DAY_COUNTS[name], floating, index, spread, ql.Actual360()
        )
        swap.setPricingEngine(ql.DiscountingSwapEngine(moved[0]))
        return swap.NPV(), swap.fairRate(), swap.floatingLegNPV()

    present_value, par_rate, floating_leg = value(0.0)
    return {
        "fixed": fixed_terms,
        "floating": floating_terms,
        "day_count": name,
        "rate": rate,
        "spread": spread,
        "today": today.ISO(),
        "fixings": fixings,
        "discount": discount_curve,
        "projection": projection_curve,
        "value": present_value,
        "par_rate": par_rate,
        "floating_leg": floating_leg,
        "dv01": (value(-1e-6)[0] - value(1e-6)[0]) / 2e-6 * 1e-4,
    }


def business_month_end_case():
    """Counted from a last business day, or from just before one, with or without odd days."""
    calendar, frequency, backward = ql.TARGET(), RANDOM.choice(list(FREQUENCIES)), RANDOM.random() < 0.5
    anchor = calendar.advance(calendar.endOfMonth(some_date()), RANDOM.choice([0, 0, 0, -1]), ql.Days)
    other = calendar.endOfMonth(
        anchor + ql.Period(RANDOM.choice([12, 14, 24, 36]) * (-1 if backward else 1), ql.Months)
    )
    other = calendar.advance(other, RANDOM.choice([0, 0, -10]), ql.Days)
    rule = RANDOM.choice(["modified-following", "modified-following", "following", "preceding"])
    if rule == "following":
        other = ql.Date.endOfMonth(other)  # QuantLib makes a stub of the weekend after a last business day.
    start, end = sorted([anchor, other])
    built, terms = schedule(start, end, frequency, rule, backward, month_end=True)
    return {"schedule": terms | {"month_end": False, "business_month_end": True}, "dates": [day.ISO() for day in built]}


def bill_case():
    start, name = some_date(), RANDOM.choice(["act/360", "act/365f"])
    end = start + RANDOM.choice([28, 91, 182, 364, 366])
    today = start + RANDOM.choice([0, RANDOM.randint(0, end - start - 1)])
    ql.Settings.instance().evaluationDate = today
    bill = ql.ZeroCouponBond(0, ql.NullCalendar(), 100.0, end, ql.Unadjusted, 100.0, start)
    rate = ql.InterestRate(round(RANDOM.uniform(-0.008, 0.11), 5), DAY_COUNTS[name], ql.Simple, ql.Annual)
    return {
        "start": start.ISO(),
        "end": end.ISO(),
        "day_count": name,
        "settlement": today.ISO(),
    } | yield_measures(bill, rate, today)


def yield_measures(bond, rate, today):
    return {
        "yield": rate.rate(),
        "accrued": bond.accruedAmount(today),
        "clean": ql.BondFunctions.cleanPrice(bond, rate, today),
        "modified": ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, today),
        "convexity": ql.BondFunctions.convexity(bond, rate, today),
    }


def ex_dividend_case():
    """Settled in the three weeks before a coupon, which is often the last."""
    frequency, days = RANDOM.choice(list(FREQUENCIES)[:3]), RANDOM.randint(1, 10)
    end = ql.Date(RANDOM.randint(1, 27), RANDOM.randint(1, 12), RANDOM.randint(2015, 2040))
    built, terms = schedule(end - ql.Period(RANDOM.randint(2, 12), ql.Years), end, frequency, "unadjusted")
    name = RANDOM.choice(["act/act-icma", "act/act-icma", "act/365f", "30e/360"])
    day_count = DAY_COUNTS.get(name) or ql.ActualActual(ql.ActualActual.ISMA, built)
    today = RANDOM.choice([end, *list(built)[1:]]) - RANDOM.randint(1, 21)
    ql.Settings.instance().evaluationDate = today
    coupon = round(RANDOM.uniform(0.001, 0.09), 5)
    ex_dividend = {"exCouponPeriod": ql.Period(days, ql.Days), "exCouponCalendar": ql.TARGET()}
    bond = ql.FixedRateBond(0, 100.0, built, [coupon], day_count, ql.Unadjusted, **ex_dividend)
    handle, curve = some_curve(today)
    bond.setPricingEngine(ql.DiscountingBondEngine(handle))
    rate = ql.InterestRate(round(RANDOM.uniform(-0.008, 0.11), 5), day_count, ql.Compounded, FREQUENCIES[frequency])
    return {
        "schedule": terms,
        "day_count": name,
        "coupon": coupon,
        "business_days": days,
        "settlement": today.ISO(),
        "curve": curve,
        "dirty_on_curve": bond.NPV(),
    } | yield_measures(bond, rate, today)


def main():
    holidays = ql.TARGET().holidayList(ql.Date(1, 1, 1998), ql.Date(31, 12, 2060))
    cases = [{"kind": "holidays", "quantlib": ql.__version__, "dates": [date.ISO() for date in holidays]}]
    for kind, make, count in [
        ("day_count", day_count_case, 200),
        ("schedule", schedule_case, 120),
        ("bond", bond_case, 150),
        ("swap", swap_case, 80),
        ("business_month_end", business_month_end_case, 100),
        ("bill", bill_case, 40),
        ("ex_dividend", ex_dividend_case, 80),
    ]:
        cases += [{"kind": kind} | make() for _ in range(count)]
    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    pathlib.Path(__file__).with_name("cases.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

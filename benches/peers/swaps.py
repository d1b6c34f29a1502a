"""An overnight curve and a swap book's risk with QuantLib, with telescopic value dates."""

from typing import Any

import QuantLib as ql
from harness import Json, serve, timed

BUMP = 1e-7


def set_today(request: Json) -> Any:
    today = ql.DateParser.parseISO(request["today"])
    ql.Settings.instance().evaluationDate = today
    return today


def bootstrapped(today: Any, tenors: list[Any], quotes: list[Any]) -> Any:
    sofr = ql.Sofr()
    helpers = [
        ql.OISRateHelper(2, tenor, ql.QuoteHandle(quote), sofr, telescopicValueDates=True, paymentLag=2)
        for tenor, quote in zip(tenors, quotes, strict=True)
    ]
    built = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed())
    built.discount(1.0)
    return built


def tenors_and_quotes(request: Json) -> tuple[list[Any], list[Any]]:
    rows = request["quotes"]
    return [ql.Period(tenor) for tenor, _ in rows], [ql.SimpleQuote(rate) for _, rate in rows]


def curve(request: Json) -> Json:
    today = set_today(request)
    tenors, quotes = tenors_and_quotes(request)
    whole, built = timed(lambda: bootstrapped(today, tenors, quotes))
    discounts = [discount for _, discount in built.nodes()[1:]]
    tick = request["tick"]

    def after_a_tick() -> None:
        # The curve starts from its last solution.
        nonlocal tick
        for quote in quotes:
            quote.setValue(quote.value() + tick)
        tick = -tick
        built.discount(1.0)

    again, _ = timed(after_a_tick)
    return {"whole": whole, "again": again, "discounts": discounts}


def swap(index: Any, start: str, tenor: str, rate: float, receives: bool) -> Any:
    first, rule = ql.DateParser.parseISO(start), ql.ModifiedFollowing
    rules = (index.fixingCalendar(), rule, rule, ql.DateGeneration.Backward, False)
    schedule = ql.Schedule(first, first + ql.Period(tenor), ql.Period(ql.Annual), *rules)
    side = ql.Swap.Receiver if receives else ql.Swap.Payer
    lagged = (0.0, 2, ql.Following, index.fixingCalendar(), True)
    return ql.OvernightIndexedSwap(side, 1e6, schedule, rate, ql.Actual360(), index, *lagged)


def risk(request: Json) -> Json:
    today = set_today(request)
    tenors, quotes = tenors_and_quotes(request)
    handle = ql.YieldTermStructureHandle(bootstrapped(today, tenors, quotes))
    index, engine = ql.Sofr(handle), ql.DiscountingSwapEngine(handle)
    for day, rate in request["fixings"]:
        index.addFixing(ql.DateParser.parseISO(day), rate)
    swaps = [swap(index, *terms) for terms in request["swaps"]]
    # One composite keeps the loop over the swaps in compiled code.
    book = ql.CompositeInstrument()
    for own in swaps:
        own.setPricingEngine(engine)
        book.add(own)

    def bumped(quote: Any) -> float:
        rate = quote.value()
        quote.setValue(rate + BUMP)
        value: float = book.NPV()
        quote.setValue(rate)
        return value

    def dv01s() -> list[float]:
        # One-sided bumps, which take half the time of central ones.
        base = book.NPV()
        return [(base - bumped(quote)) * 1e-4 / BUMP for quote in quotes]

    seconds, totals = timed(dv01s)
    return {"seconds": seconds, "values": [own.NPV() for own in swaps], "dv01s": totals}


if __name__ == "__main__":
    serve(curve, risk)

"""Building and valuing consumer loans once with QuantLib."""

import csv
import time
from pathlib import Path
from typing import Any

import QuantLib as ql
from harness import Json, serve


def terms(row: dict[str, str], today: Any) -> tuple[Any, Any, float, float]:
    """The last payment, the time from it to the maturity, the rate and the balance."""
    maturity = ql.DateParser.parseISO(row["maturity"])
    months = 12 * (maturity.year() - today.year()) + maturity.month() - today.month()
    length = ql.Period(months + (maturity.dayOfMonth() > today.dayOfMonth()), ql.Months)
    return maturity - length, length, float(row["rate"]) / 100, float(row["balance"])


def loans(request: Json) -> Json:
    today = ql.DateParser.parseISO(request["today"])
    ql.Settings.instance().evaluationDate = today
    curve = ql.FlatForward(today, request["rate"], ql.Actual365Fixed())
    engine = ql.DiscountingBondEngine(ql.YieldTermStructureHandle(curve))
    calendar, day_count = ql.NullCalendar(), ql.Thirty360(ql.Thirty360.European)
    with Path(request["path"]).open() as file:
        book = [terms(row, today) for row in csv.DictReader(file)]

    def value() -> float:
        total = 0.0
        for start, length, rate, balance in book:
            schedule = ql.sinkingSchedule(start, length, ql.Monthly, calendar)
            notionals = ql.sinkingNotionals(length, ql.Monthly, rate, balance)
            loan = ql.AmortizingFixedRateBond(0, notionals, schedule, [rate], day_count)
            loan.setPricingEngine(engine)
            total += loan.NPV()
        return total

    start = time.perf_counter()
    total = value()
    return {"seconds": time.perf_counter() - start, "value": [total]}


if __name__ == "__main__":
    serve(loans)

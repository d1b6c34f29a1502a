"""Writes contracts.json: seeded running loans and swaps, with their payments and values.

A case's source is "quantlib" if QuantLib has the instrument, and "rule" if `by_rule` works it out from
the documentation of `Contract`. Wherever both apply, they must agree.

Run it with the versions in benches/peers/requirements.txt.
"""

import dataclasses
import itertools
import json
import math
import pathlib
import random

import QuantLib as ql

RANDOM = random.Random(20250115)
BALANCE = 100.0
FREQUENCIES = {12: "annual", 6: "semiannual", 3: "quarterly", 1: "monthly"}
DAY_COUNTS = {
    "act/360": ql.Actual360(),
    "act/365f": ql.Actual365Fixed(),
    "act/act-isda": ql.ActualActual(ql.ActualActual.ISDA),
    "act/act-icma": ql.ActualActual(ql.ActualActual.ISMA),
    "30/360-us": ql.Thirty360(ql.Thirty360.USA),
    "30/360-bond-basis": ql.Thirty360(ql.Thirty360.BondBasis),
    "30e/360": ql.Thirty360(ql.Thirty360.European),
    "30e/360-isda": None,  # It depends on the maturity.
}
NODE_DAYS = [0, 182, 730, 1825, 16425]
OVERNIGHT = 0


@dataclasses.dataclass
class Terms:
    """A contract and its market. Periods are in months."""

    today: ql.Date
    maturity: ql.Date
    months: int
    day_count: str
    repayment: str
    sign: int
    curve: ql.DiscountCurve
    is_swap: bool = False
    start: ql.Date | None = None
    rate: float | None = None
    fixed_until: ql.Date | None = None
    index_months: int | None = None
    projection: ql.DiscountCurve | None = None  # Only a named index has one.
    spread: float = 0.0
    fixing: float | None = None
    floor: float | None = None
    cap: float | None = None

    def regular_dates(self) -> list[ql.Date]:
        """From well before today to well after the maturity."""
        count = (self.maturity - self.today) // (28 * self.months) + 26
        return [self.maturity + ql.Period(step * self.months, ql.Months) for step in range(-count, 26)]

    def schedule(self) -> list[ql.Date]:
        """The start of the running period, and the payments."""
        first = self.start or self.today - ql.Period(2, ql.Years)
        tenor, rule = ql.Period(self.months, ql.Months), ql.Unadjusted
        backward = ql.DateGeneration.Backward
        dates = list(ql.Schedule(first, self.maturity, tenor, ql.NullCalendar(), rule, rule, backward, False))
        return dates[max(sum(date <= self.today for date in dates) - 1, 0) :]

    def counter(self) -> ql.DayCounter:
        return DAY_COUNTS[self.day_count] or ql.Thirty360(ql.Thirty360.ISDA, self.maturity)

    def years(self, start: ql.Date, end: ql.Date) -> float:
        if self.day_count != "act/act-icma":
            return self.counter().yearFraction(start, end) if start < end else 0.0
        periods = [(a, b) for a, b in itertools.pairwise(self.regular_dates()) if max(a, start) < min(b, end)]
        return sum(self.counter().yearFraction(max(a, start), min(b, end), a, b) for a, b in periods)

    def paid_on(self, index: float) -> float:
        floor, cap = -1 if self.floor is None else self.floor, 1 if self.cap is None else self.cap
        return min(max(index, floor), cap) + self.spread

    def fixed_leg(self) -> "Terms":
        return dataclasses.replace(self, index_months=None, fixing=None)

    def floating_leg(self) -> "Terms":
        months = self.index_months or self.months
        return dataclasses.replace(
            self,
            months=months if self.repayment == "bullet" else min(months, self.months),
            day_count="act/360" if self.projection else self.day_count,
            sign=-self.sign,
            rate=None,
        )


@dataclasses.dataclass
class Flow:
    date: ql.Date
    interest: float
    principal: float
    balance: float = 0.0


# The documented rule.


def reset_dates(terms: Terms) -> list[ql.Date]:
    """They count back from the maturity, or on from the first payment on or after fixed_until."""
    anchor = terms.maturity
    if terms.fixed_until:
        anchor = min(date for date in terms.regular_dates() if date >= terms.fixed_until)
    offset = 12 * (anchor.year() - terms.maturity.year()) + anchor.month() - terms.maturity.month()
    reach = (terms.maturity - terms.today) // (28 * terms.index_months) + 26
    return [terms.maturity + ql.Period(offset + step * terms.index_months, ql.Months) for step in range(-reach, reach)]


def known_rates(terms: Terms, first: ql.Date) -> list[tuple[ql.Date, float]]:
    """Each rate that is known today, after the day on which it ends."""
    if terms.fixed_until and terms.fixed_until > terms.today:
        return [(terms.fixed_until, terms.rate)]
    if terms.index_months is None:
        return [(terms.maturity, terms.rate)]
    if terms.fixing is None:
        return []
    now = max(terms.today, first)
    until = now if terms.index_months == OVERNIGHT else min(date for date in reset_dates(terms) if date > now)
    fixed = [(terms.fixed_until, terms.rate)] if terms.fixed_until else []
    return [*fixed, (until, terms.paid_on(terms.fixing))]


def forecast(terms: Terms, start: ql.Date, end: ql.Date, years: float, known_until: ql.Date) -> float:
    """The rate from start to end: compounded if the index is set more often, and otherwise its last reset's."""
    if terms.index_months >= terms.months:
        resets = reset_dates(terms)
        set_on = max(known_until, max(date for date in resets if date <= start))
        next_reset = min(date for date in resets if date > start)
        if (set_on, next_reset) != (start, end):
            start, end, years = set_on, next_reset, terms.years(set_on, next_reset)
    if terms.projection:
        years = (end - start) / 360
    curve = terms.projection or terms.curve
    return terms.paid_on((curve.discount(start) / curve.discount(end) - 1) / years)


def instalment(balance: float, rate: float, accruals: list[float]) -> float:
    """The payment that leaves nothing. What is left is linear in it."""

    def left(payment: float) -> float:
        owed = balance
        for accrual in accruals:
            owed += owed * rate * accrual - payment
        return owed

    return balance * left(0) / (left(0) - left(balance))


def leg_by_rule(terms: Terms) -> list[Flow]:
    dates = terms.schedule()
    accruals = [terms.years(start, end) for start, end in itertools.pairwise(dates)]
    known = known_rates(terms, dates[0])
    known_until = known[-1][0] if known else dates[0]
    flows, balance = [], BALANCE
    for number, (start, end) in enumerate(itertools.pairwise(dates)):
        earned, counted, rates = 0.0, 0.0, []
        for until, rate in known:
            if until > start:
                so_far = terms.years(start, min(until, end))
                earned, counted = earned + rate * (so_far - counted), so_far
                rates.append(rate)
        is_repriced = terms.index_months is None and known_until <= end
        if known_until < end and not is_repriced and accruals[number] > counted:
            rates.append(forecast(terms, max(start, known_until), end, accruals[number] - counted, known_until))
            earned += rates[-1] * (accruals[number] - counted)

        if is_repriced or end == terms.maturity:
            end = min(end, known_until) if is_repriced else end
            return [*flows, Flow(end, balance * earned, balance, balance)]
        principal = {
            "bullet": 0.0,
            "linear": BALANCE / len(accruals),
            "annuity": instalment(balance, rates[0], accruals[number:]) - balance * rates[0] * accruals[number],
        }[terms.repayment]
        flows.append(Flow(end, balance * earned, principal, balance))
        balance -= principal
    raise AssertionError("the schedule ends at the maturity")


def by_rule(terms: Terms) -> tuple[list[Flow], float]:
    if terms.is_swap:
        fixed = leg_by_rule(terms.fixed_leg())
        flows = [Flow(flow.date, flow.interest, 0.0) for flow in fixed]
        for flow in leg_by_rule(dataclasses.replace(terms.floating_leg(), repayment="bullet")):
            notional = next(own.balance for own in fixed if own.date >= flow.date)
            flows.append(Flow(flow.date, -flow.interest * notional / BALANCE, 0.0))
    else:
        flows = leg_by_rule(terms)
    flows = [Flow(flow.date, terms.sign * flow.interest, terms.sign * flow.principal) for flow in flows]
    value = sum((flow.interest + flow.principal) * terms.curve.discount(flow.date) for flow in flows)
    return sorted(flows, key=lambda flow: flow.date), value


# QuantLib's instruments.


def notionals(terms: Terms) -> list[float]:
    count = len(terms.schedule()) - 1
    if terms.repayment == "annuity":
        length = ql.Period(count * terms.months, ql.Months)
        return list(ql.sinkingNotionals(length, 12 // terms.months, terms.rate, BALANCE))[:count]
    return [BALANCE * (1 - number / count if terms.repayment == "linear" else 1) for number in range(count)]


def floating_coupon(terms: Terms, notional: float, start: ql.Date, end: ql.Date, regular: ql.Date) -> ql.CashFlow:
    """On an index without a calendar or a lag, and without volatility."""
    counter = ql.Actual360() if terms.projection else terms.counter()
    curve = ql.YieldTermStructureHandle(terms.projection or terms.curve)
    tenor, calendar = ql.Period(terms.months, ql.Months), ql.NullCalendar()
    index = ql.IborIndex("index", tenor, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, counter, curve)
    if terms.fixing is not None and start <= terms.today:
        index.addFixing(start, terms.fixing)
    cap, floor = (ql.nullDouble() if bound is None else bound + terms.spread for bound in (terms.cap, terms.floor))
    coupon = ql.CappedFlooredIborCoupon(
        end, notional, start, end, 0, index, 1.0, terms.spread, cap, floor, regular, end, terms.counter()
    )
    volatility = ql.ConstantOptionletVolatility(0, calendar, ql.Unadjusted, 0.0, ql.Actual365Fixed(), ql.Normal)
    coupon.setPricer(ql.BlackIborCouponPricer(ql.OptionletVolatilityStructureHandle(volatility)))
    return coupon


def coupons(terms: Terms, balances: list[float]) -> list[ql.CashFlow]:
    leg = []
    for balance, (start, end) in zip(balances, itertools.pairwise(terms.schedule()), strict=True):
        regular = max(date for date in terms.regular_dates() if date < end)
        if end <= (terms.fixed_until or (terms.today if terms.index_months else terms.maturity)):
            leg.append(ql.FixedRateCoupon(end, balance, terms.rate, terms.counter(), start, end, regular, end))
        elif terms.index_months:
            leg.append(floating_coupon(terms, balance, start, end, regular))
    return leg


def by_quantlib(terms: Terms) -> tuple[list[Flow], float]:
    ql.Settings.instance().evaluationDate = terms.today
    ql.IndexManager.instance().clearHistories()
    curve = ql.YieldTermStructureHandle(terms.curve)
    if terms.is_swap:
        fixed, floating = (coupons(leg, notionals(leg)) for leg in (terms.fixed_leg(), terms.floating_leg()))
        instrument = ql.Swap(floating, fixed)
        instrument.setPricingEngine(ql.DiscountingSwapEngine(curve))
        flows = [Flow(flow.date(), terms.sign * flow.amount(), 0.0) for flow in fixed]
        flows += [Flow(flow.date(), -terms.sign * flow.amount(), 0.0) for flow in floating]
    else:
        leg = coupons(terms, notionals(terms))
        instrument = ql.Bond(0, ql.NullCalendar(), terms.schedule()[0], leg)
        instrument.setPricingEngine(ql.DiscountingBondEngine(curve))
        repaid = {flow.date(): terms.sign * flow.amount() for flow in instrument.redemptions()}
        flows = [Flow(flow.date(), terms.sign * flow.amount(), repaid.get(flow.date(), 0.0)) for flow in leg]
    return sorted(flows, key=lambda flow: flow.date), terms.sign * instrument.NPV()


# The cases.


def some_rate(low: float = -0.01, high: float = 0.07) -> float:
    return round(RANDOM.uniform(low, high), 5)


def some_curve(today: ql.Date, level: float) -> ql.DiscountCurve:
    discounts = [round(math.exp(-(level + some_rate(-0.004, 0.004)) * day / 365), 8) for day in NODE_DAYS]
    return ql.DiscountCurve([today + day for day in NODE_DAYS], discounts, ql.Actual365Fixed())


def some_loan(repayments: list[str], months: int | None = None, periods: int | None = None) -> Terms:
    """A running fixed-rate loan, which often matures at the end of a month."""
    today = ql.Date(1, 1, 2015) + RANDOM.randrange(4400)
    months = months or RANDOM.choice(list(FREQUENCIES))
    maturity = today + ql.Period(months * (periods or RANDOM.randint(3, 14)), ql.Months) + RANDOM.randrange(28 * months)
    if RANDOM.random() < 0.4:
        maturity = ql.Date.endOfMonth(maturity) - RANDOM.choice([0, 0, 1])
    curve = some_curve(today, some_rate(-0.015, 0.05))
    day_count, repayment = RANDOM.choice(list(DAY_COUNTS)), RANDOM.choice(repayments)
    terms = Terms(today, maturity, months, day_count, repayment, RANDOM.choice([1, -1]), curve, rate=some_rate())
    if RANDOM.random() < 0.3:
        terms.start = today - RANDOM.randrange(40 * months)
    return terms


def on_index(terms: Terms, months: int) -> Terms:
    """Half are on a named index with its own curve, and some have bounds that the forwards cross."""
    level = -math.log(terms.curve.discount(terms.today + 730)) / 2
    terms.index_months, terms.spread, terms.fixing = months, some_rate(-0.005, 0.02), some_rate(-0.01, 0.05)
    if RANDOM.random() < 0.5:
        terms.projection = some_curve(terms.today, level + 0.002)
    if RANDOM.random() < 0.4:
        terms.floor = some_rate(level - 0.004, level + 0.001)
    if RANDOM.random() < 0.4:
        terms.cap = some_rate(level + 0.001, level + 0.004)
    if not terms.is_swap and not terms.fixed_until:
        terms.rate = None
    elif terms.fixed_until and terms.fixed_until > terms.today:
        terms.fixing = None
    return terms


SIMPLE = ["bullet", "linear"]
ANY = ["bullet", "linear", "annuity"]


def fixed() -> Terms:
    return some_loan(SIMPLE)


def annuity_in_equal_periods() -> Terms:
    """At a positive rate, since QuantLib repays linearly at any other."""
    terms = some_loan(["annuity"], *RANDOM.choice([(1, 120), *[(None, None)] * 12]))
    terms.start, terms.rate = None, some_rate(0.001, 0.12)
    is_whole = terms.maturity.dayOfMonth() < 28
    terms.day_count = RANDOM.choice(["30e/360", "30/360-us", "act/act-icma"]) if is_whole else "act/act-icma"
    return terms


def floating() -> Terms:
    terms = some_loan(SIMPLE)
    return on_index(terms, terms.months)


def floating_on_its_reset_day() -> Terms:
    terms = some_loan(SIMPLE)
    terms.start = None
    terms.today = terms.schedule()[0]
    terms.curve = some_curve(terms.today, some_rate(-0.015, 0.05))
    return dataclasses.replace(on_index(terms, terms.months), fixing=None)


def fixed_for_whole_periods() -> Terms:
    terms = some_loan(SIMPLE)
    terms.fixed_until = RANDOM.choice(terms.schedule()[1:-1])
    return on_index(terms, terms.months) if RANDOM.random() < 0.7 else terms


def swap(repayments: tuple[str, ...] = ("bullet",), indices: tuple[int, ...] = (3, 6, 12)) -> Terms:
    terms = some_loan(list(repayments), periods=RANDOM.randint(3, 6))
    terms.is_swap = True
    return on_index(terms, RANDOM.choice([months for months in indices if 4 * (months or 12) >= terms.months]))


def annuity_in_unequal_periods() -> Terms:
    return some_loan(["annuity"])


def floating_annuity() -> Terms:
    terms = some_loan(["annuity"])
    return on_index(terms, terms.months)


def set_less_often_than_paid() -> Terms:
    terms = some_loan(ANY, RANDOM.choice([1, 1, 3]), RANDOM.randint(10, 26))
    return on_index(terms, RANDOM.choice([6, 12, 12]))


def set_less_often_on_act_act_icma() -> Terms:
    """Its last index runs past the maturity."""
    terms = some_loan(ANY, 3)
    terms.day_count, terms.fixed_until = "act/act-icma", RANDOM.choice(terms.schedule()[1:-1])
    return dataclasses.replace(on_index(terms, 12), projection=None)


def set_more_often_than_paid() -> Terms:
    return on_index(some_loan(ANY, RANDOM.choice([3, 3, 6, 12])), RANDOM.choice([OVERNIGHT, 1]))


def fixed_until_any_day() -> Terms:
    terms = some_loan(ANY)
    terms.fixed_until = terms.today + RANDOM.randrange(1, terms.maturity - terms.today)
    return on_index(terms, RANDOM.choice([OVERNIGHT, *FREQUENCIES])) if RANDOM.random() < 0.75 else terms


def no_longer_fixed() -> Terms:
    terms = some_loan(ANY)
    terms.start = None
    terms.fixed_until = terms.today - RANDOM.randrange(25 * terms.months)
    return on_index(terms, RANDOM.choice([OVERNIGHT, *FREQUENCIES]))


def amortising_swap() -> Terms:
    return swap(("linear", "annuity"), (OVERNIGHT, *FREQUENCIES))


def forward_swap() -> Terms:
    terms = swap(tuple(ANY), (OVERNIGHT, *FREQUENCIES))
    terms.start = terms.today + RANDOM.randrange(1, (terms.maturity - terms.today) // 2)
    return dataclasses.replace(terms, fixing=None)


def index_name(terms: Terms) -> str | None:
    if terms.index_months == OVERNIGHT:
        return "ESTR" if terms.projection else "ON"
    return terms.index_months and f"{'EURIBOR' if terms.projection else ''}{terms.index_months}M"


def as_contract(terms: Terms) -> dict:
    contract = {
        "kind": "swap" if terms.is_swap else "loan",
        "side": "asset" if terms.sign > 0 else "liability",
        "currency": "EUR",
        "balance": BALANCE,
        "frequency": FREQUENCIES[terms.months],
    }
    for name in ["repayment", "day_count", "rate", "spread", "fixing", "floor", "cap"]:
        contract[name] = getattr(terms, name)
    for name in ["start", "maturity", "fixed_until"]:
        contract[name] = getattr(terms, name) and getattr(terms, name).ISO()
    return {name: value for name, value in contract.items() if value is not None}


def case(terms: Terms, source: str) -> dict:
    flows, value = by_rule(terms)
    if source == "quantlib":
        ruled_flows, ruled_value = flows, value
        flows, value = by_quantlib(terms)
        assert [flow.date for flow in flows] == [flow.date for flow in ruled_flows], terms
        assert abs(value - ruled_value) < 1e-10, (value, ruled_value, terms)
    return {
        "source": source,
        "today": terms.today.ISO(),
        "contract": as_contract(terms),
        "index": index_name(terms),
        "discounts": terms.curve.discounts()[1:],
        "projected": terms.projection and terms.projection.discounts()[1:],
        "flows": [[flow.date.ISO(), round(flow.interest, 12), round(flow.principal, 12)] for flow in flows],
        "value": value,
    }


def main() -> None:
    cases = []
    for make, source, count in [
        (fixed, "quantlib", 60),
        (annuity_in_equal_periods, "quantlib", 30),
        (floating, "quantlib", 80),
        (floating_on_its_reset_day, "quantlib", 20),
        (fixed_for_whole_periods, "quantlib", 30),
        (swap, "quantlib", 40),
        (annuity_in_unequal_periods, "rule", 20),
        (floating_annuity, "rule", 25),
        (set_less_often_than_paid, "rule", 30),
        (set_less_often_on_act_act_icma, "rule", 10),
        (set_more_often_than_paid, "rule", 25),
        (fixed_until_any_day, "rule", 40),
        (no_longer_fixed, "rule", 20),
        (amortising_swap, "rule", 20),
        (forward_swap, "rule", 20),
    ]:
        cases += [{"kind": make.__name__} | case(make(), source) for _ in range(count)]
    lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    pathlib.Path(__file__).with_name("contracts.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

"""Rates and laws, short enough for a picture."""

import re

from ladderfpp._arguments.rates import Rate, bounds, text
from ladderfpp._interval import Interval
from ladderfpp._laws import Law
from ladderfpp._numbers import log2, rational

_LONGEST = 48
_NUMBER = re.compile(r"\d[\d./]*(e[-+]?\d+)?")


def rate_text(rate: Rate) -> str:
    if isinstance(rate, float):
        return "∞"
    low, high = bounds(rate)
    if low == high and len(exact := text(low)) <= 8:
        return exact
    if abs(log2(high)) < 1000 and high - low < high / 1000:
        return f"≈{float(Interval(high)):.3g}"
    return "…".join(Interval(low, high)._decimals(3))


def law_text(law: Law) -> str:
    words = _NUMBER.sub(lambda number: rate_text(rational(number[0], "a time")), str(law))
    return words if len(words) <= _LONGEST else f"{words[:_LONGEST].rpartition(',')[0]}, …)"

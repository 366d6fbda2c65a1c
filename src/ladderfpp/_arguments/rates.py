"""Real arguments and rates: exact, infinite, or known only to lie between two ends."""

import math
import re
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from ladderfpp._interval import Interval, read
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._kernels.core.short_numbers import short_positive
from ladderfpp._kernels.interval.enclosure import positive_span
from ladderfpp._numbers import MAX_BITS, check_length, describe

# Whatever the user passes as a number; docs/reference.md lists the kinds.
Number: TypeAlias = Any


class Span(NamedTuple):
    low: fmpq
    high: fmpq


Real: TypeAlias = fmpq | Span
Rate: TypeAlias = fmpq | Span | float  # the only float is math.inf

# Like `short_positive`, for the common balls and intervals.
short_span = partial(positive_span, Span, MAX_BITS)
_ZERO = fmpq(0)
_LAW_MODULES = "ladderfpp.laws", "ladderfpp._laws", "scipy.stats"
_LAW_TEXT = r"(?i)\b(bernoulli|discrete|expon(ential)?|gamma|lognorm(al)?|uniform|weibull)\b"


def _convert(value: Number, name: str) -> Rate:
    number = read(value, name, MAX_BITS)
    if isinstance(number, (fmpq, float)):
        return number
    ends = number._rationals(MAX_BITS)
    check_length(0 if ends else math.inf, value, name)
    assert ends
    return ends[0] if ends[0] == ends[1] else Span(*ends)


def real(value: Number, name: str) -> Real:
    """A finite argument of either sign."""
    number = _convert(value, name)
    if isinstance(number, float):
        raise ValueError(f"{name} must be finite, not {_name_of(number)}")
    return number


def rate(value: Number, name: str, *, infinite: bool = False, positive: bool = False) -> Rate:
    """A rate: at least 0 or, if asked, `positive`; finite unless it may be `infinite`."""
    if type(value) is int and not value and not positive:
        return _ZERO
    if common := short_positive(value) or short_span(value):
        return common
    try:
        number = _convert(value, name)
    except (TypeError, ValueError) as error:
        if _is_law(value):
            raise type(error)(
                f"{name} must be a number, not a law; a law of the edge times goes in times=, as "
                'in Strip(2, times="uniform(0, 1)")'
            ) from None
        if isinstance(value, list | tuple | range) or getattr(value, "shape", None):
            advice = "for an array of rates, see speed_bounds of Ladder and DiagonalLadder"
            raise type(error)(f"{error}; {advice}") from None
        raise
    needed = "positive" if positive else "non-negative"
    if isinstance(number, float):
        if infinite and number > 0:
            return math.inf
        finite = "" if infinite else "finite and "
        raise ValueError(f"{name} must be {finite}{needed}, not {_name_of(number)}")
    low = bounds(number)[0]
    if low < 0 or (positive and not low):
        if isinstance(number, Span):
            reach = "negative values" if low < 0 else "zero"
            raise ValueError(f"{name} must be {needed}, but {public(number):.3} includes {reach}")
        raise ValueError(f"{name} must be {needed}, not {describe(value)}")
    return number


def finite_rate(value: Number, name: str) -> Real:
    number = rate(value, name)
    assert not isinstance(number, float)
    return number


def require_exact(number: Rate, name: str, purpose: str) -> fmpq:
    if not isinstance(number, fmpq):
        given = "an interval" if isinstance(number, Span) else "infinity"
        raise ValueError(f"{purpose} needs an exact finite {name}, not {given}")
    return number


def bounds(number: Real) -> Span:
    return number if isinstance(number, Span) else Span(number, number)


def to_ball(number: Real, prec: int) -> Ball:
    if isinstance(number, Span):
        return Ball(number.low, prec).union(number.high)
    return Ball(number, prec)


def public(number: Rate) -> Fraction | Interval | float:
    """The value in the types that users see, all of which pickle."""
    if isinstance(number, Span):
        return Interval(*number)
    return number if isinstance(number, float) else fraction(number)


def text(number: fmpq | float) -> str:
    """The exact value, as a string that reads back: a decimal if that is short, or a fraction."""
    if isinstance(number, fmpq):
        lower, upper = Interval(number)._decimals(30)
        if lower == upper:
            return lower
    return str(number)


def _is_law(value: object) -> bool:
    if isinstance(value, str):
        return bool(re.search(_LAW_TEXT, value))
    kind = value if isinstance(value, type) else type(value)
    return any(str(base.__module__).startswith(_LAW_MODULES) for base in kind.__mro__)


def _name_of(special: float) -> str:
    return "NaN or an unbounded ball" if math.isnan(special) else str(special)

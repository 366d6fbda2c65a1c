"""Balls, intervals of other libraries, and intervals as text."""

import math
import re
from decimal import Decimal
from typing import Any

from flint import arb, fmpq

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.interval.enclosure import Enclosure, certified, enclose
from ladderfpp._numbers import Binary, binary, decimal_parts, describe, exact, mpmath_binary

# Of a number that an interval is built from or compared with. A text must be expanded first.
_MAX_BITS, _MAX_TEXT_BITS = 2**33, 2**27
_MAX_EXPONENT = 2**128
_LARGEST_EXACT_DECADE = 10**6
_BRACKETS = re.compile(r"\[([^,[]+),([^,[]+)\](?: \(shortened; [^)]*\))?")


def read(value: Any, name: str, max_bits: int | None = None) -> "fmpq | Enclosure | float":
    """A number, a ball or an interval; a float only if it is not finite.

    With max_bits, an exact number is an fmpq of at most that length. Without, a float of another
    library comes as an interval, so that it may have any exponent.
    """
    if isinstance(value, str) and value.lstrip().startswith("["):
        return _text(value, name)
    if isinstance(value, Enclosure):
        return value
    if isinstance(value, arb):
        return _ball(value, name)
    if hasattr(value, "_mpi_"):
        return _between(*map(mpmath_binary, value._mpi_))
    if max_bits is None:
        if (number := binary(value)) is not None:
            return _between(number, number)
        max_bits = _MAX_TEXT_BITS if isinstance(value, str | Decimal) else _MAX_BITS
    return exact(value, name, max_bits, balls=True)


def _ball(value: arb, name: str) -> Enclosure | float:
    if not value.is_finite():
        return float(value) if value.is_exact() else math.nan
    ball = Ball(value, 64)
    if not ball.has_exact_ends():
        raise ValueError(f"{name} is a ball whose midpoint and radius are absurdly far apart")
    if max(abs(exponent) for _, exponent in ball.ends()) > _MAX_EXPONENT:
        raise ValueError(f"{name} is a ball with an absurd exponent, beyond 2**128")
    return certified(ball, 0)


def _between(low: Binary | float, high: Binary | float) -> Enclosure | float:
    if isinstance(low, float) or isinstance(high, float):
        return low if isinstance(low, float) and low == high else math.nan
    return certified(((low.mantissa, 1, low.exponent), (high.mantissa, 1, high.exponent)), 0)


def _text(text: str, name: str) -> Enclosure:
    match = _BRACKETS.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{name} is not an interval: {describe(text)}; write it like '[1, 2]'")
    low, high = (_end(part, text, name) for part in match.groups())
    if isinstance(low, float) or isinstance(high, float):
        raise ValueError(f"{name} must have finite ends, not {describe(text)}")
    if low._compare(False, high, True) > 0:
        raise ValueError(f"{name} has its ends in the wrong order: {describe(text)}")
    return certified((low._ends()[0], high._ends()[1]), 0)


def _end(part: str, text: str, name: str) -> Enclosure | float:
    """Exactly, or closely enclosed if its power of ten is too long to write out."""
    if "e" in part.lower() and "/" not in part:
        sign, digits, exponent = decimal_parts(part, text, name)
        if abs(exponent + len(digits)) > _LARGEST_EXACT_DECADE:
            ten = certified(Ball(10, 64), len(digits) + 1)
            return ten**exponent * f"{sign}0{digits}"
    return enclose(part.strip(), name)

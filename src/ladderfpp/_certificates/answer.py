"""Bounds on a speed, as the two intervals that users see."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from ladderfpp._graphs.graph import rational
from ladderfpp._interval import Interval, certified
from ladderfpp._numbers import log2
from ladderfpp._search.bracket import Speed

_EXACT_DIGITS = 15  # that an exact answer is printed with


class Answer(NamedTuple):
    """Either is None if it has no upper bound."""

    speed: Interval | None
    time_constant: Interval | None

    def bounded_speed(self) -> Interval:
        if self.speed is not None:
            return self.speed
        if self.time_constant == Interval(0):
            raise ValueError(
                "the speed is infinite: the time constant is 0, since edges of time 0 percolate"
            )
        raise ValueError(
            f"the speed has no upper bound, since the time constant may be 0: it is {self._where}"
        )

    def bounded_time_constant(self) -> Interval:
        if self.time_constant is not None:
            return self.time_constant
        raise ValueError(
            f"the time constant has no upper bound yet, since the speed is {self._where}: allow "
            "more states, unless interval rates from 0 cut every way forward, or every way steps "
            "back more than 128 / width columns, which no state can see"
        )

    def to_digits(self, digits: int) -> "Answer":
        return Answer(*(x if x is None else certified(x, digits) for x in self))

    @property
    def _where(self) -> str:
        known = self.time_constant if self.speed is None else self.speed
        return "not bounded yet" if known is None else f"only known to lie in {known}"

    def __str__(self) -> str:
        if self.speed is not None:
            return f"speed in {self.speed}"
        return f"time constant in {self.time_constant or '[0, inf]'}"


def answer(lower: Speed, upper: Speed, exponent: int) -> Answer:
    """For a speed in [lower, upper] * 10**exponent. It prints with the digits that it has."""
    if upper == math.inf:
        if not lower:
            return Answer(None, None)
        most = 1 / lower if isinstance(lower, Fraction) else Fraction(0)
        return Answer(None, _enclosure(Fraction(0), most, -exponent))
    return of_speed(_enclosure(Fraction(lower), Fraction(upper), exponent))


def of_speed(speed: Interval) -> Answer:
    return Answer(speed, None if 0 in speed else certified(1 / speed, speed._digits))


def _enclosure(lower: Fraction, upper: Fraction, exponent: int) -> Interval:
    low, high, unit = rational(lower), rational(upper), fmpq(10) ** exponent
    digits = _EXACT_DIGITS if low == high else 1 + int(0.30103 * log2(high / (high - low)))
    return certified(Interval(low * unit, high * unit), digits)

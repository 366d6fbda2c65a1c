"""The type of every certified answer."""

import math
import re
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from operator import eq
from typing import Any, NoReturn

from flint import arb, fmpz

from ladderfpp._interval.decimals import decimal_bound
from ladderfpp._interval.endpoint import Endpoint
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.core.binding import clean_up_at_thread_exit
from ladderfpp._numbers import describe, digit_count, exact

Ends = tuple[Endpoint, Endpoint]

_PICKLE_FORMAT = 1
# Of a number that an interval is built from or compared with. A text must be expanded first.
_MAX_BITS, _MAX_TEXT_BITS = 2**33, 2**27
_MAX_EXPONENT = 2**128
_SHOWN_WHOLE, _SHOWN_OF_MORE = 1000, 50
_FORMAT = re.compile(r"(?P<layout>(?:.?[<>^])?\d{0,4})(?:\.(?P<digits>\d{1,10})g?)?", re.ASCII)


class Interval:
    """A closed interval with exact endpoints. Arithmetic is the job of its `ball`.

    `Interval(lower, upper)` takes exact numbers, balls or intervals; `Interval(x)` encloses one.

    >>> x = Interval("1/3", "0.5")
    >>> x.lower, "0.4" in x, x < 1
    (Fraction(1, 3), True, True)
    >>> print(f"{x:.3}")
    [0.333, 0.5]
    """

    # A kernel's answer stays a ball until an endpoint is asked for.
    __slots__ = ("_digits", "_value")
    _digits: int
    _value: Ball | Ends

    def __init__(self, lower: object, upper: object = None) -> None:
        low, high = _finite_ends(lower, "lower")
        if upper is not None:
            high = _finite_ends(upper, "upper")[1]
        if low.compare(high) > 0:
            raise ValueError(f"lower must not exceed upper: {describe(lower)} > {describe(upper)}")
        self._value, self._digits = (low, high), 15
        if low != high:
            self._digits = max(15, self._accurate_digits())

    @property
    def lower(self) -> Fraction:
        """The lower endpoint, exactly."""
        return self._ends()[0].to_fraction()

    @property
    def upper(self) -> Fraction:
        """The upper endpoint, exactly."""
        return self._ends()[1].to_fraction()

    @property
    def ball(self) -> arb:
        """A python-flint ball that contains both endpoints."""
        return self._enclosure().to_arb()

    def __contains__(self, number: object) -> bool:
        """Whether the number, or all of a ball or an interval, lies inside. Decided exactly."""
        inner, (low, high) = ends_of(number, "the value tested"), self._ends()
        if isinstance(inner, float):
            return False
        return low.compare(inner[0]) <= 0 and inner[1].compare(high) <= 0

    def __float__(self) -> float:
        """The double nearest to the midpoint. It is no bound."""
        low, high = self._ends()
        return low.nearest_to_midpoint(high)

    def __eq__(self, other: object) -> bool:
        """Whether two intervals have the same endpoints."""
        return self._ends() == other._ends() if isinstance(other, Interval) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._ends())

    def __lt__(self, other: object) -> bool:
        return self._decide("<", other, {-1})

    def __le__(self, other: object) -> bool:
        return self._decide("<=", other, {-1, 0})

    def __gt__(self, other: object) -> bool:
        return self._decide(">", other, {1})

    def __ge__(self, other: object) -> bool:
        return self._decide(">=", other, {1, 0})

    def __str__(self) -> str:
        lower, upper, note = self._display()
        return f"[{lower}, {upper}]{note}"

    def __repr__(self) -> str:
        lower, upper, note = self._display()
        return f"Interval('{lower}', '{upper}'){note and '  #' + note}"

    def __format__(self, spec: str) -> str:
        """'.N' gives N significant digits of each endpoint, rounded outward."""
        match = _FORMAT.fullmatch(spec)
        if not match:
            raise ValueError(f"the format of an Interval is '.N' for N digits, not {spec!r}")
        if match["digits"] is None:
            return format(str(self), match["layout"])
        lower, upper = self._decimals(digit_count(int(match["digits"])))
        return format(f"[{lower}, {upper}]", match["layout"])

    def _repr_html_(self) -> str:
        """For notebooks: the digits that both ends share are bold."""
        lower, upper, note = self._display()
        alike = lower.partition("e")[2] == upper.partition("e")[2]
        alike = alike and lower.find(".") == upper.find(".") >= 0
        shared = len(list(takewhile(bool, map(eq, lower, upper)))) if alike else 0
        lower, upper = (f"<b>{text[:shared]}</b>{text[shared:]}" for text in (lower, upper))
        return f'<code style="overflow-wrap: anywhere">[{lower},<br>&nbsp;{upper}]</code>{note}'

    def _sympy_(self) -> NoReturn:
        """Keep SymPy from comparing its numbers with float(self), so that it asks us instead."""
        raise sys.modules["sympy"].SympifyError(self)

    def __getstate__(self) -> tuple[Any, ...]:
        # Hexadecimal, because the text protocols of pickle cannot hold a long int.
        ends = tuple(tuple(hex(part) for part in end) for end in self._ends())
        return _PICKLE_FORMAT, self._digits, ends

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._digits, ends = unpack_state(state, _PICKLE_FORMAT)
        low, high = (Endpoint(fmpz(int(n, 16)), fmpz(int(d, 16)), int(e, 16)) for n, d, e in ends)
        self._value = low, high

    def _ends(self) -> Ends:
        clean_up_at_thread_exit()
        value = self._value
        if isinstance(value, Ball):
            value = self._value = Endpoint.both_of(value)
        return value

    def _enclosure(self) -> Ball:
        low, high = self._ends()
        prec = max(low.length + high.length, goal_bits(self._digits)) + 64
        return low.to_ball(prec).union(high.to_ball(prec))

    def _accurate_digits(self) -> int:
        return self._enclosure().accuracy() * 30103 // 100000

    def _printed_digits(self) -> int:
        """Two more than were asked for, or than a wide interval has."""
        return min(self._digits, max(15, self._accurate_digits() + 2)) + 2

    def _decimals(self, digits: int | None = None) -> tuple[str, str]:
        low, high = self._ends()
        digits = digits or self._printed_digits()
        return decimal_bound(low, digits, up=False), decimal_bound(high, digits, up=True)

    def _display(self) -> tuple[str, str, str]:
        digits = self._printed_digits()
        if digits <= _SHOWN_WHOLE + 2:
            return *self._decimals(digits), ""
        return *self._decimals(_SHOWN_OF_MORE), f" (shortened; format '.{digits}' gives all digits)"

    def _decide(self, symbol: str, other: object, wanted: set[int]) -> bool:
        """True if x - y has a wanted sign for all x and y, and False if it has for none."""
        theirs, (low, high) = ends_of(other, "the value compared"), self._ends()
        if not isinstance(theirs, float):
            signs = set(range(low.compare(theirs[1]), high.compare(theirs[0]) + 1))
        elif math.isnan(theirs):
            raise ValueError("an Interval cannot be compared with NaN")
        else:
            signs = {-1 if theirs > 0 else 1}
        if signs & wanted and signs - wanted:
            shown = f"{other:.20}" if isinstance(other, Interval) else describe(other)
            raise ValueError(f"{self:.20} {symbol} {shown} is undecided; ask for more digits")
        return signs <= wanted


_new = object.__new__


def certified(value: Ball | Ends, digits: int) -> Interval:
    """The Interval of a finite ball, or of two ends, that was computed for this many digits."""
    interval = _new(Interval)
    interval._value = value
    interval._digits = digits
    return interval


def hull(balls: list[Ball], digits: int) -> Interval:
    """The least Interval that contains every ball."""
    low, high = Endpoint.both_of(balls[0])
    for ball in balls[1:]:
        lower, upper = Endpoint.both_of(ball)
        low = lower if lower.compare(low) < 0 else low
        high = upper if upper.compare(high) > 0 else high
    return certified((low, high), digits)


def ends_of(value: object, name: str) -> Ends | float:
    """The ends of a number, a ball or an interval; a float if it is infinite or NaN."""
    if isinstance(value, Interval):
        return value._ends()
    if not isinstance(value, arb):
        number = exact(
            value, name, _MAX_TEXT_BITS if isinstance(value, str | Decimal) else _MAX_BITS
        )
        return number if isinstance(number, float) else (Endpoint.of(number),) * 2
    if not value.is_finite():
        return float(value) if value.is_exact() else math.nan
    ball = Ball(value, 64)
    if not ball.has_exact_ends():
        raise ValueError(f"{name} is a ball whose midpoint and radius are absurdly far apart")
    ends = Endpoint.both_of(ball)
    if max(abs(ends[0].exponent), abs(ends[1].exponent)) > _MAX_EXPONENT:
        raise ValueError(f"{name} is a ball with an absurd exponent, beyond 2**128")
    return ends


def _finite_ends(value: object, name: str) -> Ends:
    ends = ends_of(value, name)
    if isinstance(ends, float):
        raise ValueError(f"{name} must be finite, not {ends}")
    return ends


def unpack_state(state: tuple[Any, ...], known_format: int) -> tuple[Any, ...]:
    """The fields of a pickled state, which starts with its format version."""
    if state[0] != known_format:
        raise ValueError(f"this pickle has format {state[0]}, from a newer ladderfpp")
    return state[1:]

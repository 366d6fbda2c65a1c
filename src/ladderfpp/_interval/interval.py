"""The type of every certified answer."""

import math
import re
import sys
from collections.abc import Callable
from itertools import takewhile
from operator import eq
from typing import Any, NoReturn, SupportsIndex

from ladderfpp._interval.reading import read
from ladderfpp._kernels.interval.enclosure import Enclosure, connect, enclose
from ladderfpp._numbers import MAX_DIGITS, describe, digit_count, integer
from ladderfpp._work import costs, limits

_PICKLE_FORMAT = 1
_FORMAT = re.compile(
    r"(?P<layout>(?:.?[<>^])?\d{0,4})(?:\.(?P<places>\d{1,10}))?(?P<style>[efg]?)", re.ASCII
)


class Interval(Enclosure):
    """A closed interval with exact endpoints, `lower` and `upper`.

    `Interval(lower, upper)` takes exact numbers, balls or intervals; `Interval(x)` encloses one.
    Arithmetic gives the whole range of results, and rounds outward only ends that grow long.
    `float` gives the double nearest to the midpoint, which is no bound.

    >>> x = Interval("1/3", "0.5")
    >>> x.lower, "0.4" in x, x < 1
    (Fraction(1, 3), True, True)
    >>> print(f"{x:.3}", 1 / x - 4, f"{x**2:.2e}")
    [0.333, 0.5] [-2, -1] [1.11e-01, 2.50e-01]
    """

    __slots__ = ()
    # Above NumPy's scalars, which then hand themselves over unconverted, and below its arrays.
    __array_priority__ = -1

    def __init__(self, lower: object, upper: object = None) -> None:
        if not self._span(lower, upper):
            raise ValueError(f"lower must not exceed upper: {describe(lower)} > {describe(upper)}")

    def __contains__(self, number: object) -> bool:
        """Whether the number, or all of a ball or an interval, lies inside. Decided exactly."""
        inner = enclose(number, "the value tested")
        if isinstance(inner, float):
            return False
        return self._compare(False, inner, False) <= 0 <= self._compare(True, inner, True)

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

    def __repr__(self) -> str:
        lower, upper, note = self._display()
        return f"Interval('{lower}', '{upper}'){note and '  #' + note}"

    def __format__(self, spec: str) -> str:
        """'.N' gives N significant digits; '.Nf' and '.Ne' are as for a float, but outward."""
        match = _FORMAT.fullmatch(spec)
        if not match:
            raise ValueError(f"the format of an Interval is '.N', '.Nf' or '.Ne', not {spec!r}")
        layout, places, style = match.groups()
        if re.match(r"\d[<>^]|(.?[<>^])?0\d", layout):
            raise ValueError(f"an Interval is not padded with digits; drop the fill from {spec!r}")
        if style in ("e", "f"):
            count = integer(int(places or 6), "the number of places", 0, MAX_DIGITS)
            lower, upper = self._decimals(count, style)
        elif places:
            lower, upper = self._decimals(digit_count(int(places)))
        else:
            return format(str(self), layout)
        return format(f"[{lower}, {upper}]", layout)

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

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """The recipe of the protocols 0 and 1 would name the private base class."""
        return super().__reduce_ex__(2)

    def __getstate__(self) -> tuple[Any, ...]:
        # Hexadecimal, because the text protocols of pickle cannot hold a long int.
        ends = tuple(tuple(hex(part) for part in end) for end in self._ends())
        return _PICKLE_FORMAT, self._digits, ends

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        digits, ends = unpack_state(state, _PICKLE_FORMAT)
        self._load([[int(part, 16) for part in end] for end in ends], digits)

    def _decide(self, symbol: str, other: object, wanted: set[int]) -> bool:
        """True if x - y has a wanted sign for all x and y, and False if it has for none."""
        theirs = enclose(other, "the value compared")
        if not isinstance(theirs, float):
            least, most = self._compare(False, theirs, True), self._compare(True, theirs, False)
            signs = set(range(least, most + 1))
        elif math.isnan(theirs):
            raise ValueError("an Interval cannot be compared with NaN")
        else:
            signs = {-1 if theirs > 0 else 1}
        if signs & wanted and signs - wanted:
            shown = f"{other:.20}" if isinstance(other, Interval) else describe(other)
            raise ValueError(f"{self:.20} {symbol} {shown} is undecided; ask for more digits")
        return signs <= wanted


def unpack_state(state: tuple[Any, ...], known_format: int) -> tuple[Any, ...]:
    """The fields of a pickled state, which starts with its format version."""
    if state[0] != known_format:
        raise ValueError(f"this pickle has format {state[0]}, from a newer ladderfpp")
    return state[1:]


def _run_long(work: Callable[[], Any], bits: int, products: int, what: str) -> Any:
    return limits.run(work, costs.arithmetic(bits, products), what)


def _require_fraction(bits: int) -> None:
    cost = costs.Cost(bits * 3e-9, bits)
    limits.require(cost, "the endpoint as a fraction", advice="; use str() or .ball")


connect(Interval, read, _run_long, _require_fraction)

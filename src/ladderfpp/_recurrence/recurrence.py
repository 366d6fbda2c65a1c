"""Linear recurrences with polynomial coefficients, to very high n."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._arguments.rates import Number
from ladderfpp._interval import Interval, certified
from ladderfpp._kernels.core.ball import goal_bits
from ladderfpp._numbers import MAX_INDEX, describe, digit_count, integer, rational
from ladderfpp._recurrence.stretch import Stretch, require_room_to_clear
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

_MAX_ORDER, _MAX_DEGREE = 10_000, 200


class Recurrence(Frozen):
    """leading(n) x[n] = coefficients[0](n) x[n-1] + ... + coefficients[k-1](n) x[n-k].

    A polynomial is a list of exact numbers, constant term first. `initial` holds x[start], ...,
    x[start + k - 1], or more terms: the rule applies after the last.

    >>> catalan = Recurrence([[-2, 4]], initial=[1], leading=[1, 1])
    >>> catalan.terms(6), catalan.term(20)
    ([1, 1, 2, 5, 14, 42], 6564120420)
    """

    __slots__ = ("_initial", "_polynomials", "_start")

    def __init__(
        self,
        coefficients: Iterable[Iterable[Number]],
        initial: Iterable[Number],
        start: int = 0,
        leading: Iterable[Number] = (1,),
    ) -> None:
        rows = _entries(coefficients, "coefficients", _MAX_ORDER)
        read = _Reader()
        self._polynomials = [read.polynomial(leading, "leading")]
        for i, row in enumerate(rows):
            self._polynomials.append(read.polynomial(row, f"coefficients[{i}]"))
        self._initial = read.numbers(initial, "initial", _MAX_ORDER)
        self._start = integer(start, "start", -MAX_INDEX)
        if not rows:
            raise ValueError("coefficients must hold at least one polynomial")
        if len(self._initial) < len(rows):
            raise ValueError(
                f"initial must hold at least {len(rows)} terms, one for each polynomial in "
                f"coefficients, not {len(self._initial)}"
            )
        if not self._polynomials[0]:
            raise ValueError(f"leading vanishes at every n, starting with n = {self._first}")

    def term(self, n: int) -> fmpq:
        """x[n], exactly, in quasi-linear time."""
        n = integer(n, "n", self._start)
        if n < self._first:
            return self._initial[n - self._start]
        stretch = self._stretch_to(n)
        return limits.run(stretch.exact, stretch.exact_cost(), f"the term n = {n:,}")

    def terms(self, count: int) -> list[fmpq]:
        """The first `count` terms, x[start], x[start + 1], ..."""
        count = integer(count, "count")
        terms, stop = self._initial[:count], self._start + count
        if stop <= self._first:
            return terms
        stretch, what = self._stretch_to(stop - 1), f"count = {count:,}"
        limits.require(stretch.listing_cost(terms[-1], 0), what)
        leading, *coefficients = self._polynomials
        size = _Tally()
        for done, n in enumerate(range(self._first, stop), start=1):
            products = (c(n) * terms[-i] for i, c in enumerate(coefficients, start=1))
            terms.append(sum(products, fmpq(0)) / leading(n))
            # Only the terms show how fast they grow: much may cancel.
            if size.doubles_with(terms[-1].height_bits()):
                limits.require(stretch.listing_cost(terms[-1], done), what)
        return terms

    def bounds(self, n: int, digits: int = 15) -> Interval:
        """An enclosure of x[n], at a cost set by the digits and by how much the solution cancels.

        A term that is exactly 0 gives the interval [0, 0].
        """
        n, digits = integer(n, "n", self._start), digit_count(digits)
        what = f"the term n = {n:,}"
        if n < self._first:
            limits.require(costs.arithmetic(goal_bits(digits), 3), f"{what} to {digits:,} digits")
            return certified(Interval(self.term(n))._ends(), digits)
        stretch = self._stretch_to(n)
        guard = 4 * stretch.count.bit_length()
        ball = refine(stretch.enclose, stretch.cost, digits, what, guard=guard)[0]
        return certified(ball, digits)

    @property
    def _first(self) -> int:
        """The first n that the rule gives."""
        return self._start + len(self._initial)

    def _stretch_to(self, n: int) -> Stretch:
        window = self._initial[::-1][: len(self._polynomials) - 1]
        return Stretch(self._polynomials, window, self._first, n)

    def _arguments(self) -> dict[str, Any]:
        leading, *coefficients = (polynomial.coeffs() for polynomial in self._polynomials)
        return {
            "coefficients": coefficients,
            "initial": self._initial,
            "start": self._start,
            "leading": leading,
        }


def _entries(values: Any, name: str, most: int) -> list[Any]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {describe(values)}")
    entries = list(islice(values, most + 1))
    if len(entries) > most:
        raise ValueError(f"{name} is too long: it may have at most {most:,} entries")
    return entries


class _Tally:
    """A running count of bits, which says when it is worth asking the budget again."""

    def __init__(self) -> None:
        self.bits, self._checked = 0, 2**22

    def doubles_with(self, bits: int) -> bool:
        self.bits += bits
        if self.bits < 2 * self._checked:
            return False
        self._checked = self.bits
        return True


class _Reader:
    """Converts the lists of one definition. They can repeat a long number far beyond the memory."""

    def __init__(self) -> None:
        self._size = _Tally()

    def numbers(self, values: Any, name: str, most: int) -> list[fmpq]:
        numbers = []
        for i, entry in enumerate(_entries(values, name, most)):
            numbers.append(rational(entry, f"{name}[{i}]"))
            self._count(numbers[-1].height_bits())
        return numbers

    def polynomial(self, values: Any, name: str) -> fmpq_poly:
        if isinstance(values, fmpz_poly | fmpq_poly):
            values = values.coeffs()
        numbers = self.numbers(values, name, _MAX_DEGREE + 1)
        self._count(require_room_to_clear({number.q for number in numbers}, len(numbers)))
        return fmpq_poly(numbers)

    def _count(self, bits: int) -> None:
        if self._size.doubles_with(bits):
            limits.require(Cost(0, self._size.bits), "a recurrence with such long numbers")

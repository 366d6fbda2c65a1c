"""Linear recurrences with polynomial coefficients, to very high n."""

import math
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ladderfpp import _budget, _costs
from ladderfpp._budget import Cost
from ladderfpp._frozen import Frozen
from ladderfpp._interval import Interval, certified
from ladderfpp._kernels.ball import Ball
from ladderfpp._kernels.product import EXACT, newest_term
from ladderfpp._kernels.rationals import lowest_terms
from ladderfpp._numbers import (
    MAX_INDEX,
    common_denominator,
    describe,
    digit_count,
    height,
    integer,
    rational,
)
from ladderfpp._precision import refine
from ladderfpp._rates import Number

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
        self._polynomials = [_polynomial(leading, "leading")]
        self._polynomials += [_polynomial(row, f"coefficients[{i}]") for i, row in enumerate(rows)]
        self._initial = _numbers(initial, "initial", _MAX_ORDER)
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
        run = _Run(self, n)
        return _budget.run(run.exact, run.exact_cost(), f"the term n = {n:,}")

    def terms(self, count: int) -> list[fmpq]:
        """The first `count` terms, x[start], x[start + 1], ..."""
        count = integer(count, "count")
        terms, stop = self._initial[:count], self._start + count
        if stop > self._first:
            _budget.require(_Run(self, stop - 1).listing_cost(), f"count = {count:,}")
        leading, *coefficients = self._polynomials
        for n in range(self._first, stop):
            products = (c(n) * terms[-i] for i, c in enumerate(coefficients, start=1))
            terms.append(sum(products, fmpq(0)) / leading(n))
        return terms

    def bounds(self, n: int, digits: int = 15) -> Interval:
        """An enclosure of x[n], at a cost set by the digits and by how much the solution cancels.

        A term that is exactly 0 gives the interval [0, 0].
        """
        n, digits = integer(n, "n", self._start), digit_count(digits)
        if n < self._first:
            return certified(Interval(self.term(n))._ends(), digits)
        run = _Run(self, n)
        guard = 4 * run.count.bit_length()
        ball = refine(run.enclose, run.cost, digits, f"the term n = {n:,}", guard=guard)[0]
        return certified(ball, digits)

    @property
    def _first(self) -> int:
        """The first n that the rule gives."""
        return self._start + len(self._initial)

    def _arguments(self) -> dict[str, Any]:
        leading, *coefficients = (polynomial.coeffs() for polynomial in self._polynomials)
        return {
            "coefficients": coefficients,
            "initial": self._initial,
            "start": self._start,
            "leading": leading,
        }


class _Run:
    """The steps of a recurrence up to x[n], in integers and numbered from 0 as the kernel wants."""

    def __init__(self, recurrence: Recurrence, n: int) -> None:
        first, polynomials = recurrence._first, recurrence._polynomials
        self.count, self.order = n - first + 1, len(polynomials) - 1
        self.length = max(polynomial.length() for polynomial in polynomials)
        window = recurrence._initial[::-1][: self.order]
        _budget.require(_conversion_cost(polynomials, window), "this recurrence")

        scale = common_denominator(polynomial.denom() for polynomial in polynomials)
        shift = fmpz_poly([first, 1])
        shifted = [(polynomial * scale).numer()(shift) for polynomial in polynomials]
        if shifted[0].leading_coefficient() < 0:
            shifted = [-polynomial for polynomial in shifted]
        self.rows = [[polynomial[j] for j in range(self.length)] for polynomial in shifted]
        self.leading = shifted[0]
        self.denominator = common_denominator(term.q for term in window)
        self.column = [(term * self.denominator).p for term in window]

        roots = [int(root) for root, _ in self.leading.roots() if 0 <= root < self.count]
        if roots:
            raise ValueError(
                f"leading vanishes at n = {first + min(roots)}, so the recurrence defines no term "
                "from there on; put that term in initial, or raise start"
            )
        # No step multiplies the largest entry of the state by more than this many bits.
        sizes = [int(fmpz_poly([abs(entry) for entry in row])(self.count)) for row in self.rows]
        self.step_bits = math.log2(max(sizes[0], sum(sizes[1:]), 2))
        self.start_bits = max(map(height, window)) + self.denominator.bit_length()

    def exact(self) -> fmpq:
        numerator = newest_term(self.rows, self.column, self.count, EXACT).to_fmpz()
        if self.leading.degree() == 0:
            return lowest_terms(numerator, [(self.leading[0], self.count), (self.denominator, 1)])
        product = self._leading_product(EXACT).to_fmpz()
        if product < 0:
            numerator, product = -numerator, -product
        return lowest_terms(numerator, [(product * self.denominator, 1)])

    def enclose(self, prec: int) -> list[Ball]:
        numerator = newest_term(self.rows, self.column, self.count, prec)
        return [numerator / (self._leading_product(prec) * self.denominator)]

    def cost(self, prec: float) -> Cost:
        tree = _costs.product_tree(self.order, self.length, self.count, self.step_bits, prec)
        return tree if prec == math.inf else tree.plus(_costs.arithmetic(prec, 3))

    def exact_cost(self) -> Cost:
        gcd = 0 if self.leading.is_one() else 30
        return self.cost(math.inf).plus(_costs.arithmetic(self._term_bits(), gcd + 1))

    def listing_cost(self) -> Cost:
        bits = self._term_bits()
        integers = self.leading.is_one() and self.denominator == 1
        arithmetic = bits * 2e-11 if integers else 5 * _costs.multiplication(bits)
        seconds = self.order * (2 * _costs.PYTHON_STEP + arithmetic)
        return Cost(self.count * seconds, self.count * (100 + bits / 8))

    def _term_bits(self) -> float:
        return self.start_bits + self.count * self.step_bits

    def _leading_product(self, prec: int) -> Ball:
        leading = self.leading.coeffs()
        one = [fmpz(1)] + [fmpz(0)] * (len(leading) - 1)
        return newest_term([one, leading], [fmpz(1)], self.count, prec)


def _conversion_cost(polynomials: list[fmpq_poly], window: list[fmpq]) -> Cost:
    """Clearing the denominators can make every entry as long as all of them together."""
    bits = sum(q.bit_length() for q in {p.denom() for p in polynomials} | {x.q for x in window})
    entries = sum(polynomial.length() for polynomial in polynomials) + len(window)
    return Cost(entries * _costs.multiplication(bits), entries * bits / 2)


def _entries(values: Any, name: str, most: int) -> list[Any]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {describe(values)}")
    entries = list(islice(values, most + 1))
    if len(entries) > most:
        raise ValueError(f"{name} is too long: it may have at most {most:,} entries")
    return entries


def _numbers(values: Any, name: str, most: int) -> list[fmpq]:
    return [rational(entry, f"{name}[{i}]") for i, entry in enumerate(_entries(values, name, most))]


def _polynomial(values: Any, name: str) -> fmpq_poly:
    if isinstance(values, fmpz_poly | fmpq_poly):
        values = values.coeffs()
    return fmpq_poly(_numbers(values, name, _MAX_DEGREE + 1))

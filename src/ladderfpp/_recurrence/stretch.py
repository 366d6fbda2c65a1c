"""A stretch of a recurrence, in the integer form that the kernel `product` takes."""

import math

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.recurrence.product import EXACT, newest_term
from ladderfpp._numbers import common_denominator
from ladderfpp._recurrence.tree_cost import tree_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

_UNINTERRUPTIBLE = 2.0  # seconds allowed to python-flint's own operations, which hold the GIL


class Stretch:
    """The steps of a recurrence up to x[n], in integers and numbered from 0 as the kernel wants."""

    def __init__(
        self, polynomials: list[fmpq_poly], window: list[fmpq], first: int, n: int
    ) -> None:
        """The leading polynomial comes first, and the window is x[first - 1], x[first - 2], ..."""
        self.count, self.order = n - first + 1, len(window)
        self.length = max(polynomial.length() for polynomial in polynomials)
        denominators = {polynomial.denom() for polynomial in polynomials} | {x.q for x in window}
        bits = require_room_to_clear(denominators, (self.order + 1) * (self.length + 1))
        for polynomial in polynomials:  # numbering from 0 lengthens every coefficient
            shift_bits = polynomial.degree() * (first.bit_length() + 1)
            bits += polynomial.length() * (polynomial.numer().height_bits() + shift_bits)
        entries = (self.order + 1) * self.length
        limits.require(Cost(0, 100 * entries + bits / 2), f"this recurrence from n = {first:,}")

        scale = common_denominator(polynomial.denom() for polynomial in polynomials)
        shift = fmpz_poly([first, 1])
        shifted = [(polynomial * scale).numer()(shift) for polynomial in polynomials]
        if shifted[0].leading_coefficient() < 0:
            shifted = [-polynomial for polynomial in shifted]
        self.rows = [[polynomial[j] for j in range(self.length)] for polynomial in shifted]
        self.leading = shifted[0]
        self.denominator = common_denominator(term.q for term in window)
        self.column = [(term * self.denominator).p for term in window]

        if roots := [root for root in _natural_roots(self.leading) if root < self.count]:
            raise ValueError(
                f"leading vanishes at n = {first + min(roots)}, so the recurrence defines no term "
                "from there on; put that term in initial, or raise start"
            )
        # No step multiplies the largest entry of the state by more than this many bits.
        sizes = [int(fmpz_poly([abs(entry) for entry in row])(self.count)) for row in self.rows]
        self.step_bits = math.log2(max(sizes[0], sum(sizes[1:]), 2))
        self.start_bits = max(term.height_bits() for term in window) + self.denominator.bit_length()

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
        tree = tree_cost(self.order, self.length, self.count, self.step_bits, prec)
        return tree if prec == math.inf else tree.plus(costs.arithmetic(prec, 3))

    def exact_cost(self) -> Cost:
        gcd = 0 if self.leading.is_one() else 30
        term_bits = self.start_bits + self.count * self.step_bits
        return self.cost(math.inf).plus(costs.arithmetic(term_bits, gcd + 1))

    def listing_cost(self, latest: fmpq, done: int) -> Cost:
        """Of listing every term, if they go on growing as in the steps that led to the latest."""
        growth = max(latest.height_bits() - self.start_bits, 0) * self.count / done if done else 0
        bits = self.start_bits + growth
        if latest.q != 1 and self.order > 1:  # each sum runs a full gcd
            arithmetic = 5 * costs.multiplication(bits)
        else:
            piece = max(self.step_bits, 1000)
            arithmetic = bits / piece * costs.multiplication(piece) * (1 if latest.q == 1 else 4)
        seconds = self.order * (2 * costs.PYTHON_STEP + arithmetic)
        return Cost(self.count * seconds, self.count * (100 + bits / 8))

    def _leading_product(self, prec: int) -> Ball:
        leading = self.leading.coeffs()
        one = [fmpz(1)] + [fmpz(0)] * (len(leading) - 1)
        return newest_term([one, leading], [fmpz(1)], self.count, prec)


def require_room_to_clear(denominators: set[fmpz], entries: int) -> int:
    """The bits that clearing the denominators may add: each entry gains those of all of them."""
    bits = sum(denominator.bit_length() for denominator in denominators)
    cost = Cost(entries * costs.multiplication(bits), entries * bits / 2)
    limits.require(cost, "a recurrence with such long denominators", _UNINTERRUPTIBLE)
    return entries * bits


def _natural_roots(polynomial: fmpz_poly) -> list[int]:
    """The integer roots from 0 up, of a polynomial whose last coefficient is positive."""
    if all(coefficient >= 0 for coefficient in polynomial.coeffs()):
        return [] if polynomial[0] else [0]
    degree = polynomial.degree()
    cost = costs.arithmetic(degree * polynomial.height_bits(), 10 * degree)
    limits.require(cost, "factoring so long a leading polynomial", _UNINTERRUPTIBLE)
    return [int(root) for root, _ in polynomial.roots() if root >= 0]

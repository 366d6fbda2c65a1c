"""The rule of a recurrence, in the integer form that the kernels take."""

import math
from typing import cast

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ladderfpp._arguments.rates import Real, Span
from ladderfpp._kernels.recurrence.integers import Integers
from ladderfpp._numbers import common_denominator
from ladderfpp._recurrence.reading import Polynomial
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

UNINTERRUPTIBLE = 2.0  # seconds allowed to python-flint's own operations, which hold the GIL
QUICK_GCD = 10**6  # bits of two polynomials whose gcd takes a fraction of that


class Rule:
    """c_0(n) x[n] = c_1(n) x[n-1] + ... + c_k(n) x[n-k] + g(n), for n >= first."""

    def __init__(self, polynomials: list[Polynomial], first: int) -> None:
        """The polynomials are c_0, ..., c_k and g."""
        self.first, self.order = first, len(polynomials) - 2
        self.exact = not any(isinstance(x, Span) for row in polynomials for x in row)
        rows = cast(list[list[fmpq]], polynomials)
        if not self.exact:
            rows = [list(map(part, row)) for part in (midpoint, radius) for row in polynomials]
        cleared = clear_denominators(rows)[0]
        centres, radii = cleared[: len(polynomials)], cleared[len(polynomials) :]
        self._root = math.inf if radii and radii[0] else _first_root(centres[0], first)
        self.polynomials = _without_common_factor(centres) if self.exact else centres
        if self.polynomials[0].leading_coefficient() < 0:
            self.polynomials = [-polynomial for polynomial in self.polynomials]
        self.leading, self.forced = self.polynomials[0], bool(polynomials[-1])
        lengths = [row.length() for row in self.polynomials]
        self.length = max(lengths + [row.length() for row in radii])
        self.constant = max(lengths[:-1] + [row.length() for row in radii[:-1]]) <= 1
        table = [row.coeffs() for row in self.polynomials]
        self.packed = Integers(table, self.length)
        self.radii = Integers([row.coeffs() for row in radii], self.length) if radii else None
        leading, *others = (fmpz_poly(list(map(abs, row))) for row in table)
        self._majorants = leading, sum(others, fmpz_poly([1]))

    def require_terms(self, count: int) -> None:
        """Raise if c_0 is exact and vanishes at one of so many steps."""
        if self._root < self.first + count:
            raise ValueError(
                f"leading vanishes at n = {self._root}, so the recurrence defines no term "
                "from there on; put that term in initial, or raise start"
            )

    def step_bits(self, count: int) -> int:
        """None of so many steps multiplies the largest integer of the state by more bits."""
        reach = max(abs(self.first), abs(self.first + count - 1), 1)
        leading, others = self._majorants
        return int(max(leading(reach), others(reach)).bit_length())


def midpoint(number: Real) -> fmpq:
    return (number.low + number.high) / 2 if isinstance(number, Span) else number


def radius(number: Real) -> fmpq:
    return (number.high - number.low) / 2 if isinstance(number, Span) else fmpq()


def clear_denominators(rows: list[list[fmpq]]) -> tuple[list[fmpz_poly], fmpz]:
    """The rows times their common denominator, and that denominator."""
    if all(number.q == 1 for row in rows for number in row):
        return [fmpz_poly([number.p for number in row]) for row in rows], fmpz(1)
    denominators = {number.q for row in rows for number in row}
    bits = sum(denominator.bit_length() for denominator in denominators)
    entries = sum(map(len, rows))
    size = entries * bits + sum(number.height_bits() for row in rows for number in row)
    cost = Cost(entries * costs.multiplication(bits), 40 * entries + size / 2)
    limits.require(cost, "a recurrence with such long denominators", UNINTERRUPTIBLE)
    scale = common_denominator(denominators)
    return [(fmpq_poly(row) * scale).numer() for row in rows], scale


def _without_common_factor(polynomials: list[fmpz_poly]) -> list[fmpz_poly]:
    common = polynomials[0]
    for polynomial in polynomials[1:]:
        if common.is_one() or _size(common) + _size(polynomial) > QUICK_GCD / len(polynomials):
            return polynomials
        common = common.gcd(polynomial)
    return [polynomial // common for polynomial in polynomials]


def _size(polynomial: fmpz_poly) -> int:
    return int(polynomial.length() * polynomial.height_bits())


def _first_root(leading: fmpz_poly, first: int) -> float:
    """The least integer root from `first` on, or infinity."""
    degree = leading.degree()
    if degree == 0 or (first > 0 and min(leading.coeffs()) >= 0):
        return math.inf
    bits = degree * (leading.height_bits() + degree * first.bit_length())
    what = "factoring so long a leading polynomial"
    limits.require(Cost(degree * bits * 1e-10, bits), what, UNINTERRUPTIBLE)
    shifted = leading(fmpz_poly([first, 1])).coeffs()
    if min(shifted) >= 0 or max(shifted) <= 0:  # no root lies beyond the first n
        return math.inf if shifted[0] else first
    limits.require(costs.arithmetic(_size(leading), 10 * degree), what, UNINTERRUPTIBLE)
    return min((int(root) for root, _ in leading.roots() if root >= first), default=math.inf)

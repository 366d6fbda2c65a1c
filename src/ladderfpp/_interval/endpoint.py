"""Exact endpoints, whose exponents may be far too large to write out."""

import math
import numbers
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import coprime
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


class _LowestTerms(NamedTuple):
    """Fraction copies any Rational as it is, which avoids its quadratic gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def fraction(number: fmpq) -> Fraction:
    """The same number as a Fraction, in linear time."""
    return Fraction(_LowestTerms(int(number.p), int(number.q)))  # type: ignore[call-overload,no-any-return]


class Endpoint(NamedTuple):
    """numerator / denominator * 2**exponent. Both integers are odd and coprime, or it is (0, 1, 0).

    So equal values are equal tuples. Their order is given by `compare`.
    """

    numerator: fmpz
    denominator: fmpz
    exponent: int

    @staticmethod
    def of(number: fmpq) -> "Endpoint":
        up, down = (max((part & -part).bit_length() - 1, 0) for part in (number.p, number.q))
        return Endpoint(number.p >> up, number.q >> down, up - down)

    @staticmethod
    def both_of(ball: Ball) -> tuple["Endpoint", "Endpoint"]:
        (low, low_exponent), (high, high_exponent) = ball.ends()
        return Endpoint(low, fmpz(1), low_exponent), Endpoint(high, fmpz(1), high_exponent)

    @property
    def sign(self) -> int:
        return (self.numerator > 0) - (self.numerator < 0)

    @property
    def size(self) -> int:
        """log2 of the absolute value, to within less than 1."""
        return self.numerator.bit_length() - self.denominator.bit_length() + self.exponent

    @property
    def length(self) -> int:
        """Bits of the numerator and denominator together, without the power of two."""
        return self.numerator.bit_length() + self.denominator.bit_length()

    @property
    def height(self) -> int:
        """Bits of the longer of the two integers that `to_fmpq` gives."""
        return max(
            self.numerator.bit_length() + max(self.exponent, 0),
            self.denominator.bit_length() + max(-self.exponent, 0),
        )

    def to_fmpq(self) -> fmpq:
        """The value written out. The caller has made sure that its height is affordable."""
        if self.exponent < 0:
            return coprime(self.numerator, self.denominator << -self.exponent)
        return coprime(self.numerator << self.exponent, self.denominator)

    def to_fraction(self) -> Fraction:
        cost = Cost(self.height * 3e-9, self.height)
        limits.require(cost, "the endpoint as a fraction", advice="; use str() or .ball")
        return fraction(self.to_fmpq())

    def to_ball(self, prec: int) -> Ball:
        return Ball(coprime(self.numerator, self.denominator), prec).shifted(self.exponent)

    def compare(self, other: "Endpoint") -> int:
        """The sign of self - other."""
        if self.sign != other.sign or not self.sign:
            return (self.sign > other.sign) - (self.sign < other.sign)
        if abs(self.size - other.size) > 1:
            return self.sign if self.size > other.size else -self.sign
        left, right, _ = self._aligned(other)
        return (left > right) - (left < right)

    def nearest_to_midpoint(self, other: "Endpoint") -> float:
        """The double nearest to (self + other) / 2."""
        # An end that is negligible beside the other can only break a tie, so any such end will do.
        small, large = sorted((self, other), key=lambda end: end.size if end.sign else -math.inf)
        floor = large.size - 2 * large.length - 2200
        if not small.sign or small.size < floor:
            small = Endpoint(fmpz(small.sign), fmpz(1), floor)
        left, right, exponent = large._aligned(small)
        numerator, denominator = int(left + right), 2 * int(large.denominator * small.denominator)
        size = numerator.bit_length() - denominator.bit_length() + exponent
        if not numerator or size < -1100:
            return 0.0
        try:
            if size < 1100:
                return (numerator << max(exponent, 0)) / (denominator << max(-exponent, 0))
        except OverflowError:
            pass
        return math.inf if numerator > 0 else -math.inf

    def _aligned(self, other: "Endpoint") -> tuple[fmpz, fmpz, int]:
        """Both numerators over the product of the denominators, and their shared exponent."""
        exponent = min(self.exponent, other.exponent)
        return (
            self.numerator * other.denominator << self.exponent - exponent,
            other.numerator * self.denominator << other.exponent - exponent,
            exponent,
        )

"""The constants of the kernel `doubles`, derived and checked in ball arithmetic on first use.

Each check is a hypothesis of docs/proofs/doubles.md.
"""

from functools import cache
from itertools import count

from flint import fmpq

from ladderfpp._interval import Interval, certified
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.symmetric.doubles import SERIES_TERMS, Evaluator
from ladderfpp._kernels.symmetric.three_term import gap_ratio
from ladderfpp._symmetric import small_rates
from ladderfpp._symmetric.family import LADDER, Family

LEAST_EXPONENT, GREATEST_EXPONENT = -7, 60
_BIAS, _PREC = 1023, 128


@cache
def evaluator(family: Family) -> Evaluator:
    if family is LADDER:
        return Evaluator(family.u, 2.0**LEAST_EXPONENT, depths(family), *series())
    return Evaluator(family.u, 0.0, depths(family))


def depths(family: Family) -> bytes:
    """For each exponent field of a double, a depth that is enough for the least rate with it."""
    table = bytearray(2048)
    depth = 1
    for exponent in range(GREATEST_EXPONENT, LEAST_EXPONENT - 1, -1):
        depth = _least_depth(family, fmpq(2) ** exponent, depth)
        table[_BIAS + exponent] = depth
    if family is not LADDER:
        below = _BIAS + LEAST_EXPONENT
        table[:below] = bytes([_least_depth(family, fmpq(0), depth)]) * below
    return bytes(table)


def _least_depth(family: Family, lam: fmpq, start: int) -> int:
    """Hypothesis (D): Lemma 3's bound, which the ball's radius includes, is at most 2**-56."""

    def enough(depth: int) -> bool:
        gap = certified(gap_ratio(family.u, family.offset + lam, 1, _PREC, depth), 15)
        return (gap.upper - gap.lower) * 2**55 <= 1

    return next(filter(enough, count(start)))


def series() -> tuple[list[float], list[float]]:
    """Hypothesis (S): the coefficients of P and of Q, scaled so that Q(0) = 1."""
    numerator, denominator, remainder = small_rates.expansion(SERIES_TERMS, 16 * _PREC)
    y = Ball(3 * fmpq(2) ** LEAST_EXPONENT, _PREC).root(3)
    tail = remainder * y ** (2 * SERIES_TERMS) / denominator[0]
    p, q = ([certified(c / denominator[0], 15) for c in cs] for cs in (numerator, denominator))
    holds = certified(tail, 15) <= 2.0**-55 and p[0] in Interval("0.5", "0.51")
    for coefficients in p, q:
        for j, coefficient in enumerate(coefficients[1:], start=1):
            limit = coefficients[0].lower / 4**j
            holds &= coefficient in Interval(-limit, limit)
        holds &= all((c.upper - c.lower) * 2**100 <= 1 for c in coefficients)
    if not holds:
        raise ArithmeticError("the small-rate series does not meet the hypotheses of its proof")
    return list(map(float, p)), list(map(float, q))

"""The stationary front of the symmetric models, and its coefficients, at any kind of rate."""

import math

from flint import fmpq, fmpq_mat

from ladderfpp._arguments.rates import Rate, Real, Span
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._symmetric import law, ranges
from ladderfpp._symmetric.family import Family
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


def generator(family: Family, vertical: fmpq, horizontal: fmpq, size: int) -> fmpq_mat:
    """The paper's `Q` or `Q2`, times the horizontal rate."""
    entry_bytes = 100 + (vertical.height_bits() + horizontal.height_bits()) / 4
    limits.require(Cost(size**2 * 3e-7, size**2 * entry_bytes), f"size = {size:,}")
    advance, down = family.u * horizontal, family.offset * horizontal + vertical
    matrix = fmpq_mat(size, size)
    for n in range(size):
        row = [down] * n + [-2 * advance, 2 * advance]
        if n:
            row[0] -= advance - horizontal
            row[n - 1] += horizontal
            row[n:] = -(2 * horizontal + n * down), advance
        for column, entry in enumerate(row[:size]):
            matrix[n, column] = entry
    return matrix


def coefficient_bounds(family: Family, lam: Real, n: int, digits: int) -> tuple[Interval, Interval]:
    """Both rise with λ, by Lemma 4 of docs/proofs/bracket.md."""
    a_n, b_n = _at_the_ends(law.coefficients(family, n), lam, digits)
    return a_n, b_n


def tail(family: Family, lam: Rate, n: int, digits: int) -> Interval:
    """T_n falls as λ grows, by Lemma 6 of docs/proofs/bracket.md."""
    if isinstance(lam, float):
        return certified(Ball(int(n == 0), 2), digits)
    return _at_the_ends(law.state(family, n), lam, digits)[0]


def probability(family: Family, lam: Rate, n: int, digits: int) -> Interval:
    if isinstance(lam, float):
        return tail(family, lam, n, digits)
    return _probabilities(family, law.state(family, n), 1, lam, digits)[0]


def distribution(family: Family, lam: Rate, count: int, digits: int) -> list[Interval]:
    if isinstance(lam, float) or count == 0:
        limits.require(law.pass_cost(count, 0), f"count = {count:,}")
        return [tail(family, math.inf, n, digits) for n in range(count)]
    return _probabilities(family, law.states(family, count), count, lam, digits)


def _probabilities(
    family: Family, states: law.Quantity, count: int, lam: Real, digits: int
) -> list[Interval]:
    if isinstance(lam, Span):
        return ranges.probabilities(states, count, family.offset, lam, digits)
    return [certified(ball, digits) for ball in states(lam, digits)[1::2]]


def _at_the_ends(quantity: law.Quantity, lam: Real, digits: int) -> list[Interval]:
    """The range of each number that is monotone in λ."""
    if not isinstance(lam, Span):
        return [certified(ball, digits) for ball in quantity(lam, digits)]
    with limits.one_call():
        both = quantity.cost(lam.low, digits).plus(quantity.cost(lam.high, digits))
        limits.require(both, f"{quantity.what} to {digits:,} digits")
        low, high = quantity(lam.low, digits), quantity(lam.high, digits)
    return [hull(ends, digits) for ends in zip(low, high, strict=True)]

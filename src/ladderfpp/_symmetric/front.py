"""The stationary front of the symmetric models. See docs/proofs/bracket.md, Lemmas 4 and 6."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import fmpq, fmpq_mat

from ladderfpp._arguments.rates import Rate, Span, bounds
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.symmetric.three_term import gap_ratio, pair
from ladderfpp._numbers import log2
from ladderfpp._symmetric import small_rates
from ladderfpp._symmetric.coefficients import from_pair
from ladderfpp._symmetric.family import LADDER, Family
from ladderfpp._symmetric.step_costs import bracket_cost, steps_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

# For one λ, the balls T_n and π_n of each state asked for, alternating.
Law = Callable[[fmpq], Sequence[Ball]]

_MOST_PIECES = 32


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


def tail(family: Family, lam: Rate, n: int, digits: int) -> Interval:
    """T_n falls as λ grows, so the ends of λ are enough."""
    if isinstance(lam, float):
        return certified(Ball(int(n == 0), 2), digits)
    ends = lam if isinstance(lam, Span) else [lam]
    return hull([_state(family, end, n, digits)[0] for end in ends], digits)


def probability(family: Family, lam: Rate, n: int, digits: int) -> Interval:
    if isinstance(lam, float):
        return tail(family, lam, n, digits)
    return _probabilities(lambda end: _state(family, end, n, digits), bounds(lam), digits)[0]


def distribution(family: Family, lam: Rate, count: int, digits: int) -> list[Interval]:
    pieces = len(_cuts(lam)) if isinstance(lam, Span) else 1
    limits.require(_pass_cost(count, 4 * digits).times(pieces**2), f"count = {count:,}")
    if isinstance(lam, float) or count == 0:
        return [tail(family, math.inf, n, digits) for n in range(count)]
    return _probabilities(lambda end: _states(family, end, count, digits), bounds(lam), digits)


def _probabilities(law: Law, lam: Span, digits: int) -> list[Interval]:
    if lam.low == lam.high:
        return [certified(ball, digits) for ball in law(lam.low)[1::2]]
    # π_n = T_n s_{n+1}, where the first factor falls with λ and the second grows.
    laws = [law(cut) for cut in _cuts(lam)]
    pieces = [*pairwise(laws), *pairwise(reversed(laws))]
    return [
        hull([one[i] * other[i + 1] / other[i] for one, other in pieces], digits)
        for i in range(0, len(laws[0]), 2)
    ]


def _cuts(lam: Span) -> list[fmpq]:
    """Points that split a wide range of λ into pieces of about equal ratio."""
    start = max(log2(lam.low), log2(lam.high) - 16)
    width = log2(lam.high) - start
    pieces = min(math.ceil(8 * width), _MOST_PIECES)
    inner = (fmpq(*(2 ** (-width * k / pieces)).as_integer_ratio()) for k in range(1, pieces))
    return sorted([lam.low, lam.high, *(lam.high * factor for factor in inner)])


def _start(family: Family, lam: fmpq, n: int, prec: int) -> tuple[Cost, int | None]:
    """The cheaper way to the law of the states up to n.

    Either descend from a bracket on s[n+1], or ascend from the small-rate π_0. The ascent cancels,
    and the precision that it needs is returned.
    """
    descent = bracket_cost(family.offset + lam, n + 1, prec)
    if family is not LADDER:
        return descent, None
    loss = 2 * costs.power_of_two(log2(lam) / 2) * n**1.5 + 2 * math.log2(n + 1)
    if loss < 16 * prec and (ascent := small_rates.cost(lam, prec + int(loss))) < descent:
        return ascent, prec + int(loss)
    return descent, None


def _state(family: Family, lam: fmpq, n: int, digits: int) -> Sequence[Ball]:
    if n == 0:
        return _states(family, lam, 1, digits)
    u, b = family.u, family.offset + lam

    def evaluate(prec: int) -> tuple[Ball, Ball]:
        ascent_prec = _start(family, lam, n, prec)[1]
        prec = ascent_prec or prec
        a_n, b_n = from_pair(*pair(u, b, n, False, prec))
        e_n, f_n = from_pair(*pair(u, b, n, True, prec))
        if ascent_prec:
            pi0 = small_rates.pi0(lam, prec)
            return f_n - e_n * pi0, a_n * pi0 - b_n
        s = gap_ratio(u, b, n + 1, prec)
        t_n = (2 / (a_n + s * e_n)).shifted(n * (u - 1))
        return t_n, s * t_n

    def cost(prec: int) -> Cost:
        start, ascent_prec = _start(family, lam, n, prec)
        return start.plus(steps_cost(b, n, n, ascent_prec or prec).times(2))

    return refine(evaluate, cost, digits, f"the front's state n = {n:,} at this rate", guard=16)


def _states(family: Family, lam: fmpq, count: int, digits: int) -> Sequence[Ball]:
    def evaluate(prec: int) -> list[Ball]:
        ascent_prec = _start(family, lam, count - 1, prec)[1]
        if ascent_prec:
            return _ascend(lam, count, ascent_prec)
        return _descend(family.u, family.offset + lam, count, prec)

    def cost(prec: int) -> Cost:
        start, ascent_prec = _start(family, lam, count - 1, prec)
        return start.plus(_pass_cost(count, ascent_prec or prec))

    what = f"the front's distribution (count = {count:,}) at this rate"
    return refine(evaluate, cost, digits, what, guard=16 + count.bit_length())


def _pass_cost(count: int, prec: int) -> Cost:
    seconds = 3 * (costs.PYTHON_STEP + costs.multiplication(prec))
    return Cost(count * seconds, count * (600 + prec / 2) + 4 * prec)


def _descend(u: int, b: fmpq, count: int, prec: int) -> list[Ball]:
    rate, total, gap = Ball(b, prec), Ball(1, prec), gap_ratio(u, b, count, prec)
    unscaled = []
    for n in range(count - 1, 0, -1):
        unscaled += [gap, total]
        gap = (gap + (n * rate + (1 - u)) * total) / u
        total += gap
    scale = 1 / (2 * total - gap)
    twice = 2 * scale
    return [Ball(1, prec), gap * scale, *(ball * twice for ball in reversed(unscaled))]


def _ascend(lam: fmpq, count: int, prec: int) -> list[Ball]:
    rate, pi0 = Ball(lam, prec), small_rates.pi0(lam, prec)
    law, total, gap = [Ball(1, prec), pi0], 1 - pi0, 2 * pi0
    for n in range(1, count):
        gap -= n * rate * total
        law += [total, gap]
        total -= gap
    return law

"""The stationary law and its coefficients at one exact λ, each by its cheapest route.

See docs/proofs/bracket.md, Lemmas 4 and 6, and docs/proofs/high-n.md.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.symmetric.three_term import gap_ratio, pair
from ladderfpp._numbers import log2
from ladderfpp._symmetric import high_order, newton, small_rates
from ladderfpp._symmetric.coefficients import from_pair
from ladderfpp._symmetric.family import LADDER, Family
from ladderfpp._symmetric.step_costs import bracket_cost, steps_cost
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import Route, refine

_NOT_WORTH_A_CHOICE = 3e-4  # seconds
_MOST_LOSS = 16  # times the precision


class Quantity(NamedTuple):
    """A few numbers as a function of λ."""

    routes: Callable[[fmpq, int], Iterator[Route]]
    what: str

    def __call__(self, lam: fmpq, digits: int) -> Sequence[Ball]:
        return refine(partial(self._cheapest, lam), digits, self.what)

    def cost(self, lam: fmpq, digits: int) -> Cost:
        return self._cheapest(lam, goal_bits(digits) + 16)[0]

    def _cheapest(self, lam: fmpq, prec: int) -> Route:
        return costs.cheapest(self.routes(lam, prec), _NOT_WORTH_A_CHOICE)


def coefficients(family: Family, n: int) -> Quantity:
    """a_n and b_n."""
    return Quantity(partial(_coefficient_routes, family, n), f"n = {n:,}")


def state(family: Family, n: int) -> Quantity:
    """The probabilities that the front is at least n, and that it is n."""
    if n == 0:
        return states(family, 1)
    return Quantity(partial(_state_routes, family, n), f"the front's state n = {n:,} at this rate")


def states(family: Family, count: int) -> Quantity:
    """The two numbers of `state` for each n below count, in one flat list."""
    what = f"the front's distribution (count = {count:,}) at this rate"
    return Quantity(partial(_pass_routes, family, count), what)


def pass_cost(count: int, prec: int) -> Cost:
    seconds = 3 * (costs.PYTHON_STEP + costs.multiplication(prec))
    return Cost(count * seconds, count * (600 + prec / 2) + 4 * prec)


def _coefficient_routes(family: Family, n: int, lam: fmpq, prec: int) -> Iterator[Route]:
    u, b = family.u, family.offset + lam
    yield steps_cost(b, n, n, prec), lambda: from_pair(*pair(u, b, n, False, prec))
    if family is LADDER:
        yield newton.cost(lam, n, prec), lambda: newton.solutions(lam, n, prec)[:2]
    if b:
        yield from _bessel_routes(high_order.coefficients, family, n, lam, prec)


def _state_routes(family: Family, n: int, lam: fmpq, prec: int) -> Iterator[Route]:
    b, bits = family.offset + lam, prec + 16
    descent = bracket_cost(b, n + 1, bits).plus(steps_cost(b, n, n, bits).times(2))
    yield descent, partial(_state_by_descent, family.u, b, n, bits)
    if bits := _ascent_precision(family, lam, n, bits):
        origin, steps = small_rates.cost(lam, bits), pass_cost(n, bits).times(1 / 3)  # none is read
        yield origin.plus(steps), lambda: _ascend(lam, n + 1, bits)[-2:]
        yield origin.plus(newton.cost(lam, n, bits)), partial(_state_by_newton, lam, n, bits)
    yield from _bessel_routes(high_order.state, family, n, lam, prec)


def _bessel_routes(
    function: Callable[..., Sequence[Ball]], family: Family, n: int, lam: fmpq, prec: int
) -> Iterator[Route]:
    for method in high_order.METHODS:
        arguments = method, family, lam, n, prec
        yield high_order.cost(*arguments), partial(function, *arguments)


def _pass_routes(family: Family, count: int, lam: fmpq, prec: int) -> Iterator[Route]:
    b, bits = family.offset + lam, prec + 16 + count.bit_length()
    descent = bracket_cost(b, count, bits).plus(pass_cost(count, bits))
    yield descent, partial(_descend, family.u, b, count, bits)
    if bits := _ascent_precision(family, lam, count - 1, bits):
        ascent = small_rates.cost(lam, bits).plus(pass_cost(count, bits))
        yield ascent, partial(_ascend, lam, count, bits)


def _ascent_precision(family: Family, lam: fmpq, n: int, prec: int) -> int:
    """What it takes to reach n from the small-rate π_0, since that cancels; 0 if too much."""
    loss = 2 * costs.power_of_two(log2(lam) / 2) * n**1.5 + 2 * math.log2(n + 1)
    return prec + int(loss) if family is LADDER and loss < _MOST_LOSS * prec else 0


def _state_by_descent(u: int, b: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    a_n, _ = from_pair(*pair(u, b, n, False, prec))
    e_n, _ = from_pair(*pair(u, b, n, True, prec))
    s = gap_ratio(u, b, n + 1, prec)
    t_n = (2 / (a_n + s * e_n)).shifted(n * (u - 1))
    return t_n, s * t_n


def _state_by_newton(lam: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    a_n, b_n, e_n, f_n = newton.solutions(lam, n, prec)
    pi0 = small_rates.pi0(lam, prec)
    return f_n - e_n * pi0, a_n * pi0 - b_n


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

"""The front and the coefficients from Bessel functions. See docs/proofs/high-n.md, Lemma 5."""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, bessel_j, pi
from ladderfpp._numbers import log2
from ladderfpp._symmetric import laplace, power_series, small_rates
from ladderfpp._symmetric.closed_forms import bessel_cost, bessel_guard
from ladderfpp._symmetric.family import LADDER, Family
from ladderfpp._work.costs import Cost

_DECAYING, _GROWING = 1, -1  # the proof's σ


class Method(NamedTuple):
    """A way to J_μ(z) for the sign 1 and to -π Y_μ(z) for -1, at μ = 2 / b + n and z = 2 √u / b."""

    bessel: Callable[[int, fmpq, int, int, int], Ball]  # of u, b, n, sign and prec
    cost: Callable[[int, fmpq, int, int], Cost]  # infinite if it does not reach prec bits


METHODS = Method(power_series.bessel, power_series.cost), Method(laplace.bessel, laplace.cost)


def state(method: Method, family: Family, lam: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    """T_n and π_n."""
    here, above, first, second = _values(method, family, lam, n, _DECAYING, prec)
    scale = 2 / (first + second)
    return scale * here, scale * (here - above)


def coefficients(method: Method, family: Family, lam: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    """a_n and b_n."""
    here, above, first, second = _values(method, family, lam, n, _GROWING, prec)
    total = first + second
    weight = total / (family.offset + lam)
    error = 3 * Ball(family.u, prec).sqrt() ** n * (1 + 5 * weight + 2 * total) / first
    a_n = (weight * (above - here)).widened(error)
    return a_n, (a_n * (first - second) / total).widened(Ball(1, prec))


def cost(method: Method, family: Family, lam: fmpq, n: int, prec: int) -> Cost:
    """Of either function."""
    b = family.offset + lam
    prec += _cancellation(b)
    far = method.cost(family.u, b, n, prec).plus(method.cost(family.u, b, n + 1, prec))
    return far if far.seconds == math.inf else far.plus(min(_origin_costs(family, lam, prec)))


def _values(
    method: Method, family: Family, lam: fmpq, n: int, sign: int, prec: int
) -> tuple[Ball, ...]:
    """j_n and j_{n+1}, or y_n and y_{n+1}; then j_0 and j_1."""
    u, b = family.u, family.offset + lam
    prec += _cancellation(b)
    root = Ball(u, prec + n.bit_length()).sqrt()
    far = (root**m * method.bessel(u, b, m, sign, prec) for m in (n, n + 1))
    return *far, *_at_the_origin(family, lam, prec)


def _at_the_origin(family: Family, lam: fmpq, prec: int) -> tuple[Ball, Ball]:
    by_flint, by_small_rates = _origin_costs(family, lam, prec)
    if by_small_rates < by_flint:
        j, j_prime = small_rates.bessel_pair(lam, prec)
        factor = Ball(3, prec).sqrt() / (2 * pi(prec))
        return factor * j, factor * (j - j_prime)
    order = 2 / (family.offset + lam)
    nu = Ball(order, prec + bessel_guard(log2(order + 1), log2(order), prec) + 32)
    root = Ball(family.u, nu.prec).sqrt()
    return bessel_j(nu, root * nu), root * bessel_j(nu + 1, root * nu)


def _origin_costs(family: Family, lam: fmpq, prec: int) -> tuple[Cost, Cost]:
    nu = 2 / (family.offset + lam)
    by_flint = bessel_cost(log2(nu + 1), log2(nu), prec, family is LADDER and nu.q == 1).times(2)
    return by_flint, small_rates.cost(lam, prec) if family is LADDER else Cost(math.inf)


def _cancellation(b: fmpq) -> int:
    """Bits lost at small rates, where the values at neighbouring orders are close."""
    return 8 + int(max(0, -log2(b)) * 2 / 3)

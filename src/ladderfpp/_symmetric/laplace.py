"""Bessel functions of an order above the argument, by Laplace's method at the saddle point.

The number of terms falls as the order grows. See docs/proofs/high-n.md, Theorem 4.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, pi
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


class Plan(NamedTuple):
    """The theorem's K / 2 and R."""

    moments: int
    radius: float


def bessel(u: int, b: fmpq, n: int, sign: int, prec: int, chosen: Plan | None = None) -> Ball:
    """At μ = 2 / b + n and z = 2 √u / b: J_μ(z) for the sign 1, and -π Y_μ(z) for -1."""
    chosen = chosen or plan(u, b, n, prec)
    assert chosen
    prec, moments = _working_precision(b, n, prec), chosen.moments
    nu, r = Ball(2 / b, prec), Ball(fmpq(*chosen.radius.as_integer_ratio()), prec)
    order = nu + n
    s = (n * (2 * nu + n) - (u - 1) * nu * nu).sqrt()
    growth = (order + s) / (Ball(u, prec).sqrt() * nu)  # exp(α)
    if not all(x.is_positive() for x in (s - 6, r, 1 - 2 * r, 1 - r - 1 / growth)):
        raise ValueError(f"the expansion has no bound at n = {n} with {chosen}")

    cubic, quartic, variance = sign * (order - 3 * s) / 2, sign * s, -sign / s
    total = g1 = g2 = g3 = Ball(0, prec)  # g1, g2, g3 are the Taylor coefficients before g
    g = moment = Ball(1, prec)
    for k in range(2 * moments):
        if k % 2 == 0:
            total += g * moment
            moment *= variance * (k + 1)
        following = (cubic * g2 - quartic * g3 - g * (2 * k + 1) - g1 * k) / (k + 1)
        g, g1, g2, g3 = following, g, g1, g2

    alpha, spread = growth.log(), s * r * r / 2
    epsilon = (abs(cubic) * r**3 / 3 + s * r**4 / 4) / (1 - r) ** 2
    remainder = epsilon.exp() * (4 * moments + 2) * moment / r ** (2 * moments)
    tails = (epsilon - spread).exp() * (alpha + 4 + 4 / (r * s)) * s.sqrt()
    scale = (sign * (s - order * alpha)).exp() / (s * (2 * pi(prec)) ** sign).sqrt()
    return scale * total.widened(remainder).widened(tails)


def cost(u: int, b: fmpq, n: int, prec: int) -> Cost:
    chosen = plan(u, b, n, prec)
    if chosen is None:
        return Cost(math.inf)
    product = costs.multiplication(_working_precision(b, n, prec))
    return Cost(chosen.moments * 6 * (costs.PYTHON_STEP + product) + 200 * product + 5e-5, 4 * prec)


def plan(u: int, b: fmpq, n: int, prec: int) -> Plan | None:
    """An estimate of what leaves a relative error of 2**-prec, or None if nothing does."""
    nu = costs.power_of_two(1 - log2(b))
    order, excess = nu + n, (math.sqrt(u) - 1) * nu
    s = math.sqrt(max(0, n * (2 * nu + n) - (u - 1) * nu**2))
    cubic = abs(order - 3 * s) / 2 + 1
    widest = min(0.99 * (n + s - excess) / (order + s), 0.25)
    most = min(int(s * widest**2 / 2), 8 * prec)

    def radius(moments: int) -> float:
        return min(math.pow(2 * moments / cubic, 1 / 3), math.pow(2 * moments / s, 1 / 4), widest)

    def enough(moments: int) -> bool:
        r = radius(moments)
        epsilon = (cubic * r**3 / 3 + s * r**4 / 4) / (1 - r) ** 2
        remainder = moments * (math.log(2 * moments / (s * r * r)) - 1) + math.log(8 * moments)
        tails = math.log(s) / 2 + 16 - s * r * r / 2
        return epsilon + max(remainder, tails) < -(prec + 2) * math.log(2)

    if most < 1 or not enough(most):
        return None
    moments = bisect_left(range(most), True, lo=1, key=enough)
    return Plan(moments, radius(moments))


def _working_precision(b: fmpq, n: int, prec: int) -> int:
    """With the bits before the point in μ α."""
    return prec + 32 + max(n.bit_length(), int(-log2(b)))

"""The front and the coefficients at high n, from Bessel functions of an order above the argument.

Laplace's method gives J and Y in a number of terms that falls as n grows. See
docs/proofs/high-n.md, Theorem 3 and Lemma 4.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, bessel_j, pi
from ladderfpp._numbers import log2
from ladderfpp._symmetric import small_rates
from ladderfpp._symmetric.closed_forms import bessel_cost, bessel_guard
from ladderfpp._symmetric.family import LADDER, Family
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

_DECAYING, _GROWING = 1, -1  # the theorem's σ


class Plan(NamedTuple):
    """The theorem's K / 2 and R."""

    moments: int
    radius: float


def state(family: Family, lam: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    """T_n and π_n."""
    (here, above), first, second = _bessel_values(family, lam, n, _DECAYING, prec)
    scale = 2 / (first + second)
    return scale * here, scale * (here - above)


def coefficients(family: Family, lam: fmpq, n: int, prec: int) -> tuple[Ball, Ball]:
    """a_n and b_n."""
    (here, above), first, second = _bessel_values(family, lam, n, _GROWING, prec)
    weight = (first + second) / (family.offset + lam)
    decaying = (1 + 5 * weight + 2 * (first + second)) / first
    error = 3 * decaying * Ball(family.u, prec).sqrt() ** n
    a_n = (weight * (above - here)).widened(error)
    return a_n, (a_n * (first - second) / (first + second)).widened(Ball(1, prec))


def cost(family: Family, lam: fmpq, n: int, prec: int) -> Cost:
    """Of either function. It is infinite if the expansion does not reach prec bits."""
    prec += _cancellation(family.offset + lam)
    chosen = plan(family, lam, n, prec)
    if chosen is None:
        return Cost(math.inf)
    product = costs.multiplication(prec + _exponent_bits(family.offset + lam, n))
    seconds = chosen.moments * 12 * (costs.PYTHON_STEP + product) + 400 * product
    return min(_origin_costs(family, lam, prec)).plus(Cost(seconds + 1e-4, 8 * prec))


def plan(family: Family, lam: fmpq, n: int, prec: int) -> Plan | None:
    """An estimate of what leaves a relative error of 2**-prec, or None if nothing does."""
    nu = costs.power_of_two(1 - log2(family.offset + lam))
    order, excess = nu + n, (math.sqrt(family.u) - 1) * nu
    s = math.sqrt(max(0, n * (2 * nu + n) - (family.u - 1) * nu**2))
    cubic = abs(order - 3 * s) / 2 + 1
    widest = min(0.99 * (n + s - excess) / (order + s), 0.25)
    most = int(s * widest**2 / 2)

    def radius(moments: int) -> float:
        return min(math.pow(2 * moments / cubic, 1 / 3), math.pow(2 * moments / s, 1 / 4), widest)

    def enough(moments: int) -> bool:
        r = radius(moments)
        epsilon = (cubic * r**3 / 3 + s * r**4 / 4) / (1 - r) ** 2
        remainder = moments * (math.log(2 * moments / (s * r * r)) - 1) + math.log(8 * moments)
        tails = math.log(s) / 2 + 16 - s * r * r / 2
        return epsilon + max(remainder, tails) < -(prec + 2) * math.log(2)

    most = min(most, 8 * prec)
    if most < 1 or not enough(most):
        return None
    moments = bisect_left(range(most), True, lo=1, key=enough)
    return Plan(moments, radius(moments))


def laplace(u: int, nu: Ball, n: int, sign: int, chosen: Plan) -> Ball:
    """Theorem 3 at μ = ν + n and z = √u ν: J_μ(z) for the sign 1, and -π Y_μ(z) for -1."""
    prec, moments = nu.prec, chosen.moments
    order, r = nu + n, Ball(fmpq(*chosen.radius.as_integer_ratio()), prec)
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


def _bessel_values(
    family: Family, lam: fmpq, n: int, sign: int, prec: int
) -> tuple[list[Ball], Ball, Ball]:
    """u**(m/2) times: `laplace` at m = n and n + 1, J_{ν+m} at m = 0, and the same at m = 1."""
    u, b = family.u, family.offset + lam
    prec += _cancellation(b)
    chosen = plan(family, lam, n, prec)
    assert chosen
    nu = Ball(2 / b, prec + _exponent_bits(b, n))
    root = Ball(u, nu.prec).sqrt()
    far = [root**m * laplace(u, nu, m, sign, chosen) for m in (n, n + 1)]

    by_series, by_small_rates = _origin_costs(family, lam, prec)
    if by_small_rates < by_series:
        j, j_prime = small_rates.bessel_pair(lam, prec)
        factor = Ball(3, prec).sqrt() / (2 * pi(prec))
        return far, factor * j, factor * (j - j_prime)
    size = log2(2 / b)
    nu = Ball(2 / b, prec + bessel_guard(log2(2 / b + 1), size, prec) + 32)
    root = Ball(u, nu.prec).sqrt()
    return far, bessel_j(nu, root * nu), root * bessel_j(nu + 1, root * nu)


def _origin_costs(family: Family, lam: fmpq, prec: int) -> tuple[Cost, Cost]:
    """Of J_ν and J_{ν+1}: by their power series, and by the expansion for small rates."""
    nu = 2 / (family.offset + lam)
    series = bessel_cost(log2(nu + 1), log2(nu), prec, family is LADDER and nu.q == 1).times(2)
    return series, small_rates.cost(lam, prec) if family is LADDER else Cost(math.inf)


def _cancellation(b: fmpq) -> int:
    """Bits lost at small rates, where the values at neighbouring orders are close."""
    return 8 + int(max(0, -log2(b)) * 2 / 3)


def _exponent_bits(b: fmpq, n: int) -> int:
    """Bits before the point in μ α."""
    return 32 + max(n.bit_length(), int(-log2(b)))

"""The paper's Ĵ, Ŷ, Υ and Δ in ball arithmetic.

They take exact arguments as they are: FLINT's Y needs an integer order to be exact.
"""

from collections.abc import Callable

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, bessel_j, bessel_y, pi
from ladderfpp._numbers import log2
from ladderfpp._symmetric.closed_forms import hypergeometric_cost
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

Argument = fmpq | Ball


def j_hat(n: Argument, a: Argument, b: Argument, prec: int) -> Ball:
    return bessel_j(n + a / b, Ball(2 / b, prec))


def y_hat(n: Argument, a: Argument, b: Argument, prec: int) -> Ball:
    return bessel_y(n + a / b, Ball(2 / b, prec))


def upsilon(n: Argument, m: Argument, a: Argument, b: Argument, prec: int) -> Ball:
    (j_n, j_m), (y_n, y_m) = ([f(k, a, b, prec) for k in (n, m)] for f in (j_hat, y_hat))
    return pi(prec) * (j_n * y_m - j_m * y_n)


def delta(n: Argument, m: Argument, a: Argument, b: Argument, prec: int) -> Ball:
    return upsilon(n, m, a, b, prec) - upsilon(n - 1, m, a, b, prec)


_SERIES = {j_hat: 1, y_hat: 2, upsilon: 6, delta: 12}


def plan(formula: Callable[..., Ball], orders: list[fmpq], z: fmpq, prec: int) -> tuple[int, Cost]:
    """A precision at which FLINT keeps about prec bits at these orders, and the cost of it.

    FLINT sums the asymptotic series if it is given fewer than 2z bits, and else the power series.
    """
    order, size = costs.power_of_two(max(map(log2, orders))), costs.power_of_two(log2(z))
    whole = all(order.q == 1 for order in orders)
    lost = order**2 / size
    if size > 16 and prec + lost < 2 * size:
        terms = 2 * lost
    else:
        lost, terms = 3 * size, 1.5 * size
        if formula is not j_hat or (min(orders) < 0 and not whole):
            # A series of negative order settles only after that many terms, and FLINT sums at
            # most ten for each bit.
            lost, terms = lost + order / 9, terms + order
    prec += int(lost)
    short = formula is j_hat and whole and z.q == 1 and z < 2**64
    return prec, hypergeometric_cost(prec, terms, short).times(_SERIES[formula])

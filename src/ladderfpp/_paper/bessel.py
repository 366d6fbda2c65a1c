"""The paper's Ĵ, Ŷ, Υ and Δ in ball arithmetic.

They take exact arguments as they are: FLINT's Y needs an integer order to be exact.
"""

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, bessel_j, bessel_y, pi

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

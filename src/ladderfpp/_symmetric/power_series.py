"""Bessel functions of an order far above the argument. See docs/proofs/high-n.md, Lemma 3."""

import math
from bisect import bisect_left

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, gamma
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


def bessel(u: int, b: fmpq, n: int, sign: int, prec: int, terms: int | None = None) -> Ball:
    """At μ = 2 / b + n and z = 2 √u / b: J_μ(z) for the sign 1, and -π Y_μ(z) for -1."""
    terms = terms or _terms_needed(u, b, n, prec)
    if terms is None or not terms < n:
        raise ValueError(f"the series has no bound at n = {n} with {terms} terms")
    prec = _working_precision(u, b, n, prec)
    # A short rate keeps every factor short. Adding 0 rounds a long one.
    p, q = Ball(b.p, prec) + 0, Ball(b.q, prec) + 0
    top, square, start = -sign * u * q * q, p * p, p * (2 * q + n * p)
    total, term = Ball(0, prec), Ball(1, prec)
    for k in range(1, terms + 1):
        total += term
        term = term * top / ((start + sign * k * square) * k)
    order, half = start / square, Ball(u, prec).sqrt() * q / p
    total = total.widened(term * half.exp())
    size = gamma(order, prec) / half**order
    return total / (size * order) if sign > 0 else (size * total).widened(half.exp() + 4)


def cost(u: int, b: fmpq, n: int, prec: int) -> Cost:
    terms = _terms_needed(u, b, n, prec)
    if terms is None:
        return Cost(math.inf)
    prec = _working_precision(u, b, n, prec)
    factor = min(2 * b.height_bits() + 128, prec)
    step = 2 * costs.PYTHON_STEP + 3 * costs.multiplication(factor) * prec / factor
    stirling = prec / (2 * math.log2(8 + 8 * n / prec))  # terms in the gamma function
    seconds = terms * step + (100 + stirling / 2) * costs.multiplication(prec)
    return Cost(seconds, prec * (8 + stirling / 20))


def _argument(u: int, b: fmpq) -> float:
    return math.sqrt(u) * costs.power_of_two(1 - log2(b))


def _working_precision(u: int, b: fmpq, n: int, prec: int) -> int:
    """With what the alternating sum cancels, and the bits before the point in log Γ(μ)."""
    return prec + int(_argument(u, b) ** 2 / n) + n.bit_length() + 32


def _terms_needed(u: int, b: fmpq, n: int, prec: int) -> int | None:
    """An estimate, or None if n is too small beside the argument or the precision."""
    z, most = _argument(u, b), min(n // 4, 4 * prec)
    ratio = (math.log2(u) - 2 * log2(b) - math.log2(0.75 * n)) * math.log(2)

    def enough(terms: int) -> bool:
        return terms * ratio - math.lgamma(terms + 1) + z < -(prec + 4) * math.log(2)

    if not z < most or not enough(most):
        return None
    return bisect_left(range(most), True, lo=1, key=enough)

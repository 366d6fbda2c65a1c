"""The paper's explicit formula `a_N`, in exact arithmetic."""

import math

from flint import fmpq, fmpz

from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

Triple = tuple[fmpq, fmpq, fmpq]


def r_coefficients(lam: fmpq) -> tuple[Triple, Triple]:
    """`allaR`: (R_0, R_1, R_2) for â and for a*."""
    alpha = 1 / (2 + lam)
    return (5 + lam, -7 * alpha, 4 * alpha**2), (1 + lam, alpha, fmpq(0))


def f_term(i: int, k: int, ell: int, m: int, lam: fmpq) -> fmpq:
    """`F_i`, where C = 2α² and -γ - 2 = 2α."""
    alpha = 1 / (2 + lam)
    rising = math.prod((k + i + 2 * alpha + j for j in range(ell)), start=fmpq(1))
    # Horner's rule for Σ C(m, n) α^(m-n) (k + l + n)! / (k + l)!.
    moment, weight = fmpq(0), fmpz(1)
    for n in range(m + 1):
        moment = alpha * moment + weight
        weight = weight * ((m - n) * (k + ell + n + 1)) // (n + 1)
    return (-2 * alpha**2) ** k * rising * moment * ((m + 1) * fmpz.bin_uiui(k + ell, k))


def f_hat(i: int, size: int, lam: fmpq) -> fmpq:
    """`hatF`: the sum of F_i(k, l, m) over 2k + l + m = size, in quadratically many operations."""
    alpha = 1 / (2 + lam)
    total = fmpq(0)
    moments: list[fmpq] = []  # the inner sums of F_i, for m = 0, 1, ... and k + l = order - m
    for order in range(size + 1):
        # ∫ t^K (α + t)^m e^-t dt obeys Pascal's rule.
        previous, moments = moments, [fmpq(math.factorial(order))]
        for earlier in previous:
            moments.append(alpha * earlier + moments[-1])
        k = size - order
        factor = (-2 * alpha**2) ** k / math.factorial(k)
        for ell in range(order - k + 1):
            m = order - k - ell
            total += factor * (m + 1) * moments[m]
            factor *= (k + i + 2 * alpha + ell) / (ell + 1)
    return total


def explicit_terms(n: int, lam: fmpq) -> tuple[fmpq, fmpq]:
    """`a_N` for â and for a*."""
    b = fmpq(1), -1 / (2 + lam)
    weights = [
        sum((b[j] * f_hat(i, n - i - j, lam) for j in range(2) if i + j <= n), fmpq(0))
        for i in range(3)
    ]
    first, second = (
        sum((r_i * weight for r_i, weight in zip(r, weights, strict=True)), fmpq(0))
        for r in r_coefficients(lam)
    )
    return first, second


def cost(operations: float, size: int, lam: fmpq) -> Cost:
    """Operations on rationals with about `size` factors."""
    bits = _bits(size, lam)
    seconds = operations * (costs.PYTHON_STEP + 10 * costs.multiplication(bits))
    return Cost(seconds, min(operations + 4, size) * bits)


def f_term_cost(k: int, ell: int, m: int, lam: fmpq) -> Cost:
    """The steps of its two loops have one short operand."""
    short = _bits(1, lam) + 64
    step = costs.PYTHON_STEP + _bits(max(ell, m), lam) / short * costs.multiplication(short) / 4
    return cost(3, k + ell + m, lam).plus(Cost((ell + 2 * m) * step))


def _bits(size: int, lam: fmpq) -> float:
    return size * (2 * (2 + lam).height_bits() + math.log2(size + 2))

"""The ladder at small λ, by a series in (3λ)**(1/3). See docs/proofs/small-rates.md."""

import math
from bisect import bisect_left
from typing import NamedTuple

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball, gamma, pi
from ladderfpp._kernels.symmetric.saddle import taylor_coefficients
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

_SINES = (0, 1, 1, 0, -1, -1)  # sin(kπ/3) / sin(π/3)
_MOST_TERMS = 2**20


class Expansion(NamedTuple):
    """Theorem 2: with y = (3λ)**(1/3), and up to a common factor,

    J_ν(ν) = y Σ denominator[j] y**(2j)  and  J'_ν(ν) = y**2 Σ numerator[j] y**(2j),

    each to within remainder * y**(2 terms + 1).
    """

    numerator: list[Ball]
    denominator: list[Ball]
    remainder: Ball


def expansion(terms: int, prec: int) -> Expansion:
    third = gamma(fmpq(1, 3), prec)
    gammas = [Ball(1, prec), third / 3, 4 * pi(prec) / (3 * Ball(3, prec).root(2) * third)]
    for k in range(3, 2 * terms + 2):
        gammas.append(gammas[k - 3] * k / 3)  # Γ(1 + k/3)
    series = [
        coefficient * _SINES[k % 6] * gammas[k]
        for k, coefficient in enumerate(taylor_coefficients(terms, prec), start=1)
    ]
    return Expansion(series[1::2], series[0::2], 104 * gammas[-1].shifted(-2 * terms - 1))


def pi0(lam: fmpq, prec: int, terms: int | None = None) -> Ball:
    """π_0 for λ > 0. It is enclosed for any number of terms, and has about prec bits by default."""
    j, j_prime = bessel_pair(lam, prec, terms)
    return j_prime / (2 * j - j_prime)


def bessel_pair(lam: fmpq, prec: int, terms: int | None = None) -> tuple[Ball, Ball]:
    """J_ν(ν) and J'_ν(ν), times 2π / √3."""
    terms = terms or _terms_needed(lam, prec)
    assert terms is not None
    numerator, denominator, remainder = expansion(terms, prec)
    y = (3 * Ball(lam, prec)).root(3)
    square, error = y * y, remainder * y ** (2 * terms + 1)
    j = (y * _horner(denominator, square)).widened(error)
    j_prime = (square * _horner(numerator, square)).widened(error)
    return j, j_prime


def cost(lam: fmpq, prec: int) -> Cost:
    terms = _terms_needed(lam, prec)
    if terms is None:
        return Cost(math.inf)
    full, tapered = costs.multiplication(prec), costs.multiplication(prec / 3)
    seconds = 20 * costs.PYTHON_STEP + (200 + 6 * terms) * full + terms**2 * tapered
    return Cost(seconds, prec * (terms + 8))


def _horner(coefficients: list[Ball], x: Ball) -> Ball:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def _terms_needed(lam: fmpq, prec: int) -> int | None:
    """An estimate, or None if the series starts to diverge before it gives prec bits."""
    log_y = (log2(lam) + math.log2(3)) / 3
    most = min(int(12 * costs.power_of_two(-3 * log_y)), _MOST_TERMS)  # the least term

    def enough(terms: int) -> bool:
        order = 2 * terms + 1
        return 9 + math.lgamma(1 + order / 3) / math.log(2) - order + (order - 2) * log_y <= -prec

    if most < 1 or not enough(most):
        return None
    return bisect_left(range(most), True, lo=1, key=enough)

"""The paper's formulas in ball arithmetic. docs/paper.md maps its labels to these functions."""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Real, Span, bounds, to_ball
from ladderfpp._kernels.core.ball import Ball, bessel_j, gamma, hypergeometric_1f1
from ladderfpp._kernels.symmetric import double_series
from ladderfpp._numbers import log2
from ladderfpp._symmetric.family import DIAGONAL, LADDER
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost
from ladderfpp._work.tree_cost import tree_cost


def hypergeometric_cost(prec: float, extra_terms: float = 0, integers: bool = False) -> Cost:
    """One of FLINT's Bessel or confluent functions; faster if its parameters are integers."""
    terms = prec / math.log2(prec) + extra_terms
    if integers:
        return tree_cost(2, 2, int(terms), 2 * math.log2(terms), prec).plus(
            costs.arithmetic(prec, 9)
        )
    # The memory is the Bernoulli numbers of the gamma function.
    return Cost(terms * (1e-6 + 2 * costs.multiplication(prec)), 4 * prec + prec**2 / 400)


def bessel_guard(order: float, z: float, prec: int) -> int:
    """Bits that a Bessel function loses, from log2 of its order and argument.

    With more bits than twice the argument FLINT sums the power series, which cancels. Its other
    choice, the asymptotic series, is useless unless the order is small beside the argument.
    """
    argument = costs.power_of_two(z)
    return 0 if 2 * order <= z and argument > prec else int(3 * argument)


def bessel_cost(order: float, z: float, prec: int, integers: bool = False) -> Cost:
    guard = bessel_guard(order, z, prec)
    return hypergeometric_cost(prec + guard, guard / 2, integers)


def ladder_limits(rate: Real, prec: int) -> tuple[Ball, Ball]:
    """The denominator and the numerator of `pi0`."""
    nu = 2 / bounds(rate).low
    prec += bessel_guard(log2(nu + 3), log2(nu), prec)
    lam = to_ball(rate, prec)
    z = Ball(nu, prec) if isinstance(rate, fmpq) else 2 / lam  # exact if it can be
    j2, j3 = bessel_j(2 + z, z), bessel_j(3 + z, z)
    return (
        (2 * lam**2 + 8 * lam + 5) * j2 - (lam + 3) * j3,
        (2 * lam**2 + 4 * lam + 1) * j2 - (lam + 1) * j3,
    )


def ladder_limits_cost(lam: fmpq, prec: int) -> Cost:
    nu = 2 / lam
    return bessel_cost(log2(nu + 3), log2(nu), prec, integers=nu.q == 1).times(2)


def ladder_growth(rate: Real, prec: int) -> tuple[Ball, Ball]:
    """lim x_n / (λ**n Γ(n + 1 + 2/λ)) for x = a and x = b."""
    lam = to_ball(rate, prec)
    for_a, for_b = ladder_limits(rate, prec)
    factor = lam ** (2 / lam)
    return factor * for_a, factor * for_b


def ladder_pi0(lam: fmpq, prec: int) -> Ball:
    denominator, numerator = ladder_limits(lam, prec)
    return numerator / denominator


def diagonal_pi0(lam: fmpq, prec: int) -> Ball:
    """Through ρ = √2 J_{ν+1}(z) / J_ν(z): docs/proofs/bracket.md, Lemma 5."""
    root2, nu = Ball(2, prec).root(2), Ball(2 / (2 + lam), prec)
    rho = root2 * bessel_j(nu + 1, root2 * nu) / bessel_j(nu, root2 * nu)
    return (1 - rho) / (1 + rho)


class Diagonal:
    """The functions of the paper's section on diagonals, for one λ.

    They are written in α = 1 / (2 + λ) alone, since γ̂ + 1 = 2α.
    """

    def __init__(self, lam: Real, prec: int) -> None:
        self.prec = prec
        if isinstance(lam, Span):
            self.alpha = to_ball(Span(1 / (2 + lam.high), 1 / (2 + lam.low)), prec)
            self._alpha_ratio = self.alpha, Ball(1, prec)
        else:
            self.alpha = Ball(1 / (2 + lam), prec)
            self._alpha_ratio = Ball(lam.q, prec), Ball((2 + lam).p, prec)
        self._lam = lam

    @staticmethod
    def cost(lam: fmpq, prec: int) -> Cost:
        return hypergeometric_cost(prec + Diagonal.guard(lam)).times(4)

    @staticmethod
    def guard(lam: fmpq) -> int:
        """Bits that a power of α cancels."""
        return int(log2(2 + lam))

    def gamma(self) -> Ball:
        """Γ(γ̂ + 1)."""
        lam = self._lam
        return gamma(2 / (2 + lam) if isinstance(lam, fmpq) else 2 * self.alpha, self.prec)

    def integral_j(self, n: int) -> Ball:
        order = 2 * self.alpha + n
        return hypergeometric_1f1(1, order + 1, self.alpha) / order

    def integral_i(self, n: int) -> Ball:
        order = 2 * self.alpha + n
        return hypergeometric_1f1(2, order + 2, self.alpha) / (order * (order + 1))

    def _series(self, k: Ball | int, first: int, shift: int) -> Ball:
        """docs/proofs/double-series.md, equation (1)."""
        p_sum, q_sum = double_series.sums(*self._alpha_ratio, first, shift, self.prec)
        return (q_sum + k * p_sum) / self.gamma()

    def s_lambda(self) -> Ball:
        return self._series(self.alpha, first=0, shift=0)

    def s_series(self, k: Ball) -> Ball:
        return self._series(k, first=1, shift=0)

    def s_sum(self, i: int) -> Ball:
        return self._series(0, first=1, shift=i)

    def limit_l(self, i: int) -> Ball:
        """`Lif`."""
        alpha, i0, j0 = self.alpha, self.integral_i(0), self.integral_j(0)
        integrals = (-2 * alpha).exp() * (i0 + 2 * j0 - i * j0 / alpha) / self.gamma()
        return (integrals + self.s_sum(i) / alpha**2) / alpha**i

    def limits(self) -> tuple[Ball, Ball]:
        """The denominator and the numerator of `lf`: docs/proofs/double-series.md, Lemma 2."""
        alpha, root2 = self.alpha, Ball(2, self.prec).root(2)
        j1, j2 = (bessel_j(2 * alpha + k, 2 * root2 * alpha) for k in (0, 1))
        shared = (2 * alpha - 1) * (-2 * alpha).exp() / self.gamma() + self.s_lambda()
        factor = (root2 * alpha) ** (2 - 2 * alpha) / 2
        return shared + factor * (j1 + 2 * root2 * j2), shared + factor * j1

    def growth(self) -> tuple[Ball, Ball]:
        """Σ R_i L_i for â and for a*."""
        for_c, for_d = self.limits()
        return for_c / self.alpha**3, for_d / self.alpha**3


def series_pi0(lam: fmpq, prec: int) -> Ball:
    denominator, numerator = Diagonal(lam, prec + Diagonal.guard(lam)).limits()
    return numerator / denominator


class Form(NamedTuple):
    pi0: Callable[[fmpq, int], Ball]
    cost: Callable[[fmpq, int], Cost]


FORMS = {
    (LADDER, "bessel"): Form(ladder_pi0, ladder_limits_cost),
    (DIAGONAL, "bessel"): Form(diagonal_pi0, lambda _, prec: hypergeometric_cost(prec).times(2)),
    (DIAGONAL, "series"): Form(series_pi0, Diagonal.cost),
}

"""The coefficients of π_n = a_n π_0 - b_n. See docs/proofs/bracket.md, Lemma 4."""

import math

from flint import fmpq, fmpz_poly

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.symmetric import three_term
from ladderfpp._kernels.symmetric.polynomials import coefficient_polynomials
from ladderfpp._symmetric.family import Family
from ladderfpp._symmetric.step_costs import steps_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost


def from_pair(total: Ball, gap: Ball) -> tuple[Ball, Ball]:
    return total.shifted(1) - gap, gap


def exact(family: Family, lam: fmpq, n: int) -> tuple[fmpq, fmpq]:
    b = family.offset + lam

    def compute() -> tuple[fmpq, fmpq]:
        scaled = from_pair(*three_term.exact_pair(family.u, b, n))
        first, second = (lowest_terms(ball.to_fmpz(), [(b.q, n)]) for ball in scaled)
        return first, second

    return limits.run(compute, steps_cost(b, n, n, math.inf), f"n = {n:,}")


def polynomials(family: Family, n: int) -> tuple[fmpz_poly, fmpz_poly]:
    """a_n and b_n as polynomials in λ: docs/proofs/high-n.md, Lemma 1."""
    bits = n * n * math.log2(n + 4)
    cost = Cost(n * 3e-6 + 2 * costs.multiplication(bits), 2 * bits)
    return limits.run(
        lambda: coefficient_polynomials(family.u, family.offset, n), cost, f"the degree n = {n:,}"
    )

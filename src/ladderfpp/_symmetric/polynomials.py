"""The coefficients a_n and b_n as polynomials in λ. See docs/proofs/high-n.md, Lemma 1."""

import math

from flint import fmpz_poly

from ladderfpp._kernels.symmetric.polynomials import coefficient_polynomials
from ladderfpp._symmetric.family import Family
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost


def polynomials(family: Family, n: int) -> tuple[fmpz_poly, fmpz_poly]:
    bits = n * n * math.log2(n + 4)
    cost = Cost(n * 3e-6 + 2 * costs.multiplication(bits), 2 * bits)
    return limits.run(
        lambda: coefficient_polynomials(family.u, family.offset, n), cost, f"the degree n = {n:,}"
    )

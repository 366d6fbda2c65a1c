"""The coefficients a_n and b_n as polynomials in λ. See docs/proofs/high-n.md, Lemma 1."""

import math

from flint import fmpz, fmpz_poly

from ladderfpp._kernels.symmetric.polynomials import multiples
from ladderfpp._symmetric.family import Family
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost


def polynomials(family: Family, n: int) -> tuple[fmpz_poly, fmpz_poly]:
    bits = n * n * math.log2(n + 4)
    cost = Cost(n * 1e-5 + 2 * costs.multiplication(bits), 2 * bits)
    a_n, b_n = limits.run(lambda: _horner(family, n, 0, n // 2 + 1), cost, f"the degree n = {n:,}")
    return a_n, b_n


def _horner(family: Family, n: int, start: int, stop: int) -> tuple[fmpz_poly, ...]:
    """The steps x ↦ x p_k + w_k for start <= k < stop, by binary splitting.

    Gives the images of 0 for both signs, and the product of the p_k unless start is 0.
    """
    if stop - start == 1:
        return _step(family, n, start)[: 3 if start else 2]
    middle = (start + stop) // 2
    first = _horner(family, n, start, middle)
    plus, minus, factor = _horner(family, n, middle, stop)
    a, b, *product = multiples(first, factor)
    return a + plus, b + minus, *product


def _step(family: Family, n: int, k: int) -> tuple[fmpz_poly, fmpz_poly, fmpz_poly]:
    """w_k for either sign, and p_k."""

    def x(m: int) -> fmpz_poly:
        return fmpz_poly([2 + m * family.offset, m])

    def weight(top: int) -> fmpz:
        return fmpz.bin_uiui(top, k) * fmpz(-family.u) ** k if top >= k else fmpz(0)

    g, h = x(k + 1), x(n - k)
    p = g * h if 2 * k + 1 < n else g if 2 * k < n else fmpz_poly([1])
    if 2 * k + 1 >= n:
        g = h = fmpz_poly([1])
    middle = weight(n - 1 - k)
    even, odd = weight(n - k) * p - middle * g, family.u * (middle * h - weight(n - 2 - k))
    return even + odd, even - odd, p

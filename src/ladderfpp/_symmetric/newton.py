"""The ladder's solutions as series in C(n, j), short while λ n³ is moderate.

See docs/proofs/high-n.md, Lemma 2.
"""

import math
from bisect import bisect_left
from collections import deque

from flint import fmpq

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


def solutions(lam: fmpq, n: int, prec: int, terms: int | None = None) -> tuple[Ball, ...]:
    """a_n, b_n, e_n and f_n, to about prec bits unless the number of terms is given."""
    terms = terms or _terms_needed(lam, n, prec)
    rate = Ball(lam, prec + terms.bit_length() + 4)
    halving = terms > 3 and (2 * rate * n * (terms - 2 + n) ** 2 - (terms - 2) ** 2).is_negative()
    if terms <= n and not halving:
        raise ValueError(f"the remainder after {terms} terms has no bound")
    (e_n, a_n), (f_n, b_n) = _sums(rate, n, terms, -1, 2), _sums(rate, n, terms, 1, 0)
    return a_n, b_n, e_n, f_n


def cost(lam: fmpq, n: int, prec: int) -> Cost:
    step = 4 * costs.PYTHON_STEP + 6 * costs.multiplication(prec)
    return Cost(_terms_needed(lam, n, prec) * step, 4 * prec)


def _sums(rate: Ball, n: int, terms: int, value: int, slope: int) -> tuple[Ball, Ball]:
    """X_n and X_{n+1} - X_n for the solution with X_0 = value and X_1 - X_0 = slope."""
    prec = rate.prec
    t, following, binomial = Ball(value, prec), Ball(slope, prec), Ball(1, prec)
    total = difference = earlier = Ball(0, prec)
    last: deque[tuple[Ball, Ball]] = deque(maxlen=3)
    for j in range(terms):
        term, step = t * binomial, following * binomial
        last.append((term, step))
        total, difference = total + term, difference + step
        later = (t + following) * (j + 1)
        t, following, earlier = following, rate * (earlier + later), later
        binomial = binomial * (n - j) / (j + 1)
    if terms <= n:
        for term, step in last:
            total, difference = total.widened(3 * term), difference.widened(3 * step)
    return total, difference


def _terms_needed(lam: fmpq, n: int, prec: int) -> int:
    """An estimate. Three terms gain about the factor λ n (1 + n / j)², as in Airy's series."""
    size = log2(lam) + math.log2(n)
    peak = 2 / 3 * costs.power_of_two(size / 2) * n / math.log(2)  # bits of the sum

    def enough(k: int) -> bool:
        factor = size + 2 * math.log2(n + 3 * k)
        term = k * (factor - math.log2(9)) - 2 * math.lgamma(k + 1) / math.log(2)
        return factor + 1.1 < 2 * math.log2(3 * k) and term < max(0, peak - 8) - prec - 8

    return min(3 * bisect_left(range(n // 3 + 1), True, lo=1, key=enough) + 6, n + 1)

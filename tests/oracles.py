"""Independent routes to the numbers under test. Nothing here imports ladderfpp."""

import itertools
import os
import subprocess
import sys
import textwrap
from fractions import Fraction

import mpmath
import numpy as np
from flint import fmpq, fmpq_mat
from scipy import sparse
from scipy.sparse.linalg import spsolve

# Multiplies the number of cases in each seeded property test, for a long run.
EFFORT = int(os.environ.get("LADDERFPP_TEST_EFFORT", "1"))
EDGES = "bottom", "top", "vertical", "rising", "falling"
SPARE_DIGITS = 40


def fraction(x):
    if isinstance(x, mpmath.mpf):
        sign, mantissa, exponent, _ = x._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    return Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else Fraction(x)


def to_fmpq(x):
    return fmpq(*Fraction(x).as_integer_ratio())


def mp(x):
    x = fraction(x)
    return mpmath.mpf(x.numerator) / x.denominator


def precise(digits):
    return mpmath.workdps(digits + SPARE_DIGITS)


def assert_encloses(interval, truth, digits):
    """Containment and width. An mpf must be good to 25 more digits; anything else is exact."""
    slack = Fraction(1, 10 ** (digits + 25)) if isinstance(truth, mpmath.mpf) else 0
    truth = fraction(truth)
    contains = interval.lower - slack * abs(truth) <= truth <= interval.upper + slack * abs(truth)
    assert contains, f"{interval:.30} misses the value"
    narrow = (interval.upper - interval.lower) * 10**digits <= abs(truth)
    assert narrow, f"{interval:.30} has fewer than {digits} digits"


def assert_agree(intervals, digits):
    """Each interval has the digits, and they have a point in common."""
    lower, upper = max(x.lower for x in intervals), min(x.upper for x in intervals)
    assert lower <= upper
    assert all((x.upper - x.lower) * 10**digits <= abs(lower) for x in intervals)


def tails(diagonal, lam):
    """n -> P(F >= n), from mpmath's Bessel functions."""
    u, b = (2, 2 + mp(lam)) if diagonal else (1, mp(lam))

    def unscaled(n):
        order, z = 2 / b + n, 2 * mpmath.sqrt(u) / b
        return mpmath.sqrt(u) ** n * mpmath.besselj(order, z, maxprec=10**5, maxterms=10**6)

    scale = 2 / (unscaled(0) + unscaled(1))
    return lambda n: scale * unscaled(n) if n else mpmath.mpf(1)


def bessel_speed(diagonal, lam, digits):
    with precise(digits):
        return (2 if diagonal else 1) * (2 - tails(diagonal, lam)(1))


def intensity_matrix(diagonal, lam, size):
    """The corner of the paper's Q or Q2, entry by entry as it is printed."""

    def entry(n, k):
        if k > n + 1:
            return 0
        if n == 0:
            return (-1, 1)[k] * (4 if diagonal else 2)
        if not diagonal:
            return {n + 1: 1, n: -2 - n * lam, n - 1: 1 + lam}.get(k, lam)
        below = 2 + lam if n == 1 else 1 + lam if k == 0 else 3 + lam if k == n - 1 else 2 + lam
        return {n + 1: 2, n: -2 - 2 * n - n * lam}.get(k, below)

    return [[to_fmpq(entry(n, k)) for k in range(size)] for n in range(size)]


def truncated_law(diagonal, lam, size):
    """The stationary law of the chain cut at `size` states, solved exactly."""
    equations = fmpq_mat(intensity_matrix(diagonal, lam, size)).transpose()
    for k in range(size):
        equations[size - 1, k] = 1
    return equations.solve(fmpq_mat(size, 1, [0] * (size - 1) + [1])).entries()


def window_speed(rates, length, fill):
    """The speed of the chain of infected patterns, cut at a length.

    A column that drops out is filled (an upper bound) or deleted (a lower bound). A state is the
    levels infected above the last full column, and whether that column is still there.
    """
    bottom, top, vertical, rising, falling = rates
    r = (bottom, rising), (falling, top)

    def moves(based, word):
        for c in 0, 1:
            rate = r[word[-1]][c] if word else r[0][c] + r[1][c]
            longer = (*word, c)
            yield ((based, longer) if len(word) < length else (fill, longer[1:])), rate, True
        for j, level in enumerate(word):
            c = 1 - level
            rate = vertical + (r[word[j - 1]][c] if j else based * (r[0][c] + r[1][c]))
            rate += r[c][word[j + 1]] if j + 1 < len(word) else 0
            yield (True, word[j + 1 :]), rate, False

    words = [w for n in range(length + 1) for w in itertools.product((0, 1), repeat=n)]
    states = [(True, w) for w in words] + [(False, w) for w in words if len(w) == length]
    index = {state: i for i, state in enumerate(states)}
    flow, advance = sparse.lil_matrix((len(states),) * 2), np.zeros(len(states))
    for state, i in index.items():
        for target, rate, forward in moves(*state):
            flow[index[target], i] += rate
            flow[i, i] -= rate
            advance[i] += rate * forward
    flow[0, :] = 1
    return spsolve(flow.tocsc(), np.eye(1, len(states))[0]) @ advance


def run_python(code, timeout=120, **environment):
    """Run a script in a fresh interpreter, and return what it printed."""
    command = [sys.executable, "-c", textwrap.dedent(code)]
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=timeout, env=os.environ | environment
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout

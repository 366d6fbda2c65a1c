"""Exact terms of recurrences, beside a loop in gmpy2 and FLINT's own routines."""

import gmpy2
from flint import fmpz
from timing import race, report

from ladderfpp import Ladder, Recurrence

PRIME = 2**61 - 1


def apery():
    return Recurrence([[-5, 27, -51, 34], [1, -3, 3, -1]], [1, 5], leading=[0, 0, 0, 1])


def apery_loop(count):
    terms = [before := gmpy2.mpz(1), last := gmpy2.mpz(5)]
    for n in range(2, count):
        total = (((34 * n - 51) * n + 27) * n - 5) * last - (n - 1) ** 3 * before
        before, last = last, gmpy2.divexact(total, n**3)
        terms.append(last)
    return terms


def coefficient_residues(n):
    """(a_n, b_n) at λ = 1, modulo the prime."""
    a_before, a, b_before, b = 1, -1, -1, -1
    for k in range(3, n + 3):
        a_before, a = a, (a * k - a_before) % PRIME
        b_before, b = b, (b * k - b_before) % PRIME
    return [(a_before - a) % PRIME, (b_before - b) % PRIME]


def row(work, target, ours, peer_name, peer, agree):
    (our_time, peer_time), answers = race([ours, peer])
    if not agree(*answers):
        raise SystemExit(f"the answers disagree: {work}")
    report(work, our_time, peer_name, peer_time, target)


def rows():
    for count, target in (1000, 2), (20_000, 1.5):
        row(
            f"the first {count:,} Apéry numbers",
            target,
            lambda count=count: apery().terms(count),
            "gmpy2 loop with `divexact`",
            lambda count=count: apery_loop(count),
            lambda ours, theirs: all(x == int(y) for x, y in zip(ours, theirs, strict=True)),
        )
    row(
        "Fibonacci's term 10⁷, as a `Recurrence`",
        0.5,
        lambda: Recurrence([1, 1], [0, 1]).term(10**7),
        "FLINT `fib_ui`",
        lambda: fmpz.fib_ui(10**7),
        lambda ours, theirs: ours == theirs,
    )
    row(
        "`coefficients(10**6)`",
        0.2,
        lambda: Ladder(1).coefficients(10**6),
        "FLINT's factorial of 10⁶, no rival",
        lambda: fmpz.fac_ui(10**6),
        lambda ours, _: [x.p % PRIME for x in ours] == coefficient_residues(10**6),
    )

"""The transforms, and the matrix products and quotients on them, against GMP's arithmetic."""

import ctypes
import platform
import random

import flint
import pytest
from flint import arb, fmpq, fmpz, fmpz_mat
from oracles import EFFORT

from ladderfpp import Recurrence
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.jobs import Job
from ladderfpp._kernels.recurrence.integers import Integers
from ladderfpp._kernels.recurrence.product import EXACT, run_steps
from ladderfpp._kernels.recurrence.quotients import quotient
from ladderfpp._kernels.recurrence.sums import PRIMES, sum_of_products

DIGIT = 88  # bits


def integer(generator, bits):
    """Often one whose digits are all as large, or all as small, as can be."""
    size = generator.choice([generator.getrandbits(bits), (1 << bits) - 1, 1 << bits])
    return fmpz(generator.choice([1, 1, -1, -1, 0]) * size)


def test_the_primes_are_those_of_the_proof():
    assert len(set(PRIMES)) == 4
    for p in PRIMES:
        assert fmpz(p).is_prime()
        assert p % 2**22 == 1
        assert 0.749 * 2**50 < p < 0.75 * 2**50


def test_every_short_length():
    generator = random.Random(1)
    for digits in range(1, 600):
        for edge in -1, 0:
            x = integer(generator, DIGIT * digits + edge)
            y = integer(generator, generator.randint(1, DIGIT * digits))
            assert sum_of_products([x, y], [(0, 1), (1, 1)]) == (x + y) * y


def test_random_sums():
    generator = random.Random(2)
    for _ in range(300 * EFFORT):
        factors = [integer(generator, int(2 ** generator.uniform(0, 20))) for _ in range(4)]
        pairs = [generator.choices(range(4), k=2) for _ in range(generator.randint(1, 5))]
        expected = sum(factors[i] * factors[j] for i, j in pairs)
        assert sum_of_products(factors, pairs) == expected
        assert Job(3).run(lambda: sum_of_products(factors, pairs)) == expected  # noqa: B023


@pytest.mark.parametrize("terms", [2**13, 2**15])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_coefficients_and_beyond(terms, sign):
    """The middle coefficient sums 2**21 of the largest products, which is the limit, or more."""
    x = fmpz(2) ** (DIGIT * 2**8 - 1) - 1
    assert sum_of_products([x, sign * x], [(0, 1)] * terms) == sign * terms * x * x


def test_a_factor_too_long_for_a_transform():
    long, short = fmpz(2) ** (DIGIT * 2**22), fmpz(2) ** 200
    assert sum_of_products([long - 1, short - 1], [(0, 1)]) == long * short - long - short + 1


@pytest.mark.skipif(platform.machine() != "x86_64", reason="uses x86's codes for the modes")
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_any_rounding_mode(mode):
    library, x = ctypes.CDLL(None), fmpz(random.Random(mode).getrandbits(3 * 10**6))
    library.fesetround(mode)
    try:
        square, after = sum_of_products([x], [(0, 0)]), library.fegetround()
    finally:
        library.fesetround(0)
    assert (square, after) == (x * x, mode)


def exact_product(rows, first, stop):
    """The steps of leaves.pxd, as a product of FLINT's matrices."""
    if stop - first > 1:
        middle = (first + stop) // 2
        return exact_product(rows, middle, stop) * exact_product(rows, first, middle)
    leading, *top, _ = (row[0] + row[1] * first for row in rows)
    below = [[leading * (j == i) for j in range(len(top))] for i in range(len(top) - 1)]
    return fmpz_mat([top, *below])


@pytest.mark.parametrize("order", [1, 2, 3, 7])
def test_trees_exactly_and_rounded(order):
    generator = random.Random(order)
    for _ in range(6 * EFFORT):
        rows = [[integer(generator, 300), integer(generator, 300)] for _ in range(order + 1)]
        rows = [[rows[0][0] | 1, 0], [rows[1][0], 2**301], *rows[2:], [0, 0]]
        start = [[integer(generator, 5000) | 1] for _ in range(order)]
        steps, prec = generator.randint(200, 1200), generator.randint(10_000, 40_000)
        expected = (exact_product(rows, 1, steps) * fmpz_mat(start)).entries()
        exact, rounded = (
            run_steps(Integers(rows, 2), None, Integers(start, 1), 1, steps, bits)
            for bits in (EXACT, prec)
        )
        assert [ball.to_fmpz() for (ball,) in exact] == expected
        for (ball,), value in zip(rounded, expected, strict=True):
            assert ball.to_arb().contains(arb(value))
            assert ball.accuracy() > prec - 2000


def test_quotients():
    generator = random.Random(3)
    for _ in range(60 * EFFORT):
        prec = int(2 ** generator.uniform(15, 19))
        x, y = (integer(generator, generator.randint(prec // 3, 2 * prec)) | 1 for _ in "xy")
        known = generator.choice([10, prec // 3, prec - 5, 3 * prec])
        errors = [abs(z) >> known for z in (x, y)]
        balls = (Ball(z, prec).widened(Ball(e, prec)) for z, e in zip((x, y), errors, strict=True))
        result = quotient(*balls, prec)
        assert result.accuracy() >= min(prec, known) - 5
        with flint.ctx.workprec(5 * prec):
            for sign in 1, -1:
                corner = arb(x + sign * errors[0]) / (y + generator.choice([1, -1]) * errors[1])
                assert result.to_arb().contains(corner)


def test_a_quotient_of_numbers_with_far_exponents():
    x, y, far = Ball(fmpz(7) ** 70_000, 200_000), Ball(fmpz(3) ** 100_000, 200_000), 2**62 - 10
    result = quotient(x.shifted(-2 * far - 196_515), y.shifted(-far - 158_497), 200_000)
    assert (result.shifted(far + 38_018) / (x / y)).to_arb().contains(1)
    assert result.accuracy() > 199_000


def test_a_long_divisor_that_holds_zero():
    y = Ball(fmpz(3) ** 100_000, 200_000)
    assert not quotient(y, y.widened(y), 200_000).is_finite()


@pytest.mark.parametrize("order", [1, 2, 5, 32, 33])
def test_long_powers(order):
    recurrence = Recurrence([(-1) ** i * (2**200 + i) for i in range(order)], range(1, order + 1))
    terms = recurrence.terms(702)
    assert [recurrence.term(n) for n in (700, 701)] == terms[700:]


def test_a_long_enclosure():
    harmonic = Recurrence(["2n - 1", "1 - n"], [0, 1], leading="n").bounds(30_000, 50_000)
    assert fmpq.harmonic(30_000) in harmonic
    assert harmonic.ball.rel_accuracy_bits() > 166_000

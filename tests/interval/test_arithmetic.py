"""Arithmetic on intervals, against the same on Fractions."""

import math
import operator
import random
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, fmpq, fmpz
from oracles import EFFORT

from ladderfpp import Interval, Ladder, Recurrence

OPERATIONS = operator.add, operator.sub, operator.mul, operator.truediv


def random_ends(generator, bits):
    def number():
        numerator = generator.choice([0, 1, *[generator.getrandbits(bits)] * 6])
        denominator = generator.choice([1, 3, 2 ** (bits // 2), generator.getrandbits(bits) + 1])
        return generator.choice([1, -1]) * Fraction(numerator, denominator)

    first = number()
    return sorted([first, generator.choice([first, number(), number()])])


def powers(ends, n):
    turns = n > 0 and n % 2 == 0 and ends[0] < 0 < ends[1]
    return [end**n for end in ends] + [0] * turns


def assert_tight(result, values, slack):
    low, high = min(values), max(values)
    assert low - abs(low) * slack <= result.lower <= low
    assert high <= result.upper <= high + abs(high) * slack
    assert result == Interval(result.lower, result.upper)  # in lowest terms


@pytest.mark.parametrize("bits", [3, 25, 200, 1000])
def test_every_operation_gives_the_range(bits):
    generator = random.Random(bits)
    slack = 0 if bits < 30 else Fraction(1, 2**250)
    for _ in range(300 * EFFORT):
        xs, ys = random_ends(generator, bits), random_ends(generator, bits)
        x, y, n = Interval(*xs), Interval(*ys), generator.randint(-9, 9)
        for operation in OPERATIONS[: 3 if 0 in y else 4]:
            assert_tight(operation(x, y), [operation(a, b) for a in xs for b in ys], slack)
        if n >= 0 or 0 not in x:
            assert_tight(x**n, powers(xs, n), slack)
        assert_tight(-x, [-end for end in xs], 0)
        assert_tight(abs(x), [*map(abs, xs)] + [0] * (0 in x), 0)
        assert x == +x == x * 1 == x + 0 == x / 1 == x**1 == sum([x])


def test_short_results_are_exact():
    assert Interval(-1, 2) * Interval(3, 4) == Interval(-4, 8)
    assert sum(Interval(1) / n for n in range(1, 11)) == Interval("7381/2520")
    assert Interval(1) + "1e-100" - 1 == Interval("1e-100")
    assert Interval(10**100) + 1 == Interval(10**100 + 1)
    assert Interval(-2, 1) ** 0 == Interval(0) ** 0 == Interval(1)


@pytest.mark.parametrize("digits", [3, 15, 100, 10_000])
def test_results_keep_the_digits_of_their_operands(digits):
    speed, time = Ladder().speed(digits), Ladder().time_constant(digits + 30)
    for result in (
        1 / speed,
        speed**-1,
        speed / speed**2,
        (speed * 3 + 1 / Interval(3)) * 0 + 1 / speed,
    ):
        assert time in result
        assert (result.upper - result.lower) * 10**digits < 2 * result.lower
    assert len(str(speed * 2)) == len(str(Interval(2) * speed)) == len(str(speed))


@pytest.mark.parametrize(
    "step", [lambda x: x * x / (x + 1) + "1/7", lambda x: x / 2 + 1, lambda x: x * "1001/1000"]
)
@pytest.mark.parametrize("x", [Interval("1/3"), Interval(0.3), Ladder().speed(40)], ids=range(3))
def test_endpoints_stop_growing(x, step):
    for _ in range(2000):
        x = step(x)
    assert max(x.lower.denominator, x.upper.numerator).bit_length() < 900
    assert (x.upper - x.lower) * 10**38 < x.lower


def test_long_exact_numbers_stay_exact_while_they_fit():
    long = Fraction(3**20_000, 7**10_000)
    assert Interval(long) * 3 / 7 + 1 == Interval(long * 3 / 7 + 1)
    assert long in Interval(long) * long / long
    assert Interval(long) / (long / 5) == Interval(5)


@pytest.mark.parametrize("divisor", [0, Interval(0), Interval(-1, 1), Interval(0, 1), arb(1, 1)])
def test_division_by_zero(divisor):
    for error in ZeroDivisionError, ValueError:
        with pytest.raises(error, match="holds 0"):
            Interval(1) / divisor
        with pytest.raises(error, match="holds 0"):
            Interval(divisor) ** -2


@pytest.mark.parametrize(
    "two",
    [
        *(kind(2) for kind in (int, float, str, Fraction, Decimal, fmpz, fmpq, arb)),
        *(kind(2) for kind in (np.int8, np.uint64, np.float16, np.float32, np.float64)),
        *(kind(2) for kind in (np.longdouble, gmpy2.mpz, gmpy2.mpq, gmpy2.mpfr)),
        *(kind(2) for kind in (mpmath.mpf, mpmath.iv.mpf, sympy.Integer, sympy.Float)),
    ],
    ids=lambda two: type(two).__name__,
)
def test_any_number_on_either_side(two):
    x = Interval("1/3", "2/3")
    for operation in OPERATIONS:
        assert operation(x, two) == operation(x, Interval(2))
        if not hasattr(two, "_mpi_"):  # which raises rather than defer to us
            assert operation(two, x) == operation(Interval(2), x)


def test_arrays_work_entry_by_entry():
    x = Interval(1, 2)
    assert list(np.array([1, 3]) * x) == list(x * np.array([1.0, 3])) == [x, Interval(3, 6)]
    assert list(np.array([0, 3]) < x) == [True, False]
    assert np.sum([x, x]) == Interval(2, 4)


def test_bad_operands():
    x = Interval(1, 2)
    for operation in OPERATIONS:
        for wrong in None, True, 1j, [1]:
            with pytest.raises(TypeError):
                operation(x, wrong)
        for wrong in math.inf, math.nan, arb("nan"), "one":
            with pytest.raises(ValueError, match="an operand"):
                operation(wrong, x)
    for exponent in 0.5, x, "2":
        with pytest.raises(TypeError, match="integer powers"):
            x**exponent


def test_huge_exponents():
    huge = Recurrence([[10]], [3]).bounds(10**15, 20)
    assert huge in huge + 1
    assert 1 < (1 + 1 / huge).upper < 1 + Fraction(1, 10**70)
    assert (1 + 1 / huge).lower == 1
    assert huge / Interval(10) ** 10**15 in Interval(
        "2.9999999999999999999", "3.0000000000000000001"
    )
    assert 0 in huge - huge
    assert f"{Interval(10) ** -(10**60) * 2.5:.1}" == f"[2e-{10**60}, 3e-{10**60}]"
    x = Interval("1/2", 2)
    for _ in range(300):
        x *= x
    assert x == Interval("1/2", 2) ** 2**300
    assert x in Interval(str(x))
    assert (float(x), x._floats()) == (math.inf, (0, math.inf))
    assert Interval(-1) ** (10**1000 + 1) == Interval(-1)
    for work in lambda: Interval(3) ** (1 << 10**7), lambda: f"{x:.3f}", lambda: x.upper:
        with pytest.raises(ValueError, match=r"out of reach|too large"):
            work()

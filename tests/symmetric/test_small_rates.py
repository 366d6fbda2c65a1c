import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from oracles import EFFORT, assert_agree, assert_encloses, bessel_speed, fraction, mp, to_fmpq

from ladderfpp import Ladder
from ladderfpp._interval import certified
from ladderfpp._kernels.symmetric.saddle import taylor_coefficients
from ladderfpp._symmetric import small_rates


def test_taylor_coefficients_invert_the_saddle():
    x = sympy.Symbol("x")
    balls = [certified(ball, 15) for ball in taylor_coefficients(4, 200)]
    h = [sympy.Rational(ball.lower.limit_denominator(10**12)) for ball in balls]
    assert all(value in ball for value, ball in zip(h, balls, strict=True))
    w = sympy.Poly(sum(h[k - 1] * x**k for k in (1, 3, 5, 7)), x)
    sinh_minus_w = sum(w**k / sympy.factorial(k) for k in (3, 5, 7, 9)).as_poly(x)
    cosh = sum(w**k / sympy.factorial(k) for k in (2, 4, 6, 8)).as_poly(x)
    assert [sinh_minus_w.nth(k) for k in (3, 5, 7, 9)] == [sympy.Rational(1, 6), 0, 0, 0]
    assert [cosh.nth(k) for k in (2, 4, 6, 8)] == h[1::2]


@pytest.mark.parametrize("lam", [Fraction(1, 100), Fraction(1, 1000)])
@pytest.mark.parametrize("terms", [3, 4, 5, 10, 30])
def test_the_remainder_covers_every_truncation(lam, terms):
    pi0 = certified(small_rates.pi0(to_fmpq(lam), 4000, terms), 15)
    assert fraction(bessel_speed(False, lam, 100)) - 1 in pi0
    assert pi0.upper - pi0.lower < 30 * float(lam) ** (terms / 2.5)


def test_the_series_and_the_recurrence_agree():
    generator = random.Random(2)
    for _ in range(40 * EFFORT):
        lam = Fraction(generator.randint(1, 999), 10 ** generator.randint(6, 13))
        digits = generator.randint(1, 150)
        series = certified(1 + small_rates.pi0(to_fmpq(lam), 4 * digits + 20), digits)
        speeds = [Ladder(lam).speed(digits, method) for method in ("auto", "recurrence")]
        assert_agree([series, *speeds], digits)


@pytest.mark.parametrize(("lam", "digits"), [("1e-12", 1000), (1e-12, 60), ("1e-15", 15)])
def test_the_recurrence_reaches_small_rates(lam, digits):
    assert_agree([Ladder(lam).speed(digits, m) for m in ("auto", "recurrence")], digits)


@pytest.mark.parametrize("exponent", [300, 5000, 100_000])
def test_the_cube_root_law(exponent):
    lam = Fraction(1, 10**exponent)
    with mpmath.workdps(100):
        third = mpmath.mpf(1) / 3
        law = mpmath.cbrt(3 * mp(lam)) * mpmath.gamma(2 * third) / (2 * mpmath.gamma(third))
        assert_encloses(Ladder(lam).front_probability(0, 60), law, 60)
    assert_encloses(Ladder(lam).speed(100), 1 + fraction(law), 100)


def test_reference_values():
    assert abs(Ladder("1e-6").speed(25).lower - Fraction("1.0036583403361755361")) < 1e-19
    assert abs(Ladder("1e-30").speed(40).lower - 1 - Fraction("3.6450556648689992151e-11")) < 1e-30


def test_too_many_digits_are_refused():
    with pytest.raises(ValueError, match="ask for fewer digits"):
        Ladder("1e-30").speed(10**6)

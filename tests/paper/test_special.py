from fractions import Fraction

import flint
import mpmath
import pytest
from mpmath import besselj, bessely, rgamma
from oracles import assert_agree, assert_encloses, fraction, mp, precise

from ladderfpp import Interval, special
from ladderfpp._interval import certified
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.symmetric import double_series
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

rates = pytest.mark.parametrize("lam", [0, 1, Fraction(7, 10), Fraction(3**70, 2**99), 10**25])


def double_loop(k, lam, first):
    alpha = 1 / (2 + mp(lam))
    inner = [(-2 * alpha**2) ** m * rgamma(m + 2 * alpha) for m in range(40)]
    inverse_factorials = [rgamma(n + 1) for n in range(110)]
    return sum(
        (-2 * alpha) ** j * (j + 1 + k) * inner[m] * inverse_factorials[m + j]
        for j in range(70)
        for m in range(first, 40)
    )


@rates
def test_the_double_series_against_a_double_loop(lam):
    with precise(40):
        assert_encloses(special.s_lambda(lam, 40), double_loop(1 / (2 + mp(lam)), lam, 0), 40)
        assert_encloses(special.s_series("-7/2", lam, 40), double_loop(-3.5, lam, 1), 40)


@pytest.mark.parametrize("cutoff", [0, 5, 20, 60])
def test_the_tail_bound_covers_every_truncation(cutoff):
    _, q_sum = double_series.sums(Ball(1, 400), Ball(2, 400), 1, 0, cutoff)
    with precise(60):
        assert fraction(double_loop(0, 0, 1)) in certified(q_sum, 15)
    assert q_sum.accuracy() > cutoff - 8


def test_ten_thousand_digits(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 33_400)
    z = flint.arb(2).sqrt()
    expected = Interval((z.bessel_j(0) - z * z.bessel_j(1)) / 2)
    assert_agree([special.s_lambda(0, 10_000), expected], 10_000)


@pytest.mark.parametrize("lam", [0, Fraction(7, 10), 5])
@pytest.mark.parametrize("n", [0, 3, 50])
def test_the_integrals_against_quadrature(n, lam):
    with precise(20):
        alpha = 1 / (2 + mp(lam))

        def integral(power):
            def integrand(t):  # 1 - x = t**(1 / 2α) removes the singularity
                x = 1 - t ** (1 / (2 * alpha))
                return (1 - x) ** n * x**power * mpmath.exp(alpha * x) / (2 * alpha)

            return mpmath.quad(integrand, [0, 0.5, 1])

        assert_encloses(special.integral_i(n, lam, 20), integral(1), 20)
        assert_encloses(special.integral_j(n, lam, 20), integral(0), 20)


@pytest.mark.parametrize(
    "arguments",
    [("5/2", 1, 3, 1), ("-7/3", "1/5", -2, "1/4"), (0, "1e-30", 1, 2), ("1/3", 0, 2, "1/100")],
)
def test_upsilon_and_delta_at_real_indices(arguments):
    with precise(80):
        n, m, a, b = (mp(Fraction(x)) for x in arguments)

        def upsilon(n):
            nu, mu, z = n + a / b, m + a / b, 2 / b
            return mpmath.pi * (besselj(nu, z) * bessely(mu, z) - besselj(mu, z) * bessely(nu, z))

        assert_encloses(special.upsilon(*arguments, 40), upsilon(n), 40)
        assert_encloses(special.delta(*arguments, 40), upsilon(n) - upsilon(n - 1), 40)
        y_hat = special.y_hat(arguments[0], *arguments[2:], 40)
        assert_encloses(y_hat, bessely(n + a / b, 2 / b), 40)


@pytest.mark.parametrize("function", [special.upsilon, special.delta])
@pytest.mark.parametrize(("n", "a", "b"), [(3, 3, 1), (300, 0, "1/100"), (-40, 1, 2), (5, 5, -2)])
def test_balls_at_a_whole_number_of_steps(function, n, a, b):
    a, b, radius = Fraction(a), Fraction(b), Fraction(1, 10**40)
    covered = function(n, 1, Interval(a, a + radius), Interval(b, b + radius), 50)
    for da, db in (0, 0), (0, radius), (radius, 0), (radius, radius):
        assert function(n, 1, a + da, b + db, 80) in covered
    assert covered.upper - covered.lower < abs(covered.upper) / 10**20


def test_very_many_steps_at_a_huge_argument():
    with precise(60):
        n, z = 10**10, 2 * mpmath.mpf(10) ** 20
        expected = mpmath.pi * (besselj(n, z) * bessely(0, z) - besselj(0, z) * bessely(n, z))
        assert_encloses(special.upsilon(n, 0, 0, "1e-20", 30), expected, 30)


def test_exact_zeros_and_negative_b():
    assert special.upsilon("7/3", "1/3", "-4/3", 1) == Interval(0)
    assert special.delta(2, 0, "2/3", "1/3") == Interval(0)
    assert special.upsilon(2, 0, 5, -2) == Interval(-6)
    with pytest.raises(ValueError, match="n - m must be from"):
        special.upsilon(10**19, 0, 1, -1)
    with pytest.raises(ValueError, match="b must not be 0"):
        special.upsilon("1/2", 0, 1, 0)
    for complex_valued in (
        lambda: special.upsilon("1/2", 0, 1, -1),
        lambda: special.j_hat("1/2", 0, -1),
        lambda: special.j_hat(Interval(1, 2), 0, -1),
        lambda: special.y_hat(1, 0, -1),
    ):
        with pytest.raises(ValueError, match="b must be positive"):
            complex_valued()


@pytest.mark.parametrize(
    "arguments",
    [(-172, 0, -1), (3, 0, -1), (-3, 0, -7), ("1/2", "3/2", -3), (1, 2, "-1/50"), (5, 0, "-1e-9")],
)
def test_j_hat_is_real_at_an_integer_order(arguments):
    n, a, b = map(Fraction, arguments)
    with precise(60):
        assert_encloses(special.j_hat(*arguments, 40), besselj(int(n + a / b), 2 / mp(b)), 40)


def test_j_hat_at_a_negative_ball():
    covered = special.j_hat(3, 0, Interval("-1.000001", -1))
    assert special.j_hat(3, 0, "-1.0000005") in covered
    assert covered.upper - covered.lower < 1e-5


@pytest.mark.parametrize(
    ("name", "n", "b"),
    [("j", 10**9, 1), ("j", -(10**12), 3), ("j", 10**4, "1e-6"), ("y", "30001/3", "1e-6")],
)
def test_large_orders_that_are_cheap(name, n, b):
    with precise(40):
        expected = getattr(mpmath, f"bessel{name}")(mp(Fraction(n)), 2 / mp(Fraction(b)))
        ratio = getattr(special, f"{name}_hat")(n, 0, b, 20) / expected
    assert abs(ratio - 1) < Fraction(1, 10**19)


def test_raising_the_precision_ends_on_a_hidden_zero():
    def zero(prec):
        return [Ball(2, prec).root(2) ** 2 - 2]

    with pytest.raises(ValueError, match="may be exactly 0"):
        refine(lambda prec: (Cost(0), lambda: zero(prec)), 15, "a zero", may_vanish=True)


@pytest.mark.parametrize(
    "function",
    [
        special.s_lambda,
        lambda x, digits: special.limit_l(2, x, digits),
        lambda x, digits: special.integral_i(1, x, digits),
        lambda x, digits: special.s_series(x, 1, digits),
        lambda x, digits: special.upsilon(x, "1/3", 3, 1, digits),
        lambda x, digits: special.ladder_growth(x, digits)[0],
    ],
)
def test_a_ball_argument_is_covered(function):
    ends = Fraction(7, 10), Fraction(7, 10) + Fraction(1, 10**20)
    covered = function(Interval(*ends), 50)
    assert all(function(end, 50) in covered for end in ends)
    assert covered.upper - covered.lower < 1e-16

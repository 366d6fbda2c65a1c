"""The paper's claims and identities, by their TeX labels, and each of its misprints."""

import math
from fractions import Fraction

import mpmath
import pytest
from flint import fmpq
from mpmath import besselj, exp, gamma, sqrt
from oracles import assert_encloses, mp

from ladderfpp import DiagonalLadder, Interval, Ladder, Recurrence, special
from ladderfpp._interval import certified
from ladderfpp._paper import bessel

DIGITS = 30
rates = pytest.mark.parametrize("lam", [fmpq(0), fmpq(7, 10), fmpq(3)], ids=str)
positive_rates = pytest.mark.parametrize("lam", [fmpq(1), fmpq(7, 10), fmpq(3)], ids=str)


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(80):
        yield


def value(function, *arguments):
    return mp(function(*arguments, digits=70).lower)


def parameters(lam):
    """α and γ̂."""
    return 1 / (2 + mp(lam)), -mp(lam) / (2 + mp(lam))


def close(x, y):
    return abs(x - y) <= 1e-55 * abs(y)


def by_bessel(formula, *arguments):
    return certified(formula(*map(fmpq, arguments), 400), DIGITS)


@pytest.mark.parametrize("m", [fmpq(1), fmpq(2), fmpq(-5, 3)], ids=str)
@pytest.mark.parametrize(("a", "b"), [(fmpq(3), fmpq(1)), (fmpq(27, 10), fmpq(7, 10))])
def test_claims_on_upsilon_and_delta(m, a, b):
    assert special.upsilon(m, m, a, b) == Interval(0)
    assert_encloses(by_bessel(bessel.upsilon, m + 1, m, a, b), b, DIGITS)
    for k, expected in enumerate([b, b, (a + b * (m + 1) - 1) * b]):  # diffval
        assert_encloses(by_bessel(bessel.delta, m + k, m, a, b), expected, DIGITS)
    for k in -7, -2, -1, 1, 2, 3, 9:
        for name in "upsilon", "delta":
            precise = by_bessel(getattr(bessel, name), m + k, m, a, b)
            assert_encloses(
                getattr(special, name)(m + k, m, a, b, DIGITS), mp(precise.lower), DIGITS
            )

    n = m + fmpq(31, 7)
    ups = [value(special.upsilon, n - k, m, a, b) for k in range(3)]
    delta = [value(special.delta, n - k, m, a, b) for k in range(4)]
    assert close(ups[0] + ups[2], mp(a + b * (n - 1)) * ups[1])  # Ups
    assert close(delta[0] - delta[1], mp(a + b * (n - 1) - 2) * ups[1])  # the remark
    first, second = mp(1 + a + b * (n - 1)), mp(1 + a + b * (n - 3))
    assert close(delta[0], first * delta[1] - second * delta[2] + delta[3])  # delta


def test_asymptotics_of_upsilon():
    n, a, b = 10**5, 3, 2
    limit = value(special.j_hat, 1, a, b) * gamma(n + 1.5) * mpmath.mpf(b) ** (n + 1.5)
    assert abs(value(special.upsilon, n, 1, a, b) / limit - 1) < 1 / n
    assert abs(value(special.j_hat, n, a, b) * gamma(n + 2.5) * mp(b) ** (n + 1.5) - 1) < 1 / n


@positive_rates
def test_the_ladder_in_bessel_functions(lam):
    model, x = Ladder(lam), mp(lam)
    weights = (2 * x**2 + 8 * x + 5, x + 3), (2 * x**2 + 4 * x + 1, x + 1)
    j_hat = [value(special.j_hat, n, 2 + lam, lam) for n in range(8)]
    for n in range(1, 8):
        deltas = [value(special.delta, n, m, 2 + lam, lam) for m in (1, 2)]
        for exact, (first, second) in zip(model.coefficients(n), weights, strict=True):
            assert close((first * deltas[0] - second * deltas[1]) / x, mp(exact))
    for_a, for_b = (first * j_hat[1] - second * j_hat[2] for first, second in weights)
    assert_encloses(model.front_probability(0, DIGITS), for_b / for_a, DIGITS)  # pi0
    for n in range(1, 8):
        pi_n = 2 / for_a * (j_hat[n - 1] - j_hat[n])
        assert_encloses(model.front_probability(n, DIGITS), pi_n, DIGITS)
        assert_encloses(model.front_tail(n + 1, DIGITS), 2 / for_a * j_hat[n], DIGITS)


@positive_rates
def test_growth_constants(lam):
    n, x = 10**5, mp(lam)
    gamma_hat = parameters(lam)[1]
    cases = [
        (Ladder, special.ladder_growth, x**n * gamma(n + 1 + 2 / x)),
        (
            DiagonalLadder,
            special.diagonal_growth,
            (2 + x) ** (n - 1) * gamma(n) * n ** (gamma_hat + 2),
        ),
    ]
    for model, growth, scale in cases:
        for term, constant in zip(model(lam).coefficient_bounds(n), growth(lam), strict=True):
            assert abs(mp(term.lower) / scale / mp(constant.lower) - 1) < 10 / n


def normalised(lam, count):
    """â and a*, from index 0."""
    pairs = [DiagonalLadder(lam).coefficients(n + 1) for n in range(count)]
    return [[pair[i] / (2 + lam) ** n for n, pair in enumerate(pairs)] for i in (0, 1)]


def betas(lam):
    return (7 + 2 * lam) / (2 + lam), -(6 + lam) / (2 + lam) ** 2, 2 / (2 + lam) ** 3


@rates
def test_srec_and_the_misprinted_starting_indices(lam):
    alphas = 1, -1 / (2 + lam), 0
    rule = [[beta - i * alphas[i - 1], alphas[i - 1]] for i, beta in enumerate(betas(lam), start=1)]
    for terms in normalised(lam, 12):
        assert Recurrence(rule, terms[:3]).terms(12) == terms
        assert Recurrence(rule, terms[:3], start=1).terms(4) != terms[:4]


@rates
def test_allaR_and_the_misprint_in_ing(lam):
    beta1, beta2, _ = betas(lam)
    for (a0, a1, a2), r in zip(normalised(lam, 3), special.r_coefficients(lam), strict=True):
        assert r == (a0, a1 - beta1 * a0, a2 - (1 + beta1) * a1 - beta2 * a0)
        assert r[2] != a2 - (1 + beta1) * a1 - beta2 * a2


@rates
def test_a_N_and_hatF(lam):
    assert [special.explicit_terms(n, lam) for n in range(14)] == list(
        zip(*normalised(lam, 14), strict=True)
    )
    for i in range(3):
        splits = [(k, ell, 9 - 2 * k - ell) for k in range(5) for ell in range(10 - 2 * k)]
        assert special.f_hat(i, 9, lam) == sum(special.f_term(i, *split, lam) for split in splits)


@pytest.mark.parametrize("i", range(3))
def test_theLi_and_its_misprinted_exponent(i):
    gamma_hat, limit = parameters(1)[1], value(special.limit_l, i, 1)

    def ratio(m, extra):
        return mp(special.f_hat(i, m, 1)) / math.factorial(m) / m ** (gamma_hat + extra + i) / limit

    assert abs(2 * ratio(160, 2) - ratio(80, 2) - 1) < 0.02  # Richardson: the error is O(1/M)
    assert ratio(160, 1) > 150


@rates
def test_theIn_and_the_misprint_in_pIn(lam):
    alpha, g = parameters(lam)
    i, j = ([value(f, n, lam) for n in range(6)] for f in (special.integral_i, special.integral_j))
    assert close(i[0] + j[0], 1 / alpha)
    for n in range(1, 6):
        total = sum((n + 1 - m) * alpha**m / gamma(g + 1 + m) for m in range(1, n + 1))
        bracket = (i[0] - n / alpha * j[0]) / gamma(g + 1) + total / alpha**2
        assert close(i[n], gamma(g + n + 1) / alpha**n * bracket)
        assert close(j[n], ((g + n) * j[n - 1] - 1) / alpha)
        assert close(i[n], ((g + n) * i[n - 1] - j[n]) / alpha)
    assert abs(i[2] - (i[1] - j[2]) / alpha) > 0.01


@rates
def test_Li_and_the_misprinted_start_of_S(lam):
    alpha, g = parameters(lam)

    def f(k, m, i):
        return (-2 * alpha) ** k * alpha**m * (k + i + 1 - m) / (gamma(k + 1) * gamma(g + 1 + m))

    for i in range(4):
        expected = sum(
            (-2 * alpha**2) ** k
            / (gamma(k + 1) * gamma(k + 1 + g + i))
            * value(special.integral_i, k + i, lam)
            for k in range(40)
        )
        assert_encloses(special.limit_l(i, lam, DIGITS), expected, DIGITS)
        rows = [sum(f(k, m, i) for m in range(1, k + i + 1)) for k in range(60)]
        assert_encloses(special.s_sum(i, lam, DIGITS), sum(rows), DIGITS)
        assert i == 0 or abs(sum(rows[1:]) - value(special.s_sum, i, lam)) > 0.01


@rates
def test_S0_S1_S2_and_lf(lam):
    alpha, g = parameters(lam)
    s = [value(special.s_sum, i, lam) for i in range(3)]
    script = [value(special.s_series, k, lam) for k in range(3)]
    j1, j2 = (besselj(k + g, 2 * sqrt(2) * alpha) for k in (1, 2))
    first, second = 2 ** ((1 - g) / 2) / (2 * alpha**g) * j1, 2 ** (-g / 2) / (2 * alpha**g) * j2
    assert close(s[0], script[0])
    assert close(s[1], first + script[1])
    assert close(s[2], 2 * first + second + script[2])
    combined = 2 * script[0] + 3 * script[1] + 5 * script[2]
    assert close(combined, 10 * value(special.s_series, "13/10", lam))  # scrSr

    s_lambda, weight = value(special.s_lambda, lam), exp(-2 * alpha) / gamma(g + 1)
    assert close(
        value(special.s_series, 1 / (2 + lam), lam), s_lambda - (1 - alpha) * weight
    )  # scr_
    shared, factor = (2 * alpha - 1) * weight + s_lambda, (sqrt(2) * alpha) ** (1 - g) / 2
    pi0 = (shared + factor * j1) / (shared + factor * (j1 + 2 * sqrt(2) * j2))
    assert_encloses(DiagonalLadder(lam).front_probability(0, DIGITS), pi0, DIGITS)
    for r, constant in zip(
        special.r_coefficients(lam), special.diagonal_growth(lam, DIGITS), strict=True
    ):
        total = sum(mp(r[i]) * value(special.limit_l, i, lam) for i in range(3))
        assert_encloses(constant, total, DIGITS)


def test_S_0():
    z = sqrt(2)
    assert_encloses(special.s_lambda(0, DIGITS), (besselj(0, z) - z * besselj(1, z)) / 2, DIGITS)


def test_the_misprints_in_figure_exempel():
    def fraction(weights, orders, z, last_z=None):
        first, second = (besselj(order, z) for order in orders)
        last = besselj(orders[1], last_z or z)
        return (weights[0] * first - weights[1] * second) / (weights[2] * first - weights[3] * last)

    speeds = Ladder(1).speed(DIGITS), Ladder(2).speed(DIGITS), Ladder(1, 2).speed(DIGITS)
    right = [
        1 + fraction((7, 2, 15, 4), (4, 5), 2),
        1 + fraction((17, 3, 29, 5), (3, 4), 1),
        2 + 2 * fraction((7, 3, 19, 7), (6, 7), 4),
    ]
    printed = [
        1 + fraction((7, 2, 15, 4), (5, 4), 2),
        1 + fraction((17, 3, 29, 5), (4, 3), 1, 2),
        2 + 2 * fraction((7, 3, 15, 4), (7, 6), 4),
    ]
    for speed, correct, wrong in zip(speeds, right, printed, strict=True):
        assert_encloses(speed, correct, DIGITS)
        assert abs(wrong - correct) > 0.01
    assert [round(speed.lower, 2) for speed in speeds] == [
        Fraction(n, 100) for n in (146, 159, 272)
    ]


def test_figure_exempel2():
    assert [round(float(DiagonalLadder(lam).speed()), 2) for lam in range(3)] == [2.58, 2.81, 2.97]

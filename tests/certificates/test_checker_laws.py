"""The checker's own bounds on a law, against mpmath."""

import random
from fractions import Fraction

import mpmath
import pytest

from ladderfpp import checker

RATE = Fraction(3, 2)
TAILS = {
    "exponential 1/2 2": lambda y: mpmath.exp(-y),
    "gamma 0 1 1/3": lambda y: mpmath.gammainc(mpmath.mpf(1) / 3, y, regularized=True),
    "gamma 1 1/100 150": lambda y: mpmath.gammainc(150, y, regularized=True),
    "weibull 0 1 1/2": lambda y: mpmath.exp(-mpmath.sqrt(y)),
    "weibull 1/4 2 3": lambda y: mpmath.exp(-(y**3)),
    "lognormal 0 1 3/2": lambda y: mpmath.ncdf(-mpmath.log(y) / 1.5),
}


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(60):
        yield


def law(words):
    return checker.law_of(checker.Edge(0, 0, (1,), RATE, RATE, words))


def big(x):
    return mpmath.mpf(x.numerator) / x.denominator


def truth(words, t):
    """E min(X / RATE, t) and P(X / RATE > t), by the closed forms."""
    family, *numbers = words.split()
    shift, scale, k = (big(Fraction(x)) for x in [*numbers, 1][:3])
    y = (big(t * RATE) - shift) / scale
    if y <= 0:
        return big(t), 1
    if family == "lognormal":
        below = mpmath.exp(k * k / 2) * mpmath.ncdf(mpmath.log(y) / k - k)
    elif family == "weibull":
        below = mpmath.gammainc(1 + 1 / k, 0, y**k)
    else:
        below = k * mpmath.gammainc(k + 1, 0, y, regularized=True)
    tail = TAILS[words](y)
    return (shift + scale * (below + y * tail)) / big(RATE), tail


@pytest.mark.parametrize("words", TAILS)
def test_the_capped_mean_and_the_tail_are_enclosed(words):
    for t in map(Fraction, ["1e-20", "0.01", "1/3", "2/3", "0.7", "5/3", "9", "250", "1e5"]):
        low, high, least, most = map(big, law(words).at(t))
        m, tail = truth(words, t)
        slack = mpmath.mpf(10) ** -55
        assert low - slack <= m <= high + slack < low + m * 1e-25
        assert least - slack <= tail <= most + slack < least + 1e-30
    assert -1e-50 < big(law(words).mean) - truth(words, Fraction(10**30))[0] < 1e-30


@pytest.mark.parametrize(
    ("words", "t", "m"),
    [
        ("weibull 0 1 1000000", "1/3", "1/3"),
        ("weibull 0 1 1000000", "5", "0.66666628"),
        ("weibull 0 1 1/1000", "1", "0.36809816"),
        ("gamma 0 1/1000000 1000000", "5", "2/3"),
        ("lognormal 0 1 1/1000000", "1/3", "1/3"),
    ],
)
def test_the_most_extreme_shapes(words, t, m):
    low, high, *_ = law(words).at(Fraction(t))
    assert Fraction(m) - Fraction("1e-8") < low <= high < Fraction(m) + Fraction("1e-8")


@pytest.mark.parametrize("words", TAILS)
def test_the_laplace_transform_is_bounded_closely(words):
    s, (shift, scale) = 2, (big(Fraction(x) / RATE) for x in words.split()[1:3])
    with mpmath.workdps(15):
        knots = [0, 1, 4, 130, 170, mpmath.inf]
        lost = mpmath.quad(lambda y: mpmath.exp(-s * scale * y) * TAILS[words](y), knots)
        exact = mpmath.exp(-s * shift) * (1 - s * scale * lost)
    assert 1 - 1e-9 < big(law(words).laplace(Fraction(s))) / exact < 1 + 2e-5


def test_the_laplace_transform_of_finite_and_uniform_laws():
    exact = (1 + 3 * mpmath.exp(-2)) / 4, (mpmath.exp(-2) - mpmath.exp(-6)) / 4
    for words, value in zip(["discrete 0 1/4 1 3/4", "uniform 1 3"], exact, strict=True):
        assert 0 < big(law(words).laplace(Fraction(3))) - value < 1e-40


@pytest.mark.parametrize("words", [*TAILS, "uniform 1/2 3", "discrete 0 1/4 1/2 1/4 7/3 1/2"])
def test_no_time_beats_the_charge_for_a_grid(words):
    """The grids are random, so the charges are large, and a fine mesh nearly attains them."""
    rng, true_law = random.Random(words), law(words)
    model = object.__new__(checker.Comparison)
    model.low = model.high = unit = Fraction(1, 8)
    mesh = [Fraction(k, 18) for k in range(70)] + [Fraction(k, 8) for k in range(30)]
    m = {t: true_law.mean_below(t) for t in [*mesh, Fraction(10**9)]}
    for _ in range(3):
        grid = {x: rng.choice([0, 1, 9 / (1 + x) // 1]) for x in range(rng.randint(3, 30))}
        grid = {x: int(weight) + (x == 1) for x, weight in grid.items()}
        total = sum(grid.values())
        gaps = [m[t] - sum(w * min(unit * x, t) for x, w in grid.items()) / total for t in m]
        for above, gap in (True, max(gaps)), (False, -min(gaps)):
            assert 0 <= model.charge(true_law, grid, above, checker.Workers()) - gap + 1e-30 < 0.01


@pytest.mark.parametrize(
    "words",
    [
        "cauchy 0 1",
        "discrete",
        "discrete 1 1/2",
        "discrete 1 1/2 0 1/2",
        "uniform 1 1",
        "uniform -1 1",
        "gamma 0 0 1",
        "gamma 0 1 1/0",
        "weibull 0 1 0",
        "exponential 1",
    ],
)
def test_an_unknown_law_is_refused(words):
    with pytest.raises(ValueError, match="no law"):
        law(words)

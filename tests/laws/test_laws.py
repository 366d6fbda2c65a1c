"""Laws as values, as text and from SciPy, and their moments against mpmath's quadrature."""

import copy
import math
import pickle
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

from ladderfpp import Interval
from ladderfpp._laws import EXPONENTIAL, from_words, is_law, read_law
from ladderfpp.laws import Discrete, Exponential, Gamma, LogNormal, Uniform, Weibull

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
LAWS = [
    Discrete({0: 1, 0.1: 2, "7/3": 4}),
    Uniform(THIRD, 2),
    1 + Exponential(HALF),
    Gamma(HALF),
    THIRD + Gamma(3.7, "0.4"),
    Weibull("0.6", 2),
    1 + Weibull(3),
    LogNormal(HALF),
    HALF + LogNormal(2, 3),
]


def read(value):
    return read_law(value, "times")


def mpf(x):
    return mpmath.mpf(x.numerator) / x.denominator


def true_tail(law):
    """From the certificate's line, and the definitions."""
    family, *words = law.words().split()
    a, b, *own = numbers = [mpf(Fraction(word)) for word in words]
    if family == "discrete":
        return lambda t: sum(p for x, p in zip(numbers[::2], numbers[1::2], strict=True) if x > t)
    if family == "uniform":
        return lambda t: min(max((b - t) / (b - a), 0), 1)
    standard = {
        "exponential": lambda y: mpmath.exp(-y),
        "gamma": lambda y: mpmath.gammainc(own[0], y, regularized=True),
        "weibull": lambda y: mpmath.exp(-(y ** own[0])),
        "lognormal": lambda y: mpmath.ncdf(-mpmath.log(y) / own[0]),
    }[family]
    return lambda t: 1 if t <= a else standard((t - a) / b)


def integral(function, law, end):
    corners = {law.least, law.greatest or 0, *(t for t, _ in law.atoms or ())}
    return mpmath.quad(function, [*sorted(mpf(t) for t in {0, *corners} if t < end), mpf(end)])


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_moments_against_quadrature(law):
    slack = mpmath.mpf("1e-23")
    with mpmath.workdps(26):
        tail = true_tail(law)
        for t in law.least + Fraction(1, 1000), Fraction(3, 2), Fraction(7):
            low, high = law.capped_mean(t)
            assert mpf(low) - slack <= integral(tail, law, t) <= mpf(high) + slack
            assert high - low <= low / 2**64
            low, high = law.tail(t)
            assert mpf(low) - slack <= tail(mpf(t)) <= mpf(high) + slack
            assert high - low <= Fraction(1, 2**64)
        truth = 1 - 3 * integral(lambda t: mpmath.exp(-3 * t) * tail(t), law, Fraction(20))
        assert truth - 1e-20 <= mpf(law.laplace(Fraction(3))) <= truth * (1 + 1e-5)
    assert law.laplace_estimate(3) == pytest.approx(float(truth), rel=1e-6)
    assert law.capped_mean(None)[0] == pytest.approx(
        law.capped_mean(Fraction(10**30))[1], rel=1e-15
    )


@pytest.mark.parametrize(
    "law",
    [
        *map(Gamma, ["1e-3", 100.5, 10**6]),
        *map(Weibull, ["0.01", 10**6]),
        *map(LogNormal, [2**-19, 50]),
    ],
    ids=str,
)
def test_far_arguments_and_extreme_parameters(law):
    mean, before = law.capped_mean(None)[1], 0
    for t in (mean * Fraction(2) ** k for k in (-3000, -40, -9, -1, 0, 1, 60, 3000)):
        low, high = law.capped_mean(t)
        assert 0 < low <= min(t, mean)
        assert before <= high <= low * (1 + Fraction(1, 2**64))
        before = low
    assert 0 < law.laplace(Fraction(10**100)) <= law.laplace(HALF) <= law.laplace(0) == 1


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_samples_have_the_law(law):
    times = law.sample(np.random.default_rng(1), 40_000)
    for t in THIRD, Fraction(5, 4), Fraction(2):
        assert abs((times > float(t)).mean() - law.tail(t)[0]) < 0.01


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_a_law_is_a_value(law):
    twins = [
        read(str(law)),
        from_words(law.words()),
        eval(repr(law)),
        copy.deepcopy(law),
        law * 2 / 2 + 0,
    ]
    twins += [pickle.loads(pickle.dumps(law, protocol)) for protocol in (0, 5)]
    assert {*twins} == {law}
    assert b"_laws" not in pickle.dumps(law)
    with pytest.raises(AttributeError, match="cannot be changed"):
        law.least = 1


def test_one_law_has_one_line():
    assert Gamma(1) == Weibull(1) == Exponential() == EXPONENTIAL != 1 + EXPONENTIAL
    assert [law.exponential_rate for law in (Gamma(1, 4), 1 + Gamma(1), Gamma(2))] == [
        0.25,
        None,
        None,
    ]
    assert Discrete({1: 2, "1.0": 2, 3: 4, 5: 0}).atoms == ((1, HALF), (3, HALF))
    assert Discrete(Counter([0.1])).least == Fraction(0.1) != Discrete({"0.1": 1}).least
    assert np.float64(2) * Uniform() + np.int64(1) == Uniform(1, 3)
    assert (1 + Gamma(HALF, 3)).words() == "gamma 1 3 1/2"
    for words in (
        "gamma 0 1 1",
        "uniform 0 2/2",
        "discrete 1 1/2 0 1/2",
        "discrete 1 2",
        "gamma 0",
        "",
    ):
        with pytest.raises(ValueError, match="not the line of a law"):
            from_words(words)


@pytest.mark.parametrize(
    ("given", "law"),
    [
        ("uniform", Uniform()),
        (" Uniform( high = 3 ) ", Uniform(0, 3)),
        ("1e+1 + 2*gamma(3)/4", 10 + Gamma(3, HALF)),
        ("1/2*weibull(scale=4, shape=2) + 0.1", Fraction(1, 10) + Weibull(2, 2)),
        ("Discrete({0: '1/4', 1: 3/4})", Discrete({0: 1, 1: 3})),
        ("2.5", Discrete({2.5: 1})),
        (3, Discrete({3: 1})),
        (stats.uniform(0.1, 0.2), Uniform(0.1, Fraction(0.1) + Fraction(0.2))),
        (stats.expon, EXPONENTIAL),
        (stats.gamma(2, 1, 3), 1 + Gamma(2, 3)),
        (stats.chi2(df=3, scale=2), Gamma(1.5, 4)),
        (stats.weibull_min(c=2, loc=1), 1 + Weibull(2)),
        (stats.lognorm(0.5, scale=2), LogNormal(HALF, 2)),
        (stats.bernoulli(0.1, loc=1), Discrete({1: 1 - Fraction(0.1), 2: 0.1})),
        (stats.randint(-1, 2, 1), Discrete({0: 1, 1: 1, 2: 1})),
        (stats.rv_discrete(values=([1, 4], [0.25, 0.75]))(loc=2), Discrete({3: 1, 6: 3})),
    ],
)
def test_reading(given, law):
    assert read(given) == law


@pytest.mark.parametrize(
    "frozen",
    [
        stats.binom(9, 0.3, loc=2),
        stats.hypergeom(20, 15, 8),
        stats.betabinom(6, 0.5, 2.5),
        stats.erlang(3, 0.5, 0.7),
        stats.gibrat(0.5, 2),
        stats.chi2(5),
    ],
    ids=lambda frozen: frozen.dist.name,
)
def test_scipy_means_the_same(frozen):
    for t in range(10):
        assert float(read(frozen).tail(t)[0]) == pytest.approx(frozen.sf(t), abs=1e-12)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs a newer SciPy")
def test_scipy_s_newer_objects():
    assert read(stats.Uniform(a=1, b=2)) == Uniform(1, 2)
    assert read(stats.Binomial(n=2, p=0.5)) == Discrete({0: 1, 1: 2, 2: 1})


class Impostor(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ("uniform(-1, 1)", "low must be non-negative"),
        ("uniform(2, 1)", "high must be above its low"),
        ("discrete(-1: 1)", "a time must be non-negative"),
        ("discrete(1: 1, inf: 1)", "infinite mean"),
        (math.inf, "infinite mean"),
        ("discrete(1: 0)", "positive weight"),
        ("discrete(1, 2)", "pairs time: weight"),
        ("pareto(3)", "no family 'pareto'; the laws are exponential"),
        ("__import__('os')", "no family"),
        ("gamma", "needs its shape"),
        ("gamma(2, rate=3)", "takes shape and scale"),
        ("gamma(2, 1, 3)", "takes shape and scale"),
        ("gamma(1e9)", "shape must be from"),
        ("gamma(2, 1e-500)", "change the unit of time"),
        ("gamma(2) - 1", "write one law"),
        ("2 * (1 + gamma(2))", "write one law"),
        ("gamma(2) + gamma(2)", "write one law"),
        ("0 * uniform", "factor must be positive"),
        ("", "not a law"),
        ([0.3, 0.7], "list of samples.*Counter"),
        (np.ones(3), "list of samples"),
        ({0: 1}, "use Discrete"),
        (Uniform, "call it"),
        (True, "must be a law"),
        (stats.norm(), "negative times"),
        (stats.pareto(0.5), "mean is infinite"),
        (stats.beta(2, 2), "not among the laws.*weibull_min"),
        (stats.poisson(2), "not among the laws"),
        (stats.gamma, "needs its parameters"),
        (stats.gamma([1, 2]), "one number"),
        (stats.uniform(-1, 2), "least time, must be non-negative"),
        (stats.binom(2.5, 0.5), "whole number"),
        (stats.randint(0, 10**9), "whole number"),
        (Impostor(a=0, b=1, name="uniform")(), "not among the laws"),
    ],
)
def test_bad_laws(given, complaint):
    with pytest.raises((TypeError, ValueError), match=f"^times.*{complaint}"):
        read(given)


def test_bad_parameters():
    with pytest.raises(ValueError, match="exact number, not an interval"):
        Gamma(Interval(1, 2))
    with pytest.raises(TypeError, match="not another law"):
        Uniform() + Uniform()
    with pytest.raises(TypeError, match="takes a dict"):
        Discrete([1, 2])
    assert list(map(is_law, [Uniform(), "1 + gamma(2)", stats.expon(), "1e3", 2])) == [
        1,
        1,
        1,
        0,
        0,
    ]

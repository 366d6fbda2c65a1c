"""The cumulants and the residual time, against finite chains, closed forms and simulation."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from chains import arrival_times, front_chain, quantities, window_chain
from oracles import EDGES, EFFORT, assert_agree, assert_encloses, precise

from ladderfpp import DiagonalLadder, GeneralLadder, Ladder


def general(*rates):
    return GeneralLadder(**dict(zip(EDGES, rates, strict=False)))


@pytest.mark.parametrize(
    ("model", "lam", "size"),
    [(Ladder, 1, 34), (Ladder, "7/3", 28), (Ladder, 10**6, 8), (DiagonalLadder, 0, 32)],
)
def test_the_papers_chain_agrees(model, lam, size):
    with precise(30):
        residual, cumulants = quantities(front_chain(model is DiagonalLadder, lam, size), 7)
    for digits in 1, 25:
        assert_encloses(model(lam).residual_time(digits), residual, digits)
        assert_encloses(model(lam).variance(digits), cumulants[1], digits)
        for order, truth in enumerate(cumulants, 1):
            assert_encloses(model(lam).cumulant(order, digits), truth, digits)


@pytest.mark.parametrize(
    "rates",
    [
        (1, 2, 30, 4, 5),
        (2, 1, 20, 24, 1),
        (1, 1, 12, 1, 1),
        (1, 3, 25, 0, 0),
        (3, 1, 25, 2, 0),
        (0, 2, 25, 1, 3),
        (0, 0, 25, 1, 3),
        (1, 0, 9, 2, 0),
        (0, 0, 2, 3, 0),
        (0, 3, 2, 0, 0),
        (1, 0, 0, 2, 0),
    ],
)
def test_the_window_chain_agrees(rates):
    residual, cumulants = quantities(window_chain(rates, 8), 4)
    model = general(*rates)
    assert float(model.residual_time()) == pytest.approx(residual, rel=1e-7)
    for order, truth in enumerate(cumulants, 1):
        assert float(model.cumulant(order)) == pytest.approx(truth, rel=1e-6)


@pytest.mark.parametrize(
    "rates",
    [(1, 1, 1, 0, 0), (1, 1, 0, 1, 1), (1, 2, 3, 4, 5), (1, 2, 1e-6, 0, 0), (3, 1, 0, 1, 0)],
)
def test_dijkstra_agrees(rates):
    times = arrival_times(rates, 300_000, seed=10)
    steps, model = np.diff(times), general(*rates)
    residual = (steps**2).sum() / steps.sum() / 2
    assert float(model.residual_time()) == pytest.approx(residual, rel=0.01)
    # The difference cancels the variance's constant term. Its standard error is about 2%.
    long, short = (np.var(times[n:] - times[:-n]) for n in (40, 10))
    assert float(model.variance()) == pytest.approx((long - short) / 30, rel=0.07)


@pytest.mark.parametrize("rates", [(2, 2, 0, 0, 0), (0, 0, 0, 1, 4)])
def test_dijkstra_agrees_on_a_tie(rates):
    runs = np.array([arrival_times(rates, 300, seed)[-1] for seed in range(800)])
    steps, model = np.diff(arrival_times(rates, 200_000, seed=10)), general(*rates)
    assert float(model.variance()) == pytest.approx(runs.var() / 300, rel=0.15)
    residual = (steps**2).sum() / steps.sum() / 2
    assert float(model.residual_time()) == pytest.approx(residual, rel=0.015)


def test_the_mirror_image_and_the_reverse_change_nothing():
    generator = random.Random(10)
    for _ in range(12 * EFFORT):
        rates = [10 ** generator.uniform(-2, 2) * (generator.random() < 0.8) for _ in range(5)]
        bottom, top, vertical, rising, falling = rates[0] + 0.01, *rates[1:]
        model, mirror = (
            general(bottom, top, vertical, rising, falling),
            general(top, bottom, vertical, falling, rising),
        )
        reverse = general(bottom, top, vertical, falling, rising)
        assert_agree([x.cumulant(3, 12) for x in (model, mirror, reverse)], 12)
        assert_agree([x.residual_time(12) for x in (model, mirror)], 12)


@pytest.mark.parametrize("lam", ["1e-6", "0.002", 1, "1e6"])
def test_one_graph_under_several_names(lam):
    """Diagonals without rails are a ladder, and 1e-50 in a rate is not seen in 30 digits."""
    near = 1 + Fraction(1, 10**50)
    ladders = Ladder(lam), general(1, 1, lam), general(0, 0, lam, 1, 1)
    crossed = DiagonalLadder(lam), general(1, 1, lam, 1, 1), general(1, near, lam, 1, 1)
    for models in ladders, crossed:
        assert_agree([model.variance(30) for model in models], 30)
        assert_agree([model.cumulant(5, 30) for model in models], 30)
        assert_agree([model.residual_time(30) for model in models], 30)


@pytest.mark.parametrize("rates", [(2, 1, 0, 1, 0), (3, 1, 1, 2, 1), (1, 4, 1, 1, 1)])
def test_a_resonance_is_like_its_neighbours(rates):
    """m_0 and m_1 differ by a multiple of a step h."""
    models = [general(rates[0] + Fraction(sign, 10**70), *rates[1:]) for sign in (-1, 0, 1)]
    assert_agree([model.variance(40) for model in models], 40)
    assert_agree([model.residual_time(40) for model in models], 40)


def test_a_thousand_digits():
    models = Ladder("1/3"), general(0, 0, "1/3", 1, 1)
    assert_agree([model.variance(1000) for model in models], 1000)
    assert_agree([model.residual_time(1000) for model in models], 1000)
    models = DiagonalLadder(9), general(1, 1 + Fraction(1, 2**3400), 9, 1, 1)
    assert_agree([model.variance(1000) for model in models], 1000)


def test_weak_rungs_between_unequal_rails():
    """A detour by the slow rail needs two weak edges."""
    for model in general(1, 2, "1e-6"), general(1, 2, "1e-6", "1e-7", "1e-7"):
        assert 0 < Fraction(1, 4) - model.variance(12) < 1e-10
    assert_agree([general(1, 2, "1e-40").cumulant(3), general(1, 2).cumulant(3)], 15)


def test_scaling():
    factor = Fraction(7, 10**40)
    for slow, fast in [
        (Ladder(2 * factor, factor), Ladder(2)),
        (general(*(k * factor for k in range(1, 6))), general(1, 2, 3, 4, 5)),
    ]:
        assert_agree([slow.variance(20) * factor**2, fast.variance(20)], 19)
        assert_agree([slow.cumulant(3, 20) * factor**3, fast.cumulant(3, 20)], 19)
        assert_agree([slow.residual_time(20) * factor, fast.residual_time(20)], 19)


@pytest.mark.parametrize(
    ("model", "rate"),
    [
        (Ladder(math.inf, 3), 6),
        (DiagonalLadder(math.inf, 3), 12),
        (general(3), 3),
        (general(2, 3), 3),
        (general(3, 0, 0, 0, 7), 3),
        (general(0, 3, 0, 7), 3),
    ],
)
def test_independent_exponential_steps(model, rate):
    assert_encloses(model.residual_time(40), Fraction(1, rate), 40)
    for order in 1, 2, 3, 300:
        assert_encloses(
            model.cumulant(order, 40), Fraction(math.factorial(order - 1), rate**order), 40
        )


def test_two_equally_fast_paths():
    with precise(50):
        share = 1 - 1 / mpmath.pi
        assert_encloses(Ladder(0, 3).variance(50), share / 9, 50)
        assert_encloses(general(3, 3).variance(50), share / 9, 50)
        assert_encloses(general(0, 0, 0, 1, 2).variance(50), share * 5 / 8, 50)
    assert_encloses(general(0, 0, 0, 1, 2).residual_time(), Fraction(5, 6), 15)
    for model in Ladder(0), general(3, 3), general(0, 0, 0, 1, 2):
        with pytest.raises(ValueError, match="order 3 does not exist"):
            model.cumulant(3)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Ladder().cumulant(0), ValueError, "order"),
        (lambda: Ladder().cumulant(2.0), TypeError, "order"),
        (lambda: Ladder().cumulant(True), TypeError, "order"),
        (lambda: Ladder().cumulant(2000), ValueError, "out of reach|too large"),
        (lambda: Ladder().cumulant(10**6), ValueError, "out of reach|too large"),
        (lambda: Ladder().variance(0), ValueError, "digits"),
        (lambda: Ladder().residual_time(10**8), ValueError, "out of reach|too large"),
        (lambda: Ladder("1e-40").variance(), ValueError, "out of reach"),
        (lambda: general(1, 2, *["1e-99"] * 3).variance(), ValueError, "times apart"),
        (lambda: general(1, 2, *["1e-6"] * 3).variance(1000), ValueError, "out of reach|too large"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()

import itertools
import math
import random
from fractions import Fraction

import mpmath
import pytest
from oracles import (
    EDGES,
    EFFORT,
    assert_agree,
    assert_encloses,
    bessel_speed,
    mp,
    precise,
    run_python,
    to_fmpq,
    window_speed,
)

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder
from ladderfpp._general import routes
from ladderfpp._general.series import Series
from ladderfpp._interval import certified
from ladderfpp._work.costs import Cost

RESONANT = [(1, 0, 0, 1, 1), (1, 1, 0, 3, 1), (1, 1, 1, 4, 1), (5, 1, 1, 1, 1), (4, 1, 0, 1, 0)]


def general(*rates):
    return GeneralLadder(**dict(zip(EDGES, rates, strict=True)))


def by_routes(rates, digits):
    return certified(routes.speed(list(map(to_fmpq, rates)), digits, False), digits)


def random_rates(generator):
    return [Fraction(generator.randint(3, 12), generator.randint(3, 6)) for _ in EDGES]


def assert_in_window(rates, width):
    low, high = (window_speed(list(map(float, rates)), 8, fill) for fill in (False, True))
    assert general(*rates).speed() in Interval(low * (1 - 1e-11), high * (1 + 1e-11))
    assert high - low < width * low


@pytest.mark.parametrize("lam", [Fraction(1, 7), 1, Fraction(5, 2)])
def test_the_routes_against_both_families(lam):
    assert_encloses(by_routes((1, 1, lam, 0, 0), 200), bessel_speed(False, lam, 200), 200)
    assert_encloses(by_routes((0, 0, lam, 1, 1), 200), bessel_speed(False, lam, 200), 200)
    assert_encloses(by_routes((1, 1, lam, 1, 1), 200), bessel_speed(True, lam, 200), 200)


def test_shortening_a_long_rate_is_paid_for():
    for k in range(200, 220):
        lam = Fraction(3**k, 2 ** (k * 19 // 12))
        with precise(30):
            expected = mp(lam) * bessel_speed(False, 1, 30)
        assert_encloses(by_routes((lam, lam, lam, 0, 0), 30), expected, 30)


def test_schlemms_tan_formula():
    with precise(200):
        speed = (2 * mpmath.tan(1) - 1) / (2 * mpmath.tan(1) - 2)
        assert_encloses(general(1, 1, 1, 1, 0).speed(200), speed, 200)
        assert_encloses(general(1, 1, 1, 0, 1).time_constant(200), 1 / speed, 200)


def test_random_rates_against_the_window_chain():
    generator = random.Random(5)
    for _ in range(12 * EFFORT):
        assert_in_window(random_rates(generator), 1e-6)


@pytest.mark.parametrize("rates", RESONANT)
def test_resonances(rates):
    assert_in_window(rates, 1e-3)
    exact = general(*rates).speed(120)
    for distance in Fraction(1, 10**8), Fraction(1, 10**125), Fraction(1, 10**5000):
        near = general(rates[0] * (1 + distance), *rates[1:]).speed(120)
        assert exact.lower <= near.upper
        assert near.lower <= exact.upper * (1 + distance)
        assert near.upper - near.lower < near.lower / 10**120
    assert exact.upper - exact.lower < exact.lower / 10**120


@pytest.mark.parametrize("edges", list(itertools.product((0, 1), repeat=5)), ids=str)
def test_every_edge_set_against_simulation(edges):
    rates = [edge * rate for edge, rate in zip(edges, (2, 3, 1, 5, 4), strict=True)]
    if not any(edges[:2]) and sum(edges) < 2:
        with pytest.raises(ValueError, match="no path leads forward"):
            general(*rates)
        return
    model, height = general(*rates), 100_000
    steps = model.sample_passage_times(height, 20, seed=6) / height
    assert abs(steps.mean() / float(model.time_constant()) - 1) < 0.004


@pytest.mark.parametrize(
    ("rates", "speed"),
    [
        ((2, 3, 0, 0, 0), 3),
        ((0, 0, 0, 2, 3), Fraction(12, 5)),
        ((2, 0, 0, 0, 7), 2),
        ((2, 0, 0, 7, 0), 2),
        ((0, 2, 5, 0, 0), 2),
        ((0, 0, 2, 3, 0), Fraction(6, 5)),
    ],
)
def test_graphs_without_cycles(rates, speed):
    assert_encloses(general(*rates).speed(60), speed, 60)


def test_symmetries_monotonicity_and_scaling():
    generator = random.Random(7)
    for _ in range(25 * EFFORT):
        bottom, top, vertical, rising, falling = rates = random_rates(generator)
        speed = general(*rates).speed(40)
        swapped = general(top, bottom, vertical, falling, rising).speed(40)
        backward = general(bottom, top, vertical, falling, rising).speed(40)
        scaled = general(*(rate * Fraction(3, 7) for rate in rates)).speed(40)
        unscaled = Interval(scaled.lower * Fraction(7, 3), scaled.upper * Fraction(7, 3))
        assert_agree([speed, swapped, backward, unscaled], 40)
        rates[generator.randrange(5)] += Fraction(1, 10**20)
        assert speed < general(*rates).speed(40)


def test_the_two_families_take_the_bracket(monkeypatch):
    monkeypatch.delattr(routes, "speed")
    for rates, model in [
        ((2, 2, "1e-30", 0, 0), Ladder("1e-30", 2)),
        ((2, 2, 0, 0, "1e-30"), Ladder("1e-30", 2)),
        ((2, 2, 0, 5, 0), Ladder(5, 2)),
        ((0, 0, 1, 3, 3), Ladder(1, 3)),
        ((0, 0, 0, 3, 3), Ladder(0, 3)),
        ((2, 2, 0, 2, 2), DiagonalLadder(0, 2)),
    ]:
        for digits in 15, 50:
            assert general(*rates).speed(digits) == model.speed(digits)
            assert general(*rates).time_constant(digits) == model.time_constant(digits)
    assert general(1, 2, 0, "1e-30", 0).speed(5000) == general(2, 1, "1e-30", 0, 0).speed(5000)


def test_reach():
    assert_agree([general(1, 2, 3, 4, 5).speed(1000), general(2, 1, 3, 5, 4).speed(1000)], 1000)
    # Shearing the top rail by one column turns rising edges into rungs.
    sheared = general(1, 1, 0, "1/1000", 0).speed()
    assert_encloses(sheared, bessel_speed(False, Fraction(1, 1000), 15), 15)
    for rates in (
        (1000, 999, 1, 1, 2),
        (1, 2, 1, 1000, 999),
        (1, 1000, 1, 1, 2),
        (1, 2, "1e50", 1, 1),
    ):
        mirrored = rates[1], rates[0], rates[2], rates[4], rates[3]
        assert_agree([general(*rates).speed(), general(*mirrored).speed()], 15)
    with pytest.raises(ValueError, match="tiny beside the largest rate"):
        general(10**30, 10**30 + 1, 1, 1, 1).speed()


@pytest.mark.memory
def test_a_tiny_rate_takes_little_memory():
    script = """
    from ladderfpp import GeneralLadder
    def peak():
        return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    before = peak()
    speed = GeneralLadder(bottom="1e-300000", vertical="0.01", rising=1, falling=2).speed()
    print(peak() - before, speed.lower, speed.upper)
    """
    kilobytes, lower, upper = run_python(script).split()
    assert int(kilobytes) < 15_000
    assert_agree([Interval(lower, upper), general(0, 0, "0.01", 1, 2).speed()], 15)


def test_kinds_of_rate():
    covered = general(Interval(1, 2), 0.5, "1/3", Interval(0, 1), 0).speed()
    assert general(1, 0.5, "1/3", 0, 0).speed(30) in covered
    assert general(2, 0.5, "1/3", 1, 0).speed(30) in covered
    with pytest.raises(ValueError, match="vertical must be finite"):
        general(1, 2, math.inf, 0, 0)


@pytest.mark.parametrize("edges", list(itertools.product((0, 1), repeat=5)), ids=str)
def test_interval_rates_that_start_at_zero(edges):
    rates = 2, 3, 1, 5, 4
    model = general(*(x if kept else Interval(0, x) for kept, x in zip(edges, rates, strict=True)))
    speed, fastest = model.speed(), general(*rates).speed(30)
    assert fastest.lower <= speed.upper < fastest.upper * (1 + Fraction(1, 10**15))
    if any(edges[:2]) or sum(edges) >= 2:
        slowest = general(*(kept * x for kept, x in zip(edges, rates, strict=True))).speed(30)
        assert slowest.lower * (1 - Fraction(1, 10**15)) < speed.lower <= slowest.upper
        assert 1 / slowest.upper <= model.time_constant().upper < 1.001 / slowest.lower
    else:
        assert speed.lower == 0
        with pytest.raises(ValueError, match="time constant has no upper bound"):
            model.time_constant()


def test_both_ends_of_an_interval_share_one_limit(monkeypatch):
    monkeypatch.setattr(Series, "cost", lambda self, prec: Cost(0.6))
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "1")
    assert general(1, 0, 3, 4, 0).speed() < general(2, 0, 3, 4, 0).speed()
    with pytest.raises(ValueError, match=r"about 1\.2 seconds"):
        general(Interval(1, 2), 0, 3, 4, 0).speed()

"""The choice of a route: what it reaches, and whether its estimates are right."""

import itertools
import math
import random
from fractions import Fraction

import mpmath
import pytest
from oracles import EDGES, EFFORT, assert_agree, assert_encloses, bessel_speed, precise, to_fmpq

from ladderfpp import GeneralLadder, Interval
from ladderfpp._general import riccati, routes
from ladderfpp._general.chain import Chain
from ladderfpp._general.riccati import Riccati
from ladderfpp._general.series import Series
from ladderfpp._interval import certified
from ladderfpp._kernels.core.ball import goal_bits


def general(*rates):
    return GeneralLadder(**dict(zip(EDGES, rates, strict=True)))


def chain_of(rates):
    return Chain([to_fmpq(rate) for rate in rates])


def by(route, rates, digits):
    return certified(1 / route(chain_of(rates)).time_constant(goal_bits(digits) + 24), digits)


def far_apart(generator, decades):
    """Rates that satisfy (H). Some are 0, and the rails or the diagonals may be nearly equal."""
    while True:
        rates = [10 ** generator.uniform(-decades, decades) for _ in EDGES]
        rates = [rate * (generator.random() < 0.8) for rate in rates]
        if (pair := generator.choice([0, 3, None, None])) is not None:
            rates[pair + 1] = rates[pair] * (1 - 10 ** generator.uniform(-15, -1))
        chain = chain_of(rates)
        if all([*chain.roots, *chain.steps, sum(chain.leaving)]):
            return rates


@pytest.mark.parametrize(
    ("rates", "speed"),
    [
        ((1, 2, "1e-6", 0, 0), "2.000000000007999792006615734"),
        (("1e-6", "2e-6", "1e-6", 1, 3), "1.50885047314375"),
        ((1, "0.999999", "1e-6", "1e-6", "1e-6"), "1.00528471488236"),
    ],
    ids=str,
)
def test_weak_couplings(rates, speed):
    """The values were computed apart from this code, with no bound."""
    unit = Fraction(1, 10 ** (len(speed) - 2))
    assert general(*rates).speed(30) in Interval(Fraction(speed) - unit, Fraction(speed) + unit)


def test_mirroring_and_reversing_change_nothing():
    generator = random.Random(11)
    for _ in range(150 * EFFORT):
        bottom, top, vertical, rising, falling = far_apart(generator, 6)
        images = itertools.product(
            [(bottom, top), (top, bottom)], [(rising, falling), (falling, rising)]
        )
        assert_agree([general(*rails, vertical, *slants).speed() for rails, slants in images], 15)


def test_the_corners_of_the_range():
    """Every rate is 0, 1e-6 or 1e6. The speed grows with each."""
    values = 0, Fraction(1, 10**6), 10**6
    speeds = {}
    for corner in itertools.product(range(3), repeat=5):
        if corner[0] >= corner[1] and (corner[0] or corner[2:].count(0) < 2):
            speed = speeds[corner] = general(*(values[k] for k in corner)).speed()
            assert (speed.upper - speed.lower) * 10**15 <= speed.lower
    for corner, edge in itertools.product(speeds, range(5)):
        weaker = tuple(k - (i == edge) for i, k in enumerate(corner))
        assert weaker not in speeds or speeds[weaker].lower <= speeds[corner].upper


@pytest.mark.parametrize("lam", [Fraction(1, 3), Fraction(1, 500)], ids=str)
@pytest.mark.parametrize("route", [Series, Riccati])
def test_each_route_against_bessel_functions(route, lam):
    for rates in (1, 1, lam, 0, 0), (0, 0, lam, 1, 1), (1, 1, 0, lam, 0), (1, 1, 0, 0, lam):
        assert_encloses(by(route, rates, 40), bessel_speed(False, lam, 40), 40)
    assert_encloses(by(route, (1, 1, lam, 1, 1), 40), bessel_speed(True, lam, 40), 40)


def test_the_layer_against_schlemms_formula():
    with precise(40):
        speed = (2 * mpmath.tan(1) - 1) / (2 * mpmath.tan(1) - 2)
        assert_encloses(by(Riccati, (1, 1, 1, 1, 0), 40), speed, 40)


def test_two_rails_and_one_kind_of_rung():
    generator = random.Random(12)
    for _ in range(20 * EFFORT):
        bottom, top, rung = (10 ** generator.uniform(-4, 4) for _ in range(3))
        for rungs in (rung, 0, 0), (0, rung, 0), (0, 0, rung):
            rates = bottom, top, *rungs
            other = routes.speed([to_fmpq(rate) for rate in rates], 60, False)
            assert_agree([general(*rates).speed(60), certified(other, 60)], 60)


@pytest.mark.parametrize("digits", [1, 15, 100, 1000])
@pytest.mark.parametrize("decades", [0.5, 2, 6, 40, 300])
def test_the_series_takes_the_terms_that_it_expects(decades, digits):
    generator, prec, checked = random.Random(digits), goal_bits(digits) + 16, 0
    for _ in range(40 * EFFORT):
        series = Series(chain_of(rates := far_apart(generator, decades)))
        if series.cost(prec).seconds < 0.05:
            ball, count = series.enclose(prec + series.cancellation)
            expected = series.size(prec)[0]
            assert count < 3 * expected + 20, rates
            assert expected < 3 * count + 20, rates
            slack = 32 + series.cancellation / 2
            assert prec - slack < ball.accuracy() < prec + 16 + slack, rates
            checked += 1
    assert checked >= 5


@pytest.mark.parametrize("digits", [1, 15, 60, 1000])
@pytest.mark.parametrize("decades", [0.5, 2, 6, 40])
def test_the_riccati_plan_is_enough_and_wastes_little(decades, digits):
    """The plan fixes the work. It must give the digits, and a third of it must not."""
    generator, goal, checked = random.Random(digits), goal_bits(digits), 0
    while checked < 4 * EFFORT:
        chain = chain_of(rates := far_apart(generator, decades))
        if (
            not chain.weights[chain.slow]
            or (route := Riccati(chain)).cost(goal + 16).seconds > 0.15
        ):
            continue
        depth, layer, prec = route.plan(goal + 16)
        assert route.enclose(depth, layer, prec).accuracy() >= goal, rates
        if depth > (300 if layer else 30):
            assert route.enclose(depth // 6 * 2, layer, prec).accuracy() < goal + 16, rates
        if layer:
            short = [step._replace(terms=math.ceil(step.terms / 3)) for step in layer]
            assert route.enclose(depth, short, prec).accuracy() < goal + 16, rates
        checked += 1


@pytest.mark.parametrize("exponent", [5, 15, 40, 300, 20_000])
@pytest.mark.parametrize(
    "pattern", [(1, 1, 0, 3, 1), (0, 1, 0, 1, 1), (4, 1, 0, 1, 0), (0, 0, 1, 4, 1)], ids=str
)
def test_a_near_resonance_is_foreseen(pattern, exponent, monkeypatch):
    """These rates resonate. Each 0 becomes a tiny rate, in turn."""
    exact, tiny, attempts = general(*pattern).speed(30), Fraction(1, 10**exponent), []
    enclose = Series.enclose

    def counted(series, bits):
        ball, count = enclose(series, bits)
        attempts.append(count / series.size(bits - series.cancellation)[0])
        return ball, count

    monkeypatch.setattr(Series, "enclose", counted)
    for edge in (edge for edge, rate in enumerate(pattern) if not rate):
        attempts.clear()
        near = general(*pattern[:edge], tiny, *pattern[edge + 1 :]).speed()
        assert exact.lower <= near.upper
        assert near.lower <= exact.upper + 10 * tiny
        assert (near.upper - near.lower) * 10**15 < near.lower
        assert len(attempts) <= 1
        assert all(excess < 3 for excess in attempts)


def test_the_plan_is_the_work_that_is_done(monkeypatch):
    counted = []
    for name in "continued_fraction", "taylor_step":
        kernel = getattr(riccati, name)
        monkeypatch.setattr(riccati, name, lambda *x, f=kernel: counted.append(x[-2]) or f(*x))
    rates = 10**6, 10**6 - 1, 1, 2, 3
    general(*rates).speed()
    depth, layer, _ = Riccati(chain_of(rates)).plan(goal_bits(15) + 16)
    assert counted == [depth, *(step.terms for step in layer)]


@pytest.mark.parametrize(
    ("rates", "digits", "route"),
    [
        ((1, 2, 3, 4, 5), 15, Series),
        ((1, 2, "1e50", 1, 1), 15, Series),
        (("3e300000", 5, 5, 3, 0), 15, Riccati),
        ((0, 10**9, 1, 1, 1), 15, Series),
        ((1, 25000, "0.002", "0.007", "0.045"), 15, Series),
        ((10**4, 9999, 1, 1, 1), 15, Riccati),
        ((10**4, 9999, 1, 1, 1), 1000, Series),
    ],
    ids=str,
)
def test_the_cheaper_route_is_taken(rates, digits, route):
    cost, chosen = routes.choose(chain_of(rates), goal_bits(digits) + 16)
    assert type(chosen) is route
    assert cost.seconds < (1 if digits == 15 else 100)


@pytest.mark.parametrize(
    ("rates", "digits"),
    [
        ((1, 2, 3, 4, 5), 10**6),
        ((1, 2, 1, "1e30", "3e30"), 15),
        ((1, 1, "1e-300000", "1e-300000", 0), 15),
        ((10**12, 10**11, 1, 1, 1), 10**4),
        ((10**12, 10**11, 1, 1, 1), 10**9),
    ],
    ids=str,
)
def test_what_is_out_of_reach_is_refused_before_any_work(rates, digits, monkeypatch):
    monkeypatch.delattr(Series, "enclose")
    monkeypatch.delattr(Riccati, "enclose")
    with pytest.raises(ValueError, match="fewer digits"):
        general(*rates).speed(digits)

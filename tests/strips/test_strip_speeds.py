"""The bounds on periodic graphs, against closed forms, the series for two rails, and Dijkstra."""

import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from oracles import EFFORT
from periodic_graphs import arrival_times, graph, random_graph, relative_width, renamed

from ladderfpp import Cylinder, GeneralLadder, Interval, Ladder, PeriodicGraph, Strip

LADDER = Ladder(1).speed(80)
STRIP_3 = Interval("1.709549496360143", "1.709549496360144")


def by_lists(model, digits):
    """Never through GeneralLadder."""
    speed = model.certificate(digits).speed
    assert relative_width(speed) <= Fraction(1, 10**digits)
    return speed


@pytest.mark.parametrize("seed", range(12 * EFFORT))
def test_two_rows_give_the_exact_speed(seed):
    rng = random.Random(seed)
    rates = [Fraction(rng.randint(1, 9), rng.randint(1, 4)) for _ in range(5)]
    for i in rng.sample(range(5), seed % 3):
        rates[i] = 0 if i != 2 else rates[i]
    bottom, top, vertical, rising, falling = rates
    exact = GeneralLadder(bottom=bottom, top=top, vertical=vertical, rising=rising, falling=falling)
    model = PeriodicGraph([[0, vertical], [vertical, 0]], [[bottom, rising], [falling, top]])
    assert exact.speed(60) in by_lists(model, 20)
    assert model.speed(40) == exact.speed(40)
    for states in 1, 2, 3, 7:
        assert exact.speed(200) in model.speed(states=states) + Interval("-1e-190", "1e-190")


def test_digits_far_past_a_double():
    assert Ladder(1).speed(120) in by_lists(Strip(2), 60)
    path = graph(3, [(0, 1, 3)], [(1, 2, 7), (2, 0, 11)])
    assert 2 / (Fraction(1, 3) + Fraction(1, 7) + Fraction(1, 11)) in by_lists(path, 700)


SNAKE = graph(5, [], [(0, 1), (2, 1), (3, 2), (3, 4), (4, 0)])  # on, back, back, on, on
RAILS = [(0, 0), (1, 1)]
ODD_GRAPHS = {
    "one row": (Strip(1, horizontal=3), 3),
    "one row of a cylinder": (Cylinder(1, 5, 1, 2, 4), 7),
    "rows apart": (Strip(32, vertical=0), 1),
    "rows joined at once": (Strip(5, vertical=math.inf), 5),
    "a doubled rung": (Cylinder(2), Ladder(2).speed(80)),
    "a twisted ladder": (graph(2, [(0, 1)], [(0, 1), (1, 0)]), LADDER),
    "a sheared ladder": (Strip(2, 0, 1, 1), LADDER),
    "dead ends": (graph(5, [(0, 1), (1, 2, 9)], [*RAILS, (2, 3, 5), (4, 0, 2)]), LADDER),
    "finite parts": (graph(5, [(0, 1)], [*RAILS, (2, 3, 50), (3, 4, 50)]), LADDER),
    "a slower part": (graph(3, [(0, 1)], [*RAILS, (2, 2, "1.46")]), LADDER),
    "a faster part": (graph(3, [(0, 1)], [*RAILS, (2, 2, "1.47")]), Fraction("1.47")),
    "two ladders": (graph(4, [(0, 1), (2, 3)], [*RAILS, (2, 2), (3, 3)]), LADDER),
    "a long stride": (graph(3, [], [(0, 1, 1), (1, 2, 2), (2, 0, 3)]), Fraction(18, 11)),
    "stepping back": (SNAKE, Fraction(1, 5)),
    "stepping far back": (
        graph(7, [], [(i + 1, i) if i < 3 else (i, (i + 1) % 7) for i in range(7)]),
        Fraction(1, 7),
    ),
}


@pytest.mark.parametrize("name", ODD_GRAPHS)
def test_odd_graphs(name):
    model, exact = ODD_GRAPHS[name]
    assert exact in by_lists(model, 18)
    assert exact in model.speed(states=2)


@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_random_graphs_against_dijkstra(seed):
    model, height, blocks = random_graph(seed), 24_000, 40
    steps = np.diff(arrival_times(model, height, np.random.default_rng(seed))[:: height // blocks])
    mean, error = steps.mean() * blocks / height, 5 * steps.std() * blocks**0.5 / height
    bounds = model.time_constant(states=2000)
    assert relative_width(bounds) < 0.1
    assert bounds.lower - error < mean < bounds.upper + error
    for states in 1, 5, 40:
        rough = model.speed(states=states)
        assert rough.lower <= 1 / bounds.lower
        assert rough.upper >= 1 / bounds.upper


@pytest.mark.parametrize("seed", range(12 * EFFORT))
def test_renaming_rows_changes_nothing(seed):
    model = random_graph(100 + seed, rates=(1, 1, 1, 40) if seed % 2 else (1,))
    assert renamed(model, seed).speed(states=300) == model.speed(states=300)


def test_steps_back_beyond_the_window_give_true_bounds_and_say_why():
    path = graph(31, [], [(i + 1, i) if i < 15 else (i, (i + 1) % 31) for i in range(31)])
    assert Fraction(1, 31) in path.speed(states=100)
    with pytest.raises(ValueError, match="steps back more than"):
        path.time_constant(states=100)


def test_a_huge_symmetry_group_is_used():
    rows = range(9)
    complete = graph(9, combinations(rows, 2), [(i, i) for i in rows])
    speed = complete.speed(states=1500)
    assert relative_width(speed) < 2e-3
    assert Cylinder(9).speed(states=100) < speed < 9


def test_weak_edges_do_not_trap_the_slow_chain():
    weak = "1e-6"
    model = graph(3, [], [(0, 0), (0, 1), (2, 1, weak), (2, 2, "1/2")])
    assert Fraction(1) <= model.speed(5).lower < Fraction("1.00001")


def test_known_values_and_the_promise_on_digits():
    assert Strip(3).speed(17) in STRIP_3
    assert Cylinder(4).speed(7) in Interval("2.0028853", "2.0028857")
    for digits in 1, 4, 9:
        for answer in Strip(3).speed(digits), Strip(3).time_constant(digits):
            assert relative_width(Interval(str(answer))) <= Fraction(1, 10**digits)
    assert 1 / STRIP_3 in Strip(3).time_constant(9)


def test_a_wide_strip_has_bounds():
    assert Strip(4).speed(3) < Strip(16).speed(states=10_000) < 4
    assert Cylinder(32).speed(states=300) in Interval(1, 32)


def test_interval_rates_give_the_speeds_at_their_ends():
    low, high = Strip(3, 1).speed(12), Strip(3, 2).speed(12)
    speed = Strip(3, Interval(1, 2)).speed(6)
    assert Interval(low, high) in speed
    assert speed in Interval(low.lower * (1 - 1e-6), high.upper * (1 + 1e-6))
    from_nothing = Strip(3, Interval(0, 1)).speed(6)
    assert from_nothing.lower == 1
    assert STRIP_3 in from_nothing


@pytest.mark.parametrize("unit", [0.1, 1e300, "1e-30000", Fraction(3**9000 + 1, 3**9000)])
def test_the_speed_scales_with_the_rates(unit):
    speed = Strip(3, unit, unit).speed(8)
    assert STRIP_3 in speed / Interval(unit)
    assert relative_width(speed) < 2e-8


@pytest.mark.parametrize("vertical", ["1e20", "1e300", "1e-300", "1e-5000"])
def test_rates_far_apart(vertical):
    with np.errstate(all="raise"):
        speed = Strip(2, vertical).speed(states=200)
    exact = Ladder(vertical).speed(10)
    assert speed.lower <= exact.upper
    assert exact.lower <= speed.upper
    assert relative_width(speed) < (0.02 if "-" in vertical else 1e-15)


@pytest.mark.parametrize("seed", range(8))
def test_samples_are_dijkstras_distances(seed):
    model, height = SNAKE if seed == 0 else random_graph(seed), 12
    edges = sorted(
        (i, j, forward)
        for forward, matrix in enumerate((model.within, model.across))
        for i, row in enumerate(matrix)
        for j, rate in enumerate(row)
        if rate and (forward or i < j)
    )
    draws = np.random.default_rng(seed).standard_exponential((3, height, len(edges)))

    class Replay:
        def __init__(self, sample):
            order = sorted(range(len(edges)), key=lambda k: edges[k][2])
            self.columns = iter(sample.T[order])

        def exponential(self, mean, _):
            return mean * next(self.columns)

    expected = [arrival_times(model, height, Replay(sample))[height] for sample in draws]
    assert model.sample_passage_times(height, 3, seed) == pytest.approx(expected, rel=1e-12)
    assert not model.sample_passage_times(0, 2).any()

"""SquareLattice, as users call it."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ladderfpp import Cylinder, Interval, SquareLattice
from ladderfpp._work import progress


def dijkstra_speed(vertical, horizontal, columns, rows):
    """From the mean arrival times of two columns, on a grid that starts with column 0 infected."""
    rng = np.random.default_rng(1)
    index = np.arange(columns * rows).reshape(columns, rows)
    starts = np.concatenate((index[:-1].ravel(), index.ravel()))
    ends = np.concatenate((index[1:].ravel(), np.roll(index, 1, axis=1).ravel()))
    rates = np.repeat([horizontal, vertical], [index.size - rows, index.size])
    graph = coo_matrix((rng.exponential(1 / rates), (starts, ends)), (index.size,) * 2)
    times = dijkstra(graph.tocsr(), directed=False, indices=index[0], min_only=True)
    first, last = columns // 4, columns - 10
    return (last - first) / (times[index[last]].mean() - times[index[first]].mean())


def test_the_default_at_unit_rates():
    mu = SquareLattice().time_constant()
    assert mu in Interval("0.371", "0.445")
    estimate = 1 / dijkstra_speed(1, 1, 800, 800)
    assert 0.4 < estimate < 0.41
    assert estimate in mu


@pytest.mark.parametrize(
    ("vertical", "horizontal", "columns", "rows", "spread"),
    [
        (1e-5, 1, 12000, 60, 1.025),
        (2, 2000, 4000, 100, 1.08),
        (1, 20, 1000, 300, 1.23),
        (5, 0.5, 400, 1000, 1.36),
        (100, 1, 200, 2000, 1.53),
        (1, 1e-4, 60, 10000, 1.9),
    ],
)
def test_unequal_rates_against_dijkstra(vertical, horizontal, columns, rows, spread):
    speed = SquareLattice(vertical, horizontal).speed(states=3000)
    assert dijkstra_speed(vertical, horizontal, columns, rows) in speed
    assert speed.upper < spread * speed.lower


@pytest.mark.parametrize("power", [9, 30, 300, 999])
def test_extreme_ratios_keep_the_right_order(power):
    thin = SquareLattice(Fraction(1, 10**power)).speed()
    assert thin.lower >= 1
    assert 1 < (thin.upper - 1) ** 3 * 10**power < 4
    thick = SquareLattice(10**power).speed()
    assert 0.99 < thick.lower**2 / 10**power < 1.01
    assert 3.7 < thick.upper**2 / 10**power < 3.8


@pytest.mark.parametrize("states", [1, 2, 3, 4, 5, 6, 30, 200])
def test_tiny_lists_give_true_bounds(states):
    assert Interval("2.45", "2.49") in SquareLattice().speed(states=states) in Interval("1.5", 5)


def test_more_states_give_more():
    few, more = (SquareLattice().speed(states=states) for states in (300, 5000))
    assert few.lower < more.lower
    assert more.upper < few.upper
    assert more.lower > Cylinder(5).speed(states=1000).upper


@pytest.mark.parametrize("factor", [Fraction(3, 7), 10**400, Fraction(1, 10**400)])
def test_scaling_both_rates_scales_the_speed(factor):
    plain = SquareLattice(2, 1).speed(states=300)
    scaled = SquareLattice(2 * factor, factor).speed(states=300) / factor
    assert abs(scaled.lower - plain.lower) + abs(scaled.upper - plain.upper) < 1e-3


def test_intervals_take_one_end_from_each_corner():
    speed = SquareLattice(Interval(1, 2), Interval(3, 4)).speed(states=500)
    assert speed.lower == pytest.approx(SquareLattice(1, 3).speed(states=500).lower, 1e-3)
    assert speed.upper == pytest.approx(SquareLattice(2, 4).speed(states=500).upper, 1e-3)
    assert SquareLattice(Interval(0, 1), 5).speed(states=100).lower == 5


def test_the_same_call_gives_the_same_interval(monkeypatch):
    answers = set()
    for threads in "1", "2":
        monkeypatch.setenv("LADDERFPP_THREADS", threads)
        speed = SquareLattice(0.7).speed(states=20000)
        answers.add((speed.lower, speed.upper))
    assert len(answers) == 1


@pytest.mark.parametrize(("vertical", "digits"), [("1e-3", 1), ("1e-12", 3), ("1e-90", 29)])
def test_digits_that_can_be_had(vertical, digits):
    speed = SquareLattice(vertical).speed(digits)
    assert 0 < (speed.upper - speed.lower) * 10**digits <= speed.lower


@pytest.mark.parametrize(
    ("vertical", "effort"),
    [
        (1, {"digits": 2}),
        (1, {"digits": 5000}),
        (1, {"digits": 1, "states": 50}),
        (1e9, {"digits": 1}),
    ],
)
def test_digits_that_cannot_be_had(vertical, effort, monkeypatch):
    reports = []
    monkeypatch.setattr(progress, "listeners", [reports.append])
    with pytest.raises(ValueError, match=r"out of reach.*the best reached is \[\d"):
        SquareLattice(vertical).speed(**effort)
    assert int(reports[-1].split()[0].replace(",", "")) < 200_000


def test_too_many_states_are_refused():
    with pytest.raises(ValueError, match=r"states = 100,000,000 is (out of reach|too large)"):
        SquareLattice().speed(states=10**8)

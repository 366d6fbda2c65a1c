"""front_probability and front_distribution over an interval of rates."""

import random
from fractions import Fraction

import pytest
from oracles import EFFORT, fraction, truncated_law

from ladderfpp import DiagonalLadder, Interval, Ladder
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._symmetric import law, ranges

both = pytest.mark.parametrize("model", [Ladder, DiagonalLadder])


def grid(rate, count=40):
    """Evenly spaced rates, and rates of even ratio."""
    low, high = rate.lower, rate.upper
    start = low or high / 1000
    ratios = (Fraction(float(high / start) ** (k / count)) for k in range(1, count))
    even = (low + (high - low) * k / count for k in range(count + 1))
    return [*even, *(x for ratio in ratios if low < (x := start * ratio) < high)]


def assert_is_nearly_the_range(answer, values, digits=15):
    """The promise is 1.25 times the range, of which a grid misses a little."""
    assert all(value in answer for value in values)
    least, most = min(x.lower for x in values), max(x.upper for x in values)
    assert answer.upper - answer.lower <= Fraction(13, 10) * (most - least) + most / 10**digits
    assert answer.lower >= least * Fraction(87, 100)


def test_a_maximum_inside_the_interval():
    rate = Interval("0.6", "0.7")
    values = [Interval(fraction(truncated_law(False, x, 30)[1])) for x in grid(rate, 8)]
    assert max(x.lower for x in values) > max(values[0].lower, values[8].lower)
    assert_is_nearly_the_range(Ladder(rate).front_probability(1), values)


@pytest.mark.parametrize(
    ("tails", "ratios", "bounds"),
    [
        ([16, 4, 4, 4, 4], [4, 7, 10, 13, 16], (16, 100)),
        ([16, 8, 4, 2, 1], [1, 16, 16, 16, 16], (16, 256)),
    ],
    ids=["dip", "peak"],
)
def test_the_second_order_bounds_cover_an_extreme_off_the_midpoint(tails, ratios, bounds):
    """Made-up values with the shapes of Lemma 1, since no rate is known at which π_n dips."""
    values = [t * s for t, s in zip(tails, ratios, strict=True)]
    points = [ranges._Point(Ball(tails[i], 64), Ball(values[i], 64)) for i in (0, 2, 4)]
    low, high = (x.to_fmpz() for x in ranges._second_order(*points, Ball(0, 64), Ball(999, 64)))
    assert low <= min(values) < max(values) <= high
    assert (low, high) == bounds


@both
@pytest.mark.parametrize("ends", [("1/100", 100), ("0.3", "0.5"), (1, "1.0000001"), ("1e-9", 1)])
def test_a_whole_distribution(model, ends):
    rate = Interval(*ends)
    laws = [model(point).front_distribution(9, 40) for point in grid(rate)]
    for n, covered in enumerate(model(rate).front_distribution(9)):
        values = [distribution[n] for distribution in laws]
        assert_is_nearly_the_range(covered, values)
        assert_is_nearly_the_range(model(rate).front_probability(n), values)


def test_random_intervals(monkeypatch):
    generator, calls, evaluate = random.Random(4), [], law.Quantity.__call__
    monkeypatch.setattr(law.Quantity, "__call__", lambda *x: calls.append(x) or evaluate(*x))
    for _ in range(25 * EFFORT):
        model, n = generator.choice([Ladder, DiagonalLadder]), int(2 ** generator.uniform(0, 7))
        centre = Fraction(10 ** generator.uniform(-1, 1)) / n**3
        factor = 1 + Fraction(10 ** generator.uniform(-14, 3))
        rate, digits = Interval(centre / factor, centre * factor), generator.randint(1, 30)
        calls.clear()
        answer = model(rate).front_probability(n, digits)
        assert len(calls) < 25
        values = [model(point).front_probability(n, 50) for point in grid(rate, 20)]
        assert_is_nearly_the_range(answer, values, digits)


@pytest.mark.parametrize("width", ["1e-3", "1e-9", "1e-30"])
def test_closely_around_the_maximum(width):
    """Here the range is of second order in the width."""

    def value(lam):
        return Ladder(lam).front_probability(1, 130)

    peak, step = Fraction(2, 3), Fraction(1, 10**40)
    for _ in range(7):
        below, here, above = (value(peak + k * step).lower for k in (-1, 0, 1))
        peak -= step * (above - below) / (2 * (above - 2 * here + below))
        peak = peak.limit_denominator(10**45)
    rate = Interval(peak - Fraction(width), peak + Fraction(width))
    values = [value(point) for point in grid(rate, 4)]
    assert_is_nearly_the_range(Ladder(rate).front_probability(1, 80), values, 80)


def test_extreme_intervals():
    assert_is_nearly_the_range(
        DiagonalLadder(Interval(0, 3)).front_probability(2),
        [DiagonalLadder(point).front_probability(2, 40) for point in grid(Interval(0, 3))],
    )
    points = [Fraction(10) ** e for e in (-3000, 3000)] + grid(Interval("0.1", 10))
    assert_is_nearly_the_range(
        Ladder(Interval(*points[:2])).front_probability(1),
        [Ladder(point).front_probability(1, 40) for point in points],
    )
    n, rate = 10**16, Interval("1e-50", "1e-46")
    values = [Ladder(point).front_probability(n, 30) for point in grid(rate)]
    assert_is_nearly_the_range(Ladder(rate).front_probability(n), values)


def test_a_narrow_rate_keeps_the_digits():
    rate = Interval(1, 1 + Fraction(1, 10**70))
    answer = Ladder(rate).front_probability(3, 50)
    assert Ladder(1).front_probability(3, 90) in answer
    assert (answer.upper - answer.lower) * 10**50 <= answer.lower


def test_the_monotone_state_has_the_values_at_the_ends():
    answer = Ladder(Interval(1, 2)).front_probability(0, 50)
    assert abs(answer.lower - Ladder(1).front_probability(0, 60).lower) < 1e-50
    assert abs(answer.upper - Ladder(2).front_probability(0, 60).upper) < 1e-50

"""Rates that are intervals."""

import itertools
import math
from fractions import Fraction

import pytest
from flint import arb
from oracles import EDGES, assert_agree

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder

CALLS = [
    lambda model: model.variance(),
    lambda model: model.cumulant(3),
    lambda model: model.residual_time(),
    lambda model: list(model.speed_gradient().values())[-1],
]


def general(*rates):
    return GeneralLadder(**dict(zip(EDGES, rates, strict=False)))


def check(call, model, rates, points):
    """The answer holds the values on a grid, and passes their range by at most 1%."""
    found = call(model(*(Interval(*x) if isinstance(x, tuple) else x for x in rates)))

    def grid(low, high):
        return [low + (high - low) * Fraction(k, points - 1) for k in range(points)]

    axes = [grid(*map(Fraction, x)) if isinstance(x, tuple) else [x] for x in rates]
    values = [call(model(*point)) for point in itertools.product(*axes)]
    slack = abs(found).upper / 10**14
    assert all(found.lower - slack <= x.lower and x.upper <= found.upper + slack for x in values)
    width = max(x.upper for x in values) - min(x.lower for x in values)
    assert found.upper - found.lower <= width * Fraction(101, 100) + slack
    return values


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("model", "rates"),
    [
        (Ladder, [("1/2", 3)]),
        (Ladder, [(1, 2), (1, "1.5")]),
        (Ladder, [math.inf, (1, 2)]),
        (DiagonalLadder, [(0, 2), 1]),
        (general, [1, 2, (3, 4), 4, 5]),
        (general, [0, 0, (1, 2), 1, 3]),
        (general, [(1, 2), (3, 4)]),
    ],
)
def test_the_range_is_held_and_tight(call, model, rates):
    check(call, model, rates, 5)


def test_a_maximum_inside_the_interval():
    """The ends alone would miss it."""
    values = check(
        lambda model: model.speed_gradient()["vertical"], general, [1, 2, ("0.01", 4)], 60
    )
    assert max(x.lower for x in values) > 1.2 * max(values[0].upper, values[-1].upper)


def test_five_intervals():
    rates = [(k, k + Fraction(1, 100)) for k in range(1, 6)]
    check(lambda model: model.variance(), general, rates, 2)


def test_a_tight_limit_on_time_only_loosens_the_range(monkeypatch):
    model = general(Interval(1, 2), Interval(1, 2), Interval(1, 2), Interval(1, 2), 1)
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "1")
    found = model.variance()
    assert Interval(general(2, 2, 2, 2, 1).variance(), general(1, 1, 1, 1, 1).variance()) in found
    assert found in Interval(0, "0.5")
    with pytest.raises(ValueError, match="over these intervals is out of reach"):
        general(*[Interval("0.1", 10)] * 5).variance()


def test_a_gradient_is_not_negative():
    assert general(1, Interval(0, 1), 1).speed_gradient()["vertical"].lower == 0


def test_many_decades():
    found = Ladder(Interval("1e-4", "1e4")).variance()
    ends = Ladder("1e4").variance(), Ladder("1e-4").variance()
    assert Interval(*ends) in found
    assert found in Interval(ends[0] - 0.005, ends[1] + 0.005)


def test_a_narrow_ball_keeps_its_digits():
    rate = arb("1.25 +/- 1e-45")
    for call in Ladder.variance, Ladder.residual_time:
        assert_agree([call(Ladder(rate), 40), call(Ladder("1.25"), 40)], 40)


def test_rungs_from_zero_between_unequal_rails():
    for call in CALLS[:3]:
        check(call, general, [1, 2, (0, 1)], 9)


@pytest.mark.parametrize("edge", ["vertical", "rising", "falling"])
@pytest.mark.parametrize("rail", ["bottom", "top"])
def test_dead_ends_do_not_matter(rail, edge):
    model = GeneralLadder(**{rail: 1, edge: "[0,1]"})
    assert [model.variance(), model.cumulant(4), model.residual_time()] == [
        Interval(x) for x in (1, 6, 1)
    ]
    assert model.speed_gradient() == {rail: Interval(1), edge: Interval(0)}


def test_one_derivative_does_not_use_up_the_limit(monkeypatch):
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "1")
    found = general(*["[1, 1.5]"] * 4, 1).speed_gradient()
    for edge, slope in general(1, "1.5", "1.2", 1, 1).speed_gradient().items():
        assert slope in found[edge]


def test_a_tie_inside_the_interval():
    found = general(Interval("0.99", "1.01"), 1).variance()
    assert Interval(Ladder(0).variance(30), 1) in found
    assert found in Interval("0.68", "1.001")
    with pytest.raises(ValueError, match="does not exist"):
        general(Interval(1, 3), 2).cumulant(3)


def test_refusals():
    for call in CALLS:
        with pytest.raises(ValueError, match="cannot be reached for an interval that starts at 0"):
            call(Ladder(Interval(0, 1)))
        with pytest.raises(ValueError, match="no path leads forward"):
            call(general(Interval(0, 1)))

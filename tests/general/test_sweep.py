"""Random rates far apart, and intervals from 0: each call answers truly, or refuses."""

import random
from fractions import Fraction

import pytest
from oracles import EDGES, EFFORT

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder, Recurrence
from ladderfpp._work import limits

REFUSALS = "out of reach", "too large", "falls apart", "does not exist", "leads forward", "vanish"
QUANTITIES = [
    lambda model: {"": model.speed()},
    lambda model: {"": model.variance()},
    lambda model: {"": model.cumulant(3)},
    lambda model: {"": model.residual_time()},
    lambda model: model.speed_gradient(),
]


@pytest.fixture(autouse=True)
def _a_twentieth_of_a_second(monkeypatch):
    """Less than the variable itself can say."""
    setting = limits._setting
    monkeypatch.setattr(limits, "_setting", lambda x: 0.05 if "SECONDS" in x else setting(x))


def draw(generator, may_vanish=True):
    """A rate or an interval, and a point of it."""
    reach = generator.choice([0, 1, 3, 8, 30, 300])
    low, high = sorted(
        generator.randint(1, 9) * Fraction(10) ** generator.randint(-reach, reach) for _ in "12"
    )
    kinds = [(low, low), (1, 1), (Interval(low, high), generator.choice([low, high]))]
    return generator.choice(kinds + [(0, 0), (0, 0), (Interval(0, high), high / 3)] * may_vanish)


def attempt(call, *arguments):
    try:
        return call(*arguments)
    except ValueError as error:
        if any(words in str(error) for words in REFUSALS):
            return None
        raise


def test_two_rails():
    generator, compared = random.Random(16), 0
    for _ in range(cases := 120 * EFFORT):
        kind, quantity = generator.randrange(5), generator.choice(QUANTITIES)
        rates = [draw(generator, kind > 1 or i == 0) for i in range(5 if kind > 1 else 2)]

        def answer(rates, kind=kind, quantity=quantity):
            if kind > 1:
                return quantity(GeneralLadder(**dict(zip(EDGES, rates, strict=True))))
            return quantity((Ladder, DiagonalLadder)[kind](*rates))

        whole, point = (attempt(answer, side) for side in zip(*rates, strict=True))
        if whole and point:
            assert all(0 in whole[name] - point[name] for name in point), rates
            compared += 1
    assert compared > cases / 3


def test_recurrences():
    generator, compared = random.Random(17), 0
    for _ in range(cases := 150 * EFFORT):
        order, length = generator.randint(1, 3), generator.randint(1, 2)
        rows = [[draw(generator) for _ in range(length)] for _ in range(order + 1)]
        initial, n = [draw(generator) for _ in range(order)], generator.choice([4, 90, 10**15])

        def answer(side, rows=rows, initial=initial, n=n):
            forcing, *rule = ([(-1) ** i * x[side] for x in row] for i, row in enumerate(rows))
            return Recurrence(rule, [x[side] for x in initial], inhomogeneous=forcing).bounds(n)

        whole, point = (attempt(answer, side) for side in (0, 1))
        if whole is not None and point is not None:
            assert whole._compare(False, point, True) <= 0 <= whole._compare(True, point, False)
            compared += 1
    assert compared > cases / 2

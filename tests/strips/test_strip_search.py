"""The search of the fast and the slow chain: rates far apart, its limits, and going on."""

import math
from fractions import Fraction
from itertools import combinations

import pytest
from oracles import EFFORT
from periodic_graphs import graph, random_graph, relative_width

from ladderfpp import Cylinder, GeneralLadder, Interval, Strip, verify
from ladderfpp._bounds.front import chain, proof
from ladderfpp._bounds.front.search import Lone
from ladderfpp._search import potentials, tuning
from ladderfpp._search.effort import Effort
from ladderfpp._work import limits
from ladderfpp.checker import check

FAR_APART = [
    (1, 10, 1000, "0.01"),
    (1, "1e-6", "1e6", Interval(0, 1)),
    (1, "1e40", "1e-30", Interval(0, "1e9")),
    (1, "1e600", "1e-500", 0.1),
]


@pytest.fixture
def lists(monkeypatch):
    """The length of each list whose moves a chain derives."""
    lengths = []

    def counted(rules, table, *part):
        lengths.extend([] if part else [len(table)])
        return proof.Moves(rules, table, *part)

    monkeypatch.setattr(chain, "Moves", counted)
    return lengths


@pytest.mark.parametrize("huge", ["1e30", "1e100", "1e1000"])
def test_huge_rates_act_as_infinite_ones_at_both_ends(huge):
    speed = Strip(3, vertical=huge).speed()
    assert 3 - Fraction(1, 10**14) < speed.lower < 3
    assert speed.upper < 3 + Fraction(1, 10**14)

    model = graph(4, [(0, 1, huge), (1, 2, Fraction(huge) * 3), (2, 3)], [(i, i) for i in range(4)])
    joined = GeneralLadder(bottom=3, top=1, vertical=1).speed(20)
    speed = model.speed(12)
    assert relative_width(speed) <= Fraction(1, 10**12)
    assert speed.lower <= joined.upper
    assert joined.lower - Fraction(1, 10**25) <= speed.upper


def test_weakly_joined_strands_close_in():
    strands = graph(3, [(0, 1, "0.01")], [(0, 2, 10), (1, 0, 10), (2, 1, 1000)])
    speed = strands.speed(states=3000)
    assert Interval("15.59", "15.70") in speed
    assert relative_width(speed) < 0.06


@pytest.mark.parametrize("seed", range(10 * EFFORT))
def test_every_loop_is_charged(seed, monkeypatch, lists):
    """Under a small limit on time, what is counted from outside stays small too."""
    steps, solve = [], potentials.fixed_point

    def counted(step, start, *arguments):
        x, count = solve(step, start, *arguments)
        steps.append(count * (len(start) + 500))
        return x, count

    monkeypatch.setattr(potentials, "fixed_point", counted)
    monkeypatch.setattr(tuning, "FRONT_OVERRUN", (4, 0.05))
    model = random_graph(seed, FAR_APART[seed % 4], (3, 6))
    with limits.confined(limits.Share(seconds=0.15)):
        try:
            speed = model.speed([None, 3, 40][seed % 3])
        except ValueError as error:
            message, speed = str(error), error.best
        else:
            message = "out of reach"
    assert "out of reach" in message
    assert sum(lists) < 200_000
    assert sum(steps) < 3e7
    if speed is not None:
        rough = model.speed(states=10)
        assert max(speed.lower, rough.lower) <= min(speed.upper, rough.upper)


def test_dear_states_are_charged_by_their_work(lists):
    rows = range(20)
    joined = graph(20, combinations(rows, 2), [(i, j) for i in rows for j in rows])
    with limits.confined(limits.Share(seconds=0.4)), pytest.raises(ValueError, match="MAX_SECONDS"):
        joined.speed(states=20_000)
    assert max(lists) < 300


@pytest.mark.parametrize("seed", range(6 * EFFORT))
def test_the_kernels_cut_as_the_checker_does(seed, tmp_path):
    special = [
        Strip(7),
        Cylinder(7),
        graph(7, combinations(range(7), 2), [(i, i) for i in range(7)]),
    ]
    model = special[seed] if seed < 3 else random_graph(seed, (1, 3, "1e70"), (3, 7))
    certificate = model.certificate(states=120)
    certificate.save(path := tmp_path / "proof.cert")
    _, lower, upper, exponent = check(path)
    assert verify(path) == certificate.speed
    exact = Interval(lower, upper) * Fraction(10) ** exponent
    assert max(exact.lower, certificate.speed.lower) <= min(exact.upper, certificate.speed.upper)
    assert relative_width(certificate.speed + 1) == pytest.approx(relative_width(exact + 1), 0.2)


@pytest.mark.parametrize("model", [Strip(5), Strip(4, "1/40"), Strip(4, Interval(1, "1.0001"))])
def test_a_search_goes_on_from_its_checkpoint(model, lists, tmp_path):
    unbroken, path = model.speed(states=3000), tmp_path / "run.cert"
    model.speed(states=1000, checkpoint=path)
    lists.clear()
    resumed = model.speed(states=3000, checkpoint=path)
    assert relative_width(resumed) < 1.15 * relative_width(unbroken)
    assert not [length for length in lists if 40 < length < 1000]
    lists.clear()
    assert model.speed(states=3000, checkpoint=path) == resumed
    assert max(lists) < 40


def test_the_slow_chain_alone_goes_on(lists):
    first, second = (Lone(Cylinder(8)._graph(), Effort(None, 3000), math.inf) for _ in range(2))
    first.grow(1000)
    second.resume(first.sections())
    assert (second.size, second.lower) == (1000, first.lower)
    lists.clear()
    first.grow(3000)
    second.grow(3000)
    assert lists == [3000, 1000, 3000]
    assert second.lower == pytest.approx(first.lower, 3e-4)


def test_the_shorter_list_of_a_checkpoint_catches_up(tmp_path):
    path = tmp_path / "run.cert"
    Strip(4).speed(6, checkpoint=path)
    counts = [int(line.split()[1]) for line in path.read_text().splitlines() if "states" in line]
    assert counts[1] < 0.7 * counts[0]
    resumed, unbroken = (Strip(4).speed(states=counts[0], checkpoint=p) for p in (path, None))
    assert relative_width(resumed) < 1.2 * relative_width(unbroken)
    assert path.read_text().count(f"states {counts[0]}\n") == 2

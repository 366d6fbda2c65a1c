"""The intervals of rounded chains, for any law."""

from fractions import Fraction
from random import Random

import pytest
from oracles import EFFORT
from timed_graphs import ANY, COIN, random_edges, simulated

from ladderfpp import Cylinder, PeriodicGraph, Strip
from ladderfpp._bounds.columns.search import Columns
from ladderfpp._graphs.tubes import components
from ladderfpp._search.effort import Effort
from ladderfpp.laws import Discrete, Gamma, LogNormal, Uniform


def bracket(model, states, lower_only=False):
    """Bounds on the speed by this lemma alone, whatever the laws."""
    graph = model._graph()
    found = Columns(components(graph)[0].cut(graph), Effort(None, states), lower_only)
    if not found.exhausted:
        found.grow(states)
    return found


@pytest.mark.parametrize(
    ("model", "gap"),
    [(Strip(2), 0.0005), (Strip(3), 0.02), (Cylinder(3, vertical=3), 0.03), (Strip(4), 0.2)],
)
def test_exponential_times_through_the_grid_contain_the_known_speed(model, gap):
    known, found = model.speed(5), bracket(model, 10000)
    assert found.lower < known.lower < known.upper < found.upper < found.lower * (1 + gap)


@pytest.mark.parametrize(
    ("law", "value"), [(Uniform(0, 1), "0.42533600476851"), (Gamma(2), "1.62108155490")]
)
def test_the_ladder_has_its_known_value(law, value):
    found = bracket(Strip(2, times=law), 5000)
    assert found.lower < 1 / Fraction(value) < found.upper < found.lower * Fraction("1.0005")


@pytest.mark.parametrize(("width", "states"), [(4, 200), (6, 3000), (6, 10000)])
def test_rounded_chains_contain_the_complete_one(width, states):
    model = Strip(width, times=Discrete({0: 1, 1: 3}))
    known, found = model.speed(15), bracket(model, states)
    assert found.lower < known.lower < known.upper < found.upper < 1.5 * found.lower


def test_random_graphs_agree_with_dijkstra():
    random, widths = Random(3), []
    for _ in range(10 * EFFORT):
        edges = random_edges(random, ANY)
        found = PeriodicGraph.from_edges(edges).time_constant(states=1000)
        mean, error = simulated(edges, ANY)
        assert found.lower - error < mean < found.upper + error
        widths.append(1 - found.lower / found.upper)
    assert sorted(widths)[len(widths) // 2] < 0.02


def test_paths_that_must_step_back():
    """The only way on is forward twice and back once, and a vertex is first met unreached."""
    edges = [(0, 1, 1, 1, Uniform(0, 1)), (2, 1, 1, 1, COIN), (2, 3, 0, 1, Gamma(2))]
    edges += [(3, 0, 1, 1, Uniform(1, 3)), (3, 0, 1, 1, Discrete({2: 1}))]
    found = PeriodicGraph.from_edges(edges).time_constant(states=5000)
    assert found.lower <= Fraction(19, 4) <= found.upper < found.lower * Fraction("1.05")


def test_renaming_rows_and_scaling_times_change_nothing():
    random = Random(4)
    for _ in range(3 * EFFORT):
        edges, names = random_edges(random, ANY, most_rows=3), random.sample(range(3), 3)
        renamed = [(names[i], names[j], *rest) for i, j, *rest in reversed(edges)]
        scaled = [(*edge[:4], edge[4] * 8) for edge in edges]
        first, second, third = (
            PeriodicGraph.from_edges(each).time_constant(states=300)
            for each in (edges, renamed, scaled)
        )
        assert (first.lower, first.upper) == (second.lower, second.upper)
        assert float(third.lower) == pytest.approx(8 * float(first.lower), rel=1e-9)
        assert float(third.upper) == pytest.approx(8 * float(first.upper), rel=1e-9)


def test_floats_are_moved_to_simple_ratios():
    found = Strip(4, times=Discrete({0.1: 1, 0.3: 1})).time_constant(15, states=5000)
    meant = Strip(4, times=Discrete({1: 1, 3: 1})).exact_time_constant() / 10
    assert abs(found.lower - meant) < 1e-16
    exact = Strip(2, times=Discrete({0.1: 1, 0.3: 1}))
    for found in exact.time_constant(15), exact.time_constant(40):
        assert found.lower <= exact.exact_time_constant() <= found.upper


def test_times_far_apart_do_not_blow_the_chain_up():
    found = Strip(4, times=Discrete({1: 1, 1000: 1})).time_constant(2, states=30000)
    least = Strip(4, times=COIN).exact_time_constant()
    assert found.upper > 1 + 999 * least > found.lower * Fraction("0.98")
    found = Strip(3, times=Discrete({1: 1, 10**30: 1})).time_constant(25)
    assert abs(found.lower / 10**30 - Fraction(251458393, 1067859352)) < 1e-24


@pytest.mark.parametrize("law", [Uniform(0, 1), COIN, LogNormal(3), Uniform(1000, 1001)])
def test_the_widest_strip_has_bounds_at_once(law):
    found = bracket(Strip(32, times=law), 1)
    assert 1 / law.capped_mean(None)[1] <= found.lower < found.upper < 2**33


def test_a_quotient_needs_only_the_lower_bound():
    found = bracket(Cylinder(4, times=Uniform(0, 1)), 30000, lower_only=True)
    assert Fraction("0.359") < 1 / found.lower < Fraction("0.37")
    assert [section.upper for section in found.sections()] == [float("inf")]


def test_threads_change_nothing(monkeypatch):
    found = []
    for threads in "12":
        monkeypatch.setenv("LADDERFPP_THREADS", threads)
        speed = Strip(3, times=Gamma(2)).speed(states=3000)
        found.append((speed.lower, speed.upper))
    assert found[0] == found[1]


def test_a_resumed_search_ends_as_tight(tmp_path):
    model, path = Strip(3, times=Uniform(0, 1)), tmp_path / "run.cert"
    model.speed(states=2000, checkpoint=path)
    resumed, unbroken = model.speed(states=12000, checkpoint=path), model.speed(states=12000)
    assert resumed.upper - resumed.lower < 1.15 * (unbroken.upper - unbroken.lower)


def test_a_long_thin_chain_is_given_up_quickly():
    graph = Strip(2, times=Discrete({10**7: 1, 10**7 + 1: 1}))
    found = graph.time_constant(states=1000)
    assert 10**7 - 1 < found.lower < found.upper < 10**7 + 1
    with pytest.raises(ValueError, match="too many values"):
        graph.exact_time_constant()


def test_one_row_has_its_mean():
    assert 2 in Strip(1, times=Gamma(2)).time_constant(15)

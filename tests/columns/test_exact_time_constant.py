"""Finite laws: the fractions, and the complete chain's digits."""

from fractions import Fraction
from random import Random

import pytest
from oracles import EFFORT
from timed_graphs import COIN, CONSTANT, FINITE, passage_time, random_edges, simulated

from ladderfpp import Cylinder, PeriodicGraph, Strip
from ladderfpp.laws import Discrete, Uniform

ONE_OR_TWO = Discrete({1: 1, 2: 1})


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (Strip(1, times=COIN), "1/2"),
        (Strip(2, times=COIN), "9/28"),
        (Strip(3, times=COIN), "251458393/1067859352"),
        (Cylinder(2, times=COIN), "17/60"),
        (Cylinder(3, times=COIN), "88703/468472"),
        (Strip(2, times=ONE_OR_TWO), "97/68"),
        (Strip(2, times=ONE_OR_TWO / 3), "97/204"),
        (Strip(5, times=Discrete({7: 1})), "7"),
        (Strip(32, times={"horizontal": Discrete({0: 1}), "vertical": COIN}), "0"),
    ],
)
def test_known_fractions(graph, value):
    assert graph.exact_time_constant() == Fraction(value)
    found = graph.time_constant()
    assert found.lower <= Fraction(value) <= found.upper <= found.lower + Fraction(1, 10**14)


@pytest.mark.parametrize(
    "p", [Fraction(1, 3), Fraction(0.1), Fraction(1, 10**40), Fraction(999, 1000)]
)
def test_the_ladder_has_its_closed_form(p):
    ladder = Strip(2, times=Discrete({0: 1 - p, 1: p}))
    assert ladder.exact_time_constant() == p**2 * (1 + p) ** 2 / (3 * p**2 + 1)


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (Strip(4, times=COIN), "0.1854897821706"),
        (Strip(5, times=COIN), "0.1529077392333"),
        (Strip(7, times=COIN), "0.1130768254001"),
        (Strip(4, times=ONE_OR_TWO), "1.3787769600426"),
        (Cylinder(7, times=ONE_OR_TWO), "1.346327360095"),
    ],
)
def test_known_decimals(graph, value):
    found = graph.time_constant(14)
    assert max(abs(end - Fraction(value)) for end in (found.lower, found.upper)) < 1e-12


@pytest.mark.parametrize("zero", [Fraction(1, 100), Fraction(1, 10**9), 0.3, Fraction(999, 1000)])
def test_lifting_and_potentials_agree_even_where_the_chain_mixes_slowly(zero):
    graph = Strip(5, times=Discrete({0: zero, 1: 1 - zero}))
    found = graph.time_constant(30)
    assert found.lower <= graph.exact_time_constant() <= found.upper


def test_constant_times_give_the_slope_of_dijkstra():
    """These chains are periodic, or reducible."""
    random = Random(1)
    for _ in range(60 * EFFORT):
        edges = random_edges(random, CONSTANT, (1, 1, Fraction(1, 3)), 6)
        graph = PeriodicGraph.from_edges(edges)
        slope = (passage_time(edges, CONSTANT, 1200) - passage_time(edges, CONSTANT, 600)) / 600
        assert float(graph.exact_time_constant()) == pytest.approx(slope, abs=1e-12)


def test_random_graphs_agree_with_dijkstra():
    random = Random(2)
    for _ in range(25 * EFFORT):
        edges = random_edges(random, FINITE, (1, 1, Fraction(1, 2)), 3)
        mean, error = simulated(edges, FINITE)
        assert abs(PeriodicGraph.from_edges(edges).exact_time_constant() - mean) < error


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (Strip(2, times=Uniform(0, 1)), "finitely many values"),
        (Strip(4, times=Discrete({0.1: 1, 0.3: 1})), "the float is not 1/10"),
        (Strip(12, times=COIN), "too many values"),
        (Strip(7, times=Discrete({0: 0.1, 1: 0.9})), "would take about"),
    ],
)
def test_refusals_name_the_cause_and_the_remedy(graph, cause):
    with pytest.raises(ValueError, match=rf"{cause}.*time_constant\(\)"):
        graph.exact_time_constant()

"""Graphs from lists and tables of edges, and from NetworkX."""

import math
import re
from collections import namedtuple
from fractions import Fraction
from itertools import repeat

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from ladderfpp import Cylinder, Interval, PeriodicGraph, Strip
from ladderfpp.laws import Exponential, Gamma, Uniform

from_edges, from_networkx = PeriodicGraph.from_edges, PeriodicGraph.from_networkx
EDGES = [(0, 0, 1, 1), (1, 1, 1, 2), (0, 1, 0, 0.5), (0, 1, -1, 3)]
GRAPH = PeriodicGraph([[0, 0.5], [0.5, 0]], [[1, 0], [3, 2]])
TABLE = pd.DataFrame(EDGES, columns=["source", "target", "dx", "rate"])
RAIL = (0, 0, 1)


@pytest.mark.parametrize(
    "edges",
    [
        set(EDGES),
        iter(EDGES),
        np.array(EDGES),
        np.array(EDGES).astype(str),
        [(j, i, (-dx,), rate, None) for i, j, dx, rate in reversed(EDGES)],
        [*EDGES, (1, 1, 0, 5), (0, 1, 7, 0)],
        TABLE,
        TABLE.iloc[::-1, ::-1].rename(columns=str.title).assign(note="x", weight=7),
        TABLE.rename(columns={"dx": "offset"}).convert_dtypes().reset_index(),
        TABLE.to_records(),
        TABLE.to_dict("list"),
        TABLE.to_dict("records"),
        TABLE.itertuples(),
        [row for _, row in TABLE.iloc[:, ::-1].iterrows()],
        [namedtuple("Edge", "rate dx target source")(*edge[::-1]) for edge in EDGES],
    ],
)
def test_edges_in_every_form(edges):
    assert from_edges(edges) == GRAPH


@pytest.mark.parametrize(("library", "make"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_frames_of_other_libraries(library, make):
    make = getattr(pytest.importorskip(library), make)
    assert from_edges(make(TABLE.to_dict("list"))) == GRAPH
    assert PeriodicGraph(GRAPH.within, make({"a": [1, 3], "b": [0.0, 2.0]})) == GRAPH


@pytest.mark.parametrize("names", ["ab", [(0, 1), (1, 0)], [3, "3"], [object(), len], [2, 10]])
def test_any_names(names):
    assert from_edges([(names[i], names[j], *rest) for i, j, *rest in EDGES]) == GRAPH


def test_a_table_rounds_nothing():
    table = pd.DataFrame({"source": [0.0], "target": [0], "dx": [1.0], "rate": [2**53 + 1]})
    assert from_edges(table).across == ((2**53 + 1,),)


def test_an_edge_given_twice_is_two_edges():
    assert from_edges([(*RAIL, 0.1), (0, 0, -1, 0.2)]).across[0][0] == Fraction(0.1) + Fraction(0.2)
    assert from_edges([RAIL, (*RAIL, Interval(1, 2))]).across == ((Interval(2, 3),),)
    twice = from_edges([RAIL, RAIL], times="discrete(1: 1, 2: 1)")
    assert len(twice._graph().edges) == 2
    assert twice != from_edges([(*RAIL, 2)], times=twice.times)


def test_the_speed_is_in_cells():
    assert 7 * 10**17 in from_edges([("a", "a", -(10**17), 7)]).speed(10)
    stretched = from_edges([(i, j, 5 * dx, rate) for i, j, dx, rate in EDGES]).speed(8)
    assert GRAPH.speed(30) * 5 in stretched
    assert stretched.upper - stretched.lower < 1e-6


def test_matrices_where_they_can_be():
    graph = from_edges([("b", "b", 2), ("b", "a", 0, math.inf), ("a", "c", 0, 3)])
    assert graph.width == 3
    assert graph.within == ((0, math.inf, 3), (math.inf, 0, 0), (3, 0, 0))
    with pytest.raises(AttributeError, match="longer edges"):
        _ = graph.across


@pytest.mark.parametrize(
    ("edges", "error", "words"),
    [
        ([], ValueError, "no edges"),
        ("graph.csv", TypeError, "use read_graph"),
        ({RAIL: 2}, TypeError, "edges must be a list"),
        (nx.path_graph(2), TypeError, "from_networkx"),
        (nx.MultiGraph([(0, 1), (0, 1)]).edges, TypeError, "from_networkx"),
        (nx.path_graph(2).edges(data="weight", default=1), TypeError, "from_networkx"),
        ([RAIL, (0, 1)], ValueError, "edges[1] must be (source, target, offset"),
        (["aa1"], TypeError, "edges[0] must be"),
        ([([], 0, 1)], TypeError, "the source in edges[0] must be a hashable"),
        ([(0, math.nan, 1)], ValueError, "edges[0] has no target"),
        ([(0, 0, 0.5)], ValueError, "the offset in edges[0] must be an integer"),
        ([(0, 0, True)], TypeError, "the offset in edges[0] must be an integer"),
        ([(0, 0, 2**61)], ValueError, "the offset in edges[0] must be from"),
        ([(0, 0, (1, 0))], ValueError, "use Lattice"),
        ([(*RAIL, -1)], ValueError, "the rate in edges[0] must be non-negative"),
        ([(*RAIL, math.inf)], ValueError, "must be finite, since its offset"),
        ([(*RAIL, "gamma(2)")], TypeError, "not a law"),
        ([(*RAIL, 1, "cauchy")], ValueError, "the time in edges[0]"),
        ([(0, 1, 1)], ValueError, "no path leads forward"),
        ([(*RAIL, 0)], ValueError, "no path leads forward"),
        ([RAIL, (0, 0, 33)], ValueError, "more than 32 rows"),
        ([(k, k, 1) for k in range(129)], ValueError, "129 sites"),
        ([(0, 0, k + 1) for k in range(200)], ValueError, "degree 400"),
        (repeat(RAIL), ValueError, "more than 10,000 edges"),
        ([(*RAIL, 1 << 10**6)] * 50, ValueError, "digits in all"),
        (TABLE.rename(columns={"rate": "weight"}), ValueError, "may be a rate or a time"),
        (TABLE.rename(columns={"rate": "rates"}), ValueError, "the column 'rates'"),
        (TABLE.drop(columns="dx"), ValueError, "no column dx"),
        (TABLE.assign(dz=0), ValueError, "no column dy"),
        (TABLE.assign(Rate=1), ValueError, "the column rate twice"),
        (TABLE.assign(rate=[1, 1, None, 1]), ValueError, "row 2 of the table has an empty rate"),
    ],
)
def test_bad_edges_name_the_cause(edges, error, words):
    with pytest.raises(error, match=re.escape(words)):
        from_edges(edges)


def test_a_graph_times_the_line():
    assert from_networkx(nx.path_graph(4), 3)._graph() == Strip(4, 1, 3)._graph()
    times = {"vertical": Uniform(), "horizontal": Gamma(2)}
    assert (
        from_networkx(nx.cycle_graph(5), times=times)._graph() == Cylinder(5, times=times)._graph()
    )
    assert from_networkx(nx.grid_2d_graph(2, 2)).speed(states=50) == Cylinder(4).speed(states=50)
    assert 2 in from_networkx(nx.empty_graph(40), 2).speed(5)


def test_loops_parallel_edges_and_lone_nodes():
    graph = nx.MultiGraph([("b", "c", {"rate": "1/3"}), ("c", "b"), ("b", "b", {"rate": 9})])
    graph.add_node("a")
    within = [[0, 0, 0], [0, 0, "4/3"], [0, "4/3", 0]]
    for given in graph, graph.to_directed():
        assert from_networkx(given) == PeriodicGraph(within, np.eye(3))


def test_the_attributes_of_edges():
    graph = nx.Graph([(0, 1, {"weight": 5, "time": "uniform(1, 2)"})])
    assert from_networkx(graph, rate="weight").within[0][1] == 5
    assert from_networkx(graph, rate=None).within[0][1] == 1
    assert from_networkx(graph, rate=None).times == {
        "within": Uniform(1, 2),
        "across": Exponential(),
    }


@pytest.mark.parametrize(
    ("graph", "keywords", "error", "words"),
    [
        ([(0, 1)], {}, TypeError, "must be a NetworkX graph"),
        (nx.Graph(), {}, ValueError, "from 1 to 128 nodes"),
        (nx.path_graph(33), {}, ValueError, "more than 32 rows"),
        (nx.Graph([(0, 1, {"weight": 2})]), {}, ValueError, "rate='weight'"),
        (nx.path_graph(2), {"rate": "speed"}, ValueError, "no edge has the attribute 'speed'"),
        (nx.path_graph(2), {"rate": 2}, TypeError, "name of an edge attribute"),
        (nx.path_graph(2), {"horizontal": -1}, ValueError, "horizontal must be non-negative"),
        (nx.Graph([("a", "b", {"rate": -1})]), {}, ValueError, "the edge ('a', 'b')"),
        (nx.Graph([(0, 1, {"dx": 1})]), {}, ValueError, "from_edges"),
        (nx.DiGraph([(0, 1)]), {}, ValueError, "to_undirected"),
        (nx.DiGraph([(0, 1), (1, 0, {"rate": 2})]), {}, ValueError, "no opposite that is alike"),
    ],
)
def test_bad_networks_name_the_cause(graph, keywords, error, words):
    with pytest.raises(error, match=re.escape(words)):
        from_networkx(graph, **keywords)

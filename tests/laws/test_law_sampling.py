"""The samplers against SciPy's Dijkstra on the very same edge times, and against known values."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ladderfpp import Cylinder, Strip
from ladderfpp._graphs.floods import EdgeTimes, Floods
from ladderfpp._graphs.graph import Edge, Graph, shifted, simplified
from ladderfpp._lattices import sampling as lattices
from ladderfpp._laws import read_law
from ladderfpp._strips import sampling as strips

LAWS = ["exponential", "uniform(1, 3)", "gamma(1/2)", "discrete(0: 1, 1: 3)", "1 + lognormal(1)"]
# From version 0.1.0.
STRIP = [140.64891299592617, 140.6875378055407]
CYLINDER = [323.56403348966495, 327.4275857729153]


def graph_of(*edges, law="exponential"):
    """From (source, target, offset[, law[, rate]])."""
    full = [(*edge, *(law, 1)[len(edge) - 3 :]) for edge in edges]
    made = (Edge(i, j, x, Fraction(r), Fraction(r), read_law(t, "")) for i, j, x, t, r in full)
    return Graph(len(edges[0][2]), 1 + max(max(edge[:2]) for edge in edges), simplified(made))


def square(law="exponential"):
    return graph_of((0, 0, (1, 0)), (0, 0, (0, 1)), law=law)


def random_graph(seed, dimension, reach):
    rng = random.Random(seed)
    sites = rng.randint(1, 3)
    axes = [(0, 0, tuple(int(i == k) for i in range(dimension))) for k in range(dimension)]
    others = [
        (rng.randrange(sites), j, tuple(rng.randint(-reach, reach) for _ in range(dimension)))
        for j in [*range(sites)] * 2
    ]
    laws = LAWS if dimension < 3 else ["uniform(1, 3)", "1 + exponential"]  # to keep balls small
    return graph_of(*((*e, rng.choice(laws), rng.randint(1, 3)) for e in axes + others + axes))


def distances(graph, times, sources):
    """On the finite graph whose cells are the keys of `times`: {(site, cell): distance}."""
    number = {
        (s, x): k for k, (x, s) in enumerate((x, s) for x in times for s in range(graph.sites))
    }
    lengths = {}
    for cell, row in times.items():
        for edge, time in zip(graph.edges, row, strict=True):
            if (end := number.get((edge.target, shifted(cell, edge.offset)))) is not None:
                pair = tuple(sorted([number[edge.source, cell], end]))
                lengths[pair] = min(lengths.get(pair, math.inf), max(time, 1e-300))
    matrix = sparse.csr_matrix(
        (list(lengths.values()), tuple(zip(*lengths, strict=True))), shape=(len(number),) * 2
    )
    found = dijkstra(matrix, directed=False, indices=[number[v] for v in sources], min_only=True)
    return dict(zip(number, found, strict=True))


def test_released_seeds_give_the_same_samples():
    assert Strip(3, 2, 3).sample_passage_times(700, 2, seed=4).tolist() == STRIP
    assert Cylinder(5).sample_passage_times(700, 2, seed=4).tolist() == CYLINDER


@pytest.mark.parametrize("seed", range(8))
def test_columns_agree_with_dijkstra(seed):
    graph, height = random_graph(seed, 1, 1), 25
    rows = EdgeTimes(graph).draw(np.random.default_rng(seed), height)
    # A drawn row has the edges that end in its column; here an edge belongs to its source's.
    times = {(x,): np.full(len(graph.edges), 1e99) for x in range(height + 1)}
    for x, row in enumerate(rows):
        for k, edge in enumerate(graph.edges):
            times[x + 1 - edge.offset[0],][k] = row[k]
    found = distances(graph, times, [(s, (0,)) for s in range(graph.sites)])
    expected = min(found[s, (height,)] for s in range(graph.sites))
    assert strips.passage_times(graph, height, 1, seed)[0] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("dimension", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(4))
def test_two_floods_meet_at_the_distance(dimension, seed):
    graph = random_graph(seed, dimension, 2)
    target = [(-40,), (-7, 2), (-2, 1, 1), (0, 1, -1, 0)][dimension - 1]
    floods, generator = Floods(graph, "this"), np.random.default_rng(seed)
    flood = floods.new(generator)
    for side, cell in enumerate([graph.origin, target]):
        flood.start(side, floods.masks([cell]), np.zeros(1, np.int32))
    floods.finish(flood, 0)
    shortest = flood.shortest
    assert flood.advance(10**6, shortest)  # now every cell within that distance has its times
    cells = map(tuple, floods.coordinates(flood.cells.states).tolist())
    found = distances(graph, dict(zip(cells, flood.times, strict=False)), [(0, graph.origin)])
    assert shortest == pytest.approx(found[0, target], abs=1e-12)


def test_long_edges_jump_over_columns():
    jumps = graph_of((0, 0, (3,)), (0, 0, (1,), "10"), law="1")
    assert [strips.passage_times(jumps, h, 1, 0)[0] for h in range(8)] == [0, 1, 1, 1, 2, 2, 2, 3]
    # To height 1 there are five edges, so the least of five exponential times.
    mean = strips.passage_times(graph_of((0, 0, (5,))), 1, 1000, 1).mean()
    assert abs(mean - 1 / 5) < 0.02
    with pytest.raises(ValueError, match=r"too large|out of reach"):
        strips.passage_times(graph_of((0, 0, (10**15,))), 1, 1, 1)


def test_floods_and_columns_sample_one_law():
    ladder = graph_of((0, 0, (1,)), (1, 1, (1,)), (0, 1, (0,)), law="discrete(0: 1, 1: 1)")
    for times in (
        strips._by_floods(ladder, 1, 20_000, 4, 1),
        strips.passage_times(ladder, 80_000, 1, 1),
    ):
        assert abs(times.sum() / 80_000 - 9 / 28) < 0.006


def test_the_target_is_the_nearest_translate():
    def time(graph, basis, direction, height):
        return lattices.passage_times(graph, basis, direction, height, 1, 0)[0]

    assert time(square("1"), np.eye(2), (3, -4), 10) == 14
    assert time(square("1"), np.eye(2), (1000, 1), 10) == 10
    assert time(square("1"), np.eye(2) / 2, (1, 0), 10) == 20
    sheared = graph_of((0, 0, (1, 0)), (0, 0, (-50, 1)), law="1")
    assert time(sheared, [[1, 0], [50, 1]], (-197, 4), 5) == 7
    even = graph_of((1, 1, (2, 0)), (1, 1, (0, 2)), law="1")
    assert time(even, np.eye(2), (1, 1), 6) == 4
    with pytest.raises(ValueError, match="no path leads in the direction"):
        time(graph_of((0, 0, (1, 0))), np.eye(2), (1, 1), 6)


def test_the_square_lattice():
    times = lattices.passage_times(square(), np.eye(2), (1, 0), 150, 12, 1) / 150
    assert 0.405 < times.mean() < 0.45
    with pytest.raises(ValueError, match=r"too large|out of reach"):
        lattices.passage_times(square(), np.eye(2), (1, 0), 10**7, 1, 1)


def test_times_of_0_that_percolate():
    times = lattices.passage_times(square("discrete(0: 3, 1: 2)"), np.eye(2), (1, 0), 60, 40, 1)
    assert times.min() == 0 < times.max() < 6
    assert lattices.passage_times(square("0"), np.eye(2), (1, 1), 50, 1, 1)[0] == 0
    lines = graph_of((0, 0, (1, 0), "0"), (0, 0, (0, 1)))
    with pytest.raises(ValueError, match="always 0 join infinitely many"):
        lattices.passage_times(lines, np.eye(2), (0, 1), 5, 1, 1)


def test_an_infection(monkeypatch):
    sites, cells, times = lattices.infection(square("1"), 7, 0)
    assert len(sites) == len(set(map(tuple, cells))) == 2 * 7 * 8 + 1
    assert times.tolist() == abs(cells).sum(axis=1).tolist() == sorted(times)
    with pytest.raises(ValueError, match="time must be from 0"):
        lattices.infection(square(), -1, 0)
    monkeypatch.setattr(lattices, "_MOST_INFECTED", 10**4)
    with pytest.raises(ValueError, match="more than 10,000 cells"):
        lattices.infection(square("0"), 1, 0)

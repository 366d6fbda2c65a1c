"""On random graphs every way in gives one answer, and Dijkstra's algorithm agrees with it."""

import io
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ladderfpp import PeriodicGraph, read_graph


def random_edges(rng, width, offsets):
    """Connected, and with a rail. Edges may be given twice, or backward."""
    ends = [(k, rng.randrange(k), 0) for k in range(1, width)] + [(0, 0, 1)]
    ends += [(*rng.choices(range(width), k=2), rng.choice(offsets)) for _ in range(width + 2)]
    return [(i, j, dx, rng.choice([0.5, 1, 2, 3])) for i, j, dx in ends if dx or i != j]


def ways_in(rng, edges, width):
    """With the sites renamed, and all that has an order shuffled."""
    names = rng.sample("abcdefgh", width)
    named = rng.sample([(names[i], names[j], *rest) for i, j, *rest in edges], len(edges))
    table = pd.DataFrame(named, columns=["source", "target", "dx", "rate"])
    table = table[rng.sample(list(table), 4)]
    yield from map(PeriodicGraph.from_edges, (edges, named, table))
    yield read_graph(io.BytesIO(table.to_csv(sep=";", decimal=",").encode("utf-16")))
    if all(abs(dx) <= 1 for _, _, dx, _ in edges):
        steps = edges + [(j, i, -dx, rate) for i, j, dx, rate in edges]
        stored = (zip(*(step for step in steps if step[2] == dx), strict=True) for dx in (0, 1))
        matrices = [sparse.coo_array((rate, (i, j)), (width, width)) for i, j, _, rate in stored]
        yield PeriodicGraph(*matrices)
        yield PeriodicGraph(*(matrix.toarray().tolist() for matrix in matrices))
        frames = (pd.DataFrame(matrix.toarray(), names, names) for matrix in matrices)
        yield PeriodicGraph(
            *(f.loc[rng.sample(names, width), rng.sample(names, width)] for f in frames)
        )


def assert_dijkstra_agrees(speed, edges, width):
    """On the edges as they were typed, with the mean and the error of 20 stretches."""
    rng, cells = np.random.default_rng(0), np.arange(5, 20_100)
    starts = np.concatenate([cells * width + i for i, _, _, _ in edges])
    ends = np.concatenate([(cells + dx) * width + j for _, j, dx, _ in edges])
    times = np.concatenate([rng.exponential(1 / rate, cells.size) for *_, rate in edges])
    order = np.argsort(starts)  # a matrix made from its parts keeps parallel edges apart
    size = 20_105 * width
    parts = times[order], ends[order], np.searchsorted(starts[order], np.arange(size + 1))
    reached = dijkstra(sparse.csr_array(parts, (size, size)), directed=False, indices=50 * width)
    means = np.diff(reached[50 * width :: 1000 * width]) / 1000
    slack = 4 * means.std(ddof=1) / means.size**0.5
    assert slack < 0.05 * means.mean()
    assert speed.upper < 1.05 * speed.lower
    assert 1 / speed.upper - slack < means.mean() < 1 / speed.lower + slack


@pytest.mark.parametrize("seed", range(12))
def test_every_way_in(seed):
    rng = random.Random(seed)
    width, offsets = (rng.randint(2, 4), [-1, 0, 1]) if seed % 2 else (2, [-2, 0, 1, 2, 3])
    edges = random_edges(rng, width, offsets)
    (speed,) = {graph.speed(states=600) for graph in set(ways_in(rng, edges, width))}
    assert_dijkstra_agrees(speed, edges, width)


@pytest.mark.parametrize("seed", range(3))
def test_networkx_too(seed):
    rng = random.Random(seed)
    rungs = [edge for edge in random_edges(rng, 4, [0]) if not edge[2]]
    edges = rungs + [(k, k, 1, 2) for k in range(4)]
    network = nx.MultiGraph([(-i, -j, {"rate": rate}) for i, j, _, rate in rungs])
    graphs = {PeriodicGraph.from_networkx(network, 2), PeriodicGraph(network, 2 * np.eye(4))}
    (speed,) = {graph.speed(states=600) for graph in graphs.union(ways_in(rng, edges, 4))}
    assert_dijkstra_agrees(speed, edges, 4)

"""Graphs for the tests, and passage times on them by Dijkstra's algorithm."""

import random
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ladderfpp import PeriodicGraph


def graph(width, within=(), across=()):
    """From lists of (i, j) or (i, j, rate)."""
    inside, between = ([[0] * width for _ in range(width)] for _ in range(2))
    for i, j, *rate in within:
        inside[i][j] = inside[j][i] = rate[0] if rate else 1
    for i, j, *rate in across:
        between[i][j] = rate[0] if rate else 1
    return PeriodicGraph(inside, between)


def random_graph(seed, rates=(1, 2, 3, Fraction(1, 2)), widths=(2, 6)):
    """Often sparse enough for dead ends, several components and long strides."""
    rng = random.Random(seed)
    width, density = rng.randint(*widths), rng.choice([0.15, 0.25, 0.5])
    pairs = [(i, j) for i in range(width) for j in range(width)]
    while True:
        within, across = (
            [(i, j, rng.choice(rates)) for i, j in pairs if rng.random() < density]
            for _ in range(2)
        )
        try:
            return graph(width, [edge for edge in within if edge[0] < edge[1]], across)
        except ValueError:
            continue


def renamed(model, seed):
    order = random.Random(seed).sample(range(model.width), model.width)
    return PeriodicGraph(
        *([[matrix[i][j] for j in order] for i in order] for matrix in (model.within, model.across))
    )


def arrival_times(model, height, rng):
    """The time at which each column up to `height` is first reached from column 0."""
    width, columns = model.width, np.arange(height)
    starts, ends, times = [], [], []
    for forward, matrix in enumerate((model.within, model.across)):
        for i, j in zip(*np.nonzero(np.array(matrix, float)), strict=True):
            if forward or i < j:
                starts.append((columns + 1 - forward) * width + i)
                ends.append((columns + 1) * width + j)
                times.append(rng.exponential(1 / float(matrix[i][j]), height))
    size = (height + 1) * width
    edges = coo_matrix((np.hstack(times), (np.hstack(starts), np.hstack(ends))), (size, size))
    reached = dijkstra(edges, directed=False, indices=range(width), min_only=True)
    return reached.reshape(-1, width).min(axis=1)


def relative_width(interval):
    return (interval.upper - interval.lower) / interval.lower

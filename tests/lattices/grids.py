"""Random lattices, and time constants estimated by Dijkstra's algorithm on a large piece."""

import random
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ladderfpp import Lattice

SQUARE = [(0, 0, (1, 0)), (0, 0, (0, 1))]
TRIANGULAR = [*SQUARE, (0, 0, (1, -1))]
HEXAGONAL = [(0, 1, (0, 0)), (0, 1, (-1, 0)), (0, 1, (0, -1))]
CUBIC = [(0, 0, (1, 0, 0)), (0, 0, (0, 1, 0)), (0, 0, (0, 0, 1))]


def random_edges(seed, dimension=2, rates=(1, 2, 3, Fraction(1, 2))):
    """Of a connected lattice that spreads in every direction, seldom with a mirror."""
    rng = random.Random(seed)
    sites, origin = rng.randint(1, 3), (0,) * dimension
    edges = [(site - 1, site, origin) for site in range(1, sites)]
    units = [tuple(int(i == k) for i in range(dimension)) for k in range(dimension)]
    others = [tuple(rng.randint(-1, 1) for _ in origin) for _ in range(rng.randint(1, 2))]
    edges += [(rng.randrange(sites), rng.randrange(sites), x) for x in units + others]
    unique = {min((i, j, x), (j, i, tuple(-a for a in x))) for i, j, x in edges if i != j or any(x)}
    edges = [(*edge, rng.choice(rates)) for edge in sorted(unique)]
    Lattice(edges)
    return edges


def arrival_times(edges, radius, draw=np.random.Generator.standard_exponential, seed=0):
    """At the site 0 of each cell within the radius, from that of the middle one."""
    rng, dimension = np.random.default_rng(seed), len(edges[0][2])
    sites = 1 + max(max(edge[:2]) for edge in edges)
    index = np.arange(sites * (2 * radius + 1) ** dimension)
    index = index.reshape(sites, *[2 * radius + 1] * dimension)
    starts, ends, times = [], [], []
    for source, target, offset, *rate in edges:
        here = tuple(slice(max(-x, 0), -x if x > 0 else None) for x in offset)
        there = tuple(slice(max(x, 0), x if x < 0 else None) for x in offset)
        starts.append(index[source][here].ravel())
        ends.append(index[target][there].ravel())
        times.append(draw(rng, len(ends[-1])) / float(rate[0] if rate else 1) + 1e-12)
    graph = coo_matrix((np.hstack(times), (np.hstack(starts), np.hstack(ends))), (index.size,) * 2)
    middle = index[(0, *[radius] * dimension)]
    return dijkstra(graph.tocsr(), directed=False, indices=middle)[index[0]]


def time_constant(times, direction, basis=None):
    """From the difference between a far and a near cell, on both sides, which is little biased."""
    radius, direction = len(times) // 2, np.array(direction)
    far = int(0.85 * radius) // abs(direction).max()
    near = far // 4
    gained = sum(
        times[tuple(radius + side * far * direction)]
        - times[tuple(radius + side * near * direction)]
        for side in (1, -1)
    )
    vector = direction if basis is None else direction @ np.array(basis, float)
    return gained / (2 * (far - near) * np.linalg.norm(vector))

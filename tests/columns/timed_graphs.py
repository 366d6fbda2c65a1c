"""Random periodic graphs with random laws, and their passage times by SciPy's Dijkstra."""

from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ladderfpp import PeriodicGraph
from ladderfpp.laws import Discrete, Exponential, Gamma, LogNormal, Uniform, Weibull

COIN = Discrete({0: 1, 1: 1})

# Each law with a sampler that shares nothing with it.
CONSTANT = {Discrete({t: 1}): lambda g, n, t=t: np.full(n, float(t)) for t in (0, 1, 2, 5)}
FINITE = {
    COIN: lambda g, n: g.integers(0, 2, n),
    Discrete({1: 1, 2: 1}): lambda g, n: g.integers(1, 3, n),
    Discrete({0: 1, 3: 2}): lambda g, n: 3 * (g.integers(0, 3, n) > 0),
    Discrete({1: 1}): lambda g, n: np.ones(n),
}
ANY = FINITE | {
    Uniform(0, 1): lambda g, n: g.random(n),
    Uniform(1, 3): lambda g, n: g.uniform(1, 3, n),
    Exponential(): lambda g, n: g.exponential(size=n),
    Gamma(2): lambda g, n: g.gamma(2, size=n),
    Weibull("3/4"): lambda g, n: g.weibull(0.75, n),
    LogNormal(1): lambda g, n: g.lognormal(size=n),
    Discrete({0.1: 1, 0.7: 1}): lambda g, n: g.choice([0.1, 0.7], n),
}


def random_edges(random, laws, rates=(1, 1, 2, Fraction(1, 2)), most_rows=4):
    """They lead forward, but may be parallel, in several components, or make paths step back."""
    while True:
        rows = random.randint(1, most_rows)
        edges = [
            (random.randrange(rows), random.randrange(rows), random.choice([0, 1, 1, -1]))
            for _ in range(random.randint(rows, 2 * rows))
        ]
        edges = [(*edge, random.choice(rates), random.choice(list(laws))) for edge in edges]
        edges = [edge for edge in edges if edge[2] or edge[0] != edge[1]]
        try:
            PeriodicGraph.from_edges(edges)
        except ValueError:
            continue
        if any(edge[4] != Exponential() for edge in edges):
            return edges


def passage_time(edges, laws, length, seed=0):
    """From column 0 to column `length`."""
    rows, generator = 1 + max(max(edge[:2]) for edge in edges), np.random.default_rng(seed)
    size, found = rows * (length + 1), []
    for i, j, offset, rate, law in edges:
        x = np.arange(max(-offset, 0), length + 1 - max(offset, 0))
        ends = np.sort([x * rows + i, (x + offset) * rows + j], axis=0)
        found.append([ends[0] * size + ends[1], laws[law](generator, len(x)) / float(rate)])
    keys, times = np.hstack(found)
    order = np.argsort(times)
    keys, first = np.unique(keys[order].astype(np.int64), return_index=True)
    pairs = tuple(part.astype(np.int32) for part in divmod(keys, size))
    matrix = csr_array((times[order][first], pairs), (size, size))
    return dijkstra(matrix, False, range(rows), min_only=True)[-rows:].min()


def simulated(edges, laws, length=1500, runs=8):
    """The time constant, and an error that a correct value will not exceed."""
    samples = [passage_time(edges, laws, length, seed) / length for seed in range(runs)]
    return np.mean(samples), 7 * np.std(samples) / runs**0.5 + 20 / length

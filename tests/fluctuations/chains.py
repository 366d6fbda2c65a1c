"""Finite Markov chains and Dijkstra's algorithm. They share no formula with ladderfpp."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
from oracles import intensity_matrix, mp
from scipy import sparse
from scipy.sparse.csgraph import dijkstra


def window_chain(rates, length):
    """The generator on the levels infected above the last full column, in two parts.

    The second has the moves that raise the height. A column that leaves the window is filled.
    """
    bottom, top, vertical, rising, falling = rates
    r = (bottom, rising), (falling, top)
    words = [w for n in range(length + 1) for w in itertools.product((0, 1), repeat=n)]
    index = {word: i for i, word in enumerate(words)}
    stay, rise = np.zeros((2, len(words), len(words)))
    for word, i in index.items():
        for c in 0, 1:
            rise[i, index[(*word, c)[-length:]]] += r[word[-1]][c] if word else r[0][c] + r[1][c]
        for j, level in enumerate(word):
            c = 1 - level
            rate = vertical + (r[word[j - 1]][c] if j else r[0][c] + r[1][c])
            stay[i, index[word[j + 1 :]]] += rate + (r[c][word[j + 1]] if word[j + 1 :] else 0)
    return stay - np.diag((stay + rise).sum(axis=1)), rise


def front_chain(diagonal, lam, size):
    """The same for the paper's chain, in mpmath's numbers. The last state rises into itself."""
    whole = np.array(
        [list(map(mp, row)) for row in intensity_matrix(diagonal, Fraction(lam), size)]
    )
    rise = np.triu(whole, 1)
    stay = whole - rise
    rise[-1, -1] = rise[-2, -1]
    return stay, rise


def _inverse(matrix):
    if matrix.dtype == object:
        return np.array((mpmath.matrix(matrix.tolist()) ** -1).tolist())
    return np.linalg.inv(matrix)


def quantities(chain, order):
    """The residual time, and the cumulants from the time constant up to the order.

    x(θ) is the number for which (stay + θ + x rise) v = 0 has a solution with first entry 1. Both
    are found as power series, and the cumulants are the derivatives of -log x.
    """
    stay, rise = chain
    bordered = stay + rise
    bordered[:, 0] = rise.sum(axis=1)
    inverse = _inverse(bordered)
    vectors, x = [np.ones(len(stay), dtype=stay.dtype)], [1]
    for n in range(1, order + 1):
        lower = sum((vectors[n - k] * x[k] for k in range(1, n)), vectors[0] * 0)
        solution = inverse @ -(vectors[-1] + rise @ lower)
        x.append(solution[0])
        solution[0] = 0
        vectors.append(solution)
    slopes = []
    for n in range(order):
        slopes.append((n + 1) * x[n + 1] - sum(x[n - k] * slopes[k] for k in range(n)))
    law = inverse[0] / inverse[0].sum()
    residual = -law @ _inverse(stay).sum(axis=1)
    return residual, [-slope * math.factorial(n) for n, slope in enumerate(slopes)]


def arrival_times(rates, height, seed):
    """The times at which one random graph first reaches each height."""
    generator, columns = np.random.default_rng(seed), 2 * np.arange(height + 1)
    edges = (0, 2), (1, 3), (0, 1), (0, 3), (1, 2)
    present = [(rate, *ends) for rate, ends in zip(rates, edges, strict=True) if rate]
    times = np.concatenate([generator.exponential(1 / rate, height + 1) for rate, _, _ in present])
    tails, heads = (np.concatenate([columns + edge[k] for edge in present]) for k in (1, 2))
    graph = sparse.csr_matrix((times, (tails, heads)), shape=(2 * height + 4,) * 2)
    reached = dijkstra(graph, directed=False, indices=[0, 1], min_only=True)
    return reached.reshape(-1, 2).min(axis=1)[: height + 1]

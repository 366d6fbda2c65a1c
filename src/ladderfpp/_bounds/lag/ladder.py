"""The ladder with whole times, and the exact pass of docs/proofs/lag.md."""

import math
import operator
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from ladderfpp._bounds.comparison import Comparison, Grid
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.lag.convolution import averages

Integers: TypeAlias = NDArray[np.int64]

PLACES = (0, 0, (1,)), (1, 1, (1,)), (0, 1, (0,))  # of the two rails and the rung
MAX_TIME = 2**26
WORD_BITS = 62


def is_ladder(graph: Graph) -> bool:
    return graph.sites == 2 and {edge[:3] for edge in graph.edges} == set(PLACES)


def applies(graph: Graph) -> bool:
    """The floors of the pass keep it from proving a time constant of 0, which a rail of 0 gives."""
    return is_ladder(graph) and all(e.law.greatest != 0 for e in graph.edges if e.offset[0])


class Ladder(NamedTuple):
    """The laws of A, B and C. All their weights are positive."""

    bottom: Grid
    top: Grid
    rung: Grid

    @classmethod
    def of(cls, graph: Graph, comparison: Comparison) -> "Ladder":
        bottom, top, rung = (
            _least([grid for index, grid in comparison.sweep if graph.edges[index][:3] == place])
            for place in PLACES
        )
        bottom = _capped(bottom, 2 * rung.values[-1] + top.values[-1])
        return cls(bottom, _capped(top, 2 * rung.values[-1] + bottom.values[-1]), rung)

    @property
    def reach(self) -> int:
        """N: the lag is from -N to N."""
        return self.rung.values[-1]

    @property
    def points(self) -> int:
        """The values that the lag can have after the rails and before the rung."""
        return 2 * self.reach + 1 + sum(rail.values[-1] - rail.values[0] for rail in self[:2])

    @property
    def most_bits(self) -> int:
        """Of a slope, so that every number of the pass fits in a word."""
        length = 2 * self.reach + self.bottom.values[-1] + self.top.values[-1]
        return min(WORD_BITS - length.bit_length(), 60)

    def time_constant(self, slopes: Integers, bits: int) -> tuple[Fraction, Fraction]:
        """Its bounds by Lemma 2, for slopes from 0 to 2**bits."""
        bottom, top, n = self.bottom, self.top, self.reach
        potential = np.concatenate([[0], np.cumsum(slopes)]).astype(np.int64)
        first, last = -n + top.values[0] - bottom.values[-1], n + top.values[-1] - bottom.values[0]
        lags = np.arange(first, last + 1)
        values = self._after_rung(slopes, bits)[lags.clip(-n, n) + n] + potential[n]
        values += lags.clip(None, 0) << bits
        values = _averaged(values, [top.values[-1] - time for time in top.values], top)
        values = _averaged(values, [time - bottom.values[0] for time in bottom.values], bottom)
        drift, scale = values - potential, 2**bits
        mean = Fraction(sum(map(operator.mul, *bottom)), sum(bottom.weights))
        return mean + Fraction(int(drift.min()), scale), mean + Fraction(
            int(drift.max()) + 3, scale
        )

    def _after_rung(self, slopes: Integers, bits: int) -> Integers:
        """H(y) - F(0) - S min(y, 0), for y from -N to N. It is constant further out."""
        total, n = sum(self.rung.weights), self.reach
        tails = np.array(_at_least(self.rung), object)
        longer = np.repeat(tails, np.diff(self.rung.values, prepend=0)).tolist()
        left, right = (
            [part // total for part in accumulate(map(operator.mul, longer, side.tolist()))]
            for side in ((1 << bits) - slopes[:n][::-1], slopes[n:])
        )
        return np.array([*reversed(left), 0, *right], np.int64)


def _averaged(values: Integers, delays: Sequence[int], grid: Grid) -> Integers:
    weights = [0] * (max(delays) + 1)
    for delay, weight in zip(delays, grid.weights, strict=True):
        weights[delay] = weight
    return averages(values, fmpz_poly(weights))


def _at_least(grid: Grid) -> list[int]:
    """For each value, the weight of it and of all greater ones."""
    return [*accumulate(reversed(grid.weights))][::-1]


def _least(grids: Sequence[Grid]) -> Grid:
    """The law of the least of independent times."""
    if len(grids) == 1:
        return grids[0].support()
    values = sorted({value for grid in grids for value in grid.values})
    tails = [(grid.values, [*_at_least(grid), 0]) for grid in grids]
    joint = [math.prod(tail[bisect_left(own, value)] for own, tail in tails) for value in values]
    return Grid(tuple(values), tuple(a - b for a, b in pairwise([*joint, 0]))).support()


def _capped(grid: Grid, cap: int) -> Grid:
    kept = bisect_left(grid.values, cap)
    weights = (*grid.weights[:kept], sum(grid.weights[kept:]))
    return Grid((*grid.values[:kept], cap), weights).support()

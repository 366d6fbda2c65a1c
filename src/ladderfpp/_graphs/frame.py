"""Coordinates in which an infection spreads about equally fast every way. They steer only.

They are those in which a random walk with the edges' rates is isotropic, with one vertex to each
unit of volume.
"""

import math
from functools import cached_property
from itertools import product

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from ladderfpp._graphs.graph import (
    Edge,
    Graph,
    Part,
    Vector,
    Vertex,
    inner,
    rank,
    rational,
    shifted,
)
from ladderfpp._numbers import log2

Floats = NDArray[np.float64]

_WEAKEST = -40.0  # log2 of the least weight, where the greatest is 1


class Frame:
    """Of one unbounded part, in as many dimensions as it has `periods`, which are short."""

    def __init__(self, graph: Graph, part: Part) -> None:
        self.graph, self.part, self.rank = graph, part, len(part.periods)
        self._use(_reduced(part.periods, [list(period) for period in part.periods]))
        self._use(_reduced(self.periods, np.rint(self._axes * 2.0**30).astype(int).tolist()))

    def vector(self, x: Vector) -> Floats:
        image: Floats = self._coordinates(x) @ self._axes
        return image

    def place(self, vertex: Vertex) -> Floats:
        site, cell = vertex
        first: Floats = self._places[site]
        return first + self.vector(shifted(cell, self.part.cells[site], -1))

    def length(self, x: Vector) -> float:
        return math.hypot(*self.vector(x))

    def spans(self, x: Vector) -> bool:
        return rank([*self.periods, x]) == self.rank

    def period(self, counts: Vector) -> Vector:
        return tuple(inner(counts, column) for column in zip(*self.periods, strict=True))

    def period_along(self, x: Vector) -> Vector:
        """The shortest that is a positive multiple of x, which must be in the span."""
        counts = [int(a) for a in (fmpq_mat([list(x)]) * self._dual).numer_denom()[0].entries()]
        return self.period(tuple(count // math.gcd(*counts) for count in counts))

    def short_periods(self, reach: int) -> list[Vector]:
        """Those that take each of `periods` at most so often, up to sign, the shortest first."""
        counts = [
            c for c in product(range(-reach, reach + 1), repeat=self.rank) if c > (0,) * len(c)
        ]
        lengths = np.linalg.norm(np.array(counts) @ self._axes, axis=1).round(9)
        return [self.period(counts[i]) for i in np.argsort(lengths, kind="stable")]

    def cycles(self) -> list[Vector]:
        """Independent periods, each of which a path of few edges makes."""
        shifts = {shifted(cell, self.part.cells[site], -1) for _, (site, cell) in self._ends}
        found: list[Vector] = []
        for shift in sorted(sorted(shifts), key=self.length):
            found += [shift] * (rank([*found, shift]) > len(found))
        return found

    @cached_property
    def arrows(self) -> Floats:
        """The edges."""
        return np.array([self.place(end) - self.place(start) for start, end in self._ends])

    def _use(self, periods: tuple[Vector, ...]) -> None:
        self.periods, sides = periods, fmpq_mat(list(map(list, periods)))
        self._dual = sides.transpose() * (sides * sides.transpose()).inv()
        cells = self.part.cells
        edges = [edge for edge in self.graph.edges if edge.source in cells]
        self._ends = [
            ((e.source, cells[e.source]), (e.target, shifted(cells[e.source], e.offset)))
            for e in edges
        ]
        paces = np.array(list(map(_log_pace, edges)))
        roots = np.exp2(np.maximum(paces - paces.max(), _WEAKEST) / 2)[:, None]
        jumps = np.array([self._coordinates(shifted(x, cells[s], -1)) for _, (s, x) in self._ends])
        sites = np.eye(self.graph.sites)
        ends = np.array([sites[edge.target] - sites[edge.source] for edge in edges])
        places = np.linalg.lstsq(roots * ends, -roots * jumps, rcond=None)[0]
        _, spreads, turn = np.linalg.svd(roots * (jumps + ends @ places), full_matrices=False)
        volume = (np.prod(spreads) * len(cells)) ** (1 / self.rank)
        self._axes: Floats = turn.T / spreads * volume
        self._places: Floats = (places - places[min(cells)]) @ self._axes

    def _coordinates(self, x: Vector) -> Floats:
        return np.array([int(a.p) / int(a.q) for a in (fmpq_mat([list(x)]) * self._dual).entries()])


def _reduced(periods: tuple[Vector, ...], images: list[list[int]]) -> tuple[Vector, ...]:
    """Other periods for the same translations, whose images under a linear map are short."""
    change = fmpz_mat(images).lll(True)[1]
    return tuple(
        tuple(map(int, row)) for row in (change * fmpz_mat([*map(list, periods)])).tolist()
    )


def _log_pace(edge: Edge) -> float:
    """Of one over the mean time, which is taken for tiny if it is 0."""
    mean = edge.law.capped_mean(None, 16)[1]
    return log2(rational(edge.high)) - (log2(rational(mean)) if mean else _WEAKEST / 4)

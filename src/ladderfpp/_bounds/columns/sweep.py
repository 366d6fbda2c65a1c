"""The edges of one column in the order of the sweep, the frontiers between them, and the moves."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.comparison import Grid
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import Permutation
from ladderfpp._kernels.columns import drift, moves, rounding
from ladderfpp._kernels.columns.states import States
from ladderfpp._kernels.search.integers import Integers
from ladderfpp.checker import require

Vertex: TypeAlias = tuple[int, int]  # 0 for the old column or 1 for the new one, and a row
Indices: TypeAlias = NDArray[np.int32]

SOURCE = -1, 0
MOST_DIGITS = 15  # hexadecimal, of an entry or a time


class Sweep:
    """frontiers[k] is the frontier before the k-th edge. The last is the first, a column on."""

    def __init__(
        self, graph: Graph, order: Sequence[int], symmetries: Sequence[Permutation] = ()
    ) -> None:
        self.order, self.symmetries = tuple(order), tuple(symmetries)
        edges = (graph.edges[index] for index in order)
        self.ends = ends = [((1 - e.offset[0], e.source), (1, e.target)) for e in edges]
        exits = sorted({row for (column, row), _ in ends if not column})
        require(exits, "no edge of the sweep leads forward")
        first = {v: k for k, pair in reversed(list(enumerate(ends))) for v in pair}
        last = {v: k for k, pair in enumerate(ends) for v in pair}
        first |= {(0, row): -1 for row in exits}
        last |= {(1, row): len(ends) for row in exits}
        self.frontiers = [
            [v for v in sorted(first) if first[v] < k <= last[v]] for k in range(len(ends))
        ]
        self.frontiers.append([(1, row) for row in exits])
        self.entries = sum(len(f) * (len(f) + 1) // 2 for f in self.frontiers[1:]) / len(ends)

    def is_kept(self, grids: Sequence[Grid]) -> bool:
        """Whether the symmetries take each edge to one with the same grid."""
        kinds = {grid: k for k, grid in enumerate(grids)}
        edges = [(*pair, kinds[grid]) for pair, grid in zip(self.ends, grids, strict=True)]

        def image(p: Sequence[int]) -> Counter[object]:
            return Counter((frozenset({(x, p[i]), (y, p[j])}), k) for (x, i), (y, j), k in edges)

        return not self.symmetries or all(image(p) == image(range(len(p))) for p in self.symmetries)

    @cached_property
    def routes(self) -> list[Indices]:
        """For each edge, as `moves.moves` takes them."""
        found = []
        for k, (u, v) in enumerate(self.ends):
            before, after = ([SOURCE, *frontier] for frontier in self.frontiers[k : k + 2])
            names = {w: i for i, w in enumerate(dict.fromkeys([*before, *after, u, v]))}
            i, j = np.triu_indices(len(before), 1)
            places = np.full((len(names), len(names)), len(i) + 1, np.int32)
            places[i, j] = places[j, i] = np.arange(len(i))
            np.fill_diagonal(places, len(i))
            a, b = np.array([names[w] for w in after])[np.array(np.triu_indices(len(after), 1))]
            legs = (a, b), (a, names[u]), (names[v], b), (a, names[v]), (names[u], b)
            found.append(np.stack([places[leg] for leg in legs], axis=1))
        return found

    @cached_property
    def images(self) -> Indices:
        """For each symmetry, the places in a state at a column that its image is taken from."""
        pairs = list(combinations([-1, *(row for _, row in self.frontiers[0])], 2))
        places = {frozenset(pair): k for k, pair in enumerate(pairs)}
        maps = ([*p, -1] for p in self.symmetries)
        table = [[places[frozenset((p[a], p[b]))] for a, b in pairs] for p in maps]
        return np.array(table, np.int32).reshape(-1, len(pairs))

    @cached_property
    def onward(self) -> list[set[Vertex]]:
        """For each frontier, the vertices from which a path goes on forever, taking its edges in
        the order of the sweep."""
        rows = {row for _, row in self.frontiers[0]}
        while True:
            found = [{(1, row) for row in rows}]
            for pair in reversed(self.ends):
                found.append(found[-1].union(pair) if found[-1].intersection(pair) else found[-1])
            if rows == (rows := {row for row in rows if (0, row) in found[-1]}):
                return found[::-1]

    def steps(self, grids: Sequence[Grid]) -> list["Step"]:
        found = []
        for routes, grid in zip(self.routes, grids, strict=True):
            values, weights = grid.support()
            require(values[-1] < 16**MOST_DIGITS, "a time on a grid has too many digits")
            total = sum(weights)
            chances = np.array([weight / total for weight in weights])
            times = np.array(values, np.uint64)
            found.append(Step(routes, self.images[:0], times, weights, chances))
        return [*found[:-1], found[-1]._replace(images=self.images)]


class Step(NamedTuple):
    """One edge with its times."""

    routes: Indices
    images: Indices
    times: NDArray[np.uint64]
    weights: tuple[int, ...]
    chances: NDArray[np.float64]


class Moves:
    """The moves of a step from a growing list of states: one row to a state, as `moves.moves`."""

    def __init__(self, step: Step) -> None:
        self.step = step
        self.targets: Indices = np.empty((0, len(step.times)), np.int32)
        self.gains = np.empty((0, 2), np.uint64)

    def __len__(self) -> int:
        return len(self.targets)

    def derive(self, before: States, chosen: Indices, after: States) -> None:
        start, step = len(self), self.step
        for array in self.targets, self.gains:  # in place, so that there are never two copies
            array.resize((start + len(chosen), array.shape[1]), refcheck=False)
        rows = self.targets[start:], self.gains[start:]
        moves.moves(before, chosen, step.times, step.routes, step.images, after, *rows)

    def reach(self, size: int) -> NDArray[np.bool_]:
        """Which of so many states are targets."""
        return (
            rounding.push(self.targets, np.ones(len(self.step.times)), np.ones(len(self)), size) > 0
        )

    def means(self, scale: int, images: Indices, later: Integers) -> Integers:
        step = self.step
        return drift.means(self.targets, self.gains, step.times, step.weights, scale, images, later)

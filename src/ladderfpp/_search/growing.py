"""Growing a list by the states that it most lacks, and keeping it in order."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.table import Table, return_free_memory
from ladderfpp._search import tuning
from ladderfpp._search.lists import in_slices
from ladderfpp._search.solver import Vector

Proposals: TypeAlias = Sequence[NDArray[Any]]  # unlisted states, their inflows and their scores

# propose(first, masses, least) gives the proposals of the states first, first + 1, ..., which
# hold these masses. It may leave out scores up to `least`, and runs on any thread.
Propose: TypeAlias = Callable[[int, Vector, float], Proposals]


def waves(
    table: Table, size: int, masses: Vector, stay: float, propose: Propose, count: int
) -> Iterator[int]:
    """Append the states of the best total scores, up to `size` in all, in about `count` waves.

    Each wave proposes further states, as if it held its inflow for the time `stay`. This yields
    the index of the first state of each wave, once that wave is listed.
    """
    pool = _Pool()
    for left in range(count * (1 if len(table) > tuning.SHORT_LIST else 4), 0, -1):
        first, needed = len(table), max(size - len(table), 0)
        pool.collect(propose, first - len(masses), masses, needed)
        masses = stay * pool.move_best(table, -(-needed // left))
        yield first
    del pool
    tidy(table)


def in_order(table: Table, ranks: Vector | None = None) -> tuple[Table, NDArray[np.intp]]:
    """The list sorted by rank and then by number, and the old index of each of its states.

    Sweeps run faster if like states stand side by side, since then so do their targets.
    """
    states = table.states
    order = np.lexsort(states.T if ranks is None else (*states.T, ranks))
    return Table(states[order]), order


def carried(vector: Vector, order: NDArray[np.intp]) -> Vector:
    """A vector over the older states of a list, in its new order, with 0 for the newer ones."""
    return np.pad(vector, (0, len(order) - len(vector)))[order]


def tidy(table: Table) -> None:
    """To be called when arrays as long as this list have been freed."""
    if len(table) > tuning.LONG_LIST:
        return_free_memory()


class _Pool:
    """Unlisted states, with their inflows and scores."""

    def __init__(self) -> None:
        self.table = Table()
        self.flows: Vector = np.zeros(0)
        self.scores: Vector = np.zeros(0)
        self.least = 0.0

    def collect(self, propose: Propose, first: int, masses: Vector, needed: int) -> None:
        """Take in what these states propose. It keeps only a few times as many as are needed."""
        keep = min(needed, 8 * (first + len(masses))) + tuning.SHORT_LIST
        self._prune(keep)
        task = partial(self._proposals, propose, first, masses)
        for states, flows, scores in in_slices(task, len(masses)):
            indices = self.table.extend(states)
            if (more := len(self.table) - len(self.flows)) > 0:
                self.flows, self.scores = (np.pad(x, (0, more)) for x in (self.flows, self.scores))
            np.add.at(self.flows, indices, flows)
            np.add.at(self.scores, indices, scores)
            if len(self.table) > tuning.POOL_ROOM * keep:
                self._prune(keep)

    def _prune(self, keep: int) -> None:
        best, room = self._best(keep), round((tuning.POOL_ROOM + 0.1) * keep)
        if len(best) == keep:
            self.least = self.scores[best].min() * tuning.POOL_CRUMB
        self.table = Table(self.table.states[best], room)
        flows, scores = np.zeros(room), np.zeros(room)
        flows[: len(best)], scores[: len(best)] = self.flows[best], self.scores[best]
        self.flows, self.scores = flows, scores

    def move_best(self, listed: Table, count: int) -> Vector:
        """List up to `count` states, and return their inflows."""
        best = self._best(count)
        listed.extend(self.table.states[best])
        self.scores[best] = 0
        return self.flows[best]

    def _proposals(
        self, propose: Propose, first: int, masses: Vector, start: int, stop: int
    ) -> Proposals:
        return propose(first + start, masses[start:stop], self.least)

    def _best(self, count: int) -> NDArray[np.intp]:
        scores = self.scores
        if not count:
            return np.zeros(0, np.intp)
        cut = np.partition(scores, -count)[-count] if count < len(scores) else 0
        better = np.flatnonzero(scores > cut)
        tied = np.flatnonzero(scores == cut)[: count - len(better) if cut else 0]
        return np.concatenate((better, tied))

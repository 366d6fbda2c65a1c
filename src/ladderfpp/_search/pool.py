"""The states that a list most lacks."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.table import Table
from ladderfpp._search.lists import in_slices
from ladderfpp._search.solver import Vector

Proposals: TypeAlias = Sequence[NDArray[Any]]  # states, their inflows and their scores


class Pool:
    """Unlisted states, with their inflows and scores. It keeps a few times as many as `needed`."""

    def __init__(self, needed: int) -> None:
        self.room = needed + 1000
        self.table = Table()
        self.flows: Vector = np.zeros(0)
        self.scores: Vector = np.zeros(0)
        self.floor = 0.0

    def collect(self, propose: Callable[[int, int, float], Proposals], count: int) -> None:
        """Take in propose(start, stop, floor) over range(count). Lower scores may be left out."""
        for states, flows, scores in in_slices(lambda i, j: propose(i, j, self.floor), count):
            indices = self.table.extend(states)
            if len(self.table) > len(self.flows):
                more = 0, len(self.table) - len(self.flows) + self.room // 2
                self.flows, self.scores = np.pad(self.flows, more), np.pad(self.scores, more)
            np.add.at(self.flows, indices, flows)
            np.add.at(self.scores, indices, scores)
            if len(self.table) > 3 * self.room:
                best = self._best(3 * self.room // 2)
                self.table = Table(self.table.states[best])
                self.flows, self.scores = self.flows[best], self.scores[best]
                self.floor = self.scores.min(initial=1) / 4 if len(best) else 0.0

    def move_best(self, listed: Table, count: int) -> Vector:
        """List up to `count` states, and return their inflows."""
        best = self._best(count)
        listed.extend(self.table.states[best])
        self.scores[best] = 0
        return self.flows[best]

    def _best(self, count: int) -> NDArray[np.intp]:
        scores = self.scores
        if not count:
            return np.zeros(0, np.intp)
        cut = np.partition(scores, -count)[-count] if count < len(scores) else 0
        better = np.flatnonzero(scores > cut)
        tied = np.flatnonzero(scores == cut)[: count - len(better) if cut else 0]
        return np.concatenate((better, tied))

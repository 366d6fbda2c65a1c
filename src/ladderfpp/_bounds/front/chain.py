"""One finite chain, and the choice of its states. Nothing here needs trust."""

from fractions import Fraction
from functools import partial

import numpy as np

from ladderfpp._bounds.front.proof import Moves, Proof, Rules
from ladderfpp._kernels.front import moves
from ladderfpp._kernels.search import sweeps
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.growing import carried, in_order, tidy, waves
from ladderfpp._search.lists import in_slices, packed
from ladderfpp._search.potentials import Potentials
from ladderfpp._search.solver import Vector, quietly
from ladderfpp._work.costs import Cost

LONG = 10**5  # states, from which memory is worth some care
_WAVES = 3  # new states propose further ones this often, before the chain is solved again
_SECONDS_PER_MOVE_SWEPT = 1.5e-9


class Chain:
    """`bound` is the best that any of its lists has proved, and `proof` is what proves it."""

    @quietly
    def __init__(self, rules: Rules, cap: int) -> None:
        self.rules = rules
        self.bound = Fraction(-1)  # until the first refinement
        self.spread = Fraction(0)  # of the drifts
        self.complete = False  # whether no move leaves the list
        self.table = Table(packed(rules.front.seeds()[:cap] or [0]))
        self._seeds = self.table.states
        self._waiting: Vector = np.ones(len(self.table))  # the mass that the next sweep moves on
        self._guess: Vector = np.zeros(len(self.table))  # the potentials, roughly
        self._build()

    def cost(self, states: float) -> Cost:
        """Of one round with that many states, if it goes as the last one did."""
        degree = self._degree + 1
        swept = self._sweeps * (degree + 4) * _SECONDS_PER_MOVE_SWEPT
        derived = (degree + self.rules.front.width / 2) * self.rules.seconds_per_move
        seconds = states * (derived + swept) * max(states / LONG, 1) ** 0.1  # caches overflow
        return Cost(seconds + self._sweeps * 1e-5, states * (220 + 10 * degree))

    @quietly
    def grow(self, size: int) -> bool:
        """Add the best unlisted states, up to `size` in all. False if there were none."""
        before = len(self.table)
        self.rest()
        propose = partial(moves.proposals, self.rules.front, self.table)
        list(waves(self.table, size, self._times, self._stay, propose, _WAVES))
        added = len(self.table) - before
        self._build()
        self.complete = size > before and not added
        return added > 0

    def solve(self, tolerance: Fraction) -> bool:
        """Refine until the drifts are within about `tolerance`. False if that has stalled."""
        while self.refine(tolerance):
            if self.spread <= 2 * tolerance:
                return True
        return False

    @quietly
    def refine(self, tolerance: Fraction) -> bool:
        """Bring the drifts toward one value, to within `tolerance`. False if that has stalled."""
        potentials = self._potentials
        assert potentials, "a chain that rests must grow before it is refined"
        before = potentials.sweeps
        if not potentials.refine(tolerance):
            return False
        self._sweeps += potentials.sweeps - before
        least, greatest = potentials.least, potentials.greatest
        self.spread, fast = greatest - least, self.rules.front.fast
        if self.bound < 0 or (greatest < self.bound if fast else least > self.bound):
            self.bound = greatest if fast else max(least, Fraction(0))
            lists = self.table.states, potentials.values, potentials.bits
            self.proof = Proof("fast" if fast else "slow", self.rules.symmetries, *lists)
        return True

    def rest(self) -> None:
        """Free what only `refine` needs."""
        self._potentials: Potentials | None = None
        tidy(self.table)

    def _build(self) -> None:
        self._sort()
        matrix = Moves(self.rules, self.table)
        tidy(self.table)
        self._sweeps = 0
        self._times = self._stationary_law(matrix)
        self._degree = len(matrix.targets) / len(self.table)
        self._stay = float(np.median(matrix.stays))  # as expected of the states to come
        self._potentials = Potentials(matrix, self._times, self._guess)

    def _sort(self) -> None:
        """Sweeps converge faster if most moves lead to earlier states, and run faster if like
        states stand side by side, since then so do their targets."""
        ranks = in_slices(partial(moves.ranks, self.rules.front, self.table), len(self.table))
        self.table, order = in_order(self.table, np.concatenate(list(ranks)))
        self._waiting, self._guess = carried(self._waiting, order), carried(self._guess, order)

    def _stationary_law(self, matrix: Moves) -> Vector:
        """The share of time in each state, to a small factor even where it is tiny."""
        waiting = self._waiting
        visits, before = np.zeros((2, len(waiting)))
        # Every seed gets some mass, so that the list grows out of any class that traps the chain.
        waiting[self.table.extend(self._seeds)] += waiting.max() * 1e-6
        for _ in range(40):
            kept = waiting / 4  # against periodicity
            for _ in range(4):
                sweeps.push(matrix.starts, matrix.targets, matrix.weights, waiting, visits)
            waiting += kept
            waiting /= waiting.sum() or 1
            self._sweeps += 4
            visits /= visits.sum() or 1
            if np.count_nonzero(visits > 1.2 * before) <= len(visits) // 50:
                break
            visits, before = before, visits
        times: Vector = (visits + 1e-200) * matrix.stays
        return times / float(times.sum())

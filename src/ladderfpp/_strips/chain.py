"""One finite chain: choosing its states, and finding potentials. Nothing here needs trust."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from ladderfpp._kernels.strips import moves, sweeps
from ladderfpp._kernels.strips.drift import Integers
from ladderfpp._kernels.strips.table import Table
from ladderfpp._strips.pool import Pool, Proposals
from ladderfpp._strips.proof import Matrix, Proof, Rules, in_slices, packed
from ladderfpp._strips.solver import Vector, dot, fixed_point
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_BITS

_WAVES = 3  # new states propose further ones this often, before the chain is solved again
_SWEEPS_PER_STEP = 3
_GAIN = 1e-7  # of one solution in floats, whose probabilities have single precision
_SECONDS_PER_MOVE_SWEPT = 2e-9


class Chain:
    """`bound` is the best that any of its lists has proved, and `proof` is what proves it."""

    def __init__(self, rules: Rules, cap: int) -> None:
        self.rules = rules
        self.bound = Fraction(-1)  # until the first refinement
        self.spread = Fraction(0)  # of the drifts
        self.table = Table(packed(rules.front.seeds()[:cap] or [0]))
        self._seeds = self.table.states
        self._waiting = np.ones(len(self.table))  # the mass that the next sweep will move on
        self._guess = np.zeros(len(self.table))  # the potentials, roughly
        self._build()

    def cost(self, states: float) -> Cost:
        """Of one round with that many states, if it goes as the last one did."""
        degree = self._degree + 1
        swept = self._sweeps * (degree + 4) * _SECONDS_PER_MOVE_SWEPT
        derived = (degree + self.rules.front.width / 2) * self.rules.seconds_per_move
        return Cost(states * (derived + swept) + self._sweeps * 1e-5, states * (220 + 10 * degree))

    def grow(self, size: int) -> bool:
        """Add the best unlisted states, up to `size` in all. False if there were none."""
        before = len(self.table)
        size = max(size, before)
        self.rest()
        times = self._times
        pool = Pool(size - before)
        waves = _WAVES if before > 1000 else 4 * _WAVES
        for left in range(waves, 0, -1):
            pool.collect(partial(self._proposals, times), len(times))
            times = self._stay * pool.move_best(self.table, -((len(self.table) - size) // left))
        del pool, times, self._times
        added = len(self.table) - before
        self._waiting, self._guess = (np.pad(x, (0, added)) for x in (self._waiting, self._guess))
        self._build()
        return added > 0

    def rest(self) -> None:
        """Free what only `refine` needs."""
        for name in "_matrix", "_residuals", "_potentials":
            vars(self).pop(name, None)

    def _proposals(self, times: Vector, start: int, stop: int, floor: float) -> Proposals:
        """Of some of the last len(times) states."""
        first = len(self.table) - len(times) + start
        return moves.proposals(self.rules.front, self.table, first, times[start:stop], floor)

    def _build(self) -> None:
        front = self.rules.front
        ranks = in_slices(partial(moves.ranks, front, self.table), len(self.table))
        # Like states side by side have their targets side by side, which the cache rewards.
        likeness = self.table.states[:, 1] * 2.0**64 + self.table.states[:, 0]
        order = np.lexsort((likeness, np.concatenate(list(ranks))))
        self.table = Table(self.table.states[order])
        self._waiting, self._guess = self._waiting[order], self._guess[order]
        del likeness, order
        self._matrix = matrix = Matrix(self.rules, self.table)
        self._sweeps = 0
        self._times = self._stationary_law()
        self._degree = len(matrix.targets) / len(self.table)
        self._stay = 1 / dot(self._times, 1 / matrix.stays)  # the mean time between two moves
        self._speed = dot(self._times, matrix.rises) or matrix.rises.max() or 1.0
        self._centre = Fraction(self._speed) * self.rules.float_unit
        self._residuals = matrix.rises - self._speed
        del matrix.rises
        self._potentials, self._bits = Integers(len(self.table)), 0
        self._error: Fraction | None = None

    def _stationary_law(self) -> Vector:
        """The share of time in each state, to a small factor even where it is tiny."""
        matrix, waiting = self._matrix, self._waiting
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

    def solve(self, tolerance: Fraction) -> bool:
        """Refine until the drifts are within about `tolerance`. False if that has stalled."""
        while self.refine(tolerance):
            if self.spread <= 2 * tolerance:
                return True
        return False

    def refine(self, tolerance: Fraction) -> bool:
        """Bring the drifts toward one value, to within `tolerance`. False if that has stalled."""
        matrix, rules, first = self._matrix, self.rules, self._error is None
        unit = Fraction(1, 2**self._bits)  # of the residuals
        rewards = self._residuals * matrix.stays
        size = 1.0 if first else float(abs(rewards).max())
        if not 0 < size < math.inf or (self._error and Fraction(size) * unit > self._error / 2):
            return False
        self._error = Fraction(2**1100) if first else Fraction(size) * unit
        rewards /= size
        del self._residuals
        wanted = tolerance / (rules.float_unit * unit * Fraction(size))
        accuracy = min(max(float(min(wanted, Fraction(1))) * matrix.stays.min() / 2, _GAIN), 1e-2)

        # The mean of x stands for the unknown correction to the speed.
        def step(x: Vector) -> None:
            for _ in range(_SWEEPS_PER_STEP):
                charge = self._speed * dot(self._times, x)
                sweeps.pull(
                    matrix.starts, matrix.targets, matrix.weights, rewards, matrix.stays, charge, x
                )

        count = len(rewards)
        start = self._guess if first else np.zeros(count)
        with np.errstate(all="ignore"):
            x, steps = fixed_point(step, start, accuracy, 300, min(2 + 2**18 // count, 30))
            if not abs(x).max() < 1e100:
                x = np.zeros(count)
        self._sweeps += (steps + 3) * _SWEEPS_PER_STEP
        mean = dot(self._times, x)
        x -= mean
        if first:
            self._guess = x if steps < 300 else np.zeros(count)
        self._centre += Fraction(self._speed * mean) * Fraction(size) * unit * rules.float_unit

        shift = min(max(6 - math.frexp(accuracy * size)[1], 0), MAX_BITS - self._bits)
        self._potentials = self._potentials.refined(shift, x * math.ldexp(size, shift))
        self._bits = bits = self._bits + shift
        least, greatest, self._residuals = matrix.drifts(self._potentials, 2**bits, self._centre)
        self.spread = greatest - least
        fast = rules.front.fast
        if self.bound < 0 or (greatest < self.bound if fast else least > self.bound):
            self.bound = greatest if fast else max(least, Fraction(0))
            self.proof = Proof(rules.symmetries, self.table.states, self._potentials, bits)
        return True

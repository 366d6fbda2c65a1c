"""A list of states that grows where most is forgotten, with its weights in floats.

Nothing here needs trust.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.particles.proof import Moves
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._kernels.particles import growth, moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search import tuning
from ladderfpp._search.growing import Proposals, carried, waves
from ladderfpp._search.lists import gathered
from ladderfpp._search.solver import Vector, dot, fixed_point

_PRIME = 2_654_435_761


class Population:
    """Once solved, `growth` is the rate at which its total weight grows.

    `flows` is what the moves of each code add to that rate. `effects` has a first guess, for each
    site and cell, at the share of weight that knowing the cell takes away.
    """

    flows: Vector
    settled: bool  # whether the solver converged

    def __init__(
        self, tables: Tables, effects: Vector, states: NDArray[np.uint64], weights: Vector
    ) -> None:
        self.tables, self.weights, self.growth = tables, weights, 1.0
        self.table, self._window = Table(states), moves.Window(tables)
        self._waiting = np.ones(len(weights))
        self._effects = np.ones((*effects.shape, tables.size), np.float32)
        self._effects[:, range(tables.size), range(tables.size)] = effects

    def grow(self, size: int) -> bool:
        """Add the best unlisted states, up to `size` in all. False if there were none."""
        self._fit_effects()
        before, count, stay = len(self.table), tuning.PARTICLES_WAVES, self._stay
        if before > tuning.PARTICLES_SHORT:
            stay *= tuning.PARTICLES_STAY
        else:
            count *= 2
        self.weights = np.pad(self.weights, (0, size - before))
        for first in waves(self.table, size, self._masses, stay, self._proposals, count):
            self.weights[first : len(self.table)] = self.weights[self._parents(first)]
        self.weights = self.weights[: len(self.table)].clip(tuning.PARTICLES_LIGHTEST)
        del self._masses
        return len(self.table) > before

    def moves(self) -> Moves:
        """Sort the list so that learning leads to earlier states, and derive its moves."""
        order = np.lexsort(self.table.states.T)[::-1]
        self.table = Table(self.table.states[order])
        self._waiting, self.weights = carried(self._waiting, order), self.weights[order]
        return Moves(self.tables, self.table)

    def solve(self, listed: Moves, gains: Vector, losses: Vector) -> None:
        exits = np.empty(len(self.table))
        growth.exits(*listed.arrays[:2], losses, exits)
        chain, self._gains = (*listed.arrays, gains, exits), gains
        for _ in range(1 if len(exits) > 1000 else 3):
            self._find_masses(partial(growth.push, *chain, self.growth))
            self._find_weights(partial(growth.pull, *chain), exits)
            if not self.settled:
                break
        total, self.flows = dot(self._masses, self.weights), np.zeros(len(gains))
        growth.flows(*listed.arrays, self._masses, self.weights, self.flows)
        self.flows *= gains / total
        self._stay = 1 / (self.growth + dot(self._masses * self.weights, exits) / total)

    def potentials(self) -> Integers:
        return Integers(len(self.table)).refined(0, np.ldexp(self.weights, tuning.PARTICLES_BITS))

    def _parents(self, first: int) -> NDArray[np.int32]:
        """Of the states from `first` on."""

        def task(start: int, stop: int) -> Sequence[NDArray[np.int32]]:
            return moves.parents(self._window, self.table, first + start, first + stop)

        count = len(self.table) - first
        return gathered(task, count)[0] if count else np.zeros(0, np.int32)

    def _fit_effects(self) -> None:
        """Learn from the listed states what a cell does beside others, in a scattered order."""
        shares = np.maximum(1 - self.weights / self.weights[self._parents(0)], 0)
        sample = np.arange(max(len(shares), tuning.PARTICLES_LESSONS)) * _PRIME % len(shares)
        lessons = sample, shares[sample], self._effects, tuning.PARTICLES_FITTING
        moves.fit(self._window, self.table, *lessons)

    def _proposals(self, first: int, masses: Vector, least: float) -> Proposals:
        scoring = self.weights, self._gains, self._effects, tuning.PARTICLES_LATER, least
        return moves.proposals(self._window, self.table, first, masses, *scoring)

    def _find_masses(self, push: Callable[[Vector, Vector], None]) -> None:
        """The number of particles in each state, to a small factor even where it is tiny."""
        waiting = self._waiting
        masses, before = np.zeros((2, len(waiting)))
        for _ in range(40):
            masses, before = before, masses
            kept = waiting / 4  # against periodicity
            for _ in range(tuning.PARTICLES_SWEEPS):
                push(waiting, masses)
                total = waiting.sum()
                waiting /= total
            masses /= total
            waiting += kept
            waiting /= waiting.sum()
            if np.count_nonzero(abs(masses - before) > 0.1 * masses) <= len(masses) // 50:
                break
        self._masses = masses

    def _find_weights(self, pull: Callable[[float, float, Vector], None], exits: Vector) -> None:
        """Solve for the logarithms of the weights. Their common scale encodes the growth rate."""
        waiting, weights, start = self._waiting, self.weights, self.growth
        weights /= dot(waiting, weights)
        generation = dot(self._masses, weights)  # the time that one sweep covers
        power = min(0.5 / (generation * start), 1)  # a sweep then halves the error of the scale

        def rate() -> float:
            return start * math.pow(dot(waiting, weights), power)

        def step(logs: Vector) -> None:
            np.exp(np.clip(logs, -30, 30), out=weights)
            for _ in range(tuning.PARTICLES_SWEEPS):
                pull(rate(), tuning.PARTICLES_LIGHTEST, weights)
            np.log(weights, out=logs)

        tolerance = tuning.PARTICLES_TOLERANCE * start / (start + exits.max())
        memory = min(3 + 2**18 // len(weights), 20)
        before = np.log(weights)
        _, steps = fixed_point(step, before, tolerance, tuning.PARTICLES_STEPS, memory)
        self.settled = steps < tuning.PARTICLES_STEPS and bool(np.isfinite(weights).all())
        if self.settled:
            self.growth = rate()
            return
        # Any positive weights prove something. Without acceleration, a step does no harm.
        for _ in range(tuning.PARTICLES_STEPS // 10):
            step(before)
        weights[:] = np.nan_to_num(weights, nan=1).clip(max=1 / tuning.PARTICLES_LIGHTEST)

"""The upper bound on the speed: choosing a window, states, a tilt and weights.

Nothing here needs trust. Floats are in units of the horizontal rate.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from ladderfpp._bounds.particles.neighbours import NEIGHBOURS
from ladderfpp._bounds.particles.proof import Cell, Matrix, Rates, Weights, code_rates
from ladderfpp._kernels.particles import growth, moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.lists import packed
from ladderfpp._search.pool import Pool, Proposals
from ladderfpp._search.solver import Vector, dot, fixed_point
from ladderfpp._work.costs import Cost
from ladderfpp.checker import WINDOW

_WAVES = 4  # new states propose further ones this often, before the weights are found again
_SWEEPS_PER_STEP, _MOST_STEPS = 3, 100
_FLOOR, _BITS = 2.0**-20, 50  # the least weight, where 1 is usual, and the places that are kept
_TOLERANCE = 1e-5  # of the growth rate, relatively


def _window(ratio: float) -> dict[Cell, float]:
    """The nearest cells, each with a guess at the effect of knowing it, the least first.

    What is ahead matters most, since the heavy descendants go there. The constants are tuned.
    """
    length, width = min(ratio, 1) ** -0.25, max(ratio, 1) ** 0.33
    reach = range(-WINDOW // 4, WINDOW // 4)
    distances = {(x, y): math.hypot(x / length, y / width) for x in reach for y in reach if x or y}
    nearest = sorted(distances, key=lambda cell: (cell not in NEIGHBOURS, distances[cell]))[:WINDOW]
    effects = {
        (x, y): math.exp(0.72 * x / length - 1.2 * distances[x, y] + 0.8 * ((x, y) in NEIGHBOURS))
        for x, y in nearest
        if (x, -y) in nearest
    }
    return dict(sorted(effects.items(), key=lambda item: (item[1], item[0])))


class Particles:
    """`bound` is the best that any of its lists has proved, and `proof` is what proves it."""

    def __init__(self, rates: Rates, bound: Fraction, proof: Weights) -> None:
        """Go on from the result of `four_neighbours`."""
        self.rates, self.bound, self.proof = rates, bound, proof
        self._ratio, self._theta = float(rates.ratio), math.log(proof.tilt)
        self._growth = float(bound / rates.horizontal) * self._theta
        effects = _window(self._ratio)
        self._cells, self._effects = list(effects), np.array(list(effects.values()))
        self._window = moves.Window(self._cells)
        seeds = [1 << self._cells.index(cell) for cell in ((-1, 0), (0, 1), (1, 0))]
        self.table = Table(packed([*seeds, 0]))
        self._waiting, self._weights = np.ones((2, 4))
        self._solve()

    @staticmethod
    def cost(states: float) -> Cost:
        """Of one round that ends with that many states."""
        return Cost(states * 7e-6 + 0.005, states * 300)

    def grow(self, size: int) -> bool:
        """Add the best unlisted states, up to `size` in all. False if there were none."""
        before = len(self.table)
        size, masses = max(size, before), self._masses
        self._weights = np.pad(self._weights, (0, size - before))
        pool = Pool(size - before)
        for left in range(_WAVES if before > 1000 else 3 * _WAVES, 0, -1):
            pool.collect(partial(self._proposals, masses), len(masses))
            older = len(self.table)
            masses = self._stay * pool.move_best(self.table, math.ceil((size - older) / left))
            moves.inherit(self._window, self.table, older, self._weights)
        del pool, masses, self._masses
        self._waiting = np.pad(self._waiting, (0, len(self.table) - before))
        self._solve()
        return len(self.table) > before

    def _proposals(self, masses: Vector, start: int, stop: int, floor: float) -> Proposals:
        """Of some of the last len(masses) states."""
        first = len(self.table) - len(masses) + start
        scoring = self._weights, self._code_rates, self._effects, floor
        return moves.proposals(self._window, self.table, first, masses[start:stop], *scoring)

    def _solve(self) -> None:
        """Find the weights for this list, prove their bound, and choose the next tilt."""
        order = np.lexsort(self.table.states.T)[::-1]  # learning makes a state greater
        self.table = Table(self.table.states[order])
        self._waiting, self._weights = self._waiting[order], self._weights[order]
        matrix = Matrix(self._window, self.table)
        tilt = Fraction(round(math.exp(self._theta) * 10**4), 10**4)
        self._code_rates = np.array(code_rates(self._ratio, 1.0, float(tilt)))
        exits = np.empty(len(order))
        growth.exits(matrix.starts, matrix.codes, matrix.deaths, self._code_rates, exits)
        chain = *matrix.moves, self._code_rates, exits
        for _ in range(1 if len(order) > 1000 else 3):
            self._find_masses(partial(growth.push, *chain, self._growth))
            self._find_weights(partial(growth.pull, *chain), exits)

        potentials = Integers(len(order)).refined(0, np.ldexp(self._weights, _BITS))
        bound = matrix.speed_bound(self.rates, tilt, potentials)
        if bound < self.bound:
            self.bound, self.proof = (
                bound,
                Weights(tilt, self._cells, self.table.states, potentials),
            )

        # The speed is growth / theta, which is least where theta * growth' = growth.
        masses, total = self._masses, dot(self._masses, self._weights)
        derivatives = self._code_rates * ([0] * 9 + [1, -1, 0])
        slope = growth.mean_flow(*matrix.moves, derivatives, masses, self._weights) / total
        step = self._theta * slope / self._growth - 1
        step = min(max(step, -self._theta / 4), self._theta / 4)
        self._theta -= step
        self._growth = max(self._growth - step * slope, self._growth / 2)
        self._stay = 1 / (self._growth + dot(masses * self._weights, exits) / total)

    def _find_masses(self, push: Callable[[Vector, Vector], None]) -> None:
        """The number of particles in each state, to a small factor even where it is tiny."""
        waiting = self._waiting
        masses, before = np.zeros((2, len(waiting)))
        for _ in range(40):
            masses, before = before, masses
            kept = waiting / 4  # against periodicity
            for _ in range(_SWEEPS_PER_STEP):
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
        waiting, weights, start = self._waiting, self._weights, self._growth
        weights /= dot(waiting, weights)
        generation = dot(self._masses, weights)  # the time that one sweep covers
        power = min(0.5 / (generation * start), 1)  # a sweep then halves the error of the scale

        def rate() -> float:
            return start * math.pow(dot(waiting, weights), power)

        def step(logs: Vector) -> None:
            np.exp(np.clip(logs, -30, 30), out=weights)
            for _ in range(_SWEEPS_PER_STEP):
                pull(rate(), _FLOOR, weights)
            np.log(weights, out=logs)

        tolerance = _TOLERANCE * start / (start + exits.max())
        memory = min(3 + 2**18 // len(weights), 20)
        before = np.log(weights)
        _, steps = fixed_point(step, before, tolerance, _MOST_STEPS, memory)
        if steps < _MOST_STEPS and np.isfinite(weights).all():
            self._growth = rate()
        else:  # any positive weights prove something, and the next list may do better
            np.exp(before, out=weights)

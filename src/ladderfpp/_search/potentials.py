"""Potentials that bring all drifts close to one value. Nothing here needs trust.

Floats solve the Poisson equation roughly, the exact pass measures what is left, and floats solve
for that in turn. So each refinement gains up to seven digits, without end.
"""

import math
from fractions import Fraction
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search import sweeps
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search.solver import Vector, dot, fixed_point
from ladderfpp.checker import MAX_BITS

_SWEEPS_PER_STEP, _MOST_STEPS = 3, 300
_GAIN = 1e-7  # of one solution in floats, whose probabilities have single precision


class Moves(Protocol):
    """A finite chain in floats, as `sweeps` takes it, with its exact pass.

    A state's drift is `rises`, in units of `float_unit`, plus the potential's mean change in the
    time `stays`. An exact drift is a whole multiple of `unit` / 2**bits.
    """

    starts: NDArray[np.int64]
    targets: NDArray[np.int32]
    weights: NDArray[np.float32]
    rises: Vector
    stays: Vector
    unit: Fraction
    float_unit: Fraction

    def sweeps_per_pass(self, bits: int) -> float:
        """How many sweeps in floats the exact pass is worth."""

    def drifts(
        self, potentials: Integers, bits: int, centre: int = 0
    ) -> tuple[Fraction, Fraction, Vector]:
        """The least and the greatest drift, exactly, for the function potentials / 2**bits.

        Also each drift less centre * unit / 2**bits, as floats in units of float_unit / 2**bits.
        """


class Potentials:
    """The function `values` / 2**`bits`, with its `least` and `greatest` drift once refined.

    `visits` is roughly the stationary law of the jumps. `guess` starts the solver, and then
    holds the solution.
    """

    least: Fraction
    greatest: Fraction

    def __init__(self, moves: Moves, visits: Vector, guess: Vector) -> None:
        times = visits * moves.stays
        times /= times.sum()
        self.moves, self.times, self.guess = moves, times, guess
        self.values, self.bits = Integers(len(times)), 0
        self.sweeps, self.steps = 0.0, 0  # the work so far, and the pieces that it came in
        self._speed = dot(times, moves.rises) or moves.rises.max() or 1.0
        self._centre = Fraction(self._speed) * moves.float_unit  # the drift aimed at
        self._residuals = moves.rises - self._speed  # drift - centre, in float_unit / 2**bits
        self._errors: list[Fraction] = []  # the largest change asked for, at each refinement

    def refine(self, tolerance: Fraction) -> bool:
        """Aim at drifts within `tolerance` of each other. False if refinement has stalled."""
        moves, first = self.moves, not self._errors
        size = 1.0 if first else float(abs(self._residuals * moves.stays).max())
        if not 0 < size < math.inf:
            return False
        error = Fraction(size) * moves.float_unit / 2**self.bits
        if len(self._errors) > 1 and error > self._errors[-1] / 2:
            return False
        self._errors.append(error)
        wanted = float(min(tolerance / error, Fraction(1))) * moves.stays.min() / 2
        accuracy = min(max(wanted, _GAIN), 1e-2)

        rewards = self._residuals
        rewards *= moves.stays
        rewards /= size
        x, converged = self._solve(rewards, self.guess if first else 0 * rewards, accuracy)
        mean = dot(self.times, x)
        x -= mean
        if first:
            self.guess[:] = x if converged else 0
        self._centre += Fraction(self._speed * mean) * error

        shift = min(max(6 - math.frexp(accuracy * size)[1], 0), MAX_BITS - self.bits)
        x *= math.ldexp(size, shift)
        self.values, self.bits = self.values.refined(shift, x), self.bits + shift
        unit = moves.unit / 2**self.bits
        centre = round(self._centre / unit)
        self._centre = centre * unit
        self.sweeps += moves.sweeps_per_pass(self.bits)
        self.steps += 4
        del x, rewards, self._residuals
        self.least, self.greatest, self._residuals = moves.drifts(self.values, self.bits, centre)
        return True

    def _solve(self, rewards: Vector, start: Vector, accuracy: float) -> tuple[Vector, bool]:
        """The correction. Its mean stands for the unknown relative change of the centre."""
        moves = self.moves

        def step(x: Vector) -> None:
            for _ in range(_SWEEPS_PER_STEP):
                charge = self._speed * dot(self.times, x)
                sweeps.pull(
                    moves.starts, moves.targets, moves.weights, rewards, moves.stays, charge, x
                )

        memory = min(2 + 2**18 // len(start), 30)
        x, steps = fixed_point(step, start, accuracy, _MOST_STEPS, memory)
        self.sweeps += steps * (_SWEEPS_PER_STEP + memory / 6)
        self.steps += steps
        return (x, steps < _MOST_STEPS) if abs(x).max() < 1e100 else (np.zeros(len(x)), False)

"""Potentials that bring all drifts close to one value. Nothing here needs trust.

Floats solve the Poisson equation roughly, the exact pass measures what is left, and floats solve
for that in turn. So each refinement gains up to seven digits, without end.
"""

import math
from fractions import Fraction

import numpy as np

from ladderfpp._kernels.search import sweeps
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._strips.proof import Matrix
from ladderfpp._strips.solver import Vector, dot, fixed_point
from ladderfpp.checker import MAX_BITS

_SWEEPS_PER_STEP, _MOST_STEPS = 3, 300
_GAIN = 1e-7  # of one solution in floats, whose probabilities have single precision


class Potentials:
    """The function `values` / 2**`bits`, with its `least` and `greatest` drift once refined.

    `times` is roughly the stationary law. `guess` starts the solver, and then holds the solution.
    """

    least: Fraction
    greatest: Fraction

    def __init__(self, matrix: Matrix, times: Vector, guess: Vector) -> None:
        self.matrix, self.times, self.guess = matrix, times, guess
        self.values, self.bits, self.sweeps = Integers(len(times)), 0, 0
        self._speed = dot(times, matrix.rises) or matrix.rises.max() or 1.0
        self._centre = Fraction(self._speed) * matrix.rules.float_unit  # the drift aimed at
        self._residuals = matrix.rises - self._speed  # drift - centre, in float_unit / 2**bits
        self._errors: list[Fraction] = []  # the largest change asked for, at each refinement

    def refine(self, tolerance: Fraction) -> bool:
        """Aim at drifts within `tolerance` of each other. False if refinement has stalled."""
        matrix, first = self.matrix, not self._errors
        size = 1.0 if first else float(abs(self._residuals * matrix.stays).max())
        if not 0 < size < math.inf:
            return False
        error = Fraction(size) * matrix.rules.float_unit / 2**self.bits
        if len(self._errors) > 1 and error > self._errors[-1] / 2:
            return False
        self._errors.append(error)
        wanted = float(min(tolerance / error, Fraction(1))) * matrix.stays.min() / 2
        accuracy = min(max(wanted, _GAIN), 1e-2)

        rewards = self._residuals
        rewards *= matrix.stays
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
        unit = matrix.rules.unit / 2**self.bits
        centre = round(self._centre / unit)
        self._centre = centre * unit
        self.least, self.greatest, self._residuals = matrix.drifts(self.values, self.bits, centre)
        return True

    def _solve(self, rewards: Vector, start: Vector, accuracy: float) -> tuple[Vector, bool]:
        """The correction. Its mean stands for the unknown relative change of the centre."""
        matrix = self.matrix

        def step(x: Vector) -> None:
            for _ in range(_SWEEPS_PER_STEP):
                charge = self._speed * dot(self.times, x)
                sweeps.pull(
                    matrix.starts, matrix.targets, matrix.weights, rewards, matrix.stays, charge, x
                )

        memory = min(2 + 2**18 // len(start), 30)
        x, steps = fixed_point(step, start, accuracy, _MOST_STEPS, memory)
        self.sweeps += (steps + 3) * _SWEEPS_PER_STEP  # the exact pass costs about 3 steps
        return (x, steps < _MOST_STEPS) if abs(x).max() < 1e100 else (np.zeros(len(x)), False)

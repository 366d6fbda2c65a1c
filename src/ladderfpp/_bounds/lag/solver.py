"""The potential's slopes, in floats, by fast Fourier transforms.

The slope from x to x + 1 is P(Y < -x), for the stationary lag Y before a rung. So the slopes g
solve g(x) = E d(x + B - A), where d(y) is g(y) if the rung is too long to matter at y, and
otherwise 1 left of 0 and 0 right of it.
"""

from typing import NamedTuple

import numpy as np

from ladderfpp._bounds.comparison import Grid
from ladderfpp._bounds.lag.ladder import Integers
from ladderfpp._kernels.core.jobs import checkpoint
from ladderfpp._search import tuning
from ladderfpp._search.solver import Vector, fixed_point


class Masses(NamedTuple):
    """The probabilities of the whole numbers from `first` on."""

    first: int
    masses: Vector

    @classmethod
    def of(cls, grid: Grid) -> "Masses":
        first, total = grid.values[0], sum(grid.weights)
        masses = np.zeros(grid.values[-1] - first + 1)
        masses[np.array(grid.values) - first] = [weight / total for weight in grid.weights]
        return cls(first, masses)

    @property
    def last(self) -> int:
        return self.first + len(self.masses) - 1

    def negated(self) -> "Masses":
        return Masses(-self.last, self.masses[::-1])

    def plus(self, other: "Masses") -> "Masses":
        count = len(self.masses) + len(other.masses) - 1
        length = _fast_length(count)
        product = np.fft.rfft(self.masses, length) * np.fft.rfft(other.masses, length)
        return Masses(self.first + other.first, np.fft.irfft(product, length)[:count])

    def tail(self, places: Integers) -> Vector:
        """The probability of exceeding each place."""
        # In doubles, a million additions would lose the last digits that a search can reach.
        sums = np.append(np.cumsum(self.masses[::-1], dtype=np.longdouble)[::-1], 0)
        return np.asarray(sums[(places + 1 - self.first).clip(0, len(self.masses))], float)


def solve(
    bottom: Masses, top: Masses, rung: Masses, tolerance: float, start: Vector | None = None
) -> tuple[Vector, int]:
    """The slopes from -N to N, and the number of iterations."""
    n = rung.last
    if not n:
        return np.zeros(0), 0
    lags = np.arange(-n, n)
    left, unclamped = (lags < 0).astype(float), rung.tail(np.maximum(lags, -lags - 1))
    if start is not None:
        # If a long rung allows lags that hardly occur, most iterations can do without them.
        spread = np.abs(start - left)
        outer = np.cumsum(spread[:n] + spread[: n - 1 : -1])
        inner = 5 * int((outer > 64 * n * tolerance).sum()) // 4 + 1
        if inner < n // 2:
            window, masses = (
                slice(n - inner, n + inner),
                -np.diff(unclamped[n : n + inner], prepend=1, append=0),
            )
            start[window] = solve(bottom, top, Masses(0, masses), tolerance, start[window])[0]
    fall = bottom.plus(top.negated())
    moves = np.arange(max(fall.first, -2 * n), min(fall.last, 2 * n) + 1)
    length = _fast_length(2 * n + int(np.abs(moves).max(initial=0)) + 1)
    kernel = np.zeros(length)
    kernel[moves] = fall.masses[moves - fall.first]
    spectrum, source = np.fft.rfft(kernel), fall.tail(lags)

    def step(slopes: Vector) -> None:
        checkpoint()
        product = np.fft.rfft(unclamped * (slopes - left), length)
        product *= spectrum
        np.add(np.fft.irfft(product, length)[: 2 * n], source, out=slopes)

    first = source.copy() if start is None else start
    return fixed_point(step, first, tolerance, tuning.LAG_MOST_ITERATIONS, tuning.LAG_MEMORY)


def rounded(slopes: Vector, bits: int) -> Integers:
    """Whole slopes from 0 to 2**bits, whose rounding errors do not add up."""
    parts, whole = np.modf(np.nan_to_num(slopes).clip(0, 1) * 2.0**bits)
    carries = np.diff(np.floor(np.cumsum(parts)), prepend=0)
    return np.asarray((whole + carries).clip(0, 2**bits), np.int64)


def _fast_length(least: int) -> int:
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27, 45))

"""The constants of the tilted chain, and what a route to the matrix Ψ offers."""

import math
from collections.abc import Sequence
from typing import Protocol

from flint import fmpq

from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.fluctuations.jets import Jet
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

KEEP, CHANGE = 0, 1  # the two kinds of step


class Graph:
    """The notation of docs/proofs/general.md, tilted by θ and with a weight x on each step."""

    def __init__(self, rates: Sequence[Jet], theta: Jet, x: Jet) -> None:
        bottom, top, vertical, rising, falling = rates
        self.r = Matrix((bottom, rising, falling, top))
        self.leaving = bottom + rising - theta, falling + top - theta  # U_a − θ
        self.total = self.leaving[0] + self.leaving[1] + theta  # U − θ
        self.roots = vertical + rising + top, vertical + bottom + falling  # m_c
        # For each kind of step: h, and x w.
        self.steps = vertical + rising + falling, vertical + bottom + top
        self.weights = bottom * top * x, rising * falling * x

    def times(self, psi: Matrix) -> list[tuple[Jet, Jet, Jet]]:
        """L_0, L_1 and Z, for a unit mass on each level."""
        (first, second), (a, b, c, d) = self.leaving, psi
        return [(p, q, (1 - first * p - second * q) / self.total) for p, q in ((a, c), (b, d))]

    def transfer(self, psi: Matrix) -> Matrix:
        """P, which takes the masses of the levels to those of the next column."""
        bottom, rising, falling, top = self.r
        (a, c), (b, d) = ((p + late, q + late) for p, q, late in self.times(psi))
        return Matrix((bottom, falling, rising, top)) * Matrix((a, b, c, d))


class Sketch:
    """The same constants in floats, for estimates. The unit of time makes the rates at most 1."""

    def __init__(self, rates: Sequence[fmpq]) -> None:
        self.rates = [costs.power_of_two(log2(x)) for x in rates]
        bottom, top, vertical, rising, falling = self.rates
        self.steps = vertical + rising + falling, vertical + bottom + top
        self.weights = bottom * top, rising * falling
        self.decays = self.steps[CHANGE] + 2 * rising, self.steps[CHANGE] + 2 * falling  # U_a + m_a

    def margin(self, kind: int) -> float:
        """About the change of θ that the equation with one kind of step can bear."""
        bottom, top, vertical, rising, falling = self.rates
        if kind == CHANGE:
            return self.steps[CHANGE]
        return (math.sqrt(bottom) - math.sqrt(top)) ** 2 + vertical + rising + falling


class Route(Protocol):
    """A way to Ψ and Ξ."""

    radius: int  # log2 of a change in θ, x or the log of a rate, under which its bounds should hold
    guard: int  # the bits that cancel

    def cost(self, size: Size, order: int, second: bool) -> Cost: ...

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        """Ψ, followed by Ξ if `second`."""

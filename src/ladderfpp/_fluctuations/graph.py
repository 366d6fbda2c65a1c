"""The constants of the tilted chain, and what a route to the matrix Ψ offers."""

from collections.abc import Sequence
from typing import Protocol

from flint import fmpq

from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.fluctuations.jets import Jet, dot
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

KEEP, CHANGE = 0, 1  # the two kinds of step


class Graph:
    """The notation of docs/proofs/general.md, tilted by θ and with a weight x on each step."""

    def __init__(self, rates: Sequence[Jet], theta: Jet, x: Jet) -> None:
        bottom, top, vertical, rising, falling = rates
        self.x, self.into_top = x, (rising, top)
        self.leaving = bottom + rising - theta, falling + top - theta  # U_a − θ
        self.total = self.leaving[0] + self.leaving[1] + theta  # U − θ
        self.roots = vertical + rising + top, vertical + bottom + falling  # m_c
        # For each kind of step: h, and x w.
        self.steps = vertical + rising + falling, vertical + bottom + top
        self.weights = bottom * top * x, rising * falling * x

    def stationary(self, psi: Matrix) -> tuple[list[Jet], Jet]:
        """M and τ of Theorem 4."""
        (first, second), (rising, top) = self.leaving, self.into_top
        times, arrivals = [], []
        for early_0, early_1 in (psi[0, 0], psi[1, 0]), (psi[0, 1], psi[1, 1]):
            late = (1 - first * early_0 - second * early_1) / self.total
            times.append(early_0 + early_1 + late)
            arrivals.append(self.x * (rising * (early_0 + late) + top * (early_1 + late)))
        upper = arrivals[0] / (1 - arrivals[1] + arrivals[0])
        masses = [1 - upper, upper]
        return masses, dot(masses, times)


class Sketch:
    """The same constants in floats, for estimates. The unit of time makes the rates at most 1."""

    def __init__(self, rates: Sequence[fmpq]) -> None:
        self.rates = [costs.power_of_two(log2(x)) for x in rates]
        bottom, top, vertical, rising, falling = self.rates
        self.steps = vertical + rising + falling, vertical + bottom + top
        self.weights = bottom * top, rising * falling


class Route(Protocol):
    """A way to Ψ and Ξ."""

    radius: int  # log2 of a change in θ, x or the log of a rate, under which its bounds should hold
    guard: int  # the bits that cancel

    def cost(self, size: Size, order: int, second: bool) -> Cost: ...

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        """Ψ, followed by Ξ if `second`."""

"""The rates of a graph, each of which may range over an interval."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Real, Span
from ladderfpp._kernels.fluctuations.jets import Jet, Ring
from ladderfpp._numbers import log2

BOTTOM, TOP, VERTICAL, RISING, FALLING = range(5)


class Box(NamedTuple):
    """Edge e has the rate parameters[wiring[e]], so edges that share a rate vary together."""

    parameters: Sequence[Real]
    wiring: Sequence[int]
    merged: bool = False  # the vertical rate is infinite, whatever its parameter says

    def corner(self, upper: bool) -> list[fmpq]:
        """The least or the greatest rate of each edge."""
        ends = [x[upper] if isinstance(x, Span) else x for x in self.parameters]
        return [ends[k] for k in self.wiring]

    def middle(self) -> "Box":
        points = [(x.low + x.high) / 2 if isinstance(x, Span) else x for x in self.parameters]
        return Box(points, self.wiring, self.merged)

    def with_parameter(self, index: int, value: Real) -> "Box":
        values = [value if k == index else x for k, x in enumerate(self.parameters)]
        return Box(values, self.wiring, self.merged)

    def spans(self) -> dict[int, Span]:
        return {k: x for k, x in enumerate(self.parameters) if isinstance(x, Span)}

    def accuracy(self) -> float:
        """About how many leading bits of each rate are fixed."""
        return min(
            (log2(x.high / (x.high - x.low)) for x in self.spans().values()), default=math.inf
        )

    def alike(self, first: int, second: int, moving: int | None = None) -> bool:
        """Whether two edges have the same rate all over the box, and as one parameter moves."""
        i, j = self.wiring[first], self.wiring[second]
        rate = self.parameters[i]
        fixed = isinstance(rate, fmpq) and moving not in (i, j)
        return i == j or (fixed and rate == self.parameters[j])

    def models(self, ring: Ring, unit: fmpq) -> list[Jet]:
        """The parameters times the unit. Each span takes one of the ring's dimensions."""
        models, dimension = [], 0
        for x in self.parameters:
            if isinstance(x, Span):
                slope = ring.coordinate(dimension) * ((x.high - x.low) * unit / 2)
                models.append(slope + (x.high + x.low) * unit / 2)
                dimension += 1
            else:
                models.append(ring.number(x * unit))
        return models


def between(low: fmpq, high: fmpq) -> Real:
    return low if low == high else Span(low, high)

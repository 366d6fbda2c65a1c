"""Ψ as a continued fraction, when there is only one kind of step: Lemma 6."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from ladderfpp._fluctuations.ceiling import ceilings, newton_steps, scalar_ceilings
from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Sketch
from ladderfpp._fluctuations.matrix import Matrix, by_kind, diagonal
from ladderfpp._fluctuations.plan import Size
from ladderfpp._kernels.fluctuations.jets import Jet, Ring
from ladderfpp._work.costs import Cost

Value = TypeVar("Value", Jet, Matrix)
Stages = Sequence[tuple[int, int, int]]  # ranges of n from 0 to an even depth, each with its bits


class ContinuedFraction:
    """For a graph whose other weight is 0, or for four equal rates beside the vertical one.

    `alike` says that rising = falling and the kind is KEEP, so one fraction serves both rows.
    """

    def __init__(self, sketch: Sketch, kind: int, alike: bool = False) -> None:
        self.kind, self.alike, self.step = kind, alike, sketch.steps[kind]
        bottom, top, vertical, rising, falling = sketch.rates
        gap = (math.sqrt(bottom) - math.sqrt(top)) ** 2 if kind == KEEP else 0
        self.radius = math.floor(math.log2(gap + self.step)) - 4
        self.guard = -self.radius
        self._weight = sum(sketch.weights) if alike else sketch.weights[kind]
        # The two c_0, and c_0 c_0′ − 4 w without cancellation.
        if kind == KEEP:
            rest = vertical + 2 * min(rising, falling)
            self._decays = (bottom + top + rest,) * 2
            self._excess = (bottom - top) ** 2 + rest * (rest + 2 * (bottom + top))
        else:
            self._decays = self.step + 2 * rising, self.step + 2 * falling
            self._excess = self.step * (self.step + 2 * (rising + falling))

    def cost(self, size: Size, order: int, second: bool) -> Cost:
        depth = self.stages(size.prec)[-1][1] * (3 if second else 1)
        if self.kind == CHANGE:
            return size.cost(order, 20 * depth, 6 * depth).plus(
                Cost(3e-4 * newton_steps(self.radius))
            )
        return size.cost(order, 3 * depth, depth).times(1 if self.alike else 2)

    def stages(self, prec: int) -> Stages:
        """Step n gains about 2 asinh √(c_n c_n′ / 4 w − 1), and less if the two c differ much."""
        first, second = self._decays
        unit = 8 * self._weight * (first**2 + second**2) / (first + second) ** 2
        stages, start, left = [], 0, float(prec)
        while left > 0:
            count = 4 + start // 4 * 2
            shift = (start + count / 2 - 1) * self.step
            excess = self._excess + shift * (first + second + shift)
            gain = 1.98 * math.asinh(math.sqrt(excess / unit)) / math.log(2)
            count = min(count, int(left / gain / 2) * 2 + 2)
            stages.append((start, start + count, min(prec, int(left) + 32 + self.guard)))
            start, left = start + count, left - count * gain
        return stages

    def solve(self, graph: Graph, second: bool) -> list[Matrix]:
        weight = graph.weights[KEEP] + graph.weights[CHANGE]
        return self.enclose(graph, weight, self.stages(weight.ring.prec), second)

    def enclose(self, graph: Graph, weight: Jet, stages: Stages, second: bool) -> list[Matrix]:
        """Ψ and perhaps Ξ, if the route's kind of step has this weight and the other has none."""
        leaving, roots, step = graph.leaving, graph.roots, graph.steps[self.kind]
        if self.kind == KEEP:
            rows = [
                _one_row(leaving[a] + roots[a], step, weight, stages, second)
                for a in range(1 if self.alike else 2)
            ]
            return list(map(diagonal, rows[0], rows[-1]))

        zero, shift = weight * 0, step * stages[-1][1]
        bounds = ceilings([x + shift for x in leaving], roots, (zero, weight), self.radius)
        last = [by_kind(zero, zero).widened(bound) for bound in bounds[: 1 + second]]
        firsts = [[leaving[a ^ odd] + roots[a] for a in (0, 1)] for odd in (0, 1)]

        def decay(n: int) -> Matrix:
            shift = step * n
            return diagonal(*(first + shift for first in firsts[n % 2]))

        return _descend(decay, by_kind(zero, weight), last, weight.ring, stages)


def _one_row(first: Jet, step: Jet, weight: Jet, stages: Stages, second: bool) -> list[Jet]:
    zero, bounds = weight * 0, scalar_ceilings(first + step * stages[-1][1], weight)
    last = [zero.widened(bound) for bound in bounds[: 1 + second]]
    return _descend(lambda n: first + step * n, weight, last, weight.ring, stages)


def _descend(
    decay: Callable[[int], Value], weight: Value, last: list[Value], ring: Ring, stages: Stages
) -> list[Value]:
    """Recurrences (7), from the depth down to 0."""
    psi, xi = last[0], last[-1]
    for start, stop, prec in reversed(stages):
        ring.prec = prec
        for n in range(stop - 1, start - 1, -1):
            current = decay(n)
            psi = 1 / (current - weight * psi)
            if len(last) > 1:
                xi = (1 / current) * (psi + weight * xi * psi)
    return [psi, xi][: len(last)]

"""The search for a proof: a cylinder's slow chain and the particles, grown side by side."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from ladderfpp._plane import files
from ladderfpp._plane.neighbours import four_neighbours
from ladderfpp._plane.particles import Particles
from ladderfpp._plane.proof import Rates, cylinder, run_factor
from ladderfpp._strips.certificate import Certificate, enclosure
from ladderfpp._strips.chain import Chain
from ladderfpp._strips.effort import Bracket, Effort, narrow
from ladderfpp._strips.graph import Graph, component
from ladderfpp._strips.proof import Proof, Rules
from ladderfpp._strips.solver import parallel
from ladderfpp._strips.symmetry import symmetries
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_WIDTH

_SLACK = 4000  # the drifts of the slow chain may spread over the gap divided by this

# Outside these ratios of the vertical rate to the horizontal, lists gain little on closed forms.
_CYLINDER_RATIOS = Fraction(1, 10**8), 500
_PARTICLE_RATIOS = Fraction(1, 10**5), 10**5


def best_width(ratio: float, states: int) -> int:
    """A wider cylinder is faster, but the same number of states sees less deep into it."""
    width = (2.75 + 1.47 * math.log10(states)) * ratio ** (0.25 if ratio > 1 else 0.16)
    return min(max(round(width), 2), MAX_WIDTH)


def _default_states(rates: Rates) -> int:
    """A few seconds' worth. Large ratios take wide cylinders, whose states are dearer."""
    ratio = min(max(rates.ratio, Fraction(1)), Fraction(1000))
    return round(200_000 / math.pow(ratio, 1 / 3))


class Plane(Bracket):
    """The lower bound is for the `low` rates and the upper for the `high`, by monotonicity."""

    def __init__(self, low: Rates, high: Rates, effort: Effort) -> None:
        super().__init__()
        self.low, self.planned, self.size = low, effort.states or _default_states(low), 1
        self.lower = low.horizontal * run_factor(low.ratio)
        self.upper, self.weights = four_neighbours(high, effort.cap)
        self.cylinder: tuple[int, Proof] | None = None  # the width and the proof, if it is better
        self._chain: Chain | None = None
        self._particles: Particles | None = None
        self._tasks: list[Callable[[int], bool]] = []
        if _CYLINDER_RATIOS[0] <= low.ratio <= _CYLINDER_RATIOS[1]:
            self._tasks.append(self._raise_lower)
        if _PARTICLE_RATIOS[0] <= high.ratio <= _PARTICLE_RATIOS[1] and effort.cap > 4:
            self._particles = Particles(high, self.upper, self.weights)
            self._tasks.append(self._cut_upper)
        self.exhausted = not self._tasks

    def cost(self, size: float) -> Cost:
        cost = self._chain.cost(size) if self._chain else Cost(0)
        return cost.plus(Particles.cost(size)) if self._particles else cost

    def grow(self, size: int) -> None:
        self._tolerance = self.gap / _SLACK  # taken now, before either thread changes the gap
        self.exhausted = not any(parallel([partial(task, size) for task in self._tasks]))
        self.size = size

    def _raise_lower(self, size: int) -> bool:
        width = best_width(float(self.low.ratio), max(size, self.planned))
        if not self._chain or self._chain.rules.front.width != width:
            part = component(cylinder(width, self.low), range(width))
            self._chain = Chain(Rules(part, symmetries(part.labels()), fast=False), size)
        chain = self._chain
        while 4 * len(chain.table) < size and chain.grow(3 * len(chain.table)):
            pass
        grown = chain.grow(size)
        chain.solve(self._tolerance)
        chain.rest()
        if chain.bound > self.lower:
            self.lower, self.cylinder = chain.bound, (width, chain.proof)
        return grown

    def _cut_upper(self, size: int) -> bool:
        assert self._particles
        grown = self._particles.grow(size)
        self.upper, self.weights = self._particles.bound, self._particles.proof
        return grown


def certify(graph: Graph, effort: Effort) -> Certificate:
    """The graph holds just one horizontal and one vertical edge, for their rates."""
    low, high = (
        Rates(*(sum((e.rate for e in edges if e.forward == step), Fraction(0)) for step in (0, 1)))
        for edges in (graph.low, graph.high)
    )
    if effort == (None, None):
        effort = Effort(None, _default_states(low))
    plane = Plane(low, high, effort)
    narrow([plane], effort, lambda lower, upper: str(enclosure(lower, upper, graph.exponent)))
    speed = enclosure(plane.lower, plane.upper, graph.exponent)
    return files.plane_certificate(speed, graph.exponent, low, high, plane.cylinder, plane.weights)

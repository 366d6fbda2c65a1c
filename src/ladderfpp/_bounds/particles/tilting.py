"""What particles and walks share: a list, the choice of its tilt, and the bracket around them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ladderfpp._bounds.particles.files import list_cost
from ladderfpp._bounds.particles.layout import Layout
from ladderfpp._bounds.particles.neighbours import MOST_THETA
from ladderfpp._bounds.particles.population import Population
from ladderfpp._bounds.particles.proof import Moves, Weights
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._bounds.particles.window import with_windows
from ladderfpp._graphs.graph import Edge, Graph, Vector
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Proof, Section, Speed, times
from ladderfpp._search.lists import packed
from ladderfpp._search.solver import quietly
from ladderfpp._work.costs import Cost
from ladderfpp.checker import WINDOW

_MOST_TURNS = 12  # of the tilt, for one short list


class Point(NamedTuple):
    """The wall's limit would be discount / theta. The slope is the discount's, in theta."""

    theta: float
    discount: float
    slope: float


class Search:
    """A list, and the tilt exp(theta) that suits it. A lemma says how to `weigh` and `prove`."""

    learning: bool
    steepness: int  # the greatest log of a step's factor

    def __init__(
        self, graph: Graph, layout: Layout, theta: float, strength: Callable[[Edge], float]
    ) -> None:
        self.graph, self.theta = graph, theta
        self.layout, self._effects = with_windows(graph, layout, strength)
        self.tables = Tables(graph, self.layout, self.learning)
        self.rises = np.array([float(code.rise) for code in self.tables.codes])
        self._last, self._drift, self._curvature = (0, 0.0), 0.0, 0.0

    def weigh(self, moves: Moves) -> Point:
        """Solve for the population's weights at the present tilt."""
        raise NotImplementedError

    def prove(self, moves: Moves, weights: Weights) -> tuple[Speed, Proof]:
        """The wall's limit by the exact pass, and its proof."""
        raise NotImplementedError

    def turn(self, theta: float, start: Point) -> None:
        """Take about this theta, as a short tilt allows."""
        theta = min(theta, MOST_THETA, self.steepness / (self.rises.max() or 1))
        self.theta = math.log1p(_short_tilt(theta) - 1)

    def begin(self, memory: bool, saved: Weights | None) -> None:
        """From the list of a saved proof, if it has these windows, or else from the seeds."""
        if saved and saved.layout == self.layout:
            potentials = saved.potentials
            weights = potentials.floats(potentials[len(potentials) - 1].bit_length())
            states, self.theta = saved.states, math.log1p(saved.tilt - 1)
        else:
            states = packed(self.layout.seeds(self.graph, memory))
            weights = np.ones(len(states))
        weights = weights.clip(tuning.PARTICLES_LIGHTEST, 1 / tuning.PARTICLES_LIGHTEST)
        self.population = Population(self.tables, self._effects, states, weights)
        self._point = Point(self.theta, 1, 0)

    def solve(self) -> tuple[Speed, Proof]:
        """Weigh the list, prove its limit, and choose the next tilt.

        A long list is weighed once, at a tilt foreseen from the shorter ones.
        """
        moves, (fewer, before) = self.population.moves(), self._last
        size = len(self.population.table)
        foreseen = self.theta + self._drift * math.log(size / (fewer or size))
        point = self._weigh_at(max(foreseen, self.theta / 2), moves)
        for _ in range(_MOST_TURNS if size < tuning.PARTICLES_SHORT else not self._curvature):
            if not self.population.settled:
                break
            older, change = point, self._best(point) / point.theta - 1
            change = math.copysign(max(abs(change), 0.02), change)
            point = self._weigh_at(point.theta * (1 + change), moves)
            if (point.slope - older.slope) * (point.theta - older.theta) > 0:
                self._curvature = (point.slope - older.slope) / (point.theta - older.theta)
            if abs(self._best(point) / point.theta - 1) < 0.03 or point.theta == older.theta:
                break
        listed = self.population.table.states, self.population.potentials()
        proved = self.prove(moves, Weights(_short_tilt(point.theta), self.layout, *listed))
        self.theta = self._best(point)
        if size > 1.2 * fewer > 0:
            self._drift = tuning.PARTICLES_DRIFT * (self.theta - before) / math.log(size / fewer)
        self._last = size, self.theta
        return proved

    def _weigh_at(self, theta: float, moves: Moves) -> Point:
        self.turn(theta, self._point)
        self._point = self.weigh(moves)
        return self._point

    def _best(self, point: Point) -> float:
        """By Newton's method: discount / theta is least where theta * slope = discount."""
        theta, discount, slope = point
        curvature = self._curvature or discount / theta**2
        step = (slope - discount / theta) / curvature if curvature > 0 else 0
        return theta - (min(max(step, -theta / 3), theta / 3) if math.isfinite(step) else theta / 2)


def _short_tilt(theta: float) -> Fraction:
    return 1 + Fraction(f"{math.expm1(theta):.3e}")


class Walled(Bracket):
    """`upper` bounds <normal, x> on the shape. A lemma says how to `begin` its search."""

    lemma: str
    stalled = tuning.PARTICLES_STALLED

    def __init__(self, graph: Graph, normal: Vector, layout: Layout) -> None:
        self.graph, self.layout = graph, layout
        self._multiple = math.gcd(*layout.normal) // math.gcd(*normal)
        self._search: Search | None = None
        self._saved: Weights | None = None
        self._proved: list[Section] = []
        self._stalls = 0

    def begin(self, saved: Weights | None) -> Search:
        """With a list: that of the saved proof, if there is one and it suits."""
        raise NotImplementedError

    def cost(self, size: float) -> Cost:
        seconds, memory = list_cost(self.graph, self.layout, size)
        cost = Cost(6.5 * seconds + 0.02, memory + 100 * size)
        start = Tables.cost(self.graph, self.layout, WINDOW).times(3)  # with the choice of windows
        return cost if self._search else cost.plus(start)

    @quietly
    def grow(self, size: int) -> None:
        if not self._search:
            self._search, self._saved = self.begin(self._saved), None
            self.offer(*self._search.solve())
        population, before = self._search.population, self.upper
        if size > len(population.table):
            grew = population.grow(size)
            self.offer(*self._search.solve())
            gained = self.upper < times(before, 1 - Fraction(self.stalled))
            idle = size > tuning.PARTICLES_SHORT and not gained
            self._stalls = self._stalls + 1 if idle else 0
            self.exhausted = not grew or self._stalls > 1
        self.size = max(self.size, size)

    def sections(self) -> list[Section]:
        return list(self._proved)

    def resume(self, sections: Sequence[Section]) -> None:
        for section in sections:
            proof: Any = section.proof
            ours = (proof.lemma, section.tubes) == (self.lemma, ())
            if ours and proof.normal == self.layout.normal and self.offer(section.upper, proof):
                saved = getattr(proof, "weights", proof)  # the walks' proof has a discount too
                self._search, self._saved, self.size = None, saved, len(saved.states)

    def offer(self, limit: Speed, proof: Proof) -> bool:
        """Keep this wall if it is better."""
        upper = times(limit, Fraction(1, self._multiple))
        if better := upper < self.upper:
            self.upper, self._proved = upper, [Section(Fraction(0), limit, proof)]
        return better

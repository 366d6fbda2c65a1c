"""The walks as a bracket, and the choice between them and the particles."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ladderfpp._bounds.particles import search as particles
from ladderfpp._bounds.particles.layout import Layout, levelled, pace
from ladderfpp._bounds.particles.neighbours import Choice, Neighbours, estimate
from ladderfpp._bounds.particles.proof import Moves, Weights, clocks, short_above
from ladderfpp._bounds.particles.tilting import Point, Search, Walled
from ladderfpp._bounds.walks.proof import Discounted, transform_cost
from ladderfpp._graphs.graph import Edge, Graph, Vector
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Speed, times
from ladderfpp._search.effort import Effort
from ladderfpp._search.solver import Vector as Floats
from ladderfpp._search.solver import dot
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_BITS, Symmetry

_ROOM = tuning.WALKS_SLACK + tuning.WALKS_MARGIN


def wall(graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], effort: Effort) -> Walled:
    """The lemma that promises most for the graph's laws."""
    if graph.is_exponential:
        return particles.Wall(graph, normal, symmetries, effort)
    walks = Wall(graph, normal, symmetries, effort)
    if not clocks(graph):
        return walks
    other = particles.Wall(graph, normal, symmetries, effort)
    handicap = 1 if other.exhausted else Fraction(tuning.WALKS_HANDICAP)
    return other if other.upper < times(walks.upper, handicap) else walks


class Wall(Walled):
    """For any laws. There is no section until a wall is proved, and none if zeros percolate."""

    lemma, stalled = "walks", tuning.WALKS_STALLED

    def __init__(
        self, graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], effort: Effort
    ) -> None:
        super().__init__(graph, normal, levelled(graph, normal, symmetries, tuning.WALKS_FINE))
        self._memory = self.layout.remembers(graph, effort.cap)
        neighbours = Neighbours(graph, self.layout, self._memory, _ROOM)

        def first_list() -> None:
            self._start = neighbours.best(Walks.steepness)
            self.grow(1)

        limits.run(first_list, neighbours.cost().plus(self.cost(1)), "this graph", tuning.PATIENCE)

    def begin(self, saved: Weights | None) -> Search:
        search = Walks(self.graph, self.layout, self._start)
        search.begin(self._memory, saved)
        return search

    def cost(self, size: float) -> Cost:
        return super().cost(size).times(2).plus(transform_cost(self.graph).times(2))


class Walks(Search):
    """In its floats, the discount that the search began with is the unit."""

    learning, steepness = False, tuning.WALKS_STEEPEST

    def __init__(self, graph: Graph, layout: Layout, start: Choice) -> None:
        if start.discount.is_finite():
            self._unit, theta = Fraction(start.discount), float(start.theta)
        else:  # zeros may percolate; walks that remember more will tell
            self._unit, theta = 10 * min(map(pace, graph.edges)), 1 / (layout.steepest(graph) or 1)
        self._discount = 1.0

        def strength(edge: Edge) -> float:
            chance = estimate(edge.law, self._unit / edge.rate)
            return chance / (1.01 - chance)

        super().__init__(graph, layout, max(theta, 1e-100), strength)

    def turn(self, theta: float, start: Point) -> None:
        super().turn(max(theta, tuning.WALKS_FLATTEST / (self.rises.max() or 1)), start)
        change = (self.theta - start.theta) * start.slope
        self._discount = min(max(self._discount / 2, self._discount + change), self._discount * 2)

    def weigh(self, moves: Moves) -> Point:
        """Newton's method, for the discount at which the weight just shrinks."""
        population, factors = self.population, np.exp(self.theta * self.rises)
        failures = 0
        for _ in range(tuning.WALKS_TRIALS):
            self._weighed = discount = self._discount
            chances = self._chances(discount)
            population.growth = 1.0
            population.solve(moves, chances * factors, 0 * factors)
            shares = population.flows / population.flows.sum()
            waits = np.log(chances / self._chances(1.001 * discount)) / 0.001
            wait = max(dot(shares, waits), 1e-9) / discount  # for a step, on average
            surplus = np.log(population.flows.sum()) + _ROOM
            if abs(surplus) < tuning.WALKS_MARGIN / 3:
                return Point(self.theta, discount, dot(shares, self.rises) / wait)
            discount = min(max(discount / 4, discount + surplus / wait), 4 * discount)
            self._discount = min(max(1 / tuning.WALKS_REACH, discount), tuning.WALKS_REACH)
            failures += not population.settled
            if self._discount == self._weighed or failures > 2:
                break
        self._discount = 1.0 if surplus > 0 else self._discount
        return Point(self.theta, self._weighed, math.inf if surplus > 0 else 0.0)

    def prove(self, moves: Moves, weights: Weights) -> tuple[Speed, Discounted]:
        """If the weights are a little off, a greater discount may still do."""
        for extra in 0, 1e-3, 0.1:
            discount = short_above(self._unit * Fraction(self._weighed * (1 + extra)), 30)
            proof = Discounted(discount, weights)
            growth = proof.growth(moves) * (1 + Fraction(tuning.WALKS_SLACK))
            if growth <= 1 and max(discount.as_integer_ratio()).bit_length() <= MAX_BITS:
                return proof.limit, proof
        return math.inf, proof

    def _chances(self, discount: float) -> Floats:
        s, codes = self._unit * Fraction(discount), self.tables.codes
        chances = {kind: estimate(kind[1], s / kind[0]) for kind in {c[1:3] for c in codes}}
        return np.array([chances[code[1:3]] for code in codes]).clip(1e-200)

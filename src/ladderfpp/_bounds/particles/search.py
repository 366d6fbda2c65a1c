"""The particles as a bracket: the closed form first, and then lists."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ladderfpp._bounds.particles.layout import Layout, levelled
from ladderfpp._bounds.particles.neighbours import Choice, Neighbours
from ladderfpp._bounds.particles.proof import Moves, Weights, clocks
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._bounds.particles.tilting import Point, Search, Walled
from ladderfpp._graphs.graph import Graph, Vector, simplified
from ladderfpp._kernels.search.table import Table
from ladderfpp._search import tuning
from ladderfpp._search.effort import Effort
from ladderfpp._search.solver import dot
from ladderfpp._work import limits
from ladderfpp.checker import Symmetry


class Wall(Walled):
    """For times that are exponential, or uniform from 0. The symmetries are all the graph's."""

    lemma = "particles"

    def __init__(
        self, graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], effort: Effort
    ) -> None:
        compared = clocks(graph)
        assert compared, "other laws need the walks"
        graph, self._excess = graph._replace(edges=simplified(compared[0].edges)), compared.excess
        super().__init__(graph, normal, levelled(graph, normal, symmetries))
        memory = self.layout.remembers(graph, effort.cap)
        neighbours = Neighbours(graph, self.layout, memory)

        def closed_form() -> Choice:
            choice = neighbours.best(Particles.steepness, self._excess)
            proof = neighbours.proof(choice)
            moves = Moves(Tables(graph, proof.layout, True), Table(proof.states))
            self.offer(moves.limit(proof.tilt, proof.potentials, self._excess), proof)
            return choice

        self._start = limits.run(closed_form, neighbours.cost(), "this graph", tuning.PATIENCE)
        fastest = max(edge.rate for edge in graph.edges)
        stiff = fastest > tuning.PARTICLES_STIFFEST * Fraction(self._start.discount)
        self.exhausted = stiff or not memory or not self._start.theta > 1e-100

    def begin(self, saved: Weights | None) -> Search:
        search = Particles(self.graph, self.layout, self._start, self._excess)
        search.begin(True, saved)
        return search


class Particles(Search):
    """In its floats, the growth of the closed form is the unit of rates."""

    learning, steepness = True, tuning.PARTICLES_STEEPEST

    def __init__(self, graph: Graph, layout: Layout, start: Choice, excess: Fraction) -> None:
        unit = Fraction(start.discount)
        super().__init__(graph, layout, float(start.theta), lambda edge: float(edge.rate / unit))
        rates = np.array([float(code.rate / unit) for code in self.tables.codes])
        events = np.array([code.event for code in self.tables.codes])
        self._gains, self._losses = rates * (events != "death"), rates * (events != "birth")
        self._excess, self._float_excess = excess, float(excess / unit)

    def turn(self, theta: float, start: Point) -> None:
        super().turn(theta, start)
        growth = self.population.growth
        self.population.growth = max(growth / 2, growth + (self.theta - start.theta) * start.slope)

    def weigh(self, moves: Moves) -> Point:
        population = self.population
        population.solve(moves, self._gains * np.exp(self.theta * self.rises), self._losses)
        slope = dot(population.flows, self.rises)
        return Point(self.theta, population.growth + self._float_excess, slope)

    def prove(self, moves: Moves, weights: Weights) -> tuple[Fraction, Weights]:
        return moves.limit(weights.tilt, weights.potentials, self._excess), weights

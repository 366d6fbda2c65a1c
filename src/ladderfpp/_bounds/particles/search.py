"""The particles as a bracket: choosing a tilt, a window and weights, and proving their wall."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ladderfpp._bounds.particles import tuning
from ladderfpp._bounds.particles.files import list_cost
from ladderfpp._bounds.particles.layout import Layout, levelled, room
from ladderfpp._bounds.particles.neighbours import Choice, Neighbours
from ladderfpp._bounds.particles.population import Population
from ladderfpp._bounds.particles.proof import Moves, Weights, clocks, log_below
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._bounds.particles.window import guessed_effects, ordered
from ladderfpp._graphs.graph import Graph, Vector, Vertex
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.bracket import Bracket, Section
from ladderfpp._search.effort import Effort
from ladderfpp._search.lists import packed
from ladderfpp._search.solver import dot, quietly
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_BITS, Symmetry


class Wall(Bracket):
    """`upper` bounds <normal, x> on the shape. The symmetries are all those of the graph."""

    def __init__(
        self, graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], effort: Effort
    ) -> None:
        compared = clocks(graph)
        assert compared, "other laws need the walks"
        self.graph, self.excess = compared
        self.layout = levelled(self.graph, normal, symmetries)
        self._multiple = math.gcd(*self.layout.normal) // math.gcd(*normal)
        self._particles: Particles | None = None
        memory = remembers_parents(self.graph, self.layout, effort.cap)
        neighbours = Neighbours(self.graph, self.layout, memory)
        self._choice = limits.run(
            lambda: neighbours.best(self.excess), neighbours.cost(), "this lattice", PATIENCE
        )
        proof = _parents(neighbours, self._choice)
        moves = Moves(Tables(self.graph, proof.layout, True), Table(proof.states))
        self._offer(moves.limit(proof.tilt, proof.potentials, self.excess), proof)
        fastest = max(edge.rate for edge in self.graph.edges)
        stiff = fastest > tuning.PARTICLES_STIFFEST * Fraction(self._choice.discount)
        self.exhausted = stiff or not memory or len(proof.states) >= effort.cap

    def cost(self, size: float) -> Cost:
        start = Tables.cost(self.graph, self.layout, 128).times(2 * (not self._particles))
        seconds, memory = list_cost(self.graph, self.layout, size)
        return Cost(5 * seconds + 0.005, memory + 100 * size).plus(start)

    @quietly
    def grow(self, size: int) -> None:
        if not self._particles:
            self._particles = Particles(self.graph, self.layout, self._choice, self.excess)
        population = self._particles.population
        if size > len(population.table):
            self.exhausted = not population.grow(size)
            self._offer(*self._particles.solve())
        self.size = size

    def sections(self) -> list[Section]:
        return [Section(Fraction(0), self.upper * self._multiple, self.proof)]

    def resume(self, sections: Sequence[Section]) -> None:
        """The list starts anew."""

    def _offer(self, limit: Fraction, proof: Weights) -> None:
        if limit / self._multiple < self.upper:
            self.upper, self.proof = limit / self._multiple, proof


class Particles:
    """The search in floats, where the growth of the closed form is the unit of rates."""

    def __init__(self, graph: Graph, layout: Layout, start: Choice, excess: Fraction) -> None:
        unit, self.excess = Fraction(start.discount), excess
        self.theta = float(log_below(Fraction(start.tilt)))
        strengths = {edge[3:]: max(float(edge.rate / unit), 1e-100) for edge in graph.edges}
        self.layout, effects = ordered(
            layout, guessed_effects(graph, layout, strengths, self.theta)
        )
        tables = Tables(graph, self.layout, True)
        self.population = Population(tables, effects, packed(seeds(graph, self.layout)), 1.0)
        rates = np.array([float(code.rate / unit) for code in tables.codes])
        events = np.array([code.event for code in tables.codes])
        self._gains, self._losses = rates * (events != "death"), rates * (events != "birth")
        self._rises = np.array([float(code.rise) for code in tables.codes])
        self._excess = float(excess / unit)
        self.solve()

    def solve(self) -> tuple[Fraction, Weights]:
        """Find the weights for this list, prove their limit, and choose the next tilt."""
        population, tilt = self.population, short_tilt(self.theta)
        theta, moves = math.log1p(tilt - 1), population.moves()
        population.solve(moves, self._gains * np.exp(theta * self._rises), self._losses)
        proof = Weights(tilt, self.layout, population.table.states, population.potentials())

        # The limit is (growth + excess) / theta, least where theta * growth' = growth + excess.
        slope = dot(population.flows, self._rises)
        curvature = max(dot(population.flows, self._rises**2), slope**2 / population.growth)
        step = (theta * slope - population.growth - self._excess) / (theta * curvature or 1)
        step = min(max(step, -theta / 4), theta / 4) if math.isfinite(step) else 0
        self.theta = min(theta - step, 4.15, tuning.PARTICLES_STEEPEST / (self._rises.max() or 1))
        growth = population.growth
        population.growth = max(growth + (self.theta - theta) * slope, growth / 2)
        return moves.limit(tilt, proof.potentials, self.excess), proof


def short_tilt(theta: float) -> Fraction:
    return 1 + Fraction(f"{math.expm1(theta):.3e}")


def remembers_parents(graph: Graph, layout: Layout, cap: int) -> bool:
    """Whether the windows and a list of `cap` states have room for it."""
    near = _neighbours(graph)
    if max(map(len, near)) > room(graph.sites):
        return False
    return len(seeds(graph, _padded(layout, near))) <= cap


def seeds(graph: Graph, layout: Layout) -> list[int]:
    """The states that know one neighbour at most."""
    sites = range(graph.sites)
    parents = (layout.state(step.source, [step[1:3]]) for step in graph.steps())
    return list(dict.fromkeys([*parents, *map(layout.state, sites)]))


def _neighbours(graph: Graph) -> list[list[Vertex]]:
    return [list(dict.fromkeys(step[1:3] for step in steps)) for steps in graph.steps_by_site()]


def _padded(layout: Layout, windows: Sequence[Sequence[Vertex]]) -> Layout:
    """With these windows, below which other cells make up for unequal sizes."""
    size, padded = max(map(len, windows)), []
    for site, window in enumerate(windows):
        far = 1 + max((abs(x) for _, cell in window for x in cell), default=0)
        others = ((site, (far + i,) * len(layout.normal)) for i in range(size - len(window)))
        padded.append((*others, *window))
    return layout._replace(windows=tuple(padded))


def _parents(neighbours: Neighbours, choice: Choice) -> Weights:
    """The closed form. Of two neighbours, a particle keeps the one that makes it lighter."""
    weights = neighbours.weights(choice)
    windows = [sorted(filter(None, f), key=f.__getitem__, reverse=True) for f in weights]
    layout = _padded(neighbours.layout, windows)
    listed = {
        layout.state(site, filter(None, [cell])): weight
        for site, f in enumerate(weights)
        for cell, weight in f.items()
    }
    with neighbours.precision():
        fastest = max(edge.rate for edge in neighbours.graph.edges)
        stiffness = math.ceil(fastest / Fraction(choice.discount))
        scale = 1000 * stiffness / choice.tolerance / min(listed.values())
        scale = min(scale, Decimal(4) ** (MAX_BITS - 1) / max(listed.values()))
        potentials = Integers(0).extend([math.ceil(scale * x) for x in listed.values()])
    return Weights(Fraction(choice.tilt), layout, packed(list(listed)), potentials)

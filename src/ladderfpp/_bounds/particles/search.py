"""The particles as a bracket."""

from collections.abc import Sequence
from fractions import Fraction

from ladderfpp._bounds.particles.neighbours import four_neighbours
from ladderfpp._bounds.particles.particles import Particles
from ladderfpp._bounds.particles.proof import Rates
from ladderfpp._graphs.graph import Graph, Vector
from ladderfpp._search.bracket import Bracket, Section
from ladderfpp._search.effort import Effort
from ladderfpp._work.costs import Cost
from ladderfpp.checker import Symmetry

_RATIOS = Fraction(1, 10**5), 10**5  # outside these, lists gain little on the closed form


class Wall(Bracket):
    """`upper` bounds <normal, x> on the shape. The symmetries are all those of the graph."""

    def __init__(
        self, graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], effort: Effort
    ) -> None:
        rates = Rates(*(edge.rate for edge in graph.edges))
        self.upper, self.proof = start = four_neighbours(rates, effort.cap)
        self.exhausted = not (_RATIOS[0] <= rates.ratio <= _RATIOS[1] and effort.cap > 4)
        if not self.exhausted:
            self._particles = Particles(rates, *start)

    def cost(self, size: float) -> Cost:
        return Particles.cost(size)

    def grow(self, size: int) -> None:
        self.exhausted, self.size = not self._particles.grow(size), size
        self.upper, self.proof = self._particles.bound, self._particles.proof

    def sections(self) -> list[Section]:
        return [Section(Fraction(0), self.upper, self.proof)]

    def resume(self, sections: Sequence[Section]) -> None:
        """The list starts anew."""

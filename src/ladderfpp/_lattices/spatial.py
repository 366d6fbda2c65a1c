"""The calls that every lattice has."""

from typing import Any

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._certificates.certificate import Certificate
from ladderfpp._certificates.rounds import Checkpoint, of_time_constant, prove, read_effort
from ladderfpp._certificates.subject import Basis, Subject
from ladderfpp._graphs.graph import Graph, shortened
from ladderfpp._graphs.isometries import isometries
from ladderfpp._interval import Interval


class Spatial(Frozen):
    """A graph with one unbounded component, and the enclosed sides of its cell.

    `digits`, `states` and `checkpoint` are as for strips. Few digits are within reach.
    """

    __slots__ = ("_basis", "_exact")
    _exact: Graph
    _basis: Basis

    def _finish(self, graph: Graph, basis: Basis) -> None:
        self._exact, self._basis = graph, basis

    def speed(self, digits: int | None = None, **options: Any) -> Interval:
        return self.certificate(digits, **options).speed

    def time_constant(self, digits: int | None = None, **options: Any) -> Interval:
        with of_time_constant():
            return self.certificate(digits, **options)._answer.bounded_time_constant()

    def certificate(
        self, digits: int | None = None, *, states: int | None = None, checkpoint: Checkpoint = None
    ) -> Certificate:
        from ladderfpp._lattices.search import search  # NumPy is slow to import

        graph = shortened(self._exact)
        subject = Subject(graph, self._basis, (1, 0), isometries(graph))
        return prove(subject, search, read_effort(digits, states), checkpoint)[0]

    def _graph(self) -> Graph:
        return self._exact

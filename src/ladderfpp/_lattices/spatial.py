"""The calls that every lattice has."""

from fractions import Fraction
from functools import partial
from itertools import permutations
from typing import TYPE_CHECKING, Any

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._certificates.certificate import Certificate
from ladderfpp._certificates.rounds import Checkpoint, of_time_constant, prove, read_effort
from ladderfpp._certificates.subject import Basis, Subject
from ladderfpp._graphs.graph import Edge, Graph, Vector, rank, shortened
from ladderfpp._graphs.isometries import isometries
from ladderfpp._interval import Interval
from ladderfpp._lattices.directions import read_direction
from ladderfpp._lattices.limit_shape import LimitShape, limit_shape
from ladderfpp.checker import MAX_BITS

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ladderfpp._lattices.search import Mapper


class Spatial(Frozen):
    """A connected graph of two to four dimensions, and the sides of its cell.

    A `direction` is in the coordinates of the basis, and is its first vector by default. `digits`,
    `states` and `checkpoint` are as for strips, but hardly one digit is within reach.
    """

    __slots__ = ("_basis", "_exact")
    _exact: Graph
    _basis: Basis

    @property
    def dimension(self) -> int:
        """The number of entries in an offset or a direction."""
        return self._exact.dimension

    @property
    def basis(self) -> tuple[tuple[Fraction | Interval, ...], ...]:
        """The sides of the cell, in Cartesian coordinates."""
        return tuple(tuple(a if a == b else Interval(a, b) for a, b in row) for row in self._basis)

    def speed(
        self,
        digits: int | None = None,
        *,
        states: int | None = None,
        direction: Any = None,
        checkpoint: Checkpoint = None,
    ) -> Interval:
        """The length gained per unit of time, in the long run."""
        return self.certificate(
            digits, states=states, direction=direction, checkpoint=checkpoint
        ).speed

    def time_constant(
        self,
        digits: int | None = None,
        *,
        states: int | None = None,
        direction: Any = None,
        checkpoint: Checkpoint = None,
    ) -> Interval:
        """The time from point to point for each unit of length, 1 / speed."""
        with of_time_constant():
            proved = self.certificate(
                digits, states=states, direction=direction, checkpoint=checkpoint
            )
        return proved._answer.bounded_time_constant()

    def certificate(
        self,
        digits: int | None = None,
        *,
        states: int | None = None,
        direction: Any = None,
        checkpoint: Checkpoint = None,
    ) -> Certificate:
        """The speed together with its proof, which can be saved for anyone to recheck."""
        from ladderfpp._lattices.search import search  # NumPy is slow to import

        effort = read_effort(digits, states)
        return prove(self._subject(self._direction(direction)), search, effort, checkpoint)[0]

    def limit_shape(
        self, *, states: int | None = None, checkpoint: Checkpoint = None
    ) -> LimitShape:
        """An inner and an outer polygon for the shape, in two dimensions."""
        return self._limit_shape(states, checkpoint, None)

    def sample_passage_times(
        self, height: int, samples: int = 1, seed: Any = None, *, direction: Any = None
    ) -> "NDArray[np.float64]":
        """Independent samples of the time from a vertex to its translate about `height` away.

        These are random floats, and not certified. On average they exceed the time constant times
        the distance. `seed` is anything that `numpy.random.default_rng` takes.
        """
        from ladderfpp._lattices.sampling import passage_times

        vector = self._direction(direction)
        return passage_times(self._exact, self._float_basis(), vector, height, samples, seed)

    def _finish(self, graph: Graph, basis: Basis) -> None:
        """Sites that only finite clusters hold are left out."""
        _require_regular(basis)
        part, *others = graph.unbounded_parts()
        if others:
            raise ValueError(
                f"the lattice falls into {1 + len(others)} unbounded components on different "
                "sites, each with a shape of its own: give the edges of one"
            )
        names = {site: index for index, site in enumerate(sorted(part.cells))}
        edges = (
            Edge(names[e.source], names[e.target], *e[2:]) for e in graph.edges if e.source in names
        )
        self._exact, self._basis = Graph(graph.dimension, len(names), tuple(edges)), basis

    def _graph(self) -> Graph:
        return self._exact

    def _float_basis(self) -> "NDArray[np.float64]":
        import numpy as np

        return np.array([[float(Interval(*ends)) for ends in side] for side in self._basis])

    def _direction(self, direction: Any) -> Vector:
        vector, periods = read_direction(direction, self.dimension), self._exact.part(0).periods
        if rank([*periods, vector]) > len(periods):
            raise ValueError(
                f"no path leads in the direction {vector}: the edges span only "
                + " and ".join(map(str, periods))
            )
        return vector

    def _subject(self, direction: Vector) -> Subject:
        graph = shortened(self._exact)
        return Subject(graph, self._basis, direction, isometries(graph))

    def _limit_shape(
        self, states: Any, checkpoint: Checkpoint, mapper: "Mapper | None"
    ) -> LimitShape:
        from ladderfpp._lattices.search import shape_search

        if self.dimension != 2:
            raise ValueError(
                f"limit_shape is for two dimensions, not {self.dimension}: use "
                "time_constant(direction=...)"
            )
        effort, subject = read_effort(None, states), self._subject(self._direction((1, 0)))
        self._direction((0, 1))
        proved, sections = prove(subject, partial(shape_search, mapper), effort, checkpoint)
        return limit_shape(proved, self._basis, subject.graph.exponent, subject.shape(sections))


def _require_regular(basis: Basis) -> None:
    ends = [end for side in basis for pair in side for end in pair]
    if max(max(abs(x.numerator), x.denominator).bit_length() for x in ends) > MAX_BITS:
        raise ValueError(f"an entry of the basis is too long: the limit is {MAX_BITS:,} bits")
    volume = Interval(0)
    for order in permutations(range(len(basis))):
        term = Interval((-1) ** sum(a > b for i, a in enumerate(order) for b in order[i:]))
        for side, axis in zip(basis, order, strict=True):
            term *= Interval(*side[axis])
        volume += term
    if 0 in volume:
        raise ValueError("the basis is singular: its rows must be linearly independent")

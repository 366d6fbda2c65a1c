"""Random edge times on a periodic graph, and Dijkstra's algorithm on it. Nothing is certified."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ladderfpp._arguments.rates import Span
from ladderfpp._graphs.graph import Graph, Vector, rational
from ladderfpp._kernels.sampling.flood import Flood
from ladderfpp._laws import Law
from ladderfpp._model.sampling import as_float
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

Floats = NDArray[np.float64]

_FIELD_BITS = {1: 64, 2: 64, 3: 42, 4: 32}  # of a coordinate, by dimension
_ENDLESS = 2**20  # cells beyond the expected ones, after which a flood of times 0 is given up


class EdgeTimes:
    """The times of all the edges of a cell."""

    def __init__(self, graph: Graph) -> None:
        unit, rates = fmpq(10) ** graph.exponent, []
        self.edges_of: dict[Law, list[int]] = {}
        for index, edge in enumerate(graph.edges):
            ends = Span(rational(edge.low) * unit, rational(edge.high) * unit)
            step = ", ".join(map(str, edge.offset))
            name = f"(x, {edge.source})-(x{f' + {step}' * any(edge.offset)}, {edge.target})"
            rates.append(as_float(ends, name))
            self.edges_of.setdefault(edge.law, []).append(index)
        self.factors = 1 / np.array(rates)

    def draw(self, generator: np.random.Generator, cells: int) -> Floats:
        """A row for each cell."""
        times = np.empty((cells, len(self.factors)))
        for law, edges in self.edges_of.items():
            if len(self.edges_of) == 1:
                times = law.sample(generator, times.shape)
            else:
                times[:, edges] = law.sample(generator, (cells, len(edges)))
        times *= self.factors
        return times


class Floods:
    """Independent floods of one graph, which share the limit on time."""

    def __init__(self, graph: Graph, what: str) -> None:
        self.graph, self.what, self.times = graph, what, EdgeTimes(graph)
        self.bits, self.spent = _FIELD_BITS[graph.dimension], 0.0
        self._require_near(edge.offset for edge in graph.edges)
        steps = sorted(
            (step.source, step.target, index, backward, step.offset)
            for index, edge in enumerate(graph.edges)
            for backward, step in enumerate([edge, edge.backward()])
        )
        first = np.searchsorted([step[0] for step in steps], range(graph.sites + 1))
        self.tables = (
            first.astype(np.int32),
            np.array([step[1:4] for step in steps], np.int32),
            self._masks([step[4] for step in steps], 0),
            self._masks([graph.origin], 2 ** (self.bits - 1))[0],
        )
        free = tuple(edge for edge in graph.edges if edge.law.greatest == 0)
        self.may_be_endless = bool(graph._replace(edges=free).unbounded_parts())

    def cost(self, cells: float) -> Cost:
        sites, edges = self.graph.sites, len(self.graph.edges)
        seconds = cells * (1.5e-7 * sites + 1e-7 * edges)
        return Cost(4e-4 + seconds, cells * (60 + 40 * sites + 24 * edges))

    def new(self, generator: np.random.Generator) -> Flood:
        draw: Callable[[int], Floats] = partial(self.times.draw, generator)
        return Flood(*self.tables, draw)

    def masks(self, cells: Sequence[Vector]) -> NDArray[np.uint64]:
        self._require_near(cells)
        return self._masks(cells, 2 ** (self.bits - 2))

    def coordinates(self, masks: NDArray[np.uint64]) -> NDArray[np.int64]:
        fields = []
        for axis in range(self.graph.dimension):
            word, place = divmod(axis * self.bits, 64)
            field = masks[:, word] >> np.uint64(place)
            if place + self.bits > 64:
                field |= masks[:, 1] << np.uint64(64 - place)
            fields.append((field & np.uint64(2**self.bits - 1)).astype(np.int64))
        return np.stack(fields, axis=1) - (1 << self.bits - 2)

    def finish(
        self, flood: Flood, expected: float, until: float = -1, limit: float = math.inf
    ) -> None:
        """Advance the flood to its end, which should take about the expected number of cells."""
        most = math.ceil(expected) + 2**12
        try:
            while not flood.advance(most, until):
                if self.may_be_endless and most > 4 * expected + _ENDLESS:
                    raise ValueError(
                        f"{self.what} does not end: edges whose time is always 0 join infinitely "
                        "many sites; give them a small positive time"
                    )
                if most >= limit:
                    raise ValueError(
                        f"{self.what} is too large: it covers more than {limit:,} cells; take an "
                        "earlier time, or a law whose times of 0 do not percolate"
                    )
                most = int(min(1.5 * most, limit))
                limits.require(self.cost(most).plus(Cost(self.spent)), self.what)
        except OverflowError as error:
            raise ValueError(f"{self.what} is out of reach: {error}") from None
        self.spent += self.cost(len(flood.cells)).seconds
        limits.require(Cost(self.spent), self.what)

    def _require_near(self, cells: Iterable[Vector]) -> None:
        if any(abs(x) >> (self.bits - 3) for cell in cells for x in cell):
            raise ValueError(f"{self.what} needs offsets and distances below 2**{self.bits - 3}")

    def _masks(self, cells: Sequence[Vector], bias: int) -> NDArray[np.uint64]:
        """Sums of masks wrap around, so a negative coordinate may borrow from the next."""
        numbers = (sum(x + bias << axis * self.bits for axis, x in enumerate(c)) for c in cells)
        return np.array([(n % 2**64, (n >> 64) % 2**64) for n in numbers], np.uint64)

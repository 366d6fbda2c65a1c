"""Strips that are cut from a graph: its components, its quotients, and tubes around a line.

A strip is a graph of dimension 1 whose offsets are 0 or 1. See docs/proofs/lattices.md, Lemma 1.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from flint import fmpq_mat

from ladderfpp._graphs.graph import Edge, Graph, Vector, Vertex, inner, scaled, shifted, simplified
from ladderfpp._graphs.symmetry import canonical_order, labels
from ladderfpp.checker import MAX_WIDTH


class Tube(NamedTuple):
    """Row i of column X is the vertex rows[i] + X * step, modulo the glued translations.

    Edges of a rate below the cutoff go.
    """

    step: Vector
    glued: tuple[Vector, ...]
    rows: tuple[Vertex, ...]
    cutoff: Fraction = Fraction(0)

    def cut(self, graph: Graph, reach: float = 1) -> Graph:
        """The edges among these vertices that span at most `reach` columns. Rates are exact."""
        edges = []
        for i, step, j, columns in self._steps(graph, [(e.source, e) for e in graph.edges]):
            if j >= 0 and abs(columns) <= reach and step.rate >= self.cutoff:
                edges.append(Edge(i, j, (columns,), *step[3:]))
        return Graph(1, len(self.rows), simplified(edges), graph.exponent)

    def is_closed(self, graph: Graph) -> bool:
        """Whether its strip is a whole piece of the graph."""
        return not self.glued and all(
            j >= 0 and abs(columns) <= 1 and self.cutoff <= step.rate
            for _, step, j, columns in self._steps(graph, [(s.source, s) for s in graph.steps()])
        )

    def narrowed(self, tube: "Tube") -> "Tube":
        """A tube of this one's strip, as a tube of the whole graph."""
        rows = ((self.rows[i][0], shifted(self.rows[i][1], self.step, x)) for i, (x,) in tube.rows)
        return self._replace(step=scaled(self.step, tube.step[0]), rows=tuple(rows))

    def _steps(
        self, graph: Graph, steps: Sequence[tuple[int, Edge]]
    ) -> Iterator[tuple[int, Edge, int, int]]:
        """Each row with each step from it, the row that this leads to or -1, and how far on."""
        locate = locator(self.step, self.glued)
        places = {}
        for i, row in enumerate(self.rows):
            kind, column = locate(row)
            places[kind] = i, column
        if len(places) < len(self.rows):
            raise ValueError("two rows of a tube are the same")
        for i, (site, cell) in enumerate(self.rows):
            for step in (step for source, step in steps if source == site):
                kind, column = locate((step.target, shifted(cell, step.offset)))
                j, first = places.get(kind, (-1, 0))
                yield i, step, j, column - first


def locator(step: Vector, glued: Sequence[Vector]) -> Callable[[Vertex], tuple[Hashable, int]]:
    """Gives a vertex's class modulo all these translations, and how many steps along it lies."""
    sides, size = [step, *glued], len(step)
    if fmpq_mat(list(map(list, sides))).rank() < len(sides):
        raise ValueError("the step and the glued translations of a tube are not independent")
    for axis in range(size):
        unit = tuple(int(k == axis) for k in range(size))
        if fmpq_mat(list(map(list, [*sides, unit]))).rank() > len(sides):
            sides.append(unit)
    numerators, denominator = fmpq_mat(list(map(list, sides))).inv().transpose().numer_denom()
    duals, whole = [tuple(map(int, row)) for row in numerators.tolist()], int(denominator)
    periodic = 1 + len(glued)

    def locate(vertex: Vertex) -> tuple[Hashable, int]:
        x = [inner(dual, vertex[1]) for dual in duals]
        return (vertex[0], *(a % whole for a in x[:periodic]), *x[periodic:]), x[0] // whole

    return locate


def components(graph: Graph) -> list[Tube]:
    """A closed tube for each unbounded part of a graph of dimension 1, at exact rates.

    The order of the tubes and of their rows does not depend on the names of the sites.
    """
    tubes = []
    for part in graph.unbounded_parts():
        sites = sorted(part.cells)
        _require_width(len(sites))
        sites = _outward(graph, [sites[i] for i in canonical_order(labels(graph, sites))[0]])
        cells, ((stride,),) = graph.part(sites[0])
        loops = (
            abs(e.offset[0]) for e in graph.edges if e.source == e.target and e.source in cells
        )
        for strides in count(max(loops, default=stride) // stride):  # columns as long as the edges
            _require_width(strides * len(sites))
            rows = [
                (s, (cells[s][0] % stride + k * stride,)) for k in range(strides) for s in sites
            ]
            tube = Tube((strides * stride,), (), tuple(rows))
            if (lags := _lags(tube.cut(graph, math.inf))) is not None:
                tubes.append(tube.narrowed(Tube((1,), (), tuple(enumerate(zip(lags))))))
                break
    return sorted(tubes, key=lambda tube: (tube.step, tube.cut(graph).edges))


def _outward(graph: Graph, sites: list[int]) -> list[int]:
    """Breadth first from a site with the fewest neighbours, and otherwise in the given order.

    A chain cuts a state from its last rows, and loses less if what it keeps lies together.
    """
    joined = {step[:2] for step in graph.steps()}
    neighbours = {i: [j for j in sites if j != i and (i, j) in joined] for i in sites}
    order = [min(sites, key=lambda site: len(neighbours[site]))]
    for site in order:
        order += [other for other in neighbours[site] if other not in order]
    return order


def _require_width(rows: int) -> None:
    if rows > MAX_WIDTH:
        raise ValueError(
            f"the graph is too wide: in columns as long as its edges it has more than {MAX_WIDTH} "
            "rows, which is the limit"
        )


def _lags(graph: Graph) -> list[int] | None:
    """A column for each row, from which no edge spans more than one. This is Bellman-Ford."""
    lags, steps = [0] * graph.sites, list(graph.steps())
    for _ in range(graph.sites):
        before = lags.copy()
        for step in steps:
            lags[step.target] = min(lags[step.target], lags[step.source] + step.offset[0] + 1)
        if lags == before:
            return lags
    return None

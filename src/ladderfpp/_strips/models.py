"""Strips, cylinders and any graph that repeats along one axis."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from ladderfpp._arguments.rates import Number, public
from ladderfpp._graphs import matrices
from ladderfpp._graphs.edges import Edges, Row, read_edges, rows_of
from ladderfpp._graphs.entries import (
    Times,
    by_kind,
    common,
    laws_by_kind,
    one_law,
    one_rate,
    times_argument,
)
from ladderfpp._graphs.graph import Given, exact_graph
from ladderfpp._graphs.networks import network_rows
from ladderfpp._graphs.tubes import components
from ladderfpp._interval import Interval
from ladderfpp._laws import EXPONENTIAL, Law
from ladderfpp._numbers import integer
from ladderfpp._strips.periodic import Periodic
from ladderfpp.checker import MAX_SITES, MAX_WIDTH

Matrix = tuple[tuple[Fraction | Interval | float, ...], ...]

MAX_DEGREE = 256

_KINDS = ("vertical", "horizontal", "rising", "falling")
_MATRICES = ("within", "across")


class _Rows(Periodic):
    __slots__ = ("_width",)
    _width: int

    def _given(self) -> Iterator[Given]:
        """The edges between the rows as the user knows them, before any are merged."""
        raise NotImplementedError

    def _finish(self, width: int) -> None:
        self._width = width
        self._exact = exact_graph(1, width, self._given())

    @property
    def width(self) -> int:
        """The number of rows."""
        return self._width


def _rate(kind: str, ends: str) -> property:
    def read(self: "_Square") -> Fraction | Interval | float:
        return public(self._rates[kind])

    return property(read, doc=f"The rate of the edges {ends}.")


class _Square(_Rows):
    """Rows of the square lattice, with or without its diagonals."""

    __slots__ = ("_laws", "_rates")
    _WRAPS: bool

    def __init__(
        self,
        width: int,
        vertical: Number = 1,
        horizontal: Number = 1,
        rising: Number = 0,
        falling: Number = 0,
        *,
        times: Times = None,
    ) -> None:
        width = integer(width, "width", 1, MAX_WIDTH)
        given = zip(_KINDS, (vertical, horizontal, rising, falling), strict=True)
        self._rates = {kind: one_rate(x, kind, kind == "vertical") for kind, x in given}
        self._laws = laws_by_kind(times, _KINDS)
        self._finish(width)

    vertical = _rate("vertical", "(x, i)-(x, i + 1)")
    horizontal = _rate("horizontal", "(x, i)-(x + 1, i)")
    rising = _rate("rising", "(x, i)-(x + 1, i + 1)")
    falling = _rate("falling", "(x, i + 1)-(x + 1, i)")

    @property
    def times(self) -> Law | dict[str, Law]:
        """The law of all edges or, if they differ, that of each kind whose rate is not 0."""
        laws = {kind: law for kind, law in self._laws.items() if self._rates[kind]}
        return common(laws.values()) or laws

    def _arguments(self) -> dict[str, Any]:
        return {"width": self._width, **self._rates, **times_argument(self.times)}

    def _given(self) -> Iterator[Given]:
        vertical, horizontal, rising, falling = ((self._rates[k], self._laws[k]) for k in _KINDS)
        for i in range(self._width):
            yield i, i, (1,), *horizontal
            if (j := (i + 1) % self._width) or self._WRAPS:
                yield from ((i, j, (0,), *vertical), (i, j, (1,), *rising), (j, i, (1,), *falling))


class Strip(_Square):
    """The rows 0 to width - 1 of the square lattice. A rate of 0 means no edge.

    An edge takes the time X / rate. `times` is the law of X, or a dict of laws by kind of edge.

    >>> print(f"{Strip(3).speed(12):.10}")
    [1.709549496, 1.709549497]
    """

    __slots__ = ()
    _WRAPS = False


class Cylinder(_Square):
    """The square lattice with its rows taken modulo the width. Widths 1 and 2 have parallel edges.

    >>> print(f"{Cylinder(3).speed(12):.10}")
    [1.858176766, 1.858176767]
    """

    __slots__ = ()
    _WRAPS = True


class PeriodicGraph(_Rows):
    """Any graph that repeats along one axis. A rate of 0 means no edge.

    The edges (x, i)-(x, j) have the rate within[i][j], which must be symmetric, and the edges
    (x, i)-(x + 1, j) have the rate across[i][j]. Matrices with labels are matched by them.
    `times` is a law, or a dict with a law or a matrix of laws for "within" and for "across".

    >>> print(f"{PeriodicGraph([[0, 1], [1, 0]], [[1, 0], [0, 1]]).speed():.10}")
    [1.464718427, 1.464718428]
    """

    __slots__ = ("_laws", "_listed", "_rates")
    # A graph is held as matrices if it can be, so that it is one value however it was made.
    _listed: Edges | None
    _rates: dict[str, matrices.Cells]
    _laws: dict[str, matrices.Cells]  # None where no edge is

    def __init__(self, within: Any, across: Any, *, times: Times = None) -> None:
        if matrices.is_matrix(times):
            raise TypeError("matrices of laws go in a dict: times={'within': ..., 'across': ...}")
        found = [matrices.read_rates(within, "within", infinite=True)]
        found.append(matrices.read_rates(across, "across"))
        width = len(found[0].cells)
        for given, name in by_kind(times, _MATRICES).values():
            if matrices.is_matrix(given):
                found.append(matrices.read_laws(given, name))
            else:
                found.append(matrices.Matrix(name, [[one_law(given, name)] * width] * width))
        found = matrices.aligned(found)
        matrices.require_symmetric(found[0])
        laws = [matrices.laws_of_edges(found[k], found[k + 2], loops=not k) for k in (0, 1)]
        matrices.require_symmetric(laws[0])
        self._listed = None
        self._rates = {"within": found[0].cells, "across": found[1].cells}
        self._laws = {"within": laws[0].cells, "across": laws[1].cells}
        self._finish(width)

    @classmethod
    def from_edges(cls, edges: Any, *, times: Times = None) -> "PeriodicGraph":
        """From edges (source, target, offset[, rate[, time]]), or a table of them.

        An edge joins the source of each cell x to the target of x + offset. Sites may have any
        hashable names, and an edge given twice is two parallel edges. `times` is for the edges
        with no law of their own.

        >>> PeriodicGraph.from_edges([("a", "a", 1), ("b", "b", 1, 2), ("a", "b", 0, "1/2")])
        PeriodicGraph(within=[[0, '0.5'], ['0.5', 0]], across=[[1, 0], [0, 2]])
        """
        graph = cls.__new__(cls)
        graph._take(_read_edges(edges, times))
        return graph

    @classmethod
    def from_networkx(
        cls, graph: Any, horizontal: Number = 1, rate: str | None = "rate", *, times: Times = None
    ) -> "PeriodicGraph":
        """That graph times the line: a copy in each column, and each node joined to its next copy.

        `rate` names the edge attribute that holds the rates, which are 1 otherwise. The attribute
        `time` holds an edge's own law. `times` may tell "vertical" from "horizontal" edges.
        """
        rows, along = network_rows(graph, rate), one_rate(horizontal, "horizontal")
        if not 0 < len(graph) <= MAX_SITES:
            raise ValueError(f"graph must have from 1 to {MAX_SITES} nodes, not {len(graph):,}")
        rows += (Row("horizontal", node, node, 1, public(along)) for node in graph)
        as_matrices = isinstance(times, Mapping) and times.keys() & _MATRICES
        laws = laws_by_kind(times, _MATRICES if as_matrices else _KINDS[:2])
        product = cls.__new__(cls)
        product._take(read_edges(rows, [*laws.values()], graph))
        return product

    @property
    def within(self) -> Matrix:
        """The rates of the edges (x, i)-(x, j)."""
        return self._matrix("within")

    @property
    def across(self) -> Matrix:
        """The rates of the edges (x, i)-(x + 1, j)."""
        return self._matrix("across")

    @property
    def times(self) -> Times:
        """The law of all edges or, if they differ, a dict as the constructor takes it.

        A graph that matrices cannot hold has instead a law for each edge of its repr.
        """
        if self._listed:
            return self._listed.times()
        shared = {kind: common(chain(*laws)) for kind, laws in self._laws.items()}
        each = {kind: shared[kind] or tuple(map(tuple, self._laws[kind])) for kind in _MATRICES}
        return common(edge[4] for edge in self._given() if edge[3]) or each

    def _take(self, edges: Edges) -> None:
        if edges.dimension != 1:
            raise ValueError(f"the offsets have {edges.dimension} entries; for these, use Lattice")
        edges.require_at_most(MAX_SITES, MAX_DEGREE)
        self._listed, self._rates, self._laws = edges, {}, {}
        self._finish(edges.sites)
        for forward, kind in enumerate(_MATRICES):
            if found := matrices.of_edges(edges, forward):
                self._rates[kind], self._laws[kind] = found
        if edges.sites <= MAX_WIDTH and len(self._rates) == len(_MATRICES):
            self._listed = None
        else:
            components(self._exact.highest())  # refuses a graph that is too wide

    def _matrix(self, kind: str) -> Matrix:
        if kind not in self._rates:
            raise AttributeError(
                f"the matrix `{kind}` cannot hold this graph's longer edges, or parallel edges "
                "that are not of one exponential law; the graph's repr lists them"
            )
        return tuple(tuple(map(public, row)) for row in self._rates[kind])

    def _arguments(self) -> dict[str, Any]:
        if self._listed:
            return self._listed.arguments()
        times = self.times
        if isinstance(times, dict):
            times = {k: x if isinstance(x, Law) else self._laws[k] for k, x in times.items()}
        return self._rates | times_argument(times)

    def _constructor(self) -> str:
        return super()._constructor() + (".from_edges" if self._listed else "")

    def _restore(self, arguments: dict[str, Any]) -> None:
        if "edges" in arguments:
            self._take(_read_edges(**arguments))
        else:
            super()._restore(arguments)

    def _given(self) -> Iterator[Given]:
        if self._listed:
            yield from self._listed.given
            return
        for i in range(self._width):
            for forward, kind in enumerate(_MATRICES):
                rates, laws = self._rates[kind][i], self._laws[kind][i]
                for j in range(0 if forward else i + 1, self._width):
                    yield i, j, (forward,), rates[j], laws[j] or EXPONENTIAL


def _read_edges(edges: Any, times: Times = None) -> Edges:
    return read_edges(rows_of(edges), [*laws_by_kind(times, _MATRICES).values()])

"""Lattices as users see them: each is a list of edges and a basis."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, cast

from flint import fmpq

from ladderfpp._arguments.rates import Number, Rate, Real, bounds, public, real
from ladderfpp._graphs.edges import Edges, read_edges, rows_of
from ladderfpp._graphs.entries import (
    Times,
    common,
    laws_by_kind,
    listed,
    one_law,
    one_rate,
    times_argument,
)
from ladderfpp._graphs.files import file_rows
from ladderfpp._graphs.graph import Vector, exact_graph
from ladderfpp._graphs.text import File
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._lattices.spatial import Spatial
from ladderfpp._strips import PeriodicGraph
from ladderfpp.checker import MAX_WIDTH

MAX_DEGREE, MAX_OFFSET = 64, 1000

_ROOT_3, _HALF_ROOT_3 = (
    Interval(*(Fraction(math.isqrt(3 << 400) + up, 1 << places) for up in (0, 1)))
    for places in (200, 201)
)


class Lattice(Spatial):
    """Any periodic graph of 2 to 4 dimensions, from edges (source, target, offset[, rate[, time]]).

    An edge joins the source of each cell x to the target of x + offset, for a tuple of integers.
    The rows of `basis` are the sides of a cell, by default a unit cube. `times` is the law of the
    edges that have none of their own.

    >>> Lattice([("a", "a", (1, 0)), ("a", "a", (0, 1), 2)])
    Lattice(edges=[(0, 0, (0, 1), 2), (0, 0, (1, 0), 1)])
    """

    __slots__ = ("_listed", "_sides")

    def __init__(self, edges: Any, *, basis: Any = None, times: Times = None) -> None:
        if isinstance(times, Mapping) and any(isinstance(key, str) for key in times):
            raise TypeError("times must be one law here; give an edge its own as its fifth entry")
        self._take(read_edges(rows_of(edges), [one_law(times, "times")] * 2), basis)

    @property
    def times(self) -> Times:
        """The law of all edges or, if they differ, a law for each edge of the repr."""
        return self._listed.times()

    def _take(self, edges: Edges, basis: Any) -> None:
        _require_within_limits(edges)
        self._listed, self._sides = edges, _read_basis(basis, edges.dimension)
        ends = (map(bounds, side) for side in self._sides)
        enclosed = tuple(tuple((fraction(x), fraction(y)) for x, y in side) for side in ends)
        self._finish(exact_graph(*edges), enclosed)

    def _arguments(self) -> dict[str, Any]:
        is_cube = self._sides == _read_basis(None, len(self._sides))
        return self._listed.arguments() | ({} if is_cube else {"basis": self._sides})


class _Named(Lattice):
    """A lattice whose kinds of edge have names, which are the keys of a dict for `times`."""

    __slots__ = ("_laws",)
    _EDGES: ClassVar[dict[str, tuple[int, int, Vector]]]
    _SIDES: ClassVar[Any] = None

    def __init__(self, *, times: Times = None) -> None:
        self._build(times, {})

    @property
    def times(self) -> Times:
        """The law of all edges or, if they differ, that of each kind."""
        return common(self._laws.values()) or dict(self._laws)

    def _build(self, times: Times, rates: Mapping[str, Rate]) -> None:
        self._laws = laws_by_kind(times, list(self._EDGES))
        edges = [
            (*ends, public(rates.get(kind, fmpq(1))), self._laws[kind])
            for kind, ends in self._EDGES.items()
        ]
        super().__init__(edges, basis=self._SIDES)

    def _arguments(self) -> dict[str, Any]:
        return times_argument(self.times)


class SquareLattice(_Named):
    """The square lattice, with a rate and a law for its "vertical" and "horizontal" edges.

    Nobody knows its speed to two digits, so ask for `states` rather than for `digits`.

    >>> SquareLattice().time_constant(states=1000) in Interval("0.35", "0.48")
    True
    """

    __slots__ = ("_rates",)
    _EDGES: ClassVar = {"vertical": (0, 0, (0, 1)), "horizontal": (0, 0, (1, 0))}

    def __init__(
        self, vertical: Number = 1, horizontal: Number = 1, *, times: Times = None
    ) -> None:
        given = {"vertical": vertical, "horizontal": horizontal}
        self._rates = {kind: cast(Real, one_rate(x, kind)) for kind, x in given.items()}
        if not bounds(self._rates["vertical"]).high:
            raise ValueError("vertical must be positive: without it the plane is a set of lines")
        if not bounds(self._rates["horizontal"]).low:
            raise ValueError("horizontal must be positive: without it no path leads forward")
        self._build(times, self._rates)

    @property
    def vertical(self) -> Fraction | Interval | float:
        """The rate of the edges (x, y)-(x, y + 1)."""
        return public(self._rates["vertical"])

    @property
    def horizontal(self) -> Fraction | Interval | float:
        """The rate of the edges (x, y)-(x + 1, y)."""
        return public(self._rates["horizontal"])

    def _arguments(self) -> dict[str, Any]:
        return self._rates | super()._arguments()


class TriangularLattice(_Named):
    """Its edges have length 1, and are "horizontal", "rising" and "falling".

    The basis is (1, 0), (1/2, √3/2), so the default direction is along an edge.
    """

    __slots__ = ()
    _EDGES: ClassVar = {
        "horizontal": (0, 0, (1, 0)),
        "rising": (0, 0, (0, 1)),
        "falling": (0, 0, (1, -1)),
    }
    _SIDES = (1, 0), ("1/2", _HALF_ROOT_3)


class HexagonalLattice(_Named):
    """The honeycomb. Its edges have length 1, and are "vertical", "rising" and "falling".

    The basis is (√3, 0), (√3/2, 3/2), so the default direction is along a zigzag, and (1, 1) is
    along an edge.
    """

    __slots__ = ()
    _EDGES: ClassVar = {
        "vertical": (1, 0, (0, 1)),
        "rising": (0, 1, (0, 0)),
        "falling": (1, 0, (1, 0)),
    }
    _SIDES = (_ROOT_3, 0), (_HALF_ROOT_3, "3/2")


class CubicLattice(_Named):
    """The lattice Z³. Its edges are "x", "y" and "z", by their axis."""

    __slots__ = ()
    _EDGES: ClassVar = {"x": (0, 0, (1, 0, 0)), "y": (0, 0, (0, 1, 0)), "z": (0, 0, (0, 0, 1))}


def read_graph(path: File, *, basis: Any = None, times: Times = None) -> PeriodicGraph | Lattice:
    """The graph in a table with the columns source, target, dx and, if wanted, rate and time.

    With a column dy, and dz and dw if wanted, it is a Lattice. The keywords are those of
    `Lattice` and `PeriodicGraph.from_edges`.
    """
    rows = file_rows(path)
    if isinstance(rows[0].offset, tuple):
        return Lattice(rows, basis=basis, times=times)
    if basis is not None:
        raise ValueError("basis is for a lattice, but the file has no column dy")
    return PeriodicGraph.from_edges(rows, times=times)


def _require_within_limits(edges: Edges) -> None:
    if edges.dimension == 1:
        raise ValueError(
            "the dimension must be from 2 to 4, so an offset is a tuple such as (1, 0); for one "
            "dimension, use PeriodicGraph.from_edges"
        )
    edges.require_at_most(MAX_WIDTH, MAX_DEGREE)
    for _, _, offset, _, _ in edges.given:
        if max(map(abs, offset)) > MAX_OFFSET:
            raise ValueError(f"the offset {offset} has an entry past the limit of ±{MAX_OFFSET:,}")


def _read_basis(basis: Any, dimension: int) -> list[list[Real]]:
    axes = range(dimension)
    if basis is None:
        return [[fmpq(int(i == j)) for j in axes] for i in axes]
    if hasattr(basis, "iterrows"):
        basis = list(basis.itertuples(index=False))
    rows = listed(basis.tolist() if hasattr(basis, "tolist") else basis, "basis", "a list of rows")
    if len(rows) == dimension:
        rows = [listed(row, f"basis[{i}]", "a list of numbers") for i, row in enumerate(rows)]
    if len(rows) != dimension or any(len(row) != dimension for row in rows):
        raise ValueError(
            f"basis must be {dimension} by {dimension}, as the offsets have {dimension} entries"
        )
    return [[real(rows[i][j], f"basis[{i}][{j}]") for j in axes] for i in axes]

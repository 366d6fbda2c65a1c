"""Strips, cylinders and any graph that repeats along one axis."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ladderfpp._arguments.rates import Number, Rate, public
from ladderfpp._graphs import matrices
from ladderfpp._graphs.graph import exact_graph
from ladderfpp._interval import Interval
from ladderfpp._laws import EXPONENTIAL
from ladderfpp._numbers import integer
from ladderfpp._strips.periodic import Periodic
from ladderfpp.checker import MAX_WIDTH

Matrix = tuple[tuple[Fraction | Interval | float, ...], ...]

_KINDS = ("vertical", "horizontal", "rising", "falling")


class _Periodic(Periodic):
    __slots__ = ("_width",)
    _width: int

    def _edges(self) -> Iterator[tuple[int, int, int, Rate]]:
        """(i, j, forward, rate) for each kind of edge (x, i)-(x + forward, j)."""
        raise NotImplementedError

    def _finish(self, width: int) -> None:
        given = ((i, j, (forward,), rate, EXPONENTIAL) for i, j, forward, rate in self._edges())
        self._width = width
        self._exact = exact_graph(1, width, given)

    @property
    def width(self) -> int:
        """The number of rows."""
        return self._width


def _intensity(kind: str, ends: str) -> property:
    def read(self: "_Lattice") -> Fraction | Interval | float:
        return public(self._rates[_KINDS.index(kind)])

    return property(read, doc=f"The intensity of the edges {ends}.")


class _Lattice(_Periodic):
    """Rows of the square lattice, with or without its diagonals."""

    __slots__ = ("_rates",)
    _WRAPS: bool

    def __init__(
        self,
        width: int,
        vertical: Number = 1,
        horizontal: Number = 1,
        rising: Number = 0,
        falling: Number = 0,
    ) -> None:
        width = integer(width, "width", 1, MAX_WIDTH)
        given = zip((vertical, horizontal, rising, falling), _KINDS, strict=True)
        self._rates = tuple(matrices.one_rate(x, kind, kind == "vertical") for x, kind in given)
        self._finish(width)

    vertical = _intensity("vertical", "(x, i)-(x, i + 1)")
    horizontal = _intensity("horizontal", "(x, i)-(x + 1, i)")
    rising = _intensity("rising", "(x, i)-(x + 1, i + 1)")
    falling = _intensity("falling", "(x, i + 1)-(x + 1, i)")

    def _arguments(self) -> dict[str, Any]:
        return {"width": self._width, **dict(zip(_KINDS, self._rates, strict=True))}

    def _edges(self) -> Iterator[tuple[int, int, int, Rate]]:
        vertical, horizontal, rising, falling = self._rates
        for i in range(self._width):
            yield i, i, 1, horizontal
            if (j := (i + 1) % self._width) or self._WRAPS:
                yield from ((i, j, 0, vertical), (i, j, 1, rising), (j, i, 1, falling))


class Strip(_Lattice):
    """The rows 0 to width - 1 of the square lattice. A rate of 0 means no edge.

    >>> print(f"{Strip(3).speed(12):.10}")
    [1.709549496, 1.709549497]
    """

    __slots__ = ()
    _WRAPS = False


class Cylinder(_Lattice):
    """The square lattice with its rows taken modulo the width. Parallel edges add their rates.

    >>> print(f"{Cylinder(3).speed(12):.10}")
    [1.858176766, 1.858176767]
    """

    __slots__ = ()
    _WRAPS = True


class PeriodicGraph(_Periodic):
    """Any graph that repeats along one axis. A rate of 0 means no edge.

    The edges (x, i)-(x, j) have the rate within[i][j], which must be symmetric, and the edges
    (x, i)-(x + 1, j) have the rate across[i][j].

    >>> print(f"{PeriodicGraph([[0, 1], [1, 0]], [[1, 0], [0, 1]]).speed():.10}")
    [1.464718427, 1.464718428]
    """

    __slots__ = ("_across", "_within")

    def __init__(self, within: Any, across: Any) -> None:
        self._within = matrices.read_matrix(within, "within", infinite=True)
        self._across = matrices.read_matrix(across, "across")
        width, other = len(self._within), len(self._across)
        if width != other:
            raise ValueError(
                f"within and across must have the same shape, not {width} by {width} and "
                f"{other} by {other}"
            )
        matrices.require_symmetric(self._within)
        self._finish(width)

    @property
    def within(self) -> Matrix:
        """The intensities of the edges (x, i)-(x, j)."""
        return tuple(tuple(map(public, row)) for row in self._within)

    @property
    def across(self) -> Matrix:
        """The intensities of the edges (x, i)-(x + 1, j)."""
        return tuple(tuple(map(public, row)) for row in self._across)

    def _arguments(self) -> dict[str, Any]:
        return {"within": self._within, "across": self._across}

    def _edges(self) -> Iterator[tuple[int, int, int, Rate]]:
        for i in range(self._width):
            yield from ((i, j, 0, self._within[i][j]) for j in range(i + 1, self._width))
            yield from ((i, j, 1, self._across[i][j]) for j in range(self._width))

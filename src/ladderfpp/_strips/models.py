"""Strips, cylinders and any graph that repeats along one axis."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ladderfpp._arguments.rates import Number, Rate, public
from ladderfpp._general import GeneralLadder
from ladderfpp._interval import Interval
from ladderfpp._numbers import integer
from ladderfpp._strips import matrices
from ladderfpp._strips.certificate import VERIFIERS, Certificate
from ladderfpp._strips.effort import Effort, Searched
from ladderfpp.checker import MAX_WIDTH, Reader

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Matrix = tuple[tuple[Fraction | Interval | float, ...], ...]

_KINDS = ("vertical", "horizontal", "rising", "falling")
_TWO_RAILS = {
    (0, 0, 1): "bottom",
    (1, 1, 1): "top",
    (0, 1, 0): "vertical",
    (0, 1, 1): "rising",
    (1, 0, 1): "falling",
}


class _Periodic(Searched):
    """A graph on the vertices (x, row). The infection starts from a whole column."""

    __slots__ = ("_merged", "_width")
    _width: int

    def _edges(self) -> Iterator[tuple[int, int, int, Rate]]:
        """(i, j, forward, rate) for each kind of edge (x, i)-(x + forward, j)."""
        raise NotImplementedError

    def _finish(self, width: int) -> None:
        self._width = width
        self._merged = matrices.merged(width, self._edges())

    @property
    def width(self) -> int:
        """The number of rows."""
        return self._width

    def sample_passage_times(
        self, height: int, samples: int = 1, seed: Any = None
    ) -> "NDArray[np.float64]":
        """Independent samples of the time to reach `height` from the whole column at height 0.

        These are random floats, and not certified. `seed` is anything that
        `numpy.random.default_rng` takes.
        """
        from ladderfpp._strips.sampling import passage_times  # NumPy is slow to import

        return passage_times(*self._merged, height, samples, seed)

    def _speed(self, effort: Effort) -> Interval:
        width, rates = self._merged
        if width <= 2 and effort.digits and not effort.states:
            named = {_TWO_RAILS[edge]: Interval(*ends) for edge, ends in rates.items()}
            return GeneralLadder(**named).speed(effort.digits)
        return super()._speed(effort)

    def _certificate(self, effort: Effort) -> Certificate:
        from ladderfpp._strips.search import certify

        return certify(matrices.short_graph(*self._merged), effort)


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


def _recheck(reader: Reader) -> tuple[str, Interval]:
    from ladderfpp._strips.files import recheck

    return recheck(reader)


VERIFIERS["periodic"] = _recheck

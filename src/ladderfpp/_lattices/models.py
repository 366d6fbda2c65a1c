"""The square lattice, as users see it."""

from fractions import Fraction
from typing import Any, cast

from ladderfpp._arguments.rates import Number, Real, bounds, public
from ladderfpp._graphs.graph import exact_graph
from ladderfpp._graphs.matrices import one_rate
from ladderfpp._interval import Interval
from ladderfpp._lattices.spatial import Spatial
from ladderfpp._laws import EXPONENTIAL


class SquareLattice(Spatial):
    """The whole plane. Its speed and its time constant are those along the horizontal axis.

    Nobody knows them to two digits, so ask for `states` rather than for `digits`.

    >>> SquareLattice().time_constant(states=1000) in Interval("0.35", "0.48")
    True
    """

    __slots__ = ("_horizontal", "_vertical")

    def __init__(self, vertical: Number = 1, horizontal: Number = 1) -> None:
        self._vertical, self._horizontal = (
            _rate(vertical, "vertical"),
            _rate(horizontal, "horizontal"),
        )
        if not bounds(self._vertical).high:
            raise ValueError("vertical must be positive: without it the plane is a set of lines")
        if not bounds(self._horizontal).low:
            raise ValueError("horizontal must be positive: without it no path leads forward")
        steps = ((0, 1), self._vertical), ((1, 0), self._horizontal)
        graph = exact_graph(2, 1, ((0, 0, offset, rate, EXPONENTIAL) for offset, rate in steps))
        zero, one = (Fraction(0),) * 2, (Fraction(1),) * 2
        self._finish(graph, ((one, zero), (zero, one)))

    @property
    def vertical(self) -> Fraction | Interval | float:
        """The intensity of the edges (x, y)-(x, y + 1)."""
        return public(self._vertical)

    @property
    def horizontal(self) -> Fraction | Interval | float:
        """The intensity of the edges (x, y)-(x + 1, y)."""
        return public(self._horizontal)

    def _arguments(self) -> dict[str, Any]:
        return {"vertical": self._vertical, "horizontal": self._horizontal}


def _rate(value: Number, name: str) -> Real:
    return cast(Real, one_rate(value, name, infinite=False))

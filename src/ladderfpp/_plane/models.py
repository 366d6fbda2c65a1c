"""The square lattice, as users see it."""

from fractions import Fraction
from typing import Any, cast

from ladderfpp._arguments.rates import Number, Real, bounds, public
from ladderfpp._interval import Interval
from ladderfpp._strips.certificate import VERIFIERS, Certificate
from ladderfpp._strips.effort import Effort, Searched
from ladderfpp._strips.matrices import one_rate, short_graph
from ladderfpp.checker import Reader


class SquareLattice(Searched):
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

    def _certificate(self, effort: Effort) -> Certificate:
        from ladderfpp._plane.search import certify  # NumPy is slow to import

        rates = {(0, 0, 1): bounds(self._horizontal), (0, 1, 0): bounds(self._vertical)}
        return certify(short_graph(2, rates), effort)


def _rate(value: Number, name: str) -> Real:
    return cast(Real, one_rate(value, name, infinite=False))


def _recheck(reader: Reader) -> tuple[str, Interval]:
    from ladderfpp._plane.files import recheck

    return recheck(reader)


VERIFIERS["plane"] = _recheck

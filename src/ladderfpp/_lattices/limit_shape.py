"""The two polygons that hold the limit shape between them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ladderfpp._certificates import storage
from ladderfpp._certificates.answer import answer
from ladderfpp._certificates.certificate import Certificate
from ladderfpp._certificates.shape import Point, Shape, hull, polar
from ladderfpp._certificates.subject import Basis, cartesian, per_length
from ladderfpp._graphs.graph import rational
from ladderfpp._interval import Interval, unpack_state
from ladderfpp._kernels.core.rationals import coprime, fraction
from ladderfpp._lattices.directions import read_direction

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_PICKLE_FORMAT = 1
_ROUNDING, _TINY = Fraction(1, 2**52), Fraction(1, 2**1020)  # of a double: relative, and absolute


class LimitShape:
    """The set reached by time t, divided by t, tends to a shape between `inner` and `outer`."""

    __slots__ = ("_basis", "_certificate", "_exponent", "_shape")
    _basis: Basis
    _certificate: Certificate
    _exponent: int
    _shape: Shape

    def __init__(self) -> None:
        raise TypeError("a LimitShape comes from a lattice's limit_shape()")

    @property
    def inner(self) -> "NDArray[np.float64]":
        """The corners, anticlockwise, of a convex polygon that the shape contains."""
        return self._rounded(hull(self._shape.points), outward=False)

    @property
    def outer(self) -> "NDArray[np.float64]":
        """The corners, anticlockwise, of a convex polygon that contains the shape."""
        if len(hull(self._shape.walls)) < 3:
            raise ValueError("the shape has no outer bound: edges of time 0 may percolate")
        return self._rounded(polar(self._shape.walls), outward=True)

    def time_constant(self, direction: Any = None) -> Interval:
        """The time for each unit of length, in a direction in the coordinates of the basis."""
        vector = read_direction(direction, 2)
        speeds = per_length(self._basis, vector, *self._shape.speeds(vector))
        return answer(*speeds, self._exponent).bounded_time_constant()

    def save(self, path: storage.Path) -> None:
        """Write the certificate of both polygons."""
        self._certificate.save(path)

    def __repr__(self) -> str:
        corners = len(hull(self._shape.points)), len(hull(self._shape.walls))
        return "<LimitShape between polygons of {} and {} corners>".format(*corners)

    def __getstate__(self) -> tuple[Any, ...]:
        basis = [[end for ends in side for end in ends] for side in self._basis]
        tables = basis, sorted(self._shape.walls), self._shape.points
        texts = (
            [[f"{int(x.numerator):x}/{int(x.denominator):x}" for x in row] for row in table]
            for table in tables
        )
        return _PICKLE_FORMAT, self._certificate, self._exponent, *texts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._certificate, self._exponent, *texts = unpack_state(state, _PICKLE_FORMAT)
        basis, walls, points = ([tuple(map(_number, row)) for row in table] for table in texts)
        sides = (list(map(fraction, side)) for side in basis)
        self._basis = tuple(((a, b), (c, d)) for a, b, c, d in sides)
        self._shape = Shape([((1, 0), (0, 1))], walls, [])
        self._shape.points = points

    def _rounded(self, corners: Sequence[Point], outward: bool) -> "NDArray[np.float64]":
        """In Cartesian doubles: docs/proofs/lattices.md, Lemma 7."""
        import numpy as np

        if len(corners) < 3:
            return np.zeros((1, 2))
        beyond = ValueError(
            "the polygon does not fit in doubles: the rates are too large, too small or too far "
            "apart, or the basis too vague; time_constant(direction) still works"
        )
        unit = Fraction(10) ** min(max(self._exponent, -2000), 2000)
        boxes = [cartesian(self._basis, [fraction(x) * unit for x in p]) for p in corners]
        middles = [tuple(rational((low + high) / 2) for low, high in box) for box in boxes]
        errors = [
            rational(max((b - a) / 2 + max(-a, b) * _ROUNDING + _TINY for a, b in ends))
            for ends in zip(*boxes, strict=True)
        ]
        if len(hull(middles)) < 3 or max(errors) > 2**960:
            raise beyond
        slack = max(abs(u) * errors[0] + abs(v) * errors[1] for u, v in polar(middles))
        if slack > fmpq(1, 3):
            raise beyond
        stretch = ((1 + slack) / (1 - slack)) ** (1 if outward else -1)
        doubles = ([float(fraction(x * stretch)) for x in middle] for middle in middles)
        exact = hull(tuple(rational(Fraction(x)) for x in corner) for corner in doubles)
        return np.array([[float(fraction(x)) for x in corner] for corner in exact])


def limit_shape(certificate: Certificate, basis: Basis, exponent: int, shape: Shape) -> LimitShape:
    result = object.__new__(LimitShape)
    result._certificate, result._basis = certificate, basis
    result._exponent, result._shape = exponent, shape
    return result


def _number(text: str) -> fmpq:
    return coprime(*(int(part, 16) for part in text.split("/")))

"""Every ladder-like graph, with five free rates."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from ladderfpp._arguments.rates import Number, Rate, Span, finite_rate, public
from ladderfpp._general import rails, routes
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.short_numbers import short_positive
from ladderfpp._kernels.symmetric.flux import quick_speed
from ladderfpp._model.two_rails import EDGES, TwoRailModel, exponential_only
from ladderfpp._symmetric import speed
from ladderfpp._symmetric.family import DIAGONAL, LADDER, Family


def _rate(edge: str, ends: str) -> property:
    def read(self: "GeneralLadder") -> Fraction | Interval | float:
        return public(self._rates[EDGES.index(edge)])

    return property(read, doc=f"The rate of the edges {ends}.")


class GeneralLadder(TwoRailModel):
    """A graph on the vertices (x, 0) and (x, 1), with a rate for each kind of edge.

    A rate of 0 means no edge. Rates are read as for `Ladder`, and must be finite.

    >>> print(GeneralLadder(bottom=1, top=2, vertical=3, rising=4, falling=5).speed())
    [8.3543653568182104, 8.3543653568182105]
    """

    __module__ = "ladderfpp"  # so that pickles name only what is public
    __slots__ = ()
    _NAMES = EDGES

    def __init__(
        self,
        *,
        bottom: Number = 0,
        top: Number = 0,
        vertical: Number = 0,
        rising: Number = 0,
        falling: Number = 0,
        times: Any = None,
    ) -> None:
        if times is not None:
            raise exponential_only(self)
        self._rates = (
            short_positive(bottom) or finite_rate(bottom, "bottom"),
            short_positive(top) or finite_rate(top, "top"),
            short_positive(vertical) or finite_rate(vertical, "vertical"),
            short_positive(rising) or finite_rate(rising, "rising"),
            short_positive(falling) or finite_rate(falling, "falling"),
        )
        if not _leads_forward(self._rates):
            raise ValueError(
                "no path leads forward: bottom or top must be positive, or else two of vertical, "
                "rising and falling"
            )

    bottom = _rate("bottom", "(x, 0)-(x + 1, 0)")
    top = _rate("top", "(x, 1)-(x + 1, 1)")
    vertical = _rate("vertical", "(x, 0)-(x, 1)")
    rising = _rate("rising", "(x, 0)-(x + 1, 1)")
    falling = _rate("falling", "(x, 1)-(x + 1, 0)")

    def speed(self, digits: int = 15) -> Interval:
        """The height gained per unit of time, in the long run."""
        return self._speed(digits, "auto", False)

    def time_constant(self, digits: int = 15) -> Interval:
        """The time per unit of height, 1 / speed."""
        return self._speed(digits, "auto", True)

    def _speed(self, digits: int, method: str, inverse: bool) -> Interval:
        """A symmetric graph takes its own model's short cut, and so gives the same interval."""
        if (form := _symmetric_form(self._rates)) and Span not in map(type, self._rates):
            quick = quick_speed(form[0].u, form[1:], digits, method, inverse)
            if quick is not None:
                return quick
        return super()._speed(digits, method, inverse)

    def _exact_speed(self, rates: list[Any], digits: int, method: str, inverse: bool) -> Ball:
        if form := _symmetric_form(rates):
            return speed.speed(*form, digits, method, inverse)
        if rates[0] and rates[1] and (rung := _only_rung(rates)):
            return rails.speed(rates[0], rates[1], rung, digits, inverse)
        if (known := _rational_speed(*rates)) is not None:
            if inverse and not known:
                raise ValueError(
                    "the time constant has no upper bound: at the lower ends of these rates no "
                    "path leads forward, and the speed is 0"
                )
            return speed.exact_speed(known, digits, inverse)
        return routes.speed(rates, digits, inverse)

    def _edges(self) -> tuple[Rate, ...]:
        return self._rates


def _leads_forward(rates: Sequence[Rate]) -> bool:
    """An interval counts as an edge, since its upper end is positive."""
    return any(rates[:2]) or sum(map(bool, rates[2:])) >= 2


def _only_rung(rates: Sequence[Any]) -> Any:
    """Shearing makes rungs of a single kind of diagonal: docs/proofs/general.md, Lemma 10."""
    rungs = [*filter(None, rates[2:])]
    return rungs[0] if len(rungs) == 1 else None


def _symmetric_form(rates: Sequence[Any]) -> tuple[Family, Any, Any] | None:
    """The family, the vertical rate and the horizontal one, if the graph is one of the paper's."""
    bottom, top, vertical, rising, falling = rates
    if bottom != top:
        return None
    if bottom and (rung := _only_rung(rates)):
        return LADDER, rung, top
    if rising and rising == falling and (bottom == rising or not bottom):
        # Diagonals without rails are a ladder with every other column upside down.
        return DIAGONAL if bottom else LADDER, vertical, rising
    return None


def _rational_speed(
    bottom: fmpq, top: fmpq, vertical: fmpq, rising: fmpq, falling: fmpq
) -> fmpq | None:
    """The graphs that fail (H): docs/proofs/general.md, Lemma 8."""
    if not _leads_forward([bottom, top, vertical, rising, falling]):
        return fmpq(0)
    if vertical:
        return None
    if not (rising or falling) or not (top or rising) or not (bottom or falling):
        return max(bottom, top)
    if not (bottom or top):
        return 2 / (1 / rising + 1 / falling)
    return None

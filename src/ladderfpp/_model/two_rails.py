"""What the three models on two rails share."""

from typing import TYPE_CHECKING, Any

from flint import fmpq

from ladderfpp._arguments.lazy import Lazy
from ladderfpp._arguments.rates import Number, Rate, real
from ladderfpp._interval import Interval
from ladderfpp._model.model import Model
from ladderfpp._numbers import describe, digit_count, integer

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ladderfpp import _fluctuations
else:
    _fluctuations = Lazy("ladderfpp._fluctuations")

EDGES = ("bottom", "top", "vertical", "rising", "falling")
_MAX_ORDER = 10**6


class TwoRailModel(Model):
    """A ladder-like graph with a rate on each of the five kinds of edge."""

    __slots__ = ()

    def variance(self, digits: int = 15) -> Interval:
        """The limit of Var T_n / n, where T_n is the time to reach height n.

        >>> from ladderfpp import Ladder
        >>> print(f"{Ladder(1).variance():.12}")
        [0.334459039137, 0.334459039138]
        """
        return _fluctuations.cumulant(self._box(), 2, digit_count(digits))

    def cumulant(self, order: int, digits: int = 15) -> Interval:
        """The limit of T_n's cumulant of this order, over n. Order 1 is the time constant."""
        order = integer(order, "order", 1, _MAX_ORDER)
        if order == 1:
            return self._speed(digits, "auto", True)
        return _fluctuations.cumulant(self._box(), order, digit_count(digits))

    def residual_time(self, digits: int = 15) -> Interval:
        """The mean wait for the next height, from a late, fixed time."""
        return _fluctuations.residual_time(self._box(), digit_count(digits))

    def speed_gradient(self, digits: int = 15) -> dict[str, Interval]:
        """The speed's derivative by each of the model's positive, finite rates."""
        box, digits = self._box(), digit_count(digits)
        present = [index for index in range(len(self._NAMES)) if box.parameters[index]]
        slopes = _fluctuations.gradient(box, present, digits)
        return {self._NAMES[index]: slope for index, slope in zip(present, slopes, strict=True)}

    def rate_for(self, speed: Number, edge: str = "vertical", digits: int = 15) -> Interval:
        """The rate of one kind of edge that gives this speed, with the model's other rates.

        >>> from ladderfpp import Ladder
        >>> print(f"{Ladder().rate_for('3/2'):.12}")
        [1.23329063286, 1.23329063287]
        """
        if not isinstance(edge, str) or edge not in self._NAMES:
            kind = ValueError if isinstance(edge, str) else TypeError
            raise kind(f"edge must be one of {', '.join(self._NAMES)}, not {describe(edge)}")
        box, count = self._box(), len(self._NAMES)
        return _fluctuations.rate_for(
            box._replace(merged=box.merged and edge != "vertical"),
            self._NAMES.index(edge),
            edge,
            real(speed, "speed"),
            digit_count(digits),
            lambda rates, places: self._exact_speed(list(rates[:count]), places, "auto", False),
        )

    def sample_passage_times(
        self, height: int, samples: int = 1, seed: Any = None
    ) -> "NDArray[np.float64]":
        """Independent samples of the time to reach `height` from both vertices at height 0.

        These are random floats, and not certified. `seed` is anything that
        `numpy.random.default_rng` takes.
        """
        from ladderfpp._model.sampling import passage_times  # NumPy is slow to import

        return passage_times(dict(zip(EDGES, self._edges(), strict=True)), height, samples, seed)

    def _box(self) -> "_fluctuations.Box":
        """Its first parameters are the model's rates, in their order."""
        rates = [fmpq(0) if isinstance(rate, float) else rate for rate in self._rates]
        if self._NAMES == EDGES:
            return _fluctuations.Box(rates, range(5))
        diagonal = 1 if self._edges()[3] else 2
        wiring = 1, 1, 0, diagonal, diagonal
        return _fluctuations.Box([*rates, fmpq(0)], wiring, isinstance(self._rates[0], float))

    def _edges(self) -> tuple[Rate, ...]:
        """The rates, in the order of EDGES."""
        raise NotImplementedError


def exponential_only(model: TwoRailModel) -> TypeError:
    """The error for the keyword `times`."""
    return TypeError(
        f"{type(model).__name__} has exponential times only; for another law use "
        "Strip(2, times=...), or with diagonals PeriodicGraph.from_edges(edges, times=...)"
    )

"""What all models share: a speed that grows with rates, which may be intervals."""

from typing import Any, ClassVar

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._arguments.rates import Rate, Span
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._numbers import digit_count
from ladderfpp._work import limits


class Model(Frozen):
    """A graph with a rate on each kind of edge."""

    __slots__ = ("_rates",)
    _NAMES: ClassVar[tuple[str, ...]]
    _rates: tuple[Rate, ...]

    def _exact_speed(self, rates: list[Any], digits: int, method: str, inverse: bool) -> Ball:
        """The speed or its inverse, to the digits, for rates that are no Span."""
        raise NotImplementedError

    def _arguments(self) -> dict[str, Any]:
        return dict(zip(self._NAMES, self._rates, strict=True))

    def _speed(self, digits: int, method: str, inverse: bool) -> Interval:
        """Rates that are intervals need only their ends: docs/proofs/bracket.md, Lemma 1."""
        digits = digit_count(digits)
        if Span not in map(type, self._rates):
            return certified(self._exact_speed([*self._rates], digits, method, inverse), digits)

        lows = [rate.low if isinstance(rate, Span) else rate for rate in self._rates]
        spans = [rate for rate in self._rates if isinstance(rate, Span)]
        with limits.one_call():
            at_lows = self._exact_speed(lows, digits, method, inverse)
            if all(low for low, _ in spans):
                # No rate grows by more than this fraction, so neither does the speed.
                stretch = sum((Ball(high - low, 64) / low for low, high in spans), Ball(0, 64))
                widened = at_lows.widened(at_lows * stretch)
                if widened.accuracy() >= goal_bits(digits):
                    return certified(widened, digits)
            highs = [rate.high if isinstance(rate, Span) else rate for rate in self._rates]
            return hull([at_lows, self._exact_speed(highs, digits, method, inverse)], digits)

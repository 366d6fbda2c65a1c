"""Whether exact work is affordable, judged while it runs: only the terms show how they grow."""

import math
from collections.abc import Callable
from typing import TypeVar

from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

T = TypeVar("T")

_TRIAL = 0.002  # seconds of work before a trend is believed
_NOISE = 64  # bits of growth that show no trend
_STEEPEST = 1.05  # the length of n! grows a little faster than n


class Forecast:
    """Refuses `steps` steps once their numbers are seen to grow too fast.

    `cost(steps, bits)` is that of so many steps that end with numbers of this length.
    """

    def __init__(
        self, steps: int, step_bits: float, cost: Callable[[int, float], Cost], what: str
    ) -> None:
        self._steps, self._step_bits, self._cost, self._what = steps, step_bits, cost, what
        self._done, self._start, self._gain = 0, 0, _NOISE

    def start(self, bits: int) -> None:
        """Refuse what is too much even if numbers of this length do not grow."""
        self._start = bits
        limits.require(self._cost(self._steps, bits), self._what)

    def run(self, work: Callable[[], T]) -> T:
        """work(), which calls `observe`; interruptibly, unless no growth could make it long."""
        worst = self._cost(self._steps, self._start + self._steps * self._step_bits)
        return limits.run(work, Cost(min(worst.seconds, 0.1)), self._what)

    def observe(self, done: int, bits: int) -> None:
        """Each time the steps double, take the growth for a power of their number."""
        if done < max(2 * self._done, 2):
            return
        gain = max(bits - self._start + _NOISE, self._gain)
        power = math.log(gain / self._gain, done / max(self._done, 1))
        self._done, self._gain = done, gain
        if self._cost(done, bits).seconds > _TRIAL:
            trend = gain * math.pow(self._steps / done, min(power, _STEEPEST))
            final = min(self._start + trend, bits + (self._steps - done) * self._step_bits)
            limits.require(self._cost(self._steps, final), self._what)

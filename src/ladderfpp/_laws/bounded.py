"""The laws whose capped means are rational: finite and uniform."""

import math
import operator
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate, chain
from typing import TYPE_CHECKING

from flint import fmpq

from ladderfpp._arguments.rates import Number
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._laws.law import (
    MAX_BITS,
    Ends,
    Law,
    ball,
    parameter,
    quoted,
    spelled,
    to_float,
    to_fmpq,
)
from ladderfpp._numbers import describe, exact

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_ATOMS = 10**5
_HUGE = Fraction(10**300)
_MAX_TOTAL_BITS = 2**27  # of all probabilities over their common denominator


class Discrete(Law):
    """Finitely many times, from {time: weight}. The weights need not sum to 1.

    >>> print(Discrete({0: 1, 1: 2}))
    discrete(0: 1/3, 1: 2/3)
    """

    __slots__ = ("_sums",)
    _sums: list[tuple[fmpq, fmpq]]

    def __init__(self, weights: Mapping[Number, Number]) -> None:
        if not hasattr(weights, "items"):
            raise TypeError(
                f"Discrete takes a dict {{time: weight}}, not {describe(weights)}; for the law of "
                "a list of samples, use Discrete(collections.Counter(samples))"
            )
        self._fill(normalized(weights.items()))

    @property
    def greatest(self) -> Fraction:
        return self._numbers[-2]

    @property
    def atoms(self) -> tuple[tuple[Fraction, Fraction], ...]:
        return tuple(zip(self._numbers[::2], self._numbers[1::2], strict=True))

    def flint_capped_mean(self, t: fmpq | None, bits: int = 64) -> Ends:
        t = self._exact[-2] if t is None else t
        mass, moment = self._up_to(t)
        value = moment + (1 - mass) * t
        return value, value

    def flint_tail(self, t: fmpq, bits: int = 64) -> Ends:
        value = 1 - self._up_to(t)[0]
        return value, value

    def laplace_estimate(self, s: float) -> float:
        return math.fsum(float(p) * math.exp(-s * float(min(t, _HUGE))) for t, p in self.atoms)

    def sample(
        self, generator: "np.random.Generator", size: int | tuple[int, ...]
    ) -> "NDArray[np.float64]":
        import numpy as np

        times = np.array([to_float(time) for time in self._numbers[::2]])
        steps = np.cumsum([float(p) for p in self._numbers[1:-2:2]])
        return times[np.searchsorted(steps, generator.random(size), side="right")]

    def _up_to(self, t: fmpq) -> tuple[fmpq, fmpq]:
        """P(X <= t) and E[X; X <= t]."""
        if not hasattr(self, "_sums"):
            times, chances = self._exact[::2], self._exact[1::2]
            masses = accumulate(chances, initial=fmpq(0))
            moments = accumulate(map(operator.mul, times, chances), initial=fmpq(0))
            object.__setattr__(self, "_sums", list(zip(masses, moments, strict=True)))
        places = range(0, len(self._exact), 2)
        return self._sums[bisect_right(places, t, key=self._exact.__getitem__)]

    def _laplace(self, s: Fraction) -> Ball:
        return sum((ball(p, 64) * ball(-s * t, 64).exp() for t, p in self.atoms), Ball(0, 64))

    def _mapped(self, factor: Fraction, shift: Fraction) -> tuple[Fraction, ...]:
        return tuple(chain.from_iterable((shift + factor * t, p) for t, p in self.atoms))

    def __str__(self) -> str:
        return f"discrete({', '.join(f'{spelled(t)}: {spelled(p)}' for t, p in self.atoms)})"

    def __repr__(self) -> str:
        return f"Discrete({{{', '.join(f'{quoted(t)}: {quoted(p)}' for t, p in self.atoms)}}})"


class Uniform(Law):
    """The uniform law from low to high.

    >>> 1 + Uniform(0, 2)
    Uniform(low=1, high=3)
    """

    __slots__ = ()

    def __init__(self, low: Number = 0, high: Number = 1) -> None:
        least, greatest = parameter(low, "Uniform's low"), parameter(high, "Uniform's high")
        if least >= greatest:
            raise ValueError(
                f"Uniform's high must be above its low, not {describe(greatest)} with a low of "
                f"{describe(least)}; both are ends, and a constant time t is Discrete({{t: 1}})"
            )
        self._fill((least, greatest))

    @property
    def greatest(self) -> Fraction:
        return self._numbers[1]

    def flint_capped_mean(self, t: fmpq | None, bits: int = 64) -> Ends:
        low, high = self._exact
        t = high if t is None else min(t, high)
        value = t if t <= low else t - (t - low) ** 2 / (2 * (high - low))
        return value, value

    def flint_tail(self, t: fmpq, bits: int = 64) -> Ends:
        low, high = self._exact
        value = (high - min(max(t, low), high)) / (high - low)
        return value, value

    def sample(
        self, generator: "np.random.Generator", size: int | tuple[int, ...]
    ) -> "NDArray[np.float64]":
        return generator.uniform(to_float(self.least), to_float(self.greatest), size)

    def _laplace(self, s: Fraction) -> Ball:
        low, high = self._numbers
        width = s * (high - low)
        cancelled = max(width.denominator.bit_length() - width.numerator.bit_length(), 0)
        x = ball(width, 64 + cancelled)
        return ball(-s * low, 64).exp() * (1 - (-x).exp()) / x

    def _mapped(self, factor: Fraction, shift: Fraction) -> tuple[Fraction, ...]:
        return tuple(shift + factor * end for end in self._numbers)

    def __str__(self) -> str:
        return f"uniform({spelled(self.least)}, {spelled(self.greatest)})"

    def __repr__(self) -> str:
        return f"Uniform(low={quoted(self.least)}, high={quoted(self.greatest)})"


def normalized(pairs: Iterable[tuple[Number, Number]]) -> tuple[Fraction, ...]:
    """Time, probability, time, ..., from pairs of a time and a weight. Equal times add up."""
    weights: dict[Fraction, fmpq] = {}
    total = fmpq(0)
    for time, weight in pairs:
        mass = to_fmpq(parameter(weight, f"the weight of the time {describe(time)}"))
        if isinstance(time, float | str) and exact(time, "a time") == math.inf:
            raise ValueError("an infinite time gives an infinite mean; use a large finite time")
        value = parameter(time, "a time")
        if mass:
            weights[value] = weights.get(value, fmpq(0)) + mass
            total += mass
        if len(weights) > MAX_ATOMS:
            raise ValueError(f"a law may have {MAX_ATOMS:,} times; round them, so that some merge")
        if total.height_bits() > min(2 * MAX_BITS, _MAX_TOTAL_BITS // (len(weights) + 1)):
            raise ValueError("the weights' common denominator is too long; round the weights")
    if not total:
        raise ValueError("a discrete law needs a time with a positive weight")
    return tuple(chain.from_iterable((t, fraction(weights[t] / total)) for t in sorted(weights)))

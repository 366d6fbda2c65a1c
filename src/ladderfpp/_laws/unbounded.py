"""Laws of shift + scale * Y, where Y is positive and has a density and at most one parameter.

The formulas are derived in docs/proofs/laws.md.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar

from flint import fmpq

from ladderfpp._arguments.rates import Number
from ladderfpp._kernels.core.ball import Ball, gamma
from ladderfpp._kernels.core.incomplete import erfc, gamma_p, gamma_q
from ladderfpp._laws.law import Ends, Law, ball, ends, parameter, quoted, spelled, to_float, to_fmpq
from ladderfpp._numbers import describe

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

_ONE = fmpq(1)
_GUARD_BITS = 24
_DOUBLINGS = 7  # of the precision, before a value is given up
_CHORDS = 1024  # of exp(-sy), in a bound on a Laplace transform with no closed form
_NODES = 8192  # of the quadrature that estimates such a transform


class Unbounded(Law):
    """The numbers are the shift, the scale and Y's parameter."""

    __slots__ = ()
    _PARAMETER: ClassVar[str] = "shape"
    _RANGE: ClassVar[tuple[Fraction, Fraction]] = Fraction(1, 1000), Fraction(10**6)

    def flint_capped_mean(self, t: fmpq | None, bits: int = 64) -> Ends:
        shift, scale = self._exact[:2]
        if t is not None and t <= shift:
            return t, t
        value = (
            self._refined(self._mean, bits) if t is None else self._at((t - shift) / scale, bits)
        )
        low, high = ends(value, bits + 4)
        return shift + scale * low, shift + scale * high

    def flint_tail(self, t: fmpq, bits: int = 64) -> Ends:
        shift, scale = self._exact[:2]
        if t <= shift:
            return _ONE, _ONE
        y = (t - shift) / scale
        low, high = ends(self._refined(lambda prec: 1 + self._tail(Ball(y, prec)), bits), bits + 4)
        return max(low, _ONE) - 1, min(high - 1, _ONE)

    def laplace_estimate(self, s: float) -> float:
        shift, scale = map(to_float, self._numbers[:2])
        return math.exp(-s * shift) * self._estimate(s * scale)

    def sample(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        shift, scale = map(to_float, self._numbers[:2])
        times = self._draw(generator, size)
        times *= scale
        times += shift
        return times

    def _read(self, value: Number, scale: Number) -> None:
        family = type(self).__name__
        name = f"{family}'s {self._PARAMETER}"
        number, (least, greatest) = parameter(value, name, positive=True), self._RANGE
        if not least <= number <= greatest:
            raise ValueError(f"{name} must be from {least} to {greatest}, not {describe(value)}")
        self._fill((Fraction(0), parameter(scale, f"{family}'s scale", positive=True), number))

    def _refined(self, evaluate: Callable[[int], Ball], bits: int) -> Ball:
        for doubling in range(_DOUBLINGS + 1):
            value = evaluate((bits + _GUARD_BITS) << doubling)
            if value.accuracy() >= bits + 4:
                return value
        raise ValueError(f"the law {self} cannot be evaluated to {bits} bits")

    def _at(self, y: fmpq, bits: int) -> Ball:
        return self._refined(lambda prec: self._capped(Ball(y, prec)), bits)

    # Of Y, at y > 0:
    def _mean(self, prec: int) -> Ball:
        raise NotImplementedError

    def _capped(self, y: Ball) -> Ball:
        raise NotImplementedError

    def _tail(self, y: Ball) -> Ball:
        raise NotImplementedError

    def _draw(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        raise NotImplementedError

    def _quadrature(self) -> tuple["Floats", "Floats"]:
        """Evenly spaced values of log Y, and weights in proportion to their density."""
        raise NotImplementedError

    def _estimate(self, s: float) -> float:
        """About E exp(-sY)."""
        import numpy as np

        logs, weights = self._quadrature()
        return float(weights @ np.exp(-s * np.exp(logs.clip(-500, 500))) / weights.sum())

    def _transform(self, s: Fraction) -> Ball:
        """At least E exp(-sY): the mean of a broken line above exp(-sy), from chords."""
        import numpy as np

        # Floats only place the corners, so that each chord adds about the same error.
        logs, weights = self._quadrature()
        u = np.exp((logs + math.log(s.numerator) - math.log(s.denominator)).clip(-40, 7))
        error = np.cumsum(np.cbrt(weights * u * u * np.exp(u[0] - u)))
        places = np.interp(np.linspace(0, error[-1], _CHORDS)[1:-1], error, u)
        corners = sorted({0.0, *places.tolist(), *(2.0**k for k in range(-8, 12))})
        prec = 192
        factor, points = ball(s, prec), [(Ball(0, prec), Ball(0, prec))]
        for corner in corners[1:]:
            capped = self._at(to_fmpq(Fraction(corner) / s), 160)
            points.append((ball(Fraction(corner), prec), factor * capped))
        total = Ball(1, prec)
        for (a, at_a), (b, at_b) in pairwise(points):
            total -= ((-a).exp() - (-b).exp()) * (at_b - at_a) / (b - a)
        return Ball(total, 64) * 1

    def _laplace(self, s: Fraction) -> Ball:
        shift, scale = self._numbers[:2]
        return ball(-s * shift, 64).exp() * self._transform(s * scale)

    def _mapped(self, factor: Fraction, shift: Fraction) -> tuple[Fraction, ...]:
        return shift + factor * self._numbers[0], factor * self._numbers[1], *self._numbers[2:]

    def __str__(self) -> str:
        shift, scale, *own = self._numbers
        listed = ", ".join(map(spelled, own if scale == 1 else [*own, scale]))
        return f"{f'{spelled(shift)} + ' if shift else ''}{type(self).__name__.lower()}({listed})"

    def __repr__(self) -> str:
        shift, scale, *own = map(quoted, self._numbers)
        listed = ", ".join([*(f"{self._PARAMETER}={number}" for number in own), f"scale={scale}"])
        return f"{f'{shift} + ' if self.least else ''}{type(self).__name__}({listed})"


class _Shaped(Unbounded):
    """A family that is exponential at shape 1."""

    __slots__ = ()

    @property
    def _shape(self) -> fmpq:
        return self._exact[2] if len(self._exact) > 2 else _ONE

    @property
    def exponential_rate(self) -> Fraction | None:
        return 1 / self._numbers[1] if self._shape == 1 and not self.least else None

    def _line(self) -> tuple[str, tuple[fmpq, ...]]:
        return ("exponential", self._exact[:2]) if self._shape == 1 else super()._line()


class Exponential(_Shaped):
    """The exponential law whose mean is `scale`."""

    __slots__ = ()

    def __init__(self, scale: Number = 1) -> None:
        self._fill((Fraction(0), parameter(scale, "Exponential's scale", positive=True)))

    def _mean(self, prec: int) -> Ball:
        return Ball(1, prec)

    def _capped(self, y: Ball) -> Ball:
        return gamma_p(Ball(1, y.prec), y) if (y.shifted(16) - 1).is_negative() else 1 - _decay(y)

    def _tail(self, y: Ball) -> Ball:
        return _decay(y)

    def _transform(self, s: Fraction) -> Ball:
        return ball(1 / (1 + s), 64)

    def _estimate(self, s: float) -> float:
        return 1 / (1 + s)

    def _draw(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        return generator.standard_exponential(size)


class Gamma(_Shaped):
    """The law of scale * Y, where Y has a density in proportion to y^(shape - 1) exp(-y)."""

    __slots__ = ()

    def __init__(self, shape: Number, scale: Number = 1) -> None:
        self._read(shape, scale)

    def _mean(self, prec: int) -> Ball:
        return Ball(self._shape, prec)

    def _capped(self, y: Ball) -> Ball:
        k = Ball(self._shape, y.prec)
        if (k - y.shifted(8)).is_positive():  # where the other form cancels
            return k * gamma_p(k + 1, y) + y * _gamma_tail(k, y)
        return k - (k - y) * _gamma_tail(k, y) - (k * y.log() - y - k.lgamma()).exp()

    def _tail(self, y: Ball) -> Ball:
        return _gamma_tail(Ball(self._shape, y.prec), y)

    def _transform(self, s: Fraction) -> Ball:
        return ball(1 + s, 96) ** Ball(-self._shape, 96)

    def _estimate(self, s: float) -> float:
        return math.exp(-float(self._numbers[2]) * math.log1p(s))

    def _draw(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        return generator.standard_gamma(float(self._numbers[2]), size)


class Weibull(_Shaped):
    """The law of scale * Y, where P(Y > y) = exp(-y^shape)."""

    __slots__ = ()
    _RANGE = Fraction(1, 100), Fraction(10**6)

    def __init__(self, shape: Number, scale: Number = 1) -> None:
        self._read(shape, scale)

    def _mean(self, prec: int) -> Ball:
        return gamma(Ball(1 + 1 / self._shape, prec), prec)

    def _capped(self, y: Ball) -> Ball:
        a, z = Ball(1 / self._shape, y.prec), y ** Ball(self._shape, y.prec)
        # Near z = a, FLINT's P may lose all its bits, and its Q does not.
        share = gamma_p(a, z) if (a - z.shifted(1)).is_positive() else 1 - _gamma_tail(a, z)
        return self._mean(y.prec) * share

    def _tail(self, y: Ball) -> Ball:
        return _decay(y ** Ball(self._shape, y.prec))

    def _quadrature(self) -> tuple["Floats", "Floats"]:
        import numpy as np

        z = np.linspace(-60, 4, _NODES)
        return z / float(self._numbers[2]), np.exp(z - np.exp(z))

    def _draw(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        return generator.weibull(float(self._numbers[2]), size)


class LogNormal(Unbounded):
    """The law of scale * exp(sigma * Z), for a standard normal Z. Its median is `scale`."""

    __slots__ = ()
    _PARAMETER = "sigma"
    _RANGE = Fraction(1, 10**6), Fraction(50)

    def __init__(self, sigma: Number, scale: Number = 1) -> None:
        self._read(sigma, scale)

    def _mean(self, prec: int) -> Ball:
        return Ball(self._exact[2] ** 2 / 2, prec).exp()

    def _capped(self, y: Ball) -> Ball:
        sigma = Ball(self._exact[2], y.prec)
        z = y.log() / sigma
        return self._mean(y.prec) * _normal_tail(sigma - z) + y * _normal_tail(z)

    def _tail(self, y: Ball) -> Ball:
        return _normal_tail(y.log() / Ball(self._exact[2], y.prec))

    def _quadrature(self) -> tuple["Floats", "Floats"]:
        import numpy as np

        z = np.linspace(-12, 9, _NODES)
        return z * float(self._numbers[2]), np.exp(-z * z / 2)

    def _draw(self, generator: "np.random.Generator", size: int | tuple[int, ...]) -> "Floats":
        return generator.lognormal(0.0, float(self._numbers[2]), size)


def _decay(x: Ball) -> Ball:
    return (-x).exp()


def _normal_tail(z: Ball) -> Ball:
    return erfc(z / Ball(2, z.prec).sqrt()).shifted(-1)


def _gamma_tail(k: Ball, y: Ball) -> Ball:
    """Q(k, y). Far out, where FLINT labours for a relative accuracy, Markov's bound will do."""
    exponent = k - y.shifted(-1)
    if (exponent + 2 * y.prec).is_negative():
        return Ball(0, y.prec).widened(exponent.exp())
    return gamma_q(k, y)

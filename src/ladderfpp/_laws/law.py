"""What every law of a time can do."""

from fractions import Fraction
from functools import total_ordering
from typing import TYPE_CHECKING, Any, TypeVar

from flint import fmpq

from ladderfpp._arguments.rates import Number, Span, rate, text
from ladderfpp._interval import unpack_state
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import coprime, fraction
from ladderfpp._numbers import check_length

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Ends = tuple[Fraction, Fraction]
SomeLaw = TypeVar("SomeLaw", bound="Law")

MAX_BITS = 2**16  # of the numerator and the denominator of a parameter
_PICKLE_FORMAT = 1


@total_ordering
class Law:
    """The law of a time X >= 0 with a finite mean: a family and exact numbers."""

    __slots__ = ("_hash", "_numbers", "_words")
    __array_ufunc__ = None  # so that a NumPy number leaves `number * law` to us
    _hash: int
    _numbers: tuple[Fraction, ...]
    _words: str

    @property
    def least(self) -> Fraction:
        """The lower end of the support."""
        return self._numbers[0]

    @property
    def greatest(self) -> Fraction | None:
        """The upper end of the support, or None if there is none."""
        return None

    @property
    def atoms(self) -> tuple[tuple[Fraction, Fraction], ...] | None:
        """(time, probability) by rising time, if there are finitely many times."""
        return None

    @property
    def exponential_rate(self) -> Fraction | None:
        """The rate, if the law is exponential and not shifted."""
        return None

    def words(self) -> str:
        """The law's line in a certificate. Laws are equal, and are ordered, as their lines are."""
        return self._words

    def scaled(self: SomeLaw, factor: Fraction | int) -> SomeLaw:
        """The law of factor * X, for a positive factor."""
        return self._from_numbers(self._mapped(Fraction(factor), Fraction(0)))

    def capped_mean(self, t: Fraction | None, bits: int = 64) -> Ends:
        """Bounds on m(t) = E min(X, t), or on E X for None, of relative width 2**-bits at most."""
        raise NotImplementedError

    def tail(self, t: Fraction, bits: int = 64) -> Ends:
        """Bounds on P(X > t), at most 2**-bits apart."""
        raise NotImplementedError

    def laplace(self, s: Fraction) -> Fraction:
        """A positive upper bound on E exp(-sX), for s >= 0. It is never below 2**-4096."""
        return min(ends(self._laplace(Fraction(s)), 4096)[1], Fraction(1)) if s else Fraction(1)

    def laplace_estimate(self, s: float) -> float:
        """About E exp(-sX), for s >= 0."""
        return float(self.laplace(Fraction(s)))

    def sample(
        self, generator: "np.random.Generator", size: int | tuple[int, ...]
    ) -> "NDArray[np.float64]":
        """Independent times. Drawing them in several parts gives the same ones."""
        raise NotImplementedError

    def _laplace(self, s: Fraction) -> Ball:
        """A ball whose upper end is at least E exp(-sX), for s > 0."""
        raise NotImplementedError

    def _mapped(self, factor: Fraction, shift: Fraction) -> tuple[Fraction, ...]:
        """The numbers of the law of shift + factor * X."""
        raise NotImplementedError

    def _line(self) -> tuple[str, tuple[Fraction, ...]]:
        return type(self).__name__.lower(), self._numbers

    def _fill(self, numbers: tuple[Fraction, ...]) -> None:
        object.__setattr__(self, "_numbers", numbers)
        family, listed = self._line()
        words = " ".join([family, *(str(to_fmpq(number)) for number in listed)])
        object.__setattr__(self, "_words", words)
        object.__setattr__(self, "_hash", hash(words))

    @classmethod
    def _from_numbers(cls: type[SomeLaw], numbers: tuple[Fraction, ...]) -> SomeLaw:
        law = cls.__new__(cls)
        law._fill(numbers)
        return law

    def __add__(self: SomeLaw, shift: Number) -> SomeLaw:
        return self._from_numbers(self._mapped(Fraction(1), parameter(shift, "a law's shift")))

    def __mul__(self: SomeLaw, factor: Number) -> SomeLaw:
        return self.scaled(parameter(factor, "a law's factor", positive=True))

    def __truediv__(self: SomeLaw, divisor: Number) -> SomeLaw:
        return self.scaled(1 / parameter(divisor, "a law's divisor", positive=True))

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return self._words == other._words if isinstance(other, Law) else NotImplemented

    def __lt__(self, other: "Law") -> bool:
        return self._words < other._words if isinstance(other, Law) else NotImplemented

    def __hash__(self) -> int:
        return self._hash

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a law cannot be changed; make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a law cannot be changed; make a new one")

    def __getstate__(self) -> tuple[Any, ...]:
        # Hexadecimal, because pickle's text protocols cannot hold a long int.
        return _PICKLE_FORMAT, *(f"{x.numerator:x}/{x.denominator:x}" for x in self._numbers)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        pairs = (number.split("/") for number in unpack_state(state, _PICKLE_FORMAT))
        self._fill(tuple(Fraction(int(p, 16), int(q, 16)) for p, q in pairs))


def parameter(value: Number, name: str, *, positive: bool = False) -> Fraction:
    """An exact finite number, at least 0 or, if asked, positive."""
    if isinstance(value, Law):
        raise TypeError(f"{name} must be a number, not another law")
    if isinstance(value, list | tuple | range) or getattr(value, "shape", None):
        raise TypeError(f"{name} must be one number, not several")
    number = rate(value, name, positive=positive)
    if isinstance(number, Span):
        raise ValueError(f"{name} must be an exact number, not an interval")
    assert isinstance(number, fmpq)
    check_length(number.height_bits(), value, name, MAX_BITS)
    return fraction(number)


def to_fmpq(number: Fraction | int) -> fmpq:
    return coprime(number.numerator, number.denominator)


def ball(number: Fraction | int, prec: int) -> Ball:
    return Ball(to_fmpq(number), prec)


def ends(value: Ball, places: int) -> Ends:
    """The ends of a finite ball, rounded outward to multiples of 2**-places."""
    if value.is_nonnegative() and (Ball(1, 2).shifted(-places) - value).is_positive():
        return Fraction(0), Fraction(2) ** -places
    (low, down), (high, up) = value.shifted(places).ends()
    below = int(low) << down if down >= 0 else int(low) >> min(-down, low.bit_length() + 1)
    above = int(high) << up if up >= 0 else -(-int(high) >> min(-up, high.bit_length() + 1))
    if places < 0:
        return Fraction(below << -places), Fraction(above << -places)
    return Fraction(below, 1 << places), Fraction(above, 1 << places)


def spelled(number: Fraction) -> str:
    """The number in a law's text."""
    return text(to_fmpq(number))


def quoted(number: Fraction) -> str:
    """The number in a law's repr."""
    shown = spelled(number)
    if shown.isdigit():
        return shown
    is_float = len(shown) > 20 and 1e-300 < number < 1e300 and float(number) == number
    return repr(float(number) if is_float else shown)


def to_float(number: Fraction) -> float:
    """For sampling."""
    if number and not 1e-300 < number < 1e300:
        raise ValueError("times beyond 1e±300 cannot be sampled in floats; change the unit of time")
    return float(number)

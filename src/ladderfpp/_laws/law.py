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

Ends = tuple[fmpq, fmpq]
SomeLaw = TypeVar("SomeLaw", bound="Law")

MAX_BITS = 2**16  # of the numerator and the denominator of a parameter
_PICKLE_FORMAT = 1
_TWO = fmpq(2)


@total_ordering
class Law:
    """The law of a time X >= 0 with a finite mean: a family and exact numbers."""

    __slots__ = ("_exact", "_hash", "_numbers", "_words")
    __array_ufunc__ = None  # so that a NumPy number leaves `number * law` to us
    _exact: tuple[fmpq, ...]  # the numbers again, for speed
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
        if factor == 1:
            return self
        return self._from_numbers(self._mapped(Fraction(factor), Fraction(0)))

    def capped_mean(self, t: Fraction | None, bits: int = 64) -> tuple[Fraction, Fraction]:
        """Bounds on m(t) = E min(X, t), or on E X for None, of relative width 2**-bits at most."""
        low, high = self.flint_capped_mean(None if t is None else to_fmpq(t), bits)
        return fraction(low), fraction(high)

    def tail(self, t: Fraction, bits: int = 64) -> tuple[Fraction, Fraction]:
        """Bounds on P(X > t), at most 2**-bits apart."""
        low, high = self.flint_tail(to_fmpq(t), bits)
        return fraction(low), fraction(high)

    def flint_capped_mean(self, t: fmpq | None, bits: int = 64) -> Ends:
        """`capped_mean` in FLINT's rationals, which are faster."""
        raise NotImplementedError

    def flint_tail(self, t: fmpq, bits: int = 64) -> Ends:
        raise NotImplementedError

    def laplace(self, s: Fraction) -> Fraction:
        """An upper bound on E exp(-sX), for s >= 0. It is never below 2**-4096."""
        if not s:
            return Fraction(1)
        bound = self._laplace(Fraction(s)) + Ball(1, 64).shifted(-4096)
        return fraction(min(ends(bound, 64)[1], fmpq(1)))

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

    def _line(self) -> tuple[str, tuple[fmpq, ...]]:
        return type(self).__name__.lower(), self._exact

    def _fill(self, numbers: tuple[Fraction, ...]) -> None:
        object.__setattr__(self, "_numbers", numbers)
        object.__setattr__(self, "_exact", tuple(map(to_fmpq, numbers)))
        family, listed = self._line()
        words = " ".join([family, *map(str, listed)])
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


def ends(value: Ball, bits: int) -> Ends:
    """The ends of a ball, widened by 2**-bits of its size, so that they are short."""
    (low, down), (high, up) = value.widened(value.shifted(-bits)).ends()
    return low * _TWO**down, high * _TWO**up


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

"""The paper's two models: the ladder, and the ladder with diagonals."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from flint import fmpq, fmpq_mat, fmpz_poly

from ladderfpp._arguments.lazy import Lazy
from ladderfpp._arguments.methods import ClassOrInstanceMethod
from ladderfpp._arguments.rates import (
    Number,
    Rate,
    Span,
    bounds,
    public,
    rate,
    require_exact,
    short_span,
)
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.short_numbers import short_positive
from ladderfpp._kernels.symmetric.flux import quick_speed
from ladderfpp._model.two_rails import TwoRailModel, exponential_only
from ladderfpp._numbers import digit_count, integer
from ladderfpp._symmetric import speed
from ladderfpp._symmetric.family import DIAGONAL, LADDER, Family

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ladderfpp._symmetric import coefficients, front
else:
    coefficients = Lazy("ladderfpp._symmetric.coefficients")
    front = Lazy("ladderfpp._symmetric.front")


class SymmetricModel(TwoRailModel):
    """A model whose front is a Markov chain. Below, λ is vertical / horizontal."""

    __slots__ = ()
    _NAMES = ("vertical", "horizontal")
    _FAMILY: ClassVar[Family]
    _U: ClassVar[int]  # the family's, one look-up nearer

    def __init__(self, vertical: Number = 1, horizontal: Number = 1, times: Any = None) -> None:
        if times is not None:  # as a keyword alone, it would cost a tenth of the call
            raise exponential_only(self)
        self._rates = (
            short_positive(vertical)
            or short_span(vertical)
            or rate(vertical, "vertical", infinite=True),
            short_positive(horizontal) or rate(horizontal, "horizontal", positive=True),
        )

    @property
    def vertical(self) -> Fraction | Interval | float:
        """The rate of the rungs; a float only if it is infinite."""
        return public(self._rates[0])

    @property
    def horizontal(self) -> Fraction | Interval | float:
        """The rate of every other edge."""
        return public(self._rates[1])

    def speed(self, digits: int = 15, method: str = "auto") -> Interval:
        """The height gained per unit of time, in the long run.

        `method` is "auto", "recurrence", "bessel" or, with diagonals, "series". Each is certified.

        >>> print(Ladder(2).speed())
        [1.5858991184918719, 1.5858991184918720]
        """
        # A call of a few microseconds skips the choice of a route and the budget.
        return quick_speed(self._U, self._rates, digits, method, False) or self._speed(
            digits, speed.known_method(self._FAMILY, method), False
        )

    def time_constant(self, digits: int = 15, method: str = "auto") -> Interval:
        """The time per unit of height, 1 / speed."""
        return quick_speed(self._U, self._rates, digits, method, True) or self._speed(
            digits, speed.known_method(self._FAMILY, method), True
        )

    def front_probability(self, n: int, digits: int = 15) -> Interval:
        """π_n, the stationary probability that the front is n."""
        lam = self._stationary_rate()
        return front.probability(self._FAMILY, lam, integer(n, "n"), digit_count(digits))

    def front_tail(self, n: int, digits: int = 15) -> Interval:
        """The stationary probability that the front is at least n."""
        lam = self._stationary_rate()
        return front.tail(self._FAMILY, lam, integer(n, "n"), digit_count(digits))

    def front_distribution(self, count: int, digits: int = 15) -> list[Interval]:
        """π_0, ..., π_{count-1}, in one pass."""
        lam = self._stationary_rate()
        return front.distribution(self._FAMILY, lam, integer(count, "count"), digit_count(digits))

    def generator(self, size: int) -> fmpq_mat:
        """The top-left corner of the front's generator.

        Time is in the unit of the model's rates, so this is horizontal times the paper's Q(λ).
        """
        vertical, horizontal = (
            require_exact(value, name, "the generator") for name, value in self._arguments().items()
        )
        return front.generator(self._FAMILY, vertical, horizontal, integer(size, "size"))

    def coefficients(self, n: int) -> tuple[fmpq, fmpq]:
        """The exact x and y of π_n = x π_0 - y: the paper's (a_n, b_n), or (c_n, d_n).

        >>> Ladder(1).coefficients(5)
        (2395, 1113)
        """
        lam = require_exact(self._lambda(), "vertical / horizontal", "coefficients()")
        return coefficients.exact(self._FAMILY, lam, integer(n, "n", 1))

    def coefficient_bounds(self, n: int, digits: int = 15) -> tuple[Interval, Interval]:
        """Enclosures of `coefficients(n)`, at a cost that does not grow with their length."""
        lam, n, digits = self._lambda(), integer(n, "n", 1), digit_count(digits)
        if isinstance(lam, float):
            raise ValueError("the coefficients need a finite vertical rate, not infinity")
        return front.coefficient_bounds(self._FAMILY, lam, n, digits)

    @classmethod
    def coefficient_polynomials(cls, n: int) -> tuple[fmpz_poly, fmpz_poly]:
        """`coefficients(n)` as polynomials in λ.

        >>> Ladder.coefficient_polynomials(2)
        (2*x^2 + 7*x + 2, 2*x^2 + 3*x)
        """
        return coefficients.polynomials(cls._FAMILY, integer(n, "n", 1))

    @ClassOrInstanceMethod
    def speed_bounds(self, vertical: Any) -> "tuple[NDArray[np.float64], NDArray[np.float64]]":
        """Proved lower and upper bounds on the speed, for an array of vertical rates.

        The horizontal rate is the model's own, or 1 on the class. Both results have the shape of
        the argument, and its mask if it has one.
        """
        from ladderfpp._symmetric.arrays import speed_bounds  # NumPy is slow to import

        model = Ladder if self._FAMILY is LADDER else DiagonalLadder
        horizontal = self.horizontal if isinstance(self, SymmetricModel) else 1
        ends = Interval(horizontal)._floats()
        return speed_bounds(self._FAMILY, vertical, ends, lambda v: model(v, horizontal).speed(17))

    def _exact_speed(self, rates: list[Any], digits: int, method: str, inverse: bool) -> Ball:
        return speed.speed(self._FAMILY, rates[0], rates[1], digits, method, inverse)

    def _edges(self) -> tuple[Rate, ...]:
        vertical, horizontal = self._rates
        diagonal = horizontal if self._FAMILY is DIAGONAL else fmpq(0)
        return horizontal, horizontal, vertical, diagonal, diagonal

    def _lambda(self) -> Rate:
        vertical, horizontal = self._rates
        if isinstance(vertical, float) or isinstance(horizontal, float):
            return vertical
        (low, high), (slow, fast) = bounds(vertical), bounds(horizontal)
        lam = Span(low / fast, high / slow)
        return lam.low if lam.low == lam.high else lam

    def _stationary_rate(self) -> Rate:
        lam = self._lambda()
        if self._FAMILY is LADDER and not isinstance(lam, float) and not bounds(lam).low:
            raise ValueError(
                "the ladder's front has no stationary distribution at vertical = 0, where it is a "
                "simple random walk; vertical must be positive"
            )
        return lam


class Ladder(SymmetricModel):
    """Two rails of rate `horizontal`, joined by rungs of rate `vertical`.

    A float means its exact binary value and a string its exact decimal value: Ladder("0.1") has
    the rate 1/10, and Ladder(0.1) does not. The vertical rate may be 0 or infinite.
    """

    __slots__ = ()
    _FAMILY, _U = LADDER, LADDER.u


class DiagonalLadder(SymmetricModel):
    """The ladder with both diagonals in each square. They have the horizontal rate.

    Rates are read as for `Ladder`.
    """

    __slots__ = ()
    _FAMILY, _U = DIAGONAL, DIAGONAL.u

"""One term of a recurrence with constant coefficients. See docs/proofs/recurrences.md."""

import math
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ladderfpp._arguments.rates import Real, to_ball
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.recurrence.powers import SHORT_ORDER, exact_term, weights
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.listing import list_terms
from ladderfpp._recurrence.reading import Polynomial
from ladderfpp._recurrence.rule import QUICK_GCD, UNINTERRUPTIBLE, Rule, clear_denominators
from ladderfpp._recurrence.tree_cost import sums_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

_UNWATCHED = 2**14  # bits in all of a square that takes microseconds


class BallPowering:
    """x[first + n], if x[m] = c_1 x[m-1] + ... + c_k x[m-k] + g(m) and any number may be a ball."""

    def __init__(self, polynomials: list[Polynomial], window: list[Real], first: int, n: int):
        """The polynomials are c_0, ..., c_k and g. All are divided by c_0."""
        self._constants = [row[0] if row else fmpq() for row in polynomials[:-1]]
        self._forcing, self._window, self._first, self._n = polynomials[-1], window, first, n

    def enclose(self, prec: int) -> Ball:
        """By Lemma 3. Each term of the window occurs once, so its radius is not counted twice."""
        leading, *coefficients = (to_ball(number, prec) for number in self._constants)
        series = [Ball(1, prec), *(-coefficient / leading for coefficient in coefficients)]
        total = Ball(0, prec)
        if self._window:
            response = weights(series, 0, self._n, prec)
            used = [i for i, number in enumerate(self._constants) if number]
            for lag, term in enumerate(reversed(self._window), start=1):
                products = (series[i] * response[i - lag] for i in used if i >= lag)
                total -= to_ball(term, prec) * sum(products, Ball(0, prec))
        if ones := len(self._forcing):
            values = [self._forcing_at(self._first + j, prec) / leading for j in range(ones)]
            for _ in range(ones):
                values[1:] = [late - early for early, late in pairwise(values)]
            for value, weight in zip(values, weights(series, ones, self._n, prec), strict=False):
                total += value * weight
        return total

    def cost(self, prec: float) -> Cost:
        order, ones = len(self._window), len(self._forcing)
        cost = _weights_cost(order, self._n, prec).plus(_weights_cost(order + ones, self._n, prec))
        products = order * sum(map(bool, self._constants)) / 2 + 2 * ones**2 + 3 * order
        return cost.plus(Cost(products * _ball_product(prec)))

    def _forcing_at(self, n: int, prec: int) -> Ball:
        value = Ball(0, prec)
        for number in reversed(self._forcing):
            value = value * n + to_ball(number, prec)
        return value


class Powering:
    """The last of `count` terms of an exact rule with constant coefficients, after an exact window.

    It works with the shortest homogeneous recurrence of this one solution, so its cost follows
    the growth of the solution, however fast the others grow.
    """

    def __init__(self, rule: Rule, window: list[fmpq], count: int) -> None:
        *constants, forcing = rule.polynomials
        series = -fmpq_poly([row[0] for row in constants]) / rule.leading[0] + 2
        series *= fmpq_poly([1, -1]) ** forcing.length()
        if forcing:
            window = list_terms(rule, window, forcing.length(), "the first terms")
        series, terms = _shortest(series, window)
        self._order, self._n = len(terms), rule.order + count - 1

        # The integers y[m] = denominator * scale**m * x[m], and their rule (Lemma 1).
        (numerators,), self._denominator = clear_denominators([terms])
        self._scale = _scale_to_integers(series)
        size = self._order**2 * (self._scale.bit_length() - 1)
        limits.require(costs.arithmetic(size, 1), "such long denominators", UNINTERRUPTIBLE)
        powers = list(accumulate([self._scale] * self._order, mul, initial=fmpz(1)))
        self._series = [(series[i] * power).p for i, power in enumerate(powers)]
        self._terms = [numerators[i] * powers[i] for i in range(self._order)]
        self._start_bits = max((int(term.bit_length()) for term in self._terms), default=0)
        self._words = sum(-(-int(x.bit_length()) // 64) for x in self._series)
        # 2**step_bits bounds the characteristic roots.
        self._step_bits = 1 + max(
            (int(x.bit_length()) / i for i, x in enumerate(self._series) if i), default=0
        )

    def exact(self, what: str) -> fmpq:
        if not self._order:
            return fmpq()
        forecast = Forecast(self._n, self._step_bits, self._exact_cost, what)
        forecast.start(0)
        limits.require(self._reduction_cost(), what)

        def watch(m: int, bits: int) -> None:
            square = 2 * bits + 2 * min(m, self._order) * self._step_bits
            if square * self._order > _UNWATCHED:
                forecast.observe(m, max(0, bits - self._repeats * m.bit_length()))
                limits.require(self._square_cost(square), what)

        numerator = forecast.run(
            lambda: exact_term(self._series[::-1], self._terms, self._n, watch)
        )
        powers = [(self._scale, self._n), (self._denominator, 1)]
        return limits.run(lambda: lowest_terms(numerator, powers), self._reduction_cost(), what)

    def enclose(self, prec: int) -> Ball:
        """In integers, so that enough precision shows a term to be exactly 0."""
        rows: list[Polynomial] = [[fmpq(-x)] for x in self._series[1:]]
        balls = BallPowering(
            [[fmpq(1)], *rows, []], [fmpq(y) for y in self._terms], 0, self._n - self._order
        )
        return balls.enclose(prec) / (Ball(self._scale, prec) ** self._n * self._denominator)

    def cost(self, prec: float) -> Cost:
        bits = min(prec, self._start_bits + self._n * self._step_bits)
        sums = Cost(self._order * sum(map(bool, self._series)) * _ball_product(bits) / 2)
        # The numbers double in length with each halving of n, until they are rounded.
        rounded = _weights_cost(self._order, int(self._n * self._step_bits / bits) + 2, bits)
        short = _weights_cost(self._order, self._n, min(bits, 64))
        return rounded.plus(short).plus(sums).plus(costs.arithmetic(prec, 3))

    @cached_property
    def _repeats(self) -> int:
        """The terms have a factor n**repeats, whose early growth would pass for exponential."""
        series = fmpz_poly(self._series)
        if series.length() * series.height_bits() > QUICK_GCD:
            return 0
        return max((int(power) - 1 for _, power in series.factor_squarefree()[1]), default=0)

    def _exact_cost(self, steps: int, bits: float) -> Cost:
        """Numbers that double in length are long only in the last squares."""
        short = min(bits, self._order * steps.bit_length())
        squares = self._square_cost(bits).times(2)
        squares = squares.plus(self._square_cost(short).times(steps.bit_length() / 2))
        return squares.plus(costs.arithmetic(self._start_bits, self._order * (bits > 64)))

    def _square_cost(self, bits: float) -> Cost:
        """Of one square that has coefficients of this length, and of its remainder."""
        size = self._order * (bits + 64)
        if self._order <= SHORT_ORDER:
            square = sums_cost(self._order, 2 * self._order - 1, self._order, bits / 2).seconds
        else:
            square = costs.multiplication(size)
        passes = self._order * self._words * (5e-9 + bits * 1e-11)
        remainder = min(passes, 4 * costs.multiplication(size) * math.log2(self._order + 1))
        return Cost(square + remainder, 3 * size)

    def _reduction_cost(self) -> Cost:
        return costs.arithmetic(self._n * math.log2(int(self._scale)) + self._start_bits, 10)


def _shortest(series: fmpq_poly, terms: list[fmpq]) -> tuple[fmpq_poly, list[fmpq]]:
    """Cancel what the generating function allows, if that is quick (Lemma 4)."""
    bits = sum(term.q.bit_length() for term in set(terms)) + series.numer().height_bits()
    if len(terms) * (bits + max(term.height_bits() for term in terms)) > 10 * QUICK_GCD:
        return series, terms
    numerator = (series * fmpq_poly(terms)).truncate(len(terms))
    common = series.gcd(numerator)
    series, numerator = series // common, numerator // common
    return series / series[0], terms[: max(series.degree(), numerator.length())]


def _scale_to_integers(series: fmpq_poly) -> fmpz:
    """A small s for which series(s x) has integer coefficients."""
    scale = fmpz(1)
    for i, coefficient in enumerate(series.coeffs()):
        missing = coefficient.q // coefficient.q.gcd(pow(scale, i, coefficient.q))
        if missing != 1:
            root = missing.root(i)
            scale *= root if root**i == missing else missing
    return scale


def _ball_product(prec: float) -> float:
    return costs.PYTHON_STEP / 4 + costs.multiplication(prec)


def _weights_cost(degree: int, n: int, prec: float) -> Cost:
    """FLINT multiplies long polynomials in blocks, but their radii entry by entry."""
    products = (degree + 2) * min(degree, 20 + degree / 3) * n.bit_length()
    return Cost(products * costs.multiplication(prec), degree * n.bit_length() * (prec + 400))

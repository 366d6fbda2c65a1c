"""One term of a recurrence with constant coefficients. See docs/proofs/recurrences.md."""

import math
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ladderfpp._arguments.rates import Real, Span, to_ball
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.recurrence.powers import SHORT_ORDER, exact_term, weights
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.listing import list_terms
from ladderfpp._recurrence.reading import Polynomial
from ladderfpp._recurrence.rule import (
    QUICK_GCD,
    UNINTERRUPTIBLE,
    Rule,
    clear_denominators,
    midpoint,
    radius,
)
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.tree_cost import sums_cost

_UNWATCHED = 2**14  # bits in all of a square that takes microseconds


def has_powers(rule: Rule, steps: int) -> bool:
    """Whether the coefficients are constant, and there are enough steps to pay for powering."""
    return rule.constant and steps > 2 * (rule.order + rule.length) + 64


class BallPowering:
    """x[first + n], if x[m] = c_1 x[m-1] + ... + c_k x[m-k] + g(m) and any number may be a ball."""

    def __init__(self, polynomials: list[Polynomial], window: list[Real], first: int, n: int):
        """The polynomials are c_0, ..., c_k and g. All are divided by c_0."""
        self._constants = [row[0] if row else fmpq() for row in polynomials[:-1]]
        self._forcing, self._window, self._first, self._n = polynomials[-1], window, first, n

    def parts(self, prec: int) -> list[Ball]:
        """As for a Stretch, by Lemma 3. The term is linear in the window and in g."""
        leading, *coefficients = (to_ball(number, prec) for number in self._constants)
        series = [Ball(1, prec), *(-coefficient / leading for coefficient in coefficients)]
        weighted: list[tuple[Real, Ball]] = []
        if self._window:
            response = weights(series, 0, self._n, prec)
            used = [i for i, number in enumerate(self._constants) if number]
            for lag, term in enumerate(reversed(self._window), start=1):
                products = (series[i] * response[i - lag] for i in used if i >= lag)
                weighted.append((term, -sum(products, Ball(0, prec))))
        responses = [weights(series, j + 1, self._n, prec)[j] for j in range(len(self._forcing))]
        differences = [fmpz(1)]  # of m**i at the first index, of every order
        for number in self._forcing:
            if number:
                power = sum(map(mul, responses, differences), Ball(0, prec))
                weighted.append((number, power / leading))
            pairs = enumerate(pairwise([fmpz(), *differences, fmpz()]))
            differences = [j * lower + (self._first + j) * same for j, (lower, same) in pairs]
        zero = 0 / leading  # not finite if c_0 may vanish, even where every other number is 0
        centre = sum((weight * midpoint(number) for number, weight in weighted), zero)
        return [centre, *(weight * radius(x) for x, weight in weighted if isinstance(x, Span))]

    def cost(self, prec: float) -> Cost:
        order, ones = len(self._window), len(self._forcing)
        forcing = _weights_cost(order + 2 * ones // 3, self._n, prec).times(ones)
        products = order * sum(map(bool, self._constants)) / 2 + 2 * ones**2 + 3 * order
        sums = Cost(products * _ball_product(prec))
        return _weights_cost(order, self._n, prec).plus(forcing).plus(sums)


class Solution:
    """The solution of an exact rule with constant coefficients that starts with this window.

    It is kept as the integers y[m] = denominator * scale**m * x[m], with their own shortest
    homogeneous rule (Lemmas 1 and 4). So costs follow its growth, however fast the others grow.
    """

    def __init__(self, rule: Rule, window: list[fmpq]) -> None:
        *constants, forcing = rule.polynomials
        series = -fmpq_poly([row[0] for row in constants]) / rule.leading[0] + 2
        series *= fmpq_poly([1, -1]) ** forcing.length()
        if forcing:
            window = list_terms(rule, window, forcing.length(), "the first terms")
        series, terms = _shortest(series, window)
        self.order = len(terms)
        (numerators,), self.denominator = clear_denominators([terms])
        self.scale = _scale_to_integers(series)
        size = self.order**2 * (self.scale.bit_length() - 1)
        limits.require(costs.arithmetic(size, 1), "such long denominators", UNINTERRUPTIBLE)
        powers = list(accumulate([self.scale] * self.order, mul, initial=fmpz(1)))
        self.series = [(series[i] * power).p for i, power in enumerate(powers)]
        self.terms = [numerators[i] * powers[i] for i in range(self.order)]
        self.start_bits = max((int(term.bit_length()) for term in self.terms), default=0)
        lengths = [int(x.bit_length()) for x in self.series]
        self.words = sum(-(-bits // 64) for bits in lengths)
        # 2**step_bits bounds the characteristic roots.
        self.step_bits = 1 + max((bits / i for i, bits in enumerate(lengths) if i), default=0)

    @cached_property
    def repeats(self) -> int:
        """The terms have a factor n**repeats, whose early growth would pass for exponential."""
        series = fmpz_poly(self.series)
        if series.length() * series.height_bits() > QUICK_GCD:
            return 0
        return max((int(power) - 1 for _, power in series.factor_squarefree()[1]), default=0)


class Powering:
    """Term n of a solution, counted from the start of its window."""

    def __init__(self, solution: Solution, n: int) -> None:
        self._y, self._n, self._order = solution, n, solution.order
        self._most_bits = solution.start_bits + n * solution.step_bits

    def exact(self, what: str) -> fmpq:
        y = self._y
        if not y.order:
            return fmpq()
        forecast = Forecast(self._n, y.step_bits, self._exact_cost, what)
        forecast.start(0)
        reduction = costs.arithmetic(self._n * math.log2(int(y.scale)) + y.start_bits, 10)
        limits.require(reduction, what)

        def watch(m: int, bits: int) -> None:
            square = 2 * bits + 2 * min(m, y.order) * y.step_bits
            if square * y.order > _UNWATCHED:
                forecast.observe(m, max(0, bits - y.repeats * m.bit_length()))
                limits.require(self._square_cost(square), what)

        numerator = forecast.run(lambda: exact_term(y.series[::-1], y.terms, self._n, watch))
        powers = [(y.scale, self._n), (y.denominator, 1)]
        return limits.run(lambda: lowest_terms(numerator, powers), reduction, what)

    def enclose(self, prec: int) -> Ball:
        """In integers, so that enough precision shows a term to be exactly 0."""
        y = self._y
        rows: list[Polynomial] = [[fmpq(-x)] for x in y.series[1:]]
        balls = BallPowering([[fmpq(1)], *rows, []], list(map(fmpq, y.terms)), 0, self._n - y.order)
        ball = balls.parts(prec)[0]
        # Rarely does a term cancel by more bits than define it, unless it is 0.
        if ball.accuracy() <= 0 and prec > 10_000 + 4 * y.order * (y.start_bits + 64 * y.words):
            limits.require(self.cost(self._most_bits), "a term that may be exactly 0")
        return ball / (Ball(y.scale, prec) ** self._n * y.denominator)

    def cost(self, prec: float) -> Cost:
        y, bits = self._y, min(prec, self._most_bits)
        sums = Cost(y.order * sum(map(bool, y.series)) * _ball_product(bits) / 2)
        # The numbers double in length with each halving of n, until they are rounded.
        rounded = _weights_cost(y.order, int(self._n * y.step_bits / bits) + 2, bits)
        short = _weights_cost(y.order, self._n, min(bits, 64))
        return rounded.plus(short).plus(sums).plus(costs.arithmetic(prec, 3))

    def _exact_cost(self, steps: int, bits: float) -> Cost:
        """Numbers that double in length are long only in the last squares."""
        short = min(bits, self._order * steps.bit_length())
        squares = self._square_cost(bits).times(2)
        squares = squares.plus(self._square_cost(short).times(steps.bit_length() / 2))
        return squares.plus(costs.arithmetic(self._y.start_bits, self._order * (bits > 64)))

    def _square_cost(self, bits: float) -> Cost:
        """Of one square that has coefficients of this length, and of its remainder."""
        size = self._order * (bits + 64)
        if self._order <= SHORT_ORDER:
            square = sums_cost(self._order, 2 * self._order - 1, self._order, bits / 2).seconds
        else:
            square = costs.multiplication(size)
        passes = self._order * self._y.words * (5e-9 + bits * 1e-11)
        remainder = min(passes, 4 * costs.multiplication(size) * math.log2(self._order + 1))
        return Cost(square + remainder, 3 * size)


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

"""Linear recurrences with polynomial coefficients, to very high n."""

from collections.abc import Iterable
from typing import Any, TypeAlias, cast

from flint import fmpq

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._arguments.rates import Number, Span, bounds
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import goal_bits
from ladderfpp._numbers import MAX_INDEX, digit_count, integer
from ladderfpp._recurrence import inexact
from ladderfpp._recurrence.containers import entries
from ladderfpp._recurrence.listing import list_terms
from ladderfpp._recurrence.powering import Powering, Solution, has_powers
from ladderfpp._recurrence.reading import Reader
from ladderfpp._recurrence.rule import Rule
from ladderfpp._recurrence.stretch import Stretch
from ladderfpp._work import costs, limits
from ladderfpp._work.precision import refine

# Whatever the user passes as a polynomial; docs/recurrences.md lists the kinds.
PolynomialLike: TypeAlias = Any

_MAX_ORDER = 10_000


class Recurrence(Frozen):
    """leading(n) x[n] = Σ coefficients[i-1](n) x[n-i] + inhomogeneous(n), for i = 1, ..., k.

    A polynomial is a number, text in n, a list of numbers with the constant term first, or a
    polynomial of NumPy, SymPy or python-flint. `initial` holds x[start], ..., x[start + k - 1], or
    more terms: the rule applies after the last. For `bounds`, any number may be a ball.

    >>> catalan = Recurrence(["4n - 2"], initial=[1], leading="n + 1")
    >>> catalan.terms(6), catalan.term(20)
    ([1, 1, 2, 5, 14, 42], 6564120420)
    """

    __module__ = "ladderfpp"  # so that pickles name only what is public
    __slots__ = ("_inexact", "_initial", "_polynomials", "_rule", "_solution", "_start")

    def __init__(
        self,
        coefficients: Iterable[PolynomialLike],
        initial: Iterable[Number],
        start: int = 0,
        leading: PolynomialLike = (1,),
        inhomogeneous: PolynomialLike = 0,
    ) -> None:
        rows, read = entries(coefficients, "coefficients", _MAX_ORDER, nested=True), Reader()
        self._polynomials = [
            read.polynomial(leading, "leading"),
            *(read.polynomial(row, f"coefficients[{i}]") for i, row in enumerate(rows)),
            read.polynomial(inhomogeneous, "inhomogeneous"),
        ]
        self._start = integer(start, "start", -MAX_INDEX)
        self._initial = read.numbers(initial, "initial", _MAX_ORDER)
        self._inexact = read.inexact
        self._rule: Rule | None = None  # both are prepared at their first use
        self._solution: Solution | None = None
        if not rows:
            raise ValueError("coefficients must hold at least one polynomial")
        if len(self._initial) < len(rows):
            raise ValueError(
                f"initial must hold at least {len(rows)} terms, one for each polynomial in "
                f"coefficients, not {len(self._initial)}"
            )
        if not self._polynomials[0]:
            raise ValueError(f"leading vanishes at every n, starting with n = {self._first}")

    def term(self, n: int) -> fmpq:
        """x[n], exactly, in quasi-linear time."""
        n, initial = integer(n, "n", self._start), self._exact_initial("term")
        if n < self._first:
            return initial[n - self._start]
        return self._exact_route(n + 1 - self._first).exact(f"the term n = {n:,}")

    def terms(self, count: int) -> list[fmpq]:
        """The first `count` terms, x[start], x[start + 1], ..."""
        count, initial = integer(count, "count"), self._exact_initial("terms")
        if count <= len(initial):
            return initial[:count]
        rule = self._rule_for(steps := count - len(initial))
        return list_terms(rule, initial, steps, f"count = {count:,}")

    def bounds(self, n: int, digits: int = 15) -> Interval:
        """An enclosure of x[n], at a cost set by the digits and by how much the solution cancels.

        A term that is exactly 0 gives the interval [0, 0]. With balls in the definition the
        interval holds x[n] for every choice of numbers from them, and has the digits they allow.
        """
        n, digits = integer(n, "n", self._start), digit_count(digits)
        what = f"the term n = {n:,}"
        if n < self._first:
            limits.require(costs.arithmetic(goal_bits(digits), 3), f"{what} to {digits:,} digits")
            return certified(Interval(*bounds(self._initial[n - self._start]))._ends(), digits)
        rule = self._rule_for(steps := n + 1 - self._first)
        window = self._initial[-rule.order :]
        if not rule.exact or any(isinstance(term, Span) for term in window):
            ends = inexact.enclose(self._polynomials, rule, window, steps, digits, what)
            return hull(ends, digits)
        route, guard = self._exact_route(steps), 4 * steps.bit_length()
        (ball,) = refine(
            lambda prec: (route.cost(prec), lambda: [route.enclose(prec)]),
            digits,
            what,
            guard=guard,
        )
        return certified(ball, digits)

    @property
    def _first(self) -> int:
        """The first n that the rule gives."""
        return self._start + len(self._initial)

    def _exact_initial(self, method: str) -> list[fmpq]:
        if self._inexact:
            raise ValueError(
                f"{method} needs exact numbers, but {self._inexact} is known only to lie in an "
                "interval; use bounds(n) to enclose a term"
            )
        return cast(list[fmpq], self._initial)

    def _rule_for(self, steps: int) -> Rule:
        if self._rule is None:
            self._rule = Rule(self._polynomials, self._first)
        self._rule.require_terms(steps)
        return self._rule

    def _exact_route(self, steps: int) -> Powering | Stretch:
        rule = self._rule_for(steps)
        window = self._initial[-rule.order :]
        stretch = Stretch(rule, window, steps)
        if stretch.is_brief() or not has_powers(rule, steps):
            return stretch
        if self._solution is None:
            self._solution = Solution(rule, cast(list[fmpq], window))
        return Powering(self._solution, rule.order + steps - 1)

    def _arguments(self) -> dict[str, Any]:
        leading, *coefficients, inhomogeneous = self._polynomials
        return {
            "coefficients": coefficients,
            "initial": self._initial,
            "start": self._start,
            "leading": leading,
        } | ({"inhomogeneous": inhomogeneous} if inhomogeneous else {})

"""One term of any recurrence, by the product tree of all the steps before it."""

import math
from functools import partial

from flint import fmpq, fmpz

from ladderfpp._arguments.rates import Real, Span
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.recurrence.integers import Integers, primitive
from ladderfpp._kernels.recurrence.product import EXACT, run_steps
from ladderfpp._kernels.recurrence.quotients import quotient
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.rule import Rule, clear_denominators, midpoint, radius
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.tree_cost import tree_cost

_SHORTEST_LEG = 2**13  # bits
_BRIEF = 2**15  # bits in all the rows of a state that is reached in under a millisecond
_LEG = 8  # a leg may add this many times the bits that the state has
_GCD = 20  # in multiplications


class Stretch:
    """The last of `count` terms of the rule, after the window x[first - k], ..., x[first - 1].

    The state is a column of numerators, the newest first, and then their common denominator.
    """

    def __init__(self, rule: Rule, window: list[Real], count: int) -> None:
        self._rule, self._count, window = rule, count, window[::-1]
        self._stop, self._step_bits = rule.first + count, rule.step_bits(count)
        spans = {i: radius(term) for i, term in enumerate(window) if isinstance(term, Span)}
        parts = [list(map(midpoint, window)), list(spans.values())]
        (centres, radii), denominator = clear_denominators(parts)
        self._state = [centres[i] for i in range(rule.order)] + [denominator]
        self._radii = {i: radii[j] for j, i in enumerate(spans)}
        # Otherwise the denominator takes no part in the steps, and is a product of its own.
        self._rows = rule.order + (rule.forced or not rule.exact)

    def is_brief(self) -> bool:
        """Whether the steps cost less than planning them would, however fast the terms grow."""
        return self._rows * (_longest(self._state) + self._count * self._step_bits) < _BRIEF

    def exact(self, what: str) -> fmpq:
        if self.is_brief():
            leg = partial(self._advance, self._state, self._rule.first, self._stop)
            return limits.run(lambda: self._last_term(leg()), Cost(0), what)
        forecast = Forecast(self._count, self._step_bits, self._exact_cost, what)
        forecast.start(_longest(self._state))
        return forecast.run(lambda: self._last_term(self._in_legs(forecast, what)))

    def _in_legs(self, forecast: Forecast, what: str) -> list[fmpz]:
        """Common factors leave the state after each leg, so the work follows the terms' length."""
        state, n = self._state, self._rule.first
        while True:
            forecast.observe(n - self._rule.first, bits := _longest(state))
            steps = self._leg(self._stop - n, bits)
            if bits + steps * self._step_bits > 2**20:
                limits.require(self._leg_cost(steps, bits), what)
            state, n = self._advance(state, n, n + steps), n + steps
            if n == self._stop:
                return state
            if self._rule.leading.degree():
                state = primitive(state)

    def _advance(self, state: list[fmpz], first: int, stop: int) -> list[fmpz]:
        return [ball.to_fmpz() for (ball,) in self._run([[x] for x in state], first, stop, EXACT)]

    def _last_term(self, state: list[fmpz]) -> fmpq:
        leading = self._rule.leading
        if not leading.degree():
            return lowest_terms(state[0], [(leading[0], self._count), (self._state[-1], 1)])
        return lowest_terms(state[0] if state[-1] > 0 else -state[0], [(abs(state[-1]), 1)])

    def _leg(self, remaining: int, bits: float) -> int:
        """The steps to take next. The last leg is the longest, so that its gcd outweighs all."""
        steps = int(max(_LEG * bits, _SHORTEST_LEG) / self._step_bits) + self._rule.order
        return remaining if remaining <= 4 * steps else steps

    def _leg_cost(self, steps: int, bits: float) -> Cost:
        rule = self._rule
        seconds = rule.order * costs.multiplication(bits)
        if not rule.leading.is_one():  # the gcd is as long as the denominator's share of the bits
            share = max(abs(rule.leading(n)) for n in (rule.first, self._stop - 1)).bit_length()
            seconds += _GCD * costs.multiplication(bits * share / self._step_bits)
        gcd = Cost(seconds, (rule.order + 8) * bits / 4)
        return self._tree_cost(steps, math.inf).plus(gcd).plus(Cost(20 * costs.PYTHON_STEP))

    def _exact_cost(self, steps: int, bits: float) -> Cost:
        leg = self._leg(steps, bits / 2)
        return self._leg_cost(leg, bits).times(steps / leg)

    def enclose(self, prec: int) -> Ball:
        """For an exact window."""
        return self.parts(prec)[0]

    def parts(self, prec: int) -> list[Ball]:
        """The term from the window's midpoints, and what each radius adds: a column for each."""
        start = [[entry] for entry in self._state]
        for column, (i, size) in enumerate(self._radii.items()):
            start[i] += [fmpz()] * column + [size]
        state = self._run(start, self._rule.first, self._stop, prec)
        return [quotient(numerator, state[-1][0], prec) for numerator in state[0]]

    def cost(self, prec: float) -> Cost:
        rule, rows, columns = self._rule, self._rows, 1 + len(self._radii)
        if rule.exact:
            tree = self._tree_cost(self._count, prec)
        else:
            products = rule.order * costs.multiplication(prec) + (2 * rows + rule.length) * 1e-7
            seconds = self._count * rows * products
            tree = Cost(seconds, (prec / 8 + 50) * rows**2 * self._count.bit_length() * 2)
        start = Cost(rows * columns * 1e-7, rows * columns * (50 + _longest(self._state) / 4))
        return (
            tree.times(1 + (columns - 1) / rows)
            .plus(start)
            .plus(costs.arithmetic(prec, 3 * columns))
        )

    def _tree_cost(self, steps: int, prec: float) -> Cost:
        return tree_cost(self._rows, self._rule.length, steps, self._step_bits, prec)

    def _run(self, start: list[list[fmpz]], first: int, stop: int, prec: int) -> list[list[Ball]]:
        rule = self._rule
        columns = Integers(start[: self._rows], 1 + len(self._radii))
        state = run_steps(rule.packed, rule.radii, columns, first, stop, prec)
        if self._rows > rule.order:
            return state
        if not rule.leading.degree():
            return [*state, [Ball(rule.leading[0], prec) ** (stop - first) * start[-1][0]]]
        leading = Integers([[fmpz(1)], rule.leading.coeffs(), []], rule.leading.length())
        return state + run_steps(leading, None, Integers(start[-1:], 1), first, stop, prec)


def _longest(state: list[fmpz]) -> int:
    return int(max(entry.bit_length() for entry in state))

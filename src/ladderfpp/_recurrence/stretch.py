"""One term of any recurrence, by the product tree of all the steps before it."""

import math

from flint import fmpq, fmpz

from ladderfpp._arguments.rates import Real, Span
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import lowest_terms
from ladderfpp._kernels.recurrence.integers import Integers, primitive
from ladderfpp._kernels.recurrence.product import EXACT, run_steps
from ladderfpp._kernels.recurrence.quotients import quotient
from ladderfpp._recurrence.forecast import Forecast
from ladderfpp._recurrence.rule import Rule, clear_denominators, midpoint, radius
from ladderfpp._recurrence.tree_cost import tree_cost
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

_SHORTEST_LEG = 2**13  # bits
_LEG = 3  # a leg may add this many times the bits that the state has
_GCD = 20  # in multiplications


class Stretch:
    """The last term of the rule, after the window x[first - k], ..., x[first - 1].

    The state is a column of numerators, the newest first, and then their common denominator.
    """

    def __init__(self, rule: Rule, window: list[Real]) -> None:
        self._rule, window = rule, window[::-1]
        parts = [list(map(part, window)) for part in (midpoint, radius)]
        (centres, radii), denominator = clear_denominators(parts)
        self._state = [centres[i] for i in range(rule.order)] + [denominator]
        self._radii = {i: radii[i] for i, term in enumerate(window) if isinstance(term, Span)}
        # Otherwise the denominator takes no part in the steps, and is a product of its own.
        self._rows = rule.order + (rule.forced or not rule.exact)

    def exact(self, what: str) -> fmpq:
        forecast = Forecast(self._rule.count, self._rule.step_bits, self._exact_cost, what)
        forecast.start(_longest(self._state))
        return forecast.run(lambda: self._exact_in_legs(forecast, what))

    def _exact_in_legs(self, forecast: Forecast, what: str) -> fmpq:
        """Common factors leave the state after each leg, so the work follows the terms' length."""
        rule, state, n = self._rule, self._state, self._rule.first
        while True:
            forecast.observe(n - rule.first, bits := _longest(state))
            steps = self._leg(rule.stop - n, bits)
            if bits + steps * rule.step_bits > 2**20:
                limits.require(self._leg_cost(steps, bits), what)
            rows = self._run([[entry] for entry in state], n, n + steps, EXACT)
            state, n = [ball.to_fmpz() for (ball,) in rows], n + steps
            if n == rule.stop:
                break
            if rule.leading.degree():
                state = primitive(state)
        if not rule.leading.degree():
            return lowest_terms(state[0], [(rule.leading[0], rule.count), (self._state[-1], 1)])
        return lowest_terms(state[0] if state[-1] > 0 else -state[0], [(abs(state[-1]), 1)])

    def _leg(self, remaining: int, bits: float) -> int:
        """The steps to take next. The last leg is the longest, so that its gcd outweighs all."""
        steps = int(max(_LEG * bits, _SHORTEST_LEG) / self._rule.step_bits) + self._rule.order
        return remaining if remaining <= 4 * steps else steps

    def _leg_cost(self, steps: int, bits: float) -> Cost:
        rule = self._rule
        products = rule.order + (0 if rule.leading.is_one() else _GCD)
        gcd = Cost(products * costs.multiplication(bits), (rule.order + 8) * bits / 4)
        return self._tree_cost(steps, math.inf).plus(gcd).plus(Cost(20 * costs.PYTHON_STEP))

    def _exact_cost(self, steps: int, bits: float) -> Cost:
        leg = self._leg(steps, bits / 2)
        return self._leg_cost(leg, bits).times(steps / leg)

    def enclose(self, prec: int) -> Ball:
        """Each ball of the window has a column for its radius, so that none is widened twice."""
        start = [[entry] for entry in self._state]
        for column, (i, size) in enumerate(self._radii.items()):
            start[i] += [fmpz()] * column + [size]
        state = self._run(start, self._rule.first, self._rule.stop, prec)
        value, *errors = state[0]
        for error in errors:
            value = value.widened(error)
        return quotient(value, state[-1][0], prec)

    def cost(self, prec: float) -> Cost:
        rule, rows, columns = self._rule, self._rows, 1 + len(self._radii)
        if rule.exact:
            tree = self._tree_cost(rule.count, prec)
        else:
            product = 2e-8 + costs.multiplication(prec)
            seconds = rule.count * rows * (4 * rows * product + rule.length * 1e-7)
            tree = Cost(seconds, (prec / 8 + 50) * rows**2 * rule.count.bit_length() * 2)
        start = Cost(rows * columns * 1e-7, rows * columns * (50 + _longest(self._state) / 4))
        return tree.times(1 + (columns - 1) / rows).plus(start).plus(costs.arithmetic(prec, 3))

    def _tree_cost(self, steps: int, prec: float) -> Cost:
        return tree_cost(self._rows, self._rule.length, steps, self._rule.step_bits, prec)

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

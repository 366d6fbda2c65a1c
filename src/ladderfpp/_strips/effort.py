"""The two dials, digits and states, and the growth of lists until one of them is reached.

Every decision rests on counts and on estimates made from counts, never on a clock.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._interval import Interval, certified
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._numbers import digit_count, integer
from ladderfpp._strips.certificate import Certificate
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_STATES

PATIENCE = 600.0  # estimated seconds on one core
MOST_DIGITS = 1000
_AMPLE_DIGITS = 50  # at which a call that gives only states stops
_DEFAULT_DIGITS, _DEFAULT_SECONDS = 15, 4.0  # with neither dial, growth stops at one of these
_TRIAL_SECONDS = 1.0  # spent before a trend is believed
_GROWTH = 3  # of a list in one round, at most
_OPTIMISM = 1.25  # the gap falls like a power of the states, and the power slowly grows
_SHARE = Fraction(3, 4)  # of the promised width; the rest is for printing, rounded outward


class Effort(NamedTuple):
    digits: int | None
    states: int | None

    @property
    def goal(self) -> Fraction:
        """The gap, relative to the lower bound, at which there is no more to do."""
        digits = self.digits or (_AMPLE_DIGITS if self.states else _DEFAULT_DIGITS)
        return _SHARE / int(10 ** min(digits, MOST_DIGITS))

    @property
    def cap(self) -> int:
        return self.states or MAX_STATES


class Searched(Frozen):
    """A graph whose speed is bounded by lists of states.

    `digits` is a promise, as elsewhere. `states` caps each list, and the answer is whatever that
    proves. With neither, a call takes seconds.
    """

    __slots__ = ()

    def speed(self, digits: int | None = None, *, states: int | None = None) -> Interval:
        """The height gained per unit of time, in the long run."""
        return self._speed(_effort(digits, states))

    def time_constant(self, digits: int | None = None, *, states: int | None = None) -> Interval:
        """The time per unit of height, 1 / speed."""
        return time_constant(self.speed(digits, states=states))

    def certificate(self, digits: int | None = None, *, states: int | None = None) -> Certificate:
        """The speed together with its proof, which can be saved for anyone to recheck."""
        effort = _effort(digits, states)
        with limits.one_call(), DefaultRounding():
            result = self._certificate(effort)
        if effort.digits:
            result._speed = certified(result.speed, effort.digits)
        return result

    def _speed(self, effort: Effort) -> Interval:
        return self.certificate(effort.digits, states=effort.states).speed

    def _certificate(self, effort: Effort) -> Certificate:
        raise NotImplementedError


def time_constant(speed: Interval) -> Interval:
    if 0 in speed:
        raise ValueError(
            f"the time constant has no upper bound yet, since the speed is only known to lie "
            f"in {speed}: allow more states, unless interval rates from 0 cut every way forward, "
            "or every way steps back more than 128 / width columns, which no state can see"
        )
    return certified(1 / speed, speed._digits)


def _effort(digits: int | None, states: int | None) -> Effort:
    return Effort(
        None if digits is None else digit_count(digits),
        None if states is None else integer(states, "states", 1, MAX_STATES),
    )


class Bracket:
    """Proved bounds from lists of at most `size` states, which can grow until `exhausted`."""

    lower: Fraction
    upper: Fraction
    size: int
    exhausted = False

    def __init__(self) -> None:
        self.history: list[tuple[int, Fraction]] = []  # the size and the gap before each round

    def cost(self, size: float) -> Cost:
        """Of one round that ends with that many states."""
        raise NotImplementedError

    def grow(self, size: int) -> None:
        raise NotImplementedError

    @property
    def gap(self) -> Fraction:
        return self.upper - self.lower

    def power(self) -> float:
        """The power of the size by which the gap has lately fallen."""
        powers = [
            (_log(gap) - _log(self.gap)) / math.log(self.size / size)
            for size, gap in self.history[-3:]
            if size < self.size and self.gap
        ]
        return max([*powers, 1e-3])

    def size_for(self, gap: Fraction, optimism: float = 1) -> float:
        growth = (_log(self.gap) - _log(gap)) / (self.power() * optimism) if gap else math.inf
        return self.size * math.exp(min(growth, 40))


def narrow(
    brackets: Sequence[Bracket], effort: Effort, show: Callable[[Fraction, Fraction], str]
) -> None:
    """Grow the brackets until their maximum is known as well as the effort asks.

    show(lower, upper) tells the user of such bounds, in reports of progress and in refusals.
    """
    spent = 0.0
    while True:
        lower, upper = max(b.lower for b in brackets), max(b.upper for b in brackets)
        gap, shown = effort.goal * lower, show(lower, upper)
        progress.report(f"{max(b.size for b in brackets):,} states: {shown}")
        if upper == lower or (upper - lower <= gap and (effort.digits or 0) <= MOST_DIGITS):
            return
        what = f"the speed to {effort.digits:,} digits" if effort.digits else ""
        advice = f"; the best reached is {shown}"
        wide = [b for b in brackets if b.upper - lower > gap]
        growing = [b for b in wide if b.size < effort.cap and not b.exhausted]
        if not growing:
            if not effort.digits:
                return
            capped = any(b.size >= effort.cap for b in wide)
            cause = f"with states = {effort.cap:,}" if capped else "of this method on this graph"
            raise ValueError(f"{what} is out of reach {cause}{advice}")

        bracket = max(growing, key=lambda b: b.upper)
        size = _next_size(bracket.size, min(1.1 * bracket.size_for(gap), effort.cap), effort.cap)
        cost = bracket.cost(size)
        what = what or f"the speed with states = {effort.states or size:,}"
        if effort == (None, None):
            if spent + cost.seconds > _DEFAULT_SECONDS:
                return
        elif spent > _TRIAL_SECONDS:
            needed = bracket.size_for(gap, _OPTIMISM)
            if effort.digits and needed > effort.cap:
                raise ValueError(
                    f"{what} is out of reach: by the trend it needs more than {effort.cap:,} "
                    f"states{advice}"
                )
            limits.require(bracket.cost(min(needed, effort.cap)), what, PATIENCE, advice)
        bracket.history.append((bracket.size, bracket.gap))
        limits.run(partial(bracket.grow, size), cost, what, PATIENCE, advice)
        spent += cost.seconds


def _next_size(size: int, target: float, cap: int) -> int:
    """The first of the fewest equal steps that lead to the target."""
    ratio = max(target / size, 1.3)
    steps = math.ceil(math.log(ratio, _GROWTH))
    return min(max(round(size * ratio ** (1 / steps)), size + 30), cap)


def _log(number: Fraction) -> float:
    return math.log(number.numerator) - math.log(number.denominator)

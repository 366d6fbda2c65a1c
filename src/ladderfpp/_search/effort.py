"""The two dials, digits and states, and the growth of lists until one of them is reached.

Every decision rests on counts and on estimates made from counts, never on a clock.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Speed, plus, times
from ladderfpp._work import limits
from ladderfpp.checker import MAX_STATES

_SHARE = Fraction(3, 4)  # of the promised width; the rest is for printing, rounded outward


class Effort(NamedTuple):
    """With neither dial, the search spends about `seconds`, on lists of up to `planned` states."""

    digits: int | None
    states: int | None
    seconds: float = tuning.DEFAULT_SECONDS
    planned: int = MAX_STATES

    @property
    def is_default(self) -> bool:
        return not (self.digits or self.states)

    @property
    def goal(self) -> Fraction:
        """The gap, relative to the lower bound, at which there is no more to do."""
        digits = self.digits or (tuning.AMPLE_DIGITS if self.states else tuning.DEFAULT_DIGITS)
        return _SHARE / int(10 ** min(digits, tuning.MOST_DIGITS))

    @property
    def cap(self) -> int:
        return self.states or (MAX_STATES if self.digits else self.planned)


def narrow(brackets: Sequence[Bracket], effort: Effort) -> Iterator[int]:
    """Grow the brackets until their maximum is known as well as the effort asks.

    This yields the size of the longest list after each round.
    """
    spent, trends = 0.0, {bracket: _Trend(bracket) for bracket in brackets}
    while brackets:
        lower, upper = max(b.lower for b in brackets), max(b.upper for b in brackets)
        gap = times(lower, effort.goal)
        wide = [b for b in brackets if b.upper > plus(lower, gap)]
        if upper == lower or not (wide or (effort.digits or 0) > tuning.MOST_DIGITS):
            return
        what = f"the speed to {effort.digits:,} digits" if effort.digits else ""
        growing = [b for b in wide if b.size < effort.cap and not b.exhausted]
        if not growing:
            if not effort.digits:
                return
            capped = any(b.size >= effort.cap for b in wide)
            cause = f"with states = {effort.cap:,}" if capped else "of this method on this graph"
            raise ValueError(f"{what} is out of reach {cause}")

        bracket = max(growing, key=lambda b: b.upper)
        trend = trends[bracket]
        size = next_size(bracket.size, min(1.1 * trend.size_for(gap), effort.cap), effort.cap)
        if effort.is_default and spent + bracket.cost(size).seconds > effort.seconds:
            size = min(size, round(tuning.LAST_GROWTH * bracket.size) + 1)
        cost = bracket.cost(size)
        what = what or f"the speed with states = {effort.states or size:,}"
        if effort.is_default:
            if spent + cost.seconds > effort.seconds or not _allowed(bracket, size):
                return
        elif spent > tuning.TRIAL_SECONDS:
            needed = trend.size_for(gap, tuning.OPTIMISM)
            if effort.digits and needed > effort.cap:
                raise ValueError(
                    f"{what} is out of reach: by the trend it needs more than {effort.cap:,} states"
                )
            limits.require(bracket.cost(min(needed, effort.cap)), what, tuning.PATIENCE)
        trend.record()
        limits.run(partial(bracket.grow, size), cost, what, tuning.PATIENCE)
        spent += cost.seconds
        yield max(b.size for b in brackets)


def next_size(size: int, target: float, cap: int) -> int:
    """The first of the fewest equal steps that lead to the target."""
    ratio = max(target / size, 1.3)
    steps = math.ceil(math.log(ratio, tuning.GROWTH))
    return min(max(round(size * ratio ** (1 / steps)), size + 30), cap)


def _allowed(bracket: Bracket, size: int) -> bool:
    try:
        limits.require(bracket.cost(size), "", tuning.PATIENCE)
    except ValueError:
        return False
    return True


class _Trend:
    """How a bracket's gap has fallen as its lists grew."""

    def __init__(self, bracket: Bracket) -> None:
        self.bracket, self.history = bracket, list[tuple[int, Speed]]()

    def record(self) -> None:
        self.history.append((self.bracket.size, self.bracket.gap))

    def size_for(self, goal: Speed, optimism: float = 1) -> float:
        size, gap = self.bracket.size, self.bracket.gap
        growth = math.inf
        if goal and gap < math.inf:
            # Before any round, as after a checkpoint, one state is taken to know next to nothing.
            power = falling_power(self.history or [(1, self.bracket.upper)], size, gap)
            growth = (_log(gap) - _log(goal)) / (power * optimism)
        return min(size * math.exp(min(growth, 40)), max(self.bracket.enough, size + 1))


def falling_power(history: Sequence[tuple[int, Speed]], size: int, gap: Speed) -> float:
    """The power of the size by which the gap has lately fallen, from the sizes and gaps before."""
    powers = [
        (_log(wider) - _log(gap)) / math.log(size / fewer)
        for fewer, wider in history[-3:]
        if fewer < size and gap and wider < math.inf
    ]
    return max([*powers, 1e-3])


def _log(number: Speed) -> float:
    top, bottom = number.as_integer_ratio()
    return math.log(top) - math.log(bottom)
